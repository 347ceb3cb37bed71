//! Judging a whole file of answers, line by line.

use std::{
    fmt,
    io::{self, BufRead},
};

use tfpu_isa_spec::{Lines, Rounding, WIDTHS, text::visible};

use super::{
    check::{Judgement, judge},
    record::mode_of_line,
};

/// The width of a file that shows none.
const USUAL_WIDTH: u32 = 64;

/// Reads lines of the form `LINE -> ANSWER`, and yields a [`Finding`] for each that is not right.
///
/// It skips blank lines and those that start with `#`, and obeys a [`mode_line`](super::mode_line).
/// A line is UTF-8, or failing that Windows-1252, and one of more than 1 MiB is malformed. An error
/// of the reader is the last item, and so is the error for a line that has not ended after 64 MiB.
///
/// ```
/// use tfpu_isa_spec::Rounding;
/// use tfpu_lab::vectors::Checker;
///
/// let file = "add 1, 1 -> 0t00000010 -\nadd 1, 1\n";
/// let mut checker = Checker::new(file.as_bytes(), None, Rounding::Truncate);
/// let findings = checker.by_ref().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(findings[0].to_string(), "2: malformed: expected `LINE -> ANSWER`");
/// assert_eq!(checker.tally().to_string(), "1 right, 0 wrong, 1 malformed (8 trits, truncate)");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Checker<R> {
    lines: Lines<R>,
    is_over: bool,
    number: u64,
    knows_width: bool,
    mode: Rounding,
    tally: Tally,
}

impl<R: BufRead> Checker<R> {
    /// Starts in `mode`. A `width` must be one of [`WIDTHS`]. Without one, the first line that has a
    /// word of full width tells it.
    pub fn new(reader: R, width: Option<u32>, mode: Rounding) -> Self {
        Self {
            lines: Lines::new(reader),
            is_over: false,
            number: 0,
            knows_width: width.is_some(),
            mode,
            tally: Tally { right: 0, wrong: 0, malformed: 0, width: width.unwrap_or(USUAL_WIDTH), mode },
        }
    }

    /// The count of what has been read so far.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    fn next_finding(&mut self) -> io::Result<Option<Finding>> {
        while let Some(line) = self.lines.read()? {
            self.number += 1;
            let judgement = match &line {
                Ok(line) => self.take(line),
                Err(cause) => Some(Judgement::Malformed(cause.clone())),
            };
            let Some(judgement) = judgement else { continue };
            self.tally.count(&judgement);
            if judgement != Judgement::Right {
                let line = line.unwrap_or_default();
                let query = line.rsplit_once("->").map_or("", |(query, _)| query.trim());
                return Ok(Some(Finding { line: self.number, query: query.to_owned(), judgement }));
            }
        }
        Ok(None)
    }

    /// The verdict on a line, if it is meant as a case.
    fn take(&mut self, line: &str) -> Option<Judgement> {
        if line.trim().is_empty() || line.trim_start().starts_with('#') {
            return None;
        }
        if let Some(mode) = mode_of_line(line) {
            self.mode = mode;
            if self.tally.cases() == 0 {
                self.tally.mode = mode;
            }
            return None;
        }
        if !self.knows_width
            && let Some(width) = width_of(line)
        {
            self.tally.width = width;
            self.knows_width = true;
        }
        Some(judge(line, self.tally.width, self.mode))
    }
}

impl<R: BufRead> Iterator for Checker<R> {
    type Item = io::Result<Finding>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_over {
            return None;
        }
        let item = self.next_finding().transpose();
        self.is_over = !matches!(item, Some(Ok(_)));
        item
    }
}

/// The width of the last full-width word on a line.
fn width_of(line: &str) -> Option<u32> {
    let trits = |rest: &str| rest.bytes().take_while(|byte| b"10T".contains(byte)).count() as u32;
    line.split("0t").skip(1).map(trits).filter(|length| WIDTHS.contains(length)).last()
}

