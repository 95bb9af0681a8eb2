"""The length of a vector and its reciprocal, as functions and as scopes."""

from contextlib import AbstractContextManager
from typing import SupportsFloat

from qrisp import QuantumFloat

from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.frontend.operations import HYPOT, RHYPOT, Method
from qrisp_nrsqrt.frontend.vectors import Coordinates, Origin, vector_request
from qrisp_nrsqrt.primitives.sizes import Size


def q_hypot(
    *coordinates: Coordinates,
    origin: Origin | None = None,
    softening: SupportsFloat = 0,
    prec: Size | None = None,
    rounding: Rounding = "floor",
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return the length ``sqrt(x*x + y*y + ...)`` of a vector, exactly rounded.

    The call maps ``|x, y, ...>|0>`` to ``|x, y, ...>|r>``, where ``r`` is the length rounded to a
    multiple of ``2**-prec``. With ``origin=(u, v, ...)`` and ``softening=s``, the length is
    ``sqrt((x - u)**2 + (y - v)**2 + ... + s**2)``. The inputs are unchanged and every ancilla is
    returned to 0 and freed.

    The circuit is a sum of squares followed by a square root, and has no phase rotations. The
    squares take about ``b(b+3)/2`` :term:`ANDs <AND>` for each coordinate of ``b`` bits, and
    subtracting an origin takes ``b`` more. Use :func:`count_resources` or ``qrisp-nrsqrt cost`` for
    the exact counts.

    Parameters
    ----------
    *coordinates : QuantumFloat or QuantumArray
        One or more variables, each of any width, exponent and sign. The same variable may be passed
        twice. You can also pass a single one-dimensional ``QuantumArray``, whose entries are then
        the coordinates.
    origin : sequence, numpy.ndarray or QuantumArray, optional
        The point from which the distance is measured, with one entry for each coordinate. An entry
        is a ``QuantumFloat`` of any format, which is left unchanged, or a plain number. Subtracting
        the origin never overflows. A number is never rounded, and need not fit the coordinate's
        format. It must have a short binary form: 1.5 is accepted, but 0.1 would need more than 50
        bits and is refused.
    softening : real number, optional
        A constant whose square is added to the sum of squares. Like a number in the origin, it is
        never rounded and must have a short binary form.
    prec : int, optional
        The number of fraction bits of the result. By default it is the largest number of fraction
        bits among the coordinates, the origin and the softening. A negative value is allowed.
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
        The length. It is ``out`` if that was given, or else a new unsigned variable with the
        exponent ``-prec``. The new variable never overflows, and is at most one bit wider than
        needed for the largest possible length.

    Raises
    ------
    TypeError
        If there is no coordinate, or a coordinate is not a ``QuantumFloat``. If a constant is not a
        real number, or is a value that Jasp traces.
    ValueError
        If an array has more than one dimension, the origin has the wrong length, or a constant has
        no short binary form. The cases listed for :func:`q_sqrt` apply too.

    See Also
    --------
    hypot_scope : The same length, uncomputed at the end of a ``with`` statement.
    q_rhypot : The reciprocal of the length.
    q_sumsq : The square of the length, which is enough to compare a distance with a threshold.

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_hypot
    >>> x, y = QuantumFloat(2), QuantumFloat(2, signed=True)
    >>> x[:], y[:] = 3, -4
    >>> multi_measurement([x, y, q_hypot(x, y), q_hypot(x, y, origin=(1.5, -2))])
    {(3, -4, 5, 2.5): 1.0}
    """
    options = {"prec": prec, "rounding": rounding, "method": method}
    return vector_request(HYPOT, coordinates, origin, softening, **options).compute(out)


def hypot_scope(
    *coordinates: Coordinates,
    origin: Origin | None = None,
    softening: SupportsFloat = 0,
    prec: Size | None = None,
    rounding: Rounding = "floor",
    method: Method = "compact",
) -> AbstractContextManager[QuantumFloat]:
    """Compute the length ``sqrt(x*x + y*y + ...)`` for the duration of a ``with`` statement.

    This :term:`scope` computes the length when the ``with`` statement is entered, and uncomputes
    and deletes it on exit. As in :func:`q_hypot`, the length is exactly rounded to a multiple of
    ``2**-prec``. A scope takes about half the T gates of calling ``q_hypot`` and uncomputing its
    result.

    The body of the ``with`` statement may read the inputs and the length and apply phases to them,
    but must leave their values as it found them. If the scope is inside a control environment, only
    its body is controlled, so entry and exit take no extra gates. An exception in the body reaches
    the caller unchanged.

    Parameters
    ----------
    *coordinates : QuantumFloat or QuantumArray
        One or more variables, each of any width, exponent and sign. The same variable may be passed
        twice. You can also pass a single one-dimensional ``QuantumArray``, whose entries are then
        the coordinates.
    origin : sequence, numpy.ndarray or QuantumArray, optional
        The point from which the distance is measured, with one entry for each coordinate. An entry
        is a ``QuantumFloat`` of any format, which is left unchanged, or a plain number. A number
        must have a short binary form: 1.5 is accepted, but 0.1 would need more than 50 bits and is
        refused.
    softening : real number, optional
        A constant whose square is added to the sum of squares. It must have a short binary form
        too.
    prec : int, optional
        The number of fraction bits of the result. By default it is the largest number of fraction
        bits among the coordinates, the origin and the softening. A negative value is allowed.
    rounding : {"floor", "ceil", "nearest"}
        Whether to round down, up or to the nearest value. With ``"nearest"``, a tie is rounded up.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` takes more qubits and about half the T gates.
        Both give the same values.

    Returns
    -------
    context manager
        It yields the length as a ``QuantumFloat``, in the format that :func:`q_hypot` returns.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_hypot`.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the length flipped. The scope also warns if exactly one thing
        in the body writes to an input or the length, and that is a call of this package that is not
        controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, mcx, multi_measurement
    >>> from qrisp_nrsqrt import hypot_scope
    >>> x, y, is_five = QuantumFloat(3), QuantumFloat(3), QuantumBool()
    >>> x[:], y[:] = 4, 4
    >>> with hypot_scope(x, y) as distance:
    ...     _ = mcx(distance, is_five, ctrl_state=5)
    ...
    >>> multi_measurement([x, y, is_five])
    {(4, 4, True): 1.0}
    """
    options = {"prec": prec, "rounding": rounding, "method": method}
    return vector_request(HYPOT, coordinates, origin, softening, **options).scope()


def q_rhypot(
    *coordinates: Coordinates,
    origin: Origin | None = None,
    softening: SupportsFloat = 0,
    prec: Size,
    rounding: Rounding = "floor",
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return the reciprocal length ``1 / sqrt(x*x + y*y + ...)`` of a vector, exactly rounded.

    The call maps ``|x, y, ...>|0>`` to ``|x, y, ...>|1/r>``, where r is the length as
    :func:`q_hypot` defines it, before any rounding. A typical use is a Coulomb potential. The true
    value of 1/r is rounded once, to a multiple of ``2**-prec``. The inputs are unchanged and every
    ancilla is returned to 0 and freed.

    At the origin, and with no softening, the result saturates: it is the largest value of its
    format, whatever the rounding. A test of whether 1/r exceeds a threshold therefore holds at the
    origin.

    The circuit consists of a sum of squares, one integer square root and one division, so its T
    count grows with the square of the number of bits. Use :func:`count_resources` or
    ``qrisp-nrsqrt cost`` for the exact counts.

    Parameters
    ----------
    *coordinates : QuantumFloat or QuantumArray
        One or more variables, each of any width, exponent and sign. The same variable may be passed
        twice. You can also pass a single one-dimensional ``QuantumArray``, whose entries are then
        the coordinates.
    origin : sequence, numpy.ndarray or QuantumArray, optional
        The point from which the distance is measured, with one entry for each coordinate. An entry
        is a ``QuantumFloat`` of any format, which is left unchanged, or a plain number. Subtracting
        the origin never overflows. A number is never rounded, and need not fit the coordinate's
        format. It must have a short binary form: 1.5 is accepted, but 0.1 would need more than 50
        bits and is refused.
    softening : real number, optional
        A constant whose square is added to the sum of squares. Like a number in the origin, it is
        never rounded and must have a short binary form. A softening keeps 1/r finite at the origin.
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
        ``"compact"`` reuses its ancillas. ``"low_t"`` takes more qubits and about half the T gates.
        Both give the same values.

    Returns
    -------
    QuantumFloat
        The reciprocal length. It is ``out`` if that was given, or else a new unsigned variable with
        the exponent ``-prec``. The new variable is at most one bit wider than needed for the
        largest finite value of 1/r, with :ref:`one rare exception <wide-reciprocal>`.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_hypot`.

    See Also
    --------
    rhypot_scope : The same result, uncomputed at the end of a ``with`` statement.
    q_rsqrt : The reciprocal square root of a single number.

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import q_rhypot
    >>> x, y = QuantumFloat(2), QuantumFloat(2, signed=True)
    >>> x[:], y[:] = 3, -4
    >>> q_rhypot(x, y, prec=6, rounding="nearest").get_measurement() == {13 / 64: 1}
    True
    """
    options = {"prec": prec, "rounding": rounding, "method": method}
    return vector_request(RHYPOT, coordinates, origin, softening, **options).compute(out)


def rhypot_scope(
    *coordinates: Coordinates,
    origin: Origin | None = None,
    softening: SupportsFloat = 0,
    prec: Size,
    rounding: Rounding = "floor",
    method: Method = "compact",
) -> AbstractContextManager[QuantumFloat]:
    """Compute ``1 / sqrt(x*x + y*y + ...)`` for the duration of a ``with`` statement.

    This :term:`scope` computes the result when the ``with`` statement is entered, and uncomputes
    and deletes it on exit. As in :func:`q_rhypot`, the result is exactly rounded to a multiple of
    ``2**-prec``. At the origin, and with no softening, it is the largest value of its format. A
    scope takes about half the T gates of calling ``q_rhypot`` and uncomputing its result.

    The body of the ``with`` statement may read the inputs and the result and apply phases to them,
    but must leave their values as it found them. If the scope is inside a control environment, only
    its body is controlled, so entry and exit take no extra gates. An exception in the body reaches
    the caller unchanged.

    Parameters
    ----------
    *coordinates : QuantumFloat or QuantumArray
        One or more variables, each of any width, exponent and sign. The same variable may be passed
        twice. You can also pass a single one-dimensional ``QuantumArray``, whose entries are then
        the coordinates.
    origin : sequence, numpy.ndarray or QuantumArray, optional
        The point from which the distance is measured, with one entry for each coordinate. An entry
        is a ``QuantumFloat`` of any format, which is left unchanged, or a plain number. A number
        must have a short binary form: 1.5 is accepted, but 0.1 would need more than 50 bits and is
        refused.
    softening : real number, optional
        A constant whose square is added to the sum of squares. It must have a short binary form
        too.
    prec : int
        The number of fraction bits of the result. A negative value is allowed: -2 rounds to a
        multiple of 4.
    rounding : {"floor", "ceil", "nearest"}
        Whether to round down, up or to the nearest value. With ``"nearest"``, a tie is rounded up.
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` takes more qubits and about half the T gates.
        Both give the same values.

    Returns
    -------
    context manager
        It yields the reciprocal length as a ``QuantumFloat``, in the format that :func:`q_rhypot`
        returns.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_hypot`.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the result flipped. The scope also warns if exactly one thing
        in the body writes to an input or the result, and that is a call of this package that is not
        controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumFloat, cx
    >>> from qrisp_nrsqrt import rhypot_scope
    >>> x, y, copy = QuantumFloat(2), QuantumFloat(2), QuantumFloat(4, -3)
    >>> with rhypot_scope(x, y, prec=3) as potential:
    ...     _ = cx(potential, copy)
    ...
    >>> copy.get_measurement()  # At the origin, the result is the largest value of its format.
    {1.875: 1.0}
    """
    options = {"prec": prec, "rounding": rounding, "method": method}
    return vector_request(RHYPOT, coordinates, origin, softening, **options).scope()
