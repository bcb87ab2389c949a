//! Results go to standard output; progress, notices and warnings to standard error.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::args::Global;
use super::render::Render;
use crate::cancellation::Cancellation;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{Budget, TempFolder};
use crate::store::Kind;
use crate::workspace::job::look_up::looks_like_file;
use crate::workspace::{Job, Observer, Operation, Workspace};

const DEFAULT_DATABASE: &str = "iikae.db";

pub const DEMO_DATABASE: &str = "iikae-demo.db";

/// Draws only on a terminal.
struct Terminal {
    bar: ProgressBar,
    quiet: bool,
}

impl Terminal {
    fn say(&self, label: &str, message: &str) {
        let _ = self.bar.suspend(|| writeln!(std::io::stderr(), "{label}: {message}"));
    }
}

impl Observer for Terminal {
    fn stage(&self, label: &str, total: Option<u64>) {
        let template = if total.is_some() {
            "{spinner} {msg} {wide_bar} {percent}% {elapsed}"
        } else {
            "{spinner} {msg} {elapsed}"
        };
        self.bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner()));
        self.bar.reset();
        self.bar.set_length(total.unwrap_or(0));
        self.bar.set_message(label.to_owned());
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(120));
        }
    }

    fn advance(&self, amount: u64) {
        self.bar.inc(amount);
    }

    fn notice(&self, message: &str) {
        if !self.quiet {
            self.say("note", message);
        }
    }

    fn warning(&self, message: &str) {
        self.say("warning", message);
    }
}

/// Passes on all but warnings, for a command that gives those itself.
struct ProgressOnly(Arc<dyn Observer>);

impl Observer for ProgressOnly {
    fn stage(&self, label: &str, total: Option<u64>) {
        self.0.stage(label, total);
    }

    fn advance(&self, amount: u64) {
        self.0.advance(amount);
    }

    fn notice(&self, message: &str) {
        self.0.notice(message);
    }
}

pub struct Console {
    pub global: Global,
    pub cancellation: Cancellation,
    observer: Arc<dyn Observer>,
    bar: ProgressBar,
    /// Takes the place of standard output when another program has called the command.
    captured: Option<RefCell<Vec<u8>>>,
    printed: Cell<bool>,
}

