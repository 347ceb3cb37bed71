//! The values of one argument at which a condition may change, as formulas.
//!
//! Bisection can close in on a bound, but can never land on 1/10 or PI. So each comparison is
//! solved for the argument, by undoing the operations around it: `(<= (fabs (- x 5)) 1e-9)` gives
//! 5 + 1e-9 and 5 - 1e-9. A landmark is only a place to cut. A wrong or a missing one does no harm.

use std::sync::Arc;

use tfpu_isa_spec::{Dyadic, Op};

use crate::fpcore::{
    code::{Code, Function, Step, Value},
    term::Term,
};

/// The most values that are looked at for one comparison.
const MAX_VISITS: usize = 200;

/// Functions that undo each other.
const INVERSES: [[Op; 2]; 10] = [
    [Op::Neg, Op::Neg],
    [Op::Exp, Op::Log],
    [Op::Exp2, Op::Log2],
    [Op::Expm1, Op::Log1p],
    [Op::Sin, Op::Asin],
    [Op::Cos, Op::Acos],
    [Op::Tan, Op::Atan],
    [Op::Sinh, Op::Asinh],
    [Op::Cosh, Op::Acosh],
    [Op::Tanh, Op::Atanh],
];

struct Solver<'a> {
    code: &'a Code,
    /// The operations that give each variable. One that a branch or a loop sets has several.
    definitions: &'a [Vec<(Function, &'a [Value])>],
    /// The value of each argument that has one yet.
    known: &'a [Option<Term>],
    unknown: usize,
    visits: usize,
    found: Vec<Term>,
}

fn apply<const COUNT: usize>(op: Op, operands: [&Term; COUNT]) -> Term {
    Term::Apply(Function::Alu(op), operands.into_iter().cloned().collect())
}

fn both_signs(x: Term) -> Vec<Term> {
    vec![apply(Op::Neg, [&x]), x]
}

/// What the operand without a term may be, if `function` is to give `target`.
fn undo(function: Function, operands: &[Option<Term>], target: &Term) -> Vec<Term> {
    let (t, one) = (target, &Term::Dyadic(Dyadic::ONE));
    let Function::Alu(op) = function else { return vec![t.clone()] };
    let whole = |value: u8| Term::Dyadic(Dyadic::new(value, 0));
    vec![match (op, operands) {
        (Op::Add, [None, Some(c)] | [Some(c), None]) => apply(Op::Sub, [t, c]),
        (Op::Sub, [None, Some(c)]) => apply(Op::Add, [t, c]),
        (Op::Sub, [Some(c), None]) => apply(Op::Sub, [c, t]),
        (Op::Mul, [None, Some(c)] | [Some(c), None]) => apply(Op::Div, [t, c]),
        (Op::Div, [None, Some(c)]) => apply(Op::Mul, [t, c]),
        (Op::Div, [Some(c), None]) => apply(Op::Div, [c, t]),
        (Op::Fma, [Some(a), Some(b), None]) => apply(Op::Sub, [t, &apply(Op::Mul, [a, b])]),
        (Op::Fma, [None, Some(a), Some(c)] | [Some(a), None, Some(c)]) => {
            apply(Op::Div, [&apply(Op::Sub, [t, c]), a])
        }
        (Op::Pow, [None, Some(c)]) => {
            return both_signs(apply(Op::Pow, [&apply(Op::Abs, [t]), &apply(Op::Div, [one, c])]));
        }
        (Op::Pow, [Some(c), None]) => apply(Op::Div, [&apply(Op::Log, [t]), &apply(Op::Log, [c])]),
        (Op::Hypot, [None, Some(c)] | [Some(c), None]) => {
            let square = apply(Op::Sub, [&apply(Op::Mul, [t, t]), &apply(Op::Mul, [c, c])]);
            return both_signs(apply(Op::Sqrt, [&square]));
        }
        (Op::Abs | Op::CopySign, _) => return both_signs(t.clone()),
        (Op::Cos, _) => return both_signs(apply(Op::Acos, [t])),
        (Op::Cosh, _) => return both_signs(apply(Op::Acosh, [t])),
        (Op::Min | Op::Max | Op::Floor | Op::Ceil | Op::Trunc, _) => t.clone(),
        (Op::Cbrt, _) => apply(Op::Pow, [t, &whole(3)]),
        (Op::Log10, _) => apply(Op::Pow, [&whole(10), t]),
        (Op::Sqrt, _) => apply(Op::Mul, [t, t]),
        _ if let Some(&[a, b]) = INVERSES.iter().find(|pair| pair.contains(&op)) => {
            apply(if op == a { b } else { a }, [t])
        }
        _ => return Vec::new(),
    }]
}

