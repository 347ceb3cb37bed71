//! Attack scenarios: a guest program with a bug, two inputs, and what each machine should do.
//!
//! The expectations stand in the program's comments, as `; @key value`.

use std::{fmt, ops::Range};

use tfpu_assembler::{Assembler, Diagnostic, Diagnostics, nearest};
use tfpu_emulator::{Config, Guard, Guards, Input, LoadError, Machine, Place, Stop, TrapKind};
use tfpu_isa_spec::{Image, Opcode, Operand, Pool, Register, text};

/// The most steps of one run.
const MAX_STEPS: u64 = 1_000_000;
/// The most bytes of output of one run.
const MAX_OUTPUT: usize = 1 << 20;
/// The most expectations and `{...}` in one file.
const MAX_ITEMS: usize = 256;

const KEYS: [&str; 7] = ["benign", "output", "hostile", "goal", "unguarded", "guarded", "without"];

/// How a run with the hostile input ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The attack's goal appeared in the output, whatever happened next.
    Goal,
    /// The program trapped short of the goal.
    Trap(TrapKind),
    /// The program halted without reaching the goal.
    Halt,
    /// The program passed the limit of 1,000,000 steps or 1 MiB of output.
    Limit,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Goal => f.write_str("goal"),
            Self::Trap(kind) => write!(f, "trap {kind}"),
            Self::Halt => f.write_str("halt"),
            Self::Limit => f.write_str("limit"),
        }
    }
}

/// A scenario, assembled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// The program.
    pub image: Image,
    /// The input that it is meant for.
    pub benign: String,
    /// The attack.
    pub hostile: String,
    output: String,
    goal: String,
    /// A name for each machine, its guards and the expected ending: unguarded, guarded, the rest.
    expectations: Vec<(String, Guards, Ending)>,
}

/// What running a scenario showed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How the attack ended on a conventional machine.
    pub unguarded: Ending,
    /// How the attack ended with every guard on.
    pub guarded: Ending,
    /// The guard that stopped it.
    pub guard: Option<Guard>,
    /// Each way in which the runs differ from the file's expectations.
    pub mismatches: Vec<String>,
}

struct Run {
    machine: Machine,
    output: String,
    stop: Stop,
}

/// A line `; @key value`, with the place of its value.
struct Entry<'a> {
    key: &'a str,
    value: &'a str,
    span: Range<usize>,
}

fn entries(source: &str) -> impl Iterator<Item = Entry<'_>> {
    let mut offset = 0;
    source.split_inclusive('\n').filter_map(move |line| {
        let start = offset;
        offset += line.len();
        let entry =
            line.trim_start().strip_prefix(';')?.trim_start_matches(';').trim_start().strip_prefix('@')?;
        let (key, value) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
        Some(Entry { key, value: value.trim(), span: offset - entry.len()..start + line.trim_end().len() })
    })
}

fn parse_ending(text: &str) -> Result<Ending, String> {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let traps = TrapKind::ALL.iter().map(|&kind| Ending::Trap(kind));
    let mut endings = [Ending::Goal, Ending::Halt, Ending::Limit].into_iter().chain(traps);
    endings
        .find(|ending| ending.to_string() == text)
        .ok_or_else(|| "expected `goal`, `halt`, `limit` or `trap KIND`".to_owned())
}

/// The literal for what stands in braces: an instruction or a constant expression.
fn quoted(text: &str, assembler: &Assembler, image: &Image) -> Result<String, String> {
    let is_instruction = text
        .split_whitespace()
        .next()
        .is_some_and(|first| image.symbol(first).is_none() && Opcode::from_mnemonic(first).is_some());
    let line = if is_instruction { text.to_owned() } else { format!("li r0, {text}") };
    let instruction = assembler
        .instruction(&line, image)
        .map_err(|errors| errors.0.iter().map(Diagnostic::message).collect::<String>())?;
    let mut pool = Pool::default();
    let word = match instruction.operands() {
        [_, Operand::Constant(word)] if !is_instruction => *word,
        _ => instruction.encode(image.width, 0, &mut pool),
    };
    let has_target = instruction.operands().iter().any(|operand| matches!(operand, Operand::Address(_)));
    if has_target || !pool.is_empty() {
        return Err("an injected instruction can hold only registers and small integers".to_owned());
    }
    Ok(word.literal(image.rounding))
}

/// One line of input, with each `{...}` replaced by its literal.
fn expand(text: &str, assembler: &Assembler, image: &Image) -> Result<String, String> {
    let mut pieces = text.split('{');
    let start = pieces.next().unwrap_or_default().to_owned();
    let line = pieces.try_fold(start, |line, piece| {
        let (inside, after) = piece.split_once('}').ok_or("this `{` is not closed")?;
        Ok::<_, String>(line + &quoted(inside, assembler, image)? + after)
    })?;
    Ok(line + "\n")
}

