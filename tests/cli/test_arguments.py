"""Every spelling of a number that the command line accepts, and the numbers that it suggests."""

import re
from fractions import Fraction

import pytest

from qrisp_nrsqrt.cli import arguments, main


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
    assert arguments.parse_number(text) == value


@pytest.mark.parametrize("typed", ["8,16", "8, 16", "0b1000 0x10", "+8 1_6", "16/2 1.6e1"])
def test_widths_as_people_type_them(typed, stdout_of):
    assert stdout_of(f"cost {typed}") == stdout_of("cost 8 16")


def test_export_takes_the_same_spellings(stdout_of):
    assert stdout_of("export 0x3 --format QASM2") == stdout_of("export 3 --format qasm2")


def suggested_numbers(message):
    """Return the preferred replacement, and the two nearest multiples, as the message has them."""
    assert not re.search(r"Fraction|\*", message), "the message has Python syntax"
    return re.search(r"Pass (\S+), which .* are (\S+) and (\S+)\.$", message).groups()


@pytest.mark.parametrize(
    "text",
    [
        "0.1",
        "-1/3",
        "100.001",
        "1e-9",
        "-1e-300",
        "1e30/7",
        "1e-4000",
        "1e-4000/3e4000",
        "1e4000/7",
    ],
)
def test_the_numbers_that_an_error_suggests_can_be_typed(text):
    with pytest.raises(ValueError, match=f"^{text} has no short binary form") as caught:
        arguments.parse_dyadic_number(text)
    preferred, below, above = map(
        arguments.parse_dyadic_number, suggested_numbers(str(caught.value))
    )
    value = arguments.parse_number(text)
    assert abs(preferred / value - 1) <= Fraction(1, 100)
    assert below < value < above == below + Fraction(1, 256)


@pytest.mark.parametrize(
    "command",
    [
        "run {} --function sumsq",
        "run 0 --function sumsq --origin {}",
        "run 0 --function sumsq --softening {}",
    ],
)
def test_a_command_runs_with_the_number_that_it_suggests(command, capfd, stdout_of):
    with pytest.raises(SystemExit):
        main(command.format("1e-9").split())
    preferred = suggested_numbers(capfd.readouterr().err.strip())[0]
    printed = stdout_of(command.format(preferred)).split()[-1]
    assert Fraction(printed) == Fraction(preferred) ** 2
