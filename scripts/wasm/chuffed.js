// Chuffed behind the FlatZinc solver protocol.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { Worker } = require("node:worker_threads");
const { repair } = require("./repairs.js");

const SEPARATOR = "----------\n";
const STATISTICS_END = "%%%mzn-stat-end\n";
const STACK_MEGABYTES = 256;

function parseArguments(argv) {
  // Chuffed's own default seed changes from run to run.
  const flags = { seed: "1", own: [] };
  const words = [...argv];
  const number = (flag) => {
    if (!/^-?\d+$/.test(words[0] ?? "")) throw new Error(`${flag} needs a whole number`);
    return words.shift();
  };
  while (words.length) {
    const word = words.shift();
    if (word === "-a") flags.all = true;
    else if (word === "-i") flags.intermediate = true;
    else if (word === "-s") flags.statistics = true;
    else if (word === "-n") flags.count = Number(number(word));
    else if (word === "-r") flags.seed = number(word);
    else if (word === "-t") flags.own.push("--solver-time-limit", number(word));
    else if (word === "-v") flags.own.push("--verbose-solving");
    else if (word === "-p") number(word);
    else if (word === "-" || word.endsWith(".fzn") || (!words.length && !flags.file && word[0] !== "-")) {
      flags.file = word;
    } else flags.own.push(word);
  }
  if (!flags.file) throw new Error("no FlatZinc file given");
  return flags;
}

// Turns MiniZinc's lines into what a FlatZinc solver prints. With -s, a solution's time goes in front
// of its separator, so that a reader has the time when the solution is complete.
class Printer {
  constructor(flags, optimising, print) {
    this.print = print;
    this.timed = flags.statistics;
    this.onlyBest = optimising && !(flags.all || flags.intermediate || flags.count !== undefined);
    this.wanted = optimising && flags.count > 0 ? flags.count : Infinity;
    this.pending = "";
    this.best = "";
    this.solutions = 0;
    this.concluded = false;
  }

  get satisfied() {
    return this.solutions >= this.wanted;
  }

  take(line, seconds) {
    if (line === SEPARATOR) {
      const time = this.timed ? `%%%mzn-stat: time=${seconds.toFixed(3)}\n${STATISTICS_END}` : "";
      [this.best, this.pending] = [this.pending + time + line, ""];
      this.solutions += 1;
      if (!this.onlyBest) this.flush();
    } else if (line.startsWith("=====") || line === STATISTICS_END) {
      this.concluded ||= line !== STATISTICS_END;
      this.flush(this.pending + line);
      this.pending = "";
    } else this.pending += line;
  }

  flush(more = "") {
    this.print(this.best + more);
    this.best = "";
  }

  // Ends a search that was cut short.
  interrupt() {
    this.flush(this.solutions || this.concluded ? "" : "=====UNKNOWN=====\n");
  }
}

function searchFlags(flags, optimising) {
  // Every improvement is asked for, so that a signal finds the best one so far at hand.
  if (optimising || flags.count === 0) return ["-a"];
  if (flags.count !== undefined) return ["-n", String(flags.count)];
  return flags.all ? ["-a"] : [];
}

// Solves one file at a time, and keeps the compiled WebAssembly between them.
class Chuffed {
  #thread = null;
  #stop = null;

  // Returns the exit code.
  async solve(argv, { stdout, stderr }) {
    const flags = parseArguments(argv);
    const flatzinc = fs.readFileSync(flags.file === "-" ? 0 : flags.file, "utf8");
    const optimising = !/^[^%\n]*\bsatisfy\s*;/m.test(flatzinc.slice(flatzinc.search(/(^|;)\s*solve\b/m)));
    const printer = new Printer(flags, optimising, stdout);
    const args = [...searchFlags(flags, optimising), "-r", flags.seed, ...flags.own];
    if (flags.statistics) args.push("--solver-statistics");

    this.#thread ??= new Worker(path.join(__dirname, "chuffed-thread.js"), {
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    });
    const thread = this.#thread;
    return new Promise((resolve, reject) => {
      const release = () => thread.removeAllListeners("message").removeAllListeners("error");
      this.#stop = (code) => {
        release().terminate();
        this.#thread = null;
        printer.interrupt();
        resolve(code);
      };
      thread.on("error", reject).on("message", ({ line, seconds, error, code }) => {
        if (error !== undefined) stderr(error.replaceAll(/\/+model\.fzn/g, () => flags.file));
        else if (line !== undefined) {
          printer.take(line, seconds);
          if (printer.satisfied) this.#stop(0);
        } else {
          release();
          printer.flush(printer.pending);
          resolve(code);
        }
      });
      thread.postMessage({ args, flatzinc: repair(flatzinc) });
    });
  }

  // Ends the running search, which then returns `code`.
  stop(code) {
    this.#stop(code);
  }
}

module.exports = { Chuffed };
