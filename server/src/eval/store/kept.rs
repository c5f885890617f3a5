//! The values that outlive a request, and which of them a change makes stale.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use imbl::OrdMap;

use super::loops::DynamicLoops;
use super::read::changed_by;
use super::record::{OldReads, Record};
use super::{Aspect, Entry, Key, Read, Subject, size};
use crate::eval::values::Settings;
use crate::files::DataFile;
use crate::model::{Change, Model, Object, ObjectId};

/// Beyond this many bytes in all stores together, they drop their values as a request begins.
const CAPACITY: usize = 1 << 30;

/// Every store that has kept a value.
static STORES: Mutex<Vec<Weak<Mutex<Contents>>>> = Mutex::new(Vec::new());

/// It belongs to one version of a model. An edit makes a new one, which shares what still holds.
#[derive(Default)]
pub(crate) struct Store(Arc<Mutex<Contents>>);

/// The last line of a sheet whose setting applies to a value. None in a model.
pub(super) type SettingsLine = Option<ObjectId>;

#[derive(Clone, Default)]
struct Contents {
    record: Record,
    /// The change that made this store, until its stale values have been dropped. Mostly the first
    /// request for a value does that, off the protocol thread: see [`Store::contents`].
    pending: Option<Pending>,
    /// Every value rests on these, and so on all that they read.
    settings: OrdMap<SettingsLine, (Arc<Settings>, Arc<[Read]>)>,
    /// The loops under which the entries were computed.
    loops: Arc<DynamicLoops>,
    are_loops_current: bool,
    has_read_clock: bool,
    has_read_data: bool,
    is_listed: bool,
}

#[derive(Clone, Default)]
struct Pending {
    changed: Vec<Read>,
    edited: Vec<Subject>,
    /// Those of the edited that no longer exist.
    gone: Vec<Subject>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Store {
    /// What still holds in `model`, which is this store's model after `change`.
    pub(crate) fn after(&self, model: &Model, change: &Change, is_of_numbers_alone: bool) -> Self {
        // Each evaluation begins with the settings, so without them there has been none.
        if lock(&self.0).settings.is_empty() {
            return Self::default();
        }
        let subject = |object: &Arc<Object>| Subject::Object(object.id);
        let gone = change.removed.iter().filter(|object| model.object(object.id).is_none());
        let store = self.without(Pending {
            changed: changed_by(model, change),
            edited: change.objects().map(subject).collect(),
            gone: gone.map(subject).collect(),
        });
        lock(&store.0).are_loops_current &= is_of_numbers_alone;
        store
    }

    /// The data files that values have looked for, found or not.
    pub(crate) fn data_files(&self) -> Vec<DataFile> {
        // The server asks before every request, and most models read no file.
        if !lock(&self.0).has_read_data {
            return Vec::new();
        }
        let mut contents = self.contents();
        contents.record.sort();
        contents.record.files()
    }

    /// Does now what the next edit would have to do first. It pays after much has been computed.
    pub(crate) fn prepare_for_edits(&self) {
        self.contents().record.sort();
    }

    /// What still holds now that these files have changed.
    pub(crate) fn without_data(&self, changed: &[DataFile]) -> Self {
        let changed = changed.iter().cloned().map(Read::File).collect();
        self.without(Pending { changed, ..Pending::default() })
    }

    fn without(&self, pending: Pending) -> Self {
        let mut contents = {
            let mut old = self.contents();
            old.record.sort();
            old.clone()
        };
        let mut of_settings = contents.settings.values().flat_map(|(_, reads)| reads.iter());
        if of_settings.any(|read| pending.changed.contains(read)) {
            return Self::default();
        }
        contents.pending = Some(pending);
        contents.is_listed = false;
        let store = Self(Arc::new(contents.into()));
        store.list();
        store
    }

    /// Whatever reads or adds values must come through here, so that it sees no stale one.
    fn contents(&self) -> MutexGuard<'_, Contents> {
        let mut contents = lock(&self.0);
        if let Some(Pending { changed, edited, gone }) = contents.pending.take() {
            contents.record.drop_values(edited, &changed, OldReads::AreOutdated);
            gone.into_iter().for_each(|subject| contents.record.forget(subject));
        }
        contents
    }

    /// Call it as a request begins. It drops what the clock or a changed loop has made stale.
    pub(in crate::eval) fn refresh(&self, model: &Model) {
        // This comes first, so that stale values do not count against the capacity.
        let are_loops_current = self.contents().are_loops_current;
        if size::total_bytes() > CAPACITY {
            let stores: Vec<_> = lock(&STORES).iter().filter_map(Weak::upgrade).collect();
            for store in stores {
                lock(&store).record.drop_all_values();
            }
        }
        self.list();
        // Finding the loops can take a while, and an edit must not wait for it.
        let loops = if are_loops_current { None } else { Some(DynamicLoops::of(model, &[])) };
        let mut contents = self.contents();
        let mut stale = Vec::new();
        if let Some(loops) = loops {
            let moved = [loops.missing_from(&contents.loops), contents.loops.missing_from(&loops)];
            stale.extend(moved.into_iter().flatten().map(Subject::Object));
            (contents.loops, contents.are_loops_current) = (Arc::new(loops), true);
        }
        if contents.has_read_clock || !stale.is_empty() {
            contents.record.sort();
            contents.record.drop_values(stale, &[Read::Clock], OldReads::StillCount);
        }
    }

    /// Lets other stores find this one when memory is short.
    fn list(&self) {
        if !std::mem::replace(&mut lock(&self.0).is_listed, true) {
            let mut stores = lock(&STORES);
            stores.retain(|store| store.strong_count() > 0);
            stores.push(Arc::downgrade(&self.0));
        }
    }

    pub(super) fn loops(&self) -> Arc<DynamicLoops> {
        lock(&self.0).loops.clone()
    }

    pub(in crate::eval) fn settings(
        &self,
        line: SettingsLine,
        read: impl FnOnce() -> (Arc<Settings>, Arc<[Read]>),
    ) -> Arc<Settings> {
        lock(&self.0).settings.entry(line).or_insert_with(read).0.clone()
    }

    #[cfg(test)]
    pub(crate) fn holds(&self, object: &Object) -> bool {
        self.get(Key::of_object(object.id, Aspect::Mid), None).is_some()
    }

    pub(super) fn get(&self, key: Key, line: SettingsLine) -> Option<Arc<Entry>> {
        self.contents().record.entry(key, line).cloned()
    }

    /// Call it for every computation, before anything that rests on it is kept. It gives the reads
    /// as a list for the entry.
    pub(in crate::eval) fn log(&self, subject: Subject, reads: &[Read]) -> Arc<[Read]> {
        let mut contents = self.contents();
        for read in reads {
            contents.has_read_clock |= matches!(read, Read::Clock);
            contents.has_read_data |= matches!(read, Read::File(_));
        }
        contents.record.log(subject, reads)
    }

    /// If another request was quicker, its entry stays and is given back, so that all see the same
    /// local indexes.
    pub(super) fn keep(&self, key: Key, line: SettingsLine, entry: Arc<Entry>) -> Arc<Entry> {
        let computed = &entry.computed;
        // A certain sample is the mid value, which has been counted.
        if key.aspect != Aspect::Sample || computed.influences.is_uncertain {
            let values = computed.result.iter().chain(computed.assigned.iter().map(|it| &it.1));
            entry.weight.add(values.map(size::bytes_of).sum());
        }
        self.contents().record.keep(key, line, entry)
    }
}
