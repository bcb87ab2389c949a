SELECT count(*) || ' row(s) of ' || "table" || ' refer to a missing row of ' || parent
FROM pragma_foreign_key_check GROUP BY "table", parent
UNION ALL
SELECT 'counts remain of a corpus that is gone'
FROM (SELECT DISTINCT corpus_id FROM _unigram UNION SELECT DISTINCT corpus_id FROM _bigram
      UNION SELECT DISTINCT corpus_id FROM _trigram UNION SELECT DISTINCT corpus_id FROM _frame)
WHERE corpus_id NOT IN (SELECT id FROM _corpus)
