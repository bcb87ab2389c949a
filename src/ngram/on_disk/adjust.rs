//! The pass from the top order down. It lists every context and suffix, decides what survives the
//! cut-offs, and finds the counts that the smoothing method uses.

use super::counts::DiskCounts;
use crate::error::Result;
use crate::memory::{Packed, Reader, Sorted, Sorter, Spool};
use crate::ngram::context::continuation_count;
use crate::ngram::discount::CountsOfCounts;
use crate::ngram::tally::Tally;
use crate::ngram::{Estimation, Gram, Smoothing, WordId};

/// A gram's place among those of its length.
pub(super) type NodeIndex = u64;

/// What a gram tells its suffix.
#[derive(Clone, Copy)]
pub(super) struct Extension {
    pub node: NodeIndex,
    present: f32,
    is_kept: bool,
}

impl Packed for Extension {
    #[inline]
    fn pack(self, bytes: &mut Vec<u8>) {
        // Most grams are sure, and are then written with a zero.
        let differing_bits = self.present.to_bits() ^ 1f32.to_bits();
        (self.node << 1 | u64::from(self.is_kept), u64::from(differing_bits)).pack(bytes);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Extension {
        let (node_and_flag, differing_bits): (u64, u64) = Packed::unpack(bytes);
        let present = f32::from_bits(differing_bits as u32 ^ 1f32.to_bits());
        Extension { node: node_and_flag >> 1, present, is_kept: node_and_flag & 1 == 1 }
    }
}

/// The grams of one length.
pub(super) struct Adjusted {
    /// Each gram with its adjusted count, and whether it survives the cut-offs.
    pub nodes: Sorted<Gram, (Tally, bool)>,
    /// Each gram with its first word moved to the end, so that they sort by their suffixes. Empty for unigrams.
    pub by_suffix: Sorted<Gram, Extension>,
    /// How many survive.
    pub kept: usize,
}

/// Returns the unigrams first, and the counts of counts of each order.
pub(super) fn adjust(
    counts: DiskCounts,
    vocabulary_size: usize,
    how: &Estimation,
    memory: usize,
) -> Result<(Vec<Adjusted>, Vec<CountsOfCounts>)> {
    let empty = Gram::empty(counts.tables.len());
    let mut levels: Vec<Adjusted> = Vec::new();
    let mut counts_of_counts = Vec::new();
    let mut contexts = Spool::default();
    for (index, table) in counts.tables.into_iter().enumerate().rev() {
        let n = index + 1;
        if n == 1 {
            contexts.end_run();
            for word in (0..vocabulary_size as u32).map(WordId) {
                contexts.push(empty.then(word), false);
            }
        }
        let mut sources = Sources {
            counted: table.entries.read()?,
            contexts: std::mem::take(&mut contexts).finish()?.read()?,
            extensions: levels.last().map(|upper| upper.by_suffix.read()).transpose()?,
        };
        let threshold = how.threshold(n);
        let counts_continuations = how.smoothing == Smoothing::KneserNey && sources.extensions.is_some();
        let mut level = LevelWriter::new(n, memory);
        let mut found = CountsOfCounts::default();
        while let Some(gram) = sources.next_gram() {
            let Gathered { mut own, predecessors, is_needed } = sources.gather(gram)?;
            if n == 1 && gram.last() == WordId::START {
                // `<s>` is never predicted.
                own = Tally::default();
            }
            let is_kept = is_needed || threshold.is_none_or(|threshold| own.expected > threshold);
            let adjusted =
                if counts_continuations { continuation_count(own, predecessors, || gram.first(n)) } else { own };
            found.add(how.smoothing, &adjusted);
            level.push(gram, own, adjusted, is_kept);
        }
        let (level, its_contexts) = level.finish()?;
        contexts = its_contexts;
        levels.push(level);
        counts_of_counts.push(found);
    }
    levels.reverse();
    counts_of_counts.reverse();
    Ok((levels, counts_of_counts))
}

/// Where the grams of one length come from: their own counts, and the order above.
struct Sources {
    counted: Reader<Gram, Tally>,
    /// Each context, and whether a gram that continues it is kept.
    contexts: Reader<Gram, bool>,
    extensions: Option<Reader<Gram, Extension>>,
}

/// What the sources say of one gram.
struct Gathered {
    own: Tally,
    /// The number of distinct words before it.
    predecessors: Tally,
    /// Whether it is the context or the suffix of a gram that is kept.
    is_needed: bool,
}

impl Sources {
    #[inline]
    fn next_gram(&self) -> Option<Gram> {
        let suffix = self.extensions.as_ref().and_then(Reader::peek).map(Gram::context);
        [self.counted.peek(), self.contexts.peek(), suffix].into_iter().flatten().min()
    }

    #[inline]
    fn gather(&mut self, gram: Gram) -> Result<Gathered> {
        let own = self.counted.next_at(gram)?.unwrap_or_default();
        let mut is_needed = false;
        while let Some(is_kept) = self.contexts.next_at(gram)? {
            is_needed |= is_kept;
        }
        let mut sure = 0;
        let mut possible: Option<Tally> = None;
        while let Some(extensions) = &mut self.extensions
            && extensions.peek().is_some_and(|rotated| rotated.context() == gram)
            && let Some((_, extension)) = extensions.next()?
        {
            is_needed |= extension.is_kept;
            if extension.present == 1.0 {
                sure += 1;
            } else {
                possible = Some(possible.unwrap_or_default() + Tally::possible(f64::from(extension.present)));
            }
        }
        let predecessors = possible.map_or(Tally::sure(sure), |possible| Tally::sure(sure) + possible);
        Ok(Gathered { own, predecessors, is_needed })
    }
}

struct LevelWriter {
    n: usize,
    nodes: Spool<Gram, (Tally, bool)>,
    by_suffix: Sorter<Gram, Extension>,
    contexts: Spool<Gram, bool>,
    last_context: Option<(Gram, bool)>,
    size: NodeIndex,
    kept: usize,
}

impl LevelWriter {
    fn new(n: usize, memory: usize) -> Self {
        LevelWriter {
            n,
            nodes: Spool::default(),
            by_suffix: Sorter::new(memory),
            contexts: Spool::default(),
            last_context: None,
            size: 0,
            kept: 0,
        }
    }

    #[inline]
    fn push(&mut self, gram: Gram, own: Tally, adjusted: Tally, is_kept: bool) {
        self.nodes.push(gram, (adjusted, is_kept));
        if self.n > 1 {
            let rotated = gram.suffix(self.n).then(gram.first(self.n));
            self.by_suffix.push(rotated, Extension { node: self.size, present: own.present, is_kept });
            let context = Some((gram.context(), is_kept));
            if context != self.last_context {
                self.contexts.push(gram.context(), is_kept);
                self.last_context = context;
            }
        }
        self.size += 1;
        // A word below the cut-off loses its count but stays in the vocabulary.
        self.kept += usize::from(is_kept || self.n == 1);
    }

    /// Also returns the contexts.
    fn finish(self) -> Result<(Adjusted, Spool<Gram, bool>)> {
        let level =
            Adjusted { nodes: self.nodes.finish()?, by_suffix: self.by_suffix.finish_on_disk()?, kept: self.kept };
        Ok((level, self.contexts))
    }
}
