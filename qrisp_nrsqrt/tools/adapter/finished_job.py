"""A Qrisp ``Job`` for a backend that has its result before it returns the job."""

from qrisp.interface import Backend, Job, JobResult, JobStatus


class FinishedJob(Job):
    """A job that is done from the start."""

    def __init__(self, backend: Backend, result: JobResult) -> None:
        super().__init__(backend)
        self._result = result
        # Qrisp's last_known_status reads this private attribute, which has no setter.
        self._last_known_status = JobStatus.DONE

    def result(self, timeout: float | None = None) -> JobResult:
        return self._result

    def cancel(self) -> bool:
        return False

    def status(self) -> JobStatus:
        return JobStatus.DONE
