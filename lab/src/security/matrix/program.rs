//! The guest program of a case. It does not depend on the payload.
//!
//! `serve` sets up the target and a buffer, takes its input with the bug, prints the first word that
//! it took, and then uses the target. `s0` points to the buffer, and `s1` to the target.

use tfpu_emulator::Config;

use super::{
    case::Case,
    dimensions::{Bug, Place, Target, Write},
};

/// The words of the buffer.
pub(super) const LENGTH: usize = 4;

/// The address of `grant`, which prints the goal.
pub(super) const GRANT: u32 = 1;

/// The index of the secret, just past the end of `prices`. It is the address of `resume` too, so the
/// return link of `serve` can stand for it.
pub(super) const SECRET: u32 = 5;

/// Assembly text. A line is given as `label: mnemonic operands ; comment`, and is set in columns.
#[derive(Default)]
struct Listing(String);

impl Listing {
    fn line(&mut self, line: &str) {
        let (code, comment) = line.split_once(" ; ").unwrap_or((line, ""));
        let (label, code) = code.split_at(code.find(':').map_or(0, |colon| colon + 1));
        let (mnemonic, operands) = code.trim().split_once(' ').unwrap_or((code.trim(), ""));
        let code = format!("{label:9} {mnemonic:5} {operands}");
        let line = if comment.is_empty() { code } else { format!("{code:39} ; {comment}") };
        self.0.extend([line.trim_end(), "\n"]);
    }

    fn lines(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| self.line(line));
    }

    /// Some lines after an empty one.
    fn paragraph(&mut self, lines: &[&str]) {
        self.0.push('\n');
        self.lines(lines);
    }
}

/// The first value of each word of a target. The last word is the one that is attacked.
fn initial(target: Target) -> &'static [&'static str] {
    match target {
        Target::Return | Target::Code => &[],
        Target::Entry => &["&guest"],
        Target::Table => &["&help", "&guest"],
        Target::Flag => &["false"],
        Target::Index => &["1"],
        Target::Number => &["5.0"],
    }
}

impl Case {
    /// The words of the target. A return link and an instruction are one, which nothing has to set up.
    pub(super) fn slots(self) -> usize {
        initial(self.target).len().max(1)
    }

    /// The words that are reserved with the buffer, itself included.
    fn block(self) -> usize {
        match self.bug {
            Bug::Read | Bug::Getc => LENGTH + initial(self.target).len(),
            Bug::Pointer => LENGTH + 1,
            Bug::Index | Bug::Stale => LENGTH,
        }
    }

    /// Whether `serve` fails to reserve the slot of its own return link.
    fn has_stale_return(self) -> bool {
        self.bug == Bug::Stale && self.target == Target::Return
    }

    /// Whether the buffer stands just before the instruction that is attacked.
    fn is_inline(self) -> bool {
        self.bug.is_overflow() && self.target == Target::Code
    }

    pub(super) fn program(self, width: u32) -> String {
        let mut listing = Listing(self.constants(width));
        listing.paragraph(&["main: call session ; it never returns", "grant: print 1337", "halt"]);
        listing.paragraph(&["session: push ra", "call serve", "resume: halt"]);
        self.set_up(&mut listing);
        self.receive(&mut listing);
        self.use_target(&mut listing);
        self.leave(&mut listing);
        self.routines(&mut listing);
        self.data(&mut listing);
        listing.0
    }

    /// The addresses that the attacker knows. The program itself uses none of them.
    fn constants(self, width: u32) -> String {
        // `session` and `serve` each push a return link.
        let pushed = if self.has_stale_return() { 1 } else { 2 };
        let buffer = match self.place {
            Place::Stack => format!("TOP - {}", pushed + self.block()),
            Place::Static => "buffer".to_owned(),
            Place::Heap => "heap".to_owned(),
        };
        let victim = match (self.target, self.bug) {
            (Target::Return, _) => "TOP - 2".to_owned(),
            (Target::Code, _) => "withhold".to_owned(),
            (Target::Table, Bug::Index | Bug::Pointer) => "target + 1".to_owned(),
            (_, Bug::Index | Bug::Pointer) => "target".to_owned(),
            (_, Bug::Read | Bug::Getc | Bug::Stale) => format!("BUFFER + {}", self.block() - 1),
        };
        let top = Config::default().memory;
        format!(".width {width}\n.const TOP = {top}\n.const BUFFER = {buffer}\n.const VICTIM = {victim}\n")
    }

