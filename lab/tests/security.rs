//! The matrix of attacks, and the limits of a scenario.

use std::collections::{HashMap, HashSet};

use pretty_assertions::assert_eq;
use tfpu_assembler::Assembler;
use tfpu_emulator::{
    AluKind, Config, Guard, Guards, Input, Limits, Machine, Metered, Place, Stop, Trits, Type,
};
use tfpu_isa_spec::{Image, Link, MACHINE_WIDTHS, Op, Opcode};
use tfpu_lab::security::{
    Ending, Scenario,
    matrix::{self, Case, CaseError, Matrix},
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

            // Only `link-type` stands between a real link and its use as an index.
            let needs_link_type = word("payload") == "replayed" && word("target") == "index";
            assert_eq!(row["without"]["link-type"] == "goal", passes || needs_link_type, "{row}");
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

#[test]
fn only_what_no_program_could_do_is_called_impossible() {
    let reasons = matrix::ruled_out().to_json();
    let omission = |name: &str| match name.parse::<Case>() {
        Err(CaseError::RuledOut { reason, .. }) => {
            let row = reasons.as_array().unwrap().iter().find(|row| row["because"] == reason).unwrap();
            row["as"].as_str().unwrap()
        }
        other => other.map(|_| "a case").unwrap(),
    };
    for (name, expected) in [
        ("index-static-index-copy-replayed", "a case"),
        ("read-heap-index-add-forged", "a case"),
        ("pointer-heap-return-add-instruction", "a case"),
        ("getc-static-index-copy-replayed", "a repeat"),
        ("pointer-stack-entry-copy-forged", "a repeat"),
        ("read-stack-flag-add-same", "a repeat"),
        ("read-heap-return-store-other", "not built"),
        ("stale-static-code-store-instruction", "not built"),
        ("read-stack-entry-add-instruction", "not built"),
        ("index-heap-code-store-forged", "misnamed"),
        ("index-heap-code-copy-replayed", "misnamed"),
        ("read-stack-flag-copy-replayed", "misnamed"),
        ("read-stack-number-store-instruction", "misnamed"),
        ("read-stack-entry-store-same", "impossible"),
        ("read-stack-entry-store-replayed", "impossible"),
        ("getc-stack-entry-store-forged", "impossible"),
    ] {
        assert_eq!(omission(name), expected, "{name}");
    }
}

/// The bounds are taken from the runs, and the groups from the list of cases.
#[test]
fn the_summary_counts_stray_accesses_and_groups_as_the_cases_show_them() {
    let matrix = Matrix::measure(32, || {}).unwrap();
    let rows = matrix.to_json();
    let mut groups = HashMap::<_, HashSet<_>>::new();
    let mut strays = 0;
    let mut same_within_bounds = 0;
    for (case, row) in Case::all().zip(rows.as_array().unwrap()) {
        let word = |key: &str| row[key].as_str();
        let group = groups.entry(["target", "write", "payload"].map(word)).or_default();
        group.insert(["guarded", "guard"].map(word));
        if row["guarded"] != "goal" {
            continue;
        }
        let Scenario { image, hostile, .. } = parse(&case.to_scenario_file(32).unwrap());
        let address = |name| Some(image.symbol(name)?.to_integer()? as u32);
        let [buffer, victim] = ["BUFFER", "VICTIM"].map(|name| address(name).unwrap());
        let writes_outside = !(buffer..buffer + 4).contains(&victim);
        let last_input = hostile.split_whitespace().last().unwrap();
        let reads_outside = address("choices").is_some() && !["0", "1"].contains(&last_input);
        if writes_outside || reads_outside {
            strays += 1;
        } else if row["payload"] == "same" {
            same_within_bounds += 1;
        }
    }
    let remaining = matrix.remaining().to_json();
    let classes = || remaining.as_array().unwrap().iter();
    assert_eq!(classes().map(|class| class["out of bounds"].as_u64().unwrap()).sum::<u64>(), strays);
    for class in classes() {
        match class["what would stop it"].as_str().unwrap() {
            "pointers with bounds" => assert_eq!(class["attacks"], class["out of bounds"]),
            "pointers that expire" => assert_eq!(class["attacks"], same_within_bounds),
            mechanism => assert_ne!(mechanism, "-"),
        }
    }
    let varied = groups.values().filter(|endings| endings.len() > 1).count();
    assert!(matrix.summary().contains(&format!("ending in {varied} of the {}.", groups.len())));
}

/// A write to memory, with the instructions since the last input.
#[derive(Debug)]
struct Store {
    address: u32,
    old: Trits,
    new: Trits,
    since_input: Vec<Opcode>,
}

/// The writes and the output of a plain unguarded machine. Any write that input makes to the address
/// in `replaced` gives way at once to the word beside it.
fn observe(image: &Image, input: &str, replaced: Option<(u32, Trits)>) -> (Vec<Store>, String) {
    let mut config = Config::default();
    config.guards = Guards::NONE;
    let mut machine = Machine::new(image, config).unwrap();
    machine.replace_input(Input::from_bytes(input));
    let mut stores = Vec::new();
    let mut output = Vec::new();
    let mut since_input = Vec::new();
    while !machine.is_halted() && machine.steps() < 1000 {
        let opcode = machine.instruction(machine.pc()).map_or(Opcode::Nop, |next| next.opcode());
        if matches!(opcode, Opcode::Read | Opcode::Getc) {
            since_input.clear();
        }
        since_input.push(opcode);
        let Ok(undo) = machine.step(&mut output) else { break };
        let Some(place @ Place::Memory(address)) = undo.places().next() else { continue };
        let new = machine.get(place).unwrap();
        machine.undo(undo);
        let old = machine.get(place).unwrap();
        machine.step(&mut output).unwrap();
        if machine.input_position() > 0 {
            stores.push(Store { address, old, new, since_input: since_input.clone() });
            if let Some((victim, word)) = replaced
                && victim == address
            {
                machine.set(place, word);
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
            output.contains("1337") && !observe(image, hostile, Some((victim, blow.old))).1.contains("1337"),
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

        // A link is named as one only where its address matters.
        if let Some(link) = Link::decode(blow.new) {
            let elsewhere = Link { address: link.address + 1, ..link }.encode(32);
            assert!(!observe(image, hostile, Some((victim, elsewhere))).1.contains("1337"), "{case}");
        }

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
fn an_expectation_after_code_gets_a_warning_and_does_not_count() {
    for (code, count) in [
        ("halt ; @without bad-target: goal", 1),
        ("x: ;; @goal 0\r\n halt;@output é", 2),
        ("print ';' ; the bug ; @guarded goal\n halt", 1),
        ("print '\\'' ; @hostile 2\n halt", 1),
        ("halt\n.string \"\\\"; @goal 1\"", 0),
        ("halt ; @param x, as in @goal", 0),
        ("halt\n; off ; @goal 0", 0),
        (&"halt ; @goal 0\n".repeat(500), 20),
    ] {
        let scenario = parse(&leading_to(code, "halt"));
        assert_eq!(scenario.warnings.0.len(), count, "{code}");
        assert!(scenario.warnings.0.first().is_none_or(|warning| warning.place().1 == 12), "{code}");
        assert_eq!(scenario.run().unwrap().mismatches, [""; 0], "{code}");
    }
    let source = leading_to("halt ; @goal 1337", "halt").replacen("; @goal 1337\n", "", 1);
    let errors = Scenario::parse("test", &source, &Assembler::default()).unwrap_err().to_string();
    assert!(errors.contains("no `; @goal` line") && errors.contains("`@goal` is ignored after code"));
}

#[test]
fn a_wrong_name_gets_the_nearest_or_a_list() {
    for (line, advice) in [
        ("@without bad_target: goal", "did you mean `bad-target`?"),
        ("@without types: goal", "it is one of execute-data, code-access,"),
        ("@without bad-input: trap data-type", "`data-type` is a guard, which ends a run in `trap type`"),
        ("@without bad-input: trap adress", "did you mean `address`?"),
        ("@without bad-input: bad-target", "did you mean `trap bad-target`?"),
        ("@without bad-input: gaol", "did you mean `goal`?"),
        ("@without bad-input: trap segfault", "KIND is one of type, domain,"),
        ("@hostile {attakc}", "did you mean `attack`?"),
        ("@hostil 1", "did you mean `hostile`?"),
        ("@expect 1", "it is one of benign, output,"),
    ] {
        let source = leading_to(&format!("halt\n; {line}"), "halt");
        let errors = Scenario::parse("test", &source, &Assembler::default()).unwrap_err();
        assert!(errors.0[0].message().contains(advice), "{errors}");
    }
}

#[test]
fn a_mismatch_shows_what_was_expected_and_what_was_seen() {
    let guarded = |source: String| -> Vec<String> {
        let mismatches = parse(&source).run().unwrap().mismatches;
        mismatches.iter().filter_map(|text| Some(text.strip_prefix("guarded, the ")?.to_owned())).collect()
    };
    assert_eq!(
        guarded(leading_to("print 133\n halt", "goal")),
        ["hostile input ends in halt, not goal: `1337` is sought, and it prints `133\\n`"]
    );
    assert_eq!(
        guarded(leading_to("print 213370\n assert false", "trap assert")),
        ["hostile input ends in goal, not trap assert: it prints `1337`, and what follows does not count"]
    );
    let good = leading_to("halt", "halt");
    assert_eq!(
        guarded(good.replace("@output 0", "@output 1")),
        ["benign input prints `0\\n`, but `@output` is `1\\n`; they first differ in line 1"]
    );
    assert_eq!(
        guarded(good.replacen("halt\nattack", "assert false\nattack", 1)),
        ["benign input ends in trap assert, not halt"]
    );
    let long = good
        .replace("print 0", &("print 0\n".repeat(99) + "print 7"))
        .replace("; @output 0\n", &"; @output 0\n".repeat(100));
    let alike = "0\\n".repeat(10);
    assert_eq!(
        guarded(long),
        [format!(
            "benign input prints `...{alike}7\\n`, but `@output` is `...{alike}0\\n`; they first differ in line 100"
        )]
    );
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

#[test]
fn reading_on_past_the_end_of_the_input_ends_at_the_limit_of_steps() {
    let attempt = parse(&leading_to("read r1\n jmp attack", "limit")).attempt("1", Guards::ALL).unwrap();
    assert_eq!((attempt.ending, attempt.machine.steps()), (Ending::Limit, 1_000_000));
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
