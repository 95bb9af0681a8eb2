"""The comparison of two numbers by value, as a function and as a scope."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import SupportsFloat

from qrisp import QuantumBool, QuantumFloat

from qrisp_nrsqrt.circuits.comparisons import Difference
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.frontend.checks import check_flag, variables_among
from qrisp_nrsqrt.frontend.constant_checks import checked_bound
from qrisp_nrsqrt.frontend.operations import AT_LEAST, LESS
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format


def q_less(
    a: QuantumFloat | SupportsFloat,
    b: QuantumFloat | SupportsFloat,
    *,
    or_equal: bool = False,
    out: QuantumBool | None = None,
) -> QuantumBool:
    """Return whether ``a < b``, by value, and leave both as they are.

    The map is ``|a, b>|t> -> |a, b>|t XOR (a < b)>``. It takes about one AND for each bit, and no
    rotation. For ``a > b``, swap the sides.

    Parameters
    ----------
    a, b : QuantumFloat or real number
        A variable has any width, exponent and sign. A number is compared exactly, also if it is
        0.1, out of the variable's range or infinite. At least one side is a variable.
    or_equal : bool, optional
        Ask for ``a <= b``, at the ANDs of ``b < a``.
    out : QuantumBool, optional
        Is flipped where the result holds, in place of a new variable. It may be in any state, such
        as the minus state of a phase kickback.

    Returns
    -------
    QuantumBool

    Raises
    ------
    TypeError
        If neither side is a ``QuantumFloat``, or one is neither that nor a plain real number, such
        as a traced one. If ``out`` is no ``QuantumBool``, or ``or_equal`` no ``bool``.
    ValueError
        For NaN, and the variables, controls and blocks that :func:`q_sqrt` refuses.

    See Also
    --------
    less_scope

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
    """Hold the result of :func:`q_less` for the length of a ``with`` block.

    It behaves as :func:`sqrt_scope` does. Entry takes the ANDs of ``q_less``, and exit none.

    Parameters
    ----------
    a, b, or_equal
        As for :func:`q_less`.

    Returns
    -------
    context manager
        It gives a ``QuantumBool``. The body runs whatever that holds: in place of ``with a < b:``,
        write ``with less_scope(a, b) as flag, flag:``.

    Warns
    -----
    UserWarning
        In a static program, if the body has gates and never reads the flag, or leaves it flipped.
        Also for the changes of which :func:`sqrt_scope` warns.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat
    >>> from qrisp_nrsqrt import less_scope
    >>> a, flag = QuantumFloat(3, -1, signed=True), QuantumBool()
    >>> a[:] = -0.5
    >>> with less_scope(a, -0.1) as is_below, is_below:
    ...     _ = flag.flip()
    >>> flag.get_measurement()
    {True: 1.0}
    """
    return _request(a, b, or_equal).scope()


def _request(a: object, b: object, or_equal: object) -> Request[QuantumBool]:
    check_flag("or_equal", or_equal)
    sides = {"the left side": a, "the right side": b}
    inputs = variables_among(sides, "side", "compare plain numbers with <")
    if or_equal:
        sides, inputs = dict(reversed(sides.items())), dict(reversed(inputs.items()))

    def design(formats: Mapping[str, Format]) -> CircuitSpec:
        grid = next(iter(formats.values())).exponent
        left, right = (
            formats[role] if role in formats else checked_bound(side, role, grid)
            for role, side in sides.items()
        )
        return (AT_LEAST if or_equal else LESS).spec(Difference(left, right))

    return Request(inputs, design)
