% What the WebAssembly Chuffed lacks of the FlatZinc builtins, written for MiniZinc 2.6.

include "nosets.mzn";

predicate array_bool_or(array[int] of var bool: xs, var bool: any_holds) =
  if is_fixed(any_holds) /\ fix(any_holds) then bool_clause(xs, [])
  else bool_clause(xs, [any_holds]) /\ forall(x in xs)(bool_clause([any_holds], [x]))
  endif;

predicate array_bool_xor(array[int] of var bool: xs) =
  let { var 0..length(xs) div 2: pairs } in sum(xs) = 2 * pairs + 1;

predicate bool_lin_eq(array[int] of int: weights, array[int] of var bool: xs, var int: total) =
  total = sum(i in index_set(xs))(weights[i] * xs[i]);

predicate int_mod(var int: x, var int: y, var int: remainder) =
  let { var -ub(abs(x))..ub(abs(x)): quotient } in truncated_division(x, y, quotient, remainder);

% Chuffed's own division takes only operands whose sign is known.
predicate int_div(var int: x, var int: y, var int: quotient) =
  let { var -ub(abs(y))..ub(abs(y)): remainder } in truncated_division(x, y, quotient, remainder);

predicate truncated_division(var int: x, var int: y, var int: quotient, var int: remainder) =
  x = quotient * y + remainder /\ abs(remainder) < abs(y) /\
  (x >= 0 -> remainder >= 0) /\ (x <= 0 -> remainder <= 0);

predicate int_pow(var int: base, var int: exponent, var int: power) =
  exists(b in dom(base), e in dom(exponent) where b != 0 \/ e >= 0)(
    base = b /\ exponent = e /\ power = if e >= 0 then pow(b, e) else 1 div pow(b, -e) endif
  );
