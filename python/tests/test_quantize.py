import ml_dtypes
import numpy as np
import pytest
from exact import rounded, value

import tfpu


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, ">f8"])
def test_it_keeps_the_shape_and_the_dtype(dtype, mode):
    x = np.random.default_rng(3).uniform(0.1, 30, (4, 6)).astype(dtype).T[::2]
    for width in (6, 7, 13, 50, 128):
        result = tfpu.quantize(x, width)
        assert (result.shape, result.dtype) == (x.shape, x.dtype)
        assert [value(y) for y in result.flat] == [rounded(value(y), width, mode) for y in x.flat]


def test_the_ends_of_the_range():
    x = [1e9, -1e9, 1e-9, -0.0, np.inf, np.nan]
    for mode, first in [
        ("truncate", [32, -32, 1 / 32]),
        ("stochastic", [32, -32, 1 / 32]),
        ("up", [np.inf, -32, 1 / 32]),
        ("down", [32, -np.inf, 0]),
    ]:
        np.testing.assert_array_equal(tfpu.quantize(x, 4, mode), first + x[3:])
    assert (tfpu.quantize(7, 3), tfpu.quantize(np.zeros((0, 2)), 8).shape) == (4, (0, 2))


def test_ml_dtypes_are_taken_as_float32():
    assert repr(tfpu.quantize(ml_dtypes.bfloat16(0.3), 6)) == "np.float32(0.3125)"


def test_stochastic_rounding_follows_its_seed():
    x = np.full(20000, 0.3)
    first, again, other, unseeded = (tfpu.quantize(x, 6, "stochastic", seed=seed) for seed in (1, 1, 2, None))
    assert (first == again).all() and (first != other).any() and (first != unseeded).any()
    assert set(first) == {tfpu.quantize(0.3, 6, mode) for mode in ("down", "up")}
    assert first.mean() == pytest.approx(0.3, abs=5e-4)
    random = np.random.default_rng(0)
    assert (tfpu.quantize(x, 6, "stochastic", seed=random) != tfpu.quantize(x, 6, "stochastic", seed=random)).any()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"width": 1}, ValueError, "from 2 to 128"),
        ({"width": 10**30}, ValueError, "from 2 to 128"),
        ({"width": 8.0}, TypeError, "integer"),
        ({"mode": "even"}, ValueError, "not 'even'"),
        ({"seed": -1}, ValueError, "seed"),
        ({"x": [1j]}, TypeError, "complex128"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        tfpu.quantize(**{"x": [1.0], "width": 8, **arguments})
