//! Finds parts of speech for the words of a table of counts, which lists none.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::japanese::{Case, Morpheme, Worker};
use crate::ngram::{Gram, MARKERS, WordId};
use crate::store::{Corpus, CountTable, Words};
use crate::workspace::Job;

/// A case frame of a table of counts, as if it had been found in a sentence.
pub struct TaggedFrame<'a> {
    pub noun: &'a Morpheme,
    pub case: Case,
    pub verb: &'a TaggedVerb,
    pub count: u64,
}

pub struct TaggedVerb {
    pub base_form: String,
    /// The verb, or a verbal noun and する.
    pub morphemes: Vec<Morpheme>,
}

/// Each word as it is tagged within its commonest trigram, so that a suffix is known for one.
pub struct Tags {
    words: FxHashMap<WordId, Morpheme>,
    verbs: FxHashMap<WordId, TaggedVerb>,
}

impl Tags {
    pub fn of(job: &Job<'_>, words: &Words, corpus: &Corpus) -> Result<Tags> {
        job.stage(&format!("Tagging the words of {}", corpus.object.name));
        let spelled = |gram: Gram| gram.words(3).map(|word| words.text(word));
        // (count, trigram) by the middle word. A word that is in no trigram stands alone.
        let mut commonest: FxHashMap<WordId, (i64, Gram)> = FxHashMap::default();
        let alone = |word: WordId| (0, Gram::of(&[WordId::START, word, WordId::END]));
        job.db.for_each_count(corpus.id(), CountTable::Trigrams, |gram, count| {
            let (most, best) = commonest.entry(gram.context().last()).or_insert((count, gram));
            // Ids depend on the order in which text was added, so spelling breaks ties.
            if count > *most || (count == *most && spelled(gram).lt(spelled(*best))) {
                *most = count;
                *best = gram;
            }
            Ok(())
        })?;
        for (gram, _) in job.db.counts(corpus.id(), CountTable::Unigrams)? {
            commonest.entry(gram.last()).or_insert(alone(gram.last()));
        }
        let analyzer = job.analyzer();
        let mut worker = analyzer.worker();
        let mut verbs = FxHashMap::default();
        job.db.for_each_count(corpus.id(), CountTable::Frames, |frame, _| {
            let noun = frame.context().last();
            commonest.entry(noun).or_insert(alone(noun));
            verbs.entry(frame.last()).or_insert_with(|| tag_verb(words.text(frame.last()), &mut worker));
            Ok(())
        })?;
        commonest.retain(|word, _| word.index() >= MARKERS.len());
        let tag = |worker: &mut Worker, (word, (_, gram))| (word, tag_middle(gram, words, worker));
        Ok(Tags { words: commonest.into_par_iter().map_init(|| analyzer.worker(), tag).collect(), verbs })
    }

    /// `None` for a marker.
    pub fn word(&self, word: WordId) -> Option<&Morpheme> {
        self.words.get(&word)
    }

    pub fn for_each_frame(&self, job: &Job<'_>, corpus: &Corpus, mut visit: impl FnMut(TaggedFrame<'_>)) -> Result<()> {
        job.db.for_each_count(corpus.id(), CountTable::Frames, |frame, count| {
            if let Some(&case) = Case::ALL.get(frame.first(3).index())
                && let Some(noun) = self.word(frame.context().last())
                && let Some(verb) = self.verbs.get(&frame.last())
            {
                visit(TaggedFrame { noun, case, verb, count: whole_count(corpus, count) });
            }
            Ok(())
        })
    }
}

/// The number of occurrences that a stored count stands for, rounded up.
pub fn whole_count(corpus: &Corpus, stored: i64) -> u64 {
    (stored.max(0) as u64).div_ceil(corpus.shape.denominator)
}

fn tag_middle(trigram: Gram, words: &Words, worker: &mut Worker) -> Morpheme {
    let is_word = |word: &WordId| word.index() >= MARKERS.len();
    let texts: Vec<&str> = trigram.words(3).filter(is_word).map(|word| words.text(word)).collect();
    let middle = usize::from(is_word(&trigram.first(3)));
    worker.tag(&texts).swap_remove(middle).into_owned()
}

fn tag_verb(base_form: &str, worker: &mut Worker) -> TaggedVerb {
    let mut tagged = |parts: &[&str]| -> Vec<Morpheme> {
        // After a particle, and at the end of a sentence, a verb is least likely to be taken for anything else.
        let tokens = worker.tag(&[&["を"], parts, &["。"]].concat());
        tokens[1..=parts.len()].iter().map(|token| token.clone().into_owned()).collect()
    };
    let stem = base_form.strip_suffix("する").filter(|stem| !stem.is_empty());
    let with_verbal_noun = stem.map(|stem| tagged(&[stem, "する"])).filter(|parts| parts[0].class().is_verbal_noun());
    let morphemes = with_verbal_noun.unwrap_or_else(|| tagged(&[base_form]));
    TaggedVerb { base_form: base_form.to_owned(), morphemes }
}
