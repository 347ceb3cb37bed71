//! The formats that ours is weighed against.
//!
//! Each is described once: how many digits of fraction go with each exponent, and where its values
//! end. Its values, its rounding and its factors of merit all follow from that, for both
//! [`compare`](crate::compare) and [`accuracy`](crate::accuracy).
//!
//! ```
//! use tfpu_lab::rival::Rival;
//!
//! assert_eq!("half".parse::<Rival>()?.to_string(), "binary16");
//! assert_eq!(Rival::select("fp8")?, ["e4m3".parse()?, "e5m2".parse()?]);
//! # Ok::<(), tfpu_lab::rival::UnknownFormat>(())
//! ```

mod family;
mod names;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use self::family::Family;
pub use self::{family::Rival, names::UnknownFormat};
