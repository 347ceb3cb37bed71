//! What the page provides. Each function is defined in `page/engine/instance.ts`.
#![allow(unsafe_code)]

use std::time::Duration;

use serde_json::Value;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn copy_request(start: *mut u8, length: usize);
    fn take_message(start: *const u8, length: usize);
    safe fn milliseconds() -> f64;
    safe fn has_stop() -> u32;
}

/// The request that is being served.
pub fn receive(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    // SAFETY: the host writes only these bytes, and only during the call.
    unsafe { copy_request(bytes.as_mut_ptr(), length) };
    bytes
}

pub fn send(message: &Value) {
    let text = message.to_string();
    // SAFETY: the host reads only these bytes, and only during the call.
    unsafe { take_message(text.as_ptr(), text.len()) };
}

pub fn now() -> Duration {
    Duration::from_micros((milliseconds() * 1e3) as u64)
}

/// Whether the user has pressed Stop since this was last true. Asking may take a millisecond.
pub fn is_stop_asked() -> bool {
    has_stop() != 0
}
