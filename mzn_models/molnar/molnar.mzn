% Molnar's problem: a matrix with no entry 1 or -1 whose determinant is 1 or -1, and stays so when
% every entry is squared. Determinants are written out by the Leibniz formula.
include "lex_lesseq.mzn";

int: k;  % rows and columns
int: d;  % the largest absolute value

array [1..k, 1..k] of var (-d..-2) union {0} union (2..d): m;

% A permutation is a number of k different digits in base k.
function int: column(int: p, int: row) = p div pow(k, row - 1) mod k + 1;
set of int: permutations = {p | p in 0..pow(k, k) - 1 where card({column(p, i) | i in 1..k}) = k};
function int: sign(int: p) =
  1 - 2 * (sum (i, j in 1..k where i < j) (bool2int(column(p, i) > column(p, j))) mod 2);

constraint sum (p in permutations) (sign(p) * product (i in 1..k) (m[i, column(p, i)])) in {-1, 1};
constraint sum (p in permutations) (
  sign(p) * product (i in 1..k, twice in 1..2) (m[i, column(p, i)])
) in {-1, 1};

constraint forall (i in 2..k) (lex_lesseq([m[i - 1, j] | j in 1..k], [m[i, j] | j in 1..k]));
constraint forall (j in 2..k) (lex_lesseq([m[i, j - 1] | i in 1..k], [m[i, j] | i in 1..k]));

solve :: int_search(array1d(m), input_order, indomain_min, complete) satisfy;
