"""Every root under every kind of control."""

from contextlib import ExitStack, contextmanager

import pytest
from qrisp import (
    IterationEnvironment,
    QuantumBool,
    QuantumCircuit,
    QuantumFloat,
    auto_uncompute,
    conjugate,
    control,
    custom_control,
    cx,
    gate_wrap,
    h,
    invert,
    merge,
    multi_measurement,
    quantum_condition,
    x,
)

from qrisp_nrsqrt import count_resources, isqrt_scope, q_isqrt, q_sqrt
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.exact import root_and_remainder, rounded_root, value_of
from tests.harness.sparse import SparseState, assert_same_state


@contextmanager
def nested(*environments):
    with ExitStack() as stack:
        for make in environments:
            stack.enter_context(make())
        yield


@contextmanager
def equal_to_three(c):
    with c == 3:
        yield


@contextmanager
def flag_in_condition(c):
    flag = QuantumBool()
    cx(c[1], flag[0])
    with c == 3, flag:
        yield
    cx(c[1], flag[0])
    flag.delete()


# Each environment on a 2-qubit variable, and the codes at which it is on.
CONTROLS = {
    "one": (lambda c: control(c[0]), {1, 3}),
    "zero": (lambda c: control(c[0], ctrl_state=0), {0, 2}),
    "inverted": (lambda c: control(c[0], invert=True), {0, 2}),
    "two": (lambda c: control(c, ctrl_state=2), {2}),
    "nested": (lambda c: nested(lambda: control(c[0]), lambda: control(c[1])), {3}),
    "nested_zeros": (
        lambda c: nested(lambda: control(c[0], ctrl_state=0), lambda: control(c[1], ctrl_state=0)),
        {0},
    ),
    "condition": (equal_to_three, {3}),
    "flag_in_condition": (flag_in_condition, {3}),
}


def in_place(method):
    return (
        lambda a, out: q_isqrt(radicand=a, out=out, method=method),
        lambda code, a: root_and_remainder(code, a.msize, 0, a.signed),
    )


def out_of_place(rounding):
    return (
        lambda a, out: q_sqrt(radicand=a, rounding=rounding, out=out),
        lambda code, a: (rounded_root(value_of(code, a.msize, 0, a.signed), 0, rounding), code),
    )


def copy_from_scope(a, out):
    out = QuantumFloat(3, qs=a.qs) if out is None else out
    with isqrt_scope(radicand=a) as (root, _):
        cx(root, out[: root.size])
    return out


# Each call, with keyword arguments only, and the expected codes of the result and the radicand.
ROOTS = {
    "compact": in_place("compact"),
    "reference": in_place("reference"),
    "floor": out_of_place("floor"),
    "ceil": out_of_place("ceil"),
    "nearest": out_of_place("nearest"),
    "scope": (copy_from_scope, out_of_place("floor")[1]),
}
each_root = pytest.mark.parametrize("root_name", ROOTS)


def controlled(control_name, root_name, a, c, out=None):
    (environment, on_codes), (call, exact) = CONTROLS[control_name], ROOTS[root_name]
    with environment(c):
        result = call(a, out)

    def expected(code, c_code):
        return *(exact(code, a) if c_code in on_codes else (0, code)), c_code

    return [result, a, c], expected


@pytest.mark.sampled(5)
@each_root
@pytest.mark.parametrize("control_name", CONTROLS)
def test_every_control(control_name, root_name):
    for signed, out in ((False, None), (True, QuantumFloat(3))):
        a, c = QuantumFloat(5, signed=signed), QuantumFloat(2)
        outputs, expected = controlled(control_name, root_name, a, c, out)
        assert_map(every_input(a, c), outputs, expected)
        assert count_resources(a).rotations == 0


@each_root
@pytest.mark.parametrize("bits", [1, 2, 3, 4, 6, 9])
def test_every_width(bits, root_name):
    a, c = QuantumFloat(bits), QuantumFloat(2)
    outputs, expected = controlled("one", root_name, a, c, QuantumFloat(5))
    assert_map(every_input(a, c), outputs, expected, compile_mcm=True)


