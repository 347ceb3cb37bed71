//! `tfpu security` and `tfpu faults`.

use std::collections::HashSet;

use pretty_assertions::{assert_eq, assert_ne};

use crate::{files_in, folder_with, read, tfpu, tfpu_in};

#[test]
fn every_scenario_is_stopped_unless_it_says_that_it_is_not() {
    let rows: serde_json::Value = serde_json::from_str(&tfpu("security --json", "").success()).unwrap();
    assert_eq!(rows.as_array().unwrap().len(), files_in("programs/security", "tasm").len());
    for row in rows.as_array().unwrap() {
        let (name, guarded) = (row["scenario"].as_str().unwrap(), row["guarded"].as_str().unwrap());
        assert_eq!(
            (row["unguarded"].as_str(), guarded == "goal"),
            (Some("goal"), name.starts_with("unstopped")),
            "{name}"
        );
        let hostile = tfpu(&format!("security @security/{name} --show-input hostile"), "").success();
        let ran = tfpu(&format!("run @security/{name}"), hostile);
        assert!(
            guarded == "goal" || (ran.status == 3 && ran.err.starts_with(&format!("{guarded} "))),
            "{name}: {ran:?}"
        );
    }
}

#[test]
fn a_scenario_that_is_wrong_or_expects_nothing_fails() {
    let good = read("programs/security/splice.tasm");
    for (text, message) in [
        (
            good.replace("@guarded trap code-access", "@guarded trap type"),
            "guarded, the hostile input ends in trap code-access, not trap type",
        ),
        (good.replace("@output 5", "@output 6"), "the benign input prints `5\\n`"),
        (good.replace("@goal 1337", "@goal 5"), "even the benign input reaches the goal"),
        (good.replace("@hostile", "@hostil"), "unknown key `@hostil`"),
        (good.replace("{leak", "{lake"), "`lake` is not defined"),
        ("main: halt".to_owned(), "has no `; @benign` line"),
    ] {
        let ran = tfpu_in(folder_with(&[("good.tasm", &good), ("bad.tasm", &text)]).path(), "security .", "");
        assert!(
            ran.status == 1 && ran.out.contains(message) && ran.out.contains("1 as expected, 1 not"),
            "{ran:#?}"
        );
    }
    tfpu_in(tempfile::tempdir().unwrap().path(), "security .", "").failure(1, "no .tasm file");
}

#[test]
fn faults_are_seeded_and_meet_every_verdict() {
    let report = |seed| tfpu(&format!("faults @newton --runs 300 --json --seed {seed}"), "").success();
    assert_eq!(report(1), report(1));
    assert_ne!(report(1), report(2));
    let rows: Vec<serde_json::Value> = serde_json::from_str(&report(1)).unwrap();
    let counts = ["masked", "trapped", "hung", "silently wrong"]
        .map(|verdict| rows[rows.len() - 1][verdict].as_u64().unwrap());
    assert!(counts.iter().sum::<u64>() == 300 && !counts.contains(&0), "{counts:?}");
    tfpu("faults @mean", "").failure(1, "without any fault, the program ends in trap type");
}

#[test]
fn a_campaign_is_bounded_by_work_on_every_datapath() {
    let folder = folder_with(&[
        ("sums.tasm", "main: li r2, 100\n.next: qsum r1, r2, 1000000\n jmp .next"),
        ("sines.tasm", "main: sin r1, 1e19700\n jmp main"),
    ]);
    for arguments in ["sums.tasm", "sines.tasm --alu check"] {
        tfpu_in(folder.path(), &format!("faults {arguments} --max-steps 1000"), "")
            .failure(1, "does not halt within 10064000 units of work");
    }
}

