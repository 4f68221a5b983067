//! Counts the paths of a suffix automaton by dynamic programming.
//!
//! Every substring spells exactly one path from the initial state, and every suffix one path to an
//! accepting state. So counting paths counts them, without listing any.
//!
//! ```text
//! cargo run -p endpos-automaton --example count_paths -- mississippi
//! ```

use endpos_automaton::{Error, SubstringIndex, SuffixAutomaton};

/// The paths that start at one state, the empty path included.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Paths {
    all: u64,
    accepted: u64,
}

fn paths_from_the_initial_state(automaton: &SuffixAutomaton) -> Paths {
    let mut paths = vec![Paths::default(); automaton.state_count()];
    // Backwards, so that the targets of a state's transitions are done before it.
    for state in automaton.topological_order().rev() {
        let mut sum = Paths { all: 1, accepted: automaton.is_accepting(state).into() };
        for (_, target) in automaton.transitions(state) {
            sum.all += paths[target.index()].all;
            sum.accepted += paths[target.index()].accepted;
        }
        paths[state.index()] = sum;
    }
    paths[automaton.initial_state().index()]
}

fn main() -> Result<(), Error> {
    let text = std::env::args_os().nth(1).unwrap_or_else(|| "banana".into());
    let automaton = SuffixAutomaton::new(text.as_encoded_bytes())?;
    let paths = paths_from_the_initial_state(&automaton);
    assert_eq!(paths.all - 1, automaton.distinct_substrings());
    println!("{} states", automaton.state_count());
    println!("{} non-empty paths, one for each distinct substring", paths.all - 1);
    println!("{} of them accepted, one for each suffix", paths.accepted - 1);
    Ok(())
}

#[test]
fn mississippi() -> Result<(), Error> {
    let paths = paths_from_the_initial_state(&SuffixAutomaton::new("mississippi")?);
    assert_eq!((paths.all - 1, paths.accepted - 1), (53, 11));
    Ok(())
}
