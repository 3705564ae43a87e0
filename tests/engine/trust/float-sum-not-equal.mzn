% expect: optimum obj = 26.0
% MiniZinc's linear library leaves this constraint as it is, and Gecode creeps towards the optimum.
var 0.0..10.0: f; var 0..3: a; constraint f + 1.5 * a != 1.0;
var float: obj :: output = 2 * f + 2 * a;
solve maximize obj;
