//! The formats that people have and that are not read here. Their bytes are not their text, so
//! searching them would give a wrong answer, and cutting them a broken file.

use std::fmt;

use crate::format::Format;

/// A format that no parser here reads. `Display` gives its name.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Foreign {
    name: &'static str,
    pub(crate) kind: Kind,
    /// Separated by spaces.
    extensions: &'static str,
    /// What a file has at some offset. Marks so short that any data could have them are left out.
    marks: &'static [(usize, &'static [u8])],
}

/// How wrong it is to take a format's bytes for text. None is ever cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It has a parser after all, but is about to be read as something else. It is refused.
    Dataset(Format),
    /// Its text is compressed or encoded. It is refused if it is named, and noted if it only lies
    /// in a folder.
    Packed,
    /// Some of its text may be there as it is. It is noted.
    Bundle,
    /// Text with a syntax. It is noted if it has its mark, or is a query.
    Structured,
    /// Its bytes are all that there is to search.
    Media,
}

const fn foreign(
    kind: Kind,
    name: &'static str,
    extensions: &'static str,
    marks: &'static [(usize, &'static [u8])],
) -> Foreign {
    Foreign { name, kind, extensions, marks }
}

/// Its tokens have no mark, so only the index beside them tells.
pub(crate) static MEGATRON: Foreign =
    foreign(Kind::Dataset(Format::Megatron), "a Megatron dataset", "", &[]);

pub(crate) static JSON: Foreign =
    foreign(Kind::Structured, "JSON that is not a record on each line", "json ipynb", &[]);
pub(crate) const JSON_REMEDY: &str = "`jq -c '.[]'` turns an array of records into JSON Lines";

