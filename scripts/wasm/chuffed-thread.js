// The thread in which Chuffed runs, so that the main thread stays free for signals and time-outs.
// Takes {args, flatzinc}; posts {line, seconds} and {error} as they are printed, then {code}.
"use strict";

const { parentPort } = require("node:worker_threads");
const { runMiniZinc } = require("./runtime.js");
const { keepOnlySignatures } = require("./signatures.js");

const FILE = "/model.fzn";
const DRIVER_FLAGS = ["--solver", "chuffed", "--compiler-statistics", "--non-unique"];

// Returns the exit code, or null if MiniZinc rejected the file and `quick` may be to blame.
async function attempt({ args, flatzinc }, quick) {
  // MiniZinc prints its own statistics just before it hands over to Chuffed. The instance's clock stands
  // still until then, so that Chuffed's times leave out the start-up.
  let handOver = null;
  const now = () => (handOver === null ? 0 : performance.now() - handOver);
  const code = await runMiniZinc({
    args: [...DRIVER_FLAGS, ...args, FILE],
    now,
    prepare: (FS) => {
      FS.writeFile(FILE, flatzinc);
      if (quick) keepOnlySignatures(FS);
    },
    stdout: (line) => {
      if (handOver !== null) parentPort.postMessage({ line, seconds: now() / 1000 });
      else if (line.startsWith("%%%mzn-stat-end")) handOver = performance.now();
    },
    stderr: (error) => {
      if (handOver !== null || !quick) parentPort.postMessage({ error });
    },
  });
  return quick && handOver === null ? null : code;
}

parentPort.on("message", async (job) => {
  parentPort.postMessage({ code: (await attempt(job, true)) ?? (await attempt(job, false)) });
});
