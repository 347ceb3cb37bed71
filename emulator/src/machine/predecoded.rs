//! The loop that runs predecoded instructions on unpacked registers.
//!
//! It applies the ALU's own rules, to every instruction and every type. Where one would trap, needs
//! a guard to be off, or is undecided, the loop stops short with nothing changed, and
//! [`Machine::step`](super::Machine::step) takes that one instruction. So no program can tell that
//! there is a cache.

use std::{
    hint::cold_path,
    io::{self, Write},
};

use tfpu_isa_spec::{Flags, Link, LinkKind, Op, Register, Rounding};

use super::{
    cache::{Action, Decoded},
    calls::Calls,
    input::{Failure, Input},
    port::{self, Received},
    store::{Cell, LEAST_ENTRIES, Store, Words},
};
use crate::alu::{
    datapath::Datapath,
    fast::{Codec, Fast, Integer, Limb, Planes, Unpacked},
    rules::{self, Done, Rules},
    value::{Extended, Value},
};

const SP: usize = Register::SP.index();
const RA: usize = Register::RA.index();

/// The most words that `qsum` or `qdot` takes from one address. It bounds the time of one step.
pub(super) const MAX_RUN: u32 = 1 << 20;

/// What the loop works on, besides the store.
pub(super) struct State<'a> {
    pub code: &'a [Decoded],
    pub calls: &'a mut Calls,
    pub pc: u32,
    /// How many more instructions it may execute.
    pub fuel: u64,
    pub mode: Rounding,
    pub flags: Flags,
    pub streams: Streams<'a>,
}

pub(super) struct Streams<'a> {
    pub input: &'a mut Input,
    pub at_end: &'a mut bool,
    pub output: &'a mut dyn Write,
    /// What stopped the loop, if it was a stream. That instruction must not be tried again.
    pub error: Option<io::Error>,
}

/// A store that the loop can run on.
pub(super) trait Engine: Words {
    /// Executes instructions until the fuel is used up, or one is left to `step`.
    fn run(&mut self, state: &mut State<'_>);
}

impl<L: Limb, const WIDTH: u32> Engine for Store<L, WIDTH> {
    /// The loop is also compiled for the shifts and bit counts of newer x86 processors. That takes
    /// up to a quarter off the time of the programs in programs/bench.
    fn run(&mut self, state: &mut State<'_>) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
        {
            #[target_feature(enable = "bmi1,bmi2,lzcnt")]
            fn extended<L: Limb, const WIDTH: u32>(
                file: &mut [Unpacked<L>],
                memory: &mut [Cell<L>],
                state: &mut State<'_>,
            ) {
                run::<L, WIDTH>(file, memory, state);
            }
            // SAFETY: `extended` is safe code, and the host has just been found to have its features.
            #[allow(unsafe_code)]
            return unsafe { extended::<L, WIDTH>(&mut self.file, &mut self.memory, state) };
        }
        run::<L, WIDTH>(&mut self.file, &mut self.memory, state);
    }
}

#[inline(always)]
fn run<L: Limb, const WIDTH: u32>(file: &mut [Unpacked<L>], memory: &mut [Cell<L>], state: &mut State<'_>) {
    assert!(file.len() >= LEAST_ENTRIES);
    let (code, mut pc, mut fuel) = (state.code, state.pc, state.fuel);
    let mut unit = Unit { path: Fast::<L, WIDTH>::new(state.mode, state.flags), result: Value::zero() };
    let mut core = Core { file, memory, unit: &mut unit, calls: state.calls, streams: &mut state.streams };
    // Each turn runs straight on to the next jump, so fuel is counted once for all of that.
    let done = 'jump: loop {
        let mut ahead = code.get(pc as usize..).unwrap_or_default();
        if fuel < ahead.len() as u64 {
            cold_path();
            ahead = &ahead[..fuel as usize];
        }
        for decoded in ahead {
            match core.execute(decoded) {
                Some(Flow::Next) => {}
                Some(Flow::Jump(target)) => {
                    fuel -= u64::from(decoded.address - pc) + 1;
                    pc = target;
                    continue 'jump;
                }
                None => break 'jump decoded.address - pc,
            }
        }
        break ahead.len() as u32;
    };
    state.pc = pc + done;
    state.fuel = fuel - u64::from(done);
    state.mode = unit.path.mode;
    state.flags = unit.path.flags;
}

