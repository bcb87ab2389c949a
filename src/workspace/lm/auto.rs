//! Searches for the best model, and stores it with the steps that led there.

use serde::{Deserialize, Serialize};

use super::auto_network::Lesson;
use super::build::{DEFAULT_ORDER, require_valid_order};
use super::definition::{Alias, Definition};
use super::dictionary::named;
use super::mixed::Mixed;
use super::search::{Best, Search, Trial};
use super::{BuildLm, ConvertLm, Counter, LmBuilt, WeightedCorpus};
use crate::augment::spoken::NumberSpelling;
use crate::error::{Error, Result};
use crate::formats::julius;
use crate::ngram::{Gram, VocabularyLimit};
use crate::store::{Corpus, Kind, Link, Object};
use crate::workspace::generate::{GenerateClosest, GenerateNeighbours, GenerateReplace, GenerateSpoken};
use crate::workspace::train::vocab::{BuildVocab, VocabSource, word_counts};
use crate::workspace::{DEFAULT_SEED, Job, Operation, needs, require, require_distinct};

/// How many of the background's words join a vocabulary that is not given.
const BACKGROUND_WORDS: usize = 50_000;

/// Leaves Julius's 65,535 lines some room for words with several pronunciations.
const MOST_SPOKEN_WORDS: usize = 58_000;

/// Find the model with the lowest perplexity on held-out text.
///
/// Tries smoothing, mixing, generation and on request a network in turn, and keeps a step only if it helps. The view
/// `lm_trials` lists every trial.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct AutoLm {
    /// The model
    pub name: String,
    /// The corpus of the task
    #[arg(long, value_name = "CORPUS")]
    pub from: String,
    /// Large corpora to learn neighbours from and to mix with
    #[arg(long, num_args = 1.., value_name = "CORPUS")]
    pub background: Vec<String>,
    /// The held-out corpus that decides each step
    #[arg(long, value_name = "CORPUS")]
    pub tune_on: String,
    /// The vocabulary [default: the task's words and the background's 50,000 most frequent]
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// The longest n-gram, from 1 to 10; above 5, the vocabulary must be small
    #[arg(long, default_value_t = DEFAULT_ORDER, value_name = "N")]
    pub order: usize,
    /// Also try `generate replace`, with this model
    #[arg(long, value_name = "NAME")]
    pub plsa: Option<String>,
    /// Use this model of neighbours instead of learning one
    #[arg(long, value_name = "NAME")]
    pub neighbours: Option<String>,
    /// Make a model for a recogniser: take the background's unspoken symbols out, spell its numbers
    /// as the task does, and keep to words that can be said and that Julius has room for
    #[arg(long)]
    #[serde(default)]
    pub spoken: bool,
    /// Do not try the part of the background that is closest to the task
    #[arg(long)]
    #[serde(default = "predates_closest")]
    pub no_closest: bool,
    /// Also try a network: trained on the background, tuned on the task, and converted to n-grams
    #[arg(long)]
    #[serde(default)]
    pub network: bool,
    /// Tune this network instead of training one on the background; implies --network
    #[arg(long, value_name = "NETWORK")]
    pub base_network: Option<String>,
    /// With a network, list at most this many n-grams [default: 300 for each word, up to 14 million]
    #[arg(long, value_name = "N")]
    pub ngrams: Option<usize>,
    /// The seed for learning the neighbours and the network
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

fn predates_closest() -> bool {
    true
}

