//! Files that are not what they would be read as. Each gives the right answer, or says why not.

use std::fs;

use crate::folder::Folder;

const GENOME: (&str, &[u8]) = ("r.fa", b">r\nGATTACAGGCTCAACC\n");

/// The start of a file that Arrow's Parquet writer made, and its end.
const PARQUET: &[u8] =
    b"PAR1\x15\x04\x15\x34\x15\x38\x4C\x15\x02\x15\0\x12\0\0the cat the cat PAR1";

fn u16s(ids: &[u16]) -> Vec<u8> {
    ids.iter().flat_map(|id| id.to_le_bytes()).collect()
}

fn says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} in {message:?}");
}

#[test]
fn containers_are_refused_by_name() {
    for (name, file, format) in [
        ("x.jsonl.lz4", &b"\x04\x22\x4D\x18\x64the cat"[..], "LZ4"),
        ("reads.bam", b"BAM\x01\0\0\0\0the cat", "BAM"),
    ] {
        let folder = Folder::with(&[(name, file)]);
        for line in ["count NAME -p a", "count NAME -p a --format lines", "duplicates NAME -o out"]
        {
            says(&folder.error(&line.replace("NAME", name)), &[name, format, "--format raw"]);
        }
        says(
            &folder.error(&format!("match --text a --query {name}")),
            &[format, "--query-format raw"],
        );
        says(&folder.error(&format!("count --text a --patterns {name}")), &[format]);
        assert_eq!(
            folder
                .noted(&format!("find {name} -p cat --format raw --first"), b"")
                .0
                .lines()
                .count(),
            1
        );
        assert!(!folder.path().join("out").exists());
    }
}

#[test]
fn datasets_are_never_taken_for_their_bytes() {
    let stream = b"\xFF\xFF\xFF\xFF\x70\0\0\0\x10\0\0\0\0\0\x0A\0the cat";
    for (name, file, format) in [
        ("x.parquet", PARQUET, "Parquet"),
        ("part-0", PARQUET, "Parquet"),
        ("x.arrow", stream, "Arrow"),
        ("cache", stream, "Arrow"),
        ("x.feather", b"ARROW1\0\0the cat", "Arrow"),
        ("x.idx", b"MMIDIDX\0\0\x01the cat", "Megatron"),
    ] {
        // None of these is whole.
        let folder = Folder::with(&[(name, file)]);
        for line in [
            "count NAME -p a",
            "duplicates NAME -o out",
            "match --text a --query NAME",
            "count --text a --patterns NAME",
        ] {
            says(&folder.error(&line.replace("NAME", name)), &[name, format]);
        }
        let remedy = format!("--format {} reads it so", format.to_lowercase());
        says(
            &folder.error(&format!("count {name} -p a --format lines")),
            &[&remedy, "--format raw"],
        );
        assert_eq!(
            folder.noted(&format!("count {name} -p MM --format raw"), b"").0.lines().count(),
            1
        );
        assert!(!folder.path().join("out").exists());
    }
    let megatron = Folder::with(&[("x.bin", &u16s(&[5, 9])), ("x.idx", b"MMIDIDX\0\0\x01")]);
    says(&megatron.error("count x.bin -p 5,9"), &["Megatron"]);
    assert_eq!(megatron.noted("count x.bin -p 5,9 --format u16", b"").0, "5 9\t1\n");
}

#[test]
fn what_only_resembles_a_container_is_read() {
    let folder = Folder::with(&[
        ("genes", b"PAR1\tX\n"),
        ("README.br", b"ol\xE1"),
        ("t.u16", b"PAR1\x15\0"),
    ]);
    assert_eq!(folder.piped("count genes README.br -p X", b""), "X\t1\n");
    assert_eq!(folder.noted("count t.u16 -p 21", b"").0, "21\t1\n");

    let tree = Folder::with(&[
        ("a.txt", b"cat"),
        ("b.7z", b"7z\xBC\xAF\x27\x1C\0"),
        ("c.parquet", PARQUET),
    ]);
    says(&tree.error("count . -p cat"), &["Parquet", "--exclude"]);
    let (rows, notes) = tree.noted("count . -p cat --exclude *.parquet", b"");
    assert_eq!(rows, "cat\t1\n");
    says(&notes, &["b.7z", "7z archive"]);
}

