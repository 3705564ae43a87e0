% Each member of a conflict is stated as `fznopt_on(...) = 1 -> member`.
predicate fznopt_switch(var int: on);
annotation fznopt_member(int: conjunct, string: values);
function var int: fznopt_on(int: conjunct, string: values) :: promise_total =
  let { var 0..1: on; constraint fznopt_switch(on) :: fznopt_member(conjunct, values) } in on;

% The standard library cannot put these globals under a condition, or only at great length.
include "fzn_circuit.mzn";
include "fzn_subcircuit.mzn";
include "fzn_table_int.mzn";

predicate fznopt_equal_if(var bool: b, array [int] of var int: x, array [int] of var int: y) =
  forall (i in index_set(x)) (b -> x[i] = y[i]);

predicate fzn_circuit_imp(array [int] of var int: x, var bool: b) =
  if length(x) < 2 then b -> length(x) = 0
  else let { array [index_set(x)] of var index_set(x): y } in fzn_circuit(y) /\ fznopt_equal_if(b, x, y)
  endif;

predicate fzn_subcircuit_imp(array [int] of var int: x, var bool: b) =
  let { array [index_set(x)] of var index_set(x): y } in fzn_subcircuit(y) /\ fznopt_equal_if(b, x, y);

predicate fzn_table_int_imp(array [int] of var int: x, array [int, int] of int: rows, var bool: b) =
  if length(rows) = 0 then b -> length(x) = 0
  else let { array [index_set(x)] of var { cell | cell in rows }: y }
    in fzn_table_int(y, rows) /\ fznopt_equal_if(b, x, y)
  endif;

predicate fzn_table_bool_imp(array [int] of var bool: x, array [int, int] of bool: rows, var bool: b) =
  fzn_table_int_imp(x, rows, b);

predicate fzn_value_precede_int_imp(int: first, int: second, array [int] of var int: x, var bool: b) =
  b -> forall (i in index_set(x)) (x[i] = second -> exists (j in index_set(x) where j < i) (x[j] = first));

predicate fzn_value_precede_chain_int_imp(array [int] of int: values, array [int] of var int: x, var bool: b) =
  forall (v in index_set(values) where v + 1 in index_set(values))
    (fzn_value_precede_int_imp(values[v], values[v + 1], x, b));

predicate fzn_seq_precede_chain_int_imp(array [int] of var int: x, var bool: b) =
  b -> forall (i in index_set(x)) (x[i] <= 1 + max([0] ++ [x[j] | j in index_set(x) where j < i]));

predicate array_int_maximum_imp(var int: m, array [int] of var int: x, var bool: b) = b -> m = max(x);
predicate array_int_minimum_imp(var int: m, array [int] of var int: x, var bool: b) = b -> m = min(x);
