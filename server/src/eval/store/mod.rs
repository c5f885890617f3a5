//! What has been computed, each value with the list of what it read. That one record decides what
//! an edit drops (`kept`) and what a supposition may reuse (`world`).

mod entry;
mod kept;
mod loops;
mod periods;
mod read;
mod reader;
mod readers;
mod record;
mod size;
mod world;

pub(super) use entry::{Computed, Entry, Influences};
pub(crate) use kept::Store;
pub(super) use periods::{Loop, Slice};
pub(super) use read::{Aspect, Key, Read, Subject};
pub(super) use reader::Reader;
pub(super) use world::{Found, World};
