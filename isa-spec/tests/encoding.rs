//! Literals, instructions, links and images: each goes out and comes back the same.

use pretty_assertions::assert_eq;
use proptest::{prelude::*, test_runner::RngSeed};
use tfpu_isa_spec::{
    Dyadic, Flags, Format, IBig, Image, ImageError, Instruction, Link, LinkKind, Literal, LiteralError,
    MAX_MEMORY, Opcode, Operand, Pool, Register, Rounding, Slot, Trits, Type, Value, Word64, Word128, naf,
    text,
};

fn word(text: &str, width: u32, mode: Rounding) -> Result<Trits, LiteralError> {
    Ok(text.parse::<Literal>()?.to_word(width, mode)?.value)
}

#[test]
fn literals_print_in_their_plain_form() {
    for (text, printed) in [
        ("0x2A", "42"),
        ("-0b101", "-5"),
        ("1_000", "1000"),
        ("2.", "2.0"),
        (".5", "0.5"),
        ("1e-9", "1e-9"),
        ("6.02E23", "6.02e23"),
        ("0x1.8p3", "12.0"),
        ("1e1000000000", "1e1000000000"),
        ("-inf", "-inf"),
        ("0.0", "0"),
        ("2i", "2.0i"),
        ("1.5 - 2i", "1.5-2.0i"),
        ("1+0i", "1.0"),
        ("3j", "0.0+0.0i+3.0j+0.0k"),
        ("cinf", "cinf"),
        ("oct(1,0,0,0,0,0,0,0)", "1.0"),
        ("[1, 2.5]", "[1.0, 2.5]"),
        ("[1+2i, 3]", "[1.0+2.0i, 3.0]"),
        ("[0, 0]", "0"),
        ("[0i, 1]", "[0.0, 1.0]"),
        ("TRUE", "true"),
        ("'\\0'", "false"),
        ("'\\n'", "'\\n'"),
        ("'\\u{3c0}'", "'π'"),
        ("'\\''", "'\\''"),
        ("'\\x1b'", "'\\u{1b}'"),
        ("0t10T", "3"),
        ("\u{2212}1e\u{2212}4", "-0.0001"),
    ] {
        assert_eq!(text.parse::<Word128>().unwrap().to_string(), printed);
    }
}

#[test]
fn malformed_literals_are_refused() {
    let long = "1".repeat(Literal::MAX_LENGTH + 1);
    for text in [
        "", "1..2", "1e", "0x", "0t", "0t12", "--1", "1+2", "2i+1", "[1]", "[1,2,3]", "[1,2", "[1j,1]",
        "oct(1)", "''", "'ab'", "'\\q'", "nan", "1 2", &long,
    ] {
        assert!(matches!(text.parse::<Literal>(), Err(LiteralError::Malformed { .. })), "{text}");
    }
}

#[test]
fn literals_that_a_width_cannot_hold() {
    assert_eq!(word("171", 8, Rounding::Truncate), Err(LiteralError::Overflow { width: 8 }));
    for (text, width) in
        [("2i", 16), ("cinf", 16), ("1j", 32), ("[1,2]", 8), ("[inf,1]", 64), ("'π'", 8), ("0t100000000", 8)]
    {
        assert!(matches!(word(text, width, Rounding::Truncate), Err(LiteralError::Domain { .. })), "{text}");
    }
}

#[test]
fn the_extremes_read_and_print() {
    for width in tfpu_isa_spec::WIDTHS {
        for (text, large, flags) in [
            ("1e99999999999999999999999999999999999999999", true, Flags::OVERFLOW),
            ("1e-99999999999999999999999999999999999999999", false, Flags::UNDERFLOW),
        ] {
            let rounded = text.parse::<Literal>().unwrap().to_word(width, Rounding::Nearest).unwrap();
            assert_eq!(
                (Value::decode(rounded.value), rounded.flags),
                (Value::real(Format::new(width).saturate(false, large).value), flags)
            );
            assert_eq!(
                word(&rounded.value.literal(Rounding::Nearest), width, Rounding::Nearest),
                Ok(rounded.value)
            );
        }
    }
}

