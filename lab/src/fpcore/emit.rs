//! Flat code as readable assembly.
//!
//! A routine takes its arguments from the words at `passed`, leaves its result in r27, and keeps
//! every other register and spilled word that it uses. A count is an integer.

use std::{collections::BTreeSet, fmt::Write};

use tfpu_isa_spec::{Op, text::excerpt};

use super::{
    allocate::{self, Home, REGISTERS},
    code::{Action, Code, Function, Step, Value},
    number::Constant,
};

/// The registers for spilled and constant operands, by position.
const SCRATCH: [&str; 3] = ["r27", "r28", "r29"];

const HEAP_WORDS: [&str; 5] = ["heap_size", "heap_free", "heap_limit", "heap_spare", "stack_top"];

struct Emitter<'a> {
    main: &'a Code,
    /// The routine at hand, or else the main code, and where its variables are.
    code: &'a Code,
    homes: &'a [Home],
    text: String,
}

/// The program for the code of the FPCore `name`, whose input is `inputs`.
pub(super) fn assembly(name: &str, inputs: &[String], main: &Code) -> String {
    let homes: Vec<_> = main.routines.iter().chain([main]).map(allocate::homes).collect();
    let spilled =
        homes.iter().map(|homes| homes.iter().filter(|home| matches!(home, Home::Spilled(_))).count());
    let spilled = spilled.max().unwrap_or(0);
    let has = |wanted: Action| main.performs(|action| action == wanted);
    let mut out = Emitter { main, code: main, homes: &homes[main.routines.len()], text: String::new() };
    out.heading(name, inputs);
    out.main(has(Action::New));

    // The data lie before the routines, so that a stack that overflows meets code first, and traps.
    let passed = main.routines.iter().map(|routine| routine.arguments).max().unwrap_or(0);
    let heap = HEAP_WORDS.map(|name| (name, usize::from(has(Action::New))));
    let data = [("spilled", spilled), ("passed", passed)].into_iter().chain(heap).filter(|word| word.1 > 0);
    let data: String = data.map(|(name, count)| format!("{name}: .space {count}\n")).collect();
    if !data.is_empty() {
        write!(out.text, "\n{data}").ok();
    }
    for (index, routine) in main.routines.iter().enumerate() {
        out.code = routine;
        out.homes = &homes[index];
        out.routine(index);
    }
    if has(Action::Read) {
        out.text += include_str!("runtime/argument.tasm");
    }
    if has(Action::ToCount) {
        out.text += include_str!("runtime/count.tasm");
    }
    if has(Action::New) {
        out.text += "\n; Frees the arrays that no variable leads to.\ncollect:\n";
        let all = (1..=REGISTERS).map(Home::Register).chain((0..spilled).map(Home::Spilled));
        out.keeping(&all.collect(), |out| out.line("call", &["heap_copy"], None));
        out.text += include_str!("runtime/arrays.tasm");
    }
    out.text
}

