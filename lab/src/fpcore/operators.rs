//! FPCore's operations, comparisons and connectives, in terms of the ALU's.

use tfpu_assembler::nearest;
use tfpu_isa_spec::{IBig, Op, text::excerpt};

use super::{
    code::{Function, Step, Test, Value},
    lower::{Item, Lowering},
    number::Constant,
    real::Fraction,
    syntax::{Fault, Node, Result},
};

/// The functions that are one operation of the ALU. Those of two operands that are marked take
/// any number, from the left.
const FUNCTIONS: [(&str, Op, bool); 20] = [
    ("+", Op::Add, true),
    ("-", Op::Sub, true),
    ("*", Op::Mul, true),
    ("/", Op::Div, true),
    ("fmin", Op::Min, true),
    ("fmax", Op::Max, true),
    ("fabs", Op::Abs, false),
    ("fma", Op::Fma, false),
    ("sqrt", Op::Sqrt, false),
    ("floor", Op::Floor, false),
    ("exp", Op::Exp, false),
    ("log", Op::Log, false),
    ("pow", Op::Pow, false),
    ("sin", Op::Sin, false),
    ("cos", Op::Cos, false),
    ("tan", Op::Tan, false),
    ("asin", Op::Asin, false),
    ("acos", Op::Acos, false),
    ("atan", Op::Atan, false),
    ("atan2", Op::Atan2, false),
];

/// The functions that are a few operations, with how many operands each takes.
const DERIVED: [(&str, usize); 6] =
    [("hypot", 2), ("exp2", 1), ("ceil", 1), ("trunc", 1), ("fdim", 2), ("copysign", 2)];

const COMPARISONS: [(&str, Test); 6] = [
    ("<", Test::Lt),
    (">", Test::Gt),
    ("<=", Test::Le),
    (">=", Test::Ge),
    ("==", Test::Eq),
    ("!=", Test::Ne),
];
const PREDICATES: [&str; 7] = ["and", "or", "not", "isinf", "isfinite", "isnan", "signbit"];

/// How deep arrays may nest.
const MAX_RANK: usize = 8;

fn comparison(name: &str) -> Option<Test> {
    COMPARISONS.iter().find(|row| row.0 == name).map(|row| row.1)
}

fn miscounted(name: &str, node: &Node) -> Fault {
    node.fault(format!("`{name}` is given the wrong number of operands"))
}

impl<'a> Lowering<'a> {
    fn number(&mut self, node: &'a Node) -> Result<Value> {
        match self.item(node)? {
            Item::Number(value) => Ok(value),
            other => Err(node.fault(format!("expected a number, found {}", other.describe()))),
        }
    }

    fn numbers(&mut self, nodes: &'a [Node]) -> Result<Vec<Value>> {
        nodes.iter().map(|node| self.number(node)).collect()
    }

    fn compute(&mut self, function: Function, operands: &[Value]) -> Value {
        let variable = self.variable();
        self.push(Step::Assign { variable, function, operands: operands.to_vec() });
        Value::Variable(variable)
    }

    fn alu(&mut self, op: Op, operands: &[Value]) -> Value {
        self.compute(Function::Alu(op), operands)
    }

    pub fn operation(&mut self, name: &str, operands: &'a [Node], node: &'a Node) -> Result<Item> {
        let function = FUNCTIONS.iter().find(|row| row.0 == name);
        let value = match (name, operands, function) {
            _ if comparison(name).is_some() || PREDICATES.contains(&name) => {
                let [yes, no] = [1, 0].map(|truth| move |this: &mut Self| Ok(Item::Truth(this.whole(truth))));
                return self.choice(|this, label| this.branch(node, false, label), yes, no, node);
            }
            ("array", ..) => {
                let array =
                    Item::Array(operands.iter().map(|operand| self.item(operand)).collect::<Result<_>>()?);
                return Some(array)
                    .filter(|array| array.depth() <= MAX_RANK)
                    .ok_or_else(|| node.fault(format!("past the limit of {MAX_RANK} nested arrays")));
            }
            ("ref", [array, indices @ ..], _) => return indices.iter().try_fold(self.item(array)?, element),
            ("digits", [m, e, b], _) => {
                let constant = digits(m, e, b).ok_or_else(|| {
                    node.fault("`digits` takes integers: m, e up to 5000, and a base from 2 to 1000")
                })?;
                self.literal(&format!("digits at {}", node.span.start), constant, node)
            }
            ("-", [x], _) => {
                let x = self.number(x)?;
                self.alu(Op::Neg, &[x])
            }
            ("/", [x], _) => {
                let operands = [self.whole(1), self.number(x)?];
                self.alu(Op::Div, &operands)
            }
            (_, [first, rest @ ..], Some(&(_, op, true))) => {
                rest.iter().try_fold(self.number(first)?, |left, right| {
                    let right = self.number(right)?;
                    Ok(self.alu(op, &[left, right]))
                })?
            }
            (_, _, Some(&(_, op, _))) if op.takes(operands.len()) => {
                let operands = self.numbers(operands)?;
                self.alu(op, &operands)
            }
            _ if DERIVED.contains(&(name, operands.len())) => return self.derived(name, operands, node),
            _ if function.is_some() || DERIVED.iter().any(|row| row.0 == name) => {
                return Err(miscounted(name, node));
            }
            _ => {
                let head = node.list().and_then(<[Node]>::first).unwrap_or(node);
                let hint = nearest(name, FUNCTIONS.iter().map(|row| row.0)).filter(|_| !is_standard(name));
                return Err(Fault { hint, ..head.fault(format!("`{}` is not supported", excerpt(name))) });
            }
        };
        Ok(Item::Number(value))
    }

