//! Tables of patterns, as spreadsheets save them.

use endpos_formats::{Error, Input, Reader};

use crate::samples::*;

/// The patterns as `name=pattern`, and the notes.
fn read(reader: &Reader, text: &str, name: &str, file: &[u8]) -> Result<(String, String), Error> {
    let text = corpus(&Reader::new(), text, b"").unwrap();
    let read = reader.read_patterns(text.notation(), Input::reader(name, file))?;
    let patterns = read.patterns().iter().map(|pattern| {
        let ids = pattern.as_ids().map(|ids| format!("{ids:?}"));
        let letters = || String::from_utf8_lossy(pattern.as_bytes().unwrap()).into_owned();
        format!("{}={}", pattern.name().unwrap_or_default(), ids.unwrap_or_else(letters))
    });
    let notes: Vec<_> = read.notes().iter().map(ToString::to_string).collect();
    Ok((patterns.collect::<Vec<_>>().join(" "), notes.join("\n")))
}

#[track_caller]
fn gives(text: &str, name: &str, file: &str, expected: &str, note: &str) {
    let (patterns, notes) = read(&Reader::new(), text, name, file.as_bytes()).unwrap();
    assert_eq!(patterns, expected, "{file:?}");
    assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{file:?}: {notes}");
}

#[test]
fn primers_however_saved() {
    for table in [
        "fwd|GATTACA\n16S rev|GGCTC\n",
        "GATTACA|fwd\nGGCTC|16S rev\n",
        "name|sequence\nfwd|GATTACA\n16S rev|GGCTC\n",
        "SEQUENCE|NAME\nGATTACA|fwd\nGGCTC|16S rev\n",
        "Primer|Sequence (5'-3')|Tm|Strand\nfwd|5'-GATTACA-3'|55.1|+\n16S rev|5′ GGC TC 3′|60|-\n",
        "\"name\"|\"seq\"|\"note\"\n\"fwd\"|\"GATTACA\"|\"a, b; \"\"c\"\"\nd\"\n\"16S rev\"|\"GGCTC\"|\"\"\n",
        "|name|sequence\n0|fwd|GATTACA\n1|16S rev|GGCTC\n",
        "1|fwd|GATTACA\n2|16S rev|GGCTC\n",
        "# ordered in May\n|fwd|GATTACA|\n|||\n\n| 16S rev | GGCTC |\n",
        "name|sequence|barcode\nfwd|GATTACA|ACGTACGT\nname|sequence|barcode\n16S rev|GGCTC|TTGGCCAA\n",
    ] {
        for delimiter in ["\t", ",", ";"] {
            for file in as_saved(&table.replace('|', delimiter)) {
                for name in ["p.csv", "p.txt"] {
                    let read = read(&Reader::new(), "x.fa", name, &file).unwrap();
                    assert_eq!(
                        read,
                        ("fwd=GATTACA 16S rev=GGCTC".into(), "".into()),
                        "{table:?} {delimiter}"
                    );
                }
            }
        }
    }
}

#[test]
fn odd_tables_of_sequences() {
    let gives = |file, expected, note| gives("x.fa", "p", file, expected, note);
    gives("fwd\tGATTACA", "fwd=GATTACA", "");
    gives("a\tGATTACA\nb\tGGC", "a=GATTACA b=GGC", "");
    gives("A\tGATTACA\nC\tGGCTC", "A=GATTACA C=GGCTC", "");
    gives("cat\tGATTACA", "cat=GATTACA", "");
    gives("fwd,gattaca\nrev,ac", "fwd=gattaca rev=ac", "");
    gives("fwd\tGATTACA\nGGCTC", "fwd=GATTACA =GGCTC", "");
    gives("fwd;GATTACA\n;GGCTC\n; a remark", "fwd=GATTACA =GGCTC", "");
    gives("insulin\tMKVL\npep2\tWWEL", "insulin=MKVL pep2=WWEL", "");
    gives("sequence\nGATTACA\n\"GGCTC\"", "=GATTACA =GGCTC", "");
    gives("name sequence\nfwd GAT TACA\nGGCTC 27R", "fwd=GATTACA 27R=GGCTC", "");
    gives("Order of May 3,\nname,seq\nfwd,GATTACA", "fwd=GATTACA", "line 1 is taken for a title");
    gives("Bezeichnung;Sequenz\nfwd;GATTACA", "fwd=GATTACA", "line 1 is taken for a title");
    gives(
        "gene,left,right,id\n16S,GATTACA,GGCTC,",
        "16S left=GATTACA 16S right=GGCTC",
        "2 columns",
    );
}

