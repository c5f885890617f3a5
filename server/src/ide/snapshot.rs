//! One version of a document, with all that it includes and all that is known about it.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use analytica_syntax::{Document, DocumentKind, TextRange};

use super::diagnostics::Checks;
use crate::eval::{Store, builtins};
use crate::files::{Access, encoding};
use crate::model::{Change, File, IncludedFiles, Model};

/// The format of a file shows within this many bytes.
const HEAD: u32 = 8192;

pub(crate) struct Snapshot {
    pub(crate) model: Model,
    pub(crate) values: Store,
    pub(super) checks: Checks,
    unsupported: OnceLock<Option<&'static str>>,
}

impl Snapshot {
    pub(super) fn new(model: Model) -> Self {
        Self::with(model, Store::default(), Checks::default())
    }

    pub(super) fn with(model: Model, values: Store, checks: Checks) -> Self {
        Self { model, values, checks, unsupported: OnceLock::new() }
    }

    /// A document that no editor holds. What it includes is read from the disk.
    pub(crate) fn load(path: Option<&Path>, kind: DocumentKind, text: &str) -> Self {
        Self::load_with(Arc::default(), path, kind, text)
    }

    /// The same, where the user has allowed more than the model's own folder.
    pub(crate) fn load_with(
        access: Arc<Access>,
        path: Option<&Path>,
        kind: DocumentKind,
        text: &str,
    ) -> Self {
        let root = Arc::new(File::new(builtins::table(), path.map(Path::to_owned), kind, text));
        let mut included = IncludedFiles::default();
        included.set_access(access);
        Self::new(included.load(&root, |_| None).0)
    }

    /// The snapshot after an edit to one of its files. None where it has to be loaded again.
    pub(super) fn after(&self, file: &Arc<File>, change: &Change) -> Option<Self> {
        let model = self.model.after(file, change)?;
        let is_of_numbers_alone = change.is_of_numbers_alone(&self.model, &model);
        let values = self.values.after(&model, change, is_of_numbers_alone);
        let checks = self.checks.after(&self.model, &model, change, is_of_numbers_alone);
        Some(Self::with(model, values, checks))
    }

    pub(crate) fn file(&self) -> &Arc<File> {
        self.model.root()
    }

    pub(crate) fn document(&self) -> &Document {
        self.file().document()
    }

    /// Why the document cannot be read, if it is XML, encrypted or binary.
    pub(crate) fn unsupported(&self) -> Option<&'static str> {
        *self.unsupported.get_or_init(|| encoding::unsupported_format(&self.head()))
    }

    pub(super) fn head(&self) -> Cow<'_, str> {
        self.document().slice(TextRange::up_to(HEAD.into()))
    }
}
