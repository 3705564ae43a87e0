predicate fzn_global_cardinality_low_up(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lows, array [int] of int: highs
);
