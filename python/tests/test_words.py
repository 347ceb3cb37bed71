import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tfpu
from tfpu import Trap, Word


@pytest.mark.parametrize(
    ("given", "text", "kind", "signature"),
    [
        (0, "0", "zero", "{-1}"),
        (np.int8(-7), "-7", "integer", "{0}"),
        (-0.5, "-0.5", "real", "{1}"),
        (np.float32("-inf"), "-inf", "real", "{1}"),
        (Fraction(3), "3.0", "real", "{1}"),
        (Word(tfpu.real8(1.5)), "1.5", "real", "{1}"),
        (-2j, "-2.0i", "imaginary", "{2}"),
        (1 - 2j, "1.0-2.0i", "complex", "{1,2}"),
        ("1+2i+3j+4k", "1.0+2.0i+3.0j+4.0k", "quaternion", "{1,1,1,2}"),
        ([1, tfpu.real8(-2.5)], "[1.0, -2.5]", "vec2", "{1,1}"),
        (np.arange(4.0), "[0.0, 1.0, 2.0, 3.0]", "vec4", "{1,1,1,1}"),
        (True, "true", "boolean", "{inf}"),
    ],
)
def test_every_kind_of_value(given, text, kind, signature):
    word = Word(given, 64)
    assert (str(word), word.type, word.signature, word.width) == (text, kind, signature, 64)
    assert word == Word(f"0t{word.trits}") == eval(repr(word)) == pickle.loads(pickle.dumps(word))


def test_operators_follow_the_machine():
    results = [
        Word(7) / 2,
        7 % Word(4),
        Word(7.5) % 2,
        1 - Word(0.25),
        Word(1j) ** 2,
        Word([1, 2]) @ [3, 4],
        2 * Word([1, 2]),
    ]
    assert list(map(str, results)) == ["3", "3", "1.5", "0.75", "-1.0", "11.0", "[2.0, 4.0]"]
    assert list(map(str, [Word(6) & 3, ~Word(True), Word(1) << 4, abs(Word(3 + 4j)), -Word(2)])) == [
        "2",
        "false",
        "16",
        "5.0",
        "-2",
    ]
    assert Word(1.0) < 2 and Word(2) >= 2 and not Word(False) and Word(1.0) * 10**30 > 1e29
    assert ((Word(1.0) / 3).flags, Word(2.0).apply("fma", 2, 1).flags, Word(1e99, 8).flags) == ("x", "", "xo")


def test_words_are_python_numbers():
    assert Word(0.5) == 0.5 == float(Word(0.5)) and Word(2.0) == 2 == int(Word(2.9)) and Word(0) == 0.0
    assert Word(1) != Word(1.0) and Word(0.1, 16) != 0.1 and Word(1.0) != float("nan") and Word(1) != "1"
    assert Word(1 + 2j) == 1 + 2j and Word(1.0) == 1 + 0j and Word(1) == 1.0 and Word(1) == Fraction(1)
    assert Word(Decimal("0.1")) == Word("0.1") != Decimal("0.1") and Word(0.5) == Decimal("0.5")
    assert hash(Word(1 + 2j)) == hash(1 + 2j)
    assert hash(Word(-0.75)) == hash(-0.75) and complex(Word(1 + 2j)) == 1 + 2j
    assert f"{Word(1 + 2j):.1f} {Word(5):>3}" == "1.0+2.0i   5"
    assert "exponent" in Word(104.5, 16).inspect()


@pytest.mark.parametrize(
    ("work", "kind"),
    [
        (lambda: Word(1.5) + Word(1), "type"),
        (lambda: Word(1.5) + Word(1.5, 32), "type"),
        (lambda: Word(1j) < 1, "type"),
        (lambda: Word(1) / 0, "domain"),
        (lambda: Word(100, 8) * 2, "overflow"),
        (lambda: Word(1, 8) + 1000, "overflow"),
    ],
)
def test_traps_are_exceptions(work, kind):
    with pytest.raises(Trap, match=f"trap {kind}") as caught:
        work()
    assert pickle.loads(pickle.dumps(caught.value)).kind == kind


@pytest.mark.parametrize(
    ("work", "error", "message"),
    [
        (lambda: Word(1, 12), ValueError, "width"),
        (lambda: Word(float("nan")), ValueError, "NaN"),
        (lambda: Word(171, 8), OverflowError, "170"),
        (lambda: Word([1, 2, 3]), ValueError, "2, 4 or 8"),
        (lambda: Word(object()), TypeError, "object"),
        (lambda: Word(1).apply("jmp"), ValueError, "no operation"),
        (lambda: Word(1).apply("add"), ValueError, "takes 2"),
        (lambda: float(Word(True)), TypeError, "boolean"),
    ],
)
def test_mistakes(work, error, message):
    with pytest.raises(error, match=message):
        work()
