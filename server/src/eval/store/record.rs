//! What each subject has read and which of its values are kept, and who has read each thing.

use std::sync::Arc;

use imbl::OrdMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::kept::SettingsLine;
use super::readers::Readers;
use super::{Aspect, Entry, Key, Read, Subject};
use crate::files::DataFile;

/// Its reads cover every aspect and supposition, kept or not. They outlast values that are dropped
/// for want of room, since a running request may still build on them. Call [`Record::sort`] before
/// anything that follows reads.
#[derive(Clone, Default)]
pub(super) struct Record {
    subjects: OrdMap<Subject, Known>,
    /// The reads of the subjects, the other way round.
    readers: OrdMap<Read, Readers>,
    /// Reads that are in neither of these yet. The command line never needs them sorted.
    unsorted: FxHashSet<(Subject, Arc<[Read]>)>,
}

/// All about one subject lies together, because an edit visits each that it makes stale.
#[derive(Clone, Default)]
struct Known {
    /// In order.
    entries: SmallVec<[(SettingsLine, Aspect, Arc<Entry>); 1]>,
    /// Without repeats: see [`as_recorded`].
    reads: Arc<[Read]>,
    /// The reads no longer count. They stay because the next computation mostly reads the same.
    is_outdated: bool,
}

/// What becomes of the reads of a subject whose values are dropped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OldReads {
    /// For a record that requests are using, which may still build on the values.
    StillCount,
    AreOutdated,
}

impl Record {
    pub(super) fn entry(&self, key: Key, line: SettingsLine) -> Option<&Arc<Entry>> {
        let known = self.subjects.get(&key.subject)?;
        Some(&known.entries[known.place_of(line, key.aspect).ok()?].2)
    }

    /// Gives the entry that is there afterwards. One that was there before stays.
    pub(super) fn keep(&mut self, key: Key, line: SettingsLine, entry: Arc<Entry>) -> Arc<Entry> {
        let known = self.subjects.entry(key.subject).or_default();
        match known.place_of(line, key.aspect) {
            Ok(place) => known.entries[place].2.clone(),
            Err(place) => {
                known.entries.insert(place, (line, key.aspect, entry.clone()));
                entry
            }
        }
    }

    /// Gives the reads as a list for an entry. Mostly they are as last time, and share that list.
    pub(super) fn log(&mut self, subject: Subject, reads: &[Read]) -> Arc<[Read]> {
        if let Some(known) = self.subjects.get_mut(&subject) {
            if *known.reads == *reads {
                known.is_outdated = false;
                return known.reads.clone();
            }
            // So it is with a sample, which reads the samples of what the mid value read.
            if as_recorded(subject, reads).eq(known.reads.iter().cloned()) {
                known.is_outdated = false;
                return reads.into();
            }
        }
        let reads = Arc::<[Read]>::from(reads);
        self.unsorted.insert((subject, reads.clone()));
        reads
    }

    pub(super) fn sort(&mut self) {
        let mut unsorted = Vec::from_iter(std::mem::take(&mut self.unsorted));
        unsorted.sort_unstable_by_key(|(subject, _)| *subject);
        for logged in unsorted.chunk_by(|first, second| first.0 == second.0) {
            self.add_reads(logged[0].0, logged.iter().map(|(_, reads)| reads));
        }
    }

    fn add_reads<'a>(
        &mut self,
        subject: Subject,
        mut lists: impl Iterator<Item = &'a Arc<[Read]>> + Clone,
    ) {
        let known = self.subjects.entry(subject).or_default();
        let mut old = known.reads.to_vec();
        let mut new: Vec<_> = lists.clone().flat_map(|list| as_recorded(subject, list)).collect();
        if !std::mem::take(&mut known.is_outdated) {
            new.extend_from_slice(&old);
        }
        old.sort_unstable();
        new.sort_unstable();
        new.dedup();
        let is_in = |list: &[Read], read: &Read| list.binary_search(read).is_ok();
        // Mostly the list of an entry holds the same, and in the order in which they will come again.
        let same =
            lists.find(|it| it.len() == new.len() && it.iter().all(|read| is_in(&new, read)));
        match same {
            Some(list) => known.reads = list.clone(),
            None if new != old => known.reads = new[..].into(),
            None => {}
        }
        for read in old.iter().filter(|read| !is_in(&new, read)) {
            self.remove_reader(read, subject);
        }
        for read in new.into_iter().filter(|read| !is_in(&old, read)) {
            self.readers.entry(read).or_default().insert(subject);
        }
    }

    fn remove_reader(&mut self, read: &Read, reader: Subject) {
        let Some(readers) = self.readers.get_mut(read) else { return };
        readers.remove(reader);
        if readers.is_empty() {
            self.readers.remove(read);
        }
    }

    /// Drops the values of the subjects, of those that read them or anything `changed`, of those
    /// that read these, and so on.
    pub(super) fn drop_values(
        &mut self,
        mut pending: Vec<Subject>,
        changed: &[Read],
        old_reads: OldReads,
    ) {
        for read in changed {
            self.add_readers_of(read, &mut pending);
        }
        let mut visited = FxHashSet::default();
        while let Some(subject) = pending.pop() {
            if visited.insert(subject)
                && let Some(known) = self.subjects.get_mut(&subject)
                && !known.is_outdated
            {
                known.entries.clear();
                known.is_outdated = old_reads == OldReads::AreOutdated;
                self.add_readers_of(&mid_value(subject), &mut pending);
            }
        }
    }

    pub(super) fn drop_all_values(&mut self) {
        for subject in Vec::from_iter(self.subjects.keys().copied()) {
            self.subjects[&subject].entries.clear();
        }
    }

    /// For a subject that no longer exists.
    pub(super) fn forget(&mut self, subject: Subject) {
        for read in self.subjects.remove(&subject).unwrap_or_default().reads.iter() {
            self.remove_reader(read, subject);
        }
    }

    pub(super) fn files(&self) -> Vec<DataFile> {
        let mut files = Vec::new();
        for (read, readers) in self.readers.iter().rev() {
            let Read::File(file) = read else { break };
            if readers.iter().any(|reader| !self.subjects[reader].is_outdated) {
                files.push(file.clone());
            }
        }
        files
    }

    /// Some of them may be outdated.
    fn add_readers_of(&self, read: &Read, subjects: &mut Vec<Subject>) {
        if let Some(readers) = self.readers.get(read) {
            readers.iter().for_each(|&reader| subjects.push(reader));
        }
    }
}

impl Known {
    /// Where the entry is, or else where it belongs.
    fn place_of(&self, line: SettingsLine, aspect: Aspect) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&(line, aspect), |it| (it.0, it.1))
    }
}

fn mid_value(subject: Subject) -> Read {
    Read::Value(Key { subject, aspect: Aspect::Mid })
}

/// The aspects of a subject go stale together. So the record knows them all as the mid value, and
/// leaves out that one of them read another.
fn as_recorded(subject: Subject, reads: &[Read]) -> impl Iterator<Item = Read> {
    reads.iter().filter_map(move |read| match read {
        Read::Value(key) if key.subject == subject => None,
        Read::Value(key) => Some(mid_value(key.subject)),
        other => Some(other.clone()),
    })
}
