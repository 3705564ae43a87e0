% Generalised assignment: give each task to one worker, within the hours that each worker has.
% A task's time and cost depend on who does it. Minimise the total cost.

int: workers;
int: tasks;
set of int: WORKER = 1..workers;
set of int: TASK = 1..tasks;
array [WORKER, TASK] of int: cost;
array [WORKER, TASK] of int: time;
array [WORKER] of int: hours;

array [WORKER, TASK] of var 0..1: does;
var int: total = sum (w in WORKER, t in TASK) (cost[w, t] * does[w, t]);

constraint forall (t in TASK) (sum(does[.., t]) = 1);
constraint forall (w in WORKER) (sum (t in TASK) (time[w, t] * does[w, t]) <= hours[w]);

% The cheapest pairs first.
solve :: int_search(sort_by(array1d(does), array1d(cost)), input_order, indomain_max) minimize total;
