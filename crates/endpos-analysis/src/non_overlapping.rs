use endpos_core::internal::progress::Monitor;
use endpos_storage::partition_point;

use crate::{Class, Error, Options, SubstringIndex, SuffixAutomaton, Symbol, for_each_class_with};

/// How many distinct non-empty substrings have `times` or more occurrences of which no two overlap.
/// For 0 and 1 that is all of them.
///
/// It takes O(n log n) for [the walk](crate::for_each_class), and for each class a binary search
/// among its lengths, at up to `times` steps for each try.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, count_non_overlapping};
///
/// // `a` and `aa` fit three times; `aaa` does not.
/// assert_eq!(count_non_overlapping(&SuffixAutomaton::new("aaaaaaa")?, 3), 2);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn count_non_overlapping<S: Symbol>(automaton: &SuffixAutomaton<S>, times: usize) -> u64 {
    Monitor::without_options(|options| count_non_overlapping_with(automaton, times, options))
}

/// [`count_non_overlapping`] with progress, cancellation and a memory budget.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ErrorKind, Options, SuffixAutomaton, count_non_overlapping_with};
///
/// let automaton = SuffixAutomaton::new("banana")?;
/// let options = Options::new().memory_budget(16);
/// let error = count_non_overlapping_with(&automaton, 2, &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OverBudget);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn count_non_overlapping_with<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    times: usize,
    options: &Options<'_>,
) -> Result<u64, Error> {
    if times < 2 {
        return Ok(automaton.distinct_substrings());
    }
    let mut total = 0;
    for_each_class_with(automaton, times, options, |class| total += fitting(class, times) as u64)?;
    Ok(total)
}

/// How many of a class's strings have `times` occurrences of which no two overlap.
///
/// The strings of a class have the same end positions, and differ only in length. Two occurrences
/// are apart if their ends are at least that length apart. So if one length fits, all shorter ones
/// do, and a binary search finds the longest. In `abcabcab`, the class of `cab`, `bcab` and `abcab`
/// ends at 5 and 8, so only `cab` fits twice.
fn fitting<S: Symbol>(class: &Class<'_, S>, times: usize) -> usize {
    let (first, last) = class.extremes;
    // Greedy interval scheduling: always taking the earliest occurrence that does not overlap the
    // last one leaves the most room for the rest.
    let fits = |len| (1..times).try_fold(first, |end, _| class.ends.next_from(end + len)).is_some();
    let (shortest, longest) = class.lens().into_inner();
    // The `times - 1` gaps must fit between the first end and the last, which caps the length.
    match longest.min((last - first) / (times - 1)) {
        longest if longest < shortest => 0,
        longest if fits(longest) => longest - shortest + 1,
        longest => partition_point(shortest..longest, fits) - shortest,
    }
}
