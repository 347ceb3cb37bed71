//! The command table. Parsing, completion, hints and help all read it.

mod breakpoints;
mod motion;
mod state;
mod view;

use std::io;

use tfpu_emulator::debug::{
    Direction::{Backward, Forward},
    Motion,
};
use tfpu_isa_spec::{
    Opcode,
    text::{Nesting, excerpt},
};

use self::view::INFO;
use crate::{
    arguments::split,
    error::{Done, Error},
    report::{isa, style::STRONG},
    session::Repl,
};

/// What can be completed after a command.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    /// Registers, labels and operations.
    Values,
    File,
    /// Commands and mnemonics.
    Topic,
    Words(&'static [&'static str]),
}

pub struct Command {
    /// Its name, then gdb's short forms.
    pub names: &'static [&'static str],
    pub usage: &'static str,
    pub summary: &'static str,
    pub takes: Takes,
    /// Whether an empty line at the prompt does it again.
    pub repeats: bool,
    action: fn(&mut Repl, &str) -> Done,
}

impl Command {
    /// Whether some word of its usage stands outside brackets.
    fn needs_argument(&self) -> bool {
        let mut nesting = Nesting::default();
        self.usage.chars().any(|next| nesting.is_outside(next) && next != ' ')
    }
}

macro_rules! commands {
    ($([$($name:literal),+] $usage:literal $takes:expr, $repeats:literal, $summary:literal, $action:expr;)*) => {
        pub const COMMANDS: &[Command] = &[$(
            Command { names: &[$($name),+], usage: $usage, summary: $summary, takes: $takes, repeats: $repeats, action: $action },
        )*];
    };
}

use Takes::{File, Nothing, Topic, Values, Words};

commands! {
    ["run", "r"] "" Nothing, false, "start again from main, and run", |repl, _| repl.run();
    ["continue", "c", "cont"] "" Nothing, true, "run until something stops the program", |repl, _| repl.go(Motion::Continue, Forward);
    ["step", "s", "stepi", "si"] "[N]" Nothing, true, "execute N instructions", |repl, n| repl.go_by(Motion::Step, n, Forward);
    ["next", "n", "nexti", "ni"] "[N]" Nothing, true, "the same, counting a whole call as one", |repl, n| repl.go_by(Motion::Next, n, Forward);
    ["finish", "fin"] "" Nothing, true, "run until the current call returns", |repl, _| repl.finish(Forward);
    ["until", "u", "advance"] "[LOCATION]" Values, true, "run to a location, or else out of the current loop", Repl::until;
    ["reverse-continue", "rc"] "" Nothing, true, "run backwards until something stops the program", |repl, _| repl.go(Motion::Continue, Backward);
    ["reverse-step", "rs", "reverse-stepi", "rsi"] "[N]" Nothing, true, "take back N instructions or changes", |repl, n| repl.go_by(Motion::Step, n, Backward);
    ["reverse-next", "rn", "reverse-nexti", "rni"] "[N]" Nothing, true, "the same, counting a whole call as one", |repl, n| repl.go_by(Motion::Next, n, Backward);
    ["reverse-finish", "rf"] "" Nothing, true, "run backwards to where the current call was made", |repl, _| repl.finish(Backward);
    ["restart", "start", "starti"] "" Nothing, false, "start again, and stop at main", |repl, _| repl.restart();
    ["load", "file"] "FILE" File, false, "read a program, from source or an image", Repl::load;
    ["reload"] "" Nothing, false, "read the program again, and keep the breakpoints", |repl, _| repl.reload();
    ["break", "b", "br"] "[LOCATION] [if CONDITION]" Values, false, "stop at a label, a LINE, a FILE:LINE or an *ADDRESS", |repl, text| repl.add_break(text, false);
    ["tbreak", "tb"] "[LOCATION] [if CONDITION]" Values, false, "the same, once", |repl, text| repl.add_break(text, true);
    ["watch", "wa"] "[-type] PLACE [if CONDITION]" Values, false, "stop when a register or [ADDRESS] changes its value, or its type", Repl::add_watch;
    ["condition", "cond"] "NUMBER [CONDITION]" Values, false, "set or remove the condition of a breakpoint or watch", Repl::set_condition;
    ["delete", "d", "del"] "[NUMBER...]" Nothing, false, "delete some breakpoints and watches, or all", Repl::delete;
    ["info", "i"] "TOPIC" Words(INFO), false, "list breakpoints, registers, display, symbols, program or stack", Repl::info;
    ["print", "p"] "EXPRESSION" Values, false, "show a value and its type; /t adds its trits, /x gives hexadecimal", Repl::print;
    ["inspect"] "EXPRESSION" Values, false, "show how a value's trits make its value", Repl::inspect;
    ["explain"] "[EXPRESSION]" Values, false, "show an operation, or else the next instruction, on the gate datapath", Repl::explain;
    ["x"] "[/N] ADDRESS" Values, false, "show N words of memory; /Nt adds their trits, /s shows a string", Repl::examine;
    ["set"] "PLACE = EXPRESSION" Values, false, "change a register, [ADDRESS] or pc", Repl::set;
    ["registers", "regs"] "[all]" Words(&["all"]), false, "show the registers that are not zero, or all", Repl::registers;
    ["list", "l"] "[LOCATION]" Values, true, "show source", Repl::list;
    ["disassemble", "disas"] "[ADDRESS[, END]]" Values, false, "show the instructions under a label", Repl::disassemble;
    ["backtrace", "bt", "where"] "" Nothing, false, "show the calls that have not returned", |repl, _| repl.backtrace();
    ["frame", "f"] "" Nothing, false, "show where the program is", |repl, _| repl.show_position();
    ["view", "v"] "" Nothing, false, "show source, registers and their trits, with the last change marked", |repl, _| repl.view();
    ["display"] "[EXPRESSION]" Values, false, "show an expression at every stop", Repl::display;
    ["undisplay"] "[NUMBER...]" Nothing, false, "stop showing some expressions, or all", Repl::undisplay;
    ["help", "h", "?"] "[COMMAND | MNEMONIC]" Topic, false, "describe the commands, or one command or instruction", help;
    ["quit", "q", "exit"] "" Nothing, false, "leave", |repl, _| { repl.has_quit = true; Ok(()) };
}

