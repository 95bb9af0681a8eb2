"""The comparison of two numbers by value, as a function and as a scope."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import SupportsFloat

from qrisp import QuantumBool, QuantumFloat

from qrisp_nrsqrt.circuits.comparisons import Difference
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.frontend.checks import checked_bool, variables_among
from qrisp_nrsqrt.frontend.constant_checks import checked_bound
from qrisp_nrsqrt.frontend.operations import LESS, NOT_LESS
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format


def q_less(
    a: QuantumFloat | SupportsFloat,
    b: QuantumFloat | SupportsFloat,
    *,
    or_equal: bool = False,
    out: QuantumBool | None = None,
) -> QuantumBool:
    """Return a ``QuantumBool`` that holds whether ``a < b``.

    The call maps ``|a, b>|t>`` to ``|a, b>|t XOR (a < b)>``. It compares the values of the two
    sides, whatever their formats, and leaves both unchanged. To test ``a > b``, swap the arguments.

    The circuit takes about one :term:`AND` for each bit position that it compares, and no phase
    rotations.

    Parameters
    ----------
    a, b : QuantumFloat or real number
        The two sides, of which at least one must be a variable. A variable may have any width,
        exponent and sign. A number is compared exactly, even if it is infinite, lies outside the
        variable's range, or is not a multiple of the variable's resolution, ``2**exponent``.
    or_equal : bool, optional
        If true, test ``a <= b``. This test is the negation of ``b < a``, and takes the same number
        of ANDs.
    out : QuantumBool, optional
        An existing variable to flip where the comparison holds. It may be in any state, such as the
        minus state for a phase kickback.

    Returns
    -------
    QuantumBool
        The result of the comparison. It is ``out`` if that was given, or else a new variable.

    Raises
    ------
    TypeError
        If neither side is a ``QuantumFloat``. If a side is neither a ``QuantumFloat`` nor a plain
        real number, for example a value that Jasp traces. If ``out`` is not a ``QuantumBool``, or
        ``or_equal`` is not a ``bool``.
    ValueError
        If a side is NaN. The rules of :func:`q_sqrt` for variables and enclosing environments apply
        too.

    See Also
    --------
    less_scope : The same comparison, uncomputed at the end of a ``with`` statement.

    Examples
    --------
    >>> from qrisp import QuantumFloat, multi_measurement
    >>> from qrisp_nrsqrt import q_less
    >>> a, b = QuantumFloat(3, -2), QuantumFloat(2, signed=True)
    >>> a[:], b[:] = 1.25, 2
    >>> multi_measurement([q_less(a, b), q_less(a, 0.1)])
    {(True, False): 1.0}
    """
    return _request(a, b, or_equal).compute(out)


def less_scope(
    a: QuantumFloat | SupportsFloat, b: QuantumFloat | SupportsFloat, *, or_equal: bool = False
) -> AbstractContextManager[QuantumBool]:
    """Compute whether ``a < b`` for the duration of a ``with`` statement.

    This :term:`scope` computes a flag that holds the result of :func:`q_less` when the ``with``
    statement is entered, and uncomputes and deletes it on exit.

    **The body always runs**, whether or not ``a < b``. To run it only where the comparison holds,
    control it on the flag: in place of ``with a < b:``, write
    ``with less_scope(a, b) as flag, flag:``. The second ``flag`` opens a control environment, as
    ``with flag:`` does.

    The body of the ``with`` statement may read the two sides and the flag and apply phases to them,
    but must leave their values as it found them. If the scope is inside a control environment, only
    its body is controlled, so entry and exit take no extra gates. An exception in the body reaches
    the caller unchanged.

    Entry takes about one :term:`AND` for each bit position that it compares, as ``q_less`` does,
    and exit only uncomputes those ANDs.

    Parameters
    ----------
    a, b : QuantumFloat or real number
        The two sides, of which at least one must be a variable. A variable may have any width,
        exponent and sign. A number is compared exactly, even if it is infinite, lies outside the
        variable's range, or is not a multiple of the variable's resolution, ``2**exponent``.
    or_equal : bool, optional
        If true, test ``a <= b``. This test is the negation of ``b < a``, and takes the same number
        of ANDs.

    Returns
    -------
    context manager
        It yields the flag as a ``QuantumBool``.

    Raises
    ------
    TypeError, ValueError
        In the same cases as :func:`q_less`.

    Warns
    -----
    UserWarning
        If the body applies gates without ever using the flag, or leaves the flag flipped. The scope
        also warns if exactly one thing in the body writes to a side or the flag, and that is a call
        of this package that is not controlled, repeated or conjugated. There is no warning under
        Jasp.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat
    >>> from qrisp_nrsqrt import less_scope
    >>> a, flag = QuantumFloat(3, -1, signed=True), QuantumBool()
    >>> a[:] = -0.5
    >>> with less_scope(a, -0.1) as is_below, is_below:
    ...     _ = flag.flip()
    ...
    >>> flag.get_measurement()
    {True: 1.0}
    """
    return _request(a, b, or_equal).scope()


def _request(a: object, b: object, or_equal: object) -> Request[QuantumBool]:
    or_equal = checked_bool("or_equal", or_equal)
    sides = {"the left side": a, "the right side": b}
    inputs = variables_among(sides, "side", "compare plain numbers with <")
    if or_equal:
        # a <= b is computed as b >= a, which is the negation of b < a.
        sides, inputs = dict(reversed(sides.items())), dict(reversed(inputs.items()))

    def make_spec(formats: Mapping[str, Format]) -> CircuitSpec:
        exponent = next(iter(formats.values())).exponent
        left, right = (
            formats[role] if role in formats else checked_bound(side, role, exponent)
            for role, side in sides.items()
        )
        return (NOT_LESS if or_equal else LESS).spec(Difference(left, right))

    return Request(inputs, make_spec)
