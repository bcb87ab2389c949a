//! Performs the commands that `operations.rs` does not list, or that need more than being run and printed.

use std::path::Path;

use serde_json::{Value, json};

use super::args::*;
use super::console::Console;
use super::registered::command_line;
use super::render::Render;
use super::render_corpus::CorpusShown;
use super::{demo, python_methods, reference, score_lines, sql};
use crate::error::{Error, ErrorKind, Result};
use crate::japanese::IPADIC_NOTICE;
use crate::store::Kind;
use crate::upkeep::Update;
use crate::workspace::corpus::{ExportCorpus, RemoveDocuments};
use crate::workspace::corrector::Correct;
use crate::workspace::counts::ImportCounts;
use crate::workspace::files::paths::spelled;
use crate::workspace::lm::TrainNetwork;
use crate::workspace::score::Score;
use crate::workspace::terms::SuggestTerms;
use crate::workspace::{Operation, Remove};

const LICENSE: &str = include_str!("../../LICENSE");

const SPARK_JOB: &str = include_str!("../../spark/count.py");

pub fn dispatch(command: Command, console: &Console) -> Result<()> {
    match command {
        Command::Demo => demo::run(console),
        Command::Analyze(mut request) => {
            request.budget = Some(console.budget());
            let warnings = console.stream(|out| {
                if console.global.json { request.write_json(out) } else { request.write_lattices(out) }
            })?;
            for warning in warnings.iter() {
                console.observer().warning(warning);
            }
            Ok(())
        }
        Command::Corpus(command) => corpus(command, console),
        Command::Terms(TermsCommand::Suggest(request)) => suggest_terms(request, console),
        Command::Terms(TermsCommand::Manage(command)) => manage(Kind::Terms, command, console),
        Command::Vocab(command) => manage(Kind::Vocab, command, console),
        Command::Plsa(command) => manage(Kind::Plsa, command, console),
        Command::Neighbours(command) => manage(Kind::Neighbours, command, console),
        Command::Fillers(command) => manage(Kind::Fillers, command, console),
        Command::Units(command) => manage(Kind::Units, command, console),
        Command::Spellings(command) => manage(Kind::Spellings, command, console),
        Command::Network(command) => {
            manage_made_by::<TrainNetwork>(Kind::Lm, command, "no network is", "network", console)
        }
        Command::Counts(command) => counts(command, console),
        Command::Corrector(command) => manage(Kind::Corrector, command, console),
        Command::Correct(request) => correct(&request, console),
        Command::Corrections(command) => manage(Kind::Corrections, command, console),
        Command::Score(request) => score(request, console),
        Command::Alignment(command) => manage(Kind::Alignment, command, console),
        Command::Similar(request) => console.print(&console.workspace()?.similar(&request)?),
        Command::Generate => unreachable!("every generator is listed, and one must be named"),
        Command::Lm(command) => lm(command, console),
        Command::Experiment(command) => manage(Kind::Experiment, command, console),
        Command::Scores(command) => manage(Kind::Scores, command, console),
        Command::Project(command) => project(command, console),
        Command::Status => console.print(&console.workspace()?.status()?),
        Command::Update(request) => update(&request, console),
        Command::Check => check(console),
        Command::Log { limit } => console.print(&console.workspace()?.log(limit)?),
        Command::Tag(request) => console.run(request),
        Command::Replay { run, original_inputs } => replay(&run, original_inputs, console),
        Command::Diff { first, second } => {
            let workspace = console.workspace()?;
            console.print(&workspace.diff(workspace.run_named(&first.0)?, workspace.run_named(&second.0)?)?)
        }
        Command::Restore { run, output } => {
            let workspace = console.workspace()?;
            print_written(&output, workspace.restore(workspace.run_named(&run.0)?, &output)?, console)
        }
        Command::Compact(request) => console.run(request),
        Command::Backup { file } => print_written(&file, console.workspace()?.backup(&file)?, console),
        Command::Sql { query, csv } => sql::run(&query, csv, console),
        Command::Report(request) => console.print(&console.workspace()?.report(&request)?),
        #[cfg(feature = "service")]
        Command::Serve(settings) => settings.run(console.quiet_workspace()?, |address| {
            let url = format!("http://{address}/");
            console.announce(&json!({ "url": url }), &format!("Serving on {url}"))
        }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command_line(), "iikae", &mut script);
            console.print_text(String::from_utf8_lossy(&script).into_owned())
        }
        Command::Man { output } => {
            let written =
                std::fs::create_dir_all(&output).and_then(|()| clap_mangen::generate_to(command_line(), &output));
            written.map_err(|error| Error::file(&output, error))?;
            let folder = output.display().to_string();
            console.print_either(&json!({ "output": folder }), || Ok(format!("Wrote the manual pages to {folder}")))
        }
        Command::Reference { python: false } => console.print_text(reference::markdown()),
        Command::Reference { python: true } => console.print_text(python_methods::module()),
        Command::Licenses => console.print_either(&json!({ "iikae": LICENSE, "ipadic": IPADIC_NOTICE }), || {
            Ok(format!("{LICENSE}\n{IPADIC_NOTICE}"))
        }),
    }
}

