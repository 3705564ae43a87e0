% Car sequencing: order the cars so that no station gets more than `most` of any `window` in a row.
include "global_cardinality.mzn";

array [int] of int: most;
array [int] of int: window;
array [int] of set of int: needs;  % for each option, the classes that have it
array [int] of int: quantity;      % for each class, the cars to build
int: cars = sum (quantity);

array [1..cars] of var index_set(quantity): line;

constraint global_cardinality(line, [c | c in index_set(quantity)], quantity);
constraint forall (o in index_set(needs), first in 1..cars - window[o] + 1) (
  sum (i in first..first + window[o] - 1) (bool2int(line[i] in needs[o])) <= most[o]
);

% Implied: the number of cars with each option is known.
constraint forall (o in index_set(needs)) (
  sum (i in 1..cars) (bool2int(line[i] in needs[o])) = sum (c in needs[o]) (quantity[c])
);

solve :: int_search(line, input_order, indomain_min, complete) satisfy;
