//! What the names and calls of one object mean, found once for each request.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arguments::Given;
use super::draws::CallPlace;
use super::numeric::Program;
use crate::eval::store::{Read, Reader};
use crate::eval::values::Outcome;
use crate::eval::values::format::NumberFormat;
use crate::model::body::ExprId;
use crate::model::builtin::Builtin;
use crate::model::{Object, Resolution};

/// Most definitions are short and are computed once, and then remembering a name costs more than
/// it saves. So a plan starts to remember after this many.
const PLAIN_LOOK_UPS: usize = 16;

/// By the address of their object, which each plan keeps alive.
#[derive(Default)]
pub(super) struct Plans(RefCell<FxHashMap<*const Object, Rc<Plan>>>);

impl Plans {
    pub(super) fn of(&self, object: &Arc<Object>) -> Rc<Plan> {
        if object.is_free() {
            return Plan::new(object);
        }
        self.0.borrow_mut().entry(Arc::as_ptr(object)).or_insert_with(|| Plan::new(object)).clone()
    }
}

pub(super) struct Plan {
    pub(super) object: Arc<Object>,
    pub(super) number_format: Remembered<Arc<NumberFormat>>,
    pub(super) call_places: Remembered<FxHashMap<ExprId, CallPlace>>,
    may_recurse: Remembered<bool>,
    assigns_globals: OnceCell<bool>,
    /// How many names may still be looked up without remembering them.
    plain_look_ups: Cell<usize>,
    /// By expression.
    meanings: OnceCell<Box<[OnceCell<Box<Meaning>>]>>,
}

#[derive(Default)]
struct Meaning {
    name: Remembered<Global>,
    arguments: OnceCell<Outcome<Vec<(usize, Given)>>>,
    /// For where its value is not read, and for where it is.
    programs: OnceCell<Box<[Remembered<Option<Program>>; 2]>>,
}

/// A [`Resolution`] that owns its object.
enum Global {
    Object(Arc<Object>),
    Builtin(&'static Builtin),
    Word(&'static str),
    Unresolved,
}

impl Plan {
    fn new(object: &Arc<Object>) -> Rc<Self> {
        Rc::new(Self {
            object: object.clone(),
            number_format: Remembered::default(),
            call_places: Remembered::default(),
            may_recurse: Remembered::default(),
            assigns_globals: OnceCell::new(),
            plain_look_ups: Cell::new(PLAIN_LOOK_UPS),
            meanings: OnceCell::new(),
        })
    }

    fn meaning(&self, id: ExprId) -> &Meaning {
        let empty = || self.object.body.exprs().map(|_| OnceCell::new()).collect();
        self.meanings.get_or_init(empty)[id.position()].get_or_init(Box::default)
    }

    /// What a global name means, with any alias resolved.
    #[inline]
    pub(super) fn global<'a>(&'a self, reader: &Reader<'a>, name: ExprId) -> Resolution<'a> {
        if let Some(left) = self.plain_look_ups.get().checked_sub(1) {
            self.plain_look_ups.set(left);
            return self.look_up(reader, name);
        }
        let remembered = self.meaning(name).name.get(reader, || match self.look_up(reader, name) {
            Resolution::Object(object) => Global::Object(object.clone()),
            Resolution::Builtin(builtin) => Global::Builtin(builtin),
            Resolution::Word(word) => Global::Word(word),
            Resolution::Unresolved => Global::Unresolved,
        });
        match remembered {
            Global::Object(object) => Resolution::Object(object),
            Global::Builtin(builtin) => Resolution::Builtin(builtin),
            Global::Word(word) => Resolution::Word(word),
            Global::Unresolved => Resolution::Unresolved,
        }
    }

    #[inline(never)]
    fn look_up<'a>(&self, reader: &Reader<'a>, name: ExprId) -> Resolution<'a> {
        match reader.resolve_expr(&self.object, name) {
            Resolution::Object(object) => Resolution::Object(reader.original(object)),
            other => other,
        }
    }

    /// The arguments of a call whose callee is a global name, each with its parameter.
    pub(super) fn arguments(
        &self,
        call: ExprId,
        bind: impl FnOnce() -> Outcome<Vec<(usize, Given)>>,
    ) -> Outcome<&[(usize, Given)]> {
        self.meaning(call).arguments.get_or_init(bind).as_deref().map_err(Clone::clone)
    }

    pub(super) fn program(
        &self,
        reader: &Reader,
        root: ExprId,
        is_read: bool,
        compile: impl FnOnce() -> Option<Program>,
    ) -> Option<&Program> {
        let programs = self.meaning(root).programs.get_or_init(Box::default);
        programs[usize::from(is_read)].get(reader, compile).as_ref()
    }

    pub(super) fn may_recurse(&self, reader: &Reader) -> bool {
        *self.may_recurse.get(reader, || reader.may_recurse(&self.object))
    }

    pub(super) fn assigns_globals(&self) -> bool {
        *self.assigns_globals.get_or_init(|| self.object.assigned_names().next().is_some())
    }
}

/// Something that is read from the model once. Each value that uses it records the same reads.
pub(super) struct Remembered<T> {
    known: OnceCell<(T, Box<[Read]>)>,
    recorded_in: Cell<Option<u64>>,
}

impl<T> Default for Remembered<T> {
    fn default() -> Self {
        Self { known: OnceCell::new(), recorded_in: Cell::default() }
    }
}

impl<T> Remembered<T> {
    #[inline]
    pub(super) fn get(&self, reader: &Reader, read: impl FnOnce() -> T) -> &T {
        let (value, reads) = self.known.get_or_init(|| reader.recording(read));
        let recording = Some(reader.recording_number());
        if self.recorded_in.replace(recording) != recording {
            reads.iter().for_each(|read| reader.record(read.clone()));
        }
        value
    }
}
