import gc
import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

# The traced programs here run once or briefly, so optimising them costs more than it saves.
os.environ.setdefault(
    "XLA_FLAGS",
    "--xla_backend_optimization_level=0 --xla_llvm_disable_expensive_passes=true "
    "--xla_cpu_use_fusion_emitters=false --xla_cpu_parallel_codegen_split_count=1",
)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_faulty_uncomputation(capfd):
    """Qrisp's simulators only print a line when a freed qubit is dirty."""
    yield
    printed = capfd.readouterr()
    assert "Faulty uncomputation" not in printed.out + printed.err


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test that is marked ``sampled(n)``, all but every n-th case are slow."""
    seen = Counter()
    for item in items:
        if marker := item.get_closest_marker("sampled"):
            test = item.path, item.originalname
            if seen[test] % marker.args[0]:
                item.add_marker(pytest.mark.slow)
            seen[test] += 1


def pytest_collection_finish():
    # Qrisp and JAX import millions of objects, which every later collection would walk.
    gc.freeze()
    # Tracing and compiling make millions more, few of which are garbage.
    gc.set_threshold(100_000)


@pytest.fixture
def stdout_of(capfd):
    def run(command):
        # Not at the top, where it would import JAX before its flags are set.
        from qrisp_nrsqrt.cli import main

        assert main(command.split()) == 0
        return capfd.readouterr().out

    return run
