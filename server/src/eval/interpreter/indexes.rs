//! What a name means where an index is needed.

use super::frame::Slot;
use super::names::{self, Named};
use super::scope::Scope;
use super::{own_index, system};
use crate::eval::values::{Atom, Cells, Fault, Handle, Index, Indexes, Outcome, Status, Value};
use crate::model::body::{Expr, ExprId, LocalKind};
use crate::model::builtin::BuiltinKind;
use crate::model::{Class, Name, Resolution};

pub(super) fn not_an_index(name: &str) -> Fault {
    Fault::error(format!("{name} is not an index."))
}

pub(super) fn all(scope: &Scope, ids: &[ExprId]) -> Outcome<Indexes> {
    let mut indexes = Indexes::new();
    for &id in ids.iter().filter(|&&id| !scope.is_omitted(id)) {
        push(scope, id, &mut indexes)?;
    }
    Ok(indexes)
}

/// Adds one index, or those of a local that holds handles, as a repeated parameter does.
pub(super) fn push(scope: &Scope, id: ExprId, indexes: &mut Indexes) -> Outcome<()> {
    if let Expr::Local(local) = scope.body()[id]
        && scope.body()[local].kind == LocalKind::Parameter
        && let Slot::Value(value) = scope.frame.get(local)
        && holds_handles(&value)
    {
        for cell in value.lane().iter() {
            indexes.push(from_atom(scope, &cell)?);
        }
        return Ok(());
    }
    indexes.push(index(scope, id)?);
    Ok(())
}

pub(super) fn index(scope: &Scope, id: ExprId) -> Outcome<Index> {
    let body = scope.body();
    let names_labels = |attribute| {
        body.path(attribute).is_some_and(|it| matches!(it.name.as_str(), "domain" | "indexvals"))
    };
    match &body[body.ungroup(id)] {
        Expr::Global(_) | Expr::This => of_named(scope, names::global(scope, body.ungroup(id))?),
        Expr::Local(local) => match scope.frame.get(*local) {
            Slot::Index(index) => Ok(index),
            Slot::Alias(handle) | Slot::Value(Value::Atom(Atom::Handle(handle))) => {
                of_named(scope, names::target(scope, &handle)?)
            }
            Slot::Value(ref value) if let Some(list) = value.list_index() => Ok(list.clone()),
            Slot::Unevaluated { calls, argument } => index(&scope.inside(calls), argument),
            Slot::Unknown => Err(Fault::unknown_parameter()),
            _ => Err(not_an_index(&scope.source(id))),
        },
        Expr::LocalIndex { array: Some(array), name } => local_index(&scope.value(*array)?, name),
        Expr::Of { attribute, object } if names_labels(*attribute) => index(scope, *object),
        Expr::Invalid => Err(scope.syntax_error()),
        _ => {
            Err(Fault::error(format!("Expected the name of an index, found {}.", scope.source(id))))
        }
    }
}

pub(super) fn of_named(scope: &Scope, named: Named) -> Outcome<Index> {
    let evaluator = scope.evaluator;
    match named {
        Named::Object(object) if object.class.has_value() || object.id == scope.job.object.id => {
            evaluator.as_certain(|| own_index::index_of(evaluator, scope.world, object))
        }
        Named::Builtin(builtin) if builtin.kind == BuiltinKind::Variable => {
            system::index(evaluator, scope.world, builtin)
        }
        Named::LocalIndex(index) => Ok(index),
        other => Err(not_an_index(other.handle().as_ref().map_or("", Handle::name))),
    }
}

/// The index that a handle, or an identifier given as text, stands for.
pub(super) fn from_atom(scope: &Scope, atom: &Atom) -> Outcome<Index> {
    match atom {
        Atom::Handle(handle) => of_named(scope, names::target(scope, handle)?),
        Atom::Text(name) => {
            let handle =
                names::handle_from(scope, name).ok_or_else(|| names::undefined(scope, name))?;
            from_atom(scope, &handle.into())
        }
        _ => Err(Fault::error(format!("Expected an index, found {}.", atom.description()))),
    }
}

