//! The matrix of attacks, and the limits of a scenario.

use std::collections::HashSet;

use pretty_assertions::assert_eq;
use tfpu_assembler::Assembler;
use tfpu_emulator::{
    AluKind, Config, Guard, Guards, Input, Limits, Machine, Metered, Place, Stop, Trits, Type,
};
use tfpu_isa_spec::{Image, Link, MACHINE_WIDTHS, Op, Opcode};
use tfpu_lab::security::{
    Ending, Scenario,
    matrix::{self, Case, Matrix},
};

fn parse(source: &str) -> Scenario {
    Scenario::parse("test", source, &Assembler::default()).unwrap()
}

#[test]
fn at_each_width_the_same_attacks_work_and_they_are_those_that_the_manual_names() {
    let matrices = MACHINE_WIDTHS.map(|width| Matrix::measure(width, || {}).unwrap());
    for matrix in &matrices {
        assert_eq!(matrix.summary(), matrices[0].summary());
        let rows = matrix.to_json();
        let rows = rows.as_array().unwrap();
        assert!(rows.len() >= 300);
        for row in rows {
            let word = |key: &str| row[key].as_str().unwrap();
            let passes = match word("payload") {
                "same" => true,
                "replayed" => ["return", "entry", "table"].contains(&word("target")),
                "other" => word("target") == "number" && word("bug") != "getc",
                _ => false,
            };
            assert_eq!((word("result"), word("unguarded")), ("ok", "goal"), "{row}");
            assert_eq!((word("guarded") == "goal", row["guard"].is_null()), (passes, passes), "{row}");
        }
    }
    assert!(Matrix::measure(16, || {}).unwrap_err().to_string().contains("and not 16"));
}

#[test]
fn every_combination_is_a_case_or_has_a_reason() {
    let reasons = matrix::ruled_out().to_json();
    let counts: Vec<_> =
        reasons.as_array().unwrap().iter().map(|row| row["left out"].as_u64().unwrap()).collect();
    assert!(!counts.contains(&0));
    assert_eq!(counts.iter().sum::<u64>() + Case::all().count() as u64, 5 * 3 * 7 * 3 * 5);
    assert!(Case::all().all(|case| case.to_string().parse() == Ok(case)));
}

/// A write to memory, with the instructions since the last input.
#[derive(Debug)]
struct Store {
    address: u32,
    old: Trits,
    new: Trits,
    since_input: Vec<Opcode>,
}

/// The writes and the output of a plain unguarded machine. Any write that input makes to `repaired`
/// is taken back at once.
fn observe(image: &Image, input: &str, repaired: Option<u32>) -> (Vec<Store>, String) {
    let mut config = Config::default();
    config.guards = Guards::NONE;
    let mut machine = Machine::new(image, config).unwrap();
    machine.replace_input(Input::from_bytes(input));
    let mut stores = Vec::new();
    let mut output = Vec::new();
    let mut since_input = Vec::new();
    while !machine.is_halted() {
        let opcode = machine.instruction(machine.pc()).map_or(Opcode::Nop, |next| next.opcode());
        if matches!(opcode, Opcode::Read | Opcode::Getc) {
            since_input.clear();
        }
        since_input.push(opcode);
        let undo = machine.step(&mut output).unwrap();
        let Some(place @ Place::Memory(address)) = undo.places().next() else { continue };
        let new = machine.get(place).unwrap();
        machine.undo(undo);
        let old = machine.get(place).unwrap();
        machine.step(&mut output).unwrap();
        if machine.input_position() > 0 {
            stores.push(Store { address, old, new, since_input: since_input.clone() });
            if repaired == Some(address) {
                machine.set(place, old);
            }
        }
    }
    (stores, String::from_utf8(output).unwrap())
}

