//! Each structure's DOT, read back, against the definitions.

use std::collections::{BTreeMap, BTreeSet};

use endpos::prelude::*;
use endpos::{Drawing, ErrorKind};
use endpos_tests::brute;

use crate::{everything, for_texts};

/// Nodes by their longest strings, and arrows as their two ends and their label.
#[derive(Debug, Default, PartialEq)]
struct Graph {
    nodes: BTreeMap<String, Node>,
    arrows: BTreeSet<(String, String, Option<String>)>,
}

#[derive(Debug, PartialEq)]
struct Node {
    shortest: String,
    is_accepting: bool,
    ends: Vec<Position>,
    starts: Vec<Position>,
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

/// Reads `1, 3–6` or `0:1, 1:3–6`.
fn positions(list: &str) -> Vec<Position> {
    let items = list.split(',').map(str::trim).filter(|item| !item.is_empty());
    let ranges = items.flat_map(|item| {
        let (document, offsets) = item.split_once(':').unwrap_or(("0", item));
        let (first, last) = offsets.split_once('–').unwrap_or((offsets, offsets));
        let [document, first, last] = [document, first, last].map(|n| n.parse().unwrap());
        (first..=last).map(move |offset| Position { document, offset })
    });
    ranges.collect()
}

fn read(dot: &str) -> Graph {
    let (mut graph, mut names) = (Graph::default(), BTreeMap::new());
    for line in dot.lines().filter(|line| line.starts_with("  n") && !line.starts_with("  node")) {
        let label = between(line, "label=\"", "\"");
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [from, "->", to, ..] => {
                let [from, to] = [from, to].map(|id| String::clone(&names[id]));
                assert!(graph.arrows.insert((from, to, label.map(String::from))));
            }
            [id, ..] => {
                let label = label.unwrap().replace('ε', "");
                let (label, ends) = label.split_once('{').unwrap();
                let (label, starts) = label.split_once("from ").unwrap_or((label, ""));
                let strings: Vec<_> = label.split_terminator("\\r").collect();
                let [ends, starts] = [ends, starts].map(|s| s.replace("\\r", "").replace('}', ""));
                let node = Node {
                    shortest: strings[strings.len() - 1].into(),
                    is_accepting: line.contains("peripheries=2"),
                    ends: positions(&ends),
                    starts: positions(&starts),
                };
                names.insert(id, strings[0].to_owned());
                assert!(graph.nodes.insert(strings[0].into(), node).is_none());
            }
            [] => unreachable!(),
        }
    }
    graph
}

