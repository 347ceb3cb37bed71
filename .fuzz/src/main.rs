//! Every fuzz target in one binary, which `run` builds and drives.

mod dice;
mod driver;
mod files;
mod generate;
#[path = "../../tests/machine/model.rs"]
mod model;
mod observe;
mod seeds;
mod targets;

use std::{
    env, fs, io,
    path::Path,
    process::ExitCode,
    time::{Duration, Instant},
};

use crate::targets::{TARGETS, Target};

const USAGE: &str = "usage: tfpu-fuzz list | fuzz TARGET SECONDS FOLDER [FLAG...] | replay TARGET FILE...";

/// Fuzzes with the seeds, the corpus and the findings in `folder`.
fn fuzz(target: &'static Target, budget: Duration, folder: &str, flags: &[&str]) -> io::Result<ExitCode> {
    let [seeds, corpus, findings] = ["seeds", "corpus", "findings"].map(|part| format!("{folder}/{part}"));
    if Path::new(&seeds).exists() {
        fs::remove_dir_all(&seeds)?;
    }
    for part in [&seeds, &corpus, &findings] {
        fs::create_dir_all(part)?;
    }
    for (index, seed) in (target.seeds)().iter().enumerate() {
        fs::write(format!("{seeds}/{index}"), seed)?;
    }
    let mut arguments = vec![
        format!("-max_len={}", target.max_length),
        format!("-artifact_prefix={findings}/"),
        "-print_final_stats=1".to_owned(),
        "-entropic_scale_per_exec_time=1".to_owned(),
        corpus,
        seeds,
    ];
    if let Some(page) = target.manual {
        fs::write(format!("{folder}/dictionary"), seeds::dictionary(page))?;
        arguments.push(format!("-dict={folder}/dictionary"));
    }
    let check = move |bytes: &[u8]| {
        // The wall clock is far cheaper to read, so only an input that it suspects is timed.
        let start = Instant::now();
        (target.check)(bytes);
        if start.elapsed() <= target.slow {
            return;
        }
        let time = driver::timed(target.check, bytes);
        if time > target.slow {
            let file = format!("{findings}/slow-{:08x}", crc32fast::hash(bytes));
            eprintln!("slow: {time:.2?} of CPU time for {file}");
            fs::write(file, bytes).expect("a finding can be saved");
        }
    };
    driver::stop_after(budget);
    Ok(driver::drive(check, arguments.iter().map(String::as_str).chain(flags.iter().copied())))
}

fn obey(arguments: &[&str]) -> io::Result<ExitCode> {
    let find = |name: &str| {
        let target = TARGETS.iter().find(|target| target.name == name);
        target.ok_or_else(|| io::Error::other(format!("there is no target `{name}`")))
    };
    match *arguments {
        ["list"] => {
            TARGETS.iter().for_each(|target| println!("{}", target.name));
            Ok(ExitCode::SUCCESS)
        }
        ["fuzz", name, seconds, folder, ref flags @ ..] => {
            let budget = Duration::from_secs(seconds.parse().map_err(io::Error::other)?);
            fuzz(find(name)?, budget, folder, flags)
        }
        ["replay", name, ref files @ ..] if !files.is_empty() => {
            let target = find(name)?;
            let check = |bytes: &[u8]| eprintln!("{:.2?} of CPU time", driver::timed(target.check, bytes));
            Ok(driver::drive(check, files.iter().copied()))
        }
        _ => Err(io::Error::other(USAGE)),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    obey(&arguments.iter().map(String::as_str).collect::<Vec<_>>()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
