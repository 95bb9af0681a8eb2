"""The in-place integer root: ``q_isqrt``, and ``isqrt_scope``, which undoes it again."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal, TypeAlias, get_args

from qrisp import QuantumFloat, check_for_tracing_mode

from qrisp_nrsqrt.circuits.in_place_root import InPlaceRoot
from qrisp_nrsqrt.frontend.checks import check_choice
from qrisp_nrsqrt.frontend.request import Request
from qrisp_nrsqrt.primitives.sizes import Format, at_least, choose

IntegerMethod: TypeAlias = Literal["compact", "reference", "low_t"]
INTEGER_METHODS: tuple[IntegerMethod, ...] = get_args(IntegerMethod)

_ROLE = "the radicand"


def q_isqrt(
    radicand: QuantumFloat, *, out: QuantumFloat | None = None, method: IntegerMethod = "compact"
) -> QuantumFloat:
    """Return the integer square root, and leave the remainder in ``radicand``.

    The map is ``|a>|0> -> |a - r*r>|r>`` with ``r = floor(sqrt(a))``, and ``r = 0`` for a negative
    ``a``. With ``m`` root bits it takes at most ``m(m+1)/2 + 2m - 1`` ANDs. A sign or a control
    adds ``2m - 1``. It is also the method ``QuantumFloat.isqrt``.

    Parameters
    ----------
    radicand : QuantumFloat
        Signed or not, with an exponent of 0 or less. It keeps its qubits and its format, so any
        fraction bits stay in the remainder.
    out : QuantumFloat, optional
        Takes the root in place of a new variable. It has the exponent 0, is wide enough, and must
        hold 0, which no circuit can check. Under ``invert`` it holds the root to clear.
    method : {"compact", "reference", "low_t"}
        The cheap circuit, or the published one gate for gate. Both give the same values. Nothing
        is undone here, so ``"low_t"`` is the compact circuit.

    Returns
    -------
    QuantumFloat
        ``out``, or a new unsigned integer on ``ceil(n/2)`` qubits for ``n`` integer bits, and on
        at least one.

    Raises
    ------
    TypeError
        If ``radicand`` or ``out`` is no ``QuantumFloat``, or is a ``QuantumModulus``.
    ValueError
        For a deleted variable, a positive exponent, an unknown method, ``"reference"`` under Jasp,
        or a static radicand of more than 512 integer bits. For an ``out`` that is too narrow, has
        another exponent or shares qubits with the radicand. If an enclosing control depends on
        the radicand or on ``out``, or the enclosing blocks are ones that Qrisp miscompiles.

    See Also
    --------
    isqrt_scope, q_sqrt

    Examples
    --------
    >>> from qrisp import QuantumFloat, invert, multi_measurement
    >>> from qrisp_nrsqrt import q_isqrt
    >>> a = QuantumFloat(6)
    >>> a[:] = 41
    >>> root = q_isqrt(a)
    >>> multi_measurement([root, a])
    {(6, 5): 1.0}
    >>> with invert():
    ...     root = q_isqrt(a, out=root)
    >>> multi_measurement([root, a])
    {(0, 41): 1.0}
    """
    return _request(radicand, method).compute(out)


def isqrt_scope(
    radicand: QuantumFloat, *, method: IntegerMethod = "compact"
) -> AbstractContextManager[tuple[QuantumFloat, QuantumFloat]]:
    """Hold the integer root and the remainder for the length of a ``with`` block.

    Entry is the map of :func:`q_isqrt`, ``|a>|0> -> |a - r*r>|r>``. Exit is its inverse, and frees
    the root. Together they take at most twice the ANDs of ``q_isqrt``, and none for a control:
    only the body is controlled. An exception in the body reaches the caller unchanged.

    The body may read both variables and change their phases, but must leave their values as it
    found them. It warns of a change as :func:`sqrt_scope` does.

    Parameters
    ----------
    radicand : QuantumFloat
        Signed or not, with an exponent of 0 or less.
    method : {"compact", "reference", "low_t"}
        The circuit, as for :func:`q_isqrt`. ``"low_t"`` keeps each AND on a qubit of its own until
        the exit, which then takes no T gate in the measured form.

    Returns
    -------
    context manager
        It gives ``(root, remainder)``. The remainder is ``radicand`` itself.

    Raises
    ------
    TypeError
        If ``radicand`` is no ``QuantumFloat``, or is a ``QuantumModulus``.
    ValueError
        For a deleted variable, a positive exponent, an unknown method, ``"reference"`` under Jasp,
        or a circuit past the static limits. If one of the radicand's own qubits is the enclosing
        control, or the enclosing blocks are ones that Qrisp miscompiles.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, mcx, multi_measurement
    >>> from qrisp_nrsqrt import isqrt_scope
    >>> a, is_square = QuantumFloat(6), QuantumBool()
    >>> a[:] = 49
    >>> with isqrt_scope(a) as (root, remainder):
    ...     _ = mcx(remainder, is_square, ctrl_state=0)
    >>> multi_measurement([a, is_square])
    {(49, True): 1.0}
    """
    return _with_remainder(_request(radicand, method).scope(), radicand)


@contextmanager
def _with_remainder(
    scope: AbstractContextManager[QuantumFloat], radicand: QuantumFloat
) -> Iterator[tuple[QuantumFloat, QuantumFloat]]:
    with scope as root:
        yield root, radicand


def _request(radicand: QuantumFloat, method: IntegerMethod) -> Request[QuantumFloat]:
    return Request({_ROLE: radicand}, lambda formats: in_place_root_spec(formats[_ROLE], method))


def in_place_root_spec(form: Format, method: IntegerMethod) -> InPlaceRoot:
    """Check the format and the method, and return their circuit."""
    check_choice("method", method, INTEGER_METHODS)
    if (form.exponent > 0) is True:
        raise ValueError(
            f"The radicand has the positive exponent {form.exponent}, so it cannot hold the "
            "remainder. Use q_sqrt, or a QuantumFloat whose exponent is 0 or less."
        )
    if method == "reference" and check_for_tracing_mode():
        raise ValueError(
            'method="reference" builds static circuits only. Under Jasp use method="compact", '
            "which gives the same values."
        )
    fits = form.exponent <= 0
    bits = choose(fits, at_least(form.top, 0), 0)
    is_published, low_t = method == "reference", method == "low_t"
    return InPlaceRoot(bits, is_published, name="isqrt", low_t=low_t, formats_fit=fits)
