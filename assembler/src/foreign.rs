//! The spellings of RISC-V, MIPS, ARM, x86, the GNU assembler and C, and what takes their place here.

use tfpu_isa_spec::{Op, Opcode};

pub(crate) const LOCAL_LABELS: &str = "a label is a name; a local one starts with a dot, as in `.loop`";

/// Some spellings, and our way.
type Row = (&'static str, &'static str);

const INSTRUCTIONS: &[Row] = &[
    (
        "lw lb lbu lh lhu ld lwu flw fld flh l lwc1 ldc1 ll ldr ldrb ldrh ldur ldp ulw",
        "write `load rd, [base + offset]`; any value is one word, and addresses count words",
    ),
    (
        "sw sb sh sd fsw fsd fsh s swc1 sdc1 sc st str strb strh stur stp usw",
        "write `store a, [base + offset]`; any value is one word, and addresses count words",
    ),
    (
        "la lla lea leaq adr adrp",
        "write `li rd, label` for an address, or `li rd, &label` for a routine to call",
    ),
    ("lui auipc ldi fli movz movk movi", "write `li rd, a`, which takes a constant of any size and type"),
    ("mv move fmv fmov mtc1 mfc1 movl movq movb movw movsd movss", "write `mov rd, a`"),
    ("j b br bra goto jump tail", "write `jmp target`"),
    ("jal bl bal jsr callq", "write `call target`, which leaves the return link in `ra`"),
    ("jr bx", "write `ret` to return, or `jmp r1` for an entry link made by `&label`"),
    ("jalr blx blr", "write `call r1` for an entry link made by `&label`, or `ret` to return"),
    ("return retq rts", "write `ret`"),
    ("beqz cbz jz", "write `beq a, 0, target`, or `bf a, target` for a boolean or a character"),
    ("bnez cbnz jnz", "write `bne a, 0, target`, or `bt a, target` for a boolean or a character"),
    ("bltz", "write `blt a, 0, target`"),
    ("blez", "write `ble a, 0, target`"),
    ("bgtz", "write `bgt a, 0, target`"),
    ("bgez", "write `bge a, 0, target`"),
    ("bc1t", "write `bt a, target`"),
    ("bc1f", "write `bf a, target`"),
    (
        "cmp cmpl cmpq fcmp test tst c je jne jl jle jg jge ja jb",
        "a branch makes its own comparison, as in `blt a, b, target`; `lt rd, a, b` gives a boolean",
    ),
    ("slt slti sltu sltiu flt sltz", "write `lt rd, a, b`, which gives a boolean for `bt` or `select`"),
    ("sle sleu fle", "write `le rd, a, b`, which gives a boolean for `bt` or `select`"),
    ("sgt sgtu fgt sgtz", "write `gt rd, a, b`, which gives a boolean for `bt` or `select`"),
    ("sge sgeu fge", "write `ge rd, a, b`, which gives a boolean for `bt` or `select`"),
    ("seq seqz feq", "write `eq rd, a, b`, which gives a boolean for `bt` or `select`"),
    ("sne snez", "write `ne rd, a, b`, which gives a boolean for `bt` or `select`"),
    ("movn cmov csel", "write `select rd, a, b, c`"),
    ("mod modu", "write `rem rd, a, b` for integers, or `fmod rd, a, b` for reals"),
    ("mult multu imul mulh mulhu mulhsu", "write `mul rd, a, b`; the whole product goes to rd, or it traps"),
    ("idiv sdiv udiv", "write `div rd, a, b`"),
    ("mflo mfhi", "`mul`, `div` and `rem` name the register for their result"),
    ("inc incl incq", "write `add rd, rd, 1`"),
    ("dec decl decq", "write `sub rd, rd, 1`"),
    (
        "sll slli sllw slliw sllv lsl sal shll shlq",
        "write `ishl rd, a, b` for an integer, or `shl rd, a, b` for a boolean",
    ),
    (
        "srl srli srlw srliw srlv sra srai sraw sraiw srav lsr asr sar shrl shrq",
        "write `ishr rd, a, b` for an integer, which keeps its sign, or `shr rd, a, b` for a boolean",
    ),
    ("andi andl andq", "write `iand rd, a, b` for integers, or `and rd, a, b` for booleans"),
    ("ori orr orl orq", "write `ior rd, a, b` for integers, or `or rd, a, b` for booleans"),
    ("xori eor xorl xorq", "write `ixor rd, a, b` for integers, or `xor rd, a, b` for booleans"),
    ("nor mvn", "`inot` inverts an integer, and `not` a boolean"),
    ("fmadd madd mla", "write `fma rd, a, b, c`"),
    ("fmsub fnmadd fnmsub msub", "write `fma rd, a, b, c`, and `neg` for the signs"),
    (
        "fcvt cvt scvtf fcvtzs cvtsi2sd cvttsd2si",
        "`itof` makes a real of an integer, and `ftoi` an integer of a real",
    ),
    ("fsgnj", "write `copysign rd, a, b`"),
    ("fclass", "`typeof`, `isreal` and `isinf` tell what a word is"),
    ("ln", "write `log rd, a`"),
    ("rint lrint llrint frintn frintx roundeven", "write `nearbyint rd, a`, and `ftoi` for an integer"),
    ("lround llround", "write `round rd, a`, and then `ftoi`"),
    ("ldexp scalbn scalbln scalb fscale", "write `scale rd, a, b`, which multiplies by 2 to the integer b"),
    ("frexp ilogb logb", "write `exponent rd, a`; `scale` by its negative leaves from 2/3 to 4/3"),
    ("modf", "`trunc` gives the whole part, and `sub` the rest"),
    ("nextafter nexttoward", "write `nextup rd, a` or `nextdown rd, a`"),
    ("gamma", "write `tgamma rd, a`"),
    ("exp10 pow10", "write `pow rd, a, b`, with 10.0 in a"),
    ("isnan", "there is no NaN: an instruction without a result traps"),
    ("isfinite", "write `isinf rd, a`, and `not`"),
    ("signbit", "write `lt rd, a, 0`; zero has no sign"),
    ("cabs", "write `abs rd, a`"),
    ("creal cimag", "write `lane rd, a, b`, with 0 for the real part and 1 for the imaginary"),
    ("carg", "write `atan2 rd, a, b` of the parts that `lane` gives"),
    ("frflags csrr", "`getflags` gives the flags, and `getround` the rounding mode"),
    ("fsflags csrw", "`setflags` sets the flags, and `setround` the rounding mode"),
    ("frrm", "write `getround rd`"),
    ("fsrm", "write `setround a`"),
    ("pushl pushq", "write `push a`"),
    ("popl popq", "write `pop rd`"),
    (
        "ecall syscall svc swi int",
        "there are no system calls: `print`, `printf` and `putc` write, `read` and `getc` read, and `halt` ends the program",
    ),
    ("exit stop end", "write `halt`"),
    ("ebreak break bkpt", "`assert false` traps, and the debugger sets breakpoints"),
    ("scanf input in", "`read rd` takes a value from the input, and `getc rd` a character"),
    ("getchar", "write `getc rd`"),
    ("putchar", "write `putc a`"),
    ("println out", "`print a` writes a value, and `printf` text and values"),
];

