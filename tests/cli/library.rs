//! The routines of programs/lib. What they compute is tested in tests/cases.

use std::{collections::BTreeSet, ops::Range};

use pretty_assertions::assert_eq;
use tfpu_isa_spec::{Image, Opcode, Operand, Register, Slot};

use crate::{files_in, folder_with, read, stem, tfpu, tfpu_in};

/// The name of each routine of a file, with the comment above it.
fn routines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("\n\n").filter_map(|paragraph| {
        let first = paragraph.lines().find(|line| !line.starts_with(';'))?;
        let (name, _) =
            first.split_once(':').filter(|_| paragraph.starts_with(';') && !first.starts_with('.'))?;
        Some((name, paragraph.split_once(first)?.0))
    })
}

/// From the global label that an address lies under to the next.
fn extent(image: &Image, address: u32) -> Range<u32> {
    let starts = || image.labels().filter(|(name, _)| !name.contains('.')).map(|(_, start)| start);
    let start = starts().filter(|&start| start <= address).max().unwrap();
    start..starts().filter(|&start| start > address).min().unwrap()
}

/// The registers that a routine, or one that it goes to, writes and does not push.
fn written(image: &Image, routine: Range<u32>) -> BTreeSet<Register> {
    let (mut all, mut saved) = (BTreeSet::new(), BTreeSet::from([Register::SP]));
    for instruction in routine.clone().filter_map(|address| image.instruction(address)) {
        for (slot, &operand) in instruction.opcode().slots().iter().zip(instruction.operands()) {
            match (slot, operand) {
                (Slot::Dest, Operand::Register(register)) => all.extend([register]),
                (_, Operand::Address(target)) if !routine.contains(&target) => {
                    all.extend(written(image, extent(image, target)));
                }
                _ => {}
            }
        }
    }
    // What is pushed before anything else is done is put back at the end.
    let opening = routine.filter_map(|address| image.instruction(address));
    let pushes = opening
        .skip_while(|first| first.opcode() == Opcode::Blt)
        .take_while(|next| next.opcode() == Opcode::Push);
    saved.extend(pushes.filter_map(|push| {
        if let [Operand::Register(register)] = *push.operands() { Some(register) } else { None }
    }));
    &all - &saved
}

#[test]
fn every_routine_says_what_it_overwrites_and_is_found_by_its_name() {
    for path in files_in("programs/lib", "tasm") {
        let text = read(&path);
        let image =
            tfpu_assembler::Assembler::default().assemble("lib", format!("{text}main: halt")).unwrap();
        assert_ne!(routines(&text).count(), 0);
        for (name, comment) in routines(&text) {
            let list = comment.split_once("; Overwrites ").unwrap().1;
            let said: BTreeSet<_> =
                list.split([' ', ',', '.']).filter_map(Register::from_standard_name).collect();
            let start = image.labels().find(|label| label.0 == name).unwrap().1;
            assert_eq!(written(&image, extent(&image, start)), said, "{name}");
            assert!(said.iter().all(|register| register.standard_name().starts_with(['a', 't'])), "{name}");
            tfpu("run -", format!("main: call {name}")).failure(1, &format!("lib/{}.tasm", stem(&path)));
        }
    }
}

#[test]
fn lines_end_in_any_way_and_may_just_fit() {
    let source = r#".include "lib/string.tasm"
        main: call skip_line
        .next: li a0, line
        li a1, 4
        call read_line
        printf "%d:%s ", a0, line
        bge a0, 0, .next
        halt
        line: .space 4"#;
    let folder = folder_with(&[("a.tasm", source)]);
    for (end, last) in ["\n", "\r\n", "\r"].into_iter().flat_map(|end| [(end, ""), (end, end)]) {
        let input = "heading|a||abc|abcdef||abcd|xyz".replace('|', end) + last;
        let lines = tfpu_in(folder.path(), "run a.tasm", input).success();
        assert_eq!(lines, "1:a 0: 3:abc 3:abc 3:def 0: 3:abc 1:d 3:xyz -1: ", "{end:?}");
    }
}
