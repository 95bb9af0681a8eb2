"""Running static Qrisp code without changing the user's program, for ``oracle_table``.

Qrisp cannot copy a session together with its variables, and a function may use any variable that
it can reach. So every live session is saved before the code runs, and is restored afterwards.
"""

import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from qrisp import (
    Instruction,
    Operation,
    QuantumBool,
    QuantumCircuit,
    QuantumEnvironment,
    QuantumSession,
    QuantumVariable,
    Qubit,
    QubitAlloc,
    cx,
    merge,
    x,
)

from qrisp_nrsqrt.adapter.probes import set_existing_attributes, trial
from qrisp_nrsqrt.adapter.static.environments import open_environments
from qrisp_nrsqrt.adapter.static.instructions import entries
from qrisp_nrsqrt.adapter.static.sessions import live_sessions, session_of, still_alive
from qrisp_nrsqrt.adapter.variables import ALLOCATION, DEALLOCATION, NAME_PREFIX
from qrisp_nrsqrt.tools.adapter.new_variables import NewVariables

#: The name of the one operation that holds a session's earlier gates.
_EARLIER_GATES = f"{NAME_PREFIX}earlier_gates"
_NOT_NEW_GATES = (_EARLIER_GATES, ALLOCATION)
_MISSING = object()


@dataclass
class Isolation:
    """The record that ``isolated`` yields, about the user's program and the isolated code."""

    #: The name of the variable that each qubit of the user's program belongs to.
    outer_names: dict[Qubit, str]
    #: The qubits of the user's program that a gate had acted on before the code ran.
    touched_before: set[Qubit]
    new_variables: NewVariables

    def sessions_with_only_new_gates(self, kept: Sequence[QuantumVariable]) -> list[QuantumSession]:
        """Remove earlier gates and allocations from all sessions. Return those the code has used.

        ``kept`` has the variables that the caller will read, such as an oracle's inputs and
        results. Their sessions are returned even if they have no gates.
        """
        self.new_variables.sessions += [qubit.qs() for variable in kept for qubit in variable[:]]
        own = {*self.new_variables.sessions, *map(session_of, kept)}
        sessions = []
        for session in live_sessions():
            session.data = [step for step in session.data if step.op.name not in _NOT_NEW_GATES]
            is_outer = any(qubit in self.outer_names for qubit in session.qubits)
            if session in own or (is_outer and session.data):
                sessions.append(session)
        # Qrisp lists its sessions in an arbitrary order, and an error should not depend on that.
        return sorted(sessions, key=lambda session: min(map(hash, session.qubits), default=0))


def isolated() -> AbstractContextManager[Isolation]:
    """Run the body outside every open environment, and then restore the user's program."""
    # The trial raises if it fails. It uses _isolated, so that it does not call itself.
    _restores_program()
    return _isolated()


@contextmanager
def _isolated() -> Iterator[Isolation]:
    sessions = live_sessions()
    aliases = [alias for each in sessions for alias in still_alive(each.shadow_sessions)]
    variables = [v for each in sessions for v in each.qv_list + each.deleted_qv_list]
    qubits = [qubit for each in sessions for qubit in each.qubits]
    clbits = [clbit for each in sessions for clbit in each.clbits]
    saved_objects = [
        (each, dict(vars(each))) for each in (*sessions, *aliases, *variables, *clbits)
    ]
    saved_qubits = [[getattr(q, slot, _MISSING) for slot in Qubit.__slots__] for q in qubits]
    environment, registry = QuantumEnvironment.deepest_environment[0], QuantumVariable.live_qvs

    names = {qubit: qubit.identifier.rsplit(".", 1)[0] for qubit in qubits}
    names.update({qubit: variable.name for variable in variables for qubit in variable.reg})
    isolation = Isolation(names, set(), NewVariables(registry))
    try:
        _swap_containers_for_copies([each for each, _ in saved_objects])
        for session in sessions:
            isolation.touched_before |= _fold_earlier_gates(session)
        QuantumEnvironment.deepest_environment[0] = None
        QuantumVariable.live_qvs = isolation.new_variables
        yield isolation
    finally:
        isolation.new_variables.lose(sessions, {id(each) for each, _ in saved_objects})
        QuantumEnvironment.deepest_environment[0], QuantumVariable.live_qvs = environment, registry
        set_existing_attributes(QuantumSession, qs_tracker=[*map(weakref.ref, sessions)])
        for each, attributes in saved_objects:
            vars(each).clear()
            vars(each).update(attributes)
        for qubit, values in zip(qubits, saved_qubits, strict=True):
            _restore_qubit(qubit, values)


