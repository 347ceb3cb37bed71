//! An image as text: source that assembles to the same words, or a listing.

use std::{
    collections::{BTreeMap, HashSet},
    fmt::Write,
};

use tfpu_isa_spec::{Image, Link, LinkKind, Operand, Pool, Trits, Type, text::visible};

use crate::{
    lexer::{self, Kind},
    source::Span,
};

/// The names that a disassembly gives to addresses.
struct Labels(BTreeMap<u32, Vec<String>>);

impl Labels {
    /// The image's own labels, where they are valid and distinct, and made-up ones for other targets.
    fn new(image: &Image) -> Self {
        let end = image.words.len() as u32;
        let mut labels = BTreeMap::from([(image.entry, vec!["main".to_owned()])]);
        let mut taken = HashSet::from(["main"]);
        for (name, address) in image.labels() {
            let first = lexer::tokens(name, Span::default()).next().and_then(Result::ok);
            let is_name =
                first.is_some_and(|token| token.kind == Kind::Name && token.span.range() == (0..name.len()));
            if is_name && address <= end && taken.insert(name) {
                labels.entry(address).or_default().push(name.to_owned());
            }
        }
        for address in 0..end {
            let word = [Operand::Constant(image.words[address as usize])];
            let instruction = image.instruction(address);
            for operand in instruction.as_ref().map_or(&word[..], |instruction| instruction.operands()) {
                let target = match *operand {
                    Operand::Address(target) => Some(target),
                    Operand::Constant(word) => entry(image, word),
                    Operand::Register(_) => None,
                };
                if let Some(target) = target.filter(|&target| target <= end) {
                    let mut names = (0..).map(|extra| format!("L{target}{}", "_".repeat(extra)));
                    labels.entry(target).or_insert_with(|| {
                        names.find(|name| !taken.contains(name.as_str())).into_iter().collect()
                    });
                }
            }
        }
        Self(labels)
    }

    fn name(&self, address: u32) -> Option<String> {
        self.0.get(&address)?.first().cloned()
    }
}

/// Where `word` leads, if `&label` can make it.
fn entry(image: &Image, word: Trits) -> Option<u32> {
    let link = Link::decode(word).filter(|link| link.kind == LinkKind::Entry)?;
    (image.words.get(link.address as usize)?.code_type() == Some(Type::Instruction)).then_some(link.address)
}

/// The statement for the word at `address`. `pool` is what assembling the earlier ones builds.
fn statement(image: &Image, address: u32, labels: &Labels, pool: &mut Pool) -> String {
    let word = image.words[address as usize];
    let can_write = |operand: &Operand| match *operand {
        Operand::Constant(word) => word.type_of().is_data() || entry(image, word).is_some(),
        Operand::Address(target) => target < tfpu_isa_spec::MAX_MEMORY,
        Operand::Register(_) => true,
    };
    if let Some(instruction) =
        image.instruction(address).filter(|found| found.operands().iter().all(can_write))
    {
        let constants = pool.len();
        if instruction.encode(image.width, address, pool) == word {
            return instruction.to_text(image.rounding, |target| labels.name(target));
        }
        pool.truncate(constants);
    }
    match (entry(image, word).and_then(|target| labels.name(target)), word.type_of()) {
        (Some(label), _) => format!(".word &{label}"),
        (_, word_type) if word_type.is_data() => format!(".word {}", word.literal(image.rounding)),
        (_, word_type) => format!(".raw  0t{word} ; {word_type}"),
    }
}

/// Source that assembles to the words of a valid `image`, whatever they are.
pub fn disassemble(image: &Image) -> String {
    let (labels, mut pool) = (Labels::new(image), Pool::default());
    let mut text = format!(".width {}\n.round {}\n", image.width, image.rounding);
    let (mut address, end) = (0, image.words.len() as u32);
    loop {
        for name in labels.0.get(&address).into_iter().flatten() {
            writeln!(text, "{name}:").ok();
        }
        if address >= end {
            return text;
        }
        let next_label = labels.0.range(address + 1..).next().map_or(end, |(&next, _)| next);
        let zeros = image.words[address as usize..next_label as usize]
            .iter()
            .take_while(|word| word.is_zero())
            .count();
        let line =
            if zeros > 1 { format!(".space {zeros}") } else { statement(image, address, &labels, &mut pool) };
        writeln!(text, "        {line:<39} ; {address}").ok();
        address += zeros.max(1) as u32;
    }
}

/// The lines of a listing: each word's address, trits and signature, and the source that it came
/// from. A long run of zeros from one line is shown by its first words.
pub fn listing(image: &Image) -> impl Iterator<Item = String> {
    let files: Vec<Vec<&str>> = image.files.iter().map(|file| file.text.lines().collect()).collect();
    let repeats =
        move |address: usize| address > 0 && image.lines.get(address - 1) == image.lines.get(address);
    let continues_zeros = move |address: usize| {
        repeats(address)
            && image.words.get(address).is_some_and(|word| word.is_zero())
            && image.words[address - 1].is_zero()
    };
    image.words.iter().enumerate().filter_map(move |(address, word)| {
        if continues_zeros(address) && continues_zeros(address + 1) {
            return (!continues_zeros(address - 1)).then(|| format!("{:>7}", "..."));
        }
        let source = image.lines.get(address).filter(|_| !repeats(address)).and_then(|place| {
            let (file, text) = (image.files.get(place.file as usize)?, &files[place.file as usize]);
            let text = text.get((place.line as usize).checked_sub(1)?)?;
            Some(visible(&format!(
                "{}:{:<4} {}",
                file.name,
                place.line,
                &text[..text.floor_char_boundary(200)]
            )))
        });
        let line =
            format!("{address:>7}  {word}  {:<9} {}", word.type_of().signature(), source.unwrap_or_default());
        Some(line.trim_end().to_owned())
    })
}
