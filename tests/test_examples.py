"""The programs in ``examples/``, against what classical arithmetic and theory give."""

import itertools
import math
import runpy
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


def run_example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


def grover_success(marked, total, iterations):
    return math.sin((2 * iterations + 1) * math.asin(math.sqrt(marked / total))) ** 2


def test_perfect_squares():
    results = run_example("perfect_squares")
    assert results["found"] == [k * k for k in range(8)]
    assert results["success"] == pytest.approx(grover_success(8, 64, 2), abs=1e-3)


def test_fermat_factoring():
    results = run_example("fermat_factoring")
    a, b = results["a"], results["b"]
    assert (a - b, a + b) == (7, 11)
    assert results["probabilities"][a] == pytest.approx(grover_success(1, 16, 3), abs=1e-3)


def test_grid_distances():
    results = run_example("grid_distances")
    ring = [xy for xy in itertools.product(range(8), repeat=2) if 5 <= math.hypot(*xy) < 5.5]
    assert results["found"] == ring
    success = sum(results["probabilities"][xy] for xy in ring)
    assert success == pytest.approx(grover_success(len(ring), 64, 1), abs=1e-3)


def test_mean_of_roots():
    results = run_example("mean_of_roots")
    mean = sum(math.comb(7, value) * math.sqrt(value) for value in range(8)) / 128
    rounded = sum(math.comb(7, value) * round(4 * math.sqrt(value)) for value in range(8)) / 512
    assert results["classical"] == pytest.approx(mean)
    assert results["estimate"] == pytest.approx(rounded, abs=0.04)


@pytest.mark.slow
def test_meeting_point():
    results = run_example("meeting_point")

    def summed_distance(xy):
        return sum(math.dist(xy, site) for site in results["SITES"])

    least = min(itertools.product(range(4), repeat=2), key=summed_distance)
    assert results["best"] == least != results["centroid"]
    assert (results["oracle"].rotations, results["oracle"].t_count) == (0, 1392)


def test_coulomb_phase():
    results = run_example("coulomb_phase")
    time, steps = results["TIME"], 2 ** results["PREC"]
    x, y = np.meshgrid(range(-4, 4), range(-4, 4))
    with np.errstate(divide="ignore"):
        potential = np.minimum(np.round(steps / np.hypot(x, y)), 2 * steps - 1) / steps
    np.testing.assert_allclose(results["phases"], -time * potential, atol=2e-3)
    assert results["error"] < time / steps / 2
