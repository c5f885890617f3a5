//! What a name or a handle stands for, and its value there.

use std::sync::Arc;

use super::frame::Slot;
use super::scope::Scope;
use super::{computed_by, dynamic, entries, indexes, system};
use crate::eval::values::{Atom, Fault, Handle, Index, Outcome, Status, Target, Value};
use crate::model::body::{Expr, ExprId, LocalId};
use crate::model::builtin::{Builtin, Role};
use crate::model::{Class, Name, Object, Resolution};

pub(super) enum Named<'a> {
    Object(&'a Arc<Object>),
    Builtin(&'static Builtin),
    Word(&'a str),
    LocalIndex(Index),
}

impl Named<'_> {
    pub(super) fn handle(&self) -> Option<Handle> {
        match self {
            Self::Object(object) => Some(Handle::of_object(object)),
            Self::Builtin(builtin) => Some(Handle::of_system(builtin.name)),
            Self::Word(word) => Some(Handle::of_system(word)),
            Self::LocalIndex(index) => index.handle(),
        }
    }
}

/// What a global name or `Self` stands for.
pub(super) fn global<'a>(scope: &Scope<'a>, id: ExprId) -> Outcome<Named<'a>> {
    if scope.body().path(id).is_none() {
        let is_function = scope.object().class == Class::Function;
        return Ok(Named::Object(if is_function { scope.object() } else { scope.job.object }));
    }
    match scope.frame.plan.global(scope.reader(), id) {
        Resolution::Object(object) => Ok(Named::Object(object)),
        Resolution::Builtin(builtin) => Ok(Named::Builtin(builtin)),
        Resolution::Word(word) => Ok(Named::Word(word)),
        Resolution::Unresolved => Err(undefined(scope, &scope.source(id))),
    }
}

/// The built-in that the expression names.
pub(super) fn builtin(scope: &Scope, id: ExprId) -> Option<&'static Builtin> {
    scope.body().path(id)?;
    match scope.frame.plan.global(scope.reader(), id) {
        Resolution::Builtin(builtin) => Some(builtin),
        _ => None,
    }
}

/// Whether the expression is `Self` or the name of the object that it is in.
pub(super) fn is_own_name(scope: &Scope, id: ExprId) -> bool {
    match scope.body()[id] {
        Expr::This => true,
        Expr::Global(_) => matches!(
            scope.frame.plan.global(scope.reader(), id),
            Resolution::Object(object) if object.name == scope.object().name
        ),
        _ => false,
    }
}

#[cold]
pub(super) fn undefined(scope: &Scope, name: &str) -> Fault {
    if scope.reader().has_missing_include() {
        return Fault::new(
            Status::NoDefinition,
            format!("{name} may be in a file that is missing."),
        );
    }
    Fault::error(format!("{name} is not defined."))
}

#[cold]
pub(super) fn lost_input() -> Fault {
    Fault::new(Status::NoDefinition, "The definition has lost an input, and is still to be mended.")
}

pub(super) fn target<'a>(scope: &Scope<'a>, handle: &'a Handle) -> Outcome<Named<'a>> {
    match handle.target() {
        Target::Object(id, _) if *id == scope.job.object.id => Ok(Named::Object(scope.job.object)),
        Target::Object(id, name) => {
            scope.reader().object(*id).map(Named::Object).ok_or_else(|| undefined(scope, name))
        }
        Target::System(name) => {
            let builtin = scope.reader().builtins().get(&Name::new(name));
            Ok(builtin.map_or(Named::Word(name), Named::Builtin))
        }
        Target::LocalIndex(index) => Ok(Named::LocalIndex(index.clone())),
    }
}

/// The object that an identifier names, or that a local holds a handle to.
pub(super) fn handle(scope: &Scope, id: ExprId) -> Outcome<Option<Handle>> {
    Ok(match scope.body()[id] {
        Expr::Global(_) | Expr::This => global(scope, id)?.handle(),
        Expr::LocalIndex { .. } => indexes::index(scope, id)?.handle(),
        Expr::Local(local) => match scope.frame.get(local) {
            Slot::Alias(handle) | Slot::Value(Value::Atom(Atom::Handle(handle))) => Some(handle),
            Slot::Index(index) => index.handle(),
            Slot::Unevaluated { calls, argument } => handle(&scope.inside(calls), argument)?,
            _ => None,
        },
        _ => None,
    })
}

/// The global object with this identifier.
pub(super) fn handle_from(scope: &Scope, identifier: &str) -> Option<Handle> {
    match scope.reader().resolve_name(scope.object(), &Name::new(identifier.trim())) {
        Resolution::Object(object) => Some(Handle::of_object(object)),
        Resolution::Builtin(builtin) => Some(Handle::of_system(builtin.name)),
        Resolution::Word(word) => Some(Handle::of_system(word)),
        Resolution::Unresolved => None,
    }
}

pub(super) fn read(scope: &Scope, named: Named) -> Outcome<Value> {
    let value = match named {
        Named::Object(object) => return read_object(scope, object),
        Named::Builtin(builtin) if builtin.has_role(Role::LostInput) => return Err(lost_input()),
        Named::Builtin(builtin) if !builtin.is_callable() => {
            system::value(scope.evaluator, scope.world, builtin, scope.mode)?
        }
        Named::LocalIndex(index) => index.to_value(),
        other => return Ok(other.handle().map_or(Value::NULL, Value::from)),
    };
    scope.in_period(value)
}

fn read_object(scope: &Scope, object: &Arc<Object>) -> Outcome<Value> {
    let is_own = object.id == scope.job.object.id;
    if object.class == Class::Function || !(object.class.has_value() || is_own) {
        return Ok(Handle::of_object(object).into());
    }
    if let Some(value) = computed_by::while_assigning(scope, object)? {
        return Ok(value);
    }
    if object.is_free() {
        return Err(Fault::error("Self has no value outside a variable."));
    }
    if let Some(period) = scope.period
        && let Some(member) = period.dynamic.number_of(object)
    {
        return dynamic::one_period(scope.evaluator, scope.world, period, member, scope.mode);
    }
    if object.class == Class::Local {
        return scope.in_period(sheet_local(scope, object)?);
    }
    scope.in_period(entries::value_of(scope.evaluator, scope.world, object, scope.mode)?)
}

/// The value of a sheet's `local`, as the entries above have left it.
fn sheet_local(scope: &Scope, local: &Arc<Object>) -> Outcome<Value> {
    let mut below: &Object = scope.job.object;
    while let Some(assigner) = scope.reader().last_assignment(local, below) {
        if let Some(value) = computed_by::assigned_by(scope, assigner, local)? {
            return Ok(value);
        }
        below = assigner;
    }
    entries::value_of(scope.evaluator, scope.world, local, scope.mode)
}

#[inline]
pub(super) fn read_local(scope: &Scope, local: LocalId) -> Outcome<Value> {
    match scope.frame.get(local) {
        Slot::Value(value) => Ok(value),
        other => read_slot(scope, other),
    }
}

fn read_slot(scope: &Scope, slot: Slot) -> Outcome<Value> {
    match slot {
        Slot::Value(value) => Ok(value),
        Slot::Omitted => Ok(Value::NULL),
        Slot::Index(index) => scope.in_period(index.to_value()),
        Slot::Alias(handle) => read(scope, target(scope, &handle)?),
        Slot::Unevaluated { calls, argument } => scope.inside(calls).value(argument),
        Slot::Function(_) => {
            Err(Fault::unimplemented("A local function is not computed as a value."))
        }
        Slot::Unknown => Err(Fault::unknown_parameter()),
    }
}
