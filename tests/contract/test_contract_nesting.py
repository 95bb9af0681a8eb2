"""Which nestings of environments Qrisp compiles wrongly, even around a plain X gate.

Each test puts an X gate into nested environments, and measures where it acts. Four nestings are
wrong for any gate. The test of a wrong nesting fails once Qrisp corrects that nesting.
"""

from contextlib import ExitStack

import pytest
from qrisp import (
    GateWrapEnvironment,
    IterationEnvironment,
    QuantumBool,
    QuantumEnvironment,
    QuantumVariable,
    conjugate,
    control,
    cx,
    h,
    invert,
    merge,
    multi_measurement,
    quantum_condition,
    x,
)


@quantum_condition
def is_set(flag):
    copy = QuantumBool()
    cx(flag, copy)
    return copy


CONTROLS = {
    "on_1": control,
    "on_0": lambda flag: control(flag, ctrl_state=0),
    "inverted": lambda flag: control(flag, invert=True),
    "condition": is_set,
}
OTHERS = {
    "plain": lambda spare: QuantumEnvironment(),
    "invert": lambda spare: invert(),
    "conjugate": lambda spare: conjugate(x)(spare),
    "gate_wrap": lambda spare: GateWrapEnvironment(),
    "iteration": lambda spare: IterationEnvironment(spare.qs, 3),
}


def where_it_acts(nesting):
    """Return the values of the control qubits, outermost first, for which the X gate acts."""
    flags = [QuantumVariable(1) for name in nesting.split() if name in CONTROLS]
    spare, target = QuantumBool(), QuantumBool()
    merge(*flags, spare, target)
    h([flag[0] for flag in flags])
    unused_flags = iter(flags)
    with ExitStack() as stack:
        for name in nesting.split():
            is_control = name in CONTROLS
            made = CONTROLS[name](next(unused_flags)) if is_control else OTHERS[name](spare)
            stack.enter_context(made)
        x(target)
    outcomes = multi_measurement([*flags, target])
    return {"".join(values) for *values, is_flipped in outcomes if is_flipped}


@pytest.mark.parametrize(
    ("nesting", "intended"),
    [
        ("on_0 plain invert on_1", "01"),
        ("inverted on_1", "01"),
        ("condition on_0", "10"),
        ("on_1 on_0 condition", "101"),
        ("on_0 conjugate on_0", "00"),
        ("on_1 on_0 conjugate on_1", "101"),
        ("on_1 iteration inverted", "10"),
    ],
)
def test_the_nestings_that_we_allow_are_right(nesting, intended):
    """Qrisp compiles these nestings correctly, although they resemble the four wrong ones.

    It joins two controls into one across an inversion, a conjugation or a plain environment, and
    across nothing else. The four faults depend on which controls are joined.

    We use it: ``adapter/static/guards.py`` applies the same rule, and accepts a call in these
    nestings.

    If it changes: We would accept a call that is controlled wrongly.
    """
    assert where_it_acts(nesting) == {intended}


@pytest.mark.parametrize("between", ["", "plain", "invert"])
def test_an_inverted_control_acts_where_the_control_around_it_is_off(between):
    """A control with ``invert=True`` inside another control also acts where the outer one is off.

    We use it: Qrisp gives no error, so ``adapter/static/guards.py`` refuses a call inside such a
    nesting.

    If it changes: We would refuse a program that Qrisp compiles correctly.
    """
    assert where_it_acts(f"on_1 {between} inverted") == {"10", "00", "01"}


@pytest.mark.parametrize("outer", ["on_0", "inverted"])
def test_a_condition_reverses_a_control_on_0_around_it(outer):
    """A condition inside a control with ``ctrl_state=0`` or ``invert=True`` reverses that control.

    For the use and the risk, see
    ``test_an_inverted_control_acts_where_the_control_around_it_is_off``.
    """
    assert where_it_acts(f"{outer} condition") == {"11"}


@pytest.mark.parametrize("between", ["iteration", "gate_wrap"])
def test_a_control_in_a_wrapped_conjugation_ignores_the_control_around_it(between):
    """A control inside a conjugation can ignore an outer control.

    That happens if a ``gate_wrap`` or an iteration lies between the outer control and the
    conjugation.

    For the use and the risk, see
    ``test_an_inverted_control_acts_where_the_control_around_it_is_off``.
    """
    assert where_it_acts(f"on_1 {between} conjugate on_1") == {"11", "01"}


def test_a_conjugation_under_a_nested_control_on_0_skips_its_body():
    """A conjugation skips its body under a control with ``ctrl_state=0`` inside another control.

    For the use and the risk, see
    ``test_an_inverted_control_acts_where_the_control_around_it_is_off``.
    """
    assert "10" not in where_it_acts("on_1 on_0 conjugate")
