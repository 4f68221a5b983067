//! Finds the bytes of a text that each of its tokens comes from, which the library does not say.
//!
//! Byte-level tokens spell the text exactly, so their lengths are the answer. Other tokenizers
//! normalize the text, drop or add white space, and have one token for all that they do not know.
//! For those, the spellings are matched against the text, which is normalized a grapheme cluster at
//! a time. Only *solid* bytes, those that are not white space, have to agree.
//!
//! BERT makes `cafe`, `##s` and `[UNK]` of `Cafés  a☃`. The clusters `C`, `a`, `f` and `é`
//! normalize to `cafe`, so that is `0..5`, and `s` is `5..6`. The unknown token is the most of the
//! next word that gives no token after it: `8..12`.
//!
//! Two tokens may share a cluster, as `f` and `##ine` share the ligature of `ﬁne`. It is then cut only
//! if both are.
//!
//! A normalizer can do anything, so the matching may lose its way. It therefore starts afresh at each
//! word, whose tokens are known by tokenizing it alone. The tokens of a word that cannot be matched
//! share it, as those two share the ligature.

use std::ops::Range;

use super::engine::{Engine, Spellings};

/// The most clusters that a normalizer's rule is taken to replace at once, as in "``" to `"`.
const LONGEST_RULE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Vocabulary<'a> {
    pub(super) engine: &'a dyn Engine,
    pub(super) spellings: &'a Spellings,
    pub(super) unknown: Option<u32>,
}

impl<'a> Vocabulary<'a> {
    /// The range of each of a text's ids.
    ///
    /// A run of tokens comes from the start of its first range to the end of its last. That leaves
    /// out what it shares with a neighbour, so a token's own range may end before it starts.
    pub(super) fn offsets(self, text: &str, ids: &[u32]) -> Vec<Range<usize>> {
        if let Some(exact) = self.exact_offsets(text.as_bytes(), ids) {
            return exact;
        }
        let mut offsets = Vec::with_capacity(ids.len());
        let mut start = 0;
        while offsets.len() < ids.len() {
            let rest = &ids[offsets.len()..];
            let (len, count) = self.first_words(&text[start..], rest);
            self.add_offsets(&text[..start + len], start, &rest[..count], &mut offsets);
            start += len;
        }
        offsets
    }

    /// The length of a text's first word with the white space before it, and how many of the ids are
    /// its own. If it gives other ids alone than in its place, as when a token spans a space, it is
    /// taken together with more words.
    fn first_words(self, text: &str, ids: &[u32]) -> (usize, usize) {
        let is_space = |letter: char| letter.is_ascii_whitespace();
        let mut least = 0;
        loop {
            let blank = text[least..].len() - text[least..].trim_start_matches(is_space).len();
            let start = least + blank;
            let Some(len) = text[start..].find(is_space).map(|len| start + len) else {
                return (text.len(), ids.len());
            };
            // Some tokenizers put a space of their own before a text.
            let words = &text[..len];
            let count = [words, words.strip_prefix(' ').unwrap_or(words)]
                .into_iter()
                .find_map(|alone| self.count_through(&self.solid_ids(alone), ids));
            match count {
                Some(count) => return (len, count),
                None => least = text.ceil_char_boundary((2 * len).min(text.len())),
            }
        }
    }

    /// How many of the ids it takes to have these solid ones, if they start so and there are any.
    fn count_through(self, solid: &[u32], ids: &[u32]) -> Option<usize> {
        let mut own = (1..).zip(ids).filter(|&(_, &id)| self.is_solid(id));
        solid.iter().try_fold(None, |_, wanted| {
            own.next().filter(|(_, id)| *id == wanted).map(|(count, _)| Some(count))
        })?
    }

    /// Adds the ranges of the ids that a text gives from `start` on.
    fn add_offsets(self, text: &str, start: usize, ids: &[u32], offsets: &mut Vec<Range<usize>>) {
        let mut walk =
            Walk { vocabulary: self, text, at: start, cluster_start: start, ahead: Vec::new() };
        let first = offsets.len();
        offsets.extend(ids.iter().map_while(|&id| walk.token(id)));
        let end = first + ids.len();
        if offsets.len() == end && walk.ahead.is_empty() && walk.after_tokenless() == text.len() {
            return;
        }
        // The walk may have gone astray before that showed, so the tokens share all of the text.
        let mut words = &text[start..];
        if self.spellings.has_added_spaces {
            words = words.trim_start();
        }
        let start = text.len() - words.len();
        let words = start..start + words.trim_end().len();
        offsets.truncate(first);
        offsets.resize(end, words.end..words.start);
        offsets[first].start = words.start;
        offsets[end - 1].end = words.end;
    }

