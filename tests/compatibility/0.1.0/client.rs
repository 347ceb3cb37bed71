//! A client of the public items of release 0.1.0. Its matches have no wildcard, and its struct
//! literals name every field, so it stops compiling if a closed type grows.

use std::{collections::HashSet, error::Error, fmt, hash::Hash, str::FromStr, sync::atomic::AtomicBool};

use tfpu_assembler::{Assembler, Diagnostic, Diagnostics, disassemble, listing, nearest};
use tfpu_emulator::{
    Alu, AluKind, Answer, Config, Guard, Guards, Input, LoadError, Machine, Number, Number8, Number64,
    Outcome, Place, Query, QueryError, Stop, TrapKind,
    debug::{Debugger, Direction, Event, Expression, HISTORY, Motion, Trigger},
    faults::{Campaign, CampaignError, Verdict},
};
use tfpu_isa_spec::{
    Dyadic, Flags, Format, IBig, Image, ImageError, Instruction, Lane, Link, LinkKind, Literal, LiteralError,
    MACHINE_WIDTHS, MAX_MEMORY, Op, Opcode, Operand, Plane, PointType, Pool, Rational, Register, Rounded,
    Rounding, Shape, SourceFile, SourceLine, Symbol, Trit, Trits, Type, Value, WIDTHS, Word, Word16, Word32,
    naf, text,
};
use tfpu_lab::{
    Table,
    accuracy::{EXACT, Experiment},
    compare::{Basis, Comparison, SIZES},
    fpcore,
    security::Scenario,
    vectors::{self, Judgement, Words},
};

type Done = Result<(), Box<dyn Error>>;

const SOURCE: &str = ".const K = 2\nmain: read r1\nmul r1, r1, K\nprint r1\nhalt";

fn integer(value: i128) -> Trits {
    Trits::integer(64, value).unwrap()
}

/// Numbers the variants of a closed enum, and checks the number of one value.
macro_rules! closed {
    ($value:expr => $number:literal; $($variant:pat => $each:literal),+) => {
        assert_eq!(match $value { $($variant => $each),+ }, $number)
    };
}

#[test]
fn closed_enums_have_no_new_variants() {
    closed!(Rounding::default() => 0; Rounding::Truncate => 0, Rounding::Nearest => 1);
    closed!(Alu::default().kind() => 0; AluKind::Fast => 0, AluKind::Gate => 1, AluKind::Check => 2);
    closed!(integer(3).get(0) => -1; Trit::Minus => -1, Trit::Zero => 0, Trit::Plus => 1);
    closed!(Place::Memory(1) => 1; Place::Register(_) => 0, Place::Memory(_) => 1);
    closed!(Operand::Address(1) => 2; Operand::Register(_) => 0, Operand::Constant(_) => 1, Operand::Address(_) => 2);
    closed!(LinkKind::Return => 1; LinkKind::Entry => 0, LinkKind::Return => 1);
    closed!(Direction::Backward => 1; Direction::Forward => 0, Direction::Backward => 1);
    closed!(Basis::ALL[2] => 2; Basis::Digits => 0, Basis::Information => 1, Basis::Storage => 2);
    closed!(Shape::of(Type::Cvec2).unwrap() => 2; Shape::Number => 0, Shape::Vector => 1, Shape::ComplexVector => 2);
    closed!(Verdict::Hung => 2; Verdict::Masked => 0, Verdict::Trapped => 1, Verdict::Hung => 2, Verdict::SilentlyWrong => 3);
    closed!(Answer::from(Err(TrapKind::Type)) => 2; Answer::Word(_) => 0, Answer::Type(_) => 1, Answer::Trap(_) => 2);
    let (point, lane) = Lane::decode("1.5".parse::<Word16>().unwrap().trits()).unwrap();
    closed!(point => 1; PointType::Real => 1, PointType::Imaginary => 2, PointType::Instruction => 3, PointType::Link => 4);
    closed!(lane => 2; Lane::Zero => 0, Lane::Infinite { negative: _ } => 1, Lane::Finite { exponent: _, significand: _ } => 2);
    closed!(vectors::judge("1 -> 0t00000001 x", 8, Rounding::Truncate) => 1;
        Judgement::Right => 0, Judgement::Wrong { expected: _, given: _, reasons: _ } => 1, Judgement::Malformed(_) => 2);
}

