//! Splits a corpus into parts for training, tuning and testing.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::deal::{self, DealBy, Document};
use super::derive::{Derivation, Original, derive};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::Analysis;
use crate::store::{Corpus, CorpusKind, CorpusSummary, FileId, Kind, Object, Place, SentenceId, StoredFile};
use crate::workspace::generate::Plan;
use crate::workspace::{DEFAULT_SEED, Job, Mode, Operation, require};

const PARTS: [&str; 3] = ["train", "dev", "test"];

const DEFAULT_SHARE: f64 = 10.0;

/// Deal a corpus's documents at random into NAME-train, NAME-dev and NAME-test.
///
/// The parts are copies, which `update` keeps in step with the corpus.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct SplitCorpus {
    /// The corpus
    pub name: String,
    /// The percentage of documents for NAME-dev; 0 makes no such part
    #[arg(long, default_value_t = DEFAULT_SHARE, value_name = "PERCENT")]
    pub dev: f64,
    /// The percentage of documents for NAME-test; 0 makes no such part
    #[arg(long, default_value_t = DEFAULT_SHARE, value_name = "PERCENT")]
    pub test: f64,
    /// Begin the parts' names with this instead of NAME
    #[arg(long, value_name = "TEXT")]
    pub prefix: Option<String>,
    /// The seed of the shuffle
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
    /// What decides a document's part [default: name, or what the parts were dealt by before]
    #[arg(long, value_enum, value_name = "KEY")]
    #[serde(default = "by_content")]
    pub by: Option<DealBy>,
    /// Leave out of NAME-dev the sentences that NAME-train has too, and out of NAME-test those that either has
    #[arg(long)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub drop_repeats: bool,
    /// Makes only this part. Each part's own recipe has it, so that one can be removed for good.
    #[arg(skip)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    part: Option<String>,
}

/// What recipes meant before there was a choice.
fn by_content() -> Option<DealBy> {
    Some(DealBy::Content)
}

impl SplitCorpus {
    /// Splits 80 : 10 : 10.
    pub fn new(name: impl Into<String>) -> Self {
        SplitCorpus {
            name: name.into(),
            dev: DEFAULT_SHARE,
            test: DEFAULT_SHARE,
            prefix: None,
            seed: DEFAULT_SEED,
            by: None,
            drop_repeats: false,
            part: None,
        }
    }

    /// The corpora that it makes.
    pub(crate) fn part_names(&self) -> Vec<String> {
        let shares = PARTS.into_iter().zip([100.0, self.dev, self.test]);
        shares.filter(|&(_, share)| share > 0.0).map(|(part, _)| self.part_name(part)).collect()
    }

    fn part_name(&self, part: &str) -> String {
        format!("{}-{part}", self.prefix.as_ref().unwrap_or(&self.name))
    }

    /// The parts that an earlier split of the same corpus left. Nothing else may have their names.
    fn earlier_parts(&self, job: &Job<'_>, source: &Corpus, shares: [f64; 3]) -> Result<[Option<Object>; 3]> {
        let mut parts = [None, None, None];
        for (index, part) in PARTS.into_iter().enumerate().filter(|(_, part)| self.makes(part)) {
            let Some(old) = job.db.find_object(Kind::Corpus, &self.part_name(part))? else { continue };
            if old.recipe.command == Self::COMMAND
                && Self::deserialize(&old.recipe.arguments)?.name == source.object.name
            {
                parts[index] = Some(old);
            } else if shares[index] > 0.0 && job.is_asked_for() {
                return Err(job.name_taken(&old)?);
            }
        }
        Ok(parts)
    }

    fn makes(&self, part: &str) -> bool {
        self.part.as_ref().is_none_or(|only| only == part)
    }
}

/// Removes a part that is no longer wanted, since its documents are now in another.
fn remove_part(job: &Job<'_>, part: Object) -> Result<()> {
    let users: Vec<String> = job.db.dependants(part.id)?.iter().map(Object::to_string).collect();
    if !users.is_empty() {
        let message = format!(
            "{part} would overlap the new parts, but is used by {}; remove those first, or choose another --prefix",
            users.join(", ")
        );
        return Err(Error::new(ErrorKind::InUse, message));
    }
    job.warn(format!("{part} is removed, since its share is now 0"));
    job.remove_with_parts(vec![part]).map(drop)
}

/// Warns when sentences of a held-out part, which still exist, have gone to another.
fn warn_of_leavers(job: &Job<'_>, part: &Object, before: &[SentenceId], source: &Corpus) -> Result<()> {
    let present: HashSet<SentenceId> = job.db.sentence_ids(source.id())?.into_iter().collect();
    let kept: HashSet<SentenceId> = job.db.source_ids(part.id)?.into_iter().collect();
    let left = before.iter().filter(|id| present.contains(id) && !kept.contains(id)).count();
    if left > 0 {
        job.warn(format!(
            "{left} of the {} sentences of {part} have gone to another part, so earlier figures on it do not compare; \
             see --by in `iikae corpus split --help`",
            before.len()
        ));
    }
    Ok(())
}

/// Renames files, and makes stale those of some corpora that were dealt by names which changed.
pub(super) fn deal_again_after_renames(
    job: &Job<'_>,
    corpora: &[Corpus],
    rename: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let mut dealt = Vec::new();
    for corpus in corpora.iter().filter(|corpus| corpus.shape.kind == CorpusKind::Split) {
        if let Some(source) = corpus.shape.source
            && SplitCorpus::deserialize(&corpus.object.recipe.arguments)?.by == Some(DealBy::Name)
        {
            dealt.push((corpus.id(), source, deal::file_names(job, source)?));
        }
    }
    rename()?;
    for (part, source, names) in dealt {
        if deal::file_names(job, source)? != names {
            job.db.lose_arrangement(part)?;
        }
    }
    Ok(())
}

