//! `tfpu compare` and `tfpu table`.

use tfpu_lab::compare::{self, Basis, Comparison};

use crate::{
    console,
    failure::{Failure, Status},
    options::{self, Layout, ReportOptions},
};

#[derive(clap::ValueEnum, Clone, Copy)]
enum Part {
    /// LVAL, SPVAL, LNP2, LPI and MP
    Factors,
    /// Digits of precision by order of magnitude
    Precision,
}

#[derive(clap::Args)]
pub struct Args {
    /// Which table [default: both, or for CSV the factors]
    part: Option<Part>,
    /// The sizes, in bits [default: all]
    #[arg(short = 'n', long, value_delimiter = ',', value_parser = options::one_of([("8", 8_u32), ("16", 16), ("32", 32), ("64", 64)]))]
    size: Vec<u32>,
    /// How many trits stand against N bits: N, N / log2 3, or N / 2 [default: all]
    #[arg(short, long, value_delimiter = ',', value_parser = options::one_of(Basis::ALL.map(|basis| (basis.name(), basis))))]
    basis: Vec<Basis>,
    /// The orders of magnitude n, for the precision at 2^n
    #[arg(
        long,
        value_name = "N",
        value_delimiter = ',',
        allow_hyphen_values = true,
        default_value = "-1000,-140,-100,-20,-4,0,4,20,100,140,1000"
    )]
    orders: Vec<i64>,
    #[command(flatten)]
    report: ReportOptions,
}

#[derive(clap::Args)]
pub struct TableArgs {
    /// The width, in trits
    #[arg(value_name = "N", value_parser = clap::value_parser!(u32).range(2..=i64::from(compare::MAX_LISTED)))]
    width: u32,
}

pub fn compare(args: &Args) -> Result<Status, Failure> {
    let sizes = if args.size.is_empty() { &compare::SIZES[..] } else { &args.size };
    let comparison = Comparison::new(sizes, if args.basis.is_empty() { &Basis::ALL } else { &args.basis });
    let (factors, precision) = (comparison.factors(), comparison.precision(&args.orders));
    match (args.part, args.report.layout()) {
        (None, Layout::Table) => args
            .report
            .emit_text(&format!("Factors of merit\n\n{factors}\nDigits of precision\n\n{precision}")),
        (None, Layout::Json) => {
            let both = serde_json::json!({ "factors": factors.to_json(), "precision": precision.to_json() });
            args.report.emit_text(&format!("{both:#}\n"))
        }
        (Some(Part::Precision), _) => args.report.emit(&precision, || comparison.plot()),
        _ => args.report.emit(&factors, || comparison.plot()),
    }
}

pub fn table(args: &TableArgs) -> Result<Status, Failure> {
    console::show(
        compare::listing(args.width)
            .ok_or_else(|| Failure::Usage("this width cannot be listed".to_owned()))?,
    )
}
