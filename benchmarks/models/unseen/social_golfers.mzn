% Social golfers: split the golfers into groups of one size in each of several weeks,
% so that no two golfers play together twice.
include "partition_set.mzn";

int: groups;
int: size;
int: weeks;
set of int: GOLFER = 1..groups * size;
set of int: GROUP = 1..groups;
set of int: WEEK = 1..weeks;

array [WEEK, GROUP] of var set of GOLFER: players;

constraint forall (w in WEEK, g in GROUP) (card(players[w, g]) = size);
constraint forall (w in WEEK) (partition_set(players[w, ..], GOLFER));
constraint forall (v, w in WEEK where v < w, g, h in GROUP) (card(players[v, g] intersect players[w, h]) <= 1);

% Fix the first week, and spread its first group over the first groups of the other weeks.
constraint symmetry_breaking_constraint(
  forall (g in GROUP) (players[1, g] = (g - 1) * size + 1..g * size)
  /\ forall (w in 2..weeks, p in 1..size) (p in players[w, p])
);

solve :: bool_search([p in players[w, g] | p in GOLFER, w in WEEK, g in GROUP], input_order, indomain_max) satisfy;
