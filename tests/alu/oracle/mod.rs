//! A plain model of every operation, on big rationals. It shares no code with the ALU, and does
//! not use its big-number crate either.

pub mod series;
mod special;
pub mod words;

use num_bigint::BigInt;
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

use self::words::{Fmt, Val, exponent, int, number, two_to};

/// An exact result, before rounding.
pub enum Exact {
    Value(Val),
    /// A real that has been rounded already, and these flags raised.
    Rounded(Q, u8),
    /// The infinity of this sign, for a finite result that was rounded past Omega.
    Beyond(i32),
    Trap(&'static str),
    /// The model does not reach this far.
    Unknown,
}

const TYPE: Exact = Exact::Trap("type");
const DOMAIN: Exact = Exact::Trap("domain");

/// The answer as in a test vector, if the model knows it.
pub fn answer(op: &str, operands: &[&Val], width: usize, nearest: bool) -> Option<String> {
    match exact(op, operands, width, nearest) {
        Exact::Value(value) => Some(words::answer(&value, 0, width, nearest)),
        Exact::Rounded(x, flags) => Some(words::answer(&Val::Num(number(&[x])), flags, width, nearest)),
        Exact::Beyond(sign) => Some(words::answer(&Val::Inf(sign), 3, width, nearest)),
        Exact::Trap(kind) => Some(format!("trap {kind}")),
        Exact::Unknown => None,
    }
}

impl Val {
    fn int(&self) -> Option<BigInt> {
        match self {
            Self::Zero => Some(BigInt::zero()),
            Self::Int(x) => Some(x.clone()),
            _ => None,
        }
    }

    /// An integer as an index. A huge one is as much out of range as a large one.
    fn index(&self) -> Option<i64> {
        self.int().map(|x| x.clamp((-1_i64 << 40).into(), (1_i64 << 40).into()).to_i64().unwrap())
    }

    /// The eight parts of a finite number.
    pub fn parts(&self) -> Option<Vec<Q>> {
        match self {
            Self::Zero => Some(number(&[])),
            Self::Num(parts) => Some(parts.clone()),
            _ => None,
        }
    }

    /// Whether this is a number of at most `count` parts, or an infinity of such numbers.
    fn within(&self, count: usize) -> bool {
        match self {
            Self::Num(parts) => parts[count..].iter().all(Q::is_zero),
            Self::Inf(sign) => *sign != 0 || count > 1,
            other => *other == Self::Zero,
        }
    }

    fn is_inf(&self) -> bool {
        matches!(self, Self::Inf(_))
    }

    fn dimension(&self) -> Option<usize> {
        if let Self::Vector(elements) = self { Some(elements.len()) } else { None }
    }

    /// A vector's elements, or a scalar repeated.
    fn elements(&self, count: usize) -> Vec<Vec<Q>> {
        if let Self::Vector(elements) = self { elements.clone() } else { vec![self.parts().unwrap(); count] }
    }

    /// The place of a real on the extended line.
    fn rank(&self) -> (i32, Q) {
        match self {
            Self::Inf(sign) => (*sign, Q::zero()),
            Self::Int(x) => (0, x.clone().into()),
            Self::Num(parts) => (0, parts[0].clone()),
            _ => (0, Q::zero()),
        }
    }

