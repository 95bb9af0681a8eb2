"""Argument checks. All of them run before any gate is placed or qubit allocated."""

import numbers
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from qrisp import QuantumFloat, QuantumModulus, check_for_tracing_mode

from qrisp_nrsqrt.circuits.gates import Qubit
from qrisp_nrsqrt.placement.environments import check_controls
from qrisp_nrsqrt.sizes import Condition, Size, is_traced

#: Qrisp's time and memory to compile a static circuit grow with the square of this.
MAX_STATIC_BITS = 512


@dataclass(frozen=True)
class Format:
    """A ``QuantumFloat``'s format in plain ints, or in tracers where Jasp hides them."""

    bits: Size
    exponent: Size
    signed: bool


def checked_format(variable: object, role: str) -> Format:
    if not isinstance(variable, QuantumFloat):
        raise TypeError(
            f"{role} must be a QuantumFloat, not {type(variable).__name__}. Make one with "
            "QuantumFloat(size), and take a QuantumArray one element at a time."
        )
    if isinstance(variable, QuantumModulus):
        raise TypeError(
            f"{role} is a QuantumModulus, and this is not a modular square root. Hold the value "
            "in a plain QuantumFloat."
        )
    if isinstance(variable.reg, list) == check_for_tracing_mode():
        raise ValueError(
            f"{role} was made on the other side of a Jasp trace. Create it in the same traced "
            "function, or in the same static program, as this call."
        )
    if _is_deleted(variable):
        raise ValueError(
            f"{role} has been deleted or uncomputed. Make this call first, or use a new variable."
        )
    exponent = variable.exponent
    if not is_traced(exponent) and exponent != int(exponent):
        raise ValueError(f"{role} has the exponent {exponent}. Give it an integer exponent.")
    signed = bool(variable.signed)
    return Format(
        variable.size - int(signed),
        jnp.int64(exponent) if is_traced(exponent) else int(exponent),
        signed,
    )


def checked_integer(value: Any, name: str, meaning: str) -> Size:
    """A Python, NumPy or JAX integer as an ``int``. A traced one stays as it is."""
    if isinstance(value, jax.Array | np.ndarray):
        is_integer = value.shape == () and jnp.issubdtype(value.dtype, jnp.integer)
    else:
        is_integer = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not is_integer:
        raise TypeError(f"{name} must be an integer, not {value!r}. Pass {meaning}.")
    if is_traced(value):
        return jnp.int64(value)
    if check_for_tracing_mode() and abs(value) >= 2**60:
        raise ValueError(f"{name} is too large for Jasp's 64-bit integers. Pass {meaning}.")
    return int(value)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"Unknown {name} {value!r}. Use one of: {', '.join(map(repr, choices))}.")


def check_static_limit(working_bits: Size, way_out: str) -> None:
    if not check_for_tracing_mode() and working_bits > MAX_STATIC_BITS:
        raise ValueError(
            f"This root needs {working_bits} working bits, and the limit for a static circuit is "
            f"{MAX_STATIC_BITS}. {way_out}, or trace the program with Jasp, which has no limit."
        )


def checked_out(out: object, radicand: QuantumFloat, width: Size, exponent: Size) -> Condition:
    """Refuse an ``out`` that cannot take the result. Return whether it can, for traced formats."""
    if out is None:
        return True
    given = checked_format(out, "out")
    assert isinstance(out, QuantumFloat)
    if _shares_qubits(out, radicand):
        raise ValueError("out shares qubits with the radicand. Pass a separate QuantumFloat.")
    fitting = f"QuantumFloat({'size' if is_traced(width) else width}, {_shown(exponent)})"
    right_scale, wide_enough = given.exponent == exponent, given.bits >= width
    if right_scale is False:
        raise ValueError(
            f"out has the exponent {given.exponent}, and the result has {exponent}. Pass "
            f"{fitting}, or leave out unset."
        )
    if wide_enough is False:
        raise ValueError(
            f"out is too narrow: it has {given.bits} qubits for the value, and the result needs "
            f"{width}. Pass {fitting} or a wider one, or leave out unset."
        )
    check_controls(out, "out", changes=True)
    return right_scale & wide_enough


def sign_qubits(variable: QuantumFloat, variable_format: Format) -> list[Qubit]:
    return [variable[variable_format.bits]] if variable_format.signed else []


def _shown(exponent: Size) -> str:
    return "exponent" if is_traced(exponent) else str(exponent)


def _is_deleted(variable: QuantumFloat) -> bool:
    if check_for_tracing_mode():
        return any(variable is deleted for deleted in variable.qs.deleted_qv_list)
    return bool(variable.is_deleted())


def _shares_qubits(first: QuantumFloat, second: QuantumFloat) -> bool:
    if check_for_tracing_mode():
        return first.reg.tracer is second.reg.tracer
    return not set(first.reg).isdisjoint(second.reg)
