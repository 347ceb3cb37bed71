//! Programs from users' files.

use std::path::Path;

use tfpu_assembler::MAX_SOURCE;
use tfpu_isa_spec::{Image, text};
use tfpu_repl::Program;

use crate::{console, failure::Failure, files, options::SourceOptions};

/// The most bytes in an image, which holds its source too.
pub const MAX_IMAGE: usize = 3 * MAX_SOURCE;

/// Reads an image, or assembles a source.
pub fn image(path: &Path, options: SourceOptions) -> Result<Image, Failure> {
    let bytes = files::read(path, if path.is_file() { MAX_IMAGE } else { MAX_SOURCE })?;
    let refuse = |cause: String| Err(Failure::in_file(path.display(), cause));
    if Image::is_image(&bytes) || path.extension().is_some_and(|extension| extension == "timg") {
        let mut image = Image::from_bytes(&bytes).map_err(|error| Failure::in_file(path.display(), error))?;
        if let Some(width) = options.width.filter(|&width| width != image.width) {
            return refuse(format!(
                "the image has words of {} trits, not {width}; assemble its source again",
                image.width
            ));
        }
        image.rounding = options.round.unwrap_or(image.rounding);
        return Ok(image);
    }
    if bytes.len() > MAX_SOURCE {
        return refuse(format!("the source is past the limit of {MAX_SOURCE} bytes"));
    }
    let source = text::decode(bytes);
    if source.contains('\0') {
        return refuse("this is neither assembly text nor a tfpu image".to_owned());
    }
    let assembled = options.assembler().assemble_with_warnings(&path.to_string_lossy(), source)?;
    console::warn_of(&assembled.warnings);
    Ok(assembled.value)
}

pub fn program(path: &Path, options: SourceOptions) -> Result<Program, Failure> {
    image(path, options).map(Program::new)
}
