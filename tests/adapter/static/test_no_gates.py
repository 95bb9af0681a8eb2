"""Calls that need no gate work in every environment, as gates that cancel do."""

import itertools

import pytest
from qrisp import (
    IterationEnvironment,
    QuantumBool,
    QuantumFloat,
    auto_uncompute,
    conjugate,
    control,
    gate_wrap,
    invert,
    merge,
    x,
)

from qrisp_nrsqrt import (
    count_resources,
    isqrt_scope,
    prod_scope,
    q_iadd,
    q_isqrt,
    q_less,
    q_prod,
    q_sqrt,
)
from tests.harness.bits import assert_map, every_input


def within(environment, body=lambda: None):
    with environment:
        body()


def if_one(variable, body):
    with variable == 1:
        body()


# ``tiny`` is below 1/4, so it rounds down to the integer 0, and so does its root.
CALLS = {
    "plain gates": lambda total, tiny, flag: (x(total), x(total)),
    "adding 0": lambda total, tiny, flag: q_iadd(total, 0),
    "adding the range": lambda total, tiny, flag: q_iadd(total, 4),
    "adding a tiny term": lambda total, tiny, flag: q_iadd(total, tiny, rounding="floor"),
    "q_sqrt": lambda total, tiny, flag: q_sqrt(tiny, 0, out=total),
    "q_isqrt": lambda total, tiny, flag: q_isqrt(tiny, out=total),
    "q_less": lambda total, tiny, flag: q_less(total, 0, out=flag),
    "a new result": lambda total, tiny, flag: q_prod(total, 0).delete(),
    "prod_scope": lambda total, tiny, flag: within(prod_scope(total, 0)),
    "isqrt_scope": lambda total, tiny, flag: within(isqrt_scope(tiny)),
}
ENVIRONMENTS = {
    "iteration": lambda c, body: within(IterationEnvironment(c.qs, 2), body),
    "precompiled": lambda c, body: within(IterationEnvironment(c.qs, 2, precompile=True), body),
    "control": lambda c, body: within(control(c[0]), body),
    "two controls": lambda c, body: within(control(c[1:], ctrl_state=0), body),
    "condition": if_one,
    "invert": lambda c, body: within(invert(), body),
    "compute function": lambda c, body: within(conjugate(lambda _: body())(c)),
    "gate_wrap": lambda c, body: gate_wrap(lambda _: body())(c),
    "auto_uncompute": lambda c, body: auto_uncompute(lambda _: body())(c),
}
NESTINGS = [
    *((name,) for name in ENVIRONMENTS),
    ("iteration", "invert"),
    ("iteration", "gate_wrap"),
    ("control", "iteration"),
    ("compute function", "two controls"),
    ("compute function", "control", "two controls"),
]


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("nesting", "call"), [*itertools.product(NESTINGS, CALLS)], ids=str)
def test_it_changes_nothing(nesting, call):
    variables = QuantumFloat(2), QuantumFloat(2, -4), QuantumBool()
    controls = QuantumFloat(3)
    merge(*variables, controls)

    def run(names):
        if names:
            ENVIRONMENTS[names[0]](controls, lambda: run(names[1:]))
        else:
            CALLS[call](*variables)

    run(nesting)
    assert_map(every_input(*variables, controls), [*variables, controls], lambda *codes: codes)


def test_its_controls_cost_nothing():
    total = QuantumFloat(2)
    with control(QuantumFloat(3)):
        q_iadd(total, 0)
    assert count_resources(total).t_count == 0