#[test]
fn a_fault_that_makes_steps_slow_is_a_hang() {
    // There is no loop, so only the limit of work can end a run whose count has become huge.
    let folder = folder_with(&[(
        "sums.tasm",
        "main: li r2, 3000\n li r3, 1\n.rept 2000\n qsum r0, r2, r3\n.endr\n halt",
    )]);
    let report =
        tfpu_in(folder.path(), "faults sums.tasm --width 32 --runs 150 --seed 2 --json", "").success();
    let rows: Vec<serde_json::Value> = serde_json::from_str(&report).unwrap();
    assert!(rows.iter().any(|row| row["word type"] == "integer" && row["hung"] != 0), "{report}");
}

#[test]
fn the_drawing_of_the_matrix_is_current() {
    assert_eq!(read("docs/matrix.svg"), tfpu("security --matrix --format svg", "").success());
}

#[test]
fn the_matrix_lists_its_cases_with_the_fields_of_any_scenario() {
    let rows =
        |arguments| serde_json::from_str::<Vec<serde_json::Value>>(&tfpu(arguments, "").success()).unwrap();
    let cases = rows("security --matrix --json --width 128");
    assert!(read("README.md").contains(&format!("Of {} generated attacks", cases.len())));
    let passed = cases.iter().filter(|case| case["guarded"] == "goal").count();
    assert!(read("README.md").contains(&format!("{passed} still work")));
    let group = |case: &serde_json::Value| ["target", "write", "payload"].map(|key| case[key].to_string());
    let groups: HashSet<_> = cases.iter().map(group).collect();
    assert!(read("README.md").contains(&format!("only {} groups", groups.len())));

    let folder = tempfile::tempdir().unwrap();
    let here = |arguments: &str, input: &str| tfpu_in(folder.path(), arguments, input);
    for case in cases.iter().step_by(67) {
        let name = case["scenario"].as_str().unwrap();
        here(&format!("security --case {name} --width 128 -o {name}.tasm"), "").success();
        let own: serde_json::Value =
            serde_json::from_str(&here(&format!("security {name}.tasm --json"), "").success()).unwrap();
        own[0].as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&case[key], value, "{name}"));

        let attack =
            here(&format!("security --matrix --case {name} -w 128 --show-input hostile"), "").success();
        assert!(here(&format!("run {name}.tasm --unguarded"), &attack).success().contains("1337"), "{name}");
        let guarded = here(&format!("run {name}.tasm"), &attack);
        match case["guard"].as_str() {
            Some(guard) => guarded.failure(3, &format!("guard: {guard}")),
            None => assert!(guarded.success().contains("1337"), "{name}"),
        }
    }
}

#[test]
fn a_wrong_case_or_option_is_explained() {
    for (arguments, message) in [
        ("--case read", "a name is BUG-PLACE-TARGET-WRITE-PAYLOAD"),
        ("--case read-stak-flag-store-same", "`stak` is no place: did you mean `stack`?"),
        ("--case read-stack-flag-store-\x1b[m", "`\\u{1b}[m` is no payload: it is one of instruction,"),
        ("--case getc-heap-entry-store-forged", "is ruled out: a character is data"),
        ("--matrix programs/security", "cannot be used with"),
        ("--matrix --show-input hostile", "needs exactly one scenario, or `--case NAME`"),
        ("splice return-address --show-input hostile", "needs exactly one scenario"),
        ("--case splice", "`tfpu examples security/splice` prints it"),
        ("--matrix splice", "tfpu security --matrix [--list"),
        ("--matrix --json --format svg", "cannot be used with"),
        ("--matrix --ruled-out --format svg", "has no drawing"),
        ("--matrix --width 16", "possible values"),
        ("--width 32", "required"),
        ("--list", "required"),
        ("programs/security --list", "error"),
        ("programs/security --format svg", "error"),
        ("programs/security --width 32", "error"),
        ("programs/security -o list.txt", "error"),
    ] {
        tfpu(&format!("security {arguments}"), "").failure(2, message);
    }
}

