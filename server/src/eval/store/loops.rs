//! Which variables are computed a period at a time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::builtin::Role;
use crate::model::graph::Cycles;
use crate::model::{Class, Model, Name, ObjectId};

/// For each variable that calls `Dynamic` or shares a cycle with one that does, all those
/// variables in source order.
#[derive(Default)]
pub(super) struct DynamicLoops(FxHashMap<ObjectId, Arc<[ObjectId]>>);

impl DynamicLoops {
    /// The `fixed` variables have a given value, and so are in no loop.
    pub(super) fn of(model: &Model, fixed: &[ObjectId]) -> Self {
        let mut loops = FxHashMap::default();
        let mut cycles = Cycles::within_a_step().apart_from(fixed);
        let dynamic = model.builtins().iter().find(|builtin| builtin.has_role(Role::Dynamic));
        for user in dynamic.into_iter().flat_map(|it| model.users(&Name::new(it.name))) {
            let mut callers = vec![user];
            if user.class == Class::Amendment {
                callers.extend(model.declarations(&user.name));
            }
            for caller in callers {
                if caller.class == Class::Function
                    || fixed.contains(&caller.id)
                    || loops.contains_key(&caller.id)
                    || model.graph().call_of(caller, Role::Dynamic).is_none()
                {
                    continue;
                }
                let cycle = cycles.around(model, caller, |_| {});
                let all = cycle.as_deref().unwrap_or(std::slice::from_ref(caller));
                let variables = all.iter().filter(|member| member.class != Class::Function);
                let members: Arc<[_]> = variables.map(|member| member.id).collect();
                loops.extend(members.iter().map(|&member| (member, members.clone())));
            }
        }
        Self(loops)
    }

    pub(super) fn around(&self, variable: ObjectId) -> Option<&Arc<[ObjectId]>> {
        self.0.get(&variable)
    }

    /// The variables that are in another loop there, or in none.
    pub(super) fn missing_from(&self, other: &Self) -> Vec<ObjectId> {
        let mut missing = Vec::new();
        for (&variable, members) in &self.0 {
            if variable == members[0] && other.around(variable) != Some(members) {
                missing.extend(members.iter());
            }
        }
        missing
    }
}
