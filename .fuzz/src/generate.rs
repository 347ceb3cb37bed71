//! Programs that run for a while, made from bytes.
//!
//! After a header, each three bytes are a *gene* that gives one instruction or a short idiom, so a
//! small change to the bytes is a small change to the program. Registers have roles, and a result goes
//! to one whose role suits its type, so types mostly last around a loop. An instruction is tried on a
//! scratch machine, and its operands are drawn again while it traps.

use std::io;

use tfpu_emulator::{Config, Guard, Guards, Input, Machine, Place, Trits, Type};
use tfpu_isa_spec::{
    Image, Instruction, Link, LinkKind, Literal, MACHINE_WIDTHS, Op, Opcode, Operand, Register, Rounding,
    Slot, Style,
};
use tfpu_lab::vectors::Words;

use crate::dice::Dice;

/// The width and the mode, the guards, three bytes for the data, and three that the target may use.
const HEADER: usize = 8;
const GENE: usize = 3;
const MAX_GENES: usize = 80;
pub const MAX_LENGTH: usize = HEADER + GENE * MAX_GENES;

/// How often the operands of one instruction are drawn, at most.
const ATTEMPTS: usize = 24;

/// The words of data before the code: integers, reals, text and any others, a quarter each.
pub const DATA: u32 = 32;
const STACK: u32 = 48;

/// The roles, as the first register and a count.
type Role = (u32, u32);
const INTEGERS: Role = (1, 4);
const REALS: Role = (5, 8);
const BOOLEANS: Role = (13, 2);
const NUMBERS: Role = (15, 3);
const VECTORS: Role = (18, 3);
const LINK: Role = (21, 1);
const POINTERS: Role = (22, 2);
const COUNTER: Role = (24, 1);
const CODE: Role = (25, 2);
const ANY: Role = (0, 32);

/// What the loop has a path of its own for is drawn as often as all else together.
#[rustfmt::skip]
const COMMON: &[Opcode] = &[
    Opcode::Alu(Op::Add), Opcode::Alu(Op::Add), Opcode::Alu(Op::Sub), Opcode::Alu(Op::Mul),
    Opcode::Alu(Op::Div), Opcode::Alu(Op::Rem), Opcode::Alu(Op::Fma), Opcode::Alu(Op::Sqrt),
    Opcode::Li, Opcode::Load, Opcode::Load, Opcode::Store, Opcode::Store, Opcode::Push, Opcode::Pop,
    Opcode::Call, Opcode::Ret, Opcode::Beq, Opcode::Bne, Opcode::Blt, Opcode::Bge, Opcode::SetRound,
];

/// A program, with all that its run depends on.
pub struct Sample {
    pub image: Image,
    pub config: Config,
    pub input: String,
    pub registers: Vec<(Register, Trits)>,
}

impl Sample {
    /// A machine at its start, with the registers still to be set.
    pub fn machine(&self) -> Machine {
        let mut machine = Machine::new(&self.image, self.config).unwrap();
        machine.replace_input(Input::from_bytes(self.input.as_str()));
        machine
    }

    pub fn code_address(&self, dice: &mut Dice) -> u32 {
        self.image.entry + dice.below(self.image.words.len() as u32 - self.image.entry)
    }
}

pub fn register(dice: &mut Dice, (first, count): Role) -> Register {
    Register::new((first + dice.below(count)) as usize).unwrap()
}

fn role_of(word_type: Type) -> Role {
    match word_type {
        Type::Zero | Type::Integer => INTEGERS,
        Type::Real => REALS,
        Type::Boolean => BOOLEANS,
        Type::Imaginary | Type::Complex | Type::Quaternion | Type::Octonion => NUMBERS,
        Type::Link => LINK,
        Type::Instruction | Type::Unassigned => CODE,
        _ => VECTORS,
    }
}

