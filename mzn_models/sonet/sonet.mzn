% SONET with unlimited traffic: put nodes on rings so that each demand pair shares one, with fewest links.
include "lex_lesseq.mzn";

int: nodes;
int: rings;
int: capacity;  % nodes on one ring
array [int, 1..2] of 1..nodes: demand;

array [1..rings, 1..nodes] of var 0..1: on;
var 0..rings * nodes: links;

constraint links = sum (on);
constraint forall (a in 1..rings) (sum (n in 1..nodes) (on[a, n]) <= capacity);
constraint forall (d in index_set_1of2(demand)) (
  exists (a in 1..rings) (on[a, demand[d, 1]] + on[a, demand[d, 2]] >= 2)
);

% Rings are interchangeable.
constraint forall (a in 2..rings) (lex_lesseq([on[a - 1, n] | n in 1..nodes], [on[a, n] | n in 1..nodes]));

solve :: int_search(array1d(on), input_order, indomain_min, complete) minimize links;
