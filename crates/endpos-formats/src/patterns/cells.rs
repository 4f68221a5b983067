//! The cells of a table, and what each looks like.

use crate::error::{Error, Fault};
use crate::pattern::parse::{parse_ids, without_ends};

const NUCLEOTIDE_CODES: &[u8] = b"ACGTURYKMSWBDHVN-.";

/// A row that has something in it.
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<Vec<u8>>,
}

impl Row {
    /// Rows may be ragged, and a missing cell is empty.
    pub(super) fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }
}

/// The rows of some lines, with cells quoted as spreadsheets quote them.
pub(super) fn rows(lines: &[u8], delimiter: u8) -> Result<Vec<Row>, Error> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .terminator(csv::Terminator::Any(b'\n'))
        .has_headers(false)
        .flexible(true)
        .from_reader(lines);
    let count = |bytes: &[u8], wanted| memchr::memchr_iter(wanted, bytes).count() as u64;
    let mut rows = Vec::new();
    let mut record = csv::ByteRecord::new();
    let mut start = 0;
    let mut line = 1;
    // Reading bytes from memory into rows of any length cannot fail.
    while reader.read_byte_record(&mut record).unwrap_or(false) {
        let written = &lines[start..reader.position().byte() as usize];
        let blank = written.iter().take_while(|&&byte| byte == b'\n').count();
        let first = line + blank as u64;
        // The reader lets an open quote run on, over the rows that follow.
        if record.as_slice().contains(&b'\n') && count(written, b'"') % 2 == 1 {
            return Err(Error::new(Fault::OpenQuote).on_line(first));
        }
        if !record.as_slice().trim_ascii().is_empty() {
            rows.push(Row { line: first, cells: record.iter().map(Vec::from).collect() });
        }
        start += written.len();
        line += count(written, b'\n');
    }
    Ok(rows)
}

/// How much a cell is like a pattern. Names can be letters too, so the likeliest column wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    None,
    /// Letters in lower or mixed case: a word, or perhaps a peptide.
    Letters,
    /// A peptide, or too few bases to tell.
    Capitals,
    /// Nucleotides, or for tokens, ids.
    Sure,
}

impl Likeness {
    pub(super) fn of_ids(cell: &[u8]) -> Self {
        if parse_ids(cell).is_ok_and(|ids| !ids.is_empty()) { Self::Sure } else { Self::None }
    }

    pub(super) fn of_letters(cell: &[u8]) -> Self {
        let joined: Vec<_> =
            cell.iter().copied().filter(|own| !own.is_ascii_whitespace()).collect();
        let letters = without_ends(&joined);
        let count_in = |set: &[u8]| {
            letters.iter().filter(|own| set.contains(&own.to_ascii_uppercase())).count()
        };
        let is_letter = |own: &u8| own.is_ascii_alphabetic() || b"*-.".contains(own);
        if !letters.iter().all(is_letter) || !letters.iter().any(u8::is_ascii_alphabetic) {
            return Self::None;
        }
        let bases = count_in(b"ACGTUN");
        let is_codes = count_in(NUCLEOTIDE_CODES) == letters.len();
        // A long primer stays one with a slip or an inosine in it.
        let is_nucleotides = match letters.len() {
            ..3 => false,
            len => (is_codes && 2 * bases > len) || 5 * bases >= 4 * len,
        };
        if is_nucleotides {
            Self::Sure
        } else if bases == letters.len() || !letters.iter().any(u8::is_ascii_lowercase) {
            Self::Capitals
        } else {
            Self::Letters
        }
    }
}

/// The words of a header's cell, in lower case: `Primer sequence (5'-3')` has two.
fn words(cell: &[u8]) -> Vec<String> {
    let words = cell.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty());
    words.map(|word| String::from_utf8_lossy(word).to_ascii_lowercase()).collect()
}

/// What a header's cell says that its column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Title {
    Names,
    Patterns,
    /// Patterns or their names, as `primer` may be.
    Either,
}

impl Title {
    pub(super) fn of(cell: &[u8]) -> Option<Self> {
        const NAMES: &str = "name names id label";
        const PATTERNS: &str =
            "pattern patterns sequence sequences seq text phrase ngram query tokens ids";
        const EITHER: &str = "primer primers oligo oligos probe forward reverse dna rna peptide \
                              motif kmer barcode";
        // `seq1` and `primer_2` are names themselves.
        let is_numbered = cell.trim_ascii().last().is_some_and(u8::is_ascii_digit);
        let words = words(cell);
        let has = |list: &str| words.iter().any(|word| list.split(' ').any(|own| own == word));
        let titles = [(NAMES, Self::Names), (PATTERNS, Self::Patterns), (EITHER, Self::Either)];
        let title = titles.into_iter().find(|(list, _)| has(list));
        title.map(|(_, title)| title).filter(|_| !is_numbered && words.len() <= 3)
    }
}

/// The name and the pattern of a line such as `fwd GAT TAC A`. Spaces may as well lie within a
/// sequence, so the name must be plainly none.
pub(super) fn named_by_words(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let line = line.trim_ascii();
    let first = line.iter().position(u8::is_ascii_whitespace)?;
    let last = line.iter().rposition(u8::is_ascii_whitespace)?;
    if Likeness::of_letters(line) >= Likeness::Capitals && !line.iter().any(u8::is_ascii_lowercase)
    {
        return None;
    }
    let is_pair = |&(name, pattern): &(&[u8], &[u8])| {
        let has_lower_case = |word: &[u8]| word.iter().any(u8::is_ascii_lowercase);
        let is_end = |word: &[u8]| without_ends(word).is_empty();
        match (Likeness::of_letters(name), Likeness::of_letters(pattern)) {
            (Likeness::None, Likeness::Sure | Likeness::Capitals) => {
                name.iter().any(u8::is_ascii_alphanumeric) && !is_end(name)
            }
            (Likeness::Letters, Likeness::Sure) => {
                let is_bases = pattern.iter().all(|own| b"acgtu ".contains(own));
                let is_codes =
                    name.iter().all(|own| NUCLEOTIDE_CODES.contains(&own.to_ascii_uppercase()));
                !has_lower_case(pattern) || (is_bases && pattern.len() >= 6 && !is_codes)
            }
            _ => false,
        }
    };
    let halves = [first, last].map(|at| (line[..at].trim_ascii(), line[at..].trim_ascii()));
    let [(head, rest), (most, tail)] = halves;
    [(head, rest), (tail, most), (most, tail), (rest, head)].into_iter().find(is_pair)
}
