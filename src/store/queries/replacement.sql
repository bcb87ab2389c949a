-- The variant of rank ?3 that corpus ?1 has of sentence ?2, with the case frame in which its word was replaced. If the
-- word stands in several frames of one case, it is the one at the place of the replacement.
SELECT g.source_text, g.text, v.original, v.replacement, v.role, k.particle AS case_marker, v.topic, v.confidence,
       v.pseudo_count / u.unit AS pseudo_count, p.noun, p.verb
FROM _unit u CROSS JOIN _replaced g ON g.corpus_id = u.corpus_id
CROSS JOIN _variant v ON (v.corpus_id, v.source_id, v.rank) = (g.corpus_id, g.source_id, g.rank)
CROSS JOIN _case k ON k.id = v.case_id
LEFT JOIN (
    SELECT (SELECT text FROM _word WHERE id = pair.value ->> 0) AS noun, pair.value ->> 1 AS case_id,
           (SELECT text FROM _word WHERE id = pair.value ->> 2) AS verb,
           pair.value ->> 3 AS noun_index, pair.value ->> 4 AS verb_index
    FROM _sentence s CROSS JOIN json_each(s.pairs) pair WHERE s.id = ?2
) p ON p.case_id = v.case_id AND v.original = iif(v.role = 'noun', p.noun, p.verb)
WHERE u.corpus = ?1 AND g.source_id = ?2 AND g.rank = ?3
ORDER BY abs(v.word_start - iif(v.role = 'noun', p.noun_index, p.verb_index)) LIMIT 1
