//! FPCore's atoms and operations, in terms of the ALU's.

use tfpu_isa_spec::{IBig, Op, text::excerpt};

use super::{
    conditions::{PREDICATES, is_condition, miscounted},
    control::FORMS,
    item::Item,
    state::{Lowering, Purpose},
};
use crate::fpcore::{
    code::{Kind, Step, Test, Value},
    number::{self, Constant},
    real::Fraction,
    syntax::{Fault, Node, Result},
};

/// The operations that take any number of operands, from the left.
const CHAINS: [(&str, Op); 6] =
    [("+", Op::Add), ("-", Op::Sub), ("*", Op::Mul), ("/", Op::Div), ("fmin", Op::Min), ("fmax", Op::Max)];

/// The functions that the ALU has under the same name.
const FUNCTIONS: &str = "fma sqrt cbrt hypot exp exp2 expm1 log log2 log10 log1p pow sin cos tan asin acos atan \
                         atan2 sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma floor ceil trunc round \
                         nearbyint fmod remainder copysign";

/// The most bits of a power that `digits` multiplies out.
const MAX_POWER_BITS: u64 = 50_000;

const OTHERS: [&str; 7] = ["fabs", "fdim", "array", "ref", "dim", "size", "digits"];

fn function(name: &str) -> Option<Op> {
    FUNCTIONS.split(' ').find(|&known| known == name)?;
    Op::ALL.iter().copied().find(|op| op.mnemonic() == name)
}

impl<'a> Lowering<'a> {
    pub fn atom(&mut self, atom: &str, node: &Node) -> Result<Item> {
        if let Some(item) = self.scope.get(atom).and_then(|items| items.last()).cloned() {
            return self.spend(item.leaves().len(), node).map(|()| item);
        }
        self.spend(atom.len() / 8, node)?;
        let message = match (atom, Constant::parse(atom)) {
            (_, Some(constant)) => return Ok(self.literal(atom, constant, node)),
            ("TRUE" | "FALSE", _) => return Ok(self.truth(atom == "TRUE")),
            ("NAN", _) if self.is_certain() => {
                return Err(node.fault("`NAN` is not supported: the format has none"));
            }
            ("NAN", _) => return Ok(self.not_a_number()),
            _ => format!("`{}` is neither a number nor a name in scope", excerpt(atom)),
        };
        let visible = self.scope.iter().filter(|entry| !entry.1.is_empty()).map(|entry| *entry.0);
        Err(Fault { hint: self.compiler.hint(atom, visible.chain(number::NAMES)), ..node.fault(message) })
    }

    /// 0/0, which is NaN where there is one, and a trap on the machine.
    fn not_a_number(&mut self) -> Item {
        let zero = self.whole(0);
        let item = Item::number(self.alu(Op::Div, &[zero, zero]));
        self.bind("NAN", item.clone());
        self.unbind("NAN");
        item
    }

    /// A constant that is written at `node`.
    fn literal(&mut self, key: &str, constant: Constant, node: &Node) -> Item {
        let is_whole = constant.as_fraction().is_some_and(Fraction::is_whole);
        let value = self.constant(key, || constant);
        if let Value::Constant(index) = value {
            self.literals.push((node.span.clone(), index));
        }
        if is_whole { Item::number(value) } else { self.rounded(Item::number(value)) }
    }

    /// A result, made whole if the precision is `integer`.
    pub fn rounded(&mut self, item: Item) -> Item {
        match item {
            Item::Value(value, Kind::NUMBER) if self.precision.is_whole => {
                Item::number(self.alu(self.precision.rounding, &[value]))
            }
            item => item,
        }
    }

    fn number(&mut self, node: &'a Node) -> Result<Value> {
        let item = self.item(node)?;
        self.expect(&item, Kind::NUMBER, node)
    }

    pub fn numbers(&mut self, nodes: &'a [Node]) -> Result<Vec<Value>> {
        nodes.iter().map(|node| self.number(node)).collect()
    }

