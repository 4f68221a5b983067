//! The cells of a table, and what each looks like.

use crate::error::{Error, Fault};
use crate::pattern::parse::{parse_ids, without_ends};
use crate::unicode::as_name;

const BASES: &[u8] = b"ACGTU";
const BASES_OR_N: &[u8] = b"ACGTUN";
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

    /// How many cells are not empty.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !trimmed(cell).is_empty()).count()
    }

    pub(super) fn name(&self, column: usize) -> Option<String> {
        Some(as_name(trimmed(self.cell(column)))).filter(|name| !name.is_empty())
    }
}

/// A cell without its padding, which includes the no-break spaces of text from a web page. Quotes
/// after a space, as in `a, "b"`, go too: the CSV reader leaves those.
pub(super) fn trimmed(cell: &[u8]) -> &[u8] {
    let bare = str::from_utf8(cell).map_or(cell.trim_ascii(), |text| text.trim().as_bytes());
    bare.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(bare)
}

fn count_in(letters: &[u8], set: &[u8]) -> usize {
    letters.iter().filter(|own| set.contains(&own.to_ascii_uppercase())).count()
}

pub(super) fn is_nucleotide_codes(cell: &[u8]) -> bool {
    count_in(cell, NUCLEOTIDE_CODES) + count_in(cell, b" ") == cell.len()
}

/// Whether some of a cell is plainly DNA or RNA, whatever stands around that: `/5Phos/GATTACA`.
pub(super) fn has_run_of_bases(cell: &[u8]) -> bool {
    cell.windows(6).any(|run| count_in(run, BASES) == run.len())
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
        let is_letter = |own: &u8| own.is_ascii_alphabetic() || b"*-.".contains(own);
        if !letters.iter().all(is_letter) || !letters.iter().any(u8::is_ascii_alphabetic) {
            return Self::None;
        }
        let len = letters.len();
        let bases = count_in(letters, BASES_OR_N);
        let is_codes = is_nucleotide_codes(letters);
        // `Tag` and `Batch` are words, although their letters are codes.
        let is_word = len <= 5 && letters[0].is_ascii_uppercase() && has_lower_case(letters);
        let is_mostly_bases = is_codes && len >= 3 && 2 * bases > len;
        // A long primer stays one with a slip or an inosine in it.
        let is_nearly_bases = len >= 7 && 5 * bases >= 4 * len;
        if is_word {
            Self::Letters
        } else if is_mostly_bases || is_nearly_bases {
            Self::Sure
        } else if !has_lower_case(letters) || bases == len || (is_codes && len >= 7) {
            Self::Capitals
        } else {
            Self::Letters
        }
    }

    /// Among text, only what is no word: `banana` and `attract` consist of codes too.
    pub(super) fn of_dna_in_text(cell: &[u8]) -> Self {
        let letters = without_ends(cell);
        let is_no_word = !has_lower_case(letters) || count_in(letters, BASES) == letters.len();
        let is_dna = letters.len() >= 6 && is_no_word && Self::of_letters(cell) == Self::Sure;
        if is_dna { Self::Sure } else { Self::None }
    }
}

fn has_lower_case(letters: &[u8]) -> bool {
    letters.iter().any(u8::is_ascii_lowercase)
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
                              epitope motif kmer barcode";
        // `seq1` and `primer_2` are names themselves.
        let is_numbered = cell.trim_ascii().last().is_some_and(u8::is_ascii_digit);
        let words = words(cell);
        let has = |list: &str| words.iter().any(|word| list.split(' ').any(|own| own == word));
        let titles = [(NAMES, Self::Names), (PATTERNS, Self::Patterns), (EITHER, Self::Either)];
        let title = titles.into_iter().find(|(list, _)| has(list));
        title.map(|(_, title)| title).filter(|_| !is_numbered && words.len() <= 3)
    }

    /// The same for a title of one word, which leaves no doubt what it is about.
    pub(super) fn exact(cell: &[u8]) -> Option<Self> {
        Self::of(cell).filter(|_| words(cell).len() == 1)
    }
}

/// The name and the pattern of a line such as `fwd GAT TAC A`. Spaces may as well lie within a
/// sequence, so the name must be plainly none.
pub(super) fn named_by_words(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let line = line.trim_ascii();
    let first = line.iter().position(u8::is_ascii_whitespace)?;
    let last = line.iter().rposition(u8::is_ascii_whitespace)?;
    // Capitals alone may be one peptide, in groups.
    if !has_lower_case(line) && Likeness::of_letters(line) >= Likeness::Capitals {
        return None;
    }
    // The name is the first word or the last, or else the pattern is.
    let halves = [first, last].map(|at| (line[..at].trim_ascii(), line[at..].trim_ascii()));
    let [(head, rest), (most, tail)] = halves;
    let readings = [(head, rest), (tail, most), (most, tail), (rest, head)];
    readings.into_iter().find(|(name, pattern)| is_name_of(name, pattern))
}

fn is_name_of(name: &[u8], pattern: &[u8]) -> bool {
    match (Likeness::of_letters(name), Likeness::of_letters(pattern)) {
        // `27F`, but not `5'` or a dash.
        (Likeness::None, Likeness::Sure | Likeness::Capitals) => {
            name.iter().any(u8::is_ascii_alphanumeric) && !without_ends(name).is_empty()
        }
        // Soft-masked bases may look like a word.
        (Likeness::Letters, _) if count_in(name, BASES_OR_N) == name.len() => false,
        // `fwd GATTACA`, or `fwd gattaca`. But `mklv atg` may be one peptide.
        (Likeness::Letters, Likeness::Sure) => {
            !has_lower_case(pattern) || (has_run_of_bases(pattern) && !is_nucleotide_codes(name))
        }
        _ => false,
    }
}