@each_root
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize("control_name", ["zero", "nested"])
def test_no_phase_appears(control_name, compile_mcm, root_name):
    a, c = QuantumFloat(2 if root_name in ("ceil", "nearest") else 3), QuantumFloat(2)
    superpose(a, c)
    outputs, expected = controlled(control_name, root_name, a, c)
    assert_amplitudes([a, c], outputs, expected, compile_mcm)


@each_root
@pytest.mark.parametrize("inverse", [False, True])
def test_a_control_that_is_off_leaves_any_out_alone(inverse, root_name):
    a, out, c, source = QuantumFloat(5), QuantumFloat(3), QuantumFloat(1), QuantumFloat(3)
    cx(source, out)
    with nested(lambda: control(c[0]), *([invert] if inverse else [])):
        ROOTS[root_name][0](a, out)
    inputs = every_input(a, source)
    inputs.append((c, [0] * len(inputs[0][1])))
    assert_map(inputs, [a, out], lambda code, held, _: (code, held))


@pytest.mark.parametrize("root_name", ["compact", "reference", "floor"])
@pytest.mark.parametrize("injected", [False, True])
def test_two_branches_share_one_out(injected, root_name):
    call, exact = ROOTS[root_name]
    a, b, c, out = QuantumFloat(4), QuantumFloat(4), QuantumFloat(1), QuantumFloat(2)
    for state, radicand in enumerate((a, b)):
        with control(c[0], ctrl_state=state):
            (out << call)(radicand, None) if injected else call(radicand, out)

    def expected(a_code, b_code, c_code):
        if c_code:
            return exact(b_code, b)[0], a_code, exact(b_code, b)[1]
        return *exact(a_code, a), b_code

    assert_map(every_input(a, b, c), [out, a, b], expected)


@each_root
@pytest.mark.parametrize("control_first", [False, True])
def test_a_controlled_inverse(control_first, root_name):
    call, exact = ROOTS[root_name]
    a, c = QuantumFloat(5), QuantumFloat(1)
    result = call(a, None)
    environments = [lambda: control(c[0]), invert]
    with nested(*(environments if control_first else reversed(environments))):
        call(a, result)
    assert_map(every_input(a, c), [result, a], lambda code, on: (0, code) if on else exact(code, a))


@pytest.mark.parametrize("root_name", ["floor", "scope"])
def test_a_condition_on_the_radicand_itself(root_name):
    a = QuantumFloat(4)
    with a == 9:
        result = ROOTS[root_name][0](a, None)
    assert_map(every_input(a), [result, a], lambda code: (3 * (code == 9), code))


def test_conjugate_under_a_condition_on_the_radicand():
    a, root, copy = QuantumFloat(4), QuantumFloat(2), QuantumFloat(2)
    with a == 9, conjugate(q_isqrt)(a, out=root):
        cx(root, copy)
    assert_map(every_input(a), [copy, a], lambda code: (3 * (code == 9), code))


@pytest.mark.parametrize("control_name", [name for name in CONTROLS if name != "nested_zeros"])
def test_conjugate_under_control(control_name):
    environment, on_codes = CONTROLS[control_name]
    a, c, root, copy = QuantumFloat(4), QuantumFloat(2), QuantumFloat(2), QuantumFloat(2)
    with environment(c), conjugate(q_isqrt)(a, out=root):
        cx(root, copy)

    def expected(code, c_code):
        return root_and_remainder(code, 4)[0] * (c_code in on_codes), code

    assert_map(every_input(a, c), [copy, a], expected)


def test_a_conjugate_that_qrisp_would_skip_is_refused():
    a, c, root, flag = QuantumFloat(4), QuantumFloat(2), QuantumFloat(2), QuantumBool()
    nested_zeros = CONTROLS["nested_zeros"][0]
    with nested_zeros(c), conjugate(x)(a[0]):
        x(flag)
    assert flag.get_measurement() == {False: 1}, "Qrisp is fixed, so the refusal can go"
    refused = pytest.raises(ValueError, match=r"nested control.*isqrt_scope")
    with refused, nested_zeros(c), conjugate(q_isqrt)(a, out=root):
        x(flag)