/// Every decimal of up to four digits is tried, shortest first.
#[test]
fn a_real_of_8_trits_prints_as_the_shortest_and_closest_decimal() {
    for mode in Rounding::ALL {
        let mut best = std::collections::HashMap::new();
        for (digits, power) in (1..10_000_u32)
            .filter(|digits| digits % 10 != 0)
            .flat_map(|digits| (-31..=26).map(move |power| (digits, power)))
        {
            let text = format!("{digits}e{power}");
            let word = word(&text, 8, mode).unwrap();
            let value = tfpu_isa_spec::Word8::from_trits(word).unwrap().to_f64().unwrap();
            let rank = (digits.ilog10(), (text.parse::<f64>().unwrap() - value).abs());
            let entry = best.entry(word).or_insert(rank);
            *entry = if rank < *entry { rank } else { *entry };
        }
        assert_eq!(best.len(), 523);
        for (word, (extra_digits, distance)) in best {
            let (printed, value) =
                (word.literal(mode), tfpu_isa_spec::Word8::from_trits(word).unwrap().to_f64().unwrap());
            let digits = printed.split('e').next().unwrap().replace('.', "").trim_matches('0').len();
            assert_eq!(digits, extra_digits as usize + 1, "{printed}");
            assert!((printed.parse::<f64>().unwrap() - value).abs() <= distance * 1.000_001, "{printed}");
        }
    }
}

#[test]
fn text_is_decoded_and_made_safe() {
    let utf16 = |big: bool| {
        "a é\r\n"
            .encode_utf16()
            .flat_map(|unit| if big { unit.to_be_bytes() } else { unit.to_le_bytes() })
            .collect::<Vec<_>>()
    };
    let files = [
        b"\xef\xbb\xbfa \xc3\xa9\r".to_vec(),
        b"a \xe9\n\x1a".to_vec(),
        utf16(true),
        utf16(false),
        [vec![0xff, 0xfe], utf16(false)].concat(),
    ];
    assert_eq!(files.map(text::decode), ["a é\n"; 5]);
    assert_eq!(text::visible("\x1b[2J\u{202e}é"), "\\u{1b}[2J\\u{202e}é");
    assert_eq!(text::split_list("[1, 2], ',', '\\'', oct(1, 2)"), ["[1, 2]", "','", "'\\''", "oct(1, 2)"]);
}

/// This file was written by the first release, and must open in every later one.
const VERSION_1: &[u8] = include_bytes!("version-1.timg");

#[test]
fn an_image_of_version_1_opens_whole() {
    let image = Image::from_bytes(VERSION_1).unwrap();
    let code = (0..5).map(|address| image.instruction(address).unwrap().to_text(image.rounding, |_| None));
    assert_eq!(
        code.collect::<Vec<_>>(),
        ["li    r1, 1.5", "load  r2, [5]", "print r1", "bne   r2, 1000, 0", "halt"]
    );
    assert_eq!((image.width, image.rounding, image.entry, image.words.len()), (32, Rounding::Nearest, 0, 7));
    assert_eq!(Link::decode(image.words[6]), Some(Link { kind: LinkKind::Entry, address: 0 }));
    assert_eq!(image.labels().collect::<Vec<_>>(), [("main", 0), ("data", 5)]);
    assert_eq!(
        (image.symbol("K"), image.files[0].name.as_str(), image.lines[5].line),
        (Trits::integer(32, 1000), "version-1.tasm", 9)
    );
    assert_eq!(image.to_bytes(), VERSION_1);
}

#[test]
fn a_damaged_image_is_refused() {
    for index in 0..VERSION_1.len() {
        let mut bytes = VERSION_1.to_vec();
        bytes[index] ^= 0x10;
        assert!(
            Image::from_bytes(&bytes).is_err() && Image::from_bytes(&VERSION_1[..index]).is_err(),
            "byte {index}"
        );
    }
    let mut later = VERSION_1.to_vec();
    later[8] = 2;
    assert_eq!(Image::from_bytes(&later), Err(ImageError::Version(2)));
}

/// The narrowest machine leaves the least room for the escape and for a payload.
#[test]
fn every_opcode_takes_every_kind_of_operand_at_32_trits() {
    let registers = [0, 24].map(|index| Operand::Register(Register::new(index).unwrap()));
    let constants = ["0", "-1", "63", "-64", "85", "-86", "2863311530", "0.1", "true", "1+2i"]
        .map(|text| Operand::Constant(word(text, 32, Rounding::Truncate).unwrap()));
    let targets = [0, 99, 100, 164, MAX_MEMORY - 1].map(Operand::Address);
    for &opcode in Opcode::ALL {
        let choices = |slot: &Slot| match slot {
            Slot::Value | Slot::Offset => [&registers[..], &constants].concat(),
            Slot::Target => targets.to_vec(),
            Slot::Callee => [&registers[..], &targets].concat(),
            _ => registers.to_vec(),
        };
        let lists =
            opcode.slots().iter().map(choices).fold(vec![vec![]], |lists: Vec<Vec<Operand>>, choices| {
                lists
                    .iter()
                    .flat_map(|list| choices.iter().map(move |&next| [list, &[next][..]].concat()))
                    .collect()
            });
        for operands in lists {
            let (instruction, mut pool) = (Instruction::new(opcode, &operands).unwrap(), Pool::default());
            let encoded = instruction.encode(32, 100, &mut pool);
            assert_eq!(
                (encoded.type_of(), Instruction::decode(encoded, 100, &pool)),
                (Type::Instruction, Some(instruction))
            );
        }
    }
}

