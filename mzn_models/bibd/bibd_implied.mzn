% The design of bibd.mzn with the implied constraints of Frisch, Jefferson and Miguel (ECAI 2004).
include "bibd.mzn";

% The two orderings leave one choice for the first two rows and the first column.
array [1..2] of set of int: ones = [b - r + 1..b, (b - 2 * r + lambda + 1..b - r) union (b - lambda + 1..b)];
constraint forall (i in 1..2, j in 1..b) (m[i, j] = bool2int(j in ones[i]));
constraint forall (i in 1..v) (m[i, 1] = bool2int(i > v - k));

% Each later row meets a fixed row lambda times, and has its other ones elsewhere.
constraint forall (i in 3..v, fixed in 1..2) (
  sum (j in ones[fixed]) (m[i, j]) = lambda /\ sum (j in (1..b) diff ones[fixed]) (m[i, j]) = r - lambda
);
