//! The paper's tables, figure and worked examples, and the manual's counts.

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use tfpu_isa_spec::{Dyadic, Format, IBig, Lane, Link, LinkKind, Rounding, Trit, Trits, Type, Value, naf};

fn trits(text: &str) -> Trits {
    text.parse().unwrap()
}

fn pure(text: &str) -> Option<Dyadic> {
    Format::new(text.len() as u32).read(&trits(text).iter().collect::<Vec<_>>())
}

/// Every row of `width` trits.
fn rows(width: u32) -> impl Iterator<Item = Trits> {
    (0..1_u128 << width).flat_map(move |nonzero| {
        let subsets =
            std::iter::successors(Some(nonzero), move |&set| (set != 0).then(|| (set - 1) & nonzero));
        subsets.map(move |negative| Trits::from_planes(width, nonzero, negative))
    })
}

#[test]
fn the_table_of_counts_maxima_and_radii() {
    let table = [
        [3, 1, 1, 0],
        [5, 1, 2, 0],
        [11, 3, 5, 1],
        [21, 5, 10, 2],
        [43, 11, 21, 5],
        [85, 21, 42, 10],
        [171, 43, 85, 21],
        [341, 85, 170, 42],
        [683, 171, 341, 85],
        [1365, 341, 682, 170],
    ];
    for (size, [count, positive, largest, radius]) in (1..).zip(table) {
        assert_eq!([naf::count(size), naf::largest(size)], [count, largest].map(IBig::from));
        assert_eq!(rows(size).filter(|row| row.is_nonadjacent()).count(), count as usize);
        let of_size: Vec<i32> = (0..2000).filter(|&x| naf::size(&x.into()) == size as usize).collect();
        let centre = 1 << (size - 1);
        assert_eq!(
            (of_size.len(), of_size),
            (positive as usize, (centre - radius..=centre + radius).collect())
        );
    }
}

#[test]
fn the_widths_of_two_to_thirteen() {
    let widths = (2..=13).map(|x| Dyadic::new(x, 0).width());
    assert_eq!(widths.collect::<Vec<_>>(), [1, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4].map(IBig::from));
}

#[test]
fn the_recoding_by_hand() {
    let recode =
        |text: &str| naf::encode(text.len() as u32 + 1, &naf::decode(trits(text))).unwrap().to_string();
    assert_eq!(["11", "TT", "1T", "T1"].map(recode), ["10T", "T01", "001", "00T"]);
    // The paper's first and last lines. It stops when the last 13 digits are settled.
    let (first, last) = ("1110TT0T0T0TTTT0010111", "1110TT0TT010001010T00T");
    assert_eq!(recode(first), recode(last));
    assert!(recode(first).ends_with(&last[9..]));
}

#[test]
fn the_figure_for_four_digits() {
    let figure = [
        ("T0T1", "1/32"),
        ("00T1", "1/16"),
        ("10T1", "1/8"),
        ("0T10", "1/4"),
        ("T10T", "3/8"),
        ("T100", "1/2"),
        ("T101", "5/8"),
        ("10T0", "3/4"),
        ("100T", "7/8"),
        ("1000", "1"),
        ("1001", "9/8"),
        ("1010", "5/4"),
        ("110T", "3/2"),
        ("1100", "2"),
        ("1101", "5/2"),
        ("0110", "4"),
        ("T011", "8"),
        ("0011", "16"),
        ("1011", "32"),
    ];
    let negative = [
        "T0TT", "00TT", "10TT", "0TT0", "TT01", "TT00", "TT0T", "T010", "T001", "T000", "T00T", "T0T0",
        "1T01", "1T00", "1T0T", "01T0", "T01T", "001T", "101T",
    ];
    let values: Vec<Dyadic> = Format::new(4).values().collect();
    assert_eq!(values.iter().map(Dyadic::to_string).collect::<Vec<_>>(), figure.map(|row| row.1));
    for ((value, (row, _)), negative) in values.into_iter().zip(figure).zip(negative) {
        assert_eq!([pure(row), pure(negative)], [Some(value.clone()), Some(-value)]);
    }
    assert_eq!(rows(4).filter_map(|row| pure(&row.to_string())).count(), 38);
}

#[test]
fn two_digits_hold_a_half_one_and_two() {
    assert_eq!(Format::new(2).values().map(|x| x.to_string()).collect::<Vec<_>>(), ["1/2", "1", "2"]);
}

