//! The host integers that the fast datapath is built from.
//!
//! A *limb* holds a significand: a `u64` for words of up to 64 trits, and a `u128` at 128. Comments
//! call its number of bits B. A [`Wide`] is two limbs, which hold a product.

use std::{fmt::Debug, hint::select_unpredictable, ops};

/// The signed integer of a limb's size. It holds any exponent of a word, with half as much to spare.
pub(crate) trait Exponent:
    Copy
    + Debug
    + Ord
    + From<i32>
    + From<i64>
    + Into<i128>
    + ops::Add<Output = Self>
    + ops::Sub<Output = Self>
    + ops::Neg<Output = Self>
    + ops::Shr<u32, Output = Self>
{
    const ZERO: Self;
    /// Outside every format, and far enough from the type's own ends for any later correction.
    const FAR: Self;

    /// `self + other`, held within ±[`FAR`](Self::FAR).
    fn plus(self, other: Self) -> Self;
    /// `self + other`, held within the type. That leaves no room for any correction.
    fn plus_finally(self, other: Self) -> Self;
    /// How far `self` is above `lower`, up to `limit`.
    fn above(self, lower: Self, limit: u32) -> u32;
    /// `self`, held within ±`limit`.
    fn within(self, limit: i32) -> i32;

    /// `self` plus a small correction.
    #[inline(always)]
    fn offset(self, correction: i32) -> Self {
        self + correction.into()
    }
}

pub(crate) trait Limb:
    Copy
    + Debug
    + Default
    + Ord
    + From<bool>
    + From<u64>
    + Into<u128>
    + ops::Add<Output = Self>
    + ops::Sub<Output = Self>
    + ops::Div<Output = Self>
    + ops::Rem<Output = Self>
    + ops::BitAnd<Output = Self>
    + ops::BitOr<Output = Self>
    + ops::BitXor<Output = Self>
    + ops::Not<Output = Self>
    + ops::Shl<u32, Output = Self>
    + ops::Shr<u32, Output = Self>
    + 'static
{
    type Exponent: Exponent;

    const BITS: u32;
    const ZERO: Self;
    const ONE: Self;
    /// The highest bit.
    const TOP: Self;
    const MAX: Self;

    /// The low bits of `bits`.
    fn truncate(bits: u128) -> Self;
    fn from_signed(x: Self::Exponent) -> Self;
    fn signed(self) -> Self::Exponent;
    fn leading_zeros(self) -> u32;
    fn trailing_zeros(self) -> u32;
    fn reverse_bits(self) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn wrapping_mul(self, other: Self) -> Self;
    fn carrying_add(self, other: Self, carry: bool) -> (Self, bool);
    fn borrowing_sub(self, other: Self, borrow: bool) -> (Self, bool);
    /// The whole product.
    fn times(self, other: Self) -> Wide<Self>;
    /// The quotient, which must fit, and the remainder. The divisor has its top bit set.
    fn divide(dividend: Wide<Self>, divisor: Self) -> (Self, Self);

    /// The highest 64 bits.
    #[inline(always)]
    fn head(self) -> u64 {
        (self >> (Self::BITS - 64)).tail()
    }

    /// The lowest 64 bits.
    #[inline(always)]
    fn tail(self) -> u64 {
        self.into() as u64
    }

    /// The limb whose highest 64 bits these are.
    #[inline(always)]
    fn from_head(head: u64) -> Self {
        Self::from(head) << (Self::BITS - 64)
    }

    /// Every bit if `condition`, else none.
    #[inline(always)]
    fn mask(condition: bool) -> Self {
        Self::ZERO.wrapping_sub(condition.into())
    }

    #[inline(always)]
    fn negated_if(self, condition: bool) -> Self {
        (self ^ Self::mask(condition)).wrapping_sub(Self::mask(condition))
    }

    #[inline(always)]
    fn has_top(self) -> bool {
        self.head() >> 63 == 1
    }

    #[inline(always)]
    fn third(self) -> Self {
        self / 3.into()
    }
}

