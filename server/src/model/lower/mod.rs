//! From the statements of one object to an [`Object`].

mod expression;
mod scopes;
mod visible;

use std::borrow::Cow;
use std::sync::Arc;

use analytica_syntax::view::{Guard, StatementView};
use analytica_syntax::{
    CODE_SETTINGS, Element, Fragment, Statement, StatementKey, SyntaxError, SyntaxKind, TextRange,
    TextSize, is_one_of,
};
use ecow::EcoString;
use smallvec::SmallVec;
use thin_vec::ThinVec;
use visible::VisibleLocals;

use super::Name;
use super::body::{Body, Expr, ExprId, Local};
use super::builtin::{BuiltinKind, BuiltinTable};
use super::object::{Attribute, Class, FileId, Mention, Object, ObjectId};

/// Most objects have no more expressions than this.
const SHORT_BODY: usize = 16;

/// Whether a statement of this kind begins an object. Any other belongs to the object before it.
pub(super) fn starts_object(kind: SyntaxKind) -> bool {
    use SyntaxKind::*;
    matches!(kind, Declaration | Amendment | Setting | Close | Include | Version | Entry)
}

/// The objects that start from the statement `first` on and before the key `end`, and the key of
/// the next. With `settings`, an entry that assigns to a system variable sets it.
pub(super) fn objects(
    file: FileId,
    settings: Option<&BuiltinTable>,
    first: Statement,
    end: StatementKey,
) -> (Vec<Arc<Object>>, StatementKey) {
    let mut objects = Vec::new();
    let mut open: Vec<(Statement, Cow<Fragment>)> = Vec::new();
    let mut finish = |open: &mut Vec<(Statement, Cow<Fragment>)>| {
        if let Some(&(head, _)) = open.first() {
            let parts = open.iter().map(|(it, fragment)| {
                Part::new(fragment, it.range().start() - head.range().start())
            });
            objects.push(Arc::new(lower(
                ObjectId { file, key: head.key() },
                &parts.collect::<SmallVec<[_; 8]>>(),
                settings,
            )));
        }
        open.clear();
    };
    let mut next = StatementKey::END;
    for statement in first.onwards() {
        let is_first = statement.range().start() == TextSize::new(0);
        if !is_first && statement.text().trim_ascii().is_empty() {
            continue;
        }
        let fragment = statement.parse();
        let kind = fragment.root().kind();
        let starts = is_first || starts_object(kind);
        if statement.key() >= end && (starts || open.is_empty()) {
            next = statement.key();
            break;
        }
        if starts {
            finish(&mut open);
        }
        if starts || (kind != SyntaxKind::Blank && !open.is_empty()) {
            open.push((statement, fragment));
        }
    }
    finish(&mut open);
    (objects, next)
}

/// An expression that is in no file.
pub(super) fn free_expression(id: ObjectId, text: &str) -> Object {
    let object = lower(id, &[Part::new(&Fragment::expression(text), TextSize::new(0))], None);
    Object { free_text: Some(Arc::new(text.to_owned())), ..object }
}

/// A statement, placed within its object.
struct Part<'a> {
    root: Element<'a>,
    view: StatementView<'a>,
    errors: &'a [SyntaxError],
}

impl<'a> Part<'a> {
    fn new(fragment: &'a Fragment, start: TextSize) -> Self {
        let root = fragment.root_at(start);
        Self { root, view: StatementView::new(root), errors: fragment.errors() }
    }

    fn is_for_old_releases(&self) -> bool {
        Guard::of(self.root).is_some_and(|guard| guard.last_release.is_some())
    }

    /// The name of the attribute that it sets, and the place of that name. Any other statement
    /// with a value gives the definition.
    fn attribute_name(&self) -> Option<(Name, TextRange)> {
        if let StatementView::Attribute(attribute) = self.view {
            let name = attribute.name()?;
            return Some((Name::new(&name.text()), name.range()));
        }
        self.view.value()?;
        Some((Name::new(Attribute::DEFINITION), TextRange::empty(self.root.range().start())))
    }

    fn sets_definition(&self) -> bool {
        self.attribute_name().is_some_and(|(name, _)| name.as_str() == Attribute::DEFINITION)
    }

    /// Whether it is the marker above a merge conflict, in which the statement before has no part.
    fn opens_conflict(&self) -> bool {
        self.root.children().next().is_some_and(|it| it.source().starts_with("<<<<<<<"))
    }

    /// Where its text ends, before the line end.
    fn end(&self) -> TextSize {
        let text = self.root.children_with_trivia().filter(|it| it.kind() != SyntaxKind::Newline);
        text.last().map_or(TextSize::new(0), |last| last.range().end())
    }
}

#[derive(Default)]
struct Lowering {
    exprs: Vec<(Expr, TextRange)>,
    locals: Vec<Local>,
    visible: VisibleLocals,
    /// The namespace of the innermost `Using`.
    using: Option<ExprId>,
    callees: Vec<ExprId>,
}

impl Lowering {
    fn finish(mut self) -> Body {
        self.link_locals();
        // Shrinking in place would keep the spare room, so a short list moves to one of its size.
        let exprs = match self.exprs.len() {
            ..=SHORT_BODY => self.exprs.drain(..).collect(),
            _ => self.exprs.into(),
        };
        Body { exprs, locals: self.locals.into(), callees: self.callees.into() }
    }
}

