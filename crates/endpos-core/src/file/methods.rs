/// Declares the public methods of a [`Stored`](crate::internal::file::Stored) index, inside its
/// `impl`.
///
/// They are inherent, so that they need no import. Each is generic or inline, so a program compiles
/// only the structures and symbol types that it opens.
///
/// The examples are about `$type`. They start with the hidden lines of `$setup`, which make an
/// `index` of it, and `$check` asserts that an `opened` one is the same.
#[doc(hidden)]
#[macro_export]
macro_rules! file_methods {
    ($type:literal, $setup:literal, $check:literal) => {
        /// Writes the index and its text, with names and metadata, to one file. O(n).
        ///
        /// The file is synced and then takes the place of `path` in one step, so after an error, a
        /// kill or a loss of power, `path` is the old file or the new one, whole. An index that has
        /// the old file mapped on this machine is not disturbed, but on Windows it may make the
        /// save fail. A file system that cannot sync promises nothing after a loss of power. Tables
        /// that are built on request are left out.
        ///
        /// # Errors
        ///
        /// [`Io`](crate::ErrorKind::Io) if the file cannot be written.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// # let folder = tempfile::tempdir()?;
        /// # let path = folder.path().join("banana.endpos");
        /// index.save(&path)?;
        #[doc = concat!("let opened = ", $type, "::open(&path)?;")]
        #[doc = $check]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), $crate::Error> {
            self.save_with(path, &$crate::Options::new())
        }

        /// [`save`](Self::save) with progress and cancellation. It needs no memory to speak of.
        ///
        /// # Errors
        ///
        /// As [`save`](Self::save), and [`Cancelled`](crate::ErrorKind::Cancelled) if the options
        /// stop it, which keeps the old file.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// # let folder = tempfile::tempdir()?;
        /// # let path = folder.path().join("banana.endpos");
        /// let stop = std::sync::atomic::AtomicBool::new(true);
        /// let error = index.save_with(&path, &Options::new().cancel_on(&stop)).unwrap_err();
        /// assert!(error.kind() == ErrorKind::Cancelled && !path.exists());
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn save_with(
            &self,
            path: impl AsRef<std::path::Path>,
            options: &$crate::Options<'_>,
        ) -> Result<(), $crate::Error> {
            $crate::internal::file::Stored::contents(self).save(path.as_ref(), options)
        }

        /// Writes the bytes that [`save`](Self::save) puts in a file to any writer, and flushes it.
        /// O(n). It makes few and large writes, so the writer needs no buffer.
        ///
        /// # Errors
        ///
        /// [`Io`](crate::ErrorKind::Io) if the writer fails. It may then have some of the bytes.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// let mut bytes = Vec::new();
        /// index.write_to(&mut bytes)?;
        #[doc = concat!("let opened = ", $type, "::from_bytes(&bytes)?;")]
        #[doc = $check]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn write_to(&self, mut writer: impl std::io::Write) -> Result<(), $crate::Error> {
            let contents = $crate::internal::file::Stored::contents(self);
            let options = $crate::Options::new();
            contents.write_to(&mut writer, $crate::internal::progress::Monitor::new(&options))
        }

        /// As [`open`](Self::open), from the bytes of an index file: a download, or the result of
        /// `include_bytes!`. They may have any alignment, since the index copies them. O(n).
        ///
        /// # Errors
        ///
        /// As [`open`](Self::open), with no file to name.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// let mut bytes = Vec::new();
        /// index.write_to(&mut bytes)?;
        /// bytes.pop();
        #[doc = concat!("let error = ", $type, "::from_bytes(&bytes).unwrap_err();")]
        /// assert_eq!(error.kind(), ErrorKind::Damaged);
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[inline]
        pub fn from_bytes(bytes: &[u8]) -> Result<Self, $crate::Error> {
            $crate::internal::file::Loader::copy(bytes, &$crate::Options::new())
        }

        /// Reads a saved index into memory and checks its checksums, on the threads of the caller's
        /// pool. O(n), and nothing is rebuilt.
        ///
        /// Checksums find accidents. For a file from someone you do not trust, also call
        /// [`verify`](Self::verify).
        ///
        /// # Errors
        ///
        /// The message names the file.
        ///
        /// - [`Io`](crate::ErrorKind::Io) if it cannot be read.
        /// - [`NotAnIndex`](crate::ErrorKind::NotAnIndex) if it is another kind of file.
        /// - [`Damaged`](crate::ErrorKind::Damaged) if it is cut short or changed.
        /// - [`Unsupported`](crate::ErrorKind::Unsupported) if it is from a newer release, or has
        ///   the other byte order.
        /// - [`WrongStructure`](crate::ErrorKind::WrongStructure) or
        ///   [`WrongSymbolType`](crate::ErrorKind::WrongSymbolType) if it holds what this type
        ///   cannot.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// # let folder = tempfile::tempdir()?;
        /// # let path = folder.path().join("banana.endpos");
        /// std::fs::write(&path, "banana")?;
        #[doc = concat!("let error = ", $type, "::open(&path).unwrap_err();")]
        /// assert_eq!(error.kind(), ErrorKind::NotAnIndex);
        ///
        /// index.save(&path)?;
        #[doc = concat!("let opened = ", $type, "::open(&path)?;")]
        #[doc = $check]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, $crate::Error> {
            Self::open_with(path, &$crate::Options::new())
        }

        /// [`open`](Self::open) with progress, cancellation, a memory budget and a choice of
        /// [`Verification`](crate::Verification).
        ///
        /// # Errors
        ///
        /// As [`open`](Self::open), and [`Cancelled`](crate::ErrorKind::Cancelled) or
        /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// # let folder = tempfile::tempdir()?;
        /// # let path = folder.path().join("banana.endpos");
        /// index.save(&path)?;
        /// let options = Options::new().verification(Verification::Full);
        #[doc = concat!("let opened = ", $type, "::open_with(&path, &options)?;")]
        #[doc = $check]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn open_with(
            path: impl AsRef<std::path::Path>,
            options: &$crate::Options<'_>,
        ) -> Result<Self, $crate::Error> {
            $crate::internal::file::Loader::read(path.as_ref(), options)
        }

        /// As [`open`](Self::open), but maps the file instead of copying it, so the index may be
        /// larger than memory and processes share it. The checksums still take O(n). Without the
        /// `mmap` feature, or on a file system that cannot map, it reads.
        ///
        /// # Errors
        ///
        /// As [`open`](Self::open).
        ///
        /// # Safety
        ///
        /// Nothing may write to the file or cut it while the index, or anything that shares its
        /// text, lives. Deleting it, or replacing it as [`save`](Self::save) does, is harmless on
        /// this machine. On a network file system, no other host may do either.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// # let folder = tempfile::tempdir()?;
        /// # let path = folder.path().join("banana.endpos");
        /// index.save(&path)?;
        /// // SAFETY: nothing writes to the file from here on.
        #[doc = concat!("let opened = unsafe { ", $type, "::map(&path)? };")]
        #[doc = $check]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[allow(unsafe_code)]
        pub unsafe fn map(path: impl AsRef<std::path::Path>) -> Result<Self, $crate::Error> {
            // SAFETY: the caller's promise.
            unsafe { Self::map_with(path, &$crate::Options::new()) }
        }

        /// [`map`](Self::map) with progress, cancellation and a choice of verification. With
        /// [`Verification::Header`](crate::Verification::Header) it takes O(1), except for `char`.
        ///
        /// # Errors
        ///
        /// As [`open_with`](Self::open_with).
        ///
        /// # Safety
        ///
        /// As [`map`](Self::map).
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// # let folder = tempfile::tempdir()?;
        /// # let path = folder.path().join("banana.endpos");
        /// index.save(&path)?;
        /// let options = Options::new().verification(Verification::Header);
        /// // SAFETY: nothing writes to the file from here on.
        #[doc = concat!("let opened = unsafe { ", $type, "::map_with(&path, &options)? };")]
        #[doc = $check]
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[allow(unsafe_code)]
        pub unsafe fn map_with(
            path: impl AsRef<std::path::Path>,
            options: &$crate::Options<'_>,
        ) -> Result<Self, $crate::Error> {
            // SAFETY: the caller's promise.
            unsafe { $crate::internal::file::Loader::map(path.as_ref(), options) }
        }

        /// Checks that this is the index of its text in every detail, so that all its answers are
        /// right. O(n): it takes about the time and the memory of a build.
        ///
        /// It does not look at the file again. To check both, open the file with
        /// [`Verification::Full`](crate::Verification::Full).
        ///
        /// # Errors
        ///
        /// [`Damaged`](crate::ErrorKind::Damaged) if it is not. It never panics.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// assert!(index.verify().is_ok());
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[inline]
        pub fn verify(&self) -> Result<(), $crate::Error> {
            self.verify_with(&$crate::Options::new())
        }

        /// [`verify`](Self::verify) with progress, cancellation and a memory budget.
        ///
        /// # Errors
        ///
        /// As [`verify`](Self::verify), and [`Cancelled`](crate::ErrorKind::Cancelled) or
        /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = $setup]
        /// let error = index.verify_with(&Options::new().memory_budget(8)).unwrap_err();
        /// assert_eq!(error.kind(), ErrorKind::OverBudget);
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[inline]
        pub fn verify_with(&self, options: &$crate::Options<'_>) -> Result<(), $crate::Error> {
            $crate::internal::file::Stored::check(self, options)
        }
    };
}
