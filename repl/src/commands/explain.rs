//! Commands that show how a value is made.

use tfpu_emulator::debug::Expression;
use tfpu_isa_spec::{Op, Opcode, Trits, text};

use crate::{
    arguments::split,
    error::{Done, Error},
    report::{explain, expression::trapped, inspect},
    session::Repl,
};

impl Repl {
    pub(super) fn inspect(&mut self, text: &str) -> Done {
        self.say(inspect::inspect(self.evaluate(text)?.word, self.debugger.machine().rounding()))
    }

    pub(super) fn explain(&mut self, text: &str) -> Done {
        let state = self.debugger.machine();
        let (word, rest) = split(text);
        let is_expression = rest.starts_with('(') || (self.is_defined(word) && self.read_here(text).is_ok());
        let (op, operands) = match Op::from_mnemonic(word).filter(|_| !rest.is_empty() && !is_expression) {
            Some(op) => (
                op,
                text::split_list(rest)
                    .into_iter()
                    .map(|operand| self.parse(operand))
                    .collect::<Result<_, _>>()?,
            ),
            None if text.is_empty() => self
                .next_operation()
                .ok_or_else(|| Error::message("the next instruction is no operation on registers"))?,
            None => {
                let expression = self.warned(self.read_as_operation(text)?).expression;
                if let Some(factors) = self.last_factors(&expression) {
                    let product = explain::explain(Op::Mul, state.width(), &factors, state.rounding());
                    return self.say(format_args!(
                        "A power of integers is made of products. This is the last.\n{product}"
                    ));
                }
                self.last_operation(expression)
            }
        };
        if !op.takes(operands.len()) {
            return Err(Error::message(format_args!(
                "`{}` is given the wrong number of operands",
                op.mnemonic()
            )));
        }
        let word =
            |operand: &Expression| operand.evaluate(state).map_err(|kind| trapped(kind, operand, state));
        let words = operands.iter().map(word).collect::<Result<Vec<_>, _>>()?;
        self.say(explain::explain(op, state.width(), &words, state.rounding()))
    }

    /// The factors of the last product in a power of integers, which is made by squaring.
    fn last_factors(&self, expression: &Expression) -> Option<[Trits; 2]> {
        let state = self.debugger.machine();
        let Expression::Power(pair) = expression else { return None };
        let base = pair[0].evaluate(state).ok().filter(|base| base.is_nonadjacent())?;
        let exponent = pair[1].evaluate(state).ok()?.to_integer().filter(|&exponent| exponent > 1)?;
        let power = |exponent| {
            let pair = [base, Trits::integer(state.width(), exponent)?].map(Expression::Constant);
            Expression::Power(Box::new(pair)).evaluate(state).ok()
        };
        Some(if exponent % 2 == 0 { [power(exponent / 2)?; 2] } else { [power(exponent - 1)?, base] })
    }

    /// The last operation of the ALU in an expression, or else `typeof`.
    fn last_operation(&self, expression: Expression) -> (Op, Vec<Expression>) {
        let state = self.debugger.machine();
        if let Some((op, words)) = expression.operation(state) {
            return (op, words.into_iter().map(Expression::Constant).collect());
        }
        let is_boolean = |side: &Expression| side.evaluate(state).is_ok_and(Trits::is_boolean);
        match expression {
            Expression::Apply(op, operands) | Expression::Overloaded([op, _], operands) => (op, operands),
            Expression::Both(pair) if pair.iter().all(is_boolean) => (Op::And, pair.to_vec()),
            Expression::Either(pair) if pair.iter().all(is_boolean) => (Op::Or, pair.to_vec()),
            Expression::Not(operand) if !operand.evaluate(state).is_ok_and(Trits::is_nonadjacent) => {
                (Op::Not, vec![*operand])
            }
            value => (Op::TypeOf, vec![value]),
        }
    }

    /// The next instruction as a line for `tfpu explain`, if it is an operation.
    pub fn next_query(&self) -> Option<String> {
        let state = self.debugger.machine();
        let (op, operands) = self.next_operation()?;
        let literal = |operand: &Expression| Some(operand.evaluate(state).ok()?.literal(state.rounding()));
        let literals: Vec<_> = operands.iter().map(literal).collect::<Option<_>>()?;
        Some(format!("{} {}", op.mnemonic(), literals.join(", ")))
    }

    fn next_operation(&self) -> Option<(Op, Vec<Expression>)> {
        let state = self.debugger.machine();
        let instruction = state.instruction(state.pc())?;
        let op = if let Opcode::Alu(op) = instruction.opcode() {
            op
        } else {
            instruction.opcode().comparison()?
        };
        op.arity()
            .map(|_| (op, state.reads(&instruction).map(|(_, word)| Expression::Constant(word)).collect()))
    }
}
