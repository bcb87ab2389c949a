SELECT count(*) || ' row(s) of ' || "table" || ' refer to a missing row of ' || parent
FROM pragma_foreign_key_check k
WHERE NOT EXISTS (SELECT 1 FROM _unfinished WHERE k."table" = '_document' AND k.rowid > last_document)
GROUP BY "table", parent
UNION ALL
SELECT 'counts remain of a corpus that is gone'
FROM (SELECT DISTINCT corpus_id FROM _unigram UNION SELECT DISTINCT corpus_id FROM _bigram
      UNION SELECT DISTINCT corpus_id FROM _trigram UNION SELECT DISTINCT corpus_id FROM _frame
      UNION SELECT DISTINCT corpus_id FROM _block)
WHERE corpus_id NOT IN (SELECT id FROM _corpus) AND NOT EXISTS (SELECT 1 FROM _unfinished WHERE corpus_id > last_object)
UNION ALL
SELECT 'an index remains that is not wanted'
FROM (SELECT DISTINCT corpus_id FROM _posting UNION SELECT DISTINCT corpus_id FROM _pair)
WHERE corpus_id NOT IN (SELECT corpus_id FROM _indexed)
UNION ALL
SELECT 'n-grams remain of a model that is not stored'
FROM (SELECT DISTINCT model_id FROM _lm_word UNION SELECT DISTINCT model_id FROM _lm_ngram)
WHERE model_id NOT IN (SELECT model_id FROM _stored_model)
