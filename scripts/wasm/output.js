// Blocking output: the event loop stands still while WebAssembly runs, so streams would never flush.
"use strict";

const fs = require("node:fs");

const BROKEN_PIPE_EXIT = 141;
const pause = new Int32Array(new SharedArrayBuffer(4));

function write(descriptor, text) {
  let rest = Buffer.from(text);
  while (rest.length) {
    try {
      rest = rest.subarray(fs.writeSync(descriptor, rest));
    } catch (error) {
      if (error.code === "EPIPE") process.exit(BROKEN_PIPE_EXIT);
      if (error.code !== "EAGAIN") throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

module.exports = { stdout: (text) => write(1, text), stderr: (text) => write(2, text) };
