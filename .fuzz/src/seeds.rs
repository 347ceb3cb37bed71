//! The inputs that each target starts from, made from the project's own files.

use std::collections::BTreeSet;

use tfpu_isa_spec::{Opcode, Rounding, WIDTHS, text};
use tfpu_lab::{security::matrix::Case, vectors::mode_line};

use crate::{dice::Dice, files};

pub type Seeds = Vec<Vec<u8>>;

fn whole_files(ending: &str) -> impl Iterator<Item = Vec<u8>> {
    files::ending_in(ending).map(|(_, bytes)| bytes.to_vec())
}

/// The heading and the body of each block of code in a page.
fn blocks(page: &[u8]) -> Vec<(String, String)> {
    let page = text::decode(page);
    let parts = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    parts.map(|(heading, body)| (heading.to_owned(), body.to_owned())).collect()
}

/// The bodies of the blocks in a language, from every page.
fn examples(language: &str) -> impl Iterator<Item = Vec<u8>> {
    let all = files::ending_in(".md").flat_map(|(_, page)| blocks(page));
    all.filter(move |(heading, _)| heading.starts_with(language)).map(|(_, body)| body.into_bytes())
}

/// What stands between backticks in the prose of a page.
fn spans(page: &str) -> BTreeSet<String> {
    let page: String = whole_files(page).map(text::decode).collect();
    let prose = page.split("```").step_by(2);
    prose.flat_map(|prose| prose.split('`').skip(1).step_by(2)).map(str::to_owned).collect()
}

/// Inputs that begin with a byte of options, which is another for each.
fn with_options(bodies: impl Iterator<Item = Vec<u8>>) -> Seeds {
    let mut dice = Dice::new(&[]);
    bodies.map(|body| [vec![dice.bits() as u8], body].concat()).collect()
}

/// The mnemonics, and the code in the prose of a page with its words, as libFuzzer's `-dict` has them.
pub fn dictionary(page: &str) -> String {
    let spans = spans(page);
    let mut words: BTreeSet<&str> = Opcode::ALL.iter().map(|opcode| opcode.mnemonic()).collect();
    words.extend(spans.iter().flat_map(|span| span.split_whitespace().chain([span.as_str()])));
    words.extend(["\u{a0}", "\u{202f}", "\u{2212}", "\u{201c}", "\u{feff}", "\u{202e}", "\x1b[2J", "é", "𝄞"]);
    words.extend(["2147483648", "4294967295", "9223372036854775808", "18446744073709551615", "e99999999999"]);
    let entry = |word: &str| word.bytes().map(|byte| format!("\\x{byte:02x}")).collect::<String>();
    let entries = words.into_iter().filter(|word| (1..=60).contains(&word.len()));
    entries.map(|word| format!("\"{}\"\n", entry(word))).collect()
}

pub fn sources() -> Seeds {
    whole_files(".tasm").chain(examples("tasm")).collect()
}

pub fn scenarios() -> Seeds {
    let written = sources().into_iter().filter(|source| text::decode(source.as_slice()).contains("@hostile"));
    let generated = Case::all().step_by(37).filter_map(|case| case.to_scenario_file(32).ok());
    written.chain(generated.map(String::into_bytes)).collect()
}

pub fn fpcores() -> Seeds {
    let files = whole_files(".fpcore").chain(examples("fpcore")).chain(examples("lisp"));
    // The tests have FPCores in their strings.
    let tests = whole_files(".rs").map(text::decode).collect::<String>();
    let quoted = tests.split('"').filter(|string| string.starts_with("(FPCore"));
    files.chain(quoted.map(|string| string.replace("\\n", "\n").into_bytes())).collect()
}

/// Images without their checksums.
pub fn images() -> Seeds {
    let assemble = |source| files::assembler().assemble(files::NAME, text::decode(source)).ok();
    let assembled = sources().into_iter().filter_map(assemble).map(|image| image.to_bytes());
    whole_files(".timg").chain(assembled).map(|image| image[..image.len() - 4].to_vec()).collect()
}

