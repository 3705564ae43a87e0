% Capacitated lot sizing: decide how much of each item to make in each week on one line, meeting all demand on
% time. A set-up takes time and money. Minimise the cost of set-ups, stock and overtime.

enum ITEM;
int: weeks;
set of int: WEEK = 1..weeks;

array [ITEM, WEEK] of int: demand;
array [ITEM] of int: initial_stock;
array [ITEM] of int: unit_time;
array [ITEM] of int: setup_time;
array [ITEM] of int: setup_cost;
array [ITEM] of int: holding_cost;  % for a unit and a week
array [WEEK] of int: capacity;
int: max_overtime;
int: overtime_cost;
int: storage;  % units of all items together

% No lot need exceed what the line can make, or the demand still to come.
function int: largest_lot(ITEM: i, WEEK: w) =
  min((capacity[w] + max_overtime - setup_time[i]) div unit_time[i], sum(demand[i, w..weeks]));

array [ITEM, WEEK] of var 0..max (i in ITEM, w in WEEK) (largest_lot(i, w)): make;
array [ITEM, WEEK] of var bool: setup;
array [ITEM, 0..weeks] of var 0..storage: stock;  % at the end of the week
array [WEEK] of var 0..max_overtime: overtime;

constraint forall (i in ITEM) (stock[i, 0] = initial_stock[i]);
constraint forall (i in ITEM, w in WEEK) (stock[i, w] = stock[i, w - 1] + make[i, w] - demand[i, w]);
constraint forall (i in ITEM, w in WEEK) (make[i, w] <= largest_lot(i, w) * setup[i, w]);
constraint forall (w in WEEK) (
  sum (i in ITEM) (unit_time[i] * make[i, w] + setup_time[i] * setup[i, w]) <= capacity[w] + overtime[w]
);
constraint forall (w in WEEK) (sum(stock[.., w]) <= storage);

var int: cost =
  sum (i in ITEM, w in WEEK) (setup_cost[i] * setup[i, w] + holding_cost[i] * stock[i, w])
  + overtime_cost * sum(overtime);

solve minimize cost;
