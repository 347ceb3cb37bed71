//! Expressions mean the same in a file and at the prompt, and none saturates in silence.

use pretty_assertions::assert_eq;

use crate::{folder_with, tfpu, tfpu_in};

const CONSTANTS: &str = "
.const X = 0.1
.const THIRD = 1.0 / 3
.const Z = 1 + 0.1i
.const NOTHING = 0.0
.const WIDE = 1 << 200
.const HUGE = 1e1000000000
.const UP = inf
.const PAIR = [0.1, 2]
.const ENTRY = &main
";

#[test]
fn a_typed_instruction_takes_what_a_file_does() {
    let expressions = [
        "-X",
        "THIRD * 3",
        "X * 10 == 1",
        "-Z * 10",
        "(NOTHING + 1) / 2",
        "WIDE >> 198",
        "HUGE / HUGE",
        "-UP",
        "PAIR",
        "[X, THIRD]",
        "ENTRY",
        "&main",
        "&.next",
        ".next - main.next + other.next",
        ".half * 2",
        ".width",
        "$",
        "0 && absent",
    ];
    for expression in expressions {
        let source = format!(
            ".width 32\n.include \"in/../in/constants.tasm\"\n.include \"lib/print.tasm\"
             other: nop\n.next: nop\nmain: li r3, {expression}\n.next: print r3\n.const .half = 0.5\nhalt"
        );
        let folder = folder_with(&[("a.tasm", source)]);
        std::fs::create_dir(folder.path().join("in")).unwrap();
        std::fs::write(folder.path().join("in/constants.tasm"), CONSTANTS).unwrap();
        let tfpu = |arguments, input: &str| tfpu_in(folder.path(), arguments, input).success();
        let (in_file, typed) = (tfpu("debug a.tasm", "step\nprint r3"), format!("li r3, {expression}"));
        let expected = format!("r3 = {}\n", in_file.lines().last().unwrap());
        let unadorned = |text: String| text.split(" (").next().unwrap().to_owned();
        assert_eq!(unadorned(tfpu("debug a.tasm", &typed)), unadorned(expected.clone()), "{expression}");
        tfpu("asm a.tasm", "");
        std::fs::remove_dir_all(folder.path().join("in")).unwrap();
        assert_eq!(unadorned(tfpu("debug a.timg", &typed)), unadorned(expected), "{expression}");
    }
}

#[test]
fn an_image_without_its_source_still_has_numbers_for_constants() {
    let mut image = tfpu_assembler::Assembler::default().assemble("a", ".const X = 1.5\nmain: halt").unwrap();
    image.files[0].text = ".const X = 2.5\nmain: halt".to_owned();
    let altered = image.to_bytes();
    (image.files, image.lines) = (Vec::new(), Vec::new());
    let folder = folder_with(&[("altered.timg", altered), ("bare.timg", image.to_bytes())]);
    for command in ["debug altered.timg", "debug bare.timg"] {
        assert_eq!(tfpu_in(folder.path(), command, "li r1, -X * 2").success(), "r1 = -3.0 (real)\n");
    }
}

#[test]
fn width_and_round_take_expressions() {
    let run = |head: &str| tfpu("run -", format!("{head}\nmain: print .width\ngetround r1\nprint r1\nhalt"));
    assert_eq!(run(".const W = 2 * H\n.const H = 16\n.width W\n.round H / 16").success(), "32\n1\n");
    assert_eq!(run(".const M = 1\n.width 1 << 7\n.round M").success(), "128\n1\n");
    assert_eq!(run(".const nearest = 0\n.width 0x20\n.round nearest").success(), "32\n1\n");
    run(".const W = 16\n.width W").failure(1, "32, 64 or 128 trits");
    run(".width 32.0").failure(1, "32, 64 or 128 trits");
    run(".width W\n.const W = 32").failure(1, "only what is defined above them");
    run(".width .width / 2").failure(1, "must come before");
    run(".round closest").failure(1, "the modes are");
    run(".round 2").failure(1, "the modes are");
}

