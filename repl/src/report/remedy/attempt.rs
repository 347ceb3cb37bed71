//! An operation that has trapped. The ALU is asked whether a change would help, so that no type
//! rule is repeated here.

use tfpu_emulator::{Alu, Machine, Place, Trap, TrapKind};
use tfpu_isa_spec::{Op, Opcode, Trits};

/// Operations that do the same for different types.
const KIN: &[(Op, Op)] = &[
    (Op::Sqrt, Op::Csqrt),
    (Op::Exp, Op::Cexp),
    (Op::Log, Op::Clog),
    (Op::Pow, Op::Cpow),
    (Op::Rem, Op::Fmod),
    (Op::And, Op::Iand),
    (Op::Or, Op::Ior),
    (Op::Xor, Op::Ixor),
    (Op::Not, Op::Inot),
    (Op::Shl, Op::Ishl),
    (Op::Shr, Op::Ishr),
];

pub struct Attempt<'a> {
    pub machine: &'a Machine,
    pub op: Op,
    pub operands: &'a [(Option<Place>, Trits)],
}

impl<'a> Attempt<'a> {
    pub fn of(machine: &'a Machine, trap: &'a Trap) -> Option<Self> {
        let op = match trap.instruction?.opcode() {
            Opcode::Alu(op) => op,
            opcode => opcode.comparison()?,
        };
        (op.arity()? == trap.operands.len()).then_some(Self { machine, op, operands: &trap.operands })
    }

    pub fn words(&self) -> Vec<Trits> {
        self.operands.iter().map(|&(_, word)| word).collect()
    }

    pub fn has(&self, wanted: impl Fn(Trits) -> bool) -> bool {
        self.operands.iter().any(|&(_, word)| wanted(word))
    }

    pub fn result(&self, op: Op, words: &[Trits]) -> Result<Trits, TrapKind> {
        Alu::default().evaluate(op, self.machine.width(), words).map(|result| result.value)
    }

    /// A kindred operation that takes these operands.
    pub fn kin(&self) -> Option<String> {
        let pairs = KIN.iter().copied().flat_map(|(a, b)| [(a, b), (b, a)]);
        let (_, other) = pairs
            .into_iter()
            .find(|&(own, other)| own == self.op && self.result(other, &self.words()).is_ok())?;
        Some(format!("`{}` takes these operands", other.mnemonic()))
    }
}