#[test]
fn arrays_keep_their_lengths_and_enums_their_numbers() {
    assert_eq!((WIDTHS, MACHINE_WIDTHS, SIZES), ([8, 16, 32, 64, 128], [32, 64, 128], [8, 16, 32, 64]));
    assert_eq!(Rounding::ALL.map(Rounding::name), ["truncate", "nearest"]);
    assert_eq!((Trit::ALL.len(), Basis::ALL.len(), Trit::Minus as i8, PointType::Link as u8), (3, 3, -1, 4));
    assert_eq!([Flags::INEXACT, Flags::OVERFLOW, Flags::UNDERFLOW].map(Flags::bits), [1, 3, 5]);
    assert_eq!([Opcode::Alu(Op::Add), Opcode::Nop].map(Opcode::number), [1, 96]);
    let limits: (u32, usize, usize, usize) =
        (MAX_MEMORY, Image::MAX_WORDS, tfpu_assembler::MAX_SOURCE, HISTORY);
    assert!(limits.0 >= 1 << 24 && limits.1 >= 1 << 21 && limits.2 >= 128 << 20 && limits.3 >= 1_500_000);
}

#[test]
fn types_keep_their_traits() {
    fn plain<T: Copy + Eq + fmt::Debug + Send + Sync>() {}
    fn key<T: Clone + Eq + Hash + fmt::Display>() {}
    fn shared<T: Clone + fmt::Debug + Default + Send + Sync>() {}
    fn error<T: Error + Send + Sync + 'static>() {}
    fn number<
        T: PartialOrd + From<f64> + FromStr + std::ops::Neg + std::ops::RemAssign + std::ops::BitXor,
    >() {
    }
    let checks = [
        plain::<(Number8, Number64, Word32, Trits, Flags, Rounding, Op, Opcode, Type, Link, Format)>,
        plain::<(Place, Answer, Outcome, TrapKind, Guard, Guards, AluKind, Instruction, Register)>,
        key::<Trits>,
        key::<Word32>,
        key::<Dyadic>,
        key::<Flags>,
        shared::<(Alu, Assembler, Config, Pool, Dyadic)>,
        error::<Diagnostics>,
        error::<LiteralError>,
        error::<ImageError>,
        error::<LoadError>,
        error::<QueryError>,
        error::<CampaignError>,
        number::<Number64>,
    ];
    checks.iter().for_each(|check| check());

    #[derive(Debug, PartialEq, Eq)]
    struct Pair(Number64, Number64);
    assert_eq!(Pair(1.5.into(), 2.0.into()), Pair("1.5".parse().unwrap(), "2.0".parse().unwrap()));
}

