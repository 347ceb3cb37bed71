//! The debugger's commands. An input is a byte of options and then, with NULs between them, the
//! lines to obey, the source of a program, and the text of every other file.

use std::{
    cell::{Cell, RefCell},
    io::{self, Write},
    path::{Path, PathBuf},
    rc::Rc,
    sync::{Arc, atomic::AtomicBool},
};

use tfpu_emulator::{Config, Guards, Input};
use tfpu_isa_spec::{Image, MACHINE_WIDTHS, text};
use tfpu_repl::{Error, Format, Front, Repl, usage};

use crate::{
    files::{NAME, assembler, self_contained},
    observe::{assert_safe, assert_safe_styled},
};

/// How often the debugger may look for Ctrl-C before it is pressed. That ends any `while`.
const PATIENCE: u32 = 150;

/// What the front shares with the test.
#[derive(Default)]
struct Screen {
    reports: RefCell<String>,
    has_failed: Cell<bool>,
    looks: Cell<u32>,
}

/// A front with no world behind it.
struct Mock {
    screen: Rc<Screen>,
    source: String,
    file: String,
}

impl Write for Mock {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Front for Mock {
    fn say(&mut self, text: &str) -> io::Result<()> {
        assert_safe_styled(text);
        self.screen.reports.borrow_mut().push_str(text);
        Ok(())
    }

    fn complain(&mut self, text: &str) {
        assert_safe_styled(text);
        self.screen.has_failed.update(|has_failed| has_failed || text.contains("error"));
    }

    fn path(&self, typed: &str) -> PathBuf {
        typed.into()
    }

    fn read_text(&mut self, _: &Path, _: usize) -> Result<String, Error> {
        Ok(self.file.clone())
    }

    fn open_input(&mut self, _: &Path) -> Result<Input, Error> {
        Ok(Input::from_bytes(self.file.as_str()))
    }

    fn typed_input(&mut self) -> Option<Input> {
        None
    }

    fn load(&mut self, _: &Path, format: Format) -> Result<Image, Error> {
        let mut assembler = assembler();
        assembler.width = format.width;
        assembler.rounding = format.rounding;
        Ok(assembler.assemble(NAME, self.source.as_str())?)
    }

    fn interrupt(&self) -> Arc<AtomicBool> {
        self.screen.looks.update(|looks| looks + 1);
        Arc::new(AtomicBool::new(self.screen.looks.get() > PATIENCE))
    }
}

pub fn check(bytes: &[u8]) {
    let Some((&options, rest)) = bytes.split_first() else { return };
    let mut parts = rest.splitn(3, |&byte| byte == 0);
    let [script, source, file] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let Some(source) = self_contained(source) else { return };
    let path = (!source.is_empty()).then(|| NAME.into());
    let screen = Rc::new(Screen::default());
    let front = Box::new(Mock { screen: screen.clone(), source, file: text::decode(file) });

    let is_typed = options & 1 != 0;
    let format = Format { width: MACHINE_WIDTHS.get(usize::from(options >> 6)).copied(), rounding: None };
    let mut config = Config::default();
    config.memory = 500;
    config.guards = if options & 0b110 == 0 { Guards::NONE } else { Guards::ALL };
    let Ok(mut repl) = Repl::new(front, path, format, config, Input::from_bytes("3 1.5 x\n")) else { return };
    repl.limit_steps(300);

    let script = text::decode(script);
    for line in script.lines() {
        if is_typed {
            repl.prompt().unwrap();
            repl.enter(line).unwrap();
        } else {
            repl.obey(line, "script").unwrap();
        }
    }
    if is_typed && let Some(last) = script.lines().last() {
        repl.completer().complete(last);
        usage(last).iter().for_each(|hint| assert_safe(hint));
    }
    repl.end_script().unwrap();
    if !repl.has_quit() {
        assert!(repl.status() == 0 || screen.has_failed.get(), "a command failed without a word");
        assert_steps_can_be_taken_back(&mut repl, &screen);
    }
}

/// Whatever a script has done, going forward and as far back again changes nothing.
fn assert_steps_can_be_taken_back(repl: &mut Repl, screen: &Screen) {
    let mut ask = |line: &str| {
        screen.looks.set(0);
        screen.reports.take();
        repl.obey(line, "").unwrap();
        screen.reports.take()
    };
    let steps = |registers: &str| {
        let (_, count) = registers.rsplit_once(", step ").expect("`registers` counts the steps");
        count.trim().parse::<u64>().expect("a count of steps")
    };
    ask("delete");
    // A script may have hidden that command with a variable.
    if !ask("info breakpoints").starts_with("No ") {
        return;
    }
    ask("frame 0");
    let before = [ask("registers all"), ask("backtrace 9")];
    ask("step 20");
    let taken = steps(&ask("registers all")) - steps(&before[0]);
    if taken > 0 {
        ask(&format!("reverse-step {taken}"));
        assert_eq!([ask("registers all"), ask("backtrace 9")], before);
    }
}
