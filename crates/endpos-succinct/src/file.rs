//! The succinct automaton in an index file.

use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Layout, Loader, Stored};
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Options, Symbol};

use crate::SuccinctAutomaton;
use crate::alphabet::Alphabet;
use crate::automaton::OnDemand;
use crate::build::Tuning;
use crate::kmers::Kmers;
use crate::links::Links;
use crate::popcount::Popcount;
use crate::positions::Positions;
use crate::wavelet::Wavelet;

/// # Files
impl<S: Symbol> SuccinctAutomaton<S> {
    endpos_core::file_methods!(
        "SuccinctAutomaton::<u8>",
        r#"# use endpos_succinct::*; let index = SuccinctAutomaton::new("banana")?;"#,
        r#"assert_eq!(opened.count("ana"), 2);"#
    );
}

#[doc(hidden)]
impl<S: Symbol> Stored for SuccinctAutomaton<S> {
    fn contents(&self) -> Contents<'_> {
        let mut contents = Contents::of_documents::<S>(Layout::Succinct, &self.documents);
        contents.number("substrings", self.distinct_substrings);
        contents.number("longest repeat", self.longest_repeat);
        self.alphabet.store(&mut contents);
        self.wavelet.store(&mut contents);
        self.kmers.store(&mut contents);
        self.positions.store(&mut contents);
        contents.number("has links", u8::from(self.has_links()));
        self.links.iter().for_each(|links| links.store(&mut contents));
        contents
    }

    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let documents = loader.documents::<S>(Layout::Succinct)?;
        let len = documents.slot_count();
        let distinct_substrings = loader.number("substrings")?;
        let longest_repeat = loader.number("longest repeat")?;
        let alphabet = Alphabet::load(loader)?;
        let wavelet = Wavelet::load(len, alphabet.len(), loader)?;
        let kmers = Kmers::load(len, loader)?;
        let positions = Positions::load(&documents, loader)?;
        let has_links = loader.number::<u8>("has links")?;
        ensure(has_links <= 1, "table `has links` is neither 0 nor 1")?;
        let links = (has_links == 1).then(|| Links::load(len, loader)).transpose()?;
        Ok(Self {
            documents,
            alphabet,
            wavelet,
            kmers,
            positions,
            links,
            distinct_substrings,
            longest_repeat,
            built: OnDemand::default(),
        })
    }

    /// Any tables decode to some text. They are sound if they are that text's own, under the tuning
    /// that the file states.
    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        self.documents.check_names()?;
        let text = self.to_text_with(options)?;
        let tuning = Tuning {
            sample_rate: self.positions.rate,
            cap: self.links.as_ref().map(|links| links.cap),
            block_shift: Some(self.wavelet.block_shift),
            kmer_len: Some(self.kmers.len),
            popcount: Popcount::fastest(),
        };
        let monitor = Monitor::for_index(options, self)?;
        self.contents().must_equal(&Self::of_text(text, tuning, monitor)?.contents())
    }
}
