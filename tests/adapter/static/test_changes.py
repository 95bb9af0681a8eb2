"""The warning about a call that leaves a scope's input or result changed."""

import math
from contextlib import nullcontext

import numpy as np
import pytest
from qrisp import (
    IterationEnvironment,
    QuantumBool,
    QuantumFloat,
    conjugate,
    control,
    cx,
    gate_wrap,
    invert,
    merge,
    x,
    z,
)

from qrisp_nrsqrt import (
    hypot_scope,
    isqrt_scope,
    less_scope,
    oracle_table,
    prod_scope,
    q_iadd,
    q_isqrt,
    q_less,
    q_prod,
    q_sqrt,
    sqrt_scope,
)
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import EVERY_CALL, copy_of

CHANGED = "^The body of this scope leaves {} changed by {}, .*before the scope ends.*new variable"
# Where an environment is open, the ones inside it are not compiled yet.
in_each_environment = pytest.mark.parametrize(
    "around", [nullcontext, invert, lambda: control(QuantumBool())], ids=["", "invert", "control"]
)


def add(total, term, environment=None):
    with nullcontext() if environment is None else environment:
        q_iadd(total, term)


def add_if_one(total, term, w):
    with w == 1:
        q_iadd(total, term)


def inside(environment, action):
    with environment as held:
        action(held)


def by_hand(v):
    """Subtract 8 from four bits."""
    x(v[3])


def negated(w):
    x(w)
    q_iadd(w, 1)


def uncomputed_copy(v):
    copy_of(v).uncompute()


WRONG = {
    "the Euler step": lambda v, r, w: add(v, r),
    "a constant": lambda v, r, w: add(v, 3),
    "another variable": lambda v, r, w: add(v, w),
    "subtracted": lambda v, r, w: add(v, r, invert()),
    "beside a reading": lambda v, r, w: (z(v[0]), cx(v[0], w[0]), add(v, r)),
    "beside a sum elsewhere": lambda v, r, w: (add(w, r), add(v, r)),
    "beside an uncomputation": lambda v, r, w: (uncomputed_copy(r), add(v, r)),
    "in another scope": lambda v, r, w: inside(prod_scope(r, w), lambda p: add(v, p)),
}
#: The warning leaves these mistakes to the checks that run the program.
BEYOND_THE_RULE = {
    "controlled": lambda v, r, w: add(v, 1, control(w[0])),
    "under a condition": lambda v, r, w: add_if_one(v, r, w),
    "twice": lambda v, r, w: (add(v, r), add(v, r)),
    "iterated": lambda v, r, w: add(v, r, IterationEnvironment(v.qs, 3)),
    "wrapped": lambda v, r, w: gate_wrap(add)(v, r),
    "in a conjugation": lambda v, r, w: add(v, r, conjugate(q_iadd)(v, 1)),
    "to the input and the result": lambda v, r, w: (add(v, 1), add(r, 1)),
}
RIGHT = {
    "a control that is never on": lambda v, r, w: inside(
        less_scope(v, 0), lambda negative: add(r, 1, negative)
    ),
    "only read": lambda v, r, w: (add(w, v), add(w, v, invert())),
    "no gate": lambda v, r, w: add(v, 16),
    "the inverse": lambda v, r, w: (add(v, r), add(v, r, invert())),
    "the opposite constant": lambda v, r, w: (add(v, 3), add(v, -1), add(v, -2)),
    "constants that wrap": lambda v, r, w: (add(v, 9), add(v, 7)),
    "a conjugation": lambda v, r, w: inside(conjugate(q_iadd)(v, r), lambda _: None),
    "a scope in place": lambda v, r, w: inside(isqrt_scope(v), lambda _: None),
    "an inverted root": lambda v, r, w: (
        root := q_isqrt(v),
        inside(invert(), lambda _: q_isqrt(v, out=root)),
        root.delete(),
    ),
    "plain gates": lambda v, r, w: (add(v, 8), by_hand(v)),
    "wrapped plain gates": lambda v, r, w: (add(v, 8), gate_wrap(by_hand)(v)),
    "a wrapped inverse": lambda v, r, w: (add(v, r), gate_wrap(lambda v: add(v, r, invert()))(v)),
    "an iteration that wraps": lambda v, r, w: add(v, 4, IterationEnvironment(v.qs, 4)),
    "an iteration reverted": lambda v, r, w: (add(v, 1, IterationEnvironment(v.qs, 3)), add(v, -3)),
    "a term that wraps": lambda v, r, w: inside(prod_scope(w, 8), lambda p: (add(v, p), add(v, p))),
    "a copy of the term": lambda v, r, w: (
        add(v, r),
        add(v, copy := copy_of(r), invert()),
        cx(r, copy),
        copy.delete(),
    ),
    "the negated term": lambda v, r, w: inside(prod_scope(r, -1), lambda p: (add(v, r), add(v, p))),
    "a term negated in place": lambda v, r, w: (
        wide := QuantumFloat(4),
        add(wide, w),
        add(v, wide),
        inside(conjugate(negated)(wide), lambda _: add(v, wide)),
        add(wide, w, invert()),
        wide.delete(),
    ),
    "a variable that holds the constant": lambda v, r, w: (
        one := QuantumBool(),
        x(one),
        add(v, one),
        add(v, -1),
        x(one),
        one.delete(),
    ),
    "both sides of a control": lambda v, r, w: (
        add(v, 1, control(w[0])),
        add(v, 1, control(w[0], ctrl_state=0)),
        add(v, -1),
    ),
    "a control and its term": lambda v, r, w: (add(v, 1, control(w[0])), add(v, -1, control(w[0]))),
}


