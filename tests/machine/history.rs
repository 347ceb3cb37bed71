//! Long histories, and what replay does with input.

use std::{
    collections::VecDeque,
    io::{self, Read},
    sync::atomic::AtomicBool,
};

use pretty_assertions::assert_eq;
use tfpu_assembler::Assembler;
use tfpu_emulator::{
    Config, Input, Place, Stop, TrapKind, Trits,
    debug::{
        Debugger,
        Direction::{self, Backward, Forward},
        Event, Motion, Trigger,
    },
};
use tfpu_isa_spec::{Instruction, Opcode, Operand, Register};

fn debugger(source: &str, input: Input) -> Debugger {
    Debugger::new(&Assembler::default().assemble("test", source).unwrap(), Config::default(), input).unwrap()
}

fn go(debugger: &mut Debugger, motion: Motion, direction: Direction) -> (Event, String) {
    let mut output = Vec::new();
    let event = debugger.resume(motion, direction, &mut output, &AtomicBool::new(false));
    (event, String::from_utf8(output).unwrap())
}

fn integer(debugger: &Debugger, place: Place) -> i128 {
    debugger.machine().get(place).unwrap().to_integer().unwrap()
}

fn register(number: usize) -> Place {
    Place::Register(Register::new(number).unwrap())
}

/// Each pass overwrites a word in every block of 32 MiB, so most checkpoints must be given up.
#[test]
fn a_program_that_overwrites_all_its_memory_goes_back_to_any_moment() {
    const PASS: u64 = 3 * 65_000 + 3;
    let source = ".width 128\nmain: add r1, r1, 1 << 40\n li r2, 0\n.next: store r1, [r2 + 100]\n add r2, r2, 16\n blt r2, 65000 * 16, .next\n jmp main";
    let mut debugger = debugger(source, Input::default());
    go(&mut debugger, Motion::Step(20 * PASS), Forward);
    for pass in [19, 18, 12, 3, 0] {
        let moment = pass * PASS + 2 + 3 * 40_000;
        let back = debugger.machine().steps() - moment;
        assert!(matches!(go(&mut debugger, Motion::Step(back), Backward).0, Event::Arrived));
        for block in 0..65_000 {
            let expected = i128::from(pass) + i128::from(block < 40_000);
            assert_eq!(integer(&debugger, Place::Memory(100 + 16 * block)), expected << 40);
        }
    }
}

#[test]
fn millions_of_steps_back_find_an_edit_and_then_the_start() {
    let mut debugger = debugger("main: add r1, r1, 1\n add r2, r2, r3\n jmp main", Input::default());
    go(&mut debugger, Motion::Step(300), Forward);
    debugger.set(register(3), Trits::integer(64, 2).unwrap());
    go(&mut debugger, Motion::Step(6_000_000), Forward);
    go(&mut debugger, Motion::Step(3_000_000), Backward);
    assert_eq!([1, 2].map(|number| integer(&debugger, register(number))), [1_000_100, 2_000_000]);

    debugger.add(Trigger::Value(register(3)), None, false);
    assert!(matches!(go(&mut debugger, Motion::Continue, Backward).0, Event::Watch { .. }));
    assert_eq!(debugger.history(), (300, true));
    assert!(matches!(go(&mut debugger, Motion::Continue, Backward).0, Event::AtStart));
    assert_eq!(integer(&debugger, register(1)), 0);
}

/// A terminal, which gives one line each time that it is asked, and must not be asked more often.
struct Typed(VecDeque<String>);

impl Read for Typed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().expect("a line to type").as_bytes().read(buffer)
    }
}

#[test]
fn replay_neither_asks_nor_prints_and_a_mistyped_line_can_be_typed_again() {
    let lines =
        ["1, 2,oops\n".to_owned()].into_iter().chain(std::iter::repeat_n("1 ".repeat(4000) + "\n", 20));
    let source = "main: read r1\n add r2, r2, r1\n blt r2, 80003, main\n print r2\n halt";
    let mut debugger = debugger(source, Input::new(Typed(lines.collect())));
    let (event, _) = go(&mut debugger, Motion::Continue, Forward);
    assert!(matches!(event, Event::Stopped(Stop::Trapped(trap)) if trap.kind == TrapKind::BadInput));
    debugger.discard_input();
    assert_eq!(go(&mut debugger, Motion::Continue, Forward).1, "80003\n");

    assert_eq!(go(&mut debugger, Motion::Step(1), Backward).1, "");
    debugger.add(Trigger::Address(3), None, true);
    assert_eq!(go(&mut debugger, Motion::Continue, Backward).1, "");
    assert!(
        matches!(go(&mut debugger, Motion::Continue, Backward), (Event::AtStart, output) if output.is_empty())
    );
    assert_eq!(go(&mut debugger, Motion::Continue, Forward).1, "80003\n");
}

#[test]
fn the_position_in_the_output_goes_back_with_the_machine() {
    let mut debugger = debugger("main: putc 'é'\n print 1.5\n jmp main", Input::default());
    let (_, output) = go(&mut debugger, Motion::Step(3_000_000), Forward);
    assert_eq!((debugger.output_position(), output.len()), (6_000_000, 6_000_000));
    let print = Instruction::new(Opcode::Print, &[Operand::Register(Register::ZERO)]).unwrap();
    debugger.execute(&print, &mut io::sink()).unwrap();
    go(&mut debugger, Motion::Step(3), Forward);
    for (back, position) in [(3, 6_000_002), (1, 6_000_000), (2, 5_999_996), (2_999_996, 6), (2, 0)] {
        go(&mut debugger, Motion::Step(back), Backward);
        assert_eq!(debugger.output_position(), position);
    }
}
