//! A table's checksum is the hash of the hashes of its blocks, so that threads can share the work.

use std::io;

use endpos_storage::map_on_threads;
use xxhash_rust::xxh3::xxh3_64;

use crate::Error;
use crate::error::Fault;
use crate::progress::Monitor;

pub(super) const BLOCK: usize = 1 << 20;
/// Blocks between two reports of progress.
const BLOCKS_AT_A_TIME: usize = 64;

/// A pass over all the tables of a file.
pub(super) struct Pass<'a> {
    monitor: Monitor<'a>,
    phase: &'static str,
    done: usize,
    total: usize,
}

impl<'a> Pass<'a> {
    pub(super) fn new(monitor: Monitor<'a>, phase: &'static str, total: usize) -> Self {
        Self { monitor, phase, done: 0, total }
    }

    /// Reports that so many more bytes are done.
    pub(super) fn advance(&mut self, bytes: usize) -> Result<(), Error> {
        self.done += bytes;
        self.monitor.report(self.phase, self.done, self.total)
    }

    /// The checksum of a table.
    pub(super) fn checksum(&mut self, table: &[u8]) -> Result<u64, Error> {
        self.over_blocks(table.chunks(BLOCK), |_, block| Ok(xxh3_64(block)))
    }

    /// Fills a table by calls of `read` with an offset in it, and gives its checksum. Each block is
    /// hashed while it is still in the cache.
    pub(super) fn fill(
        &mut self,
        table: &mut [u8],
        read: &(dyn Fn(usize, &mut [u8]) -> io::Result<()> + Sync),
    ) -> Result<u64, Error> {
        self.over_blocks(table.chunks_mut(BLOCK), |index, block| {
            read(index * BLOCK, block)?;
            Ok(xxh3_64(block))
        })
    }

    fn over_blocks<B: AsRef<[u8]> + Send>(
        &mut self,
        blocks: impl Iterator<Item = B>,
        hash: impl Fn(usize, B) -> io::Result<u64> + Sync,
    ) -> Result<u64, Error> {
        let mut blocks = blocks.enumerate().peekable();
        let mut hashes = Vec::new();
        while blocks.peek().is_some() {
            let some: Vec<_> = blocks.by_ref().take(BLOCKS_AT_A_TIME).collect();
            let bytes = some.iter().map(|(_, block)| block.as_ref().len()).sum();
            for hash in map_on_threads(some, |(index, block)| hash(index, block)) {
                hashes.extend(hash.map_err(|error| Fault::io("read", error))?.to_le_bytes());
            }
            self.advance(bytes)?;
        }
        Ok(xxh3_64(&hashes))
    }
}
