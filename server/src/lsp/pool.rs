//! The threads that work on requests.

use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::ThreadPoolBuilder;
use tokio::sync::{Semaphore, SemaphorePermit};

use super::STACK_SIZE;

/// Enough for a hover beside the inlay hints, the evaluation diagnostics and a panel.
const MOST_EVALUATIONS: usize = 4;

/// Which threads do a request's work. Nothing in one pool ever waits for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pool {
    /// For work that only reads the text, such as diagnostics, completion and navigation.
    Analysis,
    /// For work that computes values, and so may take its whole time limit.
    Evaluation,
}

static PERMITS: Semaphore = Semaphore::const_new(MOST_EVALUATIONS);
static IDLE: Mutex<Vec<Sender<Evaluation>>> = Mutex::new(Vec::new());

struct Evaluation {
    work: Box<dyn FnOnce() + Send>,
    /// A cancelled evaluation keeps its place until it has really stopped.
    permit: SemaphorePermit<'static>,
}

impl Pool {
    /// Waits for a place in the pool, and starts `work` there. `work` must not panic.
    pub(super) async fn start(self, work: impl FnOnce() + Send + 'static) {
        match self {
            Self::Analysis => drop(tokio::task::spawn_blocking(work)),
            Self::Evaluation => {
                let Ok(permit) = PERMITS.acquire().await else { return };
                let reused = idle().pop();
                if let Some(thread) = reused.or_else(new_evaluation_thread) {
                    _ = thread.send(Evaluation { work: Box::new(work), permit });
                }
            }
        }
    }
}

fn idle() -> MutexGuard<'static, Vec<Sender<Evaluation>>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The thread has helpers of its own to share large arrays with. On rayon's global threads it would
/// hold up the parsing and checking of large models, which use those. It takes its work from a
/// channel and not through rayon, so that the helpers sleep until there is something to share.
fn new_evaluation_thread() -> Option<Sender<Evaluation>> {
    let (sender, evaluations) = mpsc::channel();
    let own_sender = sender.clone();
    let serve = move || {
        let helpers = ThreadPoolBuilder::new().thread_name(|_| "evaluation".to_owned());
        let _helpers = helpers.stack_size(STACK_SIZE).use_current_thread().build();
        for Evaluation { work, permit } in evaluations {
            work();
            idle().push(own_sender.clone());
            drop(permit);
        }
    };
    let thread = std::thread::Builder::new().name("evaluation".to_owned());
    thread.stack_size(STACK_SIZE).spawn(serve).ok()?;
    Some(sender)
}

#[cfg(test)]
mod tests {
    use std::sync::RwLock;

    use rayon::prelude::*;
    use tokio::sync::oneshot;

    use super::*;

    #[tokio::test]
    async fn analysis_goes_on_while_evaluations_cannot_be_stopped() {
        static GATE: RwLock<()> = RwLock::new(());
        let (release, released) = std::sync::mpsc::channel::<()>();
        let (close, closed) = oneshot::channel();
        std::thread::spawn(move || {
            let _closed = GATE.write();
            _ = close.send(());
            _ = released.recv();
        });
        closed.await.unwrap();

        let stuck = || (0..64).into_par_iter().for_each(|_| drop(GATE.read()));
        for _ in 0..MOST_EVALUATIONS {
            Pool::Evaluation.start(stuck).await;
        }
        let (finish, finished) = oneshot::channel();
        let waiting = tokio::spawn(Pool::Evaluation.start(move || _ = finish.send(())));

        let (answer, answered) = oneshot::channel();
        Pool::Analysis.start(move || _ = answer.send((1..=100).into_par_iter().sum::<i32>())).await;
        assert_eq!(answered.await, Ok(5050));
        assert!(!waiting.is_finished());

        drop(release);
        finished.await.unwrap();
    }
}
