"""The limits on the size of a static circuit."""

import numpy as np
import pytest
from qrisp import QuantumFloat

from qrisp_nrsqrt import hypot_scope, isqrt_scope, q_hypot, q_isqrt, q_rsqrt, q_sqrt, rhypot_scope
from tests.frontend.marks import each_call
from tests.harness.calls import assert_refused


@each_call
def test_the_width_limit(function):
    assert_refused(ValueError, "working bits.*512.*Jasp", function, QuantumFloat(515))


@pytest.mark.parametrize("prec", [255, 10**30, np.int64(2**62)])
def test_a_prec_past_the_width_limit(prec):
    assert_refused(ValueError, "512.*lower prec.*Jasp", q_sqrt, QuantumFloat(4), prec)


def test_512_working_bits_are_allowed():
    assert q_isqrt(QuantumFloat(514, -2)).size == 256


@pytest.mark.parametrize(
    ("function", "sizes", "options", "message"),
    [
        (isqrt_scope, [200], {"method": "low_t"}, 'ancillas.*method="compact"'),
        (q_sqrt, [200], {"method": "low_t"}, 'ancillas.*method="compact"'),
        (rhypot_scope, [8, 8], {"prec": 90, "method": "low_t"}, 'method="compact", a lower prec'),
        (q_rsqrt, [140], {"prec": 139}, "ANDs in one pass.*lower prec or a narrower radicand"),
        (q_rsqrt, [4], {"prec": 10**30}, "working bits.*lower prec"),
        (hypot_scope, [160, 160], {}, "ANDs in one pass.*narrower coordinates"),
        (q_hypot, [64] * 33, {}, "input qubits.*fewer or narrower coordinates"),
    ],
)
def test_the_static_limits(function, sizes, options, message):
    assert_refused(ValueError, f"{message}.*Jasp", function, *map(QuantumFloat, sizes), **options)
