"""The warnings about an unread flag and a flipped result. In other tests, they are errors."""

from contextlib import nullcontext

import pytest
from qrisp import (
    QuantumBool,
    QuantumFloat,
    conjugate,
    control,
    cx,
    h,
    invert,
    mcx,
    multi_measurement,
    x,
    z,
)

from qrisp_nrsqrt import less_scope, q_less, simulate, sqrt_scope
from qrisp_nrsqrt.adapter.garbage_collection import garbage_collection_paused
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import EVERY_CALL, copy_of

in_each_environment = pytest.mark.parametrize(
    "around", [nullcontext, invert, lambda: control(QuantumBool())]
)


def under(environment, *gates):
    with environment:
        for gate, variable in gates:
            gate(variable)


UNREAD = {
    "on the input": lambda a, other: z(a[0]),
    "in another session": lambda a, other: x(other),
    "across both": lambda a, other: cx(a[0], other[0]),
    "on a new variable": lambda a, other: q_less(a, 1),
    "in an environment": lambda a, other: under(control(a[0]), (x, other)),
}
HARMLESS = {
    "empty": lambda flag, a, other: None,
    "a variable alone": lambda flag, a, other: QuantumFloat(2, qs=a.qs).delete(),
    "a phase": lambda flag, a, other: z(flag),
    "a control": lambda flag, a, other: under(flag, (x, other)),
    "a list of controls": lambda flag, a, other: under(control([flag, QuantumBool()]), (x, other)),
    "a condition": lambda flag, a, other: under(flag == True, (x, other)),  # noqa: E712
    "a merge after the reading": lambda flag, a, other: (z(flag), cx(a[0], other[0])),
    "an uncomputation": lambda flag, a, other: (z(flag), copy_of(a).uncompute()),
    "a flip and back": lambda flag, a, other: (flag.flip(), z(flag), flag.flip()),
    "a flip and back by hand": lambda flag, a, other: (x(flag), h(flag), z(flag), h(flag)),
    "a flip and back in an environment": lambda flag, a, other: (
        x(flag),
        under(invert(), (x, flag)),
    ),
    "a conjugated flip": lambda flag, a, other: under(conjugate(x)(flag), (z, flag)),
    "a flip of its own control": lambda flag, a, other: under(flag, (x, flag), (x, other)),
}


def used_variables():
    a, other = QuantumFloat(3), QuantumFloat(1)
    x(a[0]), x(other)
    return a, other


@in_each_environment
@pytest.mark.parametrize("body", UNREAD)
def test_a_body_that_never_reads_the_flag(body, around):
    a, other = used_variables()
    with pytest.warns(UserWarning, match="never reads.*as flag, flag") as caught:  # noqa: SIM117
        with around(), less_scope(a, 2):
            UNREAD[body](a, other)
    assert [each.filename for each in caught] == [__file__]


@in_each_environment
@pytest.mark.parametrize("name", [name for name in EVERY_CALL if name.endswith("scope")])
def test_a_lone_flip(name, around):
    def program():
        with around(), EVERY_CALL[name](QuantumFloat(3)) as held:
            result = held[0] if name == "isqrt_scope" else held
            x(result[0]), z(result[0])

    with pytest.warns(UserWarning, match="flipped.*or_equal=True") as caught:
        program()
    assert [each.filename for each in caught] == [__file__]


@in_each_environment
@pytest.mark.parametrize("body", HARMLESS)
def test_no_warning_where_a_mistake_is_not_certain(body, around, recwarn):
    a, other = used_variables()
    with around(), less_scope(a, 2) as flag:
        HARMLESS[body](flag, a, other)
    assert not recwarn


@pytest.mark.parametrize("measure", [multi_measurement, simulate])
def test_a_body_that_only_measures(measure, recwarn):
    a, target = QuantumFloat(3), QuantumBool()
    h(a)
    mcx(a, target)
    # Without the collector, the sessions that the measurement leaves behind stay alive.
    with garbage_collection_paused(), less_scope(a, 3) as flag:
        outcomes = measure([flag, target])
    assert outcomes[True, False] == pytest.approx(3 / 8)
    assert not [each for each in recwarn if "scope" in str(each.message)]


def test_a_root_need_not_be_read(recwarn):
    a = QuantumFloat(3)
    with sqrt_scope(a):
        z(a[0])
    assert not recwarn


def test_a_warning_that_is_an_error_still_closes_the_scope():
    a, other = QuantumFloat(3), QuantumFloat(1)
    with pytest.raises(UserWarning), less_scope(a, 2) as flag:
        cx(a[0], other[0])
    assert flag.is_deleted()
    assert_map(every_input(a), [other, a], lambda code: (code & 1, code))