/// Gives a limb the methods that its integer type has under the same names.
macro_rules! inherit {
    ($limb:ty: $($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $argument: $type)*) -> $result {
            <$limb>::$name(self $(, $argument)*)
        }
    )*};
}

macro_rules! limb {
    ($limb:ty, $signed:ty, $divide:expr) => {
        impl Exponent for $signed {
            const ZERO: Self = 0;
            const FAR: Self = 7 << (Self::BITS - 4);

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                match self.checked_add(other) {
                    Some(sum) if sum.checked_add(sum).is_some() => sum,
                    _ => {
                        std::hint::cold_path();
                        self.saturating_add(other).clamp(-Self::FAR, Self::FAR)
                    }
                }
            }

            #[inline(always)]
            fn plus_finally(self, other: Self) -> Self {
                self.checked_add(other).unwrap_or_else(|| {
                    std::hint::cold_path();
                    Self::FAR * other.signum()
                })
            }

            #[inline(always)]
            fn above(self, lower: Self, limit: u32) -> u32 {
                (self.wrapping_sub(lower) as $limb).min(limit.into()) as u32
            }

            #[inline(always)]
            fn within(self, limit: i32) -> i32 {
                self.clamp((-limit).into(), limit.into()) as i32
            }
        }

        impl Limb for $limb {
            type Exponent = $signed;

            const BITS: u32 = <$limb>::BITS;
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const TOP: Self = 1 << (<$limb>::BITS - 1);
            const MAX: Self = <$limb>::MAX;

            inherit! { $limb:
                leading_zeros() -> u32;
                trailing_zeros() -> u32;
                reverse_bits() -> Self;
                wrapping_add(other: Self) -> Self;
                wrapping_sub(other: Self) -> Self;
                wrapping_mul(other: Self) -> Self;
                carrying_add(other: Self, carry: bool) -> (Self, bool);
                borrowing_sub(other: Self, borrow: bool) -> (Self, bool);
            }

            #[inline(always)]
            fn truncate(bits: u128) -> Self {
                bits as Self
            }

            #[inline(always)]
            fn from_signed(x: $signed) -> Self {
                x as Self
            }

            #[inline(always)]
            fn signed(self) -> $signed {
                self as $signed
            }

            #[inline(always)]
            fn times(self, other: Self) -> Wide<Self> {
                if cfg!(target_family = "wasm") && Self::BITS == 64 {
                    let Wide { high, low } = multiply_by_halves(self as u64, other as u64);
                    return Wide { high: high.into(), low: low.into() };
                }
                let (low, high) = self.carrying_mul(other, 0);
                Wide { high, low }
            }

            #[inline(always)]
            fn divide(dividend: Wide<Self>, divisor: Self) -> (Self, Self) {
                $divide(dividend, divisor)
            }
        }
    };
}

limb!(u64, i64, divide_by_host);
limb!(u128, i128, divide_by_halves);

/// WebAssembly has no widening product, and would call a routine that multiplies 128 bits by 128.
/// No sum overflows, since (2^32 - 1)^2 + 2 (2^32 - 1) is 2^64 - 1.
#[inline(always)]
fn multiply_by_halves(x: u64, y: u64) -> Wide<u64> {
    const HALF: u64 = u32::MAX as u64;
    let lowest = (x & HALF) * (y & HALF);
    let first = (x >> 32) * (y & HALF) + (lowest >> 32);
    let second = (x & HALF) * (y >> 32) + (first & HALF);
    // With a product of its own for the low limb, the compiler would see through this, and make that call.
    let low = second << 32 | lowest & HALF;
    Wide { high: (x >> 32) * (y >> 32) + (first >> 32) + (second >> 32), low }
}

