"""The programs in ``examples/``, against what classical arithmetic and theory give."""

import itertools
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from qrisp import QuantumArray, QuantumFloat

from qrisp_nrsqrt import count_resources, estimate_cost
from tests.harness.probabilities import grover_success

EXAMPLES = Path(__file__).parents[1] / "examples"


def run_example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")


def assert_both_counts_agree_without_rotations(oracle, argument):
    oracle(argument)
    for compile_mcm in (False, True):
        compiled = count_resources(argument, compile_mcm=compile_mcm)
        as_written = count_resources(argument, compile=False, compile_mcm=compile_mcm)
        assert (compiled.rotations, as_written.rotations) == (0, 0)
        assert as_written.t_count == compiled.t_count


@pytest.mark.slow
def test_paper():
    results = run_example("paper")
    roots = {value: math.isqrt(value) for value in range(6, 17)}
    assert results["outcomes"] == {value: (q, value - q * q) for value, q in roots.items()}
    assert list(results["counts"]) == [6, 8, 10, 12, 14, 16]
    for n, (published, *default) in results["counts"].items():
        assert published == results["TABLE_1"][n] == (2 * n + 1, 7 * n * n // 2 + 21 * n - 28)
        estimates = [estimate_cost(n - 1, compile_mcm=mcm) for mcm in (False, True)]
        assert default == [(each.qubits, each.t_count) for each in estimates]
    assert results["blocks"].count_ops() == {"x": 1, "PART 1": 1, "PART 2": 1, "PART 3": 1}


@pytest.mark.slow
def test_perfect_squares():
    results = run_example("perfect_squares")
    assert results["found"] == [k * k for k in range(256)]
    assert results["success"] == pytest.approx(grover_success(256, 2**16, 12), abs=1e-9)
    assert_both_counts_agree_without_rotations(results["mark_squares"], QuantumFloat(16))


@pytest.mark.slow
def test_fermat_factoring():
    results = run_example("fermat_factoring")
    a, b = results["a"], results["b"]
    assert (a - b, a + b) == (41, 233)
    assert results["probabilities"][a] == pytest.approx(grover_success(1, 2**11, 36), abs=1e-9)
    assert_both_counts_agree_without_rotations(results["mark_square_excess"], QuantumFloat(11))


@pytest.mark.slow
def test_grid_distances():
    results = run_example("grid_distances")
    near = [xy for xy in itertools.product(range(8), repeat=2) if math.dist(xy, (3, 1.5)) < 2]
    assert results["found"] == near
    for mode in ("static", "traced"):
        success = sum(results[mode][xy] for xy in near)
        assert success == pytest.approx(grover_success(len(near), 64, 1), abs=1e-3)
    assert_both_counts_agree_without_rotations(
        results["mark_near"], QuantumArray(QuantumFloat(3), shape=(2,))
    )


@pytest.mark.slow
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

    def rounded(xy):
        return sum(round(2 * math.dist(xy, site)) / 2 for site in results["SITES"])

    grid = list(itertools.product(range(64), repeat=2))
    assert results["found"] == [xy for xy in grid if rounded(xy) < rounded((26, 33)) == 86.5]
    assert min(grid, key=summed_distance) in results["found"]
    assert results["success"] == pytest.approx(grover_success(136, 64**2, 4), abs=1e-9)
    assert (results["oracle"].rotations, results["oracle"].t_count) == (0, 4884)
    compiled = count_resources(results["trial"], compile_mcm=True)
    assert (compiled.t_count, compiled.qubits) == (4884, results["oracle"].qubits)


@pytest.mark.slow
def test_coulomb_phase():
    results = run_example("coulomb_phase")
    time, steps = results["TIME"], 2 ** results["PREC"]
    (x, y), (u, v) = (points.T for points in results["table"].inputs)
    assert results["table"].exhaustive
    potential = np.round(steps / np.sqrt((x - u) ** 2 + (y - v) ** 2 + 0.25)) / steps
    np.testing.assert_allclose(results["phases"], -time * potential, atol=1e-9)
    assert results["error"] < time / steps / 2

    coordinates = [QuantumFloat(2) for _ in range(4)]
    results["evolve"]((coordinates[:2], coordinates[2:]))
    assert count_resources(coordinates[0]).rotations == 6, "one for each bit of the potential"


@pytest.mark.slow
def test_checked_potential(capfd):
    results = run_example("checked_potential")
    table = results["table"]
    first, second = table.inputs[:, 0], table.inputs[:, 1]
    potentials = [1 / np.sqrt(1 + np.sum((first - s) ** 2, axis=1)) for s in (second, 128)]
    assert np.array_equal(table.marked, sum(np.floor(p * 2**16) for p in potentials) > 2**16 / 50)
    differences = np.sum(table.marked != (sum(potentials) > 1 / 50))
    assert f"{differences} of {2**16} rows are wrong" in capfd.readouterr().out
    assert_both_counts_agree_without_rotations(
        results["mark_strong"], QuantumArray(QuantumFloat(8), shape=(2, 3))
    )


@pytest.mark.slow
def test_heston_path():
    results = run_example("heston_path")
    table, payouts, negative_variances = results["table"], [], 0
    for noises in itertools.product([-0.5, 0.5], repeat=6):
        v, log_price = 1 / 16, 0
        for w, u in zip(noises[::2], noises[1::2], strict=True):
            negative_variances += v < 0
            root = math.sqrt(max(v, 0))
            v += (1 / 8 - root**2) / 4 + 3 / 4 * root * w
            log_price += (1 / 16 - root**2 / 2) / 4 + root * (-w / 2 + 7 / 8 * u)
        assert results["exact_path"](noises)[1] == pytest.approx(log_price, abs=0.03)
        payouts.append(results["exact_path"](noises)[1] > 1 / 8)
    assert negative_variances > 0, "the truncation is exercised"
    assert table.results.tolist() == payouts
    assert results["estimate"] == pytest.approx(np.mean(payouts), abs=0.02)
    compiled = count_resources(results["flag"], compile_mcm=True)
    assert (results["cost"].t_count, results["cost"].qubits) == (9364, 135)
    assert (compiled.t_count, compiled.rotations) == (9364, 0)
