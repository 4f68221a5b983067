//! Says in words what each step of the construction does.

use crate::spelling::{Markup, Spelling};
use crate::{Event, Moment};

/// The states that play a part in a step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cast {
    pub(crate) current: Option<usize>,
    pub(crate) p: Option<usize>,
    pub(crate) q: Option<usize>,
    pub(crate) clone: Option<usize>,
    pub(crate) link: Option<usize>,
    /// The state whose suffix link has just led to `p`.
    pub(crate) walked_from: Option<usize>,
}

impl Cast {
    /// The cast of the next step.
    pub(crate) fn after(self, event: Event) -> Self {
        // The first step for a symbol starts afresh.
        let cast = if self.link.is_some() { Self::default() } else { self };
        let walk_to =
            |p| Self { p: Some(p), walked_from: cast.p.filter(|&from| from != p), ..cast };
        match event {
            Event::Start | Event::Document => Self::default(),
            Event::NewState { current, .. } => Self { current: Some(current), ..cast },
            Event::Inserted { p } | Event::Redirected { p } => walk_to(p),
            Event::Reached { p, q } => Self { q: Some(q), ..walk_to(p) },
            Event::Split { clone, .. } => Self { clone: Some(clone), walked_from: None, ..cast },
            Event::Linked { link } => {
                Self { link: Some(link), p: None, q: None, walked_from: None, ..cast }
            }
        }
    }
}

/// What happens at a moment, in HTML. `read` is the document up to the symbol that is being read.
pub(crate) fn sentence(spelling: Spelling, moment: &Moment, cast: Cast, read: &[u32]) -> String {
    let code = |string: &[u32]| format!("<code>{}</code>", Markup(&spelling.name(string)));
    let string = |state: usize| &moment.states[state].string[..];
    let name = |state| code(string(state));
    let symbol = code(&read[read.len().saturating_sub(1)..]);
    let arrive = |p| match cast.walked_from {
        Some(_) => format!("Follow the suffix link to {}.", name(p)),
        None => format!("Start at {}, the state of the text before this symbol.", name(p)),
    };

    match moment.event {
        Event::Start => "Nothing has been read. There is only the initial state, which holds the \
                         empty string, <code>ε</code>. Each state will be named by its longest string."
            .into(),
        Event::Document => format!(
            "Document {} begins, so the text before the next symbol is <code>ε</code> again.",
            moment.end.document
        ),
        Event::NewState { current, .. } => format!(
            "Read {symbol}. The text so far, {}, has not occurred before, so it gets a new state.",
            name(current)
        ),
        Event::Inserted { p } => {
            format!("{} It has no transition on {symbol}, so add one to the new state.", arrive(p))
        }
        Event::Reached { p, q } => {
            let repeat = &read[read.len() - string(p).len() - 1..];
            let found = match cast.current {
                Some(_) => arrive(p),
                None => format!("Read {symbol}. {}", arrive(p)),
            };
            let verdict = if string(q) == repeat {
                "It is the longest string of q (the transition is solid), so q stays whole.".into()
            } else {
                format!("But q also holds {}, which does not end here, so q must split.", name(q))
            };
            format!(
                "{found} It has a transition on {symbol} already, to the state q. So {} is the \
                 longest suffix that has occurred before. {verdict}",
                code(repeat)
            )
        }
        Event::Split { clone, .. } => format!(
            "Clone q. The clone takes {} and any shorter strings from q, and copies the transitions \
             and the suffix link of q. Then q links to the clone. In the tree, a node splits an edge.",
            name(clone)
        ),
        Event::Redirected { p } => {
            let transition = match cast.walked_from {
                Some(_) => format!("{} Its transition on {symbol} also", arrive(p)),
                None => format!("The transition from {} on {symbol}", name(p)),
            };
            format!("{transition} led to q, but spells strings that have moved. Redirect it to the clone.")
        }
        Event::Linked { link } if cast.current.is_none() => {
            format!("The text so far has occurred before. Its state is {}.", name(link))
        }
        Event::Linked { link } if string(link).is_empty() => format!(
            "The walk has passed the initial state, so {symbol} has not occurred before. The new \
             state links to <code>ε</code>, and in the tree it is a leaf below the root."
        ),
        Event::Linked { link } => format!(
            "The new state links to {}, the longest suffix that has occurred before. In the tree, \
             it is a leaf below that state's node.",
            name(link)
        ),
    }
}
