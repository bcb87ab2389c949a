-- What a researcher asks of a project: speakers, bunsetsu, the words and scores of generated sentences, what a run
-- changed, and tags for runs.

-- For each bunsetsu, where its words end and how many bunsetsu later its head is, which is 0 for none. SQL cannot
-- parse, so the program fills this in for the sentences that exist.
ALTER TABLE _sentence ADD COLUMN bunsetsu TEXT;

-- The runs after which the model or the corpus was taken, if they were named as NAME@RUN.
ALTER TABLE _evaluation ADD COLUMN model_run INTEGER;
ALTER TABLE _evaluation ADD COLUMN test_run INTEGER;

CREATE TABLE _tag (
    name   TEXT PRIMARY KEY,
    run_id INTEGER NOT NULL
) WITHOUT ROWID;

-- History has these sentences too, but compressed, where SQL cannot read them.
CREATE TABLE _removed_sentence (
    id        INTEGER PRIMARY KEY,
    corpus_id INTEGER NOT NULL REFERENCES _corpus ON DELETE CASCADE,
    run_id    INTEGER NOT NULL,
    document  TEXT NOT NULL,
    text      TEXT NOT NULL
);
CREATE INDEX _removed_sentence_by_corpus ON _removed_sentence (corpus_id);

-- A sentence that is stored as an edit is known by its source, the position of its first new word, its rank, and the
-- digest of its row in `_origin`. Any other has 0 for the last three.
CREATE TABLE _sentence_score (
    scores_id         INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    sentence_id       INTEGER NOT NULL,
    position          INTEGER NOT NULL,
    rank              INTEGER NOT NULL,
    origin_digest     INTEGER NOT NULL,
    words             INTEGER NOT NULL,
    unknown_words     INTEGER NOT NULL,
    log10_probability REAL NOT NULL,
    perplexity        REAL NOT NULL,
    gain              REAL,
    PRIMARY KEY (scores_id, sentence_id, position, rank)
) WITHOUT ROWID;

-- A document's name is worked out, so no index has it. DISTINCT makes SQLite list the names once and index the list,
-- and the figures keep it from thinking that a file has too few documents for that to pay.
INSERT INTO sqlite_stat1 VALUES ('_document', 'sqlite_autoindex__document_1', '100000 1000 1');

DROP VIEW documents;
CREATE VIEW documents AS
SELECT p.corpus, p.document, p.path, p.analyzer, p.metadata,
       (SELECT count(*) FROM _sentence s WHERE s.document_id = p.document_id) AS sentences
FROM (SELECT DISTINCT * FROM _place) p;

CREATE INDEX _filler ON _lexeme (id) WHERE is_filler;

CREATE VIEW sentence_metadata AS
SELECT s.id AS sentence_id, p.corpus, p.document,
       json_extract(p.metadata, '$.speaker') AS speaker, json_extract(p.metadata, '$.utterance') AS utterance,
       json_extract(p.metadata, '$.start') AS start, json_extract(p.metadata, '$.end') AS "end", p.metadata,
       json_array_length(s.lexemes) AS words,
       (SELECT count(*) FROM json_each(s.lexemes) WHERE value IN (SELECT id FROM _lexeme WHERE is_filler)) AS fillers
FROM _place p JOIN _sentence s ON s.document_id = p.document_id;

CREATE VIEW _bunsetsu AS
SELECT s.id AS sentence_id, p.corpus, s.lexemes, s.bunsetsu AS all_of_them, b.key / 2 AS number, b.value AS last,
       iif(b.key = 0, 1, json_extract(s.bunsetsu, '$[' || (b.key - 2) || ']') + 1) AS first,
       b.key / 2 + nullif(json_extract(s.bunsetsu, '$[' || (b.key + 1) || ']'), 0) AS head
FROM _place p JOIN _sentence s ON s.document_id = p.document_id
CROSS JOIN json_each(s.bunsetsu) b ON b.key % 2 = 0;

-- Each span is a row of its own, so that it is worked out once, and not for every word of the sentence.
CREATE VIEW bunsetsu AS
SELECT b.sentence_id, b.corpus, b.number + 1 AS position, b.first AS first_word, b.last AS last_word,
       (SELECT group_concat(l.surface, '') FROM (SELECT b.first - 1 AS start, b.last AS stop) span
        CROSS JOIN json_each(b.lexemes) token ON token.key >= span.start AND token.key < span.stop
        CROSS JOIN _lexeme l ON l.id = token.value) AS text,
       b.head + 1 AS head,
       (SELECT group_concat(l.surface, '')
        FROM (SELECT iif(b.head > 0, json_extract(b.all_of_them, '$[' || (2 * b.head - 2) || ']'), b.head) AS start,
                     json_extract(b.all_of_them, '$[' || (2 * b.head) || ']') AS stop) span
        CROSS JOIN json_each(b.lexemes) token ON token.key >= span.start AND token.key < span.stop
        CROSS JOIN _lexeme l ON l.id = token.value) AS head_text
