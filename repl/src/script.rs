//! Lines of commands, gathered into blocks.

use std::rc::Rc;

use crate::error::Error;

/// The most bytes in a block, and in a file that `source` reads.
pub const MAX_SCRIPT: usize = 1 << 24;

/// How deep blocks may nest.
const MAX_DEPTH: usize = 32;

/// A line, with the block that it opens.
#[derive(Clone, Default)]
pub struct Statement {
    pub line: String,
    /// The file and the line, or nothing for what was typed.
    pub place: String,
    pub body: Body,
}

/// The statements up to an `end`. Any `else` is one of them.
pub type Body = Rc<[Statement]>;

/// The blocks that have not ended.
#[derive(Default)]
pub struct Blocks {
    open: Vec<(Statement, Vec<Statement>)>,
    /// There are more than are kept, once a limit is passed.
    depth: usize,
    bytes: usize,
    /// The limit that was passed. The rest of the outermost block is then only skipped.
    excess: Option<String>,
}

impl Blocks {
    /// The head of the outermost.
    pub fn outermost(&self) -> Option<&Statement> {
        self.open.first().map(|(head, _)| head)
    }

    /// Takes a line, and gives the statement that it completes, if any.
    pub fn add(&mut self, line: &str, place: &str, opens: bool) -> Result<Option<Statement>, Error> {
        let mut statement =
            Statement { line: line.trim().to_owned(), place: place.to_owned(), body: Body::default() };
        let closes = self.depth > 0 && statement.line.eq_ignore_ascii_case("end");
        self.depth = self.depth + usize::from(opens) - usize::from(closes);
        self.bytes = if self.open.is_empty() { 0 } else { self.bytes.saturating_add(line.len() + 1) };
        if self.depth > MAX_DEPTH {
            self.excess = Some(format!("past the limit of {MAX_DEPTH} nested blocks"));
        } else if self.bytes > MAX_SCRIPT {
            self.excess = Some(format!("past the limit of {MAX_SCRIPT} bytes in a block"));
        }
        if self.excess.is_some() {
            let ended = if self.depth == 0 { std::mem::take(self).excess } else { None };
            return ended.map_or(Ok(None), |cause| Err(Error::Message(cause)));
        }
        if opens {
            self.open.push((statement, Vec::new()));
            return Ok(None);
        }
        if let Some((head, body)) = self.open.pop_if(|_| closes) {
            statement = Statement { body: body.into(), ..head };
        }
        let Some((_, body)) = self.open.last_mut() else { return Ok(Some(statement)) };
        body.push(statement);
        Ok(None)
    }
}

impl Statement {
    /// Its lines, with each block indented.
    pub fn lines(&self, indent: usize) -> Vec<String> {
        let own = |text: &str| format!("{:indent$}{text}", "");
        let body =
            self.body.iter().flat_map(|inner| inner.lines(indent + if inner.is("else") { 0 } else { 2 }));
        [own(&self.line)].into_iter().chain(body).chain((!self.body.is_empty()).then(|| own("end"))).collect()
    }

    /// Whether it is just this word.
    pub fn is(&self, word: &str) -> bool {
        self.line.eq_ignore_ascii_case(word)
    }
}