impl Solver<'_> {
    fn visit(&mut self) -> Option<()> {
        self.visits += 1;
        (self.visits <= MAX_VISITS).then_some(())
    }

    /// The formula for a value that depends only on what is known.
    fn term(&mut self, value: Value) -> Option<Term> {
        self.visit()?;
        match value {
            Value::Constant(index) => Some(Term::Constant(Arc::new(self.code.constants[index].clone()))),
            Value::Count(_) => None,
            Value::Variable(index) if index < self.code.arguments => self.known[index].clone(),
            Value::Variable(index) => {
                let [(function, operands)] = self.definitions[index][..] else { return None };
                Some(Term::Apply(
                    function,
                    operands.iter().map(|&operand| self.term(operand)).collect::<Option<_>>()?,
                ))
            }
        }
    }

    /// Finds where `value` is `target`.
    fn solve(&mut self, value: Value, target: Term) {
        let (Value::Variable(index), Some(())) = (value, self.visit()) else { return };
        if index == self.unknown {
            return self.found.push(target);
        }
        for &(function, operands) in &self.definitions[index] {
            let terms: Vec<_> = operands.iter().map(|&operand| self.term(operand)).collect();
            let targets = match operands {
                [x, y] if x == y && function == Function::Alu(Op::Mul) => {
                    both_signs(apply(Op::Sqrt, [&target]))
                }
                _ => undo(function, &terms, &target),
            };
            for (&operand, _) in operands.iter().zip(terms).filter(|(_, term)| term.is_none()) {
                targets.iter().for_each(|target| self.solve(operand, target.clone()));
            }
        }
    }
}

/// The landmarks of the argument `unknown` in `code`, and the work that it took to find them.
pub(super) fn find(code: &Code, known: &[Option<Term>], unknown: usize) -> (Vec<Term>, usize) {
    let mut definitions = vec![Vec::new(); code.names.len()];
    for step in &code.steps {
        if let Step::Assign { variable, function, operands } = step {
            definitions[*variable].push((*function, operands.as_slice()));
        }
    }
    let mut solver = Solver { code, definitions: &definitions, known, unknown, visits: 0, found: Vec::new() };
    let mut work = 0;
    for step in &code.steps {
        match step {
            &Step::Branch { operands: [x, y], .. } => match (solver.term(x), solver.term(y)) {
                (None, Some(target)) => solver.solve(x, target),
                (Some(target), None) => solver.solve(y, target),
                _ => {}
            },
            // These are where a function's domain ends.
            Step::Assign {
                function: Function::Alu(Op::Sqrt | Op::Log | Op::Log2 | Op::Log10 | Op::Pow),
                operands,
                ..
            } => {
                solver.solve(operands[0], Term::Dyadic(Dyadic::ZERO));
            }
            Step::Assign {
                function: Function::Alu(Op::Asin | Op::Acos | Op::Acosh | Op::Atanh | Op::Log1p),
                operands,
                ..
            } => {
                both_signs(Term::Dyadic(Dyadic::ONE))
                    .into_iter()
                    .for_each(|end| solver.solve(operands[0], end));
            }
            _ => {}
        }
        work += 1 + std::mem::take(&mut solver.visits);
    }
    (solver.found, work)
}
