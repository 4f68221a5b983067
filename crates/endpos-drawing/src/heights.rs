//! Gives a grid's rows and tracks their heights, as close together as they fit.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::film::Film;
use crate::geometry::LINE;
use crate::grid::{Grid, Place, Route};

/// Something that needs room: its columns, and how far it reaches above and below its line.
type Block = (Range<usize>, [usize; 2]);

pub(crate) struct Heights {
    /// The line of each row that has nodes.
    pub(crate) lines: Vec<usize>,
    /// The line of each arrow's track.
    pub(crate) tracks: Vec<usize>,
    pub(crate) total: usize,
}

impl Heights {
    /// A row of nodes moves as one, with the tracks in it. Any other track moves alone. All rise as
    /// far as they can, and then each lone track sinks towards the lower of its arrow's ends.
    pub(crate) fn new(
        film: &Film,
        grid: &Grid,
        routes: &[Route],
        reaches: &[[usize; 2]],
        ports_at: impl Fn(usize, &[usize]) -> [usize; 2],
    ) -> Self {
        // In a film, nodes have tags above them.
        let has_tags =
            film.nodes.iter().flat_map(|runs| &runs.0).any(|((_, role), _)| role.is_some());
        let top = if has_tags { LINE } else { 6 };
        let mut units = BTreeMap::<(usize, Option<usize>), Vec<Block>>::new();
        for (&Place { column, row }, [above, below]) in grid.places.iter().zip(reaches) {
            units
                .entry((row, None))
                .or_default()
                .push((column..column + 1, [above + top, below + 6]));
        }
        for (arrow, route) in routes.iter().enumerate() {
            let lone = (!units.contains_key(&(route.track, None))).then_some(arrow);
            let half = if film.arrows[arrow].0.label.is_some() { LINE / 2 + 1 } else { 5 };
            units.entry((route.track, lone)).or_default().push((route.columns(), [half; 2]));
        }

        let mut risen = Vec::new();
        let mut lines = vec![0; grid.rows];
        let mut floors = vec![0; grid.columns];
        for (&(row, lone), blocks) in &units {
            let lowest =
                |(columns, [above, _]): &Block| Some(floors[columns.clone()].iter().max()? + above);
            let y = blocks.iter().filter_map(lowest).max().unwrap_or(0);
            for (columns, [_, below]) in blocks {
                floors[columns.clone()]
                    .iter_mut()
                    .for_each(|floor| *floor = (y + below).max(*floor));
            }
            if lone.is_none() {
                lines[row] = y;
            }
            risen.push(y);
        }
        let total = floors.into_iter().max().unwrap_or(0);

        let mut tracks: Vec<_> = routes.iter().map(|route| lines[route.track]).collect();
        let mut ceilings = vec![total; grid.columns];
        for ((&(_, lone), blocks), mut y) in units.iter().zip(risen).rev() {
            if let Some(arrow) = lone {
                let (columns, [_, below]) = &blocks[0];
                let [left, right] = ports_at(arrow, &lines);
                let room =
                    ceilings[columns.clone()].iter().min().map_or(y, |ceiling| ceiling - below);
                y = left.max(right).clamp(y, room);
                tracks[arrow] = y;
            }
            for (columns, [above, _]) in blocks {
                ceilings[columns.clone()].iter_mut().for_each(|top| *top = (y - above).min(*top));
            }
        }
        Self { lines, tracks, total }
    }
}
