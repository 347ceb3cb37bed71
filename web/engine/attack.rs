//! A scenario, on a machine without guards and on one with some.

use serde_json::json;
use tfpu_emulator::{Guard, Guards};
use tfpu_isa_spec::MACHINE_WIDTHS;
use tfpu_lab::security::{Scenario, matrix::Case};
use tfpu_repl::{Format, Program, report};

use crate::{
    job::{assembler, own_line},
    request::{Answer, Request},
};

/// The source of a case of the matrix.
pub fn case(request: &Request) -> Answer {
    let case = request.text("name")?.parse::<Case>().map_err(|error| error.to_string())?;
    Ok(case.to_scenario_file(request.width(&MACHINE_WIDTHS)?).map_err(|error| error.to_string())?.into())
}

fn attempt(scenario: &Scenario, program: &Program, input: &str, guards: Guards) -> Answer {
    let attempt = scenario.attempt(input, guards)?;
    let trap = attempt.trap.as_ref();
    Ok(json!({
        "ending": attempt.ending.to_string(),
        "output": attempt.output,
        "steps": attempt.machine.steps(),
        "report": trap.map(|trap| report::machine::trap(program, &attempt.machine, trap)),
        "guard": trap.and_then(|trap| trap.guard).map(Guard::name),
        "line": trap.and_then(|trap| own_line(&program.image, trap.address)),
    }))
}

/// Without an input of one's own, the scenario's hostile one is taken.
pub fn attack(request: &Request) -> Answer {
    let scenario =
        Scenario::parse(request.text("name")?, request.text("source")?, &assembler(Format::default()))?;
    let written = if request.has("input") { request.text("input")? } else { &scenario.hostile_as_written };
    let input = scenario.expand(written)?;
    let program = Program::new(scenario.image.clone());
    Ok(json!({
        "goal": scenario.goal,
        "benign": scenario.benign_as_written,
        "hostile": scenario.hostile_as_written,
        "expanded": input,
        "unguarded": attempt(&scenario, &program, &input, Guards::NONE)?,
        "guarded": attempt(&scenario, &program, &input, request.guards()?)?,
    }))
}
