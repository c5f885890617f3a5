//! Dynamic loops. Each variable on a cycle through `Dynamic` is computed a period at a time, and
//! every name in its definition stands for its slice at that period.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::scope::{Job, Period, Scope};
use super::{
    Evaluator, cycles, definition, entries, indexes, names, numeric, own_index, system, tables,
};
use crate::eval::arrays::Selector;
use crate::eval::builtins::Mode;
use crate::eval::store::{Computed, Found, Influences, Key, Loop, Read, Slice, Subject, World};
use crate::eval::values::unconfirmed::language as rules;
use crate::eval::values::{Fault, Index, Outcome, Value};
use crate::model::body::{Expr, ExprId};
use crate::model::builtin::Role;
use crate::model::{Object, ObjectId};

/// The dynamic loop that the object is on.
pub(super) fn loop_of(
    evaluator: &Evaluator,
    world: &World,
    object: &Arc<Object>,
) -> Outcome<Option<Rc<Loop>>> {
    if object.is_free() {
        return new_loop(evaluator, world, vec![object.clone()]);
    }
    let Some(members) = members_of_loop(evaluator, world, object) else { return Ok(None) };
    if let Some(known) = world.loops.borrow().get(&members[0]) {
        return Ok(known.clone());
    }
    let objects = members.iter().filter_map(|&id| evaluator.reader.object(id).cloned());
    let found = new_loop(evaluator, world, objects.collect())?;
    if found.is_some() {
        world.loops.borrow_mut().insert(members[0], found.clone());
    }
    Ok(found)
}

/// A variable with a supposed value leaves its loop, as it would if it were defined as that value.
/// The others may then fall into smaller loops, or into none.
fn members_of_loop(
    evaluator: &Evaluator,
    world: &World,
    variable: &Object,
) -> Option<Arc<[ObjectId]>> {
    let members = evaluator.reader.dynamic_loop(variable)?;
    let (fixed, suppositions) = world.fixed_among(members);
    if fixed.is_empty() {
        return Some(members.clone());
    }
    evaluator.influence(Influences { is_uncertain: false, suppositions });
    evaluator.reader.dynamic_loop_apart_from(variable, fixed)
}

fn new_loop(
    evaluator: &Evaluator,
    world: &World,
    members: Vec<Arc<Object>>,
) -> Outcome<Option<Rc<Loop>>> {
    let (mut index, mut looks_ahead) = (None::<Index>, false);
    for member in &members {
        let definer = evaluator.reader.definer(member);
        let call = evaluator.reader.call_of(definer, Role::Dynamic);
        let Some(Expr::Call { over, args, .. }) = call.map(|it| &definer.body[it]) else {
            continue;
        };
        // Over a local index it is left to the call, which then cannot look back.
        if over.is_some_and(|over| matches!(definer.body[over], Expr::Local(_))) {
            continue;
        }
        let own =
            definition::with_scope(evaluator, world, &Job::new(member), Mode::Mid, |scope| {
                loop_index(scope, *over)
            })?;
        if *index.get_or_insert_with(|| own.clone()) != own {
            return Err(Fault::unimplemented(
                "A dynamic loop over two indexes at once is not computed.",
            ));
        }
        let mut labels = args.iter().filter_map(|argument| argument.label.as_ref());
        looks_ahead |= labels.any(|label| label.name.as_str() == "reverse");
    }
    let Some(index) = index else { return Ok(None) };
    let mut dynamic = Loop::new(index, members);
    dynamic.looks_ahead = looks_ahead;
    dynamic.influences.suppositions = evaluator.influences.get().suppositions;
    Ok(Some(Rc::new(dynamic)))
}

fn loop_index(scope: &Scope, over: Option<ExprId>) -> Outcome<Index> {
    match over {
        Some(over) => indexes::index(scope, over),
        None => system::named_index(scope.evaluator, scope.world, "Time"),
    }
}

