//! `Number`'s operators and comparisons.

use std::cmp::Ordering;

use pretty_assertions::assert_eq;
use tfpu_emulator::{Number, Number64, TrapKind};
use tfpu_isa_spec::Plane;

fn operators<P: Plane>() {
    let number = |text: &str| text.parse::<Number<P>>().unwrap();
    macro_rules! check {
        ($($a:literal $operator:tt $assign:tt $b:literal = $result:literal;)*) => {$(
            let (mut x, y) = (number($a), number($b));
            assert_eq!((x $operator y).to_string(), $result);
            x $assign y;
            assert_eq!(x.to_string(), $result);
        )*};
    }
    check! {
        "1.5" + += "2.0" = "3.5";
        "1.5" - -= "2.0" = "-0.5";
        "1.5" * *= "-2.0" = "-3.0";
        "1.5" / /= "2.0" = "0.75";
        "-7" / /= "2" = "-3";
        "-7" % %= "2" = "-1";
        "-1.0" / /= "0" = "-inf";
        "'a'" & &= "'C'" = "'A'";
        "'a'" | |= "'C'" = "'c'";
        "'a'" ^ ^= "' '" = "'A'";
        "1" + += "1.0" = "trap type";
        "1" % %= "0" = "trap domain";
    }
    assert_eq!([-number("1.5"), !number("true")].map(|x| x.to_string()), ["-1.5", "false"]);
    let (x, y) = (Number::<P>::from(-1.5), Number::from(4.0));
    assert_eq!([x.abs(), y.sqrt(), x.mul_add(y, y)].map(Number::to_f64), [1.5, 2.0, -2.0].map(Some));
    assert!(x < y && y >= Number::from(4.0) && number("-3") < number("2") && number("inf") > y);
}

#[test]
fn each_operator_computes_at_each_width() {
    operators::<u8>();
    operators::<u16>();
    operators::<u32>();
    operators::<u64>();
    operators::<u128>();
}

#[test]
fn the_first_trap_passes_through() {
    let (one, domain) = (Number64::from(1.0), Number64::from(f64::NAN));
    let mistyped = one + "1".parse().unwrap();
    assert_eq!((-(one * domain).sqrt() + mistyped).word(), Err(TrapKind::Domain));
    assert_eq!(one.mul_add(mistyped, domain).word(), Err(TrapKind::Type));
    assert_eq!(domain.to_f64(), None);
}

#[test]
fn a_trap_equals_nothing_and_is_unordered() {
    let (zero, one) = (Number64::from(0.0), Number64::from(1.0));
    let traps = [zero / zero, (-one).sqrt(), !one];
    for trap in traps {
        for other in traps.into_iter().chain([zero, one]) {
            for (a, b) in [(trap, other), (other, trap)] {
                assert_eq!(
                    [a == b, a < b, a <= b, a > b, a >= b, a != b],
                    [false, false, false, false, false, true]
                );
            }
        }
    }
    assert_eq!(traps[0].word(), traps[1].word());
}

#[test]
fn words_without_an_order_are_equal_or_unordered() {
    let [z, w, one] = ["1+2i", "1+3i", "1"].map(|text| text.parse::<Number64>().unwrap());
    assert_eq!(
        [z.partial_cmp(&z), z.partial_cmp(&w), one.partial_cmp(&1.0.into())],
        [Some(Ordering::Equal), None, None]
    );
}
