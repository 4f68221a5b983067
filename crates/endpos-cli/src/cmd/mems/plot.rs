//! `--plot`, which draws the matches as they go by.

use std::path::Path;

use anyhow::{Result, bail};
use endpos::analysis::{Mem, Strand};
use endpos::pictures::DotPlot;
use endpos_app::Indexes;
use endpos_formats::internal::write_raw;

use super::report::Block;
use crate::options::{Common, Queries, has_extension};

/// Refuses a path that is not for an SVG file, or that the inputs or queries would be read from.
pub(super) fn check_path(path: &Path, common: &Common, queries: &Queries) -> Result<()> {
    common.check_output(path, &queries.files())?;
    if !has_extension(path, "svg") || path.is_dir() {
        bail!("{}: a plot is a file whose name ends in .svg", path.display());
    }
    Ok(())
}

pub(super) struct Plot<'a> {
    path: &'a Path,
    dots: DotPlot,
    /// How many queries are on its axis.
    queries: usize,
}

impl<'a> Plot<'a> {
    pub(super) fn new(path: &'a Path, reference: &Indexes) -> Self {
        Self { path, dots: reference.dot_plot(), queries: 0 }
    }

    pub(super) fn table_bytes(&self) -> usize {
        self.dots.table_bytes()
    }

    /// The two strands of a query share its place on the axis.
    pub(super) fn start(&mut self, block: Block<'_>) {
        if block.first_query + block.query == self.queries {
            self.dots.start_query(block.queries.name(block.query), block.query_len());
            self.queries += 1;
        }
    }

    pub(super) fn add(&mut self, block: Block<'_>, mem: Mem) {
        self.dots.add(mem, if block.is_reverse { Strand::Reverse } else { Strand::Forward });
    }

    pub(super) fn write(self) -> Result<()> {
        Ok(write_raw(self.path, self.dots.to_svg().bytes())?)
    }
}
