//! The FPCores of a file, each as its name, arguments, properties and body.

use std::ops::Range;

use tfpu_isa_spec::text::excerpt;

use super::{
    number::Constant,
    syntax::{self, Fault, Form, Node, Result, fault, property, split_properties},
};

/// How deep arrays may nest.
pub(super) const MAX_RANK: usize = 8;

/// What is declared of one dimension of an array.
#[derive(Clone)]
pub(super) enum Size {
    Fixed(usize),
    Named(String),
}

#[derive(Clone)]
pub(super) struct Argument {
    pub name: String,
    /// Whether its `:precision`, or else that of its FPCore, is `integer`.
    pub is_whole: bool,
    /// A number has none.
    pub sizes: Vec<Size>,
}

impl Argument {
    pub fn size_names(&self) -> impl Iterator<Item = &str> {
        self.sizes.iter().filter_map(|size| if let Size::Named(name) = size { Some(&**name) } else { None })
    }

    /// As it is declared, without its properties.
    pub fn text(&self) -> String {
        let size = |size: &Size| match size {
            Size::Fixed(count) => format!(" {count}"),
            Size::Named(name) => format!(" {name}"),
        };
        let sizes: String = self.sizes.iter().map(size).collect();
        if sizes.is_empty() { self.name.clone() } else { format!("({}{sizes})", self.name) }
    }
}

pub(super) struct Core {
    pub identifier: Option<String>,
    pub arguments: Vec<Argument>,
    pub properties: Vec<Node>,
    /// Or else why the FPCore is malformed.
    pub body: Result<Node>,
    /// Whether it is some other expression, which stands where an FPCore should.
    is_stray: bool,
}

impl Core {
    pub fn property(&self, key: &str) -> Option<&Node> {
        property(&self.properties, key)
    }

    pub fn body(&self) -> Result<&Node> {
        self.body.as_ref().map_err(Fault::clone)
    }

    /// What is in some part of a text, with as much of a name as can be made out.
    fn malformed(text: &str, part: Range<usize>, fault: Fault) -> Self {
        let leaves: Vec<Option<Node>> = syntax::leaves(text, part).collect();
        let atom = |index: usize| leaves.get(index)?.as_ref()?.atom();
        let identifier = atom(2).filter(|_| atom(1) == Some("FPCore")).map(str::to_owned);
        let name = (0..leaves.len()).find(|&index| atom(index) == Some(":name"));
        let properties = name.and_then(|index| leaves.get(index..index + 2)?.iter().cloned().collect());
        Self {
            identifier,
            arguments: Vec::new(),
            properties: properties.unwrap_or_default(),
            body: Err(fault),
            is_stray: false,
        }
    }

    /// What an outermost expression of a text is.
    fn of(text: &str, node: &Node) -> Self {
        let malformed = |fault| Self::malformed(text, node.span.clone(), fault);
        if let Some(("FPCore", parts)) = node.call() {
            return core(node, parts).unwrap_or_else(malformed);
        }
        let name = node.call().map(|call| call.0).or(node.atom());
        let found = name.map(|name| format!(", found `{}`", excerpt(name))).unwrap_or_default();
        Self { is_stray: true, ..malformed(node.fault(format!("expected `(FPCore ...)`{found}"))) }
    }
}

