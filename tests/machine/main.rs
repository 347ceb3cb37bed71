//! Properties of the machine, over random programs on random input.

mod debugger;
mod history;
mod model;
mod programs;
mod thresholds;

use std::{io, sync::atomic::AtomicBool};

use proptest::{prelude::*, test_runner::RngSeed};
use tfpu_assembler::{Assembler, disassemble};
use tfpu_emulator::{
    AluKind, Config, Guards, Input, Machine, Place, Stop, Trits, Type,
    debug::{Debugger, Direction, Event, Motion},
};
use tfpu_isa_spec::{Image, Register, Trit};

use crate::programs::{MEMORY, Sample, sample};

fn config(guards: Guards, alu: AluKind) -> Config {
    let mut config = Config::default();
    (config.memory, config.guards, config.alu) = (MEMORY, guards, alu);
    config
}

fn machine(sample: &Sample, guards: Guards, alu: AluKind) -> Machine {
    let mut machine = Machine::new(&sample.image, config(guards, alu)).unwrap();
    machine.replace_input(Input::from_bytes(sample.input.as_str()));
    machine
}

/// Everything that can be seen of a machine.
fn state(machine: &Machine) -> (String, Vec<Option<Trits>>) {
    let calls: Vec<u32> = machine.call_chain().collect();
    let status = (
        machine.pc(),
        machine.flags(),
        machine.rounding(),
        machine.input_position(),
        machine.steps(),
        machine.is_halted(),
        calls,
    );
    let places = Register::all().map(Place::Register).chain((0..MEMORY).map(Place::Memory));
    (format!("{status:?}"), places.map(|place| machine.get(place)).collect())
}

/// [`Machine::run`], one plain step at a time.
fn run_uncached(machine: &mut Machine, fuel: u64, output: &mut Vec<u8>) -> Stop {
    let stop = (0..fuel).find_map(|_| machine.step(output).err());
    stop.unwrap_or(if machine.is_halted() { Stop::Halted } else { Stop::StepLimit })
}

/// Random programs soon trap, so they are helped past each stop to go on.
fn skip(machine: &mut Machine, stop: &Stop, image: &Image) {
    if !matches!(stop, Stop::StepLimit) {
        machine.set_pc((machine.pc() + 1) % image.words.len() as u32);
    }
}

fn guards() -> impl Strategy<Value = Guards> {
    prop::sample::select(&[Guards::ALL, Guards::NONE][..])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..ProptestConfig::default() })]

    /// Faults land between the bursts, in code that is already cached too.
    #[test]
    fn no_cache_and_no_datapath_can_be_observed(
        sample in sample(),
        guards in guards(),
        alu in prop::sample::select(&[AluKind::Fast, AluKind::Fast, AluKind::Gate][..]),
        bursts in prop::collection::vec((1..40_u64, 0..600_u32, any::<u32>()), 150),
    ) {
        let (mut cached, mut plain) = (machine(&sample, guards, AluKind::Fast), machine(&sample, guards, alu));
        let (mut cached_output, mut plain_output) = (Vec::new(), Vec::new());
        for (fuel, target, trit) in bursts {
            let stops = [cached.run(fuel, &mut cached_output), run_uncached(&mut plain, fuel, &mut plain_output)];
            prop_assert_eq!(format!("{:?}", stops[0]), format!("{:?}", stops[1]));
            prop_assert_eq!(state(&cached), state(&plain));
            let place = Register::new(target as usize).map_or_else(|| Place::Memory(target - 32), Place::Register);
            for machine in [&mut cached, &mut plain] {
                skip(machine, &stops[0], &sample.image);
                machine.get(place).map(|word| machine.set(place, word.with(trit % word.width(), Trit::ALL[trit as usize / 128 % 3])));
            }
        }
        prop_assert_eq!(cached_output, plain_output);
    }

    #[test]
    fn code_stays_as_loaded_and_a_trap_changes_nothing(sample in sample()) {
        let mut machine = machine(&sample, Guards::ALL, AluKind::Fast);
        for _ in 0..400 {
            let before = state(&machine);
            if let Err(stop) = machine.step(&mut io::sink()) {
                prop_assert_eq!(state(&machine), before);
                skip(&mut machine, &stop, &sample.image);
            }
            for word in Register::all().map(|register| machine.register(register)) {
                prop_assert!(word.type_of().is_data() || word.type_of() == Type::Link);
            }
        }
        let code = |word: Option<Trits>| word.filter(|word| matches!(word.type_of(), Type::Instruction | Type::Unassigned));
        for address in 0..MEMORY {
            prop_assert_eq!(code(machine.get(Place::Memory(address))), code(sample.image.words.get(address as usize).copied()));
        }
    }

    #[test]
    fn programs_run_forward_back_and_forward_again(sample in sample(), guards in guards()) {
        let mut debugger = Debugger::new(&sample.image, config(guards, AluKind::Fast), Input::from_bytes(sample.input.as_str())).unwrap();
        let step = |debugger: &mut Debugger, direction, output: &mut Vec<u8>| debugger.resume(Motion::Step(1), direction, output, &AtomicBool::new(false));
        let forward = |debugger: &mut Debugger| {
            let (mut states, mut output) = (vec![state(debugger.machine())], Vec::new());
            while states.len() < 250 {
                step(debugger, Direction::Forward, &mut output);
                if debugger.history().0 < states.len() {
                    debugger.set_pc((debugger.machine().pc() + 1) % sample.image.words.len() as u32);
                }
                states.push(state(debugger.machine()));
            }
            (states, output)
        };
        let first = forward(&mut debugger);
        for earlier in first.0.iter().rev().skip(1) {
            step(&mut debugger, Direction::Backward, &mut Vec::new());
            prop_assert_eq!(&state(debugger.machine()), earlier);
        }
        prop_assert!(matches!(step(&mut debugger, Direction::Backward, &mut Vec::new()), Event::AtStart));
        prop_assert_eq!(forward(&mut debugger), first);
    }

    #[test]
    fn a_disassembly_assembles_to_the_same_words(sample in sample(), damage in prop::collection::vec(any::<(u32, u32)>(), 0..40)) {
        let again = Assembler::default().assemble("again", disassemble(&sample.image)).unwrap();
        prop_assert_eq!((&again.words, &again.pool, again.entry), (&sample.image.words, &sample.image.pool, sample.image.entry));
        prop_assert_eq!(Image::from_bytes(&again.to_bytes()), Ok(again));

        let mut image = sample.image;
        for (address, trit) in damage {
            let (width, address) = (image.width, address as usize % image.words.len());
            image.words[address] = image.words[address].with(width - 1 - trit % width.min(40), Trit::ALL[trit as usize / 128 % 3]);
        }
        prop_assert_eq!(Assembler::default().assemble("again", disassemble(&image)).unwrap().words, image.words);
    }
}

/// The cache has room for about 160,000 constants, and a page of the pool for 64.
#[test]
fn a_program_may_have_more_constants_than_any_table_holds() {
    let source = ".width 32\nmain:\n.rept 170000, i\n add r1, r1, (i % 2 * 2 - 1) * i\n beq r0, i + 9999, main\n.endr\n print r1\n halt";
    let (mut machine, mut output) = (
        Machine::new(&Assembler::default().assemble("many", source).unwrap(), Config::default()).unwrap(),
        Vec::new(),
    );
    assert!(matches!(machine.run(u64::MAX, &mut output), Stop::Halted));
    assert_eq!(output, b"85000\n");
}
