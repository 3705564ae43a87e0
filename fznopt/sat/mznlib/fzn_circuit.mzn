predicate fzn_circuit(array [int] of var int: x, int: base);

% As in the standard decomposition, no node is its own successor, even if it is the only one.
predicate fzn_circuit(array [int] of var int: x) =
  if length(x) < 2 then length(x) = 0 else fzn_circuit(x, min(index_set(x))) endif;
