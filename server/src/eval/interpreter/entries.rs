//! The value of one object: looked up, or computed and kept.

use std::sync::Arc;

use smallvec::SmallVec;

use super::scope::Job;
use super::{Evaluator, cycles, definition, dynamic, own_index};
use crate::eval::builtins::Mode;
use crate::eval::store::{Aspect, Computed, Entry, Found, Influences, Key, Read, Subject, World};
use crate::eval::values::{Outcome, Value};
use crate::model::Object;

/// The object's value, as a part of the value being computed.
pub(super) fn value_of(
    evaluator: &Evaluator,
    world: &World,
    object: &Arc<Object>,
    mode: Mode,
) -> Outcome<Value> {
    evaluator.adopt(&of_object(evaluator, world, object, mode.into()).computed)
}

pub(super) fn of_object(
    evaluator: &Evaluator,
    world: &World,
    object: &Arc<Object>,
    aspect: Aspect,
) -> Arc<Entry> {
    if object.is_free() {
        let (computed, reads) =
            evaluator.reader.recording(|| compute(evaluator, world, object, aspect));
        return Entry::new(computed, reads);
    }
    let key = Key::of_object(object.id, aspect);
    find_or_compute(evaluator, world, key, &|world| compute(evaluator, world, object, aspect))
}

pub(super) fn find_or_compute(
    evaluator: &Evaluator,
    world: &World,
    key: Key,
    compute: &dyn Fn(&World) -> Computed,
) -> Arc<Entry> {
    let world = world.defers_to(key.subject).unwrap_or(world);
    evaluator.reader.record(Read::Value(key));
    match world.find(key) {
        Found::Entry(entry) => return entry,
        Found::BeingComputed => {
            let fault = cycles::fault(evaluator, (key, None));
            return Entry::new(Computed::plain(Err(fault)), Arc::default());
        }
        Found::Nothing => world.begin(key),
    }
    let (mut computed, reads): (_, SmallVec<[Read; 6]>) =
        evaluator.reader.recording(|| evaluator.path.during((key, None), || compute(world)));
    if let Some((supposer, _)) = world.supposer(key.subject) {
        computed.influences.suppositions |= supposer.bit();
    }
    let entry = Entry::new(computed, evaluator.store.log(key.subject, &reads));
    if evaluator.path.is_inside_cycle() {
        world.abandon(key);
        return entry;
    }
    world.finish(key, entry)
}

fn compute(evaluator: &Evaluator, world: &World, object: &Arc<Object>, aspect: Aspect) -> Computed {
    let (mode, mid) = match aspect {
        Aspect::Labels => {
            return gather(evaluator, object, None, &|job| {
                own_index::find(evaluator, world, job).map(|index| index.to_value())
            });
        }
        Aspect::Mid => (Mode::Mid, None),
        Aspect::Sample => (Mode::Sample, Some(of_object(evaluator, world, object, Aspect::Mid))),
    };
    let mid = mid.as_ref().map(|entry| &entry.computed);
    if let Some(mid) = mid
        && (!mid.influences.is_uncertain || mid.is_cut_short())
    {
        return mid.clone();
    }
    gather(evaluator, object, None, &|job| {
        evaluator.influence(mid.map_or_else(Influences::default, |mid| mid.influences));
        let value = if let Some(value) = supposed_value(evaluator, world, object) {
            value
        } else if let Some(dynamic) = dynamic::loop_of(evaluator, world, object)? {
            dynamic::all_periods(evaluator, world, &dynamic, job, mode)?
        } else {
            definition::with_scope(evaluator, world, job, mode, definition::value)?
        };
        let mid = mid.and_then(|mid| mid.result.as_ref().ok());
        let value = own_index::with_own_index(evaluator, world, object, value, mid)?;
        Ok(match mid {
            Some(mid) => value.with_local_indexes_of(mid),
            None => value,
        })
    })
}

pub(super) fn supposed_value(
    evaluator: &Evaluator,
    world: &World,
    object: &Object,
) -> Option<Value> {
    if object.is_free() {
        return None;
    }
    let (supposer, value) = world.supposer(Subject::Object(object.id))?;
    evaluator.influence(Influences { is_uncertain: false, suppositions: supposer.bit() });
    value.cloned()
}

/// Runs `work` with fresh notes and influences, and gathers them with its result.
pub(super) fn gather(
    evaluator: &Evaluator,
    object: &Arc<Object>,
    period: Option<usize>,
    work: &dyn Fn(&Job) -> Outcome<Value>,
) -> Computed {
    let context = &evaluator.context;
    let outer = (context.notes.take(), evaluator.influences.take(), context.reversed_rule.take());
    let run = || {
        let job = Job { period, ..Job::new(object) };
        let budget = context.budget();
        let result = budget.step().and_then(|()| budget.with_stack(|| work(&job)));
        let result = result.map_err(|fault| fault.within(object));
        let (notes, influences) = (context.notes.take(), evaluator.influences.get());
        Computed { result, notes, influences, assigned: job.assigned.take() }
    };
    let mut computed = run();
    if computed.notes.len() > 0 {
        forget_needless_notes(evaluator, &mut computed, &run);
        computed.notes.attribute_to(object);
    }
    context.notes.replace(outer.0);
    evaluator.influences.set(outer.1);
    context.reversed_rule.set(outer.2);
    computed
}

/// Drops the warnings about cells that were thrown away, and the rules that changed nothing.
#[inline(never)]
fn forget_needless_notes(
    evaluator: &Evaluator,
    computed: &mut Computed,
    run: &dyn Fn() -> Computed,
) {
    let Ok(value) = &computed.result else { return };
    let assigned = || computed.assigned.iter().map(|it| &it.1);
    if computed.notes.explains_gaps() && !value.has_gaps() && !assigned().any(Value::has_gaps) {
        computed.notes.forget_gaps();
    }
    // A probe would take a second run for more turns of a loop.
    if evaluator.probe.borrow().is_some() {
        return;
    }
    for rule in computed.notes.own_rules().into_iter().filter(|rule| rule.is_reversible) {
        evaluator.context.reversed_rule.set(Some(rule));
        let other = run();
        computed.influences.suppositions |= other.influences.suppositions;
        let is_same = other.result.is_ok_and(|other| other.looks_like(value))
            && other.assigned.len() == computed.assigned.len()
            && other.assigned.iter().zip(assigned()).all(|(other, ours)| other.1.looks_like(ours));
        if is_same {
            computed.notes.forget_own_rule(rule);
        }
    }
}
