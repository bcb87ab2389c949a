-- Every topic of model ?2 that has word ?1, each with its likeliest nouns and verbs. Those are never rare in it.
WITH own AS MATERIALIZED (
    SELECT o.id AS model_id, t.case_id, t.role, topic.value ->> 0 AS topic, topic.value ->> 1 AS probability
    FROM _object o CROSS JOIN _case c
    CROSS JOIN _plsa_term t ON t.model_id = o.id AND t.case_id = c.id AND t.role IN ('noun', 'verb') AND t.word = ?1
    CROSS JOIN json_each(t.topics) topic
    WHERE o.kind = 'plsa' AND o.name = ?2
), member AS MATERIALIZED (
    SELECT t.case_id, topic.value ->> 0 AS topic, t.role, t.word,
           row_number() OVER (PARTITION BY t.case_id, topic.value ->> 0, t.role ORDER BY topic.value ->> 1 DESC) AS rank
    FROM (SELECT DISTINCT model_id, case_id FROM own) b
    CROSS JOIN _plsa_term t ON t.model_id = b.model_id AND t.case_id = b.case_id
    CROSS JOIN json_each(t.topics) topic ON topic.value ->> 1 > 0.002
), words AS MATERIALIZED (
    SELECT case_id, topic, group_concat(word, ' ' ORDER BY rank) FILTER (WHERE role = 'noun') AS nouns,
           group_concat(word, ' ' ORDER BY rank) FILTER (WHERE role = 'verb') AS verbs
    FROM member WHERE rank <= 6 GROUP BY case_id, topic
)
SELECT ?2 AS model, (SELECT particle FROM _case WHERE id = b.case_id) AS case_marker, b.topic, b.role, b.probability,
       w.nouns, w.verbs
FROM own b LEFT JOIN words w USING (case_id, topic) ORDER BY b.probability DESC
