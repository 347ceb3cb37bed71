//! Linear-scan register allocation.

use std::collections::BTreeSet;

use super::code::{Code, Step, Value};

/// The registers r1 to r26 hold variables. The three above them are for the emitter.
pub(super) const REGISTERS: usize = 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Home {
    Register(usize),
    /// A word of the spill area.
    Spilled(usize),
}

/// The first and last time at which each variable is needed. Arguments arrive at time 0, and step
/// i is at time i + 1.
fn lifetimes(code: &Code) -> Vec<(usize, usize)> {
    let mut spans: Vec<_> = (0..code.names.len())
        .map(|variable| (if variable < code.arguments { 0 } else { usize::MAX }, 0))
        .collect();
    let mut touch = |time: usize, values: &[Value]| {
        for value in values {
            if let &Value::Variable(variable) = value {
                spans[variable] = (spans[variable].0.min(time), time);
            }
        }
    };
    let (places, mut loop_ends) = (code.label_places(), vec![None; code.steps.len() + 2]);
    for (time, step) in (1..).zip(&code.steps) {
        let (variable, operands) = step.parts();
        touch(time, operands);
        touch(time, variable.map(Value::Variable).as_slice());
        if let &Step::Jump(label) = step
            && places[label] < time
        {
            loop_ends[places[label] + 1] = Some(time);
        }
    }
    touch(code.steps.len() + 1, &code.results);

    // A variable from before a loop that is last used inside it is needed until that loop ends.
    // Loops nest, so those around a time form a chain from the innermost out.
    let (mut loops, mut innermost, mut open) =
        (Vec::<(usize, usize, Option<usize>)>::new(), Vec::new(), None::<usize>);
    for (time, end) in loop_ends.into_iter().enumerate() {
        open = open.and_then(|index| if loops[index].1 < time { loops[index].2 } else { Some(index) });
        if let Some(end) = end {
            loops.push((time, end, open));
            open = Some(loops.len() - 1);
        }
        innermost.push(open);
    }
    for (first, last) in &mut spans {
        let around =
            std::iter::successors(innermost[*last], |&index| loops[index].2).map(|index| loops[index]);
        *last = around.take_while(|&(start, ..)| start > *first).last().map_or(*last, |(_, end, _)| end);
    }
    spans
}

/// A home for each variable. When registers run out, the variable that lives longest is spilled.
pub(super) fn homes(code: &Code) -> Vec<Home> {
    let spans = lifetimes(code);
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&variable| spans[variable].0);
    let mut homes = vec![Home::Register(0); spans.len()];
    let (mut free, mut live, mut spilled) = ((1..=REGISTERS).collect::<BTreeSet<_>>(), BTreeSet::new(), 0..);
    for variable in order {
        // A step reads its operands before it writes, so its result may take the place of one.
        let (first, last) = spans[variable];
        while let Some(&(end, register, _)) = live.first().filter(|_| first > 0)
            && end <= first
        {
            live.pop_first();
            free.insert(register);
        }
        let mut spill = |variable: usize| homes[variable] = Home::Spilled(spilled.next().unwrap_or_default());
        let register = match (free.pop_first(), live.last().copied()) {
            (Some(register), _) => register,
            (None, Some((end, register, longest))) if end > last => {
                live.pop_last();
                spill(longest);
                register
            }
            _ => {
                spill(variable);
                continue;
            }
        };
        homes[variable] = Home::Register(register);
        live.insert((last, register, variable));
    }
    homes
}