impl Emitter<'_> {
    fn heading(&mut self, name: &str, inputs: &[String]) {
        writeln!(self.text, "; {}, compiled from FPCore.", excerpt(name)).ok();
        if !inputs.is_empty() {
            writeln!(self.text, "; It reads {} from its input.", excerpt(&inputs.join(", "))).ok();
        }
        for constant in &self.main.constants {
            if let Constant::Named(name) = constant {
                writeln!(self.text, ".const {name} = {}", constant.text()).ok();
            }
        }
    }

    fn main(&mut self, has_heap: bool) {
        self.text += "\nmain:\n";
        if has_heap {
            self.line("call", &["heap_start"], None);
        }
        self.code.steps.iter().for_each(|step| self.step(step));
        for (&result, kind) in self.code.results.iter().zip(&self.code.kinds) {
            if kind.rank > 0 {
                self.call("array_print", &[result, Value::Count(kind.is_truth.into())]);
                continue;
            }
            let mut operand = self.operand(result, 0, !kind.is_truth);
            if kind.is_truth {
                self.line("ne", &[SCRATCH[0], &operand, "r0"], None);
                SCRATCH[0].clone_into(&mut operand);
            }
            self.line("print", &[&operand], None);
        }
        self.line("halt", &[], None);
    }

    fn routine(&mut self, index: usize) {
        let code = self.code;
        writeln!(self.text, "\n; {}\nroutine{index}:", code.title).ok();
        self.keeping(&self.homes.iter().copied().collect(), |out| {
            for variable in 0..code.arguments {
                out.assign(variable, "load", &[&format!("[passed + {variable}]")]);
            }
            code.steps.iter().for_each(|step| out.step(step));
            out.fetch(code.results[0], 0);
        });
    }

    /// The body of a routine that has some homes on the stack meanwhile.
    fn keeping(&mut self, homes: &BTreeSet<Home>, body: impl FnOnce(&mut Self)) {
        self.line("push", &["ra"], None);
        for &home in homes {
            let register = self.register(home, 1, None);
            self.line("push", &[&register], None);
        }
        body(self);
        for &home in homes.iter().rev() {
            match home {
                Home::Register(register) => self.line("pop", &[&format!("r{register}")], None),
                Home::Spilled(slot) => {
                    self.line("pop", &[SCRATCH[1]], None);
                    self.line("store", &[SCRATCH[1], &format!("[spilled + {slot}]")], None);
                }
            }
        }
        self.line("pop", &["ra"], None);
        self.line("ret", &[], None);
    }

    fn line(&mut self, mnemonic: &str, operands: &[&str], comment: Option<&str>) {
        let instruction = format!("        {mnemonic:<5} {}", operands.join(", "));
        let line = comment.map_or_else(
            || instruction.trim_end().to_owned(),
            |comment| format!("{instruction:<39} ; {comment}"),
        );
        writeln!(self.text, "{line}").ok();
    }

    fn label(&self, label: usize) -> String {
        format!(".{}{label}", self.code.labels[label])
    }

    /// The register that a home is, or that it has been loaded into for some position.
    fn register(&mut self, home: Home, position: usize, comment: Option<&str>) -> String {
        match home {
            Home::Register(register) => format!("r{register}"),
            Home::Spilled(slot) => {
                self.line("load", &[SCRATCH[position], &format!("[spilled + {slot}]")], comment);
                SCRATCH[position].to_owned()
            }
        }
    }

    /// The text for a value in some position, once any instruction that fetches it is written.
    fn operand(&mut self, value: Value, position: usize, may_be_constant: bool) -> String {
        let text = match value {
            Value::Variable(variable) => {
                return self.register(self.homes[variable], position, self.code.names[variable].as_deref());
            }
            Value::Constant(index) => match &self.main.constants[index] {
                Constant::Named(name) => (*name).to_owned(),
                constant => constant.text(),
            },
            Value::Count(count) => count.to_string(),
        };
        if may_be_constant {
            return text;
        }
        self.line("li", &[SCRATCH[position], &text], None);
        SCRATCH[position].to_owned()
    }

    fn operands(&mut self, values: &[Value]) -> Vec<String> {
        values
            .iter()
            .enumerate()
            .map(|(position, &value)| self.operand(value, position, position + 1 == values.len()))
            .collect()
    }

    /// Puts a value in the scratch register of some position.
    fn fetch(&mut self, value: Value, position: usize) {
        let register = self.operand(value, position, false);
        if register != SCRATCH[position] {
            self.line("mov", &[SCRATCH[position], &register], None);
        }
    }

    fn call(&mut self, routine: &str, operands: &[Value]) {
        operands.iter().enumerate().for_each(|(position, &value)| self.fetch(value, position));
        self.line("call", &[routine], None);
    }

    fn assign(&mut self, variable: usize, mnemonic: &str, operands: &[&str]) {
        let name = self.code.names[variable].as_deref();
        match (self.homes[variable], mnemonic) {
            (Home::Register(register), _) => {
                let destination = format!("r{register}");
                if (mnemonic, operands) != ("mov", &[destination.as_str()]) {
                    self.line(mnemonic, &[&[destination.as_str()], operands].concat(), name);
                }
            }
            (Home::Spilled(slot), "mov" | "li") => {
                self.line("store", &[operands[0], &format!("[spilled + {slot}]")], name)
            }
            (Home::Spilled(_), _) => {
                self.line(mnemonic, &[&[SCRATCH[0]], operands].concat(), name);
                self.assign(variable, "mov", &[SCRATCH[0]]);
            }
        }
    }

    fn compute(&mut self, variable: usize, mnemonic: &str, operands: &[Value]) {
        let operands = self.operands(operands);
        self.assign(variable, mnemonic, &operands.iter().map(String::as_str).collect::<Vec<_>>());
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::Assign { variable, function, ref operands } => match (function, operands.as_slice()) {
                (Function::Alu(op @ (Op::Add | Op::Mul)), &[constant @ Value::Constant(_), other]) => {
                    self.compute(variable, op.mnemonic(), &[other, constant]);
                }
                (Function::Alu(op), _) => self.compute(variable, op.mnemonic(), operands),
                (Function::Copy, [Value::Variable(_)]) => self.compute(variable, "mov", operands),
                (Function::Copy, _) => self.compute(variable, "li", operands),
            },
            Step::Perform { variable, action, ref operands } => self.perform(variable, action, operands),
            Step::Branch { test, operands, when, label } => {
                let mnemonic = format!("b{}", test.op(when).mnemonic());
                let operands = self.operands(&operands);
                self.line(&mnemonic, &[&operands[0], &operands[1], &self.label(label)], None);
            }
            Step::Jump(label) => self.line("jmp", &[&self.label(label)], None),
            Step::Label(label) => self.text += &format!("{}:\n", self.label(label)),
        }
    }

    fn perform(&mut self, variable: Option<usize>, action: Action, operands: &[Value]) {
        let [first, second, _] = SCRATCH;
        match (action, variable) {
            (Action::ToNumber, Some(variable)) => return self.compute(variable, "itof", operands),
            (Action::Next, Some(variable)) => {
                return self.compute(variable, "add", &[operands[0], Value::Count(1)]);
            }
            (Action::ToNumber | Action::Next, None) => {}
            (Action::Read, _) => self.call("argument", operands),
            (Action::ToCount, _) => self.call("count", operands),
            (Action::New, _) => self.call("array_new", operands),
            (Action::Element, _) => self.call("array_element", operands),
            (Action::First, _) => self.call("array_first", operands),
            (Action::Call(routine), _) => {
                for (place, &value) in operands.iter().enumerate() {
                    let operand = self.operand(value, 0, true);
                    self.line("store", &[&operand, &format!("[passed + {place}]")], None);
                }
                self.line("call", &[&format!("routine{routine}")], Some(&self.main.routines[routine].title));
            }
            (Action::Length, _) => {
                let array = self.operand(operands[0], 0, false);
                self.line("btoi", &[first, &array], None);
                self.line("load", &[first, &format!("[{first}]")], None);
            }
            (Action::Put, _) => {
                let array = self.operand(operands[0], 0, false);
                self.line("btoi", &[first, &array], None);
                let index = self.operand(operands[1], 1, true);
                self.line("add", &[first, first, &index], None);
                let element = self.operand(operands[2], 1, true);
                self.line("store", &[&element, &format!("[{first} + 1]")], None);
            }
            (Action::Check, _) => {
                let sizes = self.operands(operands);
                self.line("eq", &[second, &sizes[0], &sizes[1]], None);
                self.line("assert", &[second], Some("an array must have the size that is declared for it"));
            }
        }
        if let Some(variable) = variable {
            self.assign(variable, "mov", &[first]);
        }
    }
}
