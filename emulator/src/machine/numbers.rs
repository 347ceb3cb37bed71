//! The ways that people and other programs write a number, and the literal for each.

use tfpu_isa_spec::text;

/// What a comma, or a thin or non-breaking space, means between digits of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbers {
    /// It separates two numbers, and is refused where it could as well be part of one.
    #[default]
    Strict,
    /// It always separates: `1,5` is 1 and 5.
    Separate,
    /// It groups digits, as in `1,234.5`.
    Grouped,
    /// A comma is the decimal mark, and points and those spaces group digits, as in `1.234,5`.
    DecimalComma,
}

impl Numbers {
    /// Every convention.
    pub const ALL: &[Self] = &[Self::Strict, Self::Separate, Self::Grouped, Self::DecimalComma];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Strict => "strict",
            Self::Separate => "separate",
            Self::Grouped => "grouped",
            Self::DecimalComma => "decimal-comma",
        }
    }

    /// Whether a number may have such marks inside it.
    pub(super) fn joins(self) -> bool {
        matches!(self, Self::Grouped | Self::DecimalComma)
    }

    /// The decimal mark, and the other, which groups.
    fn marks(self) -> (char, char) {
        if self == Self::DecimalComma { (',', '.') } else { ('.', ',') }
    }

    /// The literal for a decimal that is written this way, if its marks stand where they should.
    pub(super) fn literal(self, written: &str) -> Option<String> {
        let (written, (point, group)) = (text::plain(written), self.marks());
        let (mantissa, exponent) = written.split_at(written.find(EXPONENT_MARKS).unwrap_or(written.len()));
        let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
        let groups: Vec<&str> = unsigned(whole).split([group, ' ']).collect();
        let is_grouped = match groups.as_slice() {
            // In India, all groups but the last have two digits.
            [first, middle @ .., last] => {
                let fits =
                    |size| (1..=size).contains(&first.len()) && middle.iter().all(|next| next.len() == size);
                !first.starts_with('0') && last.len() == 3 && (fits(3) || fits(2))
            }
            _ => true,
        };
        let power = exponent.get(1..).map_or("", unsigned);
        let is_number =
            is_grouped && groups.iter().copied().chain(fraction.split(' ')).chain([power]).all(is_digits);
        is_number.then(|| written.replace([group, ' '], "").replace(point, "."))
    }

    /// Whether a thin space could group digits between `left` and a run of `count` digits, which
    /// `after` follows. Digits are grouped in threes, from the decimal mark outward.
    pub(super) fn could_group(self, left: &str, count: usize, after: Option<char>) -> bool {
        let (left, (point, _)) = (text::plain(left), self.marks());
        match unsigned(&left).split_once(point) {
            Some((_, fraction)) => {
                let is_full = fraction.split(' ').all(|group| group.len() == 3 && is_digits(group));
                is_full && (1..=3).contains(&count) && after != Some(point)
            }
            None => {
                count == 3 && self.literal(&format!("{left} 000")).is_some() && !left.contains(EXPONENT_MARKS)
            }
        }
    }
}

/// Fortran writes the exponent of a double with a `D`.
const EXPONENT_MARKS: [char; 4] = ['e', 'E', 'd', 'D'];

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The spaces that typesetters and locales put inside a number.
pub(super) fn is_thin(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{2006}'..='\u{200a}' | '\u{202f}')
}

/// Whether a character can be part of a decimal, however that is written.
pub(super) fn is_numeric(character: char) -> bool {
    matches!(character, '0'..='9' | '.' | ',' | '+' | '-' | '\u{2212}' | '\u{2010}'..='\u{2013}')
        || EXPONENT_MARKS.contains(&character)
}

/// Text that is no literal, with the spellings of other languages replaced by those of one.
pub(super) fn respelt(text: &str) -> String {
    let text = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text);
    let text = text.to_ascii_lowercase().replace("infinity", "inf").replace('∞', "inf");
    if text.contains("0x") { text } else { text.replace('d', "e") }
}
