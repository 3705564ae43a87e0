% Warehouse location: open warehouses and supply each store from one of them. A warehouse serves a limited
% number of stores. Minimise the fixed costs and the supply costs.

int: warehouses;
int: stores;
set of int: WAREHOUSE = 1..warehouses;
set of int: STORE = 1..stores;
array [WAREHOUSE] of int: fixed_cost;
array [WAREHOUSE] of int: capacity;
array [STORE, WAREHOUSE] of int: supply_cost;

array [STORE] of var WAREHOUSE: supplier;
array [WAREHOUSE] of var bool: open;
array [STORE] of var int: cost = [supply_cost[s, supplier[s]] | s in STORE];
var int: total = sum(cost) + sum (w in WAREHOUSE) (fixed_cost[w] * open[w]);

constraint forall (s in STORE) (open[supplier[s]]);
constraint forall (w in WAREHOUSE) (sum (s in STORE) (supplier[s] = w) <= capacity[w]);

solve :: seq_search([
  bool_search(open, input_order, indomain_max),
  int_search(cost, first_fail, indomain_min),
  int_search(supplier, input_order, indomain_min)
]) minimize total;
