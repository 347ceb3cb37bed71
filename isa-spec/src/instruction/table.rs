//! The instruction table. The encoder, the decoder, the assembler, help and the manual all read it.

/// What may stand in one operand position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slot {
    /// A register that is written.
    Dest,
    /// A register that is read.
    Source,
    /// The first of this many consecutive registers that are read.
    Run(u8),
    /// A register or a constant.
    Value,
    /// The register of an address. An `Offset` follows it.
    Base,
    /// The register or constant that is added to a `Base`.
    Offset,
    /// A code address.
    Target,
    /// A code address, or a register that holds an entry link.
    Callee,
}

use Slot::{Base, Callee, Dest, Offset, Run, Source, Target, Value};

const UNARY: &[Slot] = &[Dest, Value];
const BINARY: &[Slot] = &[Dest, Source, Value];
const TERNARY: &[Slot] = &[Dest, Source, Source, Value];
const DIGITS: &[Slot] = &[Source, Value, Value];
const BRANCH: &[Slot] = &[Source, Value, Target];

struct Row {
    mnemonic: &'static str,
    slots: &'static [Slot],
    summary: &'static str,
}

/// A row is: the number in the word, the variant, the mnemonic, the operands and a summary.
/// Images hold the numbers, so a number is never changed or reused. Those from 92 to 95 are the
/// escapes for the ones from 128 up.
macro_rules! table {
    (
        operations { $($op_number:literal $op:ident $op_mnemonic:literal $op_slots:expr, $op_summary:literal;)* }
        machine { $($number:literal $name:ident $mnemonic:literal $slots:expr, $summary:literal;)* }
    ) => {
        /// An operation of the ALU. Its operands are called a, b and c.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Op {
            $(#[doc = $op_summary] $op,)*
        }

        /// What an instruction does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Opcode {
            /// An operation of the ALU, whose result goes to a register.
            Alu(Op),
            $(#[doc = $summary] $name,)*
        }

        impl Op {
            /// Every operation.
            pub const ALL: &[Self] = &[$(Self::$op),*];
        }

        impl Opcode {
            /// Every opcode.
            pub const ALL: &[Self] = &[$(Self::Alu(Op::$op),)* $(Self::$name),*];

            /// The number that stands for it in a word.
            pub const fn number(self) -> u8 {
                match self {
                    $(Self::Alu(Op::$op) => $op_number,)*
                    $(Self::$name => $number,)*
                }
            }

            pub(super) const fn from_number(number: u8) -> Option<Self> {
                match number {
                    $($op_number => Some(Self::Alu(Op::$op)),)*
                    $($number => Some(Self::$name),)*
                    _ => None,
                }
            }

            /// The opcode with this mnemonic, in any letter case.
            pub fn from_mnemonic(mnemonic: &str) -> Option<Self> {
                match mnemonic {
                    $($op_mnemonic => Some(Self::Alu(Op::$op)),)*
                    $($mnemonic => Some(Self::$name),)*
                    _ if mnemonic.bytes().any(|byte| byte.is_ascii_uppercase()) => {
                        Self::from_mnemonic(&mnemonic.to_ascii_lowercase())
                    }
                    _ => None,
                }
            }

            #[inline]
            const fn row(self) -> &'static Row {
                match self {
                    $(Self::Alu(Op::$op) => &Row { mnemonic: $op_mnemonic, slots: $op_slots, summary: $op_summary },)*
                    $(Self::$name => &Row { mnemonic: $mnemonic, slots: $slots, summary: $summary },)*
                }
            }
        }
    };
}

