// Runs the WebAssembly build of MiniZinc (npm package `minizinc`) under Node.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

const DIST = path.join(__dirname, "..", "node_modules", "minizinc", "dist");
const LIBRARY = "/usr/share/minizinc";
// The package keeps Emscripten's factory private. Its web worker's message loop starts here, and we
// return the factory in its place.
const MESSAGE_LOOP = 'let s=null;addEventListener("message"';
const PREFERENCES = {
  solverDefaults: [["org.minizinc.gecode_presolver", "--backend-flags", "--allow-unbounded-vars"]],
  tagDefaults: [["", "org.minizinc.gecode_presolver"]],
};
const NEWLINE = 10;

let loaded = null;
let clock = () => performance.now();

function load() {
  if (!fs.existsSync(DIST)) {
    throw new Error("the npm package minizinc is missing: run scripts/install-tools.sh");
  }
  const source = fs.readFileSync(path.join(DIST, "minizinc-worker.js"), "utf8");
  const end = source.indexOf(MESSAGE_LOOP);
  if (end < 0) throw new Error("the npm package minizinc is not the version in scripts/package.json");
  const body = `return ${source.slice(1, end)}return i}();`;
  const data = fs.readFileSync(path.join(DIST, "minizinc.data"));
  return {
    factory: new Function("require", "__dirname", "performance", body)(require, DIST, { now: () => clock() }),
    code: new WebAssembly.Module(fs.readFileSync(path.join(DIST, "minizinc.wasm"))),
    data: data.buffer.slice(data.byteOffset, data.byteOffset + data.length),
  };
}

// Emscripten hands output over a byte at a time.
function lineBuffer(onLine) {
  let bytes = [];
  const flush = () => {
    if (bytes.length) onLine(Buffer.from(bytes).toString());
    bytes = [];
  };
  const put = (byte) => {
    if (byte) bytes.push(byte);
    if (byte === NEWLINE) flush();
  };
  return { put, flush };
}

// Runs MiniZinc once, in a new instance because Chuffed keeps global state, and returns the exit code.
// `prepare` gets the instance's file system. `stdout` and `stderr` get whole lines. `now` is the
// monotonic clock that the instance sees, in milliseconds.
async function runMiniZinc({ args, prepare, stdout, stderr, now = () => performance.now() }) {
  loaded ??= load();
  clock = now;
  const [out, err] = [lineBuffer(stdout), lineBuffer(stderr)];
  const minizinc = await loaded.factory({
    thisProgram: "minizinc",
    noInitialRun: true,
    getPreloadedPackage: () => loaded.data,
    instantiateWasm: (imports, done) => done(new WebAssembly.Instance(loaded.code, imports)),
    printErr: (text) => stderr(`${text}\n`),
    preRun: [({ FS }) => FS.init(null, out.put, err.put)],
  });
  minizinc.FS.mkdirTree("/home/web_user/.minizinc");
  minizinc.FS.writeFile("/home/web_user/.minizinc/Preferences.json", JSON.stringify(PREFERENCES));
  prepare(minizinc.FS);
  try {
    return minizinc.callMain([...args]);
  } catch (error) {
    if (error.name === "ExitStatus") return error.status;
    stderr(`WebAssembly MiniZinc crashed: ${error.message ?? error}\n`);
    return 1;
  } finally {
    out.flush();
    err.flush();
  }
}

module.exports = { LIBRARY, runMiniZinc };