impl Scenario {
    /// Assembles `source`, the text of the file `name`, and reads its expectations.
    pub fn parse(name: &str, source: &str, assembler: &Assembler) -> Result<Self, Diagnostics> {
        let image = assembler.assemble(name, source)?;
        let error = |message: &str, span, hint| {
            Diagnostics(vec![Diagnostic::new(message, name, source, span).with_hint(hint)])
        };
        let (benign, hostile, output, goal, expectations) = Default::default();
        let mut scenario = Self { image, benign, hostile, output, goal, expectations };
        let (mut seen, mut items) = (Vec::new(), 0);
        for Entry { key, value, span } in entries(source) {
            items += 1 + value.matches('{').count();
            let outcome = match key {
                _ if items > MAX_ITEMS => {
                    Err(format!("past the limit of {MAX_ITEMS} expectations and `{{...}}` together"))
                }
                "goal" | "guarded" | "unguarded" if seen.contains(&key) => {
                    Err(format!("`@{key}` is given twice"))
                }
                _ => scenario.add(key, value, assembler),
            };
            outcome.map_err(|message| {
                error(&message, span, nearest(key, KEYS).filter(|_| !KEYS.contains(&key)))
            })?;
            seen.push(key);
        }
        if let Some(missing) = KEYS[..6].iter().find(|key| !seen.contains(key)) {
            let hint =
                "a scenario states @benign, @output, @hostile, @goal, @unguarded and @guarded in comments";
            return Err(error(
                &format!("the scenario has no `; @{missing}` line"),
                0..0,
                Some(hint.to_owned()),
            ));
        }
        scenario.expectations.sort_by_key(|(name, ..)| (name != "unguarded", name != "guarded"));
        Ok(scenario)
    }

    fn add(&mut self, key: &str, value: &str, assembler: &Assembler) -> Result<(), String> {
        match key {
            "benign" => self.benign += &expand(value, assembler, &self.image)?,
            "hostile" => self.hostile += &expand(value, assembler, &self.image)?,
            "output" => self.output.extend([value, "\n"]),
            "goal" if value.is_empty() => {
                return Err("the goal is some text that the attack makes the program print".to_owned());
            }
            "goal" => value.clone_into(&mut self.goal),
            "unguarded" => self.expectations.push((key.to_owned(), Guards::NONE, parse_ending(value)?)),
            "guarded" => self.expectations.push((key.to_owned(), Guards::ALL, parse_ending(value)?)),
            "without" => {
                let (names, ending) =
                    value.split_once(':').ok_or("expected `@without GUARD, GUARD: ENDING`")?;
                let guards = names.split(',').map(str::trim).try_fold(Guards::ALL, |guards, name| {
                    Guard::from_name(name)
                        .map(|guard| guards.without(guard))
                        .ok_or(format!("unknown guard `{}`", text::excerpt(name)))
                })?;
                self.expectations.push((format!("without {}", names.trim()), guards, parse_ending(ending)?));
            }
            _ => return Err(format!("unknown key `@{}`", text::excerpt(key))),
        }
        Ok(())
    }

    fn execute(&self, input: &str, guards: Guards, steps: u64) -> Result<Run, LoadError> {
        let mut config = Config::default();
        config.guards = guards;
        let mut machine = Machine::new(&self.image, config)?;
        machine.replace_input(Input::from_bytes(input));
        let mut output = std::io::Cursor::new(vec![0; MAX_OUTPUT].into_boxed_slice());
        let stop = machine.run(steps, &mut output);
        Ok(Run {
            machine,
            output: String::from_utf8_lossy(&output.get_ref()[..output.position() as usize]).into_owned(),
            stop,
        })
    }

    /// Runs the benign input on both machines, and the hostile one on each machine expected of.
    pub fn run(&self) -> Result<Report, LoadError> {
        let mut mismatches = Vec::new();
        for (name, guards, _) in &self.expectations[..2] {
            let Run { output, stop, .. } = self.execute(&self.benign, *guards, MAX_STEPS)?;
            if !matches!(stop, Stop::Halted) || output.trim_end() != self.output.trim_end() {
                mismatches.push(format!(
                    "{name}, the benign input prints `{}` and ends in {}",
                    text::excerpt(&output),
                    ending(&stop)
                ));
            } else if output.contains(&self.goal) {
                mismatches.push(format!("{name}, even the benign input reaches the goal"));
            }
        }
        let mut results = Vec::new();
        for (name, guards, expected) in &self.expectations {
            let run = self.execute(&self.hostile, *guards, MAX_STEPS)?;
            let actual = if run.output.contains(&self.goal) { Ending::Goal } else { ending(&run.stop) };
            if actual != *expected {
                mismatches.push(format!("{name}, the hostile input ends in {actual}, not {expected}"));
            }
            let mut guard = None;
            if let (Ending::Trap(_), Stop::Trapped(trap)) = (actual, &run.stop) {
                guard = trap.guard;
                let before = self.execute(&self.hostile, *guards, run.machine.steps())?;
                if before.output != run.output || !same_state(&before.machine, &run.machine) {
                    mismatches.push(format!("{name}, the instruction that trapped changed something"));
                }
            }
            results.push((actual, guard));
        }
        Ok(Report { unguarded: results[0].0, guarded: results[1].0, guard: results[1].1, mismatches })
    }
}

fn ending(stop: &Stop) -> Ending {
    match stop {
        Stop::Halted => Ending::Halt,
        Stop::Trapped(trap) => Ending::Trap(trap.kind),
        _ => Ending::Limit,
    }
}

fn same_state(a: &Machine, b: &Machine) -> bool {
    let status =
        |machine: &Machine| (machine.pc(), machine.flags(), machine.rounding(), machine.input_position());
    let mut places = Register::all().map(Place::Register).chain((0..a.memory_size()).map(Place::Memory));
    status(a) == status(b) && places.all(|place| a.get(place) == b.get(place))
}