/// A word of data for a role: half are homely, and half crowd the borders of the format.
pub fn word(dice: &mut Dice, width: u32, role: Role) -> Trits {
    let mut words = Words::new(width, dice.bits(), 0);
    let small = Trits::integer(width, i128::from(dice.below(12)) - 2).unwrap();
    match role {
        INTEGERS if dice.one_in(8) => {
            let border = 1 << dice.pick(&[15, 30, 31, 32, 62, 63, 64]).min(width - 2);
            Trits::integer(width, (border + i128::from(dice.below(3)) - 1) * dice.pick(&[1, -1])).unwrap()
        }
        INTEGERS if dice.one_in(2) => small,
        REALS if dice.one_in(2) => {
            let literal = format!("{}.{}", dice.below(4), dice.below(100)).parse::<Literal>();
            literal.unwrap().to_word(width, Rounding::Nearest).unwrap().value
        }
        BOOLEANS if dice.one_in(2) => Trits::from_bits(width, dice.pick(&['a', '\n', 'é', '𝄞']) as u128),
        _ => {
            let mut types = words.types();
            types.retain(|&word_type| word_type.is_data() && (role == ANY || role_of(word_type) == role));
            words.of_type(dice.pick(&types))
        }
    }
}

/// A field of `printf`, as its word.
fn style(dice: &mut Dice, width: u32) -> Trits {
    let flags: String = Style::FLAGS.chars().filter(|_| dice.one_in(3)).collect();
    let letter = char::from(dice.pick(Style::LETTERS.as_bytes()));
    let style = Style::new(&flags, letter, dice.below(8).checked_sub(1), dice.below(12));
    Trits::from_bits(width, style.unwrap().bits().into())
}

/// Any word of data.
pub fn any_word(dice: &mut Dice, width: u32) -> Trits {
    let role = dice.pick(&[INTEGERS, INTEGERS, REALS, ANY]);
    word(dice, width, role)
}

/// Any register, but mostly one that the program uses.
pub fn any_register(dice: &mut Dice) -> Register {
    let role = dice.pick(&[INTEGERS, INTEGERS, REALS, COUNTER, (30, 2), ANY]);
    register(dice, role)
}

struct Builder {
    dice: Dice,
    scratch: Machine,
    image: Image,
    /// The address of the data.
    data: u32,
    /// An address that the code is sure to reach.
    end: u32,
}

impl Builder {
    fn here(&self) -> u32 {
        self.image.words.len() as u32
    }

    fn integer(&self, value: impl Into<i128>) -> Operand {
        Operand::Constant(Trits::integer(self.image.width, value.into()).unwrap())
    }

    fn register(&mut self, role: Role) -> Operand {
        Operand::Register(register(&mut self.dice, role))
    }

    fn anywhere(&mut self) -> u32 {
        self.image.entry + self.dice.below(self.end - self.image.entry)
    }

    /// Mostly a little way on, since an endless loop would hide the rest.
    fn target(&mut self) -> u32 {
        if self.dice.one_in(5) { self.anywhere() } else { self.here() + 2 + self.dice.below(3) }
    }

    fn constant(&mut self, role: Role) -> Operand {
        Operand::Constant(match role {
            LINK => Link { kind: LinkKind::Entry, address: self.anywhere() }.encode(self.image.width),
            POINTERS => {
                let offset = self.dice.below(DATA);
                return self.integer(self.data + offset);
            }
            BOOLEANS if self.dice.one_in(4) => style(&mut self.dice, self.image.width),
            _ => word(&mut self.dice, self.image.width, role),
        })
    }

    /// An operand, which more often than not has the role that its instruction is about.
    fn operand(&mut self, slot: Slot, theme: Role) -> Operand {
        let role = self.dice.pick(&[theme, theme, theme, theme, INTEGERS, INTEGERS, REALS, BOOLEANS]);
        match slot {
            Slot::Run(count) => self.register((REALS.0, REALS.1 + 1 - u32::from(count))),
            Slot::Callee if self.dice.one_in(4) => self.register(LINK),
            Slot::Target | Slot::Callee => Operand::Address(self.target()),
            _ if self.dice.one_in(24) => self.register(ANY),
            Slot::Base => self.register(POINTERS),
            Slot::Offset if self.dice.one_in(4) => self.register(COUNTER),
            Slot::Offset => {
                let offset = self.dice.below(8);
                self.integer(i128::from(offset) - 2)
            }
            Slot::Value if self.dice.one_in(2) => self.constant(role),
            _ => self.register(role),
        }
    }

