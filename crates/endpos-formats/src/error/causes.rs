//! Every message, by the kind of error.

use std::io;

use endpos_core::SymbolType;

use crate::compression::Compression;
use crate::foreign::Foreign;
use crate::format::Format;
use crate::label::Label;
use crate::symbols::Contents;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Access(#[from] Access),
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error(transparent)]
    Table(#[from] TableFault),
    #[error(transparent)]
    Index(#[from] IndexFault),
    #[error(transparent)]
    Refusal(#[from] Refusal),
    #[error(transparent)]
    Excess(#[from] Excess),
}

/// A file that cannot be reached.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Access {
    #[error("{0}")]
    Io(io::Error),
    #[error("is a folder, not a file of patterns")]
    Folder,
    #[error("standard input can be read only once")]
    StdinTwice,
    #[error("has changed since it was read")]
    Changed,
    #[error("an earlier error ended the reading")]
    Ended,
    #[error("the queries cannot be written before they are all read for cleaning")]
    Unread,
}

/// What is wrong inside a file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the {0} data is cut short at byte offset {1}")]
    CutArchive(Compression, u64),
    #[error("the {0} data is damaged or cut short before byte offset {1}: {2}")]
    DamagedArchive(Compression, u64, io::Error),
    #[error("invalid UTF-{bits} at byte offset {offset}")]
    Unicode { bits: usize, offset: u64 },
    #[error("{bytes} bytes are not a whole number of {width}-byte tokens")]
    CutToken { bytes: u64, width: usize },
    #[error("`{0}` is not a token id; write whole numbers from 0, separated by spaces or commas")]
    NotAnId(String),
    #[error("negative token id {id} at byte offset {offset}")]
    NegativeId { id: i64, offset: u64 },
    #[error(
        "token id {id} at offset {offset} of its document does not fit {}",
        .symbols.in_words()
    )]
    IdTooLarge { id: u64, offset: usize, symbols: SymbolType },
    #[error("not {0}: no line starts with `{1}`")]
    NoRecord(Format, char),
    #[error("sequence before the first `>` header; if it is a title, start it with `;`")]
    SequenceWithoutHeader,
    #[error("`{}` cannot be part of a sequence", .0.escape_ascii())]
    NotSequence(u8),
    #[error("a FASTQ record must start with `@`, but this line is `{0}`")]
    NoFastqHeader(String),
    #[error("record `{0}` has no `+` line after its sequence")]
    NoQualities(String),
    #[error("the `+` line of record `{0}` names another record")]
    OtherCaption(String),
    #[error("record `{name}` has {letters} letters but {qualities} qualities")]
    QualityCount { name: String, letters: usize, qualities: usize },
    #[error("record `{0}` has white space where its qualities should be")]
    SpaceInQualities(String),
    #[error("invalid JSON at column {column}: {reason}")]
    Json { column: usize, reason: String },
    #[error("a record must be a JSON object on one line, but this line is `{0}`")]
    NotAnObject(String),
    #[error("the record has no field `{field}`; it has {others}")]
    MissingField { field: String, others: String },
    #[error("the record has no field `{field}` for its name; it has {others}")]
    MissingName { field: String, others: String },
    #[error("the record has the field `{0}` twice")]
    RepeatedField(String),
    #[error("field `{field}` must be {expected}, but it is `{found}`")]
    FieldType { field: String, expected: &'static str, found: String },
    #[error("field `{field}` holds {what} `{found}` at index {index}")]
    ListItem { field: String, what: &'static str, found: String, index: usize },
    #[error("the table has no column `{column}`; its first row has {others}")]
    MissingColumn { column: String, others: String },
    #[error("the table's patterns are in column {column}, but this row has {found} there")]
    NoPattern { column: usize, found: String },
    #[error(
        "the row has {cells} cells, but the header {titles}; quote a cell that has the delimiter"
    )]
    ExtraCells { cells: usize, titles: usize },
    #[error("a quotation mark opens a cell, and none closes it")]
    OpenQuote,
    #[error("the {0} data ends at byte offset {1}, and what follows is damaged or other data")]
    AfterArchive(Compression, u64),
    #[cfg(feature = "tokenizer")]
    #[error("not a usable tokenizer.json: {0}")]
    Tokenizer(String),
    #[error("the tokenizer refuses `{text}`: {why}")]
    Untokenizable { text: String, why: String },
    #[error("the tokenizer makes no token of it")]
    NoTokens,
    #[error("not a NumPy array: {0}")]
    NpyHeader(&'static str),
    #[error("the array is cut short at byte offset {0}; its header promises {1} more values")]
    CutArray(u64, u64),
    #[error("data after the end of the array, at byte offset {0}")]
    AfterArray(u64),
}

