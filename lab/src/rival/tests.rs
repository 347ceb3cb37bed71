//! Each family against its words, which are decoded here from the published definitions.

use pretty_assertions::assert_eq;
use softposit::{P8E0, P16E1, P32E2};
use tfpu_isa_spec::{Dyadic, IBig};

use super::Rival;
use crate::{fpcore::real::Fraction, random::Random};

fn rival(name: &str) -> Rival {
    name.parse().unwrap()
}

fn host(x: f64) -> Fraction {
    Dyadic::from_f64(x).unwrap().into()
}

fn halfway(x: &Fraction, y: &Fraction) -> Fraction {
    &x.checked_add(y, usize::MAX).unwrap() * &host(0.5)
}

/// `x`, made a little larger or smaller.
fn nudged(x: &Fraction, sign: i32) -> Fraction {
    x * &(&Dyadic::ONE + &Dyadic::new(sign, -140)).into()
}

/// The words from `first` to `last` if they are few, and else both ends and a seeded choice.
fn words(first: u128, last: u128) -> Vec<u128> {
    if last - first < 1 << 15 {
        return (first..=last).collect();
    }
    let mut random = Random::new(3, 0);
    let drawn = (0..1000).map(|_| first + random.bits() % (last - first));
    (0..200).flat_map(|step| [first + step, last - step]).chain(drawn).collect()
}

/// Checks that rounding changes from the value of `word` to that of the next at `border`.
fn check(rival: Rival, word: u128, [below, above]: [Option<Fraction>; 2], border: &Fraction) {
    let tie = if word.is_multiple_of(2) { &below } else { &above };
    let results = [nudged(border, -1), border.clone(), nudged(border, 1)].map(|x| rival.round(&x));
    assert_eq!(results.each_ref(), [&below, tie, &above], "{rival}, word {word}");
    assert!(above.iter().all(|x| rival.round(x) == above), "{rival}, word {word}");
}

/// Checks the ends of a format that saturates, and the border after each word but the `last`.
fn check_tapered(
    rival: Rival,
    last: u128,
    value: impl Fn(u128) -> Fraction,
    border: impl Fn(u128) -> Fraction,
) {
    for word in words(1, last - 1) {
        check(rival, word, [word, word + 1].map(&value).map(Some), &border(word));
    }
    for (word, sign) in [(1, -1), (last, 1)] {
        let far = [1, 9, 1 << 70]
            .map(|power: i128| &value(word) * &Dyadic::new(1, power * i128::from(sign)).into());
        for x in far.into_iter().chain([nudged(&value(word), sign), value(word)]) {
            assert_eq!(rival.round(&x), Some(value(word)), "{rival}");
        }
    }
    assert_eq!([rival.smallest(), rival.top(*rival.exponents().end())], [value(1), value(last)]);
}

#[test]
fn fixed_fields_round_to_even_through_zero_and_overflow() {
    for (name, exponent_bits, fraction_bits) in [
        ("e4m3", 4, 3),
        ("e5m2", 5, 2),
        ("e3m4", 3, 4),
        ("binary16", 5, 10),
        ("bfloat16", 8, 7),
        ("binary128", 15, 112),
    ] {
        let value = |word: u128| -> Fraction {
            let (biased, fraction) = ((word >> fraction_bits) as i64, word % (1 << fraction_bits));
            let unit = biased.max(1) - ((1 << (exponent_bits - 1)) - 1) - fraction_bits;
            Dyadic::new(fraction + (u128::from(biased > 0) << fraction_bits), unit).into()
        };
        let last = if name == "e4m3" { 0x7e } else { (((1 << exponent_bits) - 1) << fraction_bits) - 1 };
        for word in words(0, last) {
            let border = halfway(&value(word), &value(word + 1));
            check(rival(name), word, [Some(value(word)), (word < last).then(|| value(word + 1))], &border);
            assert_eq!(rival(name).is_subnormal(&value(word)), (1..1 << fraction_bits).contains(&word));
        }
    }
    let largest = |name| rival(name).top(*rival(name).exponents().end());
    assert_eq!(
        ["e4m3", "e5m2", "binary16", "bfloat16"].map(largest),
        [448.0, 57344.0, 65504.0, 3.3895313892515355e38].map(host)
    );
}

/// The value of a positive posit, read bit by bit.
fn posit(word: u128, bits: u32, es: u32) -> Fraction {
    let body = word << (129 - bits);
    let run = body.leading_ones().max(body.leading_zeros());
    let regime = if body.leading_ones() > 0 { i64::from(run) - 1 } else { -i64::from(run) };
    let tail = body.unbounded_shl(run + 1);
    let exponent = (regime << es) + tail.unbounded_shr(128 - es) as i64;
    Dyadic::new((IBig::ONE << 128) + (tail << es), exponent - 128).into()
}

/// By the standard, the border between two posits is the posit of one more bit between them.
#[test]
fn posits_change_at_the_standards_borders() {
    for (bits, es) in [(6, 2), (8, 0), (8, 2), (8, 4), (16, 2), (19, 1), (32, 2), (64, 2), (64, 3), (128, 2)]
    {
        let (value, border) = (|word| posit(word, bits, es), |word| posit(2 * word + 1, bits + 1, es));
        check_tapered(Rival::posit(bits, es), (1 << (bits - 1)) - 1, value, border);
    }
    assert!((1..128).all(|word| posit(word.into(), 8, 0) == host(P8E0::from_bits(word).into())));
    assert!((1..1 << 15).all(|word| posit(word.into(), 16, 1) == host(P16E1::from_bits(word).into())));
    for word in words(1, (1 << 31) - 1) {
        assert_eq!(posit(word, 32, 2), host(P32E2::from_bits(word as u32).into()));
    }
}

