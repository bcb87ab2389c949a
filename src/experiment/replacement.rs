//! The comparison of *Replacement*: every set × target × N, beside the controls.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::study::{Findings, Lazy, Study};
use crate::augment::contrast::{PerplexityChange, SentenceTotal, sentence_totals};
use crate::augment::replace::{Replacer, Target, Variant};
use crate::digest::Random;
use crate::error::Result;
use crate::japanese::Case;
use crate::japanese::SpeechRules;
use crate::ngram::{
    Counts, Direction, Edit, Evaluation, GeneratedCounting, Sentences, Smoothing, WordId, WordModel, estimate, evaluate,
};
use crate::store::{Corpus, Kind, Lexemes, Object, StoredSentence};
use crate::workspace::generate::{GenerateNeighbours, GenerateReplace, edits_of};
use crate::workspace::lm::{AutoLm, BuildLm, Counter, TrainNetwork};
use crate::workspace::train::neighbours::TrainNeighbours;
use crate::workspace::train::plsa::{DEFAULT_ITERATIONS, DEFAULT_TOPICS, TrainPlsa};
use crate::workspace::train::vocab::BuildVocab;
use crate::workspace::{DEFAULT_SEED, Job, Operation, needs, require, require_distinct};

const ORDER: usize = 3;
const DEFAULT_VOCAB_SIZE: usize = 50_000;
const DEFAULT_TOPS: [usize; 5] = [1, 2, 5, 10, 20];

/// The best N in *Replacement*. The corpus generated with the nearest N is the one that is kept.
const PAPER_TOP: usize = 5;

/// (condition, target, whether the words are drawn at random), with the control last.
const CONDITIONS: [(&str, Target, bool); 4] = [
    ("noun", Target::Noun, false),
    ("verb", Target::Verb, false),
    ("both", Target::Both, false),
    ("random", Target::Both, true),
];

/// Compare trigrams trained with and without replaced words, on each training set.
///
/// Fills the views `perplexity_report`, `perplexity_by_set` and `random_margins`. It also keeps NAME.vocab,
/// NAME.plsa and NAME.neighbours, and for each set the corpora and models NAME.SET.both and
/// NAME.SET.neighbours.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct ReplacementExperiment {
    /// The experiment
    pub name: String,
    /// The large written corpus, or its counts, that gives the case frames and the vocabulary
    #[arg(long, value_name = "CORPUS")]
    pub frames: String,
    /// The small spoken corpora to train on
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub sets: Vec<String>,
    /// The corpus to measure perplexity on
    #[arg(long, value_name = "CORPUS")]
    pub test: String,
    /// Training text from the test's own task, which shows the best that can be hoped for
    #[arg(long, value_name = "CORPUS")]
    pub closed: Option<String>,
    /// Held-out text for `lm auto --no-closest`, which adds the line `auto`
    #[arg(long, value_name = "CORPUS")]
    pub tune_on: Option<String>,
    /// Also add the line `network`, for `lm auto --network`
    #[arg(long, requires = "tune_on")]
    #[serde(default)]
    pub network: bool,
    /// How many generated sentences to keep for each source sentence
    #[arg(long, value_delimiter = ',', default_values_t = DEFAULT_TOPS, value_name = "N,N…")]
    pub top: Vec<usize>,
    /// Use this vocabulary instead of building one
    #[arg(long, value_name = "V", conflicts_with = "vocab_size")]
    pub vocab: Option<String>,
    /// The size of the vocabulary to build
    #[arg(long, default_value_t = DEFAULT_VOCAB_SIZE, value_name = "N")]
    pub vocab_size: usize,
    /// Use this PLSA model instead of training one
    #[arg(long, value_name = "NAME", conflicts_with_all = ["topics", "iterations"])]
    pub plsa: Option<String>,
    /// Topics for each case
    #[arg(long, default_value_t = DEFAULT_TOPICS, value_name = "N")]
    pub topics: u16,
    /// The most iterations of EM
    #[arg(long, default_value_t = DEFAULT_ITERATIONS, value_name = "N")]
    pub iterations: u32,
    /// Which n-grams of generated sentences to count
    #[arg(long, value_enum, default_value_t)]
    pub generated: GeneratedCounting,
    /// The seed of PLSA and of the random control
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl ReplacementExperiment {
    /// The settings of *Replacement*.
    pub fn new(
        name: impl Into<String>,
        frames: impl Into<String>,
        sets: impl IntoIterator<Item = impl Into<String>>,
        test: impl Into<String>,
    ) -> Self {
        ReplacementExperiment {
            name: name.into(),
            frames: frames.into(),
            sets: sets.into_iter().map(Into::into).collect(),
            test: test.into(),
            closed: None,
            tune_on: None,
            network: false,
            top: DEFAULT_TOPS.to_vec(),
            vocab: None,
            vocab_size: DEFAULT_VOCAB_SIZE,
            plsa: None,
            topics: DEFAULT_TOPICS,
            iterations: DEFAULT_ITERATIONS,
            generated: GeneratedCounting::default(),
            seed: DEFAULT_SEED,
        }
    }
}

