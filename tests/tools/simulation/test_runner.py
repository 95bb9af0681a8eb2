"""The errors for a broken program, the progress bar and Ctrl-C."""

import io
import math
import os
import signal
import sys

import pytest
from qrisp import (
    IterationEnvironment,
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    control,
    cx,
    gate_wrap,
    h,
    mcx,
    ry,
    x,
    z,
)

from qrisp_nrsqrt import SparseBackend, hypot_scope, q_isqrt, q_sqrt, simulate, sqrt_scope
from qrisp_nrsqrt.tools.simulation import progress
from tests.harness.calls import EVERY_CALL, each_method
from tests.harness.probabilities import uniform

CAUSES = "body of a scope changed.*out was not 0"


@pytest.mark.parametrize("name", [name for name in EVERY_CALL if name.endswith("scope")])
@pytest.mark.filterwarnings("ignore:The body of this scope")
@pytest.mark.parametrize("changed", ["input", "result"])
def test_a_body_that_changes_a_value(changed, name):
    a = QuantumFloat(4)
    h(a)
    with EVERY_CALL[name](a) as held:
        x(a[3] if changed == "input" else (held[0] if name == "isqrt_scope" else held)[0])
    with pytest.raises(RuntimeError, match=f"{name}.*{CAUSES}"):
        simulate(a)
    with pytest.raises(RuntimeError, match=CAUSES):
        a.get_measurement(backend=SparseBackend())


@pytest.mark.parametrize("function", [q_isqrt, q_sqrt])
def test_an_out_that_is_not_0(function):
    a, out = QuantumFloat(6), QuantumFloat(3)
    h(a), x(out[1])
    with pytest.raises(RuntimeError, match=f"in {function.__name__},.*{CAUSES}"):
        simulate(function(a, out=out))


@pytest.mark.sampled(2)
@each_method
def test_one_input_in_a_million(method):
    a = QuantumFloat(20)
    h(a)
    with sqrt_scope(a, prec=-7, method=method) as root:
        mcx(a, root[0], method="balauca", ctrl_state=777_777)
    with pytest.raises(RuntimeError, match=r"sqrt_scope, and is 1 with probability 9\.54e-07"):
        simulate(a)


def test_a_fault_that_only_a_later_iteration_meets():
    a, late = QuantumFloat(4), QuantumBool()
    cx(a[0], late[0])
    with IterationEnvironment(a.qs, 2):
        with sqrt_scope(a) as root:
            cx(late[0], root[0])
        x(late)
    with pytest.raises(RuntimeError, match="sqrt_scope"):
        simulate(a)


def test_the_error_names_the_users_variable():
    a, helper = QuantumFloat(2), QuantumFloat(2, name="helper")
    h(a), cx(a[0], helper[1])
    helper.delete()
    with pytest.raises(RuntimeError, match=r"Qubit 1 of the variable helper is freed, .* 0\.5\."):
        simulate(a)


@pytest.mark.parametrize(("probability", "is_fault"), [(1e-9, True), (1e-12, False)])
def test_a_rounding_error_is_not_a_dirty_qubit(probability, is_fault):
    a, helper = QuantumBool(), QuantumBool()
    ry(2 * math.asin(math.sqrt(probability)), helper)
    cx(helper, a)
    helper.delete()
    if is_fault:
        with pytest.raises(RuntimeError, match="1e-09"):
            simulate(a)
    else:
        assert simulate(a) == {False: 1}


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        (["gidney", "gidney_inv"], "target of an AND"),
        (["gray", "gidney_inv"], "uncomputed as the target of an AND"),
    ],
)
def test_an_and_on_a_wrong_target_that_ends_clean(methods, message):
    @gate_wrap
    def misuse(a, target):
        x(target)
        for method in methods:
            mcx(a, target[0], method=method)
        x(target)

    a = uniform(QuantumVariable(2))
    misuse(a, QuantumBool(name="target"))
    with pytest.raises(RuntimeError, match=f"variable target is (the )?{message}"):
        simulate(a)


def test_an_out_may_hold_anything_where_the_control_is_off():
    a, out, c = QuantumFloat(4), QuantumFloat(2), QuantumBool()
    a[:] = 10
    h(c)
    with control(c, ctrl_state=0):
        x(out[0])
    with control(c):
        q_isqrt(a, out=out)
    assert simulate([c, out, a]) == {(False, 1, 10): 0.5, (True, 3, 1): 0.5}


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


def long_program():
    a = uniform(QuantumFloat(6))
    with IterationEnvironment(a.qs, 30), hypot_scope(a, a) as distance:
        z(distance[0])
    return a


@pytest.mark.parametrize(
    ("stream", "delay", "shows"),
    [(Terminal, 0, True), (Notebook, 0, True), (io.StringIO, 0, False), (Terminal, 1e6, False)],
)
def test_the_progress_bar(stream, delay, shows, monkeypatch, capfd):
    monkeypatch.setattr(progress, "BAR_DELAY", delay)
    monkeypatch.setattr(sys, "stderr", stream())
    simulate(long_program())
    assert ("Simulating" in sys.stderr.getvalue()) == bool(sys.stderr.getvalue()) == shows
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(sys.platform == "win32", reason="os.kill would end the process on Windows.")
def test_ctrl_c_stops_a_run_between_two_flushes(monkeypatch):
    flushes = []

    def update(bar, steps):
        flushes.append(steps)
        os.kill(os.getpid(), signal.SIGINT)

    a = long_program()
    with monkeypatch.context() as patch:
        patch.setattr(progress.tqdm, "update", update)
        # A shell that runs the tests in the background has them ignore the signal.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        with pytest.raises(KeyboardInterrupt):
            simulate(a)
        signal.signal(signal.SIGINT, before)
    assert len(flushes) == 1
    assert len(simulate(a)) == 64
