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
    """Return ``sqrt(x*x + y*y + ...)``, exactly rounded, and leave the coordinates as they are.

    The map is ``|x, y, ...>|0> -> |x, y, ...>|r>``, where ``r`` is the length rounded to a multiple
    of ``2**-prec``. The squares take about ``b(b+3)/2`` ANDs for each coordinate of ``b`` bits, an
    origin ``b`` more, and nothing takes a rotation.

    Parameters
    ----------
    *coordinates : QuantumFloat
        One or more, of any widths, exponents and signs. The same variable may come twice. A single
        one-dimensional ``QuantumArray`` stands for its entries.
    origin : sequence, numpy.ndarray or QuantumArray, optional
        The point to measure from, which comes back unchanged. It has one entry for each coordinate:
        a ``QuantumFloat`` of any format, or a plain number. No difference ever wraps. A number is
        taken exactly, also off the coordinate's grid or out of its range.
    softening : real number
        Its square joins the sum, and is exact too.
    prec : int, optional
        The result's fraction bits, by default the most that a coordinate, the origin or the
        softening has.
    rounding, out, method
        As for :func:`q_sqrt`.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable with the exponent ``-prec``. It never overflows, and is
        at most one bit wider than the longest vector needs.

    Raises
    ------
    TypeError
        If there is no coordinate, or one is a plain number or anything else but a ``QuantumFloat``.
        If a constant is traced, or is no real number.
    ValueError
        For an array of more than one dimension, an origin of another length, a constant that has
        no short binary form such as 0.1, and all that :func:`q_sqrt` refuses.

    See Also
    --------
    hypot_scope, q_rhypot, q_sumsq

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
    """Hold the result of :func:`q_hypot` for the length of a ``with`` block.

    It takes that function's arguments but ``out``, gives its result in the same format, and
    behaves as :func:`sqrt_scope` does.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, mcx, multi_measurement
    >>> from qrisp_nrsqrt import hypot_scope
    >>> x, y, is_five = QuantumFloat(3), QuantumFloat(3), QuantumBool()
    >>> x[:], y[:] = 4, 4
    >>> with hypot_scope(x, y) as distance:
    ...     _ = mcx(distance, is_five, ctrl_state=5)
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
    """Return ``1 / sqrt(x*x + y*y + ...)``, exactly rounded, and leave the coordinates as they are.

    The map is ``|x, y, ...>|0> -> |x, y, ...>|s>``, where ``s`` is the 1/r of a Coulomb potential,
    rounded once, to a multiple of ``2**-prec``. At the origin, and with no softening, it is the
    largest value of the result's format, whatever the rounding. So ``s > t`` holds there.

    Parameters
    ----------
    *coordinates, origin, softening
        As for :func:`q_hypot`, which also lists what is refused.
    prec : int
        The result's fraction bits. It may be negative.
    rounding, out, method
        As for :func:`q_rsqrt`.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable with the exponent ``-prec``. It is at most one bit wider
        than the point nearest to the origin needs.

    See Also
    --------
    rhypot_scope, q_rsqrt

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
    """Hold the result of :func:`q_rhypot` for the length of a ``with`` block.

    It takes that function's arguments but ``out``, gives its result in the same format, and
    behaves as :func:`sqrt_scope` does.

    Examples
    --------
    >>> from qrisp import QuantumFloat, cx
    >>> from qrisp_nrsqrt import rhypot_scope
    >>> x, y, copy = QuantumFloat(2), QuantumFloat(2), QuantumFloat(4, -3)
    >>> with rhypot_scope(x, y, prec=3) as potential:
    ...     _ = cx(potential, copy)
    >>> copy.get_measurement()  # The origin saturates.
    {1.875: 1.0}
    """
    options = {"prec": prec, "rounding": rounding, "method": method}
    return vector_request(RHYPOT, coordinates, origin, softening, **options).scope()
