% School timetabling: give each lesson a period and a suitable room, with no clash of classes, teachers or rooms.
% Minimise the penalties for idle periods, a subject twice in a day, last periods and lessons away from home.
include "all_different.mzn";

enum CLASS;
enum TEACHER;
enum SUBJECT;
enum ROOM;
int: days;
int: hours;  % periods in a day
set of int: DAY = 1..days;
set of int: HOUR = 1..hours;
set of int: PERIOD = 1..days * hours;

array [SUBJECT] of int: weekly;  % lessons for each class
array [CLASS, SUBJECT] of TEACHER: taught_by;
array [SUBJECT] of set of ROOM: suitable;
array [CLASS] of ROOM: home;
array [TEACHER] of set of PERIOD: unavailable;

set of int: LESSON = 1..card(CLASS) * sum(weekly);
array [LESSON] of CLASS: class = [c | c in CLASS, s in SUBJECT, k in 1..weekly[s]];
array [LESSON] of SUBJECT: subject = [s | c in CLASS, s in SUBJECT, k in 1..weekly[s]];
array [LESSON] of TEACHER: teacher = [taught_by[class[l], subject[l]] | l in LESSON];

array [LESSON] of var PERIOD: period;
array [LESSON] of var ROOM: room;
array [LESSON] of var DAY: day = [(period[l] - 1) div hours + 1 | l in LESSON];

constraint forall (l in LESSON) (room[l] in suitable[subject[l]]);
constraint forall (l in LESSON) (period[l] in PERIOD diff unavailable[teacher[l]]);
constraint forall (c in CLASS) (all_different([period[l] | l in LESSON where class[l] = c]));
constraint forall (t in TEACHER) (all_different([period[l] | l in LESSON where teacher[l] = t]));
constraint all_different([card(ROOM) * (period[l] - 1) + enum2int(room[l]) | l in LESSON]);

% The lessons of one course are interchangeable.
set of int: REPEAT = {l | l in 2..max(LESSON) where class[l - 1] = class[l] /\ subject[l - 1] = subject[l]};
constraint symmetry_breaking_constraint(forall (l in REPEAT) (period[l - 1] < period[l]));

% Free periods with one of these lessons earlier and another later on the same day.
function var int: idle(set of LESSON: lessons) = sum (d in DAY) (
  let {
    array [HOUR] of var bool: busy = [exists (l in lessons) (period[l] = (d - 1) * hours + h) | h in HOUR];
  } in sum (h in 2..hours - 1) (not busy[h] /\ exists(busy[1..h - 1]) /\ exists(busy[h + 1..hours]))
);

var int: class_idle = sum (c in CLASS) (idle({l | l in LESSON where class[l] = c}));
var int: teacher_idle = sum (t in TEACHER) (idle({l | l in LESSON where teacher[l] = t}));
var int: twice_a_day = sum (l in REPEAT) (day[l - 1] = day[l]);
var int: last_periods = sum (l in LESSON) (period[l] in {d * hours | d in DAY});
var int: away = sum (l in LESSON where home[class[l]] in suitable[subject[l]]) (room[l] != home[class[l]]);

var int: penalty = 8 * class_idle + 5 * twice_a_day + 2 * teacher_idle + last_periods + away;

solve :: seq_search([
  int_search(period, first_fail, indomain_min),
  int_search(room, first_fail, indomain_min)
]) minimize penalty;