/// A row of `perplexity_report`. A line with no training set holds for all of them.
#[derive(Clone, Serialize)]
struct Line<'a> {
    training_set: Option<&'a str>,
    condition: &'a str,
    top_n: Option<usize>,
    smoothing: Smoothing,
    perplexity: f64,
    hit_rate: f64,
    #[serde(skip)]
    sentences: Vec<SentenceTotal>,
}

/// A row of `random_margins`.
#[derive(Serialize)]
struct Margin<'a> {
    training_set: Option<&'a str>,
    against_random: &'a str,
    top_n: Option<usize>,
    #[serde(flatten)]
    change: PerplexityChange,
}

/// Takes the lines of each of [`CONDITIONS`], and sets each against the control's with the same N.
fn margins<'a>(conditions: &[&Vec<Line<'a>>]) -> Vec<Margin<'a>> {
    let Some((control, others)) = conditions.split_last() else { return Vec::new() };
    let pairs: Vec<_> = others.iter().flat_map(|lines| lines.iter().zip(control.iter())).collect();
    let margin = |&(line, random): &(&Line<'a>, &Line<'a>)| Margin {
        training_set: line.training_set,
        against_random: line.condition,
        top_n: line.top_n,
        change: PerplexityChange::between(&random.sentences, &line.sentences),
    };
    pairs.par_iter().map(margin).collect()
}

/// The vocabulary and the test text, which every line shares.
struct Bench {
    counter: Counter,
    test: Sentences,
}

impl Bench {
    fn line<'a>(
        &self,
        training_set: Option<&'a str>,
        condition: &'a str,
        counts: Counts,
        smoothing: Smoothing,
    ) -> Line<'a> {
        let (model, _) = estimate(counts, &self.counter.vocabulary, &smoothing.into());
        self.scored(training_set, condition, &model, smoothing)
    }

    fn scored<'a>(
        &self,
        training_set: Option<&'a str>,
        condition: &'a str,
        model: &dyn WordModel,
        smoothing: Smoothing,
    ) -> Line<'a> {
        let scores = model.score_all(&self.test, &self.counter.ids);
        let Evaluation { perplexity, hit_rate, .. } = evaluate(&scores, |_| false);
        let sentences = sentence_totals(&scores);
        Line { training_set, condition, top_n: None, smoothing, perplexity, hit_rate, sentences }
    }

    fn stored_line<'a>(&self, job: &Job<'_>, set: &'a str, condition: &'a str, model: &Object) -> Result<Line<'a>> {
        let loaded = job.load_model(model, &job.db.words()?, Direction::Forward)?;
        Ok(self.scored(Some(set), condition, &loaded, job.smoothing_of(model)?))
    }
}