#[test]
fn words_and_arithmetic() -> Done {
    fn hypotenuse<P: Plane>(a: Word<P>, b: Word<P>) -> Number<P> {
        let (a, b) = (Number::from(a), Number::from(b));
        a.mul_add(a, b * b).sqrt()
    }
    let (three, four): (Word32, Word32) = ("3.0".parse()?, Word32::from_f64(4.0, Rounding::Nearest).unwrap());
    assert_eq!(hypotenuse(three, four).to_f64(), Some(5.0));
    assert_eq!(Number::apply(Op::Sqrt, [-Number::from(three)]).word(), Err(TrapKind::Domain));
    assert_eq!(size_of::<Word32>(), 8);

    let mut alu = Alu::new(AluKind::Check, Rounding::Nearest);
    let quotient = alu.apply(Op::Div, &[four, three])?;
    let expected = Rounded { value: quotient.trits(), flags: std::mem::take(&mut alu.flags) };
    assert_eq!(alu.evaluate(Op::Div, 32, &[four.trits(), three.trits()]), Ok(expected));
    assert_eq!((expected.flags, alu.flags, alu.mismatch()), (Flags::INEXACT, Flags::NONE, None));
    assert!(alu.costs().any(|(unit, cost)| unit.name() == "divider" && cost.cells > 0));
    let (outcome, stages) = Alu::explain(Op::Div, 32, &[four.trits(), three.trits()], alu.rounding);
    assert!(outcome == Ok(expected) && stages.iter().any(|stage| !stage.signals.is_empty()));
    assert_eq!("div 4.0, 3.0".parse::<Query>()?.answer(&mut alu, 32), Answer::Word(expected));

    let Rounded { value, flags } = Format::new(4).round(&Dyadic::new(69, -6), Rounding::Nearest);
    assert_eq!(
        (value.to_f64(), flags, Format::of_lanes(32, 2).max_exponent()),
        (1.125, Flags::INEXACT, IBig::from(10922))
    );
    assert_eq!(Value::decode(three.trits()), Value::Finite(Shape::Number, vec![Dyadic::new(3, 0)]));
    let literal = Literal::number(vec![Rational::ZERO, Rational::from(IBig::from(2))]);
    assert_eq!(literal.to_word(32, alu.rounding)?.value.literal(alu.rounding), "2.0i");
    assert_eq!(
        (naf::largest(8), integer(-7).weigh(), text::decode(*b"a\r\n")),
        (170.into(), (true, 7), "a\n".into())
    );
    let link = Link { kind: LinkKind::Entry, address: 5 };
    assert_eq!((Link::decode(link.encode(32)), link.encode(32).type_of()), (Some(link), Type::Link));
    Ok(())
}

#[test]
fn assembling() -> Done {
    let mut assembler = Assembler::default();
    (assembler.width, assembler.rounding) = (Some(64), Some(Rounding::Nearest));
    assembler.library = Some(|name| (name == "program").then_some(SOURCE));
    let image = assembler.assemble("main", ".include \"program\"")?;
    assert_eq!(image.symbols[0], Symbol { name: "K".into(), is_label: false, value: integer(2) });
    assert_eq!(image.files[0], SourceFile { name: "main".into(), text: ".include \"program\"".into() });
    assert_eq!(image.lines[0], SourceLine { file: 1, line: 2 });
    assert_eq!(Image::from_bytes(&image.to_bytes())?, image);
    assert_eq!(assembler.assemble("again", disassemble(&image))?.words, image.words);
    assert!(listing(&image).any(|line| line.to_string().contains("halt")));

    let operands = [Operand::Register(Register::SP), Operand::Constant(integer(3))];
    let typed = assembler.instruction("li sp, K + 1", &image)?;
    assert_eq!(Instruction::new(Opcode::Li, &operands), Some(typed));
    let mut pool = Pool::default();
    assert_eq!(Instruction::decode(typed.encode(64, 0, &mut pool), 0, &pool), Some(typed));

    let Diagnostics(errors) = assembler.assemble("bad", "main: hlt").unwrap_err();
    assert_eq!((errors[0].place(), errors[0].hint()), (("bad", 1), nearest("hlt", ["halt"]).as_deref()));
    let own = Diagnostics(vec![Diagnostic::new("mine", "file", "text", 0..4).with_hint(None)]);
    assert!(own.to_string().starts_with("error: mine"));
    Ok(())
}

