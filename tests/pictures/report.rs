//! The page of `overlap --report`, as Chromium shows it. `endpos-app` tests what is put on it.

use std::ops::Range;

use endpos::Position;
use endpos_drawing::overlap::{Detail, Ngrams, Page, Piece, Prose, Query, Source, Span};
use serde_json::{Value, json};

use crate::browser::Browser;

fn piece(text: impl AsRef<[u8]>, is_marked: bool) -> Piece {
    Piece { len: text.as_ref().len(), text: Some(Prose::new(text.as_ref())), is_marked }
}

fn gap(len: usize) -> Piece {
    Piece { len, text: None, is_marked: false }
}

fn source(document: usize, name: &str, text: impl AsRef<[u8]>) -> Source {
    Source {
        start: Position { document, offset: 40 },
        name: Prose::name(name),
        pieces: vec![piece("(", false), piece(text, true), piece(")", false)],
        has_more_before: true,
        has_more_after: false,
    }
}

fn span(offsets: Range<usize>, count: usize, sources: Vec<Source>) -> Span {
    Span { offsets, count, sources }
}

fn query(number: usize, name: &str, pieces: Vec<Piece>, spans: Vec<Span>) -> Query {
    Query {
        number,
        name: Prose::name(name),
        len: pieces.iter().map(|piece| piece.len).sum(),
        covered: pieces.iter().filter(|piece| piece.is_marked).map(|piece| piece.len).sum(),
        longest: spans.iter().map(|span| span.offsets.len()).max().unwrap_or(0),
        detail: Some(Detail { pieces, span_count: spans.len(), spans }),
    }
}

fn page(queries: Vec<Query>) -> Page {
    let curve = [(1, 0, 40), (5, 9, 36), (25, 16, 16), (100, 0, 0)];
    let mut page = Page {
        unit: "byte",
        text_documents: 1200,
        text_symbols: 3_000_045,
        min_len: 5,
        novelty: curve.map(|(n, novel, total)| Ngrams { n, novel, total }).into(),
        ..Page::default()
    };
    queries.iter().for_each(|query| page.totals.add(query.len, query.covered));
    Page { queries, ..page }
}

fn texts(browser: &mut Browser, selector: &str) -> Value {
    browser.run(&format!("all({selector:?}).map((element) => element.textContent)"))
}

fn click(browser: &mut Browser, selector: &str) {
    browser.run(&format!("all({selector:?})[0].scrollIntoView({{block: 'center'}})"));
    browser.click(selector);
}

/// Starting Chromium takes longer than these do, so they share it.
#[test]
fn the_report_works_in_a_browser() {
    let Some(mut browser) = Browser::start() else { return };
    a_span_is_chosen_by_mouse_or_keyboard(&mut browser);
    what_is_left_out_is_said(&mut browser);
    many_queries_are_paged_and_filtered(&mut browser);
    users_text_stays_text(&mut browser);
}

