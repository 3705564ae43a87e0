% Nurse rostering: give each nurse a shift or a day off on each day, so that the ward is covered and the rest
% rules hold. Minimise the penalties for thin cover, refused requests, broken weekends and unfair loads.
include "global_cardinality.mzn";
include "regular.mzn";

enum NURSE;
enum SHIFT = {Early, Late, Night, Off};
set of SHIFT: DUTY = Early..Night;
int: weeks;
set of int: WEEK = 1..weeks;
set of int: DAY = 1..7 * weeks;  % day 1 is a Monday

array [DUTY, 1..7] of int: min_cover;  % by day of the week
array [DUTY, 1..7] of int: ideal_cover;
set of NURSE: senior;
array [NURSE] of int: contract;  % shifts in the whole period
array [NURSE] of set of DAY: absent;  % leave or illness
array [int] of record(NURSE: nurse, DAY: day, SHIFT: shift, int: weight): requests;
int: max_days_in_a_row;

array [NURSE, DAY] of var SHIFT: roster;

function int: weekday(DAY: d) = (d - 1) mod 7 + 1;
predicate works(NURSE: n, DAY: d) = roster[n, d] != Off;

% Cover, with a senior nurse on both day shifts.
array [DUTY, DAY] of var 0..card(NURSE): staff;
constraint forall (d in DAY) (global_cardinality(roster[.., d], [s | s in DUTY], staff[.., d]));
constraint forall (s in DUTY, d in DAY) (staff[s, d] >= min_cover[s, weekday(d)]);
constraint forall (s in {Early, Late}, d in DAY) (exists (n in senior) (roster[n, d] = s));

constraint forall (n in NURSE, d in absent[n]) (roster[n, d] = Off);

% No early shift after a late one; at most three nights in a row, and then two days off.
enum STATE = {Rested, AfterLate, Night1, Night2, Night3, Resting};
array [STATE, SHIFT] of opt STATE: next_state =
  [|            Early:  Late:      Night:  Off:
   | Rested:    Rested, AfterLate, Night1, Rested
   | AfterLate: <>,     AfterLate, Night1, Rested
   | Night1:    <>,     <>,        Night2, Resting
   | Night2:    <>,     <>,        Night3, Resting
   | Night3:    <>,     <>,        <>,     Resting
   | Resting:   <>,     <>,        <>,     Rested |];
constraint forall (n in NURSE) (regular(roster[n, ..], next_state, Rested, STATE));
constraint forall (n in NURSE, d in 1..max(DAY) - max_days_in_a_row) (
  exists (e in d..d + max_days_in_a_row) (roster[n, e] = Off)
);

array [NURSE] of var int: worked = [sum (d in DAY) (works(n, d)) | n in NURSE];
array [NURSE] of var int: nights = [count(roster[n, ..], Night) | n in NURSE];
array [NURSE] of var int: weekends =
  [sum (w in WEEK) (works(n, 7 * w - 1) \/ works(n, 7 * w)) | n in NURSE];
constraint forall (n in NURSE) (worked[n] <= contract[n] + weeks);  % one extra shift a week at most

var int: thin_cover = sum (s in DUTY, d in DAY) (max(0, ideal_cover[s, weekday(d)] - staff[s, d]));
var int: refused = sum (r in requests) (r.weight * (roster[r.nurse, r.day] != r.shift));
var int: off_contract = sum (n in NURSE) (abs(worked[n] - contract[n]));
var int: split_weekends = sum (n in NURSE, w in WEEK) (works(n, 7 * w - 1) != works(n, 7 * w));
var int: lone_shifts = sum (n in NURSE, d in 2..max(DAY) - 1) (
  works(n, d) /\ not works(n, d - 1) /\ not works(n, d + 1)
);
var int: unfairness = max(nights) - min(nights) + max(weekends) - min(weekends);

var int: penalty =
  10 * thin_cover + refused + 6 * off_contract + 4 * split_weekends + 3 * lone_shifts + 5 * unfairness;

solve :: int_search([roster[n, d] | d in DAY, n in NURSE], dom_w_deg, indomain_min) minimize penalty;
