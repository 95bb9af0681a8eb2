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
    """DOC"""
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
    """DOC"""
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
