use anyhow::{Result, ensure};
use endpos::Symbol;
use endpos_benches::trial::Trial;
use genedex::text_with_rank_support::{
    Block64, CondensedTextWithRankSupport, FlatTextWithRankSupport,
};
use genedex::{Alphabet, FmIndexConfig};
use libsais::{LibsaisError, SmallAlphabet, SuffixArrayConstruction, SupportsPlcpOutputFor};

/// libsais sorts and computes the LCP array. It has no search, so a plain binary search checks it.
pub fn libsais<S: Symbol + SmallAlphabet>(trial: &mut Trial<S>, symbols: &[S]) -> Result<()>
where
    i32: SupportsPlcpOutputFor<S>,
{
    let built = trial.build(|| {
        let sorted = SuffixArrayConstruction::for_text(symbols)
            .in_owned_buffer32()
            .single_threaded()
            .run()?;
        let permuted = sorted.plcp_construction().single_threaded().run()?;
        Ok::<_, LibsaisError>(permuted.lcp_construction().single_threaded().run()?)
    });
    let built = built.as_ref().map_err(|error| anyhow::anyhow!("{error}"))?;
    let (suffixes, n) = (built.suffix_array(), symbols.len() as u64);
    trial.kept(size_of_val(symbols) + size_of_val(suffixes) + size_of_val(built.lcp()));
    trial.answer_for_one_document("distinct substrings", || {
        n * (n + 1) / 2 - built.lcp().iter().map(|&lcp| lcp as u64).sum::<u64>()
    });
    let starts = |pattern: &[S]| {
        let suffix = |&start: &i32| &symbols[start as usize..];
        let rest = &suffixes[suffixes.partition_point(|start| suffix(start) < pattern)..];
        &rest[..rest.partition_point(|start| suffix(start).starts_with(pattern))]
    };
    trial.count(|pattern| starts(pattern).len());
    trial.occurrences(|pattern, all| all.extend(starts(pattern).iter().map(|&at| at as usize)));
    Ok(())
}

/// These two crates take UTF-8 alone. Each byte above 127 is replaced with a control character that
/// the text lacks, which changes no answer.
struct Ascii([u8; 256]);

impl Ascii {
    fn of(bytes: &[u8]) -> Result<Self> {
        let mut used = [false; 256];
        bytes.iter().for_each(|&byte| used[usize::from(byte)] = true);
        let mut free = (0..128).filter(|&byte| !used[usize::from(byte)]);
        let mut codes = std::array::from_fn(|byte| byte as u8);
        for byte in (128..256).filter(|&byte| used[byte]) {
            codes[byte] = free.next().unwrap_or(u8::MAX);
            ensure!(codes[byte].is_ascii(), "the text has more than 128 different bytes");
        }
        Ok(Self(codes))
    }

    fn write<'a>(&self, bytes: &'a [u8], string: &'a mut String) -> &'a str {
        if let Some(ascii) = str::from_utf8(bytes).ok().filter(|_| bytes.is_ascii()) {
            return ascii;
        }
        string.clear();
        string.extend(bytes.iter().map(|&byte| char::from(self.0[usize::from(byte)])));
        string
    }
}

/// The suffix crate's table has no LCP array.
pub fn suffix_table(trial: &mut Trial<u8>, bytes: &[u8]) -> Result<()> {
    let (ascii, mut text, mut query) = (Ascii::of(bytes)?, String::new(), String::new());
    let text = ascii.write(bytes, &mut text);
    let table = trial.build(|| suffix::SuffixTable::new(text));
    trial.kept(text.len() + size_of_val(table.table()));
    trial.count(|pattern| table.positions(ascii.write(pattern, &mut query)).len());
    trial.occurrences(|pattern, all| {
        all.extend(table.positions(ascii.write(pattern, &mut query)).iter().map(|&at| at as usize));
    });
    Ok(())
}

/// suffix_tree has no search, so its edge labels are checked: they sum to the distinct substrings.
pub fn suffix_tree(trial: &mut Trial<u8>, bytes: &[u8]) -> Result<()> {
    let mut text = String::new();
    let text = Ascii::of(bytes)?.write(bytes, &mut text);
    let tree = trial.build(|| suffix_tree::SuffixTree::new(text));
    trial.answer_for_one_document("distinct substrings", || {
        tree.root().preorder().map(|node| u64::from(node.len())).sum()
    });
    Ok(())
}

/// genedex's FM-index with its fastest rank structure, and a lookup table of about one entry for
/// every four symbols. It samples positions and has no LCP array.
pub fn genedex(trial: &mut Trial<u8>, bytes: &[u8]) -> Result<()> {
    let symbols: Vec<u8> = (0..=255).filter(|byte| bytes.contains(byte)).collect();
    let depth = (bytes.len() / 4).max(1).ilog(symbols.len().max(2)) as usize;
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let index = &*trial.build(|| {
        let config = FmIndexConfig::<i32, FlatTextWithRankSupport<i32, Block64>>::new();
        config
            .lookup_table_depth(depth)
            .construct_index([bytes], Alphabet::from_io_symbols(symbols.iter().copied(), 0))
    });
    let mut saved = Vec::new();
    index.save_to_writer(&mut saved)?;
    trial.kept(saved.len());
    trial.count(|pattern| index.count(pattern));
    trial.occurrences(|pattern, all| all.extend(index.locate(pattern).map(|hit| hit.position)));
    trial.count_many(|patterns| index.count_many(patterns.iter().map(Vec::as_slice)).collect());
    Ok(())
}

/// The same with its smaller rank structure and every 32nd position, and a lookup table of about one
/// entry for every 64 symbols, as the succinct automaton has.
pub fn genedex_condensed(trial: &mut Trial<u8>, bytes: &[u8]) -> Result<()> {
    let symbols: Vec<u8> = (0..=255).filter(|byte| bytes.contains(byte)).collect();
    let depth = (bytes.len() / 64).max(1).ilog(symbols.len().max(2)) as usize;
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let index = &*trial.build(|| {
        FmIndexConfig::<i32, CondensedTextWithRankSupport<i32, Block64>>::new()
            .suffix_array_sampling_rate(32)
            .lookup_table_depth(depth)
            .construct_index([bytes], Alphabet::from_io_symbols(symbols.iter().copied(), 0))
    });
    let mut saved = Vec::new();
    index.save_to_writer(&mut saved)?;
    trial.kept(saved.len());
    trial.count(|pattern| index.count(pattern));
    trial.count_many(|patterns| index.count_many(patterns.iter().map(Vec::as_slice)).collect());
    trial.locate(
        |pattern| index.count(pattern),
        |pattern, all| all.extend(index.locate(pattern).map(|hit| hit.position)),
    );
    Ok(())
}
