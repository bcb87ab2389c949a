-- N-grams by their words, and what comparisons of two models keep.

-- The joins are left to the planner, which starts from the words if they are given. The casts give all
-- three parts one affinity, so that SQLite merges the view into its query.
CREATE VIEW ngrams AS
SELECT u.corpus, 1 AS n, a.text AS w1, CAST(NULL AS TEXT) AS w2, CAST(NULL AS TEXT) AS w3, g.count / u.unit AS count
FROM _unit u JOIN _unigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1
UNION ALL
SELECT u.corpus, 2, a.text, b.text, CAST(NULL AS TEXT), g.count / u.unit
FROM _unit u JOIN _bigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1 JOIN _word b ON b.id = g.w2
UNION ALL
SELECT u.corpus, 3, a.text, b.text, c.text, g.count / u.unit
FROM _unit u JOIN _trigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1 JOIN _word b ON b.id = g.w2 JOIN _word c ON c.id = g.w3;

-- A token after the words `w1` and `w2`, with each model's log10 probability and n-gram length.
CREATE TABLE _token_score (
    comparison_id INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    sentence_id   INTEGER NOT NULL,
    position      INTEGER NOT NULL,
    w1            INTEGER,
    w2            INTEGER NOT NULL,
    word          INTEGER NOT NULL,
    first         REAL NOT NULL,
    second        REAL NOT NULL,
    first_length  INTEGER NOT NULL,
    second_length INTEGER NOT NULL,
    PRIMARY KEY (comparison_id, sentence_id, position)
) WITHOUT ROWID;

CREATE VIEW token_scores AS
SELECT o.name AS comparison, t.sentence_id, t.position, a.text AS w1, b.text AS w2, c.text AS word,
       t.first AS first_log10_probability, t.second AS second_log10_probability, t.second - t.first AS gain,
       t.first_length AS first_ngram_length, t.second_length AS second_ngram_length, o.id IN _outdated AS stale
FROM _object o CROSS JOIN _token_score t ON t.comparison_id = o.id
LEFT JOIN _word a ON a.id = t.w1 CROSS JOIN _word b ON b.id = t.w2 CROSS JOIN _word c ON c.id = t.word
WHERE o.kind = 'experiment';

CREATE VIEW lm_comparisons AS
SELECT experiment,
       json_extract(row, '$.first') AS first,
       json_extract(row, '$.second') AS second,
       json_extract(row, '$.test_corpus') AS test_corpus,
       json_extract(row, '$.first_perplexity') AS first_perplexity,
       json_extract(row, '$.second_perplexity') AS second_perplexity,
       json_extract(row, '$.change_percent') AS change_percent,
       json_extract(row, '$.change_percent_low') AS change_percent_low,
       json_extract(row, '$.change_percent_high') AS change_percent_high,
       json_extract(row, '$.within_noise') AS within_noise,
       stale
FROM _finding WHERE command = 'lm compare' ORDER BY experiment;

CREATE VIEW random_margins AS
SELECT experiment,
       json_extract(row, '$.training_set') AS training_set,
       json_extract(row, '$.against_random') AS condition,
       json_extract(row, '$.top_n') AS top_n,
       json_extract(row, '$.change_percent') AS change_percent,
       json_extract(row, '$.change_percent_low') AS change_percent_low,
       json_extract(row, '$.change_percent_high') AS change_percent_high,
       json_extract(row, '$.within_noise') AS within_noise,
       stale
FROM _finding WHERE command = 'experiment replacement' AND json_extract(row, '$.against_random') IS NOT NULL
ORDER BY experiment, position;

-- As before, but without the rows of random_margins.
DROP VIEW perplexity_report;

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
    FROM _finding WHERE command = 'experiment replacement' AND json_extract(row, '$.condition') IS NOT NULL
)
SELECT l.experiment, base.training_set, l.condition, l.top_n, l.smoothing, l.test_corpus, l.perplexity, l.hit_rate,
       100 * (1 - l.perplexity / base.perplexity) AS reduction_percent, l.stale OR base.stale AS stale
FROM line base
JOIN line l ON l.experiment = base.experiment AND coalesce(l.training_set, base.training_set) = base.training_set
WHERE base.condition = 'baseline'
ORDER BY l.experiment, base.position, l.position;