/// What is wrong with a Parquet or Arrow file.
#[derive(Debug, thiserror::Error)]
#[cfg_attr(not(feature = "arrow"), expect(dead_code))]
pub(crate) enum TableFault {
    #[error("cannot be read as {0}: {1}")]
    Unreadable(Format, &'static str),
    #[error("the {0} file is cut short at byte offset {1}: it does not end with its footer")]
    NoFooter(Format, u64),
    #[error("the {0} data is damaged, or is cut short at byte offset {1}")]
    Cut(Format, u64),
    #[error("the {0} data is damaged: {1}")]
    Damaged(Format, String),
    #[error("data after the end of the Arrow stream, at byte offset {0}")]
    AfterStream(u64),
    #[error("the table has no column `{0}`; it has {1}")]
    NoColumn(String, String),
    #[error("the table has no column `{0}` for its names; it has {1}")]
    NoNameColumn(String, String),
    #[error("column `{column}` must hold {expected}, but its type is {found}")]
    ColumnType { column: String, expected: &'static str, found: String },
    #[error("column `{0}` is null")]
    Null(String),
    #[error(
        "cannot be written again: the INT96 timestamps in column `{0}` have both nanoseconds and years outside 1677 to 2262, which no 64-bit type holds"
    )]
    Timestamps(String),
    #[error("cannot be written again: {0}")]
    Unwritable(String),
}

/// What is wrong with Megatron's `.idx`.
#[derive(Debug, thiserror::Error)]
pub(crate) enum IndexFault {
    #[error("is not the index of a Megatron dataset: it does not start with `MMIDIDX`")]
    NoMark,
    #[error("the Megatron index has version {0}, and only 1 is known")]
    Version(u64),
    #[error("the Megatron index has the type code {0}, which is no type of integer")]
    Type(u8),
    #[error(
        "the Megatron index has {len} bytes but should have {promised}, so it is cut short or damaged"
    )]
    Size { len: u64, promised: u128 },
    #[error("has {len} bytes, but its Megatron index {index} describes {promised}")]
    Tokens { len: u64, promised: u64, index: Label },
    #[error("the Megatron index is damaged: sequence {0} does not fit between its neighbours")]
    Offset(u64),
    #[error("the Megatron index is damaged: its documents do not cover its sequences in order")]
    Boundaries,
}

