//! Slips on the command line: nothing is lost, and the message says what to do.

use std::fs;

use crate::folder::{Folder, nowhere};

const GENOME: &[u8] = b">a\nGGATTACAGGCTNACGTACGT\n";

#[test]
fn a_forgotten_output_name_loses_no_file() {
    let folder = Folder::with(&[("a.fa", GENOME), ("b.fa", GENOME), ("empty", b"")]);
    fs::create_dir(folder.path().join("data")).unwrap();
    fs::write(folder.path().join("data/c.fa"), GENOME).unwrap();
    for (line, expected) in [
        ("index -o a.fa b.fa", "a.fa: exists and is not an index"),
        ("index -o a.fa missing.fa", "a.fa: exists and is not an index"),
        ("index --max-memory 1G -o a.fa b.fa", "shards take a folder"),
        ("index --append -o a.fa b.fa", "needs a folder of shards"),
        ("index -o data b.fa", "is a folder"),
        ("index --max-memory 1G -o data b.fa", "holds other files"),
        ("duplicates -o data b.fa", "new or empty folder"),
        ("array -o a.fa b.fa", "must end in"),
        ("draw -o a.fa b.fa", "must end in"),
    ] {
        let message = folder.error(line);
        assert!(message.contains(expected), "{line}: {message}");
        for name in ["a.fa", "data/c.fa"] {
            assert_eq!(fs::read(folder.path().join(name)).unwrap(), GENOME, "{line}");
        }
    }

    fs::write(folder.path().join("damaged.endpos"), b"damaged").unwrap();
    for output in ["empty", "empty", "damaged.endpos"] {
        folder.piped(&format!("index -o {output} b.fa"), b"");
        assert_eq!(folder.piped(&format!("count {output} -p GG"), b""), "GG\t2\n");
    }
    for (length, cleaned) in [(4, ">a\nGGATTACAGGCTN\n"), (5, ">a\nGGATTACAGGCTNACGTACGT\n")] {
        folder.piped(&format!("duplicates --min-length {length} -q -o clean.fa b.fa"), b"");
        assert_eq!(fs::read_to_string(folder.path().join("clean.fa")).unwrap(), cleaned);
    }
}

#[test]
fn array_replaces_its_own_matrix_but_not_tokens() {
    let folder = nowhere();
    let path = folder.path().join("a.npy");
    for flags in ["--text ab", "--text abc --bwt", "--text a"] {
        folder.piped(&format!("array -o a.npy {flags}"), b"");
    }
    assert_eq!(fs::read(&path).unwrap().len(), 128 + 3 * 8);
    for shape in [&[6][..], &[3, 2]] {
        endpos_formats::internal::write_npy(&path, shape, 0..6).unwrap();
        let tokens = fs::read(&path).unwrap();
        assert!(folder.error("array -o a.npy --text ab").contains("a.npy: holds an array that"));
        assert_eq!(fs::read(&path).unwrap(), tokens);
    }
}

