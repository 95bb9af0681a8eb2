"""Integer helpers that serve static programs and Jasp, where a size is a run-time value."""

from typing import Any, TypeAlias

import jax.numpy as jnp
from jax.core import Tracer

#: A Python ``int``, or a JAX tracer that stands for one.
Size: TypeAlias = Any
#: A Python ``bool``, or a JAX tracer that stands for one.
Condition: TypeAlias = Any


def is_traced(*values: object) -> bool:
    return any(isinstance(value, Tracer) for value in values)


def choose(condition: Condition, if_true: Size, if_false: Size) -> Size:
    if is_traced(condition):
        return jnp.where(condition, if_true, if_false)
    return if_true if condition else if_false


def at_least(value: Size, lowest: Size) -> Size:
    return jnp.maximum(value, lowest) if is_traced(value, lowest) else max(value, lowest)


def at_most(value: Size, highest: Size) -> Size:
    return jnp.minimum(value, highest) if is_traced(value, highest) else min(value, highest)


def root_width(bits: Size) -> Size:
    """The qubits that hold the integer root of any ``bits``-bit number: never fewer than 1."""
    return at_least((bits + 1) >> 1, 1)
