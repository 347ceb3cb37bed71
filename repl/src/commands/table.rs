//! The command table. Parsing, completion, hints and help all read it.

use tfpu_emulator::debug::Direction::{Backward, Forward};
use tfpu_isa_spec::{Opcode, text::Nesting};

use super::info::{INFO, SHOW};
use crate::{
    arguments::split,
    error::Done,
    script::Body,
    session::{Kind, Repl},
};

/// What can be completed after a command.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    /// Registers, labels and operations.
    Values,
    /// Those, and the program's files.
    Location,
    File,
    /// Commands and mnemonics.
    Topic,
    Words(&'static [&'static str]),
}

/// What an empty line at the prompt does after a command.
#[derive(Clone, Copy)]
pub enum Repeats {
    No,
    Again,
    /// The command, without its argument.
    Onward,
}

#[derive(Clone, Copy)]
pub enum Action {
    Line(fn(&mut Repl, &str) -> Done),
    /// It takes the lines up to an `end` too.
    Block(fn(&mut Repl, &str, &Body) -> Done),
}

pub struct Command {
    /// Its name, then gdb's short forms.
    pub names: &'static [&'static str],
    pub usage: &'static str,
    pub summary: &'static str,
    pub takes: Takes,
    pub repeats: Repeats,
    pub action: Action,
}

impl Command {
    /// Whether some word of its usage stands outside brackets.
    pub fn needs_argument(&self) -> bool {
        let mut nesting = Nesting::default();
        self.usage.chars().any(|next| nesting.is_outside(next) && next != ' ')
    }

    /// Whether it, called by `word`, gives way to a program's own name.
    pub fn yields(&self, word: &str) -> bool {
        self.is_newer() || (word.len() < 3 && !self.names.contains(&word))
    }

    fn is_newer(&self) -> bool {
        NEWER.split(' ').any(|name| name == self.names[0])
    }
}

/// The commands that came after the first release. They take no name or abbreviation from its scripts.
const NEWER: &str =
    "jump rwatch awatch ignore commands disable enable clear up down printf echo show source if while";

macro_rules! commands {
    ($([$($name:literal),+] $usage:literal $takes:expr, $repeats:expr, $summary:literal, $action:expr;)*) => {
        pub const COMMANDS: &[Command] = &[$(
            Command { names: &[$($name),+], usage: $usage, summary: $summary, takes: $takes, repeats: $repeats, action: $action },
        )*];
    };
}

use Action::{Block, Line};
use Repeats::{Again, No, Onward};
use Takes::{File, Location, Nothing, Topic, Values, Words};

