//! A program's input. A first byte picks the width, the mode, the convention and the guards.

use std::io::{self, Read};

use tfpu_emulator::{Config, Guards, Input, Machine, Numbers, Stop, TrapKind, Trits};
use tfpu_isa_spec::{Image, Instruction, Literal, MACHINE_WIDTHS, Opcode, Operand, Register, Rounding};

use crate::observe::{assert_alike, assert_safe, run_by_steps};

/// The instruction at each address of the program, all of which write to `RESULT`.
const PROGRAM: [Opcode; 3] = [Opcode::Read, Opcode::Peekc, Opcode::Getc];
const RESULT: Register = Register::new(1).unwrap();

/// A pipe that gives one byte at a time.
struct Trickle(std::vec::IntoIter<u8>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.next().map(|byte| buffer[0] = byte).into_iter().count())
    }
}

fn machine(options: u8, input: Input) -> Machine {
    let options = usize::from(options);
    let mut image = Image::new(MACHINE_WIDTHS[options / 16 % 3], Rounding::ALL[options % 2]);
    for (address, opcode) in (0..).zip(PROGRAM) {
        let instruction = Instruction::new(opcode, &[Operand::Register(RESULT)]).unwrap();
        image.words.push(instruction.encode(image.width, address, &mut image.pool));
    }
    let mut config = Config::default();
    config.memory = 4;
    config.guards = [Guards::ALL, Guards::NONE][options / 2 % 2];
    config.numbers = Numbers::ALL[options / 4 % Numbers::ALL.len()];
    let mut machine = Machine::new(&image, config).unwrap();
    machine.replace_input(input);
    machine
}

/// One machine that runs with all its input at hand, and one that steps and has it trickle in.
struct Pair<'a> {
    bytes: &'a [u8],
    whole: Machine,
    piped: Machine,
}

impl<'a> Pair<'a> {
    /// The word that an instruction gives and the bytes that it takes, unless it traps.
    fn execute(&mut self, opcode: Opcode) -> Option<(Trits, &'a [u8])> {
        let start = self.whole.input_position() as usize;
        let address = PROGRAM.iter().position(|&other| other == opcode).unwrap() as u32;
        self.whole.set_pc(address);
        self.piped.set_pc(address);
        let stop = self.whole.run(1, &mut io::sink());
        assert_eq!(format!("{stop:?}"), format!("{:?}", run_by_steps(&mut self.piped, 1, &mut io::sink())));
        assert_alike(&self.whole, &self.piped, 0);

        let taken = &self.bytes[start..self.whole.input_position() as usize];
        let Stop::Trapped(trap) = stop else { return Some((self.whole.register(RESULT), taken)) };
        assert_eq!((trap.kind, taken), (TrapKind::BadInput, &[][..]));
        let detail = trap.detail.expect("bad input is explained");
        assert!(detail.starts_with("line "), "{detail}");
        assert_safe(&detail);
        None
    }
}

/// Reads every value, and passes over a character wherever `read` refuses.
pub fn check(bytes: &[u8]) {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let mut pair = Pair {
        bytes,
        whole: machine(options, Input::from_bytes(bytes)),
        piped: machine(options, Input::new(Trickle(Vec::from(bytes).into_iter()))),
    };
    let width = pair.whole.width();
    let mode = pair.whole.rounding();
    let has_plain_points = usize::from(options) / 4 % Numbers::ALL.len() != Numbers::DecimalComma as usize;
    loop {
        if let Some((word, taken)) = pair.execute(Opcode::Read) {
            assert!(word.type_of().is_data() || options & 2 != 0, "the guard let {word} in");
            let written = str::from_utf8(taken).expect("only UTF-8 is read");
            if let (Ok(literal), true) = (written.trim().parse::<Literal>(), has_plain_points) {
                assert_eq!(literal.to_word(width, mode).unwrap().value, word, "{written}");
            }
            // What a program prints, another can read.
            let mut reader = machine(options & !0b1100, Input::from_bytes(word.literal(mode)));
            reader.step(&mut io::sink()).unwrap();
            assert_eq!(reader.register(RESULT), word);
            if !taken.is_empty() {
                continue;
            }
        }
        let rest = &bytes[pair.whole.input_position() as usize..];
        let Some(chunk) = rest.utf8_chunks().next() else { return };
        let expected = chunk.valid().chars().next();
        let length = expected.map_or(0, char::len_utf8);
        let word = expected.map(|character| Trits::from_bits(width, u32::from(character).into()));
        assert_eq!(pair.execute(Opcode::Peekc), word.map(|word| (word, &rest[..0])));
        assert_eq!(pair.execute(Opcode::Getc), word.map(|word| (word, &rest[..length])));
        if expected.is_none() {
            return;
        }
    }
}