/// The FPCores of a text. If its brackets do not match, it is cut before each `(FPCore` and after
/// the line that closes it, so that a fault stays where it is.
pub(super) fn parse(text: &str) -> Vec<Core> {
    let cores = |nodes: Vec<Node>| -> Vec<Core> { nodes.iter().map(|node| Core::of(text, node)).collect() };
    let whole = syntax::nodes(text, 0..text.len()).map(cores);
    if let Some(all) = whole.ok().filter(|all| all.iter().all(|core| core.body.is_ok())) {
        return all;
    }
    let cuts: Vec<usize> = [0].into_iter().chain(starts(text)).chain([text.len()]).collect();
    let parts = cuts.windows(2).flat_map(|ends| {
        let close = syntax::first_end(text, ends[0]..ends[1]).unwrap_or(ends[1]);
        let middle = text[close..ends[1]].find('\n').map_or(ends[1], |length| close + length);
        [ends[0]..middle, middle..ends[1]]
    });
    let piece = |part: Range<usize>| {
        syntax::nodes(text, part.clone()).map_or_else(|fault| vec![Core::malformed(text, part, fault)], cores)
    };
    let mut all: Vec<Core> = parts.flat_map(piece).collect();
    // A line of stray words is one fault.
    all.dedup_by(|next, first| next.is_stray && first.is_stray);
    all
}

/// Where `(FPCore` stands outside a comment. A string is taken to end with its line.
fn starts(text: &str) -> impl Iterator<Item = usize> {
    let (mut is_comment, mut is_string, mut is_escaped) = (false, false, false);
    text.char_indices().filter_map(move |(place, character)| {
        match character {
            '\n' => (is_comment, is_string) = (false, false),
            '"' if !is_escaped => is_string = !is_string,
            ';' if !is_string => is_comment = true,
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        let is_open = character == '(' && !is_comment && !is_string;
        let rest = is_open.then(|| text[place + 1..].trim_start().strip_prefix("FPCore"))??;
        rest.starts_with(|next: char| next.is_whitespace() || next == '(').then_some(place)
    })
}

/// The FPCore at `node`, from its parts after the word `FPCore`.
fn core(node: &Node, parts: &[Node]) -> Result<Core> {
    let identifier = parts.first().and_then(Node::atom).map(str::to_owned);
    let outline = parts[usize::from(identifier.is_some())..].split_first().and_then(|(arguments, rest)| {
        match split_properties(rest) {
            (properties, [body]) => Some((arguments.list()?, properties, body)),
            _ => None,
        }
    });
    let (arguments, properties, body) =
        outline.ok_or_else(|| node.fault("expected `(FPCore (arguments) :key value ... body)`"))?;
    let is_whole = property(properties, ":precision").is_some_and(is_integer);
    let arguments = arguments.iter().map(|node| argument(node, is_whole)).collect::<Result<_>>()?;
    Ok(Core {
        identifier,
        arguments,
        properties: properties.to_vec(),
        body: Ok(body.clone()),
        is_stray: false,
    })
}

pub(super) fn is_integer(precision: &Node) -> bool {
    precision.atom() == Some("integer")
}

/// An argument of an FPCore, which may have made them all whole.
fn argument(node: &Node, is_whole: bool) -> Result<Argument> {
    let (is_whole, items) = match node.call() {
        Some(("#", items)) => (true, items),
        Some(("!", rest)) => {
            let (properties, items) = split_properties(rest);
            (property(properties, ":precision").map_or(is_whole, is_integer), items)
        }
        _ => (is_whole, node.list().unwrap_or(std::slice::from_ref(node))),
    };
    let Some((Node { form: Form::Atom(name), .. }, sizes)) = items.split_first() else {
        return Err(node.fault("expected the name of an argument"));
    };
    if sizes.len() > MAX_RANK {
        return Err(too_deep(node));
    }
    Ok(Argument { name: name.clone(), is_whole, sizes: sizes.iter().map(size).collect::<Result<_>>()? })
}

pub(super) fn too_deep(node: &Node) -> Fault {
    node.fault(format!("past the limit of {MAX_RANK} nested arrays"))
}

fn size(node: &Node) -> Result<Size> {
    let size = node.atom().and_then(|atom| match Constant::parse(atom) {
        Some(Constant::Named(_)) | None => Some(Size::Named(atom.to_owned())),
        Some(constant) => Some(Size::Fixed(constant.as_fraction()?.to_i64()?.try_into().ok()?)),
    });
    size.ok_or_else(|| fault("a size is a name, or a whole number that is not negative", node.span.clone()))
}