commands! {
    ["run", "r"] "[< FILE]" File, No, "start again from main, and run", Line(Repl::run);
    ["start", "starti"] "[< FILE]" File, No, "start again, and stop at main", Line(Repl::start);
    ["restart"] "" Nothing, No, "the same, and keep the input that was typed", Line(|repl, _| repl.restart());
    ["continue", "c", "cont"] "[N]" Nothing, Again, "run until something stops the program, or to this breakpoint's Nth hit", Line(|repl, n| repl.go_on(n, Forward));
    ["step", "s", "stepi", "si"] "[N]" Nothing, Again, "execute N instructions", Line(|repl, n| repl.step(n, Forward));
    ["next", "n"] "[N]" Nothing, Again, "execute N lines, with their macros and calls", Line(|repl, n| repl.next_lines(n, Forward));
    ["nexti", "ni"] "[N]" Nothing, Again, "execute N instructions, counting a whole call as one", Line(|repl, n| repl.next_instructions(n, Forward));
    ["finish", "fin"] "" Nothing, Again, "run until the selected frame returns", Line(|repl, _| repl.finish(Forward));
    ["until", "u", "advance"] "[LOCATION]" Location, Again, "run to a location, or else out of the current loop", Line(Repl::until);
    ["jump", "j"] "LOCATION" Location, No, "continue from a location", Line(Repl::jump);
    ["reverse-continue", "rc"] "[N]" Nothing, Again, "continue backwards", Line(|repl, n| repl.go_on(n, Backward));
    ["reverse-step", "rs", "reverse-stepi", "rsi"] "[N]" Nothing, Again, "take back N instructions or changes", Line(|repl, n| repl.step(n, Backward));
    ["reverse-next", "rn"] "[N]" Nothing, Again, "take back N lines", Line(|repl, n| repl.next_lines(n, Backward));
    ["reverse-nexti", "rni"] "[N]" Nothing, Again, "take back N instructions, counting a whole call as one", Line(|repl, n| repl.next_instructions(n, Backward));
    ["reverse-finish", "rf"] "" Nothing, Again, "run backwards to where the selected frame was called", Line(|repl, _| repl.finish(Backward));
    ["load", "file"] "FILE" File, No, "read a program, from source or an image", Line(Repl::load);
    ["reload"] "" Nothing, No, "read the program again, and keep the breakpoints", Line(|repl, _| repl.reload());
    ["break", "b", "br"] "[LOCATION] [if CONDITION]" Location, No, "stop at a label, LINE, FILE:LINE, +LINES, -LINES or *ADDRESS", Line(|repl, text| repl.add_point(Kind::Break, text, false));
    ["tbreak", "tb"] "[LOCATION] [if CONDITION]" Location, No, "the same, once", Line(|repl, text| repl.add_point(Kind::Break, text, true));
    ["watch", "wa"] "[-l|-type] VALUE [if CONDITION]" Values, No, "stop when a value changes, or the word in its place, or its type", Line(Repl::add_watch);
    ["rwatch"] "PLACE [if CONDITION]" Values, No, "stop when a register or [ADDRESS] is read", Line(|repl, text| repl.add_access_watch(Kind::Read, text));
    ["awatch"] "PLACE [if CONDITION]" Values, No, "stop when it is read or written", Line(|repl, text| repl.add_access_watch(Kind::Access, text));
    ["condition", "cond"] "NUMBER [CONDITION]" Values, No, "set or remove the condition of a breakpoint or watch", Line(Repl::set_condition);
    ["ignore"] "NUMBER N" Nothing, No, "pass over its next N hits", Line(Repl::ignore);
    ["commands"] "[NUMBERS]" Nothing, No, "obey the lines up to `end` at each of its stops", Block(Repl::set_commands);
    ["disable", "dis"] "[display] [NUMBERS]" Words(&["display"]), No, "switch off some breakpoints and watches, as in 1 3-5, or all", Line(Repl::disable);
    ["enable"] "[display|HOW] [NUMBERS]" Words(&["once", "count", "delete", "display"]), No, "switch them on; HOW is once, count N, or delete at the next stop", Line(Repl::enable);
    ["delete", "d", "del"] "[display] [NUMBERS]" Words(&["display"]), No, "delete them", Line(Repl::delete);
    ["clear"] "[LOCATION]" Location, No, "delete the breakpoints at a location", Line(Repl::clear);
    ["info", "i"] "TOPIC" Words(INFO), No, "breakpoints, registers, display, symbols, program, stack, frame or line", Line(Repl::info);
    ["print", "p"] "[/FORMAT] [EXPRESSION[@N]]" Values, No, "show a value and its type, or N words; /t adds trits, and /x /o /d /c /a", Line(Repl::print);
    ["printf"] "\"FORMAT\"[, EXPRESSION...]" Values, No, "show values in a format", Line(Repl::printf);
    ["echo"] "[TEXT]" Nothing, No, "show text, with \\n for a line's end", Line(Repl::echo);
    ["inspect"] "EXPRESSION" Values, No, "show how a value's trits make its value", Line(Repl::inspect);
    ["explain"] "[EXPRESSION]" Values, No, "show an operation, or else the next instruction, on the gate datapath", Line(Repl::explain);
    ["x"] "[/N] [ADDRESS]" Values, Onward, "show N words of memory, with print's formats; /s shows strings", Line(Repl::examine);
    ["set"] "PLACE = EXPRESSION" Values, No, "change a register, [ADDRESS], pc or $variable, or the width or round", Line(Repl::set);
    ["show"] "TOPIC" Words(SHOW), No, "the last values that were printed, the variables, the width or round", Line(Repl::show_values);
    ["registers", "regs"] "[all]" Words(&["all"]), No, "show the registers that are not zero, or all", Line(Repl::registers);
    ["list", "l"] "[LOCATION[, LAST] | -]" Location, Onward, "show source", Line(Repl::list);
    ["disassemble", "disas"] "[ADDRESS[, END]]" Values, No, "show the instructions under a label; END may be +LENGTH", Line(Repl::disassemble);
    ["backtrace", "bt", "where"] "[N]" Nothing, No, "show the calls that have not returned: the innermost N, or the outermost -N", Line(Repl::backtrace);
    ["frame", "f"] "[N]" Nothing, No, "select a frame, and show where it is", Line(Repl::select_frame);
    ["up"] "[N]" Nothing, Again, "select the frame that called this one", Line(Repl::up);
    ["down"] "[N]" Nothing, Again, "select the frame that this one called", Line(Repl::down);
    ["view", "v"] "" Nothing, No, "show source, registers and their trits, with the last change marked", Line(|repl, _| repl.view());
    ["display"] "[/FORMAT] [EXPRESSION]" Values, No, "show an expression at every stop", Line(Repl::display);
    ["undisplay"] "[NUMBERS]" Nothing, No, "stop showing some expressions, or all", Line(Repl::undisplay);
    ["source"] "FILE" File, No, "obey the commands in a file", Line(Repl::source);
    ["if"] "CONDITION" Values, No, "obey the lines up to `else` or `end` if it holds", Block(Repl::choose);
    ["while"] "CONDITION" Values, No, "obey the lines up to `end` while it holds", Block(Repl::repeat);
    ["help", "h", "?"] "[COMMAND | MNEMONIC]" Topic, No, "describe the commands, or one command or instruction", Line(Repl::help);
    ["quit", "q", "exit"] "[STATUS]" Nothing, No, "leave", Line(Repl::quit);
}

