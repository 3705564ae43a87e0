% Balanced incomplete block design: a 0/1 matrix with ordered rows and columns (double lex).
include "lex_lesseq.mzn";

int: v;       % objects
int: k;       % objects in a block
int: lambda;  % blocks that each pair of objects shares
int: r = lambda * (v - 1) div (k - 1);  % blocks that hold each object
int: b = v * r div k;                   % blocks

array [1..v, 1..b] of var 0..1: m;

constraint forall (i in 1..v) (sum (j in 1..b) (m[i, j]) = r);
constraint forall (j in 1..b) (sum (i in 1..v) (m[i, j]) = k);
constraint forall (i1, i2 in 1..v where i1 < i2) (sum (j in 1..b) (m[i1, j] * m[i2, j]) = lambda);

constraint forall (i in 2..v) (lex_lesseq([m[i - 1, j] | j in 1..b], [m[i, j] | j in 1..b]));
constraint forall (j in 2..b) (lex_lesseq([m[i, j - 1] | i in 1..v], [m[i, j] | i in 1..v]));

solve :: int_search(array1d(m), input_order, indomain_min, complete) satisfy;