const RECORDS: &str = "{\"text\":\"first\",\"src\":\"web-crawl-2020\"}\n{\"text\":\"other\",\"src\":\"web-crawl-2020\"}\n";

#[test]
fn records_under_another_name_stay_whole() {
    let folder = Folder::with(&[("c.json", RECORDS.as_bytes()), ("c.txt", RECORDS.as_bytes())]);
    let cut = "--min-length 15 --keep-first -o";
    // The first call makes the compressed input of the second.
    for (inputs, output) in [
        ("c.json", "c.json.gz"),
        ("c.json.gz --field text", "o.json"),
        ("c.txt --field text", "o.txt"),
    ] {
        let (rows, notes) = folder.noted(&format!("duplicates {inputs} {cut} {output}"), b"");
        assert_eq!((&*rows, &*notes), ("", "endpos: note: removed 0 of 10 symbols (0.0%)\n"));
    }
    folder.piped(&format!("duplicates - -q --field text {cut} piped.jsonl"), RECORDS.as_bytes());
    for output in ["o.json", "o.txt", "piped.jsonl"] {
        assert_eq!(fs::read_to_string(folder.path().join(output)).unwrap(), RECORDS);
    }
    says(&folder.error("count c.json --field txet -p a"), &["`txet`", "`text`, `src`"]);
}

#[test]
fn no_structure_is_cut_as_raw_bytes() {
    let tokens = u16s(&[1, 7, 8, 9, 10, 11, 2, 7, 8, 9, 10, 11]);
    let wide: Vec<_> =
        "\u{FEFF}repeated repeated".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, file, looks) in [
        ("c.txt", RECORDS.as_bytes(), "--format jsonl"),
        ("c.json", b"[{\"body\": \"repeated\"},\n{\"body\": \"repeated\"}]", "JSON"),
        ("c.csv", b"a,\"repeated\"\nb,\"repeated\"\n", "table"),
        ("reads", b"@r1\nACGTACGT\n+\nIIIIIIII\n@r2\nACGTACGT\n+\nIIIIIIII\n", "--format fastq"),
        ("a.zip", b"PK\x03\x04repeated repeated", "zip"),
        ("train.bin", &tokens, "--format u16"),
        ("wide.txt", &wide, "UTF-16"),
    ] {
        let folder = Folder::with(&[(name, file)]);
        let line = format!("duplicates {name} --min-length 8 --keep-first -q -o out");
        says(&folder.error(&line), &[name, looks, "--format raw"]);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        folder.piped(&format!("{line} --format raw"), b"");
        assert!(fs::read(folder.path().join("out")).unwrap().len() < file.len());
    }
}

#[test]
fn a_picture_among_texts_is_copied_if_nothing_in_it_repeats() {
    let picture = b"\x89PNG\r\n\x1A\n\0\0";
    let folder = Folder::with(&[("a.txt", b"repeated, repeated"), ("b.png", picture)]);
    folder.piped("duplicates a.txt b.png --min-length 8 --keep-first -q -o out", b"");
    assert_eq!(fs::read(folder.path().join("out/a.txt")).unwrap(), b"repeated, ");
    assert_eq!(fs::read(folder.path().join("out/b.png")).unwrap(), picture);
}

