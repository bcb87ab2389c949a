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

CREATE VIEW neighbours AS
SELECT o.name AS model, t.class, t.word, near.key + 1 AS rank, other.word AS neighbour,
       json_extract(near.value, '$[1]') / 1000.0 AS similarity
FROM _object o CROSS JOIN _neighbour_term t ON t.model_id = o.id CROSS JOIN json_each(t.neighbours) near
CROSS JOIN _neighbour_term other ON other.model_id = o.id AND other.number = json_extract(near.value, '$[0]')
WHERE o.kind = 'neighbours';

CREATE VIEW substitutions AS
SELECT o.name AS corpus, l.original, k.particle AS case_marker, l.uses AS places, choice.key + 1 AS rank,
       (SELECT text FROM _word WHERE id = json_extract(choice.value, '$[2]')) AS replacement,
       json_extract(choice.value, '$[1]') / 1000.0 AS similarity,
       json_extract(choice.value, '$[0]') * 1.0 / c.unit AS pseudo_count
FROM _object o CROSS JOIN _corpus c ON c.id = o.id CROSS JOIN _slot l ON l.corpus_id = c.id
LEFT JOIN _case k ON k.id = l.case_id CROSS JOIN json_each(l.choices) choice
WHERE o.kind = 'corpus';

CREATE VIEW filler_weights AS
SELECT o.name AS model, p.part AS kind, p.context AS feature, p.value AS weight
FROM _object o CROSS JOIN _parameter p ON p.object_id = o.id AND p.part IN ('feature', 'transition')
WHERE o.kind = 'fillers';

CREATE VIEW filler_counts AS
SELECT o.name AS model, p.part, p.context, p.outcome, p.value AS count
FROM _object o CROSS JOIN _parameter p ON p.object_id = o.id AND p.part IN ('insertion', 'selection', 'sequel', 'variant', 'utterance')
WHERE o.kind = 'fillers';

CREATE VIEW unit_nodes AS
SELECT o.name AS model, cut.part AS level, cut.context, CAST(seen.value AS INTEGER) AS count,
       cut.value / seen.value AS cut_probability
FROM _object o CROSS JOIN _parameter cut ON cut.object_id = o.id AND cut.outcome = 'cut'
CROSS JOIN _parameter seen ON (seen.object_id, seen.part, seen.context, seen.outcome) = (o.id, cut.part, cut.context, 'seen')
WHERE o.kind = 'units';

CREATE VIEW topic_words AS
SELECT o.name AS corpus, p.context AS word,
       max(p.value) FILTER (WHERE p.outcome = 'tf_idf') AS tf_idf,
       max(p.value) FILTER (WHERE p.outcome = 'perplexity_change') AS perplexity_change,
       max(p.outcome = 'kept' AND p.value) AS kept,
       max(p.outcome = 'in_base' AND p.value) AS in_base,
       CAST(max(p.value) FILTER (WHERE p.outcome = 'trigrams') AS INTEGER) AS trigrams
FROM _object o CROSS JOIN _parameter p ON p.object_id = o.id AND p.part = 'candidate'
WHERE o.kind = 'corpus'
GROUP BY o.name, p.context;

-- Unary plus takes a column's affinity away, for the same reason as in ngram_counts.
CREATE VIEW generated_sentences AS
SELECT o.name AS corpus, s.source_id AS source_sentence_id,
       substr(s.text, 1, v.text_start) || v.text || substr(s.text, v.text_end + 1) AS text,
       c.method, +v.original AS original, +v.replacement AS replacement, +k.particle AS case_marker,
       +v.topic AS topic, +v.confidence AS confidence, v.pseudo_count * 1.0 / c.unit AS pseudo_count,
       +v.role AS role, +v.rank AS rank, +s.text AS source_text
FROM _object o CROSS JOIN _corpus c ON c.id = o.id AND c.content = 'variants'
CROSS JOIN _origin s ON s.corpus_id = c.id
CROSS JOIN _variant v ON v.corpus_id = s.corpus_id AND v.source_id = s.source_id
CROSS JOIN _case k ON k.id = v.case_id
WHERE o.kind = 'corpus'
UNION ALL
SELECT o.name, s.source_id,
       substr(s.text, 1, json_extract(place.value, '$[1]'))
       || (SELECT group_concat((SELECT text FROM _word WHERE id = new.value), '') FROM json_each(choice.value, '$[3]') new)
       || substr(s.text, json_extract(place.value, '$[1]') + json_extract(choice.value, '$[5]') + 1),
       c.method, +l.original, +(SELECT text FROM _word WHERE id = json_extract(choice.value, '$[2]')),
       +(SELECT particle FROM _case WHERE id = l.case_id),
       NULL, json_extract(choice.value, '$[1]') / 1000.0, json_extract(choice.value, '$[0]') * 1.0 / c.unit,
       NULL, choice.key + 1, +s.text
