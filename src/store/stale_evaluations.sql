SELECT v.model, v.test_corpus,
       NOT EXISTS (SELECT 1 FROM _evaluation e
                   WHERE e.model = v.model AND e.test_corpus = v.test_corpus AND e.test_fingerprint = t.fingerprint)
FROM evaluations v
JOIN _object m ON m.kind = 'lm' AND m.name = v.model
JOIN _object t ON t.kind = 'corpus' AND t.name = v.test_corpus
GROUP BY v.model, v.test_corpus
HAVING min(v.stale)
ORDER BY v.model, v.test_corpus
