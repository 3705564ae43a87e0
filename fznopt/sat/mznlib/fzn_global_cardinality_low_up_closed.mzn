predicate fzn_global_cardinality_low_up_closed(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lows, array [int] of int: highs
);
