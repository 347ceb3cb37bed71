//! An operation, stage by stage, from the signals of the gate datapath.

use std::fmt::Write;

use tfpu_emulator::{Alu, Signal};
use tfpu_isa_spec::{IBig, Op, Rounding, Trits};

use super::{
    inspect::coloured,
    machine::typed,
    style::{ERROR, FAINT, STRONG},
};

/// The number that a signal stands for, where that tells something.
pub fn value(signal: &Signal) -> Option<IBig> {
    // Longer values would only push the rows off the screen.
    let is_telling = signal.is_number
        && signal.shift == 0
        && signal.trits.len() <= 40
        && signal.label != "partial product";
    is_telling.then(|| signal.trits.iter().fold(IBig::ZERO, |sum, &trit| sum * 2 + trit as i8))
}

/// Why the stages of an operation leave out its arithmetic, if they do.
pub fn omission(op: Op) -> Option<&'static str> {
    op.is_elementary()
        .then_some("The elementary functions are not built from cells: both datapaths share them.")
}

/// The trits of a signal, flush right in `columns`, so that equal weights stand under each other.
fn row(signal: &Signal, columns: usize) -> String {
    let trits: String = signal.trits.iter().map(|trit| trit.symbol()).collect();
    let value = value(signal).map(|value| format!("  {FAINT}= {value}{FAINT:#}")).unwrap_or_default();
    format!(
        "  {FAINT}{:<11}{FAINT:#}{:<19}{trits:>2$}{value}",
        signal.unit.name(),
        signal.label,
        columns - signal.shift
    )
}

/// The stages of `op` on some words.
pub fn explain(op: Op, width: u32, operands: &[Trits], mode: Rounding) -> String {
    let (outcome, stages) = Alu::explain(op, width, operands, mode);
    let mut text = format!("{STRONG}{}{STRONG:#} at {width} trits, {mode}\n", op.mnemonic());
    for (name, &word) in ('a'..='z').zip(operands) {
        writeln!(text, "  {name:<30}{}  {}", coloured(word), typed(word, mode)).ok();
    }
    for (number, stage) in (1..).zip(&stages) {
        let columns = stage.signals.iter().map(|signal| signal.trits.len() + signal.shift).max().unwrap_or(0);
        writeln!(text, "\n{STRONG}{number}. {}{STRONG:#}", stage.purpose).ok();
        stage.signals.iter().for_each(|signal| text.extend([row(signal, columns).as_str(), "\n"]));
    }
    if let Some(omission) = omission(op) {
        text.extend(["\n", omission, "\n"]);
    }
    match outcome {
        Ok(result) => {
            let (word, flags) = (result.value, result.flags);
            text + &format!(
                "\n{STRONG}{:<32}{STRONG:#}{}  {}, flags {flags}\n",
                "result",
                coloured(word),
                typed(word, mode)
            )
        }
        Err(kind) => text + &format!("\n{ERROR}trap {kind}{ERROR:#}: {}\n", kind.meaning()),
    }
}