/// The command that a line starts with: by a name, or by the start of just one name.
///
/// `load` and `bt` are mnemonics too. With a comma after them they are instructions.
pub fn find(line: &str) -> Option<&'static Command> {
    let (word, rest) = split(line);
    let (word, is_mnemonic) = (word.to_lowercase(), Opcode::from_mnemonic(word).is_some());
    match COMMANDS.iter().find(|command| command.names.contains(&word.as_str())) {
        Some(_) if is_mnemonic && word != "print" && rest.contains(',') => None,
        Some(command) => Some(command),
        None if is_mnemonic || word.len() < 3 => None,
        None => {
            let mut longer = COMMANDS.iter().filter(|command| command.names[0].starts_with(&word));
            longer.next().filter(|_| longer.next().is_none())
        }
    }
}

/// Obeys one line: a command, else an instruction, else an expression to print.
fn obey(repl: &mut Repl, line: &str) -> Done {
    let (word, rest) = split(line);
    if word.starts_with(['#', ';']) || line.trim().is_empty() {
        return Ok(());
    }
    let is_instruction = Opcode::from_mnemonic(word).is_some() || word.eq_ignore_ascii_case("printf");
    match find(line) {
        Some(command) if command.usage.is_empty() && !rest.is_empty() => {
            Err(Error::message(format_args!("`{}` takes no argument", command.names[0])))
        }
        Some(command) if rest.is_empty() && command.needs_argument() => {
            Err(Error::message(format_args!("usage: {} {}", command.names[0], command.usage)))
        }
        Some(command) => (command.action)(repl, rest),
        None if is_instruction && repl.starts_with_mnemonic(line) => repl.execute(line),
        None => repl.print(line).map_err(|failure| {
            let is_name = word.chars().all(|next| next.is_alphabetic() || next == '-')
                && repl.parse_again(word).is_err();
            // A near command is likelier than another machine's instruction, unless operands follow.
            let theirs = tfpu_assembler::our_way(word).filter(|_| rest.contains(','));
            if is_name {
                let hint = theirs.unwrap_or_else(|| hint(word));
                Error::message(format_args!("unknown command `{}`; {hint}", excerpt(word)))
            } else {
                failure
            }
        }),
    }
}

impl Repl {
    /// Obeys one line, and shows any error in it. This fails only if a stream does.
    pub fn obey(&mut self, line: &str) -> io::Result<()> {
        let done = obey(self, line);
        self.settle(done)
    }

    /// Obeys what was typed at a prompt, where an empty line repeats a motion.
    pub fn enter(&mut self, typed: &str) -> io::Result<()> {
        let typed = if typed.trim().is_empty() { self.repeated.clone() } else { typed.to_owned() };
        // A paste may hold several lines.
        for line in typed.lines() {
            let command = find(line).filter(|command| command.repeats);
            self.repeated = command
                .map_or("", |command| if command.names[0] == "list" { "list" } else { line })
                .to_owned();
            self.obey(line)?;
        }
        Ok(())
    }

    /// Says what this is, and where any program stands.
    pub fn greet(&mut self) -> Done {
        let (version, width) = (env!("CARGO_PKG_VERSION"), self.program.image.width);
        self.say(format!("tfpu {version}, {width} trits. Type `help`, an instruction or an expression."))?;
        if self.path.is_some() { self.show_position() } else { Ok(()) }
    }
}

fn hint(word: &str) -> String {
    tfpu_assembler::nearest(word, topics()).unwrap_or_else(|| "try `help`".to_owned())
}

/// The names of the commands, and the mnemonics.
pub fn topics() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.names[0]).chain(Opcode::ALL.iter().map(|opcode| opcode.mnemonic()))
}

fn describe(command: &Command) -> String {
    let short = command.names.get(1).map(|short| format!(" ({short})")).unwrap_or_default();
    let head = format!("{}{short} {}", command.names[0], command.usage);
    format!("{STRONG}{head:<41}{STRONG:#}{}\n", command.summary)
}

const FOOTER: &str = "
Any other line is an instruction to execute (li r1, 1.5) or an expression to print (r1 * 2.0).
An expression has literals, registers, pc, labels, [ADDRESS], operators, and operations such as
sqrt(r1). `help instructions` lists the instructions.";

fn help(repl: &mut Repl, topic: &str) -> Done {
    let text = match topic {
        "" => COMMANDS.iter().map(describe).collect::<String>() + FOOTER,
        "printf" => isa::PRINTF.to_owned(),
        "instructions" => Opcode::ALL.iter().copied().map(isa::describe).collect(),
        _ => find(topic)
            .map(describe)
            .into_iter()
            .chain(Opcode::from_mnemonic(topic).map(isa::describe))
            .collect(),
    };
    if text.is_empty() {
        let hint = tfpu_assembler::our_way(topic).unwrap_or_else(|| hint(topic));
        return Err(Error::message(format_args!(
            "there is no command or instruction `{}`; {hint}",
            excerpt(topic)
        )));
    }
    repl.say(text)
}
