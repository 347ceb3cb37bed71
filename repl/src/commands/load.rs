//! Commands that load a program, or start it again.

use std::path::{Path, PathBuf};

use tfpu_emulator::{Input, debug::Event};
use tfpu_isa_spec::text::excerpt;

use crate::{
    error::{Done, Error},
    front::Format,
    program::Program,
    session::Repl,
};

impl Repl {
    /// The file that a command names.
    pub(super) fn path_of(&self, typed: &str) -> Result<PathBuf, Error> {
        let path = self.front.inner.path(typed);
        if path == Path::new("-") {
            return Err(Error::message("standard input cannot stand for a file here"));
        }
        Ok(path)
    }

    pub(super) fn load(&mut self, path: &str) -> Done {
        self.replace(&self.path_of(path)?, self.format)?;
        self.delete("")?;
        self.displays.clear();
        self.show_position()
    }

    pub(super) fn reload(&mut self) -> Done {
        self.need_program()?;
        self.reload_as(self.format)
    }

    /// Starts again in a format, with the program read again if there is one.
    pub(super) fn reload_as(&mut self, format: Format) -> Done {
        let Some(path) = self.path.clone() else {
            return self.begin(Some(Program::new(format.empty_image())), None).map(|()| self.format = format);
        };
        self.replace(&path, format)?;
        self.relocate_breakpoints()?;
        self.show_position()
    }

    /// Swaps in the program at `path`. If that fails, the old one stays as it is.
    fn replace(&mut self, path: &Path, format: Format) -> Done {
        let program = Program::new(self.front.inner.load(path, format)?);
        let input = self.typed_input();
        self.begin(Some(program), input)?;
        self.path = Some(path.to_owned());
        self.format = format;
        Ok(())
    }

    /// A new input, if the program's is typed.
    fn typed_input(&mut self) -> Option<Input> {
        self.front.inner.typed_input().filter(|_| self.input_path.is_none())
    }

    /// Starts a new program or else the old one, on a new input or else the old one.
    fn begin(&mut self, program: Option<Program>, input: Option<Input>) -> Done {
        let image = &program.as_ref().unwrap_or(&self.program).image;
        match input {
            Some(input) => self.debugger.restart(image, input)?,
            None => self.debugger.load(image)?,
        }
        if let Some(program) = program {
            self.program = program;
        }
        self.front.inner.take_back_output(0);
        self.edits.clear();
        self.note_motion();
        Ok(())
    }

    /// Starts a run as gdb does: its input is read afresh, and its hits are counted afresh.
    fn begin_run(&mut self, redirection: &str) -> Done {
        let path = match redirection.strip_prefix('<').map(str::trim) {
            Some(name) if !name.is_empty() => Some(self.path_of(name)?),
            None if redirection.is_empty() => self.input_path.clone(),
            _ => {
                let given = excerpt(redirection);
                return Err(Error::message(format_args!("a program takes only `< FILE`, and not `{given}`")));
            }
        };
        let input = match &path {
            Some(path) => Some(self.front.inner.open_input(path)?),
            None => self.typed_input(),
        };
        self.begin(None, input)?;
        self.input_path = path;
        for &number in self.requests.keys() {
            self.debugger.breakpoint_mut(number).into_iter().for_each(|point| point.hits = 0);
        }
        Ok(())
    }

    pub(super) fn run(&mut self, redirection: &str) -> Done {
        self.need_program()?;
        self.begin_run(redirection)?;
        self.go_from_here()
    }

    pub(super) fn start(&mut self, redirection: &str) -> Done {
        self.begin_run(redirection)?;
        self.report_start()
    }

    pub(super) fn restart(&mut self) -> Done {
        self.begin(None, None)?;
        self.report_start()
    }

    fn report_start(&mut self) -> Done {
        if self.path.is_some() { self.report(Event::Arrived) } else { Ok(()) }
    }
}