table! {
    operations {
          1 Add      "add"      BINARY,  "a + b";
          2 Sub      "sub"      BINARY,  "a - b";
          3 Mul      "mul"      BINARY,  "a times b";
          4 Div      "div"      BINARY,  "a / b; integers round toward zero";
          5 Rem      "rem"      BINARY,  "the remainder of integers a / b, with the sign of a";
          6 Fma      "fma"      TERNARY, "a times b, plus c, for reals";
          7 Dot      "dot"      BINARY,  "the sum of conj(a) times b over the elements of two vectors";
          8 Cross    "cross"    BINARY,  "the cross product of the first three lanes of two vec4";
          9 Neg      "neg"      UNARY,   "-a";
         10 Abs      "abs"      UNARY,   "the magnitude, modulus or length of a";
         11 Conj     "conj"     UNARY,   "the conjugate of a";
         12 Sqrt     "sqrt"     UNARY,   "the square root of a real that is not negative";
         13 Csqrt    "csqrt"    UNARY,   "the principal square root of a real, imaginary or complex a";
         14 Min      "min"      BINARY,  "the lesser of two integers or two reals";
         15 Max      "max"      BINARY,  "the greater of two integers or two reals";
         16 Eq       "eq"       BINARY,  "whether a and b, of one family, are the same word";
         17 Ne       "ne"       BINARY,  "whether a and b, of one family, differ";
         18 Lt       "lt"       BINARY,  "whether a is less than b";
         19 Le       "le"       BINARY,  "whether a is at most b";
         20 Gt       "gt"       BINARY,  "whether a is greater than b";
         21 Ge       "ge"       BINARY,  "whether a is at least b";
         22 Itof     "itof"     UNARY,   "the integer a as a real";
         23 Ftoi     "ftoi"     UNARY,   "the real a as an integer, toward zero";
         24 Floor    "floor"    UNARY,   "the greatest whole real that is at most a";
         25 Narrow   "narrow"   BINARY,  "the real a, rounded to the pure real format of width b";
         26 Scale    "scale"    BINARY,  "the number or vector a, times 2 to the integer b";
         27 Exponent "exponent" UNARY,   "the exponent n of the nonzero finite real a, as an integer";
         28 NextUp   "nextup"   UNARY,   "the least real above a";
         29 NextDown "nextdown" UNARY,   "the greatest real below a";
         30 And      "and"      BINARY,  "a and b, trit by trit";
         31 Or       "or"       BINARY,  "a or b, trit by trit";
         32 Xor      "xor"      BINARY,  "a or b but not both, trit by trit";
         33 Not      "not"      UNARY,   "not a, trit by trit";
         34 Shl      "shl"      BINARY,  "the boolean a, shifted left by b places and filled with false";
         35 Shr      "shr"      BINARY,  "the boolean a, shifted right by b places and filled with false";
         36 Complex  "complex"  BINARY,  "the number a + bi, from two reals";
         37 Quat     "quat"     &[Dest, Run(4)], "the number with four real parts";
         38 Oct      "oct"      &[Dest, Run(8)], "the number with eight real parts";
         39 Vec2     "vec2"     BINARY,  "the vector of a and b, which may be complex";
         40 Vec4     "vec4"     &[Dest, Run(4)], "the vector of four reals";
         41 Vec8     "vec8"     &[Dest, Run(8)], "the vector of eight reals";
         42 Lane     "lane"     BINARY,  "element b of the vector a, or part b of the number a";
         43 SetLane  "setlane"  TERNARY, "a with its element or part c replaced by b; zero counts as a number";
         44 Set2     "set2"     TERNARY, "setlane on a two-vector, which may be zero";
         45 Set4     "set4"     TERNARY, "setlane on a vec4, which may be zero";
         46 Set8     "set8"     TERNARY, "setlane on a vec8, which may be zero";
         47 Shuffle  "shuffle"  BINARY,  "the elements of the vector a that the hexadecimal digits of b name";
         48 Qsum     "qsum"     BINARY,  "the exact sum of the b words from address a, rounded once";
         49 Qdot     "qdot"     TERNARY, "the exact dot product of the c words from addresses a and b, rounded once";
         50 Exp      "exp"      UNARY,   "e to the real a";
         51 Log      "log"      UNARY,   "the natural logarithm of the real a";
         52 Pow      "pow"      BINARY,  "the real a to the real b";
         53 Sin      "sin"      UNARY,   "the sine of a radians";
         54 Cos      "cos"      UNARY,   "the cosine of a radians";
         55 Tan      "tan"      UNARY,   "the tangent of a radians";
         56 Asin     "asin"     UNARY,   "the angle whose sine is a";
         57 Acos     "acos"     UNARY,   "the angle whose cosine is a";
         58 Atan     "atan"     UNARY,   "the angle whose tangent is a";
         59 Atan2    "atan2"    BINARY,  "the angle of the point (b, a), above -pi and at most pi";
         60 Cexp     "cexp"     UNARY,   "e to the complex a";
         61 Clog     "clog"     UNARY,   "the principal logarithm of the complex a";
         62 Cpow     "cpow"     BINARY,  "the principal value of the complex a to the complex b";
         63 TypeOf   "typeof"   UNARY,   "the number of the type of any word";
         64 IsInt    "isint"    UNARY,   "whether a is an integer or zero";
         65 IsReal   "isreal"   UNARY,   "whether a is a real or zero";
         66 IsNum    "isnum"    UNARY,   "whether a is a number or zero";
         67 IsVec    "isvec"    UNARY,   "whether a is a vector or zero";
         68 IsBool   "isbool"   UNARY,   "whether a is a boolean";
         69 IsLink   "islink"   UNARY,   "whether a is a link";
         70 IsInf    "isinf"    UNARY,   "whether a is an infinity";
        128 Btoi      "btoi"      UNARY,  "the truth values of the boolean a as an integer, in two's complement";
        129 Itob      "itob"      UNARY,  "the integer a in two's complement, as a boolean";
        130 Iand      "iand"      BINARY, "the integers a and b, bit by bit";
        131 Ior       "ior"       BINARY, "the integer a or the integer b, bit by bit";
        132 Ixor      "ixor"      BINARY, "the integer a or the integer b but not both, bit by bit";
        133 Inot      "inot"      UNARY,  "the integer a with every bit inverted, which is -a - 1";
        134 Ishl      "ishl"      BINARY, "the integer a times 2 to the b";
        135 Ishr      "ishr"      BINARY, "the floor of the integer a over 2 to the b";
        136 Ceil      "ceil"      UNARY,  "the least whole real that is at least a";
        137 Trunc     "trunc"     UNARY,  "the real a without its fraction";
        138 Round     "round"     UNARY,  "the whole real nearest to a; a tie goes away from zero";
        139 NearbyInt "nearbyint" UNARY,  "the whole real nearest to a; a tie goes to the even one";
        140 CopySign  "copysign"  BINARY, "the magnitude of the real a, with the sign of the real b";
        141 Fmod      "fmod"      BINARY, "the remainder of reals a / b, with the sign of a";
        142 Remainder "remainder" BINARY, "the real a less the nearest multiple of b; a tie takes the even multiple";
        143 Hypot     "hypot"     BINARY, "the square root of a squared plus b squared, for reals";
        144 AddUp     "addup"     BINARY, "a + b for reals, rounded upward";
        145 AddDown   "adddown"   BINARY, "a + b for reals, rounded downward";
        146 SubUp     "subup"     BINARY, "a - b for reals, rounded upward";
        147 SubDown   "subdown"   BINARY, "a - b for reals, rounded downward";
        148 MulUp     "mulup"     BINARY, "a times b for reals, rounded upward";
        149 MulDown   "muldown"   BINARY, "a times b for reals, rounded downward";
        150 DivUp     "divup"     BINARY, "a / b for reals, rounded upward";
        151 DivDown   "divdown"   BINARY, "a / b for reals, rounded downward";
        152 SqrtUp    "sqrtup"    UNARY,  "the square root of a, rounded upward";
        153 SqrtDown  "sqrtdown"  UNARY,  "the square root of a, rounded downward";
        154 Sinh      "sinh"      UNARY,  "the hyperbolic sine of a";
        155 Cosh      "cosh"      UNARY,  "the hyperbolic cosine of a";
        156 Tanh      "tanh"      UNARY,  "the hyperbolic tangent of a";
        157 Asinh     "asinh"     UNARY,  "the real whose hyperbolic sine is a";
        158 Acosh     "acosh"     UNARY,  "the real from 0 up whose hyperbolic cosine is a";
        159 Atanh     "atanh"     UNARY,  "the real whose hyperbolic tangent is a";
        160 Expm1     "expm1"     UNARY,  "e to the real a, less 1";
        161 Log1p     "log1p"     UNARY,  "the natural logarithm of 1 + a";
        162 Exp2      "exp2"      UNARY,  "2 to the real a";
        163 Log2      "log2"      UNARY,  "the logarithm of the real a to base 2";
        164 Log10     "log10"     UNARY,  "the logarithm of the real a to base 10";
        165 Cbrt      "cbrt"      UNARY,  "the real cube root of a";
        166 Erf       "erf"       UNARY,  "the error function of a";
        167 Erfc      "erfc"      UNARY,  "1 less the error function of a";
        168 Tgamma    "tgamma"    UNARY,  "the gamma function of a, which is (a - 1)! for a whole a";
        169 Lgamma    "lgamma"    UNARY,  "the natural logarithm of the magnitude of the gamma function of a";
    }
    machine {
         96 Nop      "nop"      &[],                    "do nothing";
         97 Halt     "halt"     &[],                    "stop the machine";
         98 Li       "li"       UNARY,                  "load the constant a";
         99 Mov      "mov"      UNARY,                  "copy a";
        100 Select   "select"   TERNARY,                "b if the boolean a is not false, else c";
        101 Load     "load"     &[Dest, Base, Offset],  "read a word of memory";
        102 Store    "store"    &[Value, Base, Offset], "write a to memory";
        103 Push     "push"     &[Value],               "lower sp by one and write a there";
        104 Pop      "pop"      &[Dest],                "read the word at sp and raise sp by one";
        105 Jmp      "jmp"      &[Callee],              "go to a label, or to the entry link in a register";
        106 Call     "call"     &[Callee],              "jump, leaving a return link in ra";
        107 Ret      "ret"      &[],                    "go to the return link in ra";
        108 Beq      "beq"      BRANCH,                 "branch if a and b are equal";
        109 Bne      "bne"      BRANCH,                 "branch if a and b differ";
        110 Blt      "blt"      BRANCH,                 "branch if a is less than b";
        111 Ble      "ble"      BRANCH,                 "branch if a is at most b";
        112 Bgt      "bgt"      BRANCH,                 "branch if a is greater than b";
        113 Bge      "bge"      BRANCH,                 "branch if a is at least b";
        114 Bt       "bt"       &[Value, Target],       "branch if the boolean a is not false";
        115 Bf       "bf"       &[Value, Target],       "branch if the boolean a is false";
        116 Beof     "beof"     &[Target],              "branch if the last read or getc met the end of input";
        117 GetFlags "getflags" &[Dest],                "the sticky flags as an integer: x is 1, o is 2, u is 4";
        118 SetFlags "setflags" &[Value],               "set the flags to the integer a; 0 clears them";
        119 GetRound "getround" &[Dest],                "the rounding mode: 0 is truncate, 1 is nearest";
        120 SetRound "setround" &[Value],               "set the rounding mode to the integer a";
        121 Print    "print"    &[Value],               "write a as a literal, and a newline";
        122 Write    "write"    &[Value],               "write a as a literal";
        123 Putc     "putc"     &[Value],               "write the character a";
        124 Read     "read"     &[Dest],                "read one literal; zero at the end of input";
        125 Getc     "getc"     &[Dest],                "read one character; false at the end of input";
        126 Assert   "assert"   &[Value],               "trap if the boolean a is false";
         71 WriteFix "writefix" DIGITS,                 "write a with b digits after the point, in c columns";
         72 WriteSci "writesci" DIGITS,                 "write a with an exponent and b digits after the point, in c columns";
         73 WriteSig "writesig" DIGITS,                 "write a to b significant digits, in c columns";
         74 WritePad "writepad" &[Value, Value],        "write a as a literal in b columns, or in the style b";
         75 WriteStr "writestr" &[Base, Offset, Value], "write the string at an address, in a columns or in the style a";
         76 Peekc    "peekc"    &[Dest],                "the character that getc would read, which stays in the input";
    }
}

