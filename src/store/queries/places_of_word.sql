-- The places of lemma ?3 with part of speech ?4 in corpus ?5, any of which may be empty, in context.
WITH hit AS MATERIALIZED (
    SELECT corpus, sentence_id, position, surface FROM occurrences
    WHERE ?3 IN ('', lemma) AND ?4 IN ('', pos) AND ?5 IN ('', corpus)
    LIMIT ?1 OFFSET ?2
)
SELECT corpus, sentence_id,
       (SELECT group_concat(surface, '' ORDER BY position) FROM morphemes m
        WHERE m.sentence_id = hit.sentence_id AND m.position < hit.position) AS before,
       surface,
       (SELECT group_concat(surface, '' ORDER BY position) FROM morphemes m
        WHERE m.sentence_id = hit.sentence_id AND m.position > hit.position) AS after
FROM hit