/// The whole value of the job's variable.
pub(super) fn all_periods(
    evaluator: &Evaluator,
    world: &World,
    dynamic: &Loop,
    job: &Job,
    mode: Mode,
) -> Outcome<Value> {
    let member = dynamic.number_of(job.object).unwrap_or(0);
    evaluator.influence(dynamic.influences);
    if let Some(latest) = dynamic.latest.replace(Some(Key::of_object(job.object.id, mode.into()))) {
        evaluator.reader.record(Read::Value(latest));
    }
    let wholes = &dynamic.wholes[mode as usize];
    if wholes.get().is_none() {
        _ = wholes.set(on_numbers(evaluator, world, dynamic, job.object, mode));
    }
    let value = match wholes.get() {
        Some(Some(wholes)) => evaluator.adopt(&wholes[member])?,
        _ => period_by_period(evaluator, world, dynamic, member, job, mode)?,
    };
    let suppositions = evaluator.influences.get().suppositions;
    if evaluator.iterating.borrow().keys().any(|bit| suppositions & bit != 0) {
        evaluator.context.unconfirmed(rules::ITERATE_AROUND_DYNAMIC);
    }
    Ok(value)
}

/// Each member whole, if the loop needs nothing but single numbers.
fn on_numbers(
    evaluator: &Evaluator,
    world: &World,
    dynamic: &Loop,
    asker: &Arc<Object>,
    mode: Mode,
) -> Option<Vec<Computed>> {
    let is_supposed = |member: &Arc<Object>| world.supposer(Subject::Object(member.id)).is_some();
    if evaluator.probe.borrow().is_some() || dynamic.members.iter().any(is_supposed) {
        return None;
    }
    let values = Cell::new(None);
    let shared = entries::gather(evaluator, asker, None, &|job| {
        let found = definition::with_scope(evaluator, world, job, mode, |scope| {
            numeric::whole_loop(scope, dynamic)
        });
        // A note must name the member that it arose in, which only the general way can tell.
        values.set(found.filter(|_| evaluator.context.notes.borrow().own_count() == 0));
        Ok(Value::NULL)
    });
    let whole = |value| Computed { result: Ok(value), ..shared.clone() };
    Some(values.take()?.into_iter().map(whole).collect())
}

fn period_by_period(
    evaluator: &Evaluator,
    world: &World,
    dynamic: &Loop,
    member: usize,
    job: &Job,
    mode: Mode,
) -> Outcome<Value> {
    let at = |position| one_period(evaluator, world, Period { dynamic, position }, member, mode);
    if dynamic.looks_ahead {
        for position in (0..dynamic.index.len()).rev() {
            at(position)?;
        }
    }
    let value = evaluator.context.stack_with(std::slice::from_ref(&dynamic.index), at)?;
    stack_assignments(evaluator, dynamic, member, job, mode)?;
    Ok(value)
}

/// What the periods of a member assign to another variable becomes that one's value over time.
fn stack_assignments(
    evaluator: &Evaluator,
    dynamic: &Loop,
    member: usize,
    job: &Job,
    mode: Mode,
) -> Outcome<()> {
    let mut targets = Vec::new();
    for position in 0..dynamic.index.len() {
        if let Slice::Computed(slice) = &*dynamic.slice(member, mode, position) {
            for (target, _) in &slice.assigned {
                if !targets.contains(target) {
                    targets.push(*target);
                }
            }
        }
    }
    for target in targets {
        let value =
            evaluator.context.stack_with(std::slice::from_ref(&dynamic.index), |position| {
                Ok(match &*dynamic.slice(member, mode, position) {
                    Slice::Computed(slice) => {
                        slice.assigned_to(target).cloned().unwrap_or(Value::NULL)
                    }
                    _ => Value::NULL,
                })
            })?;
        job.assigned.borrow_mut().push((target, value));
    }
    Ok(())
}

/// Slices last for one request. This keeps the other members whose slices a request has computed,
/// so that asking for each in turn does not run the loop each time.
pub(super) fn keep_finished_members(evaluator: &Evaluator) {
    let world = &evaluator.world;
    let loops: Vec<_> = world.loops.borrow().values().flatten().cloned().collect();
    for dynamic in loops {
        for (number, member) in dynamic.members.iter().enumerate() {
            for mode in [Mode::Mid, Mode::Sample] {
                let key = Key::of_object(member.id, mode.into());
                if matches!(world.find(key), Found::Nothing)
                    && dynamic.is_nearly_computed(number, mode)
                {
                    entries::of_object(evaluator, world, member, mode.into());
                }
            }
        }
    }
}

