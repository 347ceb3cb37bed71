//! Commands that show the program: its source, and its instructions.

use std::ops::RangeInclusive;

use tfpu_emulator::Place;
use tfpu_isa_spec::{SourceLine, text::visible};

use crate::{
    arguments::{Modifiers, split_outside},
    error::{Done, Error},
    report::{
        machine,
        style::{FAINT, POINT},
    },
    session::Repl,
};

/// The most words that `disassemble` shows at once.
const MAX_WORDS: usize = 500;

/// A file, and some of its lines.
type Page = (u32, RangeInclusive<u32>);

fn page_from(SourceLine { file, line }: SourceLine) -> Page {
    (file, line.max(1)..=line.max(1).saturating_add(9))
}

fn page_to(SourceLine { file, line }: SourceLine) -> Page {
    (file, line.saturating_sub(9).max(1)..=line)
}

fn page_around(place: SourceLine) -> Page {
    page_from(SourceLine { line: place.line.saturating_sub(4), ..place })
}

fn no_source() -> Error {
    Error::message("there is no source for that address")
}

impl Repl {
    /// Those of some lines that a file has, with the selected frame's marked.
    pub(super) fn source_lines(&self, file: u32, lines: RangeInclusive<u32>) -> Vec<String> {
        let current = self.frame_line();
        let line = |line| {
            let place = SourceLine { file, line };
            let mark = if Some(place) == current { format!("{POINT}=>{POINT:#}") } else { "  ".to_owned() };
            let text = format!("{mark}{FAINT}{line:>4} |{FAINT:#} {}", self.program.text(place)?);
            Some(format!("{}\n", text.trim_end()))
        };
        lines.filter(|&line| line > 0).map_while(line).collect()
    }

    fn line_at(&self, location: &str, base: Option<SourceLine>) -> Result<SourceLine, Error> {
        match self.line(location, base)? {
            Some(line) => Ok(line),
            None => self.program.line_of(self.locate(location)?.addresses[0]).ok_or_else(no_source),
        }
    }

    fn page(&self, text: &str) -> Result<Page, Error> {
        let listed = |line: fn(&RangeInclusive<u32>) -> u32| {
            self.listed.as_ref().map(|(file, lines)| SourceLine { file: *file, line: line(lines) })
        };
        let here = || self.frame_line().map(page_around).ok_or_else(no_source);
        let next = listed(|lines| lines.end().saturating_add(1));
        let base = next.or(self.frame_line());
        match (text, split_outside(text, ',')) {
            (".", _) => here(),
            ("" | "+", _) => next.map(page_from).map_or_else(here, Ok),
            ("-", _) => match listed(|lines| lines.start() - 1) {
                Some(SourceLine { line: 0, .. }) => Err(Error::message("that is the start of the file")),
                before => before.map(page_to).map_or_else(here, Ok),
            },
            (_, None) => self.line_at(text, base).map(page_around),
            (_, Some((first, ""))) => self.line_at(first, base).map(page_from),
            (_, Some(("", last))) => self.line_at(last, base).map(page_to),
            (_, Some((first, last))) => {
                let first = self.line_at(first, base)?;
                match self.line_at(last, Some(first))? {
                    last if last.file != first.file => {
                        Err(Error::message("the two lines are in different files"))
                    }
                    last if last.line < first.line => {
                        Err(Error::message("the last line is before the first"))
                    }
                    last => Ok((first.file, first.line.max(1)..=last.line)),
                }
            }
        }
    }

    pub(super) fn list(&mut self, text: &str) -> Done {
        self.need_program()?;
        let (file, wanted) = self.page(text)?;
        let first = *wanted.start();
        let lines = self.source_lines(file, wanted);
        if lines.is_empty() {
            return Err(Error::message(format_args!("the file has no line {first}")));
        }
        self.listed = Some((file, first..=first + lines.len() as u32 - 1));
        self.say(lines.concat())
    }

    pub(super) fn describe_line(&mut self, location: &str) -> Done {
        let address = self.locate(location)?.addresses[0];
        let place = self.program.line_of(address).ok_or_else(no_source)?;
        let extent = self.program.line_extent(address);
        let [start, end] = [extent.start, extent.end].map(|address| self.program.address(address));
        self.values.set_integer("$_", self.debugger.machine().width(), extent.start);
        self.examined = Some((extent.start, Modifiers::default()));
        let file = visible(&self.program.image.files[place.file as usize].name);
        self.say(format_args!("{file}:{} starts at {start} and ends before {end}", place.line))
    }

    pub(super) fn disassemble(&mut self, text: &str) -> Done {
        let state = self.debugger.machine();
        let addresses = match split_outside(text, ',') {
            Some((start, end)) => {
                let start = self.address(start)?;
                match end.strip_prefix('+') {
                    Some(length) => {
                        start..start + self.count(length, 0)?.min((state.memory_size() - start).into()) as u32
                    }
                    None => start..self.address(end)?,
                }
            }
            None if text.is_empty() => self.program.extent(self.frame_address()),
            None => self.program.extent(self.address(text.strip_prefix('*').unwrap_or(text))?),
        };
        let current = self.frame_address();
        let line = |address| {
            let instruction = state
                .instruction(address)
                .map(|instruction| self.program.instruction_text(&instruction, state.rounding()));
            let text =
                instruction.unwrap_or_else(|| machine::content(&self.program, state, Place::Memory(address)));
            format!(
                "{} {:<22} {text}\n",
                if address == current { "=>" } else { "  " },
                self.program.address(address)
            )
        };
        let more = if addresses.len() > MAX_WORDS { "   ..." } else { "" };
        self.say(addresses.take(MAX_WORDS).map(line).collect::<String>() + more)
    }
}
