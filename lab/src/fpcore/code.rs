//! An FPCore as flat code over numbered variables.

use std::{cmp::Ordering, fmt, ops::Range};

use tfpu_isa_spec::Op;

use super::{failure::Outcome, number::Constant};

/// An operand. A truth value is the number 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Variable(usize),
    Constant(usize),
    /// A size or an index. Counts are exact, whatever the format of the numbers.
    Count(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Copy,
    Alu(Op),
}

/// What is done in the same way in every format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// The next number of the machine's input.
    Read,
    /// The result of the routine with this index.
    Call(usize),
    /// An array of some length, to be filled.
    New,
    /// Fills an array at an index, and gives nothing.
    Put,
    /// What an array holds at an index.
    Element,
    /// The first element of an array, or the array itself if it is empty.
    First,
    Length,
    /// The count that a whole number is, and the number that a count is.
    ToCount,
    ToNumber,
    /// One more than a count.
    Next,
    /// Fails unless two counts are equal, and gives nothing.
    Check,
}

/// The type of a value: numbers or booleans, in arrays that nest `rank` deep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    pub rank: usize,
    pub is_truth: bool,
}

impl Kind {
    pub const NUMBER: Self = Self { rank: 0, is_truth: false };
    pub const TRUTH: Self = Self { rank: 0, is_truth: true };
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let element = if self.is_truth { "boolean" } else { "number" };
        match self.rank {
            0 => write!(f, "a {element}"),
            1 => write!(f, "an array of {element}s"),
            rank => write!(f, "an array of {element}s in {rank} dimensions"),
        }
    }
}

/// A question about two numbers, or two counts.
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
    /// Whether the first is above the second, which is zero. It fails for IEEE's subnormals.
    Normal,
}

impl Test {
    /// The answer for two numbers in this order.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Eq => order.is_eq(),
            Self::Ne => order.is_ne(),
            Self::Lt | Self::SignBit => order.is_lt(),
            Self::Le => order.is_le(),
            Self::Gt | Self::Normal => order.is_gt(),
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
            Self::Gt | Self::Normal => (Op::Gt, Op::Le),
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
    Perform {
        variable: Option<usize>,
        action: Action,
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

impl Step {
    /// The variable that it sets, and the values that it reads.
    pub fn parts(&self) -> (Option<usize>, &[Value]) {
        match self {
            Self::Assign { variable, operands, .. } => (Some(*variable), operands),
            Self::Perform { variable, operands, .. } => (*variable, operands),
            Self::Branch { operands, .. } => (None, operands),
            Self::Jump(_) | Self::Label(_) => (None, &[]),
        }
    }

    pub fn parts_mut(&mut self) -> (Option<&mut usize>, &mut [Value]) {
        match self {
            Self::Assign { variable, operands, .. } => (Some(variable), operands),
            Self::Perform { variable, operands, .. } => (variable.as_mut(), operands),
            Self::Branch { operands, .. } => (None, operands),
            Self::Jump(_) | Self::Label(_) => (None, &mut []),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    /// For a routine, the FPCore that it is made from.
    pub title: String,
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
    /// The result, or the elements of an array that is written out, and the kind of each.
    pub results: Vec<Value>,
    pub kinds: Vec<Kind>,
    pub is_array: bool,
    /// What it calls. Each has one result, and no constants or routines but these.
    pub routines: Vec<Code>,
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
    /// The count that a number is, if it is whole.
    fn count(&mut self, x: &Self::Number) -> Outcome<i64>;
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

    pub fn is_boolean(&self) -> bool {
        !self.is_array && self.kinds == [Kind::TRUTH]
    }

    /// Whether it has a routine, or any jump goes back.
    pub fn has_loop(&self) -> bool {
        let places = self.label_places();
        let goes_back =
            |(index, step): (usize, &Step)| matches!(step, &Step::Jump(label) if places[label] < index);
        !self.routines.is_empty() || self.steps.iter().enumerate().any(goes_back)
    }

    /// Whether it or a routine performs an action that is `wanted`.
    pub fn performs(&self, wanted: impl Fn(Action) -> bool) -> bool {
        let mut steps = std::iter::once(self).chain(&self.routines).flat_map(|code| &code.steps);
        steps.any(|step| matches!(*step, Step::Perform { action, .. } if wanted(action)))
    }

    /// The arguments that it takes for sizes or indices.
    pub fn counted_arguments(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|step| match (step, step.parts().1) {
            (Step::Perform { action: Action::ToCount, .. }, &[Value::Variable(variable)]) => {
                (variable < self.arguments).then_some(variable)
            }
            _ => None,
        })
    }

    /// Drops the arguments that it never reads, and tells which are left.
    pub fn drop_unused_arguments(&mut self) -> Vec<usize> {
        let mut is_kept: Vec<bool> = (0..self.names.len()).map(|index| index >= self.arguments).collect();
        for value in self.steps.iter().flat_map(|step| step.parts().1).chain(&self.results) {
            if let Value::Variable(variable) = *value {
                is_kept[variable] = true;
            }
        }
        let mut kept: Vec<usize> = (0..is_kept.len()).filter(|&variable| is_kept[variable]).collect();
        let renumber = |variable: &mut usize| *variable = kept.partition_point(|other| other < variable);
        let renumber_all = |values: &mut [Value]| {
            for value in values {
                if let Value::Variable(variable) = value {
                    renumber(variable);
                }
            }
        };
        for (variable, operands) in self.steps.iter_mut().map(Step::parts_mut) {
            variable.into_iter().for_each(renumber);
            renumber_all(operands);
        }
        renumber_all(&mut self.results);
        renumber(&mut self.arguments);
        self.names = kept.iter().map(|&variable| self.names[variable].take()).collect();
        kept.truncate(self.arguments);
        kept
    }
}
