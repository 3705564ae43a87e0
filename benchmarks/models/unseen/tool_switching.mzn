% Job sequencing and tool switching: order the jobs of a machine whose magazine holds only a few tools.
% Each job needs its tools in the magazine. Minimise the number of times a tool is put in.
include "all_different.mzn";

int: jobs;
int: tools;
int: magazine;
set of int: JOB = 1..jobs;
set of int: TOOL = 1..tools;
set of int: STEP = 1..jobs;
array [JOB, TOOL] of 0..1: needs;

array [STEP] of var JOB: job;
array [STEP, TOOL] of var 0..1: loaded;
var int: insertions = sum(loaded[1, ..]) + sum (s in 2..jobs, t in TOOL) (loaded[s, t] > loaded[s - 1, t]);

constraint all_different(job);
constraint forall (s in STEP, t in TOOL) (loaded[s, t] >= needs[job[s], t]);
constraint forall (s in STEP) (sum(loaded[s, ..]) = magazine);  % an empty slot never helps
constraint symmetry_breaking_constraint(job[1] < job[jobs]);

solve :: seq_search([
  int_search(job, input_order, indomain_min),
  int_search(array1d(loaded), input_order, indomain_max)
]) minimize insertions;
