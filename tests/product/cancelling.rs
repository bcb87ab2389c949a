//! A program stops a run from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use iikae::{
    AddCorpus, AutoLm, Cancellation, ErrorKind, Observer, Operation, TrainNetwork, TrainPlsa, Update, Workspace,
};

use crate::support::{Sandbox, all_views, assert_same_views};

/// Cancels when it has heard of so many stages and advances.
struct Countdown {
    left: AtomicUsize,
    cancellation: Cancellation,
}

impl Observer for Countdown {
    fn stage(&self, _label: &str, _total: Option<u64>) {
        self.advance(0);
    }

    fn advance(&self, _amount: u64) {
        if self.left.fetch_sub(1, Ordering::Relaxed) == 1 {
            self.cancellation.cancel();
        }
    }
}

fn data(sandbox: &Sandbox) -> std::collections::BTreeMap<String, Vec<String>> {
    let mut views = all_views(&sandbox.path("iikae.db"));
    views.remove("runs");
    views
}

/// Cancels an operation ever later, until it finishes first.
fn cancel_throughout(sandbox: &Sandbox, operation: &impl Operation) {
    let before = data(sandbox);
    for events in (0..).map(|power| 3usize.pow(power)) {
        let cancellation = Cancellation::new();
        let countdown = Arc::new(Countdown { left: events.into(), cancellation: cancellation.clone() });
        let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap();
        let Err(error) = workspace.with_observer(countdown).with_cancellation(cancellation.clone()).run(operation)
        else {
            assert!(events > 1 && !cancellation.is_cancelled());
            return;
        };
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{error}");
        assert_same_views(&data(sandbox), &before);
        assert_eq!(
            sandbox.rows("SELECT status, error FROM runs ORDER BY id DESC LIMIT 1"),
            ["failed|the run was cancelled"]
        );
    }
}

#[test]
fn a_cancelled_run_is_logged_and_changes_nothing() {
    let sandbox = Sandbox::with(&["set-a", "dev"]);
    sandbox.text("generate spoken said --from set-a");
    cancel_throughout(&sandbox, &AddCorpus::new("set-a", [crate::support::fixture("demo/set-b.txt")]));
    cancel_throughout(&sandbox, &Update::default());
    let mut plsa = TrainPlsa::new("frames", ["set-a"]);
    plsa.topics = 4;
    cancel_throughout(&sandbox, &plsa);
    let mut network = TrainNetwork::new("network", ["dev"]);
    network.passes = Some(1);
    cancel_throughout(&sandbox, &network);
    cancel_throughout(&sandbox, &AutoLm::new("best", "set-a", "dev"));
    sandbox.text("check");
}

#[test]
fn an_endless_query_stops() {
    let sandbox = Sandbox::with(&["dev"]);
    let cancellation = Cancellation::new();
    let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap().with_cancellation(cancellation.clone());
    let (sender, receiver) = std::sync::mpsc::channel();
    let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n";
    std::thread::spawn(move || sender.send(workspace.sql(endless)));
    std::thread::sleep(std::time::Duration::from_millis(200));
    cancellation.cancel();
    let outcome = receiver.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}
