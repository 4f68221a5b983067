//! Progress and cancellation for a reader.

use std::fmt;
use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

type Report = dyn Fn(usize) -> io::Result<()> + Send + Sync + RefUnwindSafe;

#[derive(Clone)]
pub(crate) struct Watch(pub(crate) Arc<Report>);

impl Watch {
    pub(crate) fn over<'a>(&self, input: Box<dyn Read + Send + 'a>) -> Box<dyn Read + Send + 'a> {
        Box::new(Watched { input, watch: self.clone() })
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").finish_non_exhaustive()
    }
}

struct Watched<'a> {
    input: Box<dyn Read + Send + 'a>,
    watch: Watch,
}

impl Read for Watched<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(target)?;
        (self.watch.0)(read).map(|()| read)
    }
}
