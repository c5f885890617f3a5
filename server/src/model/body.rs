//! The expressions of one object, lowered from the syntax tree.
//!
//! Locals are resolved here. Global names are not, so a body stays valid whatever happens to the
//! other objects. Ranges count from the start of the object, so it stays valid when text above moves.

use std::num::NonZeroU32;
use std::ops::Index;
use std::sync::Arc;

use analytica_syntax::{BinaryOp, Number, TextRange, UnaryOp};
use thin_vec::ThinVec;

use super::builtin::ArgumentShape;
use super::parameter::Parameter;
use super::{Name, work};

/// An expression in a [`Body`]. Children have smaller ids than their parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ExprId(NonZeroU32);

/// A local, loop variable or parameter in a [`Body`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LocalId(pub(super) u32);

impl ExprId {
    /// Ids count from 1, so that an optional one takes no more room.
    pub(super) fn at(position: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(position as u32))
    }

    /// Its place in [`Body::exprs`].
    pub(crate) fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl LocalId {
    /// A dense position, below [`Body::local_count`].
    pub(crate) fn position(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(super) exprs: Box<[(Expr, TextRange)]>,
    pub(super) locals: ThinVec<Local>,
    /// In rising order.
    pub(super) callees: ThinVec<ExprId>,
}

/// Every expression takes the room of the largest kind, which is why some lists are thin or boxed.
#[derive(Debug)]
pub(crate) enum Expr {
    /// An empty argument or table cell.
    Empty,
    /// The place of a syntax error.
    Invalid,
    Number(Number),
    Text(Arc<str>),
    /// `f"…{x:F2}…"`
    Format(Box<[FormatPart]>),
    Local(LocalId),
    /// Any name that is not a local: see `Model::resolve`.
    Global(Path),
    /// `Self`
    This,
    /// `( … )` or `Begin … End`. It matters on the right of `Of`.
    Group(ExprId),
    /// Items separated by `;`. A `Declare` without a body covers the items after it.
    Sequence(Box<[ExprId]>),
    List(Box<[ExprId]>),
    /// `-x`, `+x`, `Not x`, `#x`
    Unary(UnaryOp, ExprId),
    /// Never `:=`, a compound assignment or `Of`.
    Binary(BinaryOp, ExprId, ExprId),
    /// `target := value`; `op` is the arithmetic of `+=` and its like. The target is a name, a
    /// subscript, an `Of`, a member or a `Tuple`.
    Assign {
        target: ExprId,
        op: Option<BinaryOp>,
        value: ExprId,
    },
    /// `(a, b)`, only as the target of an assignment. Slots may be `Empty`.
    Tuple(Box<[ExprId]>),
    /// `attribute Of object`
    Of {
        attribute: ExprId,
        object: ExprId,
    },
    /// `\x`, or `\[I, J]x` with `dims`.
    Reference {
        dims: Option<ThinVec<ExprId>>,
        value: ExprId,
    },
    /// `@I`
    Position(ExprId),
    /// `@[I = value]`
    PositionOf {
        index: ExprId,
        value: ExprId,
    },
    /// `array.name`; without `array` it is the `.name` of `A[.name = v]`.
    LocalIndex {
        array: Option<ExprId>,
        name: Box<Name>,
    },
    /// `object->member`, with any arguments.
    Member {
        object: ExprId,
        args: ThinVec<Argument>,
    },
    /// `array[selectors]`; `default` is from `defVal: d` or a trailing `Default d`.
    Subscript {
        array: ExprId,
        selectors: ThinVec<Selector>,
        default: Option<ExprId>,
    },
    /// The callee is a `Global` or a `Local`. `over` is the `T` of `Dynamic[T](…)`.
    Call {
        callee: ExprId,
        over: Option<ExprId>,
        args: ThinVec<Argument>,
    },
    Table(Box<Table>),
    If {
        kind: IfKind,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    While {
        condition: ExprId,
        body: ExprId,
    },
    For {
        binding: Box<Declarator>,
        body: ExprId,
    },
    /// Locals of any kind, local indexes and local functions. With a `body` it is the `Do` form.
    Declare {
        bindings: ThinVec<Declarator>,
        body: Option<ExprId>,
    },
    /// `Using Namespace`. Names in its reach already list it in their `Path`.
    Using {
        namespace: ExprId,
        body: Option<ExprId>,
    },
    /// `Function(parameters) := body`, also the value of a named local function's binding.
    Function {
        parameters: ThinVec<Parameter>,
        body: ExprId,
    },
}

/// A global name as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Path {
    pub(crate) name: Name,
    pub(crate) qualifier: Qualifier,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Qualifier {
    None,
    /// `::Name`
    Builtin,
    /// `Ns::Name`. The namespace is a `Global` in the same body.
    Namespace(ExprId),
    /// Unqualified, within reach of this `Using`'s namespace (a `Global` in the same body), which
    /// is qualified by the next `Using` outwards in turn.
    Using(ExprId),
}

#[derive(Debug)]
pub(crate) enum FormatPart {
    Text(Arc<str>),
    Value { value: ExprId, spec: Option<Arc<str>> },
}

#[derive(Debug)]
pub(crate) struct Argument {
    pub(crate) label: Option<Label>,
    /// Written `...value`.
    pub(crate) spread: bool,
    pub(crate) value: ExprId,
}

#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
}

#[derive(Debug)]
pub(crate) enum Selector {
    /// `I = value`
    Label { index: ExprId, value: ExprId },
    /// `@I = value`
    Position { index: ExprId, value: ExprId },
    /// Anything without `=`: `Time - 1`, `T`, or the `v` of `x[v]`.
    Bare(ExprId),
}

/// `Table(indexes)(cells)` and its like.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) kind: TableKind,
    /// The word `Table`, as a `Global`.
    pub(crate) callee: ExprId,
    pub(crate) indexes: Box<[ExprId]>,
    pub(crate) cells: Option<Box<[ExprId]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableKind {
    Plain,
    Determ,
    Prob,
    Intra,
    Multi,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IfKind {
    If,
    IfOnly,
    IfAll,
}

/// One `name[dims] := value` of a declaration or a `For`. [`Local::kind`] says what it declares.
#[derive(Debug)]
pub(crate) struct Declarator {
    /// One local, or those of `(a, b) := value`.
    pub(crate) targets: Box<[Target]>,
    /// From `In I`: the indexes that the local must not have.
    pub(crate) each: Box<[ExprId]>,
    /// The `e` of `LocalIndex I / e := …`.
    pub(crate) index_name: Option<ExprId>,
    pub(crate) value: Option<ExprId>,
}

#[derive(Debug, Default)]
pub(crate) struct Target {
    /// None for a result that is passed over.
    pub(crate) local: Option<LocalId>,
    /// The only dimensions that the local may have: from `x[I]` or `In Each I`, or none for `Atomic`.
    pub(crate) dims: Option<Box<[ExprId]>>,
}

#[derive(Debug)]
pub(crate) struct Local {
    pub(crate) name: Name,
    pub(crate) spelling: ecow::EcoString,
    pub(crate) kind: LocalKind,
    /// The name where it is declared.
    pub(crate) range: TextRange,
    /// Where it can be named.
    pub(crate) scope: TextRange,
    /// The expression that declares it, and the place among that one's bindings.
    pub(super) binding: Option<(ExprId, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LocalKind {
    /// `Local`, `MetaVar`, `Atomic`
    Value,
    /// `Var` and the legacy `Using`, where a handle stands for its object.
    Var,
    /// `LocalAlias`, `Alias`
    Alias,
    /// `Index`, `LocalIndex`
    Index,
    /// `MetaIndex`, whose handles stay handles.
    MetaIndex,
    Loop,
    Parameter,
    Function,
}

impl Body {
    /// Where the expression stands, counted from the start of its object.
    pub(crate) fn range(&self, id: ExprId) -> TextRange {
        self.exprs[id.position()].1
    }

    /// Every expression, children before parents.
    pub(crate) fn exprs(&self) -> impl DoubleEndedIterator<Item = (ExprId, &Expr)> {
        self.exprs.iter().enumerate().map(|(n, (expr, _))| {
            work::step();
            (ExprId::at(n), expr)
        })
    }

    pub(crate) fn locals(&self) -> impl DoubleEndedIterator<Item = (LocalId, &Local)> {
        self.locals.iter().enumerate().map(|(n, local)| (LocalId(n as u32), local))
    }

    pub(crate) fn local_count(&self) -> usize {
        self.locals.len()
    }

    /// The expression inside any brackets.
    pub(crate) fn ungroup(&self, mut id: ExprId) -> ExprId {
        while let Expr::Group(inner) = self[id] {
            id = inner;
        }
        id
    }

    /// The array inside any subscripts.
    pub(crate) fn unsubscripted(&self, mut id: ExprId) -> ExprId {
        while let Expr::Subscript { array, .. } = self[id] {
            id = array;
        }
        id
    }

    pub(crate) fn path(&self, id: ExprId) -> Option<&Path> {
        match &self[id] {
            Expr::Global(path) => Some(path),
            _ => None,
        }
    }

    /// The expressions that hold `range`, innermost first.
    pub(crate) fn around(&self, range: TextRange) -> impl Iterator<Item = ExprId> {
        self.exprs().map(|(id, _)| id).filter(move |&id| self.range(id).contains_range(range))
    }

    /// Whether a name is what a call or table calls.
    pub(crate) fn is_callee(&self, name: ExprId) -> bool {
        self.callees.binary_search(&name).is_ok()
    }

    /// The binding that declares a local. A parameter has none.
    pub(crate) fn declarator(&self, local: LocalId) -> Option<&Declarator> {
        let (expr, at) = self[local].binding?;
        self[expr].bindings().get(at)
    }

    /// The expression that has `id` as a child.
    pub(crate) fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.around(self.range(id)).find(|&outer| {
            let mut found = false;
            self[outer].for_each_child(|child| found |= child == id);
            found
        })
    }

    /// `root` and everything below it, each parent before its children.
    pub(crate) fn descendants(&self, root: ExprId) -> impl Iterator<Item = ExprId> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            let first = pending.len();
            self[id].for_each_child(|child| pending.push(child));
            pending[first..].reverse();
            Some(id)
        })
    }
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        work::step();
        &self.exprs[id.position()].0
    }
}

