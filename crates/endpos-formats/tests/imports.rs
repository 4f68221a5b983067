//! The source files import each other without a circle, so each can be read after those it uses.
//!
//! Every file counts by itself, a `mod.rs` too. To declare a child is not to import it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::iter::Peekable;
use std::path::Path;

use walkdir::WalkDir;

/// The names that lead to a module from the crate's root, which has none.
type Module = Vec<String>;

/// The modules that each module imports from.
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// The module in a file such as `parse/json.rs`.
fn module_in(file: &Path) -> Module {
    let file = file.with_extension("");
    let names = file.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod" && name != "lib").collect()
}

/// The words, the `::` and the other marks of all lines that are not comments.
fn tokens(code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for mut rest in code.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let len = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// Reads one path that starts in the module `at`, or all of a group such as `a::{b, c::{d, e}}`.
fn read_paths<'t>(
    mut at: Module,
    tokens: &mut Peekable<impl Iterator<Item = &'t str>>,
    paths: &mut Vec<Module>,
) {
    while let Some(token) = tokens.next() {
        match token {
            "{" => {
                while tokens.next_if_eq(&"}").is_none() {
                    read_paths(at.clone(), tokens, paths);
                    // This passes over `as name`.
                    while tokens.next_if(|&token| token != "," && token != "}").is_some() {}
                    tokens.next_if_eq(&",");
                }
                return;
            }
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            name => at.push(name.to_owned()),
        }
        if tokens.next_if_eq(&"::").is_none() {
            break;
        }
    }
    paths.push(at);
}

fn graph(files: &BTreeMap<Module, String>) -> Graph {
    let imports = |module: &Module, code: &str| {
        let is_child = |name: &str| files.contains_key(&[&module[..], &[name.into()]].concat());
        let tokens = tokens(code);
        let mut paths = Vec::new();
        for (place, &token) in tokens.iter().enumerate() {
            let starts_path = tokens.get(place + 1) == Some(&"::")
                && tokens[..place].last() != Some(&"::")
                && (matches!(token, "crate" | "super" | "self") || is_child(token));
            if starts_path {
                let mut rest = tokens[place..].iter().copied().peekable();
                read_paths(module.clone(), &mut rest, &mut paths);
            }
        }
        // A path goes on past its file, to an item in it.
        for path in &mut paths {
            while !files.contains_key(path) && path.pop().is_some() {}
        }
        paths.into_iter().filter(|path| path != module).collect()
    };
    files.iter().map(|(module, code)| (module.clone(), imports(module, code))).collect()
}

/// Some circle of imports, such as `a -> b -> a`.
fn circle(mut graph: Graph) -> Option<String> {
    // A module that imports none of those that are left is in no circle.
    let is_bottom = |graph: &Graph, of: &Module| !graph[of].iter().any(|to| graph.contains_key(to));
    while let Some(bottom) = graph.keys().find(|module| is_bottom(&graph, module)).cloned() {
        graph.remove(&bottom);
    }
    // Each that is left leads to another, so a walk must come back to one that it has passed.
    let mut walk = vec![graph.keys().next()?];
    loop {
        let next = graph[walk[walk.len() - 1]].iter().find(|to| graph.contains_key(*to)).unwrap();
        let passed = walk.iter().position(|&module| module == next);
        walk.push(next);
        if let Some(start) = passed {
            let name = |of: &&Module| if of.is_empty() { "crate".into() } else { of.join("::") };
            return Some(walk[start..].iter().map(name).collect::<Vec<_>>().join(" -> "));
        }
    }
}

fn own_graph() -> Graph {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let paths = WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path());
    let files = paths.filter(|path| path.extension() == Some("rs".as_ref())).map(|path| {
        (module_in(path.strip_prefix(&folder).unwrap()), fs::read_to_string(&path).unwrap())
    });
    graph(&files.collect())
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let graph = own_graph();
    assert!(graph[&module_in("reader.rs".as_ref())].contains(&module_in("documents.rs".as_ref())));
    assert_eq!(circle(graph), None);
}

#[test]
fn no_file_imports_through_the_root() {
    for (module, imports) in own_graph() {
        assert!(!imports.contains(&Module::new()), "{module:?} must name the defining module");
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let circle_with = |code: &str| {
        let files = [
            ("lib.rs", "mod a;\nmod c;\npub use a::A;"),
            ("a/mod.rs", "mod b;\npub(super) fn f() { b::g() }"),
            ("a/b.rs", code),
            ("c.rs", "use crate::a::b::B;"),
        ];
        circle(graph(&files.map(|(file, code)| (module_in(file.as_ref()), code.into())).into()))
    };
    for code in ["", "/// [`C`](crate::c::C)", "use other::c::C;", "pub(crate) struct B;"] {
        assert_eq!(circle_with(code), None, "{code}");
    }
    for code in [
        "use crate::c;",
        "use super::super::c::C;",
        "use crate::{\n    a::b::{self as own, B},\n    c::*,\n};",
        "fn g() { crate::c::h::<u8>() }",
    ] {
        assert_eq!(circle_with(code).as_deref(), Some("a::b -> c -> a::b"), "{code}");
    }
    assert_eq!(circle_with("use super::A;").as_deref(), Some("a -> a::b -> a"));
    assert_eq!(circle_with("use crate::A;").as_deref(), Some("crate -> a -> a::b -> crate"));
}
