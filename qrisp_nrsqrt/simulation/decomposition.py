"""Opening Qrisp's operations into steps.

An operation is known by its class, its angles or its definition. A name counts only where Qrisp has
nothing else: for a measurement, a reset, an allocation and a barrier, which have no definition.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any

from qrisp import (
    Clbit,
    ClControlledOperation,
    ControlledOperation,
    GidneyLogicalAND,
    Instruction,
    Operation,
    PauliGate,
    PTControlledOperation,
    Qubit,
    U3Gate,
)

from qrisp_nrsqrt.adapter.static.gate import CallGate
from qrisp_nrsqrt.adapter.static.lowering import definition_key
from qrisp_nrsqrt.frontend.circuit_checks import check_finite_angle
from qrisp_nrsqrt.simulation.steps import Controls, Kind, Step, Subroutine, SubroutineCall

_HADAMARD, _NOT = (math.pi / 2, 0.0, math.pi), (math.pi, 0.0, math.pi)


class Decomposer:
    """Opens each definition once, as an iteration repeats the same ones."""

    def __init__(self, check: bool = True) -> None:
        self._check = check
        #: With its definition, which keeps the ids of the key from being given out again.
        self._blocks: dict[tuple[int, ...], tuple[Subroutine, object]] = {}

    def block(self, data: Iterable[Instruction], bits: Sequence[Qubit | Clbit]) -> Subroutine:
        """The steps of the instructions, on a slot for each of the ``bits``."""
        steps = [*self._inlined(data, bits, range(len(bits)))]
        return Subroutine.of([*_with_measured_ands(steps, bits)])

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
        definition = operation.definition
        if isinstance(operation, U3Gate):
            return _one_qubit_steps(operation, controls, on[0])
        if isinstance(operation, PTControlledOperation) and _is_plain(operation):
            own = _controls(on, operation.ctrl_state)
            return _one_qubit_steps(operation.base_operation, controls + own, on[-1])
        if isinstance(operation, GidneyLogicalAND):
            return self._and_steps(operation, on, operation.inv, operation.ctrl_state)
        if isinstance(operation, ClControlledOperation):
            if definition is not None:
                return self._inlined(definition.data, definition.qubits + definition.clbits, on)
            qubits, clbits = on[: operation.num_qubits], on[operation.num_qubits :]
            own = _controls(clbits, operation.ctrl_state)
            return self._steps(operation.base_op, qubits + clbits[len(own) :], controls + own)
        if definition is None:
            return _bare_steps(operation, on, controls)
        step = self._call(operation, on)
        if operation.name in ("compiled_gidney_mcx", "compiled_gidney_mcx_inv"):
            for steps, is_undoing, ctrl_state in _compiled_ands():
                # With no checks, its own measurement says best what becomes of a wrong target.
                if steps == step.detail.block.steps and (self._check or not is_undoing):
                    return self._and_steps(operation, on, is_undoing, ctrl_state)
        return [step]

    def _and_steps(
        self, operation: Any, on: list[int], is_undoing: bool, ctrl_state: str
    ) -> list[Step]:
        kind = Kind.UNCOMPUTE_AND if is_undoing else Kind.AND
        as_it_stands = None if self._check else [self._call(operation, on)]
        step = Step(kind, _controls(on, ctrl_state), on[2], as_it_stands)
        return [step, *(Step(Kind.RANDOMIZE_BIT, (), bit) for bit in on[3:])]

    def _call(self, operation: Any, on: list[int]) -> Step:
        definition = operation.definition
        bits = definition.qubits + definition.clbits
        key = definition_key(definition)
        if key not in self._blocks:
            self._blocks[key] = self.block(definition.data, bits), definition
        name = operation.call_name if isinstance(operation, CallGate) else None
        return Step(Kind.CALL, detail=SubroutineCall(self._blocks[key][0], on, name))


def is_measurement(operation: Operation) -> bool:
    shape = operation.name, operation.num_qubits, operation.num_clbits
    return shape == ("measure", 1, 1) and operation.definition is None


def _bare_steps(operation: Operation, on: list[int], controls: Controls) -> list[Step]:
    name = operation.name
    if is_measurement(operation):
        return [Step(Kind.MEASURE, controls, *on)]
    if name == "reset" and len(on) == 1:
        return [Step(Kind.RESET, controls, *on)]
    if name == "qb_dealloc" and len(on) == 1 and not controls:
        return [Step(Kind.FREE, (), *on)]
    if name in ("qb_alloc", "qb_dealloc", "barrier"):
        return []
    raise ValueError(
        f"The gate {name} is unknown, and has no definition. Build it from Qrisp's gates, as "
        "with QuantumCircuit.to_gate()."
    )


@cache
def _compiled_ands() -> list[tuple[Sequence[Step], bool, str]]:
    """Qrisp's compiler gives them no class. Each has its steps, its direction and its controls."""
    found = []
    for is_undoing, ctrl_state in product((False, True), ("11", "10", "01", "00")):
        gates = GidneyLogicalAND(is_undoing, ctrl_state).recompile().definition
        block = Decomposer().block(gates.data, gates.qubits + gates.clbits)
        found.append((block.steps, is_undoing, ctrl_state))
    return found