FROM _object o CROSS JOIN _corpus c ON c.id = o.id AND c.content = 'slots'
CROSS JOIN _origin s ON s.corpus_id = c.id CROSS JOIN json_each(s.slots) place
CROSS JOIN _slot l ON l.id = json_extract(place.value, '$[2]') CROSS JOIN json_each(l.choices) choice
WHERE o.kind = 'corpus'
UNION ALL
SELECT o.name, s.source_id, +s.text, c.method, NULL, NULL, NULL, NULL, NULL, 1.0 / c.unit, NULL, NULL,
       +(SELECT text FROM _sentence WHERE id = s.source_id)
FROM _object o CROSS JOIN _corpus c ON c.id = o.id AND c.kind = 'generated'
CROSS JOIN _file f ON f.corpus_id = c.id CROSS JOIN _document d ON d.file_id = f.id
CROSS JOIN _sentence s ON s.document_id = d.id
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
       json_extract(e.result, '$.tokens') AS tokens,
       json_extract(e.result, '$.perplexity_on_fillers') AS perplexity_on_fillers,
       json_extract(e.result, '$.perplexity_on_other_words') AS perplexity_on_other_words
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

CREATE VIEW lm_trials AS
SELECT experiment AS model,
       json_extract(row, '$.step') AS step,
       json_extract(row, '$.trial') AS trial,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.gain_percent') AS gain_percent,
       json_extract(row, '$.kept') AS kept
FROM _finding WHERE command = 'lm auto' ORDER BY experiment, position;

CREATE VIEW vocabulary_report AS
SELECT experiment,
       json_extract(row, '$.training_percent') AS training_percent,
       json_extract(row, '$.training_words') AS training_words,
       json_extract(row, '$.vocabulary_size') AS vocabulary_size,
       json_extract(row, '$.cutoff') AS cutoff,
       json_extract(row, '$.ngrams') AS ngrams,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.adjusted_perplexity') AS adjusted_perplexity,
       json_extract(row, '$.oov_rate') AS oov_rate,
       json_extract(row, '$.best') AS best,
       stale
FROM _finding WHERE command = 'experiment vocabulary' ORDER BY experiment, position;

CREATE VIEW adaptation_report AS
SELECT experiment,
       json_extract(row, '$.task_corpus') AS task_corpus,
       json_extract(row, '$.general_percent') AS general_percent,
       json_extract(row, '$.vocabulary_limit') AS vocabulary_limit,
       json_extract(row, '$.vocabulary_size') AS vocabulary_size,
       json_extract(row, '$.condition') AS condition,
       json_extract(row, '$.weight') AS weight,
       json_extract(row, '$.smoothing') AS smoothing,
       json_extract(row, '$.tuning_perplexity') AS tuning_perplexity,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.adjusted_perplexity') AS adjusted_perplexity,
       json_extract(row, '$.oov_rate') AS oov_rate,
       json_extract(row, '$.condition') = 'weighted' AND row_number() OVER (
           PARTITION BY experiment, json_extract(row, '$.task_corpus'), json_extract(row, '$.condition')
           ORDER BY json_extract(row, '$.tuning_perplexity'), position) = 1 AS chosen,
       stale
FROM _finding WHERE command = 'experiment adaptation' ORDER BY experiment, position;

