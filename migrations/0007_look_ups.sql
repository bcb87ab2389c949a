-- Counts in sorted blocks, the word index, models as rows, and imports in pieces.
--
-- Apart from _indexed and _stored_model, these tables can be worked out again from the others. They
-- have no history, and no foreign keys, which would slow bulk loads; `check` verifies them.

-- Consecutive counts of a corpus of sentences, with the keys (k1, first2, first3) to (k1, last2, last3).
-- `kind` 2 has bigrams, whose k3 is 0; 3 has trigrams; and 4 has case frames, by case, noun and verb.
-- `entries` is a JSON array of (count - 1) * span + (k2 - first2) * width + k3.
-- The rows of _bigram, _trigram and _frame are added to these counts, so they may be negative.
CREATE TABLE _block (
    id        INTEGER PRIMARY KEY,
    corpus_id INTEGER NOT NULL,
    kind      INTEGER NOT NULL,
    k1        INTEGER NOT NULL,
    last2     INTEGER NOT NULL,
    last3     INTEGER NOT NULL,
    first2    INTEGER NOT NULL,
    first3    INTEGER NOT NULL,
    width     INTEGER NOT NULL,
    entries   TEXT NOT NULL
);
CREATE INDEX _block_by_key ON _block (corpus_id, kind, k1, last2, last3, first2, first3);

-- How many words have come to a corpus or left it since its blocks were written.
CREATE TABLE _unpacked (
    corpus_id INTEGER PRIMARY KEY,
    words     INTEGER NOT NULL
);

CREATE VIEW _packed AS
SELECT b.id AS block_id, b.corpus_id, b.kind, b.first2, b.first3, b.last2, b.last3, b.k1,
       b.first2 + e.value / b.width % (b.last2 - b.first2 + 1) AS k2, e.value % b.width AS k3,
       1 + e.value / b.width / (b.last2 - b.first2 + 1) AS count
FROM _block b JOIN json_each(b.entries) e;

DROP VIEW ngram_counts;
DROP VIEW ngrams;
DROP VIEW case_frames;

-- Each order has two parts: what is in a block, with any change since, and what is in none.
-- The joins are left to the planner, which starts from the words if they are given; each BETWEEN then
-- spares it the other blocks. The casts give all parts one affinity, so that SQLite merges the view into its query.
CREATE VIEW ngrams AS
SELECT u.corpus, 1 AS n, a.text AS w1, CAST(NULL AS TEXT) AS w2, CAST(NULL AS TEXT) AS w3, g.count / u.unit AS count
FROM _unit u JOIN _unigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1
UNION ALL
SELECT u.corpus, 2, a.text, b.text, CAST(NULL AS TEXT), (p.count + coalesce(g.count, 0)) / u.unit
FROM _unit u JOIN _packed p ON p.corpus_id = u.corpus_id AND p.kind = 2
JOIN _word a ON a.id = p.k1 JOIN _word b ON b.id = p.k2 AND b.id BETWEEN p.first2 AND p.last2
LEFT JOIN _bigram g ON (g.corpus_id, g.w1, g.w2) = (p.corpus_id, p.k1, p.k2)
WHERE p.count + coalesce(g.count, 0) <> 0
UNION ALL
SELECT u.corpus, 2, a.text, b.text, CAST(NULL AS TEXT), g.count / u.unit
FROM _unit u JOIN _bigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1 JOIN _word b ON b.id = g.w2
WHERE NOT EXISTS (SELECT 1 FROM _packed p WHERE p.k2 = b.id AND p.block_id = (
    SELECT id FROM _block WHERE (corpus_id, kind, k1) = (g.corpus_id, 2, g.w1) AND last2 >= g.w2 ORDER BY last2))
UNION ALL
SELECT u.corpus, 3, a.text, b.text, c.text, (p.count + coalesce(g.count, 0)) / u.unit
FROM _unit u JOIN _packed p ON p.corpus_id = u.corpus_id AND p.kind = 3
JOIN _word a ON a.id = p.k1 JOIN _word b ON b.id = p.k2 AND b.id BETWEEN p.first2 AND p.last2
JOIN _word c ON c.id = p.k3 AND (b.id, c.id) BETWEEN (+p.first2, p.first3) AND (+p.last2, p.last3)
LEFT JOIN _trigram g ON (g.corpus_id, g.w1, g.w2, g.w3) = (p.corpus_id, p.k1, p.k2, p.k3)
WHERE p.count + coalesce(g.count, 0) <> 0
UNION ALL
SELECT u.corpus, 3, a.text, b.text, c.text, g.count / u.unit
FROM _unit u JOIN _trigram g ON g.corpus_id = u.corpus_id
JOIN _word a ON a.id = g.w1 JOIN _word b ON b.id = g.w2 JOIN _word c ON c.id = g.w3
WHERE NOT EXISTS (SELECT 1 FROM _packed p WHERE p.k3 = c.id AND p.k2 = b.id AND p.block_id = (
    SELECT id FROM _block WHERE (corpus_id, kind, k1) = (g.corpus_id, 3, g.w1) AND (last2, last3) >= (+g.w2, +g.w3)
    ORDER BY last2, last3));

