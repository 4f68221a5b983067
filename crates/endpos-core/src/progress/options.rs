use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Progress, cancellation and a memory budget for a long build, conversion, save or check, and how
/// far to verify a file that is opened.
///
/// Each method takes O(1), and so does a clone, which reports to the same function.
///
/// # Examples
///
/// ```
/// use std::sync::atomic::AtomicBool;
///
/// use endpos::prelude::*;
/// use endpos::Options;
///
/// let stop = AtomicBool::new(false);
/// let options = Options::new()
///     .on_progress(|p| eprintln!("{}: {} of {}", p.phase(), p.done(), p.total()))
///     .cancel_on(&stop)
///     .memory_budget(1 << 30);
/// assert_eq!(SuffixArray::with_options("banana", &options)?.count("ana"), 2);
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options<'a> {
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync + 'a>>,
    pub(crate) cancel: Option<Flag<'a>>,
    pub(crate) budget: Option<usize>,
    pub(crate) verification: Verification,
    pub(crate) links: Option<bool>,
    pub(crate) sample_rate: Option<usize>,
    /// The part of the budget that a caller within endpos has used.
    pub(crate) held: usize,
    /// See [`Monitor::in_sections`](super::Monitor::in_sections).
    pub(crate) in_sections: bool,
}

/// The flag that cancels work.
#[derive(Clone)]
pub(crate) enum Flag<'a> {
    Borrowed(&'a AtomicBool),
    Shared(Arc<AtomicBool>),
}

impl Flag<'_> {
    pub(crate) fn get(&self) -> &AtomicBool {
        match self {
            Self::Borrowed(flag) => flag,
            Self::Shared(flag) => flag,
        }
    }
}

impl<'a> Options<'a> {
    /// No reports, no cancellation, no budget, and [`Verification::Checksums`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `report` as the work advances, up to hundreds of times a second. Shards that are built
    /// at once each report from their own thread.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::Options;
    ///
    /// let phases = std::sync::Mutex::new(Vec::new());
    /// let options = Options::new().on_progress(|p| phases.lock().unwrap().push(p.phase()));
    /// SuffixArray::with_options("banana", &options)?;
    /// assert!(!phases.lock().unwrap().is_empty());
    /// # Ok::<(), endpos::Error>(())
    /// ```
    #[must_use]
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }

    /// Stops with [`Cancelled`](crate::ErrorKind::Cancelled) at the first report after `flag` is
    /// set.
    ///
    /// # Examples
    ///
    /// ```
    /// use std::sync::atomic::AtomicBool;
    ///
    /// use endpos::prelude::*;
    /// use endpos::{ErrorKind, Options};
    ///
    /// let stop = AtomicBool::new(true);
    /// let error = SuffixArray::with_options("banana", &Options::new().cancel_on(&stop));
    /// assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
    /// ```
    #[must_use]
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.cancel = Some(Flag::Borrowed(flag));
        self
    }

    /// Stops with [`OverBudget`](crate::ErrorKind::OverBudget) when the text, the index and its
    /// working tables need more than `bytes`.
    ///
    /// An index's size is known only as it grows, so the check runs between steps of the work, and
    /// memory can pass the budget by a few megabytes before it stops. Tables by symbol count as 60
    /// bytes for each distinct symbol after the first 65,536. A query builds a table on first use
    /// only if there is room for it, and is slower otherwise.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::{ErrorKind, Options};
    ///
    /// let options = Options::new().memory_budget(1000);
    /// assert!(SuffixArray::with_options("banana", &options).is_ok());
    /// let error = SuffixArray::with_options("banana".repeat(100), &options).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::OverBudget);
    /// ```
    #[must_use]
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.budget = Some(bytes);
        self
    }

    /// How much of an index file to check when it is opened or mapped. [`Verification`] has an
    /// example.
    #[must_use]
    pub fn verification(mut self, verification: Verification) -> Self {
        self.verification = verification;
        self
    }

    /// Builds a succinct automaton with its suffix links, as by default, or without. That about
    /// halves its size, and changes no answer. But a cursor whose match breaks has to search again,
    /// so matching a long query is many times slower. Other structures always have what they need.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::{Options, SubstringIndex, SuccinctAutomaton};
    ///
    /// let index = SuccinctAutomaton::with_options("banana", &Options::new().links(false))?;
    /// assert_eq!((index.has_links(), index.count("ana")), (false, 2));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    #[must_use]
    pub fn links(mut self, links: bool) -> Self {
        self.links = Some(links);
        self
    }

    /// Has a succinct automaton store one position in every `rate`; the default is 32, or 64
    /// without [links](Self::links). The rate is rounded down to a power of two from 1 to 16,384.
    ///
    /// Locating an occurrence takes `rate / 2` steps on average, and all that depends on the rate
    /// takes about `9 / rate` bytes a symbol. Other structures have every position.
    #[must_use]
    pub fn sample_rate(mut self, rate: usize) -> Self {
        self.sample_rate = Some(1 << rate.clamp(1, 1 << 14).ilog2());
        self
    }
}

/// How much of an index file is checked when it is opened or mapped.
///
/// What is not checked can make a query or a conversion give a wrong answer or panic, as indexing
/// out of bounds does. No file causes undefined behaviour or a call that never returns.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::{ErrorKind, Options, Verification};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("banana.endpos");
/// SuffixArray::new("banana")?.save(&path)?;
/// let mut bytes = std::fs::read(&path)?;
/// let text = bytes.windows(6).position(|window| window == b"banana").unwrap();
/// bytes[text] = b'c';
/// std::fs::write(&path, bytes)?;
///
/// let open = |how| SuffixArray::<u8>::open_with(&path, &Options::new().verification(how));
/// assert!(open(Verification::Header).is_ok());
/// assert_eq!(open(Verification::Checksums).unwrap_err().kind(), ErrorKind::Damaged);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verification {
    /// Only the header and the file's length, so that mapping takes O(1). Symbols of type `char`
    /// are validated all the same, in O(n).
    Header,
    /// Also every checksum, on the threads of the caller's pool. This finds accidental damage.
    #[default]
    Checksums,
    /// Also that the structure is the index of its text, as `verify` does. This finds a file that
    /// was made wrong on purpose.
    Full,
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("on_progress", &self.progress.is_some())
            .field("cancel_on", &self.cancel.as_ref().map(Flag::get))
            .field("memory_budget", &self.budget)
            .field("verification", &self.verification)
            .field("links", &self.links)
            .field("sample_rate", &self.sample_rate)
            .finish()
    }
}

/// How far one phase of the work has come. Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::{Options, Progress};
///
/// let check = |progress: Progress| assert!(progress.done() <= progress.total());
/// SuffixArray::with_options("banana", &Options::new().on_progress(check))?;
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) phase: &'static str,
    pub(crate) done: u64,
    pub(crate) total: u64,
}

impl Progress {
    /// A few words for people. The phases and their names may change between releases.
    pub fn phase(&self) -> &'static str {
        self.phase
    }

    /// The steps of this phase that are done, at most [`total`](Self::total).
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The steps of this phase in all.
    pub fn total(&self) -> u64 {
        self.total
    }
}