#[test]
fn the_worked_example_and_its_formulas() {
    let (x, format) = (Dyadic::new(209, -1), Format::new(13));
    assert_eq!(pure("T00110T010001"), Some(x.clone()));
    assert_eq!(
        (x.width(), format.precision(&x.width()), format.ulp(&x)),
        (7.into(), Some(9), Some(Dyadic::new(1, -1)))
    );
    assert_eq!((Format::new(8).omega(), Format::new(8).precision(&86.into())), (Dyadic::new(1, 85), None));
}

#[test]
fn pure_reals_wider_than_any_word() {
    let format = Format::new(300);
    let third = format.round_quotient(&Dyadic::ONE, &Dyadic::new(3, 0), Rounding::Truncate).value;
    let digits: String = format.spell(&third).unwrap().into_iter().map(Trit::symbol).collect();
    assert_eq!(digits, format!("T1{}", "0T".repeat(149)));
}

#[test]
fn point_correction() {
    let word = |m: i32, exponent: i32, imaginary| {
        Lane::of(&Dyadic::new(m, exponent), Format::new(16)).unwrap().encode(16, imaginary).to_string()
    };
    assert_eq!(
        [word(5, -2, false), word(1, 0, false), word(3, -2, false)].map(|word| word[..4].to_owned()),
        ["1T10", "1TT0", "11T0"]
    );
    // B(01) is 1T1, and B(T0) is T1T.
    assert_eq!([word(9, -2, true), word(3, -1, true)].map(|word| word[..6].to_owned()), ["111T10", "11T1T0"]);
}

#[test]
fn the_words_of_8_and_16_trits_are_as_many_as_the_manual_says() {
    let census = |width| {
        let mut counts = [0; Type::ALL.len()];
        rows(width).for_each(|row| counts[row.type_of() as usize] += 1);
        Type::ALL.iter().copied().zip(counts).filter(|entry| entry.1 > 0).collect::<BTreeMap<_, _>>()
    };
    let expected = [
        (Type::Zero, 1),
        (Type::Integer, 340),
        (Type::Boolean, 256),
        (Type::Real, 1048),
        (Type::Unassigned, 4916),
    ];
    assert_eq!(census(8), expected.into());
    let sixteen = census(16);
    assert_eq!((sixteen[&Type::Real], sixteen[&Type::Vec2]), (500_024, 765_624));
}

#[test]
fn every_value_of_8_trits_has_one_word() {
    assert_eq!(rows(8).filter(|&word| Value::decode(word).encode(8) == Some(word)).count(), 6561);
}

/// An instruction has no zero in its first 16 trits, a link none in its last 16, and each has at
/// least four elsewhere. So four zeros at each end of numeric data, and none in a boolean, put
/// every data word four changes from them all. Only which trits are zero matters.
#[test]
fn data_is_four_trit_changes_from_any_instruction_or_link() {
    let zeros = |field: Trits| field.width() - field.nonzero().count_ones();
    let (mut fewest_in_eight, mut fewest_in_sixteen) = (8, 16);
    for lane in rows(8)
        .filter(|&row| Lane::decode(row).is_some_and(|(point, _)| point == tfpu_isa_spec::PointType::Real))
    {
        fewest_in_eight = fewest_in_eight.min(zeros(lane));
    }
    // An end of a longer lane holds no more of a point than a lane of 16 trits can, and less of a
    // point leaves no fewer zeros. So these, and the densest integer, are the worst cases.
    for lane in rows(16).filter(|&row| Lane::decode(row).is_some() || row.is_nonadjacent()) {
        fewest_in_sixteen = fewest_in_sixteen.min(zeros(lane));
    }
    assert_eq!((2 * fewest_in_eight, fewest_in_sixteen), (4, 4));

    for width in [32, 64, 128] {
        let point = |length| Trits::from_bits(length, 0).join(Trits::zero(width - length));
        assert_eq!(
            [15, 16, width - 4, width - 3].map(|length| point(length).type_of() == Type::Instruction),
            [false, true, true, false]
        );
        assert_eq!(
            [15, 16, width - 4, width - 3].map(|length| point(length).reversed().type_of() == Type::Link),
            [false, true, true, false]
        );
        for address in (0..=1 << 24).step_by(1365) {
            assert_eq!(Link { kind: LinkKind::Entry, address }.encode(width).type_of(), Type::Link);
        }
    }
}
