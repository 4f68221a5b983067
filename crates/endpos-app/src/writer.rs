use std::io;
use std::path::{Path, PathBuf};

use endpos::internal::{Destination, Entry};
use endpos::{
    FileInfo, Index, Options, Structure, SubstringIndex, Symbol, SymbolType, Verification,
};
use endpos_core::internal::file::Loader;
use endpos_core::internal::progress::Monitor;
use endpos_formats::internal::next_large_part;
use endpos_formats::{AnyParts, Notation, Note, Tokenizer};

use crate::any::{each, with_type};
use crate::job::{TICK, has_abandoned_work};
use crate::succinct::{Form, decode_part};
use crate::{Error, Indexes, Parts, Result, Saved, Text, TextBuilder, notations};

/// So many symbols may be held twice, whatever the budget.
const SMALL: usize = 1 << 21;

/// Fills a folder of shards, as [`endpos::shards::Writer`] does, and keeps a pattern's meaning the
/// same in all of them.
pub struct Writer {
    destination: Destination,
    folder: PathBuf,
    symbol_type: SymbolType,
    /// The ways in which more documents may have been read. Until there is a shard, any will do.
    notations: Vec<Notation>,
    /// That of the succinct shard which the new ones follow.
    form: Option<Form>,
    /// Documents that are too few for a part, with their metadata and the bytes of their names.
    collected: Option<(TextBuilder, String, usize)>,
}

impl Writer {
    /// Starts shards that are to replace the folder's, if it has any.
    pub fn create(
        folder: &Path,
        symbol_type: SymbolType,
        structure: Structure,
        options: &Options<'_>,
    ) -> Result<Self> {
        let destination = once_free(options, || Destination::create(folder, structure))?;
        Ok(Self {
            destination,
            folder: folder.to_owned(),
            symbol_type,
            notations: Vec::new(),
            form: None,
            collected: None,
        })
    }

    /// Starts shards that are to follow those of a finished folder. Without a structure, they have
    /// that of its last shard. After a succinct one they have its links and its sample rate, unless
    /// the options that they are added with ask for others.
    pub fn append(
        folder: &Path,
        symbol_type: SymbolType,
        structure: Option<Structure>,
        options: &Options<'_>,
    ) -> Result<Self> {
        let reopen =
            || Destination::reopen(folder, structure.unwrap_or(Structure::Array), symbol_type);
        let mut destination = once_free(options, reopen)?;
        let files: Vec<_> =
            destination.entries.iter().map(|entry| folder.join(&entry.file)).collect();
        let mut form = None;
        if let Some(last) = files.last() {
            let own = FileInfo::read(last)?.structure();
            destination.structure = structure.unwrap_or(own);
            if [own, destination.structure] == [Structure::Succinct; 2] {
                // Mapped and unchecked, it costs a few pages.
                let glance = Options::new().verification(Verification::Header);
                form = Saved::at(last).open(true, &glance)?.form(0);
            }
        }
        let mut peeked = Vec::new();
        for file in &files {
            peeked.push(Loader::peek(file)?);
        }
        let shards = peeked.iter().map(|(header, metadata)| notations::Shard {
            has_documents: header.documents > 0,
            metadata,
        });
        let notations = notations::appendable(symbol_type, &Vec::from_iter(shards))
            .map_err(|error| error.about(folder))?;
        Ok(Self {
            destination,
            folder: folder.to_owned(),
            symbol_type,
            notations,
            form,
            collected: None,
        })
    }

    /// The most symbols plus documents of a text for which the budget has room while it is added.
    pub fn part_size(&self, options: &Options<'_>) -> usize {
        with_type!(S = self.symbol_type => self.destination.part_size::<S>(options))
    }

