% Graceful labelling: give the vertices of a graph with q edges different labels from 0..q, so that the
% differences along the edges are all different. The graph is a path of cliques, K(m) x P(n).
include "all_different.mzn";

int: m;
int: n;
int: q = n * m * (m - 1) div 2 + (n - 1) * m;

array [1..n, 1..m] of var 0..q: label;
array [1..q] of var 1..q: difference =
  [abs(label[k, a] - label[k, b]) | k in 1..n, a, b in 1..m where a < b]
  ++ [abs(label[k, a] - label[k + 1, a]) | k in 1..n - 1, a in 1..m];

constraint all_different(array1d(label));
constraint all_different(difference);
constraint symmetry_breaking_constraint(forall (a in 2..m) (label[1, a - 1] < label[1, a]));

solve :: int_search(array1d(label), input_order, indomain_min) satisfy;
