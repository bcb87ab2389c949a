-- History, and what lets a project move.

-- The format that the database had when the run was made.
ALTER TABLE _run ADD COLUMN format INTEGER NOT NULL DEFAULT 2;

-- A corpus's fingerprint covers what its sentences say. `arrangement` changes with their ids, places
-- and documents, and an input records it where the object follows the corpus sentence by sentence.
ALTER TABLE _object ADD COLUMN arrangement INTEGER NOT NULL DEFAULT 0;
ALTER TABLE _input ADD COLUMN arrangement INTEGER;

-- What the file said of the words, as JSON, so that the sentence can be analysed again without it.
ALTER TABLE _sentence ADD COLUMN given TEXT;

-- `content` is the hash of the bytes alone, in hexadecimal, and `reading` the options as JSON.
-- `relative` is the path from the database's folder, and `incipit` the hash of the text's first letters.
ALTER TABLE _file ADD COLUMN content TEXT;
ALTER TABLE _file ADD COLUMN reading TEXT;
ALTER TABLE _file ADD COLUMN on_disk INTEGER NOT NULL DEFAULT 0;
ALTER TABLE _file ADD COLUMN relative TEXT;
ALTER TABLE _file ADD COLUMN incipit INTEGER;

-- The list that a vocabulary or a topic was given, as a JSON array.
CREATE TABLE _word_list (
    object_id INTEGER PRIMARY KEY REFERENCES _object ON DELETE CASCADE,
    words     TEXT NOT NULL
);

-- One row for each transaction, with the highest ids of the tables whose new rows are not recorded
-- one by one. The first row is where history begins.
CREATE TABLE _commit (
    id              INTEGER PRIMARY KEY,
    run_id          INTEGER,
    last_sentence   INTEGER NOT NULL,
    last_word       INTEGER NOT NULL,
    last_lexeme     INTEGER NOT NULL,
    last_evaluation INTEGER NOT NULL
);

-- What a transaction did to one table; src/store/history/steps.rs has the encoding.
CREATE TABLE _undo (
    id         INTEGER PRIMARY KEY,
    commit_id  INTEGER NOT NULL,
    table_name TEXT NOT NULL,
    columns    TEXT NOT NULL,
    steps      BLOB NOT NULL
);

-- Two logs, whose rows outlive what they name.
CREATE TABLE _corpus_change (
    run_id            INTEGER NOT NULL REFERENCES _run,
    corpus            TEXT NOT NULL,
    sentences_added   INTEGER NOT NULL,
    sentences_removed INTEGER NOT NULL,
    words_added       INTEGER,
    words_removed     INTEGER,
    sentences         INTEGER NOT NULL,
    words             INTEGER NOT NULL,
    PRIMARY KEY (run_id, corpus)
) WITHOUT ROWID;

CREATE TABLE _past_line (
    id                INTEGER PRIMARY KEY,
    run_id            INTEGER NOT NULL REFERENCES _run,
    experiment        TEXT NOT NULL,
    training_set      TEXT,
    condition         TEXT,
    top_n             INTEGER,
    smoothing         TEXT,
    test_corpus       TEXT,
    perplexity        REAL,
    hit_rate          REAL,
    reduction_percent REAL
);
CREATE INDEX _past_line_by_run ON _past_line (run_id, experiment);

CREATE VIEW corpus_history AS
SELECT c.run_id AS run, r.started_at, r.command, c.corpus, c.sentences_added, c.sentences_removed,
       c.words_added, c.words_removed, c.sentences, c.words
FROM _corpus_change c JOIN _run r ON r.id = c.run_id
ORDER BY c.run_id, c.corpus;

CREATE VIEW perplexity_history AS
SELECT l.run_id AS run, r.started_at, l.experiment, l.training_set, l.condition, l.top_n, l.smoothing,
       l.test_corpus, l.perplexity, l.hit_rate, l.reduction_percent
FROM _past_line l JOIN _run r ON r.id = l.run_id
ORDER BY l.run_id, l.id;

DROP VIEW _outdated;

-- Objects that `update` would change, or that are built on one that it would.
CREATE VIEW _outdated AS
WITH RECURSIVE outdated (id) AS (
    SELECT i.object_id FROM _input i JOIN _object o ON o.id = i.input_id
    WHERE i.link = 'read' AND (i.fingerprint <> o.fingerprint OR i.arrangement <> o.arrangement)
    UNION
    SELECT i.object_id FROM outdated JOIN _input i ON i.input_id = outdated.id WHERE i.link <> 'learned'
)
SELECT id FROM outdated;

