//! Evaluating expressions exactly, and the constants that they depend on.

use dashu_int::ops::BitTest;
use smallvec::SmallVec;
use tfpu_isa_spec::{IBig, Link, LinkKind, Literal, Trits};

use crate::{
    constant::Constant,
    diagnostic::is_saturated,
    error::{Error, Result},
    foreign::LOCAL_LABELS,
    hints::overflow_hint,
    lexer::{Kind, Token},
    parser::{Expression, Node, Role},
    program::Program,
    quotient::Inexact,
    symbols::Definition,
};

/// An expression that is partly evaluated.
struct Frame {
    expression: Expression,
    /// The index of its next node.
    next: usize,
    /// How many values on the stack belong to other frames.
    base: usize,
    /// The constant that it defines, if any.
    symbol: Option<usize>,
    /// A division in it that may be meant for one of reals.
    quotient: Option<Inexact>,
}

type Stack = SmallVec<[Constant; 2]>;

impl Program {
    pub fn evaluate(&mut self, expression: Expression) -> Result<Constant> {
        // Most expressions are one small integer.
        if let [Node { token: token @ Token { kind: Kind::Literal, .. }, .. }] =
            self.nodes[expression.nodes()]
            && let Ok(small) = self.text(token).parse::<u64>()
        {
            return Ok(Constant::Integer(small.into()));
        }
        self.compute(Frame {
            expression,
            next: expression.nodes().start,
            base: 0,
            symbol: None,
            quotient: None,
        })
    }

    /// The word for an expression, which may have any type.
    pub fn word(&mut self, expression: Expression) -> Result<Trits> {
        let value = self.evaluate(expression)?;
        self.round(&value, expression)
    }

    /// The word for the value of an expression, with a warning if it saturates.
    pub fn round(&mut self, value: &Constant, expression: Expression) -> Result<Trits> {
        let width = self.width();
        let word = value.to_word(width, self.rounding()).map_err(|error| {
            Error::from(error).with_hint(self.span(expression), overflow_hint(value, width))
        })?;
        if is_saturated(word.flags) {
            self.warn_of_saturation(word, self.span(expression));
        }
        Ok(word.value)
    }

    pub fn condition(&mut self, expression: Expression) -> Result<bool> {
        let value = self.evaluate(expression)?;
        value.truth().ok_or_else(|| self.mismatch("a boolean or an integer", &value, expression))
    }

    /// The value of an expression that says how many. One too large for memory saturates.
    pub fn count(&mut self, expression: Expression) -> Result<usize> {
        match self.evaluate(expression)? {
            Constant::Integer(count) if count >= IBig::ZERO => Ok(count.try_into().unwrap_or(usize::MAX)),
            Constant::Integer(_) => Err(Error::Rule("this cannot be negative").at(self.span(expression))),
            other => Err(self.mismatch("an integer", &other, expression)),
        }
    }

    fn mismatch(
        &self,
        expected: &'static str,
        found: &Constant,
        expression: Expression,
    ) -> Box<crate::error::Fault> {
        Error::Expected { expected, found: found.describe() }.at(self.span(expression))
    }

    /// The symbol that a node names, if it names one that is defined.
    fn referent(&self, Node { role, token }: Node) -> Option<usize> {
        let is_name =
            matches!(role, Role::Value | Role::Link) && matches!(token.kind, Kind::Name | Kind::Dotted);
        is_name.then(|| self.symbols.find(token.value, self.text(token)))?
    }

    /// Gives a constant its value, if it has none yet. An error in it is reported.
    pub fn resolve(&mut self, symbol: usize) {
        if let Some(frame) = self.enter(symbol, 0) {
            self.compute(frame).ok();
        }
    }

    /// Starts on a constant that has not been needed before.
    fn enter(&mut self, symbol: usize, base: usize) -> Option<Frame> {
        let Definition::Waiting(expression) = self.symbols.get(symbol).definition else { return None };
        self.symbols.set(symbol, Definition::Evaluating);
        Some(Frame { expression, next: expression.nodes().start, base, symbol: Some(symbol), quotient: None })
    }

    /// Evaluates an expression, and each constant as it comes to need it. A chain of constants may
    /// be of any length, so the walk keeps its own stack.
    fn compute(&mut self, mut frame: Frame) -> Result<Constant> {
        let (mut outer_frames, mut stack) = (Vec::new(), Stack::new());
        loop {
            let result = match self.advance(&mut frame, &mut stack) {
                Ok(Some(inner)) => {
                    outer_frames.push(std::mem::replace(&mut frame, inner));
                    continue;
                }
                Ok(None) => Ok(stack.pop().unwrap_or(Constant::Integer(IBig::ZERO))),
                Err(fault) => Err(fault),
            };
            stack.truncate(frame.base);
            result.iter().for_each(|value| self.review_quotient(frame.quotient, value));
            if let Some(symbol) = frame.symbol {
                self.settle(symbol, &result);
            }
            match outer_frames.pop() {
                Some(outer) => frame = outer,
                None => return result,
            }
        }
    }

    /// Records a constant's value, or reports its error.
    fn settle(&mut self, symbol: usize, result: &Result<Constant>) {
        let definition = match result.clone() {
            Ok(value) => Definition::Known(Box::new(value)),
            Err(fault) => {
                self.report_in(self.symbols.get(symbol).expansion, fault);
                Definition::Failed
            }
        };
        self.symbols.set(symbol, definition);
    }

