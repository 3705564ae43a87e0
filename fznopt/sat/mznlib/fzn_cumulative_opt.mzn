include "fzn_cumulative.mzn";

% An absent task needs nothing. CP-SAT gets such a product as an optional interval.
predicate fzn_cumulative_opt(
  array [int] of var opt int: starts, array [int] of var int: lengths, array [int] of var int: needs, var int: capacity
) =
  fzn_cumulative(
    [if is_fixed(occurs(s)) /\ not fix(occurs(s)) then 0 else deopt(s) endif | s in starts],
    lengths,
    [occurs(starts[i]) * needs[i] | i in index_set(starts)],
    capacity
  );
