//! Puts the results into the docs: a table between `<!-- NAME -->` and `<!-- end -->`, or a plot.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

pub(crate) struct Part {
    /// Within `docs`.
    file: &'static str,
    /// Without one, the part is the whole file.
    marker: Option<&'static str>,
    text: String,
}

impl Part {
    pub(crate) fn new(file: &'static str, marker: &'static str, text: String) -> Self {
        Self { file, marker: Some(marker), text }
    }

    pub(crate) fn plot(file: &'static str, svg: String) -> Self {
        Self { file, marker: None, text: svg }
    }

    pub(crate) fn print(&self) {
        if let Some(marker) = self.marker {
            println!("## {}: {marker}\n\n{}", self.file, self.text);
        }
    }
}

/// Writes nothing unless every part has its place.
pub(crate) fn rewrite(parts: &[Part], docs: &Path) -> Result<()> {
    let mut files = BTreeMap::new();
    for Part { file, marker, text } in parts {
        let Some(marker) = marker else {
            files.insert(file, text.clone());
            continue;
        };
        let page = files.remove(file).map_or_else(|| fs::read_to_string(docs.join(file)), Ok);
        let page = page.map_err(Into::into).and_then(|page| replace(&page, marker, text));
        files.insert(file, page.with_context(|| format!("docs/{file}"))?);
    }
    Ok(files.into_iter().try_for_each(|(file, text)| fs::write(docs.join(file), text))?)
}

fn replace(page: &str, name: &str, part: &str) -> Result<String> {
    let start = format!("<!-- {name} -->\n");
    let end = "<!-- end -->";
    let split = || {
        let (before, rest) = page.split_once(&start)?;
        Some((before, rest.split_once(end)?.1))
    };
    let (before, after) = split().with_context(|| format!("the page has no place for `{name}`"))?;
    Ok(format!("{before}{start}\n{}\n\n{end}{after}", part.trim_end()))
}

#[test]
fn only_the_marked_part_changes() {
    let page = "a\n<!-- x -->\nold\n<!-- end -->\nb\n<!-- y -->\nkept\n<!-- end -->\n";
    assert_eq!(replace(page, "x", "new\n").unwrap(), page.replace("old\n", "\nnew\n\n"));
    assert!(replace(page, "z", "new\n").is_err());
}
