//! What a report gathers, against brute force. `tests/pictures` has the page in a browser.

use std::cmp::Reverse;
use std::sync::atomic::AtomicBool;

use endpos::analysis::internal::{PassageFinder, overlap_of_passages};
use endpos::{ErrorKind, Options, Position, Structure, SymbolType};
use endpos_drawing::overlap::{Detail, Page, Piece, Query};
use endpos_formats::{Input, Reader, Tokenizer};

use super::{Limits, OverlapReport};
use crate::{Batch, Error, Indexes, Text, TextBuilder};

fn text_of(symbol_type: SymbolType, documents: &[impl AsRef<[u8]>]) -> Text {
    let mut batch = Batch::new(symbol_type);
    for document in documents {
        match symbol_type {
            SymbolType::Char => batch.push_chars(str::from_utf8(document.as_ref()).unwrap()),
            _ => batch.push_bytes(document.as_ref()),
        }
        batch.end_sequence();
    }
    // A name depends on nothing but its document, so that any division into parts keeps it.
    let names = documents.iter().map(|own| Some(format!("of {}", own.as_ref().len())));
    let mut builder = TextBuilder::new(symbol_type, Some(names.collect()));
    builder.add(&batch);
    builder.finish("").unwrap()
}

fn index(text: Text, structure: Structure) -> Indexes {
    Indexes::build(text, structure, &Options::new()).unwrap()
}

fn add(report: &mut OverlapReport, queries: &Text) {
    let options = Options::new();
    let mut finder = PassageFinder::new(report.page.min_len);
    let passages = report.indexes.passages(queries, &mut finder, &options).unwrap();
    let overlaps = overlap_of_passages(queries.lens(), passages.clone());
    report.add(queries, &passages, &overlaps, &options).unwrap();
}

fn gather(indexes: &Indexes, parts: &[Text], min_len: usize, limits: Limits) -> Page {
    let mut report = OverlapReport::with_limits(indexes, min_len, limits);
    parts.iter().for_each(|part| add(&mut report, part));
    report.into_page(&Options::new()).unwrap()
}

/// Strings of up to `max_len` of three letters.
fn seeded(mut seed: u64, count: usize, max_len: u64) -> Vec<Vec<u8>> {
    let mut below = |bound: u64| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) % bound
    };
    let string = |_| (0..below(max_len + 1)).map(|_| b"aabbc"[below(5) as usize]).collect();
    (0..count).map(string).collect()
}

fn occurrences(documents: &[Vec<u8>], pattern: &[u8]) -> Vec<Position> {
    let mut all = Vec::new();
    for (document, symbols) in documents.iter().enumerate() {
        let offsets = (0..symbols.len()).filter(|&offset| symbols[offset..].starts_with(pattern));
        all.extend(offsets.map(|offset| Position { document, offset }));
    }
    all
}

/// The text, with marks in brackets and each gap's length in braces.
fn sketch(pieces: &[Piece]) -> String {
    let one = |piece: &Piece| match &piece.text {
        None => format!("{{{}}}", piece.len),
        Some(text) if piece.is_marked => format!("[{}]", text.to_plain()),
        Some(text) => text.to_plain(),
    };
    pieces.iter().map(one).collect()
}

