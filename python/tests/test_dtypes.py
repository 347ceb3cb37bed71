import copy
import io
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from exact import rounded, value

import tfpu

INTEGERS = [np.int8, np.uint8, np.int16, np.uint16, np.int32, np.uint32, np.int64, np.uint64, np.longlong]
FLOATS = [np.float16, np.float32, np.float64, np.longdouble]


def test_casts_round_once(real, sample, mode):
    random = np.random.default_rng(2)
    sources = [random.integers(np.iinfo(kind).min, np.iinfo(kind).max, 20, dtype=kind) for kind in INTEGERS]
    sources += [random.uniform(1, 9, 20).astype(kind) / 7 for kind in [*FLOATS, tfpu.real16, tfpu.real128]]
    for source in sources:
        exact = [Fraction(int(x)) if source.dtype.kind in "iu" else value(x) for x in source]
        expected = [rounded(x, real.width, mode) for x in exact]
        assert [value(x) for x in source.astype(real)] == [value(real(x)) for x in source] == expected
    x = sample(50)
    assert (
        x.astype(float).tolist() == [float(value(y)) for y in x] == [float(y) for y in x] == x.astype(complex).tolist()
    )
    assert x.astype(int).tolist() == [int(value(y)) for y in x] == [int(y) for y in x]


def test_a_cast_is_safe_only_where_promotion_makes_it(real):
    for other in [*INTEGERS, *FLOATS, np.complex64, np.complex128]:
        assert not np.can_cast(real, other) and np.dtype(other) != np.dtype(real)
    for other in [*INTEGERS, *FLOATS[1:], tfpu.real8, tfpu.real32]:
        assert np.can_cast(other, real) == (np.result_type(other, real) == real)
        product = np.dot(np.ones(2, real), np.ones(2, other))
        assert (product, product.dtype) == (2, np.result_type(other, real))


@pytest.mark.parametrize("huge", [1e300, "1e300", 10**300, Fraction(10**300), Decimal("1e300"), np.float32(1e38)])
def test_a_python_value_that_saturates_obeys_errstate(huge):
    with pytest.warns(RuntimeWarning, match="overflow"):
        assert tfpu.real8(huge) == tfpu.finfo(tfpu.real8).max
    with np.errstate(all="raise"), pytest.raises(FloatingPointError, match="underflow"):
        np.ones(2, tfpu.real8) * 1e-300


def test_fractions_and_decimals_as_operands(real):
    third, x = real(1) / 3, np.array([1, 2], real)
    assert real(1) == Fraction(1) and Decimal(1) == real(1) and (x == Fraction(1)).tolist() == [True, False]
    assert third != Fraction(1, 3) and (third > Fraction(1, 3)) == (value(third) > Fraction(1, 3))
    assert real("inf") > Fraction(10**30) and real("nan") != Fraction(1) and real(1) in ["a", 1]
    for result in (real(1) * Fraction(1, 3), Fraction(1, 3) * real(1), (x * Fraction(1, 3))[0]):
        assert (type(result), result) == (real, real(Fraction(1, 3)))


def test_python_values_round_once(real, mode):
    for given, exact in [
        ("0.1", Fraction(1, 10)),
        (b" -7 ", -7),
        (Decimal("1e-9"), Fraction(1, 10**9)),
        (Fraction(-1, 3), Fraction(-1, 3)),
        (3**45, 3**45),
        (True, 1),
        (np.array(0.3), value(0.3)),
        (tfpu.Word(0.3, 128), value(0.3)),
        (tfpu.Word(77), 77),
    ]:
        assert value(real(given)) == rounded(Fraction(exact), real.width, mode)
    assert np.array(["0.1", "-Infinity"]).astype(real).tolist() == [real("0.1"), -math.inf]
    assert np.loadtxt(io.StringIO("0.1 2"), real).tolist() == [real("0.1"), 2]


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ("1.5x", ValueError, "1.5x"),
        ("", ValueError, "literal"),
        ("true", ValueError, "boolean"),
        ("1" * 100_000, ValueError, "limit"),
        (1j, TypeError, "complex"),
        (None, TypeError, "NoneType"),
        (tfpu.Word([1, 2]), TypeError, "vec2"),
    ],
    ids=range(7),
)
def test_what_is_no_real_is_refused(given, error, message):
    with pytest.raises(error, match=message):
        tfpu.real32(given)
    if isinstance(given, str):
        with pytest.raises(error, match=message):
            np.array(["1", given]).astype(tfpu.real32)


def test_printing_reads_back(real, sample, mode):
    limits = np.finfo(real)
    x = np.concatenate([sample(30), np.array([limits.max, limits.tiny, 0, "-inf", "nan"], real)])
    assert np.array([str(y) for y in x], real).tobytes() == x.tobytes()
    assert repr(x[-3:]) == f"array([0.0, -inf, nan], dtype=real{real.width})"