    /// The same register, or the data that it starts with as a constant.
    fn twin(&mut self, operand: Operand) -> Operand {
        let Operand::Register(register) = operand else { return operand };
        let word = self.scratch.register(register);
        if word.type_of().is_data() && self.dice.one_in(2) { Operand::Constant(word) } else { operand }
    }

    /// The type of what an instruction writes, unless it traps. The scratch machine stays as it is.
    fn attempt(&mut self, instruction: &Instruction) -> Option<Type> {
        let undo = self.scratch.execute(instruction, &mut io::sink()).ok()?;
        let written = undo.places().last().and_then(|place| self.scratch.get(place));
        self.scratch.undo(undo);
        Some(written.map_or(Type::Zero, Trits::type_of))
    }

    /// Adds an instruction, with operands that it takes if such are found.
    fn instruction(&mut self, opcode: Opcode) {
        let slots = opcode.slots();
        let mut operands = Vec::new();
        for _ in 0..ATTEMPTS {
            let themes = [INTEGERS, INTEGERS, REALS, REALS, BOOLEANS, NUMBERS, VECTORS, POINTERS, LINK];
            let theme = self.dice.pick(&themes);
            operands = slots.iter().map(|&slot| self.operand(slot, theme)).collect();
            // A comparison is likeliest to be wrong on equal values, which chance seldom gives.
            if let ([.., Slot::Source, Slot::Value] | [Slot::Source, Slot::Value, _], true) =
                (slots, self.dice.one_in(4))
            {
                let last = slots.iter().position(|&slot| slot == Slot::Value).unwrap();
                operands[last] = self.twin(operands[last - 1]);
            }
            let has_result = slots.first() == Some(&Slot::Dest);
            if has_result {
                operands[0] = self.register(CODE);
            }
            let Some(result) = self.attempt(&Instruction::new(opcode, &operands).unwrap()) else {
                // A few are meant to trap.
                if self.dice.one_in(64) { break } else { continue }
            };
            if has_result {
                let role = if result == Type::Zero { theme } else { role_of(result) };
                let role = if self.dice.one_in(24) { ANY } else { role };
                operands[0] = self.register(role);
            }
            break;
        }
        self.emit(opcode, &operands);
    }

    fn emit(&mut self, opcode: Opcode, operands: &[Operand]) {
        let instruction = Instruction::new(opcode, operands).unwrap();
        let word = instruction.encode(self.image.width, self.here(), &mut self.image.pool);
        self.image.words.push(word);
    }

    /// Counts round from 0 to 3, and goes back a few instructions on some of those passes.
    fn counted_loop(&mut self) {
        let counter = self.register(COUNTER);
        let start = self.here().saturating_sub(self.dice.below(6)).max(self.image.entry);
        let branch =
            self.dice.pick(&[Opcode::Beq, Opcode::Bne, Opcode::Blt, Opcode::Ble, Opcode::Bgt, Opcode::Bge]);
        let bound = 1 + self.dice.below(2);
        self.emit(Opcode::Alu(Op::Add), &[counter, counter, self.integer(1)]);
        self.emit(Opcode::Alu(Op::Iand), &[counter, counter, self.integer(3)]);
        self.emit(branch, &[counter, self.integer(bound), Operand::Address(start)]);
    }

