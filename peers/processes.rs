//! Whole commands, start-up included.

use std::{cell::RefCell, path::Path, process::Command};

use crate::race;

const TFPU: &str = "target/release/tfpu";

/// What a command prints on its two streams. It must succeed.
fn output(command: &str) -> String {
    let mut words = command.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).output().unwrap();
    assert!(output.status.success(), "{command}: {output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap().trim().to_owned()
}

pub fn programs() {
    // A version manager's wrapper script would be timed too.
    let python = output("python3 -c print(__import__('sys').executable)");
    println!(
        "| program | tfpu, s | CPython, s | ratio | second peer | its time, s | ratio |\n|---|--:|--:|--:|---|--:|--:|"
    );
    let (qemu, lua) = (("qemu-riscv64", "peers/target/loops"), ("lua5.4", "peers/programs/loops.lua"));
    for (name, (peer, file)) in
        [("mandelbrot", qemu), ("nbody", qemu), ("matrix", qemu), ("sieve", lua), ("fibonacci", lua)]
    {
        let commands = [
            format!("{TFPU} run programs/bench/{name}.tasm"),
            format!("{python} peers/programs/loops.py {name}"),
            format!("{peer} {file} {name}"),
        ];
        let answers = &RefCell::new(Vec::new());
        let [mut a, mut b, mut c] = commands
            .map(|command| move || answers.borrow_mut().push(output(&command).parse::<f64>().unwrap()));
        let [ours, python, other] = race(5, [&mut a, &mut b, &mut c]);
        let answers = answers.take();
        assert!(answers.iter().all(|answer| (answer / answers[0] - 1.0).abs() < 1e-4), "{name}: {answers:?}");
        println!(
            "| {name} | {ours:.3} | {python:.3} | **{:.2}** | {peer} | {other:.3} | {:.2} |",
            ours / python,
            ours / other
        );
    }
}

/// The mean time of a step of a program, in nanoseconds, if it halts at this width.
fn step_time(path: &Path, width: u32) -> Option<f64> {
    let run = |_| {
        let mut command = Command::new(TFPU);
        command.args([
            "run",
            "--stats",
            "--width",
            &width.to_string(),
            "--input",
            "programs/expected/sort.in",
        ]);
        let output = command.arg(path).output().ok().filter(|output| output.status.success())?;
        let report = String::from_utf8(output.stderr).unwrap();
        let rate = report.split_once(" million")?.0.rsplit('(').next()?;
        Some(1e3 / rate.parse::<f64>().unwrap())
    };
    (0..7).map(run).try_fold(f64::INFINITY, |least, time| Some(least.min(time?)))
}

/// Every benchmark and demo that runs long enough to time.
pub fn widths() {
    println!(
        "| program | 32 trits, ns | 64 trits, ns | 128 trits, ns | 128 over 64 |\n|---|--:|--:|--:|--:|"
    );
    for folder in ["programs/bench", "programs"] {
        let mut paths: Vec<_> =
            std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        for path in paths.iter().filter(|path| path.is_file()) {
            let limited = Command::new(TFPU).args(["run", "--max-steps", "1000"]).arg(path).output().unwrap();
            if limited.status.code() == Some(4) {
                let times = [32, 64, 128].map(|width| step_time(path, width));
                let ratio = times[2].zip(times[1]).map(|(wide, usual)| wide / usual);
                let cells = [times[0], times[1], times[2], ratio]
                    .map(|cell| cell.map_or("-".to_owned(), |x| format!("{x:.1}")));
                let name = path.strip_prefix("programs").unwrap().with_extension("");
                println!("| `{}` | {} |", name.display(), cells.join(" | "));
            }
        }
    }
}

/// A source with labels, forward branches, reals, addresses and comments in the mix of real code.
fn source(lines: usize) -> String {
    let line = |number: usize| match number % 8 {
        0 => format!("block{}: li r1, {number}\n", number / 8),
        1 => "        add   r2, r1, r3      ; a comment of an ordinary length\n".to_owned(),
        2 => format!("        mul   r4, r4, {number}.25e-3\n"),
        3 => format!(".loop:  load  r5, [sp - {}]\n", number % 100),
        4 => format!("        store r5, [block{} + r2]\n", number / 16),
        5 => "        bne   r2, 2 * 3 + 1, .loop\n".to_owned(),
        6 => format!("        call  block{}\n", (number + 800).min(lines - 1) / 8),
        _ => "        ret\n".to_owned(),
    };
    ["main:".to_owned()].into_iter().chain((0..lines).map(line)).collect()
}

pub fn tools() {
    println!("| command | time, ms | peak memory, MiB |\n|---|--:|--:|");
    let row = |name: &str, arguments: &str, rounds| {
        let [seconds] = race(rounds, [&mut || drop(output(&format!("{TFPU} {arguments}")))]);
        let report = output(&format!("/usr/bin/time -f %M {TFPU} {arguments}"));
        let kibibytes: f64 = report.lines().last().unwrap().parse().unwrap();
        println!("| {name} | {:.1} | {:.0} |", seconds * 1e3, kibibytes / 1024.0);
    };
    row("start-up: run hello", "run programs/hello.tasm", 200);
    for lines in [100_000, 300_000, 1_000_000] {
        std::fs::write("peers/target/large.tasm", source(lines)).unwrap();
        row(&format!("assemble {lines} lines"), "asm peers/target/large.tasm", 7);
    }
}
