"""Random combinations of flags. Results are compared with exact arithmetic and with ``cost``."""

import itertools
import json
import random
from dataclasses import dataclass, replace
from fractions import Fraction

import pytest

from qrisp_nrsqrt.cli.export import FORMATS
from qrisp_nrsqrt.cli.selection import FUNCTIONS
from tests.cli.export_simulator import final_state, load
from tests.harness.calls import METHODS, ROUNDINGS, VECTOR
from tests.harness.exact import exact_code, root_and_remainder, value_of
from tests.harness.sparse import assert_same_state

MAX_CASES = 256
#: The only operations that an export may contain. Barriers and allocations are not among them.
GATES = {"x", "cx", "ccx", "cz", "h", "s", "sdg", "t", "tdg", "measure", "reset", "if_else"}


@dataclass(frozen=True)
class Flags:
    """The arguments of ``export``. A flag that is left out is ``None`` or ``False``."""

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


def random_flags(seed):
    rng = random.Random(seed)
    function = rng.choice([*FUNCTIONS])
    is_vector, is_rounded = function in VECTOR, function not in ("isqrt", "sumsq")
    # A negative prec leaves the low qubits of an input without a gate.
    precs = [*range(-4, 3)] + [None] * (not function.startswith("r"))
    return Flags(
        bits=rng.randint(1, 3 if is_vector else 8),
        function=function,
        prec=rng.choice(precs) if is_rounded else None,
        rounding=rng.choice([None, *ROUNDINGS]) if is_rounded else None,
        method=rng.choice([None, *METHODS] + ["reference"] * (function == "isqrt")),
        dimensions=rng.choice([None, 1, 2, 3]) if is_vector else None,
        pair=is_vector and rng.random() < 0.4,
        signed=rng.random() < 0.5,
        controlled=rng.random() < 0.5,
        format=rng.choice([None, *FORMATS, "kmx"]),
        compile_mcm=rng.random() < 0.5,
    )


def cases_of(flags):
    """Return every input if there are few, or else a sample that includes all 0s and all 1s."""
    sizes = dict.fromkeys(flags.input_names, flags.bits + flags.signed)
    sizes |= {"enable": 1} if flags.controlled else {}
    if 2 ** sum(sizes.values()) <= MAX_CASES:
        rows = itertools.product(*(range(2**size) for size in sizes.values()))
    else:
        rng = random.Random(0)
        rows = [[0] * len(sizes), [2**size - 1 for size in sizes.values()]]
        rows += [map(rng.getrandbits, sizes.values()) for _ in range(MAX_CASES - 2)]
    return [dict(zip(sizes, row, strict=True)) for row in rows]


def expected_registers(flags, case, sizes):
    """Return the integer that each register must hold after the circuit."""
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
    rows = [(i, *expected_registers(flags, case, sizes).values()) for i, case in enumerate(cases)]
    assert_same_state(final_state(circuit, cases), dict.fromkeys(rows, len(rows) ** -0.5))


def assert_export_is_right(flags, stdout_of):
    circuit = load(stdout_of(f"export {flags}"))
    assert_exact(flags, circuit)
    assert set(circuit.count_ops()) <= GATES
    counted = replace(flags, format=None, compile_mcm=False, method=flags.method or "compact")
    (cost,) = json.loads(stdout_of(f"cost {counted} --json"))
    assert circuit.num_qubits == cost["qubits"]


@pytest.mark.sampled(10)
@pytest.mark.parametrize("flags", [random_flags(seed) for seed in range(120)], ids=str)
def test_an_export_is_exact_and_has_as_many_qubits_as_cost_reports(flags, stdout_of):
    assert_export_is_right(flags, stdout_of)


@pytest.mark.parametrize("text_format", FORMATS)
@pytest.mark.parametrize("controlled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_input_qubits_that_no_gate_reads_are_not_used_as_ancillas(
    text_format, controlled, stdout_of
):
    flags = Flags(8, "sqrt", prec=-1, controlled=controlled, format=text_format)
    assert_export_is_right(flags, stdout_of)


@pytest.mark.parametrize("text_format", FORMATS)
def test_an_export_with_no_gate_has_its_registers(text_format, stdout_of):
    assert_export_is_right(Flags(2, "sqrt", -4, controlled=True, format=text_format), stdout_of)


@pytest.mark.parametrize("text_format", FORMATS)
@pytest.mark.parametrize(("dropped", "fault"), [("cx", "values"), ("if_else", "phases")])
def test_the_independent_simulator_notices_missing_gates(text_format, dropped, fault, stdout_of):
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
    rng = random.Random(seed)
    function = rng.choice(["sqrt", "sqrt", "rsqrt", "hypot", "rhypot"])
    prec, rounding, method = rng.randint(-4, -1), rng.choice(ROUNDINGS), rng.choice(METHODS)
    # With a negative prec, a reciprocal root is above the resolution only for a small input.
    scale = 2**12 if function.startswith("r") else 1
    values = [Fraction(rng.randint(1, 255), scale) for _ in range(1 + (function in VECTOR))]
    flags = f"--function {function} --prec {prec} --rounding {rounding} --method {method}"
    printed = stdout_of(f"run {' '.join(map(str, values))} {flags}").split()[-1]
    assert Fraction(printed) == exact_code(function, values, prec, rounding, None) * 2**-prec
