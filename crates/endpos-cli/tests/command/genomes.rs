//! Mismatches, IUPAC codes, BED, both strands for reads, and assemblies with gaps.

use serde_json::json;

use crate::folder::{Folder, ONE_STRAND};

fn folder() -> Folder {
    Folder::with(&[
        ("g.fa", b">chr1 one\nGATTACAGGCTCAACC\n>chr2\nNNNNNNNNTGTCATC\n"),
        ("h.fa", b">a\nCCNNNNNNNNNN\n>b\nTTAGGCTCTT\n"),
        ("p.tsv", b"name\tsequence\nfwd 1\tGAYTACA\n"),
        ("r.fq", b"@r1\nTTGAGCCTGT\n+\nIIIIIIIIII\n@r2\nNNNNNNTGTCA\n+\nIIIIIIIIIII\n"),
        ("t.u16", &[7, 0, 8, 0, 9, 0, 7, 0, 1, 0, 9, 0]),
    ])
}

#[test]
fn primers_with_codes_and_mismatches() {
    let folder = folder();
    let line = "g.fa --patterns p.tsv --iupac --both-strands";
    assert_eq!(folder.lines(&format!("count {line}")), "GAYTACA\t1\t1\t0\n");
    assert_eq!(folder.lines(&format!("count {line} --mismatches 1")), "GAYTACA\t2\t1\t1\n");
    let rows = "GAYTACA\t0\tchr1\t0\t+\t0\t\tG\tfwd 1\nGAYTACA\t1\tchr2\t8\t-\t1\tN\t\tfwd 1\n";
    assert_eq!(folder.lines(&format!("find {line} --mismatches 1 --context 1 --names")), rows);
    let bed = ["chr1\t0\t7\tfwd 1\t0\t+\n", "chr2\t8\t15\tfwd 1\t1\t-\n"];
    for (options, expected) in
        [("", bed.concat()), (" --first", bed[0].into()), (" --last", bed[1].into())]
    {
        assert_eq!(folder.lines(&format!("find {line} --mismatches 1 --bed{options}")), expected);
    }
    // The gap is a mismatch for a base, and a match for `N`.
    assert_eq!(folder.lines("count g.fa -p RRTGTC -p NNTGTC --iupac"), "RRTGTC\t0\nNNTGTC\t1\n");
    assert_eq!(folder.lines("count g.fa -p AC --mismatches 9"), "AC\t29\n");
    assert!(folder.noted("count g.fa -p GAYTACA", b"").1.contains("--iupac"));
    assert!(folder.error("count g.fa -p GAXT --iupac").contains("--iupac: pattern `GAXT`"));
    assert!(folder.error("find g.fa -p GAT --bed --json").contains("--json"));
}

#[test]
fn bed_has_six_fields_whatever_the_names() {
    let folder = Folder::with(&[(
        "c.jsonl",
        b"{\"id\": \"a\\tb\\n\", \"text\": \"x\\ty\"}\n{\"id\": \"\", \"text\": \"\\t\"}\n",
    )]);
    let bed = folder.piped("find c.jsonl --name-field id -p \t --bed", b"");
    assert_eq!(bed, "a\\tb\\n\t1\t2\t\\t\t0\t+\n1\t0\t1\t\\t\t0\t+\n");
}

#[test]
fn mismatches_in_tokens_and_more_than_are_found_ahead() {
    let folder = folder();
    assert_eq!(
        folder.lines("count t.u16 -p 7,70000,9 -p 7,8,9 --mismatches 1"),
        "7 70000 9\t2\n7 8 9\t2\n"
    );
    assert!(folder.error("count t.u16 -p 7 --iupac").contains("tokens"));
    let rows = folder.piped("find - -p AC -p CC --mismatches 1", &[b'A'; 1_000]);
    assert_eq!((rows.lines().count(), rows.lines().last()), (999, Some("AC\t0\t\t998\t1")));
}

#[test]
fn reads_on_both_strands() {
    let folder = folder();
    let line = "match g.fa --query r.fq --min-length 5";
    let (rows, notes) = folder.noted(line, b"");
    assert_eq!(rows, "1\t0\t11\t1\t1\t2\n");
    assert_eq!(notes, ONE_STRAND);
    assert_eq!(folder.noted(&format!("{line} --both-strands"), b"").1, "");
    assert_eq!(folder.noted("match - --format fasta --query-text MKV", b">protein\nMKVLE").1, "");
    assert_eq!(
        folder.lines(&format!("{line} --both-strands --names")),
        "0\t0\t10\t1\t0\t4\t-\tr1\tchr1\n1\t0\t11\t1\t1\t2\t+\tr2\tchr2\n"
    );
    assert_eq!(
        folder.json(&format!("{line} --both-strands --acgt-only --context 2")),
        json!([
            {"query": 0, "start": 0, "end": 10, "count": 1, "document": 0, "offset": 4, "strand": "-",
             "text": "TTGAGCCTGT", "before": "TT", "after": "CC"},
            {"query": 1, "start": 6, "end": 11, "count": 1, "document": 1, "offset": 8, "strand": "+",
             "text": "TGTCA", "before": "NN", "after": "TC"},
        ])
    );
    // RNA is matched as DNA.
    let rna = "match g.fa --query-text GCCUGUAAUC --both-strands";
    assert_eq!(folder.lines(rna), "0\t0\t10\t1\t0\t0\t-\n");

    let line = "novelty g.fa --query r.fq --max-n 10";
    let (rows, notes) = folder.noted(line, b"");
    assert!(rows.ends_with("10\t1\t3\n") && notes.contains("--both-strands"), "{rows}{notes}");
    assert!(folder.lines(&format!("{line} --both-strands")).ends_with("10\t0\t3\n"));
    assert!(folder.error("match t.u16 --query-text 7 --both-strands").contains("tokens"));
}

#[test]
fn assemblies_in_contigs_with_gaps() {
    let folder = folder();
    assert_eq!(folder.lines("repeats g.fa h.fa --top 1"), "9\t2\t2\t2\tNNNNNNNNN\n");
    assert_eq!(folder.lines("repeats g.fa h.fa --top 1 --acgt-only"), "6\t2\t0\t6\tAGGCTC\n");
    assert_eq!(folder.lines("common g.fa h.fa"), "1\t4\t0\t5\tC\n");
    assert_eq!(folder.lines("common g.fa h.fa --by-file"), "8\t2\t1\t0\tNNNNNNNN\n");
    assert_eq!(folder.lines("common g.fa h.fa --by-file --acgt-only"), "6\t2\t0\t6\tAGGCTC\n");
    assert_eq!(folder.lines("common g.fa --text GGCA h.fa --by-file"), "3\t3\t0\t7\tGGC\n");
    folder.piped("index g.fa h.fa -o both.endpos", b"");
    assert!(folder.error("common both.endpos --by-file").contains("does not know"));
    assert!(folder.error("repeats t.u16 --acgt-only").contains("tokens"));
}
