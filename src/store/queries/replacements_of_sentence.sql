-- What `generate replace` has made of sentence ?3, in every corpus.
SELECT g.source_text, g.text, k.particle AS case_marker, v.confidence, v.pseudo_count / u.unit AS pseudo_count,
       g.corpus, g.source_id AS source_sentence_id, g.rank, v.role, v.topic
FROM _replaced g CROSS JOIN _unit u ON u.corpus_id = g.corpus_id
CROSS JOIN _variant v ON (v.corpus_id, v.source_id, v.rank) = (g.corpus_id, g.source_id, g.rank)
CROSS JOIN _case k ON k.id = v.case_id
WHERE g.source_id = ?3 LIMIT ?1 OFFSET ?2
