"""What works where qblaze is not installed. ``test_cli.py`` imports the package without it."""

import sys

import pytest
from qrisp import QuantumFloat, h

from qrisp_nrsqrt import SparseBackend, count_resources, oracle_table, q_isqrt, simulate
from qrisp_nrsqrt.cli import main
from qrisp_nrsqrt.cli.selection import FUNCTIONS


@pytest.fixture(autouse=True)
def _without_qblaze(monkeypatch):
    monkeypatch.setitem(sys.modules, "qblaze", None)


def test_the_arithmetic_the_counter_and_a_classical_table():
    assert count_resources(q_isqrt(QuantumFloat(8))).t_count == 132
    assert oracle_table(q_isqrt, QuantumFloat(3)).results.tolist() == [0, 1, 1, 1, 2, 2, 2, 2]


@pytest.mark.parametrize(
    "flags",
    [
        "--method reference",
        *(
            f"--function {name} --method {method}" + " --prec 2" * name.startswith("r")
            for name in FUNCTIONS
            for method in ("compact", "low_t")
        ),
    ],
)
def test_the_command_line(flags):
    assert main(f"run 9 {flags}".split()) == 0


@pytest.mark.parametrize(
    "call",
    [
        simulate,
        lambda a: SparseBackend().run(a.qs.compile()),
        lambda a: oracle_table(h, a),
    ],
)
def test_a_sparse_simulation_says_how_to_install_it(call):
    a = QuantumFloat(2)
    h(a)
    with pytest.raises(ModuleNotFoundError, match=r"needs qblaze.*pip install.*Rust"):
        call(a)
