% Capacitated vehicle routing: vans of one capacity leave a depot, deliver to each customer once, and return.
% Not every van need go out. Minimise the distance driven.
include "circuit.mzn";

int: customers;
int: vans;
int: capacity;
set of int: CUSTOMER = 1..customers;
set of int: VAN = 1..vans;

array [CUSTOMER] of int: x;  % the depot is at (0, 0)
array [CUSTOMER] of int: y;
array [CUSTOMER] of int: demand;

% The routes form one tour. Each van has a copy of the depot, where its route starts and the one before ends.
set of int: NODE = 1..customers + vans;
set of int: DEPOT = customers + 1..customers + vans;
array [NODE] of int: node_x = x ++ [0 | v in VAN];
array [NODE] of int: node_y = y ++ [0 | v in VAN];
array [NODE, NODE] of int: distance = array2d(NODE, NODE, [
  round(sqrt(pow(node_x[a] - node_x[b], 2) + pow(node_y[a] - node_y[b], 2))) | a, b in NODE
]);

array [NODE] of var NODE: next;
array [NODE] of var 0..capacity: load;  % in the van on arrival

constraint circuit(next);
constraint forall (d in DEPOT) (load[d] = 0);
constraint forall (c in CUSTOMER) (load[c] = demand[c] + load[next[c]]);

var int: total_distance = sum (n in NODE) (distance[n, next[n]]);

solve :: int_search(next, first_fail, indomain_min) minimize total_distance;
