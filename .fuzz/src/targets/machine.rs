//! The predecoded machine against plain stepping, alone and under the debugger.

use std::{io::Cursor, sync::atomic::AtomicBool};

use tfpu_emulator::{
    Alu, Guards, Input, Op, Place, Stop, Trits,
    debug::{Debugger, Direction, Event, Expression, Motion, Trigger},
};
use tfpu_isa_spec::{Register, Trit};

use crate::{
    dice::Dice,
    generate::{self, DATA, Sample, any_register, any_word},
    model::Model,
    observe::{assert_alike, run_by_steps},
};

/// A run ends after so many steps or so many stops.
const STEPS: u64 = 600;
const STOPS: usize = 60;

const COMPARISONS: [Op; 6] = [Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge];

pub fn check(bytes: &[u8]) {
    let Some(sample) = generate::sample(bytes) else { return };
    let session = Session { sample: &sample, dice: Dice::new(&bytes[5..8]) };
    if bytes[5] % 3 == 2 { session.debug() } else { session.run() }
}

struct Session<'a> {
    sample: &'a Sample,
    dice: Dice,
}

impl Session<'_> {
    /// Runs in bursts, with output that may fill up, and changes a word now and then between them.
    fn run(mut self) {
        let [mut machine, mut stepped] = [(); 2].map(|()| self.sample.machine());
        for &(register, word) in &self.sample.registers {
            machine.set(Place::Register(register), word);
            stepped.set(Place::Register(register), word);
        }
        let room = self.dice.pick(&[40, 1 << 14, 1 << 14, 1 << 14]);
        let [mut output, mut expected] = [(); 2].map(|()| Cursor::new(vec![0; room].into_boxed_slice()));
        for _ in 0..STOPS {
            let fuel = self.dice.pick(&[1, 2, 7, 40, 200, 200]);
            let stop = machine.run(fuel, &mut output);
            assert_eq!(format!("{stop:?}"), format!("{:?}", run_by_steps(&mut stepped, fuel, &mut expected)));
            assert_alike(&machine, &stepped, self.first_address());
            assert_eq!(output, expected);
            if machine.steps() >= STEPS {
                break;
            }
            if let Some(address) = self.way_on(!matches!(stop, Stop::StepLimit), machine.pc()) {
                machine.set_pc(address);
                stepped.set_pc(address);
            }
            if self.dice.one_in(4) {
                let place = self.place();
                let word = self.damaged(machine.get(place).unwrap());
                machine.set(place, word);
                stepped.set(place, word);
            }
        }
        assert_alike(&machine, &stepped, 0);
    }

    /// Moves both ways among breakpoints and watches, beside a model that takes single steps.
    fn debug(mut self) {
        let Sample { image, config, input, registers } = self.sample;
        let mut debugger = Debugger::new(image, *config, Input::from_bytes(input.as_str())).unwrap();
        let mut model = Model { machine: self.sample.machine(), history: Vec::new(), points: [].into() };
        let set = |debugger: &mut Debugger, model: &mut Model, place, word| {
            let undo = model.machine.set(place, word);
            assert_eq!(debugger.set(place, word), undo.is_some());
            model.history.extend(undo.map(|undo| (undo, None)));
        };
        for &(register, word) in registers {
            set(&mut debugger, &mut model, Place::Register(register), word);
        }
        let mut left = STEPS;
        for turn in 0..STOPS {
            if turn == 0 || self.dice.one_in(5) {
                let (trigger, condition) = self.point();
                let number = debugger.add(trigger, condition, self.dice.one_in(6));
                let point = debugger.breakpoint_mut(number).unwrap();
                point.ignore = self.dice.pick(&[0, 0, 0, 3, 50]);
                model.points.insert(number, point.clone());
            }
            if model.points.len() > 3 || self.dice.one_in(8) {
                model.points.pop_first().map(|(number, _)| debugger.delete(number));
            }
            if self.dice.one_in(10) {
                let place = self.place();
                let word = self.damaged(model.machine.get(place).unwrap());
                set(&mut debugger, &mut model, place, word);
            }

            // Going back stops short of the registers' first values.
            let past = (model.history.len() - registers.len()) as u64;
            let is_backward = past > 0 && self.dice.one_in(5);
            let direction = if is_backward { Direction::Backward } else { Direction::Forward };
            debugger.step_limit = if is_backward { past.min(100) } else { 200 };
            let motion = self.motion();
            let start = model.machine.steps();
            let [mut output, mut expected] = [Vec::new(), Vec::new()];
            let events = model.resume(motion, direction, debugger.step_limit, &mut expected);
            let first = debugger.resume(motion, direction, &mut output, &AtomicBool::new(false));
            let all: Vec<_> = [&first].into_iter().chain(debugger.others()).collect();
            assert_eq!(
                format!("{all:?}"),
                format!("{events:?}"),
                "{motion:?} {direction:?} {:?}",
                model.points
            );
            assert_alike(debugger.machine(), &model.machine, self.first_address());
            assert_eq!(debugger.breakpoints(), &model.points);
            assert_eq!(output, expected);

            left = left.saturating_sub(model.machine.steps().abs_diff(start));
            if left == 0 {
                break;
            }
            let is_stuck = matches!(first, Event::Stopped(Stop::Trapped(_) | Stop::Halted));
            if let Some(address) = self.way_on(is_stuck, model.machine.pc()) {
                debugger.set_pc(address);
                model.history.push((model.machine.set_pc(address).unwrap(), None));
            }
        }
        assert_alike(debugger.machine(), &model.machine, 0);
    }

    /// That of the data. Memory before it is compared only at the end.
    fn first_address(&self) -> u32 {
        self.sample.image.entry - DATA
    }

    /// Where a program is put, to help it past a stop or out of a loop.
    fn way_on(&mut self, is_stuck: bool, pc: u32) -> Option<u32> {
        let code = self.sample.image.entry..self.sample.image.words.len() as u32;
        if is_stuck && code.contains(&(pc + 1)) {
            return Some(pc + 1);
        }
        (is_stuck || self.dice.one_in(6)).then(|| self.sample.code_address(&mut self.dice))
    }

    /// Another word, or the same with one trit changed, which may be of any type or of none.
    fn damaged(&mut self, word: Trits) -> Trits {
        if self.dice.one_in(2) {
            return any_word(&mut self.dice, word.width());
        }
        word.with(self.dice.below(word.width()), self.dice.pick(&Trit::ALL))
    }

    fn place(&mut self) -> Place {
        match self.dice.below(6) {
            0 => Place::Memory(self.sample.code_address(&mut self.dice)),
            1 => Place::Memory(self.first_address() + self.dice.below(DATA)),
            2 => Place::Memory(self.sample.config.memory - 20 - self.dice.below(10)),
            _ => Place::Register(any_register(&mut self.dice)),
        }
    }

    fn integer(&self, value: u32) -> Trits {
        Trits::integer(self.sample.image.width, value.into()).unwrap()
    }

    fn constant(&mut self) -> Expression {
        let value = self.dice.below(5);
        let integer = self.integer(value);
        let real = Alu::default().evaluate(Op::Itof, integer.width(), &[integer]).unwrap().value;
        match self.dice.below(3) {
            0 => Expression::Constant(any_word(&mut self.dice, integer.width())),
            _ => Expression::Literal { integer, real },
        }
    }

    fn value(&mut self) -> Expression {
        let word = match self.place() {
            Place::Register(register) => Expression::Register(register),
            Place::Memory(address) => {
                Expression::Memory(Box::new(Expression::Constant(self.integer(address))))
            }
        };
        match self.dice.below(12) {
            0 => Expression::Pc,
            1 => Expression::Memory(Box::new(word)),
            2 => Expression::Memory(Box::new(Expression::Register(Register::SP))),
            3 | 4 => {
                let op = self.dice.pick(&[Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem]);
                Expression::Apply(op, vec![word, self.constant()])
            }
            5 => Expression::Apply(self.dice.pick(&[Op::Abs, Op::TypeOf, Op::IsReal, Op::Floor]), vec![word]),
            6 => Expression::Overloaded([Op::Iand, Op::And], vec![word, self.constant()]),
            _ => word,
        }
    }

    fn condition(&mut self, depth: u32) -> Expression {
        let comparison = self.dice.pick(&COMPARISONS);
        match self.dice.below(8) {
            0 if depth > 0 => Expression::Both(Box::new([(); 2].map(|()| self.condition(depth - 1)))),
            1 if depth > 0 => Expression::Either(Box::new([(); 2].map(|()| self.condition(depth - 1)))),
            2 => Expression::Not(Box::new(self.value())),
            3 => Expression::Apply(comparison, vec![self.value(), self.value()]),
            _ => Expression::Apply(comparison, vec![self.value(), self.constant()]),
        }
    }

    /// Logic on comparisons of one register with constants, for which the loop keeps a quiet range.
    fn threshold(&mut self, register: Register, depth: u32) -> Expression {
        let choice = if depth > 0 { self.dice.below(6) } else { 3 };
        let mut inner = || self.threshold(register, depth - 1);
        match choice {
            0 => Expression::Both(Box::new([inner(), inner()])),
            1 => Expression::Either(Box::new([inner(), inner()])),
            2 => Expression::Not(Box::new(inner())),
            _ => {
                let mut operands = vec![Expression::Register(register), self.constant()];
                operands.rotate_left(self.dice.below(2) as usize);
                Expression::Apply(self.dice.pick(&COMPARISONS), operands)
            }
        }
    }

    /// What sets off a breakpoint or a watch, and its condition.
    fn point(&mut self) -> (Trigger, Option<Expression>) {
        let register = any_register(&mut self.dice);
        let threshold = self.threshold(register, 2);
        match self.dice.below(8) {
            0 => (Trigger::Value(Place::Register(register)), Some(threshold)),
            1 => (Trigger::Expression(threshold), None),
            2 => (self.trigger(), Some(threshold)),
            _ => (self.trigger(), self.dice.one_in(2).then(|| self.condition(2))),
        }
    }

    fn trigger(&mut self) -> Trigger {
        // The model knows what an instruction reads only while every guard is on.
        let knows_reads = self.sample.config.guards == Guards::ALL;
        match self.dice.below(9) {
            0 | 1 => Trigger::Address(self.sample.code_address(&mut self.dice)),
            2 => Trigger::Type(self.place()),
            3 => Trigger::Expression(self.value()),
            4 => Trigger::Expression(self.condition(2)),
            5 if knows_reads => Trigger::Read(self.place()),
            6 if knows_reads => Trigger::Access(self.place()),
            _ => Trigger::Value(self.place()),
        }
    }

    fn motion(&mut self) -> Motion {
        match self.dice.below(12) {
            0 => Motion::Step(self.dice.pick(&[1, 5, 30])),
            1 => Motion::Next(self.dice.pick(&[1, 5, 30])),
            2 => Motion::Finish,
            3 => Motion::Until(self.sample.code_address(&mut self.dice)),
            4 => Motion::OutOfLoop,
            _ => Motion::Continue,
        }
    }
}
