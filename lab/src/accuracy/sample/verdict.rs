//! Whether a condition holds over a whole box of inputs.

use crate::fpcore::{
    Clause,
    code::{Arithmetic, Code, Step, Value},
    evaluate::Store,
    failure::{Failure, Outcome},
    real::{Real, Reals},
    term::Term,
};

/// The most steps in one run of a precondition.
const MAX_STEPS: u64 = 100_000;

/// Only `Never` is relied on. `Always` merely ends the search in a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Never,
    Perhaps,
    Always,
}

/// What is asked of an input.
pub(super) struct Condition<'a> {
    pub code: &'a Code,
    /// The argument of the FPCore that each argument of the code is, in rising order.
    pub axes: Vec<usize>,
    /// Whether the code must give true. If not, it need only have a result.
    pub is_demanded: bool,
    /// Whether it may list separate cases.
    pub is_choice: bool,
}

/// What a variable may hold, if it may hold either of two things.
fn either(first: Outcome<Real>, second: Outcome<Real>) -> Outcome<Real> {
    match (first, second) {
        (Err(failure), other) if failure.is_proof() => other,
        (other, Err(failure)) if failure.is_proof() => other,
        (Ok(x), Ok(y)) if x.is_same(&y) => Ok(y),
        (Ok(x), Ok(y)) if !x.is_infinite() && !y.is_infinite() => {
            Ok(x.bounds(512)?.hull(&*y.bounds(512)?).into())
        }
        _ => Err(Failure::Imprecise),
    }
}

/// Whether a point is proved to meet all the conditions.
pub(super) fn passes(conditions: &[Condition], reals: &mut Reals, point: &[Term]) -> bool {
    let outcome = reals.refine(256, |reals| {
        for condition in conditions {
            reals.spend(condition.overhead())?;
            let arguments = condition.axes.iter().map(|&axis| point[axis].value(reals)).collect();
            let passes = if condition.is_demanded {
                !condition.code.run(reals, arguments, MAX_STEPS)?[0].is_zero()
            } else {
                condition.judge(reals, arguments) != Verdict::Never
            };
            if !passes {
                return Ok(false);
            }
        }
        Ok(true)
    });
    outcome == Ok(true)
}

impl<'a> Condition<'a> {
    pub fn of(clause: &'a Clause) -> Self {
        Self {
            code: &clause.code,
            axes: clause.arguments.clone(),
            is_demanded: true,
            is_choice: clause.is_choice,
        }
    }

    /// The work of a pass over the code, apart from its arithmetic.
    pub fn overhead(&self) -> u64 {
        (1 + self.axes.len() + self.code.steps.len() / 8) as u64
    }

    /// Goes once through the code, down both sides of any branch that the box leaves open. Every
    /// jump but that of a loop goes forward, so a label is met after all the ways to it. Arrays and
    /// routines are not seen through.
    pub fn judge(&self, reals: &mut Reals, arguments: Vec<Outcome<Real>>) -> Verdict {
        let &Self { code, is_demanded, .. } = self;
        if code.performs(|_| true) {
            return Verdict::Perhaps;
        }
        let mut store = Store::new(code, reals, arguments);
        let (mut is_reached, mut is_passed) =
            (vec![false; code.labels.len()], vec![false; code.labels.len()]);
        let (mut is_live, mut is_certain) = (true, true);
        for step in &code.steps {
            match step {
                &Step::Label(label) => {
                    is_live |= is_reached[label];
                    is_passed[label] = true;
                }
                _ if !is_live => {}
                &Step::Jump(label) if is_passed[label] => return Verdict::Perhaps,
                &Step::Jump(label) => (is_reached[label], is_live) = (true, false),
                Step::Assign { variable, function, operands } => {
                    let result = store.read(operands).and_then(|numbers| reals.apply(*function, numbers));
                    store.set(*variable, either(store.number(Value::Variable(*variable)), result));
                }
                Step::Perform { .. } => {}
                Step::Branch { test, operands, when, label } => {
                    let answer = store.read(operands).and_then(|pair| reals.test(*test, &pair[0], &pair[1]));
                    let is_open = answer.is_err_and(|failure| !failure.is_proof());
                    is_reached[*label] |= is_open || answer == Ok(*when);
                    is_live = is_open || answer == Ok(!when);
                    is_certain &= !is_open;
                }
            }
        }

        match store.read(&code.results) {
            _ if !is_live => Verdict::Never,
            Ok([truth]) if is_demanded && truth.is_zero() => Verdict::Never,
            Ok([truth]) if is_demanded && truth.as_exact().is_some() => Verdict::Always,
            Ok(_) if is_certain => Verdict::Always,
            Err(failure) if failure.is_proof() => Verdict::Never,
            _ => Verdict::Perhaps,
        }
    }
}
