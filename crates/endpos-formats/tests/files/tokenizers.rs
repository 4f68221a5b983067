//! Text as the tokens of small tokenizers of every kind.

use std::fs;
use std::ops::Range;

use endpos_formats::internal::{
    QueryParts, Start, decode_cut, shared_notation, spell, with_typed_ids,
};
use endpos_formats::{
    AnyParts, AnyText, ErrorKind, Format, Input, Notation, Reader, Text, Tokenizer, Unit,
};
use serde_json::{Value, json};

use crate::samples::{corpus, message, notes, save};

fn load(file: &Value) -> Tokenizer {
    Tokenizer::from_json(file.to_string()).unwrap()
}

fn reader(file: &Value) -> Reader {
    Reader::new().tokenizer(load(file))
}

fn numbered<T: ToString>(tokens: impl IntoIterator<Item = T>) -> Value {
    tokens.into_iter().zip(0..).map(|(token, id)| (token.to_string(), json!(id))).collect()
}

fn special(id: u32, content: &str) -> Value {
    json!({"id": id, "content": content, "special": true, "normalized": false,
        "single_word": false, "lstrip": false, "rstrip": false})
}

const WORDS: [&str; 6] = ["[UNK]", "to", "be", "or", "not", "é"];

/// Each word is a token, so a text's ids can be told without the library.
fn words() -> Value {
    json!({"pre_tokenizer": {"type": "WhitespaceSplit"},
        "model": {"type": "WordLevel", "vocab": numbered(WORDS), "unk_token": "[UNK]"}})
}

fn word_ids(text: &str) -> Vec<u16> {
    let id = |word| WORDS.iter().position(|&own| own == word).unwrap_or(0) as u16;
    text.split_whitespace().map(id).collect()
}

/// As GPT-2. `Ġ` is a space, and `Ã©` the two bytes of `é`.
fn byte_level() -> Value {
    let level = json!({"type": "ByteLevel", "add_prefix_space": false, "trim_offsets": true});
    json!({"pre_tokenizer": level, "decoder": level, "added_tokens": [special(9, "<|end|>")],
        "model": {"type": "BPE", "merges": ["t o", "Ġ to"],
            "vocab": numbered(["t", "o", "Ġ", "Ċ", "Ã", "©", "to", "Ġto", "!"])}})
}

/// As BERT, but without a decoder.
fn word_piece() -> Value {
    json!({"pre_tokenizer": {"type": "BertPreTokenizer"}, "added_tokens": [special(1, "[SEP]")],
        "normalizer": {"type": "BertNormalizer", "clean_text": true, "handle_chinese_chars": true,
            "strip_accents": null, "lowercase": true},
        "model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##",
            "max_input_chars_per_word": 100,
            "vocab": numbered(["[UNK]", "[SEP]", "cafe", "##s", "a", ",", "日"])}})
}

/// As T5.
fn unigram() -> Value {
    let pieces = ["<unk>", "▁", "▁to", "▁f", "ine", "s"].map(|piece| json!([piece, -1.5]));
    json!({"normalizer": {"type": "NFKC"},
        "pre_tokenizer": {"type": "Metaspace", "replacement": "▁", "prepend_scheme": "always"},
        "model": {"type": "Unigram", "unk_id": 0, "vocab": pieces}})
}

/// As Llama 2.
fn byte_fallback() -> Value {
    let replace = |from, to| json!({"type": "Replace", "pattern": {"String": from}, "content": to});
    let bytes = (0..=255).map(|byte| format!("<0x{byte:02X}>"));
    let tokens = bytes.chain(["<unk>", "▁", "t", "o", "to", "▁to"].map(String::from));
    json!({"normalizer": {"type": "Sequence",
            "normalizers": [{"type": "Prepend", "prepend": "▁"}, replace(" ", "▁")]},
        "decoder": {"type": "Sequence", "decoders": [replace("▁", " "), {"type": "ByteFallback"},
            {"type": "Fuse"}, {"type": "Strip", "content": " ", "start": 1, "stop": 0}]},
        "model": {"type": "BPE", "byte_fallback": true, "unk_token": "<unk>", "fuse_unk": true,
            "vocab": numbered(tokens), "merges": ["t o", "▁ to"]}})
}

