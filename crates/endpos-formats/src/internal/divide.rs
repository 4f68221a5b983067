//! Divides inputs into portions that different machines can read, from their sizes and a few bytes.
//!
//! A range of a file is read by the ordinary parser, as if it were a file of its own. So a cut must
//! be where a record starts, and where nothing that a reader decides from a file's first bytes (its
//! compression, its encoding, what ends its lines) would come out differently.
//!
//! Parquet, Arrow and Megatron list their own blocks, so their parsers take a range themselves.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::compression::Compression;
use crate::context::Context;
use crate::documents::Documents;
use crate::error::{self, Error};
use crate::format::Format;
use crate::input::Input;
use crate::notation::Notation;
use crate::note::Note;
use crate::open::open_dataset;
use crate::parse::block::Block;
use crate::parts::AnyParts;
use crate::reader::Reader;
use crate::settings::Settings;
use crate::source::Source;
use crate::stream::{PIECE, Stream};
use crate::unicode::{UTF8_MARK, Wide};
use crate::usage::Usage;

/// About how much text grows when it is decompressed.
const EXPANSION: u64 = 4;

/// Inputs in portions, whose documents in order are those of the inputs.
#[derive(Clone, Debug)]
pub struct Division {
    /// How all portions are to be read, since no single one shows that.
    pub notation: String,
    /// At least one.
    pub portions: Vec<Portion>,
    /// What the user should know about the inputs.
    pub notes: Vec<Note>,
}

/// Some files, or the records in a range of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Portion {
    /// The files, in order.
    pub paths: Vec<PathBuf>,
    /// The bytes to read of the one file, if not all.
    pub bytes: Option<Range<u64>>,
}

impl Division {
    /// Divides files and folders into portions of at most about `size` symbols plus documents.
    ///
    /// Small files are grouped. A large file of lines, JSON Lines or FASTA is cut between records,
    /// unless it is compressed. So is Megatron, Parquet between row groups, and Arrow between batches.
    /// Any other large file is a portion by itself, and passes the size.
    /// This reads so little that it reports no progress and cannot be cancelled.
    ///
    /// # Errors
    ///
    /// If an input is missing or is no regular file, or the inputs differ in their type of symbol.
    pub fn of(reader: &Reader, paths: &[PathBuf], size: u64) -> Result<Self, Error> {
        let settings = &reader.settings;
        let context = settings.context(Role::Input);
        let mut sources = settings.list(paths.iter().map(Input::file), &context)?;
        if sources.iter().all(|source| source.bytes.is_some()) {
            settings.detect(&mut sources, &context)?;
        }
        let files = sources.iter().map(|source| Listed::of(source, settings, size));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        let notation = Documents::of_inputs(settings, sources, context.clone())?.notation;
        context.note_unused();
        let portions = portions_of(files, notation.symbols, size)?;
        Ok(Self { notation: notation.to_metadata(), portions, notes: context.take_notes() })
    }
}

impl Portion {
    /// Opens a portion of a [`Division`] that a reader with the same options made, in the
    /// division's `notation`. In a range, errors count lines and bytes from its start, and progress
    /// is measured against its length.
    ///
    /// # Errors
    ///
    /// If a file cannot be opened.
    pub fn read(&self, reader: &Reader, notation: &str) -> Result<AnyParts<'static>, Error> {
        self.documents(reader, notation).map(AnyParts::new)
    }

    pub(super) fn documents<'a>(
        &self,
        reader: &Reader,
        notation: &str,
    ) -> Result<Documents<'a>, Error> {
        // The division has told which options are unused, as no portion could.
        let settings = &Settings { usage: Some(Usage::default()), ..reader.settings.clone() };
        let context = settings.context(Role::Input);
        let mut sources = settings.list(self.paths.iter().map(Input::file), &context)?;
        for source in &mut sources {
            if settings.format.is_none() {
                source.detect_dataset()?;
            }
            // The file may have been found in a folder, and must not be refused where that is not.
            source.folder = Some(PathBuf::new());
            if let Some(bytes) = &self.bytes {
                narrow(source, bytes)?;
            }
        }
        if self.bytes.is_none() {
            settings.detect(&mut sources, &context)?;
        }
        settings.start_reading(&sources, &context)?;
        Documents::of_portion(settings, sources, Notation::from_metadata(notation), context)
    }
}

