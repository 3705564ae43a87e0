% Job shop: each order passes through the machines in its own sequence, and a machine does one operation at a
% time. Orders have release and due dates. Minimise the total weighted tardiness.
include "disjunctive.mzn";

enum MACHINE;
int: jobs;
int: steps;
set of int: JOB = 1..jobs;
set of int: STEP = 1..steps;

array [JOB, STEP] of MACHINE: machine;
array [JOB, STEP] of int: duration;
array [JOB] of int: release;
array [JOB] of int: due;
array [JOB] of int: weight;

int: horizon = max(release) + sum(duration);

array [JOB, STEP] of var 0..horizon: start;

constraint forall (j in JOB) (start[j, 1] >= release[j]);
constraint forall (j in JOB, s in 1..steps - 1) (start[j, s] + duration[j, s] <= start[j, s + 1]);
constraint forall (m in MACHINE) (
  disjunctive(
    [start[j, s] | j in JOB, s in STEP where machine[j, s] = m],
    [duration[j, s] | j in JOB, s in STEP where machine[j, s] = m]
  )
);

array [JOB] of var int: tardiness = [max(0, start[j, steps] + duration[j, steps] - due[j]) | j in JOB];
var int: total_tardiness = sum (j in JOB) (weight[j] * tardiness[j]);

solve :: int_search(array1d(start), smallest, indomain_min) minimize total_tardiness;
