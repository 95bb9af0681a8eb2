"""The run of an oracle, on bits and on the sparse simulator: its phases and its faults."""

import math
import os
import random
import signal
import sys

import numpy as np
import pytest
import qrisp
from qrisp import QuantumBool, QuantumFloat, auto_uncompute, control, cx, h, mcx, z

from qrisp_nrsqrt import less_scope, oracle_table, q_less, q_sqrt, rhypot_scope, sqrt_scope
from qrisp_nrsqrt.tools.simulation import batches, progress, state
from tests.harness.random_gates import GATES, angles
from tests.tools.simulation.test_runner import Terminal

CLASSICAL = sorted(set(GATES) - {"h", "sx", "sx_dg", "rx", "ry", "rxx", "u3", "xxyy"})


@pytest.fixture(params=["bits", "sparse"])
def table_of(request, monkeypatch):
    """Return an ``oracle_table`` that can use only one of the two runners.

    Two Hadamard gates select the sparse runner without changing the oracle.
    """
    is_sparse = request.param == "sparse"
    monkeypatch.setattr(batches, "BitRunner" if is_sparse else "Runner", None)

    def make(function, variables, **options):
        def call(given):
            for _ in range(2 * is_sparse):
                h((given[0] if isinstance(given, list) else given)[0])
            return function(given)

        return oracle_table(call, variables, **options)

    return make


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(30))
def test_values_and_phases_are_those_of_qrisps_unitary(seed, table_of):
    def gates(a):
        draw = random.Random(seed)
        for _ in range(12):
            name, free = draw.choice(CLASSICAL), draw.sample(a[:], 4)
            arguments = *angles(draw, GATES[name][0]), *free[: GATES[name][1]]
            if name in ("x", "z", "p", "cx", "cz") and draw.random() < 0.5:
                with control(free[3], ctrl_state=draw.randrange(2)):
                    getattr(qrisp, name)(*arguments)
            else:
                getattr(qrisp, name)(*arguments)

    a = QuantumFloat(4)
    table = table_of(gates, a)
    gates(a)
    # Qrisp's first qubit is the most significant one. Its further qubits are ancillas.
    spare = len(a.qs.qubits) - 4
    index = np.array([int(f"{code:04b}"[::-1], 2) << spare for code in range(16)])
    found = a.qs.get_unitary()[index[table.after], index[table.inputs]]
    np.testing.assert_allclose(found, np.exp(1j * table.phases), atol=1e-5)


@pytest.mark.sampled(3)
@pytest.mark.filterwarnings("ignore:This check ran on a sample")
@pytest.mark.parametrize("rows", [1, 2, 3, 7, 100])
def test_any_count_of_rows(rows, table_of):
    def call(a):
        z(a[1])
        return q_sqrt(a, prec=0)

    table = table_of(call, QuantumFloat(70), samples=rows)
    table.check(result=math.isqrt, marked=lambda n: n & 2)
    assert len(table.inputs) == rows


def test_qrisps_own_arithmetic_and_uncomputation():
    @auto_uncompute
    def mark_factors(pair):
        z(pair[0] * pair[1] + q_sqrt(pair[0], prec=0) == 7)

    table = oracle_table(mark_factors, [QuantumFloat(3), QuantumFloat(3)])
    table.check(marked=lambda pair: math.prod(pair) + math.isqrt(pair[0]) == 7)
    assert table.marked.sum() == 4


@pytest.mark.parametrize("is_by_hand", [False, True])
def test_an_and_that_is_uncomputed_by_measurement(is_by_hand):
    def call(a):
        both = QuantumBool()
        mcx(a[:2], both, method="gidney")
        z(both)
        session, bit = a.qs, a.qs.add_clbit()
        if is_by_hand:
            h(both)
            session.measure(both[0], bit)
            session.append(qrisp.CZGate().c_if(), a[:2], [bit])
            session.reset(both[0])
        else:
            uncomputation = qrisp.GidneyLogicalAND(inv=True).recompile()
            session.append(uncomputation, [*a[:2], both[0]], [bit])

    oracle_table(call, QuantumFloat(3)).check(marked=lambda n: n % 4 == 3)


def test_a_batch_that_does_not_fit_is_split(monkeypatch):
    sizes, room = [], state.State.check_memory

    def check_memory(self):
        room(self)
        if sum(1 for _ in self.simulator) > 300:
            sizes.append("too many")
            raise state.TooManyStates("too many basis states")

    monkeypatch.setattr(state.State, "check_memory", check_memory)
    table = oracle_table(lambda v: v[0] * v[1], [QuantumFloat(2), QuantumFloat(3)])
    table.check(result=math.prod)
    assert sizes
    with pytest.raises(ValueError, match="too many basis states"):
        oracle_table(lambda v: v[0] * v[1], [QuantumFloat(5), QuantumFloat(5)], samples=1)


