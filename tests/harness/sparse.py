"""Amplitudes of a circuit on any number of qubits, as long as few basis states are in play."""

import numpy as np
from qrisp import ClControlledOperation, ControlledOperation, U3Gate

_IGNORED = ("barrier", "gphase")


class SparseState:
    """One column of ``bits`` for each basis state. Measurements take a seeded branch."""

    def __init__(self, circuit):
        self.wires = {qubit.identifier: i for i, qubit in enumerate(circuit.qubits)}
        self.bits = np.zeros((len(self.wires), 1), dtype=bool)
        self.amplitudes = np.ones(1, dtype=complex)
        self._outcomes = dict.fromkeys(circuit.clbits, False)
        self._random = np.random.default_rng(3)
        self._run(circuit, list(self.wires.values()), circuit.clbits)

    def by_codes(self, registers):
        """The amplitude of each row of codes. Fails if a qubit of no register is dirty."""
        wires = [[self.wires[qubit.identifier] for qubit in register] for register in registers]
        others = sorted(set(self.wires.values()).difference(*wires))
        assert not self.bits[others].any(), "a dirty ancilla"
        codes = [
            sum(self.bits[wire].astype(object) << i for i, wire in enumerate(w)) for w in wires
        ]
        return dict(zip(zip(*codes, strict=True), self.amplitudes, strict=True))

    def _run(self, circuit, wires, clbits):
        outer = dict(zip(circuit.qubits, wires, strict=True))
        outer_clbits = dict(zip(circuit.clbits, clbits, strict=True))
        for step in circuit.data:
            self._apply(
                step.op, [outer[q] for q in step.qubits], [outer_clbits[c] for c in step.clbits]
            )

    def _apply(self, operation, wires, clbits):
        name, target = operation.name, self.bits[wires[-1]]
        if name in _IGNORED:
            return
        if name in ("qb_alloc", "qb_dealloc"):
            assert not target.any(), f"{name} of a dirty qubit"
        elif isinstance(operation, ClControlledOperation):
            states = zip(clbits, operation.ctrl_state, strict=False)
            if all(self._outcomes[clbit] == (state == "1") for clbit, state in states):
                self._apply(operation.base_op, wires, clbits[operation.num_control :])
        elif name == "measure":
            self._outcomes[clbits[0]] = self._measure(wires[0])
        elif name == "reset":
            if self._measure(wires[0]):
                self.bits[wires[0]] = False
        elif name.startswith("uncompiled_gidney_mcx") or name == "compiled_gidney_mcx":
            assert name.endswith("_inv") or not target.any(), "an AND onto a dirty qubit"
            target ^= self._all_match(wires, operation.ctrl_state)
            assert not (name.endswith("_inv") and target.any()), "an AND that does not uncompute"
        elif isinstance(operation, ControlledOperation) and operation.base_operation.name == "x":
            target ^= self._all_match(wires, operation.ctrl_state)
        elif name == "cz" and operation.definition is None:
            self.amplitudes[self._all_match(wires, "11")] *= -1
        elif isinstance(operation, U3Gate):
            self._apply_matrix(_matrix(operation), wires[0])
        else:
            assert operation.definition is not None, f"{name} is unknown"
            self._run(operation.definition, wires, clbits)

    def _all_match(self, wires, ctrl_state):
        pairs = zip(wires, ctrl_state, strict=False)
        return np.logical_and.reduce([self.bits[wire] == (state == "1") for wire, state in pairs])

    def _apply_matrix(self, matrix, wire):
        was = self.bits[wire].astype(int)
        stay, flip = self.amplitudes * matrix[was, was], self.amplitudes * matrix[1 - was, was]
        if abs(matrix[0, 1]) < 1e-9:
            self.amplitudes = stay
            return
        flipped = self.bits.copy()
        flipped[wire] ^= True
        if abs(matrix[0, 0]) < 1e-9:
            self.bits, self.amplitudes = flipped, flip
            return
        both = np.hstack([self.bits, flipped])
        packed = np.ascontiguousarray(np.packbits(both, axis=0).T)
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        sums = np.zeros(len(first), dtype=complex)
        np.add.at(sums, group, np.concatenate([stay, flip]))
        self._keep(both[:, first], sums, abs(sums) > 1e-7)
        assert len(self.amplitudes) < 2**17, "the state has spread"

    def _measure(self, wire):
        ones = self.bits[wire]
        outcome = self._random.random() < np.sum(abs(self.amplitudes[ones]) ** 2)
        self._keep(self.bits, self.amplitudes, ones == outcome)
        self.amplitudes /= np.linalg.norm(self.amplitudes)
        return bool(outcome)

    def _keep(self, bits, amplitudes, kept):
        self.bits, self.amplitudes = np.ascontiguousarray(bits[:, kept]), amplitudes[kept]


def _matrix(gate):
    """Up to a global phase, and in double precision, which Qrisp's own is not."""
    cos, sin = np.cos(gate.theta / 2), np.sin(gate.theta / 2)
    phi, lam = np.exp(1j * gate.phi), np.exp(1j * gate.lam)
    return np.array([[cos, -lam * sin], [phi * sin, phi * lam * cos]])


def assert_same_state(found, wanted):
    """Both map rows of codes to amplitudes. A global phase does not count."""
    assert set(found) == set(wanted), f"wrong values, such as {min(set(found) ^ set(wanted))}"
    overlap = sum(np.conj(wanted[row]) * found[row] for row in wanted)
    assert abs(abs(overlap) - 1) < 1e-7, "wrong phases"