CREATE VIEW filler_report AS
SELECT experiment,
       json_extract(row, '$.fillers_told_apart') AS fillers_told_apart,
       json_extract(row, '$.insertion') AS insertion,
       json_extract(row, '$.omit_text') AS omit_text,
       json_extract(row, '$.selection') AS selection,
       json_extract(row, '$.samples') AS samples,
       json_extract(row, '$.standalone') AS standalone,
       json_extract(row, '$.fillers') AS fillers,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.perplexity_sd') AS perplexity_sd,
       json_extract(row, '$.adjusted_perplexity') AS adjusted_perplexity,
       json_extract(row, '$.adjusted_perplexity_sd') AS adjusted_perplexity_sd,
       json_extract(row, '$.perplexity_on_fillers') AS perplexity_on_fillers,
       json_extract(row, '$.perplexity_on_fillers_sd') AS perplexity_on_fillers_sd,
       json_extract(row, '$.perplexity_on_other_words') AS perplexity_on_other_words,
       json_extract(row, '$.perplexity_on_other_words_sd') AS perplexity_on_other_words_sd,
       stale
FROM _finding WHERE command = 'experiment fillers' AND json_extract(row, '$.insertion') IS NOT NULL
ORDER BY experiment, position;

CREATE VIEW filler_accuracy AS
SELECT experiment,
       json_extract(row, '$.fillers_told_apart') AS fillers_told_apart,
       json_extract(row, '$.insertion') AS insertion,
       json_extract(row, '$.omit_text') AS omit_text,
       json_extract(row, '$.selection') AS selection,
       json_extract(row, '$.samples') AS samples,
       json_extract(row, '$.precision') AS precision,
       json_extract(row, '$.precision_sd') AS precision_sd,
       json_extract(row, '$.recall') AS recall,
       json_extract(row, '$.recall_sd') AS recall_sd,
       json_extract(row, '$.f') AS f,
       json_extract(row, '$.f_sd') AS f_sd,
       stale
FROM _finding WHERE command = 'experiment fillers' AND json_extract(row, '$.insertion') IS NOT NULL AND json_extract(row, '$.f') IS NOT NULL
  AND json_extract(row, '$.standalone') IS NULL
ORDER BY experiment, position;

CREATE VIEW filler_curve AS
SELECT experiment,
       json_extract(row, '$.training_percent') AS training_percent,
       json_extract(row, '$.training_words') AS training_words,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.perplexity_sd') AS perplexity_sd,
       json_extract(row, '$.f') AS f,
       json_extract(row, '$.f_sd') AS f_sd,
       stale
FROM _finding WHERE command = 'experiment fillers' AND json_extract(row, '$.training_percent') IS NOT NULL
ORDER BY experiment, position;

CREATE VIEW unit_report AS
SELECT experiment,
       json_extract(row, '$.segmentation') AS segmentation,
       json_extract(row, '$.boundary_precision') AS boundary_precision,
       json_extract(row, '$.boundary_recall') AS boundary_recall,
       json_extract(row, '$.boundary_f1') AS boundary_f1,
       json_extract(row, '$.unit_types') AS unit_types,
       json_extract(row, '$.vocabulary_size') AS vocabulary_size,
       json_extract(row, '$.oov_rate') AS oov_rate,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.perplexity_per_character') AS perplexity_per_character,
       stale
FROM _finding WHERE command = 'experiment units' AND json_extract(row, '$.boundary_f1') IS NOT NULL
ORDER BY experiment, position;

CREATE VIEW unit_levels AS
SELECT experiment,
       json_extract(row, '$.level') AS level,
       json_extract(row, '$.places') AS places,
       json_extract(row, '$.places') * 1.0 / sum(json_extract(row, '$.places'))
           OVER (PARTITION BY experiment, substr(json_extract(row, '$.level'), 1, 1)) AS share,
       stale
FROM _finding WHERE command = 'experiment units' AND json_extract(row, '$.level') IS NOT NULL
ORDER BY experiment, position;

CREATE VIEW unit_coverage AS
SELECT experiment,
       json_extract(row, '$.segmentation') AS segmentation,
       json_extract(row, '$.vocabulary_size') AS vocabulary_size,
       json_extract(row, '$.coverage') AS coverage,
       stale
FROM _finding WHERE command = 'experiment units' AND json_extract(row, '$.coverage') IS NOT NULL
ORDER BY experiment, position;

CREATE VIEW topic_report AS
SELECT experiment,
       json_extract(row, '$.condition') AS condition,
       json_extract(row, '$.trigrams') AS trigrams,
       json_extract(row, '$.perplexity') AS perplexity,
       json_extract(row, '$.hit_rate') AS hit_rate,
       json_extract(row, '$.oov_rate') AS oov_rate,
       stale
FROM _finding WHERE command = 'experiment topic'
ORDER BY experiment, position;
