% Peaceable armies: as many white queens as black, and none attacks the other colour.
% The basic model, with no symmetry breaking.
int: n;
int: white = 1;
int: black = 2;

array [1..n, 1..n] of var 0..2: board;
var 0..n * n div 2: army;

constraint forall (i, j, k, l in 1..n where (i != k \/ j != l) /\ (i = k \/ j = l \/ abs(i - k) = abs(j - l))) (
  board[i, j] = white -> board[k, l] != black
);
constraint forall (colour in [white, black]) (sum (i, j in 1..n) (bool2int(board[i, j] = colour)) = army);

solve :: int_search(array1d(board), input_order, indomain_min, complete) maximize army;
