//! How each kind of object loses removed text, and the search that shows whether a word is gone.

use std::collections::BTreeSet;

use super::{Update, recipes};
use crate::error::{Error, ErrorKind, Result};
use crate::experiment::CompareLm;
use crate::japanese::{fold_text, fold_word};
use crate::store::{Content, CorpusKind, Holder, Kind, Link, Object};
use crate::workspace::corpus::TextDetails;
use crate::workspace::lm::{StoreLm, is_network};
use crate::workspace::{Job, Operation, Workspace, require};

/// How an object stops holding text that was removed from a corpus.
#[derive(Clone, Copy, PartialEq)]
enum Forgetting {
    /// It is worked out from its inputs, or `update` makes it again from them.
    ByUpdating,
    /// It has learned words, which only training it again takes out.
    ByTraining,
    /// It holds figures, and nothing of a corpus's text.
    Needless,
}

/// A new kind of object does not compile until it is listed here, and in [`words_of_its_own`].
fn forgetting_of(object: &Object) -> Forgetting {
    match object.kind {
        Kind::Corpus | Kind::Lm if recipes::is_import(&object.recipe) => Forgetting::Needless,
        Kind::Lm if is_network(object) => Forgetting::ByTraining,
        Kind::Corpus | Kind::Lm => Forgetting::ByUpdating,
        Kind::Experiment if object.recipe.command == CompareLm::COMMAND => Forgetting::ByUpdating,
        Kind::Vocab | Kind::Plsa | Kind::Neighbours | Kind::Fillers | Kind::Units | Kind::Spellings => {
            Forgetting::ByTraining
        }
        Kind::Experiment | Kind::Alignment | Kind::Corrector | Kind::Corrections | Kind::Terms => Forgetting::Needless,
        Kind::Scores => Forgetting::Needless,
    }
}

/// What an object has from files other than a corpus's text, which removing that text therefore does not reach.
fn words_of_its_own(job: &Job<'_>, object: &Object) -> Result<Option<&'static str>> {
    const TRANSCRIPTS: &str = "words of the transcripts that it was given";
    let has_list = job.db.word_list(object.id)?.is_some_and(|words| !words.is_empty());
    let list = has_list.then_some("the list that it was given");
    Ok(match object.kind {
        Kind::Corpus | Kind::Lm if recipes::is_import(&object.recipe) => Some("the words that were imported"),
        Kind::Corpus => {
            job.db.details::<TextDetails>(object.id)?.user_dictionary.map(|_| "its user dictionary").or(list)
        }
        Kind::Alignment | Kind::Corrections => Some(TRANSCRIPTS),
        Kind::Corrector => has_list.then_some(TRANSCRIPTS),
        Kind::Terms => Some("its terms"),
        Kind::Lm | Kind::Experiment | Kind::Vocab | Kind::Plsa => list,
        Kind::Neighbours | Kind::Fillers | Kind::Units | Kind::Spellings | Kind::Scores => list,
    })
}

pub fn warn_of_words_from_other_files(job: &Job<'_>) -> Result<()> {
    for object in job.objects_in_order()? {
        if let Some(kept) = words_of_its_own(job, &object)? {
            job.warn(format!(
                "{object} keeps {kept}; to forget those too, run `iikae {} remove {}` and then this again",
                object.kind, object.name
            ));
        }
    }
    Ok(())
}

/// Stale corpora hold copies of removed sentences, and trained models their words. Making one again
/// can make others stale, so this goes on until none is left.
pub fn remake_without_removed_text(job: &Job<'_>) -> Result<Vec<String>> {
    let in_the_way = |object: &dyn std::fmt::Display, cause: &str| {
        let message = format!("{object} may hold removed text, and cannot be made again ({cause}); remove it first");
        Error::new(ErrorKind::InUse, message)
    };
    let mut remade = Vec::new();
    loop {
        let update = Update::default().perform(job)?;
        remade.extend(update.updated);
        let holds_no_text = |name: &str| {
            ["evaluation", "experiment", "scores", StoreLm::KIND].iter().any(|kind| name.starts_with(kind))
        };
        if let Some(failed) = update.failed.iter().find(|failed| !holds_no_text(&failed.name)) {
            return Err(in_the_way(&failed.name, &failed.error));
        }
        let before = remade.len();
        for model in job.objects_in_order()? {
            if forgetting_of(&model) == Forgetting::ByTraining && learned_from_removed_text(job, &model)? {
                job.attempt(|| recipes::perform(job, &model.recipe))?
                    .map_err(|error| in_the_way(&model, &error.to_string()))?;
                job.warn(format!("{model} had learned from removed text, so it was trained again"));
                remade.push(model.to_string());
            }
        }
        if remade.len() == before {
            break;
        }
    }
    // An update passes over what needs a corpus that has become empty.
    for object in job.objects_in_order()? {
        if forgetting_of(&object) == Forgetting::ByUpdating && job.is_due(object.id)? {
            return Err(in_the_way(&object, "a corpus that it needs is empty"));
        }
    }
    Ok(remade)
}

fn learned_from_removed_text(job: &Job<'_>, model: &Object) -> Result<bool> {
    let predates_history = job.db.find_run(model.run)?.is_some_and(|run| run.predates_history());
    for input in job.db.inputs(model.id)? {
        // A network copies the words of its vocabulary and of its base.
        if is_network(model) && input.changed && input.object.kind != Kind::Corpus {
            return Ok(true);
        }
        if input.link != Link::Learned || !input.changed || input.object.kind != Kind::Corpus {
            continue;
        }
        let corpus = job.db.corpus(input.object)?;
        // Counts have no sentences to lose, and format 2 logged only the changes to text.
        let is_logged =
            corpus.shape.content != Content::Counts && (corpus.shape.kind == CorpusKind::Text || !predates_history);
        if !is_logged || job.db.lost_sentences_since(&corpus.object.name, model.run)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Each word as it was typed, and as corpora spell it.
pub fn spellings_of(words: &[String]) -> Result<Vec<String>> {
    let mut spellings = BTreeSet::new();
    for word in words.iter().map(|word| word.trim()) {
        let folded = fold_text(word);
        require(!folded.trim().is_empty(), "--verify takes words, and one of them is blank")?;
        spellings.extend([word.to_owned(), fold_word(&folded).into_owned(), folded.into_owned()]);
    }
    Ok(spellings.into_iter().collect())
}

/// Fails if the database still spells any of some words, and names what does. The message has none of them.
pub fn verify(workspace: &Workspace, spellings: &[String]) -> Result<()> {
    let job = Job::read(workspace)?;
    job.stage("Searching for the words");
    let mut remedies = BTreeSet::new();
    for holder in job.db.holders_of(spellings)? {
        remedies.insert(match holder {
            Holder::Object(object) if object.kind == Kind::Corpus && !recipes::is_import(&object.recipe) => format!(
                "{object}, in its text, its files' names or its user dictionary (take the word out of its files and add \
                 them again, or run `iikae corpus remove {}`)",
                object.name
            ),
            Holder::Object(object) => format!("{object} (`iikae {} remove {}`)", object.kind, object.name),
            Holder::Log => "the log, in a note or a name (add --redact-log)".to_owned(),
            Holder::Words => "the words that corpora share (they go with the last corpus that has them)".to_owned(),
            Holder::Table(name) => format!("the table {name} (export your corpora, and add them to a new database)"),
        });
    }
    if remedies.is_empty() {
        return Ok(());
    }
    let holders = Vec::from_iter(remedies).join("; ");
    Err(Error::new(ErrorKind::InUse, format!("history is dropped, but a word to verify is still in: {holders}")))
}
