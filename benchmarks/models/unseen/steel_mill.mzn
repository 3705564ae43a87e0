% Steel mill slab design: pack orders onto slabs, which come in a few sizes, with at most two colours
% of order on a slab. Minimise the steel that is cast and not used.

int: orders;
int: slabs;
set of int: sizes;
set of int: ORDER = 1..orders;
set of int: SLAB = 1..slabs;
array [ORDER] of int: weight;  % heaviest first
array [ORDER] of int: colour;

% What is left over on the smallest slab that takes each load.
array [0..max(sizes)] of int: spare =
  array1d(0..max(sizes), [min (s in sizes union {0} where s >= l) (s - l) | l in 0..max(sizes)]);

array [ORDER] of var SLAB: slab;
array [SLAB] of var 0..max(sizes): load;
var int: waste = sum (s in SLAB) (spare[load[s]]);

constraint forall (s in SLAB) (load[s] = sum (o in ORDER) (weight[o] * (slab[o] = s)));
constraint forall (s in SLAB) (
  sum (c in array2set(colour)) (exists (o in ORDER where colour[o] = c) (slab[o] = s)) <= 2
);
constraint symmetry_breaking_constraint(
  slab[1] = 1 /\ forall (o in 2..orders) (slab[o] <= max(slab[1..o - 1]) + 1)
);

solve :: int_search(slab, input_order, indomain_min) minimize waste;