/// As Qwen: bytes of composed characters, split by an expression that looks ahead.
fn split_by_regex() -> Value {
    let mut file = byte_level();
    file["normalizer"] = json!({"type": "NFC"});
    file["pre_tokenizer"] = json!({"type": "Sequence", "pretokenizers": [
        {"type": "Split", "pattern": {"Regex": r"t(?=o!)| ?\p{L}+|\s+"}, "behavior": "Isolated",
            "invert": false},
        {"type": "ByteLevel", "add_prefix_space": false, "trim_offsets": false, "use_regex": false},
    ]});
    file
}

/// As the first GPT, which marks the ends of words. It drops letters that it lacks.
fn word_ends() -> Value {
    json!({"pre_tokenizer": {"type": "WhitespaceSplit"},
        "model": {"type": "BPE", "end_of_word_suffix": "</w>", "merges": ["t o</w>"],
            "vocab": numbered(["t", "o", "o</w>", "to</w>"])}})
}

/// Its normalizer leaves no trace of a word.
fn rewriting() -> Value {
    let mut file = word_ends();
    file["model"]["merges"] = json!([]);
    file["normalizer"] =
        json!({"type": "Replace", "pattern": {"String": "seventeen"}, "content": "to"});
    file
}

/// A tokenizer; a text with brackets around what each token comes from; its ids; and their text.
/// Tokens that share a character are all within one pair of brackets, each after the first as a `+`.
fn cases() -> Vec<(Value, &'static str, Vec<u32>, &'static str)> {
    let mut with_added_unknown = unigram();
    with_added_unknown["added_tokens"] = json!([special(0, "<unk>")]);
    vec![
        (words(), " «to»\t«tobe»  «é»\n", vec![1, 0, 5], "to [UNK] é"),
        (byte_level(), "«to»« to»«é+»«\n»«<|end|>»", vec![6, 7, 4, 5, 3, 9], "to toé\n<|end|>"),
        (
            word_piece(),
            "«Café»«S»  «a☃a»«,»\u{1}«日» \u{1}«[SEP]»«CAFE\u{301}» ",
            vec![2, 3, 0, 5, 6, 1, 2],
            "cafes [UNK] , 日 [SEP] cafe",
        ),
        (unigram(), "«to»«s»«☃☃»«s»«\u{a0}to»", vec![2, 5, 0, 5, 2], "tos<unk>s to"),
        (with_added_unknown, "«to»«☃»«<unk>»", vec![2, 0, 0], "to<unk><unk>"),
        (byte_fallback(), "«to»« »« to»«é+»«\n»", vec![261, 257, 261, 0xC3, 0xA9, 10], "to  toé\n"),
        (split_by_regex(), "«t»«o»«!»« to»«e\u{301}+»", vec![0, 1, 8, 7, 4, 5], "to! toé"),
        (rewriting(), "«tseventeen++» «t»«o»", vec![0, 0, 2, 0, 2], "tto to "),
        (word_ends(), "«to»  «o»x«to»", vec![3, 1, 3], "to oto "),
    ]
}

fn unmarked(marked: &str) -> String {
    marked.replace(['«', '»', '+'], "")
}

fn tokens(text: &AnyText) -> Vec<Vec<u16>> {
    let AnyText::U16(text) = text else { panic!("{text:?}") };
    text.documents().map(<[u16]>::to_vec).collect()
}

