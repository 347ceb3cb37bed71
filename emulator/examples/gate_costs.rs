//! Prints the tables of docs/hardware.md: what the gate datapath's units cost at each width.

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use tfpu_emulator::{Alu, AluKind, Op, Rounding, Trits, Unit, UnitCost};
use tfpu_isa_spec::{Dyadic, Format, Lane, Value, WIDTHS};

const CASES: usize = 10_000;

/// Positive reals with every digit random, between 2^-4 and 2^5.
fn reals(width: u32) -> Vec<Trits> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut real = || {
        let bits = u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()) | 1 << 127;
        let x = Dyadic::new(bits, i64::from(random.next_u32() % 9) - 4 - 127);
        Value::real(Format::new(width).round(&x, Rounding::Truncate).value).encode(width)
    };
    (0..2 * CASES).filter_map(|_| real()).collect()
}

fn costs(op: Op, width: u32) -> Vec<(Unit, UnitCost)> {
    let mut alu = Alu::new(AluKind::Gate, Rounding::Truncate);
    for pair in reals(width).chunks(2) {
        _ = alu.evaluate(op, width, &pair[..op.arity().unwrap_or(2)]).expect("positive reals");
    }
    alu.costs().collect()
}

fn row(name: &str, cell: impl Fn(usize) -> String) {
    println!("| {name} | {} |", (0..WIDTHS.len()).map(cell).collect::<Vec<_>>().join(" | "));
}

fn header(title: &str) {
    row(title, |index| WIDTHS[index].to_string());
    println!("|---|--:|--:|--:|--:|--:|");
}

fn main() {
    let mean = |total: u64| total as f64 / CASES as f64;
    header("operation and unit");
    for op in [Op::Add, Op::Mul, Op::Div, Op::Sqrt] {
        let by_width = WIDTHS.map(|width| costs(op, width));
        for (place, (unit, _)) in by_width[0].iter().enumerate().filter(|(_, (_, cost))| cost.cells > 0) {
            row(&format!("`{}` {}", op.mnemonic(), unit.name()), |index| {
                let cost = by_width[index][place].1;
                let added = if cost.partial_products > 0 {
                    format!(" [{:.1}]", mean(cost.partial_products))
                } else {
                    String::new()
                };
                format!("{:.0} ({}){added}", mean(cost.cells), cost.longest_chain)
            });
        }
    }

    println!();
    header("partial products of one `mul`");
    let for_multipliers = |index: usize, count: fn(Trits) -> u32| {
        let counts =
            reals(WIDTHS[index]).into_iter().skip(1).step_by(2).map(|word| match word.classify().1[0] {
                Lane::Finite { significand, .. } => u64::from(count(significand)),
                _ => 0,
            });
        format!("{:.1}", mean(counts.sum()))
    };
    row("digits of the multiplier", |index| for_multipliers(index, Trits::width));
    row("NAF, counted in the multiplier", |index| {
        format!(
            "{:.1}",
            mean(costs(Op::Mul, WIDTHS[index]).iter().map(|(_, cost)| cost.partial_products).sum())
        )
    });
    row("binary: its ones", |index| for_multipliers(index, |m| m.weigh().1.count_ones()));
    // A radix-4 Booth digit is zero where three bits in a row are alike.
    row("radix-4 Booth: its nonzero digits", |index| {
        for_multipliers(index, |m| {
            let bits = m.weigh().1;
            let changes = bits ^ bits << 1;
            ((changes | changes >> 1) & (u128::MAX / 3)).count_ones() + (bits >> 127) as u32
        })
    });
}