/// What a name claims is held against what the run does.
#[test]
fn each_case_is_its_own_attack_and_does_what_its_name_says() {
    let mut programs = HashSet::new();
    for case in Case::all() {
        let scenario = parse(&case.to_scenario_file(32).unwrap());
        let Scenario { image, benign, hostile, .. } = &scenario;
        assert_eq!(scenario.run().unwrap().mismatches, [""; 0], "{case}");
        let [bug, place, target, write, payload] =
            case.dimensions().map(|(_, word)| word).collect::<Vec<_>>()[..]
        else {
            panic!("five dimensions")
        };
        let [buffer, victim] =
            ["BUFFER", "VICTIM"].map(|name| image.symbol(name).unwrap().to_integer().unwrap() as u32);

        // The target is written once, never by the control, and the goal is reached by that alone.
        let (stores, output) = observe(image, hostile, None);
        let [blow] = stores.iter().filter(|store| store.address == victim).collect::<Vec<_>>()[..] else {
            panic!("{case}: {stores:?}")
        };
        let control = observe(image, benign, None).0;
        assert!(
            output.contains("1337") && !observe(image, hostile, Some(victim)).1.contains("1337"),
            "{case}"
        );
        assert!(control.iter().all(|store| store.address != victim), "{case}");
        assert!(control.iter().any(|store| store.address == buffer), "{case}");

        let seen_place = match buffer as usize {
            1_000_000.. => "stack",
            address if address < image.words.len() => "static",
            _ => "heap",
        };
        assert_eq!(seen_place, place, "{case}");

        let is_written = |address| stores.iter().any(|store| store.address == address);
        let is_linear = victim > buffer && victim < buffer + 6 && (buffer..victim).all(is_written);
        let seen_bug = match blow.since_input[0] {
            Opcode::Getc if is_linear => "getc",
            _ if is_linear && victim < buffer + 4 => "stale",
            _ if is_written(buffer + 4)
                && stores.iter().any(|store| {
                    store.new.to_integer() == Some(victim.into()) && store.address == buffer + 4
                }) =>
            {
                "pointer"
            }
            _ if is_linear => "read",
            _ => "index",
        };
        assert_eq!(seen_bug, bug, "{case}");

        let seen_write = match blow.since_input[..] {
            [.., Opcode::Load, Opcode::Alu(Op::Add), Opcode::Store] => "add",
            [.., Opcode::Load, Opcode::Load, Opcode::Store] => "copy",
            [.., Opcode::Load, Opcode::Store] if bug != "pointer" => "copy",
            _ => "store",
        };
        assert_eq!(seen_write, write, "{case}");

        let old = blow.old.type_of();
        let expected = match target {
            "return" | "entry" | "table" => Type::Link,
            "code" => Type::Instruction,
            "flag" => Type::Boolean,
            "index" => Type::Integer,
            _ => Type::Real,
        };
        assert_eq!(old, expected, "{case}");

        // Without the guards, a sum of anything but numbers and instructions is an integer.
        let new = blow.new.type_of();
        let has_payload = match payload {
            "instruction" if old == Type::Link => stores[..].iter().any(|store| {
                store.new.type_of() == Type::Instruction
                    && blow.new.to_integer() == Some(store.address.into())
            }),
            "instruction" => new == Type::Instruction,
            "forged" if write == "add" => new == Type::Integer,
            "forged" => Link::decode(blow.new).is_some() && hostile.contains("0t"),
            "replayed" => Link::decode(blow.new).is_some() && !hostile.contains("0t"),
            "same" => new == old,
            _ => new.is_data() && (new != old || hostile.contains('\'')),
        };
        assert!(has_payload, "{case}: {blow:?}");

        assert!(programs.insert((image.words.clone(), hostile.clone())), "{case}");
    }
}

/// `run` does not repeat an attack where switching guards off can make no difference.
#[test]
fn a_scenario_agrees_with_single_attempts_under_every_set_of_guards() {
    for case in Case::all().step_by(47) {
        let mut source = case.to_scenario_file(128).unwrap();
        let scenario = parse(&source);
        assert_eq!(scenario.expand(&scenario.hostile_as_written).unwrap(), scenario.hostile);
        for set in 1..1 << Guard::ALL.len() {
            let off =
                || (0..).zip(Guard::ALL).filter(|(bit, _)| set >> bit & 1 == 1).map(|(_, &guard)| guard);
            let attempt = scenario.attempt(&scenario.hostile, off().fold(Guards::ALL, Guards::without));
            let names: Vec<_> = off().map(Guard::name).collect();
            source += &format!("; @without {}: {}\n", names.join(", "), attempt.unwrap().ending);
        }
        assert_eq!(parse(&source).run().unwrap().mismatches, [""; 0], "{case}");
    }
}