FROM _bunsetsu b;

-- The two kinds of edit in the same columns. Spans count from 0, and leave out their end.
CREATE VIEW _replaced AS
SELECT o.id AS corpus_id, o.name AS corpus, s.source_id, s.digest, v.rank, s.words AS old_words, v.words AS new_words,
       v.word_start, v.word_end, v.original, v.replacement, s.text AS source_text,
       substr(s.text, 1, v.text_start) || v.text || substr(s.text, v.text_end + 1) AS text
FROM _object o CROSS JOIN _origin s ON s.corpus_id = o.id
CROSS JOIN _variant v ON v.corpus_id = s.corpus_id AND v.source_id = s.source_id
WHERE o.kind = 'corpus';

CREATE VIEW _substituted AS
SELECT o.id AS corpus_id, o.name AS corpus, s.source_id, choice.key + 1 AS rank, s.words AS old_words,
       json_extract(choice.value, '$[3]') AS new_words, json_extract(place.value, '$[0]') AS word_start,
       json_extract(place.value, '$[0]') + json_extract(choice.value, '$[4]') AS word_end,
       substr(s.text, 1, json_extract(place.value, '$[1]'))
       || (SELECT group_concat((SELECT text FROM _word WHERE id = new.value), '') FROM json_each(choice.value, '$[3]') new)
       || substr(s.text, json_extract(place.value, '$[1]') + json_extract(choice.value, '$[5]') + 1) AS text
FROM _object o CROSS JOIN _origin s ON s.corpus_id = o.id CROSS JOIN json_each(s.slots) place
CROSS JOIN _slot l ON l.id = json_extract(place.value, '$[2]') CROSS JOIN json_each(l.choices) choice
WHERE o.kind = 'corpus';

CREATE VIEW generated_words AS
SELECT e.corpus, e.source_id AS source_sentence_id, +e.rank AS rank, e.word_start + 1 AS replaced_at, e.text,
       token.key + 1 AS position, w.text AS word,
       token.key >= e.word_start AND token.key < e.word_start + json_array_length(e.new_words) AS is_new
FROM _replaced e
CROSS JOIN json_each((SELECT json_group_array(value) FROM (
    SELECT value FROM json_each(e.old_words) WHERE key < e.word_start
    UNION ALL SELECT value FROM json_each(e.new_words)
    UNION ALL SELECT value FROM json_each(e.old_words) WHERE key >= e.word_end))) token
CROSS JOIN _word w ON w.id = token.value
UNION ALL
SELECT e.corpus, e.source_id, e.rank, e.word_start + 1, e.text, token.key + 1, w.text,
       token.key >= e.word_start AND token.key < e.word_start + json_array_length(e.new_words)
FROM _substituted e
CROSS JOIN json_each((SELECT json_group_array(value) FROM (
    SELECT value FROM json_each(e.old_words) WHERE key < e.word_start
    UNION ALL SELECT value FROM json_each(e.new_words)
    UNION ALL SELECT value FROM json_each(e.old_words) WHERE key >= e.word_end))) token
CROSS JOIN _word w ON w.id = token.value
UNION ALL
SELECT o.name, s.source_id, NULL, NULL, +s.text, token.key + 1, w.text, NULL
FROM _object o CROSS JOIN _corpus c ON c.id = o.id AND c.kind = 'generated'
CROSS JOIN _file f ON f.corpus_id = c.id CROSS JOIN _document d ON d.file_id = f.id
CROSS JOIN _sentence s ON s.document_id = d.id CROSS JOIN json_each(s.lexemes) token
CROSS JOIN _lexeme l ON l.id = token.value CROSS JOIN _word w ON w.id = l.word_id
WHERE o.kind = 'corpus';

CREATE VIEW _scored AS
SELECT o.name, json_extract(o.arguments, '$.lm') AS model, c.id AS corpus_id, c.name AS corpus, k.content,
       o.id IN _outdated AS stale, o.id AS scores_id
FROM _object o CROSS JOIN _object c ON c.kind = 'corpus' AND c.name = json_extract(o.arguments, '$.on')
CROSS JOIN _corpus k ON k.id = c.id
WHERE o.kind = 'scores';

-- A score whose sentence is gone, or has been made anew, is left out.
CREATE VIEW sentence_scores AS
SELECT o.name, o.model, o.corpus, +s.id AS sentence_id, +s.source_id AS source_sentence_id, NULL AS rank,
       NULL AS replaced_at, +s.text AS text, NULL AS original, NULL AS replacement,
       r.words, r.unknown_words, r.log10_probability, r.perplexity, r.gain, o.stale
