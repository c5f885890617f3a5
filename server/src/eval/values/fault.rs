//! Why there is no value.

use std::fmt;
use std::sync::Arc;

use ecow::EcoString;

use super::{Location, Place};
use crate::model::Object;

pub(crate) type Outcome<T> = Result<T, Fault>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Analytica would refuse it too.
    Error,
    NoDefinition,
    /// It needs what we never run.
    External,
    Unimplemented,
    /// It went over a budget.
    Limit,
    /// Nobody waits for the answer any more.
    Cancelled,
}

impl Status {
    /// The word of the command line's JSON.
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::NoDefinition => "no-definition",
            Self::External => "external",
            Self::Unimplemented => "unimplemented",
            Self::Limit | Self::Cancelled => "limit",
        }
    }
}

/// It displays as its message, after the name of the object where the trouble begins.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Arc<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    status: Status,
    message: String,
    origin: Option<EcoString>,
    location: Location,
    cause: Cause,
}

/// The failures that some code treats apart from others of their status.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Cause {
    OutOfTime,
    Cycle,
    UnknownParameter,
    Other,
}

impl Fault {
    #[cold]
    pub(crate) fn new(status: Status, message: impl Into<String>) -> Self {
        Self::with_cause(status, message.into(), Cause::Other)
    }

    fn with_cause(status: Status, message: String, cause: Cause) -> Self {
        let location = Location::default();
        Self(Arc::new(Details { status, message, origin: None, location, cause }))
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Status::Error, message)
    }

    pub(crate) fn external(message: impl Into<String>) -> Self {
        Self::new(Status::External, message)
    }

    pub(crate) fn unimplemented(message: impl Into<String>) -> Self {
        Self::new(Status::Unimplemented, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(Status::Limit, message)
    }

    pub(crate) fn out_of_time(message: impl Into<String>) -> Self {
        Self::with_cause(Status::Limit, message.into(), Cause::OutOfTime)
    }

    /// An error in how definitions refer to each other, which `Try` does not catch.
    pub(in crate::eval) fn cycle(message: String) -> Self {
        Self::with_cause(Status::Error, message, Cause::Cycle)
    }

    /// What reading a parameter gives while a function is looked at apart from any call.
    pub(in crate::eval) fn unknown_parameter() -> Self {
        let message = "It depends on a parameter.".to_owned();
        Self::with_cause(Status::Unimplemented, message, Cause::UnknownParameter)
    }

    /// Whether more time might give a value.
    pub(crate) fn is_out_of_time(&self) -> bool {
        self.0.cause == Cause::OutOfTime
    }

    pub(crate) fn is_cycle(&self) -> bool {
        self.0.cause == Cause::Cycle
    }

    pub(in crate::eval) fn is_unknown_parameter(&self) -> bool {
        self.0.cause == Cause::UnknownParameter
    }

    pub(crate) fn location(&self) -> Location {
        self.0.location
    }

    pub(crate) fn status(&self) -> Status {
        self.0.status
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the variable where the trouble begins.
    pub(crate) fn origin(&self) -> Option<&str> {
        self.0.origin.as_deref()
    }

    /// Adds a sentence to the message.
    pub(in crate::eval) fn with_remark(mut self, remark: &str) -> Self {
        let message = &mut Arc::make_mut(&mut self.0).message;
        *message = format!("{message} {remark}");
        self
    }

    /// Tells it of an expression that it passes through.
    pub(in crate::eval) fn locate(&mut self, place: Place, is_in_definition: bool) {
        let location = self.0.location;
        if location.is_open() && (is_in_definition || location.innermost.is_none()) {
            Arc::make_mut(&mut self.0).location.add(place, is_in_definition);
        }
    }

    /// Makes `owner` its origin, unless one further in is.
    pub(in crate::eval) fn within(mut self, owner: &Object) -> Self {
        if self.0.location.owner.is_none() && !owner.is_free() {
            let details = Arc::make_mut(&mut self.0);
            details.location.owner = Some(owner.id);
            details.origin = Some(owner.spelling.clone()).filter(|name| !name.is_empty());
        }
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.origin() {
            Some(origin) => write!(f, "In {origin}: {}", self.message()),
            None => f.write_str(self.message()),
        }
    }
}