impl AutoLm {
    /// Searches trigrams, with no background.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let workspace = iikae::Workspace::open(folder.path().join("iikae.db"))?;
    /// # for name in ["written", "set-a", "dev"] {
    /// #     workspace.run(&iikae::AddCorpus::new(name, [format!("fixtures/demo/{name}.txt")]))?;
    /// # }
    /// let mut request = iikae::AutoLm::new("best", "set-a", "dev");
    /// request.background.push("written".to_owned());
    /// let found = workspace.run(&request)?.output;
    /// assert!(found.reduction_percent > 0.0);
    /// # Ok(())
    /// # }
    /// ```
    pub fn new(name: impl Into<String>, from: impl Into<String>, tune_on: impl Into<String>) -> Self {
        AutoLm {
            name: name.into(),
            from: from.into(),
            background: Vec::new(),
            tune_on: tune_on.into(),
            vocab: None,
            order: DEFAULT_ORDER,
            plsa: None,
            neighbours: None,
            spoken: false,
            no_closest: false,
            network: false,
            base_network: None,
            ngrams: None,
            seed: DEFAULT_SEED,
        }
    }
}

/// What [`AutoLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmFound {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// Its perplexity on the held-out corpus.
    pub tuning_perplexity: f64,
    /// How far that is below the Witten-Bell baseline.
    pub reduction_percent: f64,
    /// The best trial of each step.
    pub steps: Vec<Trial>,
}

impl Operation for AutoLm {
    type Output = LmFound;
    const COMMAND: &'static str = "lm auto";

    fn perform(&self, job: &Job<'_>) -> Result<LmFound> {
        require_valid_order(self.order)?;
        ConvertLm::require_valid_size(self.ngrams)?;
        require(
            self.ngrams.is_none() || self.wants_network(),
            "--ngrams needs --network; `lm mix --prune-to` prunes other models",
        )?;
        require_distinct(&[&self.from, &self.tune_on].into_iter().chain(&self.background).collect::<Vec<_>>())?;
        let task = job.input_text(&self.from)?;
        let held_out = job.input_text(&self.tune_on)?;
        let background = self.background.iter().map(|name| job.input_corpus(name)).collect::<Result<Vec<_>>>()?;
        let corpora: Vec<Corpus> = [task.clone(), held_out.clone()].into_iter().chain(background.clone()).collect();
        job.warn_of_mixed_analyzers(&corpora)?;
        job.db.budget.require("the search", needs::searching(job, &task, &background, self.order)?)?;
        let base =
            self.base_network.as_ref().map(|name| job.input_network(name).map(|(object, _)| object)).transpose()?;
        let learned = corpora.iter().map(|corpus| &corpus.object).chain(&base);
        let learned: Vec<_> = learned.map(|input| (input, Link::Learned)).collect();
        let object = job.define_empty(self, Kind::Lm, &self.name, &learned)?;
        let background = if self.spoken { self.spoken(job, &object, &task, &background)? } else { background };
        let vocab = self.vocab(job, &object, &background)?;
        if self.spoken {
            warn_of_unspoken(job, &task, &vocab)?;
        }
        let generated = self.generate(job, &object, &vocab, &background)?;
        let closest = self.closest(job, &object, &background)?;
        let network = self.wants_network().then(|| self.train(job, &object, &vocab, &background)).transpose()?;

        // Generating adds words, so they are read only now.
        let counter = Counter::new(&job.db.words()?, job.db.vocabulary(vocab.id)?);
        Gram::require_room(self.order, counter.vocabulary.len()).map_err(Error::input)?;
        let text = job.db.sentence_words(held_out.id())?;
        let mut search = Search::new(job, &counter, &text, self.order, &task)?;
        let closest_corpora: Vec<Corpus> = closest.iter().map(|(_, corpus)| corpus.clone()).collect();
        search.run(&generated, &background, &closest_corpora)?;
        // They help a lone model, and are not worth their time in a mixture with a network.
        if network.is_none() {
            search.try_extra_discounts();
        }
        let exact = match &network {
            Some(name) => Some((name, search.try_network(&job.input_network(name)?.1))),
            None => None,
        };
        let (mut best, mut trials) = search.finish();

        let builds = self.builds(&vocab, &best, &background, &closest);
        let mut taught = None;
        if let Some((network, (weights, trial))) = exact {
            let lesson = Lesson { request: self, owner: &object, builds: &builds, network, weights };
            taught = lesson.try_converting(job, trial, &mut best, &mut trials)?;
        }
        let (definition, parts) = match (taught, best.mixture.clone()) {
            (Some(converted), _) => (Definition::Same(Alias { of: converted.name.clone() }), vec![converted]),
            (None, None) => builds[0].definition(job)?,
            (None, Some(mixture)) => {
                let parts = build_each(job, &object, &builds)?;
                (Definition::Mixed(Mixed::new(parts.iter().map(|part| part.name.clone()).collect(), mixture)), parts)
            }
        };
        job.db
            .save_inputs(object.id, &parts.iter().map(|part| (part, Link::Live)).chain(learned).collect::<Vec<_>>())?;
        job.db.save_step(
            object.id,
            "search",
            0,
            &[],
            &trials.iter().map(serde_json::to_value).collect::<Result<Vec<_>, _>>()?,
        )?;
        job.finish_live(&object, &definition)?;
        job.remove_unused_parts(&object)?;
        job.warn_of_leaks(&held_out, &super::training_corpora(job, &object)?, &[])?;

        let best_of = |step: &[Trial]| step.iter().min_by(|a, b| a.perplexity.total_cmp(&b.perplexity)).cloned();
        Ok(LmFound {
            model: LmBuilt { name: self.name.clone(), order: self.order, ngrams: best.sizes },
            tuning_perplexity: best.perplexity,
            reduction_percent: 100.0 * (1.0 - best.perplexity / trials[0].perplexity),
            steps: trials.chunk_by(|a, b| a.step == b.step).filter_map(best_of).collect(),
        })
    }
}

