include "fzn_cumulative_opt.mzn";

predicate fzn_disjunctive_opt(array [int] of var opt int: starts, array [int] of var int: lengths) =
  fzn_cumulative_opt(starts, lengths, array1d(index_set(starts), [1 | i in index_set(starts)]), 1);
