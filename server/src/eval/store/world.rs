//! The model as it is, or as `WhatIf` and `Iterate` suppose it to be, for one request.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kept::SettingsLine;
use super::{Entry, Key, Loop, Read, Store, Subject};
use crate::eval::values::budget::with_stack;
use crate::eval::values::{Fault, Outcome, Value};
use crate::model::ObjectId;

pub(in crate::eval) struct World<'a> {
    store: &'a Store,
    line: SettingsLine,
    /// None for the model as it is.
    parent: Option<&'a World<'a>>,
    depth: u32,
    /// Without a value, a subject keeps its definition and is only computed anew.
    supposed: Vec<(Subject, Option<Value>)>,
    /// None while it is being computed.
    entries: RefCell<FxHashMap<Key, Option<Arc<Entry>>>>,
    /// By their first member. None where the members turn out not to loop.
    pub(in crate::eval) loops: RefCell<FxHashMap<ObjectId, Option<Rc<Loop>>>>,
    /// Whether each entry of the parent holds here too.
    verdicts: Verdicts,
    /// Worlds that suppose the same subjects share their verdicts, as the steps of `Iterate` do.
    verdicts_of_children: RefCell<FxHashMap<Vec<Subject>, Verdicts>>,
}

type Verdicts = Rc<RefCell<FxHashMap<Key, bool>>>;

pub(in crate::eval) enum Found {
    Entry(Arc<Entry>),
    BeingComputed,
    Nothing,
}

impl<'a> World<'a> {
    pub(in crate::eval) fn as_it_is(store: &'a Store, line: SettingsLine) -> Self {
        let (supposed, entries, loops, verdicts, verdicts_of_children) = Default::default();
        Self {
            store,
            line,
            parent: None,
            depth: 0,
            supposed,
            entries,
            loops,
            verdicts,
            verdicts_of_children,
        }
    }

    /// A world inside this one, in which some subjects have other values.
    pub(in crate::eval) fn supposing(
        &'a self,
        supposed: Vec<(Subject, Option<Value>)>,
    ) -> Outcome<Self> {
        if self.depth + 1 == u128::BITS {
            return Err(Fault::limit(format!(
                "It goes over the limit of {} suppositions inside one another.",
                self.depth
            )));
        }
        let subjects = supposed.iter().map(|it| it.0).collect();
        let verdicts = self.verdicts_of_children.borrow_mut().entry(subjects).or_default().clone();
        Ok(Self {
            parent: Some(self),
            depth: self.depth + 1,
            supposed,
            verdicts,
            ..Self::as_it_is(self.store, self.line)
        })
    }

    /// What stands for this world among a value's `Influences`.
    pub(in crate::eval) fn bit(&self) -> u128 {
        1 << self.depth
    }

    /// The innermost world that supposes anything of the subject, and the value that it gives.
    pub(in crate::eval) fn supposer(&self, subject: Subject) -> Option<(&Self, Option<&Value>)> {
        match self.supposed.iter().find(|it| it.0 == subject) {
            Some((_, value)) => Some((self, value.as_ref())),
            None => self.parent?.supposer(subject),
        }
    }

    /// Those of the variables, which are in order, that have a supposed value. With them come the
    /// bits of the worlds that give it.
    pub(in crate::eval) fn fixed_among(&self, variables: &[ObjectId]) -> (Vec<ObjectId>, u128) {
        let (mut fixed, mut bits) =
            self.parent.map(|it| it.fixed_among(variables)).unwrap_or_default();
        for supposition in &self.supposed {
            if let (Subject::Object(variable), Some(_)) = supposition
                && variables.binary_search(variable).is_ok()
            {
                fixed.push(*variable);
                bits |= self.bit();
            }
        }
        (fixed, bits)
    }

    /// The parent, if this world changes no value and leaves the subject alone.
    pub(in crate::eval) fn defers_to(&self, subject: Subject) -> Option<&'a Self> {
        if self.supposed.iter().any(|it| it.0 == subject || it.1.is_some()) {
            return None;
        }
        self.parent
    }

    pub(in crate::eval) fn find(&self, key: Key) -> Found {
        match self.entries.borrow().get(&key) {
            Some(Some(entry)) => return Found::Entry(entry.clone()),
            Some(None) => return Found::BeingComputed,
            None => {}
        }
        let found = match self.parent {
            None => self.store.get(key, self.line).map_or(Found::Nothing, Found::Entry),
            Some(parent) if self.may_reuse(parent, key) => parent.find(key),
            Some(_) => Found::Nothing,
        };
        let Found::Entry(entry) = found else { return Found::Nothing };
        self.insert(key, entry.clone());
        Found::Entry(entry)
    }

    /// Whether the parent has an entry that read nothing supposed here, directly or not.
    fn may_reuse(&self, parent: &Self, key: Key) -> bool {
        if let Some(&verdict) = self.verdicts.borrow().get(&key) {
            return verdict;
        }
        self.verdicts.borrow_mut().insert(key, false);
        if self.supposes_it_or_its_loop(key.subject) {
            return false;
        }
        let Found::Entry(entry) = parent.find(key) else { return false };
        let verdict = entry.reads.iter().all(|read| match read {
            Read::Value(input) => with_stack(|| self.may_reuse(parent, *input)),
            Read::Supposition => false,
            _ => true,
        });
        self.verdicts.borrow_mut().insert(key, verdict);
        verdict
    }

    /// The members of a dynamic loop read each other's periods, which are in no list of reads.
    fn supposes_it_or_its_loop(&self, subject: Subject) -> bool {
        let is_supposed = |subject| self.supposed.iter().any(|it| it.0 == subject);
        if let Subject::Object(variable) = subject
            && let Some(members) = self.store.loops().around(variable)
        {
            return members.iter().any(|&member| is_supposed(Subject::Object(member)));
        }
        is_supposed(subject)
    }

    pub(in crate::eval) fn insert(&self, key: Key, entry: Arc<Entry>) {
        self.entries.borrow_mut().insert(key, Some(entry));
    }

    pub(in crate::eval) fn begin(&self, key: Key) {
        self.entries.borrow_mut().insert(key, None);
    }

    /// Ends what [`World::begin`] began, and leaves no entry.
    pub(in crate::eval) fn abandon(&self, key: Key) {
        self.entries.borrow_mut().remove(&key);
    }

    /// Ends what [`World::begin`] began. An entry that read nothing supposed here holds in the
    /// parent too. If that has one already, that one is given back.
    pub(in crate::eval) fn finish(&self, key: Key, mut entry: Arc<Entry>) -> Arc<Entry> {
        match self.parent {
            None if entry.computed.is_cut_short() => {}
            None => entry = self.store.keep(key, self.line, entry),
            Some(_) if entry.computed.influences.suppositions & self.bit() != 0 => {}
            Some(parent) => {
                match parent.find(key) {
                    Found::Entry(known) => entry = known,
                    Found::Nothing => entry = parent.finish(key, entry),
                    Found::BeingComputed => {}
                }
                self.verdicts.borrow_mut().insert(key, true);
            }
        }
        self.insert(key, entry.clone());
        entry
    }
}
