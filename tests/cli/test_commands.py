import json
import math
import re
import subprocess
import sys

import pytest

from qrisp_nrsqrt.cli import main

LARGEST = 2**63 - 1


def test_the_readmes_command():
    command = [sys.executable, "-m", "qrisp_nrsqrt", "run", "1234"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == "root 35, remainder 9\n"
    assert "Simulating" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (LARGEST, f"root {math.isqrt(LARGEST)}, remainder {LARGEST - math.isqrt(LARGEST) ** 2}"),
        ("6.25", "root 2, remainder 2.25"),
        ("1234 --prec -2 --rounding nearest", "root 36"),
    ],
)
def test_run(arguments, printed, stdout_of):
    assert stdout_of(f"run {arguments}") == printed + "\n"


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
        ("export 4 --format qasm2 --compile-mcm", "unitary form alone"),
    ],
)
def test_a_bad_argument_gets_one_line_and_status_2(command, message, capfd):
    with pytest.raises(SystemExit) as stop:
        main(command.split())
    printed = capfd.readouterr()
    assert (stop.value.code, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert re.search(message, printed.err)
