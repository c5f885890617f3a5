//! Each method of the protocol, and the handler that it goes to.
//!
//! A method changes the state, or takes its snapshot, before its first `await`. That keeps every
//! answer true to the version that it was asked about.

use std::sync::Arc;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::capabilities::Support;
use super::handlers::{
    actions, compare, diagnostics, diagram, links, navigation, semantic_tokens, symbols, typing,
    values,
};
use super::pool::Pool;
use super::session::Session;
use super::{ask_again_if_overtaken, encoding_mismatch, parent, refusal, settings};

pub(super) fn service() -> (LspService<Session>, ClientSocket) {
    super::results::add_methods(LspService::build(Session::new))
        .custom_method("analytica/evaluate", Session::evaluate)
        .custom_method("analytica/layout", Session::layout)
        .custom_method("analytica/compare", Session::compare)
        .custom_method("analytica/diagram", Session::diagram)
        .custom_method("analytica/diagramSelect", Session::select_in_diagram)
        .custom_method("analytica/diagramEnter", Session::enter_in_diagram)
        .finish()
}

impl Session {
    async fn evaluate(&self, params: values::EvaluateParams) -> Result<serde_json::Value> {
        let answer = self.compute(&params.text_document.uri, move |view, cancelled| {
            Some(values::evaluate(view, params.range, cancelled))
        });
        answer.await?.ok_or_else(|| refusal("The document is not open."))
    }

    async fn compare(&self, params: compare::CompareParams) -> Result<Option<compare::Reply>> {
        let uri = params.text_document.uri.clone();
        self.compute(&uri, move |view, cancelled| Some(compare::report(view, &params, cancelled)))
            .await
    }

    async fn diagram(&self, params: diagram::DrawParams) -> Result<Option<diagram::Drawing>> {
        let uri = params.text_document.uri.clone();
        self.compute(&uri, move |view, cancelled| Some(diagram::draw(view, &params, cancelled)))
            .await
    }

    async fn select_in_diagram(
        &self,
        params: diagram::SelectParams,
    ) -> Result<Option<diagram::Selected>> {
        let uri = params.text_document.uri.clone();
        self.read(&uri, move |view, _| diagram::select(view, &params)).await
    }

    async fn enter_in_diagram(
        &self,
        params: diagram::EnterParams,
    ) -> Result<Option<WorkspaceEdit>> {
        let uri = params.text_document.uri.clone();
        let edit = self
            .compute(&uri, move |view, cancelled| Some(diagram::enter(view, &params, cancelled)));
        edit.await?.transpose().map_err(refusal)
    }

    async fn layout(&self, params: symbols::LayoutParams) -> Result<Option<Vec<Range>>> {
        self.read(&params.text_document.uri, move |view, _| {
            Some(symbols::layout(view, params.range))
        })
        .await
    }

    /// For a request about one position.
    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        handler: fn(&super::view::View, Position) -> Option<T>,
    ) -> Result<Option<T>> {
        self.read(&place.text_document.uri, move |view, _| handler(view, place.position)).await
    }

    async fn close(&self, uri: Url) {
        let changed = self.state().close(&uri);
        self.changed(&changed, None);
        if !self.state().support.pull_diagnostics {
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }
}

fn uris(folders: Vec<WorkspaceFolder>) -> Vec<Url> {
    folders.into_iter().map(|folder| folder.uri).collect()
}

