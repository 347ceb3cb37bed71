//! A program, with its input and its settings.

use include_dir::include_dir;
use tfpu_assembler::{Assembled, Assembler, Diagnostics};
use tfpu_emulator::{AluKind, Config, Input};
use tfpu_isa_spec::{Image, MACHINE_WIDTHS};
use tfpu_repl::{BuiltIns, Format};

use crate::request::{Refusal, Request};

pub static PROGRAMS: BuiltIns = BuiltIns(include_dir!("$CARGO_MANIFEST_DIR/../programs"));

pub struct Job {
    pub name: String,
    pub source: String,
    pub input: String,
    pub format: Format,
    pub config: Config,
}

/// An assembler that knows the library.
pub fn assembler(format: Format) -> Assembler {
    let mut assembler = Assembler::default();
    assembler.width = format.width;
    assembler.rounding = format.rounding;
    assembler.library = Some(|name| PROGRAMS.text(name));
    assembler
}

impl Job {
    pub fn read(request: &Request) -> Result<Self, Refusal> {
        let mut config = Config::default();
        config.alu =
            AluKind::from_name(request.text("alu")?).ok_or("there is no such datapath".to_owned())?;
        config.guards = request.guards()?;
        Ok(Self {
            name: request.text("name")?.to_owned(),
            source: request.text("source")?.to_owned(),
            input: request.text("input")?.to_owned(),
            format: Format {
                width: request.has("width").then(|| request.width(&MACHINE_WIDTHS)).transpose()?,
                rounding: request.has("mode").then(|| request.mode()).transpose()?,
            },
            config,
        })
    }

    pub fn assemble(&self, format: Format) -> Result<Assembled<Image>, Diagnostics> {
        assembler(format).assemble_with_warnings(&self.name, self.source.as_str())
    }

    pub fn input(&self) -> Input {
        Input::from_bytes(self.input.as_str())
    }
}

/// The line of the editor that a word came from. One of an included file has none.
pub fn own_line(image: &Image, address: u32) -> Option<u32> {
    let place = image.lines.get(address as usize)?;
    (place.file == 0).then_some(place.line)
}
