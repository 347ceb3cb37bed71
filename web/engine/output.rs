//! The program's output and the debugger's reports, kept within bounds on their way to the page.

use std::{cell::RefCell, io};

use serde_json::{Value, json};

use crate::host;

/// How many bytes are kept of the output's start, and of its end.
const HEAD: usize = 2 << 20;
const TAIL: usize = 16 << 10;

/// How many bytes of reports are sent at a time. Earlier ones would only scroll out of sight.
const REPORTS: usize = 64 << 10;

thread_local! {
    static OUTPUT: RefCell<Kept> = RefCell::default();
    static LOG: RefCell<String> = const { RefCell::new(String::new()) };
}

/// The machine writes whole characters, and nothing here splits one.
#[derive(Default)]
struct Kept {
    head: String,
    /// The bytes between the two.
    dropped: u64,
    tail: String,
    /// How much of the head the page has, in bytes and in its own units of UTF-16.
    sent: usize,
    sent_units: usize,
    has_changed: bool,
}

impl Kept {
    fn push(&mut self, mut text: &str) {
        self.has_changed = true;
        if self.dropped == 0 && self.tail.is_empty() {
            let (fitting, rest) = text.split_at(text.floor_char_boundary(HEAD - self.head.len()));
            self.head += fitting;
            text = rest;
        }
        self.tail += text;
        if self.tail.len() > 2 * TAIL {
            self.trim_tail();
        }
    }

    fn trim_tail(&mut self) {
        let excess = self.tail.ceil_char_boundary(self.tail.len().saturating_sub(TAIL));
        self.tail.drain(..excess);
        self.dropped += excess as u64;
    }

    fn truncate(&mut self, length: u64) {
        let within =
            |text: &str, length: u64| text.floor_char_boundary(length.min(text.len() as u64) as usize);
        let past_head = length.saturating_sub(self.head.len() as u64);
        self.has_changed |= length < (self.head.len() + self.tail.len()) as u64 + self.dropped;
        self.dropped = self.dropped.min(past_head);
        self.tail.truncate(within(&self.tail, past_head - self.dropped));
        let end = within(&self.head, length);
        if end < self.sent {
            self.sent_units -= self.head[end..self.sent].encode_utf16().count();
            self.sent = end;
        }
        self.head.truncate(end);
    }

    /// What the page must do to its copy.
    fn take_change(&mut self) -> Option<Value> {
        if !std::mem::take(&mut self.has_changed) {
            return None;
        }
        self.trim_tail();
        let text = &self.head[self.sent..];
        let change =
            json!({ "keep": self.sent_units, "text": text, "dropped": self.dropped, "tail": self.tail });
        self.sent_units += text.encode_utf16().count();
        self.sent = self.head.len();
        Some(change)
    }
}

/// Where a program writes.
pub struct Output;

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        OUTPUT.with_borrow_mut(|kept| kept.push(&String::from_utf8_lossy(bytes)));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Takes back all but the first `length` bytes of output.
pub fn truncate(length: u64) {
    OUTPUT.with_borrow_mut(|kept| kept.truncate(length));
}

/// Adds to the debugger's reports.
pub fn log(text: &str) {
    LOG.with_borrow_mut(|log| {
        log.push_str(text);
        if log.len() > 2 * REPORTS {
            trim_log(log);
        }
    });
}

fn trim_log(log: &mut String) {
    if log.len() > REPORTS {
        let least = log.ceil_char_boundary(log.len() - REPORTS);
        let start = log[least..].find('\n').map_or(least, |end| least + end + 1);
        log.replace_range(..start, "... (earlier lines are left out)\n");
    }
}

/// Sends the page what it lacks.
pub fn flush() {
    if let Some(change) = OUTPUT.with_borrow_mut(Kept::take_change) {
        host::send(&json!({ "output": change }));
    }
    let mut log = LOG.take();
    if !log.is_empty() {
        trim_log(&mut log);
        host::send(&json!({ "log": log }));
    }
}