/// A training set in memory, shared by its conditions.
struct TrainingSet {
    sentences: Vec<StoredSentence>,
    lexemes: Lexemes,
    /// Each sentence under the vocabulary's ids.
    words: Vec<Vec<WordId>>,
    counts: Counts,
}

impl TrainingSet {
    fn load(job: &Job<'_>, corpus: &Corpus, counter: &Counter) -> Result<Self> {
        let mut lexemes = Lexemes::default();
        let sentences = job.db.all_sentences(corpus, &mut lexemes)?;
        let words = sentences
            .iter()
            .map(|sentence| lexemes.words(sentence).into_iter().map(|word| counter.id(word)).collect())
            .collect();
        let counts = counter.count_corpus(job, corpus, ORDER, 1.0, GeneratedCounting::default())?;
        Ok(TrainingSet { sentences, lexemes, words, counts })
    }

    /// The set's counts plus those of each sentence's `top` best variants.
    fn grown(
        &self,
        variants: &[Vec<Variant>],
        top: usize,
        counter: &Counter,
        counting: GeneratedCounting,
    ) -> Result<Counts> {
        let best = |variants: &Vec<Variant>| {
            edits_of(&variants[..top.min(variants.len())], |word| Ok(counter.vocabulary.id(word)))
        };
        let edits = variants.iter().map(best).collect::<Result<Vec<_>>>()?;
        let for_each_edit = |visit: &mut dyn FnMut(&[WordId], &Edit)| {
            for (words, edits) in self.words.iter().zip(&edits) {
                for edit in edits.iter() {
                    visit(words, edit);
                }
            }
        };
        Ok(self.counts.plus(&Counts::of_edits(&for_each_edit, counting, ORDER, 1.0)))
    }
}

impl Operation for ReplacementExperiment {
    type Output = Findings;
    const COMMAND: &'static str = "experiment replacement";