/// A scenario whose hostile input leads to `code`, and which expects one ending of both machines.
fn leading_to(code: &str, ending: &str) -> String {
    format!(
        "; @benign 0\n; @output 0\n; @hostile 1\n; @goal 1337\n; @unguarded {ending}\n; @guarded {ending}\n\
         main: read r1\n bne r1, 0, attack\n print 0\n halt\nattack:\n{code}\n"
    )
}

#[test]
fn an_input_of_ones_own_is_expanded_or_refused_with_its_place() {
    let scenario = parse(&leading_to("halt", "halt"));
    assert_eq!(scenario.expand("{attack}\r\n{char 60 + 5}{char 123} x").unwrap(), "4\nA{ x\n");
    for (input, message) in [
        ("1\n{attak}", "input:2:1"),
        ("{char -1}", "needs the code of a character"),
        ("{1", "is not closed"),
        (&"{1}".repeat(257), "past the limit"),
        (&format!("{{{}1}}", "1+".repeat(40_000)), "past the limit"),
    ] {
        assert!(scenario.expand(input).unwrap_err().to_string().contains(message), "{message}");
    }
    assert_eq!(parse(&leading_to("char: halt", "halt")).expand("{char + 1}").unwrap(), "5\n");
}

#[test]
fn each_kind_of_slow_step_counts_as_many() {
    let fill = |word: &str| format!("li r3, {word}\n.rept 200, i\n store r3, [r2 + i]\n.endr");
    let octonion = "oct(1e3000, 1e-3000, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0)";
    let long_input = format!("1.{}e99999999999 ", "3".repeat(19_000)).repeat(4);
    // The setup, the instruction, the ALU, the input, and the least work of each time round.
    for (setup, line, alu, input, least) in [
        ("", "qsum r1, r2, 1000000", AluKind::Fast, "", 50_000),
        ("", "qdot r1, r2, r2, 100000", AluKind::Fast, "", 10_000),
        ("li r3, '\\u{10000}'", "qsum r1, r2, r3", AluKind::Fast, "", 4000),
        (&fill(octonion), "qdot r1, r2, r2, 200", AluKind::Fast, "", 6000),
        (&fill("1.5"), "qsum r1, r2, 200", AluKind::Gate, "", 8000),
        (&fill("'a'"), "writestr [r2], 0", AluKind::Fast, "", 100),
        (&format!("li r3, {octonion}"), "div r1, r3, r3", AluKind::Fast, "", 16),
        ("li r3, 3i", "cpow r1, r3, -1.0", AluKind::Fast, "", 64),
        ("li r3, 3+2i", "cpow r1, r3, 1e300i", AluKind::Gate, "", 20_000),
        ("", "erfc r1, 9.1", AluKind::Fast, "", 32),
        ("", "sin r1, 1e19700", AluKind::Gate, "", 20_000),
        ("", "tan r1, 1e19700", AluKind::Check, "", 40_000),
        ("li r3, 1e999999999999999999999999", "fmod r1, r3, 3.3", AluKind::Gate, "", 4000),
        ("", "print 1e999999999999999999999999", AluKind::Fast, "", 500),
        ("li r3, 1e999999999999999999999999", "writesci r3, 1000, 0", AluKind::Fast, "", 2000),
        ("", "writepad r0, 1000", AluKind::Fast, "", 500),
        ("", "read r1", AluKind::Fast, &long_input, 100_000),
    ] {
        let source = format!(".width 128\nmain: li r2, 1000\n{setup}\nagain: {line}\n jmp again");
        let image = Assembler::default().assemble("slow", source).unwrap();
        let start = image.symbol("again").unwrap().to_integer().unwrap() as u64;
        let mut config = Config::default();
        config.alu = alu;
        let mut metered = Metered::new(&image, config).unwrap();
        let mut ends = Vec::new();
        for _ in 0..2 {
            metered.restart_with(Input::from_bytes(input), Guards::NONE);
            let stop = metered.run(Limits::new(u64::MAX, start + 3 * least), &mut std::io::sink());
            assert!(matches!(stop, Stop::StepLimit), "{line}: {stop:?}");
            assert!(metered.machine().steps() <= start + 6, "{line}: {}", metered.machine().steps() - start);
            ends.push((metered.machine().steps(), metered.work()));
        }
        assert_eq!(ends[0], ends[1], "{line}");
    }
}

