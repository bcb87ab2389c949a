-- The public schema. Views run in stock SQLite 3.40: no extension, no maths function.
-- CROSS JOIN fixes the join order where the planner, which has no statistics, might scan.

-- Objects that `update` would change, or that are built on one that it would.
CREATE VIEW _outdated AS
WITH RECURSIVE outdated (id) AS (
    SELECT i.object_id FROM _input i JOIN _object o ON o.id = i.input_id
    WHERE i.link = 'read' AND i.fingerprint <> o.fingerprint
    UNION
    SELECT i.object_id FROM outdated JOIN _input i ON i.input_id = outdated.id WHERE i.link <> 'learned'
)
SELECT id FROM outdated;

CREATE VIEW _place AS
SELECT d.id AS document_id, o.id AS corpus_id, o.name AS corpus, f.path, f.analyzer, d.number, d.metadata,
       CASE d.number WHEN 0 THEN f.path ELSE f.path || '#' || d.number END AS document
FROM _object o JOIN _file f ON f.corpus_id = o.id JOIN _document d ON d.file_id = f.id
WHERE o.kind = 'corpus';

CREATE VIEW corpora AS
SELECT o.name, c.kind, source.name AS source,
       (SELECT count(*) FROM _file f JOIN _document d ON d.file_id = f.id WHERE f.corpus_id = c.id) AS documents,
       c.sentences, c.words, c.id IN _outdated AS stale, c.method
FROM _corpus c JOIN _object o ON o.id = c.id LEFT JOIN _object source ON source.id = c.source_id
WHERE o.kind = 'corpus';

CREATE VIEW documents AS
SELECT p.corpus, p.document, p.path, p.analyzer, p.metadata,
       (SELECT count(*) FROM _sentence s WHERE s.document_id = p.document_id) AS sentences
FROM _place p;

CREATE VIEW sentences AS
SELECT s.id, p.corpus, p.document, s.position, s.text
FROM _place p JOIN _sentence s ON s.document_id = p.document_id;

CREATE VIEW morphemes AS
SELECT s.id AS sentence_id, p.corpus, token.key + 1 AS position, l.surface, l.lemma, l.pos,
       nullif(l.pos_detail, '') AS pos_detail,
       nullif(l.conjugation_type, '') AS conjugation_type,
       nullif(l.conjugation_form, '') AS conjugation_form,
       nullif(l.reading, '') AS reading, l.is_filler,
       nullif(l.pos_subdetail, '') AS pos_subdetail,
       nullif(l.pronunciation, '') AS pronunciation,
       CASE l.mark WHEN 1 THEN 'filler' WHEN 2 THEN 'fragment' WHEN 3 THEN 'uncertain' END AS mark
FROM _place p JOIN _sentence s ON s.document_id = p.document_id
CROSS JOIN json_each(s.lexemes) token
CROSS JOIN _lexeme l ON l.id = token.value;

CREATE VIEW dependency_pairs AS
SELECT s.id AS sentence_id, p.corpus, noun.text AS noun, c.particle AS case_marker, verb.text AS verb,
       json_extract(pair.value, '$[3]') + 1 AS noun_position, json_extract(pair.value, '$[4]') + 1 AS verb_position
FROM _place p JOIN _sentence s ON s.document_id = p.document_id
CROSS JOIN json_each(s.pairs) pair
CROSS JOIN _word noun ON noun.id = json_extract(pair.value, '$[0]')
CROSS JOIN _case c ON c.id = json_extract(pair.value, '$[1]')
CROSS JOIN _word verb ON verb.id = json_extract(pair.value, '$[2]');

CREATE VIEW _unit AS
SELECT c.id AS corpus_id, o.name AS corpus, CASE c.unit WHEN 1 THEN 1 ELSE c.unit * 1.0 END AS unit
FROM _object o JOIN _corpus c ON c.id = o.id
WHERE o.kind = 'corpus';

CREATE VIEW case_frames AS
SELECT u.corpus, c.particle AS case_marker, noun.text AS noun, verb.text AS verb, f.count / u.unit AS count
FROM _unit u CROSS JOIN _frame f ON f.corpus_id = u.corpus_id
JOIN _case c ON c.id = f.case_id
JOIN _word noun ON noun.id = f.noun_id
JOIN _word verb ON verb.id = f.verb_id;

-- The `|| ''` gives all three parts one affinity, so that SQLite merges the view into its query.
CREATE VIEW ngram_counts AS
SELECT u.corpus, 1 AS n, a.text || '' AS ngram, g.count / u.unit AS count
FROM _unit u CROSS JOIN _unigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1
UNION ALL
SELECT u.corpus, 2, a.text || ' ' || b.text, g.count / u.unit
FROM _unit u CROSS JOIN _bigram g ON g.corpus_id = u.corpus_id
CROSS JOIN _word a ON a.id = g.w1 CROSS JOIN _word b ON b.id = g.w2
UNION ALL
SELECT u.corpus, 3, a.text || ' ' || b.text || ' ' || c.text, g.count / u.unit
FROM _unit u CROSS JOIN _trigram g ON g.corpus_id = u.corpus_id
CROSS JOIN _word a ON a.id = g.w1 CROSS JOIN _word b ON b.id = g.w2 CROSS JOIN _word c ON c.id = g.w3;

CREATE VIEW vocabulary_words AS
SELECT o.name AS vocabulary, v.rank, v.word, v.count
FROM _object o CROSS JOIN _vocabulary_word v ON v.vocabulary_id = o.id
WHERE o.kind = 'vocab';

