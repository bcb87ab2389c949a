-- Every n-gram is the end of a longer one, or else begins a sentence.
INSERT INTO _bigram
SELECT ?1, a, b, sum(count)
FROM (SELECT w2 AS a, w3 AS b, count FROM _trigram WHERE corpus_id = ?1
      UNION ALL SELECT w1, w2, count FROM _trigram WHERE corpus_id = ?1 AND w1 = 0)
WHERE NOT EXISTS (SELECT 1 FROM _bigram WHERE corpus_id = ?1)
GROUP BY a, b;

INSERT INTO _unigram
SELECT ?1, a, sum(count)
FROM (SELECT w2 AS a, count FROM _bigram WHERE corpus_id = ?1
      UNION ALL SELECT w1, count FROM _bigram WHERE corpus_id = ?1 AND w1 = 0)
WHERE NOT EXISTS (SELECT 1 FROM _unigram WHERE corpus_id = ?1)
GROUP BY a;
