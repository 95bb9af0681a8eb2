"""A total or an ``out`` that is also an input, under Jasp."""

import pytest
import qrisp
from qrisp import (
    QuantumArray,
    QuantumFloat,
    boolean_simulation,
    control,
    count_ops,
    invert,
    jaspify,
    jrange,
    make_jaspr,
    measure,
    q_cond,
    q_fori_loop,
    qache,
    terminal_sampling,
    x,
)

from qrisp_nrsqrt import q_hypot, q_iadd, q_isqrt, q_prod, q_rhypot, q_rsqrt, q_sqrt, q_sumsq

WRITERS = {
    "q_iadd": q_iadd,
    "q_isqrt": lambda out, a: q_isqrt(a, out=out),
    "q_sqrt": lambda out, a: q_sqrt(a, out=out),
    "q_rsqrt": lambda out, a: q_rsqrt(a, 0, out=out),
    "q_hypot": lambda out, a: q_hypot(QuantumFloat(1), origin=(a,), out=out),
    "q_rhypot": lambda out, a: q_rhypot(a, prec=0, out=out),
    "q_sumsq": lambda out, a: q_sumsq(a, out=out),
    "q_prod": lambda out, a: q_prod(1, a, out=out),
}


def ones(shape=3):
    array = QuantumArray(QuantumFloat(3), shape)
    for entry in array.flatten():
        x(entry[0])
    return array


def add_entries(array, i, j):
    q_iadd(array[i], array[j])


def under(environment, function, *args):
    with environment:
        function(*args)


def twice(function, variable):
    function(variable, variable)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("way", ["array", "qache"])
def test_every_function_refuses_while_tracing(way, name):
    def program():
        if way == "array":
            array = ones()
            WRITERS[name](array[0], array[0])
        else:
            twice(qache(WRITERS[name]), QuantumFloat(3))

    with pytest.raises(ValueError, match=r"shares qubits with.*separate variable"):
        make_jaspr(program)()


SHOWN_BY_THE_TRACE = {
    "a traced index": lambda i: add_entries(ones(), i, i),
    "a computed index": lambda i: add_entries(ones(), i + 1, i + 1),
    "a matrix": lambda i: add_entries(ones((2, 2)), (1, i), (1, i)),
    "entries through qache": lambda i: qache(q_iadd)((array := ones())[1], array[1]),
    "indices through qache": lambda i: qache(add_entries)(ones(), 1, 1),
    "a static argument": lambda i: qache(lambda _, a, b: q_iadd(a, b), static_argnums=0)(
        5, a := QuantumFloat(2), a
    ),
    "two arrays": lambda i: twice(qache(lambda a, b: q_iadd(a[0], b[0])), ones()),
    "qache in qache": lambda i: twice(qache(lambda a, b: qache(q_iadd)(a, b)), QuantumFloat(2)),
    "a keyword": lambda i: twice(lambda a, b: qache(q_iadd)(a, term=b), QuantumFloat(2)),
    "a closure": lambda i: twice(lambda a, b: qache(lambda c: q_iadd(c, b))(a), QuantumFloat(2)),
    "inverted": lambda i: under(invert(), add_entries, ones(), 0, 0),
    "controlled": lambda i: under(control(QuantumFloat(1)[0]), add_entries, ones(), 0, 0),
}


@pytest.mark.parametrize("name", SHOWN_BY_THE_TRACE)
def test_refused_while_tracing(name):
    with pytest.raises(ValueError, match="The total shares qubits with the term"):
        make_jaspr(SHOWN_BY_THE_TRACE[name])(1)


def two_indices(i, j):
    array = ones()
    add_entries(array, i, j)
    return measure(array[i])


def reused_trace(i, j):
    array, add = ones(), qache(q_iadd)
    add(array[2], array[0])
    add(array[i], array[j])
    return measure(array[i])


def in_a_loop(i, j):
    array = ones()
    for k in jrange(1):
        add_entries(array, i + k, j)
    return measure(array[i])


@pytest.mark.slow
@pytest.mark.parametrize("backend", [jaspify, boolean_simulation])
@pytest.mark.parametrize("program", [two_indices, reused_trace, in_a_loop])
def test_refused_at_run_time(program, backend):
    run = backend(program)
    assert run(0, 1) == 2
    with pytest.raises(Exception, match="shares qubits with an input"):
        int(run(1, 1))


@pytest.mark.slow
def test_the_other_backends():
    def sampled(i, j):
        array = ones()
        add_entries(array, i, j)
        return array[i]

    assert terminal_sampling(sampled)(0, 1) == {2: 1}
    for run in (terminal_sampling(sampled), make_jaspr(two_indices)(0, 1).to_qc):
        with pytest.raises(ValueError, match="shares qubits with an input"):
            run(1, 1)
    counted = count_ops(meas_behavior="0")(two_indices)
    assert counted(1, 1) == counted(0, 1)


@pytest.mark.slow
def test_registers_that_overlap_in_part():
    def program(start):
        whole, part = QuantumFloat(6), QuantumFloat(2)
        part.reg, whole.reg = whole.reg[start : start + 2], whole.reg[0:4]
        q_iadd(whole, part)
        return measure(whole)

    for run in (jaspify(program), boolean_simulation(program)):
        assert run(4) == 0
        with pytest.raises(Exception, match="shares qubits with an input"):
            int(run(3))


@pytest.mark.skipif(
    not hasattr(qrisp.jasp, "jaspr_to_static_register_jaspr"), reason="This Qrisp is too old."
)
def test_entries_of_one_static_register():
    def program(i, j):
        array = ones(2)
        add_entries(array, i, j)
        return measure(array[i])

    run = qrisp.jasp.jaspr_to_static_register_jaspr(make_jaspr(program)(0, 1), 9)
    assert run(1, 0) == run(0, 1) == 2
    with pytest.raises(ValueError, match="shares qubits with an input"):
        run(1, 1)


def all_pairs(array):
    @qache
    def add_if_apart(array, i, j):
        with control(i != j):
            add_entries(array, i, j)

    for i, j in [(0, 0), (0, 1), (1, 1)]:
        add_if_apart(array, i, j)


def triangle(array):
    for i in jrange(0, 2):
        for j in jrange(0, i):
            add_entries(array, j, i)


def swapped_in_a_list(array):
    @qache
    def add(variables):
        variables.reverse()
        q_iadd(variables[0], variables[1])

    add([array[1], array[1], array[0]])


RIGHT = {
    "two entries": lambda array: add_entries(array, 0, 1),
    "two arrays": lambda array: q_iadd(array[0], ones()[0]),
    "a view": lambda array: q_iadd(array[0], array[1:][0]),
    "through qache": lambda array: qache(add_entries)(array, 0, 1),
    "a classical control": all_pairs,
    "a loop that starts empty": triangle,
    "an empty q_fori_loop": lambda array: (
        q_fori_loop(0, 0, lambda _, same: add_entries(array, 0, 0) or same, 0),
        add_entries(array, 0, 1),
    ),
    "q_cond": lambda array: q_cond(
        measure(array[2]) == 1, lambda: add_entries(array, 0, 1), lambda: add_entries(array, 0, 0)
    ),
    "a list that is reordered": swapped_in_a_list,
}


@pytest.mark.sampled(9)
@pytest.mark.parametrize("name", RIGHT)
def test_a_right_program_is_not_refused(name):
    def program():
        array = ones()
        RIGHT[name](array)
        return measure(array[0]), measure(array[1])

    assert jaspify(program)() == (2, 1)