CREATE VIEW plsa_topics AS
SELECT o.name AS model, c.particle AS case_marker, topic.key AS topic, topic.value AS probability
FROM _object o CROSS JOIN _plsa_case m ON m.model_id = o.id CROSS JOIN _case c ON c.id = m.case_id
CROSS JOIN json_each(m.topics) topic
WHERE o.kind = 'plsa';

CREATE VIEW plsa_words AS
SELECT o.name AS model, c.particle AS case_marker, json_extract(topic.value, '$[0]') AS topic, t.role, t.word,
       json_extract(topic.value, '$[1]') AS probability, t.offered
FROM _object o CROSS JOIN _case c CROSS JOIN _plsa_term t ON t.model_id = o.id AND t.case_id = c.id
CROSS JOIN json_each(t.topics) topic
WHERE o.kind = 'plsa';

CREATE VIEW plsa_iterations AS
SELECT o.name AS model, c.particle AS case_marker, step.key + 1 AS iteration, step.value AS log_likelihood
FROM _object o CROSS JOIN _plsa_case m ON m.model_id = o.id CROSS JOIN _case c ON c.id = m.case_id
CROSS JOIN json_each(m.likelihoods) step
WHERE o.kind = 'plsa';

CREATE VIEW generated_sentences AS
SELECT o.name AS corpus, v.source_id AS source_sentence_id,
       substr(s.text, 1, v.text_start) || v.text || substr(s.text, v.text_end + 1) AS text,
       c.method, v.original, v.replacement, k.particle AS case_marker, v.topic, v.confidence,
       v.pseudo_count * 1.0 / c.unit AS pseudo_count, v.role, v.rank, s.text AS source_text
FROM _object o CROSS JOIN _corpus c ON c.id = o.id
CROSS JOIN _variant v ON v.corpus_id = c.id
CROSS JOIN _origin s ON s.corpus_id = v.corpus_id AND s.source_id = v.source_id
CROSS JOIN _case k ON k.id = v.case_id
WHERE o.kind = 'corpus';

CREATE VIEW runs AS
SELECT id, command, arguments, seed, version, started_at, seconds, status, rows_changed,
       note, inputs, outputs, result, error
FROM _run;

CREATE VIEW evaluations AS
SELECT e.run_id AS run, e.model, e.test_corpus,
       json_extract(e.result, '$.perplexity') AS perplexity,
       json_extract(e.result, '$.adjusted_perplexity') AS adjusted_perplexity,
       json_extract(e.result, '$.oov_rate') AS oov_rate,
       json_extract(e.result, '$.hit_rate') AS hit_rate,
       (m.fingerprint IS NOT e.model_fingerprint OR t.fingerprint IS NOT e.test_fingerprint
        OR m.id IN _outdated OR t.id IN _outdated) AS stale,
       json_extract(e.result, '$.perplexity_without_oov') AS perplexity_without_oov,
       json_extract(e.result, '$.tokens') AS tokens
FROM _evaluation e
LEFT JOIN _object m ON m.kind = 'lm' AND m.name = e.model
LEFT JOIN _object t ON t.kind = 'corpus' AND t.name = e.test_corpus;

-- One row for each result of each experiment, still as JSON.
CREATE VIEW _finding AS
SELECT o.name AS experiment, o.command, o.arguments, s.position * 1000000 + row.key AS position, row.value AS row,
       EXISTS (SELECT 1 FROM json_each(s.inputs) used LEFT JOIN _object i ON i.id = CAST(used.key AS INTEGER)
               WHERE i.fingerprint IS NOT used.value OR i.id IN _outdated) AS stale
FROM _object o CROSS JOIN _step s ON s.experiment_id = o.id CROSS JOIN json_each(s.rows) row;

-- A line that no training set affects, such as `closed`, is repeated for every set.
CREATE VIEW perplexity_report AS
WITH line AS MATERIALIZED (
    SELECT experiment, position, stale,
           json_extract(row, '$.training_set') AS training_set,
           json_extract(row, '$.condition') AS condition,
           json_extract(row, '$.top_n') AS top_n,
           json_extract(row, '$.smoothing') AS smoothing,
           json_extract(arguments, '$.test') AS test_corpus,
           json_extract(row, '$.perplexity') AS perplexity,
           json_extract(row, '$.hit_rate') AS hit_rate
    FROM _finding WHERE command = 'experiment replacement'
)
SELECT l.experiment, base.training_set, l.condition, l.top_n, l.smoothing, l.test_corpus, l.perplexity, l.hit_rate,
       100 * (1 - l.perplexity / base.perplexity) AS reduction_percent, l.stale OR base.stale AS stale
FROM line base
JOIN line l ON l.experiment = base.experiment AND coalesce(l.training_set, base.training_set) = base.training_set
WHERE base.condition = 'baseline'
ORDER BY l.experiment, base.position, l.position;

CREATE VIEW perplexity_by_set AS
SELECT r.experiment, r.condition, r.top_n, r.smoothing,
       max(r.perplexity) FILTER (WHERE r.training_set = json_extract(o.arguments, '$.sets[0]')) AS set_a,
       max(r.perplexity) FILTER (WHERE r.training_set = json_extract(o.arguments, '$.sets[1]')) AS set_b,
       max(r.perplexity) FILTER (WHERE r.training_set = json_extract(o.arguments, '$.sets[2]')) AS set_c
FROM perplexity_report r JOIN _object o ON o.kind = 'experiment' AND o.name = r.experiment
GROUP BY r.experiment, r.condition, r.top_n, r.smoothing;
