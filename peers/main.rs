//! Times tfpu beside its peers, in one run, and prints Markdown tables. `peers/run` starts it.

mod functions;
mod mpfr;
mod operands;
mod operations;
mod processes;

use std::time::Instant;

/// The least time of each contender, in seconds. They take turns, so that a slow spell of the
/// host falls on all of them alike.
fn race<const COUNT: usize>(rounds: usize, mut contenders: [&mut dyn FnMut(); COUNT]) -> [f64; COUNT] {
    let mut best = [f64::INFINITY; COUNT];
    for _ in 0..rounds {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let start = Instant::now();
            contender();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

fn main() {
    let only = std::env::args().nth(1);
    let parts: [(&str, fn()); 5] = [
        ("operations", operations::report),
        ("functions", functions::report),
        ("programs", processes::programs),
        ("widths", processes::widths),
        ("tools", processes::tools),
    ];
    for (_, report) in parts.into_iter().filter(|(name, _)| only.as_deref().is_none_or(|only| only == *name))
    {
        report();
        println!();
    }
}
