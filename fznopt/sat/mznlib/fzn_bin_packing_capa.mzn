include "fzn_bin_packing_load.mzn";

predicate fzn_bin_packing_capa(array [int] of int: capacities, array [int] of var int: bins, array [int] of int: weights) =
  let {
    array [index_set(capacities)] of var 0..sum(weights): loads;
  } in forall (b in index_set(loads)) (loads[b] <= capacities[b]) /\ fzn_bin_packing_load(loads, bins, weights);
