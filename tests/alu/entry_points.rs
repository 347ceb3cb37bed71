//! Every way into the fast datapath, against the gate datapath: `Alu::apply`, `Number`, and a
//! machine's predecoded loop. Each has a path of its own for the commonest operands.

use std::io;

use tfpu_emulator::{
    Alu, AluKind, Config, Flags, Machine, Number, Op, Outcome, Place, Rounded, Rounding, Stop, Trits, Word,
};
use tfpu_isa_spec::{Image, Instruction, MACHINE_WIDTHS, Opcode, Operand, Plane, Register, Slot};
use tfpu_lab::vectors::cases;

use crate::seeded::setting;

/// Seeded operands for `op`, each with what the gate datapath makes of them.
fn sample(op: Op, width: u32, mode: Rounding) -> impl Iterator<Item = (Vec<Trits>, Outcome)> {
    let count = match op {
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Fma | Op::Sqrt => 1000,
        Op::DivUp | Op::DivDown | Op::SqrtUp | Op::Dot => 400,
        _ if op.is_elementary() => 8,
        _ => 40,
    };
    let cases =
        cases(op, width, mode, 100 + setting("TFPU_SEED")).take(count * setting("TFPU_SCALE") as usize);
    cases.map(move |case| {
        let outcome = Alu::new(AluKind::Gate, mode).evaluate(op, width, &case.operands);
        (case.operands, outcome)
    })
}

/// Truncation takes a shorter way once `x` is up.
const STICKY: [Flags; 2] = [Flags::NONE, Flags::INEXACT];

fn check_apply<P: Plane>() {
    for (&op, mode) in Op::ALL.iter().flat_map(|op| Rounding::ALL.map(|mode| (op, mode))) {
        for (operands, expected) in sample(op, P::TRITS, mode) {
            let words: Vec<Word<P>> = operands.iter().map(|&word| Word::from_trits(word).unwrap()).collect();
            for sticky in STICKY {
                let mut alu = Alu::new(AluKind::Fast, mode);
                alu.flags = sticky;
                let given = alu.apply(op, &words).map(Word::trits);
                let flags = sticky | expected.map_or(Flags::NONE, |result| result.flags);
                assert_eq!(
                    (given, alu.flags),
                    (expected.map(|result| result.value), flags),
                    "{op:?} {operands:?} {mode}"
                );
            }
            let number = match words[..] {
                _ if mode == Rounding::Nearest => continue,
                [a] => Number::apply(op, [a.into()]),
                [a, b] => Number::apply(op, [a.into(), b.into()]),
                [a, b, c] => Number::apply(op, [a.into(), b.into(), c.into()]),
                _ => continue,
            };
            assert_eq!(
                number.word().map(Word::trits),
                expected.map(|result| result.value),
                "{op:?} {operands:?}"
            );
        }
    }
}

#[test]
fn apply_and_number_match_the_gate_datapath() {
    check_apply::<u8>();
    check_apply::<u16>();
    check_apply::<u32>();
    check_apply::<u64>();
    check_apply::<u128>();
}

const DATA: u32 = 32;

/// A program that loads eight words into `r1` to `r8`, sets the flags from `r9`, performs `op`, and
/// stores its result over the first word. The result's register is also its first operand's.
fn program(op: Op, width: u32, mode: Rounding) -> Image {
    let register = |index: u32| Operand::Register(Register::new(index as usize).unwrap());
    let integer = |value: u32| Operand::Constant(Trits::integer(width, value.into()).unwrap());
    let slots = (0..).zip(Opcode::Alu(op).slots());
    let mut code: Vec<_> = (0..8)
        .map(|index| (Opcode::Load, vec![register(index + 1), register(0), integer(DATA + index)]))
        .collect();
    let operands = match op {
        Op::Qsum => vec![register(1), register(10), integer(4)],
        Op::Qdot => vec![register(1), register(10), register(11), integer(2)],
        _ => slots.map(|(place, &slot)| register(if slot == Slot::Dest { 1 } else { place })).collect(),
    };
    code.extend([
        (Opcode::Li, vec![register(10), integer(DATA)]),
        (Opcode::Li, vec![register(11), integer(DATA + 2)]),
        (Opcode::SetFlags, vec![register(9)]),
        (Opcode::Alu(op), operands),
        (Opcode::Store, vec![register(1), register(0), integer(DATA)]),
        (Opcode::Halt, vec![]),
    ]);
    let mut image = Image::new(width, mode);
    for (address, (opcode, operands)) in (0..).zip(code) {
        image.words.push(Instruction::new(opcode, &operands).unwrap().encode(
            width,
            address,
            &mut image.pool,
        ));
    }
    image
}

#[test]
fn a_running_machine_matches_the_gate_datapath() {
    let mut config = Config::default();
    config.memory = 2 * DATA;
    for (&op, width, mode) in Op::ALL.iter().flat_map(|op| {
        MACHINE_WIDTHS.into_iter().flat_map(move |width| Rounding::ALL.map(|mode| (op, width, mode)))
    }) {
        let mut machine = Machine::new(&program(op, width, mode), config).unwrap();
        let cases = sample(op, width, mode)
            .filter(|(operands, _)| operands.iter().all(|word| word.type_of().is_data()));
        for ((operands, expected), sticky) in
            cases.flat_map(|case| STICKY.map(|sticky| (case.clone(), sticky)))
        {
            for (address, &word) in (DATA..).zip(&operands) {
                machine.set(Place::Memory(address), word);
            }
            machine.set(
                Place::Register(Register::new(9).unwrap()),
                Trits::integer(width, sticky.bits().into()).unwrap(),
            );
            machine.set_pc(0);
            let given = match machine.run(100, &mut io::sink()) {
                Stop::Trapped(trap) => Err(trap.kind),
                _ => Ok(Rounded { value: machine.get(Place::Memory(DATA)).unwrap(), flags: machine.flags() }),
            };
            let expected = expected.map(|result| Rounded { flags: result.flags | sticky, ..result });
            assert_eq!(given, expected, "{op:?} {operands:?} {mode}");
        }
    }
}
