//! The fast datapath stays off the heap, at every width and for every type.

use tfpu_emulator::{Alu, AluKind, Op, Rounding, Trits};
use tfpu_isa_spec::{Format, Literal, WIDTHS, naf};

/// Performs each operation on every choice of operands among the literals that a width holds.
fn assert_no_allocation(
    widths: &[u32],
    ops: impl Iterator<Item = Op> + Clone,
    literals: impl Fn(u32) -> String,
) {
    for (&width, mode) in widths.iter().flat_map(|width| Rounding::ALL.map(|mode| (width, mode))) {
        let word = |text: &str| Some(text.parse::<Literal>().unwrap().to_word(width, mode).ok()?.value);
        let words: Vec<Trits> = literals(width).split(' ').filter_map(word).collect();
        let mut alu = Alu::new(AluKind::Fast, mode);
        for op in ops.clone() {
            let arity = op.arity().unwrap_or(2);
            for code in 0..words.len().pow(arity.min(3) as u32) {
                let operands =
                    [0, 1, 2, 0, 1, 2, 0, 1].map(|place| words[code / words.len().pow(place) % words.len()]);
                let mut evaluate = || _ = std::hint::black_box(alu.evaluate(op, width, &operands[..arity]));
                // The first use of a function works out its constants.
                evaluate();
                assert_eq!(
                    allocation_counter::measure(evaluate).count_total,
                    0,
                    "{op:?} {:?}",
                    &operands[..arity]
                );
            }
        }
    }
}

#[test]
fn scalars_at_any_exponent() {
    let ops = Op::ALL.iter().copied().filter(|op| !op.is_elementary());
    assert_no_allocation(&WIDTHS, ops, |width| {
        let (largest, extreme) = (naf::largest(width), Format::new(width).max_exponent());
        format!(
            "0 7 -3 {largest} -{largest} 1.0 -0.1 1.3333333333333333333333 0.66666666666666666666667 1e18 -3e-700 0x1p{extreme} -0x1p-{extreme} inf true"
        )
    });
}

#[test]
fn compound_values_and_lists() {
    let ops = Op::ALL.iter().copied().filter(|op| !op.is_elementary());
    assert_no_allocation(&WIDTHS, ops, |_| {
        "0 1 0.1 -3e20 0.3i 0.1-7i 2+1e-30i 0.1+2i-0.3j+4k oct(1,0.1,0,3,0.7,5,-1,2) [0.1,3] [1e9,0.1,-7,0] [1,2,3,4,5,6,7,0.1] [0.1+2i,0.3]".to_owned()
    });
}

#[test]
fn short_lanes_far_apart() {
    assert_no_allocation(&[64, 128], [Op::Qdot].into_iter(), |_| {
        "0x5p1426-0x1p-3810i-0x1p-3394j-0x5p4545k 0x7p1255+0x1p-3702i-0x5p4915j-0x3p3225k".to_owned()
    });
    assert_no_allocation(&[64, 128], [Op::Div].into_iter(), |_| {
        "-0x1p258+0x5p-184i-0x5p-203j-0x5p-57k 0x1p151-0x1p120i+0x5p-105j-0x3p-114k".to_owned()
    });
}

#[test]
fn functions() {
    let ops = Op::ALL.iter().copied().filter(|op| op.is_elementary());
    assert_no_allocation(&[64, 128], ops, |_| "0 0.1 0.7 2.0 12.3 1e-5 inf 0.3-1.1i".to_owned());
}

#[test]
fn functions_near_a_short_number() {
    let ops = [Op::Exp, Op::Asin, Op::Asinh, Op::Acos, Op::Acosh, Op::Cbrt];
    let [below, above] =
        [format!("{:#x}p-127", (1_u128 << 127) - 1), format!("{:#x}p-99", (1_u128 << 99) + 1)];
    assert_no_allocation(&[128], ops.into_iter(), |_| format!("0x1p-45 -0x1p-128 {below} {above}"));
    assert_no_allocation(&[128], [Op::Pow].into_iter(), |_| format!("0.5 -0.5 {below}"));
}

#[test]
fn the_logarithm_of_gamma_near_its_zeros() {
    assert_no_allocation(&[32, 64, 128], [Op::Lgamma].into_iter(), |_| {
        "1.000000000001 1.9999999999 -2.457024738220800623039454147651179543 -2.74768264672741260139 \
         -3.14358088835 -3.955294284858598 -10.0000002755730135"
            .to_owned()
    });
}

#[test]
fn complex_functions_with_exact_parts_or_huge_angles() {
    assert_no_allocation(&[32, 64, 128], [Op::Cpow, Op::Clog].into_iter(), |_| {
        "-4.0 -1.0 0.5 2.0 1e30 1i 3i 3-3i 1+1i 3+4i 0.6+0.8i 1+0x1p-200i 1e60i".to_owned()
    });
}

#[test]
fn functions_a_hair_from_a_border_of_truncation() {
    assert_no_allocation(&[32, 64, 128], [Op::Cpow, Op::Clog].into_iter(), |width| {
        format!(
            "-1.0 0.5 3+0x1p-200i 0x3p-900-0x3p-700i 9+0x1p-200i -9+0x1p-{}i 0x1p-300+18i -0.5",
            width / 2 + 10
        )
    });
    assert_no_allocation(&[64, 128], [Op::Tgamma].into_iter(), |_| "0x3p-200 -0x3p-9000".to_owned());
    assert_no_allocation(&[64], [Op::Asin, Op::Cbrt].into_iter(), |_| {
        "0x1p-24 0x1.00000000000001p0".to_owned()
    });
}
