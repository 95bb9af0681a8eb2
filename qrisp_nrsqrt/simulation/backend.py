"""``SparseBackend``: the same simulator for the circuits that Qrisp compiles."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qrisp import Clbit, QuantumCircuit, QuantumSession, Qubit
from qrisp.interface import Backend, Job, JobResult

from qrisp_nrsqrt.adapter.static.environments import has_open_environment
from qrisp_nrsqrt.adapter.static.finished_job import FinishedJob
from qrisp_nrsqrt.frontend.checks import check_count, check_flag
from qrisp_nrsqrt.frontend.circuit_checks import refuse_qiskit_circuit
from qrisp_nrsqrt.simulation.decomposition import is_measurement
from qrisp_nrsqrt.simulation.outcomes import most_likely_first, probabilities
from qrisp_nrsqrt.simulation.program import Program
from qrisp_nrsqrt.simulation.runner import final_state


class SparseBackend(Backend):
    """A Qrisp back end on the simulator of :func:`simulate`, with the same checks and limits.

    Pass it as ``backend=`` to ``get_measurement``, ``multi_measurement`` or ``QuantumSession``, or
    in ``IQAE``'s ``mes_kwargs``. Qrisp compiles the program first, which for a long one takes far
    more time than the run, so pass ``compile=False`` too wherever Qrisp accepts it, as in
    ``mes_kwargs={"backend": SparseBackend(), "compile": False}``. ``run(circuit)`` takes any
    ``QuantumCircuit``, such as one from ``Jaspr.to_qc()``, and raises what :func:`simulate` does. A
    fault names no variable, as the compiler uses one qubit for several.

    A key of a result has a character for each classical bit in use, the last first. The outcome of
    a measurement that only undoes an AND is pure chance, and is given as 0. That is a Hadamard
    gate on a qubit that holds the AND of two others, its measurement, and at once a conditional CZ
    on those two and its clearing.

    Parameters
    ----------
    shots : int, optional
        For a run that names none. With no shots at all, the result is the exact probabilities.
    seed : int, optional
        Makes the samples repeatable. Each run of one back end draws new ones.
    check : bool, default True
        As for :func:`simulate`.

    Raises
    ------
    TypeError, ValueError
        If ``shots`` is no positive integer, ``seed`` no integer from 0 up, or ``check`` no bool.

    Examples
    --------
    >>> from qrisp import QuantumFloat, h
    >>> from qrisp_nrsqrt import SparseBackend, q_isqrt
    >>> a = QuantumFloat(4)
    >>> _ = h(a)
    >>> q_isqrt(a).get_measurement(backend=SparseBackend())
    {3: 0.4375, 2: 0.3125, 1: 0.1875, 0: 0.0625}
    """

    def __init__(
        self, *, shots: int | None = None, seed: int | None = None, check: bool = True
    ) -> None:
        check_flag("check", check)
        check_count("shots", shots, 1, optional=True)
        check_count("seed", seed, 0, optional=True)
        super().__init__(options={"shots": None if shots is None else int(shots)})
        self._random = np.random.default_rng(seed)
        self._check = check

    def run_async(
        self,
        circuits: QuantumCircuit | Sequence[QuantumCircuit],
        shots: int | list[int] | None = None,
    ) -> Job:
        """Run at once, so that an error keeps its type, and return the finished job."""
        batch: list[Any] = [*circuits] if isinstance(circuits, list | tuple) else [circuits]
        amounts = shots if isinstance(shots, list) else [shots] * len(batch)
        if not batch or len(amounts) != len(batch):
            raise ValueError(
                "Pass at least one circuit, and either one number of shots for all circuits or a "
                "list with a number for each of them."
            )
        for circuit, amount in zip(batch, amounts, strict=True):
            _check_circuit(circuit)
            check_count("shots", amount, 1, optional=True)
        counts = [
            self._sampled(_probabilities(circuit, self._check), amount or self.options["shots"])
            for circuit, amount in zip(batch, amounts, strict=True)
        ]
        return FinishedJob(self, JobResult(counts))

    def _sampled(self, exact: dict[str, float], shots: int | None) -> dict[str, Any]:
        if shots is None:
            return exact
        weights = np.array([*exact.values()])
        counts = self._random.multinomial(shots, weights / weights.sum()).tolist()
        drawn = [(key, count) for key, count in zip(exact, counts, strict=True) if count]
        return dict(sorted(drawn, key=lambda pair: -pair[1]))


def _probabilities(circuit: QuantumCircuit, check: bool) -> dict[str, float]:
    used = {bit for step in circuit.data for bit in step.clbits}
    # The measurements at the end need no copy, as their qubits can be read.
    body = circuit.copy()
    sources: dict[Clbit, Qubit] = {}
    while body.data and is_measurement(body.data[-1].op):
        last = body.data.pop()
        sources.setdefault(last.clbits[0], last.qubits[0])
    bits = [sources.get(bit, bit) for bit in circuit.clbits if bit in used]
    program, top = Program([body], check), 1 << len(bits)
    outcomes = probabilities(final_state(program), [program.slots(bits)])
    return most_likely_first((f"{top | code:b}"[1:], each) for (code,), each in outcomes)


def _check_circuit(circuit: object) -> None:
    if not isinstance(circuit, QuantumCircuit):
        refuse_qiskit_circuit(circuit, "run")
        raise TypeError(
            f"Cannot run a {type(circuit).__name__}. Pass a Qrisp QuantumCircuit, such as the last "
            "entry of Jaspr.to_qc(), or call simulate on a variable."
        )
    if isinstance(circuit, QuantumSession) and has_open_environment(circuit):
        raise ValueError("The session has an open environment. Run it after the with statement.")