    fn perform(&self, job: &Job<'_>) -> Result<Findings> {
        require(!self.top.is_empty(), "give at least one --top")?;
        require_distinct(&self.top.iter().map(|top| format!("--top {top}")).collect::<Vec<_>>())?;
        for &top in self.top.iter() {
            GenerateReplace::require_valid_top(top)?;
        }
        require(self.vocab.is_some() || self.vocab_size > 0, "--vocab-size must be at least 1")?;
        require(self.tune_on.is_some() || !self.network, "--network needs --tune-on")?;
        if let Some(held_out) = &self.tune_on {
            let is_held_out = *held_out != self.frames && !self.sets.contains(held_out);
            require(is_held_out, &format!("{held_out} is training text; give --tune-on a corpus that is held out"))?;
        }
        let frames = job.input_with_frames(&self.frames)?;
        let sets = job.input_texts(&self.sets)?;
        let test = job.input_text(&self.test)?;
        for set in &sets {
            job.db.budget.require("this experiment", needs::searching(job, std::slice::from_ref(set), &[], ORDER)?)?;
        }
        let closed = self.closed.as_ref().map(|name| job.input_text(name)).transpose()?;
        let held_out = self.tune_on.as_ref().map(|name| job.input_text(name)).transpose()?;
        let given_vocab = self.vocab.as_ref().map(|name| job.input(Kind::Vocab, name)).transpose()?;
        let given_plsa = self.plsa.as_ref().map(|name| job.input(Kind::Plsa, name)).transpose()?;
        let corpora = [&frames, &test].into_iter().chain(&sets).chain(&closed).chain(&held_out);
        job.warn_of_mixed_analyzers(&corpora.clone().cloned().collect::<Vec<_>>())?;
        let training: Vec<Corpus> = sets.iter().chain([&frames]).chain(&closed).cloned().collect();
        job.warn_of_leaks(&test, &training, held_out.as_slice())?;
        let corpora = corpora.map(|corpus| &corpus.object);
        let study =
            Study::begin(job, self, &self.name, &corpora.chain(&given_vocab).chain(&given_plsa).collect::<Vec<_>>())?;
        // PLSA goes first because it is the step that can find the corpus unfit.
        let plsa = given_plsa.map_or_else(|| self.train_plsa(&study), Ok)?;
        let vocab = given_vocab.map_or_else(|| self.build_vocab(&study), Ok)?;

        let train = TrainNeighbours {
            vocab: Some(vocab.name.clone()),
            seed: self.seed,
            ..TrainNeighbours::new(study.part_name("neighbours"), [&self.frames])
        };
        let neighbours = study.part(&train, Kind::Neighbours, &train.name)?;

        let bench = Bench {
            counter: Counter::new(&job.db.words()?, job.db.vocabulary(vocab.id)?),
            test: job.db.sentence_words(test.id())?,
        };
        let model = Lazy::new();
        let replacer = Lazy::new();
        let replacer = || {
            let model = model.get(|| job.db.plsa(plsa.id, &Case::ALL))?;
            replacer.get(|| Ok(Replacer::new(model, Some(&bench.counter.vocabulary), job.verb_tag_sets())))
        };
        for corpus in &sets {
            let name = &*corpus.object.name;
            let loaded = Lazy::new();
            let set = || loaded.get(|| TrainingSet::load(job, corpus, &bench.counter));
            let inputs = [&corpus.object, &test.object, &vocab, &plsa];
            let plain =
                |condition, smoothing| Ok(vec![bench.line(Some(name), condition, set()?.counts.clone(), smoothing)]);
            study.step(&format!("{name}: baseline"), &inputs[..3], || plain("baseline", Smoothing::WittenBell))?;
            let measured = CONDITIONS.map(|_| Lazy::new());
            let lines_of = |index: usize| {
                measured[index].get(|| self.replaced(&bench, name, set()?, replacer()?, CONDITIONS[index]))
            };
            for (index, (condition, ..)) in CONDITIONS.into_iter().enumerate() {
                study.step(&format!("{name}: {condition}"), &inputs, || lines_of(index).cloned())?;
            }
            study.aside(&format!("{name}: margins over random"), &inputs, || {
                Ok(margins(&(0..CONDITIONS.len()).map(lines_of).collect::<Result<Vec<_>>>()?))
            })?;
            study.step(&format!("{name}: kneser-ney"), &inputs[..3], || plain("kneser-ney", Smoothing::KneserNey))?;
            for (condition, model) in self.stronger_models(&study, name, &vocab, &neighbours)? {
                study.step(&format!("{name}: {condition}"), &[&model, &test.object], || {
                    Ok(vec![bench.stored_line(job, name, condition, &model)?])
                })?;
            }
        }
        for (condition, corpus) in
            [("frames-only", &frames)].into_iter().chain(closed.iter().map(|corpus| ("closed", corpus)))
        {
            study.step(condition, &[&corpus.object, &test.object, &vocab], || {
                let counts = bench.counter.count_corpus(job, corpus, ORDER, 1.0, self.generated)?;
                Ok(vec![bench.line(None, condition, counts, Smoothing::WittenBell)])
            })?;
        }
        for set in self.sets.iter() {
            self.keep_example(&study, set, &vocab, &plsa)?;
        }
        study.finish(&["perplexity_report", "random_margins"])
    }
}

impl ReplacementExperiment {
    fn train_plsa(&self, study: &Study<'_>) -> Result<Object> {
        let topics = self.topics;
        let iterations = self.iterations;
        let seed = self.seed;
        let train = TrainPlsa { topics, iterations, seed, ..TrainPlsa::new(study.part_name("plsa"), [&self.frames]) };
        study.part(&train, Kind::Plsa, &train.name)
    }

    fn build_vocab(&self, study: &Study<'_>) -> Result<Object> {
        let build =
            BuildVocab { size: Some(self.vocab_size), ..BuildVocab::new(study.part_name("vocab"), [&self.frames]) };
        study.part(&build, Kind::Vocab, &build.name)
    }

