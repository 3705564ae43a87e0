% Brent's equations modulo 2: multiply a p x q matrix by a q x s matrix with `rank` multiplications.
include "lex_lesseq.mzn";

int: p;
int: q;
int: s;
int: rank;

array [1..rank, 1..p, 1..q] of var bool: a;  % what each product takes from the left matrix,
array [1..rank, 1..q, 1..s] of var bool: b;  % from the right one,
array [1..rank, 1..p, 1..s] of var bool: c;  % and where it is added

constraint forall (i1, i2 in 1..p, j1, j2 in 1..q, k1, k2 in 1..s) (
  xorall([a[r, i1, j1] /\ b[r, j2, k1] /\ c[r, i2, k2] | r in 1..rank] ++ [i1 != i2 \/ j1 != j2 \/ k1 != k2])
);

function array [int] of var bool: factors(int: r) =
  [a[r, i, j] | i in 1..p, j in 1..q] ++ [b[r, j, k] | j in 1..q, k in 1..s] ++ [c[r, i, k] | i in 1..p, k in 1..s];

% The products are interchangeable.
constraint forall (r in 2..rank) (lex_lesseq(factors(r - 1), factors(r)));

solve :: bool_search(array1d(a) ++ array1d(b) ++ array1d(c), input_order, indomain_min, complete) satisfy;