#[test]
fn a_mistyped_field_does_not_fall_back() {
    let folder = Folder::with(&[
        ("c.jsonl", br#"{"text":"the leaked question","body":"unrelated"}"#),
        ("c.txt", b"the leaked question"),
        ("b.jsonl", br#"{"question":"leaked","text":"zzz"}"#),
    ]);
    folder.piped("index c.jsonl -o saved", b"");
    for line in ["match saved", "novelty saved", "match c.txt"] {
        for option in ["--field", "--query-field"] {
            for skip in ["", " --skip-bad-records"] {
                let message =
                    folder.error(&format!("{line} --query b.jsonl {option} questoin{skip}"));
                says(&message, &["b.jsonl: line 1", "`questoin`", "`question`, `text`"]);
            }
        }
    }
    for line in ["match saved", "match c.txt"] {
        assert_eq!(
            folder.piped(&format!("{line} --query b.jsonl --field question"), b""),
            "0\t0\t6\t1\t0\t4\n"
        );
    }
    // The corpus shows that `body` is no slip.
    let (rows, notes) = folder.noted("match c.jsonl --field body --query b.jsonl", b"");
    assert_eq!(rows, "");
    says(&notes, &["no field `body`", "--query-field"]);
}

#[test]
fn a_mistyped_field_is_an_error_under_any_name() {
    let record = br#"{"question":"leaked"}"#;
    let folder = Folder::with(&[("c.txt", b"leaked"), ("b.json", record), ("b", record)]);
    for line in ["match c.txt --query b.json", "match c.txt --query b", "count c.txt --patterns b"]
    {
        says(&folder.error(&format!("{line} --field questoin")), &["`questoin`", "`question`"]);
    }
    // Lines that are asked for need no note.
    assert_eq!(
        folder.piped("match c.txt --query b --query-format lines --min-length 6", b""),
        "0\t13\t19\t1\t0\t0\n"
    );
}

#[test]
fn an_array_of_records_gets_advice_that_helps() {
    let array = br#"[{"question":"leaked"}]"#;
    let folder = Folder::with(&[("c.txt", b"leaked"), ("b.json", array), ("b.jsonl", array)]);
    for line in ["match c.txt --query", "count c.txt --patterns"] {
        for name in ["b.json", "b.jsonl"] {
            let message = folder.error(&format!("{line} {name} --query-field question"));
            assert!(message.contains("jq -c") && !message.contains("--skip"), "{message}");
        }
        says(&folder.noted(&format!("{line} b.json"), b"").1, &["jq -c"]);
    }
}

#[test]
fn bare_tokens_are_noted() {
    let wide: Vec<_> = [5u32, 70_000, 9].into_iter().flat_map(u32::to_le_bytes).collect();
    let folder = Folder::with(&[
        ("train.bin", &u16s(&[5, 9])),
        ("val.bin", &wide),
        ("ids.dat", &u16s(&[5, 9])),
    ]);
    for line in
        ["count train.bin -p 5,9", "count ids.dat -p 5,9", "match train.bin --query-text 5,9"]
    {
        says(&folder.noted(line, b"").1, &["--format u16"]);
    }
    says(&folder.noted("stats val.bin", b"").1, &["looks like u32", "--format u32"]);
    says(
        &folder.noted("stats - --format u16", "5 9 ".repeat(10).as_bytes()).1,
        &["looks like text"],
    );
}

#[test]
fn a_separator_is_written_back() {
    let ids = [
        1, 100, 101, 102, 103, 104, 105, 50256, 9, 100, 101, 102, 103, 104, 105, 50256, 7, 8, 50256,
    ];
    let folder = Folder::with(&[("t.u16", &u16s(&ids)), ("a.txt", b"a")]);
    let rows = folder
        .piped("duplicates t.u16 --separator 50256 --min-length 5 --keep-first -q -o o.u16", b"");
    assert_eq!(rows, "1\t1\t7\n");
    let expected = [&ids[..8], &[9, 50256, 7, 8, 50256]].concat();
    assert_eq!(fs::read(folder.path().join("o.u16")).unwrap(), u16s(&expected));

    // A saved index splits its queries as it did its text.
    folder.piped("index t.u16 --separator 50256 --max-memory 20M -o shards", b"");
    assert_eq!(
        folder.piped("match shards --query o.u16 --min-length 2", b""),
        "0\t0\t7\t1\t0\t0\n2\t0\t2\t1\t2\t0\n"
    );
    folder.piped("index t.u16 --separator 50256 --append -o shards", b"");
    says(&folder.noted("index t.u16 --append -o shards", b"").1, &["--separator 50256"]);
    says(&folder.noted("stats t.u16 --separator 2", b"").1, &["has no separator 2"]);
    says(&folder.error("stats t.u16 --separator 70000"), &["70000", "u16"]);
    says(&folder.error("stats a.txt --separator 0"), &["--format u16"]);
}

#[test]
fn t_and_u_match_on_both_strands() {
    let folder =
        Folder::with(&[GENOME, ("mixed.fa", b">a\nGGCUC\n>b\nT\n"), ("rna.fa", b">q\nGAUUACA")]);
    let rows = folder.lines("count r.fa -p GAUUACA -p UGUAAUC --both-strands");
    assert_eq!(rows, "GAUUACA\t1\t1\t0\nUGUAAUC\t1\t0\t1\n");
    assert_eq!(folder.lines("count mixed.fa -p GAGCC --both-strands"), "GAGCC\t1\t0\t1\n");
    assert_eq!(folder.lines("find rna.fa -p GATT --both-strands"), "GATT\t0\tq\t0\t+\n");
    says(&folder.noted("count r.fa -p GAUUACA", b"").1, &["T and U", "--both-strands"]);
    says(&folder.noted("match r.fa --query rna.fa", b"").1, &["the queries have U"]);
}

#[test]
fn piped_queries_are_read_by_their_content() {
    let read = b"@q\nGATTACAGGCTC\n+\nIIIIIIIIIIII\n";
    let folder = Folder::with(&[GENOME, ("r.txt", b"GATTACAGGCTC"), ("reads.txt", read)]);
    let span = "0\t0\t12\t1\t0\t0\n";
    for query in
        [&read[..], b">q\ngattac\naggctc\n", b"{\"text\": \"GATTACAGGCTC\"}", b"GATTACAGGCTC"]
    {
        for line in ["match r.fa", "match r.fa --format fasta"]
            .iter()
            .take(1 + usize::from(query[0] != b'G'))
        {
            assert_eq!(folder.piped(&format!("{line} --query - --min-length 10"), query), span);
        }
    }
    assert_eq!(folder.piped("match r.fa --query reads.txt --min-length 10", b""), span);
    assert_eq!(folder.piped("match r.txt --query - --min-length 10", read), span);
    // Beside plain text a file may be meant as it is. The advice must then work.
    says(&folder.noted("match r.txt --query reads.txt", b"").1, &["--query-format fastq"]);
    assert_eq!(folder.piped("match r.txt --query reads.txt --query-format fastq", b""), span);
}

#[test]
fn one_bad_record_need_not_end_the_reading() {
    let folder = Folder::with(&[
        ("c.jsonl", b"{\"text\":\"fine\"}\n{\"text\":\"cut \\ud83d\"}\n{\"text\":null}\n"),
        ("r.fq", b"@a\nACGT\n+\nII\n@b\nfine\n+\nIIII\n"),
    ]);
    for (name, count) in [("c.jsonl", "2 broken records"), ("r.fq", "1 broken record")] {
        says(&folder.error(&format!("count {name} -p fine")), &["--skip-bad-records"]);
        let (rows, notes) = folder.noted(&format!("count {name} -p fine --skip-bad-records"), b"");
        assert_eq!((rows.as_str(), notes.lines().count()), ("fine\t1\n", 1));
        says(&notes, &[count, name]);
    }
}

#[test]
fn a_query_is_read_its_own_way() {
    let folder = Folder::with(&[
        ("a.npy", &[5, 0, 0, 0, 9, 0, 0, 0]),
        ("c.jsonl", br#"{"text":"why not"}"#),
        ("b.jsonl", br#"{"id":"q7","question":"why","answer":"not"}"#),
        ("b.csv", b"id,question\nq7,why\n"),
    ]);
    let line = "match a.npy --format u32 --query a.npy";
    says(&folder.error(line), &["--query-format"]);
    assert_eq!(folder.lines(&format!("{line} --query-format u32")), "0\t0\t2\t1\t0\t0\n");

    let line = "match c.jsonl --query b.jsonl";
    says(&folder.error(line), &["`question`", "--query-field"]);
    let fields = "--query-field question --query-field answer --query-name-field id --names";
    assert_eq!(
        folder.lines(&format!("{line} {fields}")),
        "0\t0\t3\t1\t0\t0\tq7\t\n1\t0\t3\t1\t0\t4\tq7\t\n"
    );
    says(&folder.error(&format!("{line} --query-field question --query-name-field di")), &["`di`"]);
    says(
        &folder.error("match c.jsonl --query b.csv --query-field question"),
        &["b.csv", "JSON Lines"],
    );
    says(&folder.noted("match c.jsonl --query b.csv", b"").1, &["b.csv", "table"]);
}

#[test]
fn a_large_window_names_the_budget_that_will_do() {
    // `a` in a frame that asks for a window of 256 MiB.
    let folder = Folder::with(&[("a.zst", b"\x28\xB5\x2F\xFD\0\x90\x09\0\0a")]);
    for (line, budget) in [("count a.zst -p a", "256M"), ("index a.zst -o shards", "512M")] {
        let message = folder.error(&format!("{line} --max-memory 100M"));
        says(&message, &["256 MiB", &format!("--max-memory {budget} will do")]);
        assert!(!message.contains("build shards"));
        folder.piped(&format!("{line} --max-memory {budget}"), b"");
    }
}
