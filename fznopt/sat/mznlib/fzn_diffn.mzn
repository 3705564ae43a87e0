predicate fzn_nooverlap(
  array [int] of var int: x, array [int] of var int: dx, array [int] of var int: y, array [int] of var int: dy
);

predicate fzn_diffn(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy
) = fzn_nooverlap(x, dx, y, dy);