/// The width and the mode that a file's stem ends in, as `mul-32-nearest` and `mul-nearest` do.
pub fn format_of_stem(stem: &str) -> (Option<u32>, Option<Rounding>) {
    let mut parts = stem.rsplit('-');
    let last = parts.next();
    let Some(mode) = Rounding::ALL.into_iter().find(|mode| Some(mode.name()) == last) else {
        return (None, None);
    };
    let number = parts.next().and_then(|part| part.parse().ok());
    (number.filter(|width| WIDTHS.contains(width)), Some(mode))
}

/// A line that is wrong or malformed. It prints as its number and a report that is safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The number of the line, from 1.
    pub line: u64,
    /// What stands before its arrow.
    pub query: String,
    /// What is amiss.
    pub judgement: Judgement,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.line)?;
        match &self.judgement {
            Judgement::Right => f.write_str("right"),
            Judgement::Malformed(cause) => write!(f, "malformed: {cause}"),
            Judgement::Wrong { expected, given, reasons } => {
                write!(f, "{}\n  expected {expected}\n  given    {given}", visible(&self.query))?;
                reasons.iter().try_for_each(|reason| write!(f, "\n  {reason}"))
            }
        }
    }
}

/// How the cases of a file fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Lines with the right answer.
    pub right: u64,
    /// Lines with another answer.
    pub wrong: u64,
    /// Lines that could not be read as a case.
    pub malformed: u64,
    /// The trits in a word.
    pub width: u32,
    /// The mode of the first case.
    pub mode: Rounding,
}

impl Tally {
    /// The lines that were judged.
    pub fn cases(&self) -> u64 {
        self.right + self.wrong + self.malformed
    }

    fn count(&mut self, judgement: &Judgement) {
        match judgement {
            Judgement::Right => self.right += 1,
            Judgement::Wrong { .. } => self.wrong += 1,
            Judgement::Malformed(_) => self.malformed += 1,
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { right, wrong, malformed, width, mode } = self;
        write!(f, "{right} right, {wrong} wrong, {malformed} malformed ({width} trits, {mode})")
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufReader, Read};

    use pretty_assertions::assert_eq;

    use super::*;

    const RIGHT: &str = "add 1, 1 -> 0t00000010 -";

    #[test]
    fn lines_are_numbered_alike_however_the_reader_cuts_them() {
        let file = format!("# note\r\n\r.round nearest\n{RIGHT}\r\noops\r\r\nadd 1, 1 -> trap type");
        for capacity in 1..=file.len() {
            let reader = BufReader::with_capacity(capacity, file.as_bytes());
            let mut checker = Checker::new(reader, None, Rounding::Truncate);
            let lines: Vec<u64> = checker.by_ref().map(|finding| finding.unwrap().line).collect();
            assert_eq!(lines, [5, 7]);
            assert_eq!(checker.tally().to_string(), "1 right, 1 wrong, 1 malformed (8 trits, nearest)");
        }
    }

    #[test]
    fn a_long_line_is_skipped_and_an_endless_one_is_the_last_item() {
        let longest = "#".repeat(1 << 20);
        let file = format!("{longest}\n{longest}#\n{RIGHT}\n");
        let reader = BufReader::new(file.as_bytes().chain(io::repeat(b'#')));
        let mut checker = Checker::new(reader, None, Rounding::Truncate);
        let cause = "the line is past the limit of 1048576 bytes";
        assert_eq!(checker.next().unwrap().unwrap().to_string(), format!("2: malformed: {cause}"));
        assert_eq!(checker.next().unwrap().unwrap_err().to_string(), cause);
        assert!(checker.next().is_none());
        assert_eq!(checker.tally().right, 1);
    }

    #[test]
    fn a_stem_gives_a_width_only_before_a_mode() {
        assert_eq!(format_of_stem("mul-32-nearest"), (Some(32), Some(Rounding::Nearest)));
        assert_eq!(format_of_stem("mul-33-truncate"), (None, Some(Rounding::Truncate)));
        assert_eq!(format_of_stem("mul-32-mine"), (None, None));
    }
}
