//! A gzip or bzip2 file is a series of members. The libraries read those too, but take whatever
//! follows the last for a damaged one.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use crate::compression::Compression;
use crate::error::Error;

/// Moves an input from the end of a member to the next one, and says whether there is one.
type Advance<R> = fn(&mut R, Compression) -> Result<bool, Error>;

/// The contents of all members.
pub(crate) struct Members<R> {
    kind: Compression,
    /// Gone after the last.
    current: Option<Member<R>>,
    advance: Advance<R>,
}

enum Member<R> {
    Gzip(Box<GzDecoder<R>>),
    Bzip2(BzDecoder<R>),
}

impl<R: BufRead> Members<R> {
    pub(crate) fn new(kind: Compression, input: R, advance: Advance<R>) -> Self {
        Self { kind, current: Some(Member::new(kind, input)), advance }
    }
}

impl<R: BufRead> Member<R> {
    fn new(kind: Compression, input: R) -> Self {
        match kind {
            Compression::Bzip2 => Self::Bzip2(BzDecoder::new(input)),
            _ => Self::Gzip(Box::new(GzDecoder::new(input))),
        }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = match &mut self.current {
                Some(Member::Gzip(member)) => member.read(target)?,
                Some(Member::Bzip2(member)) => member.read(target)?,
                None => return Ok(0),
            };
            if read > 0 || target.is_empty() {
                return Ok(read);
            }
            let mut input = match self.current.take() {
                Some(Member::Gzip(member)) => member.into_inner(),
                Some(Member::Bzip2(member)) => member.into_inner(),
                None => return Ok(0),
            };
            if (self.advance)(&mut input, self.kind).map_err(Error::into_io)? {
                self.current = Some(Member::new(self.kind, input));
            }
        }
    }
}
