//! A datapath made of [`Units`], which it sequences. Its numbers have any length, so it leaves
//! nothing undecided.

use std::cmp::Ordering;

use smallvec::smallvec;
use tfpu_isa_spec::{Dyadic, Flags, Format, IBig, Lane, Op, Rounding, Trits, Type};

use super::{
    datapath::{Binary, Datapath, NoResult, Product, Undecided, Unpacked, Whole},
    exact::{Exact, Quire, Sum, Term},
    functions,
    units::{Float, Units},
    value::{Signed, Value},
};

pub(super) struct Sequencer<'a, U> {
    exact: Exact<'a, U>,
    width: u32,
    mode: Rounding,
    /// Rounding adds to these.
    pub flags: Flags,
}

/// An integer is its nonadjacent form, without leading zeros.
impl Signed for Trits {
    const ZERO: Self = Self::zero(0);

    fn is_zero(&self) -> bool {
        Self::is_zero(*self)
    }

    fn is_negative(&self) -> bool {
        self.negative() > self.positive()
    }

    fn negated_if(&self, condition: bool) -> Self {
        if condition { self.negated() } else { *self }
    }
}

fn trimmed(digits: Trits) -> Trits {
    digits.field(0, 128 - digits.nonzero().leading_zeros())
}

/// Zero or a finite lane.
#[derive(Clone)]
pub(super) struct Real<I> {
    lane: Lane,
    /// The exponent of its last digit, if that has been worked out.
    unit: Option<I>,
}

impl<I> From<Lane> for Real<I> {
    fn from(lane: Lane) -> Self {
        Self { lane, unit: None }
    }
}

impl<I> PartialEq for Real<I> {
    fn eq(&self, other: &Self) -> bool {
        self.lane == other.lane
    }
}

impl<I: Clone> Signed for Real<I> {
    const ZERO: Self = Self { lane: Lane::Zero, unit: None };

    fn is_zero(&self) -> bool {
        self.lane == Lane::Zero
    }

    fn is_negative(&self) -> bool {
        self.fields().1.is_negative()
    }

    fn negated_if(&self, condition: bool) -> Self {
        let Lane::Finite { exponent, significand } = self.lane else { return self.clone() };
        Self {
            lane: Lane::Finite { exponent, significand: significand.negated_if(condition) },
            ..self.clone()
        }
    }
}

impl<I> Real<I> {
    /// NAF(n) and NAF(m), which are empty for zero.
    fn fields(&self) -> (Trits, Trits) {
        match self.lane {
            Lane::Finite { exponent, significand } => (exponent, significand),
            _ => (Trits::zero(0), Trits::zero(0)),
        }
    }

    /// The value on the host, for the elementary functions.
    fn dyadic(&self) -> Dyadic {
        self.lane.value().unwrap_or_default()
    }

    fn of(x: &Dyadic, format: Format) -> Self {
        Lane::of(x, format).expect("a value of the format").into()
    }
}

impl<'a, U: Units> Sequencer<'a, U> {
    pub fn new(units: &'a mut U, width: u32, mode: Rounding) -> Self {
        Self { exact: Exact::new(units, width), width, mode, flags: Flags::NONE }
    }

    /// The value of a finite lane, m * 2^(n - p + 1).
    fn term(&mut self, x: &Real<U::Int>) -> Term<U> {
        let (units, (n, m)) = (&mut *self.exact.units, x.fields());
        let exponent = x.unit.clone().unwrap_or_else(|| {
            units.stage("weigh the last digit: n + (1 - p)");
            let n = units.load(n);
            units.offset(&n, 1 - i64::from(m.width()))
        });
        Float { significand: units.load(m), exponent }
    }

    fn product(&mut self, x: &Real<U::Int>, y: &Real<U::Int>) -> Term<U> {
        let (x, y) = (self.term(x), self.term(y));
        self.exact.product(&x, &y)
    }

    fn store(&mut self, x: &U::Int) -> Option<Trits> {
        self.exact.units.store(x, self.width).map(trimmed)
    }

    /// The shift that makes `x` an integer, cut off where more would change nothing.
    fn places(&mut self, x: &Term<U>) -> i64 {
        self.exact.units.stage("shift out the fraction");
        self.exact.units.control(&x.exponent).max(-i64::from(self.width) - 1)
    }

    /// `x` without its fraction, unless that overflows.
    fn whole_part(&mut self, x: &Term<U>) -> Option<Trits> {
        let places = self.places(x);
        let units = &mut *self.exact.units;
        if places + units.size(&x.significand) > i64::from(self.width) + 1 {
            return None;
        }
        let (negative, magnitude) = units.magnitude(&x.significand);
        let whole = units.shift(&magnitude, places);
        let whole = units.negate_if(whole, negative);
        self.store(&whole)
    }
}

