use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::{ArgMatches, Args};
use endpos::pictures::to_svg;
use endpos::{DrawOptions, Drawing, Structure};
use endpos_app::Source;
use endpos_formats::ErrorKind::{OverBudget, TooLarge};
use endpos_formats::internal::write_raw;

use super::Inputs;
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, has_extension, output_path};
use crate::output::print;

/// Draw the index of a short text, or step through the automaton's construction
///
/// The output's extension decides what is written: .svg is a picture, .dot or .gv is for Graphviz,
/// and .html is a page that steps through the online construction. Without -o it prints DOT. It
/// draws the automaton unless --structure is given. The text may have up to 64 symbols.
#[derive(Args)]
#[command(after_help = examples(&[
    ("The suffix automaton of a word", "endpos draw --text abbcbc -o automaton.svg"),
    ("Its construction, step by step", "endpos draw --text abbcbc -o steps.html"),
    (
        "A suffix tree with its links",
        "endpos draw --text banana --structure tree --suffix-links -o tree.svg",
    ),
    ("Characters instead of bytes", "endpos draw --text 日本語日本 --unit char -o japanese.svg"),
]))]
pub(crate) struct Draw {
    /// The file to write: .svg, .html, .dot or .gv
    #[arg(short, long, value_name = "FILE", value_parser = output_path())]
    output: Option<PathBuf>,
    /// Draw suffix links, as dashed arrows; the page always does
    #[arg(long)]
    suffix_links: bool,
    /// List where each state's or node's strings end; a succinct index always shows its prefixes' ends
    #[arg(long)]
    end_positions: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Dot,
    Svg,
    Page,
}

impl Kind {
    fn of(path: &Path) -> Result<Self> {
        let kinds =
            [("svg", Self::Svg), ("html", Self::Page), ("dot", Self::Dot), ("gv", Self::Dot)];
        match kinds.into_iter().find(|(extension, _)| has_extension(path, extension)) {
            Some((_, kind)) => Ok(kind),
            None => {
                bail!("{}: the output's name must end in .svg, .html, .dot or .gv", path.display())
            }
        }
    }
}

impl Inputs for Draw {
    const DEFAULT: Structure = Structure::Automaton;

    fn common(&self) -> &Common {
        &self.common
    }

    fn check(&self) -> Result<usize> {
        let Some(path) = &self.output else { return Ok(0) };
        let structure = self.common.structure.unwrap_or(Self::DEFAULT);
        if Kind::of(path)? == Kind::Page && structure != Structure::Automaton {
            bail!(
                "{}: the page steps through the automaton's construction; draw the {structure} as .svg",
                path.display()
            );
        }
        self.common.check_output(path, &[]).map(|()| 0)
    }

    /// Stops at an input that is far too large, without reading it all.
    fn read(&self, matches: &ArgMatches) -> Result<Source> {
        let reader = self.common.reading.input_reader()?.memory_budget(1 << 24);
        let corpus = reader.read(self.common.documents(matches)?).map_err(|error| {
            if !matches!(error.kind(), OverBudget | TooLarge) {
                return error.into();
            }
            let limit = Drawing::LIMIT;
            self.in_input(anyhow!(
                "the text is far past the limit of {limit} symbols for a picture that can be read"
            ))
        })?;
        self.common.source_of(&corpus)
    }
}

impl Draw {
    pub(super) fn run(&self, command: &str, matches: &ArgMatches) -> Result<()> {
        let source = self.load(matches)?;
        let picture = self.picture(&Loaded::new(command, matches, &self.common, source))?;
        match &self.output {
            Some(path) => Ok(write_raw(path, picture.bytes())?),
            None => print(picture.as_bytes()),
        }
    }

    fn picture(&self, input: &Loaded<'_>) -> Result<String> {
        input.source.check_drawable().map_err(|error| self.in_input(error.into()))?;
        let index = input.index(Self::DEFAULT)?;
        let options =
            DrawOptions::new().suffix_links(self.suffix_links).end_positions(self.end_positions);
        Ok(match self.output.as_deref().map_or(Ok(Kind::Dot), Kind::of)? {
            Kind::Dot => index.draw(options)?.to_dot(),
            Kind::Svg => to_svg(&index.draw(options)?),
            Kind::Page => index.construction_page(options)?,
        })
    }

    /// Names the input, if one file is all of it.
    fn in_input(&self, error: anyhow::Error) -> anyhow::Error {
        match (&self.common.inputs[..], &self.common.text[..]) {
            ([path], []) if !self.common.reads_stdin() => error.context(path.display().to_string()),
            _ => error,
        }
    }
}
