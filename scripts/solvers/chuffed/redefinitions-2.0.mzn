predicate chuffed_array_int_maximum(var int: largest, array[int] of var int: xs);
predicate chuffed_array_int_minimum(var int: smallest, array[int] of var int: xs);

predicate array_int_maximum(var int: m, array[int] of var int: xs) = chuffed_array_int_maximum(m, xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs) = chuffed_array_int_minimum(m, xs);

predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: negated, var bool: holds) =
  array_bool_or(xs ++ [not x | x in negated], holds);