/// What [`SplitCorpus`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CorpusSplit {
    /// The new corpora.
    pub parts: Vec<CorpusSummary>,
}

/// A document, as its file and its number there.
type DocumentKey = (FileId, u32);

fn keys_of(documents: &[Document]) -> HashSet<DocumentKey> {
    let keys = |Document { file, numbers, .. }: &Document| {
        let file = *file;
        numbers.clone().map(move |number| (file, number))
    };
    documents.iter().flat_map(keys).collect()
}

/// For each part, the sentences that an earlier part has too.
fn repeats(job: &Job<'_>, source: &Corpus, parts: &[HashSet<DocumentKey>; 3]) -> Result<[HashSet<SentenceId>; 3]> {
    let mut hashes = job.spelling_hashes(source)?.into_iter();
    let mut sentences = Vec::new();
    let mut first_part: HashMap<u64, usize> = HashMap::new();
    for file in job.db.files(source.id())? {
        for (place, hash) in job.db.places(file.id)?.into_iter().zip(&mut hashes) {
            if let Some(part) = parts.iter().position(|part| part.contains(&(file.id, place.document))) {
                first_part.entry(hash).and_modify(|first| *first = part.min(*first)).or_insert(part);
                sentences.push((place.id, hash, part));
            }
        }
    }
    let mut repeats: [HashSet<SentenceId>; 3] = Default::default();
    for (id, _, part) in sentences.into_iter().filter(|(_, hash, part)| first_part[hash] < *part) {
        repeats[part].insert(id);
    }
    Ok(repeats)
}

/// The sentences of one part.
struct Part<'a> {
    documents: &'a HashSet<DocumentKey>,
    left_out: &'a HashSet<SentenceId>,
}

impl Derivation for Part<'_> {
    fn includes(&self, file: &StoredFile, place: &Place) -> bool {
        self.documents.contains(&(file.id, place.document)) && !self.left_out.contains(&place.id)
    }

    fn make(&self, original: &Original<'_>) -> Option<Analysis> {
        Some(original.copy())
    }
}

impl Operation for SplitCorpus {
    type Output = CorpusSplit;
    const COMMAND: &'static str = "corpus split";

    fn perform(&self, job: &Job<'_>) -> Result<CorpusSplit> {
        let held_out = self.dev + self.test;
        require(
            self.dev >= 0.0 && self.test >= 0.0 && held_out > 0.0 && held_out < 100.0,
            "--dev and --test must leave some text for each part",
        )?;
        let source = job.input_source(&self.name)?;
        let shares = [100.0 - held_out, self.dev, self.test];
        let earlier = self.earlier_parts(job, &source, shares)?;
        let by = match (self.by, earlier.iter().flatten().next()) {
            (None, Some(part)) => Self::deserialize(&part.recipe.arguments)?.by,
            (given, _) => given,
        };
        let by = by.unwrap_or(DealBy::Name);
        let request = SplitCorpus { by: Some(by), ..self.clone() };
        job.amend_request(&request)?;

        let mut documents = deal::documents(job, source.id())?;
        job.record_input(deal::fingerprint(&source.object, &documents));
        deal::join_turns(&mut documents, shares.iter().filter(|&&share| share > 0.0).count());
        deal::shuffle(&mut documents, by, self.seed);
        let size = |percent: f64| {
            ((documents.len() as f64 * percent / 100.0).round() as usize).max(usize::from(percent > 0.0))
        };
        if size(self.dev) + size(self.test) >= documents.len() && job.mode.get() == Mode::Fresh {
            let remedy = "add more files, or add them again with --documents paragraph";
            return Err(Error::input(format!(
                "{} has {} document(s), too few to split; {remedy}",
                source.object,
                documents.len()
            )));
        }
        let (test, rest) = documents.split_at(size(self.test).min(documents.len()));
        let (train, dev) = rest.split_at(rest.len().saturating_sub(size(self.dev)));

        let members = [train, dev, test].map(keys_of);
        let repeats = if self.drop_repeats { repeats(job, &source, &members)? } else { Default::default() };

        let mut parts = Vec::new();
        for (index, earlier) in earlier.into_iter().enumerate() {
            let part = PARTS[index];
            if shares[index] > 0.0 && self.makes(part) {
                let left_out = &repeats[index];
                let mut before = earlier.map_or(Ok(Vec::new()), |old| job.db.source_ids(old.id))?;
                before.retain(|id| !left_out.contains(id));
                let name = self.part_name(part);
                let plan = Plan { kind: CorpusKind::Split, ..Plan::sentences(&name, &source, "split") };
                let target =
                    job.define_generated(&SplitCorpus { part: Some(part.into()), ..request.clone() }, &plan)?;
                let made = derive(job, &source, &target, &Part { documents: &members[index], left_out })?.corpus;
                if made.sentences == 0 && !left_out.is_empty() {
                    job.warn(format!("{target} is empty, since the other parts have all its sentences too"));
                } else if !left_out.is_empty() {
                    job.notice(&format!("{} repeated sentence(s) are left out of {target}", left_out.len()));
                }
                parts.push(made);
                if part != "train" && !before.is_empty() {
                    warn_of_leavers(job, &target, &before, &source)?;
                }
            } else if let Some(old) = earlier.filter(|_| job.is_asked_for()) {
                remove_part(job, old)?;
            }
        }
        Ok(CorpusSplit { parts })
    }
}