/// The commands whose names start with `word`, which is in lower case.
pub fn starting_with(word: &str) -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(move |command| !word.is_empty() && command.names[0].starts_with(word))
}

/// The command that a line starts with: by a name, or by the start of just one name.
///
/// `load` and `bt` are mnemonics too. With a comma after them they are instructions, unless that is
/// quoted or escaped, as in a file's name.
pub fn find(line: &str) -> Option<&'static Command> {
    let (word, rest) = split(line);
    let is_mnemonic = Opcode::from_mnemonic(word).is_some();
    let word = word.to_lowercase();
    let has_operands = || !rest.starts_with(['"', '\'']) && rest.replace("\\,", "").contains(',');
    match COMMANDS.iter().find(|command| command.names.contains(&word.as_str())) {
        Some(_) if is_mnemonic && word != "print" && has_operands() => None,
        Some(command) => Some(command),
        None if is_mnemonic || word.len() < 2 => None,
        None => {
            let mut longer: Vec<_> = starting_with(&word).collect();
            if longer.iter().any(|command| !command.is_newer()) {
                longer.retain(|command| !command.is_newer());
            }
            // `nex` is `next`, though `nexti` starts so too.
            let first = longer.first()?;
            longer.iter().all(|other| other.names[0].starts_with(first.names[0])).then_some(*first)
        }
    }
}

/// The names of the commands, and the mnemonics.
pub fn topics() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.names[0]).chain(Opcode::ALL.iter().map(|opcode| opcode.mnemonic()))
}