def test_a_radicand_made_inside_the_environment():
    c, out, source = QuantumFloat(1), QuantumFloat(2), QuantumFloat(2)
    cx(source, out)
    with control(c[0]):
        a = QuantumFloat(4)
        q_isqrt(a, out=out)
    assert_map([(source, range(4)), (c, [0] * 4)], [out, a], lambda held, _: (held, 0))


def test_a_condition_that_takes_a_root():
    @quantum_condition
    @auto_uncompute
    def has_root_two(a):
        return q_sqrt(a) == 2

    a, flag = QuantumFloat(4), QuantumFloat(1)
    with has_root_two(a):
        x(flag)
    assert_map(every_input(a), [flag, a], lambda code: (int(4 <= code < 9), code))


def test_inside_a_users_own_gates():
    @gate_wrap
    def wrapped(a, c):
        with control(c[1]):
            return q_isqrt(a)

    @custom_control
    def custom(a, ctrl=None):
        with control(ctrl):
            return q_isqrt(a)

    for function, on_codes in ((wrapped, {3}), (lambda a, c: custom(a), {1, 3})):
        a, c = QuantumFloat(5), QuantumFloat(2)
        with control(c[0]):
            root = function(a, c)

        def expected(code, c_code, on_codes=on_codes):
            return root_and_remainder(code, 5) if c_code in on_codes else (0, code)

        assert_map(every_input(a, c), [root, a], expected)
        assert count_resources(a).rotations == 0


def test_in_an_iteration_environment():
    a, c, copy = QuantumFloat(4), QuantumFloat(1), QuantumFloat(3)
    merge(a, c, copy)
    with control(c[0]), IterationEnvironment(a.qs, 3):
        copy_from_scope(a, copy)
    assert_map(every_input(a, c), [copy, a], lambda v, on: (root_and_remainder(v, 4)[0] * on, v))


def test_controlling_a_finished_gate():
    """A finished gate has no ancillas for a control, so each gate inside is controlled."""
    gate = next(step.op for step in q_isqrt(QuantumFloat(4)).qs.data if step.op.name == "isqrt")
    circuit = QuantumCircuit(1 + gate.num_qubits)
    circuit.h(circuit.qubits[:5])
    with pytest.warns(UserWarning, match="finished gate.*inside the control environment"):
        circuit.append(gate.control(), circuit.qubits)
    found = SparseState(circuit).by_codes(circuit.qubits[i:j] for i, j in [(0, 1), (5, 7), (1, 5)])
    rows = [(on, *(root_and_remainder(v, 4) if on else (0, v))) for v in range(16) for on in (0, 1)]
    assert_same_state(found, dict.fromkeys(rows, 32**-0.5))
    assert count_resources(circuit).rotations == 0


def test_a_quantum_bool_on_qrisps_simulator():
    a, flag = QuantumFloat(6), QuantumBool()
    a[:] = 41
    h(flag)
    with flag:
        root = q_isqrt(a)
    assert multi_measurement([flag, root, a]) == {(False, 0, 41): 0.5, (True, 6, 5): 0.5}
    assert "ctrl_isqrt" in str(a.qs)


@pytest.mark.parametrize(("out_is", "qubits"), [("unset", 34), ("untouched", 34), ("used", 42)])
def test_the_cost_of_one_control(out_is, qubits):
    a, flag = QuantumFloat(16), QuantumBool()
    out = None if out_is == "unset" else QuantumFloat(8)
    if out_is == "used":
        cx(a[0], out[0])
    with flag:
        q_isqrt(a, out=out)
    counted = count_resources(a, compile_mcm=True)
    assert (counted.t_count, counted.qubits, counted.rotations) == (264, qubits, 0)


@pytest.mark.parametrize("control_name", CONTROLS)
def test_only_the_body_of_a_scope_pays_for_a_control(control_name):
    def t_count(scope):
        a, c, copy = QuantumFloat(16), QuantumFloat(2), QuantumFloat(1)
        with CONTROLS[control_name][0](c), scope(a) as (root, _):
            cx(root[0], copy[0])
        return count_resources(a, compile_mcm=True).t_count

    @contextmanager
    def no_scope(a):
        yield a, a

    assert t_count(isqrt_scope) - t_count(no_scope) == 4 * (51 + 50)
