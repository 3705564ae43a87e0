// MiniZinc cannot hand Chuffed a listed set as a constraint's argument when it reads FlatZinc, so
// membership in one is spelled out as a disjunction of equalities.
"use strict";

const MEMBERSHIP = /constraint\s+set_in(?:_reif)?\s*\(\s*([^,(){}]+),\s*\{([^}]*)\}\s*(?:,([^)]+))?\)[^;]*;/g;

function spellOutSets(flatzinc) {
  let count = 0;
  return flatzinc.replace(MEMBERSHIP, (_, item, listed, result = "true") => {
    const values = listed.split(",").filter((value) => value.trim());
    const names = values.map(() => `X_SET_MEMBER_${(count += 1)}_`);
    const tests = names.map(
      (name, i) => `var bool: ${name} :: var_is_introduced; constraint int_eq_reif(${item},${values[i]},${name}); `,
    );
    return `${tests.join("")}constraint bool_clause_reif([${names}],[],${result});`;
  });
}

module.exports = { spellOutSets };
