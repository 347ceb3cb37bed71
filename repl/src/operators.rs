//! The operations behind the operators, and how each treats numbers.

use tfpu_isa_spec::Op;

/// How an operation treats numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// It gives integers from integers, and numbers from numbers.
    Arithmetic,
    /// It takes either, and gives a boolean.
    Comparison,
    /// It always gives a number.
    Function,
    Other,
}

pub fn family(op: Op) -> Family {
    use Op::*;
    match op {
        Add | Sub | Mul | Div | Neg | Abs | Min | Max | Qsum | Qdot => Family::Arithmetic,
        Eq | Ne | Lt | Le | Gt | Ge => Family::Comparison,
        Rem | Ftoi | Exponent | Btoi | Iand | Ior | Ixor | Inot | Ishl | Ishr | TypeOf => Family::Other,
        And | Or | Xor | Not | Shl | Shr | Itob => Family::Other,
        IsInt | IsReal | IsNum | IsVec | IsBool | IsLink | IsInf => Family::Other,
        Vec2 | Vec4 | Vec8 | Cross | Shuffle | SetLane | Set2 | Set4 | Set8 => Family::Other,
        _ => Family::Function,
    }
}

/// The operations that an infix operator may be.
pub fn operations(operator: &str) -> Option<&'static [Op]> {
    Some(match operator {
        "+" => &[Op::Add],
        "-" => &[Op::Sub],
        "*" => &[Op::Mul],
        "/" => &[Op::Div],
        "%" => &[Op::Rem],
        "==" => &[Op::Eq],
        "!=" => &[Op::Ne],
        "<" => &[Op::Lt],
        "<=" => &[Op::Le],
        ">" => &[Op::Gt],
        ">=" => &[Op::Ge],
        "&" => &[Op::Iand, Op::And],
        "|" => &[Op::Ior, Op::Or],
        "^" => &[Op::Ixor, Op::Xor],
        "<<" => &[Op::Ishl, Op::Shl],
        ">>" => &[Op::Ishr, Op::Shr],
        _ => return None,
    })
}
