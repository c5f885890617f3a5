//! The objects of one file, with tables of their names that an edit patches.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use analytica_syntax::{Document, DocumentKind, StatementKey, TextRange, TextSize};
use imbl::OrdMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::builtin::BuiltinTable;
use super::name_table::NameTable;
use super::object::{Class, FileId, Object};
use super::outline::Outline;
use super::{Change, Name, lower};

/// A clone is cheap, and later edits do not change it.
#[derive(Clone)]
pub(crate) struct File {
    id: FileId,
    path: Option<Arc<Path>>,
    builtins: &'static BuiltinTable,
    document: Document,
    objects: OrdMap<StatementKey, Arc<Object>>,
    /// The objects that have each name.
    named: NameTable<Arc<Object>>,
    /// The objects that use each name.
    uses: NameTable<StatementKey>,
    /// The entries of a sheet that assign to each name.
    assignments: NameTable<StatementKey>,
    /// Those that the outline is made from.
    outline_objects: OrdMap<StatementKey, Arc<Object>>,
    outline: Arc<Outline>,
}

impl File {
    pub(crate) fn new(
        builtins: &'static BuiltinTable,
        path: Option<PathBuf>,
        kind: DocumentKind,
        text: &str,
    ) -> Self {
        static FILES: AtomicU32 = AtomicU32::new(0);
        let id = FileId(NonZeroU32::MIN.saturating_add(FILES.fetch_add(1, Ordering::Relaxed)));
        Self::of(builtins, id, path.map(Arc::from), Document::new(kind, text))
    }

    fn of(
        builtins: &'static BuiltinTable,
        id: FileId,
        path: Option<Arc<Path>>,
        document: Document,
    ) -> Self {
        let settings = sheet_settings(&document, builtins);
        let starts: Vec<_> = document.divisions().collect();
        // The entries of the tables are made here, while the objects are in the processor's cache.
        let lower = |at: usize| {
            let end = starts.get(at + 1).map_or(StatementKey::END, |next| next.key());
            let objects = lower::objects(id, settings, starts[at], end).0;
            let keyed = |object: &Arc<Object>| (object.id.key, object.clone());
            let outline_objects: Vec<_> =
                objects.iter().filter(|it| Outline::needs(it)).map(keyed).collect();
            let (names, uses): (Vec<_>, Vec<_>) =
                (names(&objects).collect(), uses(&objects).collect());
            let objects: Vec<_> = objects.into_iter().map(|it| (it.id.key, it)).collect();
            ((objects, outline_objects), (names, uses))
        };
        let is_large = starts.len() > 4;
        let ((objects, outline_objects), (names, uses)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) =
            match is_large {
                true => (0..starts.len()).into_par_iter().map(lower).collect(),
                false => (0..starts.len()).map(lower).collect(),
            };
        let count = names.iter().map(Vec::len).sum();
        let by_key = || objects.into_iter().flatten().collect();
        let named = NameTable::new(count, names.into_iter().flatten());
        let uses = NameTable::new(count, uses.into_iter().flatten());
        let objects: OrdMap<_, _> =
            if is_large { rayon::join(by_key, || named.fill()).0 } else { by_key() };
        let outline_objects: OrdMap<_, _> = outline_objects.into_iter().flatten().collect();
        let outline = Arc::new(Outline::new(outline_objects.values()));
        let assignments = NameTable::new(0, assignments(document.kind(), objects.values()));
        Self {
            id,
            path,
            builtins,
            document,
            objects,
            named,
            uses,
            assignments,
            outline_objects,
            outline,
        }
    }

    /// None where every object is new.
    pub(crate) fn edit(&mut self, range: TextRange, text: &str) -> Option<Change> {
        let Some(keys) = self.document.edit(range, text).keys else {
            *self = Self::of(self.builtins, self.id, self.path.clone(), self.document.clone());
            return None;
        };

        // The object before is touched unless another began at the first key, and still does.
        let starts_here = self.objects.contains_key(&keys.start)
            && self
                .document
                .statement(keys.start)
                .is_some_and(|it| lower::starts_object(it.kind()));
        let from = match self.objects.range(..keys.start).next_back() {
            _ if starts_here => Some(keys.start),
            before => before.map(|(&key, _)| key),
        };
        let first =
            from.map_or(self.document.statements().next(), |it| self.document.statement(it));
        let settings = sheet_settings(&self.document, self.builtins);
        let (added, end) = first.map_or((Vec::new(), StatementKey::END), |it| {
            lower::objects(self.id, settings, it, keys.end)
        });
        let old = self.objects.range(from.unwrap_or(StatementKey::START)..end);
        let change = Change { removed: old.map(|(_, object)| object.clone()).collect(), added };
        self.apply(&change);
        Some(change)
    }

    fn apply(&mut self, change: &Change) {
        for object in &change.removed {
            self.objects.remove(&object.id.key);
            self.outline_objects.remove(&object.id.key);
        }
        for object in &change.added {
            self.objects.insert(object.id.key, object.clone());
            if Outline::needs(object) {
                self.outline_objects.insert(object.id.key, object.clone());
            }
        }
        self.named.replace(names(&change.removed), names(&change.added), |it| it.id);
        // A name such as `Sum` has a long list, and most edits leave the uses as they were.
        if uses(&change.removed).ne(uses(&change.added)) {
            self.uses.replace(uses(&change.removed), uses(&change.added), |it| *it);
        }
        let kind = self.kind();
        let (removed, added) =
            (assignments(kind, &change.removed), assignments(kind, &change.added));
        self.assignments.replace(removed, added, |it| *it);
        if change.objects().any(|object| Outline::needs(object)) {
            self.outline = Arc::new(Outline::new(self.outline_objects.values()));
        }
    }

