//! Keeps each object's diagnostics, and works out which of them an edit makes stale.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use imbl::{OrdMap, OrdSet};
use rayon::prelude::*;

use super::cycles::{self, FoundCycles, Wiring};
use super::facts::{Facts, KnownFacts};
use super::{Check, Diagnostic, structure};
use crate::model::{Attribute, Change, Class, Model, Object, ObjectId};

/// From this many objects on, checking is shared between threads.
const PARALLEL_FROM: usize = 1024;

/// None until the first request.
#[derive(Default)]
pub(crate) struct Checks(Mutex<Option<State>>);

#[derive(Clone, Default)]
struct State {
    /// Only the objects that have any.
    found: OrdMap<ObjectId, Arc<[Diagnostic]>>,
    stale: OrdSet<ObjectId>,
    /// The objects whose rules read more than the facts of what they name. Any edit renews
    /// them, but for one of numbers alone.
    reading_far: OrdSet<ObjectId>,
    /// The objects that use themselves or something further down. Every cycle holds one.
    forward: OrdSet<ObjectId>,
    cycles: FoundCycles,
    /// The objects at which a cycle may have come or gone.
    rewired: OrdSet<ObjectId>,
}

/// What checking one object gave.
struct Outcome {
    id: ObjectId,
    found: Vec<Diagnostic>,
    reads_far: bool,
    is_forward: bool,
}

impl Checks {
    fn lock(&self) -> MutexGuard<'_, Option<State>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn after(
        &self,
        old: &Model,
        new: &Model,
        change: &Change,
        is_of_numbers_alone: bool,
    ) -> Self {
        // A request may be at work on the whole file, and an edit must not wait for it.
        let Some(mut state) = self.0.try_lock().ok().and_then(|state| state.clone()) else {
            return Self::default();
        };
        let moves_modules =
            change.objects().any(|it| matches!(it.class, Class::Module | Class::Close));
        if moves_modules && (old.has_namespaces() || new.has_namespaces()) {
            return Self::default();
        }
        for name in change.redeclared(|before, after| looks_same((old, before), (new, after))) {
            for concerned in
                new.users_through_aliases(name).into_iter().chain(new.declarations(name))
            {
                state.stale.insert(concerned.id);
                state.rewired.insert(concerned.id);
            }
        }
        let old_wiring = change.removed.iter().map(|object| Wiring::of(old, object));
        let new_wiring = change.added.iter().map(|object| Wiring::of(new, object));
        if !is_of_numbers_alone && old_wiring.ne(new_wiring) {
            state.rewired.extend(change.objects().map(|object| object.id));
        }
        state.stale.extend(change.objects().map(|object| object.id));
        if !is_of_numbers_alone {
            state.stale.extend(std::mem::take(&mut state.reading_far));
        }
        Self(Mutex::new(Some(state)))
    }

    /// With ranges in the file.
    pub(super) fn diagnostics(&self, model: &Model) -> Vec<Diagnostic> {
        let state = self.update(model);
        let kept = state.found.iter().map(|(id, found)| (id, &found[..]));
        let cycles = state.cycles.faults.iter().map(|(id, it)| (id, std::slice::from_ref(it)));
        let mut all = structure::check(model);
        for (&id, found) in kept.chain(cycles) {
            let Some(object) = model.object(id) else { continue };
            let start = model.root().start(object);
            all.extend(found.iter().map(|it| Diagnostic { range: it.range + start, ..it.clone() }));
        }
        all
    }

    /// How many objects the next request will check.
    #[cfg(test)]
    pub(super) fn stale(&self) -> Option<usize> {
        self.lock().as_ref().map(|state| state.stale.len())
    }

    fn update(&self, model: &Model) -> State {
        let mut guard = self.lock();
        let root = model.root();
        let is_first = guard.is_none();
        let mut state = guard.clone().unwrap_or_default();
        let stale = std::mem::take(&mut state.stale);
        for id in &stale {
            state.found.remove(id);
            state.forward.remove(id);
        }
        let objects: Vec<_> = if is_first {
            root.objects().collect()
        } else {
            let own = stale.iter().filter(|id| id.file == root.id());
            own.filter_map(|&id| model.object(id)).collect()
        };
        for outcome in check_all(model, &objects) {
            if outcome.is_forward {
                state.forward.insert(outcome.id);
            }
            if outcome.reads_far {
                state.reading_far.insert(outcome.id);
            }
            if !outcome.found.is_empty() {
                state.found.insert(outcome.id, outcome.found.into());
            }
        }
        let rewired = std::mem::take(&mut state.rewired);
        if is_first || state.forward.is_empty() {
            state.cycles = cycles::check(model, state.forward.iter());
        } else if !rewired.is_empty() {
            state.cycles = cycles::check(model, rewired.iter().chain(&state.cycles.members));
        }
        guard.insert(state).clone()
    }
}

/// Whether those who name an object would find nothing new in it.
fn looks_same((old, before): (&Model, &Object), (new, after): (&Model, &Object)) -> bool {
    let parameters =
        |object: &Object| Vec::from_iter(object.parameters.iter().map(|it| it.outline()));
    let original = |object: &Object| {
        let attribute = object.attribute(Attribute::ORIGINAL)?;
        Some(object.mentions_in(attribute).next()?.name.clone())
    };
    let amended = |object: &Object| match object.class {
        Class::Amendment => Vec::from_iter(object.attributes.iter().map(|it| it.name.clone())),
        _ => Vec::new(),
    };
    let may_change_recursion =
        after.class == Class::Amendment && after.attribute(Attribute::RECURSIVE).is_some();
    before.class == after.class
        && !may_change_recursion
        && before.spelling == after.spelling
        && before.name_range == after.name_range
        && before.errors.is_empty() == after.errors.is_empty()
        && parameters(before) == parameters(after)
        && original(before) == original(after)
        && amended(before) == amended(after)
        && Facts::of(old, before) == Facts::of(new, after)
}

/// Only the outcomes that hold anything.
fn check_all(model: &Model, objects: &[&Arc<Object>]) -> Vec<Outcome> {
    let check_some = |objects: &[&Arc<Object>]| -> Vec<Outcome> {
        let facts = KnownFacts::default();
        let outcomes = objects.iter().map(|object| check_one(model, object, &facts));
        outcomes.filter(|it| it.is_forward || it.reads_far || !it.found.is_empty()).collect()
    };
    if objects.len() < PARALLEL_FROM {
        return check_some(objects);
    }
    let share = objects.len().div_ceil(4 * rayon::current_num_threads());
    objects.par_chunks(share).flat_map_iter(check_some).collect()
}

fn check_one(model: &Model, object: &Arc<Object>, facts: &KnownFacts) -> Outcome {
    let check = Check::run(model, object, facts);
    let mut used = check.meanings.iter().filter_map(|meaning| meaning.object());
    let is_forward = object.class == Class::Amendment
        || used.any(|it| {
            it.id >= object.id || it.id.file != object.id.file || it.class == Class::Alias
        });
    Outcome { id: object.id, reads_far: check.reads_far, is_forward, found: check.found }
}
