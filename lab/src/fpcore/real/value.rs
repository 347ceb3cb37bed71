//! What is known of a real number.

use std::{borrow::Cow, rc::Rc};

use tfpu_isa_spec::{Dyadic, IBig};

use super::{fraction::Fraction, height::Height, interval::Interval};
use crate::fpcore::failure::{Failure, Outcome};

/// A number of the extended real line. Copies share their parts, and so are known to be equal.
#[derive(Clone, Debug)]
pub(crate) enum Real {
    Exact(Rc<Fraction>),
    Enclosed(Rc<(Interval, Height)>),
    Infinite { negative: bool },
}

impl From<Fraction> for Real {
    fn from(x: Fraction) -> Self {
        Self::Exact(Rc::new(x))
    }
}

impl From<Dyadic> for Real {
    fn from(x: Dyadic) -> Self {
        Fraction::from(x).into()
    }
}

/// Any number of an interval.
impl From<Interval> for Real {
    fn from(bounds: Interval) -> Self {
        Self::enclosed(bounds, Height::UNKNOWN)
    }
}

impl Real {
    pub fn whole(value: impl Into<IBig>) -> Self {
        Fraction::whole(value).into()
    }

    pub(super) fn enclosed(bounds: Interval, height: Height) -> Self {
        if bounds.low == bounds.high { bounds.low.into() } else { Self::Enclosed(Rc::new((bounds, height))) }
    }

    pub fn as_exact(&self) -> Option<&Fraction> {
        if let Self::Exact(x) = self { Some(x) } else { None }
    }

    /// Whether it is known to be zero.
    pub fn is_zero(&self) -> bool {
        self.as_exact().is_some_and(Fraction::is_zero)
    }

    pub fn is_infinite(&self) -> bool {
        matches!(self, Self::Infinite { .. })
    }

    /// Whether the two are known to be equal without any arithmetic.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(x), Self::Exact(y)) => x == y,
            (Self::Enclosed(x), Self::Enclosed(y)) => Rc::ptr_eq(x, y),
            (Self::Infinite { negative: x }, Self::Infinite { negative: y }) => x == y,
            _ => false,
        }
    }

    /// Bounds on a finite number. Those on an exact one have `bits` bits.
    pub fn bounds(&self, bits: usize) -> Outcome<Cow<'_, Interval>> {
        match self {
            Self::Exact(x) => Ok(Cow::Owned(Interval::around(x, bits))),
            Self::Enclosed(parts) => Ok(Cow::Borrowed(&parts.0)),
            Self::Infinite { .. } => Err(Failure::Undefined),
        }
    }

    pub(super) fn height(&self) -> Height {
        match self {
            Self::Exact(x) => Height::of(x),
            Self::Enclosed(parts) => parts.1,
            Self::Infinite { .. } => Height::UNKNOWN,
        }
    }

    pub fn negated_if(&self, negate: bool) -> Self {
        match self {
            _ if !negate => self.clone(),
            Self::Exact(x) => Fraction::clone(x).negated_if(true).into(),
            Self::Enclosed(parts) => Self::enclosed(-parts.0.clone(), parts.1),
            Self::Infinite { negative } => Self::Infinite { negative: !negative },
        }
    }

    pub fn abs(&self) -> Self {
        match self {
            Self::Exact(x) => self.negated_if(x.is_negative()),
            Self::Enclosed(parts) if !parts.0.low.is_negative() => self.clone(),
            Self::Enclosed(parts) => Self::enclosed(parts.0.abs(), parts.1),
            Self::Infinite { .. } => Self::Infinite { negative: false },
        }
    }
}
