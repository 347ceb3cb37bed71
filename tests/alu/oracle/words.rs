//! The word format on strings and big rationals, straight from the manual.

use num_bigint::BigInt;
use num_rational::BigRational as Q;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Exponents beyond this would make plain rationals too slow.
const REACH: i64 = 700;

#[derive(Clone, Debug, PartialEq)]
pub enum Val {
    Zero,
    Int(BigInt),
    Bool(Vec<bool>),
    /// A number, by its eight parts.
    Num(Vec<Q>),
    /// A real infinity with its sign, or the complex one with 0.
    Inf(i32),
    /// A vector of numbers.
    Vector(Vec<Vec<Q>>),
    /// An instruction, a link or an unassigned word, by that name.
    Other(&'static str),
    /// A value with an exponent out of reach.
    Far,
}

pub fn int(value: i64) -> Q {
    Q::from_integer(value.into())
}

pub fn two_to(power: i64) -> Q {
    let magnitude = BigInt::one() << power.unsigned_abs();
    if power < 0 { Q::new_raw(1.into(), magnitude) } else { Q::from_integer(magnitude) }
}

pub fn number(parts: &[Q]) -> Vec<Q> {
    parts.iter().cloned().chain(std::iter::repeat(Q::zero())).take(8).collect()
}

/// The nonadjacent form, by the paper's software algorithm.
pub fn naf(x: &BigInt) -> String {
    let (mut x, mut digits) = (x.clone(), Vec::new());
    while !x.is_zero() {
        let digit = if !x.bit(0) {
            0
        } else if x.bit(1) {
            -1
        } else {
            1
        };
        digits.push(['T', '0', '1'][(digit + 1) as usize]);
        x = (x - digit) >> 1;
    }
    digits.iter().rev().collect()
}

fn weigh(digits: &str) -> BigInt {
    digits.chars().fold(BigInt::zero(), |sum, digit| sum * 2 + ("T01".find(digit).unwrap() as i32 - 1))
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// X(k), for as far as an exponent in reach could need it.
fn largest(digits: i64) -> i64 {
    (1 << (digits.min(60) + 1)) / 3
}

fn size(n: i64) -> i64 {
    (0..).find(|&digits| largest(digits) >= n.abs()).unwrap()
}

/// n = floor(log2(3x/2)).
pub fn exponent(x: &Q) -> i64 {
    let (top, bottom): (BigInt, BigInt) = (x.numer().abs() * 3, x.denom() * 2);
    let guess = top.bits() as i64 - bottom.bits() as i64;
    guess - i64::from(top << (-guess).max(0) < bottom << guess.max(0))
}

/// A pure real format, whose significands have at least `least` digits.
#[derive(Clone, Copy)]
pub struct Fmt {
    pub width: i64,
    pub least: i64,
}

impl Fmt {
    pub fn lanes(width: usize, lanes: usize) -> Self {
        Self { width: (width / lanes) as i64, least: lanes.min(2) as i64 }
    }

    pub fn ulp(self, n: i64) -> Q {
        two_to(n - (self.width - size(n)) + 1)
    }

    /// The values of each nearby exponent that lie nearest to a positive x, and those beside them.
    pub fn around(self, x: &Q) -> Vec<Q> {
        let in_range = |n: &i64| n.abs() <= largest(self.width - self.least);
        let of_exponent = |n: i64| {
            let p = (self.width - size(n)) as usize;
            let (low, high): (BigInt, BigInt) =
                ((BigInt::one() << p) / 3 + 1, (BigInt::one() << (p + 1)) / 3);
            let m = (x / self.ulp(n)).floor().to_integer();
            [-1, 0, 1].map(|step| self.ulp(n) * (&m + BigInt::from(step)).clamp(low.clone(), high.clone()))
        };
        (exponent(x) - 1..=exponent(x) + 1).filter(in_range).flat_map(of_exponent).collect()
    }

    /// The rounded value, and the flags as bits.
    pub fn round(self, x: &Q, nearest: bool) -> (Q, u8) {
        if x.is_zero() {
            return (Q::zero(), 0);
        }
        if x.is_negative() {
            let (value, flags) = self.round(&-x, nearest);
            return (-value, flags);
        }
        let (n, limit) = (exponent(x), largest(self.width - self.least));
        if n >= limit && *x > two_to(limit) {
            return (two_to(limit), 3);
        }
        if n <= -limit && *x < two_to(-limit) {
            return (two_to(-limit), 5);
        }
        let y = x / self.ulp(n);
        let mut value = ((&y * int(3) / int(2)).floor() - (&y / int(2)).floor()) * self.ulp(n);
        if nearest && value != *x {
            let truncated = value.clone();
            value = self
                .around(x)
                .into_iter()
                .min_by_key(|other| ((other - x).abs(), *other != truncated))
                .unwrap();
        }
        let inexact = u8::from(value != *x);
        (value, inexact)
    }

    /// The field for a value of this format.
    pub fn encode(self, x: &Q, imaginary: bool) -> String {
        if x.is_zero() {
            return format!("{:0<1$}", if imaginary { "1TTTT" } else { "1T1T" }, self.width as usize);
        }
        let n = exponent(x);
        correct(&reversed(&naf(&n.into())), &naf(&(x / self.ulp(n)).to_integer()), imaginary)
    }
}

fn b(digits: &str) -> String {
    format!("{:01$b}", weigh(digits) + (1 << digits.len()), digits.len() + 1).replace('0', "T")
}

fn correct(n: &str, m: &str, imaginary: bool) -> String {
    match (imaginary, n.len(), m.len()) {
        (false, 0, _) => {
            format!("{}{}{}", &m[..1], ["1T", "TT", "T1"]["T01".find(&m[2..3]).unwrap()], &m[3..])
        }
        (false, ..) => format!("{n}{m}"),
        (true, 0, _) => format!("{}{}{}", &m[..1], b(&m[2..7]), &m[7..]),
        (true, 1, _) => format!("{n}{}{}{}", &m[..1], b(&m[2..4]), &m[4..]),
        (true, size, 1) => format!("{}{}{}{m}", &n[..size - 4], b(&n[size - 4..size - 2]), &n[size - 1..]),
        (true, ..) => format!("{n}{}1{}", &m[..1], &m[2..]),
    }
}

/// The start and length of each point.
fn points(field: &str) -> Vec<(usize, usize)> {
    let runs = field.split('0').filter(|run| run.len() > 1);
    runs.map(|run| (run.as_ptr().addr() - field.as_ptr().addr(), run.len())).collect()
}

/// Whether a lane is imaginary, and its value if that is in reach. The trits that correction may
/// have changed are guessed, and the guess that encodes to the field is the answer.
fn lane(field: &str, least: usize) -> Option<(bool, Option<Q>)> {
    let (width, fmt) = (field.len(), Fmt { width: field.len() as i64, least: 2 });
    if let Some(imaginary) =
        [false, true].into_iter().find(|&imaginary| field == fmt.encode(&Q::zero(), imaginary))
    {
        return Some((imaginary, Some(Q::zero())));
    }
    let [(start, length)] = points(field)[..] else { return None };
    let (imaginary, size, changed) = match (start, length) {
        (_, 2) => (false, start + 1, 0..0),
        (0, 3 | 4) => (false, 0, 1..3),
        (0, 5 | 6) => (true, 1, 2..5),
        (0, 7 | 8) => (true, 0, 1..7),
        (_, 3 | 4) => (true, start + 1, start + 2..start + 3),
        (_, 5 | 6) if start + length == width => (true, width - 1, width - 5..width - 2),
        _ => return None,
    };
    let mut guesses = (0..3_usize.pow(changed.len() as u32)).map(|code| {
        let digits = (0..changed.len() as u32).map(|place| ['0', '1', 'T'][code / 3_usize.pow(place) % 3]);
        format!("{}{}{}", &field[..changed.start], digits.collect::<String>(), &field[changed.end..])
    });
    let pure = guesses.find(|pure| {
        let (n, m) = pure.split_at(size);
        points(n).is_empty() && points(m).is_empty() && m.len() >= least && correct(n, m, imaginary) == field
    })?;
    let n = weigh(&reversed(&pure[..size])).to_i64().filter(|n| n.abs() <= REACH);
    Some((imaginary, n.map(|n| fmt.ulp(n) * weigh(&pure[size..]))))
}

fn cut(field: &str) -> Vec<&str> {
    let (left, right) = field.split_at(field.len() / 2);
    if points(field).len() < 2 { vec![field] } else { [cut(left), cut(right)].concat() }
}

pub fn infinity(sign: i32, width: usize) -> String {
    match sign {
        0 => infinity(1, width / 2) + &Fmt::lanes(width, 2).encode(&Q::zero(), true),
        _ => format!("{:0<width$}", if sign > 0 { "111" } else { "T11" }),
    }
}

/// The name of a word's type, and its value.
pub fn decode(word: &str) -> (&'static str, Val) {
    let (width, zeros) = (word.len(), word.matches('0').count());
    let other = |name| (name, Val::Other(name));
    match points(word)[..] {
        _ if zeros == 0 => return ("boolean", Val::Bool(word.chars().map(|trit| trit == '1').collect())),
        _ if zeros == width => return ("zero", Val::Zero),
        [] => return ("integer", Val::Int(weigh(word))),
        [(0, 16..)] if zeros >= 4 => return other("instruction"),
        [(start, length @ 16..)] if zeros >= 4 && start + length == width => return other("link"),
        _ if word == infinity(1, width) => return ("real", Val::Inf(1)),
        _ if word == infinity(-1, width) => return ("real", Val::Inf(-1)),
        _ if width >= 32 && word == infinity(0, width) => return ("complex", Val::Inf(0)),
        _ => {}
    }
    let fields = cut(word);
    let is_even = fields.iter().all(|field| field.len() == width / fields.len() && field.len() >= 8);
    let lanes: Option<Vec<_>> =
        fields.iter().map(|field| lane(Some(field).filter(|_| is_even)?, fields.len().min(2))).collect();
    let Some(lanes) = lanes else { return other("unassigned") };
    let signature: String = lanes.iter().map(|lane| if lane.0 { '2' } else { '1' }).collect();
    let any = |places: &[usize]| places.iter().any(|&place| lanes[place].1 != Some(Q::zero()));
    let (name, least, holds) = match signature.as_str() {
        "1" => ("real", 8, any(&[0])),
        "2" => ("imaginary", 32, any(&[0])),
        "12" => ("complex", 32, any(&[0]) && any(&[1])),
        "1112" => ("quaternion", 64, any(&[2, 3])),
        "11111112" => ("octonion", 128, any(&[4, 5, 6, 7])),
        "11" => ("vec2", 16, any(&[0, 1])),
        "1111" => ("vec4", 32, any(&[0, 1, 2, 3])),
        "11111111" => ("vec8", 64, any(&[0, 1, 2, 3, 4, 5, 6, 7])),
        "1212" => ("cvec2", 64, any(&[1, 3])),
        _ => ("", 0, false),
    };
    let value = match (name, lanes.into_iter().map(|lane| lane.1).collect::<Option<Vec<Q>>>()) {
        _ if !holds || width < least => return other("unassigned"),
        (_, None) => Val::Far,
        ("imaginary", Some(parts)) => Val::Num(number(&[Q::zero(), parts[0].clone()])),
        ("cvec2", Some(parts)) => Val::Vector(parts.chunks(2).map(number).collect()),
        ("vec2" | "vec4" | "vec8", Some(parts)) => Val::Vector(parts.chunks(1).map(number).collect()),
        (_, Some(parts)) => Val::Num(number(&parts)),
    };
    (name, value)
}

/// The lanes of the narrowest form of an exact number or vector, its signature and its least width.
pub fn narrowest(value: &Val) -> (Vec<Q>, &'static str, usize) {
    match value {
        Val::Num(parts) => match parts.iter().rposition(|part| !part.is_zero()) {
            None | Some(0) => (parts[..1].to_vec(), "1", 8),
            Some(1) if parts[0].is_zero() => (parts[1..2].to_vec(), "2", 32),
            Some(1) => (parts[..2].to_vec(), "12", 32),
            Some(2 | 3) => (parts[..4].to_vec(), "1112", 64),
            _ => (parts.clone(), "11111112", 128),
        },
        Val::Vector(elements) if elements.iter().any(|element| !element[1].is_zero()) => {
            (elements.iter().flat_map(|element| element[..2].to_vec()).collect(), "1212", 64)
        }
        Val::Vector(elements) => (
            elements.iter().map(|element| element[0].clone()).collect(),
            &"11111111"[..elements.len()],
            8 * elements.len(),
        ),
        _ => (Vec::new(), "", 0),
    }
}

/// The answer for an exact result: rounded once, and written as in a test vector.
pub fn answer(value: &Val, mut flags: u8, width: usize, nearest: bool) -> String {
    let (lanes, signature, least) = narrowest(value);
    let word = match value {
        Val::Int(x) if naf(x).len() > width => return "trap overflow".to_owned(),
        Val::Int(x) => format!("{:0>width$}", naf(x)),
        Val::Bool(bits) => bits.iter().map(|&bit| if bit { '1' } else { 'T' }).collect(),
        Val::Inf(0) if width < 32 => return "trap domain".to_owned(),
        Val::Inf(sign) => infinity(*sign, width),
        _ if lanes.iter().all(Q::is_zero) => "0".repeat(width),
        _ if width < least => return "trap domain".to_owned(),
        _ => {
            let fmt = Fmt::lanes(width, lanes.len());
            let encode = |(lane, point)| {
                let (value, raised) = fmt.round(lane, nearest);
                flags |= raised;
                fmt.encode(&value, point == '2')
            };
            lanes.iter().zip(signature.chars()).map(encode).collect()
        }
    };
    format!("0t{word} {}", ["-", "x", "", "xo", "", "xu", "", "xou"][usize::from(flags)])
}
