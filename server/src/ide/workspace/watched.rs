//! Noticing that the disk has changed under the open documents.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Key, Workspace};
use crate::files::{DataFile, IncludeSearch};
use crate::ide::Snapshot;
use crate::model::{Change, Inclusion};

/// All that the open documents have read from the disk. It stands apart from the workspace, so that
/// a slow disk can be asked without holding that up.
pub(crate) struct Watched {
    search: IncludeSearch,
    inclusions: Vec<(Key, Arc<[Inclusion]>)>,
    data: Vec<(Key, Vec<DataFile>)>,
}

/// What is no longer as it was read.
#[derive(Default)]
pub(crate) struct Stale {
    includers: Vec<Key>,
    data: Vec<(Key, Vec<DataFile>)>,
}

impl Workspace {
    /// None where nothing was read.
    pub(crate) fn watched(&self) -> Option<Watched> {
        let (mut inclusions, mut data) = (Vec::new(), Vec::new());
        for (key, document) in &self.open {
            if !document.inclusions.is_empty() {
                inclusions.push((key.clone(), document.inclusions.clone()));
            }
            let files = document.snapshot.values.data_files();
            if !files.is_empty() {
                data.push((key.clone(), files));
            }
        }
        if inclusions.is_empty() && data.is_empty() {
            return None;
        }
        Some(Watched { search: self.included.search().clone(), inclusions, data })
    }

    /// Reads the changed includes again, and drops the values that read a changed data file.
    pub(crate) fn refresh(&mut self, stale: Stale) -> Vec<Key> {
        let mut changed = self.load_again(stale.includers);
        if !changed.is_empty() {
            self.forget_unused_files();
        }
        for (key, files) in stale.data {
            let Some(old) = self.snapshot(&key) else { continue };
            let checks = old.checks.after(&old.model, &old.model, &Change::default(), true);
            let new = Snapshot::with(old.model.clone(), old.values.without_data(&files), checks);
            self.replace(&key, new);
            changed.push(key);
        }
        changed
    }
}

impl Watched {
    pub(crate) fn stale(&self) -> Stale {
        let mut stale = Stale::default();
        for (key, inclusions) in &self.inclusions {
            if !inclusions.iter().all(|it| it.is_current(&self.search)) {
                stale.includers.push(key.clone());
            }
        }
        for (key, files) in &self.data {
            let changed: Vec<_> = files.iter().filter(|it| !it.is_current()).cloned().collect();
            if !changed.is_empty() {
                stale.data.push((key.clone(), changed));
            }
        }
        stale
    }

    /// The folders in which a change would show.
    pub(crate) fn folders(&self) -> BTreeSet<PathBuf> {
        let inclusions = self.inclusions.iter().flat_map(|(_, inclusions)| inclusions.iter());
        let included = inclusions.filter_map(|it| Some(it.located()?.path.as_path()));
        let data = self.data.iter().flat_map(|(_, files)| files).filter_map(|it| it.path().ok());
        let parents: BTreeSet<&Path> = included.chain(data).filter_map(Path::parent).collect();
        // A folder that is missing cannot be watched, but the one where it would appear can.
        let existing = parents.into_iter().filter_map(|it| it.ancestors().find(|it| it.is_dir()));
        existing.map(Path::to_owned).collect()
    }
}
