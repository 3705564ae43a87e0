% A little of every type, to see what the compilers really write.
include "all_different.mzn";
array [1..4] of var 1..4: x;
var {1, 3, 7}: y;
var bool: b;
var set of 1..3: s;
var 0.5..2.5: f;
var 1..3: k;
array [1..3] of set of int: choices = [{1, 3}, 1..2, {}];
constraint all_different(x) :: domain;
constraint (b <-> x[1] + 2 * y + k <= 7) :: "a \"name\"; 100%";
constraint s = choices[k];
constraint 1.5 * f <= 1e3 * int2float(k) - 998.5;
constraint b \/ x[2] + y in {2, 5, 9};
solve
  :: seq_search([int_search(x, first_fail, indomain_min), bool_search([b], input_order, indomain_max)])
  :: restart_geometric(1.5, 100)
  maximize y + k;
