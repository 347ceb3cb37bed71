//! The fast datapath stays off the heap for scalars of up to 64 trits.

use tfpu_emulator::{Alu, AluKind, Op, Rounding, Trits};
use tfpu_isa_spec::{Format, Literal, naf};

#[test]
fn scalar_operations_do_not_allocate() {
    use Op::*;
    for (width, mode) in [8, 16, 32, 64].into_iter().flat_map(|width| Rounding::ALL.map(|mode| (width, mode)))
    {
        let (largest, extreme) = (naf::largest(width), Format::new(width).max_exponent());
        let texts = format!(
            "0 7 -3 {largest} -{largest} 1.0 -0.1 1.3333333333333333333333 0.66666666666666666666667 1e18 -3e-700 0x1p{extreme} -0x1p-{extreme} inf true"
        );
        let words: Vec<Trits> = texts
            .split(' ')
            .map(|text| text.parse::<Literal>().unwrap().to_word(width, mode).unwrap().value)
            .collect();
        let mut alu = Alu::new(AluKind::Fast, mode);
        for op in [
            Add, Sub, Mul, Div, Rem, Fma, Neg, Abs, Sqrt, Eq, Lt, Le, Itof, Ftoi, Floor, Narrow, And, Or,
            Xor, Not,
        ] {
            let arity = op.arity().unwrap();
            for code in 0..words.len().pow(arity as u32) {
                let operands = [0, 1, 2].map(|place| words[code / words.len().pow(place) % words.len()]);
                let count = allocation_counter::measure(|| {
                    _ = std::hint::black_box(alu.evaluate(op, width, &operands[..arity]))
                })
                .count_total;
                assert_eq!(count, 0, "{op:?} {:?}", &operands[..arity]);
            }
        }
    }
}
