//! The fast datapath: host integers of a fixed size.
//!
//! It takes every word, at every exponent. Where two limbs are too few to tell how a compound
//! result or a function rounds, it says [`Undecided`], and the ALU turns to big numbers.

mod arithmetic;
mod codec;
mod enclosure;
mod field;
mod functions;
mod integer;
mod limb;
mod planes;
mod quire;
mod real;
mod remainder;
mod root;
mod round;
mod sum;
mod tables;

use std::{cmp::Ordering, marker::PhantomData};

use tfpu_isa_spec::{Flags, Format, Op, Rounding};

pub(crate) use self::{
    codec::{Codec, Unpacked},
    integer::{Integer, combine_short},
    limb::{Exponent, Limb, Sign},
    planes::Planes,
    real::{GUARD, Real, Unrounded},
    round::{QUARTERS, Rounder},
};
use self::{
    limb::Wide,
    quire::{Place, Quire},
    sum::Sum,
};
use super::{
    datapath::{Binary, Datapath, NoResult, Product, Undecided, Whole},
    value::{Signed, Value},
};

/// The datapath for words of `WIDTH` trits, which a limb `L` must hold.
pub(crate) struct Fast<L, const WIDTH: u32> {
    pub rounder: Rounder,
    limb: PhantomData<L>,
}

impl<L: Limb, const WIDTH: u32> Fast<L, WIDTH> {
    pub const FORMAT: Format = Format::new(WIDTH);
    /// Whether a word's digits fill at most half a limb, as a lane's always do.
    const IS_SHORT: bool = 2 * WIDTH <= L::BITS;

    #[inline(always)]
    pub fn new(mode: Rounding, flags: Flags) -> Self {
        Self { rounder: Rounder::new(mode, flags), limb: PhantomData }
    }

    /// Whether rounding can need more than the first limb of a result, and a sticky bit.
    #[inline(always)]
    fn reads_guard_bits(&self, format: Format) -> bool {
        !Self::IS_SHORT && format.width() == L::BITS && !self.rounder.is_plain()
    }

    /// Arithmetic on finite reals other than zero, for a caller that has found its operands to be
    /// such. It makes no call. It gives nothing for a sum that is zero, or for an operation that traps.
    /// A quotient has `GUARD_BITS` exact bits after its first limb.
    #[inline(always)]
    pub fn on_reals<const GUARD_BITS: u32>(
        &mut self,
        op: Op,
        [x, y, z]: [Real<L>; 3],
    ) -> Option<Unrounded<L>> {
        Some(match op {
            Op::Add | Op::Sub | Op::Mul => self.combine(op, &x, &y, Self::FORMAT)?,
            Op::Div => arithmetic::divide::<L, GUARD_BITS>(x, y, self.reads_guard_bits(Self::FORMAT)),
            Op::Fma => self.fused(&x, &y, &z)?,
            Op::Sqrt if !x.is_negative() => self.square_root(&x),
            _ => return None,
        })
    }
}

impl<L: Limb, const WIDTH: u32> Datapath for Fast<L, WIDTH> {
    type Word = Planes<L>;
    type Int = Integer<L>;
    type Real = Real<L>;
    type Exact = Unrounded<L>;
    type Sum<'a> = Sum<'a, L>;
    type Quire = Quire<L>;