impl Console {
    pub fn new(global: Global) -> Console {
        let bar = if global.quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length().with_style(ProgressStyle::default_spinner())
        };
        let observer = Arc::new(Terminal { bar: bar.clone(), quiet: global.quiet });
        Console { global, cancellation: Cancellation::new(), observer, bar, captured: None, printed: Cell::new(false) }
    }

    /// A console that keeps what is printed, and touches no stream of the process.
    pub fn capturing(global: Global, observer: Arc<dyn Observer>, cancellation: Cancellation) -> Console {
        let captured = Some(RefCell::default());
        Console { global, cancellation, observer, bar: ProgressBar::hidden(), captured, printed: Cell::new(false) }
    }

    pub fn into_captured(self) -> String {
        String::from_utf8_lossy(&self.captured.unwrap_or_default().into_inner()).into_owned()
    }

    pub fn observer(&self) -> Arc<dyn Observer> {
        self.observer.clone()
    }

    pub fn progress_only(&self) -> Arc<dyn Observer> {
        Arc::new(ProgressOnly(self.observer()))
    }

    pub fn budget(&self) -> Budget {
        self.global.memory.map_or_else(Budget::of_machine, Budget::new)
    }

    pub fn attach(&self, workspace: Workspace) -> Workspace {
        let workspace = workspace.with_observer(self.observer()).with_budget(self.budget());
        let workspace = workspace.with_cancellation(self.cancellation.clone());
        self.global.note.iter().fold(workspace, Workspace::with_note)
    }

    fn database(&self) -> &Path {
        self.global.db.as_deref().unwrap_or(Path::new(DEFAULT_DATABASE))
    }

    pub fn workspace(&self) -> Result<Workspace> {
        Workspace::open_existing(self.database()).map(|workspace| self.attach(workspace))
    }

    /// For a service, whose requests must not draw on the terminal. After the demo, its database is the one to show.
    pub fn quiet_workspace(&self) -> Result<Workspace> {
        let mut path = self.database();
        if self.global.db.is_none() && !path.exists() && Path::new(DEMO_DATABASE).exists() {
            self.observer.notice(&format!("there is no {DEFAULT_DATABASE} here, so this serves {DEMO_DATABASE}"));
            path = Path::new(DEMO_DATABASE);
        }
        Ok(Workspace::open_existing(path)?.with_budget(self.budget()))
    }

    /// For work that only reads, and can do without a database. None is created.
    pub fn with_any_workspace<T>(&self, work: impl FnOnce(&Workspace) -> Result<T>) -> Result<T> {
        if self.database().exists() {
            return work(&self.workspace()?);
        }
        let folder = TempFolder::new()?;
        work(&self.attach(Workspace::open(folder.path().join(DEFAULT_DATABASE))?))
    }

    /// Whether an argument that may name an object or a file names a file. An object comes first.
    pub fn names_file(&self, kind: Kind, name: &str) -> Result<bool> {
        if !looks_like_file(name) {
            return Ok(false);
        }
        Ok(!self.database().exists() || Job::read(&self.workspace()?)?.names_file(kind, name)?)
    }

    /// For work with an object, which needs no database if a file is named in its place.
    pub fn with_workspace_for<T>(
        &self,
        kind: Kind,
        name: &str,
        work: impl FnOnce(&Workspace) -> Result<T>,
    ) -> Result<T> {
        if self.names_file(kind, name)? { self.with_any_workspace(work) } else { work(&self.workspace()?) }
    }

    pub fn run<O: Operation<Output: Render>>(&self, mut operation: O) -> Result<()> {
        self.print(&self.workspace_for(&mut operation)?.run(&operation)?)
    }

    /// Opens the database, and creates it if the operation needs nothing from it.
    pub fn workspace_for(&self, operation: &mut impl Operation) -> Result<Workspace> {
        if !operation.can_start_database() {
            return self.workspace();
        }
        // A mistyped path must not leave an empty database behind.
        if !self.database().exists() {
            for path in operation.paths().into_iter().filter(|path| path.as_os_str() != "-") {
                path.metadata().map_err(|error| Error::file(path, error))?;
            }
        }
        self.new_or_existing_workspace()
    }

    pub fn new_or_existing_workspace(&self) -> Result<Workspace> {
        Ok(self.attach(Workspace::open(self.database())?))
    }

    pub fn print(&self, result: &(impl Render + Serialize)) -> Result<()> {
        self.print_either(result, || Ok(result.render()))
    }

    /// With `--json`, the text is a string.
    pub fn print_text(&self, text: String) -> Result<()> {
        self.print_either(&text, || Ok(text.clone()))
    }

    /// Prints one line, which a program can wait for.
    pub fn announce(&self, value: &serde_json::Value, text: &str) -> Result<()> {
        self.stream(|out| Ok(if self.global.json { writeln!(out, "{value}") } else { writeln!(out, "{text}") }?))
    }

    pub fn print_either(&self, value: &impl Serialize, text: impl FnOnce() -> Result<String>) -> Result<()> {
        let text = if self.global.json { serde_json::to_string_pretty(value)? } else { text()? };
        self.stream(|out| Ok(writeln!(out, "{}", text.trim_end_matches('\n'))?))
    }

    pub fn stream<T>(&self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        if let Some(captured) = &self.captured {
            return write(&mut *captured.borrow_mut());
        }
        self.bar.finish_and_clear();
        self.bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        let result = crate::workspace::write_file(Path::new("-"), write);
        self.printed.set(result.is_ok());
        result
    }

    /// With `--json`, a failure that has printed nothing is the one JSON value.
    pub fn finish(self, outcome: Result<()>) -> Result<()> {
        self.bar.finish_and_clear();
        if let Err(error) = &outcome
            && self.global.json
            && !self.printed.get()
            && error.kind() != ErrorKind::BrokenPipe
        {
            let _ = writeln!(std::io::stdout(), "{}", serde_json::json!({ "error": error.to_string() }));
        }
        outcome
    }
}
