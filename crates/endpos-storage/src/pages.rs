//! Zeroed memory straight from the kernel, in huge pages.
//!
//! An index is read at random, so with 4 KiB pages nearly every read also misses the processor's
//! table of pages. A mapping also grows by moving its pages, without a second copy at the peak.

#[cfg(not(all(feature = "mmap", target_os = "linux")))]
pub(super) use absent::Pages;
#[cfg(all(feature = "mmap", target_os = "linux"))]
pub(super) use mapped::Pages;

#[cfg(all(feature = "mmap", target_os = "linux"))]
#[allow(unsafe_code)]
mod mapped {
    use memmap2::{Advice, MmapMut, MmapOptions, RemapOptions};

    const HUGE_PAGE: usize = 2 << 20;

    pub(crate) struct Pages(MmapMut);

    impl Pages {
        /// At least `bytes`, unless that would leave most of a huge page unused or the kernel
        /// refuses.
        pub(crate) fn new(bytes: usize) -> Option<Self> {
            if bytes <= HUGE_PAGE / 2 {
                return None;
            }
            let len = in_huge_pages(bytes)?;
            let map = MmapOptions::new().len(len).no_reserve_swap().map_anon().ok()?;
            // Without huge pages the memory is only slower.
            let _ = map.advise(Advice::HugePage);
            Some(Self(map))
        }

        /// Changes the size to at least `bytes`, keeping the contents but perhaps not the address.
        pub(crate) fn resize(&mut self, bytes: usize) -> Option<()> {
            let len = in_huge_pages(bytes.max(1))?;
            // SAFETY: the mapping is anonymous, so it cannot come to reach past the end of a file.
            unsafe { self.0.remap(len, RemapOptions::new().may_move(true)) }.ok()
        }

        /// Gives up what lies past `bytes`, if the kernel agrees. The address stays.
        pub(crate) fn truncate(&mut self, bytes: usize) {
            // SAFETY: as above.
            let _ = unsafe { self.0.remap(bytes.max(1), RemapOptions::new()) };
        }

        pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
            &mut self.0
        }
    }

    /// Rounds up to whole huge pages, unless that passes what a slice can span. A 32-bit kernel
    /// might grant so much.
    fn in_huge_pages(bytes: usize) -> Option<usize> {
        bytes.checked_next_multiple_of(HUGE_PAGE).filter(|&len| isize::try_from(len).is_ok())
    }

    #[test]
    fn rounding_up_stops_at_what_a_slice_can_span() {
        let most = isize::MAX as usize + 1 - HUGE_PAGE;
        let rounded = [1, most, most + 1, usize::MAX].map(in_huge_pages);
        assert_eq!(rounded, [Some(HUGE_PAGE), Some(most), None, None]);
    }
}

#[cfg(not(all(feature = "mmap", target_os = "linux")))]
mod absent {
    pub(crate) enum Pages {}

    impl Pages {
        pub(crate) fn new(_: usize) -> Option<Self> {
            None
        }

        pub(crate) fn resize(&mut self, _: usize) -> Option<()> {
            match *self {}
        }

        pub(crate) fn truncate(&mut self, _: usize) {
            match *self {}
        }

        pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
            match *self {}
        }
    }
}
