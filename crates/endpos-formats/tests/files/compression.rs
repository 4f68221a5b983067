use std::io::{self, Read, Write};

use endpos_formats::internal::budget_for_window;
use endpos_formats::{ErrorKind, Format, Input, Reader};

use crate::samples::*;

#[test]
fn compression_is_found_by_content() {
    for (format, name, file) in samples() {
        let reader = if format == Format::Lines { lines() } else { Reader::new() };
        let expected = numbers(&read(&reader, name, &file).unwrap());
        for compression in COMPRESSIONS {
            let (first, second) = file.split_at(5);
            let members = [first, b"", second].map(|part| packed(compression, part)).concat();
            let twice = packed("gz", &packed(compression, &file));
            for name in [name.into(), format!("{name}.{compression}").to_uppercase()] {
                for file in [&members, &twice] {
                    let corpus = corpus(&reader, &name, file).unwrap();
                    assert_eq!((&numbers(corpus.text()), corpus.notes()), (&expected, &[][..]));
                }
            }
        }
    }
    let skippable = [b"\x50\x2A\x4D\x18\x01\0\0\0x", &packed("zst", b"ab")[..]].concat();
    assert_eq!(shown(&bytes(&Reader::new(), "a", &skippable)), "a=ab");
}

#[test]
fn every_cut_or_damaged_archive_is_an_error() {
    let text = b"one line\nand another\n".repeat(3);
    for compression in COMPRESSIONS {
        let (name, file) = (format!("a.{compression}"), packed(compression, &text));
        let second_cut = (1..file.len()).map(|len| [&file, &file[..len]].concat());
        for cut in (0..file.len()).map(|len| file[..len].to_vec()).chain(second_cut) {
            let error = read(&lines(), &name, &cut).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Malformed);
            let message = error.to_string();
            assert!(message.starts_with(&name) && message.contains("cut short"), "{message}");
        }
        // Some bytes, such as gzip's time, do not matter. No other text may come out.
        for place in 6..file.len() {
            let mut damaged = file.clone();
            damaged[place] ^= 0x10;
            if let Ok(text_read) = read(&Reader::new(), &name, &damaged) {
                assert!(
                    numbers(&text_read)[0].iter().copied().eq(text.iter().map(|&b| u32::from(b)))
                );
            }
        }
    }
    let cut = &packed("gz", &text)[..20];
    assert_eq!(message(&lines(), "a", cut), "a: the gzip data is cut short at byte offset 20");
}

#[test]
fn what_only_looks_compressed_is_data() {
    assert_eq!(shown(&bytes(&Reader::new(), "a", b"BZh9 is a mark")), "a=BZh9 is a mark");
    let tokens = corpus(&Reader::new(), "a.u16", b"\x1F\x8B\x08\0\x01\0").unwrap();
    assert_eq!((numbers(tokens.text()), tokens.notes().len()), (vec![vec![35_615, 8, 1]], 1));
    let unpacked = corpus(&Reader::new(), "a.fa.gz", b">a\nAC").unwrap();
    assert_eq!(numbers(unpacked.text()), [[65, 67]]);
    assert_eq!(
        notes(&unpacked),
        ["a.fa.gz: is not gzip data despite its name, and is read as it is"]
    );

    let file = packed("gz", b"a");
    let verbatim = corpus(&Reader::new().format(Format::Raw), "a.gz", &file).unwrap();
    assert_eq!(numbers(verbatim.text())[0].len(), file.len());
    assert!(notes(&verbatim)[0].starts_with("a.gz: looks like gzip data"));
}

/// The same bytes again and again.
struct Cycle(io::Cursor<Vec<u8>>);

impl Read for Cycle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.set_position(self.0.position() % self.0.get_ref().len() as u64);
        self.0.read(buffer)
    }
}

#[test]
fn an_archive_without_end_stops_at_the_budget() {
    let reader = Reader::new().memory_budget(1 << 20);
    for compression in COMPRESSIONS {
        let endless = Cycle(io::Cursor::new(packed(compression, &[b'a'; 50_000])));
        let error = reader.read([Input::reader("a", endless)]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OverBudget);
    }
    // An empty frame that asks for a window of 1 GiB.
    let greedy = b"\x28\xB5\x2F\xFD\0\xA0\x01\0\0";
    assert_eq!(read(&reader, "a", greedy).unwrap_err().kind(), ErrorKind::OverBudget);
    let nested = (0..4).fold(b"a".to_vec(), |file, _| packed("gz", &file));
    assert_eq!(message(&reader, "a", &nested), "a: is compressed more than 3 times over");
}

#[test]
fn padding_is_passed_over_as_the_tools_do() {
    for compression in ["gz", "bz2", "xz"] {
        let member = packed(compression, b"banana");
        for zeros in [4, 512, 200_000] {
            let padded = [&member, &vec![0; zeros][..]].concat();
            assert_eq!(shown(&bytes(&Reader::new(), "a", &padded)), "a=banana");
            assert_eq!(shown(&bytes(&Reader::new(), "a", &padded.repeat(2))), "a=bananabanana");
            let damaged = [&padded, &member[1..]].concat();
            assert_eq!(
                read(&Reader::new(), "a", &damaged).unwrap_err().kind(),
                ErrorKind::Malformed
            );
        }
    }
    let with_text = |compression| [&packed(compression, b"a")[..], b"done\n"].concat();
    let bzip2 = corpus(&Reader::new(), "a", &with_text("bz2")).unwrap();
    assert_eq!(notes(&bzip2), ["a: has text after the end of its bzip2 data, which is not read"]);
    assert!(message(&Reader::new(), "a", &with_text("gz")).contains("what follows is damaged"));
}

#[test]
fn a_window_past_the_budget_is_told_with_its_size() {
    let mut options = lzma_rust2::XzOptions::with_preset(0);
    options.lzma_options.dict_size = 24 << 20;
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    xz.write_all(b"a").unwrap();
    let zstd = b"\x28\xB5\x2F\xFD\0\x74\x09\0\0a".to_vec();
    for file in [xz.finish().unwrap(), zstd] {
        let error = read(&Reader::new().memory_budget(1 << 20), "a", &file).unwrap_err();
        assert!(error.to_string().contains("a window of 24 MiB"), "{error}");
        let enough = Reader::new().memory_budget(budget_for_window(&error).unwrap() as usize);
        assert_eq!(shown(&bytes(&enough, "a", &file)), "a=a");
    }
}
