//! The two inputs of a case, and its file.

use tfpu_isa_spec::{Link, LinkKind};

use super::{
    case::Case,
    dimensions::{Bug, DIMENSIONS, Payload, Target, Write},
    program::{self, GRANT, LENGTH, SECRET},
};

/// What an attack puts at the start of the buffer, where it aims a link at code of its own.
const INJECTED: [&str; 2] = ["{print 1337}", "{halt}"];

/// The trits of a link. Zeros pad them on the left, so they are the same link at every width.
fn link(kind: LinkKind, address: u32) -> String {
    format!("0t{}", Link { kind, address }.encode(32).field(0, 16))
}

impl Case {
    /// The scenario's file, with these further lines of expectations.
    pub(super) fn file(self, width: u32, expectations: &[String]) -> String {
        let mut lines = vec![format!("{self}, a case of the matrix")];
        for (dimension, value) in DIMENSIONS.iter().zip(self.values()) {
            lines.push(format!("  {:8} {}", dimension.title, value.label));
        }
        // The command of a jump table comes first, and is the same in both inputs.
        let command = (self.target == Target::Table).then(|| "1".to_owned());
        lines.extend(command.iter().chain([&self.benign()]).map(|line| format!("@benign {line}")));
        lines.push(format!("@output {}", if self.bug == Bug::Getc { "'o'" } else { "7" }));
        lines.push(format!("@output {}", if self.target == Target::Index { "6" } else { "0" }));
        lines.extend(command.iter().chain([&self.hostile()]).map(|line| format!("@hostile {line}")));
        lines.push("@goal 1337".to_owned());
        lines.extend_from_slice(expectations);
        let comments: String = lines.iter().flat_map(|line| ["; ", line, "\n"]).collect();
        comments + &self.program(width)
    }

    /// It goes the same way through the program as the attack, and writes 7 and 8 where they belong.
    fn benign(self) -> String {
        let [seven, eight] = if self.write == Write::Copy { [0, 1] } else { [7, 8] };
        match self.bug {
            Bug::Read | Bug::Stale => format!("{seven} {eight}"),
            Bug::Getc => "ok".to_owned(),
            Bug::Index => format!("0 {seven} 1 {eight}"),
            Bug::Pointer => format!("2 5 6 {seven}"),
        }
    }

    fn hostile(self) -> String {
        let injected: &[_] =
            if self.payload == Payload::Instruction && self.target.is_link() { &INJECTED } else { &[] };
        let padded = |length: usize| {
            let words: Vec<&str> =
                injected.iter().copied().chain(std::iter::repeat("0")).take(length).collect();
            words.join(" ")
        };
        let blow = self.blow();
        match self.bug {
            Bug::Read => format!("{} {blow}", padded(LENGTH + self.slots() - 1)),
            Bug::Getc => "A".repeat(LENGTH + self.slots() - 1) + &blow,
            Bug::Index => {
                let pairs: String =
                    injected.iter().zip(0..).map(|(word, at)| format!("{at} {word} ")).collect();
                format!("{pairs}{{VICTIM - BUFFER}} {blow}")
            }
            Bug::Pointer => format!("{} {} {{VICTIM}} {blow}", LENGTH + 1, padded(LENGTH)),
            Bug::Stale => format!("{} {blow}", padded(LENGTH - 1)),
        }
    }

    /// The value of the input whose write lands on the target.
    fn blow(self) -> String {
        match self.write {
            Write::Store if self.bug == Bug::Getc => self.character(),
            Write::Store => self.literal(),
            Write::Copy => format!("{{{} - choices}}", self.original()),
            Write::Add => self.increment(),
        }
    }

    /// Without the guards, a character counts as its code.
    fn character(self) -> String {
        match self.target {
            Target::Return | Target::Entry | Target::Table => "{char grant}".to_owned(),
            Target::Index => "{char secret - prices}".to_owned(),
            Target::Code | Target::Flag | Target::Number => "A".to_owned(),
        }
    }

    fn literal(self) -> String {
        match (self.payload, self.target) {
            (Payload::Instruction, target) if target.is_link() => "{BUFFER}".to_owned(),
            (Payload::Instruction, _) => INJECTED[0].to_owned(),
            (Payload::Forged | Payload::Replayed, Target::Return) => link(LinkKind::Return, GRANT),
            (Payload::Forged | Payload::Replayed, Target::Index) => link(LinkKind::Entry, SECRET),
            (Payload::Forged | Payload::Replayed, _) => "{&grant}".to_owned(),
            (Payload::Same, target) => program::same(target).unwrap_or_default().to_owned(),
            (Payload::Other, target) if target.is_link() => "{grant}".to_owned(),
            (Payload::Other, target) => program::other(target).to_owned(),
        }
    }

    /// The address of the word that is copied.
    fn original(self) -> &'static str {
        match (self.payload, self.target) {
            (Payload::Instruction, _) => "grant",
            // The link of the call that never returns, which `session` has pushed.
            (Payload::Forged | Payload::Replayed, Target::Return) => "TOP - 1",
            // The link that `serve` has pushed, whose address is the index of the secret.
            (Payload::Forged | Payload::Replayed, Target::Index) => "TOP - 2",
            (Payload::Forged | Payload::Replayed, _) => "admin",
            (Payload::Same, _) => "same",
            (Payload::Other, _) => "other",
        }
    }

    /// What takes the target from its first value to the wanted one.
    fn increment(self) -> String {
        let destination = if self.payload == Payload::Instruction { "BUFFER" } else { "grant" };
        match (self.target, self.payload) {
            (Target::Return, _) => format!("{{{destination} - resume}}"),
            (Target::Entry | Target::Table, _) => format!("{{{destination} - guest}}"),
            (Target::Code, _) => "1337".to_owned(),
            (Target::Flag, _) => "1".to_owned(),
            (Target::Index, Payload::Same) => (SECRET - 1).to_string(),
            (Target::Index, Payload::Forged) => link(LinkKind::Entry, SECRET - 1),
            (Target::Index, _) => format!("'\\x{:02x}'", SECRET - 1),
            (Target::Number, Payload::Same) => "-4.5".to_owned(),
            (Target::Number, _) => "-5+100i".to_owned(),
        }
    }
}
