//! What the page says of all the queries, and of what it leaves out.

use super::figures::{counted, grouped, percent};
use super::{Detail, Page, Prose};
use crate::spelling::Markup;

/// The heading, with `write` for the names that there are.
fn what_in_what(page: &Page, write: fn(&Prose) -> String) -> String {
    let name = |name: &Prose, otherwise: &str| match name.is_empty() {
        true => otherwise.to_owned(),
        false => write(name),
    };
    let queries = name(&page.queries_name, "the queries");
    let text = name(&page.text_name, "the corpus");
    format!("Overlap of {queries} with {text}")
}

pub(super) fn title(page: &Page) -> String {
    what_in_what(page, |name| Markup(&name.to_plain()).to_string())
}

pub(super) fn heading(page: &Page) -> String {
    what_in_what(page, Prose::to_markup)
}

pub(super) fn searched(page: &Page) -> String {
    let unit = page.unit;
    format!(
        "Searched for {} ({}) in a corpus of {} ({}). A {unit} of a query is <em>covered</em> if it \
         lies in a window of {} that the corpus has too, exactly.",
        counted(page.totals.queries(), "query"),
        counted(page.totals.symbols, unit),
        counted(page.text_documents as u64, "document"),
        counted(page.text_symbols as u64, unit),
        counted(page.min_len as u64, unit),
    )
}

/// The few figures that a reader takes away.
pub(super) fn headlines(page: &Page) -> String {
    let totals = &page.totals;
    let unit = page.unit;
    let share_of = |part: u64, whole: u64| {
        (percent(part, whole), format!("{} of {}", grouped(part), grouped(whole)))
    };
    let window = (grouped(page.min_len as u64), format!("{unit}s"));
    let headlines = [
        ("Queries that overlap".to_owned(), share_of(totals.overlapping(), totals.queries())),
        (format!("Covered {unit}s"), share_of(totals.covered, totals.symbols)),
        ("Window length".to_owned(), window),
    ];
    let item = |(term, (figure, rest))| {
        format!("<div><dt>{term}</dt><dd><b>{figure}</b> <span>{rest}</span></dd></div>")
    };
    headlines.map(item).join("\n")
}

/// The rows of a bar chart of the queries by their covered share.
pub(super) fn shares(page: &Page) -> String {
    const BARS: [&str; 6] =
        ["None", "Under 25%", "25% to 50%", "50% to 75%", "75% or more", "All of it"];
    let counts = page.totals.by_share;
    let most = counts.into_iter().fold(1, u64::max);
    let row = |(number, (label, count)): (usize, (&str, u64))| {
        let class = if number == 0 { "bar clean" } else { "bar" };
        let width = 100.0 * count as f64 / most as f64;
        let bar = match count {
            0 => String::new(),
            _ => format!("<div class=\"{class}\" style=\"width: {width:.1}%\"></div>"),
        };
        format!("<tr><th scope=\"row\">{label}</th><td>{}</td><td>{bar}</td></tr>", grouped(count))
    };
    Vec::from_iter(BARS.into_iter().zip(counts).enumerate().rev().map(row)).join("\n")
}

/// A list item for each kind of thing that is not shown in full.
pub(super) fn left_out(page: &Page) -> String {
    let details: Vec<_> = page.queries.iter().filter_map(|query| query.detail.as_ref()).collect();
    let kinds = [
        ("Queries", unlisted_queries(page)),
        ("Whole texts", missing_texts(page.queries.len() - details.len())),
        ("Parts of texts", shortened_texts(&details, page.unit)),
        ("Spans", unlisted_spans(&details)),
        ("Sources", unlisted_sources(&details)),
    ];
    let item = |(kind, sentence): (&str, Option<String>)| {
        Some(format!("<li><b>{kind}:</b> {}</li>", sentence?))
    };
    match &Vec::from_iter(kinds.into_iter().filter_map(item))[..] {
        [] => "<li>Nothing. Every query is here, with all its text, spans and sources.</li>".into(),
        items => items.join("\n"),
    }
}

fn unlisted_queries(page: &Page) -> Option<String> {
    let unlisted = page.totals.queries() - page.queries.len() as u64;
    let listed_overlapping = page.queries.iter().filter(|query| query.covered > 0).count();
    let overlapping = page.totals.overlapping() - listed_overlapping as u64;
    (unlisted > 0).then(|| {
        format!(
            "the least covered {} of {}, including {} with some overlap. The figures above count \
             them all.",
            grouped(unlisted),
            grouped(page.totals.queries()),
            grouped(overlapping),
        )
    })
}

fn missing_texts(queries: usize) -> Option<String> {
    (queries > 0).then(|| {
        format!(
            "the text, spans and sources of the last {} in the list, to keep this file small.",
            counted(queries as u64, "query")
        )
    })
}

fn shortened_texts(details: &[&Detail], unit: &str) -> Option<String> {
    let hidden_in = |detail: &&Detail| {
        let gaps = detail.pieces.iter().filter(|piece| piece.text.is_none());
        gaps.map(|piece| piece.len as u64).sum::<u64>()
    };
    let hidden: Vec<_> = details.iter().map(hidden_in).filter(|&symbols| symbols > 0).collect();
    (!hidden.is_empty()).then(|| {
        format!(
            "{} of {}. One with no overlap shows its start, and a very long one the ends of its \
             spans. Each gap gives its length.",
            counted(hidden.iter().sum(), unit),
            counted(hidden.len() as u64, "query"),
        )
    })
}

fn unlisted_spans(details: &[&Detail]) -> Option<String> {
    let unlisted_in = |detail: &&Detail| (detail.span_count - detail.spans.len()) as u64;
    let unlisted: Vec<_> = details.iter().map(unlisted_in).filter(|&spans| spans > 0).collect();
    (!unlisted.is_empty()).then(|| {
        format!(
            "the commonest or shortest {} of {}. Their text is still marked where it is shown.",
            counted(unlisted.iter().sum(), "span"),
            counted(unlisted.len() as u64, "query"),
        )
    })
}

fn unlisted_sources(details: &[&Detail]) -> Option<String> {
    let spans = details.iter().flat_map(|detail| &detail.spans);
    let occurrences: u64 = spans.clone().map(|span| span.count as u64).sum();
    let shown: u64 = spans.map(|span| span.sources.len() as u64).sum();
    (shown < occurrences).then(|| {
        format!(
            "{} of the listed spans’ {}. Each span gives its full count.",
            grouped(occurrences - shown),
            counted(occurrences, "occurrence"),
        )
    })
}
