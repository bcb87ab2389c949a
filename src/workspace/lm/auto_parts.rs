//! The corpora and models that `lm auto` makes from a task, and the search among them.

use super::definition::{Alias, Definition};
use super::mixed::Mixed;
use super::search::{Best, Generator, Search, Trial};
use super::with_terms::TermParts;
use super::{AutoLm, BuildLm, Counter, WeightedCorpus};
use crate::error::{Error, Result};
use crate::ngram::{Gram, Sentences};
use crate::store::{Corpus, Kind, Object};
use crate::workspace::Job;
use crate::workspace::generate::{GenerateClosest, GenerateNeighbours, GenerateReplace};
use crate::workspace::train::neighbours::TrainNeighbours;

/// One corpus of the task, or what is left of it for training.
#[derive(Clone)]
pub struct TaskCorpus {
    /// As `--from` has it.
    pub name: String,
    pub corpus: Corpus,
}

/// Makes each part once: asking again finds the one that was made.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub job: &'a Job<'a>,
    pub request: &'a AutoLm,
    pub owner: &'a Object,
    pub vocab: &'a Object,
    pub background: &'a [Corpus],
    pub task: &'a [TaskCorpus],
    pub terms: Option<TermParts<'a>>,
    /// Whether the task lacks its held-out sentences, so that what is made from it serves only the search.
    pub is_for_search: bool,
}

/// What the search chose.
pub struct Choice {
    pub best: Best,
    pub trials: Vec<Trial>,
    /// If a network was tried: the mixture weight of each back-off model, and then the network's.
    pub network_weights: Option<Vec<f64>>,
    /// The model that was converted from that mixture, if it is the best.
    pub converted: Option<Object>,
}