/// Makes a file's source read only the records in these bytes.
fn narrow(source: &mut Source<'_>, bytes: &Range<u64>) -> Result<(), Error> {
    source.counted_bytes = bytes.end.saturating_sub(bytes.start);
    if source.format.is_some_and(Format::is_dataset) {
        source.range = Some(bytes.clone());
        return Ok(());
    }
    let path = source.input.path();
    let file = open_at(path, bytes.start).map_err(|error| error.within(path))?;
    source.input = Input::reader(path, file.take(source.counted_bytes));
    source.bytes = None;
    // Raw files are never cut, so the division has found records in this one.
    source.format = source.format.filter(|&own| own != Format::Raw).or(Some(Format::Jsonl));
    Ok(())
}

/// Packs the files into portions in one pass. Documents are numbered in the order of the inputs, so
/// a file can join only the last portion, however much room an earlier one has.
///
/// With a `size` of 100, files of lines with at most 60, 30, 20, 250 and 10 symbols make the
/// portions `[60, 30]`, `[20]`, three ranges of the 250, and `[10]`.
fn portions_of(files: Vec<Listed>, symbols: SymbolType, size: u64) -> Result<Vec<Portion>, Error> {
    let mut portions = Vec::<Portion>::new();
    // What the last portion can still take. A range takes no other file.
    let mut room = 0;
    for file in files {
        let most = file.most_symbols(symbols);
        // A cut moves on to the next record, so it aims a little short.
        let pieces = if most > size { most.div_ceil((size - size / 16).max(1)) } else { 1 };
        let ranges = match &file.blocks {
            Some(blocks) => ranges_of(blocks, file.bytes, size),
            None => file.cut(pieces).map_err(|error| error.within(&file.path))?,
        };
        if ranges.len() > 1 {
            let portion = |range| Portion { paths: vec![file.path.clone()], bytes: Some(range) };
            portions.extend(ranges.into_iter().map(portion));
            room = 0;
            continue;
        }
        match portions.last_mut().filter(|_| most <= room) {
            Some(last) => last.paths.push(file.path),
            None => {
                portions.push(Portion { paths: vec![file.path], bytes: None });
                room = size;
            }
        }
        room = room.saturating_sub(most);
    }
    if portions.is_empty() {
        portions.push(Portion::default());
    }
    Ok(portions)
}

/// Packs the blocks of a file of `bytes` into ranges, each of at most `size` or of one block.
fn ranges_of(blocks: &[Block], bytes: u64, size: u64) -> Vec<Range<u64>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    let mut taken = 0u64;
    // Ranges give the documents in order only if the blocks lie in order.
    if blocks.is_sorted_by_key(|block| block.offset) {
        for block in blocks {
            if taken > 0 && taken.saturating_add(block.size) > size && block.offset > start {
                ranges.push(std::mem::replace(&mut start, block.offset)..block.offset);
                taken = 0;
            }
            taken = taken.saturating_add(block.size);
        }
    }
    ranges.push(start..bytes);
    ranges
}

/// A file, with what tells how many symbols it has.
struct Listed {
    path: PathBuf,
    format: Format,
    bytes: u64,
    is_compressed: bool,
    /// Those of a dataset, unless it must be unpacked to show them.
    blocks: Option<Vec<Block>>,
}

impl Listed {
    fn of(source: &Source<'_>, settings: &Settings, size: u64) -> Result<Self, Error> {
        let path = source.input.path().to_owned();
        let Some(bytes) = source.bytes else {
            let cause =
                io::Error::other("is not a regular file, so other processes cannot read it");
            return Err(error::io(cause).within(path));
        };
        let is_compressed = !source.is_verbatim && Compression::named_by(&path).is_some();
        let format = source.format.unwrap_or(Format::Raw);
        let blocks = || {
            if !(format.is_dataset() && source.is_plain_file()?) {
                return Ok(None);
            }
            // Notes are left to the reading itself.
            let context = Context::new(settings.memory_budget);
            let source = Source::new(Input::file(&path), |_| Some(format))?;
            open_dataset(source, format, &settings.rules(), &context)?.blocks(size / 16).map(Some)
        };
        let explain = |error: Error| error.within(&path).in_folder(source.folder.is_some());
        let blocks = blocks().map_err(explain)?;
        Ok(Self { path, format, bytes, is_compressed, blocks })
    }

