//! What the command says about itself: `--help` and its examples, the man page, the completions,
//! and the reference in `docs/`.

use std::collections::BTreeSet;

use walkdir::WalkDir;

use crate::folder::{Folder, nowhere};
use crate::terminal;

/// Makes the files that the examples name.
const SAMPLES: &str = r#"
set -e
mkdir -p corpus src .config/fish/completions .local/share/bash-completion/completions
line='It was the best of times, it was the worst of times, it was the age of wisdom.'
printf '%s\n%s\n' "$line" "$line" | tee book.txt corpus/book.txt src/a.rs > src/b.rs
printf '{"text": "%s"}\n' "$line" "$line" | tee corpus.jsonl more.jsonl > output.jsonl
printf '>chr1\nCCGATTACAGGCTAGCTTAACGGATCATGCAAT\n' | tee genome.fa reference.fa > query.fa
printf 'GATTACA\nTTAAGC\n' > primers.txt
printf '\7\0\10\0\11\0\7\0\10\0\12\0' > tokens.u16
endpos index genome.fa -o genome.endpos
endpos index corpus --max-memory 1G -o shards
"#;

fn help(command: &str) -> String {
    nowhere().piped(format!("{command} --help").trim_start(), b"")
}

/// The lines of the part of a help text that has this heading.
fn part<'a>(help: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    let lines = help.lines().skip_while(move |line| *line != heading).skip(1);
    lines.take_while(|line| line.is_empty() || line.starts_with(' '))
}

fn commands() -> Vec<String> {
    let help = help("");
    let names = part(&help, "Commands:").filter_map(|line| line.get(2..)?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).map(Into::into).collect();
    assert!(names.len() >= 16, "{names:?}");
    names
}

fn examples(help: &str) -> impl Iterator<Item = &str> {
    part(help, "Examples:").map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The words of a text that look like flags.
fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    words.filter(|word| word.starts_with('-') && word.ends_with(char::is_alphabetic))
}

/// Every spelling of every option in a command's help, but for `--help` itself.
fn flags(help: &str) -> BTreeSet<&str> {
    let declares = |line: &&str| {
        line.starts_with("  -") || line.starts_with("      --") || line.contains("[alias")
    };
    let spellings = help.lines().filter(declares).flat_map(|line| {
        let aliases = line.split_once("[alias").map_or("", |(_, aliases)| aliases);
        flags_in(line.trim_start().split("  ").next().unwrap()).chain(flags_in(aliases))
    });
    spellings.filter(|flag| !["-h", "--help"].contains(flag)).collect()
}

/// Each example must succeed without a warning, and show something or change the folder.
#[test]
fn the_examples_run() {
    for command in commands().into_iter().chain([String::new()]) {
        let (help, folder) = (help(&command), nowhere());
        let own = format!("endpos {command}");
        assert!(examples(&help).any(|example| example.contains(&own)), "{own} has no example");
        let (status, screen) = terminal::run(folder.path(), SAMPLES);
        assert!(status.success(), "{screen}");
        for example in examples(&help) {
            let before = files(&folder);
            let (status, screen) = terminal::run(folder.path(), example);
            let summaries = ["endpos: note: removed", "endpos: note: left out"];
            let others = summaries.iter().fold(screen.clone(), |rest, own| rest.replace(own, ""));
            let is_noted = others.contains("endpos: ");
            assert!(status.success() && !is_noted, "{example}\n{screen}");
            assert!(!screen.is_empty() || files(&folder) != before, "{example} does nothing");
        }
    }
}

fn files(folder: &Folder) -> Vec<(std::path::PathBuf, std::time::SystemTime)> {
    let entries = WalkDir::new(folder.path()).sort_by_file_name().into_iter().map(Result::unwrap);
    let changed = |entry: &walkdir::DirEntry| entry.metadata().unwrap().modified().unwrap();
    entries.map(|entry| (entry.path().to_owned(), changed(&entry))).collect()
}

/// A flag belongs in the first column of a table: in its command's section, or in the shared one.
#[test]
fn the_reference_has_every_command_and_flag() {
    let page = include_str!("../../../../docs/command.md");
    let listed = |heading: &str| -> BTreeSet<_> {
        let mut sections = page.split("\n#").map(|section| section.trim_start_matches(['#', ' ']));
        let section = sections.find(|section| section.lines().next() == Some(heading));
        let rows = section.unwrap_or_else(|| panic!("docs/command.md has no section {heading}"));
        let cells = rows.lines().filter_map(|row| row.strip_prefix("| ")?.split(" | ").next());
        cells.flat_map(flags_in).collect()
    };
    let (shared, stats) = (listed("Shared options"), help("stats"));
    assert_eq!(shared, flags(&stats));
    for command in commands() {
        let (own, help) = (listed(&format!("`{command}`")), help(&command));
        assert_eq!(&own - &shared, &flags(&help) - &shared, "{command}: the page, then --help");
    }
}

#[test]
fn the_man_page_has_every_command_flag_and_example() {
    let page =
        nowhere().piped("man", b"").replace("\\fB", "").replace("\\-", "-").replace("\\*(Aq", "'");
    assert!(page.contains("\n.TH ENDPOS 1 "));
    let section = |heading: &str| {
        let rest = page.split_once(&format!("{heading}\n")).expect(heading).1;
        rest.split("\n.SH ").next().unwrap()
    };
    for command in commands() {
        let own = section(&format!(".SS \"endpos {command}\"")).split("\n.SS ").next().unwrap();
        let (help, shared) = (help(&command), section(".SH \"SHARED OPTIONS\""));
        for flag in flags(&help) {
            assert!(flags_in(own).chain(flags_in(shared)).any(|own| own == flag), "{flag}");
        }
        examples(&help).for_each(|example| assert!(own.contains(example), "{example}"));
    }
}

#[test]
fn bash_completes_commands_flags_values_and_files() {
    let folder = Folder::with(&[("primers.txt", b"")]);
    for (words, expected) in [
        ("fac", "factorize\n"),
        ("find --con", "--context\n"),
        ("stats --structure c", "cdawg\n"),
        ("count --patterns pr", "primers.txt\n"),
        ("count -p pr", "pr\n"),
    ] {
        let script = format!(
            r#"bash -c 'eval "$(endpos completions bash)"; COMP_WORDS=(endpos {words})
            COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _endpos endpos "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}" 2>&-
            echo "${{COMPREPLY[@]}}"'"#
        );
        assert_eq!(terminal::run(folder.path(), &script).1, expected, "{words}");
    }
}

#[test]
fn a_closed_pipe_ends_them_quietly() {
    for line in ["man", "completions zsh", "count --help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = nowhere().command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for line in ["man", "completions zsh", "count --help"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = nowhere().command(line).stdout(full).output().unwrap();
        assert!(output.stderr.starts_with(b"endpos: standard output: "), "{line}");
        assert_eq!(output.status.code(), Some(2), "{line}");
    }
}