/// The value of a positive linear takum.
fn takum(word: u128, bits: u32) -> Fraction {
    let body = word << (129 - bits);
    let (is_up, regime) = (body >> 127 == 1, (body >> 124) as u32 & 7);
    let length = if is_up { regime } else { 7 - regime };
    let field = (body << 4).unbounded_shr(128 - length) as i64;
    let exponent = if is_up { (1 << length) - 1 + field } else { 1 - (2 << length) + field };
    Dyadic::new((IBig::ONE << 128) + (body << (4 + length)), exponent - 128).into()
}

#[test]
fn takums_change_at_the_takum_of_one_more_bit() {
    for bits in [6, 8, 11, 12, 16, 19, 32, 64, 128] {
        let (value, border) = (|word| takum(word, bits), |word| takum(2 * word + 1, bits + 1));
        check_tapered(rival(&format!("takum{bits}")), (1 << (bits - 1)) - 1, value, border);
    }
    assert_eq!(
        [0x4000, 0x4800, 0x7fff].map(|word| takum(word, 16)),
        [1.0, 2.0, 5.608679322432503e76].map(host)
    );
    assert_eq!(rival("takum16").round(&host(std::f64::consts::PI)), Some(takum(0x4a48, 16)));
}

/// The value of a positive tekum, from the trits of its anchor.
fn tekum(word: u128, trits: u32) -> Fraction {
    let mut anchor = word as i128 - (3_i128.pow(trits) - 1) / 4;
    let mut row = vec![0; 8_usize.saturating_sub(trits as usize)];
    for _ in 0..trits {
        let trit = (anchor + 1).rem_euclid(3) - 1;
        row.insert(0, trit);
        anchor = (anchor - trit) / 3;
    }
    let read = |trits: &[i128]| trits.iter().fold(0, |sum, trit| 3 * sum + trit);
    let regime = read(&row[..3]);
    let (field, fraction) = row[3..].split_at((regime.abs() - 2).max(0) as usize);
    let exponent =
        read(field) + regime.signum() * [0, 1, 2, 4, 10, 28, 82, 244][regime.unsigned_abs() as usize];
    let significand = 3_i128.pow(fraction.len() as u32) + read(fraction);
    Fraction::whole(significand).times_power(3, exponent as isize - fraction.len() as isize)
}

#[test]
fn tekums_change_halfway_between_their_values() {
    for trits in [4, 6, 8, 10, 20, 32, 40, 80] {
        let value = |word| tekum(word, trits);
        let border = |word| halfway(&value(word), &value(word + 1));
        check_tapered(rival(&format!("tekum{trits}")), 3_u128.pow(trits) / 2 - 1, value, border);
    }
    // From the paper's table of four trits.
    let table = [
        (1, 1, -109),
        (7, 1, -13),
        (13, 2, -3),
        (19, 2, -1),
        (20, 1, 0),
        (22, 2, 0),
        (27, 4, 1),
        (39, 1, 109),
    ];
    for (word, significand, power) in table {
        assert_eq!(tekum(word, 4), Fraction::whole(significand).times_power(3, power));
    }
    // Its example truncates 134/81 = 1.654 to 2, but 4/3 is nearer.
    assert_eq!(rival("tekum4").round(&Fraction::whole(134).times_power(3, -4)), Some(tekum(21, 4)));
    assert_eq!(
        [1, 3279].map(|word| tekum(word, 8)),
        [-182, 182].map(|power| host(1.0).times_power(3, power))
    );
}

#[test]
fn every_name_reads_back() {
    let sized = (0..200).flat_map(|n| {
        ["posit#", "posit#e0", "posit#e4", "takum#", "tekum#", "morris#", "e#m3", "e5m#"]
            .map(|form| form.replace('#', &n.to_string()))
    });
    let rivals: Vec<Rival> =
        sized.filter_map(|name| name.parse().ok()).chain(Rival::select("all").unwrap()).collect();
    assert_eq!(rivals.len(), 123 + 123 + 121 + 123 + 39 + 57 + 12 + 121 + 22);
    for each in rivals {
        assert_eq!(rival(&each.to_string()), each);
        assert_eq!(each.round(&host(1.0)), Some(host(1.0)), "{each}");
    }
    for (alias, name) in
        [("float8_e4m3fn", "e4m3"), ("FP8-E5M2", "e5m2"), ("e8m23", "binary32"), ("Posit16es2", "posit16")]
    {
        assert_eq!(rival(alias).to_string(), name);
    }
}

#[test]
fn a_wrong_name_gets_advice() {
    for (name, advice) in [
        ("tekum21", "an even number of trits"),
        ("takum99999999999999", "6 to 128 bits"),
        ("posit8e5", "es is at most 4"),
        ("binary24", "eXmY"),
        ("bflaot16", "did you mean `bfloat16`?"),
        ("takun32", "did you mean `takum32`?"),
        ("", "the names are"),
        ("é9\x1b", "the names are"),
    ] {
        let message = Rival::select(name).unwrap_err().to_string();
        assert!(message.contains(advice) && !message.contains('\x1b'), "{message}");
    }
}
