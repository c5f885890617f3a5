//! The loops in the graph.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Role;
use crate::model::{Class, Model, Object, ObjectId};

/// Objects that each depend on all the others, in source order.
pub(crate) type Cycle = Arc<[Arc<Object>]>;

/// The objects that one depends on, for some purpose.
pub(crate) type Inputs = for<'a> fn(&'a Model, &Object) -> Vec<&'a Arc<Object>>;

/// The cycles among the objects that have been asked about, and all that they depend on.
pub(crate) struct Cycles {
    known: FxHashMap<ObjectId, Option<Cycle>>,
    inputs: Inputs,
}

/// An object whose inputs are being searched.
struct Step<'a> {
    inputs: Vec<&'a Arc<Object>>,
    /// Its place on the stack of objects that have no cycle assigned yet.
    place: usize,
    /// The lowest place on that stack that it leads back to.
    lowest: usize,
    is_cyclic: bool,
}

impl Default for Cycles {
    fn default() -> Self {
        Self::along(|model, object| model.graph().inputs(object))
    }
}

impl Cycles {
    pub(crate) fn along(inputs: Inputs) -> Self {
        Self { known: FxHashMap::default(), inputs }
    }

    /// The cycles that remain during one step of `Iterate`, when its variable has a given value.
    pub(crate) fn within_a_step() -> Self {
        Self::along(|model, object| {
            let graph = model.graph();
            if object.class != Class::Function && graph.call_of(object, Role::Iterate).is_some() {
                return Vec::new();
            }
            graph.inputs(object)
        })
    }

    /// The same, were these objects to depend on nothing.
    pub(crate) fn apart_from(mut self, fixed: &[ObjectId]) -> Self {
        self.known.extend(fixed.iter().map(|&object| (object, None)));
        self
    }

    /// Tarjan's algorithm, without recursion. `visit` gets each object that is looked at anew.
    pub(crate) fn around(
        &mut self,
        model: &Model,
        start: &Arc<Object>,
        mut visit: impl FnMut(&Object),
    ) -> Option<Cycle> {
        let mut stack: Vec<&Arc<Object>> = Vec::new();
        let mut places = FxHashMap::default();
        let mut path: Vec<Step> = Vec::new();
        let mut next = Some(start);
        loop {
            if let Some(object) = next.take()
                && !self.known.contains_key(&object.id)
            {
                if let (Some(&place), Some(step)) = (places.get(&object.id), path.last_mut()) {
                    step.lowest = step.lowest.min(place);
                    step.is_cyclic = true;
                } else {
                    visit(object);
                    let (place, inputs) = (stack.len(), (self.inputs)(model, object));
                    places.insert(object.id, place);
                    stack.push(object);
                    path.push(Step { inputs, place, lowest: place, is_cyclic: false });
                }
            }
            let Some(step) = path.last_mut() else {
                return self.known.get(&start.id).cloned().flatten();
            };
            next = step.inputs.pop();
            if next.is_some() {
                continue;
            }
            let Step { place, lowest, is_cyclic, .. } = *step;
            path.pop();
            if lowest < place
                && let Some(outer) = path.last_mut()
            {
                outer.lowest = outer.lowest.min(lowest);
                outer.is_cyclic = true;
                continue;
            }
            let mut cycle = None;
            if is_cyclic {
                let mut members: Vec<_> = stack[place..].iter().map(|&it| it.clone()).collect();
                members.sort_by_key(|member| member.id);
                cycle = Some(Cycle::from(members));
            }
            self.known.extend(stack.drain(place..).map(|member| (member.id, cycle.clone())));
        }
    }
}
