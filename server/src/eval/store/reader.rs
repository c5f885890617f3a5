//! The evaluator's only way to the model. Each look-up is recorded, so none can be forgotten.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use analytica_syntax::{DocumentKind, TextRange};
use rustc_hash::FxHashMap;

use super::loops::DynamicLoops;
use super::{Read, Store};
use crate::files::{DataFile, DataFolder};
use crate::model::body::{ExprId, Path, Qualifier};
use crate::model::builtin::{BuiltinTable, Role};
use crate::model::{Attribute, Class, Model, Name, Object, ObjectId, Resolution};

/// A list of fewer reads than this is searched for each new one, and so has no repeats.
const LONGEST_SEARCHED: usize = 12;

/// Fewer reads than this are not worth ridding of repeats before the end.
const SHORTEST_TIDIED: usize = 64;

pub(in crate::eval) struct Reader<'a> {
    model: &'a Model,
    loops: Arc<DynamicLoops>,
    /// The loops that remain when some variables have a given value.
    loops_apart_from: RefCell<FxHashMap<Vec<ObjectId>, DynamicLoops>>,
    /// The reads of all open recordings, the innermost last.
    reads: RefCell<Vec<Read>>,
    current: Cell<Recording>,
    recordings: Cell<u64>,
}

#[derive(Clone, Copy, Default)]
struct Recording {
    number: u64,
    /// Where its reads begin.
    start: usize,
    /// How many it had when repeats were last removed.
    distinct: usize,
}

impl<'a> Reader<'a> {
    pub(in crate::eval) fn new(model: &'a Model, store: &Store) -> Self {
        let (loops_apart_from, reads, current, recordings) = Default::default();
        Self { model, loops: store.loops(), loops_apart_from, reads, current, recordings }
    }

    /// Runs `work`, and gives what it read. Those reads do not count for the recording around.
    pub(in crate::eval) fn recording<T, Reads: FromIterator<Read>>(
        &self,
        work: impl FnOnce() -> T,
    ) -> (T, Reads) {
        self.recordings.set(self.recordings.get() + 1);
        let (number, start) = (self.recordings.get(), self.reads.borrow().len());
        let outer = self.current.replace(Recording { number, start, distinct: 0 });
        let result = work();
        if self.reads.borrow().len() - start > LONGEST_SEARCHED {
            self.remove_repeats();
        }
        self.current.set(outer);
        (result, self.reads.borrow_mut().drain(start..).collect())
    }

    /// Tells the innermost recording from all others.
    pub(in crate::eval) fn recording_number(&self) -> u64 {
        self.current.get().number
    }

    pub(in crate::eval) fn record(&self, read: Read) {
        let mut reads = self.reads.borrow_mut();
        let Recording { start, distinct, .. } = self.current.get();
        if reads.len() - start < LONGEST_SEARCHED && reads[start..].contains(&read) {
            return;
        }
        reads.push(read);
        if reads.len() - start > SHORTEST_TIDIED + 2 * distinct {
            drop(reads);
            self.remove_repeats();
        }
    }

    fn remove_repeats(&self) {
        let (mut reads, recording) = (self.reads.borrow_mut(), self.current.get());
        reads[recording.start..].sort_unstable();
        let mut end = recording.start;
        for position in recording.start..reads.len() {
            if end == recording.start || reads[position] != reads[end - 1] {
                reads.swap(end, position);
                end += 1;
            }
        }
        reads.truncate(end);
        self.current.set(Recording { distinct: end - recording.start, ..recording });
    }

    fn record_name(&self, name: &Name) {
        self.record(Read::Name(name.digest()));
    }

