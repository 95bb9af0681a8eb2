"""A quick sample of the random programs. ``tests/programs`` says how to run many more."""

import pytest

from tests.programs.judge import RIGHT, outcome


def share_right(seeds, traced):
    """A fault fails by itself. A program that may raise shows nothing."""
    return sum(outcome(seed, traced) == RIGHT for seed in seeds) / len(seeds)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("first", range(0, 60, 15))
def test_static_programs(first):
    assert share_right(range(first, first + 15), traced=False) >= 0.6


@pytest.mark.slow
@pytest.mark.parametrize("first", [0, 4])
def test_traced_programs(first):
    assert share_right(range(first, first + 4), traced=True) >= 0.75
