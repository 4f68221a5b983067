/// Declares the public methods of a [`Stored`](crate::internal::Stored) index, inside its `impl`.
///
/// They are inherent, so that they need no import. Each is generic or inline, so a program compiles
/// only the structures and symbol types that it opens.
#[doc(hidden)]
#[macro_export]
macro_rules! file_methods {
    () => {
        /// Writes the index and its text, with names and metadata, to one file. O(n).
        ///
        /// The file is synced and then takes the place of `path` in one step, so after an error, a
        /// kill or a loss of power, `path` is the old file or the new one, whole. An index that has
        /// the old file mapped is not disturbed. Tables that are built on request are left out.
        ///
        /// # Errors
        ///
        /// If the file cannot be written.
        pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), $crate::Error> {
            self.save_with(path, &$crate::Options::new())
        }

        /// [`save`](Self::save) with progress and cancellation. It needs no memory to speak of.
        ///
        /// # Errors
        ///
        /// If the file cannot be written, or the work is cancelled, which keeps the old file.
        pub fn save_with(
            &self,
            path: impl AsRef<std::path::Path>,
            options: &$crate::Options<'_>,
        ) -> Result<(), $crate::Error> {
            $crate::internal::Stored::contents(self).save(path.as_ref(), options)
        }

        /// Reads a saved index into memory and checks its checksums, on the threads of the caller's
        /// pool. O(n), and nothing is rebuilt.
        ///
        /// Checksums find accidents. For a file from someone you do not trust, also call
        /// [`verify`](Self::verify).
        ///
        /// # Errors
        ///
        /// If the file cannot be read, is not an index, is damaged, is from a newer release, or
        /// holds a structure or symbol type that this type cannot. The message names the file.
        pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, $crate::Error> {
            Self::open_with(path, &$crate::Options::new())
        }

        /// [`open`](Self::open) with progress, cancellation, a memory budget and a choice of
        /// [`Verification`](crate::Verification).
        ///
        /// # Errors
        ///
        /// As [`open`](Self::open), or if the work is cancelled or over the budget.
        pub fn open_with(
            path: impl AsRef<std::path::Path>,
            options: &$crate::Options<'_>,
        ) -> Result<Self, $crate::Error> {
            $crate::internal::Loader::read(path.as_ref(), options)
        }

        /// As [`open`](Self::open), but maps the file instead of copying it, so the index may be
        /// larger than memory and processes share it. Without the `mmap` feature it reads.
        ///
        /// # Errors
        ///
        /// As [`open`](Self::open).
        ///
        /// # Safety
        ///
        /// Nothing may write to the file or cut it while the index, or anything that shares its
        /// text, lives. Deleting it, or replacing it as [`save`](Self::save) does, is harmless.
        #[allow(unsafe_code)]
        pub unsafe fn map(path: impl AsRef<std::path::Path>) -> Result<Self, $crate::Error> {
            // SAFETY: the caller's promise.
            unsafe { Self::map_with(path, &$crate::Options::new()) }
        }

        /// [`map`](Self::map) with progress, cancellation and a choice of verification. With
        /// [`Verification::Header`](crate::Verification::Header) it takes O(1).
        ///
        /// # Errors
        ///
        /// As [`open_with`](Self::open_with).
        ///
        /// # Safety
        ///
        /// As [`map`](Self::map).
        #[allow(unsafe_code)]
        pub unsafe fn map_with(
            path: impl AsRef<std::path::Path>,
            options: &$crate::Options<'_>,
        ) -> Result<Self, $crate::Error> {
            // SAFETY: the caller's promise.
            unsafe { $crate::internal::Loader::map(path.as_ref(), options) }
        }

        /// Checks that this is the index of its text in every detail, so that all its answers are
        /// right. O(n): it takes about the time and the memory of a build.
        ///
        /// It does not look at the file again. To check both, open the file with
        /// [`Verification::Full`](crate::Verification::Full).
        ///
        /// # Errors
        ///
        /// If the index is damaged. It never panics.
        #[inline]
        pub fn verify(&self) -> Result<(), $crate::Error> {
            self.verify_with(&$crate::Options::new())
        }

        /// [`verify`](Self::verify) with progress, cancellation and a memory budget.
        ///
        /// # Errors
        ///
        /// If the index is damaged, or the work is cancelled or over the budget.
        #[inline]
        pub fn verify_with(&self, options: &$crate::Options<'_>) -> Result<(), $crate::Error> {
            $crate::internal::Stored::check(self, options)
        }
    };
}
