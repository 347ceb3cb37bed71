//! Labels, constants and aliases, and the scopes of local names.

use std::hash::{Hash, Hasher};

use indexmap::{Equivalent, IndexMap};
use tfpu_isa_spec::Register;

use crate::{constant::Constant, parser::Expression, source::Span};

/// The scope of names without a leading dot.
pub(crate) const GLOBAL: u32 = 0;

pub(crate) enum Definition {
    /// A label, with the scope of the local names after it.
    Label {
        address: u32,
        scope: u32,
    },
    /// A constant that has not been needed yet.
    Waiting(Expression),
    /// A constant that is waiting for others.
    Evaluating,
    Known(Box<Constant>),
    /// A constant with an error, which is reported.
    Failed,
    Alias(Alias),
}

/// The registers that a name has stood for, each with the address from which it did.
#[derive(Clone, Debug)]
pub(crate) struct Alias(pub Vec<(u32, Register)>);

impl Alias {
    pub fn at(&self, address: u32) -> Option<Register> {
        self.0[..self.0.partition_point(|&(start, _)| start <= address)].last().map(|&(_, register)| register)
    }
}

pub(crate) struct Symbol {
    pub definition: Definition,
    pub span: Span,
    /// The macro or include that it was defined in.
    pub expansion: u32,
}

#[derive(PartialEq, Eq)]
struct Key(u32, Box<str>);

#[derive(Hash)]
struct Query<'a>(u32, &'a str);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Query(self.0, &self.1).hash(state);
    }
}

impl Equivalent<Key> for Query<'_> {
    fn equivalent(&self, key: &Key) -> bool {
        self.0 == key.0 && *self.1 == *key.1
    }
}

/// Where local names live.
#[derive(Clone, Copy)]
enum Scope {
    /// From a global label, given by its index, to the next one.
    Owned(Option<u32>),
    /// One expansion of a macro or one turn of a `.rept`, inside another scope.
    Inner(u32),
}

pub(crate) struct Symbols {
    table: IndexMap<Key, Symbol, foldhash::fast::RandomState>,
    /// How many constants are waiting to be evaluated.
    pub waiting: usize,
    pub has_aliases: bool,
    scopes: Vec<Scope>,
    /// The scope of the line being read.
    pub current: u32,
}

impl Symbols {
    pub fn new() -> Self {
        Self {
            table: IndexMap::default(),
            waiting: 0,
            has_aliases: false,
            scopes: vec![Scope::Owned(None); 2],
            current: 1,
        }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    fn open(&mut self, scope: Scope) -> u32 {
        self.current = self.scopes.len() as u32;
        self.scopes.push(scope);
        self.current
    }

    /// Opens the scope of the global label that is about to be defined.
    pub fn open_owned(&mut self) -> u32 {
        self.open(Scope::Owned(Some(self.table.len() as u32)))
    }

    pub fn open_inner(&mut self) -> u32 {
        self.open(Scope::Inner(self.current))
    }

    /// Leaves an inner scope, unless a global label has ended it already.
    pub fn close_inner(&mut self, scope: u32) {
        if let (true, Scope::Inner(outer)) = (self.current == scope, self.scopes[scope as usize]) {
            self.current = outer;
        }
    }

    /// Defines a name, or gives the place where it is defined already. Only an alias may be
    /// declared again.
    pub fn define(&mut self, scope: u32, name: &str, symbol: Symbol) -> Result<(), Span> {
        self.has_aliases |= matches!(symbol.definition, Definition::Alias(_));
        match self.table.entry(Key(scope, name.into())) {
            indexmap::map::Entry::Occupied(mut earlier) => {
                match (&mut earlier.get_mut().definition, symbol.definition) {
                    (Definition::Alias(so_far), Definition::Alias(further)) => {
                        so_far.0.extend(further.0);
                        Ok(())
                    }
                    _ => Err(earlier.get().span),
                }
            }
            indexmap::map::Entry::Vacant(entry) => {
                self.waiting += usize::from(matches!(symbol.definition, Definition::Waiting(_)));
                entry.insert(symbol);
                Ok(())
            }
        }
    }

    /// `scope` and those around it.
    fn chain(&self, scope: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(scope), |&scope| match self.scopes[scope as usize] {
            Scope::Inner(outer) => Some(outer),
            Scope::Owned(_) => None,
        })
    }

    /// The index of a name as seen from `scope`. `owner.local` reaches another label's local name.
    pub fn find(&self, scope: u32, name: &str) -> Option<usize> {
        self.chain(scope).find_map(|scope| self.table.get_index_of(&Query(scope, name))).or_else(|| {
            let (owner, local) = name.split_at(name.rfind('.')?);
            match self.table.get(&Query(GLOBAL, owner))?.definition {
                Definition::Label { scope, .. } => self.table.get_index_of(&Query(scope, local)),
                _ => None,
            }
        })
    }

    pub fn get(&self, index: usize) -> &Symbol {
        &self.table[index]
    }

    pub fn set(&mut self, index: usize, definition: Definition) {
        let old = std::mem::replace(&mut self.table[index].definition, definition);
        self.waiting -= usize::from(matches!(old, Definition::Waiting(_)));
    }

    /// The names that can be seen from `scope`.
    pub fn visible(&self, scope: u32) -> impl Iterator<Item = &str> {
        let scopes: Vec<u32> = self.chain(scope).collect();
        self.table.keys().filter(move |key| scopes.contains(&key.0)).map(|key| &*key.1)
    }

    /// The name that a symbol has outside the source. One private to an expansion has none.
    pub fn full_name(&self, index: usize) -> Option<String> {
        let name = |index| self.table.get_index(index).map(|(key, _)| key);
        let key = name(index)?;
        match self.scopes[key.0 as usize] {
            _ if key.0 == GLOBAL => Some(key.1.to_string()),
            Scope::Owned(Some(owner)) => Some(format!("{}{}", name(owner as usize)?.1, key.1)),
            _ => None,
        }
    }
}
