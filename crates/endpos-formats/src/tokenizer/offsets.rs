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
    /// The range of each of a text's ids, or the offset at which the two part ways.
    ///
    /// A run of tokens comes from the start of its first range to the end of its last. That leaves
    /// out a cluster which it shares with a neighbour, so such a range may end before it starts.
    pub(super) fn offsets(self, text: &str, ids: &[u32]) -> Result<Vec<Range<usize>>, usize> {
        if let Some(exact) = self.exact_offsets(text.as_bytes(), ids) {
            return Ok(exact);
        }
        let mut walk = Walk { vocabulary: self, text, at: 0, cluster_start: 0, ahead: Vec::new() };
        ids.iter().map(|&id| walk.token(id).ok_or(walk.at)).collect()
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
        ids.retain(|&id| !self.spelling(id).trim_ascii().is_empty());
        ids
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

    /// Takes a token that the text has just as it is spelled. That is most tokens, and also the added
    /// ones such as `[SEP]`, which normalization does not touch.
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
        while !is_within && self.at < self.text.len() {
            let cluster = &self.rest()[..self.cluster_len(self.at)];
            if !self.vocabulary.solid_ids(cluster).is_empty() {
                break;
            }
            self.at += cluster.len();
        }
        let start = self.at;
        let rest = self.rest();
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
                end += self.cluster_len(start + end);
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
