% Covering array of strength two: design a given number of tests over factors with the same number of levels,
% so that each pair of levels of each pair of factors occurs in some test.
include "lex_lesseq.mzn";

int: tests;
int: factors;
int: levels;
set of int: TEST = 1..tests;
set of int: FACTOR = 1..factors;
set of int: LEVEL = 1..levels;

array [TEST, FACTOR] of var LEVEL: setting;

constraint forall (f, g in FACTOR where f < g, a, b in LEVEL) (
  exists (t in TEST) (setting[t, f] = a /\ setting[t, g] = b)
);
constraint symmetry_breaking_constraint(
  forall (t in 2..tests) (lex_lesseq(setting[t - 1, ..], setting[t, ..]))
  /\ forall (f in 2..factors) (lex_lesseq(setting[.., f - 1], setting[.., f]))
);

solve :: int_search([setting[t, f] | f in FACTOR, t in TEST], input_order, indomain_min) satisfy;
