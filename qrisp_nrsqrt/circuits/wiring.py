"""A static circuit on numbered wires, for recording or counting its gates without Qrisp."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import cast

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.primitives.gates import INVERSE_NAMES, Qubit, Register
from qrisp_nrsqrt.primitives.sizes import Format, Size


@dataclass(frozen=True)
class Wiring:
    """The inputs come first, then the result, then the scratch. Controls have negative numbers."""

    spec: CircuitSpec
    formats: tuple[Format, ...]
    #: The wires of each input. Inputs may share them.
    inputs: tuple[tuple[int, ...], ...]
    input_wires: int
    result_wires: int

    @classmethod
    def side_by_side(cls, spec: CircuitSpec, formats: Sequence[Format]) -> "Wiring":
        """For inputs that share no qubit."""
        ends = [0, *accumulate(int(form.bits) + form.signed for form in formats)]
        inputs = tuple(tuple(range(*span)) for span in pairwise(ends))
        return cls(spec, tuple(formats), inputs, ends[-1], int(spec.width))

    @property
    def first_ancilla(self) -> int:
        return self.input_wires + self.result_wires

    @property
    def result(self) -> range:
        return range(self.input_wires, self.first_ancilla)

    def plan(self, ctrl_state: str = "") -> "WirePlan":
        """The plan under one control for each character of ``ctrl_state``. It is shared."""
        return _cached_plan(self, "" if self.spec.opens_scope else ctrl_state)


@lru_cache(maxsize=8)
def _cached_plan(wiring: Wiring, states: str) -> "WirePlan":
    plan = WirePlan(wiring.first_ancilla)
    if wiring.spec.has_gates:
        inputs = [*map(Operand, map(list, wiring.inputs), wiring.formats)]
        wires = enumerate(states, -len(states))
        controls: list[Control] = [(wire, on == "1") for wire, on in wires]
        wiring.spec.plan(plan, inputs, list(wiring.result), controls)
    return plan


class WirePlan(Plan):
    def __init__(self, first_ancilla: int) -> None:
        super().__init__()
        self.ancillas = range(first_ancilla, first_ancilla)

    def new_qubits(self, size: Size) -> Register:
        first = self.ancillas.stop
        self.ancillas = range(self.ancillas.start, first + int(size))
        return list(range(first, self.ancillas.stop))

    def vacant_wires(self) -> set[Qubit]:
        return set(cast(list[Qubit], self.free_qubits or []))

    def place(self) -> None:
        for action in self.actions:
            action.place()


class GateList:
    """A sink that keeps each gate's name and wires."""

    def __init__(self) -> None:
        self.gates: list[tuple[str, tuple[Qubit, ...]]] = []

    def add(self, name: str, qubits: tuple[Qubit, ...]) -> None:
        self.gates.append((name, qubits))

    @contextmanager
    def inverted(self) -> Iterator[None]:
        start = len(self.gates)
        yield
        self.gates[start:] = [
            (INVERSE_NAMES.get(name, name), qubits) for name, qubits in reversed(self.gates[start:])
        ]
