//! Advice for a name that means nothing where it stands, and for operands that do not parse.

use std::path::Path;

use dashu_int::ops::BitTest;
use tfpu_isa_spec::{IBig, Opcode, Register};

use crate::{
    constant::Constant,
    diagnostic::nearest,
    editing::directive_names,
    foreign::{is_like_register, our_way},
    lexer::{Kind, Token},
    program::{Pending, Program},
    source::Span,
    symbols::Definition,
};

/// The built-in files that are searched for a name that a program lacks.
const LIBRARY: [&str; 5] =
    ["lib/print.tasm", "lib/string.tasm", "lib/sort.tasm", "lib/matrix.tasm", "lib/random.tasm"];

const REGISTERS: &str = "the registers are r0 to r31, also called zero, a0 to a7, s0 to s11, t0 to t8, sp and ra; each holds any type";
const COMMENTS: &str = "a comment starts with `;`";

impl Program {
    /// The built-in file that has a line for which `defines` holds.
    fn library_with(&self, defines: impl Fn(&str) -> bool) -> Option<&'static str> {
        let library = self.options.library?;
        LIBRARY.into_iter().find(|path| library(path).is_some_and(|text| text.lines().any(&defines)))
    }

    fn library_with_label(&self, name: &str) -> Option<&'static str> {
        self.library_with(|line| {
            !name.starts_with('.') && line.split_once(':').is_some_and(|(label, _)| label == name)
        })
    }

    /// Whether some tokens could follow a label.
    fn is_statement(&self, tokens: &[Token]) -> bool {
        tokens.first().is_none_or(|&first| {
            let name = self.text(first).to_lowercase();
            Opcode::from_mnemonic(&name).is_some()
                || name == "printf"
                || self.macros.contains_key(&name)
                || directive_names().any(|directive| directive == name)
        })
    }

    pub fn instruction_hint(&self, head: Token, rest: &[Token]) -> Option<String> {
        let name = self.sources.quote(head.span);
        let lower = name.to_lowercase();
        let second =
            rest.first().map(|&token| self.sources.quote(token.span).to_lowercase()).unwrap_or_default();
        let defines_macro = |line: &str| line.split_whitespace().take(2).eq([".macro", &lower]);
        if let Some(path) = self.library_with(defines_macro) {
            return Some(format!("`{name}` is a macro: put `.include \"{path}\"` above this line"));
        }
        if let Some(path) = self.library_with_label(&name) {
            return Some(format!("`{name}` is a routine: write `call {name}`, and `.include \"{path}\"`"));
        }
        match (head.kind, second.trim_start_matches('.')) {
            (Kind::Slash, _) => Some(COMMENTS.to_owned()),
            (_, "=" | "equ" | "eqv") => Some(format!("define a constant with `.const {name} = ...`")),
            (Kind::Name, "req" | "db" | "dw" | "dd" | "dq") => our_way(&second),
            _ if directive_names().any(|directive| directive[1..] == lower) => {
                Some(format!("did you mean `.{name}`?"))
            }
            (Kind::Name, _) => {
                let mnemonics = Opcode::ALL.iter().map(|opcode| opcode.mnemonic()).chain(["printf"]);
                let label = || self.is_statement(rest).then(|| "a label ends with `:`".to_owned());
                label()
                    .filter(|_| !rest.is_empty())
                    .or_else(|| our_way(&name))
                    .or_else(|| nearest(&name, mnemonics.chain(self.macros.keys().map(String::as_str))))
                    .or_else(label)
                    .or_else(|| {
                        Some("`tfpu isa` lists the instructions; a macro is defined above its use".to_owned())
                    })
            }
            _ => None,
        }
    }

    pub fn directive_hint(&self, name: &str, rest: &[Token]) -> Option<String> {
        let label = || self.is_statement(rest).then(|| "a local label ends with `:`".to_owned());
        label()
            .filter(|_| !rest.is_empty())
            .or_else(|| our_way(name))
            .or_else(|| nearest(name, directive_names()))
            .or_else(label)
    }

    /// Why a name is no register, if it seems meant for one.
    pub fn register_hint(&self, token: Token) -> Option<String> {
        let name = self.sources.quote(token.span);
        let symbol = self.symbols.find(token.value, &name).map(|symbol| &self.symbols.get(symbol).definition);
        match (symbol, Register::from_standard_name(&name)) {
            (Some(Definition::Alias(_)), _) => None,
            (Some(_), Some(register)) => Some(format!(
                "this program has a label or constant `{name}`, so write {register} for the register"
            )),
            (None, None) if is_like_register(&name) => Some(REGISTERS.to_owned()),
            _ => None,
        }
    }

    /// Advice for operands that stop making sense at `span`.
    pub fn operand_hint(&self, instruction: Pending, operands: &[Token], span: Span) -> String {
        let has = |kinds: [Kind; 2]| operands.windows(2).any(|pair| [pair[0].kind, pair[1].kind] == kinds);
        let is_register = |token: Token| self.register(token, self.next_address()).is_some();
        let has_base = operands.windows(3).any(|three| {
            three[0].kind == Kind::Open && is_register(three[1]) && three[2].kind == Kind::Close
        });
        let found = operands.iter().find(|token| token.span == span).copied();
        let is_printf = self.sources.text(instruction.head).eq_ignore_ascii_case("printf");
        let usual = || {
            match is_printf {
            true => "each value is a register or a constant, and `load` fetches one from memory; %s takes an address without brackets".to_owned(),
            false => self
                .misplaced_hint(instruction.opcode, operands, span)
                .unwrap_or_else(|| format!("write `{}`", instruction.opcode.syntax())),
        }
        };
        match found.map(|token| (token.kind, token)) {
            _ if has([Kind::Slash, Kind::Slash]) || has([Kind::Slash, Kind::Star]) => COMMENTS.to_owned(),
            _ if [Kind::Name, Kind::Register, Kind::Literal]
                .into_iter()
                .any(|kind| has([Kind::Here, kind])) =>
            {
                format!("a register has no `$`; {REGISTERS}")
            }
            _ if has_base => "an address is written `[sp + 8]`, and not `8(sp)`; it counts words".to_owned(),
            Some((Kind::Percent, _)) => {
                "a register has no `%`, and a constant needs no `%hi` or `%lo`, since any fits".to_owned()
            }
            Some((Kind::String, _)) if is_printf => "a string in quotes goes with %s".to_owned(),
            Some((Kind::String, _)) => {
                "`printf \"text\"` writes text, and `.string` puts it in memory".to_owned()
            }
            Some((Kind::Name | Kind::Dotted, token)) => self.register_hint(token).unwrap_or_else(usual),
            _ => usual(),
        }
    }

    /// The file of the library that a path which leads nowhere may be meant for.
    pub fn include_hint(&self, path: &str) -> Option<String> {
        if path.ends_with(".h") {
            return Some(
                "`printf` and the mathematics are built in; `tfpu examples` lists the library".to_owned(),
            );
        }
        let library = self.options.library?;
        let stem = |path: &str| Some(Path::new(path).file_stem()?.to_string_lossy().to_lowercase());
        let meant = LIBRARY
            .into_iter()
            .find(|known| stem(known) == stem(&path.replace('\\', "/")) && library(known).is_some());
        meant
            .map(|known| format!("for the library's file, write `.include \"{known}\"`"))
            .or_else(|| nearest(path, LIBRARY))
    }

    /// Advice for an operator or a function that does not take its operands.
    pub fn operator_hint(&self, operator: Token, operands: &[Constant]) -> Option<String> {
        let character = operands.iter().find_map(|operand| match operand {
            Constant::Word(word) if word.to_char().is_some() => Some(word.literal(self.rounding())),
            _ => None,
        });
        let name = self.sources.quote(operator.span);
        match (operator.kind, operands) {
            (Kind::OpenBracket, [_]) => Some(
                "only `load` reads memory: put the word in a register first, and use that. A label without brackets is its address".to_owned(),
            ),
            (Kind::Name, _) if !name.eq_ignore_ascii_case("btoi") && !name.eq_ignore_ascii_case("oct") => {
                Opcode::from_mnemonic(&name).map(|opcode| format!("`{}` is an instruction, and works as the program runs", opcode.syntax()))
            }
            _ => character.map(|character| {
                format!("a character is no number: `btoi({character})` is its code, and the instruction `itob` makes a character of a code")
            }),
        }
    }

    /// Advice for a name in an expression that is not defined.
    pub fn undefined_hint(&self, token: Token) -> Option<String> {
        let name = self.sources.quote(token.span);
        let near = || nearest(&name, self.symbols.visible(token.value));
        let is_instruction = Opcode::from_mnemonic(&name).is_some() || name == "printf";
        if Register::from_standard_name(&name).is_some() {
            return Some(format!("the register `{name}` cannot be part of an expression, which is constant"));
        }
        let before =
            self.sources.file(token.span.file)[..token.span.start as usize].split_whitespace().next_back();
        if before.is_some_and(|word| word.to_ascii_lowercase().ends_with("setround"))
            && let Some(advice) = mode_hint(&name)
        {
            return Some(advice.to_owned());
        }
        if !self.is_laid_out {
            let rule =
                "`.if`, `.rept`, `.space`, `.width` and `.round` can use only what is defined above them";
            return near().or_else(|| Some(rule.to_owned()));
        }
        let include = |path| format!("it is in the library: add `.include \"{path}\"`");
        self.register_hint(token)
            .or_else(|| self.library_with_label(&name).map(include))
            .or_else(near)
            .or_else(|| is_instruction.then(|| format!("`{name}` is an instruction, and needs no `call`")))
            .or_else(|| our_way(&name).filter(|_| ["exit", "scanf", "getchar", "putchar"].contains(&&*name)))
    }
}

/// Advice for the name of a way to round, where a number is needed.
fn mode_hint(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "truncate" | "rtz" => "`setround` takes a number: write `setround 0` to truncate",
        "nearest" | "rne" => "`setround` takes a number: write `setround 1` for nearest",
        "up" | "down" | "upward" | "downward" | "rup" | "rdn" => {
            "the modes are 0 and 1; an instruction such as `addup` or `adddown` rounds in one direction"
        }
        _ => return None,
    })
}

/// Advice for an integer that no word of `width` trits holds.
pub(crate) fn overflow_hint(value: &Constant, width: u32) -> Option<String> {
    let Constant::Integer(integer) = value else { return None };
    Some(if *integer > IBig::ZERO && integer.bit_len() == width as usize {
        let signed = integer - (IBig::ONE << width as usize);
        format!(
            "integers have a sign: for a mask of these {width} bits write `{signed}`, their two's complement"
        )
    } else {
        format!(
            "a real, such as `1e30`, has the range{}",
            if width < 128 { "; so may a greater `.width`" } else { "" }
        )
    })
}
