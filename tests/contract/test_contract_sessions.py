"""Where Qrisp keeps the state of sessions, variables and qubits."""

import copy
import gc
import weakref

import numpy as np
import pytest
import sympy
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumEnvironment,
    QuantumFloat,
    QuantumSession,
    QuantumVariable,
    Qubit,
    control,
    cx,
    fast_append,
    measure,
    merge,
    rz,
    x,
)

from tests.contract.probes import callers, names

CONTAINERS = (list, dict, set, np.ndarray)


def targets(references):
    """Return the ids, as sessions and variables define ``==`` for their own ends."""
    return [id(reference()) for reference in references]


def test_a_static_variable_keeps_its_qubits_in_a_list():
    """A static variable keeps its qubits in the list ``reg``.

    Their identifiers are ``name.0``, ``name.1`` and so on.

    We use it: ``adapter/variables.py`` recognises a static variable by ``reg`` being a sequence.
    Our messages take a variable's name from the ``identifier`` of its qubit
    (``tools/simulation/program.py``, ``tools/adapter/isolation.py``).

    If it changes: Static variables would be refused, or messages would name the wrong variable.
    """
    variable = QuantumVariable(2, name="a")
    assert type(variable.reg) is list
    assert variable.reg == [variable[0], variable[1]]
    assert [qubit.identifier for qubit in variable.reg] == ["a.0", "a.1"]


def test_a_qubit_refers_to_its_current_session_weakly():
    """``qubit.qs`` is a weak reference to the current session, which ``merge(qubit)`` also returns.

    We use it: We ask a qubit for its session, because some of Qrisp's functions give a variable the
    qubits of another session (``adapter/static/sessions.py``, ``adapter/static/merging.py``,
    ``adapter/static/fences.py``, ``adapter/static/hidden_allocations.py``,
    ``tools/adapter/isolation.py``, ``tools/adapter/new_variables.py``).

    If it changes: We would place gates in the wrong session, or simulate the wrong one.
    """
    first, second = QuantumBool(), QuantumBool()
    cx(first, second)
    qubit = second[0]
    assert qubit.qs() is merge(qubit) is first.qs is second.qs
    del first, second
    gc.collect()
    assert qubit.qs() is None


def test_a_qubit_takes_gates_while_it_is_marked_as_allocated():
    """``qubit.allocated`` alone decides whether Qrisp accepts a gate on the qubit.

    We use it: We set the flag on our ancilla wires (``adapter/static/__init__.py``), and read it to
    find the live qubits (``adapter/static/sessions.py``, ``adapter/static/named_gates.py``).

    If it changes: Every static call would raise.
    """
    variable = QuantumBool()
    assert variable[0].allocated is True
    variable.delete()
    assert variable[0].allocated is False
    with pytest.raises(Exception, match="unallocated"):
        x(variable[0])
    variable[0].allocated = True
    x(variable[0])
    assert names(variable.qs.data)[-1] == "x"


def test_fast_append_adds_a_qubit_without_comparing_it():
    """Inside ``fast_append()``, ``add_qubit`` does not compare the new qubit with all others.

    We use it: ``adapter/static/__init__.py`` adds its ancilla wires cheaply in that way.

    If it changes: Long programs would build more slowly.
    """
    session = QuantumVariable(1, name="a").qs
    with pytest.raises(Exception, match="already exists"):
        session.add_qubit(Qubit("a.0"))
    with fast_append():
        assert session.add_qubit(Qubit("a.0")).qs() is session


def test_fast_append_0_makes_gates_merge_sessions_again():
    """Inside ``fast_append(0)``, appending a gate checks and merges sessions again.

    It does neither while Qrisp compiles an environment.

    We use it: A trial can start at that time, from a call in a condition's function. So
    ``adapter/probes.py`` runs every trial inside ``fast_append(0)``.

    If it changes: A trial inside a condition would fail.
    """
    first, second = QuantumBool(), QuantumBool()
    with fast_append(3), fast_append(0):
        cx(first, second)
    assert first.qs is second.qs


