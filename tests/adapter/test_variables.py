"""The names of our variables and gates, and the registers of Qrisp's."""

import pytest
from qrisp import QuantumCircuit, QuantumFloat, auto_uncompute, control, h, multi_measurement, z

from qrisp_nrsqrt import count_resources, q_iadd, q_isqrt, simulate
from tests.harness.calls import EVERY_CALL, copy_of


def next_names(stem):
    serial = int(q_isqrt(QuantumFloat(2)).name.split("_")[-1])
    return [f"{stem}_{serial + i}" for i in range(1, 5)]


@pytest.mark.parametrize("stem", ["root", "nrsqrt_root", "nrsqrt_ancilla"])
def test_deleting_our_variable_does_not_make_qrisp_forget_the_callers(stem):
    theirs = [QuantumFloat(1, name=name) for name in next_names(stem)]
    q_isqrt(QuantumFloat(4)).delete()
    live = [reference() for reference in QuantumFloat.live_qvs]
    assert all(any(variable is each for each in live) for variable in theirs)


def test_names_give_way_to_the_callers():
    names = next_names("nrsqrt_root") + next_names("nrsqrt_ancilla")
    a = QuantumFloat(4)
    a[:] = 11
    taken = [QuantumFloat(1, qs=a.qs, name=name) for name in names]
    root = q_isqrt(a)
    later = QuantumFloat(1, name=root.name)
    assert multi_measurement([root, a, later]) == {(3, 2, 0): 1}
    assert [variable.name for variable in taken] == names


def test_deleting_one_root_does_not_make_qrisp_forget_another():
    a = QuantumFloat(4)
    a[:] = 11
    root = q_isqrt(a)
    q_isqrt(QuantumFloat(4)).delete()
    auto_uncompute(lambda variable: z(variable[0]))(a)
    assert multi_measurement([root, a]) == {(3, 2): 1}


@pytest.mark.sampled(3)
@pytest.mark.parametrize("name", EVERY_CALL)
def test_qrisp_reads_its_own_openqasm_back(name):
    a = QuantumFloat(3)
    if name.endswith("scope"):
        with EVERY_CALL[name](a) as held:
            z(held[0])
    else:
        EVERY_CALL[name](a)
    loaded = QuantumCircuit.from_qasm_str(a.qs.qasm())
    assert count_resources(loaded).t_count == count_resources(a).t_count > 0


class TupleFloat(QuantumFloat):
    """A variable whose ``reg`` is a tuple. Qrisp's own ``size`` and iteration insist on a list."""

    def __init__(self, *args):
        super().__init__(*args)
        self.reg = tuple(self.reg)

    @property
    def size(self):
        return len(self.reg)

    def __iter__(self):
        return iter(self.reg)


@pytest.mark.parametrize("name", EVERY_CALL)
def test_a_register_that_is_a_tuple(name):
    def outcomes(kind):
        a, total, switch = kind(3), kind(4), QuantumFloat(1)
        h([*a, *switch])
        with control(switch[0]):
            q_iadd(total, a)
        q_isqrt(total, out=(root := kind(3)))
        if name.startswith("q_"):
            return simulate([a, total, root, EVERY_CALL[name](a)])
        with EVERY_CALL[name](a) as held:
            copy = copy_of(held[0] if isinstance(held, tuple) else held)
        return simulate([a, total, root, copy])

    assert outcomes(TupleFloat) == outcomes(QuantumFloat)
