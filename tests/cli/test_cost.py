"""The ``cost`` command."""

import itertools
import json
from contextlib import nullcontext

import pytest
from qrisp import QuantumBool, QuantumFloat, control

from qrisp_nrsqrt import count_resources
from qrisp_nrsqrt.cli import main
from tests.harness.calls import FIXED_POINT, METHODS, VECTOR, each_rounding, function_of, variables


@pytest.mark.sampled(29)
@each_rounding
@pytest.mark.parametrize("flags", ["", "--signed", "--controlled", "--signed --controlled"])
@pytest.mark.parametrize("operation", FIXED_POINT)
def test_cost_equals_the_compiled_circuit(operation, flags, rounding, stdout_of):
    is_vector = "hypot" in operation
    options = f"--function {operation} --prec 1 --rounding {rounding} {flags}"
    rows = json.loads(stdout_of(f"cost 1 4 --json {options}" + " --dimensions 3" * is_vector))
    assert [(row["n"], row["method"]) for row in rows] == list(itertools.product([1, 4], METHODS))
    for row in rows:
        signed = "signed" in flags
        inputs = [QuantumFloat(row["n"], signed=signed) for _ in range(3 if is_vector else 1)]
        with control(QuantumBool()) if "controlled" in flags else nullcontext():
            function_of(operation)(*inputs, prec=1, rounding=rounding, method=row["method"])
        unitary, measurement_based = (
            count_resources(inputs[0], compile_mcm=mcm) for mcm in (False, True)
        )
        assert (row["qubits"], row["t_count_mcm"]) == (unitary.qubits, 4 * row["toffolis"])
        saved = (row["t_count"] - unitary.t_count, row["t_count_mcm"] - measurement_based.t_count)
        # In a reciprocal that is rounded up, Qrisp's compiler may cancel one AND against its
        # uncomputation. It does so with unitary uncomputation only, or with both kinds.
        may_save = rounding == "ceil" and operation.startswith("r")
        assert saved == (0, 0) or (may_save and saved in [(8, 0), (8, 4)])


@pytest.mark.sampled(7)
@pytest.mark.parametrize("flags", ["", "--pair", "--pair --signed --controlled"])
@pytest.mark.parametrize("operation", VECTOR)
def test_cost_of_two_points_equals_the_compiled_circuit(operation, flags, stdout_of):
    options = {} if operation == "sumsq" else {"prec": 2}
    typed = f"cost 3 --json --function {operation} {flags}" + " --prec 2" * bool(options)
    for row in json.loads(stdout_of(typed)):
        point, other = variables([(3, 0, "signed" in flags)] * 2), None
        if "pair" in flags:
            other = variables([(3, 0, "signed" in flags)] * 2)
        with control(QuantumBool()) if "controlled" in flags else nullcontext():
            function_of(operation)(*point, origin=other, method=row["method"], **options)
        unitary, measurement_based = (
            count_resources(point[0], compile_mcm=mcm) for mcm in (False, True)
        )
        counted = unitary.qubits, unitary.t_count, measurement_based.t_count
        assert (row["qubits"], row["t_count"], row["t_count_mcm"]) == counted


def test_cost_of_one_method(stdout_of):
    lines = stdout_of("cost 16 --function rsqrt --prec 15 --method low_t").splitlines()
    assert [line.split() for line in lines[1:]] == [["16", "low_t", "560", "467", "3736", "1868"]]


def test_cost_table(stdout_of):
    lines = [line.split() for line in stdout_of("cost 8 16").splitlines()]
    assert lines[1:] == [
        ["8", "compact", "13", "17", "132", "68"],
        ["8", "reference", "21", "76", "532", "532"],
        ["16", "compact", "25", "51", "404", "204"],
        ["16", "reference", "37", "212", "1484", "1484"],
    ]


def test_the_note_on_the_papers_n_is_true(capfd):
    assert main(["cost", "15", "--method", "reference"]) == 0
    table, note = capfd.readouterr()
    assert '"cost 15" gives its row for n = 16' in note
    assert table.splitlines()[1].split() == ["15", "reference", "33", "172", "1204", "1204"]


@pytest.mark.parametrize("flags", ["--json", "--method compact"])
def test_only_a_table_with_the_published_circuit_has_the_note(flags, capfd):
    assert main(["cost", "15", *flags.split()]) == 0
    assert capfd.readouterr().err == ""


def test_cost_json(stdout_of):
    assert json.loads(stdout_of("cost 16 --controlled --json"))[0] == {
        "n": 16,
        "method": "compact",
        "qubits": 34,
        "toffolis": 66,
        "t_count": 496,
        "t_count_mcm": 264,
    }