def test_a_session_lists_its_variables():
    """A session has its variables in ``qv_list``, ``deleted_qv_list`` and ``uncomp_stack``.

    We use it: Isolation saves or clears these lists (``tools/adapter/isolation.py``,
    ``tools/adapter/new_variables.py``). ``adapter/static/sessions.py`` lists the live variables,
    which the simulator names in its messages and ``adapter/static/named_gates.py`` searches for a
    gate's targets.

    If it changes: ``oracle_table`` and the other readers would raise an ``AttributeError``.
    """
    kept = QuantumBool(name="kept")
    QuantumBool(name="deleted", qs=kept.qs).delete()
    assert [each.name for each in kept.qs.qv_list] == ["kept"]
    assert [each.name for each in kept.qs.deleted_qv_list] == ["deleted"]
    assert kept.qs.uncomp_stack == []


def test_deleting_a_variable_forgets_the_first_one_of_its_name(monkeypatch):
    """``delete`` removes the first entry of ``QuantumVariable.live_qvs`` with the variable's name.

    That list refers weakly to the variables of all sessions, so the entry may be another variable.

    We use it: ``adapter/variables.py`` never gives out a name twice.

    If it changes: Qrisp could forget the wrong variable, or merging sessions could raise on a clash
    of names.
    """
    monkeypatch.setattr(QuantumVariable, "live_qvs", [])
    older, newer = QuantumBool(name="twin"), QuantumBool(name="twin")
    assert targets(QuantumVariable.live_qvs) == [id(older), id(newer)]
    newer.delete()
    assert targets(QuantumVariable.live_qvs) == [id(newer)]


def test_a_name_with_a_star_gives_way_in_a_merge():
    """A ``*`` at the end of a name lets Qrisp rename the variable if another one has the name.

    We use it: We end the names of our variables with ``*``, so that the user may take such a name
    later (``adapter/__init__.py``, ``adapter/traced/__init__.py``).

    If it changes: Merging sessions could raise on a clash of names.
    """
    starred, plain = QuantumBool(name="taken*"), QuantumBool(name="taken")
    assert starred.name == "taken"
    merge(starred, plain)
    assert plain.name == "taken" != starred.name


def test_the_active_sessions_are_those_of_the_tracker(monkeypatch):
    """``get_active_quantum_sessions`` returns the sessions that ``qs_tracker`` lists.

    A new environment is entered in those sessions alone.

    We use it: ``adapter/static/sessions.py`` finds the live sessions in that way. Isolation
    restores the list (``tools/adapter/isolation.py``), and a trial swaps it for an empty one
    (``adapter/probes.py``).

    If it changes: Environments would pass over a session that was merged in isolation. A trial
    guards against that.
    """
    first, second = QuantumSession(), QuantumSession()
    assert {id(first), id(second)} <= {*targets(QuantumSession.get_active_quantum_sessions())}
    monkeypatch.setattr(QuantumSession, "qs_tracker", [weakref.ref(second)])
    assert targets(QuantumSession.get_active_quantum_sessions()) == [id(second)]
    with QuantumEnvironment() as environment:
        assert (first.env_stack, second.env_stack) == ([], [environment])


def test_merged_sessions_share_their_lists():
    """Merged sessions share their lists, and the survivor has the other in ``shadow_sessions``.

    We use it: Isolation saves and restores both sessions (``tools/adapter/isolation.py``).

    If it changes: A session would keep gates from the isolated function.
    """
    sessions = QuantumBool().qs, QuantumBool().qs
    survivor = merge(sessions)
    (merged_away,) = [each for each in sessions if each is not survivor]
    assert targets(survivor.shadow_sessions) == [id(merged_away)]
    for name in ("data", "qubits", "qv_list", "env_stack"):
        assert vars(merged_away)[name] is vars(survivor)[name]


def test_sessions_hash_and_compare_by_the_identity_of_their_data():
    """Two sessions are equal, and hash alike, if their ``data`` is the same list.

    So merged sessions are equal, and separate sessions differ even if they have the same gates. A
    new gate does not change the hash.

    We use it: We keep sessions in sets and as keys, so that merged sessions count as one
    (``adapter/static/sessions.py``, ``tools/adapter/isolation.py``,
    ``tools/adapter/new_variables.py``, ``tools/verification/outer_variables.py``).

    If it changes: The tools could simulate or count a merged session twice, or take two sessions
    for one. ``oracle_table`` could miss a session that the oracle has used.
    """
    first, second = QuantumSession(), QuantumSession()
    assert first.data == second.data
    assert first != second
    assert len({first, second}) == 2
    before = hash(first)
    flag = QuantumBool(qs=first).flip()
    assert hash(first) == before
    merge(flag, QuantumBool(qs=second))
    assert first is not second
    assert first == second
    assert len({first, second}) == 1
    vars(second)["data"] = second.data.copy()
    assert first != second