    /// Goes on with a frame to its end, or until it needs the frame of a constant.
    fn advance(&mut self, frame: &mut Frame, stack: &mut Stack) -> Result<Option<Frame>> {
        while frame.next < frame.expression.nodes().end {
            let node @ Node { role, token } = self.nodes[frame.next];
            if self.symbols.waiting > 0
                && let Some(inner) = self.referent(node).and_then(|symbol| self.enter(symbol, stack.len()))
            {
                return Ok(Some(inner));
            }
            frame.next += 1;
            let taken = match role {
                Role::Value | Role::Link => 0,
                Role::Shortcut if stack.last().and_then(Constant::truth) != Some(token.kind == Kind::Or) => {
                    continue;
                }
                Role::Prefix | Role::Shortcut => 1,
                Role::Infix => 2,
                Role::Vector | Role::Call => token.value as usize,
            };
            let start = stack.len() - taken;
            let value = match (role, token.kind, &stack[start..]) {
                (Role::Value, Kind::Literal, _) => self.literal(token)?,
                (Role::Value, Kind::Counter, _) => Constant::Integer(token.value.into()),
                (Role::Value, Kind::Character, _) => {
                    Constant::Word(Trits::from_bits(self.width(), token.value.into()))
                }
                (Role::Value, Kind::Here, _) => Constant::Integer(frame.expression.here.into()),
                (Role::Value | Role::Link, ..) => self.lookup(node)?,
                (Role::Shortcut, ..) => {
                    frame.next += token.value as usize;
                    Constant::Truth(token.kind == Kind::Or)
                }
                (_, _, operands) => {
                    frame.quotient = Inexact::worse(frame.quotient, self.inexact_quotient(token, operands));
                    self.operate(node, operands)?
                }
            };
            // A power takes up to two products for each bit of its exponent.
            let products = match &stack[start..] {
                [_, Constant::Integer(exponent)] if token.kind == Kind::Power => 2 * exponent.bit_len(),
                _ => 0,
            };
            self.spend(value.work() + 4 * products, token.span)?;
            stack.truncate(start);
            stack.push(value);
        }
        Ok(None)
    }

    fn literal(&mut self, token: Token) -> Result<Constant> {
        let width = self.options.width.unwrap_or(64);
        let value = Constant::from_literal(self.text(token), width).map_err(|error| {
            let is_label =
                self.text(token).strip_suffix(['b', 'f']).is_some_and(|number| number.parse::<u8>().is_ok());
            error.with_hint(token.span, is_label.then(|| LOCAL_LABELS.to_owned()))
        })?;
        self.width_is_used |= matches!(value, Constant::Word(_));
        Ok(value)
    }

    fn operate(&self, Node { role, token }: Node, operands: &[Constant]) -> Result<Constant> {
        let parts = || operands.iter().map(Constant::parts).collect::<Option<Vec<_>>>();
        let result = match (role, operands) {
            (Role::Prefix, [a]) => a.prefix(token.kind).map(Ok),
            (Role::Infix, [a, b]) => a.infix(token.kind, b),
            (Role::Vector, [_]) => Some(Err(Error::Rule("an address in brackets cannot stand for a value"))),
            (Role::Vector, _) => parts().map(|elements| {
                Literal::vector(elements)
                    .map(|literal| Constant::Vector(literal, operands.iter().map(Constant::work).sum()))
                    .map_err(Error::Rule)
            }),
            _ if self.text(token).eq_ignore_ascii_case("oct") => parts().map(|parts| match parts.concat() {
                reals if reals.len() == 8 && parts.len() == 8 => Ok(Constant::Number(reals)),
                _ => Err(Error::Rule("oct takes eight reals")),
            }),
            (_, [a]) if self.text(token).eq_ignore_ascii_case("btoi") => a.code().map(Ok),
            _ => Some(Err(Error::Unknown { what: "function", name: self.sources.quote(token.span) })),
        };
        let refused = || {
            let operands = operands.iter().take(8).map(Constant::describe).collect::<Vec<_>>().join(" and ");
            Err(Error::Operands { operator: self.sources.quote(token.span), operands })
        };
        result
            .unwrap_or_else(refused)
            .map_err(|error| error.with_hint(token.span, self.operator_hint(token, operands)))
    }

    fn lookup(&mut self, node @ Node { role, token }: Node) -> Result<Constant> {
        let Some(symbol) = self.referent(node) else {
            if role == Role::Value && self.text(token).eq_ignore_ascii_case(".width") {
                return Ok(Constant::Integer(self.width().into()));
            }
            let error = Error::Undefined(self.sources.quote(token.span));
            return Err(error.with_hint(token.span, self.undefined_hint(token)));
        };
        let error = match (role, &self.symbols.get(symbol).definition) {
            (Role::Link, &Definition::Label { address, .. })
                if self.is_code.get(address as usize) == Some(&true) =>
            {
                return Ok(Constant::Link(Link { kind: LinkKind::Entry, address }.encode(self.width())));
            }
            (_, Definition::Failed) => Error::Reported,
            (_, Definition::Alias(_)) => {
                let hint = "an alias holds from its declaration on, wherever a register may stand".to_owned();
                return Err(Error::Register(self.sources.quote(token.span)).with_hint(token.span, hint));
            }
            (Role::Link, _) => Error::Rule("`&` makes an entry link, and only from a label of code"),
            (_, &Definition::Label { address, .. }) => return Ok(Constant::Integer(address.into())),
            (_, Definition::Known(value)) => return Ok(Constant::clone(value)),
            _ => Error::Circular(self.sources.quote(token.span)),
        };
        Err(error.at(token.span))
    }
}
