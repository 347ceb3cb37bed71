//! Sums and products of matrices, against the ALU's `qsum` and `qdot`.

use pretty_assertions::assert_eq;
use tfpu_batch::{Batch, Element, Exceptions};
use tfpu_isa_spec::{Dyadic, Op, Rounding, Word};

use crate::{
    at_every_width,
    words::{Random, expected, rounded},
};

/// Values whose exponents are within `reach` of each other. Some are zero, and some cancel.
fn row<P: Element>(random: &mut Random, length: usize, reach: u32) -> Vec<Word<P>> {
    let mut values = vec![Dyadic::ZERO];
    while values.len() <= length {
        let earlier = -values[random.below(values.len() as u32) as usize].clone();
        let fresh = random.significand().scaled(i64::from(random.below(reach)) - i64::from(reach / 2));
        values.push(if random.below(4) == 0 { earlier } else { fresh });
    }
    values[1..].iter().map(|x| rounded(x, Rounding::Truncate).0).collect()
}

fn check<P: Element>(rows: &[Word<P>], columns: &[Word<P>], [m, k, n]: [usize; 3]) {
    for mode in Rounding::ALL {
        let (mut batch, mut results, mut exceptions) =
            (Batch::new(mode), vec![Word::default(); m * n], Exceptions::NONE);
        batch.multiply_matrices(rows, columns, [m, k, n], &mut results);
        for (index, result) in results.into_iter().enumerate() {
            let words = [&rows[index / n * k..][..k], &columns[index % n * k..][..k]].concat();
            let wanted = expected(Op::Qdot, &words, mode);
            assert_eq!(result, wanted.0, "{words:?}");
            exceptions |= wanted.1;
        }
        assert_eq!(batch.exceptions, exceptions);
    }
}

#[test]
fn small_products_of_every_spread() {
    fn seeded<P: Element>() {
        let mut random = Random::new(8);
        for reach in [1, 4, 40, 120, 250, 400].repeat(25) {
            let [m, k, n] = [(); 3].map(|()| 1 + random.below(6) as usize);
            let (rows, columns) = (row::<P>(&mut random, m * k, reach), row(&mut random, n * k, reach));
            check(&rows, &columns, [m, k, n]);
            check(&rows, &random.words(n * k), [m, k, n]);
            assert_eq!(Batch::default().sum(&rows), expected(Op::Qsum, &rows, Rounding::Truncate).0);
        }
        assert_eq!(Batch::default().dot::<P>(&[], &[]), Word::default());
    }
    at_every_width!(seeded);
}

#[test]
fn a_product_that_threads_share() {
    let mut random = Random::new(9);
    let (mut rows, columns) = (row::<u16>(&mut random, 131 * 5, 12), row(&mut random, 123 * 5, 12));
    rows[650] = "inf".parse().unwrap();
    check(&rows, &columns, [131, 5, 123]);
}

#[test]
fn a_long_row_of_full_digits() {
    let words = vec![rounded::<u64>(&Dyadic::new((1_u64 << 56) - 1, -56), Rounding::Truncate).0; 70_000];
    check(&words, &words, [1, 70_000, 1]);
}