/// A request that would misread or lose data.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("is a saved index, which opens only by the path of its unpacked file")]
    SavedIndex,
    #[error("is a saved index, but {0} must be a data file")]
    IndexAsData(&'static str),
    #[error("is {0}, which endpos does not read; unpack or convert it")]
    Foreign(&'static Foreign),
    #[error("looks like {looks}, which would break if ranges of its bytes were cut out")]
    Uncuttable { looks: String, format: Option<Format> },
    #[error("looks like {looks}, but is read as one document, so all of it would be left out")]
    Undroppable { looks: String, format: Option<Format>, foreign: Option<&'static Foreign> },
    #[error("is {own}, but would be read as {read_as}")]
    Misread { own: Format, read_as: Format },
    #[cfg(not(feature = "arrow"))]
    #[error("is {0}, which endpos-formats reads only with its cargo feature `arrow`")]
    NoArrow(Format),
    #[error("a Megatron dataset is two files, so it cannot come from a stream")]
    MegatronStream,
    #[error("is read as a Megatron dataset, but its index {0} is missing")]
    NoIndex(Label),
    #[error("is the index of a Megatron dataset, but its tokens {0} are missing")]
    NoTokens(Label),
    #[error("is read as {0}, and only JSON Lines, Parquet and Arrow have fields")]
    NoFields(Format),
    #[error("a separator is for tokens, but the inputs are read as text")]
    SeparatorInText,
    #[error("the separator {0} does not fit u16 tokens")]
    WideSeparator(u32),
    #[error("{0}")]
    Glob(globset::Error),
    #[error("is compressed more than {0} times over")]
    Nested(usize),
    #[error("holds {}, but {other} holds {}", .this.in_words(), .expected.in_words())]
    MixedSymbols { this: SymbolType, other: &'static str, expected: SymbolType },
    #[error(
        "is read as text, but the index holds {}, as files with the extension .u16, .u32, .npy \
         or .jsonl do",
        .0.in_words()
    )]
    TextQuery(SymbolType),
    #[error("holds tokens, which cannot be read as characters")]
    TokensAsChars,
    #[error("`{}` is not a nucleotide, so it has no complement", .0.escape_ascii())]
    NoComplement(u8),
    #[error("a tokenizer takes text as it is written, so it does not go with {0}")]
    BesideTokenizer(&'static str),
    #[error("the index's tokenizer cannot be loaded: {0}")]
    StoredTokenizer(String),
    #[error("tokens have no other strand")]
    TokenStrand,
    #[error("holds values of type `{0}`, but token ids must be integers")]
    NpyType(String),
    #[error("has {0} dimensions; one is a document, and two are a document a row")]
    NpyDimensions(usize),
    #[error("is an input, which is never overwritten")]
    OutputIsInput,
    #[error("is inside the input folder {0}")]
    OutputInFolder(Label),
    #[error("its folder does not exist")]
    NoOutputFolder,
    #[error(
        "the documents are written as a folder of files, so this must be a new or empty folder"
    )]
    OutputNotEmpty,
    #[error("the documents are written as {0}, which is not what this extension says")]
    OutputExtension(Format),
    #[error("a Megatron dataset is written as a .bin with its .idx, so this must end with .bin")]
    OutputNotTokens,
    #[error("these inputs cannot share one file, so this must be a folder")]
    OutputNotFolder,
    #[error("rows that are cut differ in length and fit no array; write them to a .jsonl file")]
    RaggedRows,
    #[error(
        "the ranges to cut must be in order and inside their documents; one of document {0} is not"
    )]
    BadCut(usize),
    #[error("the documents to leave out must be in order and exist; document {0} does not fit")]
    BadOmission(usize),
}

/// A limit that is passed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Excess {
    #[error("{0}")]
    Text(endpos_core::Error),
    #[error(
        "reading needs at least {needed} bytes, over a third of the available memory ({share}); \
         index it in shards, within a memory budget"
    )]
    Memory { needed: usize, share: usize },
    #[error("the line is longer than {} bytes", endpos_core::MAX_SIZE)]
    Line,
    #[error("its {} data has a window of {}, which is more memory than the budget", .0, in_units(*.1))]
    Window(Compression, u64),
    #[error("its {0} data has a later window that is more memory than the budget")]
    LaterWindow(Compression),
    #[error("document {document} has more than the {limit} symbols that fit in one shard")]
    Document { document: String, limit: usize },
}

/// A size such as `1.5 GiB`.
fn in_units(bytes: u64) -> String {
    let (unit, name) = if bytes >= 1 << 30 { (1 << 30, "GiB") } else { (1 << 20, "MiB") };
    format!("{} {name}", (bytes as f64 * 10.0 / f64::from(unit)).ceil() / 10.0)
}

/// The first of some names, as a message lists them.
pub(crate) fn listed<'n>(names: impl ExactSizeIterator<Item = &'n [u8]>) -> String {
    const SHOWN: usize = 20;
    let count = names.len();
    let mut shown: Vec<_> = names.take(SHOWN).map(|name| format!("`{}`", excerpt(name))).collect();
    match count {
        0 => shown.push("none".to_owned()),
        1..=SHOWN => {}
        all => shown.push(format!("and {} more", all - SHOWN)),
    }
    shown.join(", ")
}

/// The start of some data, short enough for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * SHOWN + 4)]);
    let more = if start.chars().count() > SHOWN { "…" } else { "" };
    start.chars().take(SHOWN).chain(more.chars()).collect()
}
