import numpy as np
import pytest

import tfpu

REALS = [tfpu.real8, tfpu.real16, tfpu.real32, tfpu.real64, tfpu.real128]


@pytest.fixture(params=REALS, ids=lambda real: real.__name__)
def real(request):
    return request.param


@pytest.fixture(params=["truncate", "nearest"])
def mode(request):
    with tfpu.rounding(request.param):
        yield request.param


@pytest.fixture
def sample(real):
    """Makes arrays of reals whose every digit is random."""
    random = np.random.default_rng(1)

    def make(*shape):
        x, y = (random.normal(0, 2, shape).astype(real) for _ in range(2))
        return x / (abs(y) + 1)

    return make
