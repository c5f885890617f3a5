//! Applies an edit by parsing again only the statements that it touches.

use std::ops::Range;

use rowan::TextRange;

use super::chunk::{self, Slot};
use super::{Document, KEY_GAP, Statement, StatementKey, size};
use crate::split::{Extent, first_statement};

/// What an edit parsed again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reparsed {
    /// In the new text.
    pub range: TextRange,
    /// The keys of all statements that went or came. None where every statement has a new key.
    pub keys: Option<Range<StatementKey>>,
}

/// The new statements from some old boundary on.
struct Resplit {
    /// The edited text from that boundary on, to the end of the new statements or further.
    text: String,
    extents: Vec<Extent>,
    /// The old offset from which the old statements hold again.
    old_end: usize,
}

impl Document {
    /// Replaces `range`, which is cut to the document and to whole characters, with `text`.
    pub fn edit(&mut self, range: TextRange, text: &str) -> Reparsed {
        let range = self.floor(range.start().into())..self.floor(range.end().into());
        let (document, reparsed) = self.patched(range.clone(), text).unwrap_or_else(|| {
            let mut whole = self.text();
            whole.replace_range(range, text);
            let document = Self::new(self.kind, &whole);
            let range = TextRange::up_to(document.len());
            (document, Reparsed { range, keys: None })
        });
        *self = document;
        reparsed
    }

    fn floor(&self, offset: usize) -> usize {
        let Some(placed) = self.chunks.get(self.chunk_at(offset)) else { return 0 };
        placed.offset + placed.chunk.text.floor_char_boundary(offset - placed.offset)
    }

    /// None for an empty document, and where the keys have run out.
    fn patched(&self, edited: Range<usize>, inserted: &str) -> Option<(Self, Reparsed)> {
        let first = self.first_reaching(edited.start)?;
        let start = usize::from(first.range().start());
        let resplit = self.resplit(start, edited.clone(), inserted);
        let after = self.starting_at(resplit.old_end);

        let slots_before = &first.placed().chunk.slots[..first.slot];
        let slots_after = after.map_or(&[][..], |it| &it.placed().chunk.slots[it.slot..]);
        let mut slots =
            Vec::with_capacity(slots_before.len() + resplit.extents.len() + slots_after.len());
        slots.extend_from_slice(slots_before);
        let mut extents = &resplit.extents[..];
        // Statements that only looked into the edited text, and came out the same, stay.
        let (mut old, mut at) = (Some(first), start);
        while let (Some(same), [extent, rest @ ..]) = (old, extents)
            && extent.length == same.slot().length()
            && at + extent.length <= edited.start
        {
            slots.push(Slot { reach: extent.reach as u32, ..same.slot().clone() });
            (old, at, extents) = (same.next(), at + extent.length, rest);
        }

        let low = old.map_or_else(|| slots.last().map_or(0, |it| it.key.0 + 1), |it| it.key().0);
        let high = after.map_or(StatementKey::END.0, |it| it.key().0);
        let room = (high - low) / (extents.len() as u64).max(1);
        // Typing adds statements one after another, so most of the gap is left for what follows.
        let step = (room / 2).min(KEY_GAP >> 12);
        if step == 0 && !extents.is_empty() {
            return None;
        }
        let reparsed_start = at;
        for (n, extent) in extents.iter().enumerate() {
            slots.push(Slot::new(StatementKey(low + n as u64 * step), *extent));
            at += extent.length;
        }
        slots.extend_from_slice(slots_after);

        let mut text = first.placed().chunk.text[..start - first.placed().offset].to_owned();
        text += &resplit.text[..at - start];
        if let Some(after) = after {
            text += &after.placed().chunk.text[after.slot().start as usize..];
        }
        let mut chunks = Vec::with_capacity(self.chunks.len() + 1);
        chunks.extend_from_slice(&self.chunks[..first.chunk]);
        chunks.extend(chunk::chunks(&text, slots));
        chunks.extend_from_slice(after.map_or(&[], |it| &self.chunks[it.chunk + 1..]));
        chunk::place(&mut chunks);

        let range = TextRange::new(size(reparsed_start), size(at));
        let keys = Some(StatementKey(low)..StatementKey(high));
        Some((Self { kind: self.kind, chunks: chunks.into() }, Reparsed { range, keys }))
    }

    /// The first statement whose extent may depend on the text at `offset`.
    fn first_reaching(&self, offset: usize) -> Option<Statement<'_>> {
        let chunk = self.chunks.iter().position(|it| it.offset + it.chunk.reach > offset);
        let found = chunk.and_then(|chunk| {
            let mut statements = Statement { document: self, chunk, slot: 0 }.onwards();
            statements
                .find(|it| usize::from(it.range().start()) + it.slot().reach as usize > offset)
        });
        found.or_else(|| self.statement_at(size(offset)))
    }

    fn starting_at(&self, offset: usize) -> Option<Statement<'_>> {
        self.statement_at(size(offset)).filter(|it| it.range().start() == size(offset))
    }

    /// Splits the edited text from `start` on, until a statement ends where an old one began.
    fn resplit(&self, start: usize, edited: Range<usize>, inserted: &str) -> Resplit {
        let old =
            |range: Range<usize>| self.slice(TextRange::new(size(range.start), size(range.end)));
        let length = usize::from(self.len());
        let mut text = old(start..edited.start).into_owned() + inserted;
        let inserted_end = text.len();
        let (mut copied, mut at, mut extents) = (edited.end, 0usize, Vec::new());
        loop {
            if let Some(beyond) = at.checked_sub(inserted_end).map(|it| it + edited.end)
                && (beyond == length || self.starting_at(beyond).is_some())
            {
                return Resplit { text, extents, old_end: beyond };
            }
            let extent =
                if at < text.len() { Some(first_statement(self.kind, &text[at..])) } else { None };
            match extent.filter(|it| at + it.reach <= text.len() || copied == length) {
                Some(extent) => {
                    at += extent.length;
                    extents.push(extent);
                }
                None => {
                    let end = self.floor(copied + (text.len() - at).max(1024));
                    text += &old(copied..end);
                    copied = end;
                }
            }
        }
    }
}