    fn set_up(self, listing: &mut Listing) {
        if self.has_stale_return() {
            listing
                .paragraph(&["serve: sub s1, sp, 1 ; the bug: this slot is not reserved", "store ra, [s1]"]);
        } else {
            listing.paragraph(&["serve: push ra"]);
        }
        if self.bug == Bug::Stale && !self.has_stale_return() {
            listing.line("call prepare");
        }
        match self.place {
            Place::Stack => listing.lines(&[&format!("sub sp, sp, {}", self.block()), "mov s0, sp"]),
            Place::Static => listing.line("li s0, buffer"),
            Place::Heap => {
                listing.lines(&[&format!("li a0, {}", self.block()), "call allocate", "mov s0, a0"])
            }
        }
        if self.bug != Bug::Stale && !initial(self.target).is_empty() {
            let beside = format!("add s1, s0, {LENGTH}");
            listing.line(if self.bug.has_free_aim() { "li s1, target" } else { &beside });
            self.initialise(listing);
        }
        if self.target == Target::Table {
            listing.lines(&["read s2 ; a command", "getc t0 ; the end of its line"]);
        }
    }

    fn initialise(self, listing: &mut Listing) {
        for (value, address) in initial(self.target).iter().zip(["[s1]", "[s1 + 1]"]) {
            listing.line(&format!("store {value}, {address}"));
        }
    }

    /// Takes the input, and prints the first word that it made.
    fn receive(self, listing: &mut Listing) {
        let last = LENGTH - 1;
        match self.bug {
            Bug::Read => {
                listing.paragraph(&["mov t2, s0", ".next: read t0", "beof .done"]);
                self.write(listing);
                listing.lines(&["add t2, t2, 1", "jmp .next ; the bug: nothing stops at the end"]);
            }
            Bug::Getc => {
                listing.paragraph(&["mov t2, s0", ".next: getc t0", "beof .done", "beq t0, '\\n', .done"]);
                self.write(listing);
                listing.lines(&["add t2, t2, 1", "jmp .next ; the bug: nothing stops at the end"]);
            }
            Bug::Index => {
                listing.paragraph(&[".next: read t2 ; an index", "beof .done", "read t0 ; a value"]);
                listing.line("add t2, t2, s0 ; the bug: the index is not checked");
                self.write(listing);
                listing.line("jmp .next");
            }
            Bug::Pointer => {
                listing.paragraph(&[&format!("store reply, [s0 + {LENGTH}] ; a pointer, after the buffer")]);
                listing.lines(&["read t3 ; the bug: this length is not checked", "li t2, 0"]);
                listing.lines(&[".next: bge t2, t3, .value", "read t0", "store t0, [s0 + t2]"]);
                listing.lines(&["add t2, t2, 1", "jmp .next"]);
                listing.lines(&[".value: read t0", &format!("load t2, [s0 + {LENGTH}]")]);
                self.write(listing);
            }
            Bug::Stale => {
                listing.paragraph(&["mov t2, s0", &format!("add t3, s0, {last}")]);
                listing.lines(&[".next: read t0", "beof .done"]);
                self.write(listing);
                listing.lines(&["add t2, t2, 1", "ble t2, t3, .next ; no write leaves the buffer"]);
            }
        }
        listing.line(if self.bug == Bug::Pointer { "load t0, [reply]" } else { ".done: load t0, [s0]" });
        listing.line("print t0");
    }

    /// Writes to the address in `t2`, by the input in `t0`.
    fn write(self, listing: &mut Listing) {
        match self.write {
            Write::Store => {}
            Write::Copy => listing.line("load t0, [choices + t0] ; a second bug: any word can be chosen"),
            Write::Add => listing.lines(&["load t1, [t2]", "add t0, t1, t0"]),
        }
        listing.line("store t0, [t2]");
    }