fn check_query(
    listed: &Query,
    query: &[u8],
    documents: &[Vec<u8>],
    min_len: usize,
    limits: Limits,
) {
    let occurs = |start, end| {
        query.get(start..end).is_some_and(|own| !occurrences(documents, own).is_empty())
    };
    let mut spans = Vec::new();
    let mut is_covered = vec![false; query.len()];
    for start in 0..query.len() {
        let end = (start..).find(|&end| !occurs(start, end + 1)).unwrap();
        if end - start >= min_len && (start == 0 || !occurs(start - 1, end)) {
            spans.push((occurrences(documents, &query[start..end]), start..end));
            is_covered[start..end].fill(true);
        }
    }
    spans.sort_by_key(|(all, span)| (all.len(), Reverse(span.len()), span.start));
    assert_eq!(listed.name.to_plain(), format!("of {}", query.len()));
    assert_eq!(listed.len, query.len());
    assert_eq!(listed.covered, is_covered.iter().filter(|&&is| is).count());
    assert_eq!(listed.longest, spans.iter().map(|(_, span)| span.len()).max().unwrap_or(0));

    let Some(detail) = &listed.detail else { return };
    assert_eq!(detail.span_count, spans.len());
    assert_eq!(detail.spans.len(), spans.len().min(limits.spans));
    let mut cuts = vec![0];
    let mut shown = 0;
    for piece in &detail.pieces {
        let start = cuts[cuts.len() - 1];
        let range = start..start + piece.len;
        cuts.push(range.end);
        if let Some(text) = &piece.text {
            assert_eq!(text.to_plain().as_bytes(), &query[range.clone()]);
            assert!(is_covered[range].iter().all(|&is| is == piece.is_marked));
            shown += piece.len;
        }
    }
    assert_eq!(cuts.last(), Some(&query.len()));
    let most = if spans.is_empty() { limits.clean_len } else { limits.query_len };
    assert!(shown <= most && (shown == query.len() || query.len() > most));

    for (span, (all, offsets)) in detail.spans.iter().zip(&spans) {
        assert_eq!((&span.offsets, span.count), (offsets, all.len()));
        assert!(cuts.contains(&offsets.start) && cuts.contains(&offsets.end));
        assert!(span.sources.len() <= limits.sources.min(all.len()));
        for (source, &start) in span.sources.iter().zip(all) {
            let document = str::from_utf8(&documents[start.document]).unwrap();
            let (before, rest) = document.split_at(start.offset);
            let (own, after) = rest.split_at(offsets.len());
            let context = limits.context_len;
            let own = match own.len() > 3 * context {
                true => {
                    let hidden = own.len() - 2 * context;
                    format!("{}]{{{hidden}}}[{}", &own[..context], &own[context + hidden..])
                }
                false => own.to_owned(),
            };
            let more = (before.len() > context, after.len() > context);
            let before = &before[before.len().saturating_sub(context)..];
            let after = &after[..after.len().min(context)];
            assert_eq!(source.start, start);
            assert_eq!(source.name.to_plain(), format!("of {}", document.len()));
            assert_eq!(sketch(&source.pieces), format!("{before}[{own}]{after}"));
            assert_eq!((source.has_more_before, source.has_more_after), more);
        }
    }
}

const ROOMY: usize = 1 << 30;
const TIGHT: Limits = Limits {
    queries: 25,
    text_bytes: 9000,
    query_len: 24,
    clean_len: 3,
    spans: 3,
    sources: 3,
    source_bytes: 10_000,
    context_len: 2,
};

#[test]
fn a_report_agrees_with_brute_force_however_it_is_gathered() {
    let roomy = Limits { text_bytes: ROOMY, source_bytes: ROOMY, ..TIGHT };
    let cases = [(1, roomy), (4, roomy), (5, TIGHT), (6, Limits::of(SymbolType::U8)), (8, TIGHT)];
    for (min_len, limits) in cases {
        let documents = seeded(min_len as u64, 12, 40);
        let mut queries = seeded(100 + min_len as u64, 36, 50);
        queries.extend([vec![], b"xyzxyz".to_vec(), documents[0].clone(), documents[0].clone()]);
        let text = |documents: &[Vec<u8>]| text_of(SymbolType::U8, documents);
        let array = index(text(&documents), Structure::Array);
        let page = gather(&array, &[text(&queries)], min_len, limits);

        let whole = gather(&array, &[text(&queries)], min_len, Limits::of(SymbolType::U8));
        let share = |query: &Query| query.covered as f64 / query.len.max(1) as f64;
        let order = |query: &Query| (-share(query), Reverse(query.covered), query.number);
        assert!(whole.queries.is_sorted_by_key(order));
        assert_eq!(whole.queries.len(), queries.len());
        assert_eq!((&page.totals, &page.novelty), (&whole.totals, &whole.novelty));
        let first = whole.queries.iter().take(limits.queries).map(|query| query.number);
        assert!(page.queries.iter().map(|query| query.number).eq(first));
        for query in &page.queries {
            check_query(query, &queries[query.number], &documents, min_len, limits);
        }
        for point in &page.novelty {
            let ngrams = queries.iter().flat_map(|query| query.windows(point.n));
            let novel = ngrams.clone().filter(|ngram| occurrences(&documents, ngram).is_empty());
            assert_eq!((point.novel, point.total), (novel.count() as u64, ngrams.count() as u64));
        }

        // Only a full page leaves out texts and sources, and then the last ones.
        let details: Vec<&Detail> = page.queries.iter().flat_map(|own| &own.detail).collect();
        let spans = details.iter().flat_map(|detail| &detail.spans);
        let source_bytes = spans.clone().flat_map(|span| &span.sources).map(|own| own.bytes());
        assert!(details.iter().map(|detail| detail.bytes()).sum::<usize>() <= limits.text_bytes);
        assert!(source_bytes.sum::<usize>() <= limits.source_bytes);
        assert!(page.queries.is_sorted_by_key(|query| query.detail.is_none()));
        assert!(spans.clone().is_sorted_by_key(|span| span.sources.is_empty()));
        let has_room = limits.text_bytes > TIGHT.text_bytes;
        assert_eq!(details.len() == page.queries.len(), has_room, "{min_len}");
        let has_all =
            spans.clone().all(|span| span.sources.len() == span.count.min(limits.sources));
        assert!(has_all || !has_room);

        let shards = documents.chunks(5).map(|some| index(text(some), Structure::Automaton));
        let shards = Indexes::joined(&Vec::from_iter(shards)).unwrap();
        let others = [Structure::Tree, Structure::Cdawg, Structure::Succinct];
        let others = others.map(|structure| index(text(&documents), structure));
        for (indexes, part_len) in others.iter().chain([&shards]).zip([1, 3, 17, 39]) {
            let parts: Vec<_> = queries.chunks(part_len).map(text).collect();
            assert_eq!(gather(indexes, &parts, min_len, limits), page);
        }
    }
}

