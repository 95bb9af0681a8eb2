"""The fixed-point square root and its reciprocal, as functions and as scopes."""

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
    """Return the square root of ``radicand``, exactly rounded to ``prec`` fraction bits.

    The call maps ``|a>|0>`` to ``|a>|s>``, where ``s`` is ``sqrt(a)`` rounded to a multiple of
    ``2**-prec``. A negative ``a`` gives 0. The radicand is unchanged and every ancilla is returned
    to 0 and freed, so Qrisp can uncompute the result. The function is also available as the method
    ``QuantumFloat.sqrt``.

    With an unsigned radicand and ``rounding="floor"``, a root of ``m`` bits takes at most
    ``m*m - 1`` :term:`ANDs <AND>`, or one AND if ``m`` is 1.

    Parameters
    ----------
    radicand : QuantumFloat
        The number under the root. It may be signed, and may have any exponent.
    prec : int, optional
        The number of fraction bits of the result. By default the result has as many as the
        radicand. A negative value is allowed: -2 rounds to a multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        Whether to round down, up or to the nearest value. With ``"nearest"``, a tie is rounded up.
    out : QuantumFloat, optional
        An existing variable to write the result into. It must have the exponent ``-prec`` and be
        wide enough. It must also hold 0, and the call cannot check that it does. Under ``invert``
        it must hold the result instead, and the call resets it to 0.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` keeps each AND on an ancilla of its own until
        it is uncomputed, which takes more qubits and about half the T gates. Both give the same
        values.

    Returns
    -------
    QuantumFloat
        The root. It is ``out`` if that was given, or else a new unsigned variable with the exponent
        ``-prec``, just wide enough for the root of the largest radicand.

    Raises
    ------
    TypeError
        If ``radicand`` or ``out`` is not a ``QuantumFloat`` or is a ``QuantumModulus``, or if
        ``prec`` is not an integer.
    ValueError
        - If a variable has been deleted, or the rounding or the method is unknown.
        - If the circuit exceeds the :ref:`size limits <static-limits>` that apply outside Jasp.
        - If ``out`` is too narrow, has the wrong exponent, or shares qubits with the radicand.
        - If an enclosing control depends on ``out``, or a control qubit is one of the radicand's
          qubits. This is not checked under Jasp.
        - If the enclosing environments are nested in a way that Qrisp miscompiles. The message
          says how to rewrite them.

    See Also
    --------
    sqrt_scope : The same root, uncomputed at the end of a ``with`` statement.
        It costs half as much as calling this function and uncomputing its result.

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
    """Compute the square root of ``radicand`` for the duration of a ``with`` statement.

    This :term:`scope` computes the root when the ``with`` statement is entered, and uncomputes and
    deletes it on exit. As in :func:`q_sqrt`, the root is exactly rounded to a multiple of
    ``2**-prec``, and a negative radicand gives 0. The radicand keeps its value, so scopes can be
    nested, even on the same variable.

    The body of the ``with`` statement may read the radicand and the root and apply phases to them,
    but must leave their values as it found them. If the scope is inside a control environment, only
    its body is controlled, so entry and exit take no extra gates. An exception in the body reaches
    the caller unchanged.

    With an unsigned radicand and ``rounding="floor"``, a root of ``m`` bits takes at most ``m*m``
    :term:`ANDs <AND>` for entry and exit together, or ``m(m+1)/2`` with ``method="low_t"``.

    Parameters
    ----------
    radicand : QuantumFloat
        The number under the root. It may be signed, and may have any exponent.
    prec : int, optional
        The number of fraction bits of the result. By default the result has as many as the
        radicand. A negative value is allowed: -2 rounds to a multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        Whether to round down, up or to the nearest value. With ``"nearest"``, a tie is rounded up.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` keeps each AND on an ancilla of its own until
        it is uncomputed, which takes more qubits and about half the T gates. Both give the same
        values.

    Returns
    -------
    context manager
        It yields the root as a ``QuantumFloat``, in the format that :func:`q_sqrt` returns.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_sqrt`.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the root flipped. The scope also warns if exactly one thing in
        the body writes to the radicand or the root, and that is a call of this package that is not
        controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumFloat, cx, multi_measurement
    >>> from qrisp_nrsqrt import sqrt_scope
    >>> a, copy = QuantumFloat(2), QuantumFloat(5, -4)
    >>> a[:] = 2
    >>> with sqrt_scope(a, prec=4) as root:
    ...     _ = cx(root, copy)
    ...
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
    """Return ``1 / sqrt(radicand)``, exactly rounded to ``prec`` fraction bits.

    The call maps ``|a>|0>`` to ``|a>|s>``, where ``s`` is ``1 / sqrt(a)`` rounded to a multiple of
    ``2**-prec``. For ``a = 0`` the result saturates: it is the largest value of its format,
    whatever the rounding. A negative ``a`` gives 0. The radicand is unchanged and every ancilla is
    returned to 0 and freed. The function is also available as the method ``QuantumFloat.rsqrt``.

    The circuit consists of one integer square root and one division, so its T count grows with the
    square of the number of bits. Use :func:`count_resources` or ``qrisp-nrsqrt cost`` for the exact
    counts.

    Parameters
    ----------
    radicand : QuantumFloat
        The number under the root. It may be signed, and may have any exponent.
    prec : int
        The number of fraction bits of the result. A negative value is allowed: -2 rounds to a
        multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        Whether to round down, up or to the nearest value. With ``"nearest"``, a tie is rounded up.
    out : QuantumFloat, optional
        An existing variable to write the result into. It must have the exponent ``-prec`` and be
        wide enough. It must also hold 0, and the call cannot check that it does. Under ``invert``
        it must hold the result instead, and the call resets it to 0. If it is wider than needed,
        its extra qubits stay 0, so a saturated result has the same value as without ``out``.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` keeps each AND on an ancilla of its own until
        it is uncomputed, which takes more qubits and about half the T gates. Both give the same
        values.

    Returns
    -------
    QuantumFloat
        The reciprocal root. It is ``out`` if that was given, or else a new unsigned variable with
        the exponent ``-prec``. The smallest positive radicand gives the largest reciprocal, and the
        new variable is just wide enough for that value.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_sqrt`.

    See Also
    --------
    rsqrt_scope : The same result, uncomputed at the end of a ``with`` statement.
    q_rhypot : The reciprocal of the length of a vector.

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
    """Compute ``1 / sqrt(radicand)`` for the duration of a ``with`` statement.

    This :term:`scope` computes the result when the ``with`` statement is entered, and uncomputes
    and deletes it on exit. As in :func:`q_rsqrt`, the result is exactly rounded to a multiple of
    ``2**-prec``. A radicand of 0 gives the largest value of the result's format, and a negative
    radicand gives 0. A scope takes about half the T gates of calling ``q_rsqrt`` and uncomputing
    its result.

    The body of the ``with`` statement may read the radicand and the result and apply phases to
    them, but must leave their values as it found them. If the scope is inside a control
    environment, only its body is controlled, so entry and exit take no extra gates. An exception in
    the body reaches the caller unchanged.

    Parameters
    ----------
    radicand : QuantumFloat
        The number under the root. It may be signed, and may have any exponent.
    prec : int
        The number of fraction bits of the result. A negative value is allowed: -2 rounds to a
        multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        Whether to round down, up or to the nearest value. With ``"nearest"``, a tie is rounded up.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` keeps each :term:`AND` on an ancilla of its
        own until it is uncomputed, which takes more qubits and about half the T gates. Both give
        the same values.

    Returns
    -------
    context manager
        It yields the reciprocal root as a ``QuantumFloat``, in the format that :func:`q_rsqrt`
        returns.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_sqrt`.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the result flipped. The scope also warns if exactly one thing
        in the body writes to the radicand or the result, and that is a call of this package that is
        not controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumFloat, cx, multi_measurement
    >>> from qrisp_nrsqrt import rsqrt_scope
    >>> a, copy = QuantumFloat(2, -2), QuantumFloat(3, -1)
    >>> a[:] = 0.25
    >>> with rsqrt_scope(a, prec=1) as reciprocal:
    ...     _ = cx(reciprocal, copy)
    ...
    >>> multi_measurement([a, copy])
    {(0.25, 2.0): 1.0}
    """
    return _request(RSQRT, radicand, prec=prec, rounding=rounding, method=method).scope()


def _request(
    operation: RoundedOperation, radicand: QuantumFloat, **options: Any
) -> Request[QuantumFloat]:
    inputs = {"the radicand": radicand}
    return Request(inputs, lambda formats: operation.spec(Radicand(*formats.values()), **options))
