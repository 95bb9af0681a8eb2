"""What a user pickled with an earlier release still loads. Commit 0b2f1a1 wrote these files."""

import pickle
from pathlib import Path

from qrisp import QuantumFloat, x

from qrisp_nrsqrt import Cost, Resources


def load(name):
    return pickle.loads((Path(__file__).parent / "pickles" / f"{name}.pickle").read_bytes())


def test_records():
    assert load("cost") == Cost(qubits=13, toffolis=17, t_count=132)
    assert load("resources") == Resources(7, 44, 33, 45, 0, 0)


def test_a_table():
    table = load("table")
    assert (table.inputs.tolist(), table.results.tolist()) == ([4], [2])
    table.check(result=lambda a: 2, after=lambda a: 0)


def test_the_outcomes_of_a_wide_array():
    assert load("wide_outcomes")[2**68, 0] == 1


def test_a_backend():
    a = QuantumFloat(2)
    x(a[1])
    assert a.get_measurement(backend=load("backend")) == {2: 1}
