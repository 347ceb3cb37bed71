//! What `:precision` and `:round` still decide, when every operation is done in one format.

use tfpu_isa_spec::Op;

use crate::fpcore::{
    outline::is_integer,
    syntax::{Node, property},
};

#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// Whether each result is made whole.
    pub is_whole: bool,
    /// The operation that does so, which is also what `nearbyint` means.
    pub rounding: Op,
}

impl Precision {
    pub const DEFAULT: Self = Self { is_whole: false, rounding: Op::NearbyInt };

    /// This precision, as some properties change it.
    pub fn under(self, properties: &[Node]) -> Self {
        let rounding = match property(properties, ":round").and_then(Node::atom) {
            Some("toPositive") => Op::Ceil,
            Some("toNegative") => Op::Floor,
            Some("toZero") => Op::Trunc,
            Some("nearestAway") => Op::Round,
            Some(_) => Op::NearbyInt,
            None => self.rounding,
        };
        Self { is_whole: property(properties, ":precision").map_or(self.is_whole, is_integer), rounding }
    }
}
