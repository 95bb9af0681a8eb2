"""How Qrisp's automatic uncomputation treats gates that are built like ours."""

import pytest
from qrisp import (
    CXGate,
    Operation,
    QuantumBool,
    QuantumVariable,
    Qubit,
    SwapGate,
    XGate,
    cx,
    is_permeable,
    z,
)

from tests.contract.probes import calls_of, classical_gate, hiding_definition, names


def test_uncomputation_trusts_what_a_gate_declares():
    """Uncomputation trusts a gate's ``permeability`` and ``is_qfree``, and calls its ``inverse``.

    We use it: Our operations declare both attributes (``adapter/static/composite.py``,
    ``adapter/static/elementary.py``, ``adapter/static/fences.py``, ``tools/adapter/isolation.py``).
    ``adapter/static/gate.py`` declares the ancilla wires permeable, so that uncomputation does not
    ask for their variable.

    If it changes: Uncomputing a result would raise, or build the unitary of a whole call.
    """

    class Opaque(Operation):
        """It has no definition and no unitary, so Qrisp cannot check the declarations."""

        def __init__(self, name):
            super().__init__(name, 3)
            self.is_qfree, self.permeability = True, {0: True, 1: False, 2: True}

        def inverse(self):
            return Opaque("inverse")

    source, result = QuantumBool(), QuantumBool()
    of_no_variable = source.qs.add_qubit()
    of_no_variable.allocated = True
    source.qs.append(Opaque("forward"), [source[0], result[0], of_no_variable])
    z(result)
    result.uncompute()
    assert names(source.qs.data)[-4:] == ["forward", "z", "inverse", "qb_dealloc"]


def test_fences_prevent_a_false_cycle():
    """Uncomputation can report a cyclic dependency that does not exist.

    That happens where two gates in a row change the same qubits, and some of these qubits are read
    in between. It does not happen if the last gate to change each qubit changes no other qubit.

    We use it: ``adapter/static/fences.py`` places a separate fence on each of those qubits.

    If it changes: Uncomputing a radicand after its scope could raise.
    """

    def finds_cycle(has_fences, offset):
        # The order of a set of qubits decides the outcome, so each order gets its turn.
        while hash(Qubit("padding")) % 8 != offset:
            pass
        source, copy, temporary = QuantumVariable(4), QuantumVariable(2), QuantumVariable(4)
        swap = classical_gate("wide_swap", [False] * 4, (SwapGate(), 0, 1))
        cx(source, temporary)
        temporary.qs.append(swap, temporary[:])
        cx(temporary[1::2], copy)
        temporary.qs.append(swap, temporary[:])
        for qubit in temporary if has_fences else ():
            temporary.qs.append(classical_gate("fence", [False]), [qubit])
        try:
            temporary.uncompute()
        except Exception as error:
            if "Cyclic dependency" in str(error):
                return True
            raise
        return False

    assert any(finds_cycle(False, offset) for offset in range(8))
    assert not any(finds_cycle(True, offset) for offset in range(8))


def test_is_permeable_reads_the_gates_inside_before_it_builds_a_unitary():
    """``is_permeable`` builds the unitary of a gate that does not declare its permeability.

    Before that, it reads the definitions of any such gates inside.

    We use it: A *unitary guard* is a fence beside our gate that notices this read. It finds the
    local ``gate`` of ``is_permeable`` on the call stack, and raises if that gate, or the call
    itself, has more than 14 wires (``adapter/static/fences.py``, ``adapter/static/call_stack.py``).

    If it changes: Qrisp would run out of memory where we now raise a ``ValueError``.
    """

    class Asked(Exception):
        pass

    def interrupt():
        if frames := calls_of(is_permeable):
            raise Asked(*(frame.f_locals["gate"] for frame in frames))

    source, result = QuantumBool(), QuantumBool()
    guard = classical_gate("guard", [False], kind=hiding_definition(interrupt))
    guard.permeability[1] = None
    wrapper = classical_gate("wrapper", [None, None], (guard, 1), (CXGate(), 0, 1), (XGate(), 1))
    source.qs.append(wrapper, [source[0], result[0]])
    with pytest.raises(Asked) as raised:
        result.uncompute()
    assert "wrapper" in [gate.name for gate in raised.value.args]
