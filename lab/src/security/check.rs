//! Holding a scenario's runs against what it expects.

use tfpu_emulator::{Guard, Guards, LoadError, Stop};
use tfpu_isa_spec::text;

use super::{
    ending::Ending,
    runner::{LIMITS, Run, Runner},
    scenario::{Expectation, Scenario},
};

/// The work after which a scenario starts no further run. It is enough for a million plain steps
/// with each of the 64 sets of guards.
const MAX_TOTAL_WORK: u64 = 7 * LIMITS.work;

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

/// What the hostile input did on one machine.
#[derive(Clone)]
pub(super) struct Outcome {
    guards: Guards,
    pub ending: Ending,
    /// The guard that stopped it short of the goal.
    pub guard: Option<Guard>,
    /// Whether it ended for slow steps, and not for their number.
    is_out_of_work: bool,
    /// The start of what it printed.
    printed: String,
}

impl Outcome {
    /// Whether the attack must end alike with other guards. A guard does nothing but trap, so if
    /// none has stopped the attack, it makes no difference to switch some off.
    fn settles(&self, other: Guards) -> bool {
        let has_no_more = Guard::ALL.iter().all(|&guard| self.guards.has(guard) || !other.has(guard));
        self.guards == other || (has_no_more && self.guard.is_none())
    }
}

/// A scenario that is being checked.
pub(super) struct Checker<'a> {
    runner: Runner<'a>,
    work: u64,
    pub mismatches: Vec<String>,
}

impl<'a> Checker<'a> {
    /// Starts with the control: the benign input, on both machines.
    pub fn new(scenario: &'a Scenario) -> Result<Self, LoadError> {
        let mut checker = Self { runner: Runner::new(scenario)?, work: 0, mismatches: Vec::new() };
        checker.control("unguarded", Guards::NONE);
        checker.control("guarded", Guards::ALL);
        Ok(checker)
    }

    fn control(&mut self, machine: &str, guards: Guards) {
        let scenario = self.runner.scenario;
        let run = self.run(&scenario.benign, guards);
        let known = self.mismatches.len();
        if run.output.trim_end() != scenario.output.trim_end() {
            let difference = difference(&run.output, &scenario.output);
            self.mismatches.push(format!("{machine}, the benign input {difference}"));
        }
        if !matches!(run.stop, Stop::Halted) {
            self.mismatches.push(format!(
                "{machine}, the benign input ends in {}{}, not halt",
                Ending::of(&run.stop),
                note(is_out_of_work(&run))
            ));
        }
        if self.mismatches.len() == known && run.ending == Ending::Goal {
            self.mismatches.push(format!(
                "{machine}, even the benign input reaches the goal: `{}` is part of its output",
                text::excerpt(&scenario.goal)
            ));
        }
    }

    fn run(&mut self, input: &str, guards: Guards) -> Run {
        let run = self.runner.run(input, guards, LIMITS.steps);
        self.work += run.work;
        run
    }

    /// Runs the hostile input. After a trap, it runs it again to just before that, and compares.
    pub fn attack(&mut self, machine: &str, guards: Guards) -> Outcome {
        let hostile = &self.runner.scenario.hostile;
        let run = self.run(hostile, guards);
        let mut guard = None;
        if let (Ending::Trap(_), Stop::Trapped(trap)) = (run.ending, &run.stop) {
            guard = trap.guard;
            let after = self.runner.state();
            if self.runner.run(hostile, guards, run.steps).output != run.output
                || self.runner.state() != after
            {
                self.mismatches.push(format!("{machine}, the instruction that trapped changed something"));
            }
        }
        let is_out_of_work = run.ending == Ending::Limit && is_out_of_work(&run);
        Outcome { guards, ending: run.ending, guard, is_out_of_work, printed: quoted(&run.output) }
    }

    pub fn expect(&mut self, machine: &str, outcome: &Outcome, expected: Ending) {
        if outcome.ending == expected {
            return;
        }
        let goal = quoted(&self.runner.scenario.goal);
        let detail = match (expected, outcome.ending) {
            (Ending::Goal, _) => format!(": {goal} is sought, and it prints {}", outcome.printed),
            (_, Ending::Goal) => format!(": it prints {goal}, and what follows does not count"),
            _ => String::new(),
        };
        self.mismatches.push(format!(
            "{machine}, the hostile input ends in {}{}, not {expected}{detail}",
            outcome.ending,
            note(outcome.is_out_of_work)
        ));
    }

    pub fn report(self, unguarded: &Outcome, guarded: &Outcome) -> Report {
        Report {
            unguarded: unguarded.ending,
            guarded: guarded.ending,
            guard: guarded.guard,
            mismatches: self.mismatches,
        }
    }
}

fn quoted(output: &str) -> String {
    if output.is_empty() { "nothing".to_owned() } else { format!("`{}`", text::excerpt(output)) }
}

/// Both texts, from shortly before the first place where they differ.
fn difference(printed: &str, expected: &str) -> String {
    let alike = printed.bytes().zip(expected.bytes()).take_while(|(a, b)| a == b).count();
    let line = 1 + printed.bytes().take(alike).filter(|&byte| byte == b'\n').count();
    let start = printed.floor_char_boundary(alike.saturating_sub(20));
    let [printed, expected] = [printed, expected]
        .map(|text| if start == 0 { quoted(text) } else { quoted(&format!("...{}", &text[start..])) });
    format!("prints {printed}, but `@output` is {expected}; they first differ in line {line}")
}

fn is_out_of_work(run: &Run) -> bool {
    matches!(run.stop, Stop::StepLimit) && run.steps < LIMITS.steps
}

fn note(is_out_of_work: bool) -> &'static str {
    if is_out_of_work { " (of work: its steps are slow ones)" } else { "" }
}

impl Scenario {
    /// Runs the benign input on both machines, and the hostile one on each machine expected of.
    pub fn run(&self) -> Result<Report, LoadError> {
        let mut checker = Checker::new(self)?;
        let mut outcomes: Vec<Outcome> = Vec::new();
        for Expectation { machine, guards, ending } in &self.expectations {
            let outcome = match outcomes.iter().find(|outcome| outcome.settles(*guards)) {
                Some(known) => known.clone(),
                None if checker.work >= MAX_TOTAL_WORK => {
                    checker.mismatches.push(format!(
                        "{machine}, the hostile input was not tried: the runs before it passed the limit of \
                         {MAX_TOTAL_WORK} units of work"
                    ));
                    continue;
                }
                None => checker.attack(machine, *guards),
            };
            checker.expect(machine, &outcome, *ending);
            outcomes.push(outcome);
        }
        Ok(checker.report(&outcomes[0], &outcomes[1]))
    }
}
