//! The counts of a matrix, and its tables.

use indexmap::IndexMap;
use serde_json::Value;
use tfpu_emulator::Guard;

use super::{
    case::{Case, RULES},
    dimensions::{Bug, DIMENSIONS, Payload, Target},
    measure::{Matrix, Measured},
};
use crate::{
    Table,
    security::{ending::Ending, results::Results},
};

/// How many of some attacks reach their goal on each machine.
#[derive(Clone, Copy, Default)]
pub(super) struct Count {
    pub attacks: usize,
    pub unguarded: usize,
    pub guarded: usize,
}

/// What one guard does to all the attacks.
pub(super) struct GuardCount {
    pub guard: Guard,
    /// How many it is the one to stop, with every guard on.
    pub stops: usize,
    /// How many work with only it on, and with only it off.
    pub alone: usize,
    pub without: usize,
}

/// The class of an attack that has passed the guards, and a mechanism that would stop it.
fn remedy(case: Case) -> (&'static str, &'static str) {
    match (case.target, case.payload, case.bug) {
        (Target::Return, Payload::Replayed, _) => ("a return link replayed", "a shadow stack"),
        (Target::Entry | Target::Table, Payload::Replayed, _) => {
            ("an entry link replayed", "a list of targets for each jump")
        }
        (Target::Number, Payload::Other, _) => {
            ("a real replaced by an imaginary", "a declared type for each word")
        }
        (_, Payload::Same, Bug::Stale) => ("data of the same type, in a stale slot", "pointers that expire"),
        (_, Payload::Same, _) => ("data of the same type, out of bounds", "pointers with bounds"),
        _ => ("any other", "-"),
    }
}

/// The combinations that make no case, counted by the reason.
pub fn ruled_out() -> Table {
    let mut table = Table::new(["left out", "as", "because"]);
    for (index, rule) in RULES.iter().enumerate() {
        let count = Case::combinations().filter(|case| case.rule() == Some(index)).count();
        let kind = if rule.is_repeat { "a repeat" } else { "impossible" };
        table.push([count.into(), kind.into(), rule.reason.into()]);
    }
    table
}

impl Matrix {
    pub(super) fn count(&self, is_wanted: impl Fn(Case) -> bool) -> Count {
        let mut count = Count::default();
        for Measured { report, .. } in self.cases.iter().filter(|measured| is_wanted(measured.case)) {
            count.attacks += 1;
            count.unguarded += usize::from(report.unguarded == Ending::Goal);
            count.guarded += usize::from(report.guarded == Ending::Goal);
        }
        count
    }

    pub(super) fn guard_counts(&self) -> impl Iterator<Item = GuardCount> {
        Guard::ALL.iter().enumerate().map(|(index, &guard)| {
            let effects = || self.cases.iter().map(|measured| measured.by_guard[index]);
            GuardCount {
                guard,
                stops: self.cases.iter().filter(|measured| measured.report.guard == Some(guard)).count(),
                alone: effects().filter(|effect| effect.alone == Ending::Goal).count(),
                without: effects().filter(|effect| effect.without == Ending::Goal).count(),
            }
        })
    }

    /// For each value of each dimension, how many attacks work without the guards and with them.
    pub fn by_dimension(&self) -> Table {
        let mut table =
            Table::new(["dimension", "value", "meaning", "attacks", "work unguarded", "work guarded"]);
        let mut row = |names: [Value; 3], Count { attacks, unguarded, guarded }| {
            table.push(names.into_iter().chain([attacks, unguarded, guarded].map(Value::from)));
        };
        for (axis, dimension) in DIMENSIONS.iter().enumerate() {
            for (index, value) in dimension.values.iter().enumerate() {
                let count = self.count(|case| case.indices()[axis] == index);
                row([dimension.title, value.word, value.label].map(Value::from), count);
            }
        }
        row(["all".into(), Value::Null, Value::Null], self.count(|_| true));
        table
    }

    /// For each guard, how many attacks it stops, and how many work with only it on, or only it off.
    pub fn by_guard(&self) -> Table {
        let mut table = Table::new(["guard", "is first to stop", "work with only it", "work without it"]);
        for GuardCount { guard, stops, alone, without } in self.guard_counts() {
            table.push([guard.name().into(), stops.into(), alone.into(), without.into()]);
        }
        table
    }

    /// The attacks that work with every guard on, by class, and what more would stop each class.
    pub fn remaining(&self) -> Table {
        let mut classes = IndexMap::<_, usize>::new();
        for measured in self.cases.iter().filter(|measured| measured.report.guarded == Ending::Goal) {
            *classes.entry(remedy(measured.case)).or_default() += 1;
        }
        let mut table = Table::new(["what remains", "attacks", "what would stop it"]);
        for ((class, mechanism), count) in classes {
            table.push([class.into(), count.into(), mechanism.into()]);
        }
        table
    }

    /// Those three tables, as text.
    pub fn summary(&self) -> String {
        format!("{}\n{}\n{}", self.by_dimension(), self.by_guard(), self.remaining())
    }

    /// Every case, as a scenario.
    pub fn results(&self) -> Results {
        let mut results = Results::default();
        for Measured { case, report, .. } in &self.cases {
            results.push(&case.to_string(), Ok(report.clone()));
        }
        results
    }

    /// The JSON of those results. Each case also has its width, its word in each dimension, and its
    /// ending with `only` each guard on, and `without` each.
    pub fn to_json(&self) -> Value {
        let mut rows = self.results().to_json();
        for (index, Measured { case, by_guard, .. }) in self.cases.iter().enumerate() {
            let row = &mut rows[index];
            row["width"] = self.width.into();
            for (title, word) in case.dimensions() {
                row[title] = word.into();
            }
            for (guard, effect) in Guard::ALL.iter().zip(by_guard) {
                row["only"][guard.name()] = effect.alone.to_string().into();
                row["without"][guard.name()] = effect.without.to_string().into();
            }
        }
        rows
    }
}
