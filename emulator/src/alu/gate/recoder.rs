//! The paper's recoder: one carry chain that turns any signed digits into the nonadjacent form.

use tfpu_isa_spec::Trit::{self, Minus as T, Plus as I, Zero as O};

use super::{
    Gate, Unit,
    row::{Row, Slice},
};

/// The a-table. A row is x(i+1) x(i), a column is a(i), and the entry is a(i+1). Each index runs
/// in the order 1, 0, T.
const A: [[[Trit; 3]; 3]; 3] =
    [[[I, I, O], [I, O, T], [O, T, T]], [[I, O, O], [O, O, O], [O, O, T]], [[I, I, O], [I, O, T], [O, T, T]]];

/// The j-table, with the same rows and columns. The entry is j(i).
const J: [[[u8; 3]; 3]; 3] =
    [[[0, 1, 0], [0, 0, 0], [0, 1, 0]], [[0, 0, 0], [1, 0, 1], [0, 0, 0]], [[0, 1, 0], [0, 0, 0], [0, 1, 0]]];

/// One cell: from x(i+1), x(i) and a(i) come z(i), j(i) and a(i+1).
#[inline]
fn cell(above: Trit, x: Trit, a: Trit) -> (Trit, bool, Trit) {
    /// x(i) - a(i) where just one of them is nonzero, else zero; and the same negated.
    const Z: [[[Trit; 3]; 3]; 2] = [[[O, I, O], [T, O, I], [O, T, O]], [[O, T, O], [I, O, T], [O, I, O]]];
    let [above, x, a] = [above, x, a].map(|trit| (1 - trit as i8) as usize);
    let j = J[above][x][a];
    (Z[usize::from(j)][x][a], j == 1, A[above][x][a])
}

/// The wires of the chain, once it has settled.
struct Chain {
    a: Row,
    j: Row,
    z: Row,
    /// The longest run of nonzero a-values.
    longest: usize,
}

/// Runs the chain over `x` and one more zero. The a- and j-values are kept only if `watched`.
fn chain(x: &Row, watched: bool) -> Chain {
    let (mut a_values, mut j_values) = (Row::default(), Row::default());
    let (mut a, mut digit, mut run, mut longest) = (O, x.get(0), 0, 0);
    let cells = x.len() + 1;
    let slice = |index: usize| {
        let (mut out, aboves) = (Slice::default(), x.slice(index + 1).after(x.slice(index), 63));
        for position in 64 * index..cells.min(64 * index + 64) {
            let above = aboves.get(position % 64);
            let (z, j, next) = cell(above, digit, a);
            out.plus |= u64::from(z == I) << (position % 64);
            out.minus |= u64::from(z == T) << (position % 64);
            if watched {
                a_values.set(position, a);
                j_values.set(position, Trit::from_bits(j, false));
            }
            run = std::hint::select_unpredictable(a == O, 0, run + 1);
            longest = longest.max(run);
            (a, digit) = (next, above);
        }
        out
    };
    let z = Row::from_fn(cells.div_ceil(64), slice);
    Chain { a: a_values, j: j_values, z, longest }
}

impl Gate {
    /// The nonadjacent form of `x`.
    pub(super) fn recode(&mut self, x: &Row) -> Row {
        let chain = chain(x, self.probe.is_recording());
        self.probe.count(Unit::Recoder, x.len() + 1, chain.longest);
        if chain.z != *x {
            self.probe.flags(Unit::Recoder, "a-values", &chain.a);
            self.probe.flags(Unit::Recoder, "j-values", &chain.j);
            self.probe.number(Unit::Recoder, "nonadjacent form", &chain.z);
        }
        chain.z
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;
    use tfpu_isa_spec::Trits;

    use super::*;

    #[test]
    fn the_four_examples_of_the_paper() {
        for [x, a, z] in [
            ["T0110111", "11111110", "0T00T00T"],
            ["0T110111", "01111110", "0000T00T"],
            ["00110111", "01111110", "0100T00T"],
            [
                "00111011000T01101110001T1TTT0TT0",
                "0111111000011111110000T0TTTTTT00",
                "01000T0T0000T00T00T0000100001010",
            ],
        ] {
            let chain = chain(&x.parse::<Trits>().unwrap().into(), true);
            assert_eq!([chain.a, chain.z].map(|row| row.to_trits(x.len()).to_string()), [a, z], "x = {x}");
        }
    }

    #[test]
    fn every_input_of_twelve_trits() {
        for mut code in 0..3_usize.pow(12) {
            let (mut x, mut value) = (Row::default(), 0);
            for position in 0..12 {
                let trit = Trit::ALL[code % 3];
                x.set(position, trit);
                (value, code) = (value + ((trit as i128) << position), code / 3);
            }
            assert_eq!(Some(chain(&x, false).z.to_trits(13)), Trits::integer(13, value));
        }
    }
}
