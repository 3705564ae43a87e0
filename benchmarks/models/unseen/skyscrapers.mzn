% Skyscrapers puzzle: fill a grid with heights 1..n, different in each row and column. A clue at the end of a
% line is the number of buildings seen from there, where a taller building hides the lower ones behind it.
include "all_different.mzn";

int: n;
array [1..n] of 0..n: north;  % 0: no clue
array [1..n] of 0..n: south;
array [1..n] of 0..n: west;
array [1..n] of 0..n: east;
array [1..n, 1..n] of 0..n: given;  % 0: empty

array [1..n, 1..n] of var 1..n: height;

predicate sees(array [int] of var int: line, int: clue) =
  clue > 0 -> sum (i in 1..n) (forall (j in 1..i - 1) (line[j] < line[i])) = clue;

constraint forall (r, c in 1..n where given[r, c] > 0) (height[r, c] = given[r, c]);
constraint forall (i in 1..n) (all_different(height[i, ..]) /\ all_different(height[.., i]));
constraint forall (r in 1..n) (sees(height[r, ..], west[r]) /\ sees(reverse(height[r, ..]), east[r]));
constraint forall (c in 1..n) (sees(height[.., c], north[c]) /\ sees(reverse(height[.., c]), south[c]));

solve :: int_search(array1d(height), first_fail, indomain_max) satisfy;
