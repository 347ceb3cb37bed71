//! What traps advise.

use crate::tfpu;

/// Each row is a program whose lines end with `|`, the kind of its trap, and part of the advice.
const ROWS: &[(&str, &str, &str)] = &[
    ("li r1, 1.5|mul r1, r1, 2", "type", "write `2.0` for `2`, which makes it a real; `itof`"),
    ("li r1, 1.5|blt r1, 10, main", "type", "write `10.0` for `10`"),
    ("sqrt r1, 2", "type", "write `2.0` for `2`"),
    ("li r1, 3|add r1, r1, 1.0", "type", "write `1` for `1.0`, which makes it an integer; or make r1 a real"),
    ("li r1, 3|mul r1, r1, 0.5", "type", "help: make r1 a real with `itof`"),
    ("li r1, 3|li r2, 4|atan2 r1, r1, r2", "type", "make r1 and r2 reals with `itof`"),
    ("li r1, 3|fma r1, r1, r1, r1", "type", "help: make r1 a real with `itof`\n"),
    ("li r1, 3|fma r1, r1, r1, 1", "type", "with `itof`, and write `1.0` for `1`, which makes it a real\n"),
    (
        "li r1, 1.5|mul r1, r1, 5/2 ; a, b",
        "type",
        "write `5.0/2` for `5/2`, which divides integers and gives 2",
    ),
    (".const N = 7|li r1, 1.5|.a: blt r1, 1 + N / 2, .a", "type", "write `1 + N * 1.0 / 2` for"),
    ("li t0, 5/2|sqrt t0, t0", "type", "write `5.0/2` for `5/2`"),
    (".const N = 7|sqrt r1, N", "type", "write `1.0 * N` for `N`"),
    ("li r1, 1.5|add r1, r1, x|x: .word 2.0", "type", "help: `x` is an address: `load rd, [x]`"),
    ("li r1, .x + 1|mul r1, r1, 0.5|.x: .word 1.0, 2.0", "type", "`load rd, [.x + 1]`"),
    ("bt flag, main|flag: .word true", "type", "`load rd, [flag]`"),
    ("lt r2, r1, 1|add r1, r1, r2", "type", "r2 is true or false, and no number: `select rd, a, b, c`"),
    ("lt r2, r1, 0|itof r1, r2", "type", "`select"),
    ("lt r2, r1, 1|load r1, [r2 + 50]", "type", "`select"),
    ("lt r2, r1, 1|beq r2, 1, main", "type", "tested with `bt` or `bf`"),
    ("li r1, 1.5|ishl r1, r1, 2", "type", "`scale rd, a, b`"),
    ("li r1, 1.5|printf \"%s\", r1", "type", "take the address of a string"),
    ("printf \"%s\", x|x: .word 1.5", "type", "take the address of a string"),
    ("printf \"%.2s\", 'a'", "type", "take the address of a string"),
    ("printf \"%s\", 0", "code-access", "take the address of a string"),
    ("printf \"%x\", 1.5", "type", "`%x`, `%o` and `%b` take an integer"),
    ("printf \"%3c\", 65", "type", "`itob`"),
    ("li r5, 1.5|printf \"%0*d\", r5, 1", "type", "make r5 an integer"),
    ("li r1, -8.0|pow r1, r1, 1.0 / 3", "domain", "`cbrt` gives its real cube root"),
    ("li r1, -8.0|pow r1, r1, 0.5", "domain", "needs a whole exponent; `cpow` takes"),
    ("asin r1, 1.5", "domain", "from -1 to 1"),
    ("li r1, inf|sub r1, r1, r1", "domain", "an operand is infinite"),
    ("setround 2", "domain", "the modes are 0, to truncate, and 1, to nearest"),
    ("itob r1, 1 << 63", "overflow", "the same 64 bits are those of -9223372036854775808"),
    ("call f|halt|f: push 1|call g|pop r1|ret|g: ret", "address", "`f` returns into itself"),
    ("li r1, 1.5|scale r1, r1, 2.0", "type", "write `2` for `2.0`"),
    ("li r1, '7'|sub r1, r1, '0'", "type", "make r1 an integer with `btoi`, and write `48` for `'0'`"),
    ("li r1, 'a'|beq r1, 10, main", "type", "write `'\\n'` for `10`"),
    ("li r1, 'a'|beq r1, zero, main", "type", "tested with `bt` or `bf`"),
    ("li r1, 5|and r1, r1, 1", "type", "`iand` takes these operands"),
    ("li r1, 5.5|rem r1, r1, 2.0", "type", "`fmod` takes these operands"),
    ("itof r1, 1.5", "type", "a real already"),
    ("li r1, 1i|lt r1, r1, 1.0", "type", "only integers and reals have an order"),
    ("bt 1, main", "type", "a condition is a boolean"),
    ("putc 65", "type", "`itob`"),
    ("li r1, 1.0|store 1.5, [r1]", "type", "r1 is an address or a count, and must be an integer; `ftoi`"),
    ("li r1, &main|add r1, r1, 1", "type", "a label without `&` is an address"),
    ("sqrt r1, -1.0", "domain", "`csqrt` takes these operands"),
    ("li r1, 1|div r1, r1, 0", "domain", "the divisor is zero"),
    ("li r1, 1.0|li r8, 1.0|oct r1, r1", "domain", "`--width 128`"),
    ("li r1, 1 << 62|mul r1, r1, r1", "overflow", "`--width 128`"),
    ("li r1, work|call r1|work: ret", "bad-target", "write `&work`"),
    ("load r1, [table]|jmp r1|table: .word work|work: ret", "bad-target", "write `&work`"),
    ("ret", "bad-target", "a program ends with `halt`"),
    ("call work|work: push ra|push 1|pop ra|ret", "bad-target", "does each `push` have its `pop`"),
    ("call work|work: jmp ra", "bad-target", "use `ret`"),
    ("nop", "execute-data", "off the end of the program; is a `halt` missing?"),
    ("nop|.word 1", "execute-data", "from code into data; is a `halt` missing?"),
    ("call work|halt|work: nop", "execute-data", "is a `ret` or a `halt` missing?"),
    ("jmp done|done:", "execute-data", "is a `halt` missing there?"),
    (".word 1", "execute-data", "`main` must stand before an instruction"),
    ("push ra|call main", "code-access", "the stack overflowed, 997 calls deep"),
    ("sub sp, sp, 7|store ra, [sp + 1]|call main", "address", "the stack overflowed"),
    ("push ra|load r1, [n]|add r1, r1, 1|call main|n: .word 1", "type", "the stack overflowed"),
    ("push 1|jmp main", "code-access", "the stack overflowed; does each `push`"),
    ("pop r1", "address", "the stack is empty"),
    ("store 1, [sp]", "address", "`sp` starts past the top of memory"),
    ("load r1, [5000]", "address", "`--memory`"),
    ("load r1, [r2]", "code-access", "the base is 0"),
];