    pub fn operation(&mut self, name: &str, operands: &'a [Node], node: &'a Node) -> Result<Item> {
        match (name, operands) {
            _ if is_condition(name) => {
                let [yes, no] = [true, false].map(|truth| move |this: &mut Self| Ok(this.truth(truth)));
                self.choice(|this, label| this.branch(node, false, label), yes, no, node)
            }
            ("array", _) => {
                let items = operands.iter().map(|operand| self.item(operand)).collect::<Result<_>>()?;
                self.array(items, node)
            }
            ("ref", [array, indices @ ..]) => {
                indices.iter().try_fold(self.item(array)?, |array, index| self.element(array, index))
            }
            ("dim", [array]) => Ok(Item::Count(Value::Count(self.item(array)?.rank() as i64))),
            ("size", [array, index]) => {
                let item = self.item(array)?;
                let lengths: Vec<Item> = self.lengths(&item).into_iter().map(Item::Count).collect();
                if lengths.is_empty() {
                    return Err(array.fault(format!("expected an array, found {}", item.describe())));
                }
                self.element(Item::Array(lengths), index)
            }
            ("digits", [m, e, b]) => {
                let constant = digits(m, e, b).ok_or_else(|| {
                    node.fault(format!("`digits` takes integers m, e and b > 1, where b^e has at most {MAX_POWER_BITS} bits unless b is 10 or a power of 2"))
                })?;
                self.spend(constant.text().len() / 8, node)?;
                Ok(self.literal(&format!("digits at {}", node.span.start), constant, node))
            }
            _ => self.arithmetic(name, operands, node).map(|item| self.rounded(item)),
        }
    }

    fn arithmetic(&mut self, name: &str, operands: &'a [Node], node: &Node) -> Result<Item> {
        let chain = CHAINS.iter().find(|row| row.0 == name).map(|row| row.1);
        let op = chain.or_else(|| function(name));
        if op.is_none() && !OTHERS.contains(&name) {
            return Err(self.unknown(name, node));
        }
        if let (Some(op), [first, rest @ ..]) = (chain, operands)
            && !(rest.is_empty() && matches!(op, Op::Sub | Op::Div))
        {
            let first = self.number(first)?;
            let total = rest.iter().try_fold(first, |left, right| {
                let right = self.number(right)?;
                Ok(self.alu(op, &[left, right]))
            });
            return total.map(Item::number);
        }
        let values = self.numbers(operands)?;
        Ok(Item::number(match (name, values.as_slice(), op) {
            ("-", &[x], _) => self.alu(Op::Neg, &[x]),
            ("nearbyint", &[x], _) => self.alu(self.precision.rounding, &[x]),
            ("fabs", &[x], _) => self.alu(Op::Abs, &[x]),
            ("/", &[x], _) => {
                let one = self.whole(1);
                self.alu(Op::Div, &[one, x])
            }
            ("fdim", &[x, y], _) => return self.positive_difference(x, y, node),
            ("atan2", &[y, x], _) if self.purpose != Purpose::Inputs => return self.angle(y, x, node),
            ("pow", &[x, y], _) if self.purpose != Purpose::Inputs => return self.power(x, y, node),
            (.., Some(op)) if op.takes(values.len()) => self.alu(op, &values),
            _ => return Err(miscounted(name, node)),
        }))
    }

    fn unknown(&self, name: &str, node: &Node) -> Fault {
        let library = self.compiler.library;
        let known =
            FUNCTIONS.split(' ').chain(CHAINS.map(|row| row.0)).chain(OTHERS).chain(PREDICATES).chain(FORMS);
        let head = node.list().and_then(<[Node]>::first).unwrap_or(node);
        let message = format!("`{}` is neither an operation nor an FPCore of this file", excerpt(name));
        Fault {
            hint: self.compiler.hint(name, library.identifiers().chain(known.map(|name| name as &str))),
            ..head.fault(message)
        }
    }

