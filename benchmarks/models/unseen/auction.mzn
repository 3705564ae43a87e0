% Winner determination in a combinatorial auction: each bid offers a price for a bundle of goods.
% Accept the bids that bring the most revenue, selling no good twice.

int: goods;
int: bids;
set of int: GOOD = 1..goods;
set of int: BID = 1..bids;
array [BID] of set of GOOD: bundle;
array [BID] of int: price;  % highest first

array [BID] of var bool: accept;
var int: revenue = sum (b in BID) (price[b] * accept[b]);

constraint forall (g in GOOD) (sum (b in BID where g in bundle[b]) (accept[b]) <= 1);

solve :: bool_search(accept, input_order, indomain_max) maximize revenue;
