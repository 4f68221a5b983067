//! The kinds of compression: found by content when reading, and by extension when writing.

use std::fmt;
use std::path::Path;

/// The empty block that ends a BGZF file.
pub(crate) const BGZF_END: &[u8; 28] =
    b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    /// Gzip in blocks, for random access.
    Bgzf,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub(crate) fn named_by(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "gz" | "gzip" => Some(Self::Gzip),
            "bgz" | "bgzf" => Some(Self::Bgzf),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" | "bzip2" => Some(Self::Bzip2),
            _ => None,
        }
    }

    /// The compression of data that starts with `head`.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        let starts = |kind: Self| head.starts_with(kind.magic());
        match head {
            [0x1F, 0x8B, 8, 4, _, _, _, _, _, _, _, _, b'B', b'C', ..] => Some(Self::Bgzf),
            [0x1F, 0x8B, 8, 0..0x20, ..] => Some(Self::Gzip),
            // Text may start with `BZh`, so the mark of a block or of the end must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            _ if starts(Self::Xz) => Some(Self::Xz),
            _ => after_skippable_frames(head).starts_with(Self::Zstd.magic()).then_some(Self::Zstd),
        }
    }

    /// The bytes of history that unpacking the first frame or block takes, where that can be large.
    pub(crate) fn first_window(self, head: &[u8]) -> Option<u64> {
        match self {
            Self::Zstd => zstd_window(after_skippable_frames(head)),
            Self::Xz => xz_dictionary(head),
            Self::Gzip | Self::Bgzf | Self::Bzip2 => None,
        }
    }

    pub(crate) fn magic(self) -> &'static [u8] {
        match self {
            Self::Gzip | Self::Bgzf => b"\x1F\x8B",
            Self::Zstd => b"\x28\xB5\x2F\xFD",
            Self::Xz => b"\xFD7zXZ\0",
            Self::Bzip2 => b"BZh",
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip | Self::Bgzf => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        })
    }
}

/// Parallel and seekable zstd files start with frames that hold no data.
fn after_skippable_frames(mut head: &[u8]) -> &[u8] {
    while let [0x50..=0x5F, 0x2A, 0x4D, 0x18, a, b, c, d, rest @ ..] = head {
        head = rest.get(u32::from_le_bytes([*a, *b, *c, *d]) as usize..).unwrap_or_default();
    }
    head
}

/// A frame that is a single segment has its content for a window. Any other states an exponent and
/// three bits of mantissa.
fn zstd_window(frame: &[u8]) -> Option<u64> {
    const SINGLE_SEGMENT: u8 = 1 << 5;
    let &[flags, window] = frame.get(4..)?.first_chunk()?;
    if flags & SINGLE_SEGMENT != 0 {
        return zstd::zstd_safe::get_frame_content_size(frame).ok()?;
    }
    Some((8 + u64::from(window & 7)) << (7 + (window >> 3)))
}

/// A block's header ends with its LZMA2 filter, some zeros and a checksum. The filter's one byte of
/// properties is an exponent and one bit of mantissa.
fn xz_dictionary(stream: &[u8]) -> Option<u64> {
    let block = stream.get(12..)?;
    let header = block.get(..4 * usize::from(*block.first()?))?;
    let filter = header.windows(3).rfind(|filter| filter.starts_with(&[0x21, 1]))?;
    let size = filter[2].min(40);
    Some((2 + u64::from(size & 1)) << (11 + size / 2))
}

/// A file's extension, in lower case.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The same beneath those of its compression: `fa` for `genome.FA.gz`.
pub(crate) fn inner_extension(mut path: &Path) -> String {
    while let (Some(_), Some(stem)) = (Compression::named_by(path), path.file_stem()) {
        path = stem.as_ref();
    }
    extension(path)
}