-- The rest fills the new tables from what the log already knows.

UPDATE _file SET content = last.content, reading = last.reading, on_disk = last.on_disk
FROM (
    SELECT max(r.id), o.id AS corpus_id, input.value ->> 'name' AS path, input.value ->> 'fingerprint' AS content,
           r.reading, r.command = 'corpus add' AND input.value ->> 'name' NOT GLOB 'stream-*' AS on_disk
    FROM (SELECT id, command, inputs, arguments ->> 'name' AS corpus,
                 json_remove(arguments, '$.name', '$.paths', '$.user_dict', '$.document') AS reading
          FROM _run WHERE status = 'ok' AND command IN ('corpus add', 'corpus add-text') LIMIT -1) r
    JOIN _object o ON o.kind = 'corpus' AND o.name = r.corpus CROSS JOIN json_each(r.inputs) input
    GROUP BY 2, 3
) last
WHERE _file.corpus_id = last.corpus_id AND _file.path = last.path;

INSERT INTO _corpus_change
SELECT id, result ->> 'name', result ->> 'sentences_added', result ->> 'sentences_removed', NULL, NULL,
       result ->> 'sentences', result ->> 'words'
FROM _run WHERE status = 'ok' AND result ->> 'sentences_added' + result ->> 'sentences_removed' > 0;

INSERT INTO _past_line
SELECT NULL, r.id, line.value ->> 'experiment', line.value ->> 'training_set', line.value ->> 'condition',
       line.value ->> 'top_n', line.value ->> 'smoothing', line.value ->> 'test_corpus',
       line.value ->> 'perplexity', line.value ->> 'hit_rate', line.value ->> 'reduction_percent'
FROM _run r CROSS JOIN json_each(r.result, '$.rows') line
WHERE r.command = 'experiment replacement' AND r.status = 'ok';

-- An update did not log its lines, so only the present ones are known.
INSERT INTO _past_line
SELECT NULL, o.run_id, l.experiment, l.training_set, l.condition, l.top_n, l.smoothing, l.test_corpus,
       l.perplexity, l.hit_rate, l.reduction_percent
FROM perplexity_report l JOIN _object o ON o.kind = 'experiment' AND o.name = l.experiment
WHERE (o.run_id, o.name) NOT IN (SELECT run_id, experiment FROM _past_line);

-- Format 2 missed that a corpus is stale when its source's sentences have other ids or documents.
UPDATE _input SET arrangement =
    EXISTS (SELECT 1 FROM _origin g
            WHERE g.corpus_id = object_id AND NOT EXISTS (SELECT 1 FROM _sentence WHERE id = g.source_id))
    OR EXISTS (SELECT 1 FROM _place p JOIN _sentence s ON s.document_id = p.document_id
               LEFT JOIN _sentence source ON source.id = s.source_id
               LEFT JOIN _document d ON d.id = source.document_id
               WHERE p.corpus_id = object_id AND (d.number IS NOT p.number OR d.metadata IS NOT p.metadata))
WHERE link = 'read' AND (object_id, input_id) IN (SELECT id, source_id FROM _corpus WHERE content <> 'counts');

-- Format 2 multiplied Kneser-Ney's cut-offs by the largest weight, so what it measured with such a
-- model is stale.
WITH RECURSIVE corrected (id) AS (
    SELECT id FROM _object
    WHERE kind = 'lm' AND details ->> 'smoothing' = 'kneser-ney'
      AND EXISTS (SELECT 1 FROM json_each(details, '$.cutoff') WHERE value > 0)
      AND 1 <> (SELECT max(iif(instr(value, ':'), CAST(substr(value, instr(value, ':') + 1) AS REAL), 1))
                FROM json_each(details, '$.from'))
    UNION
    SELECT i.object_id FROM corrected JOIN _input i ON i.input_id = corrected.id WHERE i.link = 'live'
)
UPDATE _evaluation SET model_fingerprint = 0 WHERE model IN (SELECT name FROM _object WHERE id IN corrected);

INSERT INTO _commit
SELECT 1, (SELECT max(id) FROM _run), (SELECT coalesce(max(id), 0) FROM _sentence), (SELECT max(id) FROM _word),
       (SELECT coalesce(max(id), 0) FROM _lexeme), (SELECT coalesce(max(id), 0) FROM _evaluation);