    /// Checks that documents which are read so can be added.
    pub fn check(&self, notation: &Notation) -> Result<()> {
        if self.notations.is_empty() || self.notations.iter().any(|own| own.agrees_with(notation)) {
            return Ok(());
        }
        let reason = match (self.tokenizer(), notation.tokenizer()) {
            (Some(own), Some(new)) if own != new => "was built with another tokenizer",
            (Some(_), None) => "was built with a tokenizer, but the new documents have none",
            (None, Some(_)) => "was built without a tokenizer, but the new documents have one",
            _ => {
                "its documents differ from the new ones in case or in being sequences; read them \
                 with the same options"
            }
        };
        Err(Error::Invalid(reason.into()).about(&self.folder))
    }

    /// The tokenizer of the shards so far, which more documents must be read with.
    pub fn tokenizer(&self) -> Option<&Tokenizer> {
        self.notations.first()?.tokenizer()
    }

    /// The structure of the shards that it builds.
    pub fn structure(&self) -> Structure {
        self.destination.structure
    }

    /// Indexes a text's documents, in one shard or more.
    pub fn add(&mut self, text: Text, options: &Options<'_>) -> Result<()> {
        let options = Form::fill_in(self.form, options);
        let notation = text.notation();
        with_type!(S = self.symbol_type => {
            let typed = text.typed::<S>()?.clone();
            drop(text);
            self.check(&notation)?;
            self.destination.add(typed, &options)?;
        });
        self.settle_on(notation);
        Ok(())
    }

    /// Adds a text's documents, but builds nothing until there are enough for a whole part. The
    /// last are indexed by [`flush`](Self::flush).
    pub fn collect(&mut self, text: Text, options: &Options<'_>) -> Result<()> {
        self.destination.check_process()?;
        let part_size = self.part_size(options);
        let is_other = self.collected.as_ref().is_some_and(|own| own.1 != text.metadata());
        // The budget has no room for a large text beside its copy.
        let is_large = text.size() >= (part_size / 2).max(SMALL).min(part_size);
        if is_other || is_large {
            self.flush(options)?;
        }
        if is_large || text.document_count() == 0 {
            return self.add(text, options);
        }
        with_type!(S = self.symbol_type => _ = text.typed::<S>()?);
        self.check(&text.notation())?;
        self.settle_on(text.notation());
        for (document, len) in text.lens().into_iter().enumerate() {
            if self.collected_size() + len >= part_size {
                self.flush(options)?;
            }
            let empty =
                || (TextBuilder::new(self.symbol_type, None), text.metadata().to_owned(), 0);
            let (builder, _, names) = self.collected.get_or_insert_with(empty);
            builder.add_document(&text, document)?;
            // A document's place and name weigh about a symbol of a build for each 8 bytes.
            *names += 2 * size_of::<u64>() + text.name(document).map_or(0, str::len);
        }
        Ok(())
    }

    /// Whether [collecting](Self::collect) a text may take as long as a build.
    pub fn may_build_on(&self, text: &Text, part_size: usize) -> bool {
        self.collected.as_ref().is_some_and(|own| own.1 != text.metadata())
            || self.collected_size() + 2 * text.bytes() >= part_size
    }

    /// About the symbols plus documents that wait for a part.
    fn collected_size(&self) -> usize {
        self.collected
            .as_ref()
            .map_or(0, |(builder, _, names)| builder.size_and_bytes().0 + names / 8)
    }

    /// Indexes the documents that have been [collected](Self::collect).
    pub fn flush(&mut self, options: &Options<'_>) -> Result<()> {
        let Some((builder, metadata, _)) = self.collected.take() else { return Ok(()) };
        self.add(builder.finish(&metadata)?, options)
    }

    /// Indexes all documents of some inputs, in parts as large as the budget allows.
    pub fn add_parts(
        &mut self,
        parts: &mut Parts,
        options: &Options<'_>,
        tell: &mut dyn FnMut(&[Note]),
    ) -> Result<()> {
        let options = &Form::fill_in(self.form, options);
        loop {
            let part = each!(AnyParts => parts = &mut parts.0; wrap => {
                let text = self.next_part(parts, options)?;
                tell(&parts.take_notes());
                text.map(|text| Text(wrap(text)))
            });
            let Some(text) = part else { return Ok(()) };
            self.add(text, options)?;
        }
    }

