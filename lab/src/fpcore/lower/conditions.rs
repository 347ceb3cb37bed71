//! Comparisons and connectives, as jumps.

use tfpu_isa_spec::Op;

use super::{item::Item, state::Lowering};
use crate::fpcore::{
    code::{Kind, Step, Test, Value},
    syntax::{Fault, Node, Result},
};

const COMPARISONS: [(&str, Test); 6] = [
    ("<", Test::Lt),
    (">", Test::Gt),
    ("<=", Test::Le),
    (">=", Test::Ge),
    ("==", Test::Eq),
    ("!=", Test::Ne),
];
pub(super) const PREDICATES: [&str; 8] =
    ["and", "or", "not", "isinf", "isfinite", "isnan", "isnormal", "signbit"];

fn comparison(name: &str) -> Option<Test> {
    COMPARISONS.iter().find(|row| row.0 == name).map(|row| row.1)
}

pub(super) fn is_condition(name: &str) -> bool {
    comparison(name).is_some() || PREDICATES.contains(&name)
}

pub(super) fn miscounted(name: &str, node: &Node) -> Fault {
    node.fault(format!("`{name}` is given the wrong number of operands"))
}

impl<'a> Lowering<'a> {
    pub fn truth(&mut self, is_true: bool) -> Item {
        Item::Value(self.whole(is_true.into()), Kind::TRUTH)
    }

    /// Goes to `label` if the boolean `node` is `when`. Connectives stop at the first operand
    /// that decides them.
    pub fn branch(&mut self, node: &'a Node, when: bool, label: usize) -> Result<()> {
        self.nested(node, |this| match node.call() {
            Some(("not", [inner])) => this.branch(inner, !when, label),
            Some((name @ ("and" | "or"), operands)) => {
                let decisive = name == "or";
                this.connective(operands.iter(), decisive, when, label, |this, operand, label| {
                    this.branch(operand, decisive, label)
                })
            }
            Some((name, operands)) if is_condition(name) => {
                let tests = this.comparisons(name, operands, node)?;
                this.connective(tests.into_iter(), false, when, label, |this, (test, operands), label| {
                    this.jump_if(test, operands, false, label);
                    Ok(())
                })
            }
            _ => this.branch_on_value(node, when, label),
        })
    }

    fn branch_on_value(&mut self, node: &'a Node, when: bool, label: usize) -> Result<()> {
        let item = self.item(node)?;
        let (value, no) = (self.expect(&item, Kind::TRUTH, node)?, self.whole(0));
        match value {
            Value::Variable(_) => self.jump_if(Test::Ne, [value, no], when, label),
            _ if (value != no) == when || matches!(item, Item::Pending) => self.push(Step::Jump(label)),
            _ => {}
        }
        Ok(())
    }

    /// The tests that must all hold.
    fn comparisons(
        &mut self,
        name: &str,
        operands: &'a [Node],
        node: &Node,
    ) -> Result<Vec<(Test, [Value; 2])>> {
        let values = self.numbers(operands)?;
        Ok(match (name, comparison(name), values.as_slice()) {
            (_, Some(Test::Ne), [_, ..]) => {
                self.spend(values.len().saturating_mul(values.len()), node)?;
                let later = |index: usize| values[index + 1..].iter().map(move |&other| (index, other));
                (0..values.len())
                    .flat_map(later)
                    .map(|(index, other)| (Test::Ne, [values[index], other]))
                    .collect()
            }
            (_, Some(test), [_, ..]) => values.windows(2).map(|pair| (test, [pair[0], pair[1]])).collect(),
            ("isnan", _, &[x]) => vec![(Test::Ne, [x, x])],
            ("signbit", _, &[x]) => vec![(Test::SignBit, [x, self.whole(0)])],
            ("isinf" | "isfinite" | "isnormal", _, &[x]) => {
                let (magnitude, infinity) = (self.alu(Op::Abs, &[x]), self.infinity());
                let mut tests =
                    vec![(if name == "isinf" { Test::Eq } else { Test::Lt }, [magnitude, infinity])];
                tests.extend((name == "isnormal").then(|| (Test::Normal, [magnitude, self.whole(0)])));
                tests
            }
            _ => return Err(miscounted(name, node)),
        })
    }

    /// A connective that is `decisive` as soon as one operand is. `leave` goes to a label if so.
    fn connective<T>(
        &mut self,
        mut operands: impl Iterator<Item = T>,
        decisive: bool,
        when: bool,
        label: usize,
        mut leave: impl FnMut(&mut Self, T, usize) -> Result<()>,
    ) -> Result<()> {
        if when == decisive {
            return operands.try_for_each(|operand| leave(self, operand, label));
        }
        let decided = self.label("next");
        operands.try_for_each(|operand| leave(self, operand, decided))?;
        self.push(Step::Jump(label));
        self.push(Step::Label(decided));
        Ok(())
    }
}
