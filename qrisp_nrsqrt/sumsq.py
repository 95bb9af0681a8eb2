"""The exact sum of squares, as a function and as a scope."""

from contextlib import AbstractContextManager
from typing import SupportsFloat

from qrisp import QuantumFloat

from qrisp_nrsqrt.frontend.operations import SUMSQ, Method
from qrisp_nrsqrt.frontend.vectors import Coordinates, Origin, vector_request


def q_sumsq(
    *coordinates: Coordinates,
    origin: Origin | None = None,
    softening: SupportsFloat = 0,
    out: QuantumFloat | None = None,
    method: Method = "compact",
) -> QuantumFloat:
    """Return ``x*x + y*y + ...``, exactly, and leave the coordinates as they are.

    The map is ``|x, y, ...>|0> -> |x, y, ...>|s>``, where ``s`` is the square of the distance that
    :func:`q_hypot` rounds. A threshold on a distance needs no more than this and :func:`q_less`.

    Parameters
    ----------
    *coordinates, origin, softening
        As for :func:`q_hypot`, which also lists what is refused.
    out, method
        As for :func:`q_sqrt`, but ``out`` has the exponent of the result. With no control nothing
        is undone here, and ``"low_t"`` is the compact circuit.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned variable. Its exponent is twice the lowest that a coordinate, the
        origin or the softening has. It never overflows, and is at most one bit too wide.

    See Also
    --------
    sumsq_scope

    Examples
    --------
    >>> from qrisp import QuantumFloat
    >>> from qrisp_nrsqrt import q_sumsq
    >>> x, y = QuantumFloat(2), QuantumFloat(2)
    >>> x[:], y[:] = 1, 2
    >>> q_sumsq(x, y, origin=(3, 1.5)).get_measurement()
    {4.25: 1.0}
    """
    return vector_request(SUMSQ, coordinates, origin, softening, method=method).compute(out)


def sumsq_scope(
    *coordinates: Coordinates,
    origin: Origin | None = None,
    softening: SupportsFloat = 0,
    method: Method = "compact",
) -> AbstractContextManager[QuantumFloat]:
    """Hold the result of :func:`q_sumsq` for the length of a ``with`` block.

    It takes that function's arguments but ``out``, gives its result in the same format, and
    behaves as :func:`sqrt_scope` does.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, cx
    >>> from qrisp_nrsqrt import less_scope, sumsq_scope
    >>> x, u, flag = QuantumFloat(2), QuantumFloat(2), QuantumBool()
    >>> x[:], u[:] = 1, 2
    >>> with sumsq_scope(x, origin=(u,)) as squared, less_scope(squared, 1.5**2) as near:
    ...     _ = cx(near, flag)
    >>> flag.get_measurement()
    {True: 1.0}
    """
    return vector_request(SUMSQ, coordinates, origin, softening, method=method).scope()
