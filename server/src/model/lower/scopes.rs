//! The forms that declare locals, and how far each local reaches.

use analytica_syntax::{Element, SyntaxKind as Kind, TextRange, TextSize};
use thin_vec::ThinVec;

use super::Lowering;
use crate::model::Name;
use crate::model::body::{Declarator, Expr, ExprId, Local, LocalId, LocalKind, Target};
use crate::model::parameter::{Parameter, ParameterQualifier};

/// How many locals were visible, and which `Using` was innermost.
type Outer = (usize, Option<ExprId>);

impl Lowering {
    /// What `lower` declares is visible to the end of `node`.
    pub(super) fn scoped<T>(&mut self, node: Element, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.visible.len(), self.using);
        let lowered = lower(self);
        self.leave(outer, node.range().end());
        lowered
    }

    pub(super) fn leave(&mut self, (visible, using): Outer, end: TextSize) {
        while self.visible.len() > visible
            && let Some(local) = self.visible.pop()
        {
            let scope = &mut self.locals[local.position()].scope;
            *scope = scope.cover_offset(end);
        }
        self.using = using;
    }

    /// The items of a sequence, where a declaration without `Do` covers those after it.
    pub(super) fn items(&mut self, sequence: Element) -> Box<[ExprId]> {
        let items = sequence.expressions().map(|item| {
            let is_open = matches!(item.kind(), Kind::Declare | Kind::Using)
                && item.child(Kind::DoKw).is_none();
            if !is_open {
                return self.expression(item);
            }
            let expr = self.binder(item);
            self.add(expr, item.range())
        });
        items.collect()
    }

    pub(super) fn binder(&mut self, node: Element) -> Expr {
        let parts = &mut node.expressions();
        let mut bindings = node.children().filter(|it| it.kind() == Kind::Binding);
        match node.kind() {
            Kind::Lambda => self.function(node),
            Kind::Using => {
                let namespace = self.next(node, parts);
                self.using = Some(namespace);
                Expr::Using { namespace, body: parts.next().map(|body| self.expression(body)) }
            }
            Kind::For => match bindings.next().map(|it| self.declarator(it, LocalKind::Loop)) {
                Some(binding) => {
                    Expr::For { binding: binding.into(), body: self.next(node, parts) }
                }
                None => Expr::Invalid,
            },
            _ => {
                let word = node.child(Kind::Keyword).map(|word| word.text().to_ascii_lowercase());
                let kind = match word.as_deref() {
                    Some("var" | "variable" | "using") => LocalKind::Var,
                    Some("alias" | "localalias") => LocalKind::Alias,
                    Some("index" | "localindex") => LocalKind::Index,
                    Some("metaindex") => LocalKind::MetaIndex,
                    Some("function") => LocalKind::Function,
                    _ => LocalKind::Value,
                };
                let mut bindings: Vec<_> = bindings.map(|it| self.declarator(it, kind)).collect();
                if word.as_deref() == Some("atomic") {
                    for target in bindings.iter_mut().flat_map(|binding| &mut binding.targets) {
                        target.dims.get_or_insert_default();
                    }
                }
                let body = parts.next().map(|body| self.expression(body));
                Expr::Declare { bindings: bindings.into(), body }
            }
        }
    }

    /// `(parameters) := body`
    fn function(&mut self, node: Element) -> Expr {
        self.scoped(node, |this| Expr::Function {
            parameters: node
                .child(Kind::Parameters)
                .map_or(ThinVec::new(), |it| this.parameters(it)),
            body: this.next(node, &mut node.expressions()),
        })
    }

    fn declare(&mut self, name: Element, kind: LocalKind, from: TextSize) -> LocalId {
        let (id, spelling) = (LocalId(self.locals.len() as u32), name.text());
        let key = Name::new(&spelling);
        self.visible.push(key.clone(), id);
        self.locals.push(Local {
            name: key,
            spelling: spelling.into(),
            kind,
            range: name.range(),
            scope: TextRange::empty(from),
            binding: None,
        });
        id
    }

    fn declarator(&mut self, binding: Element, kind: LocalKind) -> Declarator {
        let (mut names, mut targets) = (Vec::new(), Vec::<Target>::new());
        for part in binding.child(Kind::Pattern).unwrap_or(binding).children() {
            match (part.kind(), targets.last_mut()) {
                (Kind::Name | Kind::Empty, _) => {
                    names.push(part);
                    targets.push(Target::default());
                }
                (Kind::Dimensions, Some(target)) => target.dims = Some(self.all(part)),
                _ => {}
            }
        }
        let mut declare = |this: &mut Self, from| {
            for (target, &name) in targets.iter_mut().zip(&names) {
                if name.is_token() {
                    target.local = Some(this.declare(name, kind, from));
                }
            }
        };
        let index_name =
            binding.child(Kind::IndexName).map(|it| self.next(it, &mut it.expressions()));
        if kind == LocalKind::Function {
            // A function may call itself.
            declare(self, binding.range().start());
            let function = self.function(binding);
            let value = Some(self.add(function, binding.range()));
            return Declarator { targets: targets.into(), each: Box::default(), index_name, value };
        }
        let value = binding.expressions().next().map(|value| self.expression(value));
        let clause = binding.child(Kind::InClause);
        let mut each = clause.map_or(Box::default(), |it| self.all(it));
        declare(self, binding.range().end());
        // `In Each I` is the old spelling of `x[I]`: it names the indexes that the local keeps.
        let is_each = |word: Element| {
            word.kind() == Kind::Keyword && word.text().eq_ignore_ascii_case("Each")
        };
        if let (Some(clause), [target]) = (clause, &mut targets[..])
            && target.dims.is_none()
            && clause.children().any(is_each)
        {
            target.dims = Some(std::mem::take(&mut each));
        }
        Declarator { targets: targets.into(), each, index_name, value }
    }

    /// Tells each local which binding declares it, once the expressions have their ids.
    pub(super) fn link_locals(&mut self) {
        if self.locals.is_empty() {
            return;
        }
        for (id, (expr, _)) in self.exprs.iter().enumerate() {
            for (at, binding) in expr.bindings().iter().enumerate() {
                for local in binding.targets.iter().filter_map(|target| target.local) {
                    self.locals[local.position()].binding = Some((ExprId::at(id), at));
                }
            }
        }
    }

    pub(super) fn parameters(&mut self, list: Element) -> ThinVec<Parameter> {
        let groups = list.children().filter(|it| it.kind() == Kind::ParameterGroup);
        let names = |group| Element::children(group).filter(|it| it.kind() == Kind::Name);
        // A dimension or default may name a parameter that comes later.
        let locals: Vec<_> = (groups.clone().flat_map(names))
            .map(|name| self.declare(name, LocalKind::Parameter, list.range().start()))
            .collect();
        let mut locals = locals.into_iter();
        let mut parameters = Vec::new();
        for group in groups {
            let words = group.children().filter(|it| it.kind() == Kind::Qualifier);
            let mut qualifiers: Vec<_> =
                words.map(|it| ParameterQualifier::from_word(&Name::new(&it.text()))).collect();
            let dims = group.child(Kind::Dimensions).map(|dims| self.all(dims));
            let mut default = group.expressions().next();
            // In `I: Index = Common`, the default is a word and not a name.
            if qualifiers.contains(&ParameterQualifier::Index)
                && default.is_some_and(|word| word.text().eq_ignore_ascii_case("Common"))
            {
                qualifiers.extend([ParameterQualifier::Optional, ParameterQualifier::Common]);
                default = None;
            }
            let default = default.map(|default| self.expression(default));
            parameters.extend(locals.by_ref().take(names(group).count()).map(|local| Parameter {
                name: self.locals[local.position()].name.clone(),
                local,
                qualifiers: qualifiers.clone(),
                dims: dims.clone(),
                default,
            }));
        }
        parameters.into()
    }
}
