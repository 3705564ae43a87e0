predicate inverse_offsets(array [int] of var int: f, int: f_base, array [int] of var int: g, int: g_base);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  if length(f) = 0 \/ length(g) = 0 then
    length(f) = length(g)
  else
    inverse_offsets(f, min(index_set(g)), g, min(index_set(f)))
  endif;