    #[inline(always)]
    fn width(&self) -> u32 {
        WIDTH
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn unpack(&mut self, word: Planes<L>, value: &mut Unpacked<L>) {
        match Codec::<L, WIDTH>::short_real(word) {
            Some(x) => *value = Value::Real(x),
            None => Codec::<L, WIDTH>::unpack(word, value),
        }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn pack(&mut self, value: &Unpacked<L>) -> Planes<L> {
        Codec::<L, WIDTH>::pack(value)
    }

    #[inline(always)]
    fn constant(&mut self, value: u8) -> Integer<L> {
        Integer::Short(value.into())
    }

    #[inline(always)]
    fn count(&mut self, x: &Integer<L>) -> i64 {
        x.saturated()
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn on_integers(&mut self, op: Op, x: &Integer<L>, y: &Integer<L>) -> Option<Integer<L>> {
        x.combine(op, y, WIDTH)
    }

    #[inline(always)]
    fn shift_integer(&mut self, x: &Integer<L>, places: i32) -> Option<Integer<L>> {
        x.shifted(places, WIDTH)
    }

    #[inline(always)]
    fn integer_to_binary(&mut self, x: &Integer<L>) -> Binary {
        x.to_binary()
    }

    #[inline(always)]
    fn binary_to_integer(&mut self, x: Binary) -> Option<Integer<L>> {
        Integer::from_binary(x, WIDTH)
    }

    #[inline(always)]
    fn integer_is_less(&mut self, x: &Integer<L>, y: &Integer<L>) -> bool {
        x.is_less(y)
    }

    #[inline(always)]
    fn integer_to_real(&mut self, x: &Integer<L>) -> Option<Unrounded<L>> {
        x.to_real()
    }

    #[inline(always)]
    fn real_to_integer(&mut self, x: &Real<L>) -> Option<Integer<L>> {
        Integer::from_real(*x, WIDTH)
    }

    #[inline(always)]
    fn is_less(&mut self, x: &Real<L>, y: &Real<L>) -> bool {
        x.is_less(*y)
    }

    #[inline(always)]
    fn exponent(&mut self, x: &Real<L>) -> Integer<L> {
        let negative = x.exponent < Exponent::ZERO;
        Integer::new(negative, L::from_signed(x.exponent).negated_if(negative))
    }

    #[inline(always)]
    fn neighbour(&mut self, x: &Real<L>, outward: bool) -> Option<Real<L>> {
        round::neighbour(*x, Self::FORMAT, outward)
    }

    #[inline(always)]
    fn extreme(&mut self, large: bool) -> Real<L> {
        round::extreme(Self::FORMAT, large)
    }

    #[inline(always)]
    fn exact(&mut self, x: &Real<L>) -> Unrounded<L> {
        x.unrounded()
    }

    #[inline(always)]
    fn whole(&mut self, x: &Real<L>, which: Whole) -> Option<Unrounded<L>> {
        integer::whole_beside(*x, which)
    }

    #[inline(always)]
    fn remainder(&mut self, x: &Real<L>, y: &Real<L>, which: Whole) -> Option<Unrounded<L>> {
        remainder::remainder(*x, *y, which)
    }

    #[inline(always)]
    fn scale(&mut self, x: &Real<L>, power: &Integer<L>) -> Unrounded<L> {
        Unrounded { exponent: power.added_to(x.exponent), ..x.unrounded() }
    }

    #[inline(always)]
    fn add(&mut self, x: &Real<L>, y: &Real<L>) -> Option<Unrounded<L>> {
        arithmetic::add(*x, *y)
    }

    #[inline(always)]
    fn multiply(&mut self, x: &Real<L>, y: &Real<L>) -> Unrounded<L> {
        arithmetic::multiply(*x, *y)
    }

    #[inline(always)]
    fn divide(&mut self, x: &Real<L>, y: &Real<L>, format: Format) -> Unrounded<L> {
        arithmetic::divide::<L, QUARTERS>(*x, *y, self.reads_guard_bits(format))
    }

    #[inline(always)]
    fn divide_for_bound(&mut self, x: &Real<L>, y: &Real<L>) -> Unrounded<L> {
        arithmetic::divide::<L, QUARTERS>(*x, *y, !Self::IS_SHORT)
    }

    #[inline(always)]
    fn fused(&mut self, x: &Real<L>, y: &Real<L>, z: &Real<L>) -> Option<Unrounded<L>> {
        if Self::IS_SHORT {
            arithmetic::add(arithmetic::short_product(*x, *y), *z)
        } else {
            arithmetic::fused(*x, *y, *z)
        }
    }

    #[inline(always)]
    fn square_root(&mut self, x: &Real<L>) -> Unrounded<L> {
        root::square_root(*x)
    }

    #[inline(always)]
    fn hypotenuse(&mut self, x: &Real<L>, y: &Real<L>) -> Result<Unrounded<L>, Undecided> {
        sum::hypotenuse(*x, *y)
    }

    fn complex_root(&mut self, a: &Real<L>, b: &Real<L>) -> Result<[Unrounded<L>; 2], Undecided> {
        if a.is_zero() {
            return Ok([root::square_root(Real { exponent: b.exponent.offset(-1), ..*b }); 2]);
        }
        let modulus = Sum::of(&[a, b].map(|x| Product { x, y: x, negative: false })).root()?;
        sum::complex_root(*a, *b, modulus, WIDTH / 2)
    }

    #[inline(always)]
    fn sum<'a, const COUNT: usize>(&mut self, products: &'a [Product<'a, Real<L>>; COUNT]) -> Sum<'a, L> {
        Sum::of(products)
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn total<const COUNT: usize>(
        &mut self,
        products: &[Product<'_, Real<L>>; COUNT],
    ) -> Result<Option<Unrounded<L>>, Undecided> {
        sum::total(products)
    }

    #[inline(always)]
    fn quotient(
        &mut self,
        sum: Sum<'_, L>,
        squares: &Sum<'_, L>,
        is_lane: bool,
    ) -> Result<Option<Unrounded<L>>, Undecided> {
        sum.quotient(squares, is_lane || Self::IS_SHORT)
    }

    #[inline(always)]
    fn root(&mut self, squares: Sum<'_, L>) -> Result<Unrounded<L>, Undecided> {
        squares.root()
    }

    #[inline(always)]
    fn accumulate(&mut self, quire: &mut Quire<L>, x: &Real<L>, y: Option<&Real<L>>) {
        let last_bit = |x: &Real<L>| x.exponent.offset(1 - L::BITS as i32);
        match y {
            Some(y) => {
                quire.add(
                    x.magnitude.times(y.magnitude),
                    Place::of(last_bit(x), last_bit(y)),
                    x.sign * y.sign,
                );
            }
            None => quire.add(Wide::from_low(x.magnitude), Place::of(last_bit(x), Exponent::ZERO), x.sign),
        }
    }

    #[inline(always)]
    fn accumulate_integers(&mut self, quire: &mut Quire<L>, x: &Integer<L>, y: Option<&Integer<L>>) {
        let ((x_negative, x), (y_negative, y)) = (x.split(), y.map_or((false, L::ONE), |y| y.split()));
        quire.add(
            x.times(y),
            Place::of(Exponent::ZERO, Exponent::ZERO),
            Sign::minus_if(x_negative != y_negative),
        );
    }

    fn drain(&mut self, quire: &mut Quire<L>) -> Result<Option<Unrounded<L>>, Undecided> {
        quire.drain()
    }

    fn drain_integer(&mut self, quire: &mut Quire<L>) -> Option<Integer<L>> {
        // Whole terms are never far apart, and a limb holds any sum that a word does.
        let Some(sum) = self.drain(quire).ok()? else { return Some(Integer::ZERO) };
        Integer::from_real(Real { sign: sum.sign, ..sum.bounds()[0] }, WIDTH)
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn round(&mut self, x: &Unrounded<L>, format: Format) -> Real<L> {
        self.rounder.round(*x, format)
    }

    #[inline(always)]
    fn bound(&mut self, x: &Unrounded<L>, up: bool) -> Option<Real<L>> {
        self.rounder.bound(*x, Self::FORMAT, up)
    }

    #[inline(always)]
    fn widen(&mut self, x: &Real<L>, _: Format) -> Real<L> {
        *x
    }

    #[inline(always)]
    fn one(&mut self) -> Real<L> {
        Real::ONE
    }

    #[inline(always)]
    fn compare_with_one(&mut self, x: &Real<L>) -> Ordering {
        (x.exponent, x.magnitude).cmp(&(Exponent::ZERO, L::TOP))
    }

    #[inline(always)]
    fn parity(&mut self, x: &Real<L>) -> Option<bool> {
        let last_place = x.exponent.within(256) - (L::BITS - 1 - x.magnitude.trailing_zeros()) as i32;
        (last_place >= 0).then_some(last_place == 0)
    }

    fn function(&mut self, op: Op, x: &Real<L>, y: &Real<L>) -> Result<Real<L>, NoResult> {
        let rounded = functions::real(op, *x, *y, Self::FORMAT, self.rounder.mode()).ok_or(Undecided)?;
        self.rounder.raise(rounded.flags);
        Ok(rounded.value)
    }

    fn complex_function(
        &mut self,
        op: Op,
        z: [&Real<L>; 2],
        w: [&Real<L>; 2],
    ) -> Result<[Real<L>; 2], NoResult> {
        let rounded = functions::complex(op, z.map(|x| *x), w.map(|x| *x), WIDTH, self.rounder.mode())
            .ok_or(Undecided)?;
        self.rounder.raise(rounded.flags);
        Ok(rounded.value)
    }
}
