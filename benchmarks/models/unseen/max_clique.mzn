% Maximum clique: find a largest set of vertices of a graph that are all adjacent to each other.
% The graph is pseudo-random, and is computed from a seed.

int: n;
int: density;  % per cent
int: seed;
set of int: VERTEX = 1..n;

function int: scramble(int: k) = (k * k + 7919 * k + seed) mod 32749;
test adjacent(VERTEX: u, VERTEX: v) = scramble((scramble(u) * v + scramble(v)) mod 32749) mod 100 < density;

array [VERTEX] of var bool: member;
var int: size = sum(member);

constraint forall (u, v in VERTEX where u < v /\ not adjacent(u, v)) (not (member[u] /\ member[v]));

solve :: bool_search(member, input_order, indomain_max) maximize size;