enum Flow {
    Next,
    Jump(u32),
}

/// The datapath, and a place for a result whose register may still be an operand.
struct Unit<L: Limb, const WIDTH: u32> {
    path: Fast<L, WIDTH>,
    result: Unpacked<L>,
}

impl<L: Limb, const WIDTH: u32> Unit<L, WIDTH> {
    /// Applies a rule to some entries of the file, and then writes its result there.
    #[inline(always)]
    fn apply(
        &mut self,
        file: &mut [Unpacked<L>],
        decoded: &Decoded,
        rule: impl FnOnce(&mut Rules<'_, Fast<L, WIDTH>>, &[Unpacked<L>]) -> Done,
    ) -> Option<()> {
        rule(&mut Rules { path: &mut self.path, result: &mut self.result }, file).ok()?;
        file[usize::from(decoded.dest)].assign(&self.result);
        Some(())
    }

    #[inline(never)]
    fn unary(&mut self, file: &mut [Unpacked<L>], at: &Decoded) -> Option<()> {
        self.apply(file, at, |rules, file| rules.unary(at.op, &file[at.b as usize]))
    }

    #[inline(never)]
    fn binary(&mut self, file: &mut [Unpacked<L>], at: &Decoded) -> Option<()> {
        self.apply(file, at, |rules, file| {
            rules.binary(at.op, &file[usize::from(at.a)], &file[at.b as usize])
        })
    }

    #[inline(never)]
    fn ternary(&mut self, file: &mut [Unpacked<L>], at: &Decoded) -> Option<()> {
        self.apply(file, at, |rules, file| {
            rules.ternary(at.op, &file[usize::from(at.a)], &file[at.c as usize], &file[at.b as usize])
        })
    }

    #[inline(never)]
    fn gather(&mut self, file: &mut [Unpacked<L>], at: &Decoded) -> Option<()> {
        let count = at.op.arity()?;
        self.apply(file, at, |rules, file| rules.gather(at.op, &file[usize::from(at.a)..][..count]))
    }

    /// `qsum` or `qdot`. An instruction in a list is of the wrong type too, and so is left to `step`.
    #[inline(always)]
    fn accumulate(&mut self, file: &mut [Unpacked<L>], memory: &[Cell<L>], at: &Decoded) -> Option<()> {
        let count =
            usize::try_from(short(&file[at.b as usize])?).ok().filter(|&count| count <= MAX_RUN as usize)?;
        let list = |base: usize| {
            let list = memory.get(usize::try_from(short(&file[base])?).ok()?..)?.get(..count)?;
            Some(move |index: usize| planes(list[index]))
        };
        let (left, right) =
            (list(at.a.into())?, if at.op == Op::Qdot { Some(list(at.c as usize)?) } else { None });
        self.apply(file, at, |rules, _| rules.accumulate(count, left, right))
    }

    #[inline(never)]
    fn compare(&mut self, op: Op, a: &Unpacked<L>, b: &Unpacked<L>) -> Option<bool> {
        rules::compare(&mut self.path, op, a, b).ok()
    }
}

#[inline(always)]
fn short<L: Limb>(value: &Unpacked<L>) -> Option<i64> {
    match *value {
        Value::Integer(Integer::Short(x)) => Some(x),
        _ => None,
    }
}

#[inline(always)]
fn planes<L>([nonzero, negative]: Cell<L>) -> Planes<L> {
    Planes { nonzero, negative }
}

/// The parts of a machine that the loop works on. Each instruction here either is executed, or
/// gives `None` and changes nothing.
struct Core<'a, 'b, L: Limb, const WIDTH: u32> {
    file: &'a mut [Unpacked<L>],
    memory: &'a mut [Cell<L>],
    unit: &'a mut Unit<L, WIDTH>,
    calls: &'a mut Calls,
    streams: &'a mut Streams<'b>,
}

impl<L: Limb, const WIDTH: u32> Core<'_, '_, L, WIDTH> {
    #[inline(always)]
    fn execute(&mut self, at: &Decoded) -> Option<Flow> {
        let branch = |is_taken: bool| Some(if is_taken { Flow::Jump(at.c) } else { Flow::Next });
        match at.action {
            Action::Undecoded | Action::Step => return None,
            Action::Nop => {}
            Action::Add => self.arithmetic(Op::Add, at)?,
            Action::Sub => self.arithmetic(Op::Sub, at)?,
            Action::Mul => self.arithmetic(Op::Mul, at)?,
            Action::Div => self.arithmetic(Op::Div, at)?,
            Action::Rem => self.arithmetic(Op::Rem, at)?,
            Action::Fma => self.fused(at)?,
            Action::Sqrt => self.root(at)?,
            Action::AddImmediate => self.add_immediate(at)?,
            Action::Unary => self.unit.unary(self.file, at)?,
            Action::Binary => self.unit.binary(self.file, at)?,
            Action::Ternary => self.unit.ternary(self.file, at)?,
            Action::Gather => self.unit.gather(self.file, at)?,
            Action::Accumulate => self.unit.accumulate(self.file, self.memory, at)?,
            Action::Move => self.copy(at.dest.into(), at.b as usize),
            Action::Select => self.select(at)?,
            Action::Load => self.load(at.dest, self.address(at)?)?,
            Action::Store => self.store(at.c, self.address(at)?)?,
            Action::Push => self.push(at)?,
            Action::Pop => self.pop(at)?,
            Action::Jump => return branch(true),
            Action::JumpThrough => return self.follow(at.a.into(), LinkKind::Entry).map(Flow::Jump),
            Action::Call => return Some(self.call(at, at.c)),
            Action::CallThrough => return Some(self.call(at, self.follow(at.a.into(), LinkKind::Entry)?)),
            Action::Ret => return self.ret(),
            Action::Beq => return branch(self.compare(Op::Eq, at)?),
            Action::Bne => return branch(self.compare(Op::Ne, at)?),
            Action::Blt => return branch(self.compare(Op::Lt, at)?),
            Action::Ble => return branch(self.compare(Op::Le, at)?),
            Action::Bgt => return branch(self.compare(Op::Gt, at)?),
            Action::Bge => return branch(self.compare(Op::Ge, at)?),
            Action::Bt => return branch(self.a(at).boolean().ok()? != 0),
            Action::Bf => return branch(self.a(at).boolean().ok()? == 0),
            Action::Beof => return branch(*self.streams.at_end),
            Action::GetFlags => self.set_integer(at.dest.into(), self.unit.path.flags.bits().into()),
            Action::SetFlags => self.unit.path.flags = Flags::from_bits(short(self.b(at))?.try_into().ok()?)?,
            Action::GetRound => self.set_integer(at.dest.into(), self.unit.path.mode as i64),
            Action::SetRound => {
                self.unit.path.mode = *Rounding::ALL.get(usize::try_from(short(self.b(at))?).ok()?)?
            }
            Action::Print => self.streams.write(&self.file[at.b as usize], &mut self.unit.path, true)?,
            Action::Write => self.streams.write(&self.file[at.b as usize], &mut self.unit.path, false)?,
            Action::Putc => self.streams.put_character(self.file[at.b as usize].boolean().ok()?)?,
            Action::Read => self.streams.read(&mut self.file[usize::from(at.dest)], &mut self.unit.path)?,
            Action::Getc => self.streams.get_character::<L, WIDTH>(&mut self.file[usize::from(at.dest)])?,
            Action::Assert => (self.b(at).boolean().ok()? != 0).then_some(())?,
        }
        Some(Flow::Next)
    }