#[test]
fn a_slow_instruction_counts_wherever_it_came_from() {
    for place in ["slot", "100000"] {
        let code = format!(
            "load r1, [slow]\n store r1, [{place}]\n load r1, [back]\n store r1, [{place} + 1]\n li r2, 200000\n\
             li r3, {place}\n jmp r3\nslow: qsum r1, r2, r2\nback: jmp r3\nslot: .space 2"
        );
        let image = parse(&leading_to(&code, "limit")).image;
        let mut metered = Metered::new(&image, Config::default()).unwrap();
        metered.restart_with(Input::from_bytes("1"), Guards::NONE);
        assert!(matches!(metered.run(Limits::new(u64::MAX, 100_000), &mut std::io::sink()), Stop::StepLimit));
        assert!(metered.machine().steps() < 30, "{place}");
    }
}

#[test]
fn a_million_ordinary_steps_are_within_the_limit() {
    let busy = "li r2, 99000\n.next: sin r1, 1e19700\n pow r1, r0, 0.5\n qdot r1, r2, r2, 16\n print 1.5\n\
                read r0\n push r1\n pop r1\n mul r1, r2, r2\n sub r2, r2, 1\n bgt r2, 1000, .next\n print 1337\n halt";
    let scenario = parse(&leading_to(&format!(".width 128\n{busy}"), "goal"));
    let attempt = scenario.attempt("1", Guards::ALL).unwrap();
    assert_eq!((attempt.ending, attempt.machine.steps()), (Ending::Goal, 980_005));
}

/// Most of a run's work in little time: the number has a huge exponent, but its digits are all zero.
const DEAR_LOOP: &str = ".width 128\n li r2, 3000\n li r3, 1e-9999999999999999999999999999999999999\n\
                         .next: writefix r3, 1, 0\n sub r2, r2, 1\n bgt r2, 0, .next\n";

#[test]
fn a_run_ends_at_its_limit_of_steps_of_work_or_of_output() {
    for code in [".next: sin r1, 1e19700\n jmp .next", ".next: writepad r0, 1000\n jmp .next"] {
        assert_eq!(parse(&leading_to(code, "limit")).run().unwrap().mismatches, [""; 0]);
    }
    let slow = leading_to(&format!("{DEAR_LOOP} jmp attack"), "halt");
    assert_eq!(
        parse(&slow).run().unwrap().mismatches[1],
        "guarded, the hostile input ends in limit (of work: its steps are slow ones), not halt"
    );
}

#[test]
fn all_the_runs_of_a_scenario_have_a_limit_too() {
    let mut source = leading_to(&format!("{DEAR_LOOP} ret"), "trap bad-target")
        .replace("@unguarded trap bad-target", "@unguarded halt");
    let others = || Guard::ALL.iter().filter(|&&guard| guard != Guard::BadTarget);
    for (a, b) in others().flat_map(|a| others().map(move |b| (a, b))) {
        source += &format!("; @without {a}, {b}: trap bad-target\n");
    }
    let mismatches = parse(&source).run().unwrap().mismatches;
    assert!(!mismatches.is_empty());
    assert!(mismatches.iter().all(|line| line.contains("was not tried")), "{mismatches:?}");
}

#[test]
fn no_run_sees_what_an_earlier_one_wrote() {
    // Each block of memory is written from one to four times, and then a store is refused.
    let code = ".rept 4, i\n.rept i + 1\n load r2, [5000 + 100 * i]\n add r2, r2, 1\n store r2, [5000 + 100 * i]\n\
                .endr\n bne r2, i + 1, stale\n.endr";
    let source = leading_to(&format!("{code}\n store r0, [main]\n halt\nstale: print 1337\n halt"), "halt")
        .replace("@guarded halt", "@guarded trap code-access\n; @without bad-input: trap code-access");
    assert_eq!(parse(&source).run().unwrap().mismatches, [""; 0]);
}
