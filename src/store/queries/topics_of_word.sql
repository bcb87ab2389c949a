-- The topics of model ?2 in which word ?1 is likeliest, each with its likeliest nouns and verbs.
WITH best AS MATERIALIZED (
    SELECT o.id AS model_id, t.case_id, t.role, topic.value ->> 0 AS topic, topic.value ->> 1 AS probability
    FROM _object o CROSS JOIN _case c
    CROSS JOIN _plsa_term t ON t.model_id = o.id AND t.case_id = c.id AND t.role IN ('noun', 'verb') AND t.word = ?1
    CROSS JOIN json_each(t.topics) topic
    WHERE o.kind = 'plsa' AND o.name = ?2
    ORDER BY probability DESC LIMIT 6
), member AS MATERIALIZED (
    SELECT b.case_id, b.topic, t.role, t.word,
           row_number() OVER (PARTITION BY b.case_id, b.topic, t.role ORDER BY topic.value ->> 1 DESC) AS rank
    FROM (SELECT DISTINCT model_id, case_id, topic FROM best) b
    CROSS JOIN _plsa_term t ON t.model_id = b.model_id AND t.case_id = b.case_id AND instr(t.topics, '[' || b.topic || ',')
    CROSS JOIN json_each(t.topics) topic ON topic.value ->> 0 = b.topic
)
SELECT (SELECT particle FROM _case WHERE id = b.case_id) AS case_marker, b.topic, b.role, b.probability,
       (SELECT group_concat(word, ' ' ORDER BY rank) FROM member m
        WHERE (m.case_id, m.topic, m.role) = (b.case_id, b.topic, 'noun') AND rank <= 8) AS nouns,
       (SELECT group_concat(word, ' ' ORDER BY rank) FROM member m
        WHERE (m.case_id, m.topic, m.role) = (b.case_id, b.topic, 'verb') AND rank <= 6) AS verbs
FROM best b ORDER BY b.probability DESC
