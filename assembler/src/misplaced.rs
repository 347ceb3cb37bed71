//! Advice for an operand that is well formed, but not of the kind that its place takes.

use tfpu_isa_spec::{Op, Opcode, Slot, text};

use crate::{
    error::Error,
    lexer::{Kind, Token},
    parser::{self, Expression, Node, Role},
    program::Program,
    source::Span,
    symbols::Definition,
};

/// The instructions whose two values can change places, and what each then becomes.
const MIRRORS: &str = "add:add mul:mul min:min max:max hypot:hypot and:and or:or xor:xor iand:iand ior:ior \
    ixor:ixor eq:eq ne:ne lt:gt gt:lt le:ge ge:le beq:beq bne:bne blt:bgt bgt:blt ble:bge bge:ble";

fn is_register(operand: &[Token]) -> bool {
    matches!(operand, [Token { kind: Kind::Register, .. }])
}

fn is_bracketed(operand: &[Token]) -> bool {
    matches!(operand, [first, .., last] if [first.kind, last.kind] == [Kind::OpenBracket, Kind::CloseBracket])
}

/// Whether an operand is in brackets and is no vector.
fn is_address(operand: &[Token]) -> bool {
    is_bracketed(operand) && operand.iter().all(|token| token.kind != Kind::Comma)
}

impl Program {
    /// Some tokens as text.
    fn spelt(&self, tokens: &[Token]) -> String {
        let mut spelt = String::new();
        for (index, &token) in tokens.iter().enumerate().take(100) {
            let is_apart = tokens[..index].last().is_some_and(|before| {
                before.span.end != token.span.start && !matches!(before.kind, Kind::Open | Kind::OpenBracket)
            });
            // Brackets that an expansion has added have no text of their own.
            let (text, closes) = match token.kind {
                Kind::Open => ("(", false),
                Kind::OpenBracket => ("[", false),
                Kind::Close => (")", true),
                Kind::CloseBracket => ("]", true),
                _ => (self.text(token), false),
            };
            spelt.extend([if is_apart && !closes { " " } else { "" }, text]);
        }
        text::excerpt(&spelt)
    }

    /// Whether an operand is a label, or a name that is yet to be defined, as those of data mostly are.
    fn may_be_label(&self, operand: &[Token]) -> bool {
        let &[token @ Token { kind: Kind::Name | Kind::Dotted, .. }] = operand else { return false };
        let symbol = self.symbols.find(token.value, self.text(token));
        symbol.is_none_or(|symbol| matches!(self.symbols.get(symbol).definition, Definition::Label { .. }))
    }

    /// Warns of a label of data in an operation that no address is of use to.
    pub fn review_operand(&mut self, opcode: Opcode, operand: Expression) {
        let (
            Opcode::Alu(Op::Mul | Op::Div | Op::Rem | Op::Abs | Op::Itof),
            &[Node { role: Role::Value, token }],
        ) = (opcode, &self.nodes[operand.nodes()])
        else {
            return;
        };
        let is_data = |symbol| match self.symbols.get(symbol).definition {
            Definition::Label { address, .. } => self.is_code.get(address as usize) == Some(&false),
            _ => false,
        };
        if matches!(token.kind, Kind::Name | Kind::Dotted)
            && self.symbols.find(token.value, self.text(token)).is_some_and(is_data)
        {
            let hint =
                format!("`load rd, [{}]` gives the word that is there", self.sources.quote(token.span));
            self.warn(Error::Rule("this computes with the address of a label").with_hint(token.span, hint));
        }
    }

