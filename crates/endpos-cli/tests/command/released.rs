//! The command still does what its releases did. The records in `released/` only ever grow, by hand:
//! nothing here writes them. Each one's header gives its notation, and `docs/releases.md` the rules.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Map, Value};
use walkdir::WalkDir;

use crate::folder::{Folder, nowhere};

const OPTIONS: &str = include_str!("released/options.txt");
const CALLS: &str = include_str!("released/calls.txt");

fn without_comments(record: &str) -> impl Iterator<Item = &str> {
    record.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[test]
fn every_released_option_remains() {
    let help = |command: &str| nowhere().piped(format!("{command} --help").trim_start(), b"");
    let overview = help("");
    let mut facts = facts_in("endpos", &overview);
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    for line in listed.take_while(|line| !line.is_empty()) {
        // A wrapped description is indented further, and gives the empty name.
        let command = line[2..].split(' ').next().unwrap();
        facts.extend((!command.is_empty()).then(|| format!("{command} exists")));
        if !["", "help"].contains(&command) {
            facts.extend(facts_in(command, &help(command)));
        }
    }

    let released: BTreeSet<_> = without_comments(OPTIONS).map(str::to_owned).collect();
    for fact in facts.difference(&released) {
        println!("not yet recorded: {fact}");
    }
    let lost: Vec<_> = released.difference(&facts).collect();
    assert!(lost.is_empty(), "released, but no longer so: {lost:#?}");
}

/// What a help text says of each option, in the notation of `options.txt`.
fn facts_in(command: &str, help: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    let is_declaration =
        |line: &str| ["  -", "      --", "  <", "  ["].iter().any(|start| line.starts_with(start));
    let mut lines = help.lines().take_while(|line| *line != "Examples:").peekable();
    while let Some(line) = lines.next() {
        if !is_declaration(line) {
            continue;
        }
        let (declaration, summary) = line.trim().split_once("  ").unwrap_or((line.trim(), ""));
        let mut description = vec![summary];
        while let Some(line) = lines.next_if(|line| !is_declaration(line)) {
            description.push(line.trim());
        }

        let words: Vec<_> = declaration.split([' ', ',']).collect();
        let long = words.iter().copied().find(|word| word.starts_with("--"));
        let mut add = |fact: String| {
            facts.insert(format!("{command} {} {fact}", long.unwrap_or("ARGUMENT")));
        };
        add(if declaration.contains(['<', '[']) { "takes a value" } else { "is a switch" }.into());
        if declaration.starts_with('-') && !declaration.starts_with("--") {
            add(format!("is also {}", words[0]));
        }

        let prose = description.join(" ");
        let tagged = |tag| Some(prose.split_once(tag)?.1.split_once(']')?.0);
        let inline = tagged("[possible values: ").into_iter().flat_map(|list| list.split(", "));
        let explained =
            description.iter().filter_map(|line| line.strip_prefix("- ")?.split(':').next());
        inline.chain(explained).for_each(|value| add(format!("accepts {value}")));
        // Some defaults are only described, in words that may change.
        let is_value = |default: &&str| !default.contains(' ') && *default != "all";
        if let Some(default) = tagged("[default: ").filter(is_value) {
            add(format!("defaults to {default}"));
        }
    }
    facts
}

#[test]
fn every_released_call_prints_the_same() {
    let folder = with_inputs();
    let mut failures = Vec::new();
    for paragraph in CALLS.split("\n\n") {
        let (calls, recorded): (Vec<_>, Vec<_>) =
            without_comments(paragraph).partition(|line| line.starts_with("$ "));
        assert!(!calls.is_empty() || recorded.is_empty(), "output without a call: {paragraph}");
        for call in calls {
            let (printed, errors) = perform(&folder, &call[2..]);
            if !agrees(&recorded, &printed) {
                let recorded = recorded.join("\n");
                let printed = printed.replace('\t', "|");
                failures.push(format!("{call}\nreleased:\n{recorded}\nnow:\n{printed}{errors}"));
            }
        }
    }
    assert!(failures.is_empty(), "{} calls differ\n\n{}", failures.len(), failures.join("\n"));
}

fn with_inputs() -> Folder {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/released/inputs");
    let folder = nowhere();
    for entry in WalkDir::new(&inputs).min_depth(1) {
        let source = entry.unwrap().into_path();
        let copy = folder.path().join(source.strip_prefix(&inputs).unwrap());
        if source.is_dir() {
            fs::create_dir(copy).unwrap();
        } else {
            fs::copy(source, copy).unwrap();
        }
    }
    folder
}

/// The standard output, then any status but 0; and apart from them, the standard error.
fn perform(folder: &Folder, call: &str) -> (String, String) {
    if let Some(name) = call.strip_prefix("cat ") {
        return match fs::read(folder.path().join(name)) {
            Ok(bytes) => (format!("{}\n", bytes.escape_ascii()), String::new()),
            Err(error) => (String::new(), format!("{error}\n")),
        };
    }
    let line = call.strip_prefix("endpos ").expect("a call is of `cat` or `endpos`");
    let (line, input) = line.split_once(" < ").map_or((line, None), |(a, b)| (a, Some(b)));
    let mut command = folder.command(line);
    if let Some(name) = input {
        command.stdin(fs::File::open(folder.path().join(name)).unwrap());
    }
    let output = command.output().unwrap();
    let mut printed = String::from_utf8(output.stdout).unwrap();
    if !output.status.success() {
        printed += &format!("status {}\n", output.status.code().unwrap_or(-1));
    }
    (printed, String::from_utf8_lossy(&output.stderr).into_owned())
}

fn agrees(recorded: &[&str], printed: &str) -> bool {
    if let [only] = recorded
        && let Some(part) = only.strip_prefix("<contains> ")
    {
        return printed.contains(part);
    }
    let rows: Vec<_> = printed.split_terminator('\n').collect();
    let (recorded, has_right_len) = match recorded {
        [first @ .., "<more>"] => (first, rows.len() >= first.len()),
        all => (all, rows.len() == all.len()),
    };
    let is_terminated = printed.is_empty() || printed.ends_with('\n');
    has_right_len && is_terminated && recorded.iter().zip(rows).all(|(old, new)| same_row(old, new))
}

fn same_row(recorded: &str, printed: &str) -> bool {
    if let Ok(old) = serde_json::from_str::<Map<String, Value>>(recorded) {
        let Ok(new) = serde_json::from_str::<Map<String, Value>>(printed) else { return false };
        // A parsed object has forgotten its order, so that is taken from the text.
        let order_in = |row: &str| {
            let mut keys: Vec<_> = old.keys().collect();
            keys.sort_by_key(|key| row.find(&format!("\"{key}\":")));
            keys
        };
        let is_kept = |(key, old): (&String, &Value)| match (old.as_str(), new.get(key)) {
            (Some("<number>"), Some(new)) => new.is_u64(),
            (Some("<string>"), Some(new)) => new.is_string(),
            (_, new) => new == Some(old),
        };
        return old.iter().all(is_kept) && order_in(recorded) == order_in(printed);
    }
    let old: Vec<_> = recorded.split('|').collect();
    let new: Vec<_> = printed.split('\t').collect();
    let is_kept = |(old, new): (&&str, &&str)| match *old {
        "<number>" => new.parse::<u64>().is_ok(),
        "<string>" => !new.is_empty(),
        _ => old == new,
    };
    old.len() == new.len() && old.iter().zip(&new).all(is_kept)
}

#[test]
fn columns_and_rows_may_not_change() {
    assert!(agrees(&["an|2", "b|<number>"], "an\t2\nb\t7\n"));
    for changed in ["2\tan\n", "an\n", "an\t2\t0\n", "an\t3\n", "an\t2", "an\t2\nan\t2\n", ""] {
        assert!(!agrees(&["an|2"], changed), "{changed:?}");
    }
    assert!(!agrees(&["b|<number>"], "b\t7 KB\n"));
    assert!(agrees(&["a|1", "<more>"], "a\t1\nb\t2\n") && !agrees(&["a|1", "<more>"], ""));
    assert!(!agrees(&[], "status 2\n") && !agrees(&["<contains> digraph"], "status 2\n"));
}

#[test]
fn json_may_only_gain_keys() {
    let recorded = r#"{"name":null,"count":2,"bytes":"<number>"}"#;
    assert!(same_row(recorded, r#"{"name":null,"new":1,"count":2,"bytes":9}"#));
    for changed in [
        r#"{"count":2,"bytes":9}"#,
        r#"{"count":2,"name":null,"bytes":9}"#,
        r#"{"name":null,"count":"2","bytes":9}"#,
        r#"{"name":null,"count":2.0,"bytes":9}"#,
        r#"{"name":null,"count":2,"bytes":"9"}"#,
        "\t2\t9",
    ] {
        assert!(!same_row(recorded, changed), "{changed}");
    }
}
