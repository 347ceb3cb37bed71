//! Sets the sizes of the stack and the memory, and notices a change to the built-in programs.

fn main() {
    println!("cargo::rerun-if-changed=../programs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        // The limits of nesting suit the stack that the command has.
        println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
        println!("cargo::rustc-link-arg=--max-memory={}", 1 << 30);
    }
}
