"""Opening Qrisp's operations into the few kinds of step that a sparse simulator takes.

A *slot* is the number of a qubit or a classical bit within one circuit or definition.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from qrisp import (
    Clbit,
    ClControlledOperation,
    ControlledOperation,
    GidneyLogicalAND,
    Instruction,
    Operation,
    Qubit,
    U3Gate,
)

from qrisp_nrsqrt.placement.static.gate import CallGate

#: Each slot, and the value at which it lets a step act.
Controls: TypeAlias = tuple[tuple[int, bool], ...]

_HADAMARD = (math.pi / 2, 0.0, math.pi)
#: Under a control, these are one step. The others go by Qrisp's definition, whatever its phases.
_PLAIN_UNDER_CONTROL = ("x", "z", "p", "s", "t", "s_dg", "t_dg")


class Kind(Enum):
    FLIP = auto()
    #: By the angle ``detail``, where the controls hold. It has no target.
    PHASE = auto()
    #: A ``u3`` with the angles ``detail`` and no control: the one kind that adds basis states.
    ROTATE = auto()
    AND = auto()
    UNDO_AND = auto()
    FREE = auto()
    #: Onto the slot ``detail``.
    MEASURE = auto()
    RESET = auto()
    #: The steps ``detail``, which undo an AND by measurement if the target holds that AND.
    MEASURE_AND = auto()
    #: ``detail`` is a ``Call``.
    CALL = auto()


class Step(NamedTuple):
    kind: Kind
    controls: Controls = ()
    target: int = -1
    detail: Any = None


class Block(NamedTuple):
    steps: Sequence[Step]
    #: Its steps, with those of every call inside.
    size: int


class Call(NamedTuple):
    block: Block
    #: The caller's slot for each of the block's.
    slots: Sequence[int]
    #: The public name, if it is a call of ours.
    name: str | None


class Opener:
    """Opens each definition once, as an iteration repeats the same ones."""

    def __init__(self) -> None:
        self._blocks: dict[tuple[int, ...], Block] = {}

    def block(self, data: Iterable[Instruction], bits: Sequence[Qubit | Clbit]) -> Block:
        """The steps of the instructions, on a slot for each of the ``bits``."""
        steps = [*_with_measured_ands([*self._inlined(data, bits, range(len(bits)))])]
        sizes = (step.detail.block.size if step.kind is Kind.CALL else 1 for step in steps)
        return Block(steps, sum(sizes))

    def _inlined(
        self, data: Iterable[Instruction], bits: Sequence[Qubit | Clbit], slots: Sequence[int]
    ) -> Iterator[Step]:
        # By name, as Qrisp itself opens a definition.
        slot_of = dict(zip((bit.identifier for bit in bits), slots, strict=True))
        for each in data:
            on = [slot_of[bit.identifier] for bit in (*each.qubits, *each.clbits)]
            yield from self._steps(each.op, on)

    def _steps(self, operation: Any, on: list[int], controls: Controls = ()) -> Iterable[Step]:
        """Only an operation with no definition ever has ``controls``."""
        name, definition = operation.name, operation.definition
        if isinstance(operation, U3Gate):
            return _one_qubit_steps(operation, controls, on[0])
        if isinstance(operation, ControlledOperation) and _is_plain(operation):
            own = _controls(on, operation.ctrl_state)
            return _one_qubit_steps(operation.base_operation, controls + own, on[-1])
        if isinstance(operation, GidneyLogicalAND) or name.startswith("compiled_gidney_mcx"):
            kind = Kind.UNDO_AND if name.endswith("_inv") else Kind.AND
            return [Step(kind, _controls(on, operation.ctrl_state), on[2])]
        if isinstance(operation, ClControlledOperation):
            if definition is not None:
                return self._inlined(definition.data, definition.qubits + definition.clbits, on)
            qubits, clbits = on[: operation.num_qubits], on[operation.num_qubits :]
            own = _controls(clbits, operation.ctrl_state)
            return self._steps(operation.base_op, qubits + clbits[len(own) :], controls + own)
        if definition is not None:
            return [Step(Kind.CALL, detail=self._call(operation, on))]
        if name == "measure":
            return [Step(Kind.MEASURE, controls, *on)]
        if name == "reset":
            return [Step(Kind.RESET, controls, *on)]
        if name == "qb_dealloc" and not controls:
            return [Step(Kind.FREE, (), *on)]
        if name in ("qb_alloc", "qb_dealloc", "barrier"):
            return []
        raise ValueError(
            f"The gate {name} is unknown, and has no definition. Build it from Qrisp's gates, as "
            "with QuantumCircuit.to_gate()."
        )

    def _call(self, operation: Any, on: list[int]) -> Call:
        data = operation.definition.data
        bits = operation.definition.qubits + operation.definition.clbits
        # An iteration copies an operation and its definition, but not what that holds.
        key = tuple(map(id, (*bits, *data)))
        if key not in self._blocks:
            self._blocks[key] = self.block(data, bits)
        name = operation.call_name if isinstance(operation, CallGate) else None
        return Call(self._blocks[key], on, name)


def _controls(slots: Sequence[int], ctrl_state: str) -> Controls:
    return tuple((slot, state == "1") for slot, state in zip(slots, ctrl_state, strict=False))


def _is_plain(operation: Any) -> bool:
    """Its base class, and a phase-tolerant method, may leave a relative phase."""
    base, method = operation.base_operation, str(operation.method)
    is_exact = "pt" not in method and "gidney" not in method
    is_known = isinstance(base, U3Gate) and base.name in _PLAIN_UNDER_CONTROL
    return operation.definition is None or (is_exact and is_known)


def _one_qubit_steps(gate: Any, controls: Controls, target: int) -> list[Step]:
    """Up to the gate's global phase. No plain gate has one, and a classical control hides it."""
    flip = Step(Kind.FLIP, controls, target)
    if gate.name == "x" and not gate.params:
        return [flip]
    theta, phi, lam = (_angle(gate, angle) for angle in (gate.theta, gate.phi, gate.lam))

    def phase(angle: float, value: bool = True) -> Step:
        return Step(Kind.PHASE, (*controls, (target, value)), detail=angle)

    def rotation(*angles: float) -> Step:
        return Step(Kind.ROTATE, (), target, angles)

    if theta == 0:
        return [phase(phi + lam)] if phi + lam else []
    if theta == math.pi:
        return [phase(phi, False), phase(lam + math.pi), flip]
    if not controls:
        return [rotation(theta, phi, lam)]
    # The halves of the tilt cancel, unless the flips between them turn the second one around.
    return [
        phase(lam),
        rotation(theta / 2, 0, 0),
        flip,
        rotation(-theta / 2, 0, 0),
        flip,
        phase(phi),
    ]


