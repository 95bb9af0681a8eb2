"""Running steps on the sparse simulator."""

from collections.abc import Callable, Iterable, Sequence

from qrisp_nrsqrt.simulation.faults import Cause, DirtyQubit, Place
from qrisp_nrsqrt.simulation.program import Program
from qrisp_nrsqrt.simulation.progress import bar
from qrisp_nrsqrt.simulation.state import State
from qrisp_nrsqrt.simulation.steps import Controls, Kind, Step, Subroutine, SubroutineCall

#: Python sees Ctrl-C only between two stretches. Their gates times the state's bytes stay below
#: this, which is about half a second.
_STRETCH_WORK = 2**35
_LONGEST_STRETCH = 4096
_CHECKED = Kind.AND, Kind.UNCOMPUTE_AND, Kind.FREE, Kind.END_CLEAN


def final_state(program: Program, keeps_phase: bool = False) -> State:
    state = State(keeps_phase)
    try:
        with bar(program.block.size, "gates") as shown:
            runner = Runner(state, shown.update, check=program.check)
            runner.run(program.block.steps, range(len(program.bits)))
            state.check_suspects()
    except DirtyQubit as fault:
        subject = program.subject(fault.cause.slot)
        raise RuntimeError(
            f"{fault.message(subject, f'with probability {fault.probability:.3g}')} oracle_table "
            "finds an input that fails, and check=False runs the gates without this check."
        ) from None
    return state


class Runner:
    def __init__(
        self,
        state: State,
        advance: Callable[[int], object],
        *,
        check: bool = True,
        is_oracle: bool = False,
    ) -> None:
        """In an oracle, a measurement or a reset has to find 0."""
        self.state = state
        self._advance, self._check, self._is_oracle = advance, check, is_oracle
        self._waiting, self._stretch = 0, _LONGEST_STRETCH
        self._place: Place = None

    def run(self, steps: Iterable[Step], slots: Sequence[int]) -> None:
        state, simulator = self.state, self.state.simulator
        for step in steps:
            kind, controls, target, detail = step
            if kind is Kind.CALL:
                self._call(detail, slots)
                continue
            if kind is Kind.FLIP:
                self._flip(controls, slots[target], slots)
            elif kind in _CHECKED and self._check:
                if kind is Kind.UNCOMPUTE_AND:
                    self._flip(controls, slots[target], slots)
                state.expect_clean(slots[target], Cause(kind, slots[target], self._place))
                if kind is Kind.AND:
                    self._flip(controls, slots[target], slots)
            elif kind is Kind.PHASE:
                simulator.mcphase(self._wired(controls, slots), detail)
            elif kind is Kind.ROTATE:
                state.rotate(state[slots[target]], *detail)
                self._stretch = min(_STRETCH_WORK // max(state.memory, 1), _LONGEST_STRETCH)
            elif kind is Kind.MEASURE or kind is Kind.RESET:
                self._collapse(step, slots)
            elif kind is Kind.RANDOMIZE_BIT:
                state.toss(slots[target])
            else:
                self._run_unchecked(step, slots)
            self._waiting += 1
            if self._waiting >= self._stretch:
                simulator.flush()
                self._advance(self._waiting)
                self._waiting = 0

    def _call(self, call: SubroutineCall, slots: Sequence[int]) -> None:
        if call.name:
            self._place = call.name, True
        self.run(call.block.steps, [slots[slot] for slot in call.slots])
        if call.name:
            self._place = call.name, False

    def _wired(self, controls: Controls, slots: Sequence[int]) -> list[tuple[int, bool]]:
        return self.state.where([(self.state[slots[slot]], value) for slot, value in controls])

    def _flip(self, controls: Controls, target: int, slots: Sequence[int]) -> None:
        state = self.state
        # The simulator is twice as fast on the gates that have a name.
        match controls:
            case ((first, True),):
                state.simulator.cx(state[slots[first]], state[target])
            case ((first, True), (second, True)):
                state.simulator.ccx(state[slots[first]], state[slots[second]], state[target])
            case ():
                state.flip(state[target])
            case _:
                state.simulator.mcx(self._wired(controls, slots), state[target])

    def _collapse(self, step: Step, slots: Sequence[int]) -> None:
        """A copy stands for a measured bit, so that both outcomes go on."""
        state, (kind, controls, target, bit) = self.state, step
        if kind is Kind.RESET and not self._is_oracle:
            self._replace(controls, slots[target], state.clean_wire(), slots)
            return
        copy = state.clean_wire()
        state.simulator.mcx(self._wired((*controls, (target, True)), slots), copy)
        if self._is_oracle:
            state.suspect(copy, Cause(kind, slots[target], self._place))
            copy = state.clean_wire()
        if kind is Kind.MEASURE:
            self._replace(controls, slots[bit], copy, slots)
        else:
            state.discard(copy)

    def _replace(self, controls: Controls, slot: int, wire: int, slots: Sequence[int]) -> None:
        """Where the controls hold, give the slot the wire's value and forget its own."""
        state = self.state
        if controls:
            state.simulator.mcswap(self._wired(controls, slots), state[slot], wire)
            state.discard(wire)
        else:
            state.forget(slot)
            state[slot] = wire

    def _run_unchecked(self, step: Step, slots: Sequence[int]) -> None:
        """The short way if the target is as it should be, and else gate by gate."""
        kind, factors, target, as_it_stands = step
        undoes = kind in (Kind.UNCOMPUTE_AND, Kind.MEASURE_AND)
        if undoes:
            self._flip(factors, slots[target], slots)
        if not self.state.release(slots[target]):
            if undoes:
                self._flip(factors, slots[target], slots)
            self._run_uncounted(as_it_stands or (), slots)
        elif kind is Kind.AND:
            self._flip(factors, slots[target], slots)
        elif kind is Kind.MEASURE_AND:
            self.state.toss(slots[as_it_stands[1].detail])

    def _run_uncounted(self, steps: Sequence[Step], slots: Sequence[int]) -> None:
        self._waiting -= Subroutine.of(steps).size
        self.run(steps, slots)