#[tower_lsp::async_trait]
impl LanguageServer for Session {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        if let Some(id) = params.process_id {
            parent::exit_with(id);
        }
        let support = Arc::new(Support::of(&params.capabilities));
        self.state().support = support.clone();
        let options = params.initialization_options.unwrap_or_default();
        self.state().is_untrusted = options["workspaceTrusted"] == false;
        let folders = match params.workspace_folders {
            Some(folders) => uris(folders),
            None => params.root_uri.into_iter().collect(),
        };
        self.change_folders(&folders, &[]);
        if let Some(section) = settings::section(&options) {
            self.configure(section);
        }
        let server = ServerInfo {
            name: env!("CARGO_PKG_NAME").into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        };
        Ok(InitializeResult { capabilities: support.offer(), server_info: Some(server) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.register();
        self.fetch_settings(true);
        tokio::spawn(self.clone().keep_looking_at_disk());
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match settings::section(&params.settings) {
            Some(section) => self.configure(section),
            None => self.fetch_settings(false),
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.change_folders(&uris(params.event.added), &uris(params.event.removed));
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.refresh();
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.refresh();
    }

    async fn did_open(
        &self,
        DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams,
    ) {
        let changed = self.state().open(&item);
        self.changed(&changed, Some(&item.uri));
        if self.state().is_misread(&item.uri) {
            tokio::spawn(encoding_mismatch::announce(
                self.client.clone(),
                item.uri,
                self.state().support.encoding_mismatch,
            ));
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let old_file = self.state().file(&uri);
        let changed = self.state().change(&uri, version, &params.content_changes);
        // Freeing it can wait for the requests that an editor sends right behind a change.
        tokio::spawn(async move { drop(old_file) });
        if let Ok(changed) = changed {
            return self.changed(&changed, Some(&uri));
        }
        self.close(uri).await;
        self.client
            .show_message(
                MessageType::ERROR,
                "The document is over the size limit of 256 MiB, and is no longer served.",
            )
            .await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.close(params.text_document.uri).await;
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let view = self.state().view(&params.text_document.uri);
        let found = self.answer(view, |view, _| Ok(Some(diagnostics::all(view))));
        Ok(diagnostics::report(found.await.map_err(ask_again_if_overtaken)?.unwrap_or_default()))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let place = params.text_document_position_params;
        self.compute(&place.text_document.uri, move |view, cancelled| {
            values::hover(view, place.position, cancelled)
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.compute(&params.text_document.uri, move |view, cancelled| {
            Some(values::inlay_hints(view, params.range, cancelled))
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(&params.text_document.uri, move |view, cancelled| {
            Some(actions::actions(view, params.range, &params.context, cancelled))
        })
        .await
    }

    async fn execute_command(
        &self,
        mut params: ExecuteCommandParams,
    ) -> Result<Option<serde_json::Value>> {
        if params.command == actions::SHOW_CALL {
            let call = params.arguments.pop().and_then(|it| serde_json::from_value(it).ok());
            let call = call.ok_or_else(|| refusal("The command needs a call."))?;
            Arc::make_mut(&mut self.state().chosen_calls).choose(call);
            return Ok(None);
        }
        let edit = params
            .arguments
            .pop()
            .filter(|_| params.command == actions::APPLY)
            .and_then(|it| serde_json::from_value(it).ok());
        let (edit, client) =
            (edit.ok_or_else(|| refusal("There is no such command."))?, self.client.clone());
        tokio::spawn(async move { client.apply_edit(edit).await });
        Ok(None)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let place = params.text_document_position;
        self.read(&place.text_document.uri, move |view, cancelled| {
            Some(typing::completion(view, place.position, params.context, cancelled))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, typing::signature_help).await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let place = params.text_document_position;
        self.read(&place.text_document.uri, move |view, _| {
            typing::on_key(view, place.position, &params.ch)
        })
        .await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.read(&params.text_document.uri, move |view, _| {
            Some(typing::format_range(view, params.range))
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let place = params.text_document_position;
        self.read(&place.text_document.uri, move |view, _| {
            navigation::references(view, place.position, params.context.include_declaration)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(place, navigation::prepare_rename).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let place = params.text_document_position;
        self.refresh();
        let renamed = self.read(&place.text_document.uri, move |view, _| {
            Some(navigation::rename(view, place.position, &params.new_name))
        });
        let Some((edit, notice)) = renamed.await?.transpose().map_err(refusal)? else {
            return Ok(None);
        };
        if let Some(notice) = notice {
            self.client.show_message(MessageType::WARNING, notice).await;
        }
        Ok(Some(edit))
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.read(&params.text_document.uri, move |view, _| {
            Some(params.positions.iter().map(|&it| navigation::selection(view, it)).collect())
        })
        .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.read(&params.text_document.uri, |view, _| Some(links::links(view))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(&params.text_document.uri, |view, _| Some(symbols::folding(view))).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read(&params.text_document.uri, |view, _| Some(symbols::outline(view))).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let view = {
            let state = self.state();
            state.keys().first().and_then(|key| state.view_of(key))
        };
        self.answer(view, move |view, _| Ok(Some(symbols::search(view, &params.query)))).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, symbols::prepare_hierarchy).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let view = self.state().view_including(&symbols::root_of(&params.item));
        self.answer_in(Pool::Evaluation, view, move |view, cancelled| {
            Ok(symbols::outputs(view, &params.item, cancelled))
        })
        .await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        let view = self.state().view_including(&symbols::root_of(&params.item));
        self.answer_in(Pool::Evaluation, view, move |view, cancelled| {
            Ok(symbols::inputs(view, &params.item, cancelled))
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.read(&params.text_document.uri, |view, _| {
            Some(semantic_tokens::tokens(view, None).into())
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.read(&params.text_document.uri, move |view, _| {
            Some(semantic_tokens::tokens(view, Some(params.range)).into())
        })
        .await
    }
}
