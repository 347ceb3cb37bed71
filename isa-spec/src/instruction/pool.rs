//! The constants that are too wide for their instructions.

use crate::Trits;

/// The constant pool. It lies outside memory, so no program can overwrite it.
///
/// Each page of 32 addresses has its own entries. An instruction needs at most two, so an index
/// is below 64 and always fits the instruction: the pool never runs out, and any constant or
/// branch takes one word at every width.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pool {
    /// Pairs of a page and a constant, in the order of pages and then of indices.
    pub(crate) entries: Vec<(u32, Trits)>,
}

const PAGE: u32 = 32;

impl Pool {
    /// The number of constants.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no constant.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Forgets all but the first `length` constants.
    pub fn truncate(&mut self, length: usize) {
        self.entries.truncate(length);
    }

    fn page_start(&self, page: u32) -> usize {
        // An assembler works on the last page, which is among the last two pages' worth of entries.
        let near_end = self.entries.len().saturating_sub(4 * PAGE as usize);
        let from = if self.entries.get(near_end).is_some_and(|entry| entry.0 < page) { near_end } else { 0 };
        from + self.entries[from..].partition_point(|entry| entry.0 < page)
    }

    /// Constant `index` of the page that holds `address`.
    pub(super) fn get(&self, address: u32, index: usize) -> Option<Trits> {
        let &(page, word) = self.entries.get(self.page_start(address / PAGE).checked_add(index)?)?;
        (page == address / PAGE).then_some(word)
    }

    /// The index of `word` in the page that holds `address`, where it is added if it is new.
    pub(super) fn intern(&mut self, address: u32, word: Trits) -> usize {
        let page = address / PAGE;
        let (start, end) = (self.page_start(page), self.page_start(page + 1));
        self.entries[start..end].iter().position(|entry| entry.1 == word).unwrap_or_else(|| {
            self.entries.insert(end, (page, word));
            end - start
        })
    }
}
