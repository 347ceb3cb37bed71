//! The meaning of an expression at the prompt. Its grammar is the assembler's.
//!
//! Arithmetic on integers that are known beforehand is exact, as in a source. All else becomes
//! operations of the machine, each rounded by itself.

use indexmap::IndexSet;
use tfpu_assembler::syntax::{self, Exact, Form, Tree};
use tfpu_emulator::{Machine, debug::Expression};
use tfpu_isa_spec::{
    IBig, Link, LinkKind, Literal, LiteralError, Op, Rounded, Trits, Type, naf, text::excerpt,
};

use crate::{
    error::Error,
    names::Meaning,
    operators::{Family, family, operations},
    report::expression::trapped,
    session::Repl,
    values::Value,
};

/// An expression that is ready to be evaluated.
pub struct Formula {
    pub expression: Expression,
    /// Whether it has the present value of a variable, or one from the history.
    pub has_variable: bool,
    /// The program's symbols that it names outside any address, each as written and in full.
    pub symbols: Vec<(String, String)>,
    is_number: bool,
    pub warnings: IndexSet<String>,
}

impl Formula {
    /// Whether nothing can ever change its value.
    pub fn is_fixed(&self) -> bool {
        !self.has_variable && is_constant(&self.expression)
    }

    pub fn value(&self, machine: &Machine) -> Result<Value, Error> {
        let word =
            self.expression.evaluate(machine).map_err(|kind| trapped(kind, &self.expression, machine))?;
        Ok(Value { word, is_number: self.is_number })
    }
}

/// Whether an expression has no register, memory or pc in it.
pub fn is_constant(expression: &Expression) -> bool {
    !matches!(expression, Expression::Register(_) | Expression::Memory(_) | Expression::Pc)
        && expression.operands().iter().all(is_constant)
}

/// A part of an expression, by what is known of it beforehand.
enum Term {
    /// An integer of any size, which counts as a real where it must.
    Integer(IBig),
    /// A real or another number, even where its word is zero.
    Number(Expression),
    Other(Expression),
}

fn is_number(word: Trits) -> bool {
    use Type::{Complex, Imaginary, Octonion, Quaternion, Real};
    matches!(word.type_of(), Real | Imaginary | Complex | Quaternion | Octonion)
}

impl From<Value> for Term {
    fn from(Value { word, is_number: is_known }: Value) -> Self {
        if is_number(word) || (is_known && word.is_zero()) {
            Self::Number(Expression::Constant(word))
        } else if word.is_nonadjacent() {
            Self::Integer(naf::decode(word))
        } else {
            Self::Other(Expression::Constant(word))
        }
    }
}

/// What the names and literals of an expression are read against.
pub struct Reader<'r> {
    repl: &'r Repl,
    machine: &'r Machine,
    scope: u32,
    frame: Option<u32>,
    warnings: IndexSet<String>,
    has_variable: bool,
    symbols: Vec<(String, String)>,
    /// Whether constants have settled that the part being read will never be evaluated.
    is_unreached: bool,
}

impl<'r> Reader<'r> {
    pub fn new(repl: &'r Repl, scope: u32, frame: Option<u32>) -> Self {
        let machine = repl.debugger.machine();
        let warnings = IndexSet::new();
        Self {
            repl,
            machine,
            scope,
            frame,
            warnings,
            has_variable: false,
            symbols: Vec::new(),
            is_unreached: false,
        }
    }

    pub fn read(mut self, tree: &Tree<'_>) -> Result<Formula, Error> {
        let term = self.term(tree)?;
        self.finish(term)
    }

    pub fn read_as_operation(mut self, tree: &Tree<'_>) -> Result<Formula, Error> {
        if let (Form::Infix("**"), [base, exponent]) = (tree.form, tree.operands.as_slice()) {
            let terms = [self.term(base)?, self.term(exponent)?];
            let term = self.power(terms, false)?;
            return self.finish(term);
        }
        let ops = match tree.form {
            Form::Infix(operator) if tree.text.parse::<Literal>().is_err() => operations(operator),
            Form::Prefix("-") => Some(&[Op::Neg][..]),
            Form::Call(name) if Op::from_mnemonic(name) == Some(Op::Btoi) => Some(&[Op::Btoi][..]),
            _ => None,
        };
        let Some(ops) = ops else { return self.read(tree) };
        let term = self.call(ops, &tree.operands)?;
        self.finish(term)
    }

