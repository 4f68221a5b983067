use std::ffi::c_void;

use anyhow::Result;
use endpos::Symbol;
use endpos_benches::trial::Trial;

// The vector only passes through C, as a pointer.
#[expect(improper_ctypes)]
unsafe extern "C" {
    fn sdsl_build(symbols: *const u32, len: usize) -> *const c_void;
    fn sdsl_bytes(index: *const c_void) -> usize;
    fn sdsl_count(index: *const c_void, pattern: *const u32, len: usize) -> usize;
    fn sdsl_locate(
        index: *const c_void,
        pattern: *const u32,
        len: usize,
        push: extern "C" fn(&mut Vec<usize>, usize),
        offsets: &mut Vec<usize>,
    );
}

extern "C" fn push(offsets: &mut Vec<usize>, offset: usize) {
    offsets.push(offset);
}

/// sdsl keeps zero for the end of the text.
fn numbers<S: Symbol>(symbols: &[S]) -> Vec<u32> {
    symbols.iter().map(|&symbol| symbol.into() + 1).collect()
}

/// sdsl's FM-index with RRR bit vectors and every 32nd position, which infini-gram mini uses.
pub fn rrr<S: Symbol>(trial: &mut Trial<S>, symbols: &[S]) -> Result<()> {
    // SAFETY: each call gets a pointer with its slice's length, and the index is never freed.
    unsafe {
        let index = *trial.build(|| sdsl_build(numbers(symbols).as_ptr(), symbols.len()));
        trial.kept(sdsl_bytes(index));
        let count = |pattern: &[S]| sdsl_count(index, numbers(pattern).as_ptr(), pattern.len());
        trial.count(count);
        trial.locate(count, |pattern, all| {
            sdsl_locate(index, numbers(pattern).as_ptr(), pattern.len(), push, all);
        });
    }
    Ok(())
}
