// Runs the test in main.rs: `node run.mjs FIXTURE... PROGRAM.wasm`. host.rs has the other side.

import { readFileSync } from "node:fs";

const files = process.argv.slice(2).map((path) => readFileSync(path));
const program = files.pop();

// A view is made for each use, since the old ones are void once the memory has grown.
const memory = (start, len) => new Uint8Array(instance.exports.memory.buffer, start >>> 0, len);
const host = {
  file_count: () => files.length,
  file_len: (file) => files[file].length,
  copy_file: (file, start) => memory(start, files[file].length).set(files[file]),
  print_line: (start, len) => console.log(new TextDecoder().decode(memory(start, len))),
};
const { instance } = await WebAssembly.instantiate(program, { host });

// A panic traps, which is an exception here, and so a failure.
process.exitCode = instance.exports.main(0, 0);
