//! Running flat code in any arithmetic.

use std::rc::Rc;

use super::{
    code::{Action, Arithmetic, Code, Function, Step, Test, Value},
    failure::{Failure, Outcome},
    number::Constant,
};

/// An elementary function counts as this many steps, so that the limit on steps is one on time.
const FUNCTION_STEPS: u64 = 200;

/// The most elements of an array, and the most variables in the calls that have not returned.
const MAX_CELLS: usize = 1 << 22;

#[derive(Clone)]
enum Datum<T> {
    Number(T),
    Count(i64),
    Array(Rc<Vec<Outcome<Datum<T>>>>),
}

/// What is in each variable and constant of some code, or why nothing is.
pub(crate) struct Store<T> {
    variables: Vec<Outcome<Datum<T>>>,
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
        let mut variables: Vec<_> = arguments.into_iter().map(|x| x.map(Datum::Number)).collect();
        variables.resize(code.names.len(), Err(Failure::Undefined));
        Self { variables, constants, numbers: Vec::new() }
    }

    fn get(&self, value: Value) -> Outcome<Datum<T>> {
        match value {
            Value::Variable(index) => self.variables[index].clone(),
            Value::Constant(index) => self.constants[index].clone().map(Datum::Number),
            Value::Count(count) => Ok(Datum::Count(count)),
        }
    }

    pub fn number(&self, value: Value) -> Outcome<T> {
        if let Datum::Number(x) = self.get(value)? { Ok(x) } else { Err(Failure::Undefined) }
    }

    fn count(&self, value: Value) -> Outcome<i64> {
        if let Datum::Count(count) = self.get(value)? { Ok(count) } else { Err(Failure::Undefined) }
    }

    fn index(&self, value: Value) -> Outcome<usize> {
        self.count(value)?.try_into().map_err(|_| Failure::Undefined)
    }

    fn array(&self, value: Value) -> Outcome<Rc<Vec<Outcome<Datum<T>>>>> {
        if let Datum::Array(array) = self.get(value)? { Ok(array) } else { Err(Failure::Undefined) }
    }

    pub fn read(&mut self, values: &[Value]) -> Outcome<&[T]> {
        self.numbers.clear();
        for &value in values {
            self.numbers.push(self.number(value)?);
        }
        Ok(&self.numbers)
    }

    pub fn set(&mut self, variable: usize, number: Outcome<T>) {
        self.variables[variable] = number.map(Datum::Number);
    }
}

/// A call that has not returned.
struct Frame<T> {
    /// The caller: its routine, next step and variables, and the one that takes the result.
    place: (usize, usize),
    variables: Vec<Outcome<Datum<T>>>,
    variable: Option<usize>,
}

struct Run<'a, A: Arithmetic> {
    arithmetic: &'a mut A,
    store: Store<A::Number>,
    fuel: u64,
}

impl Code {
    /// The numbers of the result for some arguments, within `limit` steps.
    pub fn run<A: Arithmetic>(
        &self,
        arithmetic: &mut A,
        arguments: Vec<Outcome<A::Number>>,
        limit: u64,
    ) -> Outcome<Vec<A::Number>> {
        let mut run = Run { store: Store::new(self, arithmetic, arguments), arithmetic, fuel: limit };
        run.execute(self)?;
        let mut numbers = Vec::new();
        for &result in &self.results {
            run.flatten(run.store.get(result)?, &mut numbers)?;
        }
        Ok(numbers)
    }
}