impl AutoLm {
    pub(super) fn part_name(&self, part: &str) -> String {
        format!("{}.{part}", self.name)
    }

    /// Copies of the background, as the task would say and write it.
    fn spoken(&self, job: &Job<'_>, owner: &Object, task: &Corpus, background: &[Corpus]) -> Result<Vec<Corpus>> {
        if job.tokenizer_behind(task)?.is_some() {
            return Err(Error::input(format!(
                "--spoken is for words, and {} has tokens; run `generate spoken` before `generate tokens`",
                task.object
            )));
        }
        let numbers = NumberSpelling::of(&word_counts(job, &job.db.words()?, [task])?);
        let mut copies = Vec::new();
        for corpus in background {
            if !corpus.has_text() {
                job.warn(format!("{} has no sentences, so its symbols and numbers stay as they are", corpus.object));
                copies.push(corpus.clone());
                continue;
            }
            let name = &corpus.object.name;
            let copy =
                GenerateSpoken { numbers, ..GenerateSpoken::new(self.part_name(&format!("spoken.{name}")), name) };
            copies.push(job.db.corpus(job.part(owner, &copy, Kind::Corpus, &copy.name)?)?);
        }
        Ok(copies)
    }

    fn vocab(&self, job: &Job<'_>, owner: &Object, background: &[Corpus]) -> Result<Object> {
        if let Some(name) = &self.vocab {
            return job.input(Kind::Vocab, name);
        }
        let mut build = BuildVocab {
            size: Some(BACKGROUND_WORDS),
            speakable: self.spoken,
            at_most: self.spoken.then_some(MOST_SPOKEN_WORDS),
            ..BuildVocab::new(self.part_name("vocab"), background.iter().map(|corpus| &corpus.object.name))
        };
        build.from.push(VocabSource::limited(&self.from, VocabularyLimit::All));
        job.part(owner, &build, Kind::Vocab, &build.name)
    }

