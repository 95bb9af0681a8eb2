"""Operations that do nothing, but keep two of Qrisp's passes from tripping over our gate."""

from collections.abc import Iterator
from contextlib import contextmanager

from qrisp import (
    ConjugationEnvironment,
    CustomControlEnvironment,
    InversionEnvironment,
    Operation,
    QuantumCircuit,
    QuantumSession,
    Qubit,
)

from qrisp_nrsqrt.placement.environments import controls_in_sight, is_in_conjugator, open_blocks
from qrisp_nrsqrt.placement.gate import Layout

#: Under a control, these put each gate inside one of their own.
_WRAPPING = (ConjugationEnvironment, CustomControlEnvironment)


@contextmanager
def fenced(session: QuantumSession, layout: Layout, qubits: list[Qubit]) -> Iterator[None]:
    """Put the fences that it needs around the gate that the block appends."""
    blocks = open_blocks()
    in_conjugator = any(map(is_in_conjugator, blocks))
    is_reversed = in_conjugator or any(isinstance(each, InversionEnvironment) for each in blocks)

    def part_the_radicand() -> None:
        # Uncomputation can find a cycle that is not there, where two gates in a row change the
        # same qubits and some of those are read. It finds none if each is last changed alone.
        for wire in layout.changed_inputs:
            session.append(_Fence("barrier"), [qubits[wire]])

    if is_reversed and not layout.inverse:
        part_the_radicand()
    yield
    if layout.inverse:
        part_the_radicand()
    elif any(isinstance(each, _WRAPPING) for each in blocks) and controls_in_sight():
        # Qrisp would fuse the wrapped gate with its inverse if nothing came between, and lose the
        # allocations inside. It cancels any fence too, unless the name ends like this.
        session.append(_Fence("fence_alloc"), [qubits[layout.wiring.input_wires]])


class _Fence(Operation):
    """Qrisp takes it to change its last qubit. Unlike Qrisp's barrier, it can be controlled."""

    def __init__(self, name: str, width: int = 1) -> None:
        super().__init__(name, width, 0, None if name == "barrier" else QuantumCircuit(width))
        self.is_qfree = True
        self.permeability = {wire: wire < width - 1 for wire in range(width)}

    def inverse(self) -> "_Fence":
        return self

    def control(
        self, num_ctrl_qubits: int = 1, ctrl_state: int | str = -1, method: str | None = None
    ) -> "_Fence":
        return _Fence(self.name, self.num_qubits + num_ctrl_qubits)