    /// The test of a choice whose first part is taken unless `test` holds.
    fn unless(test: Test, operands: [Value; 2]) -> impl FnOnce(&mut Self, usize) -> Result<()> {
        move |this, label| {
            this.push(Step::Branch { test, operands, when: true, label });
            Ok(())
        }
    }

    fn derived(&mut self, name: &str, operands: &'a [Node], node: &Node) -> Result<Item> {
        let (values, zero) = (self.numbers(operands)?, self.whole(0));
        let (x, y) = (values[0], values[values.len() - 1]);
        Ok(Item::Number(match name {
            "hypot" => self.compute(Function::Hypot, &values),
            "exp2" => {
                let two = self.whole(2);
                self.alu(Op::Pow, &[two, x])
            }
            "ceil" => [Op::Neg, Op::Floor, Op::Neg].into_iter().fold(x, |x, op| self.alu(op, &[x])),
            "fdim" => {
                return self.choice(
                    Self::unless(Test::Le, [x, y]),
                    |this| Ok(Item::Number(this.alu(Op::Sub, &values))),
                    |_| Ok(Item::Number(zero)),
                    node,
                );
            }
            // `trunc` is the floor of the magnitude, with the sign copied back.
            _ => {
                let magnitude = self.alu(Op::Abs, &[x]);
                let magnitude = if name == "trunc" { self.alu(Op::Floor, &[magnitude]) } else { magnitude };
                return self.choice(
                    Self::unless(Test::SignBit, [y, zero]),
                    |_| Ok(Item::Number(magnitude)),
                    |this| Ok(Item::Number(this.alu(Op::Neg, &[magnitude]))),
                    node,
                );
            }
        }))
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
            Some((name, operands)) if comparison(name).is_some() || PREDICATES.contains(&name) => {
                let (test, pairs) = this.comparisons(name, operands, node)?;
                this.connective(pairs.into_iter(), false, when, label, |this, operands, label| {
                    this.push(Step::Branch { test, operands, when: false, label });
                    Ok(())
                })
            }
            _ => this.branch_on_value(node, when, label),
        })
    }

    /// The test and the pairs of values that it must hold for.
    fn comparisons(
        &mut self,
        name: &str,
        operands: &'a [Node],
        node: &Node,
    ) -> Result<(Test, Vec<[Value; 2]>)> {
        let values = self.numbers(operands)?;
        Ok(match (name, comparison(name), values.as_slice()) {
            (_, Some(Test::Ne), [_, ..]) => {
                self.spend(values.len().saturating_mul(values.len()), node)?;
                let later = |index: usize| values[index + 1..].iter().map(move |&other| (index, other));
                (
                    Test::Ne,
                    (0..values.len()).flat_map(later).map(|(index, other)| [values[index], other]).collect(),
                )
            }
            (_, Some(test), [_, ..]) => (test, values.windows(2).map(|pair| [pair[0], pair[1]]).collect()),
            ("isnan", _, &[x]) => (Test::Ne, vec![[x, x]]),
            ("signbit", _, &[x]) => (Test::SignBit, vec![[x, self.whole(0)]]),
            ("isinf" | "isfinite", _, &[x]) => {
                let pair = [self.alu(Op::Abs, &[x]), self.constant("INFINITY", || Constant::Infinity)];
                (if name == "isinf" { Test::Eq } else { Test::Lt }, vec![pair])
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

/// Whether FPCore has this operation, so that its name is no misspelling.
fn is_standard(name: &str) -> bool {
    let names = "expm1 log10 log2 log1p cbrt sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma fmod remainder \
                 round nearbyint isnormal for for* tensor tensor* dim size";
    names.split_whitespace().any(|known| known == name)
}

fn element(array: Item, index: &Node) -> Result<Item> {
    match (array, index.atom().and_then(|text| text.parse::<usize>().ok())) {
        (Item::Array(mut items), Some(index)) if index < items.len() => Ok(items.swap_remove(index)),
        _ => Err(index.fault("`ref` is supported only with a literal index into an array")),
    }
}

/// `(digits m e b)`, which is m * b^e.
fn digits(m: &Node, e: &Node, b: &Node) -> Option<Constant> {
    let (m, e, b) = (
        m.atom().filter(|m| m.len() < 1000)?.parse::<IBig>().ok()?,
        e.atom()?.parse::<i16>().ok()?,
        b.atom()?.parse::<u16>().ok()?,
    );
    let scale = (e.unsigned_abs() <= 5000 && (2..=1000).contains(&b))
        .then(|| IBig::from(b).pow(e.unsigned_abs().into()))?;
    let (top, bottom) = if e < 0 { (m, scale) } else { (m * scale, IBig::ONE) };
    let text = format!("{top}.0 / {bottom}");
    Some(Constant::fraction(&Fraction::whole(top) * &Fraction::whole(bottom).inverse(), text))
}