@trial("run a function apart from the program around it")
def _restores_program() -> bool:
    """Create, merge, change and delete variables in isolation, and look at what is left."""
    used, idle, earlier = (QuantumBool(name=f"{NAME_PREFIX}trial_{i}") for i in range(3))
    x(earlier)

    def state() -> object:
        sessions = [*map(session_of, (used, idle))]
        contents = [([*each.data], [*each.qubits], [*each.env_stack]) for each in sessions]
        is_tracked = {*sessions} <= {*live_sessions()}
        return sessions[0] == sessions[1], is_tracked, contents, idle.is_deleted()

    with QuantumEnvironment() as environment:
        merge(earlier, used)
        x(used)
        before = state()
        with _isolated() as isolation:
            is_outside = not open_environments()
            new = QuantumBool(name=f"{NAME_PREFIX}trial_new")
            copy = new.duplicate(name=f"{NAME_PREFIX}trial_copy")
            cx(used, idle)
            idle.delete()
            gates = [
                step.op.name
                for each in isolation.sessions_with_only_new_gates([])
                for step in each.data
            ]
        return (
            is_outside
            and gates == ["cx", DEALLOCATION]
            and {*map(id, isolation.new_variables.lost)} == {id(new), id(copy)}
            and isolation.touched_before == {earlier[0], used[0]}
            and open_environments() == [environment]
            and state() == before
        )


def mark_as_unknown(qubits: Iterable[Qubit]) -> None:
    """Place an operation that does nothing on each qubit, but is declared to change it.

    Qrisp and our own calls both assume that a qubit without a gate holds 0. That would be wrong for
    an input whose value the simulator sets from outside.
    """
    for qubit in qubits:
        merge(qubit).append(_opaque("input", QuantumCircuit(1)), [qubit])


def _opaque(name: str, circuit: QuantumCircuit) -> Operation:
    """Return the circuit as one operation that is declared to change all its qubits."""
    operation = Operation(name, len(circuit.qubits), len(circuit.clbits), circuit)
    permeability = dict.fromkeys(range(operation.num_qubits), False)
    set_existing_attributes(operation, is_qfree=False, permeability=permeability)
    return operation


def _swap_containers_for_copies(objects: Sequence[object]) -> None:
    """Give the objects copies of their lists and sets, because Qrisp changes those in place.

    Merged sessions share their containers, so they must share the copies too.
    """
    copies: dict[int, object] = {}
    for each in objects:
        for name, value in vars(each).items():
            if isinstance(value, list | set):
                if id(value) not in copies:
                    copies[id(value)] = value.copy()
                vars(each)[name] = copies[id(value)]


def _fold_earlier_gates(session: QuantumSession) -> set[Qubit]:
    """Hide the session's open environments, and replace its gates with one operation.

    The earlier gates can then be told from the new ones. They cannot simply be removed, because the
    isolated code may measure a variable of the user's program. Return the qubits that have had a
    gate.
    """
    history = [session.data, *(environment.original_data for environment in session.env_stack)]
    gates = [entry for data in history for entry in entries(data) if isinstance(entry, Instruction)]
    touched = {qubit for gate in gates for qubit in gate.qubits}
    live = [qubit for variable in session.qv_list for qubit in variable.reg]
    if session.env_stack or not gates:
        # The gates in an open environment are not final, so Qrisp would not measure them either.
        session.data = [Instruction(QubitAlloc(), [qubit], []) for qubit in live]
    else:
        earlier = QuantumCircuit()
        set_existing_attributes(
            earlier,
            qubits=[qubit for qubit in session.qubits if qubit in touched],
            clbits=[*session.clbits],
            data=[step for step in session.data if touched.issuperset(step.qubits)],
        )
        session.data = [
            *(Instruction(QubitAlloc(), [qubit], []) for qubit in live if qubit not in touched),
            Instruction(_opaque(_EARLIER_GATES, earlier), earlier.qubits, earlier.clbits),
        ]
    session.env_stack.clear()
    session.uncomp_stack.clear()
    return touched


def _restore_qubit(qubit: Qubit, values: Sequence[object]) -> None:
    for slot, value in zip(Qubit.__slots__, values, strict=True):
        if value is not _MISSING:
            setattr(qubit, slot, value)
        elif hasattr(qubit, slot):
            delattr(qubit, slot)