def test_assigning_to_the_data_of_a_session_refills_the_same_list():
    """An assignment to ``session.data`` keeps the list, and replaces its contents.

    We use it: Isolation assigns to ``data`` to fold a session's earlier gates into one, and later
    to remove them (``tools/adapter/isolation.py``). Meanwhile, the session must keep its hash and
    stay equal to the sessions that were merged into it.

    If it changes: Merged sessions would come apart, and ``oracle_table`` could miss gates or a
    whole session.
    """
    sessions = QuantumBool().qs, QuantumBool().flip().qs
    survivor = merge(sessions)
    original, before = survivor.data, hash(survivor)
    survivor.data = [each for each in original if each.op.name == "x"]
    assert names(original) == ["x"]
    assert all(each.data is original for each in sessions)
    assert hash(survivor) == before


def test_the_hashes_of_qubits_rise_in_the_order_of_creation():
    """A newer qubit has a higher hash, whatever its name and its session.

    We use it: Qrisp lists its sessions in an arbitrary order. So ``tools/adapter/isolation.py``
    sorts them by the lowest hash of their qubits.

    If it changes: Tables would stay right. But if an oracle has several faults, the one that
    ``oracle_table`` reports could vary from run to run.
    """
    qubits = [qubit for name in "cab" for qubit in QuantumVariable(20, name=name)]
    hashes = [*map(hash, qubits)]
    assert hashes == sorted({*hashes})
    merge(qubits[::-1])
    assert [*map(hash, qubits)] == hashes


def test_a_program_changes_little_but_lists_in_place():
    """Sessions, variables and classical bits keep their state in their ``__dict__``.

    Of the containers there, Qrisp changes only the lists and the set ``abstract_params`` in place.

    We use it: Isolation saves and restores every place where Qrisp keeps state, and copies the
    containers that Qrisp changes in place (``tools/adapter/isolation.py``).

    If it changes: ``oracle_table`` would leave a trace in the user's program. A trial checks the
    gates, the qubits and the environments.
    """
    number, flag = QuantumFloat(2), QuantumBool()
    objects = [number, flag, number.qs, flag.qs, QuantumSession().add_clbit()]
    others = [
        (name, value, copy.copy(value))
        for each in objects
        for name, value in vars(each).items()
        if isinstance(value, dict | set)
    ]
    with control(flag):
        number += 1
    (number == 1).uncompute()
    rz(sympy.Symbol("angle"), number[0])
    measure(number)
    number.delete()
    assert {name for name, value, before in others if value != before} == {"abstract_params"}


def test_a_qubit_keeps_all_of_its_state_in_slots():
    """A qubit keeps its state in ``__slots__``, and no slot holds a container.

    For the use and the risk, see ``test_a_program_changes_little_but_lists_in_place``.
    """
    qubit = QuantumBool()[0]
    assert not hasattr(qubit, "__dict__")
    assert {"qs", "allocated", "identifier"} <= {*Qubit.__slots__}
    assert not any(isinstance(getattr(qubit, slot, None), CONTAINERS) for slot in Qubit.__slots__)


def test_the_classes_keep_no_other_state():
    """``qs_tracker``, ``live_qvs`` and ``deepest_environment`` are all of the global state.

    For the use and the risk, see ``test_a_program_changes_little_but_lists_in_place``.
    """
    kinds = QuantumSession, QuantumVariable, QuantumEnvironment
    state = {
        name
        for kind in kinds
        for name, value in vars(kind).items()
        if isinstance(value, CONTAINERS) and not name.startswith("__")
    }
    # These two only make names unique and put variables in order, so they need no restoring.
    counters = {"creation_counter", "name_tracker"}
    assert state - counters == {"qs_tracker", "live_qvs", "deepest_environment"}


def test_a_deleted_variable_has_a_live_duplicate_of_its_format():
    """``duplicate()`` of a deleted variable returns a live one of the same number format.

    We use it: ``oracle_table`` reads the format of a deleted variable in that way
    (``tools/verification/columns.py``).

    If it changes: ``oracle_table`` would raise on such a variable.
    """
    deleted = QuantumFloat(3, -1, signed=True)
    deleted.delete()
    duplicate = deleted.duplicate()
    assert (deleted.is_deleted(), duplicate.is_deleted()) == (True, False)
    assert (duplicate.msize, duplicate.exponent, duplicate.signed) == (3, -1, True)