def test_an_input_that_ends_on_no_single_basis_state():
    def call(a):
        spare = QuantumBool()
        with a == 5:
            qrisp.ry(0.01, spare)
        return spare

    with pytest.raises(RuntimeError, match=r"The input 5 ends on no single .* 0\.99997"):
        oracle_table(call, QuantumFloat(3))


def left_behind(a):
    z(q_less(5, a))


def deleted(a):
    flag = QuantumBool(name="flag*")
    mcx(a[1:], flag)
    flag.delete()


def changed_in_a_scope(a):
    with sqrt_scope(a, prec=0) as root, control(a[2]):
        cx(a[1], root[0])


def and_on_a_wrong_target(a):
    target = QuantumBool(name="target*")
    mcx(a[1:], target)
    mcx(a[:2], target, method="gidney")
    return target


def and_uncomputed_wrongly(a):
    mcx(a[1:], target := QuantumBool(name="target*"), method="gidney_inv")
    return target


def collapsed_by(operation):
    def call(a):
        mcx(a[1:], flag := QuantumBool(name="flag*"))
        getattr(a.qs, operation)(flag[0])
        return flag

    return call


@pytest.mark.parametrize(
    ("oracle", "message"),
    [
        (left_behind, r"the result nrsqrt_\w+ is left behind, neither uncomputed nor returned"),
        (deleted, r"the variable flag\w* is freed"),
        (changed_in_a_scope, " in sqrt_scope"),
        (and_on_a_wrong_target, r"the variable target\w* is the target of an AND"),
        (and_uncomputed_wrongly, r"the variable target\w* is uncomputed as the target of an AND"),
        (collapsed_by("measure"), r"the variable flag\w* is measured"),
        (collapsed_by("reset"), r"the variable flag\w* is reset"),
    ],
)
def test_a_broken_oracle_names_the_variable_and_an_input(oracle, message, table_of):
    table_of(oracle, QuantumFloat(3), inputs=range(6))
    with pytest.raises(RuntimeError, match=f"{message}, and is 1 on the input 6. "):
        table_of(oracle, QuantumFloat(3))


def test_a_leftover_that_is_always_one(table_of):
    def call(given):
        cx(QuantumBool().flip(), given[1])

    with pytest.raises(RuntimeError, match=r"left behind.* on the input \(0, False\)"):
        table_of(call, [QuantumFloat(2), QuantumBool()])


def test_a_leftover_that_is_zero_is_accepted(table_of):
    def call(a):
        flag = QuantumBool()
        with qrisp.conjugate(mcx)(a, flag):
            z(flag)

    table_of(call, QuantumFloat(2)).check(marked=lambda n: n == 3)


def test_one_bad_row_in_a_late_batch():
    def call(a):
        with less_scope(a, 300_002) as below, below:
            q_less(300_000, a)

    with pytest.raises(RuntimeError, match=r"on the input 300001\."):
        oracle_table(call, QuantumFloat(19), samples=2**19)


def test_a_deleted_argument():
    with pytest.raises(RuntimeError, match=r"is freed, and is 1 on the input 1\."):
        oracle_table(lambda a: a.delete(), QuantumFloat(2))


def test_qrisps_controlled_gidney_adder_is_caught():
    def call(given):
        with given[0]:
            qrisp.gidney_adder(*given[1:])

    with pytest.raises(RuntimeError, match="gidney_adder or qcla is under a control"):
        oracle_table(call, [QuantumBool(), QuantumFloat(3), QuantumFloat(3)])


def test_the_headline_oracle_of_48_bits():
    def apply_phase(v):
        with rhypot_scope(*v[:3], origin=v[3:], prec=19) as potential:
            z(potential[0])

    def is_odd(v):
        squared = sum((a - b) ** 2 for a, b in zip(v[:3], v[3:], strict=True))
        return not squared or math.isqrt(4**19 // squared) % 2

    oracle_table(apply_phase, [QuantumFloat(8) for _ in range(6)], samples=5000).check(
        marked=is_odd
    )


def test_the_progress_bar(table_of, monkeypatch):
    monkeypatch.setattr(progress, "BAR_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    table_of(z, QuantumFloat(3))
    assert "Simulating" in sys.stderr.getvalue()
    assert " inputs" in sys.stderr.getvalue()


@pytest.mark.skipif(sys.platform == "win32", reason="os.kill would end the process on Windows.")
def test_ctrl_c_stops_a_run(table_of, monkeypatch):
    done = []

    def update(bar, rows):
        done.append(rows)
        os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(progress.tqdm, "update", update)
    # A shell that runs the tests in the background has them ignore the signal.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        table_of(z, QuantumFloat(20), samples=2**19)
    signal.signal(signal.SIGINT, before)
    assert len(done) == 1
    assert done[0] < 2**19