#[test]
fn each_value_that_saturates_is_warned_of_once_at_its_place() {
    let source = "\
.const HUGE = 1e1000000000
main: li r1, 1e1000000000
li r1, -1 / HUGE
li r1, HUGE / HUGE
li r1, [1e4000, 1.0]
li r1, 1e4000
li r1, 1e4000 + 1e-4000i
li r1, 0x1p1431655765
halt
.rept 3
.word 0.1, HUGE
.endr
.raw 0x1.000001p1431655765";
    for command in ["run - -w 32", "asm - -w 32 -o -", "disasm - -w 32"] {
        let ran = tfpu(command, source);
        let warnings = ran.err.split("warning: this value ").skip(1).map(|warning| {
            let (how, rest) = warning.split_once(" at 32 trits").unwrap();
            format!("{how} {}", rest.split("--> ").nth(1).unwrap().lines().next().unwrap())
        });
        assert_eq!(
            warnings.collect::<Vec<_>>(),
            [
                "overflows -:2:14",
                "underflows -:3:8",
                "overflows -:5:8",
                "overflows and underflows -:7:8",
                "overflows -:11:12",
                "overflows -:13:6"
            ]
        );
        assert_eq!(ran.status, 0);
    }
}

#[test]
fn a_disassembly_of_the_extremes_assembles_without_a_warning() {
    for width in [32, 64, 128] {
        let source = "main: .word H, -H, 1 / H, [H, 1 / H], H / 2 - 1i * H\n.const H = 1e1000000000000000000000000000000000000000";
        let text = tfpu(&format!("disasm - -w {width}"), source).out;
        assert_eq!(tfpu("disasm -", &text).success(), text);
    }
}

#[test]
fn the_prompt_and_the_calculator_warn_too() {
    let folder = folder_with(&[("a.tasm", ".const HUGE = 1e1000000000\nmain: nop\nnop\nhalt")]);
    for typed in [
        "li r1, HUGE",
        "li r1, 1e1000000000",
        "print HUGE",
        "1e-1000000000",
        "print 1+1e4000i",
        "set r1 = [1e4000, 1.0]",
        "break main if r1 > 1e1000000000",
        "display 1e1000000000\nstep\nstep",
    ] {
        let ran = tfpu_in(folder.path(), "debug a.tasm -w 32", typed);
        assert_eq!((ran.status, ran.err.matches("warning: ").count()), (0, 1), "{typed}: {}", ran.err);
    }
    for command in ["eval", "inspect", "explain"] {
        tfpu(&format!("{command} 1e1000000000 -w 32"), "")
            .failure(0, "warning: a literal overflows at 32 trits");
    }
    assert!(tfpu("eval 1e1000000000 -w 32 --raw", "").success().ends_with(" xo\n"));
}

#[test]
fn a_directive_that_is_overruled_gets_a_warning() {
    let source = ".width 32\n.round nearest\n.width 32\n.round 1\n.width 64\n.round truncate\nmain: print .width\nhalt";
    let ran = tfpu("run -", source);
    let said: Vec<_> =
        ran.err.lines().filter(|line| line.contains("warning") || line.contains("-->")).collect();
    assert_eq!((ran.status, ran.out.as_str()), (0, "32\n"));
    assert_eq!(
        said,
        [
            "warning: this `.width` is ignored, because an earlier one says 32",
            " --> -:5:1",
            "warning: this `.round` is ignored, because an earlier one says nearest",
            " --> -:6:1"
        ]
    );
    assert_eq!(tfpu("run - -w 128", ".width 32\nmain: print .width\nhalt").success(), "128\n");
}

#[test]
fn an_fpcore_warns_of_what_saturates_at_its_own_place() {
    let said = |arguments: &str, source: &str| {
        let ran = tfpu(&format!("fpcore run - -w 32 {arguments}"), source);
        assert_eq!(ran.status, 0, "{}", ran.err);
        let lines = ran.err.lines().filter(|line| line.contains("warning") || line.contains("-->"));
        lines.collect::<Vec<_>>().join("")
    };
    let over = "overflows at 32 trits, and saturates to 5e430971328";
    assert_eq!(
        said("", "(FPCore () (/ 1e2000000000\n 1e1000000000))"),
        format!("warning: this value {over} --> -:1:15warning: this value {over} --> -:2:2")
    );
    assert_eq!(
        said("--name 2", "(FPCore f () 1e2000000000) (FPCore () (/ (f) (f)))"),
        format!("warning: this value {over} --> -:1:14")
    );
    let identity = "(FPCore (x) :example ([x (exp 1e10)]) x)";
    assert_eq!(said("", identity), format!("warning: this value {over} --> -:1:26"));
    assert_eq!(said("1e2000000000", identity), format!("warning: the argument `1e2000000000` {over}"));
    assert!(said("-0x1p-9000000000", identity).contains("`-0x1p-9000000000` underflows at 32 trits"));
    assert_eq!(said("5e430971328", "(FPCore (x) (fmin x INFINITY 5e430971328 1e-400 0 PI))"), "");
}