#[test]
fn lines_that_are_patterns_stay_whole() {
    gives(
        "x.fa",
        "p",
        "GAT TAC A\n;GGC\nMKV LAT\nmklv atg\nPRIMER",
        "=GATTACA =MKVLAT =mklvatg =PRIMER",
        "",
    );
    gives("x.fa", "p", "PRIMER\nMKVLW", "=PRIMER =MKVLW", "");
    gives("x.fa", "p", "GAT\tTACA", "=GATTACA", "looks like a table");
    gives("x.txt", "p", "a, b\n\"c;\n\tif\ntext", "=a, b =\"c; =\tif =text", "");
    gives("x.txt", "p", "the text, as read\nb,c", "=the text, as read =b,c", "");
    gives("x.txt", "p", "a\tb\nc\td", "=a\tb =c\td", "looks like a table");
    gives("x.txt", "p.csv", "a,b\nc,d", "=a,b =c,d", "looks like a table");
    gives("x.txt", "p", "{\"text\": \"a\"}", "={\"text\": \"a\"}", "looks like JSON Lines");
    gives("x.u16", "p.csv", "5,9\n7", "=[5, 9] =[7]", "");
    gives("x.u16", "p.jsonl", "[5, 9]", "=[5, 9]", "");
    gives("x.u16", "p", "1\t5 9", "=[1, 5, 9]", "looks like a table");
}

#[test]
fn tables_and_records_of_text_and_tokens() {
    gives("x.txt", "p.csv", "id,pattern\n7,\"a, b \"", "7=a, b ", "");
    gives("x.txt", "p", "text\tname\na\tb", "b=a", "");
    gives("x.txt", "p.tsv", "fwd\tGATTACA", "fwd=GATTACA", "");
    gives("x.txt", "p.jsonl", "{\"text\": \"a\\nb\"}", "=a\nb", "");
    gives("x.txt", "p.json", "{\"text\": \"a\"}", "=a", "");
    gives("x.u16", "p", "a\t5,9\nb\t7", "a=[5, 9] b=[7]", "");
    gives("x.u16", "p", "id,ids\n1,\"[5, 9]\"", "1=[5, 9]", "");
    gives("x.u16", "p", "{\"text\": [5, 70000]}", "=[5, 70000]", "");
    let rows = npy("<u2", "False", "(2, 1)", &[5, 0, 9, 0]);
    assert_eq!(read(&Reader::new(), "x.u16", "p.npy", &rows).unwrap().0, "=[5] =[9]");

    let asked = Reader::new().query_field("Frage").query_name_field("nr");
    let table = b"Nr;Thema;Frage\n1;x;wer, wo\n";
    assert_eq!(read(&asked, "x.txt", "p", table).unwrap(), ("1=wer, wo".into(), "".into()));
}

#[test]
fn what_cannot_be_read_names_its_line() {
    for (reader, file, expected) in [
        (
            Reader::new(),
            "a,GATTACA\n\nb,GGCTC\nTotal,2",
            "line 4: the table's patterns are in column 2, but this row has `2`",
        ),
        (
            Reader::new(),
            "a,GATTACA\nb,",
            "line 2: the table's patterns are in column 2, but this row has nothing",
        ),
        (Reader::new(), "a,GATTACA,\"x\nb,GGCTC,y", "line 1: a quotation mark"),
        (
            Reader::new().query_field("sek"),
            "name,seq\na,GATTACA",
            "line 1: the table has no column `sek`; its first row has `name`, `seq`",
        ),
    ] {
        let message = read(&reader, "x.fa", "p", file.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let slip = read(&Reader::new(), "x.u16", "p", b"5,x").unwrap_err();
    assert!(slip.to_string().contains("`x` is not a token id"));
}