#[test]
fn each_common_mistake_gets_its_remedy() {
    for (program, kind, advice) in ROWS {
        let ran = tfpu("run - --memory 999", format!("main: {}", program.replace('|', "\n")));
        assert!(ran.err.starts_with(&format!("trap {kind} at ")), "{program}: {}", ran.err);
        ran.failure(3, advice);
    }
}

#[test]
fn a_stack_inside_the_program_is_not_taken_for_one_that_overflowed() {
    let source = "main: li sp, top\n.down: push ra\nadd r1, r1, 1\nbeq r1, 200, .wrong\ncall .down
                  .wrong: sqrt r1, r1\n.space 500\ntop: .word 1";
    tfpu("run -", source).failure(3, "make r1 a real");
}

#[test]
fn recursion_that_never_touches_the_stack_is_named_at_the_step_limit() {
    tfpu("run - --memory 99 --max-steps 500", "main: call main").failure(4, "500 calls are open");
}

#[test]
fn returns_that_go_astray_are_named_wherever_the_step_limit_falls() {
    let inner = "g: push ra|call h|pop ra|ret|h: nop|ret";
    for (program, advice) in [
        ("call f|halt|f: call g|nop|ret", Some("`f` returns into itself")),
        ("call e|halt|e: push ra|call f|pop ra|ret|f: call g|ret", Some("`f` returns into itself")),
        ("call g|nop", Some("runs on into `g` without a call; is a `halt` missing")),
        ("call g|ret", Some("a program ends with `halt`")),
        ("call g|jmp main", None),
        ("call f|halt|f: call g|bt true, f|ret", None),
        ("call g|bt true, main|call quit|f: ret|quit: halt", None),
    ] {
        for limit in 100..108 {
            let source = format!("main: {program}|{inner}").replace('|', "\n");
            let ran = tfpu(&format!("run - --max-steps {limit}"), source);
            assert_eq!(ran.err.contains("help"), advice.is_some(), "{program}: {}", ran.err);
            ran.failure(4, advice.unwrap_or("step limit"));
        }
    }
}
