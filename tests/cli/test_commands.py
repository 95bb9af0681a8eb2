import itertools
import json
import math
import re
import subprocess
import sys
from contextlib import nullcontext
from importlib.metadata import version

import pytest
from qrisp import QuantumBool, QuantumFloat, control

from qrisp_nrsqrt import count_resources
from qrisp_nrsqrt.cli import arguments, main
from tests.harness.calls import FIXED_POINT, METHODS, each_rounding, function_of

LARGEST = 2**63 - 1


def test_the_readmes_command():
    command = [sys.executable, "-m", "qrisp_nrsqrt", "run", "1234"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == "root 35, remainder 9\n"
    assert "Simulating the root of an 11-qubit number" in done.stderr


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (LARGEST, f"root {math.isqrt(LARGEST)}, remainder {LARGEST - math.isqrt(LARGEST) ** 2}"),
        ("6.25", "root 2, remainder 2.25"),
        pytest.param("1234 --prec -2 --rounding NEAREST", "root 36", marks=pytest.mark.slow),
        ("0 --function RSQRT --prec 0b10", "reciprocal root 1.75 (saturated)"),
        pytest.param(
            "3 -4e0 --function hypot --method low-t", "distance 5", marks=pytest.mark.slow
        ),
        pytest.param(
            "-1/4,0x1 --function rhypot --prec +8 --rounding ceil",
            "reciprocal distance 0.97265625",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_run(typed, printed, stdout_of):
    assert stdout_of(f"run {typed}") == printed + "\n"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0x10", 16),
        ("0B101", 5),
        ("0o17", 15),
        ("1/4", 0.25),
        ("1_024", 1024),
        ("+9", 9),
        ("010", 10),
        ("1e3", 1000),
        ("-0x10/2", -8),
        ("0e999999999", 0),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert arguments.number(text) == value


@pytest.mark.parametrize("typed", ["8,16", "8, 16", "0b1000 0x10", "+8 1_6", "16/2 1.6e1"])
def test_widths_as_people_type_them(typed, stdout_of):
    assert stdout_of(f"cost {typed}") == stdout_of("cost 8 16")


def test_export_takes_the_same_spellings(stdout_of):
    assert stdout_of("export 0x3 --format QASM2") == stdout_of("export 3 --format qasm2")


def test_the_version(capfd):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert (stop.value.code, capfd.readouterr().out) == (
        0,
        f"qrisp-nrsqrt {version('qrisp-nrsqrt')}\n",
    )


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
        unitary, measured = (count_resources(inputs[0], compile_mcm=mcm) for mcm in (False, True))
        assert (row["qubits"], row["t_count_mcm"]) == (unitary.qubits, 4 * row["toffolis"])
        saved = (row["t_count"] - unitary.t_count, row["t_count_mcm"] - measured.t_count)
        # There Qrisp's compiler may find one AND next to its undoing, in one form or both.
        may_save = rounding == "ceil" and operation.startswith("r")
        assert saved == (0, 0) or (may_save and saved in [(8, 0), (8, 4)])


def test_cost_of_one_method(stdout_of):
    lines = stdout_of("cost 16 --function rsqrt --prec 15 --method low_t").splitlines()
    assert [line.split() for line in lines[1:]] == [["16", "low_t", "563", "467", "3736", "1868"]]


def test_cost_table(stdout_of):
    lines = [line.split() for line in stdout_of("cost 8 16").splitlines()]
    assert lines[1:] == [
        ["8", "compact", "13", "17", "132", "68"],
        ["8", "reference", "21", "76", "532", "532"],
        ["16", "compact", "25", "51", "404", "204"],
        ["16", "reference", "37", "212", "1484", "1484"],
    ]


def test_cost_json(stdout_of):
    assert json.loads(stdout_of("cost 16 --controlled --json"))[0] == {
        "n": 16,
        "method": "compact",
        "qubits": 34,
        "toffolis": 66,
        "t_count": 496,
        "t_count_mcm": 264,
    }


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("solve 4", "invalid choice"),
        ("run abc", "not a number"),
        ("run inf", "not a number"),
        ("run -4", "negative"),
        ("run 0.1", "no exact binary form"),
        (f"run {LARGEST + 1}", "64 bits.*at most 63"),
        ("run 1e999999999", "at most 63"),
        ("run 1e-999999999", "at most 63"),
        ("run 2 --prec 63", "64 bits.*at most 63"),
        ("run 2 --prec -99999999999999999999", "at most 63"),
        ("run 2 --prec 1.5", "invalid int"),
        ("run 2 --rounding up", "invalid choice"),
        ("cost", "required"),
        ("cost 0", "not a width"),
        ("cost 8 x", "not a width"),
        ("export -1", "not a width"),
        ("export 99999999999", "512"),
        ("export 4 --format quil", "invalid choice"),
        ("run -1e3", "-1e3 is negative"),
        ("run -0x10 --function rsqrt --prec 1", "negative"),
        ("run 1/0", "not a number"),
        ("run 1/3", "no exact binary form"),
        ("run 1,234", "comma in 1,234"),
        ("run 1,5", "comma in 1,5"),
        ("run 1,234 --function hypot", "comma in 1,234"),
        ("run 1,5 2,5 --function hypot", "comma in 1,5"),
        ("cost 1,024", "comma in 1,024"),
        ("export 8,16", "comma in 8,16"),
        ("run 2 --prec 1,5", "comma in 1,5"),
        ("run 3 4", "one number.*--function hypot"),
        ("run 2 --function rsqrt", "needs --prec"),
        ("run 2 --method reference", "Export it"),
        ("run 2 --function rsqrt --prec 63", "at most 63"),
        (f"run 1 1/{2**300} --function hypot --prec 0", "working bits.*fewer fraction bits"),
        ("cost 8 --function isqrt --prec 2", "no --prec.*--function sqrt"),
        ("cost 8 --function sqrt --method reference", "isqrt alone"),
        ("cost 8 --dimensions 3", "hypot or rhypot"),
        ("cost 8 --function hypot --dimensions 0", "--dimensions.*from 1"),
        ("cost 8 --function hypot --dimensions 1e30", "--dimensions.*to 1024"),
        ("cost 8 2048 --function rsqrt --prec 2047", "too large.*count_ops"),
        ("cost 1e30 --function hypot", "too large.*count_ops"),
        ("export 600 --function hypot", "1024 bits"),
        ("export 4 --prec 1e30", "working bits.*lower --prec"),
        ("export 200 --function sqrt --method low_t", "scratch qubits.*compact"),
    ],
)
def test_a_bad_argument_gets_one_line_and_status_2(command, message, capfd):
    with pytest.raises(SystemExit) as stop:
        main(command.split())
    printed = capfd.readouterr()
    assert (stop.value.code, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert re.search(message, printed.err)
