//! Flat code as readable assembly.

use std::fmt::Write;

use tfpu_isa_spec::{Op, text::excerpt};

use super::{
    Kernel,
    allocate::{self, Home},
    code::{Code, Function, Step, Value},
    number::Constant,
};

/// The registers for spilled and constant operands, by position.
const SCRATCH: [&str; 3] = ["r27", "r28", "r29"];

struct Emitter<'a> {
    code: &'a Code,
    homes: Vec<Home>,
    text: String,
}

pub(super) fn assembly(kernel: &Kernel) -> String {
    let code = &kernel.code;
    let mut out = Emitter {
        code,
        homes: allocate::homes(code),
        text: format!("; {}, compiled from FPCore.\n", excerpt(&kernel.name)),
    };
    if code.arguments > 0 {
        writeln!(
            out.text,
            "; It reads {} from its input.",
            excerpt(&kernel.arguments().collect::<Vec<_>>().join(", "))
        )
        .ok();
    }
    for constant in &code.constants {
        if let Constant::Named(name) = constant {
            writeln!(out.text, ".const {name} = {}", constant.text()).ok();
        }
    }
    out.text += "\nmain:\n";
    for variable in 0..code.arguments {
        out.line("call", &["argument"], None);
        out.assign(variable, "mov", &[SCRATCH[0]]);
    }
    code.steps.iter().for_each(|step| out.step(step));
    for &result in &code.results {
        let mut operand = out.operand(result, 0, !code.is_boolean);
        if code.is_boolean {
            out.line("ne", &[SCRATCH[0], &operand, "r0"], None);
            SCRATCH[0].clone_into(&mut operand);
        }
        out.line("print", &[&operand], None);
    }
    out.line("halt", &[], None);
    if code.arguments > 0 {
        out.text += READ_ARGUMENT;
    }
    if let spilled @ 1.. = out.homes.iter().filter(|home| matches!(home, Home::Spilled(_))).count() {
        writeln!(out.text, "\nspilled: .space {spilled}").ok();
    }
    out.text
}

const READ_ARGUMENT: &str = "
; Reads a number into r27, as a real.
argument:
        read  r27
        beof  .missing
        isint r28, r27
        bf    r28, .real
        itof  r27, r27
.real:  ret
.missing:
        assert false                    ; the input has too few arguments
";

impl Emitter<'_> {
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

    /// The text for a value in some position, once any instruction that fetches it is written.
    fn operand(&mut self, value: Value, position: usize, may_be_constant: bool) -> String {
        let (mnemonic, source, comment) = match value {
            Value::Variable(variable) => match self.homes[variable] {
                Home::Register(register) => return format!("r{register}"),
                Home::Spilled(slot) => {
                    ("load", format!("[spilled + {slot}]"), self.code.names[variable].as_deref())
                }
            },
            Value::Constant(index) => match &self.code.constants[index] {
                Constant::Named(name) => ("li", (*name).to_owned(), None),
                constant => ("li", constant.text(), None),
            },
        };
        if mnemonic == "li" && may_be_constant {
            return source;
        }
        self.line(mnemonic, &[SCRATCH[position], &source], comment);
        SCRATCH[position].to_owned()
    }

    fn operands(&mut self, values: &[Value]) -> Vec<String> {
        values
            .iter()
            .enumerate()
            .map(|(position, &value)| self.operand(value, position, position + 1 == values.len()))
            .collect()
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
                self.line(mnemonic, &[&[SCRATCH[0]], operands].concat(), None);
                self.assign(variable, "mov", &[SCRATCH[0]]);
            }
        }
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Assign { variable, function: Function::Hypot, operands } => {
                let (x, y) = (self.operand(operands[0], 0, false), self.operand(operands[1], 1, false));
                self.line("mul", &[SCRATCH[2], &y, &y], None);
                self.line("fma", &[SCRATCH[2], &x, &x, SCRATCH[2]], None);
                self.assign(*variable, "sqrt", &[SCRATCH[2]]);
            }
            Step::Assign { variable, function, operands } => {
                let (mnemonic, operands) = match (function, operands.as_slice()) {
                    (Function::Alu(op @ (Op::Add | Op::Mul)), &[constant @ Value::Constant(_), other]) => {
                        (op.mnemonic(), vec![other, constant])
                    }
                    (Function::Alu(op), _) => (op.mnemonic(), operands.clone()),
                    (_, [Value::Constant(_)]) => ("li", operands.clone()),
                    _ => ("mov", operands.clone()),
                };
                let operands = self.operands(&operands);
                self.assign(*variable, mnemonic, &operands.iter().map(String::as_str).collect::<Vec<_>>());
            }
            Step::Branch { test, operands, when, label } => {
                let mnemonic = format!("b{}", test.op(*when).mnemonic());
                let operands = self.operands(operands);
                self.line(&mnemonic, &[&operands[0], &operands[1], &self.label(*label)], None);
            }
            Step::Jump(label) => self.line("jmp", &[&self.label(*label)], None),
            Step::Label(label) => self.text += &format!("{}:\n", self.label(*label)),
        }
    }
}