CREATE VIEW ngram_counts AS
SELECT corpus, n, w1 || coalesce(' ' || w2, '') || coalesce(' ' || w3, '') AS ngram, count FROM ngrams;

CREATE VIEW case_frames AS
SELECT u.corpus, c.particle AS case_marker, noun.text AS noun, verb.text AS verb,
       (p.count + coalesce(f.count, 0)) / u.unit AS count
FROM _unit u CROSS JOIN _case c JOIN _packed p ON p.corpus_id = u.corpus_id AND p.kind = 4 AND p.k1 = c.id
JOIN _word noun ON noun.id = p.k2 AND noun.id BETWEEN p.first2 AND p.last2 JOIN _word verb ON verb.id = p.k3
LEFT JOIN _frame f ON (f.corpus_id, f.case_id, f.noun_id, f.verb_id) = (p.corpus_id, p.k1, p.k2, p.k3)
WHERE p.count + coalesce(f.count, 0) <> 0
UNION ALL
SELECT u.corpus, c.particle, noun.text, verb.text, f.count / u.unit
FROM _unit u CROSS JOIN _case c JOIN _frame f ON f.corpus_id = u.corpus_id AND f.case_id = c.id
JOIN _word noun ON noun.id = f.noun_id JOIN _word verb ON verb.id = f.verb_id
WHERE NOT EXISTS (SELECT 1 FROM _packed p WHERE p.k3 = verb.id AND p.k2 = noun.id AND p.block_id = (
    SELECT id FROM _block
    WHERE (corpus_id, kind, k1) = (f.corpus_id, 4, f.case_id) AND (last2, last3) >= (+f.noun_id, +f.verb_id)
    ORDER BY last2, last3));

-- The corpora whose index the user has asked for.
CREATE TABLE _indexed (
    corpus_id INTEGER PRIMARY KEY REFERENCES _object ON DELETE CASCADE
);

-- Some places of a lexeme. `places` is a JSON array of (sentence - first_sentence) * width + word index.
-- A corpus has either no posting, or all its postings and pairs.
CREATE TABLE _posting (
    id             INTEGER PRIMARY KEY,
    corpus_id      INTEGER NOT NULL,
    lexeme_id      INTEGER NOT NULL,
    first_sentence INTEGER NOT NULL,
    width          INTEGER NOT NULL,
    places         TEXT NOT NULL
);
CREATE INDEX _posting_by_lexeme ON _posting (corpus_id, lexeme_id);
CREATE INDEX _lexeme_by_lemma ON _lexeme (lemma);

-- Sentences that are gone, but still in postings.
CREATE TABLE _unposted (
    sentence_id INTEGER PRIMARY KEY,
    corpus_id   INTEGER NOT NULL
);

CREATE TABLE _pair (
    corpus_id   INTEGER NOT NULL,
    sentence_id INTEGER NOT NULL,
    noun_index  INTEGER NOT NULL,
    noun_id     INTEGER NOT NULL,
    case_id     INTEGER NOT NULL,
    verb_id     INTEGER NOT NULL,
    verb_index  INTEGER NOT NULL,
    PRIMARY KEY (corpus_id, sentence_id, noun_index)
) WITHOUT ROWID;
-- The word comes first, since SQLite sorts fastest by a first column that differs.
CREATE INDEX _pair_by_noun ON _pair (noun_id, corpus_id);
CREATE INDEX _pair_by_verb ON _pair (verb_id, corpus_id);

-- Without figures, the planner takes a corpus to have ten pairs, and scans them.
ANALYZE sqlite_schema;
DELETE FROM sqlite_stat1 WHERE tbl = '_pair';
INSERT INTO sqlite_stat1 VALUES
    ('_pair', '_pair', '1000000 500000 2 1'),
    ('_pair', '_pair_by_noun', '1000000 20 20'),
    ('_pair', '_pair_by_verb', '1000000 50 50');

CREATE VIEW _posted AS
SELECT p.corpus_id, p.lexeme_id, p.first_sentence + e.value / p.width AS sentence_id, e.value % p.width AS word_index
FROM _posting p CROSS JOIN json_each(p.places) e
WHERE p.first_sentence + e.value / p.width NOT IN (SELECT sentence_id FROM _unposted);

-- The first part reads the index, and the second scans the corpora that have none. SQLite would turn an
-- EXISTS into a join, and test it last.
CREATE VIEW occurrences AS
SELECT u.corpus, CAST(p.sentence_id AS INTEGER) AS sentence_id, p.word_index + 1 AS position, l.surface, l.lemma, l.pos
FROM _unit u CROSS JOIN _lexeme l CROSS JOIN _posted p ON p.corpus_id = u.corpus_id AND p.lexeme_id = l.id
WHERE (SELECT id FROM _posting WHERE corpus_id = u.corpus_id) IS NOT NULL
UNION ALL
SELECT p.corpus, s.id, token.key + 1, l.surface, l.lemma, l.pos
FROM _place p JOIN _sentence s ON s.document_id = p.document_id
CROSS JOIN json_each(s.lexemes) token CROSS JOIN _lexeme l ON l.id = token.value
WHERE (SELECT id FROM _posting WHERE corpus_id = p.corpus_id) IS NULL;