    /// A bound on its symbols plus documents, or a guess if it is compressed.
    fn most_symbols(&self, symbols: SymbolType) -> u64 {
        if let Some(blocks) = &self.blocks {
            return blocks.iter().map(|block| block.size).fold(1, u64::saturating_add);
        }
        // The fewest bytes of the file that one symbol can take.
        let least_bytes = match (self.format, symbols) {
            // A digit and a comma; a letter and its quality.
            (Format::Jsonl, SymbolType::U32) | (Format::Fastq, _) | (_, SymbolType::U16) => 2,
            (_, SymbolType::U32) => 4,
            _ => 1,
        };
        self.bytes.saturating_mul(if self.is_compressed { EXPANSION } else { 1 }) / least_bytes + 1
    }

    /// Up to `pieces` ranges of about equal size that each read as a file of their own.
    ///
    /// Each cut is the first record at or after a multiple of the step. For 100 bytes in 4 pieces,
    /// with records at 0, 30, 80 and 90, the aim 25 finds 30 and the aim 50 finds 80. That is past
    /// 75 too, so the ranges are `0..30`, `30..80` and `80..100`.
    fn cut(&self, pieces: u64) -> Result<Vec<Range<u64>>, Error> {
        let mut ranges = Vec::new();
        let mut start = 0;
        if pieces > 1 && self.can_be_cut()? {
            let step = self.bytes.div_ceil(pieces);
            let mut aim = step;
            while let Some(cut) = self.next_record(aim)? {
                ranges.push(std::mem::replace(&mut start, cut)..cut);
                aim = (cut / step + 1) * step;
            }
        }
        ranges.push(start..self.bytes);
        Ok(ranges)
    }

    /// Whether a record's start can be told from the middle of the file. In FASTQ it cannot, since
    /// a line of qualities may start with `@`.
    fn can_be_cut(&self) -> Result<bool, Error> {
        if !matches!(self.format, Format::Lines | Format::Jsonl | Format::Fasta) {
            return Ok(false);
        }
        let mut stream = Stream::new(open_at(&self.path, 0)?);
        let head = stream.peek(PIECE)?;
        Ok(Wide::of(head).is_none() && self.reads_plainly(head))
    }

    /// The first place from `from` on where a record starts.
    fn next_record(&self, from: u64) -> Result<Option<u64>, Error> {
        // One byte early, to see the line ending before a record that starts just at `from`.
        let mut stream = Stream::new(open_at(&self.path, from - 1)?);
        loop {
            stream.skip_until(b'\n').map_err(error::io)?;
            let starts_record = match (self.format, stream.peek(UTF8_MARK.len())?) {
                (_, []) => return Ok(None),
                (Format::Fasta, [first, ..]) => *first == b'>',
                (Format::Jsonl, [first, ..]) => *first == b'{',
                // At the start of a file, anything else could be taken for a mark or a label.
                (_, [first, ..]) => {
                    matches!(first, 1..0x80 | 0xC2..0xF5)
                        && !stream.buffered().starts_with(UTF8_MARK)
                }
            };
            if starts_record && self.reads_plainly(stream.peek(PIECE)?) {
                return Ok(Some(from - 1 + stream.offset()).filter(|&cut| cut < self.bytes));
            }
        }
    }

    /// Whether a file that starts so is neither unpacked nor, as lines, split at a lone CR.
    fn reads_plainly(&self, head: &[u8]) -> bool {
        Compression::of(head).is_none() && (self.format != Format::Lines || head.contains(&b'\n'))
    }
}

fn open_at(path: &Path, offset: u64) -> Result<File, Error> {
    let mut file = File::open(path).map_err(error::io)?;
    file.seek(SeekFrom::Start(offset)).map_err(error::io)?;
    Ok(file)
}
