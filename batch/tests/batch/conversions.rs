//! Conversions and quantisation, against exact numbers.

use pretty_assertions::assert_eq;
use tfpu_batch::{Batch, Element, Exceptions, Extended, Half, Quad, Quantization, Scalar, nan};
use tfpu_isa_spec::{Dyadic, Format, Rounding, Word, Word64, Word128};

use crate::{
    at_every_width,
    words::{Random, batches, rounded, value},
};

fn convert<S: Scalar, T: Scalar>(x: S, mode: Rounding) -> (T, Exceptions) {
    let (mut batch, mut result) = (Batch::new(mode), [T::default()]);
    batch.convert(&[x], &mut result);
    (result[0], batch.exceptions)
}

fn floats(random: &mut Random, width: u32, count: usize) -> Vec<f64> {
    let mut float = || match random.below(4) {
        0 => f64::from_bits(random.bits() as u64 >> random.below(20)),
        _ => random.significand().scaled(random.exponent(width.min(11))).to_f64(),
    };
    (0..count).map(|_| float()).filter(|x| x.is_finite()).collect()
}

#[test]
fn words_of_every_width_round_once_to_every_other() {
    fn between<P: Element, Q: Element>() {
        let mut random = Random::new(4);
        let mut words = random.words::<P>(200);
        let narrow = (0..400).map(|_| random.significand().scaled(random.exponent(Q::TRITS)));
        words.extend(narrow.map(|x| rounded::<P>(&x, Rounding::Nearest).0));
        for mode in Rounding::ALL {
            let singles: Vec<_> = words.iter().map(|&word| convert::<_, Word<Q>>(word, mode)).collect();
            for (&word, &given) in words.iter().zip(&singles) {
                let limit = || word.to_f64().and_then(|x| Word::from_f64(x, mode)).unwrap_or(nan());
                assert_eq!(
                    given,
                    value(word).map_or_else(|| (limit(), Exceptions::NONE), |x| rounded(&x, mode)),
                    "{word:?}"
                );
            }
            for mut batch in batches(mode) {
                let mut results = vec![Word::<Q>::default(); words.len()];
                batch.convert(&words, &mut results);
                assert!(singles.iter().map(|single| single.0).eq(results));
            }
        }
    }
    fn from<P: Element>() {
        [between::<P, u8>, between::<P, u16>, between::<P, u32>, between::<P, u64>, between::<P, u128>]
            .into_iter()
            .for_each(|check| check());
    }
    at_every_width!(from);
}

#[test]
fn floats_and_integers_go_both_ways() {
    fn seeded<P: Element>() {
        let mut random = Random::new(5);
        for mode in Rounding::ALL {
            for x in floats(&mut random, P::TRITS, 1500) {
                assert_eq!(convert(x, mode), rounded::<P>(&Dyadic::from_f64(x).unwrap(), mode), "{x:e}");
                let integer = random.bits() as i64 >> random.below(64);
                assert_eq!(convert(integer, mode), rounded::<P>(&Dyadic::new(integer, 0), mode), "{integer}");
            }
        }
        let borders = (0..1500).map(|_| {
            random
                .significand()
                .scaled([1022, -1023, -1076][random.below(3) as usize] + random.below(4) as i32)
        });
        let borders: Vec<_> = borders.map(|x| rounded(&x, Rounding::Nearest).0).collect();
        for word in random.words::<P>(1500).into_iter().chain(borders) {
            let x = convert::<_, f64>(word, Rounding::Truncate).0;
            assert_eq!(Some(x).filter(|x| !x.is_nan()), word.to_f64(), "{word:?}");
            // An integer's range is far inside that where a float holds the word.
            if P::TRITS <= 32 {
                let (integer, exceptions) = convert::<_, i32>(word, Rounding::Nearest);
                assert_eq!(
                    (integer, exceptions == Exceptions::NONE),
                    (x as i32, f64::from(x as i32) == x.trunc())
                );
            }
        }
    }
    at_every_width!(seeded);
}