    /// Advice for operands that stop making sense at `span`, if they are as many as they should be.
    pub fn misplaced_hint(&self, opcode: Opcode, tokens: &[Token], span: Span) -> Option<String> {
        let operands: Vec<&[Token]> = parser::arguments(tokens).collect();
        let slots: Vec<Slot> = opcode.slots().iter().copied().filter(|&slot| slot != Slot::Offset).collect();
        let index = operands.iter().position(|operand| operand.iter().any(|token| token.span == span))?;
        (operands.len() == slots.len()).then_some(())?;
        let (operand, shown) = (operands[index], self.spelt(operands[index]));
        let is_constant = operand.iter().all(|token| token.kind != Kind::Register);
        match (opcode, operands.as_slice(), slots[index]) {
            (Opcode::Store | Opcode::Mov | Opcode::Li, &[address, value], _)
                if is_address(address) && !is_address(value) =>
            {
                Some(format!(
                    "write `store {}, {}`; the value comes first",
                    self.spelt(value),
                    self.spelt(address)
                ))
            }
            (Opcode::Store, &[label, value], _) if self.may_be_label(label) && is_register(value) => {
                Some(format!(
                    "write `store {}, [{}]`; the value comes first",
                    self.spelt(value),
                    self.spelt(label)
                ))
            }
            (Opcode::Load, &[address, register], _) if is_address(address) && is_register(register) => {
                Some(format!("write `load {}, {shown}`; the register comes first", self.spelt(register)))
            }
            (.., Slot::Base) if is_bracketed(operand) => self.address_hint(operand),
            (.., Slot::Base) => Some(format!("an address stands in brackets, as in `[{shown}]`")),
            (.., Slot::Dest) if is_address(operand) => Some(format!(
                "only `store` writes memory: put the result in a register, then `store` that to `{shown}`"
            )),
            _ if is_address(operand) => Some(format!(
                "only `load` reads memory: write `load t0, {shown}` first, and use that register"
            )),
            (.., Slot::Dest) if is_constant => {
                Some(format!("the first operand is the register that gets the result: `{}`", opcode.syntax()))
            }
            (.., Slot::Source) if self.may_be_label(operand) => Some(format!(
                "only a register can stand here: `load` gives one the word at `[{shown}]`, and `li` gives it `{shown}` itself"
            )),
            (.., Slot::Source) if is_constant => {
                let advice = self
                    .mirrored(opcode, &operands, index)
                    .unwrap_or_else(|| format!("put `{shown}` in a register first, with `li`"));
                Some(format!("only a register can stand here: {advice}"))
            }
            _ => None,
        }
    }

    /// The same instruction, with the constant at `index` and the register after it the other way round.
    fn mirrored(&self, opcode: Opcode, operands: &[&[Token]], index: usize) -> Option<String> {
        let mut pairs = MIRRORS.split(' ').filter_map(|pair| pair.split_once(':'));
        let (_, mirror) = pairs.find(|pair| pair.0 == opcode.mnemonic())?;
        is_register(operands.get(index + 1)?).then_some(())?;
        let mut texts: Vec<String> = operands.iter().map(|operand| self.spelt(operand)).collect();
        texts.swap(index, index + 1);
        Some(format!("write `{mirror} {}`", texts.join(", ")))
    }

    fn address_hint(&self, address: &[Token]) -> Option<String> {
        const RULE: &str = "an address is a register plus a register or a constant";
        let inside = &address[1..address.len() - 1];
        let mut registers = (0..inside.len()).filter(|&index| inside[index].kind == Kind::Register);
        let (before, rest) = inside.split_at(registers.next()?);
        Some(match (before, rest, registers.next()) {
            ([constant @ .., Token { kind: Kind::Plus, .. }], [_, next, ..], None)
                if matches!(next.kind, Kind::Plus | Kind::Minus) && is_sum(inside) =>
            {
                let [register, constant, more] =
                    [&rest[..1], constant, &rest[1..]].map(|part| self.spelt(part));
                format!("{RULE}: write `[{register} + {constant} {more}]`")
            }
            _ => format!("{RULE}: work out the rest in a register first. Addresses count words"),
        })
    }

    /// The operands of an instruction with an address, once each register's name in that is marked as
    /// one, even where none can stand. The error is then about the address, and not about the name.
    pub fn with_stray_registers(&self, mut tokens: Vec<Token>, address: u32) -> Vec<Token> {
        // The right side of `&&` and `||` may hold any name.
        if tokens.iter().any(|token| matches!(token.kind, Kind::And | Kind::Or)) {
            return tokens;
        }
        for token in tokens.iter_mut().skip_while(|token| token.kind != Kind::OpenBracket) {
            if let Some(register) = self.register(*token, address) {
                *token = Token { kind: Kind::Register, value: register.index() as u32, ..*token };
            }
        }
        tokens
    }
}

/// Whether the terms of an expression can change places.
fn is_sum(tokens: &[Token]) -> bool {
    use Kind::{Counter, Dotted, Literal, Minus, Name, Plus, Register, Star};
    tokens
        .iter()
        .all(|token| matches!(token.kind, Counter | Dotted | Literal | Minus | Name | Plus | Register | Star))
}
