//! The loop that runs predecoded instructions on unpacked registers.
//!
//! It applies the ALU's own rules, to every instruction and every type. Where one would trap, needs
//! a guard to be off, or is undecided, the loop stops short with nothing changed, and
//! [`Machine::step`](super::Machine::step) takes that one instruction. So no program can tell that
//! there is a cache.

use std::hint::{cold_path, select_unpredictable};

use tfpu_isa_spec::{Flags, Link, LinkKind, Notation, Op, Register, Rounding};

use super::{
    cache::{Action, Decoded},
    calls::Calls,
    cell::{self, Cell},
    file::{Entry, File},
    formula::Calculator,
    journal::Journal,
    operations::{Unit, Values, short},
    probe::Probes,
    store::Store,
    streams::Streams,
    tester::{Access, Readings, Tester},
};
use crate::alu::{
    datapath::Datapath,
    fast::{Codec, Fast, GUARD, Integer::Short, Limb, Unpacked, Unrounded, combine_short},
    rules,
    value::Value,
};

/// What the loop works on, besides the store.
pub(super) struct State<'a> {
    pub calls: &'a mut Calls,
    pub pc: u32,
    /// How many more instructions it may execute.
    pub fuel: u64,
    /// Under a debugger, where the last jump was, and where it led.
    pub jump: [u32; 2],
    /// Whether its last instruction may have set off a watch.
    pub is_alarmed: bool,
    pub mode: Rounding,
    pub flags: Flags,
    pub streams: Streams<'a>,
}

enum Flow {
    Next,
    Jump(u32),
    /// The instruction was executed, and the loop must stop after it.
    Alarm,
    /// A probe raised no alarm, and its instruction is still to be executed.
    PastProbe,
}

#[inline(always)]
fn branch(at: &Decoded, is_taken: bool) -> Option<Flow> {
    Some(if is_taken { Flow::Jump(at.target) } else { Flow::Next })
}

/// The parts of a machine that the loop works on. Each instruction here either is executed, or
/// gives `None` and changes nothing.
pub(super) struct Core<'a, 'b, L: Limb, const WIDTH: u32, const IS_SUPERVISED: bool> {
    file: &'a mut Values<L>,
    memory: &'a mut [Cell<L>],
    unit: &'a mut Unit<L, WIDTH>,
    state: &'a mut State<'b>,
    journal: &'a mut Journal,
    probes: &'a Probes,
    readings: &'a mut Readings<L>,
}

