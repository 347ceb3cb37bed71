//! The names of the rivals.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use tfpu_isa_spec::text::excerpt;

use super::family::{Family, Rival};

/// What `all` stands for.
const ALL: [&str; 22] = [
    "e4m3",
    "e5m2",
    "posit8",
    "takum8",
    "tekum8",
    "binary16",
    "bfloat16",
    "posit16",
    "takum16",
    "tekum10",
    "tekum16",
    "binary32",
    "posit32",
    "takum32",
    "tekum20",
    "tekum32",
    "binary64",
    "posit64",
    "takum64",
    "tekum40",
    "tekum64",
    "binary128",
];

/// The formats that have names of their own. The first is the one that is printed.
const NAMED: [(Rival, &[&str]); 8] = [
    (Rival::E4M3, &["e4m3", "e4m3fn", "fp8e4m3", "fp8e4m3fn", "float8e4m3fn"]),
    (Rival::ieee(8, 5), &["e5m2", "fp8e5m2", "float8e5m2"]),
    (Rival::ieee(16, 5), &["binary16", "half", "float16", "fp16", "f16"]),
    (Rival::ieee(16, 8), &["bfloat16", "bf16", "bfloat"]),
    (Rival::ieee(19, 8), &["tf32", "tensorfloat32"]),
    (Rival::BINARY32, &["binary32", "single", "float", "float32", "fp32", "f32"]),
    (Rival::BINARY64, &["binary64", "double", "float64", "fp64", "f64"]),
    (Rival::ieee(128, 15), &["binary128", "quad", "float128", "fp128", "f128"]),
];

const FORMS: &str = "the names are binary16, binary32, binary64, binary128, bfloat16, e4m3, e5m2, eXmY, \
                     positN, positNeS, takumN, tekumN, morrisN and all";

/// A name that stands for no format.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no format is called `{name}`; {advice}")]
pub struct UnknownFormat {
    name: String,
    advice: String,
}

impl fmt::Display for Rival {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.width;
        match self.family {
            _ if let Some((_, names)) = NAMED.iter().find(|row| row.0 == *self) => f.write_str(names[0]),
            Family::Ieee { exponent_bits } => write!(f, "e{exponent_bits}m{}", width - 1 - exponent_bits),
            Family::E4m3 => f.write_str("e4m3"),
            Family::Posit { es: 2 } => write!(f, "posit{width}"),
            Family::Posit { es } => write!(f, "posit{width}e{es}"),
            Family::Takum => write!(f, "takum{width}"),
            Family::Tekum => write!(f, "tekum{width}"),
            Family::Morris { .. } => write!(f, "morris{width}"),
        }
    }
}

/// A name without capitals, spaces, `-` and `_`.
fn simplify(name: &str) -> String {
    name.to_ascii_lowercase().replace([' ', '-', '_'], "")
}

/// The letters that `text` starts with, the number after them, and the rest.
fn split(text: &str) -> Option<(&str, u32, &str)> {
    let (letters, rest) = text.split_at(text.find(|next: char| next.is_ascii_digit())?);
    let (digits, rest) = rest.split_at(rest.find(|next: char| !next.is_ascii_digit()).unwrap_or(rest.len()));
    Some((letters, digits.parse().unwrap_or(u32::MAX), rest))
}

/// The member of a family that a name spells, or why there is none, if it has the form of one.
fn spelled(name: &str) -> Option<Result<Rival, &'static str>> {
    let (family, first, rest) = split(name)?;
    let second = match split(rest) {
        _ if rest.is_empty() => None,
        Some((mark, number, "")) => Some((mark, number)),
        _ => return None,
    };
    let sized = |family, widths: RangeInclusive<u32>| {
        widths.contains(&first).then_some(Rival { family, width: first })
    };
    Some(match (family, second) {
        ("posit", None) => sized(Family::Posit { es: 2 }, 6..=128).ok_or("a posit has 6 to 128 bits"),
        ("posit", Some(("e" | "es", es))) => {
            let rival = if es <= 4 { sized(Family::Posit { es }, 6.max(es + 4)..=128) } else { None };
            rival.ok_or("a posit has 6 to 128 bits, and its es is at most 4, and at most its bits less 4")
        }
        ("takum" | "lineartakum", None) => sized(Family::Takum, 6..=128).ok_or("a takum has 6 to 128 bits"),
        ("tekum", None) => {
            let rival = if first % 2 == 0 { sized(Family::Tekum, 4..=80) } else { None };
            rival.ok_or("a tekum has an even number of trits, from 4 to 80")
        }
        ("morris", None) => {
            (8..=64).contains(&first).then(|| Rival::morris(first)).ok_or("Morris's format has 8 to 64 bits")
        }
        ("e", Some(("m", fraction))) => {
            let width = first.saturating_add(fraction).saturating_add(1);
            let fits = (2..=15).contains(&first) && fraction >= 1 && (8..=128).contains(&width);
            fits.then(|| Rival::ieee(width, first))
                .ok_or("eXmY has 2 to 15 bits of exponent, at least 1 of fraction, and 8 to 128 in all")
        }
        ("binary" | "float" | "fp" | "f", None) => {
            Err("IEEE 754 has binary16, 32, 64 and 128; write e4m3, e5m2 or eXmY for other sizes")
        }
        ("t", None) => Err("the widths of our own format are chosen apart from its rivals"),
        _ => return None,
    })
}

/// One format, by its name or an alias. Case, `-` and `_` do not matter.
impl FromStr for Rival {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let simple = simplify(name);
        if let Some(&(rival, _)) = NAMED.iter().find(|(_, names)| names.contains(&simple.as_str())) {
            return Ok(rival);
        }
        let advice = match spelled(&simple) {
            Some(Ok(rival)) => return Ok(rival),
            Some(Err(rule)) => rule.to_owned(),
            None => {
                let aliases = NAMED.iter().flat_map(|row| row.1).copied();
                let known = ALL.into_iter().chain(aliases).chain(["all", "posit", "takum", "tekum"]);
                tfpu_assembler::nearest(&simple, known).unwrap_or_else(|| FORMS.to_owned())
            }
        };
        Err(UnknownFormat { name: excerpt(name), advice })
    }
}

impl Rival {
    /// The formats that a name stands for: one, or `all` the usual ones, or those of them that are
    /// `posit`, `takum`, `tekum`, `ieee` or `fp8`.
    pub fn select(name: &str) -> Result<Vec<Self>, UnknownFormat> {
        let group = simplify(name);
        let start = match group.as_str() {
            "all" => "",
            "ieee" | "binary" => "binary",
            "fp8" | "float8" => "e",
            "posit" | "takum" | "tekum" => &group,
            _ => return Ok(vec![name.parse()?]),
        };
        ALL.into_iter().filter(|member| member.starts_with(start)).map(str::parse).collect()
    }
}
