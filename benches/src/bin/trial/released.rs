//! What is compared with release 0.1.0.
//!
//! This file uses only what that release has, in its library and in its benchmarks. So a copy of it
//! is a program there, which does the same work: `released TRIAL CORPUS`.

use anyhow::{Result, bail};
use endpos::analysis::{matching_statistics, novelty};
use endpos::prelude::*;
use endpos_benches::clock::{pool, timed_each};
use endpos_benches::corpus::{self, AnyText};
use endpos_benches::workload::{Workload, checksum};
use serde_json::{Value, json};

pub(crate) fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().collect();
    let [_, trial, corpus, ..] = &arguments[..] else { bail!("usage: released TRIAL CORPUS") };
    let report = pool(1)?.install(|| match (trial.as_str(), corpus::load(corpus)?) {
        ("matching", AnyText::U8(text)) => matching(&text),
        ("matching", AnyText::U16(text)) => matching(&text),
        ("online CDAWG", AnyText::U8(text)) => online_cdawg(&text),
        _ => bail!("no trial `{trial}` takes the symbols of {corpus}"),
    })?;
    println!("{report}");
    Ok(())
}

fn matching<S: Symbol>(text: &Text<S>) -> Result<Value> {
    let array = SuffixArray::new(text)?;
    let query = Workload::new(text, 100_000).query;
    // Any table that the array builds for matching is not the cost of a later query.
    let backwards: Vec<S> = query.iter().rev().copied().collect();
    novelty(&array, [&backwards]);

    let (curve, lengths) = timed_each(query.len(), || novelty(&array, [&query]));
    let (matches, statistics) = timed_each(query.len(), || {
        checksum(matching_statistics(&array, [&query]).map(|found| found.len + found.count))
    });
    let novel = checksum((1..=64).map(|n| curve.ngrams(n).novel as usize));
    let kept = array.memory_usage().total() as f64 / text.symbol_count() as f64;
    Ok(json!({
        "costs": [["`novelty`", lengths], ["`matching_statistics`", statistics], ["kept", kept]],
        "answers": { "novel n-grams": novel, "matching statistics": matches },
    }))
}

fn online_cdawg(text: &Text<u8>) -> Result<Value> {
    let mut online = OnlineCdawg::new();
    let (done, build) = timed_each(text.symbol_count(), || {
        text.documents().try_for_each(|document| {
            online.extend_from_slice(document)?;
            online.end_document().map(drop)
        })
    });
    done?;
    Ok(json!({
        "costs": [["build", build]],
        "answers": { "distinct substrings": online.distinct_substrings() },
    }))
}
