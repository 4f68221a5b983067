//! The automata of text that changes, against models that scan.

mod cache;
mod dictionary;
mod documents;
mod drafts;
mod model;
mod pauses;
mod sub_automata;
mod tries;

fn sorted<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values = Vec::from_iter(values);
    values.sort();
    values
}

fn is_rebuilding(memory: &endpos::MemoryUsage) -> bool {
    memory.components().any(|(name, _)| name == "rebuild")
}

#[test]
fn the_automata_can_be_shared_between_threads() {
    use endpos_dynamic::{Dictionary, DynamicAutomaton, Trie, TrieAutomaton};

    let mut automaton = DynamicAutomaton::<u8>::new();
    let document = automaton.open_document().unwrap();
    automaton.extend_from_slice(document, "abab").unwrap();
    let mut dictionary = Dictionary::<u8>::new();
    dictionary.insert("ab").unwrap();
    let trie = TrieAutomaton::new(&Trie::<u8>::from_words(["abab"]).unwrap());

    let shared = std::sync::Arc::new((automaton, dictionary, trie));
    let ask = move || (shared.0.count("ab"), shared.1.count_matches("abab"), shared.2.count("ab"));
    assert_eq!(std::thread::spawn(ask).join().unwrap(), (2, 2, 2));
}
