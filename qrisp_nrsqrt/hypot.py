"""The length of a vector and its reciprocal, as functions and as scopes."""

import numbers
from contextlib import AbstractContextManager
from typing import TypeAlias

from qrisp import QuantumArray, QuantumFloat

from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.fixed_point import Method, Request
from qrisp_nrsqrt.sizes import Size, is_traced

Coordinates: TypeAlias = QuantumFloat | QuantumArray


def q_hypot(
    *coordinates: Coordinates,
    prec: Size | None = None,
    rounding: Rounding = "floor",
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return ``sqrt(x*x + y*y + ...)``, exactly rounded, and leave the coordinates as they are.

    The map is ``|x, y, ...>|0> -> |x, y, ...>|r>``, where ``r`` is the length rounded to a multiple
    of ``2**-prec``. The squares take about ``b(b+3)/2`` ANDs for each coordinate of ``b`` bits, and
    no rotation.

    Parameters
    ----------
    *coordinates : QuantumFloat
        One or more, of any widths, exponents and signs. The same variable may come twice. A single
        one-dimensional ``QuantumArray`` stands for its entries.
    prec : int, optional
        The result's fraction bits, by default the most that any coordinate has.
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
    ValueError
        For an array of more than one dimension, and all that :func:`q_sqrt` refuses.

    See Also
    --------
    hypot_scope, q_rhypot

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_hypot
    >>> x, y = QuantumFloat(2), QuantumFloat(2, signed=True)
    >>> x[:], y[:] = 3, -4
    >>> multi_measurement([x, y, q_hypot(x, y)])
    {(3, -4, 5): 1.0}
    """
    return Request("hypot", _by_role(coordinates), prec, rounding, method).compute(out)


def hypot_scope(
    *coordinates: Coordinates,
    prec: Size | None = None,
    rounding: Rounding = "floor",
    method: Method = "compact",
) -> AbstractContextManager[QuantumFloat]:
    """Hold the result of :func:`q_hypot` for the length of a ``with`` block.

    It behaves as :func:`sqrt_scope` does.

    Parameters
    ----------
    *coordinates, prec, rounding, method
        As for :func:`q_hypot`.

    Returns
    -------
    context manager
        It gives the length, in the format that :func:`q_hypot` returns.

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
    return Request("hypot", _by_role(coordinates), prec, rounding, method).scope()


def q_rhypot(
    *coordinates: Coordinates,
    prec: Size,
    rounding: Rounding = "floor",
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return ``1 / sqrt(x*x + y*y + ...)``, exactly rounded, and leave the coordinates as they are.

    The map is ``|x, y, ...>|0> -> |x, y, ...>|s>``, where ``s`` is the 1/r of a Coulomb potential,
    rounded once, to a multiple of ``2**-prec``. At the origin it is the largest value of the
    result's format, whatever the rounding, so a test such as ``s > t`` holds there.

    Parameters
    ----------
    *coordinates : QuantumFloat
        As for :func:`q_hypot`, which also lists what is refused.
    prec : int
        The result's fraction bits. It may be negative.
    rounding, out, method
        As for :func:`q_rsqrt`.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable with the exponent ``-prec``, just wide enough for the
        point nearest to the origin.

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
    return Request("rhypot", _by_role(coordinates), prec, rounding, method).compute(out)


def rhypot_scope(
    *coordinates: Coordinates,
    prec: Size,
    rounding: Rounding = "floor",
    method: Method = "compact",
) -> AbstractContextManager[QuantumFloat]:
    """Hold the result of :func:`q_rhypot` for the length of a ``with`` block.

    It behaves as :func:`sqrt_scope` does.

    Parameters
    ----------
    *coordinates, prec, rounding, method
        As for :func:`q_rhypot`.

    Returns
    -------
    context manager
        It gives 1/r, in the format that :func:`q_rhypot` returns.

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
    return Request("rhypot", _by_role(coordinates), prec, rounding, method).scope()


def _by_role(coordinates: tuple[Coordinates, ...]) -> dict[str, QuantumFloat]:
    """Each coordinate, by the words that name it in a message."""
    if len(coordinates) == 1 and isinstance(array := coordinates[0], QuantumArray):
        if len(array.shape) != 1:
            raise ValueError(
                f"The QuantumArray has the shape {array.shape}, and a vector has one dimension. "
                "Pass one row of it, or its flatten()."
            )
        coordinates = tuple(array[i] for i in range(array.shape[0]))
    if not coordinates:
        raise TypeError("There are no coordinates. Pass one QuantumFloat or more, such as (x, y).")
    by_role = {}
    for number, coordinate in enumerate(coordinates, 1):
        if isinstance(coordinate, numbers.Number) or is_traced(coordinate):
            raise TypeError(
                f"Coordinate {number} is the plain number {coordinate}. Encode a constant in a "
                "QuantumFloat of its own. If it is the precision, pass it as prec=."
            )
        if isinstance(coordinate, list | tuple | QuantumArray):
            raise TypeError(
                f"Coordinate {number} is a {type(coordinate).__name__}. Pass each entry as an "
                "argument of its own, with *, or one QuantumArray alone."
            )
        by_role[f"coordinate {number}"] = coordinate
    return by_role
