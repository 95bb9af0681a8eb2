"""The time and the peak memory of a task, in a process that has done nothing else."""

import multiprocessing
import time


def in_own_process(task, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measured, (task, *arguments))


def _measured(task, *arguments):
    import resource  # Windows lacks this module, and the tests must be able to import ours there.

    start = time.perf_counter()
    task(*arguments)
    seconds = time.perf_counter() - start
    kibibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{seconds:.0f} s", f"{kibibytes * 1024 / 1e9:.1f} GB"