DROP VIEW dependency_pairs;

-- In two parts, as occurrences.
CREATE VIEW dependency_pairs AS
SELECT p.sentence_id, u.corpus, noun.text AS noun, c.particle AS case_marker, verb.text AS verb,
       p.noun_index + 1 AS noun_position, p.verb_index + 1 AS verb_position
FROM _unit u CROSS JOIN _pair p ON p.corpus_id = u.corpus_id
JOIN _word noun ON noun.id = p.noun_id JOIN _word verb ON verb.id = p.verb_id CROSS JOIN _case c ON c.id = p.case_id
UNION ALL
SELECT s.id, p.corpus, noun.text, c.particle, verb.text,
       json_extract(pair.value, '$[3]') + 1, json_extract(pair.value, '$[4]') + 1
FROM _place p JOIN _sentence s ON s.document_id = p.document_id
CROSS JOIN json_each(s.pairs) pair
CROSS JOIN _word noun ON noun.id = json_extract(pair.value, '$[0]')
CROSS JOIN _case c ON c.id = json_extract(pair.value, '$[1]')
CROSS JOIN _word verb ON verb.id = json_extract(pair.value, '$[2]')
WHERE (SELECT id FROM _posting WHERE corpus_id = p.corpus_id) IS NULL;

-- The models whose n-grams the user has asked for, each with its fingerprint when they were stored,
-- and the digest of its rows.
CREATE TABLE _stored_model (
    model_id    INTEGER PRIMARY KEY REFERENCES _object ON DELETE CASCADE,
    fingerprint INTEGER NOT NULL,
    digest      INTEGER NOT NULL
);

-- Number 0 stands for no word, and has no text.
CREATE TABLE _lm_word (
    model_id INTEGER NOT NULL,
    number   INTEGER NOT NULL,
    text     TEXT,
    PRIMARY KEY (model_id, number)
) WITHOUT ROWID;
CREATE UNIQUE INDEX _lm_word_by_text ON _lm_word (model_id, text);

-- `later` has the words after the fifth, each after a space. The logarithms are in millionths.
CREATE TABLE _lm_ngram (
    model_id    INTEGER NOT NULL,
    n           INTEGER NOT NULL,
    w1          INTEGER NOT NULL,
    w2          INTEGER NOT NULL,
    w3          INTEGER NOT NULL,
    w4          INTEGER NOT NULL,
    w5          INTEGER NOT NULL,
    later       TEXT NOT NULL,
    probability INTEGER NOT NULL,
    backoff     INTEGER,
    PRIMARY KEY (model_id, n, w1, w2, w3, w4, w5, later)
) WITHOUT ROWID;

-- The list of orders lets the key be used when `n` is not given.
CREATE VIEW lm_ngrams AS
SELECT model, n, w1, w2, w3, w4, w5,
       w1 || coalesce(' ' || w2, '') || coalesce(' ' || w3, '') || coalesce(' ' || w4, '') || coalesce(' ' || w5, '')
       || later AS ngram,
       log10_probability, backoff, stale
FROM (
    SELECT o.name AS model, g.n, a.text AS w1, b.text AS w2, c.text AS w3,
           (SELECT text FROM _lm_word WHERE model_id = o.id AND number = g.w4) AS w4,
           (SELECT text FROM _lm_word WHERE model_id = o.id AND number = g.w5) AS w5,
           g.later, g.probability / 1e6 AS log10_probability, g.backoff / 1e6 AS backoff,
           s.fingerprint <> o.fingerprint OR o.id IN _outdated AS stale
    FROM _object o JOIN _stored_model s ON s.model_id = o.id
    JOIN _lm_ngram g ON g.model_id = o.id AND g.n IN (1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
    JOIN _lm_word a ON a.model_id = o.id AND a.number = g.w1
    JOIN _lm_word b ON b.model_id = o.id AND b.number = g.w2
    JOIN _lm_word c ON c.model_id = o.id AND c.number = g.w3
    WHERE o.kind = 'lm'
);

-- Has a row while a large import has committed some of its data, which no view reaches yet: the highest
-- ids from before it. If the import has died, the next writer removes whatever lies beyond them.
CREATE TABLE _unfinished (
    last_run      INTEGER NOT NULL,
    last_object   INTEGER NOT NULL,
    last_file     INTEGER NOT NULL,
    last_document INTEGER NOT NULL,
    last_sentence INTEGER NOT NULL,
    last_lexeme   INTEGER NOT NULL,
    last_word     INTEGER NOT NULL
);
