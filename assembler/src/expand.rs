//! Reading lines in the order that includes, macros, repetitions and conditions give them.

use std::rc::Rc;

use nom::{
    Parser,
    combinator::{opt, success},
    sequence::preceded,
};
use tfpu_isa_spec::{MACHINE_WIDTHS, SourceLine};

use crate::{
    block::{Block, Macro},
    error::{Error, Result},
    lexer::{self, Kind, Token},
    names::is_reserved,
    parser::{self, parse},
    program::{Expansion, Program},
    source::{MAX_SOURCE, Span},
};

/// How deep macros, repetitions and includes may nest.
const MAX_DEPTH: usize = 100;
/// The most tokens on one line, with a macro's arguments filled in.
const MAX_LINE: usize = 1 << 20;

/// What a block is read under.
#[derive(Clone, Default)]
struct Context {
    /// The tokens that stand for each parameter or counter. Later entries hide earlier ones.
    bindings: Vec<(Span, Rc<[Token]>)>,
    /// The outermost macro call. Its line is the one that the words are said to come from.
    call: Option<SourceLine>,
    /// The files that are being read, outermost first.
    files: Vec<u32>,
    depth: usize,
}

/// An `.if` whose `.endif` has not come.
struct Condition {
    span: Span,
    /// Whether the lines of the current branch count.
    is_active: bool,
    /// Whether no later branch can be taken.
    is_decided: bool,
    has_else: bool,
}

/// The directive of a line, in lower case, if it has one. The rest may be anything.
fn directive(file: &str, line: Span) -> Option<String> {
    let mut tokens = lexer::tokens(&file[line.range()], line).map_while(Result::ok);
    loop {
        let first = tokens.next()?;
        if tokens.next().is_none_or(|second| second.kind != Kind::Colon) {
            return (first.kind == Kind::Dotted).then(|| file[first.span.range()].to_ascii_lowercase());
        }
    }
}

impl Program {
    /// Reads the main file.
    pub fn read(&mut self, name: &str, text: String) {
        let fault = match self.sources.add(name, text) {
            _ if self.options.width.is_some_and(|width| !MACHINE_WIDTHS.contains(&width)) => {
                Error::Rule("a machine's words have 32, 64 or 128 trits")
            }
            Some(span) => {
                return self
                    .block(Block { span, line: 1 }, &Context { files: vec![0], ..Context::default() });
            }
            None => Error::Limit(MAX_SOURCE, "bytes of source"),
        };
        self.sources.add(name, String::new());
        self.fatal(fault.at(Span::default()));
    }

    fn block(&mut self, mut block: Block, context: &Context) {
        let file = Rc::clone(self.sources.file(block.span.file));
        let (mut conditions, mut tokens) = (Vec::new(), Vec::new());
        while !self.abandoned
            && let Some((span, number)) = block.next_line(&file)
        {
            let line = context.call.unwrap_or(SourceLine { file: span.file, line: number });
            let read = self.spend(1 + span.range().len() / 64, span).and_then(|()| {
                let is_skipped = conditions.last().is_some_and(|condition: &Condition| !condition.is_active);
                if is_skipped
                    && !matches!(
                        directive(&file, span).as_deref(),
                        Some(".if" | ".elif" | ".else" | ".endif")
                    )
                {
                    return Ok(());
                }
                self.lex(&file, span, context, &mut tokens)?;
                let rest = self.labels(&mut tokens, is_skipped);
                let Some((&head, rest)) = tokens[rest..].split_first() else { return Ok(()) };
                match head.kind {
                    Kind::Dotted => self.structure(head, rest, line, &mut block, &mut conditions, context),
                    _ if self.macros.is_empty() => self.instruction(head, rest, line),
                    _ => match self.macros.get(&self.text(head).to_lowercase()).cloned() {
                        Some(called) => self.call(&called, head, rest, line, context),
                        None => self.instruction(head, rest, line),
                    },
                }
            });
            read.unwrap_or_else(|fault| self.report(fault));
        }
        for condition in conditions {
            self.report(Error::Unmatched(".if".to_owned(), ".endif").at(condition.span));
        }
    }

    /// Fills `tokens` from a line, with parameters replaced by their arguments.
    fn lex(&mut self, file: &str, line: Span, context: &Context, tokens: &mut Vec<Token>) -> Result<()> {
        tokens.clear();
        let mut work = 0;
        for token in lexer::tokens(&file[line.range()], line) {
            let token = token?;
            let name = || file[token.span.range()].trim_start_matches('\\');
            let mut bindings =
                context.bindings.iter().rev().filter(|_| matches!(token.kind, Kind::Name | Kind::Escaped));
            match bindings.find(|binding| self.sources.text(binding.0) == name()) {
                Some((_, argument)) => tokens.extend_from_slice(argument),
                None if token.kind == Kind::Escaped => {
                    return Err(Error::Unknown { what: "parameter", name: self.sources.quote(token.span) }
                        .at(token.span));
                }
                None => tokens.push(token),
            }
            work += context.bindings.len();
            if tokens.len() > MAX_LINE {
                return Err(self.fatal(Error::Limit(MAX_LINE, "tokens on a line").at(token.span)));
            }
        }
        self.spend(tokens.len() + work / 16, line)
    }

