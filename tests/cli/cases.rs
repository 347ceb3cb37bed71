//! Each file in tests/cases is a program, with what it must do in its comments.
//!
//! | comment | means |
//! |---|---|
//! | `;$ TEXT` | further arguments to `tfpu run` |
//! | `;< TEXT` | a line of input |
//! | `;> TEXT` | the next line of output; there is no other |
//! | `;! TEXT` | the next thing on standard error |
//! | `;^ TEXT` | an error that starts so is reported for this very line |
//! | `;? N` | the exit status, if it is not 0, or 1 for a file with errors |

use pretty_assertions::assert_eq;

use crate::{files_in, read, root, stem, tfpu_in};

#[test]
fn every_case_does_what_its_comments_say() {
    for path in files_in("tests/cases", "tasm") {
        let (name, source) = (format!("{}.tasm", stem(&path)), read(&path));
        let marked = |mark: &'static str| {
            (1..)
                .zip(source.lines())
                .filter_map(move |(number, line)| Some((number, line.split_once(mark)?.1.trim())))
        };
        let lines = |mark| marked(mark).map(|(_, text)| format!("{text}\n")).collect::<String>();
        assert!([";>", ";!", ";^"].iter().any(|mark| source.contains(mark)), "{name} expects nothing");

        let ran = tfpu_in(&root().join("tests/cases"), &format!("run {name} {}", lines(";$")), lines(";<"));
        let status =
            marked(";?").next().map_or(i32::from(source.contains(";^")), |(_, text)| text.parse().unwrap());
        assert_eq!((ran.status, &ran.out), (status, &lines(";>")), "{name}: {}", ran.err);
        let mut rest = ran.err.as_str();
        for (_, text) in marked(";!") {
            rest = rest
                .split_once(text)
                .unwrap_or_else(|| panic!("{name}: `{text}` is missing from\n{}", ran.err))
                .1;
        }
        let is_here = |error: &&str| error.split("--> ").nth(1).is_some_and(|place| place.starts_with(&name));
        let errors: Vec<&str> = ran.err.split("error: ").skip(1).filter(is_here).collect();
        assert_eq!(errors.len(), marked(";^").count(), "{name}: {}", ran.err);
        for (error, (number, text)) in errors.into_iter().zip(marked(";^")) {
            assert!(
                error.starts_with(text) && error.contains(&format!("--> {name}:{number}:")),
                "{name}:{number}: {error}"
            );
        }
    }
}