static KNOWN: &[Foreign] = {
    use Kind::{Bundle, Dataset, Media, Packed, Structured};
    &[
        foreign(Dataset(Format::Parquet), "Parquet", "parquet pq", &[(0, b"PAR1"), (0, b"PARE")]),
        foreign(
            Dataset(Format::Arrow),
            "Arrow",
            "arrow arrows ipc",
            &[(0, b"ARROW1"), (0, b"FEA1")],
        ),
        foreign(Dataset(Format::Arrow), "Arrow (Feather)", "feather", &[]),
        foreign(
            Dataset(Format::Megatron),
            "the index of a Megatron dataset",
            "",
            &[(0, b"MMIDIDX\0\0")],
        ),
        foreign(Packed, "ORC", "orc", &[(0, b"ORC")]),
        foreign(Packed, "Avro", "avro", &[(0, b"Obj\x01")]),
        foreign(Packed, "LZ4 data", "lz4", &[(0, b"\x04\x22\x4D\x18"), (0, b"\x02\x21\x4C\x18")]),
        foreign(Packed, "lzip data", "lz", &[(0, b"LZIP")]),
        foreign(Packed, "LZMA data", "lzma", &[(0, b"\x5D\0\0\x80\0\xFF")]),
        foreign(Packed, "lzop data", "lzo", &[(0, b"\x89LZO\0")]),
        foreign(Packed, "the data of compress (.Z)", "z", &[(0, b"\x1F\x9D\x90")]),
        foreign(Packed, "Brotli data", "br", &[]),
        foreign(Packed, "Snappy data", "sz snappy", &[(0, b"\xFF\x06\0\0sNaPpY")]),
        foreign(Packed, "zlib data", "zz zlib", &[]),
        foreign(Packed, "a 7z archive", "7z", &[(0, b"7z\xBC\xAF\x27\x1C")]),
        foreign(Packed, "a RAR archive", "rar", &[(0, b"Rar!\x1A\x07")]),
        foreign(Packed, "BAM", "bam", &[(0, b"BAM\x01")]),
        foreign(Packed, "CRAM", "cram", &[(0, b"CRAM")]),
        foreign(Packed, "BCF", "bcf", &[(0, b"BCF\x02")]),
        foreign(Packed, "2bit", "2bit", &[(0, b"\x43\x27\x41\x1A"), (0, b"\x1A\x41\x27\x43")]),
        foreign(Packed, "an SRA archive", "sra", &[(0, b"NCBI.sra")]),
        foreign(Bundle, "a spreadsheet", "xlsx xlsm xls ods", &[]),
        foreign(Bundle, "a zip archive", "zip", &[(0, b"PK\x03\x04")]),
        foreign(Bundle, "a tar archive", "tar", &[(257, b"ustar\0"), (257, b"ustar ")]),
        foreign(Bundle, "an Office document", "", &[(0, b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")]),
        foreign(Bundle, "a PDF document", "pdf", &[(0, b"%PDF-")]),
        foreign(Bundle, "an SQLite database", "", &[(0, b"SQLite format 3\0")]),
        foreign(Bundle, "a DuckDB database", "duckdb", &[(8, b"DUCK")]),
        foreign(Bundle, "HDF5", "h5 hdf5", &[(0, b"\x89HDF\r\n\x1A\n")]),
        foreign(Bundle, "TFRecord", "tfrecord tfrecords", &[]),
        foreign(Bundle, "safetensors", "safetensors", &[]),
        foreign(Bundle, "a pickle", "pkl pickle", &[(0, b"\x80\x04\x95"), (0, b"\x80\x05\x95")]),
        foreign(Structured, "SAM", "sam", &[(0, b"@HD\tVN:"), (0, b"@SQ\tSN:")]),
        foreign(Structured, "VCF", "vcf", &[(0, b"##fileformat=VCF")]),
        foreign(Structured, "GFF", "gff gff3 gtf", &[(0, b"##gff-version")]),
        foreign(Structured, "GenBank", "gb gbk gbff genbank", &[(0, b"LOCUS       ")]),
        foreign(Structured, "WARC", "warc wet", &[(0, b"WARC/1.")]),
        foreign(Structured, "a table", "csv tsv bed", &[]),
        foreign(Structured, "XML", "xml", &[]),
        foreign(Structured, "YAML", "yaml yml", &[]),
        foreign(Media, "an image", "png jpg jpeg gif webp", &[(0, b"\x89PNG"), (0, b"GIF8")]),
        foreign(Media, "a program", "exe dll so pyc", &[(0, b"\x7FELF"), (0, b"\0asm")]),
    ]
};

/// What shows that a file is in a foreign format.
#[derive(Clone, Copy)]
pub(crate) struct Signs {
    pub(crate) format: &'static Foreign,
    pub(crate) has_mark: bool,
    pub(crate) has_extension: bool,
}

impl Foreign {
    /// The format of a file that starts with `head`, if it is a foreign one.
    ///
    /// A binary format needs two signs of three: its mark, its extension, and contents that are no
    /// text. So a list of genes that starts with `PAR1` is not Parquet, nor `README.br` Brotli.
    pub(crate) fn of(head: &[u8], extension: &str, is_binary: bool) -> Option<Signs> {
        let signs = KNOWN.iter().chain([&JSON]).map(|format| Signs {
            format,
            has_mark: format.has_mark(head),
            has_extension: format.extensions.split_whitespace().any(|own| own == extension),
        });
        let is_enough = |signs: &Signs| match signs.format.kind {
            Kind::Structured => signs.has_mark || signs.has_extension,
            _ => u8::from(signs.has_mark) + u8::from(signs.has_extension) + u8::from(is_binary) > 1,
        };
        // A spreadsheet is also a zip archive, and its extension says more.
        signs.filter(is_enough).min_by_key(|signs| {
            (signs.format.kind == Kind::Structured, !signs.has_extension, !signs.has_mark)
        })
    }

    fn has_mark(&self, head: &[u8]) -> bool {
        let has = |&(at, mark): &(usize, &[u8])| head.get(at..at + mark.len()) == Some(mark);
        // A stream has no mark of its own. It starts with a message's length and its root table.
        let is_arrow_stream = || has(&(0, b"\xFF\xFF\xFF\xFF")) && has(&(7, b"\0\x10\0\0\0"));
        self.marks.iter().any(has) || (self.name == "Arrow" && is_arrow_stream())
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