fn lower(id: ObjectId, parts: &[Part], settings: Option<&BuiltinTable>) -> Object {
    let head = parts[0].view;
    let setting = settings.and_then(|builtins| sheet_setting(head, builtins));
    let name_token = setting.map(|(name, _)| name).or_else(|| head.subject());
    let spelling = name_token.map_or(EcoString::default(), |it| it.text().into());
    let class_word = class_word(head);
    let class = if setting.is_some() { Class::Setting } else { class_of(head, &class_word) };

    let mut lowering = Lowering { exprs: Vec::with_capacity(SHORT_BODY), ..Lowering::default() };
    let header = parts.iter().rev().find_map(|part| Some((part, part.view.parameters()?)));
    let parameters = header.map_or(ThinVec::new(), |(_, list)| lowering.parameters(list));
    let visible_parameters = std::mem::take(&mut lowering.visible);
    let is_header_broken = header.is_some_and(|(part, _)| !part.errors.is_empty());

    let (mut attributes, mut mentions) = (Vec::with_capacity(parts.len() - 1), Vec::new());
    let mut definition = None;
    for part in parts {
        let (Some((name, name_range)), Some(value)) = (part.attribute_name(), part.view.value())
        else {
            continue;
        };
        for mention in value.mentions() {
            mentions.push(Mention { name: Name::new(&mention.text()), range: mention.range() });
        }
        let is_definition = name.as_str() == Attribute::DEFINITION;
        let (mut value_range, mut code) = (value.range(), value.expression());
        if is_definition && let Some((_, value)) = setting {
            // In `TextLocale := ANSI`, the value is a word and not a name.
            let is_word = value.kind() == SyntaxKind::Ident && !is_one_of(&spelling, CODE_SETTINGS);
            value_range = value.range();
            code = if is_word { None } else { Some(value) };
        }
        if !parameters.is_empty() && (is_definition || name.as_str() == Attribute::CHECK) {
            lowering.visible.clone_from(&visible_parameters);
        }
        let value = code.map(|code| lowering.expression(code));
        lowering.leave((0, None), value_range.end());
        let attribute = Attribute { name, name_range, value_range, value };
        // Of two attributes with one name the last holds, which must not be one for old releases.
        if part.is_for_old_releases()
            && attributes.iter().any(|it: &Attribute| it.name == attribute.name)
        {
            attributes.insert(0, attribute);
            continue;
        }
        if is_definition {
            definition = value;
            if is_header_broken || !part.errors.is_empty() {
                definition = Some(lowering.add(Expr::Invalid, TextRange::default()));
            }
        }
        attributes.push(attribute);
    }
    // The rest of a definition may stand on a line that lost its `~`.
    let is_cut = |pair: &[Part]| {
        let is_stray = matches!(pair[1].view, StatementView::Stray);
        is_stray && pair[0].sets_definition() && !pair[1].opens_conflict()
    };
    if parts.windows(2).any(is_cut) {
        definition = Some(lowering.add(Expr::Invalid, TextRange::default()));
    }

    let mut errors = Vec::new();
    for part in parts {
        for error in part.errors {
            let mut error = error.clone();
            error.range += part.root.range().start();
            errors.push(error);
        }
    }
    let body = lowering.finish();
    Object {
        id,
        class,
        name: Name::new(&spelling),
        spelling,
        class_word,
        name_range: name_token.map_or(TextRange::default(), Element::range),
        range: TextRange::up_to(parts[parts.len() - 1].end()),
        parameters,
        attributes: attributes.into(),
        definition,
        body,
        mentions: mentions.into(),
        errors: errors.into(),
        free_text: None,
    }
}

fn class_word(head: StatementView) -> EcoString {
    match head {
        StatementView::Declaration(declaration) if let Some(word) = declaration.class_word() => {
            word.text().into()
        }
        _ => EcoString::default(),
    }
}

fn class_of(head: StatementView, class_word: &str) -> Class {
    match head {
        StatementView::Declaration(_) => Class::from_word(&Name::new(class_word)),
        StatementView::Attribute(attribute) if attribute.owner().is_some() => Class::Amendment,
        StatementView::Setting(_) => Class::Setting,
        StatementView::Close(_) => Class::Close,
        StatementView::Include(_) => Class::Include,
        StatementView::Version(_) => Class::Version,
        StatementView::Entry(_) => Class::Expression,
        _ => Class::Preamble,
    }
}

/// The name and value of an entry such as `SampleSize := 1000`.
fn sheet_setting<'a>(
    head: StatementView<'a>,
    builtins: &BuiltinTable,
) -> Option<(Element<'a>, Element<'a>)> {
    let StatementView::Entry(entry) = head else { return None };
    let mut item = entry.expression()?;
    if item.kind() == SyntaxKind::Sequence && item.expressions().count() == 1 {
        item = item.expressions().next()?;
    }
    if item.kind() != SyntaxKind::Binary || item.child(SyntaxKind::Assign).is_none() {
        return None;
    }
    let mut sides = item.expressions();
    let (name, value) = (sides.next()?, sides.next()?);
    let builtin = builtins.get(&Name::new(&name.text()))?;
    if builtin.kind == BuiltinKind::Variable { Some((name, value)) } else { None }
}
