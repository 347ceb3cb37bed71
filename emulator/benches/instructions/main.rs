//! The time of every instruction in a guest loop, on every kind of operand that it takes, at every
//! width and in both modes. The cases come from the instruction table, so none can be missed.
//!
//! A shared host changes its speed from moment to moment. So each case takes turns with a real `mul` at
//! 64 trits, and its time is given in *muls*.
//!
//! `cargo bench --bench instructions` prints each instruction's quickest and slowest case. After
//! `--`, mnemonics limit it to those, and `--all` prints every case, separated by tabs.

mod case;
mod operands;

use tfpu_isa_spec::{MACHINE_WIDTHS, Op, Opcode, Rounding};

use self::{
    case::{Case, Loop},
    operands::Kind,
};

/// How often every case is timed, for its median. The passes are far apart, so that a bad spell of the
/// host spoils at most one.
const PASSES: usize = 5;

/// How many short runs a case has in a pass. The quickest counts.
const RUNS: usize = 3;

/// The real `mul` that cases are timed beside, and the nanoseconds that it has taken.
struct Yardstick {
    mul: Loop,
    times: Vec<f64>,
}

impl Yardstick {
    fn new() -> Self {
        let kinds = operands::kinds(64);
        let real = kinds.iter().find(|kind| kind.name == "real").expect("a kind");
        let case =
            Case { opcode: Opcode::Alu(Op::Mul), width: 64, mode: Rounding::Truncate, kinds: vec![real; 2] };
        Self { mul: case.start().expect("a product of reals"), times: Vec::new() }
    }

    /// The time of a case in muls, unless it does not run.
    fn measure(&mut self, case: &Case<'_>) -> Option<f64> {
        let mut timed = case.start()?;
        let (mut own, mut mul) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..RUNS {
            mul = mul.min(self.mul.time());
            own = own.min(timed.time());
        }
        self.times.push(mul);
        Some(own / mul)
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// To about two digits.
fn rounded(muls: f64) -> String {
    if muls < 9.95 { format!("{muls:.1}") } else { format!("{muls:.0}") }
}

/// Every way to choose `count` kinds. Past two, at most two different ones are chosen.
fn choose(kinds: &[Kind], count: usize) -> Vec<Vec<&Kind>> {
    let Some(fewer) = count.checked_sub(1) else { return vec![Vec::new()] };
    let extended = choose(kinds, fewer).into_iter().flat_map(|chosen| {
        let is_allowed = |kind: &&Kind| match chosen[..] {
            [a, b] => {
                kind.name == "1" || a.name == b.name || [a, b].iter().any(|other| other.name == kind.name)
            }
            _ => true,
        };
        kinds.iter().filter(is_allowed).map(|kind| [&chosen[..], &[kind]].concat()).collect::<Vec<_>>()
    });
    extended.collect()
}

fn print_summary(opcodes: &[Opcode], timed: &[(Case<'_>, f64)]) {
    println!("| instruction | 32 trits | 64 trits | 128 trits | the slowest at 64 trits |");
    println!("|---|--:|--:|--:|---|");
    for &opcode in opcodes {
        let ends = MACHINE_WIDTHS.map(|width| {
            let own = timed.iter().filter(|(case, _)| (case.opcode, case.width) == (opcode, width));
            own.clone().min_by(|x, y| x.1.total_cmp(&y.1)).zip(own.max_by(|x, y| x.1.total_cmp(&y.1)))
        });
        let ranges = ends.map(|ends| {
            ends.map_or("-".to_owned(), |(best, worst)| {
                format!("{} to {}", rounded(best.1), rounded(worst.1))
            })
        });
        let slowest = ends[1].map_or(String::new(), |(_, worst)| worst.0.operands());
        println!("| `{}` | {} | {slowest} |", opcode.mnemonic(), ranges.join(" | "));
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let named: Vec<Opcode> = arguments.iter().filter_map(|name| Opcode::from_mnemonic(name)).collect();
    let opcodes = if named.is_empty() { Opcode::ALL } else { &named };
    let kinds = MACHINE_WIDTHS.map(operands::kinds);
    let mut yardstick = Yardstick::new();
    let mut timed = Vec::new();
    for &opcode in opcodes {
        for (width, kinds) in MACHINE_WIDTHS.into_iter().zip(&kinds) {
            for kinds in choose(kinds, case::choices(opcode)) {
                let cases = Rounding::ALL.map(|mode| Case { opcode, width, mode, kinds: kinds.clone() });
                let cases = cases.into_iter().filter(|case| !case.is_ill_typed());
                timed
                    .extend(cases.filter_map(|case| yardstick.measure(&case).map(|time| (case, vec![time]))));
            }
        }
        let is_timed = timed.last().is_some_and(|(case, _)| case.opcode == opcode);
        assert!(is_timed || opcode == Opcode::Halt, "no case of `{}` runs", opcode.mnemonic());
    }
    for _ in 1..PASSES {
        for (case, times) in &mut timed {
            times.extend(yardstick.measure(case));
        }
    }
    let timed: Vec<_> = timed.into_iter().map(|(case, times)| (case, median(times))).collect();
    eprintln!("The median mul took {:.1} ns.", median(yardstick.times));
    if !arguments.iter().any(|argument| argument == "--all") {
        return print_summary(opcodes, &timed);
    }
    for (case, time) in timed {
        println!("{}\t{}\t{}\t{}\t{time:.2}", case.opcode.mnemonic(), case.width, case.mode, case.operands());
    }
}
