//! Streams a corpus past an index of a benchmark, and compares that with indexing the corpus.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, ensure};
use endpos_benches::call::{Call, Run};
use endpos_benches::report::Report;

use crate::measure::{Contender, Contest, FOR_TARGETS};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, code, count, figure, process, ratio, row};
use crate::targets::Bound::{AtLeast, AtMost};
use crate::targets::Targets;

const TEXTS: [&str; 3] = ["english.txt", "code.txt", "html.txt"];
const ARRAY: &str = "endpos count";
const OVERLAP: &str = "endpos overlap";
const CLEANING: &str = "endpos overlap -o";
const LONGER: &str = "endpos overlap, longer";
/// The longer stream is so many copies of the corpus, end to end.
const COPIES: usize = 5;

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

/// A corpus, with the answers for it.
struct Stream {
    input: Vec<u8>,
    /// `covered` and `longest` of each document.
    expected: Vec<(usize, usize)>,
}

impl Stream {
    /// Also writes the items to a file.
    fn new(text: &Path, items_path: &Path) -> Result<Self> {
        let mut text = std::fs::read(text)?;
        // A document must be one line.
        text.iter_mut().filter(|byte| !byte.is_ascii_graphic()).for_each(|byte| *byte = b' ');
        let (items, corpus) = items_and_corpus(&text);
        std::fs::write(items_path, lines(items.iter().copied()))?;
        Ok(Self { input: lines(corpus.iter().copied()), expected: by_hashing(&items, &corpus) })
    }

    fn pipe(&self, call: &Call, copies: usize) -> Result<Run> {
        call.feed(|pipe| (0..copies).try_for_each(|_| pipe.write_all(&self.input)))
    }

    /// A count builds the array, and does next to nothing else.
    fn array(&self, count: &Call) -> Result<Report> {
        let run = self.pipe(count, 1)?;
        let tildes = self.input.iter().filter(|&&byte| byte == b'~').count();
        ensure!(run.output == format!("~\t{tildes}\n"), "the array's count is wrong");
        Ok(run.report())
    }

    fn overlap(&self, overlap: &Call, copies: usize) -> Result<Report> {
        let run = self.pipe(overlap, copies)?;
        let rows = self.expected.iter().cycle().take(copies * self.expected.len()).enumerate();
        let rows = rows.map(|(query, (covered, longest))| {
            format!("{query}\t\t{DOCUMENT_LEN}\t{covered}\t{longest}")
        });
        ensure!(run.output.lines().eq(rows), "the rows differ from the hash table's");

        let symbols = (self.expected.len() * DOCUMENT_LEN) as f64;
        let covered: usize = self.expected.iter().map(|(covered, _)| covered).sum();
        let mut report = run.report();
        report.cost("MB", symbols / 1e6);
        report.cost("covered", 100.0 * covered as f64 / symbols);
        Ok(report)
    }

    fn check_cleaned(&self, path: &Path) -> Result<()> {
        let documents = self.input.chunks(DOCUMENT_LEN + 1).zip(&self.expected);
        let kept = documents.filter(|(_, (covered, _))| *covered == 0).flat_map(|(line, _)| line);
        ensure!(std::fs::read(path)?.iter().eq(kept), "the wrong documents were kept");
        Ok(std::fs::remove_file(path)?)
    }
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let endpos = setup.endpos()?;
    let contest = |text| {
        let items = setup.scratch().join(format!("items-{text}"));
        let cleaned = setup.scratch().join("clean.txt");
        let stream = Rc::new(Stream::new(&setup.corpus(text)?.path, &items)?);
        let call = |words: &str| {
            Call::new(&endpos, &format!("{words} --format lines --threads 1"), &[&items, &cleaned])
        };
        let overlap = format!("overlap {{}} --query - --query-format lines --min-length {WINDOW}");
        let streaming = |name, flags: &str, copies| {
            let call = call(&format!("{overlap} {flags}"));
            let stream = Rc::clone(&stream);
            let cleaned = (name == CLEANING).then(|| cleaned.clone());
            Contender::new(name, move |_| {
                let report = stream.overlap(&call, copies)?;
                cleaned.iter().try_for_each(|path| stream.check_cleaned(path))?;
                Ok(report)
            })
        };
        let others = [
            streaming(OVERLAP, "", 1),
            streaming(CLEANING, "-o {}", 1),
            streaming(LONGER, "", COPIES).once(),
        ];
        let count = call("count - -p ~");
        let array = Contender::new(ARRAY, move |_| stream.array(&count));
        Ok(Contest::new(text, FOR_TARGETS, [array].into_iter().chain(others)))
    };
    TEXTS.into_iter().map(contest).collect()
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let speed = |text: &str| results.of(text).ratio(ARRAY, OVERLAP, "seconds");
    let rows = TEXTS.map(|text| {
        let measured = results.of(text);
        let cells = [
            count(&measured.cost(OVERLAP, "MB")) + " MB",
            figure(&measured.cost(OVERLAP, "covered")) + "%",
            process(measured, ARRAY),
            process(measured, OVERLAP),
            ratio(&speed(text)),
            process(measured, CLEANING),
            count(&measured.cost(LONGER, "peak")) + " MiB",
        ];
        row(code(text), cells)
    });
    let longer = format!("Peak for {COPIES} times the corpus");
    let header =
        ["Text", "Corpus", "Covered", "Its array", "`overlap`", "Its speed", "With `-o`", &longer];
    let table = results.of(TEXTS[0]).caption() + &table::render(1, header, rows);

    let mut targets = Targets::default();
    targets.add("speed over building the corpus's array", AtLeast(5.0), &TEXTS, speed);
    // Memory that does not grow still varies a little with the documents.
    targets.add(
        &format!("peak: growth for {COPIES} times the corpus"),
        AtMost(1.1),
        &TEXTS,
        |text| results.of(text).ratio(LONGER, OVERLAP, "peak"),
    );
    Ok(vec![
        Part::new("benchmarks/jobs.md", "overlap", table),
        targets.part("overlap", results, TEXTS[0]),
    ])
}
