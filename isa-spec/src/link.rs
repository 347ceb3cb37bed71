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
    const fn bits(self) -> u128 {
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
        let high = Trits::recode(width - CODE_POINT - 1, false, (self.address >> LOW_BITS).into());
        let point = Trits::from_bits(CODE_POINT, u128::from(self.address) << KIND_BITS | self.kind.bits());
        high.expect("an address in memory").join(Trits::zero(1)).join(point)
    }

    /// The link in `word`, if [`Link::encode`] can make it.
    #[inline]
    pub fn decode(word: Trits) -> Option<Self> {
        let (point, rest) = (word.field(0, CODE_POINT), word.field(CODE_POINT, word.width()));
        if !point.is_boolean() || rest.nonzero() & 1 == 1 {
            return None;
        }
        let kind = [LinkKind::Entry, LinkKind::Return]
            .into_iter()
            .find(|kind| kind.bits() == point.field(0, KIND_BITS).positive())?;
        let high = u16::try_from(rest.to_integer()? >> 1).ok()?;
        let address = u32::from(high) << LOW_BITS | (point.positive() >> KIND_BITS) as u32;
        (address <= MAX_MEMORY && word.width() >= 32).then_some(Self { kind, address })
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
