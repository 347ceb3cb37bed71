//! What an expression gives.

use crate::fpcore::code::{Kind, Value};

#[derive(Clone, Debug)]
pub(in crate::fpcore) enum Item {
    /// A number, a boolean, or an array that is built when the code runs.
    Value(Value, Kind),
    /// A number that is known to be a size or an index.
    Count(Value),
    /// An array that is written out, so that each element is an item of its own.
    Array(Vec<Item>),
    /// The result of a recursive call, before its kind has been found. It passes for any.
    Pending,
}

impl Item {
    pub fn number(value: Value) -> Self {
        Self::Value(value, Kind::NUMBER)
    }

    /// Its kind, unless it is pending or is an array whose elements differ in theirs.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Value(_, kind) => Some(*kind),
            Self::Count(_) => Some(Kind::NUMBER),
            Self::Array(items) => {
                let mut kinds = items.iter().map(Self::kind);
                let first = kinds.next().unwrap_or(Some(Kind::NUMBER))?;
                kinds.all(|kind| kind == Some(first)).then_some(Kind { rank: first.rank + 1, ..first })
            }
            Self::Pending => None,
        }
    }

    pub fn rank(&self) -> usize {
        match self {
            Self::Array(items) => 1 + items.iter().map(Self::rank).max().unwrap_or(0),
            _ => self.kind().map_or(0, |kind| kind.rank),
        }
    }

    /// What is left when the arrays that are written out are taken apart.
    pub fn leaves(&self) -> Vec<&Self> {
        if let Self::Array(items) = self { items.iter().flat_map(Self::leaves).collect() } else { vec![self] }
    }

    /// Its sizes, if it is a number or is written out in rows of numbers that are all as long.
    pub fn sizes(&self) -> Option<Vec<usize>> {
        let Self::Array(items) = self else { return (self.kind() == Some(Kind::NUMBER)).then(Vec::new) };
        let mut each = items.iter().map(Self::sizes);
        let first = each.next().unwrap_or(Some(Vec::new()))?;
        each.all(|sizes| sizes.as_ref() == Some(&first)).then(|| [vec![items.len()], first].concat())
    }

    pub fn describe(&self) -> String {
        match (self, self.kind()) {
            (Self::Array(items), Some(Kind { rank: 1, is_truth: false }) | None) => {
                format!("an array of {}", items.len())
            }
            (_, kind) => kind.unwrap_or(Kind::NUMBER).to_string(),
        }
    }
}
