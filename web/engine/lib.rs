//! The playground's engine: the assembler, the machine, the debugger and the lab, behind one call.
//!
//! This crate is internal to the page. Requests and answers are JSON, whose shapes are in
//! `page/engine/protocol.ts`.

mod attack;
mod catalogue;
mod debug;
mod editing;
mod host;
mod job;
mod output;
mod panels;
mod pulse;
mod request;
mod run;
mod word;

use serde_json::json;

use crate::request::{Answer, Request};

/// Takes the host's request of `length` bytes, and sends it an answer or a refusal.
// SAFETY: nothing else in the module has this name.
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn serve(length: usize) {
    std::panic::set_hook(Box::new(|panic| host::send(&json!({ "panic": panic.to_string() }))));
    pulse::begin();
    let answered = Request::parse(&host::receive(length)).and_then(|request| answer(&request));
    output::flush();
    host::send(&match answered {
        Ok(answer) => json!({ "answer": answer }),
        Err(refusal) => json!({ "refusal": refusal.0 }),
    });
}

fn answer(request: &Request) -> Answer {
    match request.text("kind")? {
        "catalogue" => Ok(catalogue::catalogue()),
        "classify" => editing::classify(request),
        "check" => editing::check(request),
        "run" => run::run(request),
        "measure" => run::measure(request),
        "start" => debug::start(request),
        "command" => debug::command(request),
        "seek" => debug::seek(request),
        "look" => debug::look(request),
        "complete" => debug::complete(request),
        "inspect" => word::inspect(request),
        "explain" => word::explain(request),
        "case" => attack::case(request),
        "attack" => attack::attack(request),
        other => Err(format!("there is no request `{other}`").into()),
    }
}
