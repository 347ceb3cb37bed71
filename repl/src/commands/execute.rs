//! Instructions that are typed.

use tfpu_assembler::Assembled;
use tfpu_emulator::Stop;
use tfpu_isa_spec::{Instruction, text::excerpt};

use crate::{
    error::{Done, Error},
    names::{Meaning, is_name_part},
    session::Repl,
};

impl Repl {
    /// A variable, `pi` and `e` are constants to the assembler. Its `$` is the address.
    fn assemble(&self, line: &str) -> Result<Assembled<Instruction>, Error> {
        let state = self.debugger.machine();
        let variable = |name: &str| match self.meaning(name, state.pc())? {
            Meaning::Variable(_) | Meaning::BuiltIn(..) => {
                Some(self.read(name, state.pc(), None).ok()?.value(state).ok()?.word)
            }
            _ => None,
        };
        let program = &self.program;
        let typed =
            program.prompt.instruction_with(line, &program.image, state.pc(), state.rounding(), &variable);
        typed.map_err(|diagnostics| {
            let words = line.split(|next| !is_name_part(next) && next != '$');
            let is_value = |word: &&str| {
                matches!(self.meaning(word, state.pc()), Some(Meaning::Variable(_) | Meaning::Earlier(Ok(_))))
            };
            match words.filter(|word| word.starts_with('$') && word.len() > 1).find(is_value) {
                Some(name) => Error::message(format_args!(
                    "an instruction cannot take `{0}`, since its `$` is the address; after `v = {0}` it can take `v`",
                    excerpt(name)
                )),
                None => diagnostics.into(),
            }
        })
    }

    /// Assembles and executes an instruction, and shows what it changed.
    pub(super) fn execute(&mut self, line: &str) -> Done {
        let status = |repl: &Self| {
            let state = repl.debugger.machine();
            [
                format!("pc = {}\n", repl.program.address(state.pc())),
                format!("flags = {}\n", state.flags()),
                format!("mode = {}\n", state.rounding()),
            ]
        };
        let before = status(self);
        let typed = self.assemble(line)?;
        if !typed.warnings.0.is_empty() {
            self.front.inner.complain(&format!("{:#}", typed.warnings));
        }
        self.frame = 0;
        match self.debugger.execute(&typed.value, &mut self.front) {
            Err(Stop::Trapped(trap)) => return self.report_trap(&trap),
            Err(Stop::Io(error)) => return Err(error.into()),
            _ => self.note_edit(),
        }
        self.say(
            self.changes()
                + &status(self).into_iter().filter(|line| !before.contains(line)).collect::<String>(),
        )
    }
}
