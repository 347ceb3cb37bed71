//! libFuzzer, called from Rust's own `main`. That has a stack for signals, without which the input
//! that overflows the stack would be lost.

use std::{
    ffi::{CString, c_char, c_int},
    process::ExitCode,
    ptr,
    sync::OnceLock,
    thread,
    time::Duration,
};

use nix::{
    sys::signal::{Signal, raise},
    time::ClockId,
};

/// Past these an input ends the run. Their seconds are the wall clock's, which a busy host stretches,
/// so libFuzzer is left only the hangs, and [`timed`] finds what is slow.
const LIMITS: [&str; 3] = ["-timeout=120", "-report_slow_units=120", "-rss_limit_mb=2048"];

type Check = Box<dyn Fn(&[u8]) + Send + Sync>;

static CHECK: OnceLock<Check> = OnceLock::new();

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHECK.wait()(bytes));

type Callback = unsafe extern "C" fn(*const u8, usize) -> c_int;

unsafe extern "C" {
    fn LLVMFuzzerTestOneInput(bytes: *const u8, length: usize) -> c_int;
    fn LLVMFuzzerRunDriver(count: *mut c_int, arguments: *mut *mut *mut c_char, callback: Callback) -> c_int;
}

/// Runs libFuzzer on `check`, with a command line of its flags and its folders or files.
pub fn drive<'a>(
    check: impl Fn(&[u8]) + Send + Sync + 'static,
    arguments: impl Iterator<Item = &'a str>,
) -> ExitCode {
    CHECK.get_or_init(|| Box::new(check));
    let line = ["tfpu-fuzz"].into_iter().chain(LIMITS).chain(arguments);
    let mut pointers: Vec<_> =
        line.map(|argument| CString::new(argument).expect("an argument has no NUL").into_raw()).collect();
    let mut count = pointers.len() as c_int;
    pointers.push(ptr::null_mut());
    let mut first = pointers.as_mut_ptr();
    // SAFETY: these are `count` C strings and a null, as `main` takes in C, and they outlive the call.
    let status = unsafe { LLVMFuzzerRunDriver(&raw mut count, &raw mut first, LLVMFuzzerTestOneInput) };
    ExitCode::from(status as u8)
}

/// The CPU time that the process has had.
fn spent() -> Duration {
    ClockId::CLOCK_PROCESS_CPUTIME_ID.now().expect("a clock of CPU time").into()
}

/// Checks an input, and gives the CPU time that this took.
pub fn timed(check: fn(&[u8]), bytes: &[u8]) -> Duration {
    let start = spent();
    check(bytes);
    spent() - start
}

/// Asks libFuzzer to end once the process has had so much CPU time. Its own limit is on the wall
/// clock, which says little on a busy host.
pub fn stop_after(budget: Duration) {
    thread::spawn(move || {
        // Even with no budget, libFuzzer must first have had the time to catch the signal.
        thread::sleep(Duration::from_secs(1));
        while spent() < budget {
            thread::sleep(Duration::from_secs(1));
        }
        raise(Signal::SIGUSR1).expect("a process may signal itself");
    });
}
