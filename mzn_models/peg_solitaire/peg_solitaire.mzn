% Peg Solitaire, action model: a move is made exactly when its three holes change and no other does.
array [int] of int: row;     % where each hole is
array [int] of int: column;
int: start;                  % the hole that is empty at first
int: steps;                  % two fewer than the holes leaves one peg

set of int: Hole = index_set(row);
array [int] of int: jumps = [
  [from, over, to][part]
  | from, to in Hole where {abs(row[from] - row[to]), abs(column[from] - column[to])} = {0, 2},
    over in Hole where 2 * row[over] = row[from] + row[to] /\ 2 * column[over] = column[from] + column[to],
    part in 1..3
];
set of int: Move = 1..length(jumps) div 3;
array [Move, 1..3] of Hole: jump = array2d(Move, 1..3, jumps);

array [0..steps, Hole] of var bool: peg;
array [1..steps] of var Move: move;

constraint forall (h in Hole) (peg[0, h] = (h != start));
constraint forall (t in 1..steps, m in Move) (
  move[t] = m <-> (
    peg[t - 1, jump[m, 1]] > peg[t, jump[m, 1]] /\
    peg[t - 1, jump[m, 2]] > peg[t, jump[m, 2]] /\
    peg[t - 1, jump[m, 3]] < peg[t, jump[m, 3]] /\
    forall (h in Hole diff {jump[m, part] | part in 1..3}) (peg[t - 1, h] = peg[t, h])
  )
);

solve :: int_search(move, input_order, indomain_min, complete) satisfy;