#[test]
fn running_and_debugging() -> Done {
    let (image, r1) = (Assembler::default().assemble("double", SOURCE)?, Register::new(1).unwrap());
    let mut config = Config::default();
    (config.memory, config.alu, config.guards) = (256, AluKind::Gate, Guards::ALL.without(Guard::LinkType));
    let (mut machine, mut output) = (Machine::new(&image, config)?, Vec::new());
    machine.replace_input(Input::new(&b"1.5"[..]));
    let Stop::Trapped(trap) = machine.run(10, &mut output) else { panic!("a real times an integer") };
    assert_eq!((trap.kind, trap.guard, trap.address), (TrapKind::Type, Some(Guard::DataType), 1));
    machine.set(Place::Register(r1), integer(4));
    let undo = machine.step(&mut output).map_err(|_| "a step")?;
    assert_eq!((undo.places().collect(), machine.register(r1)), (vec![Place::Register(r1)], integer(8)));
    machine.undo(undo);
    assert!(matches!(machine.run(10, &mut output), Stop::Halted));
    assert_eq!((output.as_slice(), machine.steps()), (&b"8\n"[..], 4));

    let mut debugger = Debugger::new(&image, Config::default(), Input::from_bytes("21"))?;
    debugger.step_limit = 100;
    let condition =
        Expression::Apply(Op::Gt, vec![Expression::Register(r1), Expression::Constant(integer(30))]);
    let number = debugger.add(Trigger::Value(Place::Register(r1)), Some(condition), false);
    let mut go = |motion, direction| debugger.resume(motion, direction, &mut output, &AtomicBool::new(false));
    assert!(
        matches!(go(Motion::Continue, Direction::Forward), Event::Watch { new, .. } if new == integer(42))
    );
    assert!(matches!(go(Motion::Step(1), Direction::Backward), Event::Arrived));
    assert_eq!(Expression::Pc.evaluate(debugger.machine()), Ok(integer(1)));
    assert_eq!(debugger.breakpoints()[&number].hits, 1);

    let mut campaign = Campaign::default();
    (campaign.input, campaign.runs) = (b"21".to_vec(), 10);
    assert_eq!(campaign.run(&image, || {})?.values().flat_map(|counts| counts.values()).sum::<u32>(), 10);
    Ok(())
}

#[test]
fn experiments() -> Done {
    let case = vectors::cases(Op::Mul, 16, Rounding::Nearest, 1).next().unwrap();
    assert_eq!(vectors::judge(&case.to_string(), 16, Rounding::Nearest), Judgement::Right);
    assert_eq!((case.op, case.operands.len(), case.to_hex().len()), (Op::Mul, 2, 29));
    let mut words = Words::new(32, 1, 0);
    let types: HashSet<_> =
        words.types().into_iter().map(|wanted| words.of_type(wanted).type_of().name()).collect();
    assert!(types.contains("complex"));

    let file = fpcore::File::parse("file", "(FPCore half (x) :pre (<= 1 x 2) (/ x 2))")?;
    let kernel = file.compile(file.find("half").unwrap())?;
    assert_eq!(kernel.arguments().collect::<Vec<_>>(), ["x"]);
    Assembler::default().assemble("half", kernel.to_assembly())?;
    assert_eq!(
        fpcore::parse_argument("1/4", 32, Rounding::Truncate),
        Some("0.25".parse::<Word32>()?.trits())
    );
    let mut experiment = Experiment::default();
    (experiment.samples, experiment.seed, experiment.widths) = (4, 1, vec![64]);
    let report = experiment.report(vec![experiment.measure(&file, 0)?]);
    assert!(report.records().to_csv().contains("half") && report.plot().contains("<svg"));
    assert!(report.overview().to_string().contains("half") && EXACT.to_string() == "40");

    assert!(Comparison::new(&[16], &[Basis::Digits]).factors().to_json().is_array());
    assert!(Scenario::parse("bare", "main: halt", &Assembler::default()).is_err());
    let mut table = Table::new(["name", "count"]);
    table.push(["a".into(), 1.into()]);
    assert_eq!(table.to_csv(), "name,count\na,1\n");
    Ok(())
}
