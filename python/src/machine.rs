//! The assembler and the machine.

use std::{
    borrow::Cow,
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use include_dir::include_dir;
use pyo3::{
    exceptions::{PyKeyError, PyValueError},
    prelude::*,
};
use tfpu_assembler::{Assembler, disassemble};
use tfpu_emulator::{AluKind, Config, Guard, Input, Place, Stop};
use tfpu_isa_spec::{Register, text::excerpt};
use tfpu_repl::{BuiltIns, Program, report};

use crate::{
    mode,
    word::{Planes, plain, planes, trits},
};

static PROGRAMS: BuiltIns = BuiltIns(include_dir!("$CARGO_MANIFEST_DIR/../programs"));

/// How long a run goes on before it gives Python the chance to see a Ctrl-C.
const SPELL: Duration = Duration::from_millis(20);

/// The most steps between two looks at the clock.
const SLICE: u64 = 1024;

fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(plain(&error.to_string()))
}

#[pyclass(frozen, module = "tfpu._native")]
pub struct Image(tfpu_isa_spec::Image);

/// An image, and the warnings about its source.
#[pyfunction]
pub fn assemble(
    name: &str,
    source: String,
    width: Option<u32>,
    mode: Option<&str>,
) -> PyResult<(Image, String)> {
    let mut assembler = Assembler::default();
    assembler.width = width;
    assembler.rounding = mode.map(mode::named).transpose()?;
    assembler.library = Some(|name| PROGRAMS.text(name));
    let assembled = assembler.assemble_with_warnings(name, source).map_err(value_error)?;
    Ok((Image(assembled.value), plain(&assembled.warnings.to_string())))
}

#[pymethods]
impl Image {
    #[new]
    fn new(bytes: &[u8]) -> PyResult<Self> {
        tfpu_isa_spec::Image::from_bytes(bytes).map(Self).map_err(value_error)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn disassemble(&self) -> String {
        disassemble(&self.0)
    }

    fn width(&self) -> u32 {
        self.0.width
    }
}

struct Sendable(tfpu_emulator::Machine);

// SAFETY: a machine is not `Send` or `Sync` only because its store and the source of its input are
// trait objects. The store is plain data, and here the input is always bytes that it owns.
#[allow(unsafe_code)]
unsafe impl Send for Sendable {}
#[allow(unsafe_code)]
unsafe impl Sync for Sendable {}

impl Sendable {
    /// Runs for about a [`SPELL`] at most. Slices start short, in case the steps are slow.
    fn run(&mut self, fuel: u64, output: &mut Vec<u8>) -> Stop {
        let (start, end, mut slice) = (Instant::now(), self.0.steps().saturating_add(fuel), 1);
        loop {
            let stop = self.0.run(slice.min(end - self.0.steps()), output);
            if !matches!(stop, Stop::StepLimit) || self.0.steps() == end || start.elapsed() > SPELL {
                return stop;
            }
            slice = SLICE.min(2 * slice);
        }
    }
}

#[derive(FromPyObject)]
pub enum Where {
    Address(u32),
    Name(String),
}

/// Its report, kind, address and guard.
type Trap = (String, &'static str, u32, Option<&'static str>);

#[pyclass(module = "tfpu._native")]
pub struct Machine {
    machine: Sendable,
    program: Mutex<Program>,
    output: Vec<u8>,
}

#[pymethods]
impl Machine {
    #[new]
    fn new(image: &Image, input: Vec<u8>, memory: u32, alu: &str, without: Vec<String>) -> PyResult<Self> {
        let mut config = Config::default();
        config.memory = memory;
        config.alu = AluKind::from_name(alu).ok_or_else(|| {
            value_error(format!("the ALU must be 'fast', 'gate' or 'check', not '{}'", excerpt(alu)))
        })?;
        for name in without {
            let known = Guard::ALL.iter().map(|guard| guard.name()).collect::<Vec<_>>().join(", ");
            let unknown =
                || value_error(format!("there is no guard '{}'; the guards are {known}", excerpt(&name)));
            config.guards = config.guards.without(Guard::from_name(&name).ok_or_else(unknown)?);
        }
        let mut machine = tfpu_emulator::Machine::new(&image.0, config).map_err(value_error)?;
        machine.replace_input(Input::from_bytes(input));
        Ok(Self {
            machine: Sendable(machine),
            program: Program::new(image.0.clone()).into(),
            output: Vec::new(),
        })
    }

    /// Takes at most `fuel` steps, and fewer if they take long.
    fn run(&mut self, py: Python<'_>, fuel: u64) -> PyResult<Option<Trap>> {
        let Self { machine, program, output } = self;
        match py.detach(|| machine.run(fuel, output)) {
            Stop::Trapped(trap) => {
                let program = program.get_mut().unwrap_or_else(PoisonError::into_inner);
                let report = plain(&report::machine::trap(program, &machine.0, &trap));
                Ok(Some((report, trap.kind.name(), trap.address, trap.guard.map(Guard::name))))
            }
            Stop::Io(error) => Err(error.into()),
            _ => Ok(None),
        }
    }

    /// The bytes of output that it keeps. They stay here, so that a Ctrl-C can lose none on the way.
    fn output_length(&self) -> usize {
        self.output.len()
    }

    fn output_from(&self, start: usize) -> Cow<'_, str> {
        String::from_utf8_lossy(self.output.get(start..).unwrap_or_default())
    }

    fn drop_output_from(&mut self, start: usize) {
        self.output.truncate(start);
    }

    /// Its pc, steps and flags, and whether it has halted.
    fn status(&self) -> (u32, u64, String, bool) {
        let machine = &self.machine.0;
        (machine.pc(), machine.steps(), machine.flags().to_string(), machine.is_halted())
    }

    fn set_pc(&mut self, address: u32) -> bool {
        self.machine.0.set_pc(address).is_some()
    }

    fn address_of(&self, label: &str) -> PyResult<u32> {
        let unknown = || PyKeyError::new_err(format!("there is no register or label `{}`", excerpt(label)));
        self.program
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .address_of_label(label)
            .ok_or_else(unknown)
    }

    fn get(&self, place: Where) -> PyResult<Option<Planes>> {
        Ok(self.machine.0.get(self.place(place)?).map(planes))
    }

    fn set(&mut self, place: Where, word: Planes) -> PyResult<bool> {
        let place = self.place(place)?;
        Ok(self.machine.0.set(place, trits(word)?).is_some())
    }
}

impl Machine {
    /// A register's standard name yields to a label.
    fn place(&self, place: Where) -> PyResult<Place> {
        match place {
            Where::Address(address) => Ok(Place::Memory(address)),
            Where::Name(name) => match Register::from_name(&name) {
                Some(register) => Ok(Place::Register(register)),
                None => self
                    .address_of(&name)
                    .map(Place::Memory)
                    .or_else(|error| Register::from_standard_name(&name).map(Place::Register).ok_or(error)),
            },
        }
    }
}
