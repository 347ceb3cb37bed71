import operator
import subprocess
import sys
import threading
from fractions import Fraction
from math import floor

import numpy as np
import pytest
from exact import rounded, value

import tfpu
from tfpu import Trap, Word

RENAMED = {
    "add": "add", "subtract": "sub", "multiply": "mul", "divide": "div", "power": "pow", "negative": "neg",
    "absolute": "abs", "fabs": "abs", "conjugate": "conj", "minimum": "min", "maximum": "max", "rint": "nearbyint",
    "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "arcsinh": "asinh",
    "arccosh": "acosh", "arctanh": "atanh",
}  # fmt: skip
SAME = "sqrt cbrt hypot fmod copysign floor ceil trunc exp exp2 expm1 log log2 log10 log1p sin cos tan sinh cosh tanh"
OURS = [
    name for name in tfpu.__all__ if isinstance(getattr(tfpu, name), np.ufunc) and name not in ("narrow", "exponent")
]
UFUNCS = [(getattr(np, name), op) for name, op in (RENAMED | {name: name for name in SAME.split()}).items()]
UFUNCS += [(getattr(tfpu, name), name) for name in OURS]


def same(a, b):
    return (a.dtype, a.shape, a.tobytes()) == (b.dtype, b.shape, b.tobytes())


@pytest.mark.parametrize(("ufunc", "op"), UFUNCS, ids=lambda x: getattr(x, "__name__", ""))
def test_each_function_is_the_alus(real, sample, mode, ufunc, op):
    edges = np.array([0, "inf", "-inf", 1], real)
    operands = [np.concatenate([sample(12), np.roll(edges, place), edges]) for place in range(ufunc.nin)]
    with np.errstate(all="ignore"):
        results = ufunc(*operands)
        assert np.isnan(ufunc(*operands[:-1], real("nan"))).all()
    assert results.dtype == real
    for result, first, *others in zip(results, *operands, strict=True):
        try:
            expected = Word(first).apply(op, *others)
        except Trap:
            assert np.isnan(result)
        else:
            assert Word(result) == expected


@pytest.mark.parametrize("op", [operator.add, operator.sub, operator.mul, operator.truediv, operator.mod])
def test_arithmetic_is_exact_and_rounded_once(real, sample, mode, op):
    a, b = sample(150), sample(150)
    for x, y, result in zip(a, b, op(a, b), strict=True):
        assert value(result) == rounded(op(value(x), value(y)), real.width, mode)


