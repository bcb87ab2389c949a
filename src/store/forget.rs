//! Erases what only removed text had left behind.

use rustc_hash::FxHashSet;

use super::sentences::numbers;
use super::{Content, CountTable, Db, Kind, LexemeId, ObjectId, StoredChoice, json};
use crate::error::Result;
use crate::japanese::{Fields, Mark, Morpheme};
use crate::ngram::{MARKERS, WordId};

/// Ids have no gaps, so rows are overwritten rather than deleted. No word can have a space in it.
const ERASED: &str = "forgotten ";

impl Db {
    /// Erases the morphemes and words that no corpus uses, and returns the number of words.
    pub fn erase_unused_words(&self) -> Result<u64> {
        let mut used_lexemes: FxHashSet<LexemeId> = FxHashSet::default();
        let mut used_words: FxHashSet<WordId> = self.words_outside_sentences()?;
        self.for_each("SELECT lexemes FROM _sentence", [], |row| {
            used_lexemes.extend(numbers(row, 0)?.map(LexemeId));
            Ok(())
        })?;
        let sql = "SELECT id, word_id FROM _lexeme WHERE lemma NOT GLOB ? || '*' OR word_id <> ?";
        for (lexeme, word) in self.all(sql, (ERASED, WordId::UNKNOWN), |row| row.try_into())? {
            if used_lexemes.contains(&lexeme) {
                used_words.insert(word);
            } else {
                self.erase_lexeme(lexeme)?;
            }
        }
        let sql = "SELECT id FROM _word WHERE id >= ? AND text NOT GLOB ? || '*'";
        let mut erased = 0;
        for word in self.all(sql, (MARKERS.len() as u32, ERASED), |row| row.get(0))? {
            if !used_words.contains(&word) {
                self.execute("UPDATE _word SET text = ? || id WHERE id = ?", (ERASED, word))?;
                erased += 1;
            }
        }
        Ok(erased)
    }

    fn erase_lexeme(&self, id: LexemeId) -> Result<()> {
        let surface = MARKERS[WordId::UNKNOWN.index()];
        let lemma = format!("{ERASED}{}", id.0);
        let digest = Morpheme::new(Fields { surface, lemma: &lemma, ..Fields::default() }, Mark::None).digest();
        let sql = "REPLACE INTO _lexeme VALUES (?, ?, ?, 0, 0, ?, ?, '', '', '', '', '', '', '')";
        self.execute(sql, (id, WordId::UNKNOWN, digest as i64, surface, lemma)).map(drop)
    }

    /// The words of case frames, generated sentences and tables of counts.
    fn words_outside_sentences(&self) -> Result<FxHashSet<WordId>> {
        let mut words: FxHashSet<WordId> = FxHashSet::default();
        let sql = "SELECT words FROM _origin UNION ALL SELECT words FROM _variant";
        self.for_each(sql, [], |row| {
            words.extend(numbers(row, 0)?.map(WordId));
            Ok(())
        })?;
        self.for_each("SELECT choices FROM _slot", [], |row| {
            for StoredChoice(_, _, replacement, new_words, ..) in json::<Vec<_>>(row, 0)? {
                words.extend(new_words.into_iter().chain([replacement]).map(WordId));
            }
            Ok(())
        })?;
        for object in self.objects()?.into_iter().filter(|object| object.kind == Kind::Corpus) {
            let corpus = self.corpus(object)?;
            self.for_each_frame(corpus.id(), |frame| words.extend([frame.context().last(), frame.last()]))?;
            if corpus.shape.content == Content::Counts {
                words.extend(self.words_of_counts(corpus.id())?);
            }
        }
        Ok(words)
    }

    fn words_of_counts(&self, corpus: ObjectId) -> Result<FxHashSet<WordId>> {
        let mut words: FxHashSet<WordId> = FxHashSet::default();
        for (n, table) in (1..).zip(CountTable::NGRAMS) {
            self.for_each_count(corpus, table, |gram, _| {
                words.extend(gram.words(n));
                Ok(())
            })?;
        }
        self.for_each_count(corpus, CountTable::Frames, |frame, _| {
            words.extend([frame.context().last(), frame.last()]);
            Ok(())
        })?;
        Ok(words)
    }

    /// The corpora of imported counts that have any of some words. They hold ids alone, which no search of text finds.
    pub(super) fn counts_with_any_of(&self, words: &[WordId]) -> Result<Vec<ObjectId>> {
        let mut holders = Vec::new();
        for object in self.objects()?.into_iter().filter(|object| object.kind == Kind::Corpus) {
            let corpus = self.corpus(object)?;
            if corpus.shape.content == Content::Counts {
                let counted = self.words_of_counts(corpus.id())?;
                holders.extend(words.iter().any(|word| counted.contains(word)).then_some(corpus.id()));
            }
        }
        Ok(holders)
    }

    /// An error may quote the file that it is about.
    pub fn erase_errors(&self) -> Result<()> {
        let sql = "UPDATE _run SET error = 'forgotten' WHERE error <> 'forgotten'";
        self.uncounted(|| self.execute(sql, []).map(drop))
    }
}
