//! The subjects that have read one thing.

use imbl::OrdSet;
use smallvec::SmallVec;

use super::Subject;

const MOST_IN_A_LIST: usize = 16;

/// Most things have two or three readers, for which a tree would be large and slow. A name such as
/// `Sum` has thousands, and each must come and go without moving the others.
#[derive(Clone)]
pub(super) enum Readers {
    Few(SmallVec<[Subject; 2]>),
    Many(OrdSet<Subject>),
}

impl Default for Readers {
    fn default() -> Self {
        Self::Few(SmallVec::new())
    }
}

impl Readers {
    /// The reader must not be among them yet.
    pub(super) fn insert(&mut self, reader: Subject) {
        match self {
            Self::Few(list) if list.len() < MOST_IN_A_LIST => list.push(reader),
            Self::Few(list) => *self = Self::Many(list.iter().copied().chain([reader]).collect()),
            Self::Many(set) => _ = set.insert(reader),
        }
    }

    pub(super) fn remove(&mut self, reader: Subject) {
        match self {
            Self::Few(list) => list.retain(|other| *other != reader),
            Self::Many(set) => _ = set.remove(&reader),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Subject> {
        let (list, set) = match self {
            Self::Few(list) => (&list[..], None),
            Self::Many(set) => (&[][..], Some(set)),
        };
        list.iter().chain(set.into_iter().flatten())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn any_number_of_readers_come_and_go() {
        let mut random = fastrand::Rng::with_seed(3);
        for most in [3, MOST_IN_A_LIST + 1, 200] {
            let (mut readers, mut wanted) = (Readers::default(), BTreeSet::new());
            for _ in 0..1000 {
                let reader = Subject::System(random.usize(..most));
                if wanted.insert(reader) {
                    readers.insert(reader);
                } else if random.bool() {
                    wanted.remove(&reader);
                    readers.remove(reader);
                }
                let mut found = Vec::from_iter(readers.iter());
                found.sort();
                assert_eq!(found, Vec::from_iter(&wanted));
                assert_eq!(readers.is_empty(), wanted.is_empty());
            }
        }
    }
}