impl Opcode {
    /// Its name in assembly.
    pub const fn mnemonic(self) -> &'static str {
        self.row().mnemonic
    }

    /// Its operands, in the order they are written.
    #[inline]
    pub const fn slots(self) -> &'static [Slot] {
        self.row().slots
    }

    /// What it does, in one line.
    pub const fn summary(self) -> &'static str {
        self.row().summary
    }

    /// How it is written, such as `add rd, a, b`.
    pub fn syntax(self) -> String {
        let mut names = ["a", "b", "c"].into_iter();
        let operands = self.slots().iter().filter_map(|slot| match slot {
            Dest => Some("rd"),
            Source | Value => names.next(),
            Run(_) => Some("first"),
            Base => Some("[base + offset]"),
            Offset => None,
            Target | Callee => Some("target"),
        });
        format!("{} {}", self.mnemonic(), operands.collect::<Vec<_>>().join(", ")).trim_end().to_owned()
    }

    /// The comparison that a branch on two values makes.
    pub const fn comparison(self) -> Option<Op> {
        Some(match self {
            Self::Beq => Op::Eq,
            Self::Bne => Op::Ne,
            Self::Blt => Op::Lt,
            Self::Ble => Op::Le,
            Self::Bgt => Op::Gt,
            Self::Bge => Op::Ge,
            _ => return None,
        })
    }
}

