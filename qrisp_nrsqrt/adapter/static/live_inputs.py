"""Inputs that get their values from outside the circuit, as those of an export do.

Qrisp's compiler allocates a qubit at its first gate, and may use its wire as a clean ancilla until
then. That is right for a program that prepares its own inputs. Here it would corrupt an input, and
count too few qubits. A live input has its wires to itself from the start of the circuit.
"""

from collections import Counter
from collections.abc import Sequence

from qrisp import QuantumCircuit, QuantumVariable, merge

from qrisp_nrsqrt.adapter.probes import unsupported_qrisp
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION


def make_live(inputs: Sequence[QuantumVariable]) -> None:
    """Call it before any gate is placed on the inputs.

    The barrier is the first gate of every input qubit. The compiler drops it after allocating.
    """
    merge(list(inputs)).barrier([qubit for variable in inputs for qubit in variable])


def check_live(compiled: QuantumCircuit, inputs: Sequence[QuantumVariable]) -> None:
    """Qrisp does not promise the order of allocations that :func:`make_live` relies on.

    A wire that has served as an ancilla shows it by the deallocation of that ancilla.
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
