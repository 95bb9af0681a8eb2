"""Traced roots under ``control``, ``invert`` and ``conjugate``."""

import math
from contextlib import ExitStack

import pytest
from qrisp import (
    QuantumFloat,
    conjugate,
    control,
    count_ops,
    cx,
    h,
    invert,
    jaspify,
    mcz,
    measure,
    terminal_sampling,
    z,
)
from qrisp.grover import grovers_alg

from qrisp_nrsqrt import estimate_cost, isqrt_scope, q_isqrt, q_sqrt

ENVIRONMENTS = {
    "on_first": lambda c: control(c[0]),
    "off_second": lambda c: control(c[1], ctrl_state=0),
    "both": lambda c: control([c[0], c[1]], ctrl_state="10"),
    "invert": lambda c: invert(),
}


def through_scope(a, out):
    with isqrt_scope(a) as (root, _):
        cx(root, out)


def through_conjugate(a, out):
    root = QuantumFloat(3)
    with conjugate(q_isqrt)(a, out=root):
        cx(root, out)
    root.delete()


# Each call, and what it makes of the radicand 27.
CALLS = {
    "q_isqrt": (lambda a, out: q_isqrt(a, out=out), 2),
    "q_sqrt": (lambda a, out: q_sqrt(a, out=out), 27),
    "scope": (through_scope, 27),
    "conjugate": (through_conjugate, 27),
}


@pytest.mark.sampled(11)
@pytest.mark.parametrize("call_name", CALLS)
@pytest.mark.parametrize(
    "nesting", ["on_first", "invert", "both invert", "invert on_first invert off_second"]
)
def test_nested_environments(nesting, call_name):
    call, remainder = CALLS[call_name]
    names = nesting.split()
    uncomputes = names.count("invert") % 2 == 1

    @terminal_sampling
    def program():
        a, out, c = QuantumFloat(5), QuantumFloat(3), QuantumFloat(2)
        a[:] = 27
        h(c)
        if uncomputes:
            call(a, out)
        with ExitStack() as stack:
            for name in names:
                stack.enter_context(ENVIRONMENTS[name](c))
            call(a, out)
        return c, out, a

    on_codes = {"on_first": {1, 3}, "invert": {0, 1, 2, 3}}.get(nesting, {1})
    rows = [(c, 5, remainder) if (c in on_codes) != uncomputes else (c, 0, 27) for c in range(4)]
    assert program() == pytest.approx(dict.fromkeys(rows, 0.25), abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("rounding", [None, "nearest"])
def test_a_signed_controlled_root_leaves_no_phase(rounding):
    """Interference brings the registers back to 0 only if every amplitude is intact."""

    def root_of(a, out):
        return q_sqrt(a, rounding=rounding, out=out) if rounding else q_isqrt(a, out=out)

    @terminal_sampling
    def program():
        a, c, out = QuantumFloat(3, signed=True), QuantumFloat(1), QuantumFloat(2)
        h(a), h(c)
        with control(c[0]):
            root_of(a, out)
        with control(c[0], ctrl_state=0):
            root_of(a, out)
        with invert():
            root_of(a, out)
        h(a), h(c)
        return a, c, out

    assert program() == pytest.approx({(0, 0, 0): 1}, abs=1e-4)


def test_what_a_control_costs():
    def t_count(body):
        @count_ops(meas_behavior="0")
        def program():
            a, c = QuantumFloat(16), QuantumFloat(1)
            with control(c[0]):
                body(a)
            return measure(c)

        names = program()
        return names["t"] + names["t_dg"]

    def flip_odd_roots(a):
        with isqrt_scope(a) as (root, _):
            z(root[0])

    assert t_count(q_isqrt) == estimate_cost(16, controlled=True, compile_mcm=True).t_count
    assert t_count(flip_odd_roots) == 4 * (51 + 50)


def test_grover_search_with_a_scope():
    def is_square(a):
        with isqrt_scope(a) as (_, remainder):
            mcz([remainder[i] for i in range(4)], ctrl_state="0000")

    @terminal_sampling
    def search():
        a = QuantumFloat(6)
        grovers_alg(a, is_square, iterations=2)
        return a

    probabilities = search()
    success = math.sin(5 * math.asin(math.sqrt(8 / 64))) ** 2
    assert [probabilities[k * k] for k in range(8)] == pytest.approx([success / 8] * 8, abs=1e-4)


def test_an_exception_in_the_body_reaches_the_caller():
    error = KeyError("body")

    def program():
        with isqrt_scope(QuantumFloat(4)):
            raise error

    with pytest.raises(KeyError) as caught:
        jaspify(program)()
    assert caught.value is error
