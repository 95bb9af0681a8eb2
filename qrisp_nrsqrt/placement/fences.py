"""Operations that do nothing, but keep two of Qrisp's passes from tripping over our gate."""

from qrisp import (
    InversionEnvironment,
    Operation,
    QuantumCircuit,
    Qubit,
    merge,
)

from qrisp_nrsqrt.placement.environments import is_in_conjugator, open_blocks
from qrisp_nrsqrt.placement.gate import Layout, RootGate


def append_fenced(layout: Layout, qubits: list[Qubit]) -> None:
    """Append the gate, with the fences that it needs where it stands."""
    blocks = open_blocks()
    steps: list[tuple[Operation, list[Qubit]]] = [(RootGate(layout), qubits)]
    # Uncomputation can find a cycle that is not there, where two gates in a row change the same
    # qubits and some of those are read. It finds none if each is last changed alone.
    parting = [(_Fence(), [qubits[wire]]) for wire in layout.changed_inputs]
    if layout.inverse:
        steps += parting
    elif any(isinstance(each, InversionEnvironment) or is_in_conjugator(each) for each in blocks):
        steps[:0] = parting
    for step in steps:
        merge(qubits[0]).append(*step)


class _Fence(Operation):
    """Qrisp takes it to change its last qubit. It cancels two, unless their name ends like this."""

    def __init__(self, width: int = 1) -> None:
        super().__init__("fence_alloc", width, 0, QuantumCircuit(width))
        self.is_qfree = True
        self.permeability = {wire: wire < width - 1 for wire in range(width)}

    def inverse(self) -> "_Fence":
        return self

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> "_Fence":
        return _Fence(self.num_qubits + num_ctrl_qubits)