    fn finish(self, term: Term) -> Result<Formula, Error> {
        let is_number = matches!(term, Term::Number(_));
        let expression = self.alone(term)?;
        let Self { has_variable, symbols, warnings, .. } = self;
        Ok(Formula { expression, has_variable, symbols, is_number, warnings })
    }

    fn term(&mut self, tree: &Tree<'_>) -> Result<Term, Error> {
        // `1+2i`, `[0.1, 2]` and `oct(...)` are literals too, whose lanes are rounded only once.
        let may_be_literal = matches!(tree.form, Form::Infix("+" | "-") | Form::Brackets | Form::Call(_));
        if may_be_literal && tree.text.parse::<Literal>().is_ok() {
            return self.literal(tree.text);
        }
        match (tree.form, tree.operands.as_slice()) {
            (Form::Name, _) => self.name(tree.text),
            (Form::Link(label), _) => self.link(label),
            (Form::Prefix("*") | Form::Brackets, [address]) => {
                let outside = self.symbols.len();
                let address = self.term(address)?;
                self.symbols.truncate(outside);
                Ok(Term::Other(Expression::Memory(Box::new(self.alone(address)?))))
            }
            (Form::Prefix(operator), [operand]) => self.prefix(operator, operand),
            (Form::Infix(operator @ ("&&" | "||")), [left, right]) => {
                self.logical(operator == "||", left, right)
            }
            (Form::Infix(operator), [left, right]) => self.infix(operator, left, right),
            (Form::Brackets, elements) => match elements.len() {
                2 => self.call(&[Op::Vec2], elements),
                4 => self.call(&[Op::Vec4], elements),
                8 => self.call(&[Op::Vec8], elements),
                _ => Err(Error::message("brackets hold an address, or a vector of 2, 4 or 8 elements")),
            },
            (Form::Call(name), operands) => self.function(name, operands),
            _ => self.literal(tree.text),
        }
    }

