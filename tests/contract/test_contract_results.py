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
    job = GivenJob(GivenBackend())
    assert job.last_known_status != JobStatus.DONE
    job._last_known_status = JobStatus.DONE
    assert job.last_known_status == JobStatus.DONE


def test_a_backend_may_return_probabilities_with_the_last_bit_first():
    backend = GivenBackend(options={"shots": None})
    assert QuantumFloat(3).get_measurement(backend=backend) == {1: 0.75, 6: 0.25}


def test_an_outcome_array_is_hashed_by_its_bytes():
    def outcome(kind):
        return OutcomeArray(np.array([1, 2], kind))

    assert outcome(np.int32) == outcome(np.int64)
    assert hash(outcome(np.int32)) == hash(outcome(np.int32)) != hash(outcome(np.int64))
    # The bytes of Python numbers are their addresses, so equal outcomes get different hashes.
    first, second = (OutcomeArray(np.array([2**exponent], object)) for exponent in (70, 70))
    assert first == second
    assert hash(first) != hash(second)


def test_an_outcome_array_wraps_the_integers_of_a_list_to_32_bits():
    wrapped, other = OutcomeArray([2**40, 1]), OutcomeArray([0, 1])
    assert (wrapped.dtype, wrapped.tolist()) == (np.int32, [0, 1])
    assert wrapped in {other}
    assert OutcomeArray(np.array([2**40, 1], np.int64)).tolist() == [2**40, 1]


def test_an_array_is_decoded_from_its_first_entry_down_in_known_types():
    for exponent, entries, kind in [(0, [1, 2], np.int32), (-1, [0.5, 1], np.float64)]:
        outcome = QuantumArray(QuantumFloat(2, exponent), shape=(2,)).decoder(0b01_10)
        assert (type(outcome), outcome.tolist(), outcome.dtype) == (OutcomeArray, entries, kind)


def test_a_float_is_decoded_as_twos_complement_by_a_plain_method():
    number = QuantumFloat(2, -1, signed=True)
    assert number.decoder.__func__ is QuantumFloat.decoder
    assert [number.decoder(code) for code in range(8)] == [0, 0.5, 1, 1.5, -2, -1.5, -1, -0.5]
    assert type(QuantumFloat(2, 1).decoder(1)) is int
