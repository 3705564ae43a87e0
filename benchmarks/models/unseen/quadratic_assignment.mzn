% Quadratic assignment: put each department on its own site of a factory floor.
% Minimise the sum, over pairs of departments, of their traffic times their distance.
include "all_different.mzn";

int: n;
set of int: DEPARTMENT = 1..n;
set of int: SITE = 1..n;
array [DEPARTMENT, DEPARTMENT] of int: traffic;  % symmetric
array [SITE] of int: x;
array [SITE] of int: y;

array [SITE, SITE] of int: distance = array2d(SITE, SITE, [abs(x[a] - x[b]) + abs(y[a] - y[b]) | a, b in SITE]);

array [DEPARTMENT] of var SITE: site;
var int: cost = sum (a, b in DEPARTMENT where a < b /\ traffic[a, b] > 0) (
  traffic[a, b] * distance[site[a], site[b]]
);

constraint all_different(site);

solve :: int_search(site, first_fail, indomain_min) minimize cost;
