"""What Qrisp expects of a backend, and how it labels outcomes."""

import numpy as np
from qrisp import OutcomeArray, QuantumArray, QuantumFloat
from qrisp.interface import Backend, Job, JobResult, JobStatus


class GivenJob(Job):
    def result(self, timeout=None):
        return JobResult([{"001": 0.75, "110": 0.25}])

    def cancel(self):
        return False

    def status(self):
        return JobStatus.DONE


class GivenBackend(Backend):
    def run_async(self, circuits, shots=None):
        return GivenJob(self)


def test_a_job_caches_its_status_in_a_private_attribute():
    """A ``Job`` caches its status in ``_last_known_status``, and has no public way to set it.

    We use it: ``tools/adapter/finished_job.py`` sets the attribute, because a job of our
    ``SparseBackend`` is finished from the start.

    If it changes: The job's ``last_known_status`` would not show that the job is finished.
    """
    job = GivenJob(GivenBackend())
    assert job.last_known_status != JobStatus.DONE
    job._last_known_status = JobStatus.DONE
    assert job.last_known_status == JobStatus.DONE


def test_a_backend_may_return_probabilities_with_the_last_bit_first():
    """``get_measurement`` reads a key with its last classical bit first.

    It also accepts probabilities in place of counts.

    We use it: ``SparseBackend`` writes its keys in that order, and returns exact probabilities when
    it is given no shots (``tools/simulation/backend.py``).

    If it changes: Measurements on ``SparseBackend`` would be reversed or rounded.
    """
    backend = GivenBackend(options={"shots": None})
    assert QuantumFloat(3).get_measurement(backend=backend) == {1: 0.75, 6: 0.25}


def test_an_outcome_array_is_hashed_by_its_bytes():
    """Qrisp hashes an ``OutcomeArray`` by its bytes.

    We use it: ``simulate`` gives its keys the number type that Qrisp would
    (``tools/adapter/decoding.py``). For entries that are too wide for NumPy, it uses a subclass
    with a hash by value (``tools/adapter/wide_outcomes.py``).

    If it changes: Looking up an outcome of ``simulate`` could raise a ``KeyError``.
    """

    def outcome(kind):
        return OutcomeArray(np.array([1, 2], kind))

    assert outcome(np.int32) == outcome(np.int64)
    assert hash(outcome(np.int32)) == hash(outcome(np.int32)) != hash(outcome(np.int64))
    # The bytes of Python numbers are their addresses, so equal outcomes get different hashes.
    first, second = (OutcomeArray(np.array([2**exponent], object)) for exponent in (70, 70))
    assert first == second
    assert hash(first) != hash(second)


def test_an_outcome_array_wraps_the_integers_of_a_list_to_32_bits():
    """An ``OutcomeArray`` wraps the integers of a list to 32 bits, but keeps an array's ``dtype``.

    So ``OutcomeArray([2**40, 1])`` is the key of another outcome.

    We use it: ``tools/adapter/decoding.py`` builds each key from an array whose ``dtype`` holds the
    entries. A user cannot write a wide key from a list, so the results of ``simulate`` take tuples
    as keys too (``tools/adapter/wide_outcomes.py``).

    If it changes: If Qrisp wrapped arrays too, ``simulate`` would label wide outcomes wrongly. If
    it gave a list another ``dtype``, a key that is written from a list would have another hash than
    ours.
    """
    wrapped, other = OutcomeArray([2**40, 1]), OutcomeArray([0, 1])
    assert (wrapped.dtype, wrapped.tolist()) == (np.int32, [0, 1])
    assert wrapped in {other}
    assert OutcomeArray(np.array([2**40, 1], np.int64)).tolist() == [2**40, 1]


def test_an_array_is_decoded_from_its_first_entry_down_in_known_types():
    """A ``QuantumArray`` has its first entry in the highest bits.

    Its outcomes have the type ``int32``, or ``float64`` if the entries have fraction bits.

    For the use and the risk, see ``test_a_float_is_decoded_as_twos_complement_by_a_plain_method``.
    """
    for exponent, entries, kind in [(0, [1, 2], np.int32), (-1, [0.5, 1], np.float64)]:
        outcome = QuantumArray(QuantumFloat(2, exponent), shape=(2,)).decoder(0b01_10)
        assert (type(outcome), outcome.tolist(), outcome.dtype) == (OutcomeArray, entries, kind)


def test_a_float_is_decoded_as_twos_complement_by_a_plain_method():
    """A ``QuantumFloat`` decodes as two's complement, and its ``decoder`` is a plain method.

    We use it: Qrisp's ``decoder`` keeps only 53 bits. So ``tools/adapter/decoding.py`` applies
    Qrisp's rules itself, unless the user has overridden that method.

    If it changes: ``simulate`` and ``get_measurement`` would label a state differently.
    """
    number = QuantumFloat(2, -1, signed=True)
    assert number.decoder.__func__ is QuantumFloat.decoder
    assert [number.decoder(code) for code in range(8)] == [0, 0.5, 1, 1.5, -2, -1.5, -1, -0.5]
    assert type(QuantumFloat(2, 1).decoder(1)) is int