    /// The number of `usual`, unless `test` goes to the label that it is given.
    fn except(
        &mut self,
        test: impl FnOnce(&mut Self, usize),
        usual: impl FnOnce(&mut Self) -> Value,
        special: impl FnOnce(&mut Self) -> Value,
        node: &Node,
    ) -> Result<Item> {
        let test = |this: &mut Self, label| {
            test(this, label);
            Ok(())
        };
        self.choice(test, |this| Ok(Item::number(usual(this))), |this| Ok(Item::number(special(this))), node)
    }

    fn positive_difference(&mut self, x: Value, y: Value, node: &Node) -> Result<Item> {
        let test = |this: &mut Self, label| this.jump_if(Test::Le, [x, y], true, label);
        self.except(test, |this| this.alu(Op::Sub, &[x, y]), |this| this.whole(0), node)
    }

    /// The machine's `atan2` traps on two zeros and on two infinities. C goes by their signs.
    fn angle(&mut self, y: Value, x: Value, node: &Node) -> Result<Item> {
        let (zero, one, infinity) = (self.whole(0), self.whole(1), self.infinity());
        let test = |this: &mut Self, special| {
            for end in [zero, infinity] {
                let (next, width) = (this.label("next"), this.alu(Op::Abs, &[x]));
                this.jump_if(Test::Eq, [width, end], false, next);
                let height = this.alu(Op::Abs, &[y]);
                this.jump_if(Test::Eq, [height, end], true, special);
                this.push(Step::Label(next));
            }
        };
        let special = |this: &mut Self| {
            let height = this.alu(Op::Abs, &[y]);
            let height = this.alu(Op::Min, &[height, one]);
            let operands = [this.alu(Op::CopySign, &[height, y]), this.alu(Op::CopySign, &[one, x])];
            this.alu(Op::Atan2, &operands)
        };
        self.except(test, |this| this.alu(Op::Atan2, &[y, x]), special, node)
    }

    /// The machine's `pow` traps on a negative base unless the exponent is finite and whole. Where
    /// either is infinite, C takes the base's magnitude.
    fn power(&mut self, x: Value, y: Value, node: &Node) -> Result<Item> {
        let is_whole = self.as_constant(y).and_then(Constant::as_fraction).is_some_and(Fraction::is_whole);
        let is_positive = self.as_constant(x).is_some_and(|base| !base.is_negative());
        if is_whole || is_positive {
            return Ok(Item::number(self.alu(Op::Pow, &[x, y])));
        }
        let (infinity, magnitude) = (self.infinity(), self.alu(Op::Abs, &[x]));
        let test = |this: &mut Self, special| {
            let (usual, exponent) = (this.label("usual"), this.alu(Op::Abs, &[y]));
            this.jump_if(Test::Eq, [exponent, infinity], true, special);
            this.jump_if(Test::Eq, [magnitude, infinity], false, usual);
            let floor = this.alu(Op::Floor, &[y]);
            this.jump_if(Test::Ne, [floor, y], true, special);
            this.push(Step::Label(usual));
        };
        self.except(test, |this| this.alu(Op::Pow, &[x, y]), |this| this.alu(Op::Pow, &[magnitude, y]), node)
    }
}

/// `(digits m e b)`, which is m * b^e.
fn digits(m: &Node, e: &Node, b: &Node) -> Option<Constant> {
    let m: IBig = m.atom().filter(|m| m.len() < 1000)?.parse().ok()?;
    let e: i64 = e.atom()?.parse().ok()?;
    let b: u64 = b.atom()?.parse().ok().filter(|&b| b > 1)?;
    if b == 10 {
        return Constant::parse(&format!("{m}e{e}"));
    }
    if b.is_power_of_two() {
        return Constant::parse(&format!("{m:#x}p{}", i128::from(e) * i128::from(b.ilog2())));
    }
    let bits = e.unsigned_abs().checked_mul((b.ilog2() + 1).into())?;
    let scale = (bits <= MAX_POWER_BITS).then(|| IBig::from(b).pow(e.unsigned_abs() as usize))?;
    let (top, bottom) = if e < 0 { (m, scale) } else { (m * scale, IBig::ONE) };
    let text = format!("{top}.0 / {bottom}");
    Some(Constant::fraction(&Fraction::whole(top) * &Fraction::whole(bottom).inverse(), text))
}
