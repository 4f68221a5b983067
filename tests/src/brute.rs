//! Answers from the definitions, by scanning.

use std::collections::{BTreeMap, BTreeSet};

use endpos::prelude::*;

/// Every position of `pattern`, in order.
pub fn occurrences<S: Symbol>(text: &Text<S>, pattern: &[S]) -> Vec<Position> {
    let mut all = Vec::new();
    for (document, symbols) in text.documents().enumerate() {
        let offsets = (0..=symbols.len()).filter(|&offset| symbols[offset..].starts_with(pattern));
        all.extend(offsets.map(|offset| Position { document, offset }));
    }
    all
}

/// Each symbol after `pattern` with its count, in order.
pub fn continuations<S: Symbol>(text: &Text<S>, pattern: &[S]) -> Vec<(S, usize)> {
    let mut counts = BTreeMap::new();
    for window in text.documents().flat_map(|symbols| symbols.windows(pattern.len() + 1)) {
        if window.starts_with(pattern) {
            *counts.entry(window[pattern.len()]).or_default() += 1;
        }
    }
    counts.into_iter().collect()
}

/// The longest suffix of `string` that passes `test`, or else the empty one.
pub fn longest_suffix<S>(string: &[S], test: impl Fn(&[S]) -> bool) -> &[S] {
    (0..string.len()).map(|start| &string[start..]).find(|suffix| test(suffix)).unwrap_or(&[])
}

/// The longest suffix of `string` that occurs.
pub fn longest_match<'a, S: Symbol>(text: &Text<S>, string: &'a [S]) -> &'a [S] {
    longest_suffix(string, |suffix| !occurrences(text, suffix).is_empty())
}

/// Every substring, the empty one included, with the positions just past it.
pub fn substrings<S: Symbol>(text: &Text<S>) -> BTreeMap<&[S], Vec<Position>> {
    let mut ends = BTreeMap::from([(&[][..], Vec::new())]);
    for (document, symbols) in text.documents().enumerate() {
        for offset in 0..=symbols.len() {
            for start in 0..=offset {
                let substring = &symbols[start..offset];
                ends.entry(substring).or_default().push(Position { document, offset });
            }
        }
    }
    ends
}

/// The substrings grouped by their end positions, each group from shortest to longest.
pub fn classes<S: Symbol>(text: &Text<S>) -> BTreeMap<Vec<Position>, Vec<&[S]>> {
    let mut classes = BTreeMap::<_, Vec<&[S]>>::new();
    for (substring, ends) in substrings(text) {
        classes.entry(ends).or_default().push(substring);
    }
    classes.values_mut().for_each(|class| class.sort_by_key(|substring| substring.len()));
    classes
}

/// Whether a document ends with `pattern`.
pub fn is_suffix<S: Symbol>(text: &Text<S>, pattern: &[S]) -> bool {
    text.documents().any(|symbols| symbols.ends_with(pattern))
}

/// The suffix trie, minimised: for each node, the number of the class of equal subtries that it
/// falls in. A node is named by its string.
pub fn minimised_suffix_trie<S: Symbol>(text: &Text<S>) -> BTreeMap<&[S], usize> {
    let mut children = BTreeMap::<&[S], BTreeSet<(S, usize)>>::new();
    let (mut subtries, mut numbers) = (BTreeMap::new(), BTreeMap::new());
    for node in substrings(text).into_keys().rev() {
        let subtrie = (is_suffix(text, node), children.remove(node));
        let unused = subtries.len();
        let number = *subtries.entry(subtrie).or_insert(unused);
        numbers.insert(node, number);
        if let Some((&symbol, parent)) = node.split_last() {
            children.entry(parent).or_default().insert((symbol, number));
        }
    }
    numbers
}

/// The non-empty suffixes in order, each with its common prefix with the one before.
pub fn sorted_suffixes<S: Symbol>(text: &Text<S>) -> Vec<(Position, usize)> {
    let mut positions = occurrences(text, &[]);
    positions.retain(|&position| !suffix(text, position).is_empty());
    positions.sort_by_key(|&position| suffix(text, position));
    let mut before: &[S] = &[];
    let with_lcp = |position| {
        let previous = std::mem::replace(&mut before, suffix(text, position));
        (position, common_prefix(previous, before).len())
    };
    positions.into_iter().map(with_lcp).collect()
}

/// The symbols from a position to the end of its document.
pub fn suffix<S: Symbol>(text: &Text<S>, position: Position) -> &[S] {
    &text.document(position.document).unwrap()[position.offset..]
}

/// What two strings start with alike.
pub fn common_prefix<'a, S: Symbol>(a: &'a [S], b: &[S]) -> &'a [S] {
    &a[..a.iter().zip(b).take_while(|(x, y)| x == y).count()]
}

/// Whether a substring is empty, a suffix, or followed by several symbols.
pub fn is_node<S: Symbol>(text: &Text<S>, string: &[S]) -> bool {
    string.is_empty() || is_suffix(text, string) || continuations(text, string).len() > 1
}

/// The shortest string that starts with a substring and [`is_node`].
pub fn next_node<S: Symbol>(text: &Text<S>, string: &[S]) -> Vec<S> {
    let mut string = string.to_vec();
    while !is_node(text, &string) {
        string.push(continuations(text, &string)[0].0);
    }
    string
}
