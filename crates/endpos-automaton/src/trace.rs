//! Records the online construction step by step, for pictures.
//!
//! The real construction runs, and after each of its steps the graph is read as it stands. States
//! are known by their longest strings. So a clone that takes all the strings of a prefix state is
//! that same state, and what is recorded is the textbook's automaton.

use endpos_core::internal::text::Tape;
use endpos_core::{Position, Symbol, Text};
use endpos_drawing::{Event, Moment, Sketch, Vertex};

use crate::construction::extend;
use crate::graph::{CloneId, Graph, Kind, State};
use crate::steps::Observer;

/// The moments of the online construction of a small text.
pub fn trace<S: Symbol>(text: &Text<S>) -> Vec<Moment> {
    let tape = Tape::of(text);
    let mut graph = Graph::new();
    let mut recorder =
        Recorder { tape, states: vec![CloneId::ROOT.into()], slot: 0, moments: Vec::new() };
    for extent in tape.extents() {
        recorder.slot = extent.start;
        graph.push_prefix(CloneId::ROOT);
        recorder.record(&graph, if extent.start == 0 { Event::Start } else { Event::Document });
        for slot in extent.start + 1..=extent.end {
            let symbol = tape.slots()[slot - 1];
            recorder.begin(&graph, slot, symbol);
            let link = extend(&mut graph, tape, symbol, &mut recorder);
            recorder.record(&graph, Event::Linked { link: recorder.number(&graph, link) });
        }
    }
    if recorder.moments.is_empty() {
        recorder.record(&graph, Event::Start);
    }
    recorder.moments
}

struct Recorder<'a, S: Symbol> {
    tape: &'a Tape<S>,
    /// The stored state that each number stands for.
    states: Vec<State>,
    /// The slot just past the symbol that is being read.
    slot: usize,
    moments: Vec<Moment>,
}

impl<S: Symbol> Observer<S> for Recorder<'_, S> {
    fn inserted(&mut self, graph: &Graph<S>, p: CloneId) {
        self.record(graph, Event::Inserted { p: self.number(graph, p) });
    }

    fn reached(&mut self, graph: &Graph<S>, p: CloneId, q: State) {
        self.record(graph, Event::Reached { p: self.number(graph, p), q: self.number(graph, q) });
    }

    fn split(&mut self, graph: &Graph<S>, _: CloneId, q: State, clone: CloneId) {
        let q = self.number(graph, q);
        if self.number(graph, clone) == q {
            self.states[q] = clone.into();
            return;
        }
        self.states.push(clone.into());
        self.record(graph, Event::Split { q, clone: self.states.len() - 1 });
    }

    fn redirected(&mut self, graph: &Graph<S>, p: CloneId) {
        // After a clone that took every string, a redirect changes nothing that can be seen.
        if !matches!(self.moments.last().map(|moment| moment.event), Some(Event::Reached { .. })) {
            self.record(graph, Event::Redirected { p: self.number(graph, p) });
        }
    }
}

impl<'a, S: Symbol> Recorder<'a, S> {
    /// Records what the text stands for: the new prefix state, and the transition into it.
    fn begin(&mut self, graph: &Graph<S>, slot: usize, symbol: S) {
        self.slot = slot;
        let last = self.number(graph, State::prefix(slot - 1));
        let is_stored = matches!(self.states[last].kind(), Kind::Clone(_));
        if is_stored && graph.step(self.tape, self.states[last], symbol).is_some() {
            return;
        }
        self.states.push(State::prefix(slot));
        self.record(graph, Event::NewState { last, current: self.states.len() - 1 });
        if !is_stored {
            self.record(graph, Event::Inserted { p: last });
        }
    }

    fn string(&self, graph: &Graph<S>, state: State) -> &'a [S] {
        let (end, len) = match state.kind() {
            Kind::Clone(clone) => (graph.first_end(clone), graph.len(clone)),
            Kind::Prefix(slot) => (slot, self.tape.position(slot).offset),
        };
        &self.tape.slots()[end - len..end]
    }

    /// The number of the state with the same longest string, or else the next that is free.
    fn number(&self, graph: &Graph<S>, state: impl Into<State>) -> usize {
        let string = self.string(graph, state.into());
        self.states.iter().take_while(|&&known| self.string(graph, known) != string).count()
    }

    fn record(&mut self, graph: &Graph<S>, event: Event) {
        let mut states: Vec<_> =
            self.states.iter().map(|&state| self.vertex(graph, state, event)).collect();
        // Until it has a link, a new state holds the strings that its transitions have brought.
        if let Some(current) = states.iter().skip(1).position(|state| state.link.is_none()) {
            let string = &states[current + 1].string;
            let sources = states.iter().filter(|p| p.edges.iter().any(|(_, to)| to == string));
            let shortest_len = sources.map(|p| p.shortest_len + 1).min().unwrap_or(string.len());
            states[current + 1].shortest_len = shortest_len;
        }
        let has_documents = self.tape.document_count() > 0;
        let end = if has_documents { self.tape.position(self.slot) } else { Position::default() };
        self.moments.push(Moment { event, end, states });
    }

    fn vertex(&self, graph: &Graph<S>, state: State, event: Event) -> Vertex {
        let string = self.string(graph, state);
        let is_waiting = state == State::prefix(graph.slot_count());
        let link = (!string.is_empty() && !is_waiting)
            .then(|| Sketch::numbers(self.string(graph, graph.link(state).into())));

        // The tape holds the whole text, so a prefix state's transition may not be due yet.
        let read = self.slot - usize::from(matches!(event, Event::NewState { .. }));
        let mut edges = Vec::new();
        if !matches!(state.kind(), Kind::Prefix(slot) if slot >= read) {
            graph.for_each_transition(self.tape, state, |symbol, target| {
                edges.push((
                    Sketch::numbers(&[symbol]),
                    Sketch::numbers(self.string(graph, target)),
                ));
            });
        }
        edges.sort();

        // The other states gain the new end position when the symbol is done.
        let slots = 0..graph.slot_count() + usize::from(is_waiting);
        let ends: Vec<_> = (slots
            .filter(|&slot| self.string(graph, State::prefix(slot)).ends_with(string)))
        .collect();
        let is_accepting = !is_waiting
            && ends
                .iter()
                .any(|&end| end + 1 == graph.slot_count() || self.tape.symbol(end).is_none());
        Vertex {
            string: Sketch::numbers(string),
            shortest_len: link.as_ref().map_or(0, |link| link.len() + 1),
            is_accepting,
            ends: ends.into_iter().map(|end| self.tape.position(end)).collect(),
            suffixes: Vec::new(),
            link,
            edges,
        }
    }
}
