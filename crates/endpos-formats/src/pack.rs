//! Compresses an output as it is written.

use std::io::{self, Write};

use crate::compression::{BGZF_END, Compression};

/// Compresses what `write` writes.
pub(crate) fn pack(
    kind: Compression,
    file: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    macro_rules! through {
        ($encoder:expr) => {{
            let mut encoder = $encoder;
            write(&mut encoder)?;
            encoder.finish().map(drop)
        }};
    }
    match kind {
        Compression::Gzip => through!(flate2::write::GzEncoder::new(file, Default::default())),
        Compression::Bgzf => through!(BgzfEncoder { file, block: Vec::new() }),
        Compression::Bzip2 => through!(bzip2::write::BzEncoder::new(file, Default::default())),
        Compression::Xz => through!(lzma_rust2::XzWriter::new(file, Default::default())?),
        Compression::Zstd => {
            let mut encoder = zstd::Encoder::new(file, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            through!(encoder)
        }
    }
}

/// Writes gzip members of under 64 KiB, each with its size in its header.
struct BgzfEncoder<'a> {
    file: &'a mut dyn Write,
    block: Vec<u8>,
}

impl BgzfEncoder<'_> {
    /// Leaves room for the header, even if the data does not shrink.
    const BLOCK: usize = 0xFF00;

    fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        self.file.write_all(BGZF_END)
    }
}

impl Write for BgzfEncoder<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == Self::BLOCK {
            self.flush()?;
        }
        self.block.write(&bytes[..bytes.len().min(Self::BLOCK - self.block.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.block.is_empty() {
            return Ok(());
        }
        let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = header.write(Vec::new(), Default::default());
        encoder.write_all(&self.block)?;
        self.block.clear();
        let mut member = encoder.finish()?;
        let size = u16::try_from(member.len() - 1).map_err(io::Error::other)?;
        member[16..18].copy_from_slice(&size.to_le_bytes());
        self.file.write_all(&member)
    }
}
