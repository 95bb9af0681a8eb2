"""The adapter between our circuits and Qrisp: it places a circuit in the user's program.

A *static* program is ordinary Qrisp code, which appends gates to a ``QuantumSession``. A *traced*
program runs under Jasp. A *call* is one use of a public function or scope. The circuits that
compute and uncompute a scope's result are its two *ends*.

- ``static/`` and ``traced/`` place a circuit in each kind of program. This file chooses between
  the two.
- ``call.py`` describes what is to be placed, and on which qubits.
- ``variables.py`` reads Qrisp's variables and names ours.
- ``probes.py`` has the tools for noticing that Qrisp's internals have changed.
- ``garbage_collection.py`` pauses Python's garbage collector while Qrisp compiles.

Only this folder and ``tools/adapter/`` read Qrisp's internals. ``tests/contract`` tests each
undocumented behaviour that we rely on against the installed Qrisp, so run those tests first on a
new version. Where a change in Qrisp could lead to a wrong circuit, we also check at run time, and
raise an error that calls the version unsupported. Where a change could only cost time or gates, or
lose a warning, we rely on the tests alone.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from qrisp import QuantumBool, QuantumFloat, QuantumVariable, check_for_tracing_mode

from qrisp_nrsqrt.adapter import static, traced
from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.static.merging import merge_sessions
from qrisp_nrsqrt.adapter.static.scope_warnings import warn_about_body
from qrisp_nrsqrt.adapter.traced.aliases import are_the_same
from qrisp_nrsqrt.adapter.variables import register_of, unique_name
from qrisp_nrsqrt.circuits.spec import CircuitSpec


def new_result(spec: CircuitSpec, inputs: Sequence[QuantumVariable]) -> QuantumVariable:
    """Return a new ``QuantumFloat`` for the result, or a ``QuantumBool`` for a truth value."""
    session = None if check_for_tracing_mode() else merge_sessions(inputs)
    name = unique_name(spec.name.removeprefix("q_")) + "*"
    if spec.exponent is None:
        return QuantumBool(qs=session, name=name)
    bits = spec.width - 1 if spec.signed else spec.width
    return QuantumFloat(bits, spec.exponent, qs=session, name=name, signed=spec.signed)


def share_qubits(first: QuantumVariable, second: QuantumVariable) -> bool:
    """Whether two variables share a qubit. Under Jasp, only if the trace proves them the same."""
    if check_for_tracing_mode():
        return are_the_same(register_of(first), register_of(second))
    return not set(first[:]).isdisjoint(second[:])


def place(call: Call) -> None:
    """Place the circuit of a function such as ``q_sqrt``. Its ancillas end clean, and are freed."""
    (traced if check_for_tracing_mode() else static).place(call)


@contextmanager
def place_scope(call: Call, result: QuantumVariable) -> Iterator[None]:
    """Compute a scope's result before the ``with`` body, and uncompute and delete it after."""
    is_traced = check_for_tracing_mode()
    uncompute = (traced if is_traced else static).open_scope(call, result)
    try:
        with nullcontext() if is_traced else warn_about_body(result):
            yield
    except BaseException:
        # The uncomputation may fail too, for example if the body has deleted the result. The body's
        # own error is the one to report.
        with suppress(Exception):
            uncompute()
        raise
    uncompute()