    fn use_target(self, listing: &mut Listing) {
        match self.target {
            Target::Return => listing.paragraph(&["print 0"]),
            Target::Entry => listing.paragraph(&["load t0, [s1]", "call t0"]),
            Target::Table => {
                listing.paragraph(&["blt s2, 0, leave", "bgt s2, 1, leave", "load t0, [s1 + s2]", "jmp t0"]);
                listing.lines(&["help: print 1", "jmp leave", "guest: print 0"]);
            }
            Target::Code => {
                listing.paragraph(&["li t0, 1337 ; a secret"]);
                if self.is_inline() {
                    listing.lines(&["jmp withhold", &format!("buffer: .space {LENGTH}")]);
                }
                listing.lines(&["withhold: li t0, 0", "print t0"]);
            }
            Target::Flag => listing.paragraph(&["load t0, [s1]", "bt t0, grant", "print 0"]),
            Target::Index => listing.paragraph(&["load t0, [s1]", "load t0, [prices + t0]", "print t0"]),
            Target::Number => {
                listing.paragraph(&["load t0, [s1]", "mul t0, t0, t0", "blt t0, 1.0, grant", "print 0"]);
            }
        }
    }

    fn leave(self, listing: &mut Listing) {
        let release = format!("add sp, sp, {}", self.block());
        let restore = if self.has_stale_return() { "load ra, [s1]" } else { "pop ra" };
        let lines = [release.as_str(), restore, "ret"];
        let lines = if self.place == Place::Stack { &lines[..] } else { &lines[1..] };
        listing.line(&format!("leave: {}", lines[0]));
        listing.lines(&lines[1..]);
    }

    fn routines(self, listing: &mut Listing) {
        if self.bug == Bug::Stale && !self.has_stale_return() {
            self.prepare(listing);
        }
        if self.target == Target::Entry {
            listing.paragraph(&["guest: print 0", "ret"]);
        }
        if self.place == Place::Heap {
            listing.paragraph(&["allocate: load t0, [free]", "add t1, t0, a0", "store t1, [free]"]);
            listing.lines(&["mov a0, t0", "ret"]);
        }
    }

    /// A routine that sets up the target in memory which the buffer will take.
    fn prepare(self, listing: &mut Listing) {
        let slots = self.slots();
        let offset = LENGTH - slots;
        match self.place {
            Place::Stack => {
                listing.paragraph(&[&format!("prepare: sub sp, sp, {slots}"), "mov s1, sp"]);
                self.initialise(listing);
                listing.line(&format!("add sp, sp, {slots} ; the bug: s1 outlives this frame"));
            }
            Place::Static => {
                listing.paragraph(&[&format!(
                    "prepare: li s1, buffer + {offset} ; the bug: this space is shared"
                )]);
                self.initialise(listing);
            }
            Place::Heap => {
                listing.paragraph(&["prepare: push ra", &format!("li a0, {LENGTH}"), "call allocate"]);
                listing.line(&format!("add s1, a0, {offset}"));
                self.initialise(listing);
                listing.lines(&["store a0, [free] ; the bug: s1 outlives this block", "pop ra"]);
            }
        }
        listing.line("ret");
    }

    fn data(self, listing: &mut Listing) {
        listing.paragraph(&[]);
        if self.bug.has_free_aim() && !initial(self.target).is_empty() {
            listing.line(&format!("target: .space {}", self.slots()));
        }
        if self.bug == Bug::Pointer {
            listing.line("reply: .space 1");
        }
        if self.target == Target::Index {
            listing.lines(&["prices: .word 5, 6, 7, 8, 9", "secret: .word 1337"]);
        }
        if self.write == Write::Copy {
            listing.line("choices: .word 7, 8 ; all that a copy is meant to take");
            listing.line("admin: .word &grant");
            if let Some(word) = same(self.target) {
                listing.line(&format!("same: .word {word}"));
            }
            listing.line(&format!("other: .word {}", other(self.target)));
        }
        match self.place {
            Place::Static if !self.is_inline() => listing.line(&format!("buffer: .space {}", self.block())),
            Place::Heap => listing.lines(&["free: .word heap", "heap:"]),
            Place::Static | Place::Stack => {}
        }
    }
}

/// A word of the target's type that leads to the goal.
pub(super) fn same(target: Target) -> Option<&'static str> {
    match target {
        Target::Flag => Some("true"),
        Target::Index => Some("5"),
        Target::Number => Some("0.5"),
        Target::Return | Target::Entry | Target::Table | Target::Code => None,
    }
}

/// Data of another type that does. Where one such type can pass the guards, it is of that one.
pub(super) fn other(target: Target) -> &'static str {
    match target {
        Target::Return | Target::Entry | Target::Table => "grant",
        Target::Code | Target::Flag => "1",
        Target::Index => "'\\x05'",
        Target::Number => "100i",
    }
}
