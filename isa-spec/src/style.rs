//! A field of C's `printf`, as a word that an instruction can take in place of its columns.

use crate::{IBig, Notation, Rounding, Trits, Value, naf};

/// The letter, the flags, the digits and the columns of a field such as `%+08.3f`.
///
/// It is held in a boolean. From the right, its bits are five for the flags, four for the letter,
/// ten for the digits plus one, two that are set so that no character is a style, and the rest for
/// the columns, in two's complement.
///
/// ```
/// use tfpu_isa_spec::{Rounding, Style, Trits};
///
/// let style = Style::new("#0", 'x', None, 6).unwrap();
/// let text = style.write(Trits::integer(32, 255).unwrap(), Rounding::Nearest);
/// assert_eq!(text.as_deref(), Some("0x00ff"));
/// assert_eq!(Style::decode(Trits::from_bits(32, style.bits().into())), Some(style));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// A bit for each of [`Style::FLAGS`].
    flags: u32,
    letter: char,
    digits: Option<u32>,
    columns: u32,
}

const LETTER_SHIFT: u32 = 5;
const MARK: u32 = 0b11 << 19;

impl Style {
    /// The flags of a field.
    pub const FLAGS: &str = "-0+ #";
    /// The letters of a field.
    pub const LETTERS: &str = "vdxXobfFeEgGcs";
    /// The most digits, and the most columns.
    pub const MOST: u32 = Notation::MAX_DIGITS as u32;
    /// What one more digit adds to the bits of a style.
    pub const DIGIT: u32 = 1 << 9;
    /// What one more column adds to the bits of a style.
    pub const COLUMN: u32 = 1 << 21;

    /// The style with these parts, if each is known and within its limit.
    pub fn new(flags: &str, letter: char, digits: Option<u32>, columns: u32) -> Option<Self> {
        let flags = flags.chars().try_fold(0, |bits, flag| Some(bits | 1 << Self::FLAGS.find(flag)?))?;
        let is_valid = Self::LETTERS.contains(letter) && digits.unwrap_or(0).max(columns) <= Self::MOST;
        is_valid.then_some(Self { flags, letter, digits, columns })
    }

    /// The bits of its boolean.
    pub fn bits(self) -> u32 {
        let letter = Self::LETTERS.find(self.letter).unwrap_or_default() as u32;
        let digits = self.digits.map_or(0, |digits| digits + 1);
        self.flags + (letter << LETTER_SHIFT) + MARK + digits * Self::DIGIT + self.columns * Self::COLUMN
    }

    /// Whether a word is meant for a style, though its parts may be past their limits.
    pub fn is_marked(word: Trits) -> bool {
        word.is_boolean() && word.negative() != 0 && word.positive() as u32 & MARK == MARK
    }

    /// The style in a word. Negative columns stand for the flag `-`, as in C.
    pub fn decode(word: Trits) -> Option<Self> {
        if !Self::is_marked(word) {
            return None;
        }
        let (low, unused) = (word.positive() as u32, 128 - word.width());
        let columns = ((word.positive() << unused).cast_signed() >> unused) >> Self::COLUMN.ilog2();
        let letter = Self::LETTERS.chars().nth((low >> LETTER_SHIFT & 15) as usize)?;
        let digits = (low / Self::DIGIT % 1024).checked_sub(1);
        let style = Self::new("", letter, digits, columns.unsigned_abs().try_into().ok()?)?;
        Some(Self { flags: (low % (1 << LETTER_SHIFT)) | u32::from(columns < 0), ..style })
    }

    /// Its letter.
    pub fn letter(self) -> char {
        self.letter
    }

    /// Its digits, which for a string are the most characters.
    pub fn digits(self) -> Option<usize> {
        self.digits.map(|digits| digits as usize)
    }

    fn has(self, flag: char) -> bool {
        Self::FLAGS.find(flag).is_some_and(|index| self.flags >> index & 1 == 1)
    }

    /// `text` among the spaces that fill the columns.
    pub fn pad(self, text: &str) -> String {
        let columns = self.columns as usize;
        if self.has('-') { format!("{text:<columns$}") } else { format!("{text:>columns$}") }
    }

    /// The field for a word, unless its letter does not take that type.
    pub fn write(self, word: Trits, mode: Rounding) -> Option<String> {
        let with_digits = |notation| word.to_digits(notation, self.digits().unwrap_or(6));
        let text = match self.letter.to_ascii_lowercase() {
            'f' => with_digits(Notation::Fixed)?,
            'e' => with_digits(Notation::Scientific)?,
            'g' => with_digits(Notation::Significant)?,
            'c' => return Some(self.pad(&word.to_char()?.to_string())),
            'd' if word.is_nonadjacent() => return self.whole(word),
            'x' | 'o' | 'b' => return self.whole(word),
            'v' | 'd' => word.literal(mode),
            _ => return None,
        };
        let text = match Value::decode(word) {
            _ if self.letter.is_lowercase() => text,
            // The units i, j and k have no capitals.
            Value::Finite(..) => text.replace('e', "E"),
            _ => text.to_uppercase(),
        };
        // As in C, an infinity takes a sign but no zeros. What is not a sum of numbers takes neither.
        let magnitude = text.trim_start_matches('-');
        Some(match magnitude.starts_with(|first: char| first.is_ascii_digit()) && !word.is_boolean() {
            true => self.signed(&text, "", self.has('0')),
            false if magnitude.eq_ignore_ascii_case("inf") => self.signed(&text, "", false),
            false => self.pad(&text),
        })
    }

    /// The field for an integer, or for the bits of a boolean.
    fn whole(self, word: Trits) -> Option<String> {
        let value = match word {
            _ if word.is_boolean() => IBig::from(word.positive()),
            _ if word.is_nonadjacent() => naf::decode(word),
            _ => return None,
        };
        let (prefix, text) = match self.letter {
            'x' => ("0x", format!("{value:x}")),
            'X' => ("0X", format!("{value:X}")),
            'o' => ("", format!("{value:o}")),
            'b' => ("0b", format!("{value:b}")),
            _ => ("", value.to_string()),
        };
        let (sign, figures) = text.split_at(usize::from(text.starts_with('-')));
        let figures = figures.trim_start_matches('0');
        let least = if self.has('#') && self.letter == 'o' { figures.len() + 1 } else { 0 };
        let text = format!("{sign}{figures:0>0$}", self.digits().unwrap_or(1).max(least));
        let prefix = if self.has('#') && !value.is_zero() { prefix } else { "" };
        Some(self.signed(&text, prefix, self.has('0') && self.digits.is_none()))
    }

    /// A number in its columns: its sign, `prefix`, any zeros, and its digits.
    fn signed(self, text: &str, prefix: &str, has_zeros: bool) -> String {
        let (sign, figures) = match text.strip_prefix('-') {
            Some(figures) => ("-", figures),
            None if self.has('+') => ("+", text),
            None if self.has(' ') => (" ", text),
            None => ("", text),
        };
        let filled = if has_zeros && !self.has('-') { self.columns as usize } else { 0 };
        self.pad(&format!("{sign}{prefix}{figures:0>0$}", filled.saturating_sub(sign.len() + prefix.len())))
    }
}
