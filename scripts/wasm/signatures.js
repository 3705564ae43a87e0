// Most of a short run goes on type-checking the standard library's function bodies, which FlatZinc never
// calls. This puts the library's bare signatures in its place.
"use strict";

const { LIBRARY } = require("./runtime.js");

const STD = `${LIBRARY}/std`;
const COMMENT_OR_STRING = /"(?:[^"\\\n]|\\.)*"|\/\*[^]*?\*\/|%.*/g;
// Up to the end of a declaration or the start of its body. Operators' names are quoted, and may hold "=".
const HEAD = /^((?:function|predicate|test|annotation)\b(?:'[^'\n]*'|[^;='])*)([;=])/gm;
const NEEDS_NO_BODY = ":: mzn_internal_representation";

let signatures = null;

function* heads(FS, folder, names) {
  for (const name of FS.readdir(folder).filter((file) => names.test(file))) {
    const text = FS.readFile(`${folder}/${name}`, { encoding: "utf8" });
    yield* text.replace(COMMENT_OR_STRING, (found) => (found[0] === '"' ? '""' : "")).matchAll(HEAD);
  }
}

function collect(FS) {
  const builtIn = [...heads(FS, `${STD}/stdlib`, /\.mzn$/)].filter(([, , end]) => end === ";");
  const constraints = [STD, `${LIBRARY}/chuffed_internal`].flatMap((folder) => [
    ...heads(FS, folder, /^(flatzinc_builtins|redefinitions)/),
  ]);
  return [...builtIn, ...constraints]
    .filter(([, head]) => !head.includes("output_only"))
    .map(([, head]) => (head.startsWith("annotation") ? `${head};\n` : `${head} ${NEEDS_NO_BODY};\n`))
    .join("");
}

function keepOnlySignatures(FS) {
  signatures ??= collect(FS);
  for (const [name, text] of Object.entries({ stdlib: signatures, solver_redefinitions: "" })) {
    FS.unlink(`${STD}/${name}.mzn`);
    FS.writeFile(`${STD}/${name}.mzn`, text);
  }
}

module.exports = { keepOnlySignatures };
