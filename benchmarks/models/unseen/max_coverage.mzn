% Maximal covering location: build a given number of ambulance stations on candidate sites
% so that as many people as possible live within reach of one.

int: towns;
int: sites;
int: stations;
int: reach;
set of int: TOWN = 1..towns;
set of int: SITE = 1..sites;
array [TOWN] of int: population;
array [TOWN, 1..2] of int: town_at;
array [SITE, 1..2] of int: site_at;

array [TOWN] of set of SITE: near = [
  {s | s in SITE where sum (k in 1..2) (pow(town_at[t, k] - site_at[s, k], 2)) <= reach * reach} | t in TOWN
];

var set of SITE: built;
var int: covered = sum (t in TOWN) (population[t] * exists (s in near[t]) (s in built));

constraint card(built) = stations;

solve :: bool_search([s in built | s in SITE], input_order, indomain_max) maximize covered;
