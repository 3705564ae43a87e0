% Edge-matching puzzle: place and turn square tiles with coloured edges on a square board,
% so that touching edges have the same colour and the rim has colour 0.
include "all_different.mzn";
include "table.mzn";

int: n;
int: colours;
set of int: TILE = 1..n * n;
array [TILE, 1..4] of 0..colours: edges;  % clockwise

% A row for each tile and turn: the tile, then its north, east, south and west colours.
array [int, 1..5] of int: placements = array2d(1..4 * n * n, 1..5, [
  if k = 0 then t else edges[t, (k + turn) mod 4 + 1] endif | t in TILE, turn in 0..3, k in 0..4
]);

array [1..n, 1..n] of var TILE: tile;
array [0..n, 1..n] of var 0..colours: below;
array [1..n, 0..n] of var 0..colours: right;

constraint all_different(array1d(tile));
constraint forall (r, c in 1..n) (
  table([tile[r, c], below[r - 1, c], right[r, c], below[r, c], right[r, c - 1]], placements)
);
constraint forall (i in 0..n, j in 1..n) (
  if i in {0, n} then below[i, j] = 0 /\ right[j, i] = 0 else below[i, j] > 0 /\ right[j, i] > 0 endif
);

solve :: int_search(array1d(tile), input_order, indomain_min) satisfy;
