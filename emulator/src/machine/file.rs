//! The file of values: the registers, and after them the constants of predecoded instructions.

use std::ops::{Index, IndexMut};

use tfpu_isa_spec::Register;

/// A place in a [`File`] of `T`, as its offset in bytes.
///
/// Invariant: it is a whole number of entries, and less than the length of the file that it is used
/// with. Only this module makes one, either for an entry that every file has or for one that it has
/// just added. No file ever shrinks, and a machine has one file, whose entries never leave it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry(u32);

impl Entry {
    /// Stands for an operand that an instruction lacks. It is `r0`.
    pub const NONE: Self = Self(0);
}

const REGISTERS: usize = 32;

/// The entries that every file has: the registers, one that takes writes to `r0`, and some in which
/// probes work out expressions.
const FIXED: usize = REGISTERS + 1 + 15;

pub(super) struct File<T>(Vec<T>);

impl<T> File<T> {
    pub const SINK: Entry = Self::entry(REGISTERS);

    const fn entry(index: usize) -> Entry {
        Entry((index * size_of::<T>()) as u32)
    }

    #[inline(always)]
    pub const fn register(register: Register) -> Entry {
        Self::entry(register.index())
    }

    #[inline(always)]
    pub fn scratch(index: usize) -> Option<Entry> {
        (index < FIXED - REGISTERS - 1).then(|| Self::entry(REGISTERS + 1 + index))
    }

    pub fn new(zero: impl FnMut() -> T) -> Self {
        Self(std::iter::repeat_with(zero).take(FIXED).collect())
    }

    /// Adds an entry, unless the file would pass `limit` bytes.
    pub fn push(&mut self, value: T, limit: u32) -> Option<Entry> {
        (size_of_val(self.0.as_slice()) < limit as usize).then(|| {
            self.0.push(value);
            Self::entry(self.0.len() - 1)
        })
    }

    #[inline(always)]
    pub fn entries(&mut self) -> &mut Entries<T> {
        Entries::of(&mut self.0)
    }

    pub fn registers(&self) -> &[T] {
        &self.0[..REGISTERS]
    }
}

/// The entries of a file, while none is added.
///
/// Indexing them by bytes, without a bounds check, saves a multiplication and an addition on every
/// operand. That is 8 host instructions of a real `mul`, which takes under 60 without them.
#[repr(transparent)]
pub(super) struct Entries<T>([T]);

#[allow(unsafe_code)]
impl<T> Entries<T> {
    #[inline(always)]
    fn of(entries: &mut [T]) -> &mut Self {
        // SAFETY: `Self` is a transparent wrapper of the slice.
        unsafe { &mut *(std::ptr::from_mut(entries) as *mut Self) }
    }

    /// `count` entries, from `first` on.
    #[inline(always)]
    pub fn run(&self, first: Entry, count: usize) -> &[T] {
        &self.0[first.0 as usize / size_of::<T>()..][..count]
    }

    /// An entry to write and one to read, unless they are the same.
    #[inline(always)]
    pub fn pair(&mut self, to: Entry, from: Entry) -> Option<(&mut T, &T)> {
        let first = self.0.as_mut_ptr();
        // SAFETY: both are entries of this file, by the invariant of `Entry`, and they differ.
        (to != from)
            .then(|| unsafe { (&mut *first.byte_add(to.0 as usize), &*first.byte_add(from.0 as usize)) })
    }
}

#[allow(unsafe_code)]
impl<T> Index<Entry> for Entries<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, Entry(offset): Entry) -> &T {
        debug_assert!(
            (offset as usize).is_multiple_of(size_of::<T>()) && (offset as usize) < size_of_val(self)
        );
        // SAFETY: the invariant of `Entry`.
        unsafe { &*self.0.as_ptr().byte_add(offset as usize) }
    }
}

#[allow(unsafe_code)]
impl<T> IndexMut<Entry> for Entries<T> {
    #[inline(always)]
    fn index_mut(&mut self, Entry(offset): Entry) -> &mut T {
        debug_assert!(
            (offset as usize).is_multiple_of(size_of::<T>()) && (offset as usize) < size_of_val(self)
        );
        // SAFETY: the invariant of `Entry`.
        unsafe { &mut *self.0.as_mut_ptr().byte_add(offset as usize) }
    }
}
