//! Computes each open document in the background, for the diagnostics that need values.

use std::sync::{Arc, Weak};
use std::time::Duration;

use tokio::sync::watch;

use super::pool::Pool;
use super::session::Session;
use super::view::View;
use super::worker;
use crate::ide::Snapshot;
use crate::ide::diagnostics::evaluation::{self, Findings};
use crate::ide::workspace::Key;

/// Nothing is computed until typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(400);

/// After an edit, the failures of the last search are looked up again. Their values are either
/// still in the store, or must wait for the next search, so this time is seldom used.
const TIME_TO_LOOK_AGAIN: Duration = Duration::from_millis(2);
const MOST_LOOKED_AT_AGAIN: usize = 500;

/// What the last search of a document found.
#[derive(Clone, Default)]
pub(super) struct Searched {
    snapshot: Weak<Snapshot>,
    findings: Arc<Findings>,
}

/// What is known to hold for the view's version, without waiting for a search.
pub(super) fn known(view: &View) -> Arc<Findings> {
    let Searched { snapshot, findings } = &view.searched;
    if findings.is_empty() || std::ptr::eq(snapshot.as_ptr(), view.snapshot()) {
        return findings.clone();
    }
    let troubled = findings.troubled.iter().take(MOST_LOOKED_AT_AGAIN);
    let mut objects: Vec<_> = troubled.filter_map(|&id| view.snapshot().model.object(id)).collect();
    objects.retain(|object| evaluation::is_subject(object));
    let limits = view.limits(&Default::default()).with_time(TIME_TO_LOOK_AGAIN);
    Arc::new(evaluation::within_one_budget(view.snapshot(), &objects, &limits))
}

/// Searches the document once it has been left alone, unless `overtaken` fires first.
pub(super) async fn search(session: Session, key: Key, mut overtaken: watch::Receiver<()>) {
    if tokio::time::timeout(PAUSE, overtaken.changed()).await.is_ok() {
        return;
    }
    let Some((view, _)) = session.state().view_of(&key) else { return };
    let (support, before) = (view.support.clone(), view.searched.findings.clone());
    let work = worker::run(Pool::Evaluation, std::future::pending(), move |cancelled| {
        let mut searched =
            Searched { snapshot: Arc::downgrade(&view.own.snapshot), ..Searched::default() };
        if evaluation::is_wanted(&view.settings.severities) {
            let (snapshot, limits) = (view.snapshot(), view.limits(cancelled));
            let objects = evaluation::subjects(snapshot);
            searched.findings =
                Arc::new(evaluation::within_one_budget(snapshot, &objects, &limits));
            snapshot.values.prepare_for_edits();
        }
        Ok(searched)
    });
    // Dropping the work cancels it.
    let searched = tokio::select! {
        biased;
        _ = overtaken.changed() => return,
        Ok(searched) = work => searched,
    };
    let has_news = !(before.is_empty() && searched.findings.is_empty());
    session.state().set_searched(&key, searched);
    if has_news && !support.pull_diagnostics {
        session.publish(key, Some(overtaken)).await;
    } else if has_news && support.refresh.diagnostics {
        _ = session.client.workspace_diagnostic_refresh().await;
    }
}