/// `@I`
pub(super) fn positions(scope: &Scope, index: &Index) -> Value {
    match scope.period {
        Some(period) if period.dynamic.index == *index => (period.position + 1).into(),
        _ => index.positions(),
    }
}

/// The index that the expression names, if it is an identifier of one.
pub(super) fn if_named(scope: &Scope, id: ExprId) -> Outcome<Option<Index>> {
    match scope.body()[id] {
        Expr::Local(local) => {
            if let Slot::Value(Value::Atom(atom)) = scope.frame.get(local)
                && !matches!(atom, Atom::Handle(_))
            {
                return Ok(None);
            }
        }
        Expr::Global(_) | Expr::This | Expr::LocalIndex { .. } => {}
        _ => return Ok(None),
    }
    let notes = scope.context.notes.borrow().clone();
    match index(scope, id) {
        Err(fault) if fault.status() == Status::Error => {
            scope.context.notes.replace(notes);
            Ok(None)
        }
        index => index.map(Some),
    }
}

/// Like [`if_named`], but not where only a domain or a handle makes it an index.
pub(super) fn of_own_labels(scope: &Scope, id: ExprId) -> Outcome<Option<Index>> {
    match scope.body()[id] {
        Expr::Local(local)
            if !matches!(scope.frame.get(local), Slot::Index(_) | Slot::Alias(_)) =>
        {
            return Ok(None);
        }
        Expr::Global(_) if let Named::Object(object) = names::global(scope, id)? => {
            let is_in_loop = scope.period.is_some_and(|it| it.dynamic.number_of(object).is_some());
            if object.class == Class::Local || is_in_loop {
                return Ok(None);
            }
            if object.class == Class::Index {
                return if_named(scope, id);
            }
        }
        _ => {}
    }
    let Some(index) = if_named(scope, id)? else { return Ok(None) };
    let whole = Scope { period: None, ..*scope }.value(id)?;
    Ok(Some(index).filter(|index| whole.has_index(index)))
}

/// Whether the expression names an index whose handles stay handles.
pub(super) fn is_meta(scope: &Scope, id: ExprId) -> bool {
    match scope.body()[id] {
        Expr::Local(local) => scope.body()[local].kind == LocalKind::MetaIndex,
        Expr::Global(_) | Expr::This => match names::global(scope, id) {
            Ok(Named::Object(object)) => own_index::is_meta_only(scope.reader(), object),
            _ => false,
        },
        _ => false,
    }
}

/// The labels of a list that has identifiers among its items: those are handles.
pub(super) fn identifier_labels(scope: &Scope, id: ExprId) -> Outcome<Option<Cells>> {
    let body = scope.body();
    let Expr::List(items) = &body[id] else { return Ok(None) };
    let object = |item: ExprId| {
        body.path(item)?;
        match scope.frame.plan.global(scope.reader(), item) {
            Resolution::Object(object) if object.class != Class::Local => Some(object),
            _ => None,
        }
    };
    let is_literal = |&item: &ExprId| matches!(body[item], Expr::Number(_) | Expr::Text(_));
    if items.iter().all(is_literal)
        || !items.iter().all(|it| is_literal(it) || object(*it).is_some())
    {
        return Ok(None);
    }
    let labels = items.iter().map(|&item| match object(item) {
        Some(object) => Ok(Handle::of_object(object).into()),
        None => Ok(scope.value(item)?.lane().get(0)),
    });
    labels.collect::<Outcome<Cells>>().map(Some)
}

pub(super) fn holds_handles(value: &Value) -> bool {
    value.lane().iter().all(|cell| matches!(cell, Atom::Handle(_)))
}

/// The index of `array` that `.name` means.
pub(super) fn local_index(array: &Value, name: &Name) -> Outcome<Index> {
    let named = array.indexes().iter().filter(|index| Name::new(index.name()) == *name);
    let found = named.min_by_key(|index| !index.is_local()).cloned();
    found.ok_or_else(|| Fault::error(format!("The array has no local index {}.", name.as_str())))
}
