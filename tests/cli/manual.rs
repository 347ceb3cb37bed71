//! The examples in the README and the manual, and the debugger's transcripts.
//!
//! In a `console` block, a line after `$ ` is run by the shell, and lines after `(tfpu) ` are its
//! input, as are those after a `>` that follows one. The other lines are its output, in which `...` stands for any lines. A block whose fence
//! names a file, as in `tasm sum.tasm`, is saved under that name first. With `TFPU_BLESS` set,
//! output that differs is rewritten.

use std::{path::Path, process::Command};

use pretty_assertions::assert_eq;

use crate::{BINARY, files_in, read, root, run, tfpu};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| first.trim_end() == *line) && matches(rest, &actual[1..])
        }
    }
}

/// Runs one example, and returns its text as it should stand.
fn example(folder: &Path, text: &str) -> String {
    let (command, rest) = text.split_once('\n').unwrap();
    // Through a pipe there is no prompt, so a marker is printed where each would be.
    let mut typed: Vec<String> = Vec::new();
    for line in rest.lines() {
        match (line.strip_prefix("(tfpu) "), typed.last_mut()) {
            (Some(command), _) => typed.push(command.to_owned()),
            (None, Some(command)) if line.starts_with('>') => *command += &format!("\n{line}"),
            _ => {}
        }
    }
    let input: String =
        typed.iter().map(|lines| format!("echo §\\n\n{}\n", lines.replace("\n>", "\n"))).collect();
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let ran = run(
        Command::new("sh")
            .current_dir(folder)
            .env("PATH", path)
            .args(["-c", &format!("exec 2>&1; {command}")]),
        input.as_bytes(),
    );
    let output =
        typed.iter().fold(ran.out, |output, line| output.replacen("§", &format!("(tfpu) {line}"), 1));
    let (expected, actual): (Vec<_>, Vec<_>) =
        (rest.lines().collect(), output.lines().map(str::trim_end).collect());
    if matches(&expected, &actual) {
        format!("$ {text}")
    } else {
        format!("$ {command}\n{}", actual.iter().flat_map(|line| [line, "\n"]).collect::<String>())
    }
}

#[test]
fn every_example_prints_what_it_shows() {
    for page in [files_in("", "md"), files_in("docs", "md"), files_in("tests/transcripts", "md")].concat() {
        let (folder, text) = (tempfile::tempdir().unwrap(), read(&page));
        ["programs", "docs"].iter().for_each(|name| {
            std::os::unix::fs::symlink(root().join(name), folder.path().join(name)).unwrap()
        });
        let block = |(index, part): (usize, &str)| {
            let (fence, body) = part.split_once('\n').filter(|_| index % 2 == 1).unwrap_or_default();
            if let Some((_, name)) = fence.split_once(' ') {
                std::fs::write(folder.path().join(name), body).unwrap();
            }
            if fence != "console" {
                return part.to_owned();
            }
            let examples = format!("\n{}", body.trim_end());
            examples.split("\n$ ").skip(1).fold("console\n".to_owned(), |done, text| {
                done + &example(folder.path(), &format!("{text}\n"))
            })
        };
        let rewritten = text.split("```").enumerate().map(block).collect::<Vec<_>>().join("```");
        if std::env::var_os("TFPU_BLESS").is_some() {
            std::fs::write(&page, &rewritten).unwrap();
        } else {
            assert_eq!(text, rewritten, "{}", page.display());
        }
    }
}

#[test]
fn the_instruction_table_and_the_plots_are_current() {
    assert!(read("docs/instructions.md").contains(&tfpu("isa --markdown", "").success()));
    assert_eq!(read("docs/precision.svg"), tfpu("compare --format svg", "").success());
    let kernels =
        "programs/fpcore/physics.fpcore programs/fpcore/quadratic.fpcore programs/fpcore/series.fpcore";
    assert_eq!(
        read("docs/kernels.svg"),
        tfpu(&format!("fpcore accuracy {kernels} --samples 64 --format svg"), "").success()
    );
}
