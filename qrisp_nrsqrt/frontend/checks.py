"""Checks of variables, of ``out`` and of simple options."""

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


def checked_format(variable: object, role: str, *, accepts_bool: bool = False) -> Format:
    """Check that ``variable`` is a usable ``QuantumFloat``, and return its format.

    ``role`` names the argument in error messages, and is in lower case. With ``accepts_bool``, a
    ``QuantumBool`` counts as an unsigned integer of one bit.
    """
    subject = role if role == "out" else role.capitalize()
    if accepts_bool and isinstance(variable, QuantumBool):
        _check_usable(variable, subject)
        return Format(1, 0, False)
    if not isinstance(variable, QuantumFloat):
        raise TypeError(
            f"{subject} must be a QuantumFloat, not {type(variable).__name__}. Create one with "
            "QuantumFloat(size). If you have a QuantumArray, pass one element at a time."
        )
    if isinstance(variable, QuantumModulus):
        raise TypeError(
            f"{subject} is a QuantumModulus, but this function does not do modular arithmetic. "
            "Store the value in a plain QuantumFloat."
        )
    _check_usable(variable, subject)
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
    """Return a Python, NumPy or JAX integer as an ``int``, or a traced one as a 64-bit tracer.

    ``meaning`` completes the sentence "Pass ..." in an error message.
    """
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


def checked_bool(name: str, value: Any, default: bool = False) -> bool:
    """Return a Python, NumPy or JAX 0 or 1 as a ``bool``. ``None`` stands for the default."""
    is_number = isinstance(value, numbers.Real | np.bool_ | np.ndarray | jax.Array)
    is_plain = is_number and not is_traced(value) and np.ndim(value) == 0
    if value is not None and not (is_plain and value in (0, 1)):
        raise TypeError(f"{name} is of type {type(value).__name__}. Pass True or False.")
    return default if value is None else bool(value)


def check_count(name: str, value: object, lowest: int, *, optional: bool = False) -> None:
    """Check that ``value`` is an integer of at least ``lowest``, or ``None`` if it is optional."""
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
    """Raise an error if ``out`` cannot hold the result of ``spec``.

    Under Jasp a width or an exponent may be traced, and can then be checked only at run time.
    Return the condition that must hold at run time, or ``True`` if nothing is traced.
    """
    width, exponent = spec.width - spec.signed, spec.exponent
    if exponent is None:  # The result is a truth value.
        if not isinstance(out, QuantumBool):
            raise TypeError(
                f"out must be a QuantumBool, not {type(out).__name__}. Pass QuantumBool(), or "
                "omit out."
            )
        _check_usable(out, "out")
        check_disjoint(out, "out", inputs)
        return True
    out_format = checked_format(out, "out")
    check_disjoint(out, "out", inputs)
    sign = ", signed=True" * spec.signed
    size, scale = _value_or_placeholder(width, "size"), _value_or_placeholder(exponent, "exponent")
    suitable = f"QuantumFloat({size}, {scale}{sign})"
    if spec.signed and not out_format.signed:
        raise ValueError(
            f"out has no sign, but the result can be negative. Pass {suitable}, or omit out."
        )
    exponent_matches, wide_enough = out_format.exponent == exponent, out_format.bits >= width
    if exponent_matches is False:
        raise ValueError(
            f"out has the exponent {out_format.exponent}, but the result has {exponent}. Pass "
            f"{suitable}, or omit out."
        )
    if wide_enough is False:
        raise ValueError(
            f"out is too narrow: it has {out_format.bits} qubits for the value, but the result "
            f"needs {width}. Pass {suitable} or a wider one, or omit out."
        )
    return exponent_matches & wide_enough


def variables_among(pair: Mapping[str, object], noun: str, remedy: str) -> dict[str, Any]:
    """Return the quantum variables among two arguments, by role. There must be at least one.

    The error message calls an argument ``noun``, such as "factor". ``remedy`` tells the user what
    to do with two plain numbers.
    """
    variables = {role: each for role, each in pair.items() if isinstance(each, QuantumVariable)}
    if not variables:
        type_names = " and ".join(type(each).__name__ for each in pair.values())
        raise TypeError(
            f"Neither {noun} is a QuantumFloat: their types are {type_names}. Pass at least one "
            f"QuantumFloat, or {remedy}."
        )
    return variables


def check_disjoint(
    changed: QuantumVariable, subject: str, inputs: Mapping[str, QuantumVariable]
) -> None:
    for role, variable in inputs.items():
        if share_qubits(changed, variable):
            raise ValueError(f"{subject} shares qubits with {role}. Pass a separate variable.")


def _check_usable(variable: QuantumVariable, subject: str) -> None:
    if is_static(variable) == check_for_tracing_mode():
        raise ValueError(
            f"{subject} was created on the other side of a Jasp trace: Jasp traces either the "
            "variable or this call, but not both. Create it in the same traced function, or in "
            "the same static program, as this call."
        )
    if is_deleted(variable):
        raise ValueError(
            f"{subject} has been deleted or uncomputed. Make this call before deleting it, or "
            "use a new variable."
        )


def _value_or_placeholder(size: Size, name: str) -> str:
    """Return ``size`` as text, or ``name`` if the size is traced and so has no value yet."""
    return name if is_traced(size) else str(size)
