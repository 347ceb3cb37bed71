//! One module for each command, or family of commands.

pub mod asm;
pub mod compare;
pub mod eval;
pub mod examples;
pub mod faults;
pub mod fpcore;
pub mod isa;
pub mod run;
pub mod security;
pub mod vectors;
