//! Links: code addresses that no operation can make.

use std::fmt;

use crate::{MAX_MEMORY, Trits, point::CODE_POINT};

/// What a link may be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkKind {
    /// Made by `&label`, for `call` and `jmp`.
    Entry,
    /// Made by `call`, for `ret`.
    Return,
}

/// A code address.
///
/// Its word is the NAF of the address's high part, a zero, and a point of 16 trits: the low 12
/// bits of the address, then `1111` for an entry link or `TTTT` for a return link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// What it may be used for.
    pub kind: LinkKind,
    /// Where it leads, up to [`MAX_MEMORY`].
    pub address: u32,
}

const KIND_BITS: u32 = 4;
const LOW_BITS: u32 = CODE_POINT - KIND_BITS;

impl LinkKind {
    #[inline]
    const fn bits(self) -> u16 {
        match self {
            Self::Entry => 0b1111,
            Self::Return => 0,
        }
    }
}

impl Link {
    /// The word for this link, at a width that has a machine.
    ///
    /// # Panics
    /// If the address is above [`MAX_MEMORY`] and does not fit.
    #[inline]
    pub fn encode(self, width: u32) -> Trits {
        // NAF(high) is the bits of 3 high / 2 less those of high / 2.
        let high = u64::from(self.address >> LOW_BITS);
        let (digits, half) = ((high + (high >> 1)) ^ high >> 1, high >> 1);
        assert!(u128::from(digits) >> (width - CODE_POINT - 1) == 0, "an address in memory");
        let bits = (self.address << KIND_BITS) as u16 | self.kind.bits();
        let plane = |high: u64, point: u16| u128::from(high << (CODE_POINT + 1) | u64::from(point));
        Trits::from_planes(width, plane(digits, u16::MAX), plane(half, !bits))
    }

    /// The link in `word`, if [`Link::encode`] can make it.
    #[inline]
    pub fn decode(word: Trits) -> Option<Self> {
        // The highest address has 13 digits in front of the point and its zero.
        let (nonzero, negative) = (u32::try_from(word.nonzero()).ok()?, word.negative() as u32);
        let (digits, bits) = (nonzero >> CODE_POINT, !negative as u16);
        if word.width() < 32 || nonzero as u16 != u16::MAX || digits & (digits >> 1 | 1) != 0 {
            return None;
        }
        let kind = [LinkKind::Entry, LinkKind::Return]
            .into_iter()
            .find(|kind| kind.bits() == bits % (1 << KIND_BITS))?;
        let high = (digits >> 1).checked_sub(negative >> CODE_POINT)?;
        let address = high << LOW_BITS | u32::from(bits >> KIND_BITS);
        (address <= MAX_MEMORY).then_some(Self { kind, address })
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            LinkKind::Entry => write!(f, "entry to {}", self.address),
            LinkKind::Return => write!(f, "return to {}", self.address),
        }
    }
}
