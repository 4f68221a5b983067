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
fn a_header_outweighs_the_looks_of_cells() {
    let gives = |file, expected| gives("x.fa", "p", file, expected, "");
    gives("name,sequence\nACTA,SIINFEKL", "ACTA=SIINFEKL");
    gives("name,sequence\nOVA,siinfekl", "OVA=siinfekl");
    gives("sequence,species\nSIINFEKL,CAT", "CAT=SIINFEKL");
    gives("Protein,Peptide\nOVALBUMIN,SIINFEKL", "OVALBUMIN=SIINFEKL");
    gives("Sequence,Name,Oligo\n1,fwd,GATTACA", "fwd=GATTACA");
    gives("Peptide\nSIINFEKL", "=SIINFEKL");
    // These words are names.
    gives("forward,GGCTC\nREV,AACCT", "forward=GGCTC REV=AACCT");
}

#[test]
fn nothing_is_dropped_or_guessed_in_silence() {
    let gives = |file, expected, note| gives("x.fa", "p", file, expected, note);
    let pair = "ACTB F=GATTACAGGCTCAACC ACTB R=ggctc";
    gives("Gene,F,R\nACTB,GATTACAGGCTCAACC,ggctc", pair, "2 columns");
    gives("Forward,Probe sequence\nGATTACA,GGCTC", "Forward=GATTACA Probe sequence=GGCTC", "2 col");
    gives("a,rykmswry\nb,gattaca\nc,ggctc", "a=rykmswry b=gattaca c=ggctc", "");
    gives("name,seq\nfwd,GATTACA\u{A0}\nrev, \"GGCTC\"", "fwd=GATTACA rev=GGCTC", "");
    gives("Tag,Count\nGATTACA,1", "1=GATTACA", "line 1 is taken for a title");
    gives("probe,SIINFEKL\nOVA,GILGFVFTL", "OVA=GILGFVFTL", "line 1 is taken for a title");
    gives("OVA,SIINFEKL", "OVA=SIINFEKL", "column 2 is taken");
    gives("EcoRI\tG^AATTC", "G^AATTC=EcoRI", "column 1 is taken");
    gives("name,sequence,ordered", "", "holds no patterns");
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
    gives("x.fa", "p", "Gcta ACCGT", "=GctaACCGT", "");
    gives("x.fa", "p", "PRIMER\nMKVLW", "=PRIMER =MKVLW", "");
    gives("x.fa", "p", "GAT\tTACA", "=GATTACA", "looks like a table");
    gives("x.txt", "p", "a, b\n\"c;\n\tif\ntext", "=a, b =\"c; =\tif =text", "");
    gives("x.txt", "p", "the text, as read\nb,c", "=the text, as read =b,c", "");
    gives("x.txt", "p", "pattern, design\nb, c", "=pattern, design =b, c", "");
    gives("x.txt", "p", "f(name,pattern,x):\n pass", "=f(name,pattern,x): = pass", "");
    gives("x.txt", "p.csv", "banana,x\nattract,y", "=banana,x =attract,y", "looks like a table");
    gives("x.txt", "p.csv", "text\na", "=text =a", "looks like a table");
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
    gives("x.txt", "p.csv", "id, pattern\n7, a b", "7=a b", "");
    gives("x.fa", "p.tsv", "ACTB\tGATTACA", "ACTB=GATTACA", "");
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
        (Reader::new(), "a,/5Phos/GATTACA\nb,GGCTC\nc,GGCTC", "line 1: the table's patterns"),
        (
            Reader::new(),
            "name,sequence\nfwd,\nrev,",
            "line 2: the table's patterns are in column 2",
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
    let unquoted = read(&Reader::new(), "x.txt", "p.csv", b"id,text\n1,a, b").unwrap_err();
    assert!(unquoted.to_string().contains("line 2: the row has 3 cells, but the header 2"));
    let slip = read(&Reader::new(), "x.u16", "p", b"5,x").unwrap_err();
    assert!(slip.to_string().contains("`x` is not a token id"));
}