    #[inline(always)]
    fn a(&self, at: &Decoded) -> &Unpacked<L> {
        &self.file[usize::from(at.a)]
    }

    #[inline(always)]
    fn b(&self, at: &Decoded) -> &Unpacked<L> {
        &self.file[at.b as usize]
    }

    /// The rules, writing straight to a register. That is for operands that have been copied out.
    #[inline(always)]
    fn rules(&mut self, at: &Decoded) -> Rules<'_, Fast<L, WIDTH>> {
        Rules { path: &mut self.unit.path, result: &mut self.file[usize::from(at.dest)] }
    }

    #[inline(always)]
    fn set_integer(&mut self, index: usize, x: i64) {
        self.file[index] = Value::Integer(Integer::Short(x));
    }

    #[inline(always)]
    fn arithmetic(&mut self, op: Op, at: &Decoded) -> Option<()> {
        match (self.a(at), self.b(at)) {
            (&Value::Real(x), &Value::Real(y)) if op != Op::Rem => self.rules(at).reals(op, &x, &y).ok(),
            (&Value::Integer(Integer::Short(x)), &Value::Integer(Integer::Short(y))) => {
                self.rules(at).integers(op, &Integer::Short(x), &Integer::Short(y)).ok()
            }
            _ => self.unit.binary(self.file, at),
        }
    }

