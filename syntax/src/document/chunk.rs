//! A run of statements with their text. An edit rebuilds a chunk or two and shares the others.

use std::sync::{Arc, OnceLock};

use super::StatementKey;
use crate::Fragment;
use crate::split::{Extent, line_starts};

pub(super) const MOST_STATEMENTS: usize = 256;
const MOST_BYTES: usize = 32 << 10;

pub(super) struct Chunk {
    pub(super) text: Box<str>,
    /// Never empty.
    pub(super) slots: Box<[Slot]>,
    /// The offset after each line end.
    pub(super) line_starts: Box<[u32]>,
    /// The furthest reach of any statement, from the start of the chunk.
    pub(super) reach: usize,
}

#[derive(Clone)]
pub(super) struct Slot {
    pub(super) key: StatementKey,
    /// From the start of the chunk.
    pub(super) start: u32,
    /// From the start of the statement.
    pub(super) reach: u32,
    pub(super) length: u32,
    /// The trees of a large model would take more memory than all else, and few are ever needed again.
    pub(super) fragment: OnceLock<Arc<Fragment>>,
}

/// A chunk in a document.
#[derive(Clone)]
pub(super) struct Placed {
    pub(super) chunk: Arc<Chunk>,
    pub(super) offset: usize,
    /// The number of line ends before it.
    pub(super) line: usize,
}

impl Chunk {
    fn new(text: &str, slots: Vec<Slot>) -> Self {
        let reaches = slots.iter().map(|slot| slot.start as usize + slot.reach as usize);
        let (reach, line_starts) = (reaches.max().unwrap_or(0), line_starts(text).into());
        Self { text: text.into(), slots: slots.into(), line_starts, reach }
    }
}

impl Slot {
    pub(super) fn new(key: StatementKey, extent: Extent) -> Self {
        let (reach, length) = (extent.reach as u32, extent.length as u32);
        Self { key, start: 0, reach, length, fragment: OnceLock::new() }
    }

    pub(super) fn length(&self) -> usize {
        self.length as usize
    }
}

/// Cuts statements, whose text is `text`, into chunks of about equal size.
pub(super) fn chunks(mut text: &str, mut slots: Vec<Slot>) -> Vec<Placed> {
    let size = slots.len().div_ceil(slots.len().div_ceil(MOST_STATEMENTS).max(1));
    let (mut firsts, mut end, mut length) = (Vec::new(), 0, 0);
    for (at, slot) in slots.iter_mut().enumerate() {
        if at == end || length + slot.length() > MOST_BYTES {
            firsts.push(at);
            (end, length) = (at + size, 0);
        }
        slot.start = length as u32;
        length += slot.length();
    }
    // From the back, so that the first chunk, which is mostly the only one, needs no copy.
    let mut chunks = Vec::new();
    for first in firsts.into_iter().rev() {
        let own_slots =
            if first == 0 { std::mem::take(&mut slots) } else { slots.split_off(first) };
        let own_text;
        let length: usize = own_slots.iter().map(Slot::length).sum();
        (text, own_text) = text.split_at(text.len() - length);
        chunks.push(Placed {
            chunk: Arc::new(Chunk::new(own_text, own_slots)),
            offset: 0,
            line: 0,
        });
    }
    chunks.reverse();
    chunks
}

/// Gives each chunk its offset and line.
pub(super) fn place(chunks: &mut [Placed]) {
    let (mut offset, mut line) = (0, 0);
    for placed in chunks {
        (placed.offset, placed.line) = (offset, line);
        offset += placed.chunk.text.len();
        line += placed.chunk.line_starts.len();
    }
}
