//! Rewriting code so that intervals see which of its terms are the same.
//!
//! An interval times another like it may be negative, but its square is not. So in
//! `(* (- x 1) (- x 1))` the two differences must be one variable. The rewritten code is equal to
//! the first over the reals, but would round differently in a format.

use std::collections::HashMap;

use tfpu_isa_spec::Op;

use super::code::{Code, Function, Step, Value};

const MUL: Function = Function::Alu(Op::Mul);

/// The code with each repeated term worked out once, and `(c * d) * d` as `c * (d * d)`.
pub(super) fn terms(mut code: Code) -> Code {
    // Only a copy ever changes a variable, and only a label has another way in. So what was worked
    // out since the last of those still holds.
    let mut computed: HashMap<(Function, Vec<Value>), Value> = HashMap::new();
    let mut factors: HashMap<Value, [Value; 2]> = HashMap::new();
    let mut aliases: HashMap<Value, Value> = HashMap::new();
    let rename = |values: &mut [Value], aliases: &HashMap<Value, Value>| {
        values.iter_mut().for_each(|value| *value = *aliases.get(value).unwrap_or(value));
    };
    for mut step in std::mem::take(&mut code.steps) {
        rename(step.parts_mut().1, &aliases);
        match &mut step {
            Step::Assign { function: Function::Copy, .. } | Step::Label(_) => {
                (computed, factors) = Default::default();
            }
            Step::Assign { variable, function, operands } => {
                let result = Value::Variable(*variable);
                let first = *computed.entry((*function, operands.clone())).or_insert(result);
                if first != result {
                    aliases.insert(result, first);
                    continue;
                }
                if *function == MUL {
                    if let Some([other, twice]) = repeated_factor(operands, &factors) {
                        let square = code.names.len();
                        code.names.push(None);
                        code.steps.push(Step::Assign {
                            variable: square,
                            function: MUL,
                            operands: vec![twice; 2],
                        });
                        *operands = vec![other, Value::Variable(square)];
                    }
                    factors.insert(result, [operands[0], operands[1]]);
                }
            }
            Step::Perform { .. } | Step::Branch { .. } | Step::Jump(_) => {}
        }
        code.steps.push(step);
    }
    rename(&mut code.results, &aliases);
    code
}

/// `[c, d]`, if the operands of a product are `d` and the product of `c` and `d`, in any order.
fn repeated_factor(operands: &[Value], factors: &HashMap<Value, [Value; 2]>) -> Option<[Value; 2]> {
    [(operands[0], operands[1]), (operands[1], operands[0])].into_iter().find_map(|(product, twice)| {
        let &[first, second] = factors.get(&product)?;
        [[first, second], [second, first]].into_iter().find(|pair| pair[1] == twice)
    })
}
