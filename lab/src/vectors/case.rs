//! One test vector, as text and as a hexadecimal record.

use std::fmt::{self, Write};

use tfpu_emulator::{Answer, Outcome, TrapKind};
use tfpu_isa_spec::{Op, Rounding, Trit, Trits};

/// An operation, its operands and the right answer. It prints as `LINE -> ANSWER`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The operation.
    pub op: Op,
    /// Its operands.
    pub operands: Vec<Trits>,
    /// The right answer.
    pub outcome: Outcome,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.op.mnemonic())?;
        for (index, word) in self.operands.iter().enumerate() {
            f.write_str(if index == 0 { " 0t" } else { ", 0t" })?;
            word.fmt(f)?;
        }
        write!(f, " -> {}", Answer::from(self.outcome))
    }
}

impl Case {
    /// One line for `$readmemh`: the operands, the result and a status byte, in hexadecimal.
    ///
    /// A trit is two bits of two's complement: `01`, `00` and `11`. The status holds the trap in
    /// its high digit (0 none, 1 type, 2 domain, 3 overflow) and the flags in its low one (1 `x`,
    /// 2 `o`, 4 `u`). After a trap the result is zero.
    pub fn to_hex(&self) -> String {
        let zero = Trits::zero(self.operands.first().map_or(0, |word| word.width()));
        let (result, status) = match self.outcome {
            Ok(result) => (result.value, result.flags.bits()),
            Err(TrapKind::Type) => (zero, 0x10),
            Err(TrapKind::Domain) => (zero, 0x20),
            Err(_) => (zero, 0x30),
        };
        let mut line = String::new();
        for word in self.operands.iter().chain([&result]) {
            let trits: Vec<Trit> = word.iter().collect();
            for pair in trits.chunks(2) {
                write!(line, "{:x}", pair.iter().fold(0, |digit, &trit| digit << 2 | trit as u8 & 3)).ok();
            }
            line.push('_');
        }
        format!("{line}{status:02x}")
    }
}

/// The comment that says what a file of [hexadecimal records](Case::to_hex) holds.
pub fn hex_legend(count: u64, op: Op, width: u32, mode: Rounding) -> String {
    format!("// {count} cases of {} at {width} trits, {mode}: operands, result, status", op.mnemonic())
}
