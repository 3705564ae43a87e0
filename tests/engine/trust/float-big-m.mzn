% expect: optimum b = 1
% COIN-BC loses the optimum among coefficients of 10^9.
var 0..3: a;
var 0..3: b;
var 0..3: c;
var 0.0..1000000000.0: f;
constraint -39.0 * f + 16.0 * c < 0.3;
constraint 1.0 * f + -1000000000.0 * b <= 0.0;
constraint -1.0 * f <= -7.0;
constraint 1.0 * f + -1000000000.0 * a <= 0.0;
constraint -1.0 * f <= -0.38;
constraint 1.0 * f + -3.3 * b != 1.0;
solve maximize -0.15 * f + 28.0 * a + -0.02 * b + -1.0 * c;