def _angle(gate: Operation, angle: Any) -> float:
    try:
        value = float(angle)
    except TypeError:
        raise ValueError(
            f"The gate {gate.name} has the unbound parameter {angle}. Give it a number, or call "
            "get_measurement(subs_dic=..., backend=SparseBackend())."
        ) from None
    if not math.isfinite(value):
        raise ValueError(f"The gate {gate.name} has the angle {value}. Give it a finite one.")
    # Jasp cuts an angle to 15 digits, after which its Hadamard gate would not be known as one.
    quarters = round(value / (math.pi / 2)) * (math.pi / 2)
    return quarters if abs(value - quarters) < 1e-14 else value


def _with_measured_ands(steps: list[Step]) -> Iterator[Step]:
    """Join the four steps that undo an AND by measurement, which would double the basis states."""
    start = 0
    while start < len(steps):
        first = steps[start]
        joined = first.kind is Kind.ROTATE and _measured_and(steps[start : start + 4])
        yield joined or first
        start += 4 if joined else 1


def _measured_and(steps: list[Step]) -> Step | None:
    if len(steps) < 4 or steps[1].kind is not Kind.MEASURE:
        return None
    target, bit = steps[1].target, steps[1].detail
    if steps[:2] != [Step(Kind.ROTATE, (), target, _HADAMARD), Step(Kind.MEASURE, (), target, bit)]:
        return None
    clearings = Step(Kind.RESET, (), target), Step(Kind.FLIP, ((bit, True),), target)
    clearing, turn = steps[2:] if steps[2] in clearings else steps[:1:-1]
    factors = turn.controls[1:]
    is_correction = turn == Step(Kind.PHASE, ((bit, True), *factors), detail=math.pi)
    if clearing in clearings and is_correction and target not in dict(factors):
        return Step(Kind.MEASURE_AND, factors, target, steps)
    return None