    pub(in crate::eval) fn builtins(&self) -> &'static BuiltinTable {
        self.model.builtins()
    }

    /// An edit to an `Include` line loads the model again, with a new store.
    pub(in crate::eval) fn has_missing_include(&self) -> bool {
        self.model.has_missing_include()
    }

    /// An expression that is in no file, and sees the names that `at` sees.
    pub(in crate::eval) fn expression(&self, text: &str, at: &Object) -> Arc<Object> {
        self.model.expression(text, Some(at))
    }

    /// Whoever holds the object has recorded how it was found, which covers its text.
    pub(in crate::eval) fn text(&self, object: &Object, range: TextRange) -> String {
        self.model.text(object, range)
    }

    pub(in crate::eval) fn object(&self, id: ObjectId) -> Option<&'a Arc<Object>> {
        self.record(Read::Source(id));
        self.model.object(id)
    }

    pub(in crate::eval) fn resolve(&self, from: &Object, path: &Path) -> Resolution<'a> {
        let (resolution, mut path) = (self.model.resolve(from, path), path);
        loop {
            self.record_name(&path.name);
            let (Qualifier::Namespace(outer) | Qualifier::Using(outer)) = path.qualifier else {
                return resolution;
            };
            self.record(Read::Modules);
            match from.body.path(outer) {
                Some(outer) => path = outer,
                None => return resolution,
            }
        }
    }

    pub(in crate::eval) fn resolve_expr(&self, from: &Object, id: ExprId) -> Resolution<'a> {
        from.body.path(id).map_or(Resolution::Unresolved, |path| self.resolve(from, path))
    }

    pub(in crate::eval) fn resolve_name(&self, from: &Object, name: &Name) -> Resolution<'a> {
        self.record_name(name);
        self.model.resolve_name(from, name)
    }

    /// The object itself, or what it is an alias of.
    pub(in crate::eval) fn original(&self, object: &'a Arc<Object>) -> &'a Arc<Object> {
        if object.class == Class::Alias {
            // It may lead through further aliases, whose names only the model sees.
            self.record(Read::AnyObject);
        }
        self.model.original(object)
    }

    /// The object whose body holds the definition that applies.
    pub(in crate::eval) fn definer<'o>(&self, object: &'o Arc<Object>) -> &'o Arc<Object>
    where
        'a: 'o,
    {
        if object.is_free() {
            return object;
        }
        self.record_name(&object.name);
        self.model.definer(object)
    }

    /// An attribute by its lower-case name, with the object that holds it.
    pub(in crate::eval) fn attribute<'o>(
        &self,
        object: &'o Arc<Object>,
        name: &str,
    ) -> Option<(&'o Arc<Object>, &'o Attribute)>
    where
        'a: 'o,
    {
        self.record_name(&object.name);
        let (holder, attribute) = self.model.attribute(object, name)?;
        let holder = if holder.id == object.id { object } else { self.model.object(holder.id)? };
        Some((holder, attribute))
    }

    pub(in crate::eval) fn attribute_text(&self, object: &Object, name: &str) -> Option<String> {
        self.record_name(&object.name);
        self.model.attribute_text(object, name)
    }

    pub(in crate::eval) fn is_set(&self, object: &Object, attribute: &str) -> bool {
        self.record_name(&object.name);
        self.model.is_set(object, attribute)
    }

    pub(in crate::eval) fn may_recurse(&self, function: &Object) -> bool {
        self.record_name(&function.name);
        self.model.may_recurse(function)
    }

    pub(in crate::eval) fn amendment(
        &self,
        name: &Name,
        attribute: &str,
    ) -> Option<&'a Arc<Object>> {
        self.record_name(name);
        self.model.amendment(name, attribute)
    }

    /// The line that sets a system variable, where `last` is the last line of a sheet that counts.
    pub(in crate::eval) fn setting(
        &self,
        name: &Name,
        last: Option<ObjectId>,
    ) -> Option<&'a Arc<Object>> {
        self.record_name(name);
        self.model.setting(name, last)
    }

    /// The text of the line `SoftwareVersion`.
    pub(in crate::eval) fn software_version(&self) -> Option<String> {
        self.record(Read::Version);
        self.model.software_version()
    }

    /// The last sheet entry above `from` that assigns to the sheet's `local`.
    pub(in crate::eval) fn last_assignment<'o>(
        &self,
        local: &'o Object,
        from: &Object,
    ) -> Option<&'o Arc<Object>>
    where
        'a: 'o,
    {
        self.record(Read::Assignments(local.name.digest()));
        self.model.last_assignment(local, from)
    }

    /// The first call in the object's own definition of a built-in with this role.
    pub(in crate::eval) fn call_of(&self, object: &Object, role: Role) -> Option<ExprId> {
        for path in object.body.exprs().filter_map(|(id, _)| object.body.path(id)) {
            self.record_name(&path.name);
        }
        self.record_name(&object.name);
        self.model.graph().call_of(object, role)
    }

    /// The variables that are computed a period at a time together with this one. The store drops
    /// the values of a loop whose members change.
    pub(in crate::eval) fn dynamic_loop(&self, variable: &Object) -> Option<&Arc<[ObjectId]>> {
        self.loops.around(variable.id)
    }

    /// What is left of the variable's loop when the `fixed` members have a given value.
    pub(in crate::eval) fn dynamic_loop_apart_from(
        &self,
        variable: &Object,
        fixed: Vec<ObjectId>,
    ) -> Option<Arc<[ObjectId]>> {
        self.record(Read::AnyObject);
        let mut known = self.loops_apart_from.borrow_mut();
        let loops = known.entry(fixed).or_insert_with_key(|it| DynamicLoops::of(self.model, it));
        loops.around(variable.id).cloned()
    }

    pub(in crate::eval) fn parent(&self, object: &Object) -> Option<&'a Arc<Object>> {
        self.record(Read::Modules);
        self.model.parent(object)
    }

    /// The namespace that holds the object's name. None is the whole model.
    pub(in crate::eval) fn namespace(&self, object: &Object) -> Option<&'a Arc<Object>> {
        self.record(Read::Namespaces);
        self.model.namespace(object)
    }

    /// How many declarations in the same namespace have the object's name and come before it. A
    /// model comes before the sheet that includes it.
    pub(in crate::eval) fn earlier_namesakes(&self, object: &Object) -> usize {
        self.record_name(&object.name);
        let order = |it: &Object| (self.model.file(it).kind() == DocumentKind::Sheet, it.id);
        let namespace = |it: &Object| self.namespace(it).map(|module| module.id);
        let namesakes = self.model.declarations(&object.name).into_iter();
        namesakes
            .filter(|it| order(it) < order(object) && namespace(it) == namespace(object))
            .count()
    }

    pub(in crate::eval) fn children(&self, module: &Object) -> Vec<Arc<Object>> {
        self.record(Read::AnyObject);
        self.model.children(module).cloned().collect()
    }

    /// The objects that the definition names.
    pub(in crate::eval) fn inputs(&self, object: &Arc<Object>) -> Vec<Arc<Object>> {
        self.record(Read::AnyObject);
        self.model.graph().uses(object).into_iter().map(|it| it.object.clone()).collect()
    }

    /// The objects whose definitions name this one.
    pub(in crate::eval) fn outputs(&self, object: &Arc<Object>) -> Vec<Arc<Object>> {
        self.record(Read::AnyObject);
        self.model.graph().users(object).into_iter().cloned().collect()
    }

    /// Whether the definition of any variable or function has this name in it.
    pub(in crate::eval) fn is_named_in_a_definition(&self, name: &str) -> bool {
        let name = Name::new(name);
        self.record(Read::Uses(name.digest()));
        self.model.users(&name).any(|user| {
            let mut inside =
                user.definition.into_iter().flat_map(|root| user.body.descendants(root));
            inside.any(|id| user.body.path(id).is_some_and(|path| path.name == name))
        })
    }

    /// Where the data paths in the object's definition start.
    pub(in crate::eval) fn data_folder(&self, object: &Object) -> DataFolder {
        self.model.data_folder(object)
    }

    pub(in crate::eval) fn data_file(&self, object: &Object, written: &str) -> DataFile {
        let file = self.data_folder(object).look_up(written);
        self.record(Read::File(file.clone()));
        file
    }
}
