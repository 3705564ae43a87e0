predicate fzn_subcircuit(array [int] of var int: x, int: base);

predicate fzn_subcircuit(array [int] of var int: x) =
  if length(x) = 0 then true else fzn_subcircuit(x, min(index_set(x))) endif;
