//! What each subject has read and which of its values are kept, and who has read each thing.

use std::sync::Arc;

use imbl::{OrdMap, OrdSet};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::kept::SettingsLine;
use super::{Aspect, Entry, Key, Read, Subject};
use crate::files::DataFile;
use crate::model::ObjectId;

/// Its reads cover every aspect and supposition, kept or not. They outlast values that are dropped
/// for want of room, since a running request may still build on them. Call [`Record::sort`] before
/// anything that follows reads.
#[derive(Clone, Default)]
pub(super) struct Record {
    subjects: OrdMap<Subject, Known>,
    /// The reads of the subjects, the other way round.
    readers: OrdSet<(Read, Subject)>,
    /// Reads that are in neither of these yet. The command line never needs them sorted.
    unsorted: FxHashSet<(Subject, Arc<[Read]>)>,
}

/// All about one subject lies together, because an edit visits each that it makes stale.
#[derive(Clone, Default)]
struct Known {
    entries: SmallVec<[(Aspect, SettingsLine, Arc<Entry>); 1]>,
    /// In order, without repeats.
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
        self.subjects.get(&key.subject)?.entry(key.aspect, line)
    }

    /// Gives the entry that is there afterwards. One that was there before stays.
    pub(super) fn keep(&mut self, key: Key, line: SettingsLine, entry: Arc<Entry>) -> Arc<Entry> {
        let known = self.subjects.entry(key.subject).or_default();
        if let Some(earlier) = known.entry(key.aspect, line) {
            return earlier.clone();
        }
        known.entries.push((key.aspect, line, entry.clone()));
        entry
    }

    /// Gives the reads as a list for an entry. Mostly they are as last time, and share that list.
    pub(super) fn log(&mut self, subject: Subject, reads: &[Read]) -> Arc<[Read]> {
        if let Some(known) = self.subjects.get_mut(&subject) {
            if *known.reads == *reads {
                known.is_outdated = false;
                return known.reads.clone();
            }
            // So it is with the sample, once the mid value has been computed.
            if !known.is_outdated
                && reads.iter().all(|it| known.reads.binary_search(&without_aspect(it)).is_ok())
            {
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
            let (subject, first) = &logged[0];
            let known = self.subjects.entry(*subject).or_default();
            let all = logged.iter().flat_map(|(_, reads)| reads.iter());
            let mut reads: Vec<_> = all.map(without_aspect).collect();
            if !known.is_outdated {
                reads.extend_from_slice(&known.reads);
            }
            reads.sort_unstable();
            reads.dedup();
            for read in known.reads.iter().filter(|it| reads.binary_search(it).is_err()) {
                self.readers.remove(&(read.clone(), *subject));
            }
            for read in reads.iter().filter(|it| known.reads.binary_search(it).is_err()) {
                self.readers.insert((read.clone(), *subject));
            }
            // Mostly the list of the subject's one entry serves here too.
            known.reads = if *reads == **first { first.clone() } else { reads.into() };
            known.is_outdated = false;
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
            pending.extend(self.readers_of(read.clone()));
        }
        let mut visited = FxHashSet::default();
        while let Some(subject) = pending.pop() {
            if visited.insert(subject)
                && let Some(known) = self.subjects.get_mut(&subject)
                && !known.is_outdated
            {
                known.entries.clear();
                known.is_outdated = old_reads == OldReads::AreOutdated;
                pending.extend(self.readers_of(Read::Value(Key { subject, aspect: Aspect::Mid })));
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
            self.readers.remove(&(read.clone(), subject));
        }
    }

    pub(super) fn files(&self) -> Vec<DataFile> {
        let mut files = Vec::new();
        for (read, reader) in self.readers.iter().rev() {
            let Read::File(file) = read else { break };
            if files.last() != Some(file) && !self.subjects[reader].is_outdated {
                files.push(file.clone());
            }
        }
        files
    }

    /// Some of them may be outdated.
    fn readers_of(&self, read: Read) -> impl Iterator<Item = Subject> {
        let from = self.readers.range((read.clone(), Subject::Object(ObjectId::FIRST))..);
        from.take_while(move |pair| pair.0 == read).map(|pair| pair.1)
    }
}

impl Known {
    fn entry(&self, aspect: Aspect, line: SettingsLine) -> Option<&Arc<Entry>> {
        self.entries.iter().find(|it| (it.0, it.1) == (aspect, line)).map(|it| &it.2)
    }
}

/// The aspects of a subject go stale together, so the record knows them all as the mid value.
fn without_aspect(read: &Read) -> Read {
    match read {
        Read::Value(key) => Read::Value(Key { aspect: Aspect::Mid, ..*key }),
        other => other.clone(),
    }
}