#[test]
fn every_kind_of_tokenizer_goes_from_text_to_ids_and_back() {
    for (file, marked, ids, decoded) in cases() {
        let text = unmarked(marked);
        let corpus = corpus(&reader(&file), "a.txt", text.as_bytes()).unwrap();
        let AnyText::U16(read) = corpus.text() else { panic!() };
        assert!(
            read.document(0).unwrap().iter().map(|&id| u32::from(id)).eq(ids.clone()),
            "{text}"
        );

        // Another tokenizer in between makes this one be unpacked from the metadata.
        load(&json!({"model": {"type": "BPE", "vocab": {"x": 0}, "merges": []}}));
        let notation = Notation::of(read);
        assert_eq!(&notation, corpus.notation());
        assert_eq!(notation.parse_pattern(&text).unwrap().symbols(), Some(ids.clone()));
        assert_eq!(notation.tokenizer().unwrap().decode(&ids).unwrap(), decoded);
        let cuts = Vec::from_iter(0..=ids.len());
        assert_eq!(decode_cut(&notation, &ids, &cuts).unwrap().concat(), decoded);
    }
}

/// The text without the bytes of a range of its tokens, as its brackets say.
fn without(marked: &str, cut: &Range<usize>) -> String {
    let mut kept = String::new();
    let mut token = 0;
    for part in marked.split_inclusive('»') {
        let (between, own) = part.split_once('«').unwrap_or((part, ""));
        let tokens = token..token + 1 + own.matches('+').count();
        let is_cut = cut.start <= tokens.start && tokens.end <= cut.end;
        if !(cut.start < token && token < cut.end) {
            kept += between;
        }
        if !is_cut {
            kept += &unmarked(own);
        }
        token = tokens.end;
    }
    kept
}

#[test]
fn cleaning_cuts_what_any_range_of_tokens_comes_from() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("clean.jsonl");
    let record = |text: &str| format!("{}\n", json!({"id": 7, "text": text}));
    for (file, marked, ids, _) in cases() {
        let ends = |start| (start + 1..=ids.len()).map(move |end| start..end);
        // Unknown tokens have a test of their own.
        let unknown = (file["model"]["type"] != "BPE").then_some(0);
        let is_known =
            |range: &Range<usize>| ids[range.clone()].iter().all(|&id| Some(id) != unknown);
        let ranges = Vec::from_iter((0..ids.len()).flat_map(ends).filter(is_known));
        let records = record(&unmarked(marked)).repeat(ranges.len());
        let input = Input::reader("a.jsonl", records.as_bytes());
        let (_, cleaner) = reader(&file).read_for_cleaning([input], &output).unwrap();
        let cut = cleaner.write(ranges.iter().cloned().enumerate()).unwrap();
        assert_eq!(cut, ranges.iter().map(|range| range.len()).sum::<usize>());
        let written = fs::read_to_string(&output).unwrap();
        assert_eq!(written.lines().count(), ranges.len());
        for (range, line) in ranges.iter().zip(written.split_inclusive('\n')) {
            assert_eq!(line, record(&without(marked, range)), "{marked:?} {range:?}");
        }
    }
}

#[test]
fn text_that_became_unknown_tokens_is_not_cut() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("clean.txt");
    for (file, text, kept, tokens_cut) in [
        (unigram(), "日本語 の 文", "日本語 の 文", 0),
        (unigram(), "日本s語", "日本s語", 0),
        (unigram(), "to tos☃s to to", "☃", 6),
        (words(), "to be x or not to", " x ", 5),
        (words(), "to be or not unheard to", " unheard to", 4),
        (word_piece(), "Cafés a☃a, cafe", " a☃a", 4),
    ] {
        let tokens = load(&file).encode(text).unwrap().len();
        let (_, cleaner) =
            reader(&file).read_for_cleaning([Input::literal(text)], &output).unwrap();
        let cut = cleaner.write([(0, 0..tokens)]).unwrap();
        assert_eq!((&*fs::read_to_string(&output).unwrap(), cut), (kept, tokens_cut));
    }
}

