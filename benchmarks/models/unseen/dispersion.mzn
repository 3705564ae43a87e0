% p-dispersion: choose p of the candidate sites so that the two nearest
% of the chosen sites are as far apart as possible.
include "strictly_increasing.mzn";

int: sites;
int: p;
set of int: SITE = 1..sites;
array [SITE] of int: x;
array [SITE] of int: y;

array [SITE, SITE] of int: distance = array2d(SITE, SITE, [abs(x[a] - x[b]) + abs(y[a] - y[b]) | a, b in SITE]);

array [1..p] of var SITE: chosen;
var int: separation = min (i, j in 1..p where i < j) (distance[chosen[i], chosen[j]]);

constraint strictly_increasing(chosen);

solve :: int_search(chosen, input_order, indomain_min) maximize separation;
