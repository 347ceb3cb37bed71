//! Errors and warnings as users see them: file, line, caret and hint.

use std::{fmt, ops::Range};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use tfpu_isa_spec::{Flags, Rounded, Rounding, Trits, text::visible};

/// How many characters of a long line are shown on each side of, and inside, the marked part.
const CONTEXT: usize = 100;

/// A marked part of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Mark {
    file: String,
    line: usize,
    text: String,
    range: Range<usize>,
    /// The marked bytes of the file.
    span: Range<usize>,
}

impl Mark {
    fn new(file: &str, source: &str, span: Range<usize>) -> Self {
        let start = source.floor_char_boundary(span.start);
        let line_start = source[..start].rfind('\n').map_or(0, |index| index + 1);
        let line_end = source[start..].find('\n').map_or(source.len(), |index| start + index);
        let end = source.floor_char_boundary(span.end.clamp(start, line_end).min(start + CONTEXT));
        let from = source.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start));
        let to = source.floor_char_boundary((end + CONTEXT).min(line_end));
        let [before, marked, after] = [from..start, start..end, end..to].map(|part| visible(&source[part]));
        Self {
            file: visible(file),
            line: source.as_bytes()[..start].iter().filter(|&&byte| byte == b'\n').count() + 1,
            range: before.len()..before.len() + marked.len(),
            span: start..end,
            // The space gives a caret at the end of the line something to stand under.
            text: before + &marked + &after + " ",
        }
    }

    fn snippet(&self, kind: AnnotationKind) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
        Snippet::source(&self.text)
            .path(&self.file)
            .line_start(self.line)
            .annotation(kind.span(self.range.clone()))
    }
}

/// One error or warning in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    is_warning: bool,
    message: String,
    mark: Mark,
    hint: Option<String>,
    notes: Vec<(String, Mark)>,
}

impl Diagnostic {
    /// An error at the bytes `span` of `source`, which is the text of `file`.
    pub fn new(message: &str, file: &str, source: &str, span: Range<usize>) -> Self {
        Self {
            is_warning: false,
            message: visible(message),
            mark: Mark::new(file, source, span),
            hint: None,
            notes: Vec::new(),
        }
    }

    /// The same, with advice.
    pub fn with_hint(self, hint: Option<String>) -> Self {
        Self { hint: hint.as_deref().map(visible), ..self }
    }

    /// The same, where the source that it was made from has so many lines of the file before it.
    pub fn after_lines(mut self, count: usize) -> Self {
        self.mark.line += count;
        self
    }

    /// The same, as a warning.
    pub fn into_warning(self) -> Self {
        Self { is_warning: true, ..self }
    }

    pub(crate) fn add_note(&mut self, note: &str, file: &str, source: &str, span: Range<usize>) {
        self.notes.push((visible(note), Mark::new(file, source, span)));
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The advice, if there is any.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The file and the number of the line.
    pub fn place(&self) -> (&str, usize) {
        (&self.mark.file, self.mark.line)
    }

    /// The file and the marked bytes of its own place, and then of each macro's call or `.include`
    /// that led there.
    pub fn trail(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let marks = [&self.mark].into_iter().chain(self.notes.iter().map(|(_, mark)| mark));
        marks.map(|mark| (mark.file.as_str(), mark.span.clone()))
    }

    fn render(&self, renderer: &Renderer) -> String {
        let hint = self.hint.iter().map(|hint| Level::HELP.message(hint));
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let error = level.primary_title(&self.message).element(self.mark.snippet(AnnotationKind::Primary));
        let notes = self.notes.iter().map(|(note, mark)| {
            Level::NOTE.secondary_title(note).element(mark.snippet(AnnotationKind::Context))
        });
        renderer.render(&[error.elements(hint)].into_iter().chain(notes).collect::<Vec<Group<'_>>>())
    }
}

/// The errors, or the warnings, of one run. `{}` prints them plainly, and `{:#}` in colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let renderer = if f.alternate() { Renderer::styled() } else { Renderer::plain() };
        f.write_str(
            &self.0.iter().map(|diagnostic| diagnostic.render(&renderer)).collect::<Vec<_>>().join("\n\n"),
        )
    }
}

impl std::error::Error for Diagnostics {}

pub(crate) fn is_saturated(flags: Flags) -> bool {
    flags | Flags::INEXACT != Flags::INEXACT
}

/// The warning for `what`, such as "a literal", if rounding it to `word` went outside the range.
pub fn saturation(what: &str, word: Rounded<Trits>, mode: Rounding) -> Option<String> {
    let how = match word.flags {
        flags if !is_saturated(flags) => return None,
        Flags::OVERFLOW => "overflows",
        Flags::UNDERFLOW => "underflows",
        _ => "overflows and underflows",
    };
    Some(format!(
        "{what} {how} at {} trits, and saturates to {}",
        word.value.width(),
        word.value.literal(mode)
    ))
}

/// The same for a value that was written as `text`. The literal that an extreme prints as may lie just
/// outside the range, but it stands for that very word, and so gets no warning.
pub fn saturation_of_text(what: &str, text: &str, word: Rounded<Trits>, mode: Rounding) -> Option<String> {
    let warning = saturation(what, word, mode)?;
    // The span of an expression may stop short of its closing brackets.
    let is_kept = |next: &char| !next.is_whitespace() && !"()[]".contains(*next);
    let literal = word.value.literal(mode);
    text.chars().filter(is_kept).ne(literal.chars().filter(is_kept)).then_some(warning)
}

/// "did you mean" and the candidate nearest to a misspelt `name`, if any is near.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    // Comparing costs the product of the lengths, so long names and long lists are left out.
    let name = Some(name.to_lowercase()).filter(|name| name.len() <= 64)?;
    let candidates =
        candidates.into_iter().take(20_000).filter(|candidate| candidate.len().abs_diff(name.len()) <= 3);
    let scored =
        candidates.map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate));
    let (_, best) = scored
        .filter(|&(distance, _)| distance <= name.len().div_ceil(3))
        .min_by_key(|&(distance, candidate)| (distance, candidate.bytes().next() != name.bytes().next()))?;
    Some(format!("did you mean `{best}`?"))
}
