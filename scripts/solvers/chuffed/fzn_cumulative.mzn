predicate chuffed_cumulative_vars(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: use, var int: limit);

predicate fzn_cumulative(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: use, var int: limit) =
  chuffed_cumulative_vars(start, duration, use, limit);