    pub(crate) fn id(&self) -> FileId {
        self.id
    }

    /// The same file, as a model sees it that came to it by another path.
    pub(crate) fn reached_as(self: &Arc<Self>, path: Option<&Path>) -> Arc<Self> {
        if self.path() == path {
            return self.clone();
        }
        Arc::new(Self { path: path.map(Arc::from), ..Self::clone(self) })
    }

    /// As it was reached, with no link resolved.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn kind(&self) -> DocumentKind {
        self.document.kind()
    }

    pub(crate) fn document(&self) -> &Document {
        &self.document
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.outline
    }

    pub(crate) fn builtins(&self) -> &'static BuiltinTable {
        self.builtins
    }

    pub(crate) fn objects(&self) -> impl Iterator<Item = &Arc<Object>> {
        self.objects.values()
    }

    pub(super) fn object(&self, key: StatementKey) -> Option<&Arc<Object>> {
        self.objects.get(&key)
    }

    /// The last object that starts at or before `offset`.
    pub(crate) fn object_at(&self, offset: TextSize) -> Option<&Arc<Object>> {
        Some(self.objects.get_prev(&self.document.statement_at(offset)?.key())?.1)
    }

    /// The objects that touch `range`.
    pub(crate) fn objects_in(&self, range: TextRange) -> impl Iterator<Item = &Arc<Object>> {
        let key = |offset| self.object_at(offset).map_or(StatementKey::END, |it| it.id.key);
        self.objects.range(key(range.start())..=key(range.end())).map(|(_, object)| object)
    }

    /// Where the object starts. Its own ranges count from there.
    pub(crate) fn start(&self, object: &Object) -> TextSize {
        self.document.statement(object.id.key).map_or(TextSize::new(0), |it| it.range().start())
    }

    /// In source order, of any class.
    pub(super) fn named<'a>(
        &'a self,
        name: &Name,
    ) -> impl DoubleEndedIterator<Item = &'a Arc<Object>> {
        self.named.get(name.digest()).iter().filter(move |object| object.name == *name)
    }

    /// Every object that uses `name` or a longer form of it, and by chance a few that do not.
    pub(super) fn users<'a>(
        &'a self,
        name: &Name,
    ) -> impl Iterator<Item = &'a Arc<Object>> + use<'a> {
        self.uses.get(name.digest()).iter().filter_map(|key| self.objects.get(key))
    }

    /// The last object with this name, of any class, that starts at or before `key`, and those before.
    pub(super) fn named_upwards<'a>(
        &'a self,
        name: &Name,
        key: StatementKey,
    ) -> impl Iterator<Item = &'a Arc<Object>> {
        let all = self.named.get(name.digest());
        let above = &all[..all.partition_point(|object| object.id.key <= key)];
        above.iter().rev().filter(move |object| object.name == *name)
    }

    /// The entries of a sheet before `key` that may assign to `name`, the nearest first.
    pub(super) fn assigners_upwards(
        &self,
        name: &Name,
        key: StatementKey,
    ) -> impl Iterator<Item = &Arc<Object>> + use<'_> {
        let all = self.assignments.get(name.digest());
        let above = &all[..all.partition_point(|&other| other < key)];
        above.iter().rev().filter_map(|key| self.objects.get(key))
    }

    /// The includes, settings, amendments or version lines, in source order.
    pub(crate) fn commands(&self, class: Class) -> impl DoubleEndedIterator<Item = &Arc<Object>> {
        self.outline.commands(class).iter().inspect(|_| super::work::step())
    }
}

/// In a sheet, an entry that assigns to one of the system variables is a setting.
fn sheet_settings<'a>(document: &Document, builtins: &'a BuiltinTable) -> Option<&'a BuiltinTable> {
    if document.kind() == DocumentKind::Sheet { Some(builtins) } else { None }
}

fn names(objects: &[Arc<Object>]) -> impl Iterator<Item = (u64, Arc<Object>)> {
    let named = objects.iter().filter(|object| !object.spelling.is_empty());
    named.map(|object| (object.name.digest(), object.clone()))
}

fn uses(objects: &[Arc<Object>]) -> impl Iterator<Item = (u64, StatementKey)> {
    objects.iter().flat_map(|object| {
        let mut digests: SmallVec<[_; 4]> = object.used_names().map(Name::digest).collect();
        digests.sort_unstable();
        digests.dedup();
        digests.into_iter().map(|digest| (digest, object.id.key))
    })
}

/// Only in a sheet does an assignment reach the entries below it.
fn assignments<'a>(
    kind: DocumentKind,
    objects: impl IntoIterator<Item = &'a Arc<Object>>,
) -> std::vec::IntoIter<(u64, StatementKey)> {
    let mut found = Vec::new();
    if kind == DocumentKind::Sheet {
        for object in objects.into_iter().filter(|object| object.class != Class::Function) {
            found.extend(object.assigned_names().map(|name| (name.digest(), object.id.key)));
        }
    }
    found.into_iter()
}
