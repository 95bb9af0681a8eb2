"""Checking that we can still detect a bad traced call on the installed Qrisp and JAX.

``adapter/probes.py`` says what probes and trials are.
"""

from qrisp import QuantumArray, QuantumVariable, make_jaspr, qache

from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.probes import trial
from qrisp_nrsqrt.adapter.traced.aliases import have_same_origin
from qrisp_nrsqrt.adapter.traced.run_time_checks import can_raise_when_compiled
from qrisp_nrsqrt.adapter.variables import NAME_PREFIX, is_deleted, register_of


def run_trials(call: Call) -> None:
    """Raise if a probe that the call relies on does not work on the installed Qrisp and JAX."""
    _finds_deleted_variable()
    _finds_xla_backend()
    if call.result_is_given:
        _finds_alias()


@trial("recognise a deleted variable under Jasp")
def _finds_deleted_variable() -> bool:
    answers = []

    def program() -> None:
        variable = QuantumVariable(1, name=f"{NAME_PREFIX}trial")
        variable.delete()
        answers.append(is_deleted(variable))

    make_jaspr(program)()
    return answers == [True]


@trial("raise an error from a program that JAX has compiled")
def _finds_xla_backend() -> bool:
    return can_raise_when_compiled()


@trial("tell that two traced variables are the same")
def _finds_alias() -> bool:
    answers = []

    @qache
    def ask(first: QuantumVariable, second: QuantumVariable) -> None:
        answers.append(have_same_origin(register_of(first), register_of(second)))

    def program() -> None:
        array = QuantumArray(QuantumVariable(1, name=f"{NAME_PREFIX}trial"), 2)
        ask(array[1], array[1])

    make_jaspr(program)()
    return answers == [True]
