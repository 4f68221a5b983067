//! Streams a corpus past an index of a benchmark, and compares that with indexing the corpus.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::timed::{self, Run};

const WINDOW: usize = 50;
const DOCUMENT_LEN: usize = 4000;
const ITEM_LEN: usize = 500;
/// So many items make 1 MB.
const ITEMS: usize = 2000;
/// One item in so many stays in the corpus.
const LEAKED: usize = 20;

/// Cuts a text into documents, and takes the starts of evenly spread ones as items. Most of those
/// documents then leave the corpus, so their items share only what the text repeats anyway.
fn items_and_corpus(text: &[u8]) -> (Vec<&[u8]>, Vec<&[u8]>) {
    let stride = (text.len() / DOCUMENT_LEN / ITEMS).max(2);
    let mut items = Vec::new();
    let mut corpus = Vec::new();
    for (number, document) in text.chunks_exact(DOCUMENT_LEN).enumerate() {
        let is_item = number % stride == 0 && items.len() < ITEMS;
        if !is_item || items.len() % LEAKED == 0 {
            corpus.push(document);
        }
        if is_item {
            items.push(&document[..ITEM_LEN]);
        }
    }
    (items, corpus)
}

/// `covered` and `longest` of each document, from a hash table of the items' windows.
fn by_hashing(items: &[&[u8]], corpus: &[&[u8]]) -> Vec<(usize, usize)> {
    // For each window, what the items have from there on, in sorted order.
    let mut suffixes = HashMap::<_, Vec<_>>::new();
    for item in items {
        for (start, window) in item.windows(WINDOW).enumerate() {
            suffixes.entry(window).or_default().push(&item[start..]);
        }
    }
    suffixes.values_mut().for_each(|suffixes| suffixes.sort_unstable());

    let of_document = |document: &&[u8]| {
        let mut is_covered = vec![false; document.len()];
        let mut longest = 0;
        for (start, window) in document.windows(WINDOW).enumerate() {
            let Some(suffixes) = suffixes.get(window) else { continue };
            is_covered[start..start + WINDOW].fill(true);
            // The longest match is with a neighbour in sorted order.
            let rest = &document[start..];
            let place = suffixes.partition_point(|&suffix| suffix < rest);
            for suffix in suffixes[place.saturating_sub(1)..].iter().take(2) {
                longest = longest.max(rest.iter().zip(*suffix).take_while(|(a, b)| a == b).count());
            }
        }
        (is_covered.iter().filter(|&&is_covered| is_covered).count(), longest)
    };
    corpus.iter().map(of_document).collect()
}

fn lines<'a>(documents: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    documents.into_iter().flat_map(|document| [document, b"\n"]).collect::<Vec<_>>().concat()
}

/// The quickest of `runs` runs on one thread, with so many copies of `input` piped in.
fn best(runs: usize, arguments: &[&OsStr], input: &[u8], copies: usize) -> Result<Run> {
    let common = ["--format", "lines", "--threads", "1"].map(OsStr::new);
    let arguments = [arguments, &common].concat();
    let run = |_| {
        timed::run(timed::endpos()?, &arguments, |pipe| {
            (0..copies).try_for_each(|_| pipe.write_all(input))
        })
    };
    let runs = (0..runs).map(run).collect::<Result<Vec<_>>>()?.into_iter();
    Ok(runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("it ran"))
}

/// Prints a row for each text. The longer stream is `copies` of its corpus, end to end.
pub(crate) fn compare(texts: &[impl AsRef<Path>], copies: usize) -> Result<()> {
    println!(
        "| Text | Corpus | Covered | Its array | `overlap` | With `-o` | {copies} times the corpus |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let folder = tempfile::tempdir()?;
    let items_path = folder.path().join("items.txt");
    let clean_path = folder.path().join("clean.txt");
    for path in texts.iter().map(AsRef::as_ref) {
        let mut text = std::fs::read(path)?;
        // A document must be one line.
        text.iter_mut().filter(|byte| !byte.is_ascii_graphic()).for_each(|byte| *byte = b' ');
        let (items, corpus) = items_and_corpus(&text);
        ensure!(!items.is_empty(), "{} is too short", path.display());
        std::fs::write(&items_path, lines(items.iter().copied()))?;
        let input = lines(corpus.iter().copied());
        let expected = by_hashing(&items, &corpus);

        // A count builds the array, and does next to nothing else.
        let array = best(3, &["count", "-", "-p", "~"].map(OsStr::new), &input, 1)?;
        let tildes = input.iter().filter(|&&byte| byte == b'~').count();
        ensure!(array.output == format!("~\t{tildes}\n"), "the array's count is wrong");

        let overlap = |runs, more: &[&OsStr], copies| {
            let flags = format!("--query - --query-format lines --min-length {WINDOW}");
            let mut arguments = vec!["overlap".as_ref(), items_path.as_os_str()];
            arguments.extend(flags.split(' ').map(OsStr::new).chain(more.iter().copied()));
            let run = best(runs, &arguments, &input, copies)?;
            let rows = expected.iter().cycle().take(copies * expected.len()).enumerate();
            let rows = rows.map(|(query, (covered, longest))| {
                format!("{query}\t\t{DOCUMENT_LEN}\t{covered}\t{longest}")
            });
            ensure!(run.output.lines().eq(rows), "the rows differ from the hash table's");
            Ok(run)
        };
        let once = overlap(3, &[], 1)?;
        let cleaning = overlap(3, &["-o".as_ref(), clean_path.as_os_str()], 1)?;
        let longer = overlap(1, &[], copies)?;
        let kept = corpus.iter().zip(&expected).filter(|(_, (covered, _))| *covered == 0);
        let kept = lines(kept.map(|(&document, _)| document));
        ensure!(std::fs::read(&clean_path)? == kept, "the wrong documents were kept");

        let cell = |run: &Run| format!("{:.2} s, {:.0} MiB", run.seconds, run.peak_mib);
        let speedup = |run: &Run| format!("{} ({:.1}×)", cell(run), array.seconds / run.seconds);
        let symbols = (corpus.len() * DOCUMENT_LEN) as f64;
        let covered: usize = expected.iter().map(|(covered, _)| covered).sum();
        println!(
            "| `{}` | {:.0} MB | {:.1}% | {} | {} | {} | {} |",
            path.file_name().unwrap_or_default().display(),
            symbols / 1e6,
            100.0 * covered as f64 / symbols,
            cell(&array),
            speedup(&once),
            speedup(&cleaning),
            cell(&longer),
        );
    }
    Ok(())
}
