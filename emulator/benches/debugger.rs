//! The debugger beside a plain run: `continue` among idle breakpoints and watches, and going back.
//!
//! `cargo bench --bench debugger` prints two tables. After `--`, `ahead` or `back` limits it to one.

use std::{
    io,
    process::Command,
    sync::atomic::AtomicBool,
    time::{Duration, Instant},
};

use tfpu_assembler::Assembler;
use tfpu_emulator::{
    Alu, Config, Input, Machine, Op, Place, Trits, Type,
    debug::{Debugger, Direction, Event, Expression, Motion, Trigger},
};
use tfpu_isa_spec::{Image, Register};

const PROGRAMS: [&str; 8] =
    ["checksum", "collatz", "fibonacci", "hilbert", "mandelbrot", "matrix", "nbody", "sieve"];

/// Endless programs, each with its words of memory and the steps to run it for.
const ENDLESS: [(&str, &str, u32, u64); 5] = [
    ("counts", "main: add r1, r1, 1\n jmp main", 1 << 20, 1_000_000_000),
    ("overwrites 16 MiB in order", SWEEP, 1 << 20, 1_000_000_000),
    ("overwrites 256 MiB in order", SWEEP, 1 << 24, 1_000_000_000),
    ("overwrites 256 MiB at random", SCATTER, 1 << 24, 100_000_000),
    ("takes 5 ms a `qdot`", LISTS, 1 << 20, 3_001_500),
];
const SWEEP: &str = "main: li r1, 100\n.next: store r1, [r1]\n add r1, r1, 1\n blt r1, sp, .next\n jmp main";
const SCATTER: &str = "main: li r1, 1\n sub r3, sp, 100\n.next: mul r1, r1, 48271\n rem r1, r1, 2147483647
    rem r2, r1, r3\n store r1, [r2 + 100]\n jmp .next";
const LISTS: &str = "main: li r1, 100\n.fill: store 0.1, [r1]\n add r1, r1, 1\n blt r1, 1000100, .fill
    li r1, 100\n.again: qdot r2, r1, r1, 1000000\n jmp .again";

fn assemble(source: &str) -> Image {
    Assembler::default().assemble("bench", source).expect("a program")
}

fn register(number: usize) -> Register {
    Register::new(number).expect("a register")
}

/// A debugger with 1,000 breakpoints and four watches, none of which is ever set off.
fn idle(image: &Image, config: Config) -> Debugger {
    let mut debugger = Debugger::new(image, config, Input::default()).expect("room for the program");
    let unused = config.memory - 40_000;
    let one = Expression::Constant(Trits::integer(image.width, 1).expect("an integer"));
    let watches = [
        Trigger::Value(Place::Register(register(28))),
        Trigger::Value(Place::Memory(0)),
        Trigger::Type(Place::Memory(1)),
        Trigger::Expression(Expression::Apply(Op::Add, vec![Expression::Register(register(29)), one])),
    ];
    for trigger in (unused..unused + 1000).map(Trigger::Address).chain(watches) {
        debugger.add(trigger, None, false);
    }
    debugger
}

/// The register that a program writes most often, of those that hold only integers and reals.
fn busiest(image: &Image, config: Config) -> Register {
    let (mut machine, mut writes) = (Machine::new(image, config).expect("room for the program"), [0; 32]);
    for _ in 0..5_000_000 {
        let Ok(undo) = machine.step(&mut io::sink()) else { break };
        for place in undo.places() {
            let Place::Register(register) = place else { continue };
            writes[register.index()] += match machine.register(register).type_of() {
                Type::Zero | Type::Integer | Type::Real => 1,
                _ => -(1_i64 << 32),
            };
        }
    }
    Register::all().max_by_key(|register| writes[register.index()]).expect("a register")
}

/// [`idle`], and `watch R if R == -123457` on the busiest register.
fn busy(image: &Image, config: Config, register: Register) -> Debugger {
    let (mut debugger, integer) = (idle(image, config), Trits::integer(image.width, -123_457));
    let integer = integer.expect("an integer");
    let real = Alu::default().evaluate(Op::Itof, image.width, &[integer]).expect("a real").value;
    let operands = vec![Expression::Register(register), Expression::Literal { integer, real }];
    debugger.add(Trigger::Value(Place::Register(register)), Some(Expression::Apply(Op::Eq, operands)), false);
    debugger
}

