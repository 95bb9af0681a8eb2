"""Comparing a program's compiled circuit with its model, and its errors with its twin's."""

import itertools
import math
import re
import traceback
import warnings
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache

import numpy as np
from qrisp import QuantumEnvironment, h, make_jaspr, merge, p

from tests.harness.sparse import SparseState, assert_same_state
from tests.harness.unitaries import LargeUnitary, no_large_unitary
from tests.programs.generator import Generator
from tests.programs.roots import Misuse, Twin
from tests.programs.statements import Condition, Control, apply_all, run_all

RIGHT, REFUSED = "right", "refused by us"
DIES_LIKE_ITS_TWIN = "dies in Qrisp, as its twin does"
#: Qrisp builds a unitary on up to this many wires here, and ours is refused from 15 on.
_QUICK_UNITARY, _POSSIBLE_UNITARY = 8, 14


def drawn(seed, traced):
    """The first program from this seed that has a right answer, and its twin."""
    for attempt in itertools.count():
        program = Generator(f"{seed}/{attempt}", traced)
        with suppress(Misuse):
            _modelled(program)
            return program, Generator(f"{seed}/{attempt}", traced, Twin)
    raise AssertionError


def outcome(seed, traced):
    """A few words on it. Fails if it is wrong, or dies in Qrisp where its twin is right."""
    program, twin = drawn(seed, traced)
    try:
        error = _error_of(program, compile_mcm=seed % 2 == 1)
    except AssertionError:
        if not (_uncomputes_after_a_control(program.statements) and _is_wrong(twin)):
            raise
        return "on the pitfalls page: uncomputing under a nested control on 0"
    if error is None:
        return RIGHT
    if _is_ours(error):
        return REFUSED
    if isinstance(error, LargeUnitary) and error.wires <= _POSSIBLE_UNITARY:
        return "not judged: a slow unitary"
    try:
        twins_error = _error_of(twin, compile_mcm=seed % 2 == 1)
    except AssertionError:
        return "dies in Qrisp, and its twin is wrong"
    assert twins_error is not None, f"only ours dies in Qrisp: {error!r}"
    return DIES_LIKE_ITS_TWIN


def _uncomputes_after_a_control(statements, is_nested=False):
    """Whether that happens right inside a nested control on 0, which is wrong for any gate."""
    for each in statements:
        body, is_control = getattr(each, "body", []), isinstance(each, Control | Condition)
        is_on_zero = is_nested and getattr(each, "ctrl_state", None) == "0"
        if is_on_zero and re.search(r"(Control|Condition)\(.*(compute'|copy=True)", repr(body)):
            return True
        if _uncomputes_after_a_control(body, is_nested or is_control):
            return True
    return False


def _is_wrong(program):
    try:
        _error_of(program, compile_mcm=False)
    except AssertionError:
        return True
    return False


def _is_ours(error):
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    return type(error) is ValueError and frame.f_globals["__name__"].startswith("qrisp_nrsqrt")


def _error_of(program, compile_mcm):
    """What it raises, if anything. Fails if it is wrong."""
    try:
        with no_large_unitary(_QUICK_UNITARY), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            circuit, registers = (
                _traced(program) if program.traced else _static(program, compile_mcm)
            )
    except (Exception, LargeUnitary) as error:
        # An environment that the error has left open would otherwise enclose the next program.
        QuantumEnvironment.deepest_environment[0] = None
        return error
    for message in (str(each.message) for each in caught):
        assert "finished gate" not in message, "a costly control"
        assert not message.startswith("The body of this scope"), f"a false warning: {message}"
    wanted = {
        tuple(codes[variable] for variable in registers): amplitude
        for codes, amplitude in _modelled(program)
    }
    assert_same_state(SparseState(circuit).by_codes(registers.values()), wanted)
    return None


def _angle(position):
    return 0.37 + 0.61 * position


def _bits(program):
    return [(variable, i) for variable in program.inputs for i in range(variable.size)]


@lru_cache(maxsize=1)
def _modelled(program):
    final_states, bits = [], _bits(program)
    for start in itertools.product(*(range(2**variable.size) for variable in program.inputs)):
        codes = defaultdict(int, zip(program.inputs, start, strict=True))
        angle = sum(_angle(k) * (codes[variable] >> i & 1) for k, (variable, i) in enumerate(bits))
        apply_all(program.statements, codes, True)
        amplitude = np.exp(1j * angle) * 1j ** codes["phase"] / math.sqrt(2 ** len(bits))
        final_states.append((codes, amplitude))
    return final_states


def placed(program):
    live = {variable: variable.make() for variable in (*program.inputs, *program.others)}
    for position, (variable, i) in enumerate(_bits(program)):
        h(live[variable][i])
        p(_angle(position), live[variable][i])
    run_all(program.statements, live)
    return live


def _static(program, compile_mcm):
    live = placed(program)
    return merge([*live.values()]).compile(compile_mcm=compile_mcm), live


def _traced(program):
    variables = (*program.inputs, *program.others)

    def registers():
        live = placed(program)
        return [live[variable].reg for variable in variables]

    *qubits, circuit = make_jaspr(registers)().to_qc()
    return circuit, dict(zip(variables, qubits, strict=True))
