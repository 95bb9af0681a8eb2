"""Decomposing Qrisp's operations into the steps of ``steps.py``.

This is the one file of the simulator that depends on how Qrisp represents its gates. An operation
is recognised by its class, its angles or its definition. Only a measurement, a reset, an
allocation, a deallocation and a barrier are recognised by name alone, as they have no definition.

An operation that is not recognised is run by its definition, and raises if it has none. So if Qrisp
renames a gate, a simulation can become slower or raise, but its amplitudes stay right.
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
    QubitDealloc,
    U3Gate,
)

from qrisp_nrsqrt.adapter.static.gate import CallGate
from qrisp_nrsqrt.frontend.circuit_checks import check_finite_angle
from qrisp_nrsqrt.tools.adapter.lowering import definition_key
from qrisp_nrsqrt.tools.simulation.steps import Controls, Kind, Step, Subroutine, SubroutineCall

#: The Hadamard gate and the X gate, as the angles theta, phi and lambda of a ``u3`` gate.
_HADAMARD, _X = (math.pi / 2, 0.0, math.pi), (math.pi, 0.0, math.pi)
#: The methods of ``Operation.control`` that are known to add no phase, not even a global one.
_EXACT_METHODS = "auto", "gray", None


class Decomposer:
    """Decomposes instructions into steps, with one ``Subroutine`` for each gate definition.

    A program that iterates, as Grover's algorithm does, repeats the same definitions, so each is
    decomposed only once. With ``check=False``, the step of an AND also carries the gates of Qrisp's
    definition, which the runner falls back on if the target holds a wrong value.
    """

    def __init__(self, check: bool = True) -> None:
        self._check = check
        #: Each entry holds its definition too, so that Python cannot reuse the ids in the key.
        self._subroutines: dict[tuple[int, ...], tuple[Subroutine, object]] = {}
        # If a deallocation passed for an ordinary gate, no freed qubit would ever be checked.
        if [*self._steps(QubitDealloc(), [0])] != [Step(Kind.FREE, (), 0)]:
            raise RuntimeError(
                "The simulator does not recognise how this version of Qrisp frees a qubit, so it "
                "cannot check ancillas. Install a version of Qrisp that qrisp-nrsqrt supports."
            )

    def decompose(self, data: Iterable[Instruction], bits: Sequence[Qubit | Clbit]) -> Subroutine:
        """Decompose the instructions. The slot of a qubit or clbit is its index in ``bits``."""
        steps = [*self._inlined(data, bits, range(len(bits)))]
        return Subroutine.of([*_join_measured_ands(steps, bits)])

    def _inlined(
        self, data: Iterable[Instruction], bits: Sequence[Qubit | Clbit], slots: Sequence[int]
    ) -> Iterator[Step]:
        # Bits are matched by identifier, as they are when Qrisp itself inlines a definition.
        slot_of = dict(zip((bit.identifier for bit in bits), slots, strict=True))
        for each in data:
            operands = [slot_of[bit.identifier] for bit in (*each.qubits, *each.clbits)]
            yield from self._steps(each.op, operands)

    def _steps(self, operation: Any, slots: list[int], controls: Controls = ()) -> Iterable[Step]:
        """Decompose one operation that acts on the ``slots``.

        ``controls`` are the classical bits that control the operation. If a classically controlled
        operation has a definition, Qrisp moves the control onto the gates inside it. So only an
        operation without a definition arrives here with ``controls``.
        """
        definition = operation.definition
        if isinstance(operation, U3Gate):
            return _one_qubit_steps(operation, controls, slots[0])
        if isinstance(operation, PTControlledOperation) and _is_exact_control(operation):
            own = _controls(slots[:-1], operation.ctrl_state)
            return _one_qubit_steps(operation.base_operation, controls + own, slots[-1])
        if isinstance(operation, GidneyLogicalAND):
            return self._and_steps(operation, slots, operation.inv, operation.ctrl_state)
        if isinstance(operation, ClControlledOperation):
            if definition is not None:
                return self._inlined(definition.data, definition.qubits + definition.clbits, slots)
            qubits, clbits = slots[: operation.num_qubits], slots[operation.num_qubits :]
            count = len(clbits) - operation.base_op.num_clbits
            own = _controls(clbits[:count], operation.ctrl_state)
            return self._steps(operation.base_op, qubits + clbits[count:], controls + own)
        if definition is None:
            return _primitive_steps(operation, slots, controls)
        step = self._call(operation, slots)
        if operation.name in _compiled_and_names():
            for steps, is_uncomputation, ctrl_state in _compiled_ands():
                # Without checks, an uncomputation stays a subroutine. Its target may then hold a
                # wrong value, for which only the measurement in its definition gives the true
                # state.
                if steps == step.detail.subroutine.steps and (self._check or not is_uncomputation):
                    return self._and_steps(operation, slots, is_uncomputation, ctrl_state)
        return [step]

    def _and_steps(
        self, operation: Any, slots: list[int], is_uncomputation: bool, ctrl_state: str
    ) -> list[Step]:
        kind = Kind.UNCOMPUTE_AND if is_uncomputation else Kind.AND
        gate_by_gate = None if self._check else [self._call(operation, slots)]
        step = Step(kind, _controls(slots[:2], ctrl_state), slots[2], gate_by_gate)
        return [step, *(Step(Kind.RANDOMIZE_BIT, (), bit) for bit in slots[3:])]

    def _call(self, operation: Any, slots: list[int]) -> Step:
        definition = operation.definition
        bits = definition.qubits + definition.clbits
        key = definition_key(definition)
        if key not in self._subroutines:
            self._subroutines[key] = self.decompose(definition.data, bits), definition
        name = operation.call_name if isinstance(operation, CallGate) else None
        return Step(Kind.CALL, detail=SubroutineCall(self._subroutines[key][0], slots, name))


def is_measurement(operation: Operation) -> bool:
    shape = operation.name, operation.num_qubits, operation.num_clbits
    return shape == ("measure", 1, 1) and operation.definition is None


def _primitive_steps(operation: Operation, slots: list[int], controls: Controls) -> list[Step]:
    """Decompose an operation that has no definition and is not a unitary gate."""
    name = operation.name
    if is_measurement(operation):
        return [Step(Kind.MEASURE, controls, *slots)]
    if name == "reset" and len(slots) == 1:
        return [Step(Kind.RESET, controls, *slots)]
    if name == "qb_dealloc" and not controls:
        return [Step(Kind.FREE, (), slot) for slot in slots[: operation.num_qubits]]
    if name in ("qb_alloc", "qb_dealloc", "barrier"):
        return []
    raise ValueError(
        f"The gate {name} is unknown, and has no definition. Build it from Qrisp's gates, as "
        "with QuantumCircuit.to_gate()."
    )


@cache
def _compiled_and_names() -> set[str]:
    """Ask Qrisp for the names that its compiler gives an AND and its uncomputation."""
    return {GidneyLogicalAND(inverse).recompile().name for inverse in (False, True)}


@cache
def _compiled_ands() -> list[tuple[Sequence[Step], bool, str]]:
    """List each form of a compiled AND: its steps, whether it uncomputes, and its control state.

    A *compiled AND* is the gate that Qrisp's compiler puts in place of a ``GidneyLogicalAND``. It
    has no class of its own, and any gate can have its name, so it is recognised by its steps.
    """
    found = []
    for is_uncomputation, ctrl_state in product((False, True), ("11", "10", "01", "00")):
        gates = GidneyLogicalAND(is_uncomputation, ctrl_state).recompile().definition
        subroutine = Decomposer().decompose(gates.data, gates.qubits + gates.clbits)
        found.append((subroutine.steps, is_uncomputation, ctrl_state))
    return found


def _controls(slots: Sequence[int], ctrl_state: str) -> Controls:
    if len(ctrl_state) != len(slots) or not {*ctrl_state} <= {"0", "1"}:
        raise ValueError(
            f"A gate with {len(slots)} controls has the control state {ctrl_state!r}. Give it a "
            "string with one 0 or 1 for each control."
        )
    return tuple((slot, state == "1") for slot, state in zip(slots, ctrl_state, strict=True))


def _is_exact_control(operation: Any) -> bool:
    """Whether a controlled gate can be run as its base gate with controls, not by its definition.

    That holds for an X gate or a phase gate that is controlled by one of the ``_EXACT_METHODS``,
    and for ``cx``, ``cy`` and ``cz``, which have no definition. Any other definition may have
    relative phases of its own.
    """
    if operation.definition is None:
        return True
    base, is_exact = operation.base_operation, operation.method in _EXACT_METHODS
    if not (is_exact and isinstance(operation, ControlledOperation) and isinstance(base, U3Gate)):
        return False
    angles = _angles(base)
    return not base.global_phase and (angles[0] == 0 or angles == _X)


def _one_qubit_steps(gate: Any, controls: Controls, target: int) -> list[Step]:
    steps = _u3_steps(_angles(gate), controls, target)
    if gate.global_phase:
        steps.append(Step(Kind.PHASE, controls, detail=_angle(gate, gate.global_phase)))
    return steps


def _u3_steps(angles: tuple[float, ...], controls: Controls, target: int) -> list[Step]:
    x = Step(Kind.X, controls, target)
    if angles == _X:
        return [x]
    theta, phi, lam = angles

    def phase(angle: float, value: bool = True) -> Step:
        return Step(Kind.PHASE, (*controls, (target, value)), detail=angle)

    if theta == 0:
        return [phase(phi + lam)] if phi + lam else []
    if theta == math.pi:
        return [phase(phi, False), phase(lam + math.pi), x]
    if theta == -math.pi:
        return [phase(phi + math.pi, False), phase(lam), x]
    if not controls:
        return [Step(Kind.ROTATE, (), target, angles)]
    # Where the controls are not satisfied, the two half rotations cancel. Where they are, the X
    # gates reverse the second half, so that the halves add up.
    first, second = (Step(Kind.ROTATE, (), target, (sign * theta / 2, 0, 0)) for sign in (1, -1))
    return [phase(lam), first, x, second, x, phase(phi)]


def _angles(gate: Any) -> tuple[float, ...]:
    given = gate.theta, gate.phi, gate.lam
    # Most gates are X gates. A PauliGate has exact angles, so it can skip the checks.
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
    # Jasp cuts each angle to 15 digits. Restore a multiple of pi/2, or a Hadamard gate from Jasp
    # would not be recognised.
    quarters = round(value / (math.pi / 2)) * (math.pi / 2)
    return quarters if quarters and abs(value - quarters) < 1e-14 else value


def _reduced(angle: float) -> float:
    """Reduce a large angle modulo 4 pi, which is a period of every rotation.

    Both runners would reduce the angle modulo a float that only approximates the period, with an
    error of 4e-17 of the angle. ``sin`` and ``cos`` reduce the angle exactly, so the result is as
    accurate as Qrisp's own unitary.
    """
    if abs(angle) <= 2 * math.tau:
        return angle
    # An exact multiple of math.pi, such as 2**i * math.pi, is meant as a multiple of pi.
    if math.remainder(angle, math.pi) == 0:
        return math.remainder(angle, 2 * math.tau)
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


def _join_measured_ands(steps: list[Step], bits: Sequence[Qubit | Clbit]) -> Iterator[Step]:
    """Replace the four steps of each measurement-based uncomputation with one ``MEASURE_AND``.

    Run one by one, the four steps would double the number of basis states.
    """
    start = 0
    while start < len(steps):
        first = steps[start]
        joined = first.kind is Kind.ROTATE and _measured_and(steps[start : start + 4], bits)
        yield joined or first
        start += 4 if joined else 1


def _measured_and(steps: list[Step], bits: Sequence[Qubit | Clbit]) -> Step | None:
    """Return the ``MEASURE_AND`` that four steps form, or ``None`` if they are something else.

    The steps are a Hadamard gate on the target, its measurement, and then in either order a
    conditional CZ gate on the two controls and the clearing of the target.
    """
    if len(steps) < 4 or steps[1].kind is not Kind.MEASURE:
        return None
    target, bit = steps[1].target, steps[1].detail
    if steps[:2] != [Step(Kind.ROTATE, (), target, _HADAMARD), Step(Kind.MEASURE, (), target, bit)]:
        return None
    clearings = Step(Kind.RESET, (), target), Step(Kind.X, ((bit, True),), target)
    clearing, correction = steps[2:] if steps[2] in clearings else steps[:1:-1]
    controls = correction.controls[1:]
    is_correction = correction == Step(Kind.PHASE, ((bit, True), *controls), detail=math.pi)
    is_and = [slot != target and isinstance(bits[slot], Qubit) for slot, _ in controls] == [
        True
    ] * 2
    if clearing in clearings and is_correction and is_and:
        return Step(Kind.MEASURE_AND, controls, target, steps)
    return None
