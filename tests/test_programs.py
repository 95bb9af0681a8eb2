"""A quick sample of the random programs. ``tests/programs`` says how to run many more."""

import pytest

from tests.programs.judge import DIES_LIKE_ITS_TWIN, REFUSED, RIGHT, outcome

#: Every other seed has to compile and be right, so that a new refusal or crash cannot hide.
STATIC_EXCEPTIONS = dict.fromkeys([13, 21, 38], REFUSED)
STATIC_EXCEPTIONS |= dict.fromkeys([19, 20, 25, 27, 45], DIES_LIKE_ITS_TWIN)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("seed", range(60))
def test_a_static_program(seed):
    assert outcome(seed, traced=False) == STATIC_EXCEPTIONS.get(seed, RIGHT)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_traced_program(seed):
    assert outcome(seed, traced=True) == RIGHT