fn notes(folder: &Folder, line: &str) -> String {
    let output = folder.run(line, b"");
    assert!(output.status.success(), "{line}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_ambiguity_code_that_finds_nothing_is_noted_once() {
    let folder = Folder::with(&[
        ("dna.fa", GENOME),
        ("rna.fa", b">r\nggauuacaNNNNNNNNNNNNNNNN\n"),
        ("protein.fa", b">p\nMKTAYIAKQRQISFVKSHFSRQ\n"),
    ]);
    folder.piped("index dna.fa -o saved", b"");
    let expected = "endpos: note: pattern `GAmT` does not occur; IUPAC ambiguity codes match only \
                    themselves, unless --iupac is given\n";
    for command in ["count", "find --both-strands", "next"] {
        for input in ["dna.fa", "saved", "rna.fa --keep-case", "dna.fa --unit char"] {
            let line = format!("{command} {input} -p CCCC -p GAmT -p RRR");
            assert_eq!(notes(&folder, &line), expected, "{line}");
        }
    }
    for line in [
        "count dna.fa -p GAMT --quiet",
        "count dna.fa -p CCCC -p CTNA -p PRIMER",
        "count dna.fa -p TNAG --both-strands",
        "count protein.fa -p GAMT",
        "count --text GATTACA -p GAMT",
    ] {
        assert_eq!(notes(&folder, line), "", "{line}");
    }
}

#[test]
fn an_ambiguity_code_that_uses_up_a_mismatch_is_noted() {
    let folder = Folder::with(&[("g.fa", b">g\nGATTACA\n"), ("p.fa", b">p\nMKTAYIAKQRQISFVK\n")]);
    let (rows, noted) = folder.noted("count g.fa -p GATT -p GAYT --mismatches 1", b"");
    assert_eq!(rows, "GATT\t1\nGAYT\t1\n");
    assert!(noted.contains("`GAYT` has IUPAC ambiguity codes, which count as mismatches"));
    for rest in ["g.fa -p GAYT --iupac", "g.fa -p GAYT -q", "g.fa -p GATT", "p.fa -p GAYT"] {
        assert_eq!(notes(&folder, &format!("find {rest} --mismatches 1")), "", "{rest}");
    }
}

#[test]
fn slips_with_a_file_of_primers_are_named() {
    let genome = format!(">g\n{}\n", "GATTACA".repeat(200));
    let folder = Folder::with(&[
        ("g.fa", genome.as_bytes()),
        ("p.fa", b">first\nGATT\n"),
        ("inosine.fa", b">second\nGAIT\n"),
        ("p.xlsx", b"PK\x03\x04\0\0"),
    ]);
    assert!(notes(&folder, "find p.fa --patterns g.fa --mismatches 1").ends_with("swapped?\n"));
    assert_eq!(notes(&folder, "find g.fa --patterns g.fa"), "");
    let inosine = folder.error("find g.fa --patterns inosine.fa --iupac");
    assert!(inosine.contains("`GAIT`, named `second`"), "{inosine}");
    assert!(folder.error("find g.fa --patterns p.xlsx").contains("CSV"));
}

#[test]
fn a_second_file_after_one_option_is_no_silent_input() {
    let folder = Folder::with(&[("a", b"stone\n"), ("b", b"north\n"), ("c", b"wall\n")]);
    for (line, option) in [
        ("match a --query b c", "--query"),
        ("overlap --text x --query=b c", "--query"),
        ("count a --patterns b c", "--patterns"),
    ] {
        let expected = format!("endpos: note: {option} takes one path, so c counts as an input");
        assert!(notes(&folder, line).starts_with(&expected), "{line}");
    }
    for line in ["match a c --query b", "match --query b a c", "match a --query b --names c"] {
        assert_eq!(notes(&folder, line), "", "{line}");
    }
    assert!(folder.error("overlap a --query b c --min-length 3 -o out").contains("one path"));
    assert!(!folder.path().join("out").exists());
}

#[test]
fn a_model_is_no_tokenizer() {
    let message = nowhere().error("count --text a -p a --tokenizer gpt2");
    assert!(message.contains("gpt2: no such file; --tokenizer takes a tokenizer.json"));
}

#[test]
fn a_file_given_as_a_pattern_points_to_patterns() {
    let folder = Folder::with(&[("g.fa", GENOME), ("p.fa", GENOME)]);
    let expected = "endpos: note: pattern `p.fa` does not occur, but names a file; did you mean \
                    --patterns p.fa?\n";
    for command in ["count", "find", "next"] {
        assert_eq!(notes(&folder, &format!("{command} g.fa -p GG -p p.fa -p g.fa")), expected);
    }
    for line in ["count g.fa -p p.fa -q", "count --text p.fa -p p.fa", "count g.fa -p q.fa -p ."] {
        assert_eq!(notes(&folder, line), "", "{line}");
    }
    for line in ["count g.fa -p p.fa --both-strands", "count --text 1 --format u16 -p p.fa"] {
        assert!(folder.error(line).contains("`p.fa` (to read that file, use --patterns): "));
    }
}

#[test]
fn queries_and_patterns_cannot_be_saved_indexes() {
    let folder = Folder::with(&[("g.fa", GENOME)]);
    for output in ["a.endpos", "bare", "shards --max-memory 1G"] {
        folder.piped(&format!("index g.fa -o {output}"), b"");
    }
    for query in ["a.endpos", "bare", "shards"] {
        for command in ["mems a.endpos", "match g.fa --query", "novelty g.fa --query"] {
            let message = folder.error(&format!("{command} {query}"));
            assert!(message.starts_with(&format!("endpos: {query}")), "{message}");
            assert!(message.contains(": is a saved index, but a query must be a data file"));
        }
    }
    assert!(folder.error("count g.fa --patterns bare").contains("patterns must be a data file"));
}

#[test]
fn mistakes_in_flags_name_what_was_typed() {
    for (line, expected) in [
        ("count -threads 2 a", "'-threads' found; did you mean '--threads'?"),
        ("mems -structure tree a b", "'-structure' found; did you mean '--structure'?"),
        ("count a -p -tx -thread 2", "'-thread' found; did you mean '--threads'?"),
        ("mems -bz a b", "'-bz' found"),
        ("mems -z a b", "'-z' found; to pass '-z' as a value, use '-- -z'"),
        ("-mum -b -c a b", "'-mum' found; did you mean 'endpos mems -mum'?"),
        ("-l 20 a b", "'-l' found; did you mean 'endpos mems -l'?"),
        ("--json stats a", "'--json' found; options go after the command"),
        ("count a -p A --bed", "'--bed' found; it is an option of find"),
        ("stats a --jsno", "'--jsno' found; a similar argument exists: '--json'"),
    ] {
        let expected = format!("endpos: unexpected argument {expected} (see --help)\n");
        assert_eq!(nowhere().error(line), expected);
    }
    assert!(nowhere().error("repeats a --by cont").contains("]; a similar value exists: 'count'"));
}
