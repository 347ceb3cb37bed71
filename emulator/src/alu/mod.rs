//! The ALU: type rules, written once, over three datapaths.
//!
//! Every operation goes the same way: unpack, compute exactly, round once, pack. The `fast`
//! datapath does that on integers of a fixed size. The `sequencer` does it on units of any length,
//! which are the `gate` cells, or `big` integers for what the fast datapath leaves undecided.
//!
//! WebAssembly is downloaded, so for that target some large functions are not forced inline.

mod big;
pub(crate) mod datapath;
mod exact;
pub(crate) mod fast;
mod functions;
mod gate;
mod packed;
pub(crate) mod rules;
mod sequencer;
mod units;
pub(crate) mod value;

use smallvec::SmallVec;
use tfpu_isa_spec::{Dyadic, Flags, Op, Plane, Rounding, Trits, WIDTHS, Word};

use self::gate::Gate;
pub use self::{
    gate::{Signal, Stage, Unit, UnitCost},
    packed::Outcome,
};
use crate::TrapKind;

/// Which datapath computes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AluKind {
    /// Word-parallel host integer arithmetic.
    #[default]
    Fast,
    /// Trit cells and wires.
    Gate,
    /// Both. A difference is a [`TrapKind::Mismatch`].
    Check,
}

impl AluKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Fast, Self::Gate, Self::Check];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        ["fast", "gate", "check"][self as usize]
    }

    /// The kind with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

/// An ALU with its rounding mode and sticky flags. The default is fast, and truncates.
///
/// ```
/// use tfpu_emulator::{Alu, Flags, Op, TrapKind, Word64};
///
/// let (one, three): (Word64, Word64) = ("1.0".parse()?, "3.0".parse()?);
/// let mut alu = Alu::default();
/// assert_eq!(alu.apply(Op::Div, &[one, three])?.to_string(), "0.3333333333333333334");
/// assert_eq!(alu.flags, Flags::INEXACT);
/// assert_eq!(alu.apply(Op::Add, &[one, "1".parse()?]), Err(TrapKind::Type));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Alu {
    /// The mode that results are rounded in.
    pub rounding: Rounding,
    /// Every flag raised since this field was last cleared.
    pub flags: Flags,
    kind: AluKind,
    gate: Gate,
    mismatch: Option<Box<[Outcome; 2]>>,
}

impl Alu {
    /// An ALU with clear flags.
    pub fn new(kind: AluKind, rounding: Rounding) -> Self {
        Self { kind, rounding, ..Self::default() }
    }

    /// Which datapath computes.
    pub fn kind(&self) -> AluKind {
        self.kind
    }

    /// Performs `op` and adds its flags to the sticky ones. A trap changes nothing.
    #[inline(always)]
    pub fn apply<P: Plane>(&mut self, op: Op, operands: &[Word<P>]) -> Result<Word<P>, TrapKind> {
        let is_fast = self.kind == AluKind::Fast && op.takes(operands.len());
        if is_fast && let Some(word) = packed::on_scalars(op, operands, self.rounding, &mut self.flags) {
            return Ok(word);
        }
        std::hint::cold_path();
        // Taking the word apart keeps the path above from going through memory to meet this one.
        let (nonzero, negative) = self.apply_any(op, operands, is_fast)?.planes();
        Ok(Word::from_planes(nonzero, negative))
    }

    #[inline(never)]
    fn apply_any<P: Plane>(
        &mut self,
        op: Op,
        operands: &[Word<P>],
        is_fast: bool,
    ) -> Result<Word<P>, TrapKind> {
        let (mode, sticky) = (self.rounding, self.flags);
        let result = match *operands {
            [a] if is_fast => packed::on_fast(op, P::TRITS, &[a.trits()], mode, sticky),
            [a, b] if is_fast => packed::on_fast(op, P::TRITS, &[a.trits(), b.trits()], mode, sticky),
            _ => self.evaluate(
                op,
                P::TRITS,
                &operands.iter().map(|word| word.trits()).collect::<SmallVec<[_; 8]>>(),
            ),
        }?;
        self.flags |= result.flags;
        Word::from_trits(result.value).ok_or(TrapKind::Type)
    }

    /// The result of `op` on words of `width` trits, with its own flags. The sticky flags stay as
    /// they are. A wrong number or width of operands is a type trap.
    pub fn evaluate(&mut self, op: Op, width: u32, operands: &[Trits]) -> Outcome {
        if !op.takes(operands.len())
            || !WIDTHS.contains(&width)
            || operands.iter().any(|word| word.width() != width)
        {
            return Err(TrapKind::Type);
        }
        let mode = self.rounding;
        let fast = || packed::on_fast(op, width, operands, mode, Flags::NONE);
        let mut gate = || packed::on_units(&mut self.gate, op, width, operands, mode);
        match self.kind {
            AluKind::Fast => fast(),
            AluKind::Gate => gate(),
            AluKind::Check => match [fast(), gate()] {
                [fast, gate] if fast == gate => fast,
                both => {
                    self.mismatch = Some(Box::new(both));
                    Err(TrapKind::Mismatch)
                }
            },
        }
    }

    /// What the fast and the gate datapath gave, the last time they disagreed.
    pub fn mismatch(&self) -> Option<&[Outcome; 2]> {
        self.mismatch.as_deref()
    }

    /// The work that each unit of the gate datapath has done.
    pub fn costs(&self) -> impl Iterator<Item = (Unit, UnitCost)> {
        self.gate.costs()
    }

    /// Performs `op` on the gate datapath, and returns the signals that its units produced.
    pub fn explain(op: Op, width: u32, operands: &[Trits], mode: Rounding) -> (Outcome, Vec<Stage>) {
        let mut alu = Self { gate: Gate::recording(), ..Self::new(AluKind::Gate, mode) };
        (alu.evaluate(op, width, operands), alu.gate.into_stages())
    }

    /// The real and the imaginary part of `cexp`, `clog` or `cpow` before rounding, to judge
    /// another implementation's by. Each is within a thousandth of a unit in its last place.
    ///
    /// There are none for another operation, for a trap, or for a limit at zero or an infinity.
    pub fn unrounded(op: Op, operands: &[Trits]) -> Option<[Dyadic; 2]> {
        _ = Self::default().evaluate(op, operands.first()?.width(), operands).ok()?;
        functions::unrounded(op, operands)
    }

    /// An ALU in lockstep whose gate adder has a cell stuck at `1`.
    #[cfg(test)]
    pub(crate) fn with_broken_cell(position: u32) -> Self {
        Self { gate: Gate::with_stuck_cell(position), ..Self::new(AluKind::Check, Rounding::Truncate) }
    }
}
