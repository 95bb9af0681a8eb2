"""Arguments as people type them."""

import pytest

from qrisp_nrsqrt.cli import arguments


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
