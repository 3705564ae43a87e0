% expect: optimum x = 0.000001
% Gecode prints this value as 1e-06.0, which MiniZinc cannot read.
var 0.0..1.0: x;
var 1..3: k;
constraint x = 0.000001 * k;
solve minimize k;
