//! The results of several scenarios, as a table or as JSON.

use serde_json::Value;
use tfpu_isa_spec::text::visible;

use super::check::Report;
use crate::Table;

/// A list of scenarios, each with its report or with the reason that it could not be run.
#[derive(Clone, Debug, Default)]
pub struct Results {
    rows: Vec<(String, Result<Report, String>)>,
}

fn mismatches(report: &Result<Report, String>) -> &[String] {
    match report {
        Ok(report) => &report.mismatches,
        Err(reason) => std::slice::from_ref(reason),
    }
}

impl Results {
    /// Adds a scenario.
    pub fn push(&mut self, name: &str, report: Result<Report, String>) {
        self.rows.push((name.to_owned(), report));
    }

    /// How many were as expected.
    pub fn passed(&self) -> usize {
        self.rows.iter().filter(|(_, report)| mismatches(report).is_empty()).count()
    }

    /// How many were not.
    pub fn failed(&self) -> usize {
        self.rows.len() - self.passed()
    }

    /// A row for each scenario.
    pub fn table(&self) -> Table {
        let mut table = Table::new(["scenario", "unguarded", "guarded", "guard", "result"]);
        for (name, report) in &self.rows {
            let known = report.as_ref().ok();
            table.push([
                name.as_str().into(),
                known.map(|report| report.unguarded.to_string()).into(),
                known.map(|report| report.guarded.to_string()).into(),
                known.and_then(|report| Some(report.guard?.name())).into(),
                if mismatches(report).is_empty() { "ok" } else { "FAILED" }.into(),
            ]);
        }
        table
    }

    /// The rows of the table, each with its `mismatches` too.
    pub fn to_json(&self) -> Value {
        let mut rows = self.table().to_json();
        for (index, (_, report)) in self.rows.iter().enumerate() {
            rows[index]["mismatches"] = mismatches(report).into();
        }
        rows
    }

    /// A line for each mismatch, which is safe to show on a terminal.
    pub fn complaints(&self) -> String {
        let lines = self.rows.iter().flat_map(|(name, report)| {
            mismatches(report).iter().map(move |text| format!("{}: {}\n", visible(name), visible(text)))
        });
        lines.collect()
    }
}
