//! The reference vectors and the demos.

use pretty_assertions::assert_eq;

use crate::{files_in, read, stem, tfpu, tfpu_in};

#[test]
fn every_reference_vector_on_both_datapaths() {
    let mut count = 0;
    for path in files_in("tests/vectors", "txt") {
        let (text, name) = (read(&path), stem(&path).split('-').collect::<Vec<_>>());
        let (lines, answers): (Vec<_>, Vec<_>) =
            text.lines().map(|line| line.split_once(" -> ").unwrap()).unzip();
        for alu in ["fast", "gate"] {
            let out = tfpu(
                &format!("eval --raw --width {} --round {} --alu {alu}", name[1], name[2]),
                lines.join("\n"),
            )
            .success();
            assert_eq!(out.lines().collect::<Vec<_>>(), answers, "{name:?} on {alu}");
        }
        count += lines.len();
    }
    assert_eq!(count, 13_320);
}

#[test]
fn eval_answers_each_line_with_one_line() {
    let ran = tfpu("eval --width 8", "171\r\nsqrt -1.0\rfoo 1\n\nadd 1\ntype 0t11\n2i\n-1.5");
    let expected = "trap overflow\ntrap domain\nerror unknown operation `foo`\n\nerror `add` takes 2 operands, but is given 1\nreal\ntrap domain\n-1.5\n";
    assert_eq!((ran.status, ran.out.as_str()), (1, expected));
    assert_eq!(tfpu("eval -2.5 --raw --width 8", "").success(), "0t1T0T0000 -\n");
    tfpu("eval --raww", "").failure(2, "no such option");
}

/// `mean` is the manual's example of a bug, and ends in a trap.
fn demos() -> impl Iterator<Item = String> {
    files_in("programs", "tasm").into_iter().map(|path| stem(&path).to_owned()).filter(|name| name != "mean")
}

#[test]
fn every_demo_prints_its_derived_output_on_both_datapaths() {
    for name in demos() {
        let out = tfpu(&format!("run programs/{name}.tasm --alu check"), read("programs/expected/sort.in"))
            .success();
        assert_eq!(out, read(format!("programs/expected/{name}.txt")), "{name}");
    }
}

#[test]
fn every_demo_is_built_in_and_survives_an_image_and_a_disassembly() {
    let folder = tempfile::tempdir().unwrap();
    let tfpu =
        |arguments: String| tfpu_in(folder.path(), &arguments, read("programs/expected/sort.in")).success();
    for name in demos() {
        assert!(tfpu("examples".to_owned()).contains(&format!("\n{name} ")));
        tfpu(format!("asm @{name}"));
        tfpu(format!("disasm {name}.timg -o again.tasm"));
        for file in [format!("{name}.timg"), "again.tasm".to_owned()] {
            assert_eq!(tfpu(format!("run {file}")), read(format!("programs/expected/{name}.txt")), "{file}");
        }
    }
}

#[test]
fn the_benchmarks_assemble_and_run() {
    for path in files_in("programs/bench", "tasm") {
        tfpu(&format!("run @bench/{} --max-steps 100000", stem(&path)), "").failure(4, "step limit");
    }
}
