//! A graph that changes from frame to frame. A picture that stands still is a film of one frame.

use std::collections::HashMap;
use std::ops::Range;

use crate::diagram::{Arrow, Diagram, Node};

/// The part that a node plays in a step of the construction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Current,
    P,
    Q,
    Clone,
    Link,
}

impl Role {
    /// The tag on the node, which is also its class.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Current => "current",
            Self::P => "p",
            Self::Q => "q",
            Self::Clone => "clone",
            Self::Link => "link",
        }
    }
}

/// How an arrow looks in a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    Plain,
    /// It has just been added or followed.
    Lit,
    /// It has just been removed.
    Gone,
}

/// One frame. A node keeps its index in all later ones.
pub(crate) struct Frame {
    pub(crate) diagram: Diagram,
    pub(crate) roles: Vec<(usize, Role)>,
    /// Arrows to light beside those that are new, each by its two ends.
    pub(crate) followed: Vec<(usize, usize)>,
}

/// The runs of frames in which something looks the same, in order.
pub(crate) struct Runs<T>(pub(crate) Vec<(T, Range<usize>)>);

impl<T: PartialEq> Runs<T> {
    fn push(&mut self, frame: usize, look: T) {
        match self.0.last_mut() {
            Some((last, frames)) if *last == look && frames.end == frame => frames.end += 1,
            _ => self.0.push((look, frame..frame + 1)),
        }
    }

    /// From the first frame that shows it to the last.
    pub(crate) fn life(&self) -> Range<usize> {
        self.0[0].1.start..self.0[self.0.len() - 1].1.end
    }
}

/// Every node and arrow that some frame shows.
pub(crate) struct Film {
    pub(crate) nodes: Vec<Runs<(Node, Option<Role>)>>,
    pub(crate) arrows: Vec<(Arrow, Runs<Look>)>,
    /// The last frame's arrows, by index, in its order.
    pub(crate) last: Vec<usize>,
}

impl Film {
    pub(crate) fn still(diagram: &Diagram) -> Self {
        Self::new(&[Frame { diagram: diagram.clone(), roles: Vec::new(), followed: Vec::new() }])
    }

    pub(crate) fn new(frames: &[Frame]) -> Self {
        let mut film = Self { nodes: Vec::new(), arrows: Vec::new(), last: Vec::new() };
        let mut indices = HashMap::new();
        for (number, Frame { diagram, roles, followed }) in frames.iter().enumerate() {
            film.nodes.resize_with(diagram.nodes.len(), || Runs(Vec::new()));
            for (index, node) in diagram.nodes.iter().enumerate() {
                let role = roles.iter().find(|role| role.0 == index).map(|role| role.1);
                film.nodes[index].push(number, (node.clone(), role));
            }

            let before = std::mem::take(&mut film.last);
            for arrow in &diagram.arrows {
                let index = *indices.entry(arrow).or_insert_with(|| {
                    film.arrows.push((arrow.clone(), Runs(Vec::new())));
                    film.arrows.len() - 1
                });
                let is_new = number > 0 && film.arrows[index].1.0.is_empty();
                let is_lit = is_new || followed.contains(&(arrow.from, arrow.to));
                film.arrows[index].1.push(number, if is_lit { Look::Lit } else { Look::Plain });
                film.last.push(index);
            }
            for index in before.into_iter().filter(|index| !film.last.contains(index)) {
                film.arrows[index].1.push(number, Look::Gone);
            }
        }
        film
    }

    /// An arrow's left and right node. An edge points right, and a suffix link left.
    pub(crate) fn ends(&self, arrow: usize) -> (usize, usize) {
        let Arrow { from, to, ref label, .. } = self.arrows[arrow].0;
        if label.is_some() { (from, to) } else { (to, from) }
    }

    /// The length of a node's longest string, which never changes.
    pub(crate) fn len_of(&self, node: usize) -> usize {
        self.nodes[node].0[0].0.0.len
    }
}
