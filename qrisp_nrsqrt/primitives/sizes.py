"""Arithmetic on sizes, which are integers in a static program and traced values under Jasp.

Each function returns a plain value for plain arguments, and calls JAX only for traced ones.
"""

from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar, dataclass_transform

import jax
from jax.core import Tracer
from jax.tree_util import register_dataclass

#: An ``int``, or a JAX tracer that stands for one. The type also serves for indices, exponents and
#: other integers that may be traced, so a ``Size`` can be negative.
Size: TypeAlias = int | jax.Array
#: A ``bool``, or a JAX tracer that stands for one. Negate it as ``condition ^ True``, because
#: ``not`` fails on a tracer and ``~`` turns a ``bool`` into a nonzero integer.
Condition: TypeAlias = bool | jax.Array

#: Field metadata for a class with the ``@pytree`` decorator below. A field that has this metadata
#: keeps its Python value and is never traced.
STATIC = {"static": True}

_Record = TypeVar("_Record")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def pytree(record: type[_Record]) -> type[_Record]:
    """Make the class a frozen dataclass whose instances can be passed to a traced function."""
    return register_dataclass(dataclass(frozen=True)(record))


@pytree
class Format:
    """The format of a ``QuantumFloat``. ``bits`` counts the *value bits*: all but the sign."""

    bits: Size
    exponent: Size
    signed: bool = field(metadata=STATIC)

    @property
    def top(self) -> Size:
        """The position just above the value bits, where a signed format has its sign."""
        return self.bits + self.exponent

    def scaled(self, shift: Size) -> "Format":
        """Return the format in which the same qubits stand for ``2**shift`` times the value."""
        return Format(self.bits, self.exponent + shift, self.signed)


def is_traced(*values: object) -> bool:
    return any(isinstance(value, Tracer) for value in values)


def is_known_zero(value: Size) -> bool:
    """Return whether the value is a plain 0. A traced value may be anything, so it gives False."""
    return not is_traced(value) and bool(value == 0)


def choose(condition: Condition, if_true: Size, if_false: Size) -> Size:
    """Return ``if_true if condition else if_false``, for a plain or a traced condition."""
    if is_traced(condition):
        return jax.lax.select_n(condition, if_false, if_true)
    return if_true if condition else if_false


def at_least(value: Size, lowest: Size) -> Size:
    return jax.lax.max(value, lowest) if is_traced(value, lowest) else max(value, lowest)


def at_most(value: Size, highest: Size) -> Size:
    return jax.lax.min(value, highest) if is_traced(value, highest) else min(value, highest)


def triangular_number(n: Size) -> Size:
    """Return ``0 + 1 + ... + n``."""
    return n * (n + 1) >> 1