#[test]
fn scenarios_are_taken_by_name_and_several_at_once() {
    let splice = read("programs/security/splice.tasm");
    let folder = folder_with(&[("a.tasm", splice.as_str()), ("confuse-real", "main: halt")]);
    let here = |arguments: &str| tfpu_in(folder.path(), &format!("security {arguments}"), "");
    let case = "read-stack-return-store-other";
    let report = here(&format!("return-address @splice @security/splice a.tasm . {case} --json")).success();
    let rows: Vec<serde_json::Value> = serde_json::from_str(&report).unwrap();
    let names: Vec<_> = rows.iter().map(|row| row["scenario"].as_str().unwrap()).collect();
    assert_eq!(names, ["return-address", "splice", "splice", "a", "a", case]);
    assert_eq!(
        here(&format!("{case} --show-input hostile")).success(),
        here(&format!("--case {case} --show-input hostile")).success()
    );
    here("confuse-real").failure(1, "has no `; @benign` line");
    here("splice.tasm").failure(1, "splice.tasm: ");
    here("return-adress").failure(1, "did you mean `return-address`?");
    here("read-stak-flag-store-same").failure(1, "did you mean `stack`?");

    tfpu_in(folder.path(), "asm a.tasm -o a.timg", "").success();
    here("a.timg").failure(1, "an image is no scenario");
    here("a.timg --show-input benign").failure(1, "an image is no scenario");
}

#[test]
fn an_ignored_expectation_is_reported_but_fails_nothing() {
    let text = read("programs/security/splice.tasm") + "halt ; @without code-access: halt\n";
    tfpu_in(folder_with(&[("a.tasm", text)]).path(), "security a.tasm", "")
        .failure(0, "warning: `@without` is ignored after code");
}

#[test]
fn no_report_passes_silently_for_a_picture() {
    let folder = tempfile::tempdir().unwrap();
    tfpu_in(folder.path(), "security --matrix -o x.PNG", "").failure(2, "a report is never .png");
    assert!(!folder.path().join("x.PNG").exists());
    tfpu_in(folder.path(), "compare -o x.pdf", "").failure(0, "warning: a report is never .pdf");
}

#[test]
fn a_campaign_warns_once_if_its_program_reads_and_has_no_input() {
    for (code, warnings) in [
        ("read r1\n read r1", 1),
        ("getc r1", 1),
        ("peekc r1", 1),
        ("halt\n read r1", 0),
        ("read r1\n assert false", 1),
    ] {
        let folder = folder_with(&[("a.tasm", format!("main: {code}\n halt"))]);
        for (option, expected) in [("", warnings), ("--input -", 0)] {
            let ran = tfpu_in(folder.path(), &format!("faults a.tasm --runs 20 {option}"), "3 1 2");
            assert_eq!(ran.err.matches("but has no input").count(), expected, "{code}: {ran:?}");
        }
    }
}

#[test]
fn the_listed_faults_are_those_counted_and_each_replays_in_the_debugger() {
    let rows = |option: &str| -> Vec<serde_json::Value> {
        serde_json::from_str(&tfpu(&format!("faults @newton --runs 60 --json {option}"), "").success())
            .unwrap()
    };
    let faults = rows("--list");
    let counts = rows("").pop().unwrap();
    for verdict in ["masked", "trapped", "hung", "silently wrong"] {
        assert_eq!(counts[verdict], faults.iter().filter(|fault| fault["verdict"] == verdict).count());
    }
    let right = tfpu("run @newton", "").success();
    for fault in faults.iter().filter(|fault| fault["verdict"] != "hung") {
        let [place, after] = ["place", "after"].map(|key| fault[key].as_str().unwrap());
        let ran =
            tfpu("debug @newton", format!("stepi {}\nset {place} = {after}\ncontinue\n", fault["step"]));
        let is_printed = |line: &&str| line.parse::<f64>().is_ok();
        let verdict = if (ran.out.clone() + &ran.err).lines().any(|line| line.starts_with("trap ")) {
            "trapped"
        } else if ran.out.lines().filter(is_printed).eq(right.lines()) {
            "masked"
        } else {
            "silently wrong"
        };
        assert_eq!(fault["verdict"], verdict, "{fault}: {ran:?}");
    }
    tfpu("faults @newton --list --runs 100001", "").failure(2, "a limit of 100000 runs");
}
