% Closest string: find a DNA string whose greatest Hamming distance
% from any of the given strings is as small as possible.

enum BASE = {A, C, G, T};
int: strings;
int: len;
array [1..strings, 1..len] of BASE: given;

array [1..len] of var BASE: centre;
array [1..strings] of var 0..len: distance = [sum (i in 1..len) (centre[i] != given[s, i]) | s in 1..strings];
var 0..len: radius;

constraint forall (s in 1..strings) (distance[s] <= radius);

% A base that no string has in a position never helps there.
constraint forall (i in 1..len) (centre[i] in {given[s, i] | s in 1..strings});

solve :: int_search(centre ++ [radius], input_order, indomain_min) minimize radius;