fn manage(kind: Kind, command: Manage, console: &Console) -> Result<()> {
    match command {
        Manage::Inspect(Inspect::List) => console.print(&console.workspace()?.list(kind)?),
        Manage::Inspect(Inspect::Show { name }) => console.print(&console.workspace()?.show(kind, &name)?),
        Manage::Remove(RemoveArgs { name, cascade }) => console.run(Remove { kind, name, cascade }),
    }
}

fn corpus(command: CorpusCommand, console: &Console) -> Result<()> {
    match command {
        CorpusCommand::Add(add) if add.dry_run => {
            console.print(&console.with_any_workspace(|workspace| workspace.preview(&add.request))?)
        }
        CorpusCommand::Add(add) => console.run(add.request),
        CorpusCommand::Export { request, output } => {
            export_corpus(&request, output.as_deref().filter(|path| *path != "-"), console)
        }
        CorpusCommand::Inspect(Inspect::Show { name }) => {
            let workspace = console.workspace()?;
            console
                .print(&CorpusShown { summary: workspace.show(Kind::Corpus, &name)?, health: workspace.health(&name)? })
        }
        CorpusCommand::Inspect(command) => manage(Kind::Corpus, Manage::Inspect(command), console),
        CorpusCommand::Remove { corpus, document } if document.is_empty() => {
            manage(Kind::Corpus, Manage::Remove(corpus), console)
        }
        CorpusCommand::Remove { corpus, document } => {
            console.run(RemoveDocuments::new(corpus.name, document.iter().map(|path| spelled(path))))
        }
    }
}

fn export_corpus(request: &ExportCorpus, output: Option<&Path>, console: &Console) -> Result<()> {
    let workspace = console.workspace()?;
    match output {
        Some(path) => {
            let sentences = workspace.write_file(path, |out| workspace.export_corpus(request, out))?;
            let path = path.display().to_string();
            let summary = json!({ "name": request.name, "sentences": sentences, "output": path });
            console.print_either(&summary, || Ok(format!("Wrote {sentences} sentences to {path}")))
        }
        None if console.global.json => {
            let mut text = Vec::new();
            workspace.export_corpus(request, &mut text)?;
            console.print_either(&String::from_utf8_lossy(&text).lines().collect::<Value>(), || Ok(String::new()))
        }
        None => console.stream(|out| workspace.export_corpus(request, out)).map(drop),
    }
}

/// Tables of counts are corpora, so that whatever takes a corpus takes them.
fn counts(command: CountsCommand, console: &Console) -> Result<()> {
    match command {
        CountsCommand::Extract(_) if console.global.json => {
            Err(Error::usage("`counts extract` prints a count file, which is no JSON; leave --json out"))
        }
        CountsCommand::Extract(request) => {
            for warning in console.stream(|out| request.write_within(console.budget(), out))? {
                console.observer().warning(&warning);
            }
            Ok(())
        }
        CountsCommand::SparkJob => console.print_text(SPARK_JOB.to_owned()),
        CountsCommand::Export(request) => console.print(&console.workspace()?.export_counts(&request)?),
        CountsCommand::Manage(command) => {
            manage_made_by::<ImportCounts>(Kind::Corpus, command, "no imported counts are", "counts", console)
        }
    }
}

/// Lists and removes only those objects of a kind that one operation made. `none` begins the
/// message for another name, and `group` is the command.
fn manage_made_by<O: Operation>(kind: Kind, command: Manage, none: &str, group: &str, console: &Console) -> Result<()> {
    let mut objects = console.workspace()?.list(kind)?;
    objects.retain(|object| object.command == O::COMMAND);
    match command {
        Manage::Inspect(Inspect::List) => console.print(&objects),
        Manage::Remove(RemoveArgs { name, .. }) if objects.iter().all(|object| object.name != name) => {
            Err(Error::new(ErrorKind::NotFound, format!("{none} named \"{name}\"; see `iikae {group} list`")))
        }
        command => manage(kind, command, console),
    }
}

fn lm(command: LmCommand, console: &Console) -> Result<()> {
    match command {
        LmCommand::Export(request) => {
            write_output(&request.output, console, || console.workspace()?.export_lm(&request))
        }
        LmCommand::Compile(request) => {
            write_output(&request.output, console, || console.workspace()?.compile_lm(&request))
        }
        LmCommand::Score(request) => score_lines::run(&request, console),
        LmCommand::Rescore(request) => write_output(&request.output, console, || {
            console.with_workspace_for(Kind::Lm, &request.name, |workspace| workspace.rescore(&request))
        }),
        LmCommand::Manage(command) => manage(Kind::Lm, command, console),
    }
}

