-- The case frames of corpus ?4 in which ?3 is the noun or the verb.
SELECT noun.text AS noun, c.particle AS case_marker, verb.text AS verb, f.count / u.unit AS count
FROM _unit u CROSS JOIN _word w CROSS JOIN _frame f ON f.corpus_id = u.corpus_id AND w.id IN (+f.noun_id, +f.verb_id)
CROSS JOIN _case c ON c.id = f.case_id CROSS JOIN _word noun ON noun.id = f.noun_id CROSS JOIN _word verb ON verb.id = f.verb_id
WHERE u.corpus = ?4 AND w.text = ?3
ORDER BY f.count DESC, 1, 2, 3
LIMIT ?1 OFFSET ?2