    fn next_part<S: Symbol>(
        &self,
        parts: &mut endpos_formats::Parts<'_, S>,
        options: &Options<'_>,
    ) -> Result<Option<endpos::Text<S>>> {
        let size_for = |distinct| self.destination.part_size_for::<S>(distinct, options);
        Ok(match size_for(0) {
            Some(_) => next_large_part(parts, &|distinct| size_for(distinct).unwrap_or(0))?,
            None => parts.next_part(self.part_size(options))?,
        })
    }

    /// Indexes the documents of other shards anew. A succinct one keeps its form, as far as neither
    /// the options nor the folder that is appended to decide that.
    pub fn add_shards(&mut self, shards: &Indexes, options: &Options<'_>) -> Result<()> {
        let options = Form::fill_in(self.form, options);
        for shard in 0..shards.shard_count() {
            if shards.symbol_type() != self.symbol_type {
                return Err(Error::Mistyped("shards must have the same symbol type".into()));
            }
            self.check(shards.notation())?;
            let options = Form::fill_in(shards.form(shard), &options);
            each!(own = &shards.shards => self.add_index(&own.indexes()[shard], &options))?;
        }
        self.settle_on(shards.notation().clone());
        Ok(())
    }

    fn add_index<S: Symbol>(&mut self, index: &Index<S>, options: &Options<'_>) -> Result<()> {
        let Index::Succinct(index) = index else {
            return Ok(self.destination.add(index.text().clone(), options)?);
        };
        index.__check_documents()?;
        let mut first = 0;
        loop {
            let part = decode_part(index, first, self.part_size(options), options)?;
            first += part.document_count();
            self.destination.add(part, options)?;
            if first == index.document_count() {
                return Ok(());
            }
        }
    }

    /// The first documents decide how all others must be read.
    fn settle_on(&mut self, notation: Notation) {
        if self.notations.is_empty() {
            self.notations.push(notation);
        }
    }

    /// Makes sure that a text's shard is in a folder which another process holds, and gives its
    /// file and checksum.
    pub fn build_shard(
        folder: &Path,
        number: usize,
        text: Text,
        structure: Structure,
        options: &Options<'_>,
    ) -> Result<(String, u64)> {
        let built = each!(text = text.0 => Entry::build(folder, number, text, structure, options))?;
        Ok((built.file, built.checksum))
    }

    /// Takes the shards that other processes have [built](Self::build_shard), and their symbol
    /// type, in place of its own.
    pub fn adopt(&mut self, symbol_type: SymbolType, shards: Vec<(String, u64)>) {
        let entries = shards.into_iter().map(|(file, checksum)| Entry { file, checksum });
        self.destination.entries = entries.collect();
        self.symbol_type = symbol_type;
    }

    /// Writes the manifest, which changes the folder in one step.
    pub fn finish(self) -> Result<()> {
        self.destination.finish(self.symbol_type)?;
        Ok(())
    }
}

/// Takes a folder. An interrupted build of this process may still hold it for a moment.
fn once_free(
    options: &Options<'_>,
    take: impl Fn() -> std::result::Result<Destination, endpos::Error>,
) -> Result<Destination> {
    let is_busy = |cause: &io::Error| cause.kind() == io::ErrorKind::ResourceBusy;
    loop {
        let may_be_ours = has_abandoned_work();
        match take() {
            Err(error) if may_be_ours && error.io_error().is_some_and(is_busy) => {
                Monitor::new(options).report("waiting", 0, 1)?;
                std::thread::sleep(TICK);
            }
            result => return Ok(result?),
        }
    }
}