/// Their names have no dot here, since some assemblers write them without.
const DIRECTIVES: &[Row] = &[
    (
        "data text bss rodata rdata sdata kdata ktext section segment",
        "there are no sections: drop this line, and put data after the code",
    ),
    (
        "globl global extern weak local",
        "drop this line: every label is visible, and a program starts at `main:`",
    ),
    ("equ equiv eqv set define def", "write `.const NAME = VALUE`, or `.alias NAME = r1` for a register"),
    ("req reg", "write `.alias NAME = r1`"),
    ("asciz asciiz ascii", "write `.string \"text\"`"),
    (
        "byte half hword short long int quad dword 2byte 4byte 8byte float single double db dw dd dq",
        "write `.word`; any value is one word, and `.string` gives a word to each character",
    ),
    ("zero skip fill comm lcomm ds resb resw resd resq", "write `.space COUNT`, which counts words"),
    ("align balign p2align", "drop this line: addresses count words, so everything is aligned"),
    ("org", "a program is loaded at address 0; `.space ADDRESS - $` moves on to another"),
    (
        "type size file ident option attribute loc ent end frame mask arch cpu syntax intel_syntax",
        "drop this line: nothing here needs it",
    ),
    ("ifdef ifndef ifeq ifne", "write `.if TEST`, with a constant that is defined above"),
    ("elseif", "write `.elif TEST`"),
    ("end_macro mend", "write `.endm`"),
    ("irp irpc rep times", "write `.rept COUNT, i` and `.endr`"),
    ("error err", "write `.assert TEST, \"message\"`"),
];

fn find(rows: &[Row], name: &str) -> Option<String> {
    rows.iter().find(|row| row.0.split(' ').any(|known| known == name)).map(|row| row.1.to_owned())
}

/// Arithmetic or a branch, with the letters that other machines add for a type, a size or a constant.
fn without_affixes(name: &str) -> Option<Opcode> {
    const STEMS: &str = "add sub mul div rem neg abs min max sqrt beq bne blt ble bgt bge";
    const SUFFIXES: [&str; 12] = ["", "i", "u", "w", "iu", "iw", "uw", "l", "q", "s", "sd", "ss"];
    let names = [Some(name), name.strip_prefix(['f', 'd'])].into_iter().flatten();
    let mut stems =
        names.flat_map(|name| SUFFIXES.iter().filter_map(move |suffix| name.strip_suffix(suffix)));
    stems.find(|stem| STEMS.split(' ').any(|known| known == *stem)).and_then(Opcode::from_mnemonic)
}

