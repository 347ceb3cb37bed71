//! An FPCore as flat code over numbered variables, and its meaning in any arithmetic.

use tfpu_isa_spec::Op;

use super::number::Constant;

/// An elementary function counts as this many steps, so that the limit on steps is one on time.
const FUNCTION_STEPS: u64 = 200;

/// An operand. A truth value is the number 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Variable(usize),
    Constant(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Copy,
    Alu(Op),
    /// The ALU has none. Its range needs no scaling, so there it is `sqrt(fma(x, x, y * y))`.
    Hypot,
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
        test: Op,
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
    /// What each label is for.
    pub labels: Vec<&'static str>,
    pub steps: Vec<Step>,
    /// The result, or the elements of an array.
    pub results: Vec<Value>,
    pub is_boolean: bool,
}

/// A number format that code can run in. `None` is an operation without a result.
pub(crate) trait Arithmetic {
    type Number: Clone;

    /// Whether an operation without a result ends the run, as a trap does. If not, it spoils only
    /// what depends on it.
    const TRAPS: bool = true;

    fn constant(&mut self, constant: &Constant) -> Option<Self::Number>;
    fn apply(&mut self, op: Op, operands: &[Self::Number]) -> Option<Self::Number>;
    fn hypot(&mut self, x: &Self::Number, y: &Self::Number) -> Option<Self::Number>;
    fn test(&mut self, test: Op, x: &Self::Number, y: &Self::Number) -> Option<bool>;
}

/// Why code gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Undefined,
    StepLimit,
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

    /// The results for some arguments, within `limit` steps.
    pub fn run<A: Arithmetic>(
        &self,
        arithmetic: &mut A,
        arguments: &[Constant],
        limit: u64,
    ) -> Result<Vec<A::Number>, Failure> {
        let mut variables: Vec<_> = arguments.iter().map(|argument| arithmetic.constant(argument)).collect();
        let constants: Vec<_> = self.constants.iter().map(|constant| arithmetic.constant(constant)).collect();
        variables.resize(self.names.len(), None);
        let (places, mut next, mut fuel, mut numbers) = (self.label_places(), 0, limit, Vec::new());
        let read = |variables: &[Option<A::Number>], values: &[Value], numbers: &mut Vec<A::Number>| {
            numbers.clear();
            for value in values {
                let (Value::Variable(index) | Value::Constant(index)) = *value;
                let source = if *value == Value::Variable(index) { variables } else { &constants };
                numbers.push(source[index].clone().ok_or(Failure::Undefined)?);
            }
            Ok(())
        };
        while let Some(step) = self.steps.get(next) {
            let is_costly =
                matches!(step, Step::Assign { function: Function::Alu(op), .. } if op.is_elementary());
            fuel = fuel.checked_sub(if is_costly { FUNCTION_STEPS } else { 1 }).ok_or(Failure::StepLimit)?;
            next += 1;
            match step {
                Step::Assign { variable, function, operands } => {
                    let result =
                        read(&variables, operands, &mut numbers).ok().and_then(|()| match function {
                            Function::Copy => numbers.pop(),
                            Function::Alu(op) => arithmetic.apply(*op, &numbers),
                            Function::Hypot => arithmetic.hypot(&numbers[0], &numbers[1]),
                        });
                    if A::TRAPS && result.is_none() {
                        return Err(Failure::Undefined);
                    }
                    variables[*variable] = result;
                }
                Step::Branch { test, operands, when, label } => {
                    read(&variables, operands, &mut numbers)?;
                    if arithmetic.test(*test, &numbers[0], &numbers[1]).ok_or(Failure::Undefined)? == *when {
                        next = places[*label];
                    }
                }
                Step::Jump(label) => next = places[*label],
                Step::Label(_) => {}
            }
        }
        read(&variables, &self.results, &mut numbers).map(|()| numbers)
    }
}
