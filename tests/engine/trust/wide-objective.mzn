% expect: optimum b = 3
% The objective's domain goes past 2^53, where CP-SAT's variables end.
var 0..3: a; var 0..3: b;
constraint 9007199254740989 * b - 9007199254740995 * a <= 0;
solve maximize 9007199254740993 * b + a;