def test_swapping_the_global_lists_hides_one_program_from_another(monkeypatch):
    """Qrisp finds the open environments, the sessions and the variables through three lists.

    They are ``QuantumEnvironment.deepest_environment``, ``QuantumSession.qs_tracker`` and
    ``QuantumVariable.live_qvs``.

    We use it: A trial runs in the middle of the user's program, and must not disturb it. So
    ``adapter/probes.py`` sets ``deepest_environment[0]`` to ``None`` and replaces the other two
    lists with empty ones. It puts all three back after the trial.

    If it changes: The user's environments could take in a trial's gates, and ``auto_uncompute``
    could take a trial's variables for the user's.
    """
    flag, target = QuantumBool(), QuantumBool()
    with control(flag):
        sessions, variables = QuantumSession.qs_tracker, QuantumVariable.live_qvs
        before = targets(sessions), targets(variables)
        with monkeypatch.context() as swap:
            swap.setattr(QuantumSession, "qs_tracker", [])
            swap.setattr(QuantumVariable, "live_qvs", [])
            innermost = QuantumEnvironment.deepest_environment[0]
            QuantumEnvironment.deepest_environment[0] = None
            first, second = QuantumBool(), QuantumBool()
            with control(first):
                x(second)
            assert targets(QuantumVariable.live_qvs) == [id(first), id(second)]
            QuantumEnvironment.deepest_environment[0] = innermost
        assert {*targets(sessions)} <= {*before[0], id(None)}
        assert {*targets(variables)} <= {*before[1], id(None)}
        x(target)
    for pair in (first, second), (flag, target):
        gates = [each for each in pair[1].qs.data if each.op.name != "qb_alloc"]
        assert [(each.op.name, each.qubits) for each in gates] == [("cx", pair[0][:] + pair[1][:])]


def test_a_copy_of_the_creation_counter_counts_in_its_place(monkeypatch):
    """Qrisp increments the array ``QuantumVariable.creation_counter`` in place for each variable.

    Some variables get the suffix of their name from it.

    We use it: A trial counts on a copy, and ``adapter/probes.py`` puts the original back
    afterwards.

    If it changes: A trial would raise, or would alter the names of the user's later variables.
    """
    counter = QuantumVariable.creation_counter
    start = counter[0]
    with monkeypatch.context() as swap:
        swap.setattr(QuantumVariable, "creation_counter", counter.copy())
        QuantumBool()
        assert (counter[0], QuantumVariable.creation_counter[0]) == (start, start + 1)
    QuantumBool()
    assert counter[0] == start + 1


def test_a_new_variable_is_registered_through_known_methods(monkeypatch):
    """A constructor or ``duplicate`` calls ``register_qv``, which appends to ``live_qvs``.

    We use it: Isolation watches that list. The first caller outside those methods shows whether the
    user's function or Qrisp itself has created the variable (``tools/adapter/new_variables.py``).

    If it changes: ``oracle_table`` would miss a dirty variable that never meets the inputs. A trial
    guards against that.
    """
    routes = []

    class Registry(list):
        def append(self, reference):
            super().append(reference)
            frames = callers()[1:]
            own = next(i for i, frame in enumerate(frames) if frame.f_globals is globals())
            routes.append({frame.f_code.co_name for frame in frames[:own]})

    monkeypatch.setattr(QuantumVariable, "live_qvs", Registry())
    number = QuantumFloat(2)
    number.duplicate(), QuantumArray(number, shape=(2,))
    assert len(routes) >= 3
    assert set().union(*routes) <= {"register_qv", "__init__", "__new__", "duplicate"}