    /// The lines of one condition. Candidates are found once, for the largest N.
    fn replaced<'a>(
        &self,
        bench: &Bench,
        name: &'a str,
        set: &TrainingSet,
        replacer: &Replacer<'_>,
        (condition, target, random): (&'a str, Target, bool),
    ) -> Result<Vec<Line<'a>>> {
        let most = self.top.iter().copied().max().unwrap_or(1);
        let generate = |sentence: &StoredSentence| {
            let random = random.then(|| Random::new(self.seed.into(), sentence.digest));
            replacer.variants(&set.lexemes.morphemes(sentence), &sentence.case_pairs(), target, most, random)
        };
        let variants: Vec<Vec<Variant>> = set.sentences.par_iter().map(generate).collect();
        let line = |&top: &usize| {
            let counts = set.grown(&variants, top, &bench.counter, self.generated)?;
            Ok(Line { top_n: Some(top), ..bench.line(Some(name), condition, counts, Smoothing::WittenBell) })
        };
        self.top.par_iter().map(line).collect()
    }

    /// The models that go beyond *Replacement*, each with its condition.
    fn stronger_models(
        &self,
        study: &Study<'_>,
        set: &str,
        vocab: &Object,
        neighbours: &Object,
    ) -> Result<Vec<(&'static str, Object)>> {
        let name = study.part_name(&format!("{set}.neighbours"));
        study.part(&GenerateNeighbours::with_model(&name, set, &neighbours.name, &vocab.name), Kind::Corpus, &name)?;
        let build = BuildLm { vocab: Some(vocab.name.clone()), ..BuildLm::new(&name, [set, &name]) };
        let mut models = vec![("neighbours", study.part(&build, Kind::Lm, &name)?)];
        if let Some(held_out) = &self.tune_on {
            let mut auto = AutoLm::new(study.part_name(&format!("{set}.auto")), set, held_out);
            // They matter only to --spoken, and other rules would make the finished steps of old experiments new ones.
            auto.rules = SpeechRules::First;
            if self.frames != set {
                auto.background.push(self.frames.clone());
            }
            auto.vocab = Some(vocab.name.clone());
            auto.neighbours = Some(neighbours.name.clone());
            let plain = AutoLm { no_closest: true, ..auto.clone() };
            models.push(("auto", study.part(&plain, Kind::Lm, &plain.name)?));
            if self.network {
                let base = TrainNetwork {
                    vocab: Some(vocab.name.clone()),
                    seed: self.seed,
                    ..TrainNetwork::new(study.part_name("network"), [&self.frames])
                };
                auto.base_network = Some(study.part(&base, Kind::Lm, &base.name)?.name);
                auto.name = study.part_name(&format!("{set}.network"));
                auto.seed = self.seed;
                models.push(("network", study.part(&auto, Kind::Lm, &auto.name)?));
            }
        }
        Ok(models)
    }

    /// Stores one condition's sentences and model, to query and to export.
    fn keep_example(&self, study: &Study<'_>, set: &str, vocab: &Object, plsa: &Object) -> Result<()> {
        let name = study.part_name(&format!("{set}.both"));
        let top = self.top.iter().copied().min_by_key(|top| top.abs_diff(PAPER_TOP)).unwrap_or(PAPER_TOP);
        let vocab = Some(vocab.name.clone());
        let generate = GenerateReplace { vocab: vocab.clone(), top, ..GenerateReplace::new(&name, set, &plsa.name) };
        study.part(&generate, Kind::Corpus, &name)?;
        let build = BuildLm {
            vocab,
            smoothing: Smoothing::WittenBell,
            generated: self.generated,
            ..BuildLm::new(&name, [set, &name])
        };
        study.part(&build, Kind::Lm, &name).map(drop)
    }
}