    /// Exchanges two words of the code, so that it changes on every pass. One may go by `push`.
    fn self_modification(&mut self) {
        let [first, second] = [CODE.0, CODE.0 + 1].map(|number| self.register((number, 1)));
        let [zero, sp] = [Register::ZERO, Register::SP].map(Operand::Register);
        let far = self.anywhere();
        let near = self.here().saturating_sub(1 + self.dice.below(3)).max(self.image.entry);
        let near = if self.dice.one_in(2) { near } else { self.here() + 4 };
        self.emit(Opcode::Load, &[first, zero, self.integer(far)]);
        self.emit(Opcode::Load, &[second, zero, self.integer(near)]);
        self.emit(Opcode::Store, &[second, zero, self.integer(far)]);
        if self.dice.one_in(4) {
            self.emit(Opcode::Li, &[sp, self.integer(near + 1)]);
            self.emit(Opcode::Push, &[first]);
            self.emit(Opcode::Li, &[sp, self.integer(self.scratch.memory_size() - STACK / 2)]);
        } else {
            self.emit(Opcode::Store, &[first, zero, self.integer(near)]);
        }
    }

    fn express(&mut self, gene: &[u8]) {
        self.dice = Dice::new(gene);
        let choice = usize::from(gene[1]);
        match gene[0] % 16 {
            0 => self.counted_loop(),
            1 => self.self_modification(),
            2..8 => self.instruction(COMMON[choice % COMMON.len()]),
            _ => self.instruction(Opcode::ALL[choice % Opcode::ALL.len()]),
        }
    }
}

/// The program for some bytes, if they are enough for a header.
pub fn sample(bytes: &[u8]) -> Option<Sample> {
    let (header, genes) = bytes.split_at_checked(HEADER)?;
    let genes: Vec<&[u8]> = genes.chunks_exact(GENE).take(MAX_GENES).collect();
    let width = MACHINE_WIDTHS[usize::from(header[0]) / 2 % MACHINE_WIDTHS.len()];
    let mut image = Image::new(width, Rounding::ALL[usize::from(header[0]) % 2]);
    let mut config = Config::default();
    config.guards = match header[1] >> 6 {
        0 | 1 => Guards::ALL,
        2 => Guards::NONE,
        _ => {
            let off = Guard::ALL.iter().enumerate().filter(|(bit, _)| header[1] >> bit & 1 == 1);
            off.fold(Guards::ALL, |guards, (_, &guard)| guards.without(guard))
        }
    };

    // The code may straddle a page of the pool, or the address where a link gains a high part.
    let mut dice = Dice::new(&header[2..5]);
    let data = if dice.one_in(32) { 4040 } else { dice.below(40) };
    image.words = vec![Trits::zero(width); data as usize];
    for role in [INTEGERS, REALS, BOOLEANS, ANY] {
        image.words.extend((0..DATA / 4).map(|_| word(&mut dice, width, role)));
    }
    image.words[(data + DATA * 3 / 4 - 1) as usize] = Trits::truth(width, false);
    image.entry = data + DATA;
    let end = image.entry + genes.len() as u32 + 1;
    config.memory = end + 5 * genes.len() as u32 + STACK;

    let input: String = (0..12).map(|_| any_word(&mut dice, width).literal(image.rounding) + " ").collect();
    let mut registers = Vec::new();
    for role in [INTEGERS, REALS, BOOLEANS, NUMBERS, VECTORS] {
        let numbers = (role.0..role.0 + role.1).filter_map(|number| Register::new(number as usize));
        registers.extend(numbers.map(|register| (register, word(&mut dice, width, role))));
    }
    let integer = |value: u32| Trits::integer(width, value.into()).unwrap();
    let link = |kind| Link { kind, address: image.entry }.encode(width);
    registers.extend([
        (register(&mut dice, LINK), link(LinkKind::Entry)),
        (Register::RA, link(LinkKind::Return)),
        (Register::SP, integer(config.memory - STACK / 2)),
    ]);
    for number in POINTERS.0..POINTERS.0 + POINTERS.1 {
        registers.push((Register::new(number as usize)?, integer(data + dice.below(4) * DATA / 4)));
    }

    let mut sample = Sample { image, config, input, registers };
    let mut builder = Builder { dice, scratch: sample.machine(), image: sample.image, data, end };
    for &(register, word) in &sample.registers {
        builder.scratch.set(Place::Register(register), word);
    }
    genes.iter().for_each(|gene| builder.express(gene));
    builder.emit(Opcode::Jmp, &[Operand::Address(builder.image.entry)]);
    sample.image = builder.image;
    Some(sample)
}