#[test]
fn every_binary_format() {
    let exact = |x: f64| Word128::from_f64(x, Rounding::Truncate).unwrap();
    for x in floats(&mut Random::new(6), 9, 5000) {
        assert_eq!(convert::<_, f32>(exact(x), Rounding::Truncate).0, x as f32);
        assert_eq!(
            convert::<_, f64>(convert::<_, Extended>(exact(x), Rounding::Truncate).0, Rounding::Truncate).0,
            x
        );
    }
    for bits in (1..0x7c00).step_by(7).chain([0x3ff, 0x400, 0x7bff]) {
        let x = f64::from(bits.min(0x400 | bits & 0x3ff)) * 2_f64.powi(i32::from((bits >> 10).max(1)) - 25);
        assert_eq!(convert::<_, Word128>(Half(bits), Rounding::Truncate).0, exact(x));
        assert_eq!(convert(exact(x), Rounding::Truncate), (Half(bits), Exceptions::NONE));
    }
    assert_eq!(convert(exact(65520.0), Rounding::Truncate), (Half(0x7c00), Exceptions::OVERFLOW));
    assert_eq!(convert(exact(2_f64.powi(-25)), Rounding::Truncate), (Half(0), Exceptions::UNDERFLOW));
    let third: Word128 = "0.333333333333333333333333333333333333333333".parse().unwrap();
    assert_eq!(convert::<_, Extended>(third, Rounding::Truncate).0, Extended(0x3ffd_aaaa_aaaa_aaaa_aaab));
    assert_eq!(
        convert::<_, Quad>(third, Rounding::Truncate).0,
        Quad(0x3ffd_5555_5555_5555_5555_5555_5555_5555)
    );
    assert_eq!(
        convert::<_, Word64>(Extended(0xffff_8000_0000_0000_0000), Rounding::Truncate).0.to_string(),
        "-inf"
    );
    assert_eq!(convert(f32::NAN, Rounding::Truncate), (nan::<u64>(), Exceptions::NONE));
}

fn quantize(x: &[f64], width: u32, how: Quantization) -> Vec<f64> {
    let mut results = x.to_vec();
    Batch::default().quantize(width, how, x, &mut results);
    results
}

#[test]
fn quantisation_at_any_width() {
    let mut random = Random::new(7);
    for width in (2..=66).chain([120, 121, 128]) {
        let (format, floats) = (Format::new(width), floats(&mut random, width, 250));
        let hows = [
            Quantization::Truncate,
            Quantization::Nearest,
            Quantization::Down,
            Quantization::Up,
            Quantization::Stochastic { seed: 1 },
        ];
        let results = hows.map(|how| quantize(&floats, width, how));
        for (index, &x) in floats.iter().enumerate() {
            let (exact, given) =
                (Dyadic::from_f64(x).unwrap(), results.each_ref().map(|results| results[index]));
            let [cut, nearest] = Rounding::ALL.map(|mode| format.round(&exact, mode).value);
            let is_outward = exact.abs() > cut.abs();
            let other = if cut == exact { Some(cut.clone()) } else { format.neighbour(&cut, is_outward) };
            let limit = if is_outward { f64::INFINITY.copysign(x) } else { 0.0 };
            let (cut, bound) = (cut.to_f64(), other.as_ref().map_or(limit, Dyadic::to_f64));
            assert_eq!(
                given[..4],
                [cut, nearest.to_f64(), cut.min(bound), cut.max(bound)],
                "{x:e} at {width}"
            );
            assert!(given[4] == cut || (other.is_some() && given[4] == bound), "{x:e} at {width}");
        }
    }
}

#[test]
fn stochastic_rounding_has_no_bias_and_follows_its_seed() {
    // Two of these lie between values of different exponents.
    for (x, width) in [(1.03, 6), (-1.34, 6), (2.65, 5), (0.1, 40)] {
        let many = vec![x; 20_000];
        let [down, up] = [Quantization::Down, Quantization::Up].map(|how| quantize(&[x], width, how)[0]);
        let [first, again, other] =
            [1, 1, 2].map(|seed| quantize(&many, width, Quantization::Stochastic { seed }));
        let share = first.iter().filter(|&&result| result == up).count() as f64 / 20_000.0;
        assert!((share - (x - down) / (up - down)).abs() < 0.012, "{x}: {share}");
        assert!(first == again && first != other);
    }
}
