//! `tfpu asm` and `tfpu disasm`.

use std::path::{Path, PathBuf};

use tfpu_repl::Program;

use crate::{
    failure::{Failure, Status},
    files,
    load::{self, MAX_IMAGE},
    options::SourceOptions,
};

#[derive(clap::Args)]
pub struct Args {
    /// Assembly source
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
    /// The image to write [default: FILE with the extension .timg]
    #[arg(short, long, value_name = "IMAGE")]
    output: Option<PathBuf>,
    /// Also print each word's address, trits, signature and source line
    #[arg(short, long)]
    listing: bool,
}

#[derive(clap::Args)]
pub struct DisasmArgs {
    /// An image, or assembly source
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn protect(output: Option<&Path>, file: &Path, program: &Program) -> Result<(), Failure> {
    files::protect(output, program.image.files.iter().map(|source| source.name.as_ref()).chain([file]))
}

pub fn assemble(args: &Args) -> Result<Status, Failure> {
    let program = load::program(&args.file, args.source)?;
    let beside = match args.file.to_str().filter(|_| !args.file.exists()) {
        Some(built_in) => Path::new(built_in.rsplit(['@', '/']).next().unwrap_or(built_in)),
        None => &args.file,
    };
    let output = args.output.clone().unwrap_or_else(|| beside.with_extension("timg"));
    protect(Some(&output), &args.file, &program)?;
    if args.listing {
        protect(None, &args.file, &program)?;
    }
    let bytes = program.image.to_bytes();
    if bytes.len() > MAX_IMAGE {
        return Err(Failure::in_file(
            output.display(),
            format_args!("the image would be past the limit of {MAX_IMAGE} bytes"),
        ));
    }
    files::emit(Some(&output), &bytes)?;
    let mut listing = args.listing.then(|| tfpu_assembler::listing(&program.image)).into_iter().flatten();
    files::emit_with(None, |out| listing.try_for_each(|line| writeln!(out, "{line}")))
}

pub fn disassemble(args: &DisasmArgs) -> Result<Status, Failure> {
    let program = load::program(&args.file, args.source)?;
    protect(args.output.as_deref(), &args.file, &program)?;
    files::emit(args.output.as_deref(), tfpu_assembler::disassemble(&program.image).as_bytes())
}