/// Rust has no narrowing division, and its 128-bit one is a call that takes 32 more instructions.
#[inline(always)]
fn divide_by_host(Wide { high, low }: Wide<u64>, divisor: u64) -> (u64, u64) {
    assert!(high < divisor, "the quotient fits");
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    {
        let (quotient, remainder);
        // SAFETY: `div` touches only these registers, and faults only if the high half is not
        // below the divisor, which has just been ruled out.
        unsafe {
            std::arch::asm!("div {}", in(reg) divisor, inout("rax") low => quotient, inout("rdx") high => remainder, options(pure, nomem, nostack))
        };
        (quotient, remainder)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let quotient = ((u128::from(high) << 64 | u128::from(low)) / u128::from(divisor)) as u64;
        (quotient, low.wrapping_sub(quotient.wrapping_mul(divisor)))
    }
}

#[inline(always)]
fn divide_by_halves(dividend: Wide<u128>, divisor: u128) -> (u128, u128) {
    let (remainder, divisor) = (Wide::halves(dividend.high), Wide::halves(divisor));
    let (high, remainder) = remainder.next_digit(dividend.low.head(), divisor);
    let (low, remainder) = remainder.next_digit(dividend.low.tail(), divisor);
    (Wide { high, low }.whole(), remainder.whole())
}

/// A sign as a mask: no bits for plus, and all for minus. It acts on numbers without a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sign(pub i64);

impl Sign {
    pub const PLUS: Self = Self(0);

    #[inline(always)]
    pub fn minus_if(condition: bool) -> Self {
        Self(-i64::from(condition))
    }

    /// The sign of a number in two's complement, whose highest limb this is.
    #[inline(always)]
    pub fn of(high: impl Limb) -> Self {
        Self(high.head() as i64 >> 63)
    }

    #[inline(always)]
    pub fn is_minus(self) -> bool {
        self.0 < 0
    }

    /// The mask, on a limb.
    #[inline(always)]
    pub fn mask<L: Limb>(self) -> L {
        L::from_head(self.0 as u64) | (self.0 as u64).into()
    }
}

impl ops::Mul for Sign {
    type Output = Self;

    #[inline(always)]
    #[expect(
        clippy::suspicious_arithmetic_impl,
        reason = "the product of signs is the exclusive or of their masks"
    )]
    fn mul(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

/// Two limbs: an unsigned number, or one in two's complement. Its `+` and `-` wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wide<L> {
    pub high: L,
    pub low: L,
}

impl Wide<u64> {
    #[inline(always)]
    pub fn halves(x: u128) -> Self {
        Self { high: x.head(), low: x.tail() }
    }

    #[inline(always)]
    pub fn whole(self) -> u128 {
        u128::from(self.high) << 64 | u128::from(self.low)
    }
}

impl<L: Limb> Wide<L> {
    pub const BITS: u32 = 2 * L::BITS;
    pub const ZERO: Self = Self { high: L::ZERO, low: L::ZERO };
    pub const ONE: Self = Self { high: L::ZERO, low: L::ONE };
    pub const TOP: Self = Self { high: L::TOP, low: L::ZERO };

    #[inline(always)]
    pub fn from_high(high: L) -> Self {
        Self { high, low: L::ZERO }
    }

    #[inline(always)]
    pub fn from_low(low: L) -> Self {
        Self { high: L::ZERO, low }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.high | self.low == L::ZERO
    }

    /// Whether it is below zero in two's complement.
    #[inline(always)]
    pub fn has_top(self) -> bool {
        self.high.has_top()
    }

    #[inline(always)]
    pub fn is_below(self, other: Self) -> bool {
        match self.native().zip(other.native()) {
            Some((x, y)) => x < y,
            None => self.high.borrowing_sub(other.high, self.low < other.low).1,
        }
    }

    #[inline(always)]
    pub fn negated_if(self, condition: bool) -> Self {
        Self::choose(condition, Self::ZERO - self, self)
    }

    /// `self` with a sign, in two's complement.
    #[inline(always)]
    pub fn with_sign(self, sign: Sign) -> Self {
        let mask: L = sign.mask();
        let (low, borrow) = (self.low ^ mask).borrowing_sub(mask, false);
        Self { high: (self.high ^ mask).borrowing_sub(mask, borrow).0, low }
    }

