//! Values for an FPCore's arguments, and the words that its program reads for them.

use tfpu_isa_spec::{
    Trits,
    text::{excerpt, plain},
};

use super::{
    lower::Sizes,
    outline::{Argument, Size},
    syntax::{self, Node},
};

/// A regular array, row after row. A number is one without lengths.
pub(super) struct Array<T> {
    pub lengths: Vec<usize>,
    pub elements: Vec<T>,
}

impl<T> Array<T> {
    pub fn try_map<U, E>(self, each: impl FnMut(T) -> Result<U, E>) -> Result<Array<U>, E> {
        Ok(Array {
            elements: self.elements.into_iter().map(each).collect::<Result<_, E>>()?,
            lengths: self.lengths,
        })
    }
}

/// The atoms of `2`, of `(array 1 2)` or of `[[1, 2], [3, 4]]`.
pub(super) fn parse(text: &str) -> Result<Array<String>, String> {
    let plain = plain(text);
    if !plain.trim_start().starts_with(['(', '[']) {
        return Ok(Array { lengths: Vec::new(), elements: vec![plain.into_owned()] });
    }
    let spaced = plain.replace(',', " ");
    let refuse = |why: &str| format!("`{}` is not an array: {why}", excerpt(text));
    match syntax::nodes(&spaced, 0..spaced.len()).map_err(|fault| refuse(&fault.message))?.as_slice() {
        [node] => rows(node, &spaced).ok_or_else(|| {
            refuse("it must be like `(array 1 2)` or `[1, 2]`, with rows that are all as long")
        }),
        _ => Err(refuse("something follows its last bracket")),
    }
}

fn rows(node: &Node, text: &str) -> Option<Array<String>> {
    let items = match (node.call(), node.list()) {
        (Some(("array", items)), _) => items,
        (_, Some(items)) if text[node.span.start..].starts_with('[') => items,
        _ => return Some(Array { lengths: Vec::new(), elements: vec![node.atom()?.to_owned()] }),
    };
    let rows: Vec<_> = items.iter().map(|item| rows(item, text)).collect::<Option<_>>()?;
    let inner = rows.first().map_or_else(Vec::new, |row| row.lengths.clone());
    rows.iter().all(|row| row.lengths == inner).then(|| Array {
        lengths: [vec![rows.len()], inner].concat(),
        elements: rows.into_iter().flat_map(|row| row.elements).collect(),
    })
}

/// Checks the lengths of a value against those of an argument, and adds the sizes that it is the first
/// to name.
pub(super) fn fit<'a>(
    argument: &'a Argument,
    lengths: &[usize],
    sizes: &mut Sizes<'a>,
) -> Result<(), String> {
    let known = sizes.len();
    let mut wanted = |size: &'a Size, length: usize| match size {
        Size::Fixed(fixed) => *fixed,
        Size::Named(name) => *sizes.entry(name).or_insert(length),
    };
    let fits = lengths.len() == argument.sizes.len()
        && argument.sizes.iter().zip(lengths).all(|(size, &length)| wanted(size, length) == length);
    if fits {
        return Ok(());
    }
    sizes.truncate(known);
    let given = match lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(" by ") {
        lengths if lengths.is_empty() => "a number; write an array as `(array 1 2)` or `[1, 2]`".to_owned(),
        lengths => format!("an array of {lengths}"),
    };
    let earlier =
        argument.size_names().find_map(|name| Some(format!(", where {name} is {},", sizes.get(name)?)));
    Err(format!(
        "the argument `{}`{} is given {given}",
        excerpt(&argument.text()),
        excerpt(&earlier.unwrap_or_default())
    ))
}

/// The input of a program: the numbers of each argument, after the sizes that it is the first to name.
pub(super) fn words(
    arguments: &[Argument],
    values: Vec<Array<Trits>>,
    width: u32,
) -> Result<Vec<Trits>, String> {
    let (mut words, mut sizes) = (Vec::new(), Sizes::new());
    for (argument, value) in arguments.iter().zip(values) {
        let known = sizes.len();
        fit(argument, &value.lengths, &mut sizes)?;
        for &size in sizes[known..].values() {
            words.push(Trits::integer(width, size as i128).ok_or("an array is too long for this width")?);
        }
        words.extend(value.elements);
    }
    Ok(words)
}

/// What those are, by name.
pub(super) fn names(arguments: &[Argument]) -> Vec<String> {
    let (mut names, mut sizes) = (Vec::new(), Sizes::new());
    for argument in arguments {
        names.extend(argument.size_names().filter(|name| sizes.insert(name, 0).is_none()).map(str::to_owned));
        names.push(if argument.sizes.is_empty() {
            argument.name.clone()
        } else {
            format!("all of {}", argument.name)
        });
    }
    names
}
