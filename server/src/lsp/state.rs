//! What the server knows between messages.

use std::path::PathBuf;
use std::sync::Arc;

use analytica_syntax::DocumentKind;
use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::capabilities::Support;
use super::changes::{self, TooLarge};
use super::encoding_mismatch::is_misread;
use super::failures::Searched;
use super::settings::Settings;
use super::view::{Open, View};
use crate::files::Access;
use crate::ide::hover::calls::ChosenCalls;
use crate::ide::workspace::{Key, Workspace};
use crate::model::File;

#[derive(Default)]
pub(super) struct State {
    pub(super) support: Arc<Support>,
    pub(super) settings: Arc<Settings>,
    pub(super) workspace: Workspace,
    pub(super) workspace_folders: Vec<PathBuf>,
    pub(super) is_untrusted: bool,
    pub(super) chosen_calls: Arc<ChosenCalls>,
    documents: FxHashMap<Key, Document>,
}

struct Document {
    /// As the client spells it.
    uri: Url,
    version: i32,
    is_misread: bool,
    /// Tells the requests under way that their snapshot is no longer the latest.
    overtaken: watch::Sender<()>,
    searched: Searched,
}

pub(super) fn path_of(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() == "file" { uri.to_file_path().ok() } else { None }
}

fn key_of(uri: &Url) -> Key {
    match path_of(uri) {
        Some(path) => Key::File { uri: uri.to_string(), path },
        None => Key::Other(uri.to_string()),
    }
}

impl State {
    /// A client may spell the URI of an open document in another way, as `C:` for `c%3A`.
    fn key(&self, uri: &Url) -> Key {
        let key = key_of(uri);
        if self.documents.contains_key(&key) || key.path().is_none() {
            return key;
        }
        self.documents.keys().find(|other| other.path() == key.path()).cloned().unwrap_or(key)
    }

    pub(super) fn keys(&self) -> Vec<Key> {
        self.documents.keys().cloned().collect()
    }

    /// Gives the documents whose snapshots are new, like the other changes below.
    pub(super) fn open(&mut self, item: &TextDocumentItem) -> Vec<Key> {
        let key = key_of(&item.uri);
        let is_misread = is_misread(key.path(), &item.text);
        let by_name = match item.uri.scheme() {
            "file" => DocumentKind::of_path(item.uri.path().as_ref()),
            _ => None,
        };
        let by_language = if item.language_id == "analytica-sheet" {
            DocumentKind::Sheet
        } else {
            DocumentKind::Model
        };
        let overtaken = watch::Sender::new(());
        self.documents.insert(
            key.clone(),
            Document {
                uri: item.uri.clone(),
                version: item.version,
                is_misread,
                overtaken,
                searched: Searched::default(),
            },
        );
        self.workspace.open(key, by_name.unwrap_or(by_language), &item.text)
    }

    pub(super) fn close(&mut self, uri: &Url) -> Vec<Key> {
        let key = self.key(uri);
        self.documents.remove(&key);
        self.workspace.close(&key)
    }

    pub(super) fn change(
        &mut self,
        uri: &Url,
        version: i32,
        parts: &[TextDocumentContentChangeEvent],
    ) -> Result<Vec<Key>, TooLarge> {
        let key = self.key(uri);
        let changed = changes::apply(&mut self.workspace, &key, self.support.unit, parts)?;
        let (Some(document), Some(snapshot)) =
            (self.documents.get_mut(&key), self.workspace.snapshot(&key))
        else {
            return Ok(changed);
        };
        document.version = version;
        // An editor that reopens a file in another encoding sends the new text as a change.
        let loses = parts.iter().any(|part| part.text.contains(char::REPLACEMENT_CHARACTER));
        if loses || document.is_misread {
            let text = snapshot.document().text();
            document.is_misread = match loses {
                true => is_misread(key.path(), &text),
                false => text.contains(char::REPLACEMENT_CHARACTER),
            };
        }
        // The version is new, even where the text is not.
        Ok(changed.into_iter().chain([key]).collect())
    }

    pub(super) fn file(&self, uri: &Url) -> Option<Arc<File>> {
        Some(self.workspace.snapshot(&self.key(uri))?.file().clone())
    }

    pub(super) fn is_misread(&self, uri: &Url) -> bool {
        self.documents.get(&self.key(uri)).is_some_and(|document| document.is_misread)
    }

    /// Follows up a change to the settings or to the folders of the workspace.
    pub(super) fn renew_access(&mut self) -> Vec<Key> {
        self.workspace.set_access(Access {
            is_untrusted: self.is_untrusted,
            data_folders: [&self.workspace_folders[..], &self.settings.data_folders].concat(),
            library_folders: self.settings.library_folders.clone(),
            working_folder: None,
        })
    }

    pub(super) fn set_searched(&mut self, key: &Key, searched: Searched) {
        if let Some(document) = self.documents.get_mut(key) {
            document.searched = searched;
        }
    }

    pub(super) fn overtake(&self, key: &Key) {
        self.documents.get(key).inspect(|document| document.overtaken.send_replace(()));
    }

    pub(super) fn uri(&self, key: &Key) -> Option<&Url> {
        Some(&self.documents.get(key)?.uri)
    }

    /// A signal that fires when the document's snapshot is next replaced.
    pub(super) fn generation(&self, key: &Key) -> Option<watch::Receiver<()>> {
        Some(self.documents.get(key)?.overtaken.subscribe())
    }

    pub(super) fn view(&self, uri: &Url) -> Option<(View, watch::Receiver<()>)> {
        self.view_of(&self.key(uri))
    }

    /// A view of the document that is or includes the file at `uri`.
    pub(super) fn view_including(&self, uri: &Url) -> Option<(View, watch::Receiver<()>)> {
        let Some(path) = path_of(uri) else { return self.view(uri) };
        let including = || {
            self.workspace
                .snapshots()
                .find(|it| it.1.model.files().any(|file| file.path() == Some(&path)))
        };
        self.view(uri).or_else(|| self.view_of(including()?.0))
    }

    /// With a signal that fires when the view is out of date.
    pub(super) fn view_of(&self, key: &Key) -> Option<(View, watch::Receiver<()>)> {
        let open = |key: &Key| {
            let Document { uri, version, is_misread, .. } = self.documents.get(key)?;
            Some(Open {
                uri: uri.clone(),
                version: *version,
                is_misread: *is_misread,
                snapshot: self.workspace.snapshot(key)?.clone(),
            })
        };
        let all: Vec<_> = self.documents.keys().filter_map(open).collect();
        let view = View {
            own: open(key)?,
            all,
            support: self.support.clone(),
            settings: self.settings.clone(),
            chosen_calls: self.chosen_calls.clone(),
            searched: self.documents.get(key)?.searched.clone(),
        };
        Some((view, self.generation(key)?))
    }
}
