//! The file of a scenario: a program whose expectations stand in its comments, as `; @key value`.

use tfpu_assembler::{Assembler, Diagnostic, Diagnostics, nearest};
use tfpu_emulator::{Guard, Guards};
use tfpu_isa_spec::{Image, text};

use super::{
    ending::Ending,
    entries::{self, Entry},
    input::Expander,
};

/// The most expectations and `{...}` in one file.
const MAX_ITEMS: usize = 256;

/// The most warnings of one file.
const MAX_WARNINGS: usize = 20;

/// Every key but the last must be given.
const KEYS: [&str; 7] = ["benign", "output", "hostile", "goal", "unguarded", "guarded", "without"];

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
    /// The benign input as the file has it, with any `{...}`.
    pub benign_as_written: String,
    /// The attack, likewise.
    pub hostile_as_written: String,
    /// What the benign input must print.
    pub output: String,
    /// Text that the program prints when the attack has worked.
    pub goal: String,
    /// What the file seems to expect, but does not.
    pub warnings: Diagnostics,
    /// The unguarded machine comes first, and then the guarded one.
    pub(super) expectations: Vec<Expectation>,
}

/// How the attack should end on one machine.
#[derive(Clone, Debug)]
pub(super) struct Expectation {
    pub machine: String,
    pub guards: Guards,
    pub ending: Ending,
}

/// The nearest of `names` to a wrong one, or else all of them.
fn advice(wrong: &str, names: &[&str]) -> String {
    nearest(wrong, names.iter().copied()).unwrap_or_else(|| format!("it is one of {}", names.join(", ")))
}

fn guard(name: &str) -> Result<Guard, String> {
    Guard::from_name(name).ok_or_else(|| {
        let names: Vec<&str> = Guard::ALL.iter().map(|guard| guard.name()).collect();
        format!("unknown guard `{}`; {}", text::excerpt(name), advice(name, &names))
    })
}

/// A warning for each expectation that is ignored because it follows code.
fn ignored(name: &str, source: &str) -> Vec<Diagnostic> {
    let warning = |Entry { key, span, .. }| {
        Diagnostic::new(&format!("`@{key}` is ignored after code"), name, source, span)
            .with_hint(Some("give it a line of its own".to_owned()))
            .into_warning()
    };
    entries::after_code(source)
        .filter(|entry| KEYS.contains(&entry.key))
        .take(MAX_WARNINGS)
        .map(warning)
        .collect()
}

/// What the entries of a file have said so far.
#[derive(Default)]
struct Draft {
    benign: Lines,
    hostile: Lines,
    output: String,
    goal: String,
    expectations: Vec<Expectation>,
}

#[derive(Default)]
struct Lines {
    written: String,
    expanded: String,
}

impl Lines {
    fn add(&mut self, line: &str, expander: &mut Expander) -> Result<(), String> {
        self.written.extend([line, "\n"]);
        self.expanded += &expander.line(line)?;
        Ok(())
    }
}

impl Draft {
    fn add(&mut self, key: &str, value: &str, expander: &mut Expander) -> Result<(), String> {
        match key {
            "benign" => self.benign.add(value, expander)?,
            "hostile" => self.hostile.add(value, expander)?,
            "output" => self.output.extend([value, "\n"]),
            "goal" if value.is_empty() => {
                return Err("the goal is some text that the attack makes the program print".to_owned());
            }
            "goal" => value.clone_into(&mut self.goal),
            "unguarded" => self.expect(key.to_owned(), Guards::NONE, value)?,
            "guarded" => self.expect(key.to_owned(), Guards::ALL, value)?,
            "without" => {
                let (names, ending) =
                    value.split_once(':').ok_or("expected `@without GUARD, GUARD: ENDING`")?;
                let mut guards = Guards::ALL;
                for name in names.split(',') {
                    guards = guards.without(guard(name.trim())?);
                }
                self.expect(format!("without {}", names.trim()), guards, ending)?;
            }
            _ => return Err(format!("unknown key `@{}`; {}", text::excerpt(key), advice(key, &KEYS))),
        }
        Ok(())
    }

    fn expect(&mut self, machine: String, guards: Guards, ending: &str) -> Result<(), String> {
        self.expectations.push(Expectation { machine, guards, ending: Ending::parse(ending)? });
        Ok(())
    }
}

impl Scenario {
    /// Assembles `source`, the text of the file `name`, and reads its expectations.
    pub fn parse(name: &str, source: &str, assembler: &Assembler) -> Result<Self, Diagnostics> {
        let image = assembler.assemble(name, source)?;
        let error = |message: &str, span, hint| {
            let error = Diagnostic::new(message, name, source, span).with_hint(hint);
            Diagnostics([vec![error], ignored(name, source)].concat())
        };
        let mut expander = Expander::new(&image);
        let mut draft = Draft::default();
        let mut seen = Vec::new();
        let mut items = 0;
        for Entry { key, value, span } in entries::on_own_lines(source) {
            items += 1 + value.matches('{').count();
            let outcome = match key {
                _ if items > MAX_ITEMS => {
                    Err(format!("past the limit of {MAX_ITEMS} expectations and `{{...}}` together"))
                }
                "goal" | "guarded" | "unguarded" if seen.contains(&key) => {
                    Err(format!("`@{key}` is given twice"))
                }
                _ => draft.add(key, value, &mut expander),
            };
            outcome.map_err(|message| error(&message, span, None))?;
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
        let Draft { benign, hostile, output, goal, mut expectations } = draft;
        expectations.sort_by_key(|expected| (expected.machine != "unguarded", expected.machine != "guarded"));
        Ok(Self {
            image,
            benign: benign.expanded,
            hostile: hostile.expanded,
            benign_as_written: benign.written,
            hostile_as_written: hostile.written,
            output,
            goal,
            warnings: Diagnostics(ignored(name, source)),
            expectations,
        })
    }

    /// An input of one's own, with each `{...}` replaced as in the file.
    pub fn expand(&self, input: &str) -> Result<String, Diagnostics> {
        let mut expander = Expander::new(&self.image);
        let mut expanded = String::new();
        let mut start = 0;
        for whole in input.split_inclusive('\n') {
            let line = whole.trim_end_matches(['\r', '\n']);
            let error = |message: String| {
                Diagnostics(vec![Diagnostic::new(&message, "input", input, start..start + line.len())])
            };
            expanded += &expander.line(line).map_err(error)?;
            start += whole.len();
        }
        Ok(expanded)
    }
}
