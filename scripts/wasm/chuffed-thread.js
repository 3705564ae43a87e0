// The thread in which Chuffed runs, so that the main thread stays free for signals and time-outs.
// Takes {args, flatzinc}; posts {line, seconds} and {error} as they are printed, then {code}.
"use strict";

const { parentPort } = require("node:worker_threads");
const { runMiniZinc } = require("./runtime.js");

const FILE = "/model.fzn";
const DRIVER_FLAGS = ["--solver", "chuffed", "--compiler-statistics", "--non-unique"];

async function solve({ args, flatzinc }) {
  // MiniZinc prints its own statistics just before it hands over to Chuffed. The instance's clock stands
  // still until then, so that Chuffed's times leave out the start-up.
  let handOver = null;
  const now = () => (handOver === null ? 0 : performance.now() - handOver);
  const stdout = (line) => {
    if (handOver !== null) parentPort.postMessage({ line, seconds: now() / 1000 });
    else if (line.startsWith("%%%mzn-stat-end")) handOver = performance.now();
  };
  return runMiniZinc({
    args: [...DRIVER_FLAGS, ...args, FILE],
    prepare: (FS) => FS.writeFile(FILE, flatzinc),
    stdout,
    stderr: (error) => parentPort.postMessage({ error }),
    now,
  });
}

parentPort.on("message", async (job) => parentPort.postMessage({ code: await solve(job) }));
