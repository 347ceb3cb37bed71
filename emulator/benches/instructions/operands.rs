//! The kinds of operand that instructions are timed on: every type, at usual and unusual sizes.

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_isa_spec::{Dyadic, Format, IBig, Link, LinkKind, Rounding, Shape, Trits, Type, Value, naf};

/// How many different words stand for one kind.
pub const SAMPLES: usize = 16;

pub struct Kind {
    pub name: String,
    pub words: [Trits; SAMPLES],
}

struct Source {
    random: Xoshiro256PlusPlus,
    width: u32,
}

impl Source {
    fn bits(&mut self) -> u128 {
        u128::from(self.random.next_u64()) << 64 | u128::from(self.random.next_u64())
    }

    fn within(&mut self, reach: i64) -> i64 {
        (self.random.next_u64() % (2 * reach as u64 + 1)) as i64 - reach
    }

    /// A positive value with every digit random, and about this exponent.
    fn real(&mut self, format: Format, exponent: impl Into<IBig>) -> Dyadic {
        format.round(&Dyadic::new(self.bits() | 1 << 127, exponent.into() - 127), Rounding::Truncate).value
    }

    /// A value of a type with lanes, whose exponents are within `reach` of zero.
    fn compound(&mut self, word_type: Type, reach: i64) -> Option<Value> {
        let layout = word_type.layout().filter(|layout| layout.least_width <= self.width)?;
        let mut parts = vec![Dyadic::ZERO; usize::from(word_type == Type::Imaginary)];
        for _ in 0..layout.lanes {
            let (exponent, negative) = (self.within(reach), self.within(9) < 0);
            parts.push(self.real(layout.format(self.width), exponent).negated_if(negative));
        }
        Some(Value::Finite(Shape::of(word_type)?, parts))
    }

    fn kind(&mut self, name: &str, mut value: impl FnMut(&mut Self) -> Option<Value>) -> Option<Kind> {
        let words: Option<Vec<Trits>> = (0..SAMPLES).map(|_| value(self)?.encode(self.width)).collect();
        Some(Kind { name: name.to_owned(), words: words?.try_into().ok()? })
    }
}

/// Every kind that words of `width` trits have.
pub fn kinds(width: u32) -> Vec<Kind> {
    let (mut source, format) =
        (Source { random: Xoshiro256PlusPlus::seed_from_u64(1), width }, Format::new(width));
    let real = |exponent: IBig, reach: i64, negative: bool| {
        move |source: &mut Source| {
            let exponent = &exponent + source.within(reach);
            Some(Value::real(source.real(format, exponent).negated_if(negative)))
        }
    };
    let link = |kind| move |_: &mut Source| Some(Value::NotData(Link { kind, address: 0 }.encode(width)));
    let far = IBig::ONE << (width as usize / 2);
    let mut kinds = vec![
        source.kind("0", |_| Some(Value::Zero)),
        source.kind("1", |_| Some(Value::Integer(1.into()))),
        source.kind("integer", |source| Some(Value::Integer((20 + source.within(9)).into()))),
        source.kind("long integer", |source| {
            Some(Value::Integer(naf::largest(width) - 99 + source.within(99)))
        }),
        source.kind("boolean", |source| Some(Value::Boolean(source.bits() >> (128 - width)))),
        source.kind("character", |source| Some(Value::Boolean((0x61 + source.within(9)) as u128))),
        source.kind("real", real(0.into(), 4, false)),
        source.kind("negative real", real(0.into(), 4, true)),
        source.kind("fraction", real((-3).into(), 2, false)),
        source.kind("whole real", |source| Some(Value::real(Dyadic::new(6 + source.within(4), 0)))),
        source.kind("-1.0", |_| Some(Value::real(-Dyadic::ONE))),
        source.kind("1e20", real(66.into(), 2, false)),
        source.kind("1e-300", real((-997).into(), 2, false)),
        source.kind("spread real", real(0.into(), 1_000_000, false)),
        source.kind("huge real", real(far, 2, false)),
        source.kind("Omega", |_| Some(Value::real(format.omega()))),
        source.kind("nearly 3", |source| {
            let hair = Dyadic::new(1, source.within(50) - 150);
            Some(Value::Finite(Shape::Number, vec![Dyadic::new(3, 0), hair]))
        }),
        source.kind("inf", |_| Some(Value::Infinity { negative: false })),
        source.kind("cinf", |_| Some(Value::ComplexInfinity)),
        source.kind("entry link", link(LinkKind::Entry)),
        source.kind("return link", link(LinkKind::Return)),
    ];
    for &word_type in Type::ALL.iter().filter(|&&word_type| word_type != Type::Real) {
        kinds.push(source.kind(word_type.name(), |source| source.compound(word_type, 4)));
        kinds.push(source.kind(&format!("spread {word_type}"), |source| source.compound(word_type, 300)));
    }
    kinds.into_iter().flatten().collect()
}
