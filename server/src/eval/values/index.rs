//! The dimensions of arrays.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use ecow::EcoString;
use rustc_hash::FxHashMap;

use super::{Atom, Cells, Handle, Lane, Target, Value};
use crate::eval::values::budget::with_stack;

/// Up to this many labels, a search is quicker than a hash table.
const MOST_SEARCHED: usize = 8;

/// Indexes are equal by identity, never by name or labels. It is cheap to clone.
#[derive(Clone)]
pub(crate) struct Index(Arc<Dimension>);

struct Dimension {
    identity: Identity,
    name: EcoString,
    labels: Cells,
    role: Role,
    positions: OnceLock<FxHashMap<Atom, usize>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    /// The index of an object is the same however often the object is computed.
    Object(Handle),
    Made(u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Named,
    Implicit,
    /// A list that a local holds, and so gives a name to. The number is the local's depth.
    Held(u32),
}

impl Index {
    /// A new local index, unlike every other.
    pub(crate) fn local(name: &str, labels: Cells) -> Self {
        Self::with(Self::new_identity(), name, labels, Role::Named)
    }

    /// The nameless dimension of a new list.
    pub(crate) fn implicit(labels: Cells) -> Self {
        Self::with(Self::new_identity(), "", labels, Role::Implicit)
    }

    pub(in crate::eval) fn of_object(object: Handle, labels: Cells) -> Self {
        Self::with(Identity::Object(object.clone()), object.name(), labels, Role::Named)
    }

    fn new_identity() -> Identity {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Identity::Made(MADE.fetch_add(1, Ordering::Relaxed))
    }

    fn with(identity: Identity, name: &str, labels: Cells, role: Role) -> Self {
        let positions = OnceLock::new();
        Self(Arc::new(Dimension { identity, name: name.into(), labels, role, positions }))
    }

    /// Empty for a list.
    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn labels(&self) -> &Cells {
        &self.0.labels
    }

    pub(crate) fn len(&self) -> usize {
        self.0.labels.len()
    }

    pub(in crate::eval) fn has_labels_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.labels().iter().eq(other.labels().iter())
    }

    /// Whether it is the implicit dimension of a list, held by a local or not.
    pub(crate) fn is_list(&self) -> bool {
        self.0.role != Role::Named
    }

    /// Where the label first occurs, counted from 0.
    pub(crate) fn position(&self, label: &Atom) -> Option<usize> {
        if let Some(range) = self.labels().range() {
            return range.position(label.number()?);
        }
        let labels = self.labels().lane();
        if let Lane::Atoms(atoms) = labels
            && atoms.len() <= MOST_SEARCHED
        {
            return atoms.iter().position(|it| it == label);
        }
        if labels.len() <= MOST_SEARCHED {
            return labels.iter().position(|it| it == *label);
        }
        let all = || (0..labels.len()).rev().map(|at| (labels.get(at), at)).collect();
        self.0.positions.get_or_init(all).get(label).copied()
    }

    /// Its labels, as an array over itself.
    pub(crate) fn to_value(&self) -> Value {
        Value::new([self.clone()], self.labels().clone())
    }

    /// `@I`: the numbers from 1, as an array over itself.
    pub(crate) fn positions(&self) -> Value {
        Value::new([self.clone()], Cells::counting(self.len()))
    }

    /// None for a list.
    pub(crate) fn handle(&self) -> Option<Handle> {
        match &self.0.identity {
            _ if self.is_list() => None,
            Identity::Object(object) => Some(object.clone()),
            Identity::Made(_) => Some(Handle::new(Target::LocalIndex(self.clone()))),
        }
    }

    /// Whether an expression declared it, or a built-in made it.
    pub(crate) fn is_local(&self) -> bool {
        !self.is_list() && matches!(self.0.identity, Identity::Made(_))
    }

    /// Whether it is the system index Run.
    pub(crate) fn is_run(&self) -> bool {
        matches!(&self.0.identity, Identity::Object(it) if it.is_builtin("Run"))
    }

    /// Whether it is the system index Time.
    pub(crate) fn is_time(&self) -> bool {
        matches!(&self.0.identity, Identity::Object(it) if it.is_builtin("Time"))
    }

    /// A list that no local holds. An array has at most one.
    pub(in crate::eval) fn is_implicit(&self) -> bool {
        self.0.role == Role::Implicit
    }

    pub(super) fn holder(&self) -> Option<u32> {
        match self.0.role {
            Role::Held(depth) => Some(depth),
            _ => None,
        }
    }

    fn in_role(&self, role: Role, labels: &Cells) -> Self {
        Self::with(self.0.identity.clone(), self.name(), labels.clone(), role)
    }
}

impl Value {
    /// The value as the local at `depth` holds it: its list may now meet another list.
    pub(in crate::eval) fn held(self, depth: u32) -> Self {
        if !self.indexes().iter().any(Index::is_implicit) {
            return self;
        }
        let own_labels = (self.indexes().len() == 1).then(|| self.cells());
        self.map_indexes(|index| match index.is_implicit() {
            true => index.in_role(Role::Held(depth), own_labels.as_ref().unwrap_or(index.labels())),
            false => index.clone(),
        })
    }

    /// The value once the locals at `depth` and deeper have gone out of scope.
    pub(in crate::eval) fn released(self, depth: u32) -> Self {
        let ends = |index: &Index| index.holder().is_some_and(|holder| holder >= depth);
        if !self.indexes().iter().any(ends) {
            return self;
        }
        self.map_indexes(|index| match ends(index) {
            true => index.in_role(Role::Implicit, index.labels()),
            false => index.clone(),
        })
    }
}

impl PartialEq for Index {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        // Under WhatIf one object can have two lengths, and those must never be lined up.
        Arc::ptr_eq(&self.0, &other.0)
            || (self.len() == other.len() && self.0.identity == other.0.identity)
    }
}

impl Eq for Index {}

impl Hash for Index {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.identity.hash(state);
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}[{}]", self.name(), self.len())
    }
}

impl Drop for Dimension {
    fn drop(&mut self) {
        // Labels can be handles to local indexes, whose labels are handles, and so on.
        if self.labels.has_atoms() {
            let labels = std::mem::replace(&mut self.labels, Cells::counting(0));
            let positions = self.positions.take();
            with_stack(|| drop((labels, positions)));
        }
    }
}
