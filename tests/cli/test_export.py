"""The ``export`` command, with its output loaded by Qiskit and run by Aer."""

import itertools
import math
import re
from collections import Counter

import pytest
from qiskit import qasm2, qasm3
from qiskit_aer import AerSimulator

from qrisp_nrsqrt import estimate_cost
from tests.harness.exact import exact_code, root_and_remainder, value_of

LOADERS = {
    "": qasm3.loads,
    "--compile-mcm": qasm3.loads,
    "--format qasm2": qasm2.loads,
    "--format qasm2 --compile-mcm": qasm2.loads,
}


def outcomes(loaded):
    """Run the circuit on every input. Return a row of the registers' final integers for each."""
    circuit = loaded.copy_empty_like()
    for register in loaded.qregs:
        if register.name not in ("root", "result", "scratch"):
            circuit.h(register)
    circuit.compose(loaded, inplace=True)
    circuit.save_probabilities_dict()
    simulator = AerSimulator(method="statevector", max_parallel_threads=1)
    probabilities = simulator.run(circuit, shots=4).result().data()["probabilities"]
    starts = [loaded.find_bit(register[0]).index for register in loaded.qregs]
    return {
        tuple(index >> start & 2**r.size - 1 for start, r in zip(starts, loaded.qregs, strict=True))
        for index, probability in probabilities.items()
        if probability > 1e-9
    }


@pytest.mark.sampled(4)
@pytest.mark.parametrize("flags", LOADERS)
def test_aer_gives_the_right_roots(flags, stdout_of):
    text = stdout_of(f"export 8 {flags}")
    assert text.splitlines()[2:5] == [
        "// radicand (qubits 0-7): the input, and afterwards the remainder",
        "// root (qubits 8-11): 0, and afterwards the root",
        "// scratch (qubit 12): 0 before and after",
    ]
    loaded = LOADERS[flags](text)
    assert outcomes(loaded) == {(v - math.isqrt(v) ** 2, math.isqrt(v), 0) for v in range(256)}
    names = loaded.count_ops()
    assert names["t"] + names["tdg"] == estimate_cost(8, compile_mcm="mcm" in flags).t_count
    assert ("measure" in names) == ("mcm" in flags)
    conditionals = [line for line in text.splitlines() if line.startswith("if")]
    assert len(conditionals) == names.get("measure", 0)
    assert all(re.fullmatch(r"if\(outcome==1\) cz [^;]*;", line) for line in conditionals)


@pytest.mark.sampled(7)
@pytest.mark.parametrize("flags", LOADERS)
@pytest.mark.parametrize("method", ["compact", "reference"])
def test_a_signed_radicand_under_a_control(method, flags, stdout_of):
    loaded = LOADERS[flags](stdout_of(f"export 3 --signed --controlled --method {method} {flags}"))
    control_on = {(*reversed(root_and_remainder(code, 3, 0, True)), 1, 0) for code in range(16)}
    assert outcomes(loaded) == control_on | {(code, 0, 0, 0) for code in range(16)}


def test_a_circuit_with_no_ancillas(stdout_of):
    assert outcomes(qasm3.loads(stdout_of("export 2"))) == {(0, 0), (0, 1), (1, 1), (2, 1)}


@pytest.mark.sampled(4)
@pytest.mark.parametrize(
    ("operation", "bits", "count", "prec", "options"),
    [
        ("sqrt", 3, 1, 1, "--method low_t --compile-mcm"),
        ("rsqrt", 2, 1, 1, "--format qasm2"),
        ("hypot", 1, 3, 0, "--dimensions 3 --compile-mcm"),
        ("rhypot", 1, 2, 0, "--compile-mcm --format qasm2"),
    ],
)
def test_every_function(operation, bits, count, prec, options, stdout_of):
    text = stdout_of(f"export {bits} --signed --function {operation} --prec {prec} {options}")
    loaded = (qasm2 if "qasm2" in options else qasm3).loads(text)
    names = [f"coordinate_{i}" for i in range(count)] if "hypot" in operation else ["radicand"]
    assert [register.name for register in loaded.qregs] == [*names, "result", "scratch"]
    assert f"the result times 2^{prec}, rounded down" in text

    def row(codes):
        values = [value_of(code, bits, 0, True) for code in codes]
        return *codes, exact_code(operation, values, prec, "floor", loaded.qregs[-2].size), 0

    assert outcomes(loaded) == set(map(row, itertools.product(range(2 << bits), repeat=count)))


def test_a_pair_of_points(stdout_of):
    text = stdout_of("export 2 --function sumsq --pair --dimensions 1 --compile-mcm")
    assert text.splitlines()[2:5] == [
        "// coordinate_0 (qubits 0-1): an input, unchanged",
        "// origin_0 (qubits 2-3): an input, unchanged",
        "// result (qubits 4-7): 0, and afterwards the result",
    ]
    pairs = itertools.product(range(4), repeat=2)
    assert outcomes(qasm3.loads(text)) == {(x, u, (x - u) ** 2, 0) for x, u in pairs}


@pytest.mark.sampled(2)
@pytest.mark.parametrize("flag", ["", "--compile-mcm"])
def test_kmx_uses_measurement_based_uncomputation_on_the_same_registers(flag, stdout_of):
    lines = stdout_of(f"export 8 --controlled --format kmx {flag}").splitlines()
    qasm = stdout_of("export 8 --controlled --compile-mcm")
    assert lines[:5] == [line.replace("//", "#") for line in qasm.splitlines()[1:6]]
    loaded = qasm3.loads(qasm)
    names = [line.split('"')[1] for line in lines if line.startswith("REGISTER")]
    assert names == [register.name for register in loaded.qregs + loaded.cregs]
    gates, qasm_gates = Counter(line.split()[0] for line in lines), loaded.count_ops()
    assert 4 * gates["CCX"] == qasm_gates["t"] + qasm_gates["tdg"]
    assert gates["HMR"] == gates["CZ"] == qasm_gates["measure"]
