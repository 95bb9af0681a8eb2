"""Holding a program's compiled circuit against its model."""

import itertools
import math
import warnings
from collections import defaultdict

import numpy as np
from qrisp import h, make_jaspr, merge, p

from tests.harness.sparse import SparseState, assert_same_state
from tests.harness.unitaries import LargeUnitary, no_large_unitary
from tests.programs.generator import Generator
from tests.programs.roots import Misuse
from tests.programs.statements import apply_all, run_all


def drawn(seed, traced):
    """The first program from this seed that has a right answer, and its final states."""
    for attempt in itertools.count():
        program = Generator(f"{seed}/{attempt}", traced)
        try:
            return program, _modelled(program)
        except Misuse:
            continue
    raise AssertionError


def outcome(seed, traced):
    """The word "right", or the exception that the program raised. Fails if it is wrong."""
    return judged(*drawn(seed, traced), compile_mcm=seed % 2 == 1)


def judged(program, final_states, compile_mcm):
    try:
        with no_large_unitary(), warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", message="The finished gate")
            circuit, registers = (
                _traced(program) if program.traced else _static(program, compile_mcm)
            )
    except (Exception, LargeUnitary) as error:
        return error
    assert not [each for each in caught if "finished gate" in str(each.message)], "a costly control"
    wanted = {
        tuple(codes[variable] for variable in registers): amplitude
        for codes, amplitude in final_states
    }
    assert_same_state(SparseState(circuit).by_codes(registers.values()), wanted)
    return "right"


def _angle(position):
    return 0.37 + 0.61 * position


def _bits(program):
    return [(variable, i) for variable in program.inputs for i in range(variable.size)]


def _modelled(program):
    final_states, bits = [], _bits(program)
    for start in itertools.product(*(range(2**variable.size) for variable in program.inputs)):
        codes = defaultdict(int, zip(program.inputs, start, strict=True))
        angle = sum(_angle(k) * (codes[variable] >> i & 1) for k, (variable, i) in enumerate(bits))
        apply_all(program.statements, codes, True)
        amplitude = np.exp(1j * angle) * 1j ** codes["phase"] / math.sqrt(2 ** len(bits))
        final_states.append((codes, amplitude))
    return final_states


def _placed(program):
    live = {variable: variable.make() for variable in (*program.inputs, *program.others)}
    for position, (variable, i) in enumerate(_bits(program)):
        h(live[variable][i])
        p(_angle(position), live[variable][i])
    run_all(program.statements, live)
    return live


def _static(program, compile_mcm):
    live = _placed(program)
    return merge([*live.values()]).compile(compile_mcm=compile_mcm), live


def _traced(program):
    variables = (*program.inputs, *program.others)

    def registers():
        live = _placed(program)
        return [live[variable].reg for variable in variables]

    *qubits, circuit = make_jaspr(registers)().to_qc()
    return circuit, dict(zip(variables, qubits, strict=True))