fn word(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

fn expected(text: &Text, structure: Structure) -> Graph {
    let (ends, classes) = (brute::substrings(text), brute::classes(text));
    let is_tree = structure == Structure::Tree;
    let class = |string: &[u8]| -> Vec<Vec<u8>> {
        let class = classes[&ends[string]].iter().filter(|&&other| !is_tree || other == string);
        class.map(|other| other.to_vec()).collect()
    };
    let longest = |string: &[u8]| word(&class(string).pop().unwrap());
    let stop = |string: Vec<u8>| match structure {
        Structure::Automaton => string,
        _ => brute::next_node(text, &string),
    };

    let mut graph = Graph::default();
    for (&string, ends) in &ends {
        if longest(string) != word(string) || stop(string.to_vec()) != string {
            continue;
        }
        let shortest = class(string).remove(0);
        let mut starts = brute::occurrences(text, string);
        starts.retain(|&at| is_tree && !string.is_empty() && brute::suffix(text, at) == string);
        let is_accepting = brute::is_suffix(text, string);
        let node = Node { shortest: word(&shortest), is_accepting, ends: ends.clone(), starts };
        graph.nodes.insert(word(string), node);
        if let Some((_, link)) = shortest.split_first() {
            graph.arrows.insert((word(string), longest(link), None));
        }
        for (symbol, _) in brute::continuations(text, string) {
            let target = stop([string, &[symbol]].concat());
            let label = word(&target[string.len()..]);
            graph.arrows.insert((word(string), longest(&target), Some(label)));
        }
    }
    graph
}

#[test]
fn graphs_are_as_defined() {
    for_texts(|text| {
        for structure in [Structure::Automaton, Structure::Cdawg, Structure::Tree] {
            let dot = Index::new(text, structure).unwrap().draw(everything()).unwrap().to_dot();
            assert_eq!(read(&dot), expected(text, structure), "{dot}");
        }
    });
}

#[test]
fn the_array_is_as_defined() {
    for_texts(|text| {
        let dot = SuffixArray::new(text).unwrap().draw(everything()).unwrap().to_dot();
        let rows: Vec<_> = dot.lines().filter(|line| line.contains("<tr>")).skip(1).collect();
        let (sorted, ends) = (brute::sorted_suffixes(text), brute::substrings(text));
        assert_eq!(rows.len(), sorted.len());
        for (rank, (row, &(start, lcp))) in rows.iter().zip(&sorted).enumerate() {
            let cells: Vec<_> =
                row.split("</td>").flat_map(|cell| cell.split("\">").nth(1)).collect();
            let suffix = brute::suffix(text, start);
            let next = Position { offset: start.offset + 1, ..start };
            let link = sorted.iter().position(|entry| entry.0 == next);
            let spelled = format!("<b>{}</b>{}", word(&suffix[..lcp]), word(&suffix[lcp..]));
            assert_eq!((cells[0].parse(), cells[2].parse()), (Ok(rank), Ok(lcp)));
            assert_eq!(positions(cells[1]), [start]);
            assert_eq!(cells[3], spelled.replace("<b></b>", ""));
            assert_eq!(cells[4].parse().ok(), link);
            assert_eq!(positions(between(cells[5], "{", "}").unwrap()), ends[suffix]);
        }
    });
}

#[test]
fn the_succinct_automaton_is_as_defined() {
    for_texts(|text| {
        let index = SuccinctAutomaton::new(text).unwrap();
        assert!(!index.draw(DrawOptions::new()).unwrap().to_dot().contains(">lcp<"));
        let dot = index.draw(everything()).unwrap().to_dot();
        let rows: Vec<_> = dot.lines().filter(|line| line.contains("<tr>")).skip(1).collect();
        // The empty prefixes come first, and a suffix array has no entry for them.
        let empty = text.documents().enumerate();
        let empty = empty.map(|(document, own)| (Position { document, offset: own.len() }, 0));
        let sorted: Vec<_> = empty.chain(brute::sorted_suffixes(&text.reversed())).collect();
        let end_of = |&(start, _): &(Position, usize)| Position {
            offset: text.document(start.document).unwrap().len() - start.offset,
            ..start
        };
        let ends: Vec<_> = sorted.iter().map(end_of).collect();
        assert_eq!(rows.len(), ends.len());
        for (rank, (row, &end)) in rows.iter().zip(&ends).enumerate() {
            let row = row.replace("<b>", "").replace("</b>", "").replace('ε', "");
            let cells: Vec<_> =
                row.split("</td>").flat_map(|cell| cell.split("\">").nth(1)).collect();
            let (prefix, rest) = text.document(end.document).unwrap().split_at(end.offset);
            let longer = Position { offset: end.offset + 1, ..end };
            assert_eq!((cells[0].parse(), cells[2].parse()), (Ok(rank), Ok(sorted[rank].1)));
            assert_eq!((positions(cells[1]), cells[3]), (vec![end], &*word(prefix)));
            assert_eq!(cells[4], rest.get(..1).map_or("–".into(), word));
            assert_eq!(cells[5].parse().ok(), ends.iter().position(|&own| own == longer));
        }
    });
}

/// The succinct automaton's rows are prefixes, which always show where they end.
#[test]
fn links_and_end_positions_are_drawn_only_on_request() {
    for &structure in Structure::ALL.iter().filter(|&&own| own != Structure::Succinct) {
        let index = Index::new("abbcbc", structure).unwrap();
        for (links, ends) in [(false, false), (false, true), (true, false), (true, true)] {
            let options = DrawOptions::new().suffix_links(links).end_positions(ends);
            let dot = index.draw(options).unwrap().to_dot();
            assert_eq!(dot.contains("dashed") || dot.contains(">link<"), links);
            assert_eq!(dot.contains("{4, 6}"), ends);
        }
    }
}

#[test]
fn the_route_does_not_show() {
    let text = crate::documents(b"abbcbc,cbcab,,abb");
    for &from in Structure::ALL {
        for &to in Structure::ALL {
            let converted = Index::new(&text, from).unwrap().convert(to).draw(everything());
            assert_eq!(
                converted.unwrap(),
                Index::new(&text, to).unwrap().draw(everything()).unwrap()
            );
        }
    }
}

#[test]
fn symbols_are_spelled_by_their_type() {
    fn title<S: Symbol>(text: impl Into<Text<S>>) -> String {
        let drawing = SuffixArray::new(text).unwrap().draw(DrawOptions::new()).unwrap();
        between(&endpos::pictures::to_svg(&drawing), "“", "”").unwrap().into()
    }
    assert_eq!(title(b"a b\\\n\0\x7f\xe6\x97\xa5\xe6\x97"), r"a␣b\\\n\x00\x7f日\xe6\x97");
    assert_eq!(
        title(Text::from_chars("日␣\u{202e}\u{301}\u{ffff}\u{85}")),
        r"日\u{2423}\u{202e}\u{301}\u{ffff}\u{85}"
    );
    assert_eq!(title([0, 65, u32::MAX]), "0 65 4294967295");
}

#[test]
fn a_text_past_the_limit_is_refused_with_it() {
    let limit = Drawing::LIMIT;
    let texts = |n| [Text::from(vec![b'a'; n]), Text::from_documents(vec![""; n])];
    for ((fits, past), what) in
        texts(limit).iter().zip(texts(limit + 1)).zip(["symbols", "documents"])
    {
        let mut errors =
            vec![endpos::pictures::construction_page(&past, everything()).unwrap_err()];
        assert!(endpos::pictures::construction_page(fits, everything()).is_ok());
        for &structure in Structure::ALL {
            assert!(Index::new(fits, structure).unwrap().draw(everything()).is_ok());
            errors.push(Index::new(&past, structure).unwrap().draw(everything()).unwrap_err());
        }
        for error in errors {
            assert_eq!(error.kind(), ErrorKind::TooLarge);
            assert!(error.to_string().contains(&format!("65 {what}, past the limit of 64")));
        }
    }
}
