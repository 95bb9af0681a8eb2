"""The Qrisp operation for each elementary gate that our circuits use."""

from qrisp import CXGate, GidneyLogicalAND, MCXGate, Operation, QuantumCircuit, SwapGate, XGate

from qrisp_nrsqrt.adapter.probes import set_existing_attributes


class _And(GidneyLogicalAND):
    """Qrisp's AND gate, with a controlled version that stays in Clifford+T.

    If a ``CallGate`` has too few ancillas for a control, Qrisp controls every gate inside it,
    including each AND. Qrisp's own controlled AND would need rotations.
    """

    def inverse(self) -> "_And":
        return _And(inv=not self.inv)

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> Operation:
        """Return the controlled AND.

        For one control, three Toffoli gates suffice, as the target is clean where the control is
        on.
        """
        if num_ctrl_qubits > 1:
            general: Operation = XGate().control(2).control(num_ctrl_qubits, ctrl_state)
            return general
        circuit = QuantumCircuit(4)
        control, first, second, target = circuit.qubits
        circuit.cx(target, first)
        circuit.mcx([first, second], target)
        circuit.mcx([control, target], first, ctrl_state="01" if ctrl_state in (0, "0") else "11")
        circuit.mcx([first, second], target)
        circuit.cx(target, first)
        controlled = Operation("ctrl_and", 4, 0, circuit)
        set_existing_attributes(
            controlled, is_qfree=True, permeability={0: True, 1: True, 2: True, 3: False}
        )
        return controlled


OPERATIONS: dict[str, Operation] = {
    "x": XGate(),
    "cx": CXGate(),
    "swap": SwapGate(),
    "ccx": MCXGate(2, method="gray"),
    "compute_and": _And(),
    "uncompute_and": _And(inv=True),
}
