//! A real as the rounder leaves it.

use tfpu_isa_spec::Lane;

use super::row::Row;

/// The exponent and the significand of a value of a format.
pub(super) struct Fields {
    pub n: Row,
    pub m: Row,
}

impl Fields {
    pub fn lane(&self) -> Lane {
        Lane::Finite { exponent: self.n.to_trits(self.n.len()), significand: self.m.to_trits(self.m.len()) }
    }
}
