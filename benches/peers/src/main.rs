//! Runs one other library on one corpus, for the runner in `benches/src/bin/compare`.

mod arrays;
mod automata;
#[cfg(has_sdsl)]
mod sdsl;

use anyhow::{Result, bail};
use endpos_benches::corpus::{self, AnyText};
use endpos_benches::report::Request;
use endpos_benches::trial::{Trial, joined};
use endpos_benches::with_text;

fn main() -> Result<()> {
    let request = &Request::from_arguments();
    let Request { contender: name, corpus, .. } = request;
    macro_rules! run {
        ($text:expr, $contender:path) => {
            Trial::run(request, $text, |trial, text| $contender(trial, &joined(text)?))
        };
    }
    match (name.as_str(), corpus::load(corpus)?) {
        ("general-sam", AnyText::U8(text)) => run!(text, automata::general_btree),
        ("general-sam", any) => with_text!(any, |text| run!(text, automata::general_hash)),
        ("rusty-dawg DAWG", any) => with_text!(any, |text| run!(text, automata::rusty_dawg)),
        ("libsais", AnyText::U8(text)) => run!(text, arrays::libsais),
        ("libsais", AnyText::U16(text)) => run!(text, arrays::libsais),
        ("rusty-dawg CDAWG", AnyText::U8(text)) => run!(text, automata::rusty_cdawg),
        ("rusty-dawg CDAWG", AnyText::U16(text)) => run!(text, automata::rusty_cdawg),
        ("suffix", AnyText::U8(text)) => run!(text, arrays::suffix_table),
        ("suffix_tree", AnyText::U8(text)) => run!(text, arrays::suffix_tree),
        ("genedex", AnyText::U8(text)) => run!(text, arrays::genedex),
        ("genedex condensed", AnyText::U8(text)) => run!(text, arrays::genedex_condensed),
        #[cfg(has_sdsl)]
        ("sdsl", any) => with_text!(any, |text| run!(text, sdsl::rrr)),
        #[cfg(not(has_sdsl))]
        ("sdsl", _) => bail!("sdsl is not installed"),
        _ => bail!("{name} does not take the symbols of {corpus}"),
    }
}
