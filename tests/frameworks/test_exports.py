"""The exports in real Qiskit, Cirq and pytket: every input at once, with its phase."""

import itertools
import re
from pathlib import Path

import pytest

from tests.frameworks.loaders import in_cirq, in_pytket, in_qiskit
from tests.harness.exact import exact_code, root_and_remainder, value_of
from tests.harness.examples import assert_examples_hold
from tests.harness.sparse import assert_same_state

READERS = [
    (in_qiskit, "qasm3"),
    (in_qiskit, "qasm2"),
    (in_cirq, "qasm3"),
    (in_cirq, "qasm2"),
    (in_pytket, "qasm2"),
]


def rounded(operation, prec, rounding, width, value=lambda code: code):
    def expected(*codes):
        return *codes, exact_code(operation, list(map(value, codes)), prec, rounding, width)

    return expected


#: Each export, the size of each input register, and the final codes: the inputs, then the result.
EXPORTS = {
    "5": ({"radicand": 5}, lambda v: root_and_remainder(v, 5)[::-1]),
    "3 --method reference": ({"radicand": 3}, lambda v: root_and_remainder(v, 3)[::-1]),
    "3 --controlled": (
        {"enable": 1, "radicand": 3},
        lambda on, v: (on, *(root_and_remainder(v, 3)[::-1] if on else (v, 0))),
    ),
    "4 --function sqrt --method low_t": ({"radicand": 4}, rounded("sqrt", 0, "floor", 2)),
    "6 --function sqrt --prec -1": ({"radicand": 6}, rounded("sqrt", -1, "floor", 2)),
    "2 --function rsqrt --prec 1": ({"radicand": 2}, rounded("rsqrt", 1, "floor", 2)),
    "1 --function hypot --signed --rounding ceil": (
        {"coordinate_0": 2, "coordinate_1": 2},
        rounded("hypot", 0, "ceil", 2, lambda code: value_of(code, 1, 0, True)),
    ),
    "1 --function rhypot --prec 1": (
        {"coordinate_0": 1, "coordinate_1": 1},
        rounded("rhypot", 1, "floor", 2),
    ),
}


def with_superposed_inputs(text, sizes):
    gates = "".join(f"h {name}[{i}];\n" for name, size in sizes.items() for i in range(size))
    *_, last_register = re.finditer(r"^(qreg|creg|qubit|bit).*\n", text, re.MULTILINE)
    return text[: last_register.end()] + gates + text[last_register.end() :]


@pytest.mark.parametrize("form", ["", "--compile-mcm"])
@pytest.mark.parametrize(("load", "qasm_format"), READERS)
@pytest.mark.parametrize("arguments", EXPORTS)
def test_values_and_phases(arguments, load, qasm_format, form, stdout_of):
    sizes, expected = EXPORTS[arguments]
    text = stdout_of(f"export {arguments} --format {qasm_format} {form}")
    names = [*sizes, "result" if "--function" in arguments else "root", "scratch"]
    found = {
        tuple(sum(1 << i for register, i in ones if register == name) for name in names): amplitude
        for ones, amplitude in load(with_superposed_inputs(text, sizes)).items()
    }
    rows = [(*expected(*c), 0) for c in itertools.product(*(range(2**n) for n in sizes.values()))]
    assert_same_state(found, dict.fromkeys(rows, len(rows) ** -0.5))


def test_the_manuals_page(tmp_path, monkeypatch, stdout_of):
    page = (Path(__file__).parents[2] / "docs" / "frameworks.rst").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for command, file_name in re.findall(r"qrisp-nrsqrt (export .*) > (\S+)", page):
        Path(file_name).write_text(stdout_of(command))
    assert_examples_hold("frameworks.rst", page)
