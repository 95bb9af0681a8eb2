"""Running whole circuits, and saying what is wrong with a broken one."""

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from qrisp import Clbit, QuantumCircuit, Qubit
from tqdm import tqdm

from qrisp_nrsqrt.simulation.opening import Call, Controls, Kind, Opener, Step
from qrisp_nrsqrt.simulation.outcomes import Codes, by_codes
from qrisp_nrsqrt.simulation.state import State

#: The seconds after which a run shows a bar.
BAR_DELAY = 2
#: Python sees Ctrl-C only between two stretches. Their gates times the state's bytes stay below
#: this, which is about half a second.
_STRETCH_WORK = 2**35
_LONGEST_STRETCH = 4096

_FAULTS = {
    Kind.FREE: "{} is freed",
    Kind.AND: "{} is the target of an AND",
    Kind.UNDO_AND: "{} is left by the undoing of an AND",
}


def run(
    circuits: Sequence[QuantumCircuit], registers: Sequence[tuple[int, Sequence[Qubit | Clbit]]]
) -> list[tuple[Codes, float]]:
    """Run the circuits side by side. Each register comes with the number of its circuit."""
    opener, calls = Opener(), []
    names: list[tuple[int, str]] = []
    for number, circuit in enumerate(circuits):
        bits = circuit.qubits + circuit.clbits
        slots = range(len(names), len(names) + len(bits))
        names += [(number, bit.identifier) for bit in bits]
        calls.append(Call(opener.block(circuit.data, bits), slots, None))
    slot_of = {name: slot for slot, name in enumerate(names)}
    read = [[slot_of[number, bit.identifier] for bit in bits] for number, bits in registers]

    with _bar(sum(call.block.size for call in calls)) as bar:
        runner = _Runner([name for _, name in names], bar.update)
        for call in calls:
            runner.run(call.block.steps, call.slots)
        found = runner.state.probabilities(slot for slots in read for slot in slots)
    return by_codes(found, [[runner.state.get(slot) for slot in slots] for slots in read])


def _bar(steps: int) -> Any:
    is_watched = sys.stderr is not None and (
        sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
    )
    look: dict[str, Any] = {"desc": "Simulating", "unit": " gates", "unit_scale": True}
    return tqdm(
        total=steps, miniters=1, delay=BAR_DELAY, leave=False, disable=not is_watched, **look
    )


class _Runner:
    def __init__(self, names: Sequence[str], advance: Callable[[int], object]) -> None:
        self.state = State(_Blame(names).error)
        self._advance = advance
        self._waiting, self._stretch = 0, _LONGEST_STRETCH
        #: Our call that runs now or ran last, and whether it still runs.
        self._place: tuple[str, bool] | None = None

    def run(self, steps: Iterable[Step], slots: Sequence[int]) -> None:
        state, simulator = self.state, self.state.simulator
        for kind, controls, target, detail in steps:
            if kind is Kind.CALL:
                self._call(detail, slots)
                continue
            if kind is Kind.FLIP:
                self._flip(controls, slots[target], slots)
            elif kind is Kind.PHASE:
                simulator.mcphase(self._wired(controls, slots), detail)
            elif kind is Kind.ROTATE:
                state.make_room()
                simulator.u3(state[slots[target]], *detail)
                self._stretch = min(_STRETCH_WORK // max(state.memory, 1), _LONGEST_STRETCH)
            elif kind is Kind.MEASURE:
                self._measure(controls, slots[target], slots[detail], slots)
            elif kind is Kind.RESET:
                self._replace(controls, slots[target], state.clean_wire(), slots)
            elif kind is Kind.MEASURE_AND:
                self._measure_and(controls, slots[target], detail, slots)
            else:
                if kind is Kind.UNDO_AND:
                    self._flip(controls, slots[target], slots)
                state.expect_clean(slots[target], (kind, slots[target], self._place))
                if kind is Kind.AND:
                    self._flip(controls, slots[target], slots)
            self._waiting += 1
            if self._waiting >= self._stretch:
                simulator.flush()
                self._advance(self._waiting)
                self._waiting = 0

    def _call(self, call: Call, slots: Sequence[int]) -> None:
        if call.name:
            self._place = call.name, True
        self.run(call.block.steps, [slots[slot] for slot in call.slots])
        if call.name:
            self._place = call.name, False

    def _wired(self, controls: Controls, slots: Sequence[int]) -> list[tuple[int, bool]]:
        return [(self.state[slots[slot]], value) for slot, value in controls]

    def _flip(self, controls: Controls, target: int, slots: Sequence[int]) -> None:
        state = self.state
        # The simulator is twice as fast on the gates that have a name.
        match controls:
            case ((first, True),):
                state.simulator.cx(state[slots[first]], state[target])
            case ((first, True), (second, True)):
                state.simulator.ccx(state[slots[first]], state[slots[second]], state[target])
            case ():
                state.simulator.x(state[target])
            case _:
                state.simulator.mcx(self._wired(controls, slots), state[target])

    def _measure(self, controls: Controls, qubit: int, bit: int, slots: Sequence[int]) -> None:
        """A copy stands for the classical bit, so that both outcomes go on."""
        copy = self.state.clean_wire()
        self.state.simulator.mcx([*self._wired(controls, slots), (self.state[qubit], True)], copy)
        self._replace(controls, bit, copy, slots)

    def _replace(self, controls: Controls, slot: int, wire: int, slots: Sequence[int]) -> None:
        """Where the controls hold, give the slot the wire's value and forget its own."""
        state = self.state
        if controls:
            state.simulator.mcswap(self._wired(controls, slots), state[slot], wire)
            state.discard(wire)
        else:
            state.forget(slot)
            state[slot] = wire

    def _measure_and(
        self, factors: Controls, target: int, steps: Sequence[Step], slots: Sequence[int]
    ) -> None:
        state, bit = self.state, slots[steps[1].detail]
        self._flip(factors, target, slots)
        if state.is_surely(state[target], False):
            state.forget(bit)
            state.coins.add(bit)
        else:
            self._flip(factors, target, slots)
            self._waiting -= len(steps)
            self.run(steps, slots)


class _Blame(NamedTuple):
    names: Sequence[str]

    def error(self, cause: tuple[Kind, int, tuple[str, bool] | None], dirt: float) -> RuntimeError:
        kind, slot, place = cause
        variable, _, index = self.names[slot].rpartition(".")
        if variable.startswith("nrsqrt_scratch"):
            subject = "A scratch qubit"
        elif variable.startswith("nrsqrt_"):
            subject = f"Qubit {index} of the result {variable}"
        else:
            subject = f"Qubit {index} of the variable {variable}" if variable else "A qubit"
        where = f" {'in' if place[1] else 'after'} {place[0]}" if place else ""
        return RuntimeError(
            f"{_FAULTS[kind].format(subject)}{where}, and is 1 with probability {dirt:.3g}. The "
            "usual causes: the body of a scope changed the value of an input or of the result, "
            "out was not 0, or a variable was deleted before it was undone."
        )