#[test]
fn one_note_counts_the_unknown_tokens() {
    let reader = reader(&words()).format(Format::Lines).memory_budget(1 << 20);
    let file = "to be or nought\n".repeat(1000);
    let inputs = || vec![Input::reader("a", file.as_bytes()), Input::literal("what")];
    let expected = |of| {
        [format!(
            "1001 of the 4001 tokens of the {of} (25.0%) are the tokenizer's unknown token; all such \
             tokens match each other, whatever text they stand for"
        )]
    };
    let corpus = reader.read(inputs()).unwrap();
    assert_eq!(notes(&corpus), expected("inputs"));
    let mut parts = QueryParts::<u16>::open(&reader, corpus.notation(), inputs(), || None).unwrap();
    let mut noted = Vec::new();
    while let Some((_, notes)) = parts.next(500, 0).unwrap() {
        noted.extend(notes.iter().map(ToString::to_string));
    }
    assert_eq!(noted, expected("queries"));
    assert_eq!(reader.read([Input::reader("a", &b"to be"[..])]).unwrap().notes(), []);
}

#[test]
fn cleaning_takes_text_and_ids_together_and_refuses_a_range_outside() {
    let folder = tempfile::tempdir().unwrap();
    let long = "to be ".repeat(30_000);
    let files: [(_, &[u8]); 3] =
        [("a.txt", long.as_bytes()), ("b.u16", &[1, 0, 2, 0, 3, 0]), ("c.txt", "ﬁne".as_bytes())];
    let paths = save(folder.path(), &files);
    let clean = |file: &Value, name: &str, cuts: &[(usize, Range<usize>)]| {
        let output = folder.path().join(name);
        let opened = reader(file).read_for_cleaning(paths.iter().map(Input::file), &output);
        let written = opened.unwrap().1.write(cuts.iter().cloned());
        written.map(|cut| (cut, files.map(|(name, _)| fs::read(output.join(name)).unwrap())))
    };
    let (cut, [a, b, _]) = clean(&words(), "one", &[(0, 1..9), (0, 9..59_999), (1, 1..2)]).unwrap();
    assert_eq!((cut, &a[..], &b[..]), (59_999, &b"to  be "[..], &[1, 0, 3, 0][..]));
    // The two tokens share the ligature.
    assert_eq!(clean(&unigram(), "two", &[(2, 1..2)]).unwrap().1[2], "ﬁ".as_bytes());
    for outside in [(0, 0..60_001), (1, 2..4), (3, 0..1)] {
        let error = clean(&words(), "none", &[outside]).unwrap_err();
        assert!(error.to_string().contains("inside their documents"), "{error}");
        assert!(!folder.path().join("none").exists());
    }
}

#[test]
fn batches_and_parts_leave_each_document_as_it_is_alone() {
    let word = |number: usize| ["to ", "be\t", "or  ", "é ", "n", "ot "][number * number / 7 % 6];
    let line = |number: usize| String::from_iter((number..).take(number % 41).map(word));
    let mut documents = Vec::from_iter((0..900).map(line));
    let lines = documents.join("\n") + "\n";
    // This one is longer than a piece of a file.
    documents.push(String::from_iter((0..30_000).map(word)));
    let expected = Vec::from_iter(documents.iter().map(|document| word_ids(document)));
    let file = format!("{lines}{}", documents[900]);

    for budget in [usize::MAX, 3 << 20] {
        let reader = reader(&words()).format(Format::Lines).memory_budget(budget);
        let input = || [Input::reader("a", file.as_bytes())];
        assert_eq!(tokens(reader.read(input()).unwrap().text()), expected);
        let AnyParts::U16(mut parts) = reader.read_parts(input()).unwrap() else { panic!() };
        let mut read = Vec::new();
        while let Some(part) = parts.next_part(30_001).unwrap() {
            assert!(Notation::of(&part).tokenizer().is_some());
            read.extend(tokens(&AnyText::U16(part)));
        }
        assert_eq!(read, expected);
    }
    let endless = Input::reader("endless", std::io::repeat(b'a'));
    let error = reader(&words()).memory_budget(1 << 20).read([endless]).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::OverBudget, Some("endless".as_ref())));
}