/// What to write in place of another assembler's instruction or directive, if it is a common one.
///
/// ```
/// assert_eq!(tfpu_assembler::our_way("j").as_deref(), Some("write `jmp target`"));
/// ```
pub fn our_way(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    if let Some(directive) = name.strip_prefix('.') {
        return find(DIRECTIVES, if directive.starts_with("cfi_") { "type" } else { directive });
    }
    // What follows a dot is a format, as in `fadd.d`, or a condition, as in `b.lt`.
    let stem = if name.starts_with("b.") { "cmp" } else { name.split('.').next()? };
    let plain = || {
        let opcode = without_affixes(stem).or_else(|| Opcode::from_mnemonic(stem))?;
        Some(format!(
            "write `{}`; the operands choose the type, and the last value may be a constant",
            opcode.syntax()
        ))
    };
    // C adds an `f` or an `l` to a function for its other sizes, and others write `arcsin`.
    let function = || {
        let stem = stem
            .strip_prefix("arc")
            .map(|rest| format!("a{rest}"))
            .or(stem.strip_suffix(['f', 'l']).map(str::to_owned))?;
        let op = Op::from_mnemonic(&stem).filter(|op| op.is_elementary())?;
        Some(format!("write `{}`", Opcode::Alu(op).syntax()))
    };
    find(INSTRUCTIONS, stem).or_else(plain).or_else(function).or_else(|| find(DIRECTIVES, stem))
}

/// Advice for a `#` and what follows it: a line of C's preprocessor, a comment or a constant.
pub(crate) fn after_hash(rest: &str) -> &'static str {
    match rest.split(|next: char| !next.is_ascii_alphabetic()).next() {
        Some("include") => {
            "write `.include \"file\"`; `printf` and the mathematics are built in, and need none"
        }
        Some("define") => "write `.const NAME = VALUE`, `.alias NAME = r1` or `.macro`",
        Some("if" | "ifdef" | "ifndef" | "elif" | "else" | "endif") => {
            "write `.if TEST`, `.elif TEST`, `.else` and `.endif`"
        }
        _ => "a comment starts with `;`, and a constant needs no `#`",
    }
}

/// Whether a name looks like that of a register, here or elsewhere.
pub(crate) fn is_like_register(name: &str) -> bool {
    const NUMBERED: &str = "r x w f a s t v k d fa fs ft xmm";
    const OTHERS: &str =
        "gp tp at lr pc xzr wzr eax ebx ecx edx esi edi esp ebp rax rbx rcx rdx rsi rdi rsp rbp";
    let name = name.to_ascii_lowercase();
    let stem = name.trim_end_matches(|next: char| next.is_ascii_digit());
    (if stem == name { OTHERS } else { NUMBERED }).split(' ').any(|known| known == stem)
}

#[cfg(test)]
mod tests {
    use tfpu_isa_spec::Register;

    use super::*;

    #[test]
    fn advice_replaces_nothing_of_ours_and_names_only_what_exists() {
        for (spellings, advice) in INSTRUCTIONS {
            assert_eq!(spellings.split(' ').find_map(Opcode::from_mnemonic), None);
            for quoted in advice.split('`').skip(1).step_by(2) {
                let first = quoted.split(' ').next().unwrap();
                let exists = Opcode::from_mnemonic(first).is_some() || Register::from_name(first).is_some();
                assert!(exists || ["printf", "&label"].contains(&first), "{advice}");
            }
        }
    }

    #[test]
    fn affixes_and_formats_are_seen_through() {
        for (theirs, ours) in [
            ("ADDI", "`add "),
            ("addiu", "`add "),
            ("fmul.d", "`mul "),
            ("sqrt.s", "`sqrt "),
            ("mov.d", "`mov "),
            ("remu", "`rem "),
            ("bgeu", "`bge "),
            ("l.d", "`load "),
            ("rint", "`nearbyint "),
            ("ldexp", "`scale "),
            ("sinf", "`sin "),
            ("arctan2", "`atan2 "),
            ("c.lt.d", "`blt "),
            ("fcvt.d.w", "`itof`"),
            (".cfi_startproc", "drop"),
            ("section", "no sections"),
        ] {
            assert!(our_way(theirs).is_some_and(|advice| advice.contains(ours)), "{theirs}");
        }
        assert_eq!(our_way("lii"), None);
    }
}