impl Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.position()]
    }
}

impl Expr {
    /// What a declaration or a `For` declares.
    pub(crate) fn bindings(&self) -> &[Declarator] {
        match self {
            Self::Declare { bindings, .. } => bindings,
            Self::For { binding, .. } => std::slice::from_ref(binding),
            _ => &[],
        }
    }

    /// Visits the direct children in source order. The namespace of a path is not a child.
    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        let visit = &mut visit;
        match self {
            Self::Empty | Self::Invalid | Self::Number(_) | Self::Text(_) => {}
            Self::Local(_) | Self::Global(_) | Self::This => {}
            Self::Format(parts) => parts.iter().for_each(|part| match part {
                FormatPart::Value { value, .. } => visit(*value),
                FormatPart::Text(_) => {}
            }),
            Self::Group(child) | Self::Unary(_, child) | Self::Position(child) => visit(*child),
            Self::Sequence(items) | Self::List(items) | Self::Tuple(items) => {
                items.iter().copied().for_each(visit);
            }
            Self::Binary(_, first, second)
            | Self::Assign { target: first, value: second, .. }
            | Self::Of { attribute: first, object: second }
            | Self::PositionOf { index: first, value: second }
            | Self::While { condition: first, body: second } => {
                [*first, *second].into_iter().for_each(visit);
            }
            Self::Reference { dims, value } => {
                dims.iter().flatten().chain([value]).copied().for_each(visit);
            }
            Self::LocalIndex { array, .. } => array.iter().copied().for_each(visit),
            Self::Member { object, args } => {
                visit(*object);
                args.iter().map(|arg| arg.value).for_each(visit);
            }
            Self::Subscript { array, selectors, default } => {
                visit(*array);
                for selector in selectors {
                    match *selector {
                        Selector::Label { index, value } | Selector::Position { index, value } => {
                            visit(index);
                            visit(value);
                        }
                        Selector::Bare(value) => visit(value),
                    }
                }
                default.iter().copied().for_each(visit);
            }
            Self::Call { callee, over, args, .. } => {
                let args = args.iter().map(|arg| &arg.value);
                [callee].into_iter().chain(over).chain(args).copied().for_each(visit);
            }
            Self::Table(table) => {
                visit(table.callee);
                table.indexes.iter().chain(table.cells.iter().flatten()).copied().for_each(visit);
            }
            Self::If { condition, then, otherwise, .. } => {
                [condition, then].into_iter().chain(otherwise).copied().for_each(visit);
            }
            Self::For { binding, body } => binding.children().chain([*body]).for_each(visit),
            Self::Declare { bindings, body } => {
                bindings.iter().flat_map(Declarator::children).chain(*body).for_each(visit);
            }
            Self::Using { namespace, body } => {
                [namespace].into_iter().chain(body).copied().for_each(visit);
            }
            Self::Function { parameters, body } => {
                parameters.iter().flat_map(Parameter::children).chain([*body]).for_each(visit);
            }
        }
    }
}

impl Selector {
    pub(crate) fn index(&self) -> Option<ExprId> {
        match *self {
            Self::Label { index, .. } | Self::Position { index, .. } => Some(index),
            Self::Bare(_) => None,
        }
    }
}

impl TableKind {
    /// Whether the value of each discrete variable among its indexes picks a slice.
    pub(crate) fn selects(self) -> bool {
        matches!(self, Self::Determ | Self::Prob)
    }
}

impl Argument {
    pub(crate) fn shape<'a>(&'a self, body: &Body) -> ArgumentShape<'a> {
        let label = self.label.as_ref().map(|label| &label.name);
        ArgumentShape { label, empty: matches!(body[self.value], Expr::Empty) }
    }
}

impl Declarator {
    fn children(&self) -> impl Iterator<Item = ExprId> {
        let dims = self.targets.iter().flat_map(|target| target.dims.iter().flatten());
        dims.chain(&self.index_name).chain(&self.value).chain(&self.each).copied()
    }
}
