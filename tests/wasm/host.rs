//! What `run.mjs` lends the program, since bare WebAssembly has neither files nor output.
#![allow(unsafe_code)]

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn file_count() -> usize;
    safe fn file_len(file: usize) -> usize;
    fn copy_file(file: usize, start: *mut u8);
    fn print_line(start: *const u8, len: usize);
}

/// The contents of the files on Node's command line.
pub(crate) fn files() -> impl Iterator<Item = Vec<u8>> {
    (0..file_count()).map(|file| {
        let mut bytes = vec![0; file_len(file)];
        // SAFETY: the host writes the file's length in bytes.
        unsafe { copy_file(file, bytes.as_mut_ptr()) };
        bytes
    })
}

pub(crate) fn print(line: &str) {
    // SAFETY: the host only reads these bytes.
    unsafe { print_line(line.as_ptr(), line.len()) }
}
