"""The fixed-point root and reciprocal root of one number, as functions and as scopes."""

from contextlib import AbstractContextManager
from typing import Any

from qrisp import QuantumFloat

from qrisp_nrsqrt.circuits.input_stages import Radicand
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.operations import RSQRT, SQRT, Method, RoundedOperation
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Size


def q_sqrt(
    radicand: QuantumFloat,
    prec: Size | None = None,
    *,
    rounding: Rounding = "floor",
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return the fixed-point square root, exactly rounded, and leave ``radicand`` as it is.

    The map is ``|a>|0> -> |a>|s>``, where ``s`` is ``sqrt(a)`` rounded to a multiple of
    ``2**-prec``, and 0 for a negative ``a``. Nothing is left over, so Qrisp can uncompute ``s``.
    Rounding an unsigned radicand down to ``m`` result bits takes at most ``m*m - 1`` ANDs, or one
    if ``m`` is 1. It is also the method ``QuantumFloat.sqrt``.

    Parameters
    ----------
    radicand : QuantumFloat
        Signed or not, with any exponent.
    prec : int, optional
        The result's fraction bits, by default as many as the radicand has. It may be negative:
        -2 rounds to a multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        With ``"nearest"``, a tie goes up.
    out : QuantumFloat, optional
        Takes the result in place of a new variable. It has the exponent ``-prec``, is wide enough,
        and must hold 0, which no circuit can check. Under ``invert`` it holds the result to clear.
    method : {"compact", "low_t"}
        ``"low_t"`` keeps each AND on a qubit of its own until it is undone. That about halves the
        T gates, and gives the same values.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable with the exponent ``-prec``, just wide enough for the
        root of the largest radicand.

    Raises
    ------
    TypeError
        If ``radicand`` or ``out`` is no ``QuantumFloat`` or is a ``QuantumModulus``, or if ``prec``
        is no integer.
    ValueError
        For a deleted variable, an unknown rounding or method, or a circuit past the static limits.
        For an ``out`` that is too narrow, has another exponent or shares qubits with the radicand.
        If an enclosing control depends on ``out`` or is one of the radicand's own qubits, or the
        enclosing blocks are ones that Qrisp miscompiles.

    See Also
    --------
    sqrt_scope : The same root for the length of a block, at half the cost of uncomputing this.

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_sqrt
    >>> a = QuantumFloat(2)
    >>> a[:] = 2
    >>> below, above = q_sqrt(a, prec=4), q_sqrt(a, prec=4, rounding="ceil")
    >>> multi_measurement([a, below, above])
    {(2, 1.375, 1.4375): 1.0}
    """
    return _request(SQRT, radicand, prec=prec, rounding=rounding, method=method).compute(out)


def sqrt_scope(
    radicand: QuantumFloat,
    prec: Size | None = None,
    *,
    rounding: Rounding = "floor",
    method: Method = "compact",
) -> AbstractContextManager[QuantumFloat]:
    """Hold the result of :func:`q_sqrt` for the length of a ``with`` block.

    Exit undoes the root and frees it. Rounding an unsigned radicand down to ``m`` result bits takes
    at most ``m*m`` ANDs for entry and exit together, or ``m(m+1)/2`` with ``"low_t"``. A control
    adds none: only the body is controlled. An exception in the body reaches the caller unchanged.

    The radicand keeps its value, so scopes nest, also on the same variable. The body may read the
    radicand and the root and change their phases, but must leave their values as it found them.

    Parameters
    ----------
    radicand, prec, rounding, method
        As for :func:`q_sqrt`, which also lists what is refused.

    Returns
    -------
    context manager
        It gives the root, in the format that :func:`q_sqrt` returns.

    Warns
    -----
    UserWarning
        In a static program, if a call such as :func:`q_iadd` is certain to leave the radicand or
        the root changed, or if the body leaves a qubit of the root flipped.

    Examples
    --------
    >>> from qrisp import QuantumFloat, cx, multi_measurement
    >>> from qrisp_nrsqrt import sqrt_scope
    >>> a, copy = QuantumFloat(2), QuantumFloat(5, -4)
    >>> a[:] = 2
    >>> with sqrt_scope(a, prec=4) as root:
    ...     _ = cx(root, copy)
    >>> multi_measurement([a, copy])
    {(2, 1.375): 1.0}
    """
    return _request(SQRT, radicand, prec=prec, rounding=rounding, method=method).scope()


def q_rsqrt(
    radicand: QuantumFloat,
    prec: Size,
    *,
    rounding: Rounding = "floor",
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return ``1 / sqrt(radicand)``, exactly rounded, and leave ``radicand`` as it is.

    The map is ``|a>|0> -> |a>|s>``, where ``s`` is ``1 / sqrt(a)`` rounded to a multiple of
    ``2**-prec``. For ``a = 0`` it is the largest value of the result's format, whatever the
    rounding, and for a negative ``a`` it is 0. The circuit is one integer root and one division.
    It is also the method ``QuantumFloat.rsqrt``.

    Parameters
    ----------
    radicand : QuantumFloat
        Signed or not, with any exponent.
    prec : int
        The result's fraction bits. It may be negative.
    rounding, out, method
        As for :func:`q_sqrt`, which also lists what is refused. The qubits by which ``out`` is
        wider than needed stay 0, also for a radicand of 0.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable with the exponent ``-prec``, just wide enough for the
        result of the smallest positive radicand.

    See Also
    --------
    rsqrt_scope, q_rhypot

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_rsqrt
    >>> a = QuantumFloat(2)
    >>> a[:] = 2
    >>> below, above = q_rsqrt(a, prec=4), q_rsqrt(a, prec=4, rounding="ceil")
    >>> multi_measurement([a, below, above])
    {(2, 0.6875, 0.75): 1.0}
    """
    return _request(RSQRT, radicand, prec=prec, rounding=rounding, method=method).compute(out)


def rsqrt_scope(
    radicand: QuantumFloat, prec: Size, *, rounding: Rounding = "floor", method: Method = "compact"
) -> AbstractContextManager[QuantumFloat]:
    """Hold the result of :func:`q_rsqrt` for the length of a ``with`` block.

    It takes that function's arguments but ``out``, gives its result in the same format, and
    behaves as :func:`sqrt_scope` does.

    Examples
    --------
    >>> from qrisp import QuantumFloat, cx, multi_measurement
    >>> from qrisp_nrsqrt import rsqrt_scope
    >>> a, copy = QuantumFloat(2, -2), QuantumFloat(3, -1)
    >>> a[:] = 0.25
    >>> with rsqrt_scope(a, prec=1) as reciprocal:
    ...     _ = cx(reciprocal, copy)
    >>> multi_measurement([a, copy])
    {(0.25, 2.0): 1.0}
    """
    return _request(RSQRT, radicand, prec=prec, rounding=rounding, method=method).scope()


def _request(
    operation: RoundedOperation, radicand: QuantumFloat, **options: Any
) -> Request[QuantumFloat]:
    inputs = {"the radicand": radicand}
    return Request(inputs, lambda formats: operation.spec(Radicand(*formats.values()), **options))