    /// Performs a directive that changes which lines are read. Any other is a statement.
    fn structure(
        &mut self,
        head: Token,
        rest: &[Token],
        line: SourceLine,
        block: &mut Block,
        conditions: &mut Vec<Condition>,
        context: &Context,
    ) -> Result<()> {
        let name = self.text(head).to_ascii_lowercase();
        let unmatched = |opener| Error::Unmatched(name.clone(), opener).at(head.span);
        match name.as_str() {
            ".if" => {
                let is_decided = conditions.last().is_some_and(|outer| !outer.is_active);
                let condition = Condition { span: head.span, is_active: false, is_decided, has_else: false };
                self.branch(conditions.push_mut(condition), head, Some(rest))
            }
            ".elif" | ".else" => {
                let condition =
                    conditions.last_mut().filter(|open| !open.has_else).ok_or_else(|| unmatched(".if"))?;
                condition.has_else = name == ".else";
                self.branch(condition, head, (name == ".elif").then_some(rest))?;
                parse(success(()), if name == ".else" { rest } else { &[] }, head.span, &self.sources)
            }
            ".endif" => {
                conditions.pop().ok_or_else(|| unmatched(".if"))?;
                parse(success(()), rest, head.span, &self.sources)
            }
            ".macro" => {
                let body = self.body(block, head, [".macro", ".endm", ".endmacro"])?;
                self.define_macro(head, rest, body, context)
            }
            ".rept" => {
                let body = self.body(block, head, [".rept", ".endr", ".endrept"])?;
                self.repeat(head, rest, body, context)
            }
            ".include" => self.include(head, rest, context),
            ".endm" | ".endmacro" => Err(unmatched(".macro")),
            ".endr" | ".endrept" => Err(unmatched(".rept")),
            _ => self.directive(&name, head, rest, line),
        }
    }

    /// Enters the next branch of a condition. One whose test has an error takes no branch.
    fn branch(&mut self, condition: &mut Condition, head: Token, test: Option<&[Token]>) -> Result<()> {
        condition.is_active = false;
        if !std::mem::replace(&mut condition.is_decided, true) {
            condition.is_active = test.map_or(Ok(true), |test| {
                let test = parse(parser::expression, test, head.span, &self.sources)?;
                let test = self.keep(&test);
                self.condition(test)
            })?;
            condition.is_decided = condition.is_active;
        }
        Ok(())
    }

