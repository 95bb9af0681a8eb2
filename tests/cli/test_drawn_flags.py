"""All flags of the commands drawn together, against exact arithmetic and against each other."""

import itertools
import json
import random
from dataclasses import dataclass, replace
from fractions import Fraction

import pytest

from qrisp_nrsqrt.cli.export import FORMATS
from qrisp_nrsqrt.cli.selection import FUNCTIONS
from tests.cli.judge import final_state, load
from tests.harness.calls import METHODS, ROUNDINGS, VECTOR
from tests.harness.exact import exact_code, root_and_remainder, value_of
from tests.harness.sparse import assert_same_state

MOST_CASES = 256
#: All that an export may hold. A barrier or an allocation is none of them.
GATES = {"x", "cx", "ccx", "cz", "h", "s", "sdg", "t", "tdg", "measure", "reset", "if_else"}


@dataclass(frozen=True)
class Flags:
    """``None`` stands for a flag that is left out."""

    bits: int
    function: str
    prec: int | None = None
    rounding: str | None = None
    method: str | None = None
    dimensions: int | None = None
    pair: bool = False
    signed: bool = False
    controlled: bool = False
    format: str | None = None
    compile_mcm: bool = False

    def __str__(self):
        words = [str(self.bits)]
        for name, value in vars(self).items():
            if name != "bits" and value is not None and value is not False:
                words += [f"--{name.replace('_', '-')}"] + [str(value)] * (value is not True)
        return " ".join(words)

    @property
    def input_names(self):
        if self.function not in VECTOR:
            return ["radicand"]
        points = ["coordinate", "origin"][: 1 + self.pair]
        return [f"{point}_{i}" for point in points for i in range(self.dimensions or 2)]


def drawn(seed):
    draw = random.Random(seed)
    function = draw.choice([*FUNCTIONS])
    is_vector, is_rounded = function in VECTOR, function not in ("isqrt", "sumsq")
    # A negative prec leaves the low qubits of an input without a gate.
    precs = [*range(-4, 3)] + [None] * (not function.startswith("r"))
    return Flags(
        bits=draw.randint(1, 3 if is_vector else 8),
        function=function,
        prec=draw.choice(precs) if is_rounded else None,
        rounding=draw.choice([None, *ROUNDINGS]) if is_rounded else None,
        method=draw.choice([None, *METHODS] + ["reference"] * (function == "isqrt")),
        dimensions=draw.choice([None, 1, 2, 3]) if is_vector else None,
        pair=is_vector and draw.random() < 0.4,
        signed=draw.random() < 0.5,
        controlled=draw.random() < 0.5,
        format=draw.choice([None, *FORMATS, "kmx"]),
        compile_mcm=draw.random() < 0.5,
    )


def cases_of(flags):
    """Every input, or a sample with all qubits 0 and all qubits 1 in it."""
    sizes = dict.fromkeys(flags.input_names, flags.bits + flags.signed)
    sizes |= {"enable": 1} if flags.controlled else {}
    if 2 ** sum(sizes.values()) <= MOST_CASES:
        rows = itertools.product(*(range(2**size) for size in sizes.values()))
    else:
        draw = random.Random(0)
        rows = [[0] * len(sizes), [2**size - 1 for size in sizes.values()]]
        rows += [map(draw.getrandbits, sizes.values()) for _ in range(MOST_CASES - 2)]
    return [dict(zip(sizes, row, strict=True)) for row in rows]


def exact_codes(flags, case, sizes):
    """What each register must hold afterwards."""
    after = dict.fromkeys(sizes, 0) | case
    if not case.get("enable", 1):
        return after
    if flags.function == "isqrt":
        root, remainder = root_and_remainder(case["radicand"], flags.bits, 0, flags.signed)
        return after | {"root": root, "radicand": remainder}
    values = [value_of(case[name], flags.bits, 0, flags.signed) for name in flags.input_names]
    count = len(values) // (1 + flags.pair)
    terms = flags.prec or 0, flags.rounding or "floor", sizes["result"], values[count:]
    return after | {"result": exact_code(flags.function, values[:count], *terms)}


def assert_exact(flags, circuit):
    sizes, cases = {register.name: register.size for register in circuit.qregs}, cases_of(flags)
    rows = [(i, *exact_codes(flags, case, sizes).values()) for i, case in enumerate(cases)]
    assert_same_state(final_state(circuit, cases), dict.fromkeys(rows, len(rows) ** -0.5))


def assert_export_is_right(flags, stdout_of):
    circuit = load(stdout_of(f"export {flags}"))
    assert_exact(flags, circuit)
    assert set(circuit.count_ops()) <= GATES
    counted = replace(flags, format=None, compile_mcm=False, method=flags.method or "compact")
    (cost,) = json.loads(stdout_of(f"cost {counted} --json"))
    assert circuit.num_qubits == cost["qubits"]


@pytest.mark.sampled(10)
@pytest.mark.parametrize("flags", [drawn(seed) for seed in range(120)], ids=str)
def test_an_export_is_exact_on_the_qubits_that_cost_counts(flags, stdout_of):
    assert_export_is_right(flags, stdout_of)


@pytest.mark.parametrize("text_format", FORMATS)
@pytest.mark.parametrize("controlled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_input_qubits_that_no_gate_reads_are_not_lent_out(text_format, controlled, stdout_of):
    flags = Flags(8, "sqrt", prec=-1, controlled=controlled, format=text_format)
    assert_export_is_right(flags, stdout_of)


@pytest.mark.parametrize("text_format", FORMATS)
def test_an_export_with_no_gate_has_its_registers(text_format, stdout_of):
    assert_export_is_right(Flags(2, "sqrt", -4, controlled=True, format=text_format), stdout_of)


@pytest.mark.parametrize("text_format", FORMATS)
@pytest.mark.parametrize(("dropped", "fault"), [("cx", "values"), ("if_else", "phases")])
def test_the_judge_sees_missing_gates(text_format, dropped, fault, stdout_of):
    flags = Flags(4, "sqrt", format=text_format, compile_mcm=True)
    circuit = load(stdout_of(f"export {flags}"))
    positions = [i for i, step in enumerate(circuit.data) if step.name == dropped]
    # One missing phase correction shows only if its measurement gives 1.
    for position in reversed(positions if fault == "phases" else positions[-1:]):
        del circuit.data[position]
    with pytest.raises(AssertionError, match=f"wrong {fault}"):
        assert_exact(flags, circuit)


@pytest.mark.sampled(5)
@pytest.mark.parametrize("seed", range(40))
def test_run_is_exact_where_low_qubits_may_have_no_gate(seed, stdout_of):
    draw = random.Random(seed)
    function = draw.choice(["sqrt", "sqrt", "rsqrt", "hypot", "rhypot"])
    prec, rounding, method = draw.randint(-4, -1), draw.choice(ROUNDINGS), draw.choice(METHODS)
    # A reciprocal root is large enough to show only if its input is small.
    scale = 2**12 if function.startswith("r") else 1
    values = [Fraction(draw.randint(1, 255), scale) for _ in range(1 + (function in VECTOR))]
    flags = f"--function {function} --prec {prec} --rounding {rounding} --method {method}"
    printed = stdout_of(f"run {' '.join(map(str, values))} {flags}").split()[-1]
    assert Fraction(printed) == exact_code(function, values, prec, rounding, None) * 2**-prec