    fn exact_offsets(self, text: &[u8], ids: &[u32]) -> Option<Vec<Range<usize>>> {
        let mut end = 0;
        let next = |&id: &u32| {
            let spelling = self.spelling(id);
            let start = end;
            end += spelling.len();
            (text.get(start..end) == Some(spelling)).then_some(start..end)
        };
        let offsets = ids.iter().map(next).collect::<Option<_>>()?;
        (end == text.len()).then_some(offsets)
    }

    /// What a token holds of the text, after normalization.
    fn spelling(self, id: u32) -> &'a [u8] {
        let spelling = self.spellings.by_id.get(&id).map_or(&[][..], |own| own);
        if self.spellings.has_added_spaces { spelling.trim_ascii() } else { spelling }
    }

    /// The ids of a piece of text, without those of white space.
    fn solid_ids(self, piece: &str) -> Vec<u32> {
        let mut ids = self.engine.encode(piece).unwrap_or_default();
        ids.retain(|&id| self.is_solid(id));
        ids
    }

    fn is_solid(self, id: u32) -> bool {
        !self.spelling(id).trim_ascii().is_empty()
    }
}

struct Walk<'a> {
    vocabulary: Vocabulary<'a>,
    text: &'a str,
    /// The end of the last cluster that was taken, and its start.
    at: usize,
    cluster_start: usize,
    /// That cluster's solid bytes, normalized, which no token has matched yet. The next is the last.
    ahead: Vec<u8>,
}

