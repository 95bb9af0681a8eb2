"""The in-place integer root: ``q_isqrt``, and ``isqrt_scope``, which undoes it again."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace

from qrisp import QuantumFloat, check_for_tracing_mode

from qrisp_nrsqrt.checks import (
    Format,
    check_choice,
    check_static_limit,
    checked_format,
    checked_out,
    sign_qubits,
)
from qrisp_nrsqrt.circuits.integer_root import METHODS, IntegerRoot
from qrisp_nrsqrt.placement import Call, place
from qrisp_nrsqrt.placement.call import unique_name
from qrisp_nrsqrt.placement.environments import check_controls, may_be_in_use
from qrisp_nrsqrt.sizes import Condition, at_least, at_most, choose


def q_isqrt(
    radicand: QuantumFloat, *, out: QuantumFloat | None = None, method: str = "compact"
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
    method : {"compact", "reference"}
        The cheap circuit, or the published one gate for gate. Both give the same values.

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
        the radicand or on ``out``.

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
    radicand_format, circuit = _checked_circuit(radicand, method)
    check_controls(radicand, "the radicand", changes=True)
    out_fits = checked_out(out, radicand, circuit.width, 0)
    circuit = replace(circuit, root_in_use=may_be_in_use(radicand, out))
    root = _new_root(radicand, circuit) if out is None else out
    place(_call(circuit, radicand, radicand_format, root, out_fits))
    return root


def isqrt_scope(
    radicand: QuantumFloat, *, method: str = "compact"
) -> AbstractContextManager[tuple[QuantumFloat, QuantumFloat]]:
    """Hold the integer root and the remainder for the length of a ``with`` block.

    Entry is the map of :func:`q_isqrt`, ``|a>|0> -> |a - r*r>|r>``. Exit is its inverse, and frees
    the root. Together they take at most twice the ANDs of ``q_isqrt``, and none for a control:
    only the body is controlled. An exception in the body reaches the caller unchanged.

    The body may read both variables and change their phases, but must leave their values as it
    found them.

    Parameters
    ----------
    radicand : QuantumFloat
        Signed or not, with an exponent of 0 or less.
    method : {"compact", "reference"}
        The circuit, as for :func:`q_isqrt`.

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
        or a static radicand of more than 512 integer bits. If one of the radicand's own qubits is
        the enclosing control.

    Examples
    --------
    >>> from qrisp import QuantumBool, QuantumFloat, mcx, multi_measurement
    >>> from qrisp_nrsqrt import isqrt_scope
    >>> a, is_square = QuantumFloat(6), QuantumBool()
    >>> a[:] = 49
    >>> with isqrt_scope(a) as (root, remainder):
    ...     mcx(remainder, is_square, ctrl_state=0)
    >>> multi_measurement([a, is_square])
    {(49, True): 1.0}
    """
    radicand_format, circuit = _checked_circuit(radicand, method)
    check_controls(radicand, "the radicand", changes=False)
    return _scope(circuit, radicand, radicand_format)


@contextmanager
def _scope(
    circuit: IntegerRoot, radicand: QuantumFloat, radicand_format: Format
) -> Iterator[tuple[QuantumFloat, QuantumFloat]]:
    root = _new_root(radicand, circuit)
    call = replace(_call(circuit, radicand, radicand_format, root), ignores_control=True)

    def undo() -> None:
        place(call, inverse=True)
        root.delete()

    place(call)
    try:
        yield root, radicand
    except BaseException:
        # The body may have left nothing to undo, and its own error is the one to report.
        with suppress(Exception):
            undo()
        raise
    undo()


def _checked_circuit(radicand: QuantumFloat, method: str) -> tuple[Format, IntegerRoot]:
    radicand_format = checked_format(radicand, "The radicand")
    check_choice("method", method, METHODS)
    exponent = radicand_format.exponent
    if (exponent > 0) is True:
        raise ValueError(
            f"The radicand has the positive exponent {exponent}, so it cannot hold the remainder. "
            "Use q_sqrt, or a QuantumFloat whose exponent is 0 or less."
        )
    if method == "reference" and check_for_tracing_mode():
        raise ValueError(
            'method="reference" builds static circuits only. Under Jasp use method="compact", '
            "which gives the same values."
        )
    integer_bits = at_least(radicand_format.bits + exponent, 0)
    check_static_limit(integer_bits, "Use a narrower radicand")
    return radicand_format, METHODS[method](integer_bits)


def _new_root(radicand: QuantumFloat, circuit: IntegerRoot) -> QuantumFloat:
    return QuantumFloat(circuit.width, qs=radicand.qs, name=unique_name("root"))


def _call(
    circuit: IntegerRoot,
    radicand: QuantumFloat,
    radicand_format: Format,
    root: QuantumFloat,
    out_fits: Condition = True,
) -> Call:
    # A traced format cannot be refused, so a bad one gets the empty circuit.
    bits = choose(out_fits & (radicand_format.exponent <= 0), circuit.bits, 0)
    end = radicand_format.bits
    return Call(
        replace(circuit, bits=bits),
        radicand.reg[end - bits : end],
        sign_qubits(radicand, radicand_format),
        root.reg[0 : at_most(circuit.width, root.size)],
    )
