"""Argument checks. All of them run before any gate is placed or qubit allocated."""

import numbers
from collections.abc import Collection, Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from qrisp import QuantumBool, QuantumFloat, QuantumModulus, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter import share_qubits
from qrisp_nrsqrt.adapter.variables import is_deleted, is_static
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, is_traced


def checked_format(variable: object, role: str, *, takes_flag: bool = False) -> Format:
    """The variable's format. ``role`` names it in the middle of a sentence."""
    subject = role if role == "out" else role.capitalize()
    if takes_flag and isinstance(variable, QuantumBool):
        _check_live(variable, subject)
        return Format(1, 0, False)
    if not isinstance(variable, QuantumFloat):
        raise TypeError(
            f"{subject} must be a QuantumFloat, not {type(variable).__name__}. Make one with "
            "QuantumFloat(size), and take a QuantumArray one element at a time."
        )
    if isinstance(variable, QuantumModulus):
        raise TypeError(
            f"{subject} is a QuantumModulus, and this is not modular arithmetic. Hold the value in "
            "a plain QuantumFloat."
        )
    _check_live(variable, subject)
    exponent = variable.exponent
    if not is_traced(exponent) and exponent != int(exponent):
        raise ValueError(f"{subject} has the exponent {exponent}. Give it an integer exponent.")
    signed = bool(variable.signed)
    return Format(
        variable.size - 1 if signed else variable.size,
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
        traced: jax.Array = jnp.int64(value)
        return traced
    if check_for_tracing_mode() and abs(value) >= 2**60:
        raise ValueError(f"{name} is too large for Jasp's 64-bit integers. Pass {meaning}.")
    return int(value)


def check_flag(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} is of type {type(value).__name__}. Pass True or False.")


def check_count(name: str, value: object, lowest: int, *, optional: bool = False) -> None:
    if value is None and optional:
        return
    remedy = f"Pass an integer from {lowest} up{', or None' * optional}."
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} is of type {type(value).__name__}. {remedy}")
    if int(value) < lowest:
        raise ValueError(f"{name} is {value}. {remedy}")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"Unknown {name} {value!r}. Use one of: {', '.join(map(repr, choices))}.")


def checked_out(
    out: QuantumVariable, inputs: Mapping[str, QuantumVariable], spec: CircuitSpec
) -> Condition:
    """Refuse an ``out`` that cannot take the result. Return whether it can, for traced formats.

    A result with no exponent is a truth value.
    """
    width, exponent = spec.width - spec.signed, spec.exponent
    if exponent is None:
        if not isinstance(out, QuantumBool):
            raise TypeError(
                f"out must be a QuantumBool, not {type(out).__name__}. Pass QuantumBool(), or "
                "leave out unset."
            )
        _check_live(out, "out")
        check_apart(out, "out", inputs)
        return True
    given = checked_format(out, "out")
    check_apart(out, "out", inputs)
    sign = ", signed=True" * spec.signed
    fitting = f"QuantumFloat({_shown(width, 'size')}, {_shown(exponent, 'exponent')}{sign})"
    if spec.signed and not given.signed:
        raise ValueError(
            f"out has no sign, and the result can be negative. Pass {fitting}, or leave out unset."
        )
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
    return right_scale & wide_enough


def variables_among(pair: Mapping[str, object], noun: str, remedy: str) -> dict[str, Any]:
    """Those of two arguments that are no plain numbers. There has to be one."""
    variables = {role: each for role, each in pair.items() if isinstance(each, QuantumVariable)}
    if not variables:
        kinds = " and ".join(type(each).__name__ for each in pair.values())
        raise TypeError(
            f"Neither {noun} is a QuantumFloat: their types are {kinds}. Pass at least one, and "
            f"{remedy}."
        )
    return variables


def check_apart(
    changed: QuantumVariable, subject: str, inputs: Mapping[str, QuantumVariable]
) -> None:
    for role, variable in inputs.items():
        if share_qubits(changed, variable):
            raise ValueError(f"{subject} shares qubits with {role}. Pass a separate variable.")


def _check_live(variable: QuantumVariable, subject: str) -> None:
    if is_static(variable) == check_for_tracing_mode():
        raise ValueError(
            f"{subject} was made on the other side of a Jasp trace. Create it in the same traced "
            "function, or in the same static program, as this call."
        )
    if is_deleted(variable):
        raise ValueError(
            f"{subject} has been deleted or uncomputed. Make this call first, or use a new "
            "variable."
        )


def _shown(size: Size, name: str) -> str:
    return name if is_traced(size) else str(size)