fn a_span_is_chosen_by_mouse_or_keyboard(browser: &mut Browser) {
    // Two spans share "wall", and the later one is the rarer.
    let texts_and_marks = [("a ", false), ("stone ", true), ("wall", true), (" paper", true)];
    let pieces = texts_and_marks.map(|(text, is_marked)| piece(text, is_marked));
    let walls = vec![source(3, "walls.txt", "stone wall"), source(9, "", "stone wall")];
    let spans =
        vec![span(8..18, 1, vec![source(7, "rooms.txt", "wall paper")]), span(2..12, 2, walls)];
    let copied = query(1, "copied", pieces.into(), spans);
    let clean = query(0, "", vec![piece("quite new words at all", false)], vec![]);
    let names = (Prose::name("items.jsonl"), Prose::name("corpus"));
    let page = Page { queries_name: names.0, text_name: names.1, ..page(vec![copied, clean]) };
    browser.open(&page.to_html(), "html");

    assert_eq!(texts(browser, "h1"), json!(["Overlap of items.jsonl with corpus"]));
    let searched = "2 queries (40 bytes) in a corpus of 1,200 documents (3,000,045 bytes)";
    assert!(texts(browser, "#searched")[0].as_str().unwrap().contains(searched));
    assert_eq!(texts(browser, "dd"), json!(["50.0% 1 of 2", "40.0% 16 of 40", "5 bytes"]));
    assert_eq!(texts(browser, "#shares td:nth-child(2)"), json!(["0", "1", "0", "0", "0", "1"]));
    assert!(texts(browser, "#left-out li")[0].as_str().unwrap().starts_with("Nothing."));
    assert_eq!(texts(browser, "h3"), json!(["copied query 1", "Query 0"]));
    assert_eq!(texts(browser, ".share"), json!(["88.9% covered", "0% covered"]));
    assert_eq!(texts(browser, ".text"), json!(["a stone wall paper", "quite new words at all"]));
    assert_eq!(texts(browser, ".text mark"), json!(["stone ", "wall", " paper"]));
    assert_eq!(texts(browser, ".text .several"), json!(["wall"]));
    assert_eq!(
        texts(browser, ".spans label"),
        json!(["1×10 byteswall paper", "2×10 bytesstone wall"])
    );

    // On a logarithmic scale 5 is midway from 1 to 25, and a quarter of those n-grams are novel.
    let curve = browser.run(
        "((points) => points.map((point) => ['x', 'y'].map((axis) =>
            (100 * (point[axis] - points[0][axis]) / (points[2][axis] - points[0][axis])).toFixed(0))
        ))([...all('polyline')[0].points])",
    );
    assert_eq!(curve, json!([["0", "0"], ["50", "25"], ["100", "100"]]));
    let labels = texts(browser, "svg text");
    for label in ["novel n-grams", "n, the length in bytes (log scale)", "100%", "20", "window"] {
        assert!(labels.as_array().unwrap().contains(&json!(label)), "{label}");
    }

    let chosen = |browser: &mut Browser| {
        [".text .chosen", "label:has(:checked) .count", ".sources p", ".sources h4", ".context"]
            .map(|selector| texts(browser, selector))
    };
    let rare = [
        json!(["wall", " paper"]),
        json!(["1×"]),
        json!(["The span at offsets 8 to 18 occurs once."]),
        json!(["rooms.txt document 7, offset 40"]),
        json!(["…(wall paper)"]),
    ];
    let common = [
        json!(["stone ", "wall"]),
        json!(["2×"]),
        json!(["The span at offsets 2 to 12 occurs 2 times."]),
        json!(["walls.txt document 3, offset 40", "Document 9, offset 40"]),
        json!(["…(stone wall)", "…(stone wall)"]),
    ];
    assert_eq!(chosen(browser), rare);
    let clicks = [
        (".text mark", &common),
        (".text mark", &common),
        (".text .several", &rare),
        (".text .several", &common),
        (".spans label", &rare),
    ];
    for (selector, expected) in clicks {
        click(browser, selector);
        assert_eq!(&chosen(browser), expected, "{selector}");
    }
    click(browser, "#filter");
    browser.press("Tab");
    for (key, expected) in [("ArrowDown", &common), ("ArrowUp", &rare)] {
        browser.press(key);
        assert_eq!(&chosen(browser), expected, "{key}");
    }
}

fn what_is_left_out_is_said(browser: &mut Browser) {
    let pieces = vec![gap(70_000), piece("north", true), piece(" ", false), piece("wind!", true)];
    let ends = vec![piece("n", true), gap(3), piece("h", true)];
    let spans =
        vec![span(70_000..70_005, 1500, vec![Source { pieces: ends, ..source(0, "", "") }])];
    let mut long = query(0, "", pieces, spans);
    long.detail.as_mut().unwrap().span_count = 2;
    let unsourced = query(1, "", vec![piece("stone", true)], vec![span(0..5, 3, vec![])]);
    let textless = Query { detail: None, ..query(2, "", vec![piece("stone", true)], vec![]) };
    let mut page = page(vec![long, unsourced, textless, query(3, "", vec![], vec![])]);
    [(10, 0), (10, 0), (10, 5)]
        .into_iter()
        .for_each(|(len, covered)| page.totals.add(len, covered));
    browser.open(&page.to_html(), "html");

    let expected = [
        "Queries: the least covered 3 of 7, including 1 with some overlap.",
        "Whole texts: the text, spans and sources of the last 1 query",
        "Parts of texts: 70,000 bytes of 1 query.",
        "Spans: the commonest or shortest 1 span of 1 query.",
        "Sources: 1,502 of the listed spans’ 1,503 occurrences.",
    ];
    let said = texts(browser, "#left-out li");
    for (place, start) in expected.into_iter().enumerate() {
        assert!(said[place].as_str().unwrap().starts_with(start), "{said}");
    }
    assert_eq!(texts(browser, ".share")[0], "under 0.1% covered");
    assert_eq!(texts(browser, ".gap"), json!(["70,000 bytes left out", "3 bytes as in the query"]));
    assert_eq!(texts(browser, ".text mark:not(.choosable)"), json!(["wind!"]));
    assert_eq!(texts(browser, ".side > h4"), json!(["The 1 rarest of 2 spans", "1 span"]));
    let counts = [
        "The span at offsets 70000 to 70005 occurs 1,500 times. The first is shown.",
        "The span at offsets 0 to 5 occurs 3 times. This file had no room for its sources.",
    ];
    assert_eq!(texts(browser, ".sources p"), json!(counts));
    let notes = ["This file had no room for this query’s text.", "This query is empty."];
    assert_eq!(texts(browser, ".body > p"), json!(notes));

    browser.open(&Page { unit: "token", ..Page::default() }.to_html(), "html");
    assert_eq!(texts(browser, "#counter, svg"), json!(["No queries"]));
}

