//! Giving an object or a local another name, without changing what any name means.

use std::sync::Arc;

use analytica_syntax::{TextRange, is_identifier, is_keyword};

use super::Symbol;
use super::references::{Occurrence, Role, occurrences};
use crate::ide::Snapshot;
use crate::ide::edit::{self, Checked, Edit, FileEdits, Intent};
use crate::model::body::{Expr, LocalId, LocalKind, Qualifier};
use crate::model::builtin::BuiltinKind;
use crate::model::{Model, Name, Object, Resolution};

/// A notice names no more places than this.
const MOST_NAMED: usize = 5;

pub(crate) struct Renaming {
    pub(crate) edits: Checked,
    /// Tells where the old name also stands in text, which stays as it is.
    pub(crate) notice: Option<String>,
}

/// Why the symbol has no other name, if so.
pub(crate) fn refusal(symbol: Symbol) -> Option<String> {
    match symbol.declaration() {
        Some(_) => None,
        None => Some(format!("`{}` is Analytica's own, and cannot be renamed.", symbol.spelling())),
    }
}

/// `snapshots` are all the documents that may see the symbol.
pub(crate) fn rename<'a>(
    snapshots: &[&'a Snapshot],
    symbol: Symbol<'a>,
    spelling: &str,
) -> Result<Renaming, String> {
    let Some((owner, _)) = symbol.declaration() else {
        return Err(refusal(symbol).unwrap_or_default());
    };
    if !is_identifier(spelling) {
        return Err(format!(
            "`{spelling}` is not a name: use a letter, and then letters, digits and `_`."
        ));
    }
    if is_keyword(spelling) {
        return Err(format!("`{spelling}` is a keyword."));
    }
    let (old, new) = (Name::new(symbol.spelling()), Name::new(spelling));
    let mut models: Vec<_> = snapshots.iter().map(|snapshot| &snapshot.model).collect();
    models.retain(|model| model.files().any(|file| file.id() == owner.id.file));
    let mut files: Vec<FileEdits> = Vec::new();
    for model in &models {
        let found = occurrences(model, symbol);
        if old != new {
            match symbol {
                Symbol::Local(owner, local) => check_local(owner, local, &new, &found)?,
                _ => check_global(model, owner, &new, &found)?,
            }
            check_dotted(model, symbol, spelling)?;
        }
        for Occurrence { object, range, .. } in found {
            let (file, edit) =
                (model.file(object), Edit::replace(model.range(object, range), spelling));
            match files.iter_mut().find(|it| it.file.id() == file.id()) {
                Some(known) => known.edits.push(edit),
                None => files.push(FileEdits { file: file.clone(), edits: vec![edit] }),
            }
        }
    }
    for file in &mut files {
        file.edits = edit::placed(file.edits.drain(..), 0.into());
    }
    let edits = edit::check_files(&models, files, &Intent::renames(old, new))?;
    Ok(Renaming { edits, notice: notice(&models, symbol) })
}

/// `A.I` finds an index of `A` by its name, which only evaluation can trace to a declaration.
fn check_dotted(model: &Model, symbol: Symbol, spelling: &str) -> Result<(), String> {
    let may_be_index = match symbol {
        Symbol::Local(owner, local) => {
            matches!(owner.body[local].kind, LocalKind::Index | LocalKind::MetaIndex)
        }
        Symbol::Object(object) => object.class.has_value(),
        _ => false,
    };
    if !may_be_index {
        return Ok(());
    }
    for spelling in [symbol.spelling(), spelling] {
        let wanted = Name::new(spelling);
        let has_it = |object: &&Arc<Object>| {
            let mut exprs = object.body.exprs();
            exprs.any(|(_, expr)| matches!(expr, Expr::LocalIndex { name, .. } if **name == wanted))
        };
        if let Some(user) = model.objects().find(has_it) {
            return Err(format!(
                "{} may reach this index as `.{spelling}`, which only evaluation can tell.",
                model.describe(user)
            ));
        }
    }
    Ok(())
}