#[test]
fn ids_keep_their_values_beside_text_in_the_narrowest_type() {
    let inputs = || {
        [
            Input::reader("a.u32", &[1, 0, 0, 0, 4, 0, 0, 0, 2, 0, 0, 0][..]),
            Input::reader("b.jsonl", &b"{\"text\": [3, 99]}"[..]),
            Input::reader("c.fa", &b">r\nto"[..]),
            Input::literal("1 not be"),
        ]
    };
    let corpus = reader(&words()).separator(4).read(inputs()).unwrap();
    assert_eq!(tokens(corpus.text()), [&[1][..], &[2], &[3, 99], &[1], &[0, 4, 2]]);
    let foreign =
        "b.jsonl: has ids past the tokenizer's greatest, 5, so it may be another tokenizer's";
    let [first, second] = &notes(&corpus)[..] else { panic!() };
    assert!(first == foreign && second.starts_with("1 of the 4 tokens of the inputs (25.0%) is"));
    assert_eq!(corpus.notation().tokenizer().unwrap().decode(&[3, 99]).unwrap(), "or<id 99>");

    let is_wide = |greatest: u32| {
        let mut file = words();
        file["model"]["vocab"]["last"] = greatest.into();
        matches!(reader(&file).read(inputs()).unwrap().text(), AnyText::U32(_))
    };
    assert_eq!([is_wide(65_535), is_wide(65_536)], [false, true]);
    let mut full = words();
    full["model"]["vocab"] = numbered(0..65_536);
    full["added_tokens"] = json!([special(65_536, "<s>")]);
    let added = reader(&full).read([Input::literal("7<s>")]).unwrap();
    assert!(matches!(added.text(), AnyText::U32(text) if text.documents().eq([[7, 65_536]])));
    assert_eq!(
        message(&reader(&words()), "a.jsonl", b"{\"text\": [1]}\n{\"text\": [1, 70000]}"),
        "a.jsonl: line 2: token id 70000 at offset 1 of its document does not fit u16 tokens"
    );
}

#[test]
fn queries_and_patterns_are_text_unless_their_files_hold_ids() {
    let corpus = corpus(&reader(&words()).format(Format::U16), "a.bin", &[1, 0]).unwrap();
    let notation = corpus.notation();
    let queries = |reader: Reader| {
        let files = [("-", &b"or not"[..]), ("q.bin", &[2, 0]), ("q.u32", &[4, 0, 0, 0])];
        let inputs = files.map(|(name, file)| Input::reader(name, file));
        let read = reader.read_queries(notation, inputs.into_iter().chain([Input::literal("2")]));
        tokens(&AnyText::U16(read.unwrap().text().clone()))
    };
    assert_eq!(queries(Reader::new()), [&[3, 4][..], &[2], &[4], &[0]]);
    assert_eq!(queries(with_typed_ids(Reader::new())).last().unwrap(), &[2]);

    let patterns = notation.read_patterns(Input::reader("p", &b"to be\n \n# not\n"[..])).unwrap();
    let forms = patterns.iter().map(|own| (own.as_bytes().unwrap(), own.as_ids().unwrap()));
    assert!(forms.eq([(&b"to be"[..], &[1, 2][..]), (b"# not", &[0, 4])]));
    let blank = notation.parse_pattern(" ").unwrap_err();
    assert_eq!(blank.to_string(), "the tokenizer makes no token of it");
}

#[test]
fn settings_for_a_model_are_ignored() {
    let mut file = byte_level();
    file["truncation"] = json!({"max_length": 1, "strategy": "LongestFirst", "stride": 0});
    file["padding"] = json!({"strategy": {"Fixed": 9}, "direction": "Right", "pad_id": 0,
        "pad_type_id": 0, "pad_token": "t"});
    file["post_processor"] = json!({"type": "BertProcessing", "cls": ["t", 0], "sep": ["o", 1]});
    file["model"]["dropout"] = json!(1.0);
    let tokenizer = Tokenizer::from_json(format!("\u{feff}{file:#}\r\n")).unwrap();
    assert_eq!(tokenizer.encode("to to").unwrap(), [6, 7]);
    assert_eq!(tokenizer, load(&byte_level()));
    assert_ne!(tokenizer, load(&split_by_regex()));
}

