"""Integer helpers that serve static programs and Jasp, where a size is a run-time value."""

from dataclasses import dataclass, field
from typing import TypeAlias

import jax
import jax.numpy as jnp
from jax.core import Tracer
from jax.tree_util import register_dataclass

#: An ``int``, or a JAX tracer that stands for one.
Size: TypeAlias = int | jax.Array
#: A ``bool``, or a JAX tracer that stands for one.
Condition: TypeAlias = bool | jax.Array

#: Marks a dataclass field that Jasp reads while it traces, and not at run time.
STATIC = {"static": True}


@register_dataclass
@dataclass(frozen=True)
class Format:
    """A ``QuantumFloat``'s format. ``bits`` does not count the sign."""

    bits: Size
    exponent: Size
    signed: bool = field(metadata=STATIC)


def is_traced(*values: object) -> bool:
    return any(isinstance(value, Tracer) for value in values)


def choose(condition: Condition, if_true: Size, if_false: Size) -> Size:
    if is_traced(condition):
        return jnp.where(condition, if_true, if_false)
    return if_true if condition else if_false


def at_least(value: Size, lowest: Size) -> Size:
    return choose(value > lowest, value, lowest)


def at_most(value: Size, highest: Size) -> Size:
    return choose(value < highest, value, highest)


def bit_length(value: Size) -> Size:
    return value.bit_length() if isinstance(value, int) else 64 - jax.lax.clz(jnp.int64(value))


def triangle(n: Size) -> Size:
    """``0 + 1 + ... + n``."""
    return n * (n + 1) >> 1


def root_width(bits: Size) -> Size:
    """The qubits that hold the integer root of any ``bits``-bit number: never fewer than 1."""
    return at_least((bits + 1) >> 1, 1)
