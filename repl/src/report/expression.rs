//! Why an expression has no value.

use tfpu_emulator::{Machine, TrapKind, debug::Expression};
use tfpu_isa_spec::{Op, Type};

use super::machine::value;
use crate::error::Error;

/// The error for a trap that `expression` met.
pub fn trapped(kind: TrapKind, expression: &Expression, machine: &Machine) -> Error {
    Error::message(format_args!("trap {kind}: {}", cause(kind, expression, machine)))
}

/// The step at which an expression traps, with its operands, or else why it is no condition.
pub fn cause(kind: TrapKind, expression: &Expression, machine: &Machine) -> String {
    let is_logical = matches!(expression, Expression::Both(_) | Expression::Either(_));
    let operands = expression.operands();
    if expression.evaluate(machine).is_ok() {
        return format!("{} is neither a boolean nor an integer", operand(expression, machine));
    }
    let fails =
        |side: &&Expression| side.evaluate(machine).is_err() || (is_logical && side.holds(machine).is_err());
    if let Some(inner) = operands.iter().find(fails) {
        return cause(kind, inner, machine);
    }
    let mut shown: Vec<_> = operands.iter().map(|each| operand(each, machine)).collect();
    let last = shown.pop().unwrap_or_default();
    let list = if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) };
    let name = match (expression, expression.operation(machine)) {
        (Expression::Memory(_), _) if kind == TrapKind::Type => return format!("{list} is not an address"),
        (Expression::Memory(_), _) => return format!("{list} is outside memory"),
        (Expression::Not(_), _) => "`!`".to_owned(),
        (Expression::Power(_), _) => "`**`".to_owned(),
        (_, Some((op, _))) => format!("`{}`", op.mnemonic()),
        _ => {
            expression.ops().iter().map(|op| format!("`{}`", op.mnemonic())).collect::<Vec<_>>().join(" or ")
        }
    };
    match kind {
        TrapKind::Type => format!("{name} does not take {list}{}", advice(expression, machine)),
        _ => format!("{}: {name} of {list}", kind.meaning()),
    }
}

/// A value and its type, after the place that it is in.
fn operand(expression: &Expression, machine: &Machine) -> String {
    let Ok(word) = expression.evaluate(machine) else { return String::new() };
    let shown = format!("{} ({})", value(word, machine.rounding()), word.type_of());
    match (expression, expression.place(machine)) {
        (Expression::Register(_) | Expression::Memory(_), Ok(place)) => format!("{place} = {shown}"),
        _ => shown,
    }
}

/// The remedy, if the operation would take the real of each integer.
fn advice(expression: &Expression, machine: &Machine) -> &'static str {
    let converted = |each: &Expression| match each.evaluate(machine).map(|word| word.type_of()) {
        Ok(Type::Integer) => Expression::Apply(Op::Itof, vec![each.clone()]),
        _ => each.clone(),
    };
    let takes = |&op: &_| {
        Expression::Apply(op, expression.operands().iter().map(converted).collect())
            .operation(machine)
            .is_some()
    };
    if expression.ops().iter().any(takes) { "; `itof` makes an integer a real" } else { "" }
}
