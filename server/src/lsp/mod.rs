//! The language server protocol front end.

mod capabilities;
mod changes;
mod disk;
mod encoding_mismatch;
mod failures;
mod handlers;
mod model_changed;
mod parent;
mod pool;
mod positions;
mod results;
mod server;
mod session;
mod settings;
mod state;
mod transport;
mod view;
mod worker;

use std::any::Any;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Write};

use tower_lsp::jsonrpc::{Error, ErrorCode};

/// Enough to walk and drop the deepest tree that the parser builds. Only the part in use is resident.
pub(crate) const STACK_SIZE: usize = 32 << 20;

/// The threads for analysis: more than an editor asks for at once, so that no request waits.
const MOST_WORKERS: usize = 16;

/// Serves on standard input and output, and then ends the process.
pub(crate) fn serve(client_process_id: Option<u32>) -> ! {
    if let Some(id) = client_process_id {
        parent::exit_with(id);
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(MOST_WORKERS)
        .thread_stack_size(STACK_SIZE)
        .build();
    let input = BufReader::with_capacity(1 << 16, io::stdin());
    let outcome = match &runtime {
        Ok(runtime) => unbuffered_stdout().and_then(|output| {
            runtime.block_on(transport::serve(input, output, server::service()))
        }),
        Err(fault) => Err(io::Error::other(fault.to_string())),
    };
    if let Some(fault) = outcome.err().filter(|it| it.kind() != io::ErrorKind::BrokenPipe) {
        let _ = writeln!(io::stderr(), "The server has to stop: {fault}.");
    }
    transport::exit()
}

/// `io::stdout` sends what it has at each line end, which would wake the client for the header of
/// a message and again for its body.
fn unbuffered_stdout() -> io::Result<File> {
    #[cfg(unix)]
    let own = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let own = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    own.map(File::from)
}

fn error(code: ErrorCode, message: impl Into<Cow<'static, str>>) -> Error {
    Error { code, message: message.into(), data: None }
}

/// A valid request that we decline. Editors show the message.
fn refusal(message: impl Into<Cow<'static, str>>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    error(ErrorCode::ServerError(REQUEST_FAILED), message)
}

/// For a pull of diagnostics. VS Code takes `ContentModified` for an empty report, and would clear
/// its marks until the next one.
fn ask_again_if_overtaken(fault: Error) -> Error {
    const SERVER_CANCELLED: i64 = -32802;
    if fault.code != ErrorCode::ContentModified {
        return fault;
    }
    let data = Some(serde_json::json!({ "retriggerRequest": true }));
    Error { code: ErrorCode::ServerError(SERVER_CANCELLED), data, ..fault }
}

fn panic_error(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str);
    let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
    error(ErrorCode::InternalError, format!("This is a bug in analytica-lsp: {cause}"))
}
