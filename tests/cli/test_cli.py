import gc
import itertools
import json
import math
import re
import subprocess
import sys
from contextlib import nullcontext
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path

import pytest
from qrisp import QuantumBool, QuantumFloat, control, x

from qrisp_nrsqrt import count_resources, q_isqrt
from qrisp_nrsqrt.cli import arguments, main
from qrisp_nrsqrt.cli.selection import FUNCTIONS
from qrisp_nrsqrt.simulation.bits import FaultyCircuit
from tests.harness.calls import FIXED_POINT, METHODS, VECTOR, each_rounding, function_of, variables

TOP = Path(__file__).parents[2]
LONG = 1234567890 * (10**30 + 1)


@pytest.mark.slow
def test_the_readmes_command_from_a_clone_that_is_not_installed():
    program = (
        "import importlib.metadata as metadata, runpy\n"
        "find = metadata.Distribution.from_name\n"
        "metadata.Distribution.from_name = lambda name: find(name.replace('nrsqrt', 'absent'))\n"
        "runpy.run_module('qrisp_nrsqrt', run_name='__main__')"
    )
    command = [sys.executable, "-c", program, "run", "1234"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=TOP)
    assert done.stdout == "root 35, remainder 9\n"
    assert "Simulating the root of an 11-qubit number" in done.stderr


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (LONG, f"root {math.isqrt(LONG)}, remainder {LONG - math.isqrt(LONG) ** 2}"),
        ("6.25", "root 2, remainder 2.25"),
        ("0.25", "root 0, remainder 0.25"),
        ("1234 --method reference", "root 35, remainder 9"),
        ("1234 --prec -2 --rounding NEAREST", "root 36"),
        ("0 --function RSQRT --prec 0b10", "reciprocal root 1.75 (saturated)"),
        ("3 -4e0 --function hypot --method low-t", "distance 5"),
        ("-1/4,0x1 --function rhypot --prec +8 --rounding ceil", "reciprocal distance 0.97265625"),
        ("1 2 --function sumsq --origin -2 1.5 --softening 1/2", "sum of squares 9.5"),
        ("1,1 --function hypot --origin 4,-3", "distance 5"),
        ("3 --function rhypot --origin 3 --prec 1", "reciprocal distance 1.5 (saturated)"),
        ("0 --function rhypot --origin 2 --prec 1", "reciprocal distance 0.5"),
        ("0 --function rhypot --softening 0.5 --prec 1", "reciprocal distance 2"),
    ],
)
def test_run(typed, printed, stdout_of):
    assert stdout_of(f"run {typed}") == printed + "\n"


@pytest.mark.slow
def test_run_prints_every_digit(stdout_of):
    value = stdout_of("run 2 --prec 200").removeprefix("root ")
    assert Fraction(value) == Fraction(math.isqrt(2 << 400), 2**200)


def test_63_bits_run_past_the_limits_of_compiling(stdout_of):
    value = stdout_of(f"run {2**62} --function rsqrt --prec 40 --method low_t").split()[-1]
    assert Fraction(value) == Fraction(1, 2**31)
    with pytest.raises(ValueError, match="scratch qubits"):
        function_of("rsqrt")(QuantumFloat(63), 40, method="low_t")


def test_it_is_the_gates_that_answer_with_the_collector_paused(monkeypatch, stdout_of):
    def sabotaged(dirties):
        def call(a):
            assert not gc.isenabled()
            root = q_isqrt(a)
            x(QuantumBool(qs=a.qs) if dirties else root[0])
            return root

        monkeypatch.setitem(FUNCTIONS, "isqrt", FUNCTIONS["isqrt"]._replace(call=call))
        return stdout_of("run 17")

    assert sabotaged(dirties=False) == "root 5, remainder 1\n"
    with pytest.raises(FaultyCircuit, match="dirty"):
        sabotaged(dirties=True)
    assert gc.isenabled()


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


@pytest.mark.sampled(13)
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
        unitary, measured = (count_resources(point[0], compile_mcm=mcm) for mcm in (False, True))
        counted = unitary.qubits, unitary.t_count, measured.t_count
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
        ("run 0.1", "1/10.*no short binary form.*0.09765625 and 0.1015625"),
        (f"run {2**512}", "513 working bits.*512.*fewer bits"),
        ("run 1e999999999", "too long.*4000 digits"),
        ("run 1e-999999999", "too long"),
        ("run 2 --prec 200 --method low_t", "scratch qubits.*compact"),
        ("run 2 --prec 256", "working bits.*lower --prec"),
        ("run 2 --prec -99999999999999999999", "too far from 0"),
        ("run 2 --origin 1", "--origin is for coordinates"),
        ("run 2 --function sqrt --softening 1", "--softening is for coordinates"),
        ("run 2 3 --function hypot --origin 1", "one number for each coordinate: pass 2"),
        ("run 2 --function hypot --origin 0.1", "1/10.*no short binary form"),
        ("run 2 --function hypot --softening 1,5", "comma in 1,5"),
        ("run 2 --function hypot --origin 1e200", "working bits"),
        ("run 2 --function sumsq --prec 1", "sumsq takes no --prec.*--function hypot"),
        ("cost 2 --pair", "--pair is for coordinates"),
        ("export 600 --function sumsq --pair", "working bits.*512"),
        ("export 8 --function sumsq --dimensions 300", "2400 input qubits.*2048"),
        ("run 2 --prec 1.5", "invalid int"),
        ("run 2 --rounding up", "invalid choice"),
        ("cost", "required"),
        ("cost 0", "not a width"),
        ("cost 8 x", "not a width"),
        ("export -1", "not a width"),
        ("export 99999999999", "512"),
        ("export 99999999999 --prec -49999999999", "512"),
        ("export 99999999999 --function hypot --prec -99999999999", "working bits.*512"),
        ("export 4 --format quil", "invalid choice"),
        ("run -1e3", "-1e3 is negative"),
        ("run -0x10 --function rsqrt --prec 1", "negative"),
        ("run 1/0", "not a number"),
        ("run 1/3", "no short binary form"),
        ("run 1,234", "comma in 1,234"),
        ("run 1,5", "comma in 1,5"),
        ("run 1,234 --function hypot", "comma in 1,234"),
        ("run 1,5 2,5 --function hypot", "comma in 1,5"),
        ("cost 1,024", "comma in 1,024"),
        ("export 8,16", "comma in 8,16"),
        ("run 2 --prec 1,5", "comma in 1,5"),
        ("run 3 4", "one number.*--function hypot"),
        ("run 2 --function rsqrt", "needs --prec"),
        ("run 2 --prec 1 --method reference", "isqrt alone"),
        (f"run 1 1/{2**300} --function hypot --prec 0", "working bits.*fewer bits"),
        ("cost 8 --function isqrt --prec 2", "no --prec.*--function sqrt"),
        ("cost 8 --function sqrt --method reference", "isqrt alone"),
        ("cost 8 --dimensions 3", "hypot or rhypot"),
        ("cost 8 --function hypot --dimensions 0", "--dimensions.*from 1"),
        ("cost 8 --function hypot --dimensions 1e30", "--dimensions.*to 2048"),
        ("cost 8 2048 --function rsqrt --prec 2047", "too large.*count_ops"),
        ("cost 1e30 --function hypot", "too large.*count_ops"),
        ("export 1100 --function hypot", "working bits.*512"),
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