fn machine_width() -> impl Strategy<Value = u32> {
    prop::sample::select(&tfpu_isa_spec::MACHINE_WIDTHS[..])
}

/// Integers at and just past every limit of an immediate.
fn border() -> impl Strategy<Value = i128> {
    (0..31_u32, -1..=1_i128, any::<bool>(), any::<bool>()).prop_map(|(size, step, is_naf, negative)| {
        (if is_naf { (2 << size) / 3 } else { 1 << size } + step) * if negative { -1 } else { 1 }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_real_prints_as_a_literal_of_itself(index in 0..5_usize, m: i128, n: i128, shift in 0..128_u32, nearest: bool) {
        let (width, mode) = (tfpu_isa_spec::WIDTHS[index], Rounding::ALL[usize::from(nearest)]);
        let real = Value::real(Format::new(width).round(&Dyadic::new(m, (n >> shift).saturating_sub(127)), mode).value).encode(width).unwrap();
        prop_assert_eq!(word(&real.literal(mode), width, mode), Ok(real));
    }

    #[test]
    fn any_word_prints_as_a_literal_of_itself(index in 0..5_usize, nonzero: u128, sparse: u128, negative: u128) {
        let any = Trits::from_planes(tfpu_isa_spec::WIDTHS[index], nonzero & sparse, negative);
        prop_assert_eq!(word(&any.literal(Rounding::Truncate), any.width(), Rounding::Truncate), Ok(any));
    }

    #[test]
    fn doubles_convert_both_ways(x in prop::num::f64::ANY, m: i64, exponent in -1140..1000_i32) {
        let back = Word128::from_f64(x, Rounding::Truncate).and_then(Word128::to_f64);
        prop_assert_eq!(back, Some(x).filter(|x| !x.is_nan()));
        let exact = Dyadic::new(m, exponent);
        let decimal = if exponent < 0 { format!("{}e{exponent}", IBig::from(m) * IBig::from(5).pow(-exponent as usize)) } else { exact.to_fixed(0).to_string() };
        prop_assert_eq!(exact.to_f64(), decimal.parse::<f64>().unwrap());
        prop_assert_eq!(m.to_string().parse::<Word64>().unwrap().to_f64(), Some(m as f64));
    }

    #[test]
    fn instructions_decode_to_themselves(opcode in prop::sample::select(Opcode::ALL), width in machine_width(), address in 0..MAX_MEMORY, values in prop::array::uniform4((border(), 0..3_u8))) {
        let operand = |(slot, (value, kind)): (&Slot, (i128, u8))| match (slot, kind) {
            (Slot::Target, _) | (Slot::Callee, 1..) => Operand::Address((i128::from(address) + value).rem_euclid(MAX_MEMORY.into()) as u32),
            (Slot::Value | Slot::Offset, 1) => Operand::Constant(naf::encode(width, &value.into()).unwrap()),
            (Slot::Value | Slot::Offset, 2) => Operand::Constant(word(&format!("{value}.5"), width, Rounding::Truncate).unwrap()),
            _ => Operand::Register(Register::new(value.rem_euclid(if matches!(slot, Slot::Run(_)) { 25 } else { 32 }) as usize).unwrap()),
        };
        let instruction = Instruction::new(opcode, &opcode.slots().iter().zip(values).map(operand).collect::<Vec<_>>()).unwrap();
        let mut pool = Pool::default();
        let encoded = instruction.encode(width, address, &mut pool);
        prop_assert_eq!((encoded.type_of(), Instruction::decode(encoded, address, &pool)), (Type::Instruction, Some(instruction)));
    }

    #[test]
    fn links_decode_to_themselves(width in machine_width(), address in 0..=MAX_MEMORY, is_entry: bool) {
        let link = Link { kind: if is_entry { LinkKind::Entry } else { LinkKind::Return }, address };
        prop_assert_eq!((link.encode(width).type_of(), Link::decode(link.encode(width))), (Type::Link, Some(link)));
    }
}