impl<A: Arithmetic> Run<'_, A> {
    fn spend(&mut self, steps: u64) -> Outcome<()> {
        self.fuel = self.fuel.checked_sub(steps).ok_or(Failure::StepLimit)?;
        Ok(())
    }

    /// Pays for `count` more cells of something that has `cells` then.
    fn allocate(&mut self, count: usize, cells: usize) -> Outcome<()> {
        if cells > MAX_CELLS { Err(Failure::StepLimit) } else { self.spend(count as u64) }
    }

    fn execute(&mut self, main: &Code) -> Outcome<()> {
        let routines = main.routines.iter().chain([main]);
        let routines: Vec<_> = routines.map(|code| (code, code.label_places())).collect();
        let (mut routine, mut next) = (main.routines.len(), 0);
        let (mut frames, mut cells) = (Vec::<Frame<_>>::new(), 0);
        loop {
            let (code, places) = &routines[routine];
            let Some(step) = code.steps.get(next) else {
                let Some(frame) = frames.pop() else { return Ok(()) };
                let result = self.store.get(code.results[0]);
                cells -= code.names.len() + 1;
                (routine, next) = frame.place;
                self.store.variables = frame.variables;
                self.give(frame.variable, result)?;
                continue;
            };
            let is_costly =
                matches!(step, Step::Assign { function: Function::Alu(op), .. } if op.is_elementary());
            self.spend(if is_costly { FUNCTION_STEPS } else { 1 })?;
            next += 1;
            match step {
                Step::Assign { variable, function, operands } => {
                    let result = self.apply(*function, operands);
                    self.give(Some(*variable), result)?;
                }
                &Step::Perform { variable, action: Action::Call(callee), ref operands } => {
                    let count = main.routines[callee].names.len();
                    cells += count + 1;
                    self.allocate(count / 8, cells)?;
                    let mut variables: Vec<_> = operands.iter().map(|&value| self.store.get(value)).collect();
                    variables.resize(count, Err(Failure::Undefined));
                    std::mem::swap(&mut variables, &mut self.store.variables);
                    frames.push(Frame { place: (routine, next), variables, variable });
                    (routine, next) = (callee, 0);
                }
                Step::Perform { variable, action, operands } => {
                    let result = self.perform(*action, operands);
                    self.give(*variable, result)?;
                }
                Step::Branch { test, operands, when, label } => {
                    if self.test(*test, *operands)? == *when {
                        next = places[*label];
                    }
                }
                Step::Jump(label) => next = places[*label],
                Step::Label(_) => {}
            }
        }
    }

    /// Keeps a result. A failure that no variable carries on ends the run.
    fn give(&mut self, variable: Option<usize>, result: Outcome<Datum<A::Number>>) -> Outcome<()> {
        match variable {
            Some(variable) if result.is_ok() || !A::TRAPS => self.store.variables[variable] = result,
            _ => drop(result?),
        }
        Ok(())
    }

    fn apply(&mut self, function: Function, operands: &[Value]) -> Outcome<Datum<A::Number>> {
        if function == Function::Copy {
            return self.store.get(operands[0]);
        }
        self.arithmetic.apply(function, self.store.read(operands)?).map(Datum::Number)
    }

    fn test(&mut self, test: Test, [x, y]: [Value; 2]) -> Outcome<bool> {
        match (self.store.get(x)?, self.store.get(y)?) {
            (Datum::Number(x), Datum::Number(y)) => self.arithmetic.test(test, &x, &y),
            (Datum::Count(x), Datum::Count(y)) => Ok(test.holds(x.cmp(&y))),
            _ => Err(Failure::Undefined),
        }
    }

    fn perform(&mut self, action: Action, operands: &[Value]) -> Outcome<Datum<A::Number>> {
        let store = &mut self.store;
        match (action, operands) {
            (Action::New, &[length]) => {
                let length = store.index(length)?;
                self.allocate(length, length)?;
                Ok(Datum::Array(Rc::new(vec![Err(Failure::Undefined); length])))
            }
            (Action::Put, &[Value::Variable(array), index, element]) => {
                let (index, element) = (store.index(index)?, store.get(element));
                match &mut store.variables[array] {
                    Ok(Datum::Array(array)) => Rc::make_mut(array)[index] = element,
                    other => drop(other.clone()?),
                }
                Ok(Datum::Count(0))
            }
            (Action::Element, &[array, index]) => {
                store.array(array)?.get(store.index(index)?).ok_or(Failure::Undefined)?.clone()
            }
            (Action::First, &[array]) => store.array(array)?.first().cloned().unwrap_or(store.get(array)),
            (Action::Length, &[array]) => Ok(Datum::Count(store.array(array)?.len() as i64)),
            (Action::ToCount, &[x]) => self.arithmetic.count(&store.number(x)?).map(Datum::Count),
            (Action::ToNumber, &[count]) => {
                self.arithmetic.constant(&Constant::whole(store.count(count)?)).map(Datum::Number)
            }
            (Action::Next, &[count]) => Ok(Datum::Count(store.count(count)? + 1)),
            (Action::Check, &[x, y]) if store.count(x)? == store.count(y)? => Ok(Datum::Count(0)),
            _ => Err(Failure::Undefined),
        }
    }

    fn flatten(&mut self, datum: Datum<A::Number>, numbers: &mut Vec<A::Number>) -> Outcome<()> {
        match datum {
            Datum::Number(x) => numbers.push(x),
            Datum::Count(_) => return Err(Failure::Undefined),
            Datum::Array(array) => {
                self.allocate(array.len(), numbers.len())?;
                array.iter().try_for_each(|element| self.flatten(element.clone()?, numbers))?;
            }
        }
        Ok(())
    }
}
