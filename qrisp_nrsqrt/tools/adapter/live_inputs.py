"""Protecting inputs that get their values from outside the circuit, as in an export.

Qrisp's compiler allocates a qubit at its first gate, and until then may use the same physical qubit
as a clean ancilla. That is right for a program that prepares its own inputs. For an input that is
set before the circuit, it would corrupt the value and count too few qubits. A *live* input has its
physical qubits to itself from the start of the circuit.
"""

from collections import Counter
from collections.abc import Sequence

from qrisp import QuantumCircuit, QuantumVariable, merge

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION


def make_live(inputs: Sequence[QuantumVariable]) -> None:
    """Make the inputs live. Call this function before any gate is placed on them.

    A barrier becomes the first gate of every input qubit. The compiler allocates the qubits for the
    barrier and then drops it, so it costs no gate.
    """
    merge(list(inputs)).barrier([qubit for variable in inputs for qubit in variable])


def check_live(compiled: QuantumCircuit, inputs: Sequence[QuantumVariable]) -> None:
    """Raise unless the inputs are live in the compiled circuit.

    Qrisp does not promise the order of allocations that :func:`make_live` relies on. The compiled
    circuit still marks each allocation and deallocation. A physical qubit of a live input has
    exactly one such marker, and one that has served as an ancilla has more.
    """
    markers = Counter(
        step.qubits[0].identifier
        for step in compiled.data
        if step.op.name in (ALLOCATION, DEALLOCATION)
    )
    names = [qubit.identifier for variable in inputs for qubit in variable]
    lent = [name for name in names if markers[name] > 1]
    if lent:
        raise RuntimeError(
            f"Qrisp's compiler has used the input qubit {min(lent)} as an ancilla, so the circuit "
            "would be wrong for an input that is set before it."
        )
    if not all(markers[name] for name in names):
        raise unsupported_qrisp("its compiled circuit does not show where an input is allocated")
