% Assembly line balancing: share tasks among a given number of stations, with no task at an earlier station
% than one that must precede it. Minimise the cycle time, which is the work of the busiest station.

int: tasks;
int: stations;
set of int: TASK = 1..tasks;
set of int: STATION = 1..stations;
array [TASK] of int: time;
array [TASK] of set of TASK: predecessors;

array [TASK] of var STATION: station;
array [STATION] of var int: work = [sum (t in TASK) (time[t] * (station[t] = s)) | s in STATION];
var max(time)..sum(time): cycle;

constraint forall (t in TASK, p in predecessors[t]) (station[p] <= station[t]);
constraint cycle = max(work);
constraint redundant_constraint(sum(work) = sum(time));

solve :: int_search(station, smallest, indomain_min) minimize cycle;
