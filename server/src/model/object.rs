//! One unit of a file: a declaration with its attributes, a sheet entry, or a command.

use std::num::NonZeroU32;
use std::sync::Arc;

use analytica_syntax::{
    MODULE_CLASSES, StatementKey, SyntaxError, TextRange, VALUE_CLASSES, is_one_of,
};
use ecow::EcoString;
use thin_vec::ThinVec;

use super::Name;
use super::body::{Body, Expr, ExprId};
use super::parameter::Parameter;

/// Tells the files of one process apart. It outlives edits to the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub(super) NonZeroU32);

/// Within a file, ids are in source order. An id outlives edits to other objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ObjectId {
    pub(crate) file: FileId,
    pub(super) key: StatementKey,
}

/// All ranges in an object count from its start: `Model::range` makes them absolute.
///
/// Objects and their expressions take most of the server's memory. So the lists that are mostly
/// empty are thin: they take one word.
#[derive(Debug)]
pub(crate) struct Object {
    pub(crate) id: ObjectId,
    pub(crate) class: Class,
    /// Empty for a sheet expression, a free expression and a command.
    pub(crate) name: Name,
    pub(crate) spelling: EcoString,
    /// The class as written, such as `Decision` or `LinkLibrary`.
    pub(crate) class_word: EcoString,
    pub(crate) name_range: TextRange,
    /// All its statements, without the blank lines after them.
    pub(crate) range: TextRange,
    pub(crate) parameters: ThinVec<Parameter>,
    pub(crate) attributes: Box<[Attribute]>,
    /// None where the Definition is absent or empty. It is `Invalid` where it, or a function's
    /// header, has a syntax error; the attribute then still holds what could be parsed.
    pub(crate) definition: Option<ExprId>,
    pub(crate) body: Body,
    /// Names of objects outside any expression, as in `Original`, `Aliases` or `ReformVal`.
    pub(crate) mentions: ThinVec<Mention>,
    pub(crate) errors: ThinVec<SyntaxError>,
    /// The text of an expression that is in no file. Its id is that of the place whose names it sees.
    pub(super) free_text: Option<Arc<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    /// `Variable`, `Decision`, `Chance`, `Objective`, `Constant`, `Constraint` and their like.
    Variable,
    Index,
    /// Also a `Struct`, which is declared and called like one.
    Function,
    /// `Model`, `Module`, `Library`, `Form` and their linked forms.
    Module,
    /// `Alias` and `FormNode`, which stand for their `Original`.
    Alias,
    /// A user's own attribute.
    Attribute,
    /// Any other declared object: a text, picture, button or arrow.
    Other,
    /// A sheet's `Local x := e`. Later entries may assign to it.
    Local,
    /// A sheet entry without a name, or an expression from the command line.
    Expression,
    /// `Name := value`, which defines a system variable.
    Setting,
    /// `Attribute Name: value`, which sets attributes of the object or class `Name`.
    Amendment,
    /// `Close Name`
    Close,
    Include,
    /// `SoftwareVersion 6.4.8`
    Version,
    /// What stands before the first declaration.
    Preamble,
}

#[derive(Debug)]
pub(crate) struct Attribute {
    pub(crate) name: Name,
    pub(crate) name_range: TextRange,
    pub(crate) value_range: TextRange,
    /// The value, in attributes that hold an expression, such as `Domain` and `IndexVals`.
    pub(crate) value: Option<ExprId>,
}

#[derive(Debug)]
pub(crate) struct Mention {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
}

/// The names of attributes, in lower case, as [`Object::attribute`] takes them.
impl Attribute {
    pub(crate) const ARROW_PROPERTIES: &str = "att_arrowproperties";
    pub(crate) const ARROW_WAY_POINTS: &str = "att_arrowwaypoints";
    pub(crate) const CHECK: &str = "check";
    pub(crate) const DEFAULT_SIZE: &str = "defaultsize";
    pub(crate) const DEFINITION: &str = "definition";
    pub(crate) const DESCRIPTION: &str = "description";
    pub(crate) const DIAGRAM_COLOR: &str = "diagramcolor";
    pub(crate) const DIAG_STATE: &str = "diagstate";
    pub(crate) const DISPLAY_INPUTS: &str = "displayinputs";
    pub(crate) const DISPLAY_OUTPUTS: &str = "displayoutputs";
    pub(crate) const DOMAIN: &str = "domain";
    pub(crate) const DOMAIN_EXPR: &str = "domainexpr";
    pub(crate) const FONT_STYLE: &str = "fontstyle";
    pub(crate) const HEAD_NODE: &str = "att_headnode";
    pub(crate) const INDEX_VALS: &str = "indexvals";
    pub(crate) const NAMESPACE_DEFAULT_SCOPE: &str = "namespacedefaultscope";
    pub(crate) const NAMESPACE_IMPORTS: &str = "namespaceimports";
    pub(crate) const NODE_COLOR: &str = "nodecolor";
    pub(crate) const NODE_FONT: &str = "nodefont";
    pub(crate) const NODE_FONT_COLOR: &str = "nodefontcolor";
    pub(crate) const NODE_INFO: &str = "nodeinfo";
    pub(crate) const NODE_LOCATION: &str = "nodelocation";
    pub(crate) const NODE_SIZE: &str = "nodesize";
    pub(crate) const NUMBER_FORMAT: &str = "numberformat";
    pub(crate) const ON_CHANGE: &str = "onchange";
    pub(crate) const ON_CLICK: &str = "onclick";
    pub(crate) const ORIGINAL: &str = "original";
    pub(crate) const PARAMETERS: &str = "parameters";
    pub(crate) const PARAM_NAMES: &str = "paramnames";
    pub(crate) const PICT: &str = "pict";
    pub(crate) const PROB_VALUE: &str = "probvalue";
    pub(crate) const RECURSIVE: &str = "recursive";
    pub(crate) const TAIL_NODE: &str = "att_tailnode";
    pub(crate) const TITLE: &str = "title";
    pub(crate) const UNITS: &str = "units";
    pub(crate) const VALUE: &str = "value";
    pub(crate) const VALUE_STATE: &str = "valuestate";
}

