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
    """Return the exact sum of squares ``x*x + y*y + ...``.

    The call maps ``|x, y, ...>|0>`` to ``|x, y, ...>|s>``, where ``s`` is the squared distance from
    the origin, plus ``softening**2``. The inputs are unchanged and every ancilla is returned to 0
    and freed. To test a distance against a threshold, you need no square root: compare this sum
    with the squared threshold, using :func:`q_less`.

    The squares take about ``b(b+3)/2`` :term:`ANDs <AND>` for each coordinate of ``b`` bits, and a
    lone square takes at most ``b(b+1)/2``. Subtracting an origin takes ``b`` more. Use
    :func:`count_resources` or ``qrisp-nrsqrt cost`` for the exact counts.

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
    out : QuantumFloat, optional
        An existing variable to write the result into. It must have the exponent of the result and
        be wide enough. It must also hold 0, and the call cannot check that it does. Under
        ``invert`` it must hold the result instead, and the call resets it to 0.
    method : {"compact", "low_t"}
        The choice matters only under a control. A controlled call computes the result on ancillas,
        copies it out under the control, and uncomputes the ancillas. ``"low_t"`` then saves T gates
        by keeping each AND on an ancilla of its own. Without a control, both methods give the same
        circuit.

    Returns
    -------
    QuantumFloat
        The sum. It is ``out`` if that was given, or else a new unsigned variable. Its exponent is
        twice the lowest exponent among the coordinates, the origin and the softening. The new
        variable never overflows, and is at most one bit wider than needed.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_hypot`.

    See Also
    --------
    sumsq_scope : The same sum, uncomputed at the end of a ``with`` statement.
    q_hypot : The square root of the sum.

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
    """Compute the exact sum ``x*x + y*y + ...`` for the duration of a ``with`` statement.

    This :term:`scope` computes the sum when the ``with`` statement is entered, and uncomputes and
    deletes it on exit. As in :func:`q_sumsq`, the sum is the squared distance from the origin, plus
    the square of the softening.

    The body of the ``with`` statement may read the inputs and the sum and apply phases to them, but
    must leave their values as it found them. If the scope is inside a control environment, only its
    body is controlled, so entry and exit take no extra gates. An exception in the body reaches the
    caller unchanged.

    Entry and exit together take at most twice the :term:`ANDs <AND>` of ``q_sumsq``.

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
    method : {"compact", "low_t"}
        ``"compact"`` reuses its ancillas. ``"low_t"`` keeps each AND on an ancilla of its own until
        it is uncomputed, which takes more qubits and about half the T gates. Both give the same
        values.

    Returns
    -------
    context manager
        It yields the sum as a ``QuantumFloat``, in the format that :func:`q_sumsq` returns.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_hypot`.

    Warns
    -----
    UserWarning
        If the body leaves a qubit of the sum flipped. The scope also warns if exactly one thing in
        the body writes to an input or the sum, and that is a call of this package that is not
        controlled, repeated or conjugated. There is no warning under Jasp.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, cx
    >>> from qrisp_nrsqrt import less_scope, sumsq_scope
    >>> x, u, flag = QuantumFloat(2), QuantumFloat(2), QuantumBool()
    >>> x[:], u[:] = 1, 2
    >>> with sumsq_scope(x, origin=(u,)) as squared, less_scope(squared, 1.5**2) as near:
    ...     _ = cx(near, flag)
    ...
    >>> flag.get_measurement()
    {True: 1.0}
    """
    return vector_request(SUMSQ, coordinates, origin, softening, method=method).scope()