def prepared():
    v, w = QuantumFloat(4), QuantumFloat(2)
    merge(v, w)
    # A sum before the scope is no part of its body.
    q_iadd(v, 1)
    x(w)
    return v, w


@pytest.mark.sampled(2)
@in_each_environment
@pytest.mark.parametrize("body", WRONG)
def test_a_sum_that_stays(body, around):
    v, w = prepared()
    with pytest.warns(UserWarning, match=CHANGED.format("an input", "q_iadd")) as caught:  # noqa: SIM117
        with around(), sqrt_scope(v) as r:
            WRONG[body](v, r, w)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("around", [nullcontext, invert])
@pytest.mark.parametrize("body", BEYOND_THE_RULE)
def test_a_mistake_beyond_the_rule_is_found_by_the_table(body, around, recwarn):
    def oracle(variables):
        v, w = variables
        with around(), sqrt_scope(v) as r:
            BEYOND_THE_RULE[body](v, r, w)

    with pytest.raises(RuntimeError, match="sqrt_scope"):
        oracle_table(oracle, [QuantumFloat(4), QuantumFloat(2)])
    assert not recwarn


def test_a_numpy_iteration_count_around_a_wide_sum(recwarn):
    v = QuantumFloat(64)
    with invert(), less_scope(v, 5) as flag:
        z(flag)
        add(v, 2**63, IterationEnvironment(v.qs, np.int64(2)))
    assert not recwarn
    assert flag.is_deleted()


@pytest.mark.parametrize("around", [nullcontext, invert])
@pytest.mark.parametrize("body", RIGHT)
def test_a_right_program_gets_no_warning(body, around, recwarn):
    v, w = prepared()
    with around(), sqrt_scope(v) as r:
        RIGHT[body](v, r, w)
    assert not recwarn
    assert_map(every_input(v, w), [v, w], lambda v, w: ((v + 1) % 16, w ^ 3))


@pytest.mark.parametrize("name", [name for name in EVERY_CALL if name.endswith("scope")])
def test_every_scope(name):
    v = QuantumFloat(3)
    with pytest.warns(UserWarning, match=CHANGED.format("an input", "q_iadd")):
        inside(EVERY_CALL[name](v), lambda _: q_iadd(v, 1))


@pytest.mark.parametrize("name", [name for name in EVERY_CALL if name.startswith("q_")])
def test_every_function_with_an_input_as_out(name):
    if name == "q_less":
        with pytest.warns(UserWarning, match=CHANGED.format("its result", name)):
            inside(
                less_scope(QuantumFloat(2), 1), lambda flag: q_less(QuantumFloat(2), 1, out=flag)
            )
        return
    out = EVERY_CALL[name](QuantumFloat(3)).duplicate()
    with pytest.warns(UserWarning, match=CHANGED.format("an input", name)):
        inside(prod_scope(out, 3), lambda _: EVERY_CALL[name](QuantumFloat(3), out=out))


def test_an_integer_root_an_origin_and_the_result():
    v, u = QuantumFloat(4), QuantumFloat(2)
    with pytest.warns(UserWarning, match=CHANGED.format("an input", "q_isqrt")):
        inside(sqrt_scope(v), lambda _: q_isqrt(v))
    with pytest.warns(UserWarning, match=CHANGED.format("an input", "q_iadd")):
        inside(hypot_scope(v, origin=(u,)), lambda _: q_iadd(u, 1))
    with pytest.warns(UserWarning, match=CHANGED.format("its result", "q_iadd")):
        inside(sqrt_scope(v), lambda r: q_iadd(r, 1))


def test_no_warning_where_the_qubits_do_not_matter(recwarn):
    v, w = prepared()
    with less_scope(v, 100) as always, always:
        q_iadd(v, 1)
    with prod_scope(v, 0):
        q_iadd(v, 1)
    with less_scope(v, 2) as flag:
        q_less(w, 0, out=flag)
    with less_scope(v, 2) as flag:
        q_less(w, w, out=flag)
    with sqrt_scope(w):
        q_prod(v, 0, out=w)
    assert not recwarn
    assert_map(every_input(v, w), [v, w], lambda v, w: ((v + 3) % 16, w ^ 3))


def test_an_uncomputed_function_gets_no_warning(recwarn):
    v, _ = prepared()
    with sqrt_scope(v) as r:
        q_sqrt(r).uncompute()
    assert not recwarn


def test_the_remedy(recwarn):
    v, w = QuantumFloat(4), QuantumFloat(5)
    with sqrt_scope(v) as r:
        q_iadd(w, v)
        q_iadd(w, r)
    assert not recwarn
    assert_map(every_input(v), [v, w], lambda v: (v, v + math.isqrt(v)))
