"""A static circuit on numbered wires, whose gates can be recorded or counted without Qrisp."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from typing import TypeAlias, cast

from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.primitives.gates import INVERSE_NAMES, Qubit, Register
from qrisp_nrsqrt.primitives.sizes import Format, Size


@dataclass(frozen=True)
class Wiring:
    """A circuit spec together with the wire numbers of its qubits.

    The inputs come first, then the result, and then the ancillas. Control qubits have negative
    numbers, so that adding a control renumbers no other wire.
    """

    spec: CircuitSpec
    formats: tuple[Format, ...]
    #: The wires of each input. Several inputs may share wires.
    inputs: tuple[tuple[int, ...], ...]
    #: The number of distinct wires that the inputs have.
    num_input_wires: int
    num_result_wires: int

    @classmethod
    def side_by_side(cls, spec: CircuitSpec, formats: Sequence[Format]) -> "Wiring":
        """Return the wiring for inputs that share no qubit."""
        ends = [0, *accumulate(int(form.bits) + form.signed for form in formats)]
        inputs = tuple(tuple(range(*span)) for span in pairwise(ends))
        return cls(spec, tuple(formats), inputs, ends[-1], int(spec.width))

    @property
    def first_ancilla(self) -> int:
        return self.num_input_wires + self.num_result_wires

    @property
    def result(self) -> range:
        return range(self.num_input_wires, self.first_ancilla)

    def plan(self, ctrl_state: str = "") -> "WirePlan":
        """Return the plan with one control qubit for each character of ``ctrl_state``.

        Plans are cached and shared, so the caller must not change the returned plan. The plan of a
        scope ignores the controls: see ``CircuitSpec.opens_scope``.
        """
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
    """A plan whose qubits are wire numbers."""

    def __init__(self, first_ancilla: int) -> None:
        super().__init__()
        self.ancillas = range(first_ancilla, first_ancilla)

    def new_qubits(self, size: Size) -> Register:
        first = self.ancillas.stop
        self.ancillas = range(self.ancillas.start, first + int(size))
        return list(range(first, self.ancillas.stop))

    def free_wires(self) -> set[Qubit]:
        """Return the ancillas that have been released, and so are clean at the end of the plan."""
        return set(cast(list[Qubit], self.free_qubits or []))

    def place(self) -> None:
        """Apply every action. The qubits are only numbers, so call this inside ``sent_to``."""
        for action in self.actions:
            action.place()


#: An elementary gate's name or a block, with the wires that it acts on.
RecordedGate: TypeAlias = tuple["str | Block", tuple[Qubit, ...]]


@dataclass(frozen=True)
class Block:
    """The gates that one ``with named(...):`` statement has made into a single gate."""

    name: str
    gates: list[RecordedGate]
    #: The wires whose values the block as a whole may change.
    changed: frozenset[Qubit]


class GateList:
    """A sink that records each gate with its wires."""

    def __init__(self) -> None:
        self.gates: list[RecordedGate] = []

    def add(self, name: str, qubits: tuple[Qubit, ...]) -> None:
        self.gates.append((name, qubits))

    @contextmanager
    def inverted(self) -> Iterator[None]:
        start = len(self.gates)
        yield
        self.gates[start:] = _inverse(self.gates[start:])

    @contextmanager
    def named(
        self, name: str, registers: Sequence[Iterable[Qubit]], restores: Iterable[Qubit]
    ) -> Iterator[None]:
        start = len(self.gates)
        yield
        gates = self.gates[start:]
        changed = frozenset(chain(*map(_targets, gates))).difference(restores)
        self.gates[start:] = [(Block(name, gates, changed), tuple(chain(*registers)))]


def inverse_name(name: str) -> str:
    """Return the name of a named gate's inverse, by Qrisp's convention."""
    return name.removesuffix("_dg") if name.endswith("_dg") else f"{name}_dg"


def _inverse(gates: list[RecordedGate]) -> list[RecordedGate]:
    return [
        (INVERSE_NAMES.get(gate, gate), wires)
        if isinstance(gate, str)
        else (replace(gate, name=inverse_name(gate.name), gates=_inverse(gate.gates)), wires)
        for gate, wires in reversed(gates)
    ]


def _targets(recorded: RecordedGate) -> Iterable[Qubit]:
    gate, wires = recorded
    if isinstance(gate, Block):
        return gate.changed
    return wires if gate == "swap" else wires[-1:]