    #[inline(always)]
    fn add_immediate(&mut self, at: &Decoded) -> Option<()> {
        let Some(x) = short(self.a(at)) else { return self.unit.binary(self.file, at) };
        self.rules(at).integers(Op::Add, &Integer::Short(x), &Integer::Short((at.c as i32).into())).ok()
    }

    #[inline(always)]
    fn fused(&mut self, at: &Decoded) -> Option<()> {
        match (self.a(at), &self.file[usize::from(at.c as u8)], self.b(at)) {
            (&Value::Real(x), &Value::Real(y), &Value::Real(z)) => self.rules(at).fused(&x, &y, &z).ok(),
            _ => self.unit.ternary(self.file, at),
        }
    }

    #[inline(always)]
    fn root(&mut self, at: &Decoded) -> Option<()> {
        let &Value::Real(x) = self.b(at) else { return self.unit.unary(self.file, at) };
        self.rules(at).real_root(Extended::Finite(&x)).ok()
    }

    #[inline(always)]
    fn compare(&mut self, op: Op, at: &Decoded) -> Option<bool> {
        let (a, b) = (&self.file[usize::from(at.a)], &self.file[at.b as usize]);
        match (a, b) {
            (Value::Integer(Integer::Short(_)), Value::Integer(Integer::Short(_))) => {
                rules::compare(&mut self.unit.path, op, a, b).ok()
            }
            (Value::Real(_), Value::Real(_)) => rules::compare(&mut self.unit.path, op, a, b).ok(),
            _ => self.unit.compare(op, a, b),
        }
    }

    #[inline(always)]
    fn copy(&mut self, to: usize, from: usize) {
        if let Ok([to, from]) = self.file.get_disjoint_mut([to, from]) {
            to.assign(from);
        }
    }

    #[inline(always)]
    fn select(&mut self, at: &Decoded) -> Option<()> {
        let source = std::hint::select_unpredictable(self.a(at).boolean().ok()? != 0, at.c, at.b);
        self.copy(at.dest.into(), source as usize);
        Some(())
    }

    #[inline(always)]
    fn address(&self, at: &Decoded) -> Option<i64> {
        short(self.a(at))?.checked_add(short(self.b(at))?)
    }

    /// The cell at an address, unless it is outside memory or may hold an instruction.
    #[inline(always)]
    fn cell(&mut self, address: i64) -> Option<&mut Cell<L>> {
        let cell = self.memory.get_mut(usize::try_from(address as u64).ok()?)?;
        (!Codec::<L, WIDTH>::may_be_instruction(planes(*cell))).then_some(cell)
    }

    #[inline(always)]
    fn load(&mut self, dest: u8, address: i64) -> Option<()> {
        let word = planes(*self.cell(address)?);
        Codec::<L, WIDTH>::unpack(word, &mut self.file[usize::from(dest)]);
        Some(())
    }