def test_functions_that_are_numpys_own(real):
    floats = np.array([-np.inf, -1.5, -1, 0, 0.5, 3, np.inf, np.nan])
    a, b = floats[:, None], floats[None, :]
    unary = [np.sign, np.square, np.positive, np.isnan, np.isinf, np.isfinite, np.signbit, np.logical_not]
    binary = [
        np.fmin,
        np.fmax,
        np.heaviside,
        np.less,
        np.less_equal,
        np.greater,
        np.greater_equal,
        np.equal,
        np.not_equal,
    ]
    cases = [(ufunc, [floats]) for ufunc in unary] + [(ufunc, [a, b]) for ufunc in binary]
    cases += [(np.clip, [a, b, np.array(2.0)]), (np.floor_divide, [a[1:6], b[:, [1, 2, 4, 5]]])]
    for ufunc, operands in cases:
        np.testing.assert_array_equal(ufunc(*(x.astype(real) for x in operands)).astype(float), ufunc(*operands))
    x, eps = real(1), tfpu.finfo(real).eps
    assert (np.spacing(x), np.nextafter(x, 2), np.nextafter(x, x), np.reciprocal(real(4))) == (eps, x + eps, x, 0.25)
    assert (np.ldexp(x, 5), tfpu.exponent(real(3)), tfpu.narrow(real(1.078125), 4)) == (32, 2, 1)
    assert value(real(1) // real(0.1)) == floor(1 / value(real(0.1)))


def test_every_layout_gives_the_same(real, sample):
    a, b = sample(6, 400), sample(6, 400)
    expected = a * b
    unaligned = np.zeros(a.nbytes + 1, np.uint8)[1:].view(real).reshape(a.shape)
    unaligned[...] = a
    field = np.zeros(a.shape, [("pad", "u1"), ("x", real)])["x"]
    field[...] = a
    swapped = a.astype(a.dtype.newbyteorder())
    assert unaligned.ctypes.data % 2 == 1
    for other in (unaligned, field, swapped, np.asfortranarray(a), np.repeat(a, 3, 1)[:, ::3], a[::-1].copy()[::-1]):
        assert same(other * b, expected)
        assert same(other.sum(1), a.sum(1))
        assert same(other @ b.T, a @ b.T)
        assert same(np.dot(other, b[0]), a @ b[0])
        assert (np.sort(other) == np.sort(a)).all()
        assert same(other.astype(float), a.astype(float))
        assert (other.argmax(), other[1, 2]) == (a.argmax(), a[1, 2])
        other *= b
        assert (other == expected).all()
    assert same(a[:, :1] * b[0], np.repeat(a[:, :1], 400, 1) * np.tile(b[0], (6, 1)))
    shifted = a[0].copy()
    shifted[1:] += shifted[:-1]
    assert same(shifted[1:], a[0, 1:] + a[0, :-1])


def test_empty_arrays(real):
    empty = np.zeros((0, 3), real)
    assert [x.shape for x in (empty + 1, np.exp(empty), np.sort(empty), empty @ empty.T)] == [(0, 3)] * 3 + [(0, 0)]
    assert (empty.sum(), empty.prod(), tfpu.qsum(empty), np.dot(empty[:, 0], empty[:, 0])) == (0, 1, 0, 0)
    assert same(empty.T @ empty, np.zeros((3, 3), real))
    with pytest.raises(ValueError, match="zero-size"):
        empty.max()


def test_reductions_round_after_each_term(real, sample, mode):
    x = sample(40, 3)
    totals = [Fraction(0)]
    for term in x[:, 1]:
        totals.append(rounded(totals[-1] + value(term), real.width, mode))
    assert [value(total) for total in x.cumsum(0)[:, 1]] == totals[1:]
    assert value(x[:, 1].sum()) == value(x.sum(0)[1]) == value(x.T.copy().sum(1)[1]) == totals[-1]
    assert [value(x.min()), value(x.flat[x.argmax()])] == [min(map(value, x.flat)), max(map(value, x.flat))]
    assert x.mean(0).dtype == x.std().dtype == real
    assert x.sum(dtype=float) == pytest.approx(x.astype(float).sum())


def test_products_are_exact_and_rounded_once(real, sample, mode):
    a, b = sample(2, 3, 20), sample(20, 4)
    product = a @ b
    for index in np.ndindex(product.shape):
        total = sum(value(x) * value(y) for x, y in zip(a[index[:2]], b[:, index[2]], strict=True))
        assert value(product[index]) == rounded(total, real.width, mode)
    assert same(np.dot(a, b), product)
    assert same(np.matvec(a, b[:, 0]), product[..., 0])
    assert same(np.vecmat(a, b), product)
    assert same(np.vecdot(a, b[:, 1]), product[..., 1])
    omega = tfpu.finfo(real).max
    spread = np.array([[omega, 0.5, -omega]] * 2, real)
    assert (tfpu.qsum(spread), tfpu.qsum(spread, -1, keepdims=True).tolist()) == (1, [[0.5], [0.5]])


@pytest.mark.parametrize(
    ("kind", "work"),
    [
        ("invalid", lambda x: np.sqrt(-x)),
        ("invalid", lambda x: x * np.inf - np.inf),
        ("invalid", lambda x: (x * np.inf) @ (x * 0)),
        ("invalid", lambda x: (x * np.inf).astype(int)),
        ("divide", lambda x: x / 0),
        ("divide", lambda x: np.log(x - x)),
        ("over", lambda x: x * tfpu.finfo(x).max),
        ("under", lambda x: tfpu.finfo(x).tiny / x),
    ],
)
def test_exceptions_obey_errstate(real, kind, work):
    x = np.full(3000, 2, real)
    with np.errstate(**{"all": "raise", kind: "ignore"}):
        work(x)
    with np.errstate(**{"all": "ignore", kind: "raise"}), pytest.raises(FloatingPointError):
        work(x)


def test_a_nan_is_quiet_and_an_early_exception_is_kept(real, sample):
    x = np.ones((50, 3), real)
    x[0, 0] = "nan"
    with np.errstate(all="raise"):
        assert np.isnan(np.exp(x + 1).sum() + x.max() + x[0] @ x[1])
        assert x.argmin() == x.argmax() == 0
        np.tanh(np.sin(sample(200)))
        x[0, 0] = -1
        with pytest.raises(FloatingPointError, match="invalid"):
            np.sqrt(x, where=np.arange(3) != 1, out=x)


def test_mixed_operands(real):
    x = np.ones(2, real)
    for other in (2, 0.5, True, 10**30 // 10**29, np.int8(2), np.float16(2), x > 0, tfpu.real8(2)):
        assert (
            (x * other).dtype
            == (other - x).dtype
            == np.result_type(other, x)
            == np.where(x > 0, other, x).dtype
            == real
        )
    for other, width in [(np.int16, 16), (np.float32, 32), (np.int64, 64), (np.float64, 64), (tfpu.real32, 32)]:
        y = np.ones(2, other)
        assert {z.dtype.type.width for z in (x + y, y * x, np.concatenate([y, x]), tfpu.fma(y, x, 1))} == {
            max(width, real.width)
        }
        x *= y
    floats = np.ones(2)
    floats += x
    assert floats.tolist() == [2, 2]
    with pytest.raises(TypeError):
        np.ones(2, int).__iadd__(x)
    with pytest.raises(TypeError):
        x + 1j


@pytest.mark.parametrize("packages", ["tfpu, ml_dtypes, numpy_quaddtype", "numpy_quaddtype, ml_dtypes, tfpu"])
def test_it_lives_beside_other_dtypes(packages):
    program = f"""
import numpy as np, {packages}
x, quad = np.ones(2, tfpu.real8), np.ones(2, numpy_quaddtype.QuadPrecDType())
ours = [x / 3, 3 / x, x * 2.5, x + x, x.sum(), x @ x, np.sin(x), x ** np.ones(2, "i1"), np.ldexp(x, 1), x.clip(0, 2)]
print(*{{y.dtype for y in ours}}, (quad * 2.5).dtype == quad.dtype, np.ones(2, ml_dtypes.bfloat16).sum())
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "real8 True 2\n"


def test_each_thread_has_its_own_mode():
    x, barrier, seen = np.full(20000, 1.0 + 5 / 2**10), threading.Barrier(3), {}

    def work(name):
        with tfpu.rounding(name):
            barrier.wait()
            seen[name] = {float((x.astype(tfpu.real16).astype(tfpu.real8) * 1)[-1]) for _ in range(20)}

    threads = [threading.Thread(target=work, args=[name]) for name in ("truncate", "nearest")]
    for thread in threads:
        thread.start()
    barrier.wait()
    assert tfpu.get_rounding() == "truncate"
    for thread in threads:
        thread.join()
    assert seen == {"truncate": {1.0}, "nearest": {1 + 2**-7}}


def test_a_mode_is_put_back_and_must_exist():
    with pytest.raises(ZeroDivisionError), tfpu.rounding("nearest"):
        _ = 1 / 0
    with pytest.raises(ValueError, match="'truncate' or 'nearest', not 'up'"), tfpu.rounding("up"):
        pass
    assert tfpu.get_rounding() == "truncate"