/// A file that goes to standard output leaves no room there for a summary.
fn write_output<T: Render + serde::Serialize>(
    output: &Path,
    console: &Console,
    write: impl FnOnce() -> Result<T>,
) -> Result<()> {
    if output != Path::new("-") {
        return console.print(&write()?);
    }
    if console.global.json {
        return Err(Error::usage("--json needs standard output; name a file with --output"));
    }
    write().map(drop)
}

fn suggest_terms(mut request: SuggestTerms, console: &Console) -> Result<()> {
    request.output.take_if(|path| *path == *"-");
    let suggested = console.workspace()?.suggest_terms(&request)?;
    if request.output.is_some() || console.global.json {
        return console.print(&suggested);
    }
    console.stream(|out| suggested.write(out, b','))
}

fn correct(request: &Correct, console: &Console) -> Result<()> {
    // A dry run's list takes the place of the transcript.
    let output = if request.dry_run { Path::new("") } else { &request.output };
    if request.keep.is_some() {
        return write_output(output, console, || console.workspace()?.run(request));
    }
    write_output(output, console, || {
        console.with_workspace_for(Kind::Corrector, &request.name, |workspace| Ok(workspace.correct(request)?.0))
    })
}

/// Prints the same whether or not the run is logged. The JSON is the array of lines, whose first has all the rest.
fn score(mut request: Score, console: &Console) -> Result<()> {
    let scored = if request.is_logged() {
        let logged = console.workspace_for(&mut request)?.run(&request)?;
        let views =
            if request.keep.is_some() { "views utterance_errors and confusions" } else { "view recognition_errors" };
        console.observer().notice(&format!("logged as run {} in the {views}", logged.run));
        logged.output
    } else {
        let (scored, warnings) = request.study_within(console.budget())?;
        for warning in warnings.iter() {
            console.observer().warning(warning);
        }
        scored
    };
    let mut lines = json!(scored.lines);
    if request.confusions.is_some() {
        lines[0]["confusions"] = json!(scored.confusions);
    }
    if let Some(terms) = &scored.terms {
        lines[0]["terms"] = json!(terms);
    }
    if request.alignments {
        lines[0]["alignments"] = json!(scored.alignments);
    }
    console.print_either(&lines, || Ok(scored.render()))
}

fn project(command: ProjectCommand, console: &Console) -> Result<()> {
    match command {
        ProjectCommand::Export(request) => {
            write_output(&request.output, console, || console.workspace()?.export_project(&request))
        }
        ProjectCommand::Build(request) if request.dry_run => {
            console.print(&console.with_any_workspace(|workspace| workspace.build_project(&request))?)
        }
        ProjectCommand::Build(request) => {
            request.check_file()?;
            console.print(&console.new_or_existing_workspace()?.build_project(&request)?)
        }
    }
}

fn check(console: &Console) -> Result<()> {
    let report = console.workspace()?.check()?;
    let printed = console.print(&report);
    match report.problems.len() {
        0 => printed,
        count => Err(Error::database(format!(
            "the check found {count} problem(s); restore a backup, or remove and add again what is named"
        ))),
    }
}

fn print_written(file: &Path, bytes: u64, console: &Console) -> Result<()> {
    let file = file.display().to_string();
    console.print_either(&json!({ "output": file, "bytes": bytes }), || Ok(format!("Wrote {bytes} bytes to {file}")))
}

fn update(request: &Update, console: &Console) -> Result<()> {
    let logged = console.workspace()?.run(request)?;
    let printed = console.print(&logged);
    let failed: Vec<&str> = logged.output.failed.iter().map(|failed| &*failed.name).collect();
    if failed.is_empty() {
        return printed;
    }
    Err(Error::input(format!("all but {} is up to date; mend that, or remove it", failed.join(", "))))
}

fn replay(run: &RunName, original_inputs: bool, console: &Console) -> Result<()> {
    let workspace = console.workspace()?;
    let run = workspace.run_named(&run.0)?;
    let replay = if original_inputs { workspace.replay_with_original_inputs(run)? } else { workspace.replay(run)? };
    let printed = console.print(&replay);
    if replay.agrees {
        return printed;
    }
    let causes: Vec<String> = replay
        .changed_inputs
        .into_iter()
        .chain(replay.differences.iter().map(|result| format!("{result} differs")))
        .chain(replay.corrections)
        .chain(replay.notes)
        .collect();
    Err(Error::input(format!("run {run} was not reproduced: {}", causes.join("; "))))
}
