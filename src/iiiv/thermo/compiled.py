"""Compiles pycalphad's symbolic energies, so that they can be evaluated on arrays."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pycalphad import variables as v
from symengine import Lambdify, Piecewise, Symbol, have_llvm, sympify
from symengine.lib.symengine_wrapper import Boolean, ComplexDouble

Array = NDArray[Any]

R = float(v.R)  # J/(mol K); pycalphad's value, so that both programs agree

_MANY_ROWS = 1500  # from which machine code repays the time that it takes to build


class Compiled:
    """Expressions of some `variables` and of the `free` parameters, whose values are called theta.

    Theta may be complex. Its imaginary part is then carried through the exact derivative, f(a + ib)
    = f(a) + i b.grad f(a), so that code built on these values can be differentiated by a complex
    step. With `native`, the expressions are always compiled to machine code.
    """

    def __init__(
        self,
        expressions: Sequence[Any],
        variables: Sequence[Any],
        free: Sequence[Any] = (),
        *,
        native: bool = False,
    ) -> None:
        self._native, self._free, self._arguments = native, free, [*variables, *free]
        self._expressions = [sympify(e) for e in expressions]
        self._functions: dict[tuple[bool, bool], Any] = {}

    @cached_property
    def _used_free(self) -> list[int]:
        """The indices of the free parameters that occur in any expression."""
        present = set().union(*(e.free_symbols for e in self._expressions))
        return [i for i, p in enumerate(self._free) if p in present]

    def _evaluate(self, arguments: Array, *, slopes: bool = False) -> Array:
        # Machine code takes far longer to build, and repays that on large expressions or tables.
        native = have_llvm and (self._native or len(arguments) >= _MANY_ROWS)
        if (slopes, native) not in self._functions:
            expressions = self._expressions
            if slopes:
                expressions = [e.diff(self._free[i]) for e in expressions for i in self._used_free]
            self._functions[slopes, native] = _function(self._arguments, expressions, native)
        return np.asarray(self._functions[slopes, native](arguments)).reshape(len(arguments), -1)

    def __call__(self, *variables: ArrayLike, theta: ArrayLike = ()) -> Array:
        """Return the values, with shape (rows, expressions).

        Each variable is a number or has shape (rows,). Theta has shape (parameters,) or (rows,
        parameters).
        """
        table = np.empty((np.broadcast(*variables).size, len(variables)))
        for column, variable in enumerate(variables):
            table[:, column] = variable
        return self.on(table, theta)

    def on(self, table: Array, theta: ArrayLike = ()) -> Array:
        """Return the values for a table of shape (rows, variables), as a call does."""
        theta, (rows, width) = np.asarray(theta), table.shape
        if rows == 0:
            return np.empty((0, len(self._expressions)))
        arguments = np.empty((rows, len(self._arguments)))
        arguments[:, :width], arguments[:, width:] = table, theta.real
        if theta.dtype.kind != "c":
            return self._evaluate(arguments)
        # A Jacobian asks about the same rows once for each parameter.
        copies = _copies(arguments, len(self._free))
        arguments = arguments[: rows // copies]
        values = np.tile(self._evaluate(arguments), (copies, 1))
        if not self._used_free:
            return values.astype(complex)
        gradient = np.tile(self._evaluate(arguments, slopes=True), (copies, 1))
        gradient = gradient.reshape(rows, values.shape[1], -1)
        return np.asarray(values + 1j * (gradient @ theta.imag[..., self._used_free, None])[..., 0])


def _copies(table: Array, count: int) -> int:
    """Return `count` if a table is so many copies of its first rows, and else 1.

    `numerics.distinct` would find any repeats, but its sort takes as long as to evaluate them.
    """
    if count < 2 or len(table) % count:
        return 1
    blocks = table.reshape(count, -1)
    return count if (blocks == blocks[0]).all() else 1


def _function(arguments: Sequence[Any], expressions: list[Any], native: bool) -> Any:
    """Return the expressions as a function of an array, in machine code if `native`."""
    options = {"backend": "llvm", "opt_level": 0} if native else {"backend": "lambda"}
    try:
        return Lambdify(arguments, expressions, cse=True, **options)
    except RuntimeError:  # few files need mending, and to look first takes as long as to compile
        return Lambdify(arguments, _evaluable(expressions, arguments), cse=True, **options)


def _evaluable(expressions: list[Any], arguments: Sequence[Any]) -> list[Any]:
    """Return the expressions with undefined functions as zero, as pycalphad takes them.

    Loading the file has warned of those functions.
    """
    parts = _parts(expressions)
    undefined = {part: 0 for part in parts - set(arguments) if isinstance(part, Symbol)}
    # A negative number to a whole power, written as a float, leaves an imaginary rounding error.
    real = {part: part.real_part() for part in parts if isinstance(part, ComplexDouble)}
    return [e.xreplace(undefined | real) for e in expressions]


def _parts(expressions: list[Any]) -> set[Any]:
    """Return every subexpression. symengine's `atoms` would visit shared ones again and again."""
    found, level = set[Any](), set(expressions)
    while level:
        found |= level
        level = {inner for part in level for inner in part.args} - found
    return found


def differentiate(expression: Any, variable: Any, order: int) -> Any:
    """Return the symbolic derivative of this order, which may be zero."""
    for _ in range(order):
        expression = expression.diff(variable)
    return expression


def polynomial(expression: Any, y: Any, max_degree: int = 24) -> list[Any] | None:
    """Return the coefficients of an expression in powers of y, or None if it is no polynomial."""
    pieces = expression.atoms(Piecewise)
    if any(y in piece.free_symbols for piece in pieces):
        return None
    # symengine cannot see that the derivative of a piecewise function of T is zero.
    hidden = {piece: Symbol(f"piece{i}") for i, piece in enumerate(pieces)}
    shown = {symbol: piece for piece, symbol in hidden.items()}
    expression = expression.xreplace(hidden)
    coefficients = []
    for degree in range(1, max_degree + 2):
        coefficients.append(expression.xreplace({y: 0}).xreplace(shown))
        if y not in expression.free_symbols:
            return coefficients
        expression = expression.diff(y) / degree
    return None


def hoisted(expression: Any, variables: Sequence[Any]) -> tuple[Any, dict[Any, Any]]:
    """Replace each part of an expression that is free of `variables` by a symbol.

    Returns the new expression, and the symbol of each part. Those parts can then be evaluated once
    for each temperature, rather than at every step of a search.
    """
    moving, parts = set(variables), dict[Any, Any]()
    pending, seen = [expression], set()
    while pending:
        part = pending.pop()
        if part in seen or part.is_Number or not (symbols := part.free_symbols):
            continue
        seen.add(part)
        if moving.isdisjoint(symbols) and not isinstance(part, Boolean):
            parts[part] = Symbol(f"part{len(parts)}")
        else:
            pending += part.args
    return expression.xreplace(parts), parts
