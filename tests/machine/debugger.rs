//! Random debugging sessions, in which the debugger must do just what its model does.

use std::{collections::HashSet, sync::atomic::AtomicBool};

use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use tfpu_assembler::Assembler;
use tfpu_emulator::{
    AluKind, Guards, Input, Op, Place, Stop, Trits,
    debug::{Debugger, Direction, Event, Expression, Motion, Trigger},
};
use tfpu_isa_spec::{Instruction, MACHINE_WIDTHS, Opcode, Operand, Register};

use crate::{
    config, machine,
    model::Model,
    programs::{MEMORY, Sample, sample},
    state,
};

/// Unlike a random program, this runs for long without a trap. It recurses, reads, prints, changes
/// its mode and the types in its registers, and touches memory in every way.
const BUSY: &str = "
main:   li    r4, 0.1
.again: add   r1, r1, 1
        rem   r2, r1, 8
        store r4, [list + r2]
        rem   r3, r1, 37
        bne   r3, 0, .again
        qsum  r4, r0, 0
        li    r4, list
        qdot  r4, r4, r4, r2
        add   r4, r4, 0.3
        log   r4, r4
        rem   r3, r1, 2
        setround r3
        mov   r3, r2
        call  count
        rem   r3, r1, 5
        bne   r3, 0, .again
        getc  r3
        writestr [text], 0
        store r1, [total]
        print r4
        jmp   .again
count:  ble   r3, 1, .done
        push  ra
        sub   r3, r3, 1
        push  r3
        call  count
        pop   r3
        sub   r3, r3, 1
        call  count
        pop   ra
.done:  load  r2, [total]
        ret
        .space 27
list:   .space 8
total:  .word 0
text:   .word 'o', 'k', 0";

fn busy() -> impl Strategy<Value = Sample> {
    select(&MACHINE_WIDTHS[..]).prop_map(|width| Sample {
        image: Assembler::default().assemble("busy", format!(".width {width}\n{BUSY}")).unwrap(),
        input: "the quick brown fox".to_owned(),
    })
}

/// Choices, made from random numbers.
struct Dice(std::vec::IntoIter<u32>, u32);

