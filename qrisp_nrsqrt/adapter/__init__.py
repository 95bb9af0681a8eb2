"""Putting a circuit into a Qrisp program, static or traced.

This code reads what Qrisp does not document about its blocks. It reads each such attribute
outright, with no default, so that one that goes missing raises.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from qrisp import QuantumBool, QuantumFloat, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter import static, traced
from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.static.environments import common_session
from qrisp_nrsqrt.adapter.static.scope_warnings import warning_of_mistakes
from qrisp_nrsqrt.adapter.traced.aliases import are_the_same
from qrisp_nrsqrt.adapter.variables import register_of, unique_name
from qrisp_nrsqrt.circuits.spec import CircuitSpec


def new_result(spec: CircuitSpec, inputs: Sequence[QuantumVariable]) -> QuantumVariable:
    """A ``QuantumFloat``, or a ``QuantumBool`` if the circuit has no exponent."""
    session = None if check_for_tracing_mode() else common_session(inputs)
    name = unique_name(spec.name.removeprefix("q_")) + "*"
    if spec.exponent is None:
        return QuantumBool(qs=session, name=name)
    bits = spec.width - 1 if spec.signed else spec.width
    return QuantumFloat(bits, spec.exponent, qs=session, name=name, signed=spec.signed)


def share_qubits(first: QuantumVariable, second: QuantumVariable) -> bool:
    """Under Jasp, whether the trace shows that they do."""
    if check_for_tracing_mode():
        return are_the_same(register_of(first), register_of(second))
    return not set(first[:]).isdisjoint(second[:])


def place(call: Call) -> None:
    """Place a function, on scratch that is clean and freed afterwards."""
    (traced if check_for_tracing_mode() else static).place(call)


@contextmanager
def place_scope(call: Call, result: QuantumVariable) -> Iterator[None]:
    """Place a scope's circuit before the block. After it, undo that and free the result."""
    is_traced = check_for_tracing_mode()
    undo = (traced if is_traced else static).open_scope(call, result)
    try:
        with nullcontext() if is_traced else warning_of_mistakes(result):
            yield
    except BaseException:
        # The body may have left nothing to undo, and its own error is the one to report.
        with suppress(Exception):
            undo()
        raise
    undo()
