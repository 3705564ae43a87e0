% The shortest Golomb ruler, modelled naively: one four-mark disequality for each two distances.
int: n;

array [1..n] of var 0..n * n: mark;

constraint mark[1] = 0;
constraint forall (i in 2..n) (mark[i - 1] < mark[i]);
constraint forall (i, j, k, l in 1..n where i < j /\ k < l /\ (i < k \/ (i = k /\ j < l))) (
  mark[j] - mark[i] != mark[l] - mark[k]
);

solve :: int_search(mark, input_order, indomain_min, complete) minimize mark[n];
