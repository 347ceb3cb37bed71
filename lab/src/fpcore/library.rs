//! The FPCores of a file, and how they call one another.

use std::collections::HashMap;

use super::{
    outline::Core,
    syntax::{Node, split_properties},
};

/// What [`Library::calls`] gives for an FPCore that may never stop calling.
pub(super) const ENDLESS: u64 = u64::MAX;

pub(super) struct Library {
    pub cores: Vec<Core>,
    indices: HashMap<String, usize>,
    calls: Vec<u64>,
}

impl Library {
    pub fn new(cores: Vec<Core>) -> Self {
        let named =
            cores.iter().enumerate().filter_map(|(index, core)| Some((core.identifier.clone()?, index)));
        // Of two with one name, the first counts.
        let indices = named.rev().collect();
        let mut library = Self { calls: vec![ENDLESS; cores.len()], cores, indices };
        library.count_calls();
        library
    }

    /// The index of the FPCore with this identifier.
    pub fn find(&self, identifier: &str) -> Option<usize> {
        self.indices.get(identifier).copied()
    }

    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.cores.iter().filter_map(|core| core.identifier.as_deref())
    }

    /// How many calls it takes to write an FPCore out in full.
    pub fn calls(&self, index: usize) -> u64 {
        self.calls[index]
    }

    /// Counts each FPCore once all that it calls are counted. Those that lead to a cycle never are.
    fn count_calls(&mut self) {
        let callees: Vec<_> = self.cores.iter().map(|core| self.callees(core)).collect();
        let mut callers = vec![Vec::new(); callees.len()];
        for (caller, callees) in callees.iter().enumerate() {
            callees.iter().for_each(|&callee| callers[callee].push(caller));
        }
        let mut uncounted: Vec<usize> = callees.iter().map(Vec::len).collect();
        let mut ready: Vec<usize> = (0..callees.len()).filter(|&index| uncounted[index] == 0).collect();
        while let Some(index) = ready.pop() {
            let add = |total: u64, &callee: &usize| total.saturating_add(self.calls[callee] + 1);
            self.calls[index] = callees[index].iter().fold(0, add).min(ENDLESS - 1);
            for &caller in &callers[index] {
                uncounted[caller] -= 1;
                ready.extend((uncounted[caller] == 0).then_some(caller));
            }
        }
    }

    /// The FPCore of each call in a body.
    fn callees(&self, core: &Core) -> Vec<usize> {
        let (mut found, mut waiting) = (Vec::new(), Vec::from_iter(core.body.as_ref().ok()));
        while let Some(node) = waiting.pop() {
            let Some((name, parts)) = node.call() else { continue };
            // Lists of bindings stand in these places, and each binding starts with a name.
            let (parts, bindings) = match name {
                "let" | "let*" | "tensor" => (parts, 0..1),
                "while" | "while*" => (parts, 1..2),
                "for" | "for*" | "tensor*" => (parts, 0..2),
                "!" => (split_properties(parts).1, 0..0),
                _ => (parts, 0..0),
            };
            found.extend(self.find(name));
            for (place, part) in parts.iter().enumerate() {
                if bindings.contains(&place) {
                    let clauses = part.list().unwrap_or_default().iter().filter_map(Node::call);
                    waiting.extend(clauses.flat_map(|(_, expressions)| expressions));
                } else {
                    waiting.push(part);
                }
            }
        }
        found
    }
}
