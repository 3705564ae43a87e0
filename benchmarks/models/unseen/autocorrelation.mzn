% Low-autocorrelation binary sequences: find a sequence of n values, each -1 or 1,
% with the least sum of squared aperiodic autocorrelations.

int: n;

array [1..n] of var {-1, 1}: s;
array [1..n - 1] of var -n..n: correlation = [sum (i in 1..n - k) (s[i] * s[i + k]) | k in 1..n - 1];
var 0..n * n * n: energy = sum (c in correlation) (c * c);

% Negating every value, or every second value, keeps the energy.
constraint symmetry_breaking_constraint(s[1] = 1 /\ s[2] = 1);

% From both ends inwards, which settles the long shifts first.
solve :: int_search(sort_by(s, [min(i, n + 1 - i) | i in 1..n]), input_order, indomain_max) minimize energy;