    /// The sign of a real, with zero counted as positive, and 0 for any other number.
    fn sign(&self) -> i32 {
        if !self.within(1) {
            0
        } else if self.rank() < (0, Q::zero()) {
            -1
        } else {
            1
        }
    }
}

fn real(x: Q) -> Exact {
    Exact::Value(Val::Num(number(&[x])))
}

fn conj(a: &[Q]) -> Vec<Q> {
    a.iter().enumerate().map(|(index, part)| if index == 0 { part.clone() } else { -part }).collect()
}

fn plus(a: &[Q], b: &[Q]) -> Vec<Q> {
    a.iter().zip(b).map(|(x, y)| if y.is_zero() { x.clone() } else { x + y }).collect()
}

fn scaled(a: &[Q], factor: &Q) -> Vec<Q> {
    a.iter().map(|part| if part.is_zero() { Q::zero() } else { part * factor }).collect()
}

/// (a,b)(c,d) = (ac - conj(d) b, da + b conj(c)).
fn times(x: &[Q], y: &[Q]) -> Vec<Q> {
    if x[1..].iter().all(Q::is_zero) {
        return scaled(y, &x[0]);
    }
    let ((a, b), (c, d)) = (x.split_at(x.len() / 2), y.split_at(y.len() / 2));
    [plus(&times(a, c), &scaled(&times(&conj(d), b), &int(-1))), plus(&times(d, a), &times(b, &conj(c)))]
        .concat()
}

fn norm(parts: &[Q]) -> Q {
    parts.iter().filter(|part| !part.is_zero()).map(|part| part * part).sum()
}

/// The root of x, exactly if it is rational, and else closer than any border of rounding can be.
pub fn root(x: &Q) -> Q {
    let bits = 2 * (x.numer().bits() + x.denom().bits()) + 700;
    let square = (x.numer() * x.denom()) << (2 * bits);
    let floor = square.sqrt();
    Q::new(&floor * 2 + u8::from(&floor * &floor != square), x.denom() << (bits + 1))
}

fn finite(op: &str, a: &[Q], b: &[Q]) -> Option<Vec<Q>> {
    match op {
        "add" => Some(plus(a, b)),
        "sub" => Some(plus(a, &scaled(b, &int(-1)))),
        "mul" => Some(times(a, b)),
        _ => (!norm(b).is_zero()).then(|| scaled(&times(a, &conj(b)), &norm(b).recip())),
    }
}

/// The four operations on numbers. An exact zero comes back as `Val::Zero`.
fn numbers(op: &str, a: &Val, b: &Val) -> Option<Val> {
    let (sign, zero) = (a.sign() * b.sign(), &Val::Zero);
    let b_sign = if op == "sub" { -b.sign() } else { b.sign() };
    match (op, a.is_inf(), b.is_inf()) {
        ("add" | "sub", true, true) => (sign != 0 && a.sign() == b_sign).then(|| a.clone()),
        ("add" | "sub", true, _) => Some(Val::Inf(a.sign() * sign.abs())),
        ("add" | "sub", _, true) => Some(Val::Inf(b_sign * sign.abs())),
        ("mul", true, _) | ("mul", _, true) => (a != zero && b != zero).then_some(Val::Inf(sign)),
        ("div", infinite, true) => (!infinite).then_some(Val::Zero),
        ("div", infinite, _) if infinite || b == zero => (a != zero).then_some(Val::Inf(sign)),
        _ => finite(op, &a.parts()?, &b.parts()?)
            .map(|parts| if parts.iter().all(Q::is_zero) { Val::Zero } else { Val::Num(parts) }),
    }
}

/// The dimension of some vectors that share one. Zeros alone have 0.
fn dimension(operands: &[&Val]) -> Option<usize> {
    let count = operands.iter().find_map(|operand| operand.dimension()).unwrap_or(0);
    operands
        .iter()
        .all(|operand| **operand == Val::Zero || operand.dimension() == Some(count))
        .then_some(count)
}

fn dot(a: &Val, b: &Val, count: usize) -> Vec<Q> {
    a.elements(count)
        .iter()
        .zip(b.elements(count))
        .fold(number(&[]), |sum, (x, y)| plus(&sum, &times(&conj(x), &y)))
}

fn map_parts(a: &Val, change: impl Fn(&[Q]) -> Vec<Q>) -> Exact {
    Exact::Value(match a {
        Val::Num(parts) => Val::Num(change(parts)),
        Val::Vector(elements) => Val::Vector(elements.iter().map(|element| change(element)).collect()),
        other => other.clone(),
    })
}

fn or_domain(value: Option<Val>) -> Exact {
    value.map_or(DOMAIN, Exact::Value)
}

pub fn exact(op: &str, operands: &[&Val], width: usize, nearest: bool) -> Exact {
    let (a, b, last) = (operands[0], operands[1 % operands.len()], operands[operands.len() - 1]);
    let all = |count| operands.iter().all(|operand| operand.within(count));
    let is_element = |x: &Val, count| x.within(if count == 2 && width >= 64 { 2 } else { 1 });
    let scales =
        |scalar: &Val, vector: &Val| vector.dimension().is_some_and(|count| is_element(scalar, count));
    let ints = operands.iter().all(|operand| matches!(operand, Val::Zero | Val::Int(_)));
    let (vectors, any_infinite) = (dimension(operands), operands.iter().any(|operand| operand.is_inf()));
    let has_lanes = a.within(8) || a.dimension().is_some();
    let truth = |value: bool| Exact::Value(Val::Bool(vec![value; width]));
    let whole = |value: BigInt| Exact::Value(Val::Int(value));
    match (op, a, b) {
        _ if operands.contains(&&Val::Far) => Exact::Unknown,
        ("add" | "sub" | "mul" | "div" | "rem", ..) if ints => match (op, a.int().unwrap(), b.int().unwrap())
        {
            ("add", x, y) => whole(x + y),
            ("sub", x, y) => whole(x - y),
            ("mul", x, y) => whole(x * y),
            (_, _, y) if y.is_zero() => DOMAIN,
            (_, x, y) => whole(if op == "div" { x / y } else { x % y }),
        },
        ("add" | "sub" | "mul" | "div", ..) if all(8) => or_domain(numbers(op, a, b)),
        ("add" | "sub" | "mul" | "div", ..)
            if vectors.is_some()
                || (op == "mul" && scales(a, b))
                || (matches!(op, "mul" | "div") && scales(b, a)) =>
        {
            let count = a.dimension().or(b.dimension()).unwrap();
            let elements = || {
                a.elements(count)
                    .iter()
                    .zip(b.elements(count))
                    .map(|(x, y)| finite(op, x, &y))
                    .collect::<Option<_>>()
            };
            if any_infinite { DOMAIN } else { or_domain(elements().map(Val::Vector)) }
        }
        ("fma", ..) if all(1) => {
            or_domain(numbers("mul", a, b).and_then(|product| numbers("add", &product, last)))
        }
        ("dot", ..) if vectors.is_some() => Exact::Value(Val::Num(dot(a, b, vectors.unwrap()))),
        ("cross", ..) if matches!(vectors, Some(0 | 4)) => {
            let (x, y) = (a.elements(4), b.elements(4));
            let lane = |(i, j): (usize, usize)| number(&[&x[i][0] * &y[j][0] - &x[j][0] * &y[i][0]]);
            Exact::Value(Val::Vector([(1, 2), (2, 0), (0, 1), (0, 0)].map(lane).into()))
        }
        ("neg", Val::Int(x), _) => whole(-x),
        ("abs", Val::Int(x), _) => whole(x.abs()),
        ("neg", Val::Inf(sign), _) => Exact::Value(Val::Inf(-sign)),
        ("neg", ..) if has_lanes => map_parts(a, |parts| scaled(parts, &int(-1))),
        ("conj", ..) if has_lanes => map_parts(a, conj),
        ("abs", Val::Inf(_), _) | ("sqrt" | "csqrt", Val::Inf(1), _) => Exact::Value(Val::Inf(1)),
        ("abs", ..) if has_lanes => real(root(&norm(&a.elements(1).concat()))),
        ("sqrt", ..) if all(1) && a.sign() < 0 => DOMAIN,
        ("sqrt", ..) if all(1) => real(root(&a.rank().1)),
        ("csqrt", Val::Inf(_), _) => Exact::Value(Val::Inf(0)),
        ("csqrt", ..) if all(2) => {
            let z = a.parts().unwrap();
            let [re, im] = [1, -1].map(|side| root(&((root(&norm(&z)) + &z[0] * int(side)) / int(2))));
            Exact::Value(Val::Num(number(&[re, if z[1].is_negative() { -im } else { im }])))
        }
        ("eq" | "ne", Val::Bool(_), Val::Bool(_)) => truth((a == b) == (op == "eq")),
        ("eq" | "ne", ..) if ints || all(8) || vectors.is_some() => truth((a == b) == (op == "eq")),
        ("lt", ..) if ints || all(1) => truth(a.rank() < b.rank()),
        ("le", ..) if ints || all(1) => truth(a.rank() <= b.rank()),
        ("gt", ..) if ints || all(1) => truth(a.rank() > b.rank()),
        ("ge", ..) if ints || all(1) => truth(a.rank() >= b.rank()),
        ("min" | "max", ..) if ints || all(1) => {
            Exact::Value(if (a.rank() < b.rank()) == (op == "min") { a } else { b }.clone())
        }
        ("itof", ..) if ints => real(a.rank().1),
        ("ftoi" | "exponent", Val::Inf(1 | -1), _) | ("exponent", Val::Zero, _) => DOMAIN,
        ("ftoi", ..) if all(1) => whole(a.rank().1.to_integer()),
        ("exponent", ..) if all(1) => whole(exponent(&a.rank().1).into()),
        ("floor" | "ceil" | "trunc" | "round" | "nearbyint", ..) if all(1) => {
            map_parts(a, |parts| number(&[whole_number(op, &parts[0])]))
        }
        ("copysign", Val::Inf(_), _) if all(1) => Exact::Value(Val::Inf(b.sign())),
        ("copysign", ..) if all(1) => real(a.rank().1.abs() * int(b.sign().into())),
        ("fmod" | "remainder", Val::Inf(_), _) | ("fmod" | "remainder", _, Val::Zero) if all(1) => DOMAIN,
        ("fmod" | "remainder", _, Val::Inf(_)) if all(1) => Exact::Value(a.clone()),
        ("fmod" | "remainder", ..) if all(1) => {
            let (x, y) = (a.rank().1, b.rank().1);
            real(&x - whole_number(if op == "fmod" { "trunc" } else { "nearbyint" }, &(&x / &y)) * y)
        }
        ("hypot", ..) if all(1) && any_infinite => Exact::Value(Val::Inf(1)),
        ("hypot", ..) if all(1) => real(root(&norm(&[a.rank().1, b.rank().1]))),
        ("addup" | "subup" | "mulup" | "divup" | "sqrtup", ..) if all(1) => {
            bound(exact(op.trim_end_matches("up"), operands, width, nearest), 1, width)
        }
        ("adddown" | "subdown" | "muldown" | "divdown" | "sqrtdown", ..) if all(1) => {
            bound(exact(op.trim_end_matches("down"), operands, width, nearest), -1, width)
        }
        ("btoi", Val::Bool(x), _) => {
            whole(x[1..].iter().fold(-BigInt::from(x[0]), |sum, &bit| sum * 2 + u8::from(bit)))
        }
        ("itob", ..) if ints => match (a.int().unwrap(), BigInt::from(1) << (width - 1)) {
            (x, limit) if x >= limit || x < -&limit => Exact::Trap("overflow"),
            (x, _) => Exact::Value(Val::Bool((0..width as u64).rev().map(|place| x.bit(place)).collect())),
        },
        ("iand", ..) if ints => whole(a.int().unwrap() & b.int().unwrap()),
        ("ior", ..) if ints => whole(a.int().unwrap() | b.int().unwrap()),
        ("ixor", ..) if ints => whole(a.int().unwrap() ^ b.int().unwrap()),
        ("inot", ..) if ints => whole(-a.int().unwrap() - 1),
        ("ishl" | "ishr", ..) if ints => match b.index().unwrap().min(300) {
            ..0 => DOMAIN,
            count => {
                whole((a.rank().1 * two_to(if op == "ishl" { count } else { -count })).floor().to_integer())
            }
        },
        ("nextup" | "nextdown", ..) if all(1) => next(a, if op == "nextup" { 1 } else { -1 }, width),
        ("narrow", ..) if a.within(1) && b.index().is_some() => match b.index().unwrap() {
            narrow if narrow < 2 || narrow > width as i64 => DOMAIN,
            _ if a.is_inf() => Exact::Value(a.clone()),
            narrow => {
                let (value, flags) = Fmt { width: narrow, least: 1 }.round(&a.rank().1, nearest);
                Exact::Rounded(value, flags)
            }
        },
        ("scale", ..) if has_lanes && b.index().is_some() => match b.index().unwrap() {
            power @ -3000..=3000 => map_parts(a, |parts| scaled(parts, &two_to(power))),
            _ => Exact::Unknown,
        },
        ("and", Val::Bool(x), Val::Bool(y)) => {
            Exact::Value(Val::Bool(x.iter().zip(y).map(|(x, y)| x & y).collect()))
        }
        ("or", Val::Bool(x), Val::Bool(y)) => {
            Exact::Value(Val::Bool(x.iter().zip(y).map(|(x, y)| x | y).collect()))
        }
        ("xor", Val::Bool(x), Val::Bool(y)) => {
            Exact::Value(Val::Bool(x.iter().zip(y).map(|(x, y)| x ^ y).collect()))
        }
        ("not", Val::Bool(x), _) => Exact::Value(Val::Bool(x.iter().map(|x| !x).collect())),
        ("shl" | "shr", Val::Bool(x), _) if b.index().is_some() => {
            let places = b.index().unwrap() * if op == "shl" { 1 } else { -1 };
            let bit = |place: i64| x.get((place + places) as usize) == Some(&true);
            or_domain((b.index() >= Some(0)).then(|| Val::Bool((0..width as i64).map(bit).collect())))
        }
        ("complex" | "quat" | "oct", ..) if all(1) => or_domain(
            (!any_infinite)
                .then(|| Val::Num(number(&operands.iter().map(|part| part.rank().1).collect::<Vec<_>>()))),
        ),
        ("vec2" | "vec4" | "vec8", ..) if operands.iter().all(|x| is_element(x, operands.len())) => {
            or_domain(operands.iter().map(|x| x.parts()).collect::<Option<_>>().map(Val::Vector))
        }
        ("lane", ..) if has_lanes && b.index().is_some() => {
            or_domain(lanes(a).get(b.index().unwrap() as usize).cloned().map(Val::Num))
        }
        ("setlane" | "set2" | "set4" | "set8", ..) if last.index().is_some() => {
            let count = op[3..].parse().ok().or(a.dimension());
            if !count.map_or(a.within(8) && b.within(1), |count| {
                dimension(&[a]).is_some_and(|own| own == 0 || own == count) && is_element(b, count)
            }) {
                return TYPE;
            }
            let mut lanes = count.map_or_else(|| lanes(a), |count| a.elements(count));
            let (Some(lane), Some(value)) = (lanes.get_mut(last.index().unwrap() as usize), b.parts()) else {
                return DOMAIN;
            };
            *lane = value;
            Exact::Value(if count.is_some() {
                Val::Vector(lanes)
            } else {
                Val::Num(lanes.iter().map(|lane| lane[0].clone()).collect())
            })
        }
        ("shuffle", ..) if dimension(&[a]).is_some() && b.index().is_some() => {
            let count = a.dimension().unwrap_or(8);
            let pattern = format!("{:0count$x}", b.index().unwrap());
            let elements: Option<_> = pattern
                .chars()
                .map(|digit| a.elements(count).get(digit.to_digit(16)? as usize).cloned())
                .collect();
            or_domain(elements.filter(|_| pattern.len() == count).map(Val::Vector))
        }
        ("qsum", ..) if ints => whole(operands.iter().filter_map(|x| x.int()).sum()),
        ("qsum", ..) if vectors.is_some() => {
            let add = |sum: Vec<Vec<Q>>, x: &&Val| {
                sum.iter().zip(x.elements(sum.len())).map(|(sum, x)| plus(sum, &x)).collect()
            };
            Exact::Value(Val::Vector(operands.iter().fold(Val::Zero.elements(vectors.unwrap()), add)))
        }
        ("qsum", ..) if all(8) => total(operands.iter().map(|&x| Some(x.clone())), all(1)),
        ("qdot", ..) if ints || all(8) || vectors.is_some() => {
            let pairs = operands.iter().zip(&operands[operands.len() / 2..]);
            match vectors {
                _ if ints => whole(pairs.map(|(x, y)| x.int().unwrap() * y.int().unwrap()).sum()),
                Some(count) => Exact::Value(Val::Num(
                    pairs.fold(number(&[]), |sum, (x, y)| plus(&sum, &dot(x, y, count))),
                )),
                None => total(
                    pairs.map(|(&x, y)| {
                        numbers("mul", &if let Val::Num(x) = x { Val::Num(conj(x)) } else { x.clone() }, y)
                    }),
                    all(1),
                ),
            }
        }
        ("isint", ..) => truth(ints),
        ("isreal", ..) => truth(all(1)),
        ("isnum", ..) => truth(all(8)),
        ("isvec", ..) => truth(vectors.is_some()),
        ("isbool", ..) => truth(matches!(a, Val::Bool(_))),
        ("islink", ..) => truth(*a == Val::Other("link")),
        ("isinf", ..) => truth(any_infinite),
        ("typeof", ..) => whole(type_number(a).into()),
        ("exp" | "log" | "pow" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2", ..)
            if all(1) =>
        {
            series::real_function(op, &a.rank(), &b.rank(), Fmt::lanes(width, 1), nearest)
        }
        _ if special::NAMES.contains(&op) && all(1) => {
            special::function(op, &a.rank(), Fmt::lanes(width, 1), nearest)
        }
        // These are not correctly rounded, and have a test of their own.
        ("cexp" | "clog" | "cpow", ..) if all(2) => Exact::Unknown,
        _ => TYPE,
    }
}

fn whole_number(op: &str, x: &Q) -> Q {
    match op {
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "trunc" => x.trunc(),
        "nearbyint" if *x.denom() == 2.into() => (x / int(2)).round() * int(2),
        _ => x.round(),
    }
}

/// The nearest point of the extended line that is at an exact result, or beyond it in `direction`.
fn bound(exact: Exact, direction: i32, width: usize) -> Exact {
    let Exact::Value(value @ Val::Num(_)) = &exact else { return exact };
    let (fmt, x, is_outward) = (Fmt::lanes(width, 1), value.rank().1, value.sign() == direction);
    match fmt.round(&x, false) {
        (_, 3) if is_outward => Exact::Beyond(direction),
        (_, 5) if !is_outward => Exact::Rounded(Q::zero(), 5),
        (_, 1) => {
            let around = fmt.around(&x.abs()).into_iter().map(|other| other * x.signum());
            let beyond = around.filter(|other| other.cmp(&x) == direction.cmp(&0));
            Exact::Rounded(beyond.min_by_key(|other| (other - &x).abs()).unwrap(), 1)
        }
        (value, flags) => Exact::Rounded(value, flags),
    }
}

/// A vector's elements, or a number's parts as reals. An infinity has none.
fn lanes(a: &Val) -> Vec<Vec<Q>> {
    if let Val::Vector(elements) = a {
        elements.clone()
    } else {
        a.parts().unwrap_or_default().chunks(1).map(number).collect()
    }
}

/// The sum of some terms. Unless all operands are real, its infinities have no sign.
fn total(mut terms: impl Iterator<Item = Option<Val>>, is_real: bool) -> Exact {
    let unsigned = |term: Val| if term.is_inf() && !is_real { Val::Inf(0) } else { term };
    or_domain(terms.try_fold(Val::Zero, |sum, term| numbers("add", &sum, &unsigned(term?))))
}

fn next(a: &Val, direction: i32, width: usize) -> Exact {
    let (fmt, (rank, x)) = (Fmt::lanes(width, 1), a.rank());
    match rank * direction {
        1 => Exact::Value(a.clone()),
        _ if x.is_zero() && width > 8 => Exact::Unknown,
        -1 => real(two_to(85) * int(rank.into())),
        _ if x.is_zero() => real(two_to(-85) * int(direction.into())),
        _ => {
            let beyond = fmt
                .around(&x.abs())
                .into_iter()
                .map(|other| other * x.signum())
                .filter(|other| other.cmp(&x) == direction.cmp(&0));
            let end = if a.sign() == direction { Val::Inf(direction) } else { Val::Zero };
            beyond.min_by_key(|other| (other - &x).abs()).map_or(Exact::Value(end), real)
        }
    }
}

fn type_number(a: &Val) -> usize {
    let signatures = [
        "",
        "",
        "",
        "1",
        "2",
        "12",
        "1112",
        "11111112",
        "11",
        "1111",
        "11111111",
        "1212",
        "instruction",
        "link",
        "unassigned",
    ];
    let position = |wanted| signatures.iter().position(|&known| known == wanted).unwrap();
    match a {
        Val::Zero => 0,
        Val::Int(_) => 1,
        Val::Bool(_) => 2,
        Val::Inf(sign) => position(if *sign == 0 { "12" } else { "1" }),
        Val::Other(name) => position(*name),
        _ => position(words::narrowest(a).1),
    }
}
