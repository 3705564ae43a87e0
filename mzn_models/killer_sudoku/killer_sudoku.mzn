% Killer Sudoku, stated as its rules are, with no implied sums.
include "alldifferent.mzn";

int: box;  % 3 for a 9x9 grid, 4 for 16x16
int: n = box * box;
array [1..n, 1..n] of int: cage;  % the cage that each cell is in
array [int] of int: total;

array [1..n, 1..n] of var 1..n: grid;

constraint forall (i in 1..n) (alldifferent([grid[i, j] | j in 1..n]));
constraint forall (j in 1..n) (alldifferent([grid[i, j] | i in 1..n]));
constraint forall (top, left in 0..box - 1) (
  alldifferent([grid[top * box + i, left * box + j] | i, j in 1..box])
);
constraint forall (c in index_set(total)) (
  alldifferent([grid[i, j] | i, j in 1..n where cage[i, j] = c]) /\
  sum (i, j in 1..n where cage[i, j] = c) (grid[i, j]) = total[c]
);

solve :: int_search(array1d(grid), input_order, indomain_min, complete) satisfy;
