predicate fzn_bin_packing_load(
  array [int] of var int: loads, array [int] of var int: bins, array [int] of int: weights, int: base
);

predicate fzn_bin_packing_load(array [int] of var int: loads, array [int] of var int: bins, array [int] of int: weights) =
  if length(loads) = 0 then length(bins) = 0 else fzn_bin_packing_load(loads, bins, weights, min(index_set(loads))) endif;
