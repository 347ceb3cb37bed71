//! Commands for the calls that have not returned.

use tfpu_emulator::Place;

use crate::{
    arguments::split,
    error::{Done, Error},
    report::machine,
    session::Repl,
};

impl Repl {
    /// Says where the selected frame is.
    pub(super) fn show_position(&mut self) -> Done {
        self.need_program()?;
        let state = self.debugger.machine();
        let address = self.frame_address();
        let line = machine::source_line(&self.program, address).unwrap_or_else(|| {
            format!("        {}", machine::content(&self.program, state, Place::Memory(address)))
        });
        let head = if self.frame == 0 { "at".to_owned() } else { format!("#{:<2}", self.frame) };
        self.say(format!("{head} {}\n{line}", self.program.location(address)))
    }

    fn select(&mut self, frame: usize) -> Done {
        self.need_program()?;
        self.frame = frame;
        self.listed = None;
        self.show_position()
    }

    /// A count of frames.
    fn levels(&self, count: &str) -> Result<usize, Error> {
        Ok(self.count(count, 1)?.try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn select_frame(&mut self, text: &str) -> Done {
        let level = match split(text) {
            ("", "") => return self.select(self.frame),
            ("level", rest) if !rest.is_empty() => self.levels(rest)?,
            _ => self.levels(text)?,
        };
        match self.frames().count() {
            count if level < count => self.select(level),
            count => {
                Err(Error::message(format_args!("there is no frame {level}; the outermost is {}", count - 1)))
            }
        }
    }

    /// As in gdb, a count goes as far as it can, and only a bare `up` or `down` can fail.
    pub(super) fn up(&mut self, count: &str) -> Done {
        let outermost = self.frames().count() - 1;
        if count.is_empty() && self.frame == outermost {
            return Err(Error::message("the outermost frame is selected"));
        }
        self.select(self.frame.saturating_add(self.levels(count)?).min(outermost))
    }

    pub(super) fn down(&mut self, count: &str) -> Done {
        if count.is_empty() && self.frame == 0 {
            return Err(Error::message("the innermost frame is selected"));
        }
        self.select(self.frame.saturating_sub(self.levels(count)?))
    }

    pub(super) fn backtrace(&mut self, count: &str) -> Done {
        let state = self.debugger.machine();
        let line = |number, location| format!("#{number:<2} {location}");
        if count.is_empty() {
            let calls = machine::call_chain(&self.program, state, line);
            return self.say(format!("{}\n{calls}", line(0, self.program.location(state.pc()))));
        }
        let all = (state.depth() as usize).saturating_add(1);
        let wanted = match count.strip_prefix('-') {
            Some(outermost) => all.saturating_sub(self.levels(outermost)?)..all,
            None => 0..self.levels(count)?.min(all),
        };
        let frames = self.frames().enumerate().take(wanted.end).skip(wanted.start);
        let mut lines: Vec<_> =
            frames.map(|(number, address)| line(number, self.program.location(address))).collect();
        match all - wanted.start - lines.len() {
            0 => {}
            1 => lines.push("  ... and 1 more call".to_owned()),
            more => lines.push(format!("  ... and {more} more calls")),
        }
        self.say(lines.join("\n"))
    }

    pub(super) fn describe_frame(&mut self) -> Done {
        self.need_program()?;
        let mut text = format!("frame {} at {}", self.frame, self.program.location(self.frame_address()));
        if let Some(caller) = self.frames().nth(self.frame + 1) {
            text += &format!("\ncalled from {}", self.program.location(caller));
        }
        self.say(text)
    }
}
