"""Integer helpers that serve static programs and Jasp, where a size is a run-time value."""

from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar, dataclass_transform

import jax
from jax.core import Tracer
from jax.tree_util import register_dataclass

#: An ``int``, or a JAX tracer that stands for one.
Size: TypeAlias = int | jax.Array
#: A ``bool``, or a JAX tracer that stands for one.
Condition: TypeAlias = bool | jax.Array

#: Marks a dataclass field that Jasp reads while it traces, and not at run time.
STATIC = {"static": True}

_Record = TypeVar("_Record")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def pytree(record: type[_Record]) -> type[_Record]:
    """Make it a frozen dataclass that can be an argument of a traced function."""
    return register_dataclass(dataclass(frozen=True)(record))


@pytree
class Format:
    """A ``QuantumFloat``'s format. ``bits`` does not count the sign."""

    bits: Size
    exponent: Size
    signed: bool = field(metadata=STATIC)

    @property
    def top(self) -> Size:
        """The position above its value bits."""
        return self.bits + self.exponent

    def scaled(self, shift: Size) -> "Format":
        return Format(self.bits, self.exponent + shift, self.signed)


def is_traced(*values: object) -> bool:
    return any(isinstance(value, Tracer) for value in values)


def is_known_zero(value: Size) -> bool:
    """Whether it is known to be 0 while tracing, so that the code for other values can go."""
    return not is_traced(value) and bool(value == 0)


def choose(condition: Condition, if_true: Size, if_false: Size) -> Size:
    if is_traced(condition):
        return jax.lax.select_n(condition, if_false, if_true)
    return if_true if condition else if_false


def at_least(value: Size, lowest: Size) -> Size:
    return jax.lax.max(value, lowest) if is_traced(value, lowest) else max(value, lowest)


def at_most(value: Size, highest: Size) -> Size:
    return jax.lax.min(value, highest) if is_traced(value, highest) else min(value, highest)


def triangular_number(n: Size) -> Size:
    """``0 + 1 + ... + n``."""
    return n * (n + 1) >> 1
