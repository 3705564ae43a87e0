% Aircraft landing: give each aircraft a runway and a time within its window. Two landings on one runway are
% separated by a time that depends on both weight classes. Minimise the cost of landing early or late.

enum CLASS = {Light, Medium, Heavy};
int: aircraft;
int: runways;
set of int: PLANE = 1..aircraft;
array [PLANE] of CLASS: class;
array [PLANE] of int: earliest;
array [PLANE] of int: target;
array [PLANE] of int: latest;
array [PLANE] of int: early_cost;
array [PLANE] of int: late_cost;
array [CLASS, CLASS] of int: separation;  % leader, follower

array [PLANE] of var min(earliest)..max(latest): time;
array [PLANE] of var 1..runways: runway;
array [PLANE] of var int: cost =
  [max(early_cost[p] * (target[p] - time[p]), late_cost[p] * (time[p] - target[p])) | p in PLANE];
var int: total = sum(cost);

constraint forall (p in PLANE) (earliest[p] <= time[p] /\ time[p] <= latest[p] /\ cost[p] >= 0);
constraint forall (p, q in PLANE where p < q) (
  runway[p] = runway[q] ->
    time[p] + separation[class[p], class[q]] <= time[q] \/ time[q] + separation[class[q], class[p]] <= time[p]
);
constraint symmetry_breaking_constraint(runway[1] = 1);

solve :: seq_search([
  int_search(runway, input_order, indomain_min),
  int_search(cost, input_order, indomain_split),
  int_search(time, input_order, indomain_min)
]) minimize total;
