//! What traps advise.

use crate::tfpu;

/// Each row is a program whose lines end with `|`, the kind of its trap, and part of the advice.
const ROWS: &[(&str, &str, &str)] = &[
    ("li r1, 1.5|mul r1, r1, 2", "type", "write `2.0` for `2`, which makes it a real; `itof`"),
    ("li r1, 1.5|blt r1, 10, main", "type", "write `10.0` for `10`"),
    ("sqrt r1, 2", "type", "write `2.0` for `2`"),
    ("li r1, 3|add r1, r1, 1.0", "type", "write `1` for `1.0`, which makes it an integer; or make r1 a real"),
    ("li r1, 3|mul r1, r1, 0.5", "type", "help: make r1 a real with `itof`"),
    ("li r1, 3|li r2, 4|atan2 r1, r1, r2", "type", "make r1 a real with `itof`, and make r2"),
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
