//! Puts a film's nodes and arrows on a grid.
//!
//! A node's column is the length of the longest way to it, counting each suffix link backwards. In
//! an automaton that is the length of the state's longest string. A column for labels lies between
//! each two. An arrow bends from one end to a row of its own choosing, its *track*, runs along it,
//! and bends to the other end. Nothing else is on a track, so no arrow passes through a node or a
//! label.
//!
//! A general layout library such as layout-rs does not keep the text on one line, and lays out each
//! frame anew. Here a node must stay put while the graph changes around it.

use std::cmp::Reverse;
use std::ops::Range;

use crate::film::Film;

#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    pub(crate) column: usize,
    pub(crate) row: usize,
}

/// An arrow's way from its left end to its right one, whichever it points at.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    pub(crate) left: Place,
    pub(crate) right: Place,
    pub(crate) track: usize,
}

impl Route {
    fn row_at(&self, column: usize) -> usize {
        match column {
            _ if column == self.left.column => self.left.row,
            _ if column == self.right.column => self.right.row,
            _ => self.track,
        }
    }

    pub(crate) fn columns(&self) -> Range<usize> {
        self.left.column + 1..self.right.column
    }

    /// Routes bend only beside their ends, so they can change order only there.
    fn crossings(&self, other: &Self) -> usize {
        let first = self.left.column.max(other.left.column);
        let last = self.right.column.min(other.right.column);
        if first >= last {
            return 0;
        }
        let [a, b, c] =
            [first, first + 1, last].map(|column| self.row_at(column).cmp(&other.row_at(column)));
        usize::from(a.is_ne() && a == b.reverse()) + usize::from(c.is_ne() && c == b.reverse())
    }
}

/// Where everything is. Rows with an odd number are in use; the even ones between them are room
/// for new tracks.
pub(crate) struct Grid {
    pub(crate) places: Vec<Place>,
    /// By the film's arrows.
    tracks: Vec<Option<usize>>,
    pub(crate) columns: usize,
    pub(crate) rows: usize,
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

impl Grid {
    pub(crate) fn new(film: &Film) -> Self {
        let mut places = vec![Place::default(); film.nodes.len()];
        let mut ends: Vec<_> = (0..film.arrows.len()).map(|arrow| film.ends(arrow)).collect();
        ends.sort_by_key(|&(left, _)| film.len_of(left));
        for (left, right) in ends {
            places[right].column = places[right].column.max(places[left].column + 2);
        }
        let columns = places.iter().map(|place| place.column).max().unwrap_or(0) + 1;
        let mut grid = Self { places, tracks: vec![None; film.arrows.len()], columns, rows: 1 };
        grid.place_nodes(film);

        // Edges choose before links, and short arrows before long ones. Each then chooses again,
        // knowing where the later ones of its kind went.
        let mut rest: Vec<_> =
            (0..film.arrows.len()).filter(|&a| grid.tracks[a].is_none()).collect();
        rest.sort_by_key(|&arrow| grid.route_on(film, arrow, 0).columns().len());
        let (edges, links): (Vec<_>, Vec<_>) =
            rest.iter().partition(|&&a| film.arrows[a].0.label.is_some());
        for &arrow in [&edges, &edges, &links, &links].into_iter().flatten() {
            grid.choose_track(film, arrow);
        }
        grid
    }

    pub(crate) fn route(&self, film: &Film, arrow: usize) -> Route {
        self.route_on(film, arrow, self.tracks[arrow].expect("every arrow has a track"))
    }

    fn route_on(&self, film: &Film, arrow: usize, track: usize) -> Route {
        let (left, right) = film.ends(arrow);
        Route { left: self.places[left], right: self.places[right], track }
    }

    /// The last frame's solid edges form a tree. A node's first child goes on in the node's row,
    /// and each other starts a new one. A suffix tree keeps its children in symbol order. Any other
    /// graph takes the longest branch first, so that the text reads along the top.
    fn place_nodes(&mut self, film: &Film) {
        let mut children = vec![Vec::new(); self.places.len()];
        let mut is_tree = true;
        for &index in &film.last {
            let arrow = &film.arrows[index].0;
            if arrow.is_solid {
                children[arrow.from].push((arrow.to, Some(index)));
            }
            is_tree &= arrow.is_solid || arrow.label.is_none();
        }
        if !is_tree {
            let mut reach: Vec<_> = self.places.iter().map(|place| place.column).collect();
            let mut from_right: Vec<_> = (0..reach.len()).collect();
            from_right.sort_by_key(|&node| Reverse(reach[node]));
            for node in from_right {
                children[node].sort_by_key(|&(child, _)| Reverse(reach[child]));
                reach[node] =
                    children[node].first().map_or(reach[node], |&(child, _)| reach[child]);
            }
        }

        let mut stack = vec![(0, None)];
        while let Some((node, edge)) = stack.pop() {
            self.places[node].row = self.rows;
            if let Some(edge) = edge {
                self.tracks[edge] = Some(self.rows);
            }
            if children[node].is_empty() {
                self.rows += 2;
            }
            stack.extend(children[node].iter().rev());
        }
    }

    /// Gives an arrow the free track with the fewest crossings and the least detour.
    fn choose_track(&mut self, film: &Film, arrow: usize) {
        const CROSSING: usize = 5;
        self.tracks[arrow] = None;
        let life = film.arrows[arrow].1.life();
        let columns = self.route_on(film, arrow, 0).columns();
        let others: Vec<Route> = (self.tracks.iter().enumerate())
            .filter(|&(other, _)| overlap(&film.arrows[other].1.life(), &life))
            .filter_map(|(other, &track)| Some(self.route_on(film, other, track?)))
            .filter(|other| overlap(&other.columns(), &columns))
            .collect();

        let mut is_taken = vec![false; self.rows];
        others.iter().for_each(|other| is_taken[other.track] = true);
        for (place, node) in self.places.iter().zip(&film.nodes) {
            is_taken[place.row] |= columns.contains(&place.column) && overlap(&node.life(), &life);
        }

        // Tracks are thin, so a detour is measured in the rows of nodes that it passes, by halves.
        let mut node_rows: Vec<_> = self.places.iter().map(|place| place.row).collect();
        node_rows.sort_unstable();
        node_rows.dedup();
        let level = |row| node_rows.binary_search(&row).map_or_else(|n| 2 * n, |n| 2 * n + 1);
        let cost = |&track: &usize| {
            let route = self.route_on(film, arrow, track);
            let crossings: usize = others.iter().map(|other| route.crossings(other)).sum();
            let ends = [route.left.row, route.right.row];
            let detour: usize = ends.map(|row| level(row).abs_diff(level(track))).iter().sum();
            let is_straight = ends.contains(&track);
            (CROSSING * crossings + detour, !is_straight, track % 2 == 0, track.abs_diff(ends[0]))
        };
        let free = (0..self.rows).filter(|&row| !is_taken[row]);
        let mut track = free.min_by_key(cost).expect("a new row is always free");

        if track % 2 == 0 {
            let rows = self.places.iter_mut().map(|place| &mut place.row);
            let rows = rows.chain(self.tracks.iter_mut().flatten());
            rows.filter(|row| **row > track).for_each(|row| *row += 2);
            self.rows += 2;
            track += 1;
        }
        self.tracks[arrow] = Some(track);
    }
}
