//! `tfpu compare` and `tfpu table`.

use tfpu_lab::{
    compare::{self, Basis, Comparison},
    rival::Rival,
};

use crate::{
    console,
    failure::{Failure, Status},
    options::{self, Layout, ReportOptions, Rivals},
};

#[derive(clap::ValueEnum, Clone, Copy)]
enum Part {
    /// LVAL, SPVAL, LNP2, LPI and MP
    Factors,
    /// Digits of precision by order of magnitude
    Precision,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Equal {
    /// N trits
    Digits,
    /// N / log2 3 trits
    Information,
    /// N / 2 trits
    Storage,
    /// As many trits as hold 2^N reals
    Count,
    /// All four
    All,
}

#[derive(clap::Args)]
pub struct Args {
    /// Which table [default: both, or for CSV the factors]
    part: Option<Part>,
    /// The sizes, in bits [default: all]
    #[arg(short = 'n', long, value_delimiter = ',', value_parser = options::one_of([("8", 8_u32), ("16", 16), ("32", 32), ("64", 64)]))]
    size: Vec<u32>,
    /// How many trits stand against N bits
    #[arg(short, long, value_delimiter = ',', default_value = "digits,information,storage")]
    basis: Vec<Equal>,
    /// The other formats, each at its own size, such as takum32, tekum20, bfloat16, e4m3 or all
    /// [default: the paper's]
    #[arg(short, long, value_name = "NAME", value_delimiter = ',', value_parser = Rival::select)]
    against: Vec<Rivals>,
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

impl Args {
    fn comparison(&self) -> Result<Comparison, Failure> {
        let is_wanted = |equal| self.basis.contains(&equal) || self.basis.contains(&Equal::All);
        let bases = Basis::ALL.into_iter().zip([Equal::Digits, Equal::Information, Equal::Storage]);
        let bases: Vec<Basis> =
            bases.filter(|&(_, equal)| is_wanted(equal)).map(|(basis, _)| basis).collect();
        let sizes = if self.size.is_empty() { &compare::SIZES[..] } else { &self.size };
        let mut comparison = Comparison::new(sizes, &bases);
        if is_wanted(Equal::Count) {
            comparison = comparison.with_equal_count();
        }
        if self.against.is_empty() {
            return Ok(comparison);
        }
        // A group of formats is narrowed to the sizes, but no name is passed over in silence.
        let fits = |rival: &Rival| self.size.is_empty() || self.size.contains(&rival.size());
        if let Some(group) = self.against.iter().find(|group| !group.iter().any(fits)) {
            let (rival, size) = (group[0], group[0].size());
            return Err(Failure::Usage(format!(
                "{rival} is compared at N = {size}, which --size leaves out"
            )));
        }
        Ok(comparison.against(&self.against.iter().flatten().copied().filter(fits).collect::<Vec<_>>()))
    }
}

pub fn compare(args: &Args) -> Result<Status, Failure> {
    let comparison = args.comparison()?;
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
