include "fzn_disjunctive_opt.mzn";

% A task that may take no time uses no resource, so it is kept out of the others pair by pair.
predicate fzn_disjunctive_strict_opt(array [int] of var opt int: starts, array [int] of var int: lengths) =
  forall (d in lengths) (d >= 0) /\
  fzn_disjunctive_opt(starts, lengths) /\
  forall (i, j in index_set(starts) where i < j /\ min(lb(lengths[i]), lb(lengths[j])) <= 0) (
    absent(starts[i]) \/ absent(starts[j]) \/
    deopt(starts[i]) + lengths[i] <= deopt(starts[j]) \/ deopt(starts[j]) + lengths[j] <= deopt(starts[i])
  );
