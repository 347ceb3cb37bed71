//! Input and output for the predecoded loop.

use std::io::{self, Write};

use tfpu_isa_spec::{Flags, Notation};

use super::{
    cell::{self, Cell},
    input::{Failure, Input},
    port::{self, Received},
};
use crate::alu::{
    datapath::Datapath,
    fast::{Codec, Fast, Limb, Planes, Unpacked},
};

/// Each instruction here either is executed, or gives `None` and changes nothing but `error`.
pub(super) struct Streams<'a> {
    pub input: &'a mut Input,
    pub at_end: &'a mut bool,
    pub output: &'a mut dyn Write,
    /// What stopped the loop, if it was a stream. That instruction must not be tried again.
    pub error: Option<io::Error>,
}

impl Streams<'_> {
    fn check<T>(&mut self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.error = Some(error)).ok()
    }

    #[inline(always)]
    fn check_input(&mut self, received: Result<Received, Failure>) -> Option<Received> {
        match received {
            Ok(received) => Some(received),
            Err(Failure::Io(error)) => self.check(Err(error)),
            Err(Failure::Malformed(_)) => None,
        }
    }

    #[inline(never)]
    pub fn write<L: Limb, const WIDTH: u32>(
        &mut self,
        value: &Unpacked<L>,
        path: &mut Fast<L, WIDTH>,
        newline: bool,
    ) -> Option<()> {
        let written = port::write(self.output, path.pack(value).trits(WIDTH), path.rounder.mode(), newline);
        self.check(written)
    }

    fn write_field(&mut self, text: &str, columns: i64) -> Option<()> {
        let written = self.output.write_all(port::padded(text, columns.into())?.as_bytes());
        self.check(written)
    }

    #[inline(never)]
    pub fn write_digits<L: Limb, const WIDTH: u32>(
        &mut self,
        value: &Unpacked<L>,
        path: &mut Fast<L, WIDTH>,
        notation: Notation,
        [digits, columns]: [i64; 2],
    ) -> Option<()> {
        self.write_field(
            &path.pack(value).trits(WIDTH).to_digits(notation, digits.try_into().ok()?)?,
            columns,
        )
    }

    #[inline(never)]
    pub fn write_padded<L: Limb, const WIDTH: u32>(
        &mut self,
        value: &Unpacked<L>,
        path: &mut Fast<L, WIDTH>,
        columns: i64,
    ) -> Option<()> {
        self.write_field(&path.pack(value).trits(WIDTH).literal(path.rounder.mode()), columns)
    }

    /// Writes the string that `cells` start with.
    #[inline(never)]
    pub fn write_string<L: Limb, const WIDTH: u32>(&mut self, cells: &[Cell<L>], columns: i64) -> Option<()> {
        let mut text = String::new();
        for &cell in cells {
            let word = cell::word::<L, WIDTH>(cell).trits(WIDTH);
            match if word.is_zero() { '\0' } else { word.to_char()? } {
                '\0' => return self.write_field(&text, columns),
                character => text.push(character),
            }
        }
        None
    }

    #[inline(never)]
    pub fn put_character(&mut self, bits: u128) -> Option<()> {
        let written = port::put_character(self.output, char::from_u32(bits.try_into().ok()?)?);
        self.check(written)
    }

    /// Consumes a word of data from the input, and gives the flags that reading it raised.
    #[inline(always)]
    fn receive<L: Limb, const WIDTH: u32>(
        &mut self,
        received: Result<Received, Failure>,
        dest: &mut Unpacked<L>,
    ) -> Option<Flags> {
        let received = self.check_input(received)?;
        if !(received.text.is_empty() || received.word.value.type_of().is_data()) {
            return None;
        }
        Codec::<L, WIDTH>::unpack(Planes::of(received.word.value), dest);
        *self.at_end = received.at_end;
        self.input.seek(self.input.position() + received.length as u64);
        self.input.forget();
        Some(received.word.flags)
    }

    #[inline(never)]
    pub fn read<L: Limb, const WIDTH: u32>(
        &mut self,
        dest: &mut Unpacked<L>,
        path: &mut Fast<L, WIDTH>,
    ) -> Option<()> {
        let received = port::read(self.input, self.output, WIDTH, path.rounder.mode());
        path.rounder.raise(self.receive::<L, WIDTH>(received, dest)?);
        Some(())
    }

    #[inline(never)]
    pub fn get_character<L: Limb, const WIDTH: u32>(&mut self, dest: &mut Unpacked<L>) -> Option<()> {
        let received = port::get_character(self.input, self.output, WIDTH);
        self.receive::<L, WIDTH>(received, dest).map(drop)
    }

    #[inline(never)]
    pub fn peek_character<L: Limb, const WIDTH: u32>(&mut self, dest: &mut Unpacked<L>) -> Option<()> {
        let received = port::get_character(self.input, self.output, WIDTH);
        let received = self.check_input(received)?;
        self.input.show(received.length);
        Codec::<L, WIDTH>::unpack(Planes::of(received.word.value), dest);
        Some(())
    }
}
