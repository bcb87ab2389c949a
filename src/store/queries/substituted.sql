-- As generated.sql, for substitutions. They expand to millions of sentences, so whole slots are
-- ruled out before any is expanded.
WITH wanted AS MATERIALIZED (
    SELECT l.id FROM _unit u CROSS JOIN _slot l ON l.corpus_id = u.corpus_id
    WHERE u.corpus = ?3 AND ?5 IN ('', (SELECT particle FROM _case WHERE id = l.case_id))
      AND (?4 IN ('', l.original) OR instr(l.choices, (SELECT ',' || id || ',[' FROM _word WHERE text = ?4)))
      AND (?6 <= 0 OR EXISTS (SELECT 1 FROM json_each(l.choices) WHERE value ->> 1 >= 1000 * ?6))
)
SELECT s.text AS source_text,
       substr(s.text, 1, place.value ->> 1)
       || (SELECT group_concat((SELECT text FROM _word WHERE id = new.value), '') FROM json_each(choice.value, '$[3]') new)
       || substr(s.text, (place.value ->> 1) + (choice.value ->> 5) + 1) AS text,
       (SELECT particle FROM _case WHERE id = l.case_id) AS case_marker,
       (choice.value ->> 1) / 1000.0 AS confidence, (choice.value ->> 0) / u.unit AS pseudo_count,
       u.corpus, s.source_id AS source_sentence_id, choice.key + 1 AS rank, l.original
FROM _unit u CROSS JOIN _origin s ON s.corpus_id = u.corpus_id
CROSS JOIN json_each(s.slots) place ON place.value ->> 2 IN wanted
CROSS JOIN _slot l ON l.id = place.value ->> 2 CROSS JOIN json_each(l.choices) choice
WHERE u.corpus = ?3 AND choice.value ->> 1 >= 1000 * ?6
  AND (?4 IN ('', l.original) OR choice.value ->> 2 = (SELECT id FROM _word WHERE text = ?4))
LIMIT ?1 OFFSET ?2