impl<'a> Walk<'a> {
    /// Moves past a token, and gives its range: from the first cluster that is its alone to the last.
    fn token(&mut self, id: u32) -> Option<Range<usize>> {
        let spelling = self.vocabulary.spelling(id);
        let is_unknown = self.vocabulary.unknown == Some(id);
        if self.ahead.is_empty()
            && let Some(range) = self.as_written(spelling)
        {
            return Some(range);
        }
        if self.ahead.is_empty()
            && self.vocabulary.engine.is_added(id)
            && let Some(range) = self.added_token(spelling)
        {
            return Some(range);
        }
        if is_unknown {
            return Some(self.unknown_token(id));
        }
        let mut start = (!self.ahead.is_empty()).then_some(self.at);
        for &byte in spelling {
            if byte.is_ascii_whitespace() {
                // The text need not have it: SentencePiece adds a space, and may make one of many.
                if self.ahead.is_empty() && self.rest().starts_with(char::is_whitespace) {
                    start.get_or_insert(self.at);
                    self.take_if_blank();
                }
                continue;
            }
            if self.ahead.is_empty() {
                self.take_cluster_with(byte)?;
                start.get_or_insert(self.cluster_start);
            }
            self.match_ahead(byte)?;
        }
        let end = if self.ahead.is_empty() { self.at } else { self.cluster_start };
        Some(start.unwrap_or(self.at)..end)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Takes a token that the text has just as it is spelled. That is most tokens.
    fn as_written(&mut self, spelling: &[u8]) -> Option<Range<usize>> {
        let solid = spelling.trim_ascii_start();
        let rest = self.rest().as_bytes();
        let spaces = rest.len() - rest.trim_ascii_start().len();
        let (start, len) = match rest.starts_with(spelling) {
            true => (self.at, spelling.len()),
            false if solid.len() < spelling.len() => (self.at, spaces + solid.len()),
            false => (self.at + spaces, solid.len()),
        };
        let end = start + len;
        let is_there = !solid.is_empty() && self.text.as_bytes().get(..end)?.ends_with(solid);
        // An accent that follows would be part of the token's last cluster.
        let ends_cluster = || {
            self.text.is_char_boundary(end)
                && self.text[..end]
                    .char_indices()
                    .next_back()
                    .is_some_and(|(last, _)| last + self.cluster_len(last) == end)
        };
        (is_there && ends_cluster()).then(|| {
            self.at = end;
            start..end
        })
    }

    /// Takes a token such as `[SEP]`, which is found before normalization and whatever is around it.
    fn added_token(&mut self, spelling: &[u8]) -> Option<Range<usize>> {
        let start = self.after_tokenless();
        self.text.as_bytes()[start..].starts_with(spelling).then(|| {
            self.at = start + spelling.len();
            start..self.at
        })
    }

    /// The start of the next cluster that gives a solid token.
    fn after_tokenless(&self) -> usize {
        let mut at = self.at;
        while at < self.text.len() {
            let end = at + self.cluster_len(at);
            if !self.vocabulary.solid_ids(&self.text[at..end]).is_empty() {
                break;
            }
            at = end;
        }
        at
    }

    /// The length of the cluster at an offset. A CR and an LF are two, as they may be two tokens.
    fn cluster_len(&self, at: usize) -> usize {
        match self.text.as_bytes()[at..] {
            [0..0x80] | [0..0x80, 0..0x80, ..] => 1,
            _ => self.vocabulary.engine.cluster_len(&self.text[at..]),
        }
    }

    /// The solid bytes of a piece of the text, normalized, with the first at the end.
    fn solid(&self, piece: Range<usize>) -> Vec<u8> {
        let normal = self.vocabulary.engine.normalize(&self.text[piece]);
        normal.bytes().rev().filter(|byte| !byte.is_ascii_whitespace()).collect()
    }

    fn take_if_blank(&mut self) -> bool {
        let end = self.at + self.cluster_len(self.at);
        let is_blank = end > self.at && self.solid(self.at..end).is_empty();
        if is_blank {
            self.at = end;
        }
        is_blank
    }

    /// Takes the cluster that gives the next solid byte, after any that give no token at all.
    fn take_cluster_with(&mut self, byte: u8) -> Option<()> {
        while self.at < self.text.len() {
            if self.take_if_blank() {
                continue;
            }
            let mut end = self.at;
            for _ in 0..LONGEST_RULE {
                end += self.cluster_len(end);
                let solid = self.solid(self.at..end);
                if solid.last() == Some(&byte) {
                    self.cluster_start = std::mem::replace(&mut self.at, end);
                    self.ahead = solid;
                    return Some(());
                }
            }
            // A model without an unknown token drops what it lacks, and so may a pre-tokenizer.
            let cluster = &self.rest()[..self.cluster_len(self.at)];
            if !self.vocabulary.solid_ids(cluster).is_empty() {
                return None;
            }
            self.at += cluster.len();
        }
        None
    }

    fn match_ahead(&mut self, byte: u8) -> Option<()> {
        // What stands before it, the model has dropped or taken for unknown.
        if let Some(place) = self.ahead.iter().rposition(|&own| own == byte) {
            self.ahead.truncate(place);
            return Some(());
        }
        self.ahead.clear();
        self.take_cluster_with(byte)?;
        self.ahead.pop().map(drop)
    }

    /// Takes the most of the current word that gives no token after an unknown one.
    fn unknown_token(&mut self, unknown: u32) -> Range<usize> {
        // It starts within a cluster, and whatever more it holds, it holds the rest of that.
        let is_within = !std::mem::take(&mut self.ahead).is_empty();
        if !is_within {
            self.at = self.after_tokenless();
        }
        let start = self.at;
        // Where the text has the token's own name, that is the next token.
        let name = String::from_utf8_lossy(self.vocabulary.spelling(unknown));
        let named = self.rest().find(&*name).filter(|_| self.vocabulary.engine.is_added(unknown));
        let rest = &self.rest()[..named.unwrap_or(self.rest().len())];
        let goes_past = |len: usize| {
            let ids = self.vocabulary.solid_ids(&rest[..len]);
            match ids.iter().position(|&id| id == unknown) {
                _ if is_within && ids.first().is_some_and(|&id| id != unknown) => true,
                Some(place) => place + 1 < ids.len(),
                None => false,
            }
        };
        // The ends of the clusters, twice as many each time, until the last goes past the token.
        let mut ends = vec![0];
        let mut end = 0;
        while end < rest.len() && !goes_past(end) {
            for _ in 0..ends.len() {
                end = rest.len().min(end + self.cluster_len(start + end));
                ends.push(end);
            }
        }
        ends.dedup();
        let held = ends[ends.partition_point(|&end| !goes_past(end)) - 1];
        // White space gives no token, but only what is between unknown words may be part of one.
        let trimmed = rest[..held].trim_end().len();
        self.at += if trimmed > 0 || is_within { trimmed } else { held };
        start..self.at
    }
}