    /// The generated corpora to try. With no case frames in the background, neighbours are learned from the task.
    fn generate(&self, job: &Job<'_>, owner: &Object, vocab: &Object, background: &[Corpus]) -> Result<Vec<Corpus>> {
        let mut teachers = Vec::new();
        for corpus in background {
            if job.has_frames(corpus)? {
                teachers.push(&corpus.object.name);
            }
        }
        if teachers.is_empty() {
            teachers.push(&self.from);
        }
        let name = self.part_name("substituted");
        let substitute = match &self.neighbours {
            Some(model) => GenerateNeighbours::with_model(&name, &self.from, model, &vocab.name),
            None => GenerateNeighbours {
                vocab: Some(vocab.name.clone()),
                seed: self.seed,
                ..GenerateNeighbours::new(&name, &self.from, teachers)
            },
        };
        let mut generated =
            vec![job.part(owner, &GenerateNeighbours { minor_words: true, ..substitute }, Kind::Corpus, &name)?];
        if let Some(plsa) = &self.plsa {
            let replace = GenerateReplace {
                vocab: Some(vocab.name.clone()),
                ..GenerateReplace::new(self.part_name("replaced"), &self.from, plsa)
            };
            generated.push(job.part(owner, &replace, Kind::Corpus, &replace.name)?);
        }
        generated.into_iter().map(|object| job.db.corpus(object)).collect()
    }

    /// The closest part of each text of the background, with the name of its model.
    fn closest(&self, job: &Job<'_>, owner: &Object, background: &[Corpus]) -> Result<Vec<(String, Corpus)>> {
        let mut parts = Vec::new();
        for (name, corpus) in self.background.iter().zip(background) {
            if corpus.has_text() && !self.no_closest {
                let name = self.part_name(&format!("closest.{name}"));
                let closest = GenerateClosest::new(&name, &corpus.object.name, &self.from);
                parts.push((name, job.db.corpus(job.part(owner, &closest, Kind::Corpus, &closest.name)?)?));
            }
        }
        Ok(parts)
    }

    /// The back-off models that the winner is made of, the task's first.
    fn builds(&self, vocab: &Object, best: &Best, background: &[Corpus], closest: &[(String, Corpus)]) -> Vec<BuildLm> {
        let plain = |name: String, corpus: &str| BuildLm {
            vocab: Some(vocab.name.clone()),
            order: self.order,
            ..BuildLm::new(name, [corpus])
        };
        let mut task = BuildLm {
            smoothing: best.task.how.smoothing,
            extra_discount: best.task.how.extra_discount,
            cutoff: best.task.how.cutoffs.clone(),
            ..plain(self.part_name("task"), &self.from)
        };
        task.from.extend(best.task.generated.iter().map(|(name, weight)| WeightedCorpus::new(name, *weight)));
        let mut builds = vec![task];
        if best.mixture.is_some() {
            for (name, corpus) in self.background.iter().zip(background) {
                builds.push(plain(self.part_name(&format!("background.{name}")), &corpus.object.name));
            }
        }
        if best.with_closest {
            builds.extend(closest.iter().map(|(name, corpus)| plain(name.clone(), &corpus.object.name)));
        }
        builds
    }
}

pub(super) fn build_each(job: &Job<'_>, owner: &Object, builds: &[BuildLm]) -> Result<Vec<Object>> {
    builds.iter().map(|build| job.part(owner, build, Kind::Lm, &build.name)).collect()
}

fn warn_of_unspoken(job: &Job<'_>, task: &Corpus, vocab: &Object) -> Result<()> {
    let vocabulary = job.db.vocabulary(vocab.id)?;
    if vocabulary.len() > julius::MOST_WORDS {
        job.warn(format!("{vocab} has more than the 65,535 words of a default Julius build; leave --vocab out"));
    }
    let words = job.db.words()?;
    let mut counts = word_counts(job, &words, [task])?;
    counts.retain(|(word, _)| !vocabulary.contains(word) && word.contains(char::is_alphanumeric));
    let lost: Vec<&str> = VocabularyLimit::All.select(counts).into_iter().map(|(word, _)| word).collect();
    if !lost.is_empty() {
        job.warn(format!(
            "{} word(s) of {} are left out of {vocab}, such as {}; if they lack a pronunciation, \
             `corpus add --user-dict` gives one",
            lost.len(),
            task.object,
            named(&lost)
        ));
    }
    Ok(())
}
