"""Run the gates that Qrisp compiles on many basis states at once."""

import itertools

from qrisp import merge

from tests.harness.bit_runner import run_on_bits


def every_input(*variables):
    """Each combination of the variables' codes, as ``run`` takes them."""
    combinations = itertools.product(*(range(2**variable.size) for variable in variables))
    return list(zip(variables, zip(*combinations, strict=True), strict=True))


def run(inputs, outputs, compile_mcm=False):
    """Compile, run on ``inputs`` (each a variable and its codes), and return the outputs' codes.

    Fails if an AND meets a wrong target, or if any qubit but the inputs and outputs ends dirty.
    """
    session = merge([variable for variable, _ in inputs], outputs)
    return run_on_bits(session.compile(compile_mcm=compile_mcm), inputs, outputs)


def assert_map(inputs, outputs, expected, compile_mcm=False):
    """The circuit takes each row of input codes to the output codes ``expected(*row)``."""
    rows = zip(*(map(int, codes) for _, codes in inputs), strict=True)
    results = zip(*(codes.tolist() for codes in run(inputs, outputs, compile_mcm)), strict=True)
    for row, result in zip(rows, results, strict=True):
        assert result == tuple(expected(*row)), f"on the input codes {row}"