FROM _scored o CROSS JOIN _sentence_score r ON r.scores_id = o.scores_id AND o.content = 'sentences'
CROSS JOIN _sentence s ON s.id = r.sentence_id AND r.rank = 0
UNION ALL
SELECT o.name, o.model, o.corpus, NULL, +r.sentence_id, +r.rank, +r.position, e.text, +e.original, +e.replacement,
       r.words, r.unknown_words, r.log10_probability, r.perplexity, r.gain, o.stale
FROM _scored o CROSS JOIN _sentence_score r ON r.scores_id = o.scores_id AND o.content = 'variants'
CROSS JOIN _replaced e ON (e.corpus_id, e.source_id, e.rank, e.digest) = (o.corpus_id, r.sentence_id, r.rank, r.origin_digest)
UNION ALL
SELECT o.name, o.model, o.corpus, NULL, +r.sentence_id, +r.rank, +r.position,
       substr(s.text, 1, json_extract(place.value, '$[1]'))
       || (SELECT group_concat((SELECT text FROM _word WHERE id = new.value), '')
           FROM json_each(l.choices, '$[' || (r.rank - 1) || '][3]') new)
       || substr(s.text, json_extract(place.value, '$[1]') + json_extract(l.choices, '$[' || (r.rank - 1) || '][5]') + 1),
       +l.original, +(SELECT text FROM _word WHERE id = json_extract(l.choices, '$[' || (r.rank - 1) || '][2]')),
       r.words, r.unknown_words, r.log10_probability, r.perplexity, r.gain, o.stale
FROM _scored o CROSS JOIN _origin s ON s.corpus_id = o.corpus_id AND o.content = 'slots'
CROSS JOIN json_each(s.slots) place CROSS JOIN _slot l ON l.id = json_extract(place.value, '$[2]')
CROSS JOIN _sentence_score r ON r.scores_id = o.scores_id AND r.sentence_id = s.source_id
     AND r.position = json_extract(place.value, '$[0]') + 1 AND r.origin_digest = s.digest;

-- The ids of sentences only grow, so those of a transaction lie between its mark and the one before.
CREATE VIEW _new_ids AS
SELECT c.run_id, (SELECT last_sentence FROM _commit WHERE id < c.id ORDER BY id DESC) + 1 AS first, c.last_sentence AS last
FROM _commit c;

CREATE VIEW sentence_changes AS
SELECT n.run_id AS run, o.name AS corpus, 'added' AS change, s.id AS sentence_id,
       CASE d.number WHEN 0 THEN f.path ELSE f.path || '#' || d.number END AS document, s.text
FROM _new_ids n CROSS JOIN _sentence s ON s.id BETWEEN n.first AND n.last
CROSS JOIN _document d ON d.id = s.document_id CROSS JOIN _file f ON f.id = d.file_id
CROSS JOIN _object o ON o.id = f.corpus_id
UNION ALL
SELECT n.run_id, o.name, 'added', r.id, +r.document, r.text
FROM _new_ids n CROSS JOIN _removed_sentence r ON r.id BETWEEN n.first AND n.last
CROSS JOIN _object o ON o.id = r.corpus_id
UNION ALL
SELECT r.run_id, o.name, 'removed', r.id, +r.document, r.text
FROM _removed_sentence r CROSS JOIN _object o ON o.id = r.corpus_id;

CREATE VIEW tags AS
SELECT name AS tag, run_id AS run FROM _tag;

-- What is past cannot change.
DROP VIEW evaluations;
CREATE VIEW evaluations AS
SELECT e.run_id AS run, e.model, e.test_corpus,
       json_extract(e.result, '$.perplexity') AS perplexity,
       json_extract(e.result, '$.adjusted_perplexity') AS adjusted_perplexity,
       json_extract(e.result, '$.oov_rate') AS oov_rate,
       json_extract(e.result, '$.hit_rate') AS hit_rate,
       ((e.model_run IS NULL AND (m.fingerprint IS NOT e.model_fingerprint OR m.id IN _outdated))
        OR (e.test_run IS NULL AND (t.fingerprint IS NOT e.test_fingerprint OR t.id IN _outdated))) AS stale,
       json_extract(e.result, '$.perplexity_without_oov') AS perplexity_without_oov,
       json_extract(e.result, '$.tokens') AS tokens,
       json_extract(e.result, '$.perplexity_on_fillers') AS perplexity_on_fillers,
       json_extract(e.result, '$.perplexity_on_other_words') AS perplexity_on_other_words
FROM _evaluation e
LEFT JOIN _object m ON m.kind = 'lm' AND m.name = e.model
LEFT JOIN _object t ON t.kind = 'corpus' AND t.name = e.test_corpus;
