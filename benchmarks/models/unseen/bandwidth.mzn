% Graph bandwidth: put the vertices of a graph in a row
% so that the longest edge is as short as possible.
include "inverse.mzn";

int: n;
array [int, 1..2] of 1..n: edge;

array [1..n] of var 1..n: position;
array [1..n] of var 1..n: vertex_at;
var int: width = max (e in index_set_1of2(edge)) (abs(position[edge[e, 1]] - position[edge[e, 2]]));

constraint inverse(position, vertex_at);
constraint symmetry_breaking_constraint(vertex_at[1] < vertex_at[n]);

solve :: int_search(vertex_at, input_order, indomain_min) minimize width;
