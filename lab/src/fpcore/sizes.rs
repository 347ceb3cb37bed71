//! The sizes at which an FPCore's arrays are measured, where it only names them.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::{
    lower::{Compiler, Function, Purpose, Sizes},
    outline::{Argument, Core},
    precondition::conjuncts,
    real::Reals,
    syntax::Node,
};

/// The size that is tried first. The smaller ones come next, and then the larger.
const USUAL: usize = 4;

/// The largest size of each round, so that one size does not use up the trials of another.
const LARGEST: [usize; 3] = [12, 50, 1000];

/// The most sizes that are tried in a round, and the most work on one condition.
const MAX_TRIALS: usize = 3000;
const MAX_WORK: u64 = 1000;

struct Search<'a> {
    compiler: &'a Compiler<'a>,
    /// The parts of `:pre` that speak of sizes alone, each with the sizes that it names.
    conditions: Vec<(Node, HashSet<&'a str>)>,
    sizes: Sizes<'a>,
    trials: usize,
}

/// `known`, and the first of the others that pass `:pre`. If none do, they are the usual.
pub(super) fn choose<'a>(compiler: &'a Compiler<'a>, core: &'a Core, known: Sizes<'a>) -> Sizes<'a> {
    let all: IndexSet<&str> = core.arguments.iter().flat_map(Argument::size_names).collect();
    let open: Vec<&str> = all.iter().copied().filter(|name| !known.contains_key(name)).collect();
    let arguments: HashSet<&str> = core.arguments.iter().map(|argument| argument.name.as_str()).collect();
    let pre = core.property(":pre").filter(|_| !open.is_empty());
    let conditions = pre.map(conjuncts).unwrap_or_default().into_iter().filter_map(|node| {
        let names = node.atoms().filter_map(|atom| all.get(atom).copied()).collect();
        let is_on_sizes = !node.atoms().any(|atom| arguments.contains(atom));
        is_on_sizes.then_some((node, names))
    });
    let mut search = Search { compiler, conditions: conditions.collect(), sizes: known, trials: 0 };
    let mut round = |largest: usize| {
        search.trials = 0;
        search.settles(&open, largest)
    };
    if !LARGEST.into_iter().any(&mut round) {
        search.sizes.extend(open.into_iter().map(|name| (name, USUAL)));
    }
    search.sizes
}

impl<'a> Search<'a> {
    fn settles(&mut self, open: &[&'a str], largest: usize) -> bool {
        let Some((&name, rest)) = open.split_first() else { return true };
        for size in (1..=USUAL).rev().chain(USUAL + 1..=largest) {
            self.trials += 1;
            self.compiler.spend(self.conditions.len());
            if self.trials > MAX_TRIALS || self.compiler.is_spent() {
                break;
            }
            self.sizes.insert(name, size);
            let mut due = self.conditions.iter().filter(|(_, names)| {
                names.contains(name) && names.iter().all(|name| self.sizes.contains_key(name))
            });
            if due.all(|(node, _)| self.holds(node)) && self.settles(rest, largest) {
                return true;
            }
        }
        self.sizes.shift_remove(name);
        false
    }

    fn holds(&self, body: &Node) -> bool {
        let function = Function { arguments: &[], sizes: &self.sizes, body };
        let Ok(code) = self.compiler.property(Purpose::Inputs, function) else { return false };
        let mut reals = Reals::new(MAX_WORK);
        let results = code.run(&mut reals, Vec::new(), MAX_WORK);
        self.compiler.spend(8 * (MAX_WORK - reals.fuel()) as usize);
        results.is_ok_and(|results| results.first().is_some_and(|truth| !truth.is_zero()))
    }
}
