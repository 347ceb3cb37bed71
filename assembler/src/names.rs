//! Names that yield to those of a program: newer mnemonics, and registers by their standard names.
//!
//! A label `t0` may be defined after its use, so what `t0` is can be told only at the end. Every
//! instruction is one word whichever it is, and so its operands can wait until then.

use tfpu_isa_spec::{Opcode, Register};

use crate::{
    lexer::{Kind, Token},
    program::Program,
    symbols::Definition,
};

/// Whether a name is a mnemonic of the first release. Later ones yield to the names of programs,
/// which may have had them first.
pub fn is_reserved(name: &str) -> bool {
    Opcode::from_mnemonic(name).is_some_and(|opcode| matches!(opcode.number(), 1..=70 | 96..=126))
}

impl Program {
    /// The register that a token stands for at `address`, by the names that are known so far.
    pub fn register(&self, token: Token, address: u32) -> Option<Register> {
        let standard = match token.kind {
            Kind::Register => return Register::new(token.value as usize),
            Kind::Name => Register::from_standard_name(self.text(token)),
            Kind::Dotted => None,
            _ => return None,
        };
        if standard.is_none() && !self.symbols.has_aliases {
            return None;
        }
        match self
            .symbols
            .find(token.value, self.text(token))
            .map(|symbol| &self.symbols.get(symbol).definition)
        {
            Some(Definition::Alias(alias)) => alias.at(address),
            Some(_) => None,
            None => standard,
        }
    }

    /// Whether what the next instruction's operands mean could depend on lines that are to come.
    pub fn must_wait(&self, operands: &[Token]) -> bool {
        let address = self.next_address();
        operands.iter().any(|&token| token.kind != Kind::Register && self.register(token, address).is_some())
    }

    /// The operands of the instruction at `address`, with a register for each name of one.
    pub fn with_registers(&mut self, mut tokens: Vec<Token>, address: u32) -> Vec<Token> {
        let written: Vec<usize> = (0..tokens.len()).filter(|&index| !tokens[index].is_added()).collect();
        for (place, &index) in written.iter().enumerate() {
            let kind_at = |place| written.get(place).map_or(Kind::Comma, |&index: &usize| tokens[index].kind);
            let token = tokens[index];
            if token.kind != Kind::Register
                && is_place_of_register(kind_at(place.wrapping_sub(1)), kind_at(place + 1))
                && let Some(register) = self.register(token, address)
            {
                tokens[index] = Token { kind: Kind::Register, value: register.index() as u32, ..token };
                if let Some(names) = &mut self.register_names {
                    names.push((address, register, token.span));
                }
            }
        }
        unwrapped(&tokens)
    }
}

/// Whether a register can stand between two tokens. Elsewhere a name is part of an expression,
/// which may never come to evaluate it.
fn is_place_of_register(before: Kind, after: Kind) -> bool {
    match (before, after) {
        (Kind::OpenBracket, Kind::Plus | Kind::Minus | Kind::CloseBracket)
        | (Kind::Plus, Kind::CloseBracket) => true,
        // Here the rest is wrong if the name is a register's, and should get the error.
        (Kind::Comma, Kind::Slash | Kind::Name | Kind::Literal | Kind::Register) => true,
        _ => before == Kind::Comma && after == Kind::Comma,
    }
}

/// Takes off the parentheses of each macro's argument that has turned out to hold a register.
fn unwrapped(tokens: &[Token]) -> Vec<Token> {
    let (mut is_kept, mut open, mut last_register) = (vec![true; tokens.len()], Vec::new(), None);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Register => last_register = Some(index),
            Kind::Open if token.is_added() => open.push(index),
            Kind::Close if token.is_added() => {
                if let Some(start) = open.pop().filter(|&start| last_register > Some(start)) {
                    is_kept[start] = false;
                    is_kept[index] = false;
                }
            }
            _ => {}
        }
    }
    tokens.iter().zip(is_kept).filter_map(|(&token, is_kept)| is_kept.then_some(token)).collect()
}
