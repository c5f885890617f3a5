//! What a reader should know about a value: warnings, unconfirmed rules, and that it was sampled.

use std::fmt;
use std::sync::Arc;

use ecow::EcoString;

use super::unconfirmed::Rule;
use super::{Location, Place};
use crate::model::Object;

/// Warnings pass from a variable to all its dependents, so without a bound a long chain would cost
/// quadratic time. A value has at most this many of its own, and as many from its inputs.
const MOST_WARNINGS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteKind {
    /// Analytica would warn too.
    Warning,
    /// The value rests on an unconfirmed or contested rule.
    Caveat,
    /// The value comes from our random stream, which is not Analytica's.
    Sampled,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    pub(crate) kind: NoteKind,
    pub(crate) message: Arc<str>,
    /// The rule of a caveat.
    pub(crate) rule: Option<&'static Rule>,
    /// The name of the variable in which it arose.
    pub(crate) origin: Option<EcoString>,
    pub(crate) location: Location,
    concern: Concern,
}

/// What a note is about. A gap is a cell that is Null or NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Concern {
    /// The value of the expression that raised it will tell.
    Undecided,
    /// It explains gaps, and lapses if none of them reaches the result.
    Gaps,
    WholeValue,
}

impl Note {
    /// Whether it arose in the value that is being computed, and not in an input.
    fn is_own(&self) -> bool {
        self.location.owner.is_none()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.origin {
            Some(origin) => write!(f, "In {origin}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

/// Notes without repeats, in the order in which they were added. It is cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Notes(Option<Arc<Vec<Note>>>);

impl Notes {
    fn all(&self) -> &[Note] {
        self.0.as_ref().map_or(&[], |notes| notes)
    }

    fn all_mut(&mut self) -> &mut Vec<Note> {
        Arc::make_mut(self.0.get_or_insert_default())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Note> {
        self.all().iter()
    }

    pub(crate) fn len(&self) -> usize {
        self.all().len()
    }

    pub(crate) fn has(&self, kind: NoteKind) -> bool {
        self.iter().any(|note| note.kind == kind)
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&Note) -> bool) {
        if !self.iter().all(&keep) {
            self.all_mut().retain(keep);
        }
        if self.all().is_empty() {
            self.0 = None;
        }
    }

    /// Adds a note that arises in the value being computed.
    pub(super) fn raise(
        &mut self,
        kind: NoteKind,
        message: &str,
        rule: Option<&'static Rule>,
        concern: Concern,
    ) {
        let mut warnings = 0;
        for note in self.iter().filter(|note| note.is_own()) {
            if &*note.message == message {
                return;
            }
            warnings += usize::from(note.kind == NoteKind::Warning);
        }
        if kind == NoteKind::Warning && warnings >= MOST_WARNINGS {
            return;
        }
        let (message, location) = (message.into(), Location::default());
        self.all_mut().push(Note { kind, message, rule, origin: None, location, concern });
    }

    /// Adds the notes of an input. A warning counts once for each variable in which it arose, and
    /// any other note just once.
    pub(crate) fn merge(&mut self, other: &Self) {
        match (&self.0, &other.0) {
            (_, None) => {}
            (None, _) => self.0.clone_from(&other.0),
            (Some(ours), Some(theirs)) if Arc::ptr_eq(ours, theirs) => {}
            _ => other.iter().for_each(|note| self.inherit(note)),
        }
    }

    fn inherit(&mut self, note: &Note) {
        let is_warning = note.kind == NoteKind::Warning;
        let is_same = |known: &Note| {
            (!is_warning || known.location.owner == note.location.owner)
                && known.message == note.message
        };
        if let Some(position) = self.all().iter().position(is_same) {
            if note.concern == Concern::WholeValue && self.all()[position].concern != note.concern {
                self.all_mut()[position].concern = note.concern;
            }
            return;
        }
        let inherited = self.all().iter().filter(|it| it.kind == NoteKind::Warning && !it.is_own());
        if !is_warning || note.is_own() || inherited.count() < MOST_WARNINGS {
            self.all_mut().push(note.clone());
        }
    }

    /// Tells the notes from position `first` on about the expression that they arose in.
    pub(in crate::eval) fn locate(
        &mut self,
        first: usize,
        place: Option<(Place, bool)>,
        has_gaps: impl Fn() -> bool,
    ) {
        if !self.iter().skip(first).any(|note| note.location.is_open()) {
            return;
        }
        for note in self.all_mut()[first..].iter_mut().filter(|note| note.location.is_open()) {
            if note.concern == Concern::Undecided {
                note.concern = if has_gaps() { Concern::Gaps } else { Concern::WholeValue };
            }
            if let Some((place, is_in_definition)) = place {
                note.location.add(place, is_in_definition);
            }
        }
    }

    pub(in crate::eval) fn explains_gaps(&self) -> bool {
        self.iter().any(|note| note.concern == Concern::Gaps)
    }

    /// Call it when gaps have gone into ordinary cells, as in a sum that passes over Null.
    pub(in crate::eval) fn absorb_gaps(&mut self) {
        for note in self.all_mut().iter_mut().filter(|note| note.concern == Concern::Gaps) {
            note.concern = Concern::WholeValue;
        }
    }

    /// Call it when the value turns out to have no gaps.
    pub(in crate::eval) fn forget_gaps(&mut self) {
        self.retain(|note| note.concern != Concern::Gaps);
    }

    /// How many arose in the value being computed.
    pub(in crate::eval) fn own_count(&self) -> usize {
        self.iter().filter(|note| note.is_own()).count()
    }

    /// The rules that the value being computed rests on itself, and not through an input.
    pub(in crate::eval) fn own_rules(&self) -> Vec<&'static Rule> {
        self.iter().filter(|note| note.is_own()).filter_map(|note| note.rule).collect()
    }

    pub(in crate::eval) fn forget_own_rule(&mut self, rule: &Rule) {
        self.retain(|note| !note.is_own() || note.rule != Some(rule));
    }

    /// Makes `owner` the origin of the notes that have none.
    pub(in crate::eval) fn attribute_to(&mut self, owner: &Object) {
        if !self.iter().any(Note::is_own) {
            return;
        }
        let own_rules = self.own_rules();
        self.retain(|it| it.is_own() || it.rule.is_none_or(|rule| !own_rules.contains(&rule)));
        if owner.is_free() {
            return;
        }
        for note in self.all_mut().iter_mut().filter(|note| note.is_own()) {
            note.location.owner = Some(owner.id);
            if note.kind != NoteKind::Sampled && !owner.spelling.is_empty() {
                note.origin = Some(owner.spelling.clone());
            }
        }
    }
}