    /// `x` if `condition` and else `y`, without a branch.
    #[inline(always)]
    pub fn choose(condition: bool, x: Self, y: Self) -> Self {
        Self {
            high: select_unpredictable(condition, x.high, y.high),
            low: select_unpredictable(condition, x.low, y.low),
        }
    }

    /// With its last bit set if `sticky`.
    #[inline(always)]
    pub fn or_sticky(self, sticky: bool) -> Self {
        Self { low: self.low | sticky.into(), ..self }
    }

    #[inline(always)]
    pub fn leading_zeros(self) -> u32 {
        if self.high == L::ZERO { L::BITS + self.low.leading_zeros() } else { self.high.leading_zeros() }
    }

    #[inline(always)]
    pub fn trailing_zeros(self) -> u32 {
        if self.low == L::ZERO { L::BITS + self.high.trailing_zeros() } else { self.low.trailing_zeros() }
    }

    /// The host's own integer of this size, if it has one. Compilers make better code of that.
    #[inline(always)]
    fn native(self) -> Option<u128> {
        (L::BITS == 64).then_some(Wide { high: self.high.tail(), low: self.low.tail() }.whole())
    }

    #[inline(always)]
    fn from_native(x: u128) -> Self {
        Self { high: x.head().into(), low: x.tail().into() }
    }

    /// `self << places` for fewer than 64 places, which hosts do without any choice to make.
    #[inline(always)]
    pub fn shl_near(self, places: u32) -> Self {
        debug_assert!(places < 64);
        let places = places % 64;
        Self {
            high: self.high << places | (self.low.head() >> 1 >> (places ^ 63)).into(),
            low: self.low << places,
        }
    }

    /// `self << places` for fewer than B places.
    #[inline(always)]
    pub fn shl_within(self, places: u32) -> Self {
        let places = places % L::BITS;
        Self { high: self.high << places | self.low >> 1 >> (L::BITS - 1 - places), low: self.low << places }
    }

    /// `self >> places` for fewer than 64 places.
    #[inline(always)]
    pub fn shr_near(self, places: u32) -> Self {
        debug_assert!(places < 64);
        let places = places % 64;
        Self {
            high: self.high >> places,
            low: self.low >> places | L::from_head(self.high.tail() << 1 << (places ^ 63)),
        }
    }

    /// Shifted left until its top bit is set, and by how many places. Zero has no such form.
    #[inline(always)]
    pub fn normalised(self) -> Option<(Self, u32)> {
        let (mut bits, mut words) = (self, 0);
        while bits.high.head() == 0 {
            std::hint::cold_path();
            if bits.is_zero() {
                return None;
            }
            bits = bits << 64;
            words += 1;
        }
        let zeros = bits.high.head().leading_zeros();
        Some((bits.shl_near(zeros), 64 * words + zeros))
    }

    /// `self >> places` for fewer than 2B places, with its last bit set if any that was set is lost.
    #[inline(always)]
    pub fn shr_sticky(self, places: u32) -> Self {
        (self >> places).or_sticky(self.trailing_zeros() < places)
    }

