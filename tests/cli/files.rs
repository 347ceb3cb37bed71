//! Files as people really save them, and files that must not be lost.

use pretty_assertions::assert_eq;

use crate::{folder_with, read, tfpu, tfpu_in};

/// The same text, saved in many ways.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: String, big: bool| {
        text.encode_utf16()
            .flat_map(|unit| if big { unit.to_be_bytes() } else { unit.to_le_bytes() })
            .collect()
    };
    let marked = format!("\u{feff}{text}");
    let edits = [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{a0}"), ("-", "\u{2212}")]
        .map(|(from, to)| text.replace(from, to).into());
    let others = [
        text.trim_end().into(),
        marked.clone().into(),
        utf16(marked.clone(), true),
        utf16(marked, false),
        utf16(text.into(), false),
    ];
    edits.into_iter().chain(others).collect()
}

#[test]
fn sources_assemble_however_they_were_saved() {
    let source = "main: li r1, -1.5e-1 ; café\n sub r1, r1, 2.0 - 1\n print r1\n halt\n";
    let windows_1252 = source.replace(' ', "\u{a0}").chars().map(|next| next as u8).collect();
    for bytes in variants(source).into_iter().chain([windows_1252]) {
        let folder = folder_with(&[("a.tasm", bytes), ("b.tasm", b".include \"a.tasm\"".to_vec())]);
        assert_eq!(
            ["run a.tasm", "run b.tasm"].map(|command| tfpu_in(folder.path(), command, "").success()),
            ["-1.15\n"; 2]
        );
    }
}

#[test]
fn streams_are_read_however_they_were_saved() {
    for (command, text) in [
        ("run @sort", "3 -1\n2\n"),
        ("eval", "add 1, -2\ntype 1.0\n"),
        ("debug", "li r1, -2\nprint r1 - 1\n"),
        ("fpcore run - 2", "(FPCore (x)\n (- x -1))\n"),
    ] {
        let clean = tfpu(command, text).success();
        for bytes in variants(text) {
            assert_eq!(tfpu(command, &bytes).success(), clean, "{command}: {bytes:?}");
        }
    }
}

#[test]
fn a_failed_assembly_keeps_the_old_image_and_no_input_is_overwritten() {
    let folder = folder_with(&[
        ("a.tasm", "main: hlt"),
        ("a.timg", "old"),
        ("b.tasm", ".include \"c.tasm\""),
        ("c.tasm", "main: halt"),
    ]);
    let tfpu = |arguments| tfpu_in(folder.path(), arguments, "");
    tfpu("asm a.tasm").failure(1, "did you mean `halt`?");
    tfpu("asm b.tasm -o b.tasm").failure(1, "will not be overwritten");
    tfpu("asm b.tasm -o ./c.tasm").failure(1, "will not be overwritten");
    tfpu("asm b.tasm -o missing/b.timg").failure(1, "missing/b.timg");
    assert_eq!(
        [read(folder.path().join("a.timg")), read(folder.path().join("c.tasm"))],
        ["old", "main: halt"]
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 4);
}

#[test]
fn the_wrong_file_or_option_is_named() {
    let image = std::fs::read(crate::root().join("isa-spec/tests/version-1.timg")).unwrap();
    let folder = folder_with(&[
        ("whole.timg", &image[..]),
        ("cut.timg", &image[..99]),
        ("binary", b"\x7fELF\x02\0\0"),
        ("empty.timg", b""),
    ]);
    let tfpu = |arguments| tfpu_in(folder.path(), arguments, "");
    assert_eq!(tfpu("run whole.timg").success(), "1.5\n");
    tfpu("run whole.timg --width 64").failure(1, "words of 32 trits, not 64");
    tfpu("run whole.timg --memory 3").failure(1, "ask for more with --memory");
    tfpu("run cut.timg").failure(1, "cut.timg: the image is damaged or cut short");
    tfpu("run empty.timg").failure(1, "not a tfpu image");
    tfpu("run binary").failure(1, "neither assembly text nor a tfpu image");
    tfpu("run absent.tasm").failure(1, "absent.tasm: ");
    tfpu("run .").failure(1, "a folder");
    tfpu("run @helo").failure(1, "did you mean `hello`?");
    tfpu("run @hello --width 16").failure(2, "32, 64, 128");
    tfpu("").failure(2, "Usage");
}

#[test]
fn users_text_cannot_command_a_terminal() {
    let escape = "\x1b]0;title\x07\u{9b}2J";
    let folder = folder_with(&[
        ("a.tasm", format!("main: assert false ; {escape}")),
        ("b.tasm", format!("main: x{escape}")),
        ("c.tasm", "main: read r1".to_owned()),
    ]);
    for arguments in [
        "run a.tasm",
        "asm a.tasm --listing",
        "run b.tasm",
        "run c.tasm",
        "eval",
        "debug",
        "vectors check",
        "fpcore run -",
    ] {
        let ran = tfpu_in(folder.path(), arguments, format!("{escape} -> zero"));
        let all = ran.out + &ran.err;
        assert!(all.contains("\\u{1b}") && !all.contains(['\x1b', '\x07', '\u{9b}']), "{arguments}: {all}");
    }
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(tfpu(&format!("completions {shell}"), "").success().contains("disasm"));
    }
}