impl<U: Units> Datapath for Sequencer<'_, U> {
    type Word = Trits;
    type Int = Trits;
    type Real = Real<U::Int>;
    type Exact = Term<U>;
    type Sum<'a> = Sum<U>;
    type Quire = Quire<U>;

    fn width(&self) -> u32 {
        self.width
    }

    fn unpack(&mut self, word: Trits, value: &mut Unpacked<Self>) {
        self.exact.units.stage("classify and unpack");
        let (word_type, lanes) = self.exact.units.classify(word);
        let mut part =
            |lane: Lane| Real { lane, unit: (lane != Lane::Zero).then(|| self.term(&lane.into()).exponent) };
        match (word_type, lanes[0]) {
            (Type::Zero | Type::Integer, _) => *value = Value::Integer(trimmed(word)),
            (Type::Boolean, _) => *value = Value::Boolean(word.positive()),
            (Type::Real, Lane::Infinite { negative }) => *value = Value::Infinity(Some(negative)),
            (Type::Complex, Lane::Infinite { .. }) => *value = Value::Infinity(None),
            (Type::Real, lane) => *value = Value::Real(part(lane)),
            (Type::Imaginary, lane) => {
                value.become_compound(word_type).clone_from_slice(&[Real::ZERO, part(lane)])
            }
            _ if word_type.is_data() => {
                value
                    .become_compound(word_type)
                    .iter_mut()
                    .zip(lanes)
                    .for_each(|(own, lane)| *own = part(lane));
            }
            _ => *value = Value::Opaque(word),
        }
    }

    fn pack(&mut self, value: &Unpacked<Self>) -> Trits {
        let (units, width) = (&mut *self.exact.units, self.width);
        units.stage("pack");
        match (value, value.word_type().layout()) {
            (Value::Integer(digits), _) => digits.field(0, width),
            (&Value::Boolean(bits), _) => Trits::from_bits(width, bits),
            (Value::Link(link), _) => link.encode(width),
            (&Value::Opaque(word), _) => word,
            (&Value::Infinity(Some(negative)), _) => units.pack(Lane::Infinite { negative }, width, false),
            (Value::Infinity(None), _) | (_, None) => Trits::complex_infinity(width),
            (_, Some(layout)) => {
                // An imaginary has one lane, for its last part.
                let lanes = value.parts().iter().skip(value.parts().len() - layout.lanes as usize);
                let pack = |(index, part): (_, &Self::Real)| {
                    units.pack(part.lane, width / layout.lanes, layout.is_imaginary(index))
                };
                Trits::from_lanes(lanes.enumerate().map(pack))
            }
        }
    }

    fn constant(&mut self, value: u8) -> Trits {
        Trits::integer(9, value.into()).map(trimmed).expect("nine digits hold a byte")
    }

    fn count(&mut self, x: &Trits) -> i64 {
        let x = self.exact.units.load(*x);
        self.exact.units.control(&x)
    }

    fn on_integers(&mut self, op: Op, x: &Trits, y: &Trits) -> Option<Trits> {
        let units = &mut *self.exact.units;
        units.stage("compute on the integers");
        let (x, y) = (units.load(*x), units.load(*y));
        let result = match op {
            Op::Add => units.add(&x, &y),
            Op::Sub => units.subtract(&x, &y),
            Op::Mul => units.multiply(&x, &y),
            _ => {
                let ((x_negative, x), (y_negative, y)) = (units.magnitude(&x), units.magnitude(&y));
                match (op, units.divide(&x, &y)) {
                    (Op::Div, (quotient, _)) => units.negate_if(quotient, x_negative != y_negative),
                    (_, (_, remainder)) => units.negate_if(remainder, x_negative),
                }
            }
        };
        self.store(&result)
    }

    fn shift_integer(&mut self, x: &Trits, places: i32) -> Option<Trits> {
        let units = &mut *self.exact.units;
        units.stage("shift the integer");
        let x = units.load(*x);
        let shifted = units.shift(&x, places.into());
        self.store(&shifted)
    }

    fn integer_to_binary(&mut self, x: &Trits) -> Binary {
        self.exact.units.stage("convert to two's complement");
        self.exact.units.binary(*x)
    }

    fn binary_to_integer(&mut self, x: Binary) -> Option<Trits> {
        let (units, width) = (&mut *self.exact.units, self.width);
        units.stage("add the even bits, the odd bits and the sign");
        // Every other bit is a nonadjacent form as it stands.
        let [even, odd] = [u128::MAX / 3, !(u128::MAX / 3)]
            .map(|mask| units.load(Trits::from_planes(width, x.bits & mask, 0)));
        let (unsigned, sign) = (units.add(&even, &odd), units.constant(x.negative.into()));
        let sign = units.shift(&sign, width.into());
        let total = units.subtract(&unsigned, &sign);
        self.store(&total)
    }

    fn integer_is_less(&mut self, x: &Trits, y: &Trits) -> bool {
        let units = &mut *self.exact.units;
        units.stage("compare");
        let (x, y) = (units.load(*x), units.load(*y));
        units.compare(&x, &y).is_lt()
    }

    fn integer_to_real(&mut self, x: &Trits) -> Option<Term<U>> {
        let x = self.exact.units.load(*x);
        self.exact.whole(x)
    }

    fn real_to_integer(&mut self, x: &Self::Real) -> Option<Trits> {
        let x = self.term(x);
        self.whole_part(&x)
    }

    fn is_less(&mut self, x: &Self::Real, y: &Self::Real) -> bool {
        let terms = smallvec![self.term(x), self.term(&y.negated_if(true))];
        self.exact.units.stage("compare");
        self.exact.sign(terms).is_lt()
    }

    fn exponent(&mut self, x: &Self::Real) -> Trits {
        x.fields().0
    }

    fn neighbour(&mut self, x: &Self::Real, outward: bool) -> Option<Self::Real> {
        self.exact.units.stage("step to the neighbour");
        self.exact.units.neighbour(x.lane, Format::new(self.width), outward).map(Real::from)
    }

    fn extreme(&mut self, large: bool) -> Self::Real {
        // It is what anything beyond it rounds to.
        let units = &mut *self.exact.units;
        let direction = units.constant(if large { 1 } else { -1 });
        let beyond =
            Float { significand: units.constant(1), exponent: units.shift(&direction, self.width.into()) };
        units.round(&beyond, Format::new(self.width), self.mode).value.into()
    }

    fn exact(&mut self, x: &Self::Real) -> Term<U> {
        self.term(x)
    }

    fn whole(&mut self, x: &Self::Real, which: Whole) -> Option<Term<U>> {
        let x = self.term(x);
        let places @ ..0 = self.places(&x) else { return Some(x) };
        self.exact.whole_beside(&x.significand, -places, which)
    }

    fn remainder(&mut self, x: &Self::Real, y: &Self::Real, which: Whole) -> Option<Term<U>> {
        let (x, y) = (self.term(x), self.term(y));
        self.exact.remainder(x, &y, which)
    }

    fn scale(&mut self, x: &Self::Real, power: &Trits) -> Term<U> {
        let x = self.term(x);
        let units = &mut *self.exact.units;
        units.stage("add to the exponents");
        let power = units.load(*power);
        Float { exponent: units.add(&x.exponent, &power), ..x }
    }

    fn add(&mut self, x: &Self::Real, y: &Self::Real) -> Option<Term<U>> {
        let terms = smallvec![self.term(x), self.term(y)];
        self.exact.sum(terms)
    }

    fn multiply(&mut self, x: &Self::Real, y: &Self::Real) -> Term<U> {
        self.product(x, y)
    }

    fn divide(&mut self, x: &Self::Real, y: &Self::Real, _: Format) -> Term<U> {
        let (x, y) = (self.term(x), self.term(y));
        self.exact.quotient(smallvec![x], smallvec![y]).expect("operands other than zero")
    }

    fn fused(&mut self, x: &Self::Real, y: &Self::Real, z: &Self::Real) -> Option<Term<U>> {
        let terms = smallvec![self.product(x, y), self.term(z)];
        self.exact.sum(terms)
    }

    fn square_root(&mut self, x: &Self::Real) -> Term<U> {
        let magnitude = self.term(&x.negated_if(x.is_negative()));
        self.exact.root(smallvec![magnitude]).expect("an operand other than zero")
    }

    fn hypotenuse(&mut self, x: &Self::Real, y: &Self::Real) -> Result<Term<U>, Undecided> {
        let squares = smallvec![self.product(x, x), self.product(y, y)];
        self.root(squares)
    }

    fn complex_root(&mut self, a: &Self::Real, b: &Self::Real) -> Result<[Term<U>; 2], Undecided> {
        let (a, b) = ((!a.is_zero()).then(|| self.term(a)), self.term(b));
        Ok(self.exact.complex_root(a.as_ref(), &b).expect("an operand other than zero"))
    }

    fn sum<'a, const COUNT: usize>(&mut self, products: &'a [Product<'a, Self::Real>; COUNT]) -> Sum<U> {
        let terms = products.iter().filter(|product| !product.is_zero()).map(|product| {
            let term = self.product(product.x, product.y);
            self.exact.negate_if(term, product.negative)
        });
        terms.collect()
    }

    fn total<const COUNT: usize>(
        &mut self,
        products: &[Product<'_, Self::Real>; COUNT],
    ) -> Result<Option<Term<U>>, Undecided> {
        let sum = self.sum(products);
        Ok(self.exact.sum(sum))
    }

    fn quotient(&mut self, sum: Sum<U>, squares: &Sum<U>, _: bool) -> Result<Option<Term<U>>, Undecided> {
        Ok(self.exact.quotient(sum, squares.clone()))
    }

    fn root(&mut self, squares: Sum<U>) -> Result<Term<U>, Undecided> {
        Ok(self.exact.root(squares).expect("squares other than zero"))
    }

    fn accumulate(&mut self, quire: &mut Quire<U>, x: &Self::Real, y: Option<&Self::Real>) {
        let term = match y {
            Some(y) => self.product(x, y),
            None => self.term(x),
        };
        quire.add(&mut self.exact, term);
    }

    fn accumulate_integers(&mut self, quire: &mut Quire<U>, x: &Trits, y: Option<&Trits>) {
        let units = &mut *self.exact.units;
        let mut significand = units.load(*x);
        if let Some(&y) = y {
            let y = units.load(y);
            significand = units.multiply(&significand, &y);
        }
        let exponent = units.constant(0);
        quire.add(&mut self.exact, Float { significand, exponent });
    }

    fn drain(&mut self, quire: &mut Quire<U>) -> Result<Option<Term<U>>, Undecided> {
        Ok(self.exact.sum(std::mem::take(quire).into_sum()))
    }

    fn drain_integer(&mut self, quire: &mut Quire<U>) -> Option<Trits> {
        // Every term has the exponent 0, so they have all met in one.
        match std::mem::take(quire).into_sum().pop() {
            Some(total) => self.store(&total.significand),
            None => Some(Signed::ZERO),
        }
    }

    fn round(&mut self, x: &Term<U>, format: Format) -> Self::Real {
        let rounded = self.exact.units.round(x, format, self.mode);
        self.flags |= rounded.flags;
        rounded.value.into()
    }

    /// Either mode rounds a result to one of the two values around it, or to the extreme that it lies
    /// beyond, and raises the right flags. If that value is on the wrong side, the next one is right.
    fn bound(&mut self, x: &Term<U>, up: bool) -> Option<Self::Real> {
        let rounded = self.round(x, Format::new(self.width));
        let terms = smallvec![self.exact.abs(x), self.term(&rounded.negated_if(!rounded.is_negative()))];
        self.exact.units.stage("compare");
        let (side, outward) = (self.exact.sign(terms), up != rounded.is_negative());
        if side.is_eq() || side.is_gt() != outward {
            return Some(rounded);
        }
        self.neighbour(&rounded, outward).or_else(|| (!outward).then_some(Real::ZERO))
    }

    fn one(&mut self) -> Self::Real {
        Real::of(&Dyadic::ONE, Format::new(self.width))
    }

    fn compare_with_one(&mut self, x: &Self::Real) -> Ordering {
        x.dyadic().abs().cmp(&Dyadic::ONE)
    }

    fn parity(&mut self, x: &Self::Real) -> Option<bool> {
        let (_, last_place) = x.dyadic().into_parts();
        (last_place >= IBig::ZERO).then(|| last_place.is_zero())
    }

    fn function(&mut self, op: Op, x: &Self::Real, y: &Self::Real) -> Result<Self::Real, NoResult> {
        let format = Format::new(self.width);
        let rounded = functions::real(op, &x.dyadic(), &y.dyadic(), format, self.mode)?;
        self.flags |= rounded.flags;
        Ok(Real::of(&rounded.value, format))
    }

    fn complex_function(
        &mut self,
        op: Op,
        z: [&Self::Real; 2],
        w: [&Self::Real; 2],
    ) -> Result<[Self::Real; 2], NoResult> {
        let rounded =
            functions::complex(op, z.map(Real::dyadic), w.map(Real::dyadic), self.width, self.mode)?;
        self.flags |= rounded.flags;
        let (parts, format) = rounded.value;
        Ok(parts.map(|part| Real::of(&part, format)))
    }
}
