//! Conditions that compare one register with constants, which the loop seldom tests, against a
//! debugger that tests them at every step.

use std::sync::atomic::AtomicBool;

use pretty_assertions::assert_eq;
use tfpu_assembler::Assembler;
use tfpu_emulator::{
    Config, Input, Machine, Place,
    debug::{Debugger, Direction, Expression, Motion, Trigger},
};
use tfpu_isa_spec::{Image, MACHINE_WIDTHS, Op, Register};

use crate::model::Model;

/// Numbers that agree in their first 40 bits, or have exponents past 2^20, and values of other types.
const VALUES: &str = "0, 1, -1, 7, 0.1, -0.1, 1.0, 0x1.000001p0, 0x1.0000000000001p0, 0x0.fffffffffffffp0, \
    -1.0, -0x1.0000000000001p0, 1.33, 1.34, 7.0, 0x1p1048575, 0x1.4p1048576, 0x1p2000000, -0x1p2000000, \
    0x1.4p-2000000, 0x1p-1048576, -0x1p-1048577, inf, -inf, 2i";
const COUNT: usize = 25;

/// A program that loads the values into `r2`, with strides that make each follow many others.
fn program(width: u32, choice: &str) -> Image {
    let source = format!(
        ".width {width}\nvalues: .word {VALUES}\nmain: add r1, r1, 1\n div r3, r1, {COUNT}\n mul r3, r3, r1\n \
         {choice}\n load r2, [values + r3]\n blt r1, 300, main\n halt"
    );
    Assembler::default().assemble("test", source).unwrap()
}

fn check(image: &Image, trigger: Trigger, condition: Option<Expression>) {
    let mut config = Config::default();
    config.memory = 64;
    let mut debugger = Debugger::new(image, config, Input::default()).unwrap();
    let number = debugger.add(trigger, condition, false);
    let points = [(number, debugger.breakpoint_mut(number).unwrap().clone())].into();
    let mut model = Model { machine: Machine::new(image, config).unwrap(), history: Vec::new(), points };
    for direction in [Direction::Forward, Direction::Backward] {
        for _ in 0..25 {
            let expected = model.resume(Motion::Continue, direction, u64::MAX, &mut Vec::new());
            let event =
                debugger.resume(Motion::Continue, direction, &mut Vec::new(), &AtomicBool::new(false));
            assert_eq!(
                (format!("{event:?}"), debugger.machine().steps()),
                (format!("{:?}", expected[0]), model.machine.steps()),
                "{:?}",
                model.points
            );
        }
    }
}

#[test]
fn every_comparison_with_every_constant_stops_where_it_should() {
    let register = Register::new(2).unwrap();
    let choices = [format!("rem r3, r3, {COUNT}"), "rem r3, r3, 18\n add r3, r3, 4".to_owned()];
    for (width, choice) in MACHINE_WIDTHS.into_iter().zip(choices.iter().cycle()) {
        let image = program(width, choice);
        for (index, op) in (0..COUNT).flat_map(|index| [Op::Eq, Op::Lt, Op::Le].map(|op| (index, op))) {
            let mut operands = vec![Expression::Register(register), Expression::Constant(image.words[index])];
            for _ in 0..2 {
                operands.reverse();
                let condition = Expression::Apply(op, operands.clone());
                check(&image, Trigger::Value(Place::Register(register)), Some(condition.clone()));
                check(&image, Trigger::Address(image.entry), Some(condition.clone()));
                check(&image, Trigger::Expression(condition), None);
            }
        }
        check(&image, Trigger::Type(Place::Register(register)), None);
    }
}