impl Dice {
    fn below(&mut self, count: u32) -> u32 {
        self.0.next().unwrap_or(count - 1) % count
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    fn register(&mut self) -> Register {
        Register::new(self.pick(&[1, 1, 2, 3, 4, 5, 30, 31])).unwrap()
    }

    fn place(&mut self) -> Place {
        match self.below(2) {
            0 => Place::Register(self.register()),
            _ => Place::Memory(self.pick(&[60, 64, 67, 68, 69, 71, 72, MEMORY - 1, MEMORY - 4, MEMORY - 11])),
        }
    }

    fn integer(&mut self) -> Trits {
        Trits::integer(self.1, self.pick(&[0, 1, 2, 5, 7, 60, 68, 90, 500, 2000])).unwrap()
    }

    fn constant(&mut self) -> Expression {
        let integer = self.integer();
        if self.below(2) == 0 {
            return Expression::Constant(integer);
        }
        let real = tfpu_emulator::Alu::default().evaluate(Op::Itof, self.1, &[integer]).unwrap().value;
        Expression::Literal { integer, real }
    }

    fn value(&mut self) -> Expression {
        let register = Expression::Register(self.register());
        let constant = self.constant();
        match self.below(14) {
            0 => Expression::Pc,
            1 => Expression::Memory(Box::new(constant)),
            2 => Expression::Memory(Box::new(register)),
            3..6 => Expression::Apply(self.pick(&[Op::Add, Op::Div, Op::Rem]), vec![register, constant]),
            6 => Expression::Apply(Op::Sin, vec![register]),
            7 => Expression::Overloaded([Op::Iand, Op::And], vec![register, constant]),
            8 => Expression::Power(Box::new([constant, register])),
            _ => register,
        }
    }

    fn condition(&mut self) -> Expression {
        match self.below(8) {
            0 => Expression::Both(Box::new([self.condition(), self.condition()])),
            1 => Expression::Either(Box::new([self.condition(), self.condition()])),
            2 => Expression::Not(Box::new(self.value())),
            _ => {
                let left = if self.below(2) == 0 {
                    self.value()
                } else {
                    Expression::Register(Register::new(1).unwrap())
                };
                Expression::Apply(self.pick(&[Op::Eq, Op::Eq, Op::Gt, Op::Lt]), vec![left, self.constant()])
            }
        }
    }

    /// Logic on comparisons of one register with integers, for which the loop keeps a quiet range.
    fn threshold(&mut self, register: Register) -> Expression {
        match self.below(9) {
            0 => Expression::Both(Box::new([self.threshold(register), self.threshold(register)])),
            1 => Expression::Either(Box::new([self.threshold(register), self.threshold(register)])),
            2 => Expression::Not(Box::new(self.threshold(register))),
            3 => Expression::Register(register),
            _ => {
                let mut operands = vec![Expression::Register(register), self.constant()];
                operands.rotate_left(self.below(2) as usize);
                Expression::Apply(self.pick(&[Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge]), operands)
            }
        }
    }

    fn point(&mut self) -> (Trigger, Option<Expression>) {
        let register = self.register();
        match self.below(8) {
            0 => (Trigger::Value(Place::Register(register)), Some(self.threshold(register))),
            1 => (Trigger::Expression(self.threshold(register)), None),
            2 => (Trigger::Address(self.below(34)), Some(self.threshold(register))),
            _ => (self.trigger(), (self.below(2) == 0).then(|| self.condition())),
        }
    }

    fn trigger(&mut self) -> Trigger {
        match self.below(10) {
            0 | 1 => Trigger::Address(self.below(34)),
            2 => Trigger::Addresses(vec![self.below(34), 34 + self.below(30)]),
            3 | 4 => Trigger::Value(self.place()),
            5 => Trigger::Type(self.place()),
            6 => Trigger::Read(self.place()),
            7 => Trigger::Access(self.place()),
            8 => Trigger::Expression(self.value()),
            _ => Trigger::Expression(self.condition()),
        }
    }

    fn motion(&mut self) -> Motion {
        let (count, start) = (self.pick(&[1, 1, 2, 7, 300, 5000]), self.below(34));
        match self.below(10) {
            0 | 1 => Motion::Step(count),
            2 => Motion::Next(count),
            3 => Motion::Finish,
            4 => Motion::Leave(count.min(3)),
            5 => Motion::Until(start),
            6 => Motion::OutOfLoop,
            7 => Motion::Past { start: start / 3, end: start },
            _ => Motion::Continue,
        }
    }
}

fn session(sample: &Sample, alu: AluKind, numbers: Vec<u32>) -> Result<(), TestCaseError> {
    let input = Input::from_bytes(sample.input.as_str());
    let mut debugger = Debugger::new(&sample.image, config(Guards::ALL, alu), input).unwrap();
    let mut model = Model {
        machine: machine(sample, Guards::ALL, AluKind::Fast),
        history: Vec::new(),
        points: Default::default(),
    };
    let mut dice = Dice(numbers.into_iter(), sample.image.width);
    while dice.0.len() > 0 {
        let (mut output, mut expected) = (Vec::new(), Vec::new());
        match dice.below(16) {
            0..3 => {
                let (trigger, condition) = dice.point();
                let number = debugger.add(trigger, condition, dice.below(5) == 0);
                let point = debugger.breakpoint_mut(number).unwrap();
                (point.enabled, point.ignore) = (dice.below(10) > 0, dice.pick(&[0, 0, 0, 3, 1500]));
                model.points.insert(number, point.clone());
            }
            3..6 => _ = model.points.pop_first().map(|(number, _)| debugger.delete(number)),
            6 => {
                let (place, word) = (dice.place(), dice.integer());
                prop_assert!(debugger.set(place, word));
                model.history.push((model.machine.set(place, word).unwrap(), None));
            }
            7 => {
                let print = Instruction::new(Opcode::Print, &[Operand::Register(dice.register())]).unwrap();
                prop_assert!(debugger.execute(&print, &mut output).is_ok());
                model.history.push((model.machine.execute(&print, &mut expected).unwrap(), None));
            }
            turn => {
                let (motion, direction) =
                    (dice.motion(), if turn < 13 { Direction::Forward } else { Direction::Backward });
                debugger.step_limit = if alu == AluKind::Gate { 300 } else { dice.pick(&[50, 9000, 9000]) };
                let events = model.resume(motion, direction, debugger.step_limit, &mut expected);
                let first = debugger.resume(motion, direction, &mut output, &AtomicBool::new(false));
                let all: Vec<_> = [&first].into_iter().chain(debugger.others()).collect();
                prop_assert_eq!(
                    format!("{all:?}"),
                    format!("{events:?}"),
                    "{:?} {:?} {:?}",
                    motion,
                    direction,
                    model.points
                );
                if matches!(first, Event::Stopped(Stop::Trapped(_) | Stop::Halted)) {
                    let address = (model.machine.pc() + 1) % 34;
                    debugger.set_pc(address);
                    model.history.push((model.machine.set_pc(address).unwrap(), None));
                }
            }
        }
        prop_assert_eq!(output, expected);
        prop_assert_eq!(state(debugger.machine()), state(&model.machine));
        prop_assert_eq!(
            (debugger.history(), debugger.breakpoints()),
            ((model.history.len(), true), &model.points)
        );
        let written = model.history.last().into_iter().flat_map(|(undo, _)| undo.places());
        let names = |places: Vec<Place>| places.iter().map(Place::to_string).collect::<HashSet<_>>();
        prop_assert_eq!(names(debugger.last_written().collect()), names(written.collect()));
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn checkpoints_and_probes_cannot_be_observed(
        sample in prop_oneof![1 => sample(), 2 => busy()],
        alu in prop_oneof![9 => Just(AluKind::Fast), 1 => Just(AluKind::Gate)],
        numbers in prop::collection::vec(any::<u32>(), 400),
    ) {
        session(&sample, alu, numbers)?;
    }
}
