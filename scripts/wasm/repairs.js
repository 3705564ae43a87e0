// Forms that MiniZinc writes for Chuffed, but cannot hand over to it when it reads them from FlatZinc.
"use strict";

const MEMBERSHIP = /constraint\s+set_in(?:_reif)?\s*\(\s*([^,(){}]+),\s*\{([^}]*)\}\s*(?:,([^)]+))?\)[^;]*;/g;

// Membership in a listed set becomes a disjunction of equalities.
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

// A constant is no decision, and Chuffed aborts on one in bool_search.
function dropSearchedConstants(flatzinc) {
  return flatzinc.replace(/\bbool_search\s*\(\s*(?:\[([^\]]*)\]|(\w+))/g, (whole, listed, name) => {
    const declaration = name && new RegExp(`of\\s+(?:var\\s+)?bool\\s*:\\s*${name}\\b[^=;]*=\\s*\\[([^\\]]*)\\]`);
    const items = (listed ?? declaration.exec(flatzinc)?.[1] ?? "").split(",");
    const free = items.filter((item) => !/^\s*(true|false)\s*$/.test(item));
    return free.length === items.length ? whole : `bool_search([${free}]`;
  });
}

const repair = (flatzinc) => dropSearchedConstants(spellOutSets(flatzinc));

module.exports = { repair };
