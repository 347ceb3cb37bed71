//! Random programs, and random input for them.

use proptest::{prelude::*, sample::select};
use tfpu_assembler::Assembler;
use tfpu_isa_spec::{Image, MACHINE_WIDTHS, Op, Opcode, Rounding, Slot};
use tfpu_lab::vectors::Words;

pub const MEMORY: u32 = 96;
const LENGTH: usize = 60;

#[derive(Clone, Debug)]
pub struct Sample {
    pub image: Image,
    pub input: String,
}

/// The instructions that the cache handles, and those that move words about, come more often.
const COMMON: &[Opcode] = &[
    Opcode::Li,
    Opcode::Li,
    Opcode::Load,
    Opcode::Store,
    Opcode::Push,
    Opcode::Pop,
    Opcode::Call,
    Opcode::Ret,
    Opcode::Read,
    Opcode::Blt,
    Opcode::Bne,
    Opcode::Bt,
    Opcode::SetRound,
    Opcode::Alu(Op::Add),
    Opcode::Alu(Op::Mul),
    Opcode::Alu(Op::Div),
];

fn line(opcode: Opcode, choices: [usize; 4], words: &mut Words, mode: Rounding) -> String {
    let mut operand = |slot: &Slot, choice: usize| {
        let (register, label) = (
            ["r0", "r1", "r2", "r3", "r4", "sp", "ra"][choice / 8 % 7],
            format!("at{}", choice / 8 % LENGTH),
        );
        match (slot, choice % 8) {
            (Slot::Run(_), _) => "r1".to_owned(),
            (Slot::Target, _) | (Slot::Callee, 2..) => label,
            (Slot::Base, 3..) => "r0".to_owned(),
            (Slot::Offset, 1..) => (choice / 8 % 100).to_string(),
            (Slot::Value, 0) => format!("&{label}"),
            (Slot::Value, 1) => (choice / 8 % 3).to_string(),
            (Slot::Value, 2) => format!("{}.1", choice / 8 % 9),
            (Slot::Value, 3) => std::iter::repeat_with(|| words.any())
                .find(|word| word.type_of().is_data())
                .unwrap()
                .literal(mode),
            _ => register.to_owned(),
        }
    };
    let operands =
        opcode.slots().iter().zip(choices).map(|(slot, choice)| match (slot, operand(slot, choice)) {
            (Slot::Base, text) => format!("[{text} + "),
            (Slot::Offset, text) => format!("{text}], "),
            (_, text) => format!("{text}, "),
        });
    format!("{} {}", opcode.mnemonic(), operands.collect::<String>().trim_end_matches(", "))
}

pub fn sample() -> impl Strategy<Value = Sample> {
    let lines = prop::collection::vec(
        (prop_oneof![select(COMMON), select(Opcode::ALL)], any::<[usize; 4]>()),
        LENGTH,
    );
    (select(&MACHINE_WIDTHS[..]), select(&Rounding::ALL[..]), any::<u64>(), lines).prop_map(
        |(width, mode, seed, lines)| {
            let mut words = Words::new(width, seed, 0);
            let code = lines.into_iter().enumerate().map(|(index, (opcode, choices))| {
                format!("at{index}: {}\n", line(opcode, choices, &mut words, mode))
            });
            let source = format!(
                ".width {width}\n.round {mode}\nmain:\n{}.word 1, 2.5, &main, true\n.space 3\n",
                code.collect::<String>()
            );
            let input = (0..40).map(|_| words.any().literal(mode) + " ").collect();
            Sample { image: Assembler::default().assemble("random", source).unwrap(), input }
        },
    )
}
