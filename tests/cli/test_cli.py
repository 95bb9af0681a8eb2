"""The command line as a whole: how it starts, its help, and its errors."""

import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from qrisp_nrsqrt.cli import main

TOP = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_readmes_command_from_a_clone_that_is_not_installed_and_without_qblaze():
    program = (
        "import importlib.metadata as metadata, runpy, sys\n"
        "sys.modules['qblaze'] = None\n"
        "find = metadata.Distribution.from_name\n"
        "metadata.Distribution.from_name = lambda name: find(name.replace('nrsqrt', 'absent'))\n"
        "runpy.run_module('qrisp_nrsqrt', run_name='__main__')"
    )
    command = [sys.executable, "-c", program, "run", "1234"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True, cwd=TOP)
    assert finished.stdout == "root 35, remainder 9\n"
    assert "Simulating the root of an 11-qubit number" in finished.stderr


@pytest.mark.parametrize("command", ["run", "cost", "export"])
def test_the_help_of_a_command_explains_the_shared_flags(command, capfd):
    with pytest.raises(SystemExit) as stop:
        main([command, "--help"])
    assert stop.value.code == 0
    assert "--prec PREC the number of fraction bits" in " ".join(capfd.readouterr().out.split())


def test_the_version_flag_prints_the_installed_version(capfd):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert (stop.value.code, capfd.readouterr().out) == (
        0,
        f"qrisp-nrsqrt {version('qrisp-nrsqrt')}\n",
    )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("solve 4", "invalid choice"),
        ("run abc", "not a number"),
        ("run inf", "not a number"),
        ("run -4", "negative"),
        ("run 0.1", "0.1 has no short binary form. Pass 51/512, .*0.09765625 and 0.1015625"),
        (f"run {2**512}", "513 working bits.*512.*fewer bits"),
        ("run 1e999999999", "too long.*4000 digits"),
        ("run 1e-999999999", "too long"),
        ("run 2 --prec 200 --method low_t", "ancillas with --method low_t.*--method compact"),
        ("run 2 --prec 256", "working bits.*lower --prec"),
        ("run 2 --prec -99999999999999999999", "too far from 0"),
        ("run 2 --origin 1", "--origin is for coordinates"),
        ("run 2 --function sqrt --softening 1", "--softening is for coordinates"),
        ("run 2 3 --function hypot --origin 1", "one number for each coordinate: pass 2"),
        ("run 2 --function hypot --origin 0.1", "0.1 has no short binary form"),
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
        (
            "export 200 --function sqrt --method low_t",
            "ancillas with --method low_t.*--method compact",
        ),
    ],
)
def test_a_bad_argument_gets_one_line_and_status_2(command, message, capfd):
    with pytest.raises(SystemExit) as stop:
        main(command.split())
    printed = capfd.readouterr()
    assert (stop.value.code, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert re.search(message, printed.err)
