//! Advice for a name that means nothing where it stands, and for operands that do not parse.

use tfpu_isa_spec::{Opcode, Register};

use crate::{
    diagnostic::nearest,
    foreign::{is_like_register, our_way},
    lexer::{Kind, Token},
    program::{Pending, Program},
    source::Span,
    symbols::Definition,
};

const DIRECTIVES: [&str; 18] = [
    ".const", ".alias", ".word", ".raw", ".string", ".space", ".include", ".macro", ".endm", ".rept",
    ".endr", ".if", ".elif", ".else", ".endif", ".assert", ".width", ".round",
];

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
                || DIRECTIVES.contains(&name.as_str())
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
            _ if DIRECTIVES.iter().any(|directive| directive[1..] == lower) => {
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
            .or_else(|| nearest(name, DIRECTIVES))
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
        let syntax = match self.sources.text(instruction.head) {
            head if head.eq_ignore_ascii_case("printf") => {
                "each value is a register or a constant".to_owned()
            }
            _ => format!("write `{}`", instruction.opcode.syntax()),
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
            Some((Kind::String, _)) => {
                "`printf \"text\"` writes text, and `.string` puts it in memory".to_owned()
            }
            Some((Kind::Name | Kind::Dotted, token)) => self.register_hint(token).unwrap_or(syntax),
            _ => syntax,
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
