//! The debugger, with the page as its front.

use std::{
    cell::RefCell,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

use serde_json::{Value, json};
use tfpu_emulator::Input;
use tfpu_isa_spec::Image;
use tfpu_repl::{Completion, Error, Format, Front, Repl};

use crate::{
    job::Job,
    output::{self, Output},
    panels::Panels,
    pulse,
    request::{Answer, Request},
};

thread_local! {
    static SESSION: RefCell<Option<(Repl, Panels)>> = const { RefCell::new(None) };
}

struct Page(Job);

fn no_files() -> Error {
    Error::message(
        "there are no files here: the program is the one in the editor, and its input is in the Input box",
    )
}

impl Write for Page {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Front for Page {
    fn say(&mut self, text: &str) -> io::Result<()> {
        output::log(text);
        Ok(())
    }

    fn complain(&mut self, text: &str) {
        output::log(&format!("{text}\n"));
    }

    /// Output has a pane to itself.
    fn end_output_line(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn take_back_output(&mut self, length: u64) {
        output::truncate(length);
    }

    fn path(&self, typed: &str) -> PathBuf {
        typed.into()
    }

    fn read_text(&mut self, _: &Path, _: usize) -> Result<String, Error> {
        Err(no_files())
    }

    fn open_input(&mut self, _: &Path) -> Result<Input, Error> {
        Err(no_files())
    }

    fn typed_input(&mut self) -> Option<Input> {
        None
    }

    fn load(&mut self, path: &Path, format: Format) -> Result<Image, Error> {
        if path != Path::new(&self.0.name) {
            return Err(no_files());
        }
        let assembled = self.0.assemble(format)?;
        if !assembled.warnings.0.is_empty() {
            self.complain(&format!("{:#}", assembled.warnings));
        }
        Ok(assembled.value)
    }

    fn interrupt(&self) -> Arc<AtomicBool> {
        pulse::stop_flag()
    }
}

fn with_session(act: impl FnOnce(&mut Repl, &mut Panels) -> Answer) -> Answer {
    SESSION.with_borrow_mut(|session| {
        let (repl, panels) = session.as_mut().ok_or("no program is being debugged".to_owned())?;
        act(repl, panels)
    })
}

/// Does something in the session, and gives the state that it leaves.
fn after(request: &Request, act: impl FnOnce(&mut Repl) -> io::Result<()>) -> Answer {
    let memory = request.text("memory")?;
    with_session(|repl, panels| {
        act(repl)?;
        let prompt = repl.prompt()?;
        Ok(panels.state(repl, prompt, memory))
    })
}

pub fn start(request: &Request) -> Answer {
    SESSION.take();
    output::truncate(0);
    let job = Job::read(request)?;
    let lines = request.list("breakpoints", Value::as_u64)?;
    let (name, format, config, input) = (job.name.clone(), job.format, job.config, job.input());
    let repl = Repl::new(Box::new(Page(job)), Some(name.as_str().into()), format, config, input)?;
    let panels = Panels::new(&repl);
    SESSION.set(Some((repl, panels)));
    after(request, |repl| {
        let greeted = repl.greet();
        repl.settle(greeted)?;
        lines.iter().try_for_each(|line| repl.obey(&format!("break {name}:{line}"), ""))
    })
}

/// A line from a button is no part of any block that is being typed.
pub fn command(request: &Request) -> Answer {
    let line = request.text("line")?;
    after(request, |repl| {
        if !request.flag("isTyped") {
            repl.cancel();
        }
        repl.enter(line)
    })
}

pub fn seek(request: &Request) -> Answer {
    let moment = request.number("moment")?;
    after(request, |repl| repl.seek(moment))
}

pub fn look(request: &Request) -> Answer {
    after(request, |_| Ok(()))
}

/// The start of a line that stays, and the words that could follow it.
pub fn complete(request: &Request) -> Answer {
    let typed = request.text("typed")?;
    with_session(|repl, _| {
        Ok(match repl.completer().complete(typed) {
            Completion::Words(start, words) => json!({ "start": &typed[..start], "words": words }),
            Completion::File(_) => json!({ "start": typed, "words": [] }),
        })
    })
}