impl Op {
    /// The operation with this mnemonic, in any letter case.
    pub fn from_mnemonic(mnemonic: &str) -> Option<Self> {
        match Opcode::from_mnemonic(mnemonic)? {
            Opcode::Alu(op) => Some(op),
            _ => None,
        }
    }

    /// Its name in assembly.
    pub const fn mnemonic(self) -> &'static str {
        Opcode::Alu(self).mnemonic()
    }

    /// Whether it is one of the elementary functions, real or complex, or an error or gamma function.
    pub const fn is_elementary(self) -> bool {
        let index = self as u8;
        (Self::Exp as u8 <= index && index <= Self::Cpow as u8)
            || (Self::Sinh as u8 <= index && index <= Self::Lgamma as u8)
    }

    /// How many words the ALU takes for it. `qsum` and `qdot` take the words that they add up,
    /// and so have no fixed number.
    #[inline]
    pub const fn arity(self) -> Option<usize> {
        match (self, Opcode::Alu(self).slots()) {
            (Self::Qsum | Self::Qdot, _) => None,
            (_, &[_, Run(count)]) => Some(count as usize),
            (_, slots) => Some(slots.len() - 1),
        }
    }

    /// Whether the ALU takes `count` words for it.
    #[inline]
    pub const fn takes(self, count: usize) -> bool {
        match self.arity() {
            Some(arity) => count == arity,
            None => matches!(self, Self::Qsum) || count.is_multiple_of(2),
        }
    }
}