    fn function(&mut self, name: &str, operands: &[Tree<'_>]) -> Result<Term, Error> {
        let Some(op) = Op::from_mnemonic(name) else {
            let hint = match self.repl.label(name) {
                Some(_) => Some("an expression cannot call a routine of the program".to_owned()),
                None => tfpu_assembler::nearest(name, Op::ALL.iter().map(|op| op.mnemonic())),
            };
            let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
            return Err(Error::message(format_args!("unknown operation `{}`{hint}", excerpt(name))));
        };
        if !op.takes(operands.len()) {
            return Err(Error::message(format_args!("`{name}` is given the wrong number of operands")));
        }
        match self.call(&[op], operands)? {
            // A character's code is a written integer, as it is in a source.
            Term::Other(code) if op == Op::Btoi && is_constant(&code) => {
                Ok(code.evaluate(self.machine).map_or(Term::Other(code), |word| Value::from(word).into()))
            }
            term => Ok(term),
        }
    }

    fn prefix(&mut self, operator: &str, operand: &Tree<'_>) -> Result<Term, Error> {
        match (operator, self.term(operand)?) {
            ("+", term) => Ok(term),
            ("-", Term::Integer(integer)) => Ok(Term::Integer(-integer)),
            ("~", Term::Integer(integer)) => Ok(Term::Integer(!integer)),
            ("-", term) => self.apply(&[Op::Neg], vec![term]),
            ("~", term) => self.apply(&[Op::Inot, Op::Not], vec![term]),
            (_, term) => Ok(Term::Other(Expression::Not(Box::new(self.alone(term)?)))),
        }
    }

    fn logical(&mut self, is_either: bool, left: &Tree<'_>, right: &Tree<'_>) -> Result<Term, Error> {
        let left = self.term(left).and_then(|term| self.alone(term))?;
        let was_unreached = self.is_unreached;
        self.is_unreached |= is_constant(&left) && left.holds(self.machine) == Ok(is_either);
        let right = self.term(right).and_then(|term| self.alone(term))?;
        self.is_unreached = was_unreached;
        let pair = Box::new([left, right]);
        Ok(Term::Other(if is_either { Expression::Either(pair) } else { Expression::Both(pair) }))
    }

    fn infix(&mut self, operator: &str, left: &Tree<'_>, right: &Tree<'_>) -> Result<Term, Error> {
        let terms = [self.term(left)?, self.term(right)?];
        let mut is_real = false;
        if let [Term::Integer(a), Term::Integer(b)] = &terms {
            match syntax::exact(a, operator, b) {
                Ok(Some(Exact::Integer(integer))) => return Ok(Term::Integer(integer)),
                Ok(Some(Exact::Truth(truth))) => {
                    return Ok(Value::from(Trits::truth(self.machine.width(), truth)).into());
                }
                Ok(None) => is_real = true,
                // The machine traps on it too, but only if it is reached.
                Err(_) => {}
            }
        }
        match operations(operator) {
            Some(ops) => self.apply(ops, terms.into()),
            None => self.power(terms, is_real),
        }
    }

    fn power(&mut self, terms: [Term; 2], is_real: bool) -> Result<Term, Error> {
        let is_number = is_real || terms.iter().any(|term| matches!(term, Term::Number(_)));
        let [base, exponent] = terms.map(|term| self.operand(term, is_number));
        let power = Expression::Power(Box::new([base?, exponent?]));
        Ok(if is_number { Term::Number(power) } else { Term::Other(power) })
    }

    fn call(&mut self, ops: &[Op], operands: &[Tree<'_>]) -> Result<Term, Error> {
        let terms = operands.iter().map(|operand| self.term(operand)).collect::<Result<_, _>>()?;
        self.apply(ops, terms)
    }

    fn apply(&mut self, ops: &[Op], terms: Vec<Term>) -> Result<Term, Error> {
        let family = family(ops[0]);
        let has_number = terms.iter().any(|term| matches!(term, Term::Number(_)));
        let takes_reals = has_number && matches!(family, Family::Arithmetic | Family::Comparison);
        let operand = |term: Term| {
            let is_large = matches!(&term, Term::Integer(integer) if naf::encode(self.machine.width(), integer).is_none());
            self.operand(term, takes_reals || (is_large && family == Family::Function))
        };
        let operands = terms.into_iter().map(operand).collect::<Result<Vec<_>, _>>()?;
        let is_known = operands.iter().all(|operand| operand.operands().is_empty() && is_constant(operand));
        let mut expression = match *ops {
            [first, second] => Expression::Overloaded([first, second], operands),
            _ => Expression::Apply(ops[0], operands),
        };
        // What can be chosen now need not be at each test of a condition.
        if is_known && let Some((op, words)) = expression.operation(self.machine) {
            expression = Expression::Apply(op, words.into_iter().map(Expression::Constant).collect());
        }
        let is_number = family == Family::Function || (family == Family::Arithmetic && has_number);
        Ok(if is_number { Term::Number(expression) } else { Term::Other(expression) })
    }

    /// A term that no operation takes.
    fn alone(&self, term: Term) -> Result<Expression, Error> {
        match term {
            Term::Integer(integer) => self.integer(&integer).map(Expression::Constant),
            Term::Number(expression) | Term::Other(expression) => Ok(expression),
        }
    }

    fn operand(&mut self, term: Term, must_be_real: bool) -> Result<Expression, Error> {
        let Term::Integer(integer) = term else { return self.alone(term) };
        let real = self.word("an integer", &Literal::number(vec![integer.clone().into()]))?;
        if must_be_real {
            return Ok(Expression::Constant(real));
        }
        Ok(Expression::Literal { integer: self.integer(&integer)?, real })
    }

    fn integer(&self, integer: &IBig) -> Result<Trits, Error> {
        let width = self.machine.width();
        naf::encode(width, integer).or(self.is_unreached.then(|| Trits::zero(width))).ok_or_else(|| {
            let cause = LiteralError::Overflow { width };
            Error::message(format_args!("trap overflow: {cause}; a real such as 2.0 goes further"))
        })
    }

    fn literal(&mut self, text: &str) -> Result<Term, Error> {
        let literal: Literal = text.parse().map_err(Error::message)?;
        if let Some(integer) = literal.as_integer() {
            return Ok(Term::Integer(integer.clone()));
        }
        Ok(Value { word: self.word(text, &literal)?, is_number: literal.as_number().is_some() }.into())
    }

    fn word(&mut self, text: &str, literal: &Literal) -> Result<Trits, Error> {
        let word = literal.to_word(self.machine.width(), self.machine.rounding()).map_err(Error::message)?;
        self.note(text, word);
        Ok(word.value)
    }

    /// Notes a warning if `text` saturated.
    fn note(&mut self, text: &str, word: Rounded<Trits>) {
        let mode = self.machine.rounding();
        let warning = tfpu_assembler::saturation_of_text(&format!("`{}`", excerpt(text)), text, word, mode);
        self.warnings.extend(warning.filter(|_| !self.is_unreached));
    }

    fn name(&mut self, name: &str) -> Result<Term, Error> {
        Ok(match self.repl.meaning(name, self.scope) {
            Some(Meaning::Symbol(full_name, word)) => {
                let term = self.symbol(&full_name, word);
                self.symbols.push((name.to_owned(), full_name));
                term
            }
            Some(Meaning::Register(register)) => Term::Other(Expression::Register(register)),
            Some(Meaning::Pc) => {
                self.frame.map_or(Term::Other(Expression::Pc), |pc| Term::Integer(pc.into()))
            }
            Some(Meaning::Width) => Term::Integer(self.machine.width().into()),
            Some(Meaning::Variable(value) | Meaning::Earlier(Ok(value))) => self.stored(value)?,
            Some(Meaning::BuiltIn(op, operand)) => {
                let operand = self.literal(operand)?;
                let constant = Expression::Apply(op, vec![self.alone(operand)?]);
                let word =
                    constant.evaluate(self.machine).map_err(|kind| trapped(kind, &constant, self.machine))?;
                Value::from(word).into()
            }
            _ if self.is_unreached => Term::Integer(IBig::ZERO),
            Some(Meaning::Earlier(Err(error))) => return Err(error),
            None => return Err(self.repl.undefined(name)),
        })
    }

    fn symbol(&mut self, name: &str, word: Trits) -> Term {
        let prompt = &self.repl.program.prompt;
        let image = &self.repl.program.image;
        // Only a word with lanes can have been rounded.
        if word.type_of().layout().is_some()
            && let Some(constant) = prompt.constant(name, image)
        {
            self.note(name, constant);
        }
        Value { word, is_number: word.is_zero() && prompt.is_number(name, image) }.into()
    }

    /// A value from before. One of another width is read again as it prints.
    fn stored(&mut self, value: Value) -> Result<Term, Error> {
        self.has_variable = true;
        match value.word {
            word if word.width() == self.machine.width() => Ok(value.into()),
            word if word.is_zero() => Ok(Value { word: Trits::zero(self.machine.width()), ..value }.into()),
            word => self.literal(&word.literal(self.machine.rounding())),
        }
    }

    fn link(&mut self, label: &str) -> Result<Term, Error> {
        let Some(Meaning::Symbol(_, word)) = self.repl.meaning(label, self.scope) else {
            self.name(label)?;
            return if self.is_unreached { Ok(Term::Integer(IBig::ZERO)) } else { Err(not_code()) };
        };
        let address = word.to_integer().and_then(|address| u32::try_from(address).ok());
        let address =
            address.filter(|&address| self.machine.instruction(address).is_some()).ok_or_else(not_code)?;
        Ok(Value::from(Link { kind: LinkKind::Entry, address }.encode(self.machine.width())).into())
    }
}

fn not_code() -> Error {
    Error::message("`&` makes an entry link, and only from a label of code; a label is itself an address")
}