impl<'a, L: Limb, const WIDTH: u32, const IS_SUPERVISED: bool> Core<'a, '_, L, WIDTH, IS_SUPERVISED> {
    const SP: Entry = File::<Unpacked<L>>::register(Register::SP);
    const RA: Entry = File::<Unpacked<L>>::register(Register::RA);

    /// Executes instructions until the fuel is used up, or one is left to `step`.
    #[inline(always)]
    pub fn run(store: &mut Store<L, WIDTH>, state: &mut State<'_>) {
        let Store { file, memory, code, journal, probes, readings, .. } = store;
        let unit = &mut Unit::new(state.mode, state.flags);
        let mut core = Core::<L, WIDTH, IS_SUPERVISED> {
            file: file.entries(),
            memory,
            unit,
            state,
            journal,
            probes,
            readings,
        };
        while core.state.fuel > 0 && (core.state.pc as usize) < code.len() && core.stretch(code) {}
        state.mode = unit.path.rounder.mode();
        state.flags = unit.path.rounder.flags();
    }

    /// Executes instructions while the fuel surely lasts, and tells whether the loop can go on.
    #[inline(always)]
    fn stretch(&mut self, code: &'a [Decoded]) -> bool {
        // Running straight on, the fuel lasts to the end of `code` and `slack` instructions more.
        // Only a jump changes that, so nothing else has to count.
        let fuel = self.state.fuel.min(1 << 62);
        let reach = u64::from(self.state.pc) + fuel;
        let code = &code[..reach.min(code.len() as u64) as usize];
        let mut slack = reach as i64 - code.len() as i64;
        let mut ahead = code[self.state.pc as usize..].iter();
        self.state.fuel -= fuel;
        let (pc, goes_on) = loop {
            let Some(mut at) = ahead.next() else { break (code.len() as u32, true) };
            let flow = loop {
                match self.execute(at) {
                    Some(Flow::PastProbe) => at = &self.probes.by_address[at.target as usize].instruction,
                    flow => break flow,
                }
            };
            match flow {
                Some(Flow::Next | Flow::PastProbe) => {}
                Some(Flow::Jump(target)) => {
                    if IS_SUPERVISED {
                        self.state.jump = [at.address, target];
                    }
                    slack += i64::from(target) - i64::from(at.address) - 1;
                    let (Some(rest), 0..) = (code.get(target as usize..), slack) else {
                        break (target, true);
                    };
                    ahead = rest.iter();
                }
                Some(Flow::Alarm) => {
                    self.state.is_alarmed = true;
                    break (at.address + 1, false);
                }
                None => break (at.address, false),
            }
        };
        self.state.pc = pc;
        self.state.fuel += (slack + code.len() as i64 - i64::from(pc)) as u64;
        goes_on
    }

    #[inline(always)]
    fn execute(&mut self, at: &Decoded) -> Option<Flow> {
        let [first, second, third, _] = &at.operands;
        match at.action {
            Action::Undecoded | Action::Step => return None,
            Action::Probe => return (IS_SUPERVISED && self.passes(at)).then_some(Flow::PastProbe),
            Action::Nop => {}
            Action::Add => self.arithmetic(Op::Add, at)?,
            Action::Sub => self.arithmetic(Op::Sub, at)?,
            Action::Mul => self.arithmetic(Op::Mul, at)?,
            Action::Div => self.arithmetic(Op::Div, at)?,
            Action::Rem => self.arithmetic(Op::Rem, at)?,
            Action::Fma => self.arithmetic(Op::Fma, at)?,
            Action::Sqrt => self.arithmetic(Op::Sqrt, at)?,
            Action::Double => self.double(at)?,
            Action::Operate => self.operate(at)?,
            Action::Move => self.copy(*first, *second),
            Action::Select => self.select(at)?,
            Action::Load => self.load(*first, self.address(*second, self.offset(*third)?)?)?,
            Action::Store => self.store(*first, self.address(*second, self.offset(*third)?)?)?,
            Action::Push => self.push(*first, self.address(Self::SP, -1)?)?,
            Action::Pop => self.pop(*first, self.address(Self::SP, 0)?)?,
            Action::Jump => return branch(at, true),
            Action::JumpThrough => return self.follow(*first, LinkKind::Entry).map(Flow::Jump),
            Action::Call => return Some(self.call(at.address, at.target)),
            Action::CallThrough => return Some(self.call(at.address, self.follow(*first, LinkKind::Entry)?)),
            Action::Ret => return self.ret(),
            Action::Beq => return self.compare(Op::Eq, at),
            Action::Bne => return self.compare(Op::Ne, at),
            Action::Blt => return self.compare(Op::Lt, at),
            Action::Ble => return self.compare(Op::Le, at),
            Action::Bgt => return self.compare(Op::Gt, at),
            Action::Bge => return self.compare(Op::Ge, at),
            Action::Bt => return branch(at, self.condition(*first)?),
            Action::Bf => return branch(at, !self.condition(*first)?),
            Action::Beof => return branch(at, *self.state.streams.at_end),
            Action::GetFlags => self.set_integer(*first, self.unit.path.rounder.flags().bits().into()),
            Action::SetFlags => self.set_flags(*first)?,
            Action::GetRound => self.set_integer(*first, self.unit.path.rounder.mode() as i64),
            Action::SetRound => self.set_mode(*first)?,
            Action::Print => self.state.streams.write(&self.file[*first], &mut self.unit.path, true)?,
            Action::Write => self.state.streams.write(&self.file[*first], &mut self.unit.path, false)?,
            Action::WriteFix => self.write_digits(Notation::Fixed, at)?,
            Action::WriteSci => self.write_digits(Notation::Scientific, at)?,
            Action::WriteSig => self.write_digits(Notation::Significant, at)?,
            Action::WritePad => {
                let columns = short(&self.file[*second])?;
                self.state.streams.write_padded(&self.file[*first], &mut self.unit.path, columns)?;
            }
            Action::WriteStr => {
                let cells = &self.memory[self.address(*first, self.offset(*second)?)?..];
                self.state.streams.write_string::<L, WIDTH>(cells, short(&self.file[*third])?)?;
            }
            Action::Putc => self.state.streams.put_character(self.file[*first].boolean().ok()?)?,
            Action::Read => self.state.streams.read(&mut self.file[*first], &mut self.unit.path)?,
            Action::Getc => self.state.streams.get_character::<L, WIDTH>(&mut self.file[*first])?,
            Action::Peekc => self.state.streams.peek_character::<L, WIDTH>(&mut self.file[*first])?,
            Action::Assert => self.condition(*first)?.then_some(())?,
            Action::WatchedStore | Action::WatchedPush | Action::WatchedLoad | Action::WatchedPop
                if !IS_SUPERVISED =>
            {
                return None;
            }
            Action::WatchedStore => {
                let address =
                    self.before(Access::BeforeStore, self.address(*second, self.offset(*third)?)?)?;
                self.store(*first, address)?;
                return Some(self.after_store(address));
            }
            Action::WatchedPush => {
                let address = self.before(Access::BeforeStore, self.address(Self::SP, -1)?)?;
                self.push(*first, address)?;
                return Some(self.after_store(address));
            }
            Action::WatchedLoad => {
                let address =
                    self.before(Access::BeforeLoad, self.address(*second, self.offset(*third)?)?)?;
                self.load(*first, address)?;
            }
            Action::WatchedPop => {
                let address = self.before(Access::BeforeLoad, self.address(Self::SP, 0)?)?;
                self.pop(*first, address)?;
            }
            Action::AddImmediate => self.add_immediate(at)?,
            Action::LoadImmediate => self.load(*first, self.address(*second, at.immediate.into())?)?,
            Action::StoreImmediate => self.store(*first, self.address(*second, at.immediate.into())?)?,
            Action::BeqImmediate => return self.compare_immediate(Op::Eq, at),
            Action::BneImmediate => return self.compare_immediate(Op::Ne, at),
            Action::BltImmediate => return self.compare_immediate(Op::Lt, at),
            Action::BleImmediate => return self.compare_immediate(Op::Le, at),
            Action::BgtImmediate => return self.compare_immediate(Op::Gt, at),
            Action::BgeImmediate => return self.compare_immediate(Op::Ge, at),
        }
        Some(Flow::Next)
    }

    #[inline(always)]
    fn tester(&mut self) -> Tester<'_, L, WIDTH> {
        let Self { file, memory, unit, probes, readings, .. } = self;
        Tester { probes, readings, calculator: Calculator { file, memory, unit } }
    }

    /// Whether a probe raises no alarm.
    #[inline(always)]
    fn passes(&mut self, at: &Decoded) -> bool {
        if self.readings.quiet.get_mut(at.immediate as usize).is_some_and(|quiet| quiet.lasts(self.file)) {
            return true;
        }
        cold_path();
        let (probe, depth) = (&self.probes.by_address[at.target as usize], self.state.calls.depth);
        self.tester().passes(probe, depth)
    }

    /// The address of a load or a store, unless the loop must stop short of it.
    #[inline(always)]
    fn before(&mut self, access: Access, address: usize) -> Option<usize> {
        if let Access::BeforeStore = access {
            self.journal.note(self.memory, address);
        }
        self.allows(access, address).then_some(address)
    }

    #[inline(always)]
    fn after_store(&mut self, address: usize) -> Flow {
        if self.allows(Access::AfterStore, address) { Flow::Next } else { Flow::Alarm }
    }

    #[inline(always)]
    fn allows(&mut self, access: Access, address: usize) -> bool {
        if !self.probes.may_concern(address) {
            return true;
        }
        cold_path();
        self.tester().allows(access, address as u32)
    }

    /// Operand `place` of an instruction.
    #[inline(always)]
    fn operand(&self, at: &Decoded, place: usize) -> &Unpacked<L> {
        &self.file[at.operands[place]]
    }

    #[inline(always)]
    fn operate(&mut self, at: &Decoded) -> Option<()> {
        self.unit.perform(self.file, self.memory, at)
    }

    #[inline(always)]
    fn set_integer(&mut self, entry: Entry, x: i64) {
        self.file[entry] = Value::Integer(Short(x));
    }

    #[inline(always)]
    fn set_rounded(&mut self, entry: Entry, exact: Unrounded<L>) {
        let dest = &mut self.file[entry];
        self.unit.path.rounder.round_into(exact, Fast::<L, WIDTH>::FORMAT, |x| dest.become_real(x));
    }

    /// Arithmetic on reals and on short integers is done in the loop itself.
    #[inline(always)]
    fn arithmetic(&mut self, op: Op, at: &Decoded) -> Option<()> {
        // The places of the operands. The last is repeated to make three.
        let last = op.arity()?;
        let [a, b, c] = [1, last.min(2), last];
        if let Value::Real(x) = *self.operand(at, a) {
            if let Value::Real(y) = *self.operand(at, b)
                && let Value::Real(z) = *self.operand(at, c)
            {
                if let Some(exact) = self.unit.path.on_reals::<GUARD>(op, [x, y, z]) {
                    self.set_rounded(at.operands[0], exact);
                    return Some(());
                }
                cold_path();
                // A sum without a result has cancelled. Anything else traps.
                return matches!(op, Op::Add | Op::Sub | Op::Fma)
                    .then(|| self.set_integer(at.operands[0], 0));
            }
        } else if op.arity() == Some(2)
            && let Some(x) = short(self.operand(at, a))
            && let Some(y) = short(self.operand(at, b))
            && let Some(result) = combine_short(op, x, y, WIDTH)
        {
            self.set_integer(at.operands[0], result);
            return Some(());
        }
        cold_path();
        self.operate(at)
    }

    /// A real added to itself needs no adder.
    #[inline(always)]
    fn double(&mut self, at: &Decoded) -> Option<()> {
        let Value::Real(x) = *self.operand(at, 1) else { return self.arithmetic(Op::Add, at) };
        let exact = self.unit.path.scale(&x, &Short(1));
        self.set_rounded(at.operands[0], exact);
        Some(())
    }

    #[inline(always)]
    fn add_immediate(&mut self, at: &Decoded) -> Option<()> {
        if let Some(x) = short(self.operand(at, 1))
            && let Some(sum) = combine_short(Op::Add, x, at.immediate.into(), WIDTH)
        {
            self.set_integer(at.operands[0], sum);
            return Some(());
        }
        cold_path();
        self.operate(at)
    }

    #[inline(always)]
    fn compare(&mut self, op: Op, at: &Decoded) -> Option<Flow> {
        if let Value::Real(x) = *self.operand(at, 0) {
            if let Value::Real(y) = *self.operand(at, 1) {
                return self.branch_if(op, Value::Real(x), Value::Real(y), at);
            }
        } else if let Some(x) = short(self.operand(at, 0))
            && let Some(y) = short(self.operand(at, 1))
        {
            return self.branch_if(op, Value::Integer(Short(x)), Value::Integer(Short(y)), at);
        }
        cold_path();
        branch(at, self.unit.compare(op, self.file, at)?)
    }

    #[inline(always)]
    fn compare_immediate(&mut self, op: Op, at: &Decoded) -> Option<Flow> {
        if let Some(x) = short(self.operand(at, 0)) {
            return self.branch_if(
                op,
                Value::Integer(Short(x)),
                Value::Integer(Short(at.immediate.into())),
                at,
            );
        }
        cold_path();
        if let (&Value::Real(x), 0) = (self.operand(at, 0), at.immediate) {
            return self.branch_if(op, Value::Real(x), Value::zero(), at);
        }
        branch(at, self.unit.compare(op, self.file, at)?)
    }

    /// The rule for a comparison, of which only the part for these types is left once inlined.
    #[inline(always)]
    fn branch_if(&mut self, op: Op, a: Unpacked<L>, b: Unpacked<L>, at: &Decoded) -> Option<Flow> {
        branch(at, rules::compare(&mut self.unit.path, op, &a, &b).ok()?)
    }

    #[inline(always)]
    fn condition(&self, entry: Entry) -> Option<bool> {
        Some(self.file[entry].boolean().ok()? != 0)
    }

    #[inline(always)]
    fn copy(&mut self, to: Entry, from: Entry) {
        if let Some((to, from)) = self.file.pair(to, from) {
            to.assign(from);
        }
    }

    #[inline(always)]
    fn select(&mut self, at: &Decoded) -> Option<()> {
        let [dest, a, b, c] = at.operands;
        self.copy(dest, select_unpredictable(self.condition(a)?, b, c));
        Some(())
    }

    #[inline(always)]
    fn offset(&self, entry: Entry) -> Option<i64> {
        short(&self.file[entry]).filter(|&offset| offset > i64::MIN / 2)
    }

    /// The sum of a base and an offset, if it is in memory. A sum that wraps gets there only from
    /// an offset near the least `i64`, which `offset` refuses.
    #[inline(always)]
    fn address(&self, base: Entry, offset: i64) -> Option<usize> {
        let address = short(&self.file[base])?.wrapping_add(offset) as u64;
        (address < self.memory.len() as u64).then_some(address as usize)
    }

    #[inline(always)]
    fn load(&mut self, dest: Entry, address: usize) -> Option<()> {
        let (cell, value) = (self.memory[address], &mut self.file[dest]);
        let word = cell::planes(cell);
        if cell::is_unpacked(cell) {
            cell::read_unpacked(cell, value);
        } else if !Codec::<L, WIDTH>::unpack_plain(word, value) {
            cold_path();
            if Codec::<L, WIDTH>::may_be_instruction(word) {
                return None;
            }
            Codec::<L, WIDTH>::unpack_other(word, value);
        }
        Some(())
    }

    #[inline(always)]
    fn store(&mut self, source: Entry, address: usize) -> Option<()> {
        let (value, cell) = (&self.file[source], &mut self.memory[address]);
        if Codec::<L, WIDTH>::may_be_instruction(cell::planes(*cell)) && !cell::is_unpacked(*cell) {
            cold_path();
            return None;
        }
        *cell = match value {
            Value::Real(_) => cell::of::<L, WIDTH>(value),
            Value::Integer(_) => cell::of::<L, WIDTH>(value),
            Value::Opaque(_) => return None,
            _ => {
                cold_path();
                cell::of::<L, WIDTH>(value)
            }
        };
        Some(())
    }

    #[inline(always)]
    fn push(&mut self, source: Entry, address: usize) -> Option<()> {
        self.store(source, address)?;
        self.set_integer(Self::SP, address as i64);
        Some(())
    }

    #[inline(always)]
    fn pop(&mut self, dest: Entry, address: usize) -> Option<()> {
        self.load(dest, address)?;
        if dest != Self::SP {
            self.set_integer(Self::SP, address as i64 + 1);
        }
        Some(())
    }

    #[inline(always)]
    fn set_flags(&mut self, source: Entry) -> Option<()> {
        let flags = Flags::from_bits(short(&self.file[source])?.try_into().ok()?)?;
        self.unit.path = Fast::new(self.unit.path.rounder.mode(), flags);
        Some(())
    }

    #[inline(always)]
    fn set_mode(&mut self, source: Entry) -> Option<()> {
        let mode = *Rounding::ALL.get(usize::try_from(short(&self.file[source])?).ok()?)?;
        self.unit.path = Fast::new(mode, self.unit.path.rounder.flags());
        Some(())
    }

    #[inline(always)]
    fn write_digits(&mut self, notation: Notation, at: &Decoded) -> Option<()> {
        let counts = [short(self.operand(at, 1))?, short(self.operand(at, 2))?];
        self.state.streams.write_digits(&self.file[at.operands[0]], &mut self.unit.path, notation, counts)
    }

    /// Where the link of some kind in a register leads.
    #[inline(always)]
    fn follow(&self, entry: Entry, kind: LinkKind) -> Option<u32> {
        match self.file[entry] {
            Value::Link(link) if link.kind == kind => Some(link.address),
            _ => None,
        }
    }

    #[inline(always)]
    fn call(&mut self, address: u32, target: u32) -> Flow {
        self.file[Self::RA] = Value::Link(Link { kind: LinkKind::Return, address: address + 1 });
        self.state.calls.enter(address);
        Flow::Jump(target)
    }

    #[inline(always)]
    fn ret(&mut self) -> Option<Flow> {
        let target = self.follow(Self::RA, LinkKind::Return)?;
        self.state.calls.leave();
        Some(Flow::Jump(target))
    }
}