fn notice(models: &[&Model], symbol: Symbol) -> Option<String> {
    let Symbol::Object(object) = symbol else { return None };
    let mut places = Vec::new();
    for model in models {
        let holders = model.objects().filter(|it| has_in_text(it, &object.name));
        places.extend(holders.map(|holder| model.describe(holder)));
    }
    places.dedup();
    if places.is_empty() {
        return None;
    }
    let more = if places.len() > MOST_NAMED { ", and more" } else { "" };
    places.truncate(MOST_NAMED);
    Some(format!(
        "`{}` also stands in text, which was left as it is, in {}{more}.",
        object.spelling,
        places.join(", ")
    ))
}

fn has_in_text(object: &Object, name: &Name) -> bool {
    object.body.exprs().any(|(_, expr)| match expr {
        Expr::Text(text) => text
            .split(|it: char| !it.is_alphanumeric() && it != '_')
            .any(|word| word.len() >= name.as_str().len() && Name::new(word) == *name),
        _ => false,
    })
}

fn check_global(
    model: &Model,
    owner: &Object,
    new: &Name,
    found: &[Occurrence],
) -> Result<(), String> {
    // In another namespace, or further down a sheet, the name may be declared out of sight.
    let declared =
        if model.has_namespaces() { None } else { model.declarations(new).first().copied() };
    let seen = found
        .iter()
        .map(|it| model.resolve_name(it.object, new))
        .chain(declared.map(Resolution::Object));
    for meaning in seen {
        match meaning {
            Resolution::Object(other) if other.id != owner.id => {
                return Err(format!("{} already has that name.", model.describe(other)));
            }
            Resolution::Builtin(builtin) if builtin.kind != BuiltinKind::Library => {
                return Err(format!(
                    "That would hide the built-in `{}`, and make the name ambiguous.",
                    builtin.name
                ));
            }
            Resolution::Word(_) => {
                return Err(
                    "That is the name of one of Analytica's attributes or classes.".to_owned()
                );
            }
            _ => {}
        }
    }
    let is_other_use = |user: &&Arc<Object>| {
        user.body.exprs().any(|it| {
            user.body.path(it.0).is_some_and(|it| it.name == *new)
                && matches!(model.resolve_expr(user, it.0), Resolution::Builtin(_))
        })
    };
    if let Some(user) = model.users(new).find(is_other_use) {
        return Err(format!("{} uses a library function of that name.", model.describe(user)));
    }
    match found.iter().find(|it| is_hidden(it, new, TextRange::default())) {
        Some(hidden) => Err(format!(
            "A local of that name in {} would capture it.",
            model.describe(hidden.object)
        )),
        None => Ok(()),
    }
}

/// Whether a local called `name`, and declared after `after`, is in scope at the occurrence.
fn is_hidden(at: &Occurrence, name: &Name, after: TextRange) -> bool {
    let mut locals = at.object.body.locals().map(|it| it.1);
    matches!(at.role, Role::Read | Role::Write)
        && locals.any(|it| {
            it.name == *name
                && it.range.start() >= after.start()
                && it.scope.contains_range(at.range)
        })
}

fn check_local(
    owner: &Object,
    local: LocalId,
    new: &Name,
    found: &[Occurrence],
) -> Result<(), String> {
    let (body, own) = (&owner.body, &owner.body[local]);
    let is_sibling =
        |other: &crate::model::body::Local| other.name == *new && other.scope == own.scope;
    if body.locals().any(|it| is_sibling(it.1))
        || found.iter().any(|it| it.object.id == owner.id && is_hidden(it, new, own.range))
    {
        return Err("Another local of that name would capture it.".to_owned());
    }
    let is_captured = |(id, expr): (_, &Expr)| {
        own.scope.contains_range(body.range(id))
            && match expr {
                Expr::Global(path) => {
                    path.name == *new
                        && matches!(path.qualifier, Qualifier::None | Qualifier::Using(_))
                }
                Expr::Local(other) => {
                    body[*other].name == *new && body[*other].range.start() < own.range.start()
                }
                _ => false,
            }
    };
    if body.exprs().any(is_captured) {
        return Err("It would capture another use of that name in its scope.".to_owned());
    }
    Ok(())
}
