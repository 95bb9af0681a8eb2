"""The exports in Google's kickmix, which draws each measurement at random."""

import itertools
import random

import kickmix
import numpy as np
import pytest

from tests.harness.calls import METHODS, ROUNDINGS, edge_codes
from tests.harness.exact import exact_code, root_and_remainder, value_of

ROWS = 512


def run(text, seed=0):
    """The codes of each register before and after, in each row, and whether its phase flipped."""
    circuit, draw = kickmix.Circuit(text), random.Random(seed)
    sizes = {name: len(own) for name, own in circuit.register_data.items() if name != "outcome"}
    simulator = kickmix.Simulator(ROWS, seed=seed)
    simulator.use_same_registers_as(circuit)
    before = {}
    for name, size in sizes.items():
        if name not in ("root", "result", "scratch"):
            codes = [0, 2**size - 1, *draw.choices(edge_codes(size), k=ROWS // 4)]
            before[name] = codes + [draw.getrandbits(size) for _ in range(ROWS - len(codes))]
            bits = [[code >> i & 1 for code in before[name]] for i in range(size)]
            simulator.write_across_shots(name, np.array(bits, bool))
    simulator.do(circuit)
    after = {
        name: [sum(int(bit) << i for i, bit in enumerate(row)) for row in bits.T]
        for name in sizes
        for bits in [simulator.read_across_shots(name)]
    }
    return sizes, before, after, simulator.read_phase_flipped_across_shots()


def assert_right(text, function, bits, signed, prec=0, rounding="floor"):
    sizes, before, after, is_flipped = run(text)
    assert not is_flipped.any()
    assert not any(after.pop("scratch", []))
    for row in range(ROWS):
        expected = {name: codes[row] for name, codes in before.items()}
        is_on = expected.get("enable", 1)
        if function == "isqrt":
            both = root_and_remainder(expected["radicand"], bits, 0, signed)
            expected["root"], expected["radicand"] = both if is_on else (0, expected["radicand"])
        else:
            values, origin = (
                [value_of(code, bits, 0, signed) for name, code in expected.items() if name[0] in k]
                for k in ("rc", "o")
            )
            code = exact_code(function, values, prec, rounding, sizes["result"], origin)
            expected["result"] = is_on * code
        assert {name: codes[row] for name, codes in after.items()} == expected


def export(stdout_of, function, bits, signed, flags, **rounded):
    options = " ".join(f"--{name} {value}" for name, value in rounded.items())
    command = f"export {bits} --format kmx --function {function} {flags} {options}"
    return stdout_of(command + " --signed" * signed)


EACH_FUNCTION = [("isqrt", "compact"), ("isqrt", "reference")]
EACH_FUNCTION += itertools.product(["sqrt", "rsqrt", "hypot", "rhypot", "sumsq"], METHODS)


@pytest.mark.parametrize("control", ["", "--controlled"])
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(("function", "method"), EACH_FUNCTION)
def test_each_function(function, method, signed, control, stdout_of):
    is_rounded = function not in ("isqrt", "sumsq")
    for bits, prec, rounding in zip((1, 4, 5), (2, -1, 3), ROUNDINGS, strict=True):
        rounded = {"prec": prec, "rounding": rounding} if is_rounded else {}
        text = export(stdout_of, function, bits, signed, f"--method {method} {control}", **rounded)
        assert_right(text, function, bits, signed, **rounded)


@pytest.mark.parametrize(("signed", "control"), [(False, ""), (True, "--controlled")])
@pytest.mark.parametrize(
    ("function", "bits", "flags", "rounded"),
    [
        ("isqrt", 16, "", {}),
        ("isqrt", 128, "", {}),
        *(
            (function, bits, f"{flags} --method {method}", rounded)
            for method in METHODS
            for function, bits, flags, rounded in [
                ("sqrt", 16, "", {"prec": 0}),
                ("hypot", 8, "", {"prec": 0}),
                ("sumsq", 8, "--pair", {}),
                ("rsqrt", 16, "", {"prec": 15}),
                ("rhypot", 8, "--pair --dimensions 3", {"prec": 19}),
            ]
        ),
    ],
)
def test_the_headline_widths(function, bits, flags, rounded, signed, control, stdout_of):
    text = export(stdout_of, function, bits, signed, f"{flags} {control}", **rounded)
    assert_right(text, function, bits, signed, **rounded)


@pytest.mark.parametrize("dropped", ["CZ", "HMR"])
def test_the_judge_sees_one_missing_line(dropped, stdout_of):
    lines = stdout_of("export 8 --format kmx").splitlines()
    lines.remove(next(line for line in reversed(lines) if line.startswith(dropped)))
    assert run("\n".join(lines))[-1].any()