def _controls(slots: Sequence[int], ctrl_state: str) -> Controls:
    return tuple((slot, state == "1") for slot, state in zip(slots, ctrl_state, strict=False))


def _is_plain(operation: Any) -> bool:
    """Whether it is an exact flip or phase. The others go by Qrisp's definition and its phases."""
    if operation.definition is None:
        return True
    base, method = operation.base_operation, str(operation.method)
    is_exact = "pt" not in method and "gidney" not in method and not callable(operation.method)
    if not (is_exact and isinstance(operation, ControlledOperation) and isinstance(base, U3Gate)):
        return False
    angles = _angles(base)
    return not base.global_phase and (angles[0] == 0 or angles == _NOT)


def _one_qubit_steps(gate: Any, controls: Controls, target: int) -> list[Step]:
    steps = _u3_steps(_angles(gate), controls, target)
    if gate.global_phase:
        steps.append(Step(Kind.PHASE, controls, detail=_angle(gate, gate.global_phase)))
    return steps


def _u3_steps(angles: tuple[float, ...], controls: Controls, target: int) -> list[Step]:
    flip = Step(Kind.FLIP, controls, target)
    if angles == _NOT:
        return [flip]
    theta, phi, lam = angles

    def phase(angle: float, value: bool = True) -> Step:
        return Step(Kind.PHASE, (*controls, (target, value)), detail=angle)

    if theta == 0:
        return [phase(phi + lam)] if phi + lam else []
    if theta == math.pi:
        return [phase(phi, False), phase(lam + math.pi), flip]
    if theta == -math.pi:
        return [phase(phi + math.pi, False), phase(lam), flip]
    if not controls:
        return [Step(Kind.ROTATE, (), target, angles)]
    # The halves of the tilt cancel, unless the flips between them turn the second one around.
    there, back = (Step(Kind.ROTATE, (), target, (half, 0, 0)) for half in (theta / 2, -theta / 2))
    return [phase(lam), there, flip, back, flip, phase(phi)]


def _angles(gate: Any) -> tuple[float, ...]:
    given = gate.theta, gate.phi, gate.lam
    # Most gates are flips, and their class has exact angles.
    return given if isinstance(gate, PauliGate) else tuple(_angle(gate, each) for each in given)


def _angle(gate: Operation, angle: Any) -> float:
    try:
        value = float(angle)
    except TypeError:
        raise ValueError(
            f"The gate {gate.name} has the unbound parameter {angle}. Give it a number, or call "
            "get_measurement(subs_dic=..., backend=SparseBackend())."
        ) from None
    check_finite_angle(gate, value)
    value = _reduced(value)
    # Jasp cuts an angle to 15 digits, after which its Hadamard gate would not be known as one.
    quarters = round(value / (math.pi / 2)) * (math.pi / 2)
    return quarters if quarters and abs(value - quarters) < 1e-14 else value


def _reduced(angle: float) -> float:
    """Modulo 4 pi, the period of every rotation, and as accurately as Qrisp's unitary has it.

    Both runners take remainders by a float, which are off by 4e-17 of the angle.
    """
    if abs(angle) <= 2 * math.tau:
        return angle
    # An exact multiple of math.pi, such as 2**i * math.pi, is meant as a multiple of pi.
    if math.remainder(angle, math.pi) == 0:
        return math.remainder(angle, 2 * math.tau)
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


def _with_measured_ands(steps: list[Step], bits: Sequence[Qubit | Clbit]) -> Iterator[Step]:
    """Join the four steps that undo an AND by measurement, which would double the basis states."""
    start = 0
    while start < len(steps):
        first = steps[start]
        joined = first.kind is Kind.ROTATE and _measured_and(steps[start : start + 4], bits)
        yield joined or first
        start += 4 if joined else 1


def _measured_and(steps: list[Step], bits: Sequence[Qubit | Clbit]) -> Step | None:
    if len(steps) < 4 or steps[1].kind is not Kind.MEASURE:
        return None
    target, bit = steps[1].target, steps[1].detail
    if steps[:2] != [Step(Kind.ROTATE, (), target, _HADAMARD), Step(Kind.MEASURE, (), target, bit)]:
        return None
    clearings = Step(Kind.RESET, (), target), Step(Kind.FLIP, ((bit, True),), target)
    clearing, turn = steps[2:] if steps[2] in clearings else steps[:1:-1]
    factors = turn.controls[1:]
    is_correction = turn == Step(Kind.PHASE, ((bit, True), *factors), detail=math.pi)
    is_and = [slot != target and isinstance(bits[slot], Qubit) for slot, _ in factors] == [True] * 2
    if clearing in clearings and is_correction and is_and:
        return Step(Kind.MEASURE_AND, factors, target, steps)
    return None
