//! Atoms that stand for an object.

use std::sync::Arc;

use ecow::EcoString;

use super::Index;
use crate::model::{Object, ObjectId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Handle(Arc<Target>);

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Object(ObjectId, EcoString),
    /// A built-in, a class or a system attribute.
    System(EcoString),
    LocalIndex(Index),
}

impl Handle {
    pub(in crate::eval) fn new(target: Target) -> Self {
        Self(Arc::new(target))
    }

    pub(in crate::eval) fn of_object(object: &Object) -> Self {
        Self::new(Target::Object(object.id, object.spelling.clone()))
    }

    pub(in crate::eval) fn of_system(name: &str) -> Self {
        Self::new(Target::System(name.into()))
    }

    pub(in crate::eval) fn target(&self) -> &Target {
        &self.0
    }

    pub(in crate::eval) fn is_builtin(&self, name: &str) -> bool {
        matches!(&*self.0, Target::System(it) if it == name)
    }

    /// The identifier of the object, as it was declared.
    pub(crate) fn name(&self) -> &str {
        match &*self.0 {
            Target::Object(_, name) | Target::System(name) => name,
            Target::LocalIndex(index) => index.name(),
        }
    }
}
