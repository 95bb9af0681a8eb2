"""Running steps on the sparse simulator."""

from collections.abc import Callable, Iterable, Sequence

from qrisp_nrsqrt.tools.simulation.faults import Cause, DirtyQubit, LastCall
from qrisp_nrsqrt.tools.simulation.program import Program
from qrisp_nrsqrt.tools.simulation.progress import progress_bar
from qrisp_nrsqrt.tools.simulation.state import State
from qrisp_nrsqrt.tools.simulation.steps import Controls, Kind, Step, Subroutine, SubroutineCall

#: The simulator queues gates, and Python sees Ctrl-C only between two flushes of the queue. The
#: number of queued gates, multiplied by the size of the state in bytes, stays below this limit, so
#: that a flush takes about half a second.
_WORK_PER_FLUSH = 2**35
_MAX_QUEUE = 4096
_CHECKED = Kind.AND, Kind.UNCOMPUTE_AND, Kind.FREE, Kind.END_CLEAN


def final_state(program: Program, keeps_phase: bool = False) -> State:
    """Run the program on qubits that start as 0, and raise ``RuntimeError`` for a dirty qubit."""
    state = State(keeps_phase)
    try:
        with progress_bar(program.main.size, "gates") as bar:
            runner = Runner(state, bar.update, check=program.check)
            runner.run(program.main.steps, range(len(program.bits)))
            state.verify_clean()
    except DirtyQubit as fault:
        subject = program.describe_qubit(fault.cause.slot)
        raise RuntimeError(
            f"{fault.message(subject, f'with probability {fault.probability:.3g}')} Use "
            "oracle_table to find an input that fails, or check=False to run the gates without "
            "this check."
        ) from None
    return state


class Runner:
    """Applies steps to a ``State``, and tells ``advance`` how many it has applied.

    With ``is_oracle``, every measurement and reset must find 0.
    """

    def __init__(
        self,
        state: State,
        advance: Callable[[int], object],
        *,
        check: bool = True,
        is_oracle: bool = False,
    ) -> None:
        self.state = state
        self._advance, self._check, self._is_oracle = advance, check, is_oracle
        self._queued, self._queue_limit = 0, _MAX_QUEUE
        self._last_call: LastCall = None

    def run(self, steps: Iterable[Step], slots: Sequence[int]) -> None:
        """Run the steps. ``slots`` maps their own slots to the slots of the whole program."""
        state, simulator = self.state, self.state.simulator
        for step in steps:
            kind, controls, target, detail = step
            if kind is Kind.CALL:
                self._call(detail, slots)
                continue
            if kind is Kind.X:
                self._controlled_x(controls, slots[target], slots)
            elif kind in _CHECKED and self._check:
                if kind is Kind.UNCOMPUTE_AND:
                    self._controlled_x(controls, slots[target], slots)
                state.expect_clean(slots[target], Cause(kind, slots[target], self._last_call))
                if kind is Kind.AND:
                    self._controlled_x(controls, slots[target], slots)
            elif kind is Kind.PHASE:
                simulator.mcphase(self._wire_controls(controls, slots), detail)
            elif kind is Kind.ROTATE:
                state.rotate(state[slots[target]], *detail)
                self._queue_limit = min(_WORK_PER_FLUSH // max(state.memory, 1), _MAX_QUEUE)
            elif kind is Kind.MEASURE or kind is Kind.RESET:
                self._measure_or_reset(step, slots)
            elif kind is Kind.RANDOMIZE_BIT:
                state.randomize(slots[target])
            else:
                self._run_with_fallback(step, slots)
            self._queued += 1
            if self._queued >= self._queue_limit:
                simulator.flush()
                self._advance(self._queued)
                self._queued = 0

    def _call(self, call: SubroutineCall, slots: Sequence[int]) -> None:
        if call.name:
            self._last_call = call.name, True
        self.run(call.subroutine.steps, [slots[slot] for slot in call.slots])
        if call.name:
            self._last_call = call.name, False

    def _wire_controls(self, controls: Controls, slots: Sequence[int]) -> list[tuple[int, bool]]:
        return self.state.guarded([(self.state[slots[slot]], value) for slot, value in controls])

    def _controlled_x(self, controls: Controls, target: int, slots: Sequence[int]) -> None:
        state = self.state
        # The simulator's cx and ccx are twice as fast as its general mcx.
        match controls:
            case ((first, True),):
                state.simulator.cx(state[slots[first]], state[target])
            case ((first, True), (second, True)):
                state.simulator.ccx(state[slots[first]], state[slots[second]], state[target])
            case ():
                state.x(state[target])
            case _:
                state.simulator.mcx(self._wire_controls(controls, slots), state[target])

    def _measure_or_reset(self, step: Step, slots: Sequence[int]) -> None:
        """Measure or reset. The outcome is copied to a new wire, so the state keeps both values."""
        state, (kind, controls, target, bit) = self.state, step
        if kind is Kind.RESET and not self._is_oracle:
            self._replace(controls, slots[target], state.clean_wire(), slots)
            return
        copy = state.clean_wire()
        state.simulator.mcx(self._wire_controls((*controls, (target, True)), slots), copy)
        if self._is_oracle:
            state.expect_clean_wire(copy, Cause(kind, slots[target], self._last_call))
            copy = state.clean_wire()
        if kind is Kind.MEASURE:
            self._replace(controls, slots[bit], copy, slots)
        else:
            state.discard(copy)

    def _replace(self, controls: Controls, slot: int, wire: int, slots: Sequence[int]) -> None:
        """Where the controls are satisfied, replace the slot's value with that of the wire."""
        state = self.state
        if controls:
            state.simulator.mcswap(self._wire_controls(controls, slots), state[slot], wire)
            state.discard(wire)
        else:
            state.forget(slot)
            state[slot] = wire

    def _run_with_fallback(self, step: Step, slots: Sequence[int]) -> None:
        """Run a step for which a wrong value in the target is not an error.

        That is true of every ``MEASURE_AND``, and with ``check=False`` of the ``_CHECKED`` kinds.
        If the target has the expected value, an AND runs as one Toffoli gate and a freed qubit
        gives up its wire. Otherwise an AND is run gate by gate, and a freed qubit keeps its wire.
        """
        kind, controls, target, gate_by_gate = step
        uncomputes = kind in (Kind.UNCOMPUTE_AND, Kind.MEASURE_AND)
        if uncomputes:
            self._controlled_x(controls, slots[target], slots)
        if not self.state.release(slots[target]):
            if uncomputes:
                self._controlled_x(controls, slots[target], slots)
            # The progress bar's total does not include the gates inside one step.
            self._queued -= Subroutine.of(gate_by_gate or ()).size
            self.run(gate_by_gate or (), slots)
        elif kind is Kind.AND:
            self._controlled_x(controls, slots[target], slots)
        elif kind is Kind.MEASURE_AND:
            self.state.randomize(slots[gate_by_gate[1].detail])