impl Class {
    /// Whether the object introduces its name, rather than referring to another's.
    pub(crate) fn declares(self) -> bool {
        use Class::*;
        matches!(self, Variable | Index | Function | Module | Alias | Attribute | Other | Local)
    }

    /// Whether the object is declared in order to have a value.
    pub(crate) fn has_value(self) -> bool {
        matches!(self, Self::Variable | Self::Index | Self::Local)
    }

    pub(super) fn from_word(word: &Name) -> Self {
        match word.as_str() {
            word if is_one_of(word, VALUE_CLASSES) => Self::Variable,
            word if is_one_of(word, MODULE_CLASSES) => Self::Module,
            "local" | "var" | "metavar" => Self::Local,
            "index" | "localindex" | "metaindex" => Self::Index,
            "function" | "struct" => Self::Function,
            "alias" | "formnode" => Self::Alias,
            "attribute" => Self::Attribute,
            _ => Self::Other,
        }
    }
}

impl ObjectId {
    /// Before every object.
    pub(crate) const FIRST: Self = Self { file: FileId(NonZeroU32::MIN), key: StatementKey::START };
}

impl Object {
    /// An expression on its own, where only its form matters.
    pub(crate) fn parse(text: &str) -> Self {
        super::lower::free_expression(ObjectId::FIRST, text)
    }

    /// Whether it is an expression that is in no file.
    pub(crate) fn is_free(&self) -> bool {
        self.free_text.is_some()
    }

    /// The attribute with this lower-case name. Where it is set twice, the last one holds.
    pub(crate) fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().rfind(|attribute| attribute.name.as_str() == name)
    }

    /// The attribute whose value holds `range`.
    pub(crate) fn attribute_at(&self, range: TextRange) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.value_range.contains_range(range))
    }

    /// The names of objects in the value of an attribute that is not code.
    pub(crate) fn mentions_in(&self, attribute: &Attribute) -> impl Iterator<Item = &Mention> {
        let value = attribute.value_range;
        self.mentions.iter().filter(move |mention| value.contains_range(mention.range))
    }

    /// The expression that the attribute with this lower-case name holds.
    pub(crate) fn code(&self, attribute: &str) -> Option<ExprId> {
        self.attribute(attribute)?.value
    }

    /// The expression of each attribute that has one, and the defaults of parameters.
    pub(crate) fn roots(&self) -> impl Iterator<Item = ExprId> {
        let defaults = self.parameters.iter().filter_map(|parameter| parameter.default);
        defaults.chain(self.attributes.iter().filter_map(|attribute| attribute.value))
    }

    /// Every global name that the object uses, with repeats.
    pub(crate) fn used_names(&self) -> impl Iterator<Item = &Name> {
        let in_code = self.body.exprs().filter_map(|(_, expr)| match expr {
            Expr::Global(path) => Some(&path.name),
            _ => None,
        });
        in_code.chain(self.mentions.iter().map(|mention| &mention.name))
    }

    /// The global names that the definition assigns to, whole or by slice.
    pub(crate) fn assigned_names(&self) -> impl Iterator<Item = &Name> {
        let body = &self.body;
        let targets = body.exprs().flat_map(|(_, expr)| match expr {
            Expr::Assign { target, .. } => match &body[*target] {
                Expr::Tuple(slots) => &slots[..],
                _ => std::slice::from_ref(target),
            },
            _ => &[],
        });
        targets.filter_map(|&target| Some(&body.path(body.unsubscripted(target))?.name))
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;

    /// A field more here costs megabytes in a large model.
    #[test]
    fn objects_and_expressions_stay_small() {
        assert_eq!((size_of::<Object>(), size_of::<Expr>()), (168, 24));
    }
}
