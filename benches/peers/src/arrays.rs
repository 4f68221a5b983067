use anyhow::Result;
use endpos::Symbol;
use endpos_benches::trial::Trial;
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
    trial.answer_for_one_document("distinct substrings", || {
        n * (n + 1) / 2 - built.lcp().iter().map(|&lcp| lcp as u64).sum::<u64>()
    });
    trial.count(|pattern| {
        let suffix = |&start: &i32| &symbols[start as usize..];
        let first = suffixes.partition_point(|start| suffix(start) < pattern);
        suffixes[first..].partition_point(|start| suffix(start).starts_with(pattern))
    });
    Ok(())
}
