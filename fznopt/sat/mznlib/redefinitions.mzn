% The library of the embedded solvers. With these, MiniZinc reifies a condition only in the way that it needs.
predicate int_eq_imp(var int: x, var int: y, var bool: r);
predicate int_ne_imp(var int: x, var int: y, var bool: r);
predicate int_le_imp(var int: x, var int: y, var bool: r);
predicate int_lt_imp(var int: x, var int: y, var bool: r);
predicate int_lin_eq_imp(array [int] of int: weights, array [int] of var int: x, int: c, var bool: r);
predicate int_lin_ne_imp(array [int] of int: weights, array [int] of var int: x, int: c, var bool: r);
predicate int_lin_le_imp(array [int] of int: weights, array [int] of var int: x, int: c, var bool: r);
predicate bool_eq_imp(var bool: x, var bool: y, var bool: r);
predicate bool_clause_imp(array [int] of var bool: positive, array [int] of var bool: negative, var bool: r);
predicate array_bool_and_imp(array [int] of var bool: x, var bool: r);
predicate array_bool_or_imp(array [int] of var bool: x, var bool: r);