/// Some lines of each file of vectors, after the byte for the width and the mode in its name.
fn vectors() -> Seeds {
    let mut seeds = Seeds::new();
    for (index, width) in WIDTHS.into_iter().enumerate() {
        for mode in Rounding::ALL {
            let format = index as u8 * 2 + mode as u8;
            for file in whole_files(&format!("-{width}-{mode}.txt")) {
                let lines = file.split(|&byte| byte == b'\n').step_by(11);
                seeds.extend(lines.map(|line| [&[format], line].concat()));
            }
        }
    }
    seeds
}

/// Those lines alone, and as short files with a comment, a change of mode and each kind of ending.
pub fn vector_files() -> Seeds {
    let lines = vectors();
    let file = |(index, pair): (usize, &[Vec<u8>])| {
        let ending = ["\n", "\r\n", "\r"][index % 3].as_bytes();
        let mode = mode_line(Rounding::ALL[index % 2]);
        let parts: [&[u8]; 5] = [b"# a note", &pair[0][1..], b"", mode.as_bytes(), &pair[1][1..]];
        // Some leave their width to be found.
        let options = if index % 5 == 0 { 128 } else { pair[0][0] };
        [vec![options], parts.join(ending)].concat()
    };
    let files: Seeds = lines.chunks_exact(2).enumerate().map(file).collect();
    [lines, files].concat()
}

pub fn literals() -> Seeds {
    let query = |mut line: Vec<u8>| {
        line.truncate(line.windows(2).position(|pair| pair == b"->").unwrap_or(line.len()));
        line
    };
    let written = spans("docs/words.md").into_iter().chain(spans("docs/instructions.md"));
    vectors().into_iter().map(query).chain(with_options(written.map(String::into_bytes))).collect()
}

pub fn inputs() -> Seeds {
    let written = spans("docs/machine.md").into_iter().chain(spans("docs/words.md")).map(String::into_bytes);
    let printed = files::ending_in(".txt").filter(|(name, _)| !name.contains("vectors/"));
    with_options(written.chain(whole_files(".in")).chain(printed.map(|(_, bytes)| bytes.to_vec())))
}

/// Each session of the manual and of the transcripts, with its program after a NUL.
pub fn sessions() -> Seeds {
    let mut sessions = Seeds::new();
    for (_, page) in files::ending_in(".md") {
        let blocks = blocks(page);
        let program = |name: &str| {
            let own = blocks.iter().find(|(heading, _)| heading.ends_with(name));
            own.map(|(_, body)| body.clone()).or_else(|| whole_files(name).map(text::decode).next())
        };
        for session in blocks.iter().flat_map(|(_, body)| body.split("$ tfpu debug").skip(1)) {
            let name = session.lines().next().and_then(|line| line.split_whitespace().next());
            let source = name.and_then(program).unwrap_or_default();
            // What it includes is in the same page.
            let source = source.lines().map(|line| {
                let included =
                    line.strip_prefix(".include ").and_then(|name| program(name.trim_matches('"')));
                included.unwrap_or_else(|| line.to_owned()) + "\n"
            });
            let source: String = source.collect();
            let typed =
                session.lines().filter_map(|line| line.strip_prefix("(tfpu)").or(line.strip_prefix('>')));
            let typed: Vec<&str> = typed.collect();
            for lines in typed.chunks(12).chain([typed.as_slice()]) {
                sessions.push(format!("{}\0{source}", lines.join("\n")).into_bytes());
            }
        }
    }
    let program: Vec<u8> = whole_files("programs/mean.tasm").flatten().collect();
    let scripts = whole_files(".script").chain(examples("gdb"));
    with_options(sessions.into_iter().chain(scripts.map(|script| [&script[..], b"\0", &program].concat())))
}

/// Random bytes, which is all that the generator of programs needs.
pub fn genes() -> Seeds {
    let mut dice = Dice::new(&[]);
    (0..200).map(|index| (0..24 + index).map(|_| dice.bits() as u8).collect()).collect()
}
