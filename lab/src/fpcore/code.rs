//! An FPCore as flat code over numbered variables, and its meaning in any arithmetic.

use std::{cmp::Ordering, ops::Range};

use tfpu_isa_spec::Op;

use super::{
    failure::{Failure, Outcome},
    number::Constant,
};

/// An elementary function counts as this many steps, so that the limit on steps is one on time.
const FUNCTION_STEPS: u64 = 200;

/// An operand. A truth value is the number 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Variable(usize),
    Constant(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Copy,
    Alu(Op),
    /// The ALU has none. Its range needs no scaling, so there it is `sqrt(fma(x, x, y * y))`.
    Hypot,
}

/// A question about two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    /// Whether the first is below the second, which is zero. It holds for IEEE's -0 too.
    SignBit,
}

impl Test {
    /// The answer for two numbers in this order.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Eq => order.is_eq(),
            Self::Ne => order.is_ne(),
            Self::Lt | Self::SignBit => order.is_lt(),
            Self::Le => order.is_le(),
            Self::Gt => order.is_gt(),
            Self::Ge => order.is_ge(),
        }
    }

    /// The comparison of the ALU that is true if the answer is `answer`.
    pub fn op(self, answer: bool) -> Op {
        let (yes, no) = match self {
            Self::Eq => (Op::Eq, Op::Ne),
            Self::Ne => (Op::Ne, Op::Eq),
            Self::Lt | Self::SignBit => (Op::Lt, Op::Ge),
            Self::Le => (Op::Le, Op::Gt),
            Self::Gt => (Op::Gt, Op::Le),
            Self::Ge => (Op::Ge, Op::Lt),
        };
        if answer { yes } else { no }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Assign {
        variable: usize,
        function: Function,
        operands: Vec<Value>,
    },
    /// Goes to `label` if the comparison `test` is `when`. Negating the test would not do, because
    /// other formats have unordered values.
    Branch {
        test: Test,
        operands: [Value; 2],
        when: bool,
        label: usize,
    },
    Jump(usize),
    Label(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    /// The number of arguments, which are the first variables.
    pub arguments: usize,
    /// The name of each variable in the source, if it has one.
    pub names: Vec<Option<String>>,
    pub constants: Vec<Constant>,
    /// Where in the source a constant is written, each time that one is, and its index.
    pub literals: Vec<(Range<usize>, usize)>,
    /// What each label is for.
    pub labels: Vec<&'static str>,
    pub steps: Vec<Step>,
    /// The result, or the elements of an array.
    pub results: Vec<Value>,
    pub is_boolean: bool,
}

/// A number format that code can run in.
pub(crate) trait Arithmetic {
    type Number: Clone;

    /// Whether an operation without a result ends the run, as a trap does. If not, it spoils only
    /// what depends on it.
    const TRAPS: bool;

    fn constant(&mut self, constant: &Constant) -> Outcome<Self::Number>;
    fn apply(&mut self, function: Function, operands: &[Self::Number]) -> Outcome<Self::Number>;
    fn test(&mut self, test: Test, x: &Self::Number, y: &Self::Number) -> Outcome<bool>;
}

/// The number in each variable and constant of some code, or why it has none.
pub(crate) struct Store<T> {
    pub variables: Vec<Outcome<T>>,
    constants: Vec<Outcome<T>>,
    /// The numbers that were last read.
    numbers: Vec<T>,
}

impl<T: Clone> Store<T> {
    pub fn new(
        code: &Code,
        arithmetic: &mut impl Arithmetic<Number = T>,
        arguments: Vec<Outcome<T>>,
    ) -> Self {
        let constants = code.constants.iter().map(|constant| arithmetic.constant(constant)).collect();
        let mut variables = arguments;
        variables.resize(code.names.len(), Err(Failure::Undefined));
        Self { variables, constants, numbers: Vec::new() }
    }

    pub fn read(&mut self, values: &[Value]) -> Outcome<&[T]> {
        self.numbers.clear();
        for value in values {
            self.numbers.push(match *value {
                Value::Variable(index) => self.variables[index].clone()?,
                Value::Constant(index) => self.constants[index].clone()?,
            });
        }
        Ok(&self.numbers)
    }
}

impl Code {
    /// The index in `steps` of each label.
    pub fn label_places(&self) -> Vec<usize> {
        let mut places = vec![0; self.labels.len()];
        for (index, step) in self.steps.iter().enumerate() {
            if let &Step::Label(label) = step {
                places[label] = index;
            }
        }
        places
    }

    /// Whether any jump goes back.
    pub fn has_loop(&self) -> bool {
        let places = self.label_places();
        let goes_back =
            |(index, step): (usize, &Step)| matches!(step, &Step::Jump(label) if places[label] < index);
        self.steps.iter().enumerate().any(goes_back)
    }

    /// The results for some arguments, within `limit` steps.
    pub fn run<A: Arithmetic>(
        &self,
        arithmetic: &mut A,
        arguments: Vec<Outcome<A::Number>>,
        limit: u64,
    ) -> Outcome<Vec<A::Number>> {
        let mut store = Store::new(self, arithmetic, arguments);
        let (places, mut next, mut fuel) = (self.label_places(), 0, limit);
        while let Some(step) = self.steps.get(next) {
            let is_costly =
                matches!(step, Step::Assign { function: Function::Alu(op), .. } if op.is_elementary());
            fuel = fuel.checked_sub(if is_costly { FUNCTION_STEPS } else { 1 }).ok_or(Failure::StepLimit)?;
            next += 1;
            match step {
                Step::Assign { variable, function, operands } => {
                    let result =
                        store.read(operands).and_then(|numbers| arithmetic.apply(*function, numbers));
                    store.variables[*variable] = if A::TRAPS { Ok(result?) } else { result };
                }
                Step::Branch { test, operands, when, label } => {
                    let numbers = store.read(operands)?;
                    if arithmetic.test(*test, &numbers[0], &numbers[1])? == *when {
                        next = places[*label];
                    }
                }
                Step::Jump(label) => next = places[*label],
                Step::Label(_) => {}
            }
        }
        store.read(&self.results).map(<[_]>::to_vec)
    }
}
