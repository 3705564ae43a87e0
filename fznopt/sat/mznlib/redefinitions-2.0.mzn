predicate bool_clause_reif(array [int] of var bool: positive, array [int] of var bool: negative, var bool: b);
predicate array_int_maximum(var int: m, array [int] of var int: x);
predicate array_int_minimum(var int: m, array [int] of var int: x);

% This file replaces the standard one, so it must define these too. fznopt then names the float variable.
predicate array_float_maximum(var float: m, array [int] of var float: x);
predicate array_float_minimum(var float: m, array [int] of var float: x);