    /// `self * factor`, as its two high limbs and its lowest.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn times(self, factor: L) -> (Self, L) {
        let lower = self.low.times(factor);
        (self.high.times(factor) + Self::from_low(lower.high), lower.low)
    }

    /// The high half of the product, less than 3 too small.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn high_product(self, other: Self) -> Self {
        let crossed = |x: L, y: L| Self::from_low(x.times(y).high);
        self.high.times(other.high) + crossed(self.high, other.low) + crossed(self.low, other.high)
    }

    /// One step of long division: brings `next` down behind this remainder, and gives a digit of
    /// the quotient and the new remainder. The divisor has its top bit set, and is above `self`.
    ///
    /// Dividing by the divisor's high limb alone gives a digit that is at most two too large
    /// (Knuth, The Art of Computer Programming, 4.3.1, Theorem B).
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn next_digit(self, next: L, divisor: Self) -> (L, Self) {
        debug_assert!(divisor.has_top() && self.is_below(divisor));
        let (mut digit, (rest, carry)) = if self.high < divisor.high {
            let (digit, rest) = L::divide(self, divisor.high);
            (digit, (rest, false))
        } else {
            std::hint::cold_path();
            (L::MAX, self.low.carrying_add(divisor.high, false))
        };
        let (have, owe) = (Self { high: rest, low: next }, digit.times(divisor.low));
        let is_too_large = !carry & have.is_below(owe);
        let mut remainder = have - owe + Self::choose(is_too_large, divisor, Self::ZERO);
        digit = digit - is_too_large.into();
        // Adding the divisor back has carried, and left less than it, unless one more is owed.
        if !remainder.is_below(divisor) {
            std::hint::cold_path();
            remainder = remainder + divisor;
            digit = digit - L::ONE;
        }
        (digit, remainder)
    }

    /// The first 2B bits of the quotient of two numbers whose top bits are set, whether that is at
    /// least 1, and whether the division leaves a remainder. If it is at least 1, the last bit of
    /// `self` is left out.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn ratio(self, divisor: Self) -> (Self, bool, bool) {
        let is_halved = !self.is_below(divisor);
        let (high, remainder) = self.shr_near(is_halved.into()).next_digit(L::ZERO, divisor);
        let (low, remainder) = remainder.next_digit(L::ZERO, divisor);
        (Self { high, low }, is_halved, !remainder.is_zero())
    }
}

/// `+` or `-`, from the host's own operation and from the step that passes a carry on.
macro_rules! wrapping {
    ($name:ident, $method:ident, $native:ident, $step:ident) => {
        impl<L: Limb> ops::$name for Wide<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                if let Some((x, y)) = self.native().zip(other.native()) {
                    return Self::from_native(x.$native(y));
                }
                let (low, carry) = self.low.$step(other.low, false);
                Self { high: self.high.$step(other.high, carry).0, low }
            }
        }
    };
}

wrapping!(Add, add, wrapping_add, carrying_add);
wrapping!(Sub, sub, wrapping_sub, borrowing_sub);

impl<L: Limb> ops::Shl<u32> for Wide<L> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, places: u32) -> Self {
        debug_assert!(places < Self::BITS);
        let shifted = self.shl_within(places % L::BITS);
        Self::choose(places < L::BITS, shifted, Self::from_high(shifted.low))
    }
}

impl<L: Limb> ops::Shr<u32> for Wide<L> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, places: u32) -> Self {
        debug_assert!(places < Self::BITS);
        let within = places % L::BITS;
        let high = self.high >> within;
        let low = self.low >> within | self.high << 1 << (L::BITS - 1 - within);
        Self::choose(places < L::BITS, Self { high, low }, Self::from_low(high))
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::{UBig, ops::DivRem};

    use super::*;

    #[test]
    fn a_product_by_halves_loses_no_carry() {
        let halves = [0, 1, 0x5555_5555, 1 << 31, 0xffff_fffe, 0xffff_ffff_u64];
        let limbs = halves.map(|high| halves.map(|low| high << 32 | low)).concat();
        for &x in &limbs {
            for &y in &limbs {
                assert_eq!(multiply_by_halves(x, y).whole(), u128::from(x) * u128::from(y));
            }
        }
    }

    /// Long division goes wrong, if at all, on limbs that are all but full or all but empty.
    #[test]
    fn long_division_is_exact_on_every_mix_of_extreme_limbs() {
        let limbs = [0, 1, 2, u64::MAX / 3, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, u64::MAX - 1, u64::MAX];
        let pairs: Vec<u128> =
            limbs.iter().flat_map(|&high| limbs.map(|low| Wide { high, low }.whole())).collect();
        for &divisor in pairs.iter().filter(|divisor| divisor.has_top()) {
            for &high in pairs.iter().filter(|&&high| high < divisor) {
                for &low in &pairs {
                    let (quotient, remainder) = u128::divide(Wide { high, low }, divisor);
                    let expected = (UBig::from(high) << 128 | UBig::from(low)).div_rem(UBig::from(divisor));
                    assert_eq!((quotient.into(), remainder.into()), expected);
                }
            }
        }
    }
}