#[test]
fn a_part_of_a_character_and_a_leading_space_are_kept() {
    let spelled = |file, ids: &[u32]| {
        let starts = [Start::OfText, Start::Within, Start::AfterText];
        starts.map(|start| spell(&load(&file), ids, start).unwrap().escape_ascii().to_string())
    };
    assert_eq!(spelled(byte_level(), &[7, 4]), [r" to\xc3"; 3]);
    assert_eq!(spelled(byte_fallback(), &[261, 0xC3]), [r"to\xc3", r" to\xc3", r" to\xc3"]);
    assert_eq!(spelled(word_piece(), &[2, 3]), ["cafes", "cafes", " cafes"]);
    assert_eq!(spelled(word_piece(), &[3]), ["##s", "##s", "s"]);

    let corpus = corpus(&reader(&byte_level()), "a", b"").unwrap();
    let pieces = decode_cut(corpus.notation(), &[6, 4, 5, 4], &[2, 3]).unwrap();
    assert_eq!(pieces, ["to", "é", "\u{fffd}"]);
}

#[test]
fn shards_agree_in_their_tokenizer() {
    let metadata = |reader: Reader| match corpus(&reader, "a.u16", b"").unwrap().text() {
        AnyText::U16(text) => text.metadata().to_owned(),
        other => panic!("{other:?}"),
    };
    let [plain, one, other] = [Reader::new(), reader(&words()), reader(&unigram())].map(metadata);
    assert_eq!(plain, r#"{"notation":1,"symbols":"u16","fold":"none","sequences":false}"#);
    let symbols = endpos_core::SymbolType::U16;
    let shared =
        |all: [&str; 2]| shared_notation(symbols, all).map(|own| own.tokenizer().is_some());
    assert_eq!([shared([&one, &one]), shared([&one, &plain])], [Ok(true); 2]);
    assert_eq!([shared([&one, &other]), shared([&plain, &one])], [Err(1); 2]);

    let mut damaged = endpos_core::TextBuilder::<u16>::new();
    damaged.set_metadata(one.replace(r#""data":"K"#, r#""data":"A"#));
    let damaged: Text<u16> = damaged.finish();
    let error = Notation::of(&damaged).parse_pattern("to").unwrap_err();
    assert!(error.to_string().starts_with("the index's tokenizer cannot be loaded"), "{error}");
}

#[test]
fn mistakes_name_the_file_and_the_cause() {
    let lines = reader(&words()).format(Format::Lines);
    let broken = b"to\nb\xffe\nor";
    assert_eq!(message(&lines, "a", broken), "a: line 2: invalid UTF-8 at byte offset 4");
    let skipped = corpus(&lines.clone().skip_bad_records(true), "a", broken).unwrap();
    assert_eq!(tokens(skipped.text()), [&[1][..], &[], &[3]]);
    for other in [lines.clone().unit(Unit::Char), lines.ignore_case(true)] {
        assert!(message(&other, "a", b"to").starts_with("a tokenizer takes text as it is written"));
    }

    let mut strict = words();
    strict["model"]["unk_token"] = "missing".into();
    let inputs = [Input::reader("a", &b"to see"[..]), Input::reader("b", &b"to"[..])];
    let error = reader(&strict).read(inputs).unwrap_err().to_string();
    assert!(error.starts_with("a: the tokenizer refuses `to see`"), "{error}");

    let folder = tempfile::tempdir().unwrap();
    let whole = words().to_string();
    for file in [&b""[..], b"\x0a\xff", b"[1]", br#"{"to": 1}"#, &whole.as_bytes()[..40]] {
        let paths = save(folder.path(), &[("tokenizer.json", file)]);
        let error = Tokenizer::from_file(folder.path()).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Malformed, Some(&*paths[0])));
    }
}