pub(super) fn one_period(
    evaluator: &Evaluator,
    world: &World,
    period: Period,
    member: usize,
    mode: Mode,
) -> Outcome<Value> {
    let Period { dynamic, position } = period;
    if dynamic.only.is_some_and(|only| only != position) {
        return Err(Fault::unimplemented(
            "Inside a dynamic loop, a supposed value of another period is not computed.",
        ));
    }
    let object = &dynamic.members[member];
    let step = (Key::of_object(object.id, mode.into()), Some(position));
    match &*dynamic.slice(member, mode, position) {
        Slice::Computed(slice) => return evaluator.adopt(slice),
        Slice::BeingComputed => return Err(cycles::fault(evaluator, step)),
        Slice::NotComputed => {}
    }
    let (budget, place) = (evaluator.context.budget(), (member, mode, position));
    dynamic.set_slice(budget, place, Slice::BeingComputed)?;
    let computed =
        evaluator.path.during(step, || compute_slice(evaluator, world, period, member, mode));
    let result = evaluator.adopt(&computed);
    dynamic.set_slice(budget, place, Slice::Computed(computed))?;
    result
}

fn compute_slice(
    evaluator: &Evaluator,
    world: &World,
    period: Period,
    member: usize,
    mode: Mode,
) -> Computed {
    let object = &period.dynamic.members[member];
    entries::gather(evaluator, object, Some(period.position), &|job| {
        let value = definition::with_scope(evaluator, world, job, mode, |scope| {
            let scope = Scope { period: Some(period), ..*scope };
            match entries::supposed_value(evaluator, world, object) {
                Some(value) => scope.in_period(value),
                None => scope.in_period(definition::value(&scope)?),
            }
        })?;
        let value = own_index::with_own_index(evaluator, world, object, value, None)?;
        let step: isize = if period.dynamic.looks_ahead { 1 } else { -1 };
        Ok(match &*period.dynamic.slice(member, mode, period.position.wrapping_add_signed(step)) {
            Slice::Computed(Computed { result: Ok(before), .. }) => {
                value.with_local_indexes_of(before)
            }
            _ => value,
        })
    })
}

/// `array[Time - 1]` and its like, inside a dynamic loop.
pub(super) fn in_other_periods(
    scope: &Scope,
    array: ExprId,
    mut selector: Selector,
    default: Option<&Value>,
) -> Outcome<Value> {
    let Some(period) = scope.period else {
        return scope.context.select(&scope.value(array)?, &[selector], default);
    };
    selector.value = scope.in_period(selector.value)?;
    // The first item stands for a miss, and the periods follow it.
    let number = |[key]: [&_; 1]| Ok(selector.find(key).map_or(1, |it| it + 2).into());
    let numbers = scope.context.map([&selector.value], number)?;
    tables::gather(scope, &numbers, |number| match (number.checked_sub(1), default) {
        (Some(position), _) => {
            let scope = Scope { period: Some(Period { position, ..period }), ..*scope };
            scope.in_period(scope.value(array)?)
        }
        (None, Some(default)) => Ok(default.clone()),
        (None, None) => {
            let name = selector.index.name();
            scope
                .context
                .warn_of_gap(&format!("A subscript reaches outside {name}, which gives Null."));
            Ok(Value::NULL)
        }
    })
}

/// Which of the `count` arguments of `Dynamic` gives the period at `position` of `periods`.
fn argument_for(position: usize, periods: usize, count: usize, is_reversed: bool) -> usize {
    if is_reversed { (position + count).saturating_sub(periods) } else { position.min(count - 1) }
}

/// `Dynamic[over](values…)`. There is at least one value.
pub(super) fn recurrence(
    scope: &Scope,
    over: Option<ExprId>,
    values: &[ExprId],
    is_reversed: bool,
) -> Outcome<Value> {
    let index = loop_index(scope, over)?;
    let of_period = |scope: &Scope, position: usize| {
        let argument = argument_for(position, index.len(), values.len(), is_reversed);
        if is_reversed && argument > 0 && values.len() > 2 {
            scope.context.unconfirmed(rules::REVERSE_DYNAMIC_ORDER);
        }
        scope.in_period(scope.value(values[argument])?)
    };
    if let Some(period) = scope.period
        && period.dynamic.index == index
    {
        return of_period(scope, period.position);
    }
    let looks_back =
        |&value: &ExprId| scope.body().descendants(value).any(|it| names::is_own_name(scope, it));
    if scope.period.is_some() || values.iter().any(looks_back) {
        return Err(Fault::unimplemented("Dynamic is not computed in this place."));
    }
    let dynamic = &Loop::new(index.clone(), Vec::new());
    scope.context.stack_with(std::slice::from_ref(&index), |position| {
        of_period(&Scope { period: Some(Period { dynamic, position }), ..*scope }, position)
    })
}
