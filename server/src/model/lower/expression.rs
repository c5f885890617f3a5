//! Operators, literals, calls and subscripts.

use analytica_syntax::view::literal_text;
use analytica_syntax::{BinaryOp, Element, Number, SyntaxKind as Kind, TextRange, UnaryOp};
use thin_vec::ThinVec;

use super::Lowering;
use crate::model::Name;
use crate::model::body::{
    Argument, Expr, ExprId, FormatPart, IfKind, Label, Path, Qualifier, Selector, Table, TableKind,
};

impl Lowering {
    #[inline(always)]
    pub(super) fn add(&mut self, expr: Expr, range: TextRange) -> ExprId {
        self.exprs.push((expr, range));
        ExprId::at(self.exprs.len() - 1)
    }

    pub(super) fn expression(&mut self, element: Element) -> ExprId {
        let expr = match element.kind() {
            Kind::Ident => self.name(&element.text()),
            Kind::Number => Number::parse(&element.text()).map_or(Expr::Invalid, Expr::Number),
            Kind::Text => Expr::Text(literal_text(element).into()),
            Kind::SelfKw => Expr::This,
            _ => stacker::maybe_grow(128 << 10, 2 << 20, || self.node(element)),
        };
        self.add(expr, element.range())
    }

    /// The next of `parts`, or `Invalid` where the parser found none.
    pub(super) fn next<'a>(
        &mut self,
        parent: Element,
        parts: &mut impl Iterator<Item = Element<'a>>,
    ) -> ExprId {
        match parts.next() {
            Some(part) => self.expression(part),
            None => self.add(Expr::Invalid, TextRange::empty(parent.range().end())),
        }
    }

    pub(super) fn all(&mut self, parent: Element) -> Box<[ExprId]> {
        parent.expressions().map(|item| self.expression(item)).collect()
    }

    fn name(&mut self, spelling: &str) -> Expr {
        let name = Name::new(match spelling {
            "π" => "Pi",
            "∞" => "INF",
            _ => spelling.trim_matches(['«', '»']),
        });
        match self.visible.get(&name) {
            Some(local) => Expr::Local(local),
            None => Expr::Global(Path {
                name,
                qualifier: self.using.map_or(Qualifier::None, Qualifier::Using),
            }),
        }
    }

    fn node(&mut self, node: Element) -> Expr {
        let parts = &mut node.expressions();
        match node.kind() {
            Kind::Empty => Expr::Empty,
            Kind::Path => self.path(node),
            Kind::Format => self.format(node),
            Kind::Group => Expr::Group(self.scoped(node, |this| this.next(node, parts))),
            Kind::Sequence => Expr::Sequence(self.scoped(node, |this| this.items(node))),
            Kind::List => Expr::List(self.all(node)),
            Kind::Tuple => Expr::Tuple(self.all(node)),
            Kind::Unary => match node.children().find_map(|it| UnaryOp::from_token(it.kind())) {
                Some(op) => Expr::Unary(op, self.next(node, parts)),
                None => Expr::Invalid,
            },
            Kind::Binary => binary(node, self.next(node, parts), self.next(node, parts)),
            Kind::Reference => Expr::Reference {
                dims: node.child(Kind::Dimensions).map(|dims| self.all(dims).into()),
                value: self.next(node, parts),
            },
            Kind::Position => Expr::Position(self.next(node, parts)),
            Kind::PositionOf => {
                Expr::PositionOf { index: self.next(node, parts), value: self.next(node, parts) }
            }
            Kind::LocalIndex => Expr::LocalIndex {
                array: parts.next().map(|array| self.expression(array)),
                name: node
                    .child(Kind::MemberName)
                    .map_or(Box::default(), |it| Box::new(Name::new(&it.text()))),
            },
            Kind::Member => {
                Expr::Member { object: self.next(node, parts), args: self.arguments(node) }
            }
            Kind::Subscript => self.subscript(node),
            Kind::Call => Expr::Call {
                callee: self.callee(node),
                over: node.child(Kind::Dimensions).map(|it| self.next(it, &mut it.expressions())),
                args: self.arguments(node),
            },
            Kind::Table => self.table(node),
            Kind::If => Expr::If {
                kind: if_kind(node),
                condition: self.next(node, parts),
                then: self.next(node, parts),
                otherwise: parts.next().map(|otherwise| self.expression(otherwise)),
            },
            Kind::While => {
                Expr::While { condition: self.next(node, parts), body: self.next(node, parts) }
            }
            Kind::For | Kind::Declare | Kind::Using | Kind::Lambda => {
                self.scoped(node, |this| this.binder(node))
            }
            _ => Expr::Invalid,
        }
    }

    fn callee(&mut self, call: Element) -> ExprId {
        let callee = self.next(call, &mut call.expressions());
        self.callees.push(callee);
        callee
    }

    fn path(&mut self, node: Element) -> Expr {
        let from_root = node.children().next().is_some_and(|it| it.kind() == Kind::ColonColon);
        let mut qualifier = if from_root { Qualifier::Builtin } else { Qualifier::None };
        let mut names = node.expressions().peekable();
        while let Some(name) = names.next() {
            let expr = Expr::Global(Path { name: Name::new(&name.text()), qualifier });
            if names.peek().is_none() {
                return expr;
            }
            let range = TextRange::new(node.range().start(), name.range().end());
            qualifier = Qualifier::Namespace(self.add(expr, range));
        }
        Expr::Invalid
    }

    fn format(&mut self, node: Element) -> Expr {
        let parts = node.children().filter_map(|part| match part.kind() {
            Kind::FormatText => Some(FormatPart::Text(literal_text(part).into())),
            Kind::Hole => Some(FormatPart::Value {
                value: self.next(part, &mut part.expressions()),
                spec: part.child(Kind::FormatSpec).map(|spec| literal_text(spec).into()),
            }),
            _ => None,
        });
        Expr::Format(parts.collect())
    }

    fn arguments(&mut self, call: Element) -> ThinVec<Argument> {
        let items = call.child(Kind::Arguments).into_iter().flat_map(Element::children);
        let arguments = items.filter_map(|item| match item.kind() {
            Kind::Argument => Some(Argument {
                label: (item.child(Kind::Label))
                    .map(|label| Label { name: Name::new(&label.text()), range: label.range() }),
                spread: item.child(Kind::Ellipsis).is_some(),
                value: self.next(item, &mut item.expressions()),
            }),
            kind if kind.is_expression() => {
                Some(Argument { label: None, spread: false, value: self.expression(item) })
            }
            _ => None,
        });
        Vec::from_iter(arguments).into()
    }

    fn table(&mut self, node: Element) -> Expr {
        let word = node.expressions().next().map(|word| word.text().to_ascii_lowercase());
        let callee = self.callee(node);
        let kind = match word.as_deref() {
            Some("determtable") => TableKind::Determ,
            Some("probtable") => TableKind::Prob,
            Some("intratable") => TableKind::Intra,
            Some("multitable") => TableKind::Multi,
            _ => TableKind::Plain,
        };
        let indexes = self.arguments(node).into_iter().map(|argument| argument.value).collect();
        let cells = node.children().filter(|it| it.kind() == Kind::Arguments).nth(1);
        let cells = cells.map(|cells| self.all(cells));
        Expr::Table(Box::new(Table { kind, callee, indexes, cells }))
    }

    fn subscript(&mut self, node: Element) -> Expr {
        let mut operands = node.expressions();
        let array = self.next(node, &mut operands);
        let (mut selectors, mut default) = (Vec::new(), None);
        for item in node.children() {
            let parts = &mut item.expressions();
            match item.kind() {
                Kind::Argument => default = Some(self.next(item, parts)),
                Kind::Selector => {
                    let index = self.next(item, parts);
                    selectors.push(match parts.next().map(|value| self.expression(value)) {
                        None => Selector::Bare(index),
                        Some(value) if item.child(Kind::At).is_some() => {
                            Selector::Position { index, value }
                        }
                        Some(value) => Selector::Label { index, value },
                    });
                }
                _ => {}
            }
        }
        let default = operands.next().map(|it| self.expression(it)).or(default);
        Expr::Subscript { array, selectors: selectors.into(), default }
    }
}

fn if_kind(node: Element) -> IfKind {
    match node.child(Kind::IfKw).map(Element::text) {
        Some(word) if word.eq_ignore_ascii_case("IfOnly") => IfKind::IfOnly,
        Some(word) if word.eq_ignore_ascii_case("IfAll") => IfKind::IfAll,
        _ => IfKind::If,
    }
}

fn binary(node: Element, left: ExprId, right: ExprId) -> Expr {
    let operator = node.children().find_map(|it| Some((BinaryOp::from_token(it.kind())?, it)));
    match operator {
        // `Of` may be left out.
        None | Some((BinaryOp::Of, _)) => Expr::Of { attribute: left, object: right },
        Some((BinaryOp::Assign, sign)) => {
            Expr::Assign { target: left, op: BinaryOp::of_assignment(&sign.text()), value: right }
        }
        Some((op, _)) => Expr::Binary(op, left, right),
    }
}