def test_scalars_are_python_numbers(real):
    x = real(-2.5)
    assert (round(x), round(x, 1), math.floor(x), math.ceil(x), x.is_integer(), bool(real(0))) == (
        -2,
        x,
        -3,
        -2,
        False,
        False,
    )
    assert {x: 1}[-2.5] == {math.inf: 1}[real("inf")] == {0: 1}[real()]
    for specification in ["", "8", ".3f", "+09.2e", "*<8.2g", ".0%", ",.1f", "G"]:
        for y in (-2.5, 0.0, math.inf, math.nan):
            assert format(real(y), specification) == format(y, specification) or "0" in specification[:2]
    assert f"{tfpu.real64('1e400'):.2e} {tfpu.real128('0.1'):.30f}" == "1.00e+400 0.100000000000000000000000000000"
    with pytest.raises(OverflowError, match="too large"):
        int(tfpu.finfo(tfpu.real64).max)


def test_sorting(real, sample):
    x = np.concatenate([sample(300), np.array(["nan", "inf", 0, "-inf", 0], real), sample(5).repeat(3)])
    order = sorted(range(len(x)), key=lambda i: (np.isnan(x[i]), value(x[i]) if np.isfinite(x[i]) else float(x[i])))
    assert np.argsort(x, stable=True).tolist() == np.lexsort([x]).tolist() == order
    assert np.sort(x).tobytes() == x[order].tobytes()
    assert np.partition(x, 7)[7] == x[order[7]]
    assert np.searchsorted(np.sort(x), x[301]) == len(x) - 2


def test_saving_and_pickling_lose_nothing(real, sample, tmp_path):
    x = np.append(sample(11), real("nan")).reshape(3, 4).T
    np.save(tmp_path / "x.npy", x)
    np.savez_compressed(tmp_path / "x.npz", x=x)
    with np.load(tmp_path / "x.npz") as archive:
        copies = [
            archive["x"],
            np.load(tmp_path / "x.npy"),
            np.load(tmp_path / "x.npy", mmap_mode="r"),
            copy.deepcopy(x),
        ]
    for other in copies + [pickle.loads(pickle.dumps(x, protocol)) for protocol in range(2, 6)]:
        assert (other.dtype, other.shape, other.tobytes()) == (x.dtype, x.shape, x.tobytes())
    scalar, dtype, ufunc = pickle.loads(pickle.dumps((x[0, 0], x.dtype, tfpu.fma)))
    assert (type(scalar), scalar, dtype, ufunc) == (real, x[0, 0], real, tfpu.fma)


def test_the_bytes_are_two_planes_and_any_others_are_a_nan():
    assert tfpu.Word(tfpu.real8(1.5)).trits == "110T0000"
    assert np.array([1.5, "nan"], tfpu.real8).tobytes() == bytes([0b11010000, 0b00010000, 0b11110000, 0])
    every = np.arange(1 << 16, dtype=np.uint16).view(tfpu.real8)
    assert len({str(x) for x in np.unique(every[~np.isnan(every)])}) == 1049
    assert {str(x) for x in every[np.isnan(every)][::97]} == {"nan"}


def test_finfo(real):
    limits, largest = np.finfo(real), 2**real.width // 3
    assert limits is tfpu.finfo(np.dtype(real)) is tfpu.finfo(real(1)) is np.finfo(f"real{real.width}")
    assert (limits.bits, value(limits.eps), limits.minexp) == (
        2 * real.width,
        Fraction(2) ** (1 - real.width),
        -largest,
    )
    assert (limits.max, limits.tiny) == (real(f"0x1p{largest}"), real(f"0x1p-{largest}"))
    with pytest.raises(ValueError, match="no dtype of tfpu"):
        tfpu.finfo(float)


def test_everyday_numpy_keeps_the_dtype(real):
    x = np.arange(1, 7, dtype=real)
    for result, expected in [
        (np.linspace(0, 1, 3, dtype=real), [0, 0.5, 1]),
        (np.linalg.norm(x[:4] ** 0), 2),
        (np.convolve(x[:2], x[:2]), [1, 4, 4]),
        (np.median(x), 3.5),
        (np.nansum(np.where(x > 2, np.nan, x)), 3),
        (np.diff(x)[:2], [1, 1]),
        (np.trace(np.eye(3, dtype=real)), 3),
    ]:
        assert (result.dtype, result.tolist()) == (real, expected)
    np.testing.assert_allclose(x / 3, np.arange(1, 7) / 3, rtol=0.02)
