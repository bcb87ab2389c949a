-- What decoders were given, and the errors that they made.

-- The last bundle of a model, and the model's fingerprint then.
CREATE TABLE _bundle (
    model_id    INTEGER PRIMARY KEY REFERENCES _object ON DELETE CASCADE,
    fingerprint INTEGER NOT NULL
);

CREATE TABLE _pronunciation (
    model_id    INTEGER NOT NULL REFERENCES _bundle ON DELETE CASCADE,
    word        TEXT NOT NULL,
    phones      TEXT NOT NULL,
    kana        TEXT,
    source      TEXT NOT NULL,
    probability REAL NOT NULL,
    fitted_from TEXT,
    PRIMARY KEY (model_id, word, phones)
) WITHOUT ROWID;

-- A log: rows name their model and text, and outlive both. `counting` and `result` are JSON.
CREATE TABLE _recognition (
    id                INTEGER PRIMARY KEY,
    run_id            INTEGER NOT NULL REFERENCES _run,
    model             TEXT NOT NULL,
    model_fingerprint INTEGER NOT NULL,
    test_corpus       TEXT,
    reference         TEXT NOT NULL,
    counting          TEXT NOT NULL,
    utterances        INTEGER NOT NULL,
    result            TEXT NOT NULL
);

-- The sentences whose transcriber wrote how they were said.
CREATE INDEX _sentence_with_readings ON _sentence (id) WHERE given GLOB '{"transcribed":*';

CREATE VIEW pronunciations AS
SELECT o.name AS model, p.word, p.kana, p.phones, p.source, p.probability, p.fitted_from,
       b.fingerprint <> o.fingerprint OR o.id IN _outdated AS stale
FROM _object o CROSS JOIN _bundle b ON b.model_id = o.id CROSS JOIN _pronunciation p ON p.model_id = o.id
WHERE o.kind = 'lm';

-- The perplexity is the latest that was measured with the very model that was scored.
CREATE VIEW recognition_errors AS
SELECT r.run_id AS run, r.model, r.reference, r.utterances,
       json_extract(r.counting, '$.unit') AS unit,
       json_extract(r.counting, '$.ignore_punctuation') AS ignore_punctuation,
       json_extract(r.counting, '$.ignore_fillers') AS ignore_fillers,
       json_extract(r.result, '$.words') AS units,
       json_extract(r.result, '$.substitutions') AS substitutions,
       json_extract(r.result, '$.deletions') AS deletions,
       json_extract(r.result, '$.insertions') AS insertions,
       json_extract(r.result, '$.error_rate') AS error_rate,
       json_extract(r.result, '$.error_rate_low') AS error_rate_low,
       json_extract(r.result, '$.error_rate_high') AS error_rate_high,
       coalesce(r.test_corpus, e.test_corpus) AS test_corpus,
       json_extract(e.result, '$.perplexity') AS perplexity,
       m.fingerprint IS NOT r.model_fingerprint OR m.id IN _outdated AS stale
FROM _recognition r
LEFT JOIN _object m ON m.kind = 'lm' AND m.name = r.model
LEFT JOIN _evaluation e ON e.id = (
    SELECT max(id) FROM _evaluation
    WHERE model = r.model AND model_fingerprint = r.model_fingerprint AND test_corpus = coalesce(r.test_corpus, test_corpus)
);
