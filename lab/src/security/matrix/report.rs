//! The counts of a matrix, and its tables.

use indexmap::IndexMap;
use serde_json::Value;
use tfpu_emulator::Guard;

use super::{
    case::{Case, RULES},
    dimensions::{DIMENSIONS, Payload, Target},
    measure::{Matrix, Measured},
};
use crate::{
    Table,
    security::{check::Report, ending::Ending, results::Results},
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
    match (case.target, case.payload) {
        (Target::Return, Payload::Replayed) => ("a return link replayed", "a shadow stack"),
        (Target::Entry | Target::Table, Payload::Replayed) => {
            ("an entry link replayed", "a list of targets for each jump")
        }
        (Target::Number, Payload::Other) => {
            ("a real replaced by an imaginary", "a declared type for each word")
        }
        (_, Payload::Same) if case.is_out_of_bounds() => {
            ("data of the same type, out of bounds", "pointers with bounds")
        }
        (_, Payload::Same) => ("data of the same type, within bounds", "pointers that expire"),
        _ => ("any other", "-"),
    }
}

/// The combinations that make no case, counted by the reason.
pub fn ruled_out() -> Table {
    let mut table = Table::new(["left out", "as", "because"]);
    for (index, rule) in RULES.iter().enumerate() {
        let count = Case::combinations().filter(|case| case.rule() == Some(index)).count();
        table.push([count.into(), rule.omission.label().into(), rule.reason.into()]);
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

    /// The attacks that work with every guard on, by class: how many there are, how many of them
    /// read or write out of bounds, and what more would stop the whole class.
    pub fn remaining(&self) -> Table {
        let mut classes = IndexMap::<_, Vec<Case>>::new();
        for measured in self.cases.iter().filter(|measured| measured.report.guarded == Ending::Goal) {
            classes.entry(remedy(measured.case)).or_default().push(measured.case);
        }
        let mut table = Table::new(["what remains", "attacks", "out of bounds", "what would stop it"]);
        for ((class, mechanism), cases) in classes {
            let out_of_bounds = cases.iter().filter(|case| case.is_out_of_bounds()).count();
            table.push([class.into(), cases.len().into(), out_of_bounds.into(), mechanism.into()]);
        }
        table
    }

    /// The reports of the cases, in groups that differ only in the bug and the place.
    pub(super) fn groups(&self) -> Vec<Vec<&Report>> {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for Measured { case, report, .. } in &self.cases {
            let [_, _, target, write, payload] = case.indices();
            groups.entry([target, write, payload]).or_default().push(report);
        }
        groups.into_values().collect()
    }

    /// How far the cases are from being independent.
    fn independence(&self) -> String {
        let groups = self.groups();
        let passes = |group: &&Vec<&Report>| group.iter().any(|report| report.guarded == Ending::Goal);
        let varies = |group: &&Vec<&Report>| {
            group.iter().any(|report| (report.guarded, report.guard) != (group[0].guarded, group[0].guard))
        };
        format!(
            "The attacks fall into {} groups by target, write and payload, of which {} get past the guards.\n\
             The bug and the place change the guarded ending in {} of the {0}.\n",
            groups.len(),
            groups.iter().filter(passes).count(),
            groups.iter().filter(varies).count(),
        )
    }

    /// Those three tables, and the number of groups of like cases, as text.
    pub fn summary(&self) -> String {
        format!("{}\n{}\n{}\n{}", self.by_dimension(), self.by_guard(), self.remaining(), self.independence())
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