def test_an_array_passes_its_session_to_the_duplicate_that_creates_an_entry(monkeypatch):
    """An array creates an entry with ``duplicate``, whose local ``qs`` is the array's session.

    ``duplicate`` calls ``register_qv`` directly.

    We use it: When an array outlives isolation, ``tools/adapter/new_variables.py`` puts its entries
    back into the array's own session, which it has found in that local.

    If it changes: An array that an oracle keeps could be read as 0, or crash a measurement.
    """
    sessions, number = [], QuantumFloat(2)

    class Registry(list):
        def append(self, reference):
            frame = callers()[2]
            sessions.append((frame.f_code.co_name, id(frame.f_locals["qs"])))

    monkeypatch.setattr(QuantumVariable, "live_qvs", Registry())
    array = QuantumArray(number, shape=1)
    duplicate = array.duplicate()
    assert {("duplicate", id(array[:].qs)), ("duplicate", id(duplicate.qs))} <= {*sessions}


def test_a_merged_session_can_be_initialised_again():
    """All that ties a session to the one that it was merged into is in its ``__dict__``.

    So clearing the ``__dict__`` and calling ``__init__`` again gives an empty, separate session.

    For the use and the risk, see
    ``test_an_array_passes_its_session_to_the_duplicate_that_creates_an_entry``.
    """
    session, other = QuantumSession(), QuantumBool().flip()
    merge(other, session)
    vars(session).clear()
    QuantumSession.__init__(session)
    assert QuantumBool(qs=session).get_measurement() == {False: 1}
    assert (len(session.qubits), names(other.qs.data)) == (1, ["qb_alloc", "x"])


def test_a_flag_on_a_with_line_is_uncomputed_only_if_nothing_refers_to_it():
    """Qrisp uncomputes a flag that is made on a ``with`` line only if nothing else refers to it.

    ``QuantumBool.__exit__`` reads the flag's reference count, and allows for the reference from the
    flag's session.

    We use it: Isolation holds the session of a new variable, and never the variable
    (``tools/adapter/new_variables.py``).

    If it changes: ``oracle_table`` could report a correct oracle's flag as left behind.
    """
    target, held = QuantumBool(), []
    with QuantumBool(name="free", qs=target.qs).flip():
        x(target)
    with held.append(QuantumBool(name="held", qs=target.qs).flip()) or held[0]:
        x(target)
    assert [each.name for each in target.qs.deleted_qv_list] == ["free"]


def test_a_session_keeps_its_variables_alive_after_a_merge():
    """A session keeps its variables alive, even after a merge.

    So holding the session in which a variable was created is enough to find the variable later.

    For the use and the risk, see
    ``test_a_flag_on_a_with_line_is_uncomputed_only_if_nothing_refers_to_it``.
    """
    session = QuantumBool(name="unheld").qs
    merge(QuantumFloat(3, name="other"), session)
    gc.collect(0)
    assert [each.name for each in session.qv_list] == ["unheld", "other"]


@pytest.mark.parametrize("is_array", [False, True])
@pytest.mark.parametrize("use", [x, lambda v: v.get_measurement(), lambda v: v.delete()])
def test_using_a_variable_reads_its_session_or_whether_it_is_allocated(use, is_array):
    """Using a variable reads its ``qs``, or the ``qs`` or ``allocated`` of one of its qubits.

    Qrisp does not catch a ``RuntimeError`` from that read.

    We use it: If a variable outlives isolation, ``tools/adapter/new_variables.py`` puts a stand-in
    that raises in those three attributes.

    If it changes: A variable that an oracle keeps could be read as 0, or crash a measurement.
    """

    class StandIn(QuantumSession):
        def __init__(self):
            pass

        def __getattr__(self, name=None):
            raise RuntimeError("stand-in")

        __bool__ = __getattr__

    array = QuantumArray(QuantumBool(), shape=1)
    entry = array[0]
    entry.qs = entry[0].qs = entry[0].allocated = StandIn()
    with pytest.raises(RuntimeError, match="stand-in"):
        use(array if is_array else entry)


def test_registering_a_variable_again_gives_it_new_qubits():
    """``register_qv`` replaces a variable's ``reg``, and allocates the new qubits in its session.

    We use it: ``tools/adapter/new_variables.py`` calls it to make a variable that has outlived
    isolation usable again.

    If it changes: A variable that an oracle keeps could be read as 0, or crash a measurement.
    """
    variable = QuantumVariable(2)
    x(variable)
    old_qubits, variable.qs = variable[:], QuantumSession()
    variable.qs.register_qv(variable, variable.size)
    assert {*old_qubits}.isdisjoint(variable[:])
    assert variable.qs.qubits == variable[:]
    assert names(variable.qs.data) == ["qb_alloc"] * 2