    /// Takes off the lines of `block` up to the directive that closes `head`.
    fn body(
        &mut self,
        block: &mut Block,
        head: Token,
        [opener, closer, long_closer]: [&'static str; 3],
    ) -> Result<Block> {
        let (file, start, mut depth) = (Rc::clone(self.sources.file(block.span.file)), *block, 1);
        while let Some((line, _)) = block.next_line(&file) {
            self.spend(1 + line.range().len() / 16, head.span)?;
            match directive(&file, line) {
                Some(name) if name == opener => depth += 1,
                Some(name) if name == closer || name == long_closer => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                // A label before the closer is the last thing in the body.
                let tokens = lexer::tokens(&file[line.range()], line).map_while(Result::ok);
                let end = tokens
                    .filter(|token| token.kind == Kind::Colon)
                    .last()
                    .map_or(line.start, |colon| colon.span.end);
                return Ok(Block { span: Span { end, ..start.span }, ..start });
            }
        }
        Err(Error::Unmatched(opener.to_owned(), closer).at(head.span))
    }

    /// Runs `read` one step further along the trail.
    fn nested(
        &mut self,
        note: &'static str,
        span: Span,
        mut context: Context,
        read: impl FnOnce(&mut Self, Context) -> Result<()>,
    ) -> Result<()> {
        context.depth += 1;
        if context.depth > MAX_DEPTH {
            let hint = "a macro that calls itself needs an `.if` that ends the recursion".to_owned();
            return Err(self.fatal(
                Error::Limit(MAX_DEPTH, "nested macros, repetitions and includes").with_hint(span, hint),
            ));
        }
        self.spend(4 + context.bindings.len(), span)?;
        let outer = self.expansion;
        self.expansions.push(Expansion { note, span, outer });
        self.expansion = self.expansions.len() as u32;
        let result = read(self, context);
        self.expansion = outer;
        result
    }

    /// Reads a block whose local names are its own.
    fn scoped(&mut self, block: Block, context: &Context) {
        let scope = self.symbols.open_inner();
        self.block(block, context);
        self.symbols.close_inner(scope);
    }

    fn define_macro(&mut self, head: Token, rest: &[Token], body: Block, context: &Context) -> Result<()> {
        let (name, parameters) = parse(parser::signature, rest, head.span, &self.sources)?;
        let key = self.text(name).to_lowercase();
        let error = match () {
            () if !context.bindings.is_empty() || context.call.is_some() => {
                Error::Rule("a macro cannot be defined inside another")
            }
            () if is_reserved(&key) => Error::Reserved(key),
            () if self.macros.contains_key(&key) => {
                return Err(self.redefined(name.span, self.macros[&key].name));
            }
            () => {
                self.macros.insert(key, Rc::new(Macro { name: name.span, parameters, body }));
                return Ok(());
            }
        };
        Err(error.at(name.span))
    }

    fn call(
        &mut self,
        called: &Macro,
        head: Token,
        rest: &[Token],
        line: SourceLine,
        context: &Context,
    ) -> Result<()> {
        // The arguments stay in memory, twice over, for as long as the macro runs.
        self.spend(2 * rest.len(), head.span)?;
        let arguments: Vec<_> = parser::arguments(rest).map(argument).collect();
        if arguments.len() != called.parameters.len() {
            let (expected, given) = (called.parameters.len(), arguments.len());
            return Err(
                Error::Arguments { name: self.sources.quote(head.span), expected, given }.at(head.span)
            );
        }
        let bindings = called.parameters.iter().map(|parameter| parameter.span).zip(arguments).collect();
        let context =
            Context { bindings, call: Some(line), files: context.files.clone(), depth: context.depth };
        self.nested("in the macro called here", head.span, context, |this, context| {
            this.scoped(called.body, &context);
            Ok(())
        })
    }

    fn repeat(&mut self, head: Token, rest: &[Token], body: Block, context: &Context) -> Result<()> {
        let counter =
            opt(preceded(parser::comma, nom::combinator::cut(parser::token(&[Kind::Name], "a name"))));
        let (count, counter) = parse(parser::expression.and(counter), rest, head.span, &self.sources)?;
        let count = self.keep(&count);
        let (span, count) = (self.span(count), self.count(count)?);
        self.spend(count, span)?;
        self.nested("in the repetition that starts here", head.span, context.clone(), |this, mut context| {
            let outer = context.bindings.len();
            for value in 0..count as u32 {
                if this.abandoned {
                    break;
                }
                context.bindings.truncate(outer);
                context.bindings.extend(
                    counter.map(|name| (name.span, Rc::from([Token { kind: Kind::Counter, value, ..name }]))),
                );
                this.scoped(body, &context);
            }
            Ok(())
        })
    }

    fn include(&mut self, head: Token, rest: &[Token], context: &Context) -> Result<()> {
        let quoted = parse(parser::string, rest, head.span, &self.sources)?.span;
        let path =
            self.sources.text(Span { start: quoted.start + 1, end: quoted.end - 1, ..quoted }).to_owned();
        let (library, name) = (self.options.library, tfpu_isa_spec::text::excerpt(&path));
        self.spend(1000, quoted)?;
        let known = self.sources.count();
        let found = self.sources.include(&path, head.span.file, |path| library?(path));
        // Without the file, every use of what it defines would be one more error.
        let span = found.map_err(|cause| {
            self.fatal(Error::Include(name.clone(), cause).with_hint(quoted, self.include_hint(&path)))
        })?;
        // Several files may each need the same one of the library.
        if span.file < known && self.sources.is_built_in(span.file) {
            return Ok(());
        }
        if context.files.contains(&span.file) {
            return Err(Error::IncludeCycle(name).at(quoted));
        }
        let files = [context.files.as_slice(), &[span.file]].concat();
        let context = Context { bindings: Vec::new(), files, ..*context };
        self.nested(Expansion::INCLUDE, quoted, context, |this, context| {
            this.block(Block { span, line: 1 }, &context);
            Ok(())
        })
    }
}

/// A macro's argument. An expression is put in parentheses, so that it stays one value.
fn argument(tokens: &[Token]) -> Rc<[Token]> {
    match tokens {
        [first, .., last]
            if first.kind != Kind::OpenBracket && tokens.iter().all(|token| token.kind != Kind::Register) =>
        {
            let open = Token { kind: Kind::Open, value: Token::ADDED, ..*first };
            let close = Token { kind: Kind::Close, value: Token::ADDED, ..*last };
            [&[open], tokens, &[close]].concat().into()
        }
        _ => tokens.into(),
    }
}