fn many_queries_are_paged_and_filtered(browser: &mut Browser) {
    let item = |number| {
        let pieces = vec![piece("stone", true), piece(format!(" Text{number}."), false)];
        let spans = vec![span(0..5, 1, vec![source(number, "", "stone")])];
        query(number, &format!("item-{number}"), pieces, spans)
    };
    browser.open(&page((0..10_000).map(item).collect()).to_html(), "html");
    let view = |browser: &mut Browser| {
        browser.run("[all('#counter')[0].textContent, all('article').length, all('h3 bdi')[0]?.textContent]")
    };
    assert_eq!(view(browser), json!(["1–20 of 10,000", 20, "item-0"]));

    // The pager stays in view, and a new page starts at its first card.
    browser.run("scrollTo(0, document.body.scrollHeight)");
    browser.click("#next");
    assert_eq!(view(browser), json!(["21–40 of 10,000", 20, "item-20"]));
    let top = "all('article')[0].getBoundingClientRect().top - all('nav')[0].offsetHeight";
    assert_eq!(browser.run(&format!("Math.abs({top}) < 2")), true);
    browser.run("all('#page')[0].select()");
    browser.write("9999");
    browser.press("Tab");
    assert_eq!(view(browser), json!(["9,981–10,000 of 10,000", 20, "item-9980"]));
    browser.click("#previous");
    assert_eq!(view(browser), json!(["9,961–9,980 of 10,000", 20, "item-9960"]));

    let filters = [
        ("ITEM-777", json!(["1–11 of 11", 11, "item-777"])),
        ("stone text4321.", json!(["1–1 of 1", 1, "item-4321"])),
        ("sand", json!(["No queries", 0, null])),
    ];
    for (filter, expected) in filters {
        browser.run("all('#filter')[0].select()");
        browser.write(filter);
        assert_eq!(view(browser), expected);
    }
}

fn users_text_stays_text(browser: &mut Browser) {
    let markup = r#"</script><!--<script></title>"'><img src=x onerror=alert(1)>&amp;{data}\x1b\"#;
    let controls = "\0\x1b[1m\r\u{85}\u{202e}日本\u{2066}\u{2028}\u{feff}";
    let escapes = [r"\x00\x1b", r"\r\u{85}\u{202e}", r"\u{2066}\u{2028}\u{feff}"];
    let spelled = format!("{markup}{}[1m{}日本{}", escapes[0], escapes[1], escapes[2]);
    let name = format!("{markup}{controls}\n");
    let text = [name.as_bytes(), b"\t\xff\xe6\x97"].concat();

    let spans = vec![span(0..text.len(), 1, vec![source(0, &name, &text)])];
    let awkward = query(0, &name, vec![piece(&text, true)], spans);
    let long_name = format!("{}日{}", "a".repeat(99), "z".repeat(1100));
    let wide = query(1, &long_name, vec![piece("w".repeat(500), false)], vec![]);
    let mut page = page(vec![awkward, wide]);
    page.queries_name = Prose::name(&name);
    page.text_name = Prose::name(&name);
    browser.open(&page.to_html(), "html");

    let name = format!("{spelled}\\n");
    let text = format!("{spelled}\n\t\\xff\\xe6\\x97");
    let short_name = format!("{}… 1,003 bytes left out …{}", "a".repeat(99), "z".repeat(100));
    assert_eq!(browser.run("document.title"), format!("Overlap of {name} with {name}"));
    assert_eq!(texts(browser, "h1 bdi, h4 bdi"), json!([name, name, name]));
    assert_eq!(texts(browser, "h3 bdi"), json!([name, short_name]));
    assert_eq!(texts(browser, ".text mark, .context mark, .preview"), json!([text, text, text]));
    let set_apart = [&escapes[..], &[r"\xff\xe6\x97"]].concat();
    assert_eq!(texts(browser, ".text .escape"), json!(set_apart));
    assert_eq!(browser.run("[document.scripts.length, document.images.length]"), json!([2, 0]));

    // Nothing makes a phone scroll sideways.
    browser.resize(360, 740);
    let overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth";
    assert_eq!(browser.run(overflow), 0);
}

#[test]
fn a_report_is_no_larger_than_its_parts_say() {
    let large = u32::MAX as usize;
    let mut source = source(large, "<\n\"", "<\0\\\t");
    source.start.offset = large;
    let pieces = vec![gap(large), Piece { len: large, ..piece(b"<\xff<\xff", true) }];
    let listed = query(0, "", pieces, vec![span(large..large, large, vec![source.clone()])]);
    let claimed = listed.detail.as_ref().unwrap().bytes() + source.bytes();

    let data_bytes = |query| {
        let html = page(vec![query]).to_html();
        html.split_once("application/json").unwrap().1.len()
    };
    let added = data_bytes(listed.clone()) - data_bytes(Query { detail: None, ..listed });
    assert!((claimed / 3..=claimed).contains(&added), "{added} of {claimed}");
}
