% Bin packing with conflicts: put items of given sizes into as few bins of one capacity as possible.
% Some pairs of items may not share a bin.
include "bin_packing_load.mzn";
include "seq_precede_chain.mzn";

int: items;
int: capacity;
set of int: ITEM = 1..items;
array [ITEM] of int: size;  % largest first
array [int, 1..2] of ITEM: conflict;

set of int: BIN = 1..items;
array [ITEM] of var BIN: bin;
array [BIN] of var 0..capacity: load;
var (sum(size) + capacity - 1) div capacity..items: used = max(bin);

constraint bin_packing_load(load, bin, size);
constraint forall (c in index_set_1of2(conflict)) (bin[conflict[c, 1]] != bin[conflict[c, 2]]);
constraint symmetry_breaking_constraint(seq_precede_chain(bin));

solve :: int_search(bin, input_order, indomain_min) minimize used;