    #[inline(always)]
    fn store(&mut self, source: u32, address: i64) -> Option<()> {
        let value = &self.file[source as usize];
        let word = Codec::<L, WIDTH>::pack(value);
        if matches!(value, Value::Opaque(_)) && Codec::<L, WIDTH>::may_be_instruction(word) {
            return None;
        }
        *self.cell(address)? = [word.nonzero, word.negative];
        Some(())
    }

    #[inline(always)]
    fn push(&mut self, at: &Decoded) -> Option<()> {
        let address = short(&self.file[SP])?.wrapping_sub(1);
        self.store(at.b, address)?;
        self.set_integer(SP, address);
        Some(())
    }

    #[inline(always)]
    fn pop(&mut self, at: &Decoded) -> Option<()> {
        let address = short(&self.file[SP])?;
        let word = planes(*self.cell(address)?);
        self.set_integer(SP, address + 1);
        Codec::<L, WIDTH>::unpack(word, &mut self.file[usize::from(at.dest)]);
        Some(())
    }

    /// Where the link of some kind in a register leads.
    #[inline(always)]
    fn follow(&self, index: usize, kind: LinkKind) -> Option<u32> {
        let Value::Opaque(word) = self.file[index] else { return None };
        let link = Link::decode(Planes::<L>::of(word).trits(WIDTH))?;
        (link.kind == kind).then_some(link.address)
    }

    #[inline(always)]
    fn call(&mut self, at: &Decoded, target: u32) -> Flow {
        self.copy(RA, at.b as usize);
        self.calls.enter(at.address);
        Flow::Jump(target)
    }

    #[inline(always)]
    fn ret(&mut self) -> Option<Flow> {
        let target = self.follow(RA, LinkKind::Return)?;
        self.calls.leave();
        Some(Flow::Jump(target))
    }
}

impl Streams<'_> {
    fn check<T>(&mut self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.error = Some(error)).ok()
    }

    #[inline(never)]
    fn write<L: Limb, const WIDTH: u32>(
        &mut self,
        value: &Unpacked<L>,
        path: &mut Fast<L, WIDTH>,
        newline: bool,
    ) -> Option<()> {
        let written = port::write(self.output, path.pack(value).trits(WIDTH), path.mode, newline);
        self.check(written)
    }

    #[inline(never)]
    fn put_character(&mut self, bits: u128) -> Option<()> {
        let written = port::put_character(self.output, char::from_u32(bits.try_into().ok()?)?);
        self.check(written)
    }

    /// Consumes a word of data from the input, and gives the flags that reading it raised.
    #[inline(always)]
    fn receive<L: Limb, const WIDTH: u32>(
        &mut self,
        received: Result<Received, Failure>,
        dest: &mut Unpacked<L>,
    ) -> Option<Flags> {
        let received = match received {
            Ok(received) => received,
            Err(Failure::Io(error)) => return self.check(Err(error)),
            Err(Failure::Malformed(_)) => return None,
        };
        if !(received.text.is_empty() || received.word.value.type_of().is_data()) {
            return None;
        }
        Codec::<L, WIDTH>::unpack(Planes::of(received.word.value), dest);
        *self.at_end = received.at_end;
        self.input.seek(self.input.position() + received.length as u64);
        self.input.forget();
        Some(received.word.flags)
    }

    #[inline(never)]
    fn read<L: Limb, const WIDTH: u32>(
        &mut self,
        dest: &mut Unpacked<L>,
        path: &mut Fast<L, WIDTH>,
    ) -> Option<()> {
        let received = port::read(self.input, self.output, WIDTH, path.mode);
        path.flags |= self.receive::<L, WIDTH>(received, dest)?;
        Some(())
    }

    #[inline(never)]
    fn get_character<L: Limb, const WIDTH: u32>(&mut self, dest: &mut Unpacked<L>) -> Option<()> {
        let received = port::get_character(self.input, self.output, WIDTH);
        self.receive::<L, WIDTH>(received, dest).map(drop)
    }
}