/// The text of a report's one query, and that of its rarest span's first source.
fn sketches(symbol_type: SymbolType, document: &[u8], query: &[u8], min_len: usize) -> [String; 2] {
    let indexes = index(text_of(symbol_type, &[document]), Structure::Array);
    let limits = Limits { context_len: 5, ..Limits::of(symbol_type) };
    let page = gather(&indexes, &[text_of(symbol_type, &[query])], min_len, limits);
    let detail = page.queries[0].detail.as_ref().unwrap();
    [sketch(&detail.pieces), sketch(&detail.spans[0].sources[0].pieces)]
}

#[test]
fn symbols_of_each_type_are_shown_as_text() {
    // 日 and 早 share their first two bytes, and é and ĩ their last.
    let document = "語語ĩ本本早語語".as_bytes();
    let query = "é本本日".as_bytes();
    assert_eq!(sketches(SymbolType::U8, document, query, 4), ["é[本本]日", "語ĩ[本本]早語"]);
    assert_eq!(sketches(SymbolType::Char, document, query, 2), ["é[本本]日", "語語ĩ[本本]早語語"]);
    let broken = sketches(SymbolType::U8, b"\xe6a\x80\x1b", b"\xff\xe6a\x80\xe6\x97", 3);
    assert_eq!(broken, [r"\xff[\xe6a\x80]\xe6\x97", r"[\xe6a\x80]\x1b"]);
    for tokens in [SymbolType::U16, SymbolType::U32] {
        assert_eq!(sketches(tokens, &[7, 8, 9], &[1, 8, 9, 2], 2), ["1 [8 9 ]2 ", "7 [8 9 ]"]);
    }
}

#[test]
fn tokens_are_shown_as_their_text() {
    // A token for each byte. The last two are the bytes of é.
    let tokenizer = r#"{
        "pre_tokenizer": {"type": "ByteLevel", "add_prefix_space": false},
        "model": {"type": "BPE", "merges": [], "vocab": {"a": 0, "b": 1, "Ġ": 2, "Ã": 3, "©": 4}}
    }"#;
    let reader = Reader::new().tokenizer(Tokenizer::from_json(tokenizer).unwrap());
    let read = |text| Text::from(&reader.read([Input::literal(text)]).unwrap());
    let indexes = index(read("aaaéba é abbbbbbb"), Structure::Succinct);
    let limits = Limits { context_len: 2, ..Limits::of(indexes.symbol_type()) };
    let page = gather(&indexes, &[read("aa é aa")], 4, limits);
    let detail = page.queries[0].detail.as_ref().unwrap();
    assert_eq!((page.unit, page.queries[0].covered), ("token", 6));
    assert_eq!(sketch(&detail.pieces), "a[a é a]a");
    // The context starts with the second token of a character.
    assert_eq!(sketch(&detail.spans[0].sources[0].pieces), "éb[a é a]bb");
}

#[test]
fn a_report_obeys_its_options_and_takes_any_window() {
    let text = text_of(SymbolType::U8, &["banana"]);
    let indexes = index(text.clone(), Structure::Array);
    let page = |min_len, options: Options<'_>| {
        let mut report = OverlapReport::new(&indexes, min_len);
        add(&mut report, &text);
        report.finish(&options)
    };
    for min_len in [0, usize::MAX] {
        let html = page(min_len, Options::new()).unwrap();
        assert_eq!(html.contains("<span>6 of 6</span>"), min_len == 0);
    }
    let cancelled = AtomicBool::new(true);
    for (options, kind) in [
        (Options::new().cancel_on(&cancelled), ErrorKind::Cancelled),
        (Options::new().memory_budget(100), ErrorKind::OverBudget),
    ] {
        assert!(matches!(page(2, options), Err(Error::Index(error)) if error.kind() == kind));
    }
}
