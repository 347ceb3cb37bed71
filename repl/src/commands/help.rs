//! Help, and advice on a word that is no command.

use tfpu_isa_spec::{Opcode, text::excerpt};

use super::table::{COMMANDS, Command, find, starting_with, topics};
use crate::{
    error::{Done, Error},
    report::{isa, style::STRONG},
    session::Repl,
};

const FOOTER: &str = "
Any other line is an instruction to execute (li r1, 1.5), an expression to print (r1 * 2 ** 10) or an
assignment (x = sqrt 2). An expression has literals, registers, pc, labels, [ADDRESS], variables,
the last value $, operators, and operations. `help instructions` lists the instructions.";

/// Commands of gdb's that are lacking, with what to do instead.
const LACKING: &[(&[&str], &str)] = &[
    (&["shell", "make", "cd", "pwd"], "there is no shell here"),
    (&["record", "rec", "checkpoint"], "the history is always recorded"),
    (&["kill", "k"], "`start` begins again"),
    (&["return"], "`finish` runs out of a call, and `ret` returns at once"),
    (&["whatis", "ptype"], "`print` shows the type too"),
    (&["output"], "write `printf \"%v\", EXPRESSION`"),
    (&["dprintf"], "give a breakpoint `commands` with `silent`, `printf` and `continue`"),
    (&["hbreak", "thbreak"], "write `break`"),
    (&["define", "document", "python"], "put the lines in a file, and `source` it"),
    (&["loop_break", "loop_continue"], "a `while` ends only by its condition, and `if` skips lines"),
    (&["end", "else", "silent"], "it belongs in a block of `commands`, `if` or `while`"),
];

fn describe(command: &Command) -> String {
    let short = command.names.get(1).map(|short| format!(" ({short})")).unwrap_or_default();
    let head = format!("{}{short} {}", command.names[0], command.usage);
    format!("{STRONG}{head:<40}{STRONG:#} {}\n", command.summary)
}

/// What to do in place of a command that only gdb has.
pub fn lacking(word: &str) -> Option<&'static str> {
    LACKING.iter().find(|(names, _)| names.contains(&word)).map(|&(_, advice)| advice)
}

/// What may have been meant by a word that is no command.
pub fn hint(word: &str) -> String {
    let lower = word.to_lowercase();
    let longer: Vec<_> = starting_with(&lower).map(|command| format!("`{}`", command.names[0])).collect();
    match lacking(&lower) {
        Some(advice) => advice.to_owned(),
        None if longer.len() > 1 => format!("it starts each of {}", longer.join(", ")),
        None => tfpu_assembler::nearest(word, topics()).unwrap_or_else(|| "try `help`".to_owned()),
    }
}

impl Repl {
    pub(super) fn help(&mut self, topic: &str) -> Done {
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
        self.say(text)
    }

    /// Says what this is, and where any program stands.
    pub fn greet(&mut self) -> Done {
        let version = env!("CARGO_PKG_VERSION");
        let width = self.program.image.width;
        self.say(format!("tfpu {version}, {width} trits. Type `help`, an instruction or an expression."))?;
        if self.path.is_some() { self.show_position() } else { Ok(()) }
    }
}