impl Parts<'_> {
    /// Judges every step on the held-out text. That text seldom has a term, so it cannot judge the terms' places, and
    /// those join the chosen model only afterwards.
    pub fn search(&self, text: &Sentences) -> Result<Choice> {
        let Parts { job, request, .. } = *self;
        let mut generated = vec![(Generator::Neighbours, self.generate(Generator::Neighbours)?)];
        if request.plsa.is_some() {
            generated.push((Generator::Replace, self.generate(Generator::Replace)?));
        }
        let closest = self.closest()?;
        let network = request.wants_network().then(|| self.train_network()).transpose()?;

        // Generating adds words, so they are read only now.
        let counter = Counter::new(&job.db.words()?, job.db.vocabulary(self.vocab.id)?);
        Gram::require_room(request.order, counter.vocabulary.len()).map_err(Error::input)?;
        let task: Vec<Corpus> = self.task.iter().map(|part| part.corpus.clone()).collect();
        let mut search = Search::new(job, &counter, text, request.order, &task)?;
        search.run(&generated, self.background, &closest)?;
        let mut exact = None;
        match &network {
            Some(name) => exact = Some(search.try_network(&job.input_network(name)?.1)),
            // They help a lone model, and are not worth their time in a mixture with a network.
            None => search.try_extra_discounts()?,
        }
        let (best, trials) = search.finish();
        let mut choice = Choice { best, trials, network_weights: None, converted: None };
        if let Some((weights, trial)) = exact {
            self.try_converting(&weights, trial, text, &mut choice)?;
            choice.network_weights = Some(weights);
        }
        Ok(choice)
    }

    /// What to store of the chosen model, and the objects that it is worked out from.
    pub fn definition(&self, choice: &Choice) -> Result<(Definition, Vec<Object>)> {
        if let Some(converted) = &choice.converted {
            return Ok((Definition::Same(Alias { of: converted.name.clone() }), vec![converted.clone()]));
        }
        let Some(mixture) = &choice.best.mixture else {
            return self.task_build(&choice.best)?.definition(self.job);
        };
        let models = self.models(&choice.best)?;
        let names = models.iter().map(|model| model.name.clone()).collect();
        Ok((Definition::Mixed(Mixed::new(names, mixture.clone())), models))
    }

    /// The name of a part that depends on the task's text.
    pub(super) fn name(&self, part: &str) -> String {
        if self.is_for_search {
            self.request.part_name(&format!("search.{part}"))
        } else {
            self.request.part_name(part)
        }
    }

    pub(super) fn task_names(&self) -> Vec<String> {
        self.task.iter().map(|part| part.corpus.object.name.clone()).collect()
    }

    /// The name of a corpus, and that of the terms in its contexts if there are any. `label` ends the latter.
    fn with_terms(&self, corpus: &Corpus, label: &str) -> Result<Vec<String>> {
        let placed = self.terms.map_or(Ok(None), |terms| terms.placed(corpus, label))?;
        Ok([corpus.clone()].into_iter().chain(placed).map(|corpus| corpus.object.name).collect())
    }

    /// A generated corpus for each corpus of the task.
    fn generate(&self, generator: Generator) -> Result<Vec<Corpus>> {
        let Parts { job, request, owner, vocab, .. } = *self;
        let mut generated = Vec::new();
        for TaskCorpus { name, corpus } in self.task {
            let suffix = if request.more_from.is_empty() { String::new() } else { format!(".{name}") };
            let source = &corpus.object.name;
            let object = match (generator, &request.plsa) {
                (Generator::Replace, Some(plsa)) => {
                    let replace = GenerateReplace {
                        vocab: Some(vocab.name.clone()),
                        ..GenerateReplace::new(self.name(&format!("replaced{suffix}")), source, plsa)
                    };
                    job.part(owner, &replace, Kind::Corpus, &replace.name)?
                }
                _ => {
                    let substitute = self.substitution(&self.name(&format!("substituted{suffix}")), source)?;
                    job.part(owner, &substitute, Kind::Corpus, &substitute.name)?
                }
            };
            generated.push(job.db.corpus(object)?);
        }
        Ok(generated)
    }

    /// With no case frames in the background, neighbours are learned from the task.
    fn substitution(&self, name: &str, source: &str) -> Result<GenerateNeighbours> {
        let Parts { job, request, owner, vocab, .. } = *self;
        let with_model = |model: &str| GenerateNeighbours {
            minor_words: true,
            ..GenerateNeighbours::with_model(name, source, model, &vocab.name)
        };
        if let Some(model) = &request.neighbours {
            return Ok(with_model(model));
        }
        let mut teachers = Vec::new();
        for corpus in self.background {
            if job.has_frames(corpus)? {
                teachers.push(corpus.object.name.clone());
            }
        }
        let mut model = request.part_name("neighbours");
        if teachers.is_empty() {
            teachers = self.task_names();
            model = self.name("neighbours");
        }
        // A lone generated corpus owns its model. Several share one, which is learned once.
        if request.more_from.is_empty() && request.held_out_corpus().is_some() {
            return Ok(GenerateNeighbours {
                vocab: Some(vocab.name.clone()),
                seed: request.seed,
                minor_words: true,
                ..GenerateNeighbours::new(name, source, teachers)
            });
        }
        let train =
            TrainNeighbours { name: model, from: teachers, vocab: Some(vocab.name.clone()), seed: request.seed };
        job.part(owner, &train, Kind::Neighbours, &train.name)?;
        Ok(with_model(&train.name))
    }

    /// The closest part of each text of the background.
    fn closest(&self) -> Result<Vec<Corpus>> {
        let Parts { job, request, owner, .. } = *self;
        let task = self.task_names();
        let mut parts = Vec::new();
        for (name, corpus) in request.background.iter().zip(self.background) {
            if corpus.has_text() && !request.no_closest {
                let closest = GenerateClosest {
                    more_to: task[1..].to_vec(),
                    ..GenerateClosest::new(self.name(&format!("closest.{name}")), &corpus.object.name, &task[0])
                };
                parts.push(job.db.corpus(job.part(owner, &closest, Kind::Corpus, &closest.name)?)?);
            }
        }
        Ok(parts)
    }

    fn plain_build(&self, name: String, corpora: Vec<String>) -> BuildLm {
        BuildLm { vocab: Some(self.vocab.name.clone()), order: self.request.order, ..BuildLm::new(name, corpora) }
    }

    fn task_build(&self, best: &Best) -> Result<BuildLm> {
        let mut corpora = Vec::new();
        for TaskCorpus { name, corpus } in self.task {
            // Only a network's conversion is made during the search, and it can do without the terms.
            let is_final = !self.is_for_search;
            corpora.extend(if is_final { self.with_terms(corpus, name)? } else { vec![corpus.object.name.clone()] });
        }
        let mut build = BuildLm {
            smoothing: best.task.how.smoothing,
            extra_discount: best.task.how.extra_discount,
            cutoff: best.task.how.cutoffs.clone(),
            ..self.plain_build(self.name("task"), corpora)
        };
        for &(generator, weight) in &best.task.generated {
            let corpora = self.generate(generator)?;
            build.from.extend(corpora.into_iter().map(|corpus| WeightedCorpus::new(corpus.object.name, weight)));
        }
        Ok(build)
    }

    /// The back-off models that the winner is made of, the task's first.
    pub(super) fn models(&self, best: &Best) -> Result<Vec<Object>> {
        let mut builds = vec![self.task_build(best)?];
        if best.mixture.is_some() {
            for (name, corpus) in self.request.background.iter().zip(self.background) {
                let corpora = self.with_terms(corpus, name)?;
                let name = self.request.part_name(&format!("background.{name}"));
                builds.push(self.plain_build(name, corpora));
            }
        }
        if best.with_closest {
            for Corpus { object, .. } in self.closest()? {
                builds.push(self.plain_build(object.name.clone(), vec![object.name]));
            }
        }
        builds.iter().map(|build| self.job.part(self.owner, build, Kind::Lm, &build.name)).collect()
    }
}
