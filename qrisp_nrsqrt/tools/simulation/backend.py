"""``SparseBackend``, which offers the simulator of ``simulate`` as a Qrisp backend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qrisp import Clbit, QuantumCircuit, QuantumSession, Qubit
from qrisp.interface import Backend, Job, JobResult

from qrisp_nrsqrt.adapter.static.sessions import has_open_environment
from qrisp_nrsqrt.frontend.checks import check_count, checked_bool
from qrisp_nrsqrt.frontend.circuit_checks import refuse_qiskit_circuit
from qrisp_nrsqrt.tools.adapter.finished_job import FinishedJob
from qrisp_nrsqrt.tools.simulation.decomposition import is_measurement
from qrisp_nrsqrt.tools.simulation.outcomes import most_likely_first, probabilities
from qrisp_nrsqrt.tools.simulation.program import Program
from qrisp_nrsqrt.tools.simulation.runner import final_state


class SparseBackend(Backend):
    """A Qrisp backend that simulates wide circuits, and checks that their ancillas are clean.

    The backend uses the sparse simulator of :func:`simulate`, and has the same checks and limits.
    Its time and memory depend on the number of basis states with a nonzero amplitude, and hardly
    on the number of qubits.

    Pass it as ``backend=`` to ``get_measurement``, ``multi_measurement`` or ``QuantumSession``, or
    in the ``mes_kwargs`` of ``IQAE``. Qrisp compiles a program before it calls a backend, and for a
    long program that takes far longer than the simulation. So also pass ``compile=False`` wherever
    Qrisp accepts it, as in ``mes_kwargs={"backend": SparseBackend(), "compile": False}``.

    ``run(circuit)`` takes any Qrisp ``QuantumCircuit``, such as one from ``Jaspr.to_qc()``, and
    raises the same errors as :func:`simulate`. An error about a dirty qubit, which is 1 where it
    must be 0, gives the qubit's index and not its variable, because Qrisp's compiler reuses one
    qubit for several variables.

    Parameters
    ----------
    shots : int, optional
        The number of samples for a run that does not specify its own. If neither the backend nor
        the run specifies shots, the result has the exact probabilities.
    seed : int, optional
        The seed that makes the samples repeatable. Each run of one backend draws new samples.
    check : bool, default True
        Whether a dirty ancilla raises ``RuntimeError``, as in :func:`simulate`.

    Raises
    ------
    TypeError, ValueError
        If ``shots`` is not a positive integer, ``seed`` is not a non-negative integer, or ``check``
        is not a bool.

    Notes
    -----
    Each key in the result of ``run`` has one character for each classical bit that the circuit
    uses, with the last bit first.

    The outcome of a measurement-based uncomputation is uniformly random and carries no information,
    so it is reported as 0 unless a later gate reads it. The backend recognises such an
    uncomputation by four consecutive operations. The first two are a Hadamard gate and a
    measurement on a target that holds the AND of two controls. The other two, in either order, are
    a classically controlled CZ gate on the controls, and a reset or a classically controlled X gate
    that returns the target to 0.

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
        check_count("shots", shots, 1, optional=True)
        check_count("seed", seed, 0, optional=True)
        super().__init__(options={"shots": None if shots is None else int(shots)})
        self._random = np.random.default_rng(seed)
        self._check = checked_bool("check", check, default=True)

    def run_async(
        self,
        circuits: QuantumCircuit | Sequence[QuantumCircuit],
        shots: int | list[int] | None = None,
    ) -> Job:
        """Simulate one circuit or a list of circuits, and return a job that is already finished.

        The simulation runs during this call, so that an error reaches the caller with its own type.
        ``shots`` is one number for all circuits, or a list with a number for each.
        """
        batch: list[Any] = [*circuits] if isinstance(circuits, list | tuple) else [circuits]
        shot_counts = shots if isinstance(shots, list) else [shots] * len(batch)
        if not batch or len(shot_counts) != len(batch):
            raise ValueError(
                "Pass at least one circuit, and either one number of shots for all circuits or a "
                "list with a number for each of them."
            )
        for circuit, shot_count in zip(batch, shot_counts, strict=True):
            _check_circuit(circuit)
            check_count("shots", shot_count, 1, optional=True)
        counts = [
            self._sampled(_probabilities(circuit, self._check), shot_count or self.options["shots"])
            for circuit, shot_count in zip(batch, shot_counts, strict=True)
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
    # Running a measurement takes an extra wire for its outcome. So the measurements at the end of
    # the circuit are dropped, and their outcomes are read from the measured qubits.
    body = circuit.copy()
    sources: dict[Clbit, Qubit] = {}
    while body.data and is_measurement(body.data[-1].op):
        last = body.data.pop()
        sources.setdefault(last.clbits[0], last.qubits[0])
    bits = [sources.get(bit, bit) for bit in circuit.clbits if bit in used]
    program, leading_one = Program([body], check), 1 << len(bits)
    outcomes = probabilities(final_state(program), [program.slots(bits)])
    return most_likely_first((f"{leading_one | code:b}"[1:], each) for (code,), each in outcomes)


def _check_circuit(circuit: object) -> None:
    if not isinstance(circuit, QuantumCircuit):
        refuse_qiskit_circuit(circuit, "run")
        raise TypeError(
            f"Cannot run a {type(circuit).__name__}. Pass a Qrisp QuantumCircuit, such as the last "
            "entry of Jaspr.to_qc(), or call simulate on a variable."
        )
    if isinstance(circuit, QuantumSession) and has_open_environment(circuit):
        raise ValueError("The session has an open environment. Run it after the with statement.")
