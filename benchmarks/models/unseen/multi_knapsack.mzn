% Multi-dimensional knapsack: choose the items of greatest total profit
% whose use of each resource stays within its capacity.

int: items;
int: resources;
set of int: ITEM = 1..items;
set of int: RESOURCE = 1..resources;
array [ITEM] of int: profit;
array [RESOURCE, ITEM] of int: use;
array [RESOURCE] of int: capacity;

array [ITEM] of var 0..1: take;
var int: total = sum (i in ITEM) (profit[i] * take[i]);

constraint forall (r in RESOURCE) (sum (i in ITEM) (use[r, i] * take[i]) <= capacity[r]);

solve :: int_search(sort_by(take, [-profit[i] | i in ITEM]), input_order, indomain_max) maximize total;
