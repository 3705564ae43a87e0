% Maximum cut: split the vertices of a weighted graph into two sides
% so that the edges between the sides weigh as much as possible.

int: n;
int: edges;
array [1..edges, 1..2] of 1..n: edge;
array [1..edges] of int: weight;

array [1..n] of var bool: side;
var int: cut = sum (e in 1..edges) (weight[e] * (side[edge[e, 1]] xor side[edge[e, 2]]));

constraint symmetry_breaking_constraint(side[1]);

solve :: bool_search(side, input_order, indomain_min) maximize cut;