fn go(debugger: &mut Debugger, motion: Motion, direction: Direction) -> f64 {
    let start = Instant::now();
    let event = debugger.resume(motion, direction, &mut io::sink(), &AtomicBool::new(false));
    assert!(matches!(event, Event::Arrived | Event::AtStart | Event::Stopped(_)), "{event:?}");
    start.elapsed().as_secs_f64()
}

fn run(image: &Image, config: Config, steps: u64) -> f64 {
    let (mut machine, start) = (Machine::new(image, config).expect("room for the program"), Instant::now());
    machine.run(steps, &mut io::sink());
    start.elapsed().as_secs_f64()
}

fn ahead() {
    println!("| program | `run`, s | `continue` | with `awatch` | with a busy watch | `reverse-continue` |");
    println!("|---|--:|--:|--:|--:|--:|");
    for name in PROGRAMS {
        let path = format!("{}/../programs/bench/{name}.tasm", env!("CARGO_MANIFEST_DIR"));
        let (image, config) =
            (assemble(&std::fs::read_to_string(path).expect("a benchmark")), Config::default());
        let busiest = busiest(&image, config);
        // The host's speed changes from second to second, so a ratio is of times from one round.
        let rounds = [(); 5].map(|()| {
            let (mut plain, mut accessed) = (idle(&image, config), idle(&image, config));
            accessed.add(Trigger::Access(Place::Memory(2)), None, false);
            let times = [
                run(&image, config, u64::MAX),
                go(&mut plain, Motion::Continue, Direction::Forward),
                go(&mut accessed, Motion::Continue, Direction::Forward),
                go(&mut busy(&image, config, busiest), Motion::Continue, Direction::Forward),
                go(&mut plain, Motion::Continue, Direction::Backward),
            ];
            [times[0], times[1] / times[0], times[2] / times[0], times[3] / times[0], times[4] / times[0]]
        });
        let [time, plain, accessed, busy, back] = [0, 1, 2, 3, 4].map(|column| {
            let mut figures = rounds.map(|round| round[column]);
            figures.sort_by(f64::total_cmp);
            figures[figures.len() / 2]
        });
        println!("| `{name}` | {time:.3} | {plain:.2} | {accessed:.2} | {busy:.2} | {back:.2} |");
    }
}

/// The most memory that the process has held since this was last asked, in MiB, where Linux tells.
fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    std::fs::write("/proc/self/clear_refs", "5").ok()?;
    Some(status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()? >> 10)
}

fn back() {
    println!(
        "| a program that | steps | `run`, s | `continue` | slowest step back, ms | history, MiB |\n|---|--:|--:|--:|--:|--:|"
    );
    // Each has a process of its own, since the allocator keeps memory that an earlier one freed.
    for (name, ..) in ENDLESS {
        let status = Command::new(std::env::current_exe().expect("this benchmark")).arg(name).status();
        assert!(status.is_ok_and(|status| status.success()), "{name}");
    }
}

fn go_back((name, source, memory, steps): (&str, &str, u32, u64)) {
    let (image, mut config) = (assemble(source), Config::default());
    config.memory = memory;
    peak();
    let (plain, own) = (run(&image, config, steps), peak());
    let mut debugger = idle(&image, config);
    let ratio = go(&mut debugger, Motion::Step(steps), Direction::Forward) / plain;
    let mut slowest: f64 = 0.0;
    // Each stop is a third of the way back to the start.
    for _ in 0..6 {
        let start = Instant::now();
        while start.elapsed() < Duration::from_millis(300) {
            slowest = slowest.max(go(&mut debugger, Motion::Step(1), Direction::Backward));
        }
        let third = debugger.machine().steps() / 3;
        go(&mut debugger, Motion::Step(third), Direction::Backward);
    }
    go(&mut debugger, Motion::Continue, Direction::Backward);
    assert_eq!(debugger.machine().steps(), 0);
    let history = peak().zip(own).map_or("-".to_owned(), |(all, own)| all.saturating_sub(own).to_string());
    println!("| {name} | {steps:.0e} | {plain:.1} | {ratio:.2} | {:.0} | {history} |", slowest * 1e3);
}

fn main() {
    let is_given = |word: &str| std::env::args().any(|argument| argument == word);
    if let Some(program) = ENDLESS.into_iter().find(|program| is_given(program.0)) {
        return go_back(program);
    }
    if !is_given("back") {
        ahead();
    }
    if !is_given("ahead") {
        back();
    }
}
