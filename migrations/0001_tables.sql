-- Tables are private and begin with an underscore; the views in views.sql are the public schema.
-- Digests and fingerprints are 64-bit content hashes.

CREATE TABLE _run (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    command      TEXT NOT NULL,
    arguments    TEXT NOT NULL,
    seed         INTEGER,
    version      TEXT NOT NULL,
    started_at   TEXT NOT NULL,
    note         TEXT,
    status       TEXT NOT NULL,
    seconds      REAL NOT NULL DEFAULT 0,
    rows_changed INTEGER NOT NULL DEFAULT 0,
    inputs       TEXT NOT NULL DEFAULT '[]',
    outputs      TEXT NOT NULL DEFAULT '[]',
    result       TEXT,
    error        TEXT
);

-- Everything that has a name. `command` and `arguments` are the recipe that makes it again.
CREATE TABLE _object (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    kind        TEXT NOT NULL,
    name        TEXT NOT NULL,
    command     TEXT NOT NULL,
    arguments   TEXT NOT NULL,
    details     TEXT NOT NULL DEFAULT '{}',
    fingerprint INTEGER NOT NULL DEFAULT 0,
    owner_id    INTEGER REFERENCES _object ON DELETE SET NULL,
    run_id      INTEGER NOT NULL REFERENCES _run,
    UNIQUE (kind, name)
);

-- What each object was made from, with the input's fingerprint at the time. `link` says what a
-- change means: 'read' needs `update`, 'learned' needs `update --retrain`, 'live' applies at once.
CREATE TABLE _input (
    object_id   INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    input_id    INTEGER NOT NULL REFERENCES _object,
    link        TEXT NOT NULL,
    fingerprint INTEGER NOT NULL,
    PRIMARY KEY (object_id, input_id, link)
) WITHOUT ROWID;

CREATE TABLE _case (
    id       INTEGER PRIMARY KEY,
    particle TEXT NOT NULL UNIQUE
);
INSERT INTO _case VALUES
    (0, 'が'), (1, 'を'), (2, 'に'), (3, 'から'), (4, 'へ'), (5, 'と'), (6, 'より'), (7, 'まで'), (8, 'で');

-- Words and lexemes are shared by all corpora and never removed. Ids have no gaps.
CREATE TABLE _word (
    id   INTEGER PRIMARY KEY,
    text TEXT NOT NULL UNIQUE
);
INSERT INTO _word VALUES (0, '<s>'), (1, '</s>'), (2, '<unk>');

CREATE TABLE _lexeme (
    id               INTEGER PRIMARY KEY,
    word_id          INTEGER NOT NULL,
    digest           INTEGER NOT NULL UNIQUE,
    mark             INTEGER NOT NULL,
    is_filler        INTEGER NOT NULL,
    surface          TEXT NOT NULL,
    lemma            TEXT NOT NULL,
    pos              TEXT NOT NULL,
    pos_detail       TEXT NOT NULL,
    pos_subdetail    TEXT NOT NULL,
    conjugation_type TEXT NOT NULL,
    conjugation_form TEXT NOT NULL,
    reading          TEXT NOT NULL,
    pronunciation    TEXT NOT NULL
);

-- Counts are whole numbers; one occurrence is `unit` of them.
CREATE TABLE _corpus (
    id        INTEGER PRIMARY KEY REFERENCES _object ON DELETE CASCADE,
    kind      TEXT NOT NULL,
    content   TEXT NOT NULL,
    method    TEXT,
    source_id INTEGER REFERENCES _object ON DELETE SET NULL,
    unit      INTEGER NOT NULL,
    sentences INTEGER NOT NULL DEFAULT 0,
    words     INTEGER NOT NULL DEFAULT 0
);

-- `digest` covers the bytes and how they were read; `analyzer` names what cut the words.
CREATE TABLE _file (
    id        INTEGER PRIMARY KEY,
    corpus_id INTEGER NOT NULL REFERENCES _corpus ON DELETE CASCADE,
    path      TEXT NOT NULL,
    digest    INTEGER NOT NULL,
    analyzer  TEXT NOT NULL,
    UNIQUE (corpus_id, path)
);

-- Number 0 is the file itself; its parts count from 1.
CREATE TABLE _document (
    id       INTEGER PRIMARY KEY,
    file_id  INTEGER NOT NULL REFERENCES _file ON DELETE CASCADE,
    number   INTEGER NOT NULL,
    metadata TEXT,
    UNIQUE (file_id, number)
);

-- A sentence never changes, except for its place, and its id is never used again.
-- `key` recognises it when its file is read again; `digest` covers its analysis too.
-- `lexemes` is a JSON array of ids, and `pairs` one of
-- [noun word, case, verb word, noun index, verb start, verb end].
CREATE TABLE _sentence (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    document_id INTEGER NOT NULL REFERENCES _document ON DELETE CASCADE,
    position    INTEGER NOT NULL,
    key         INTEGER NOT NULL,
    digest      INTEGER NOT NULL,
    source_id   INTEGER,
    lexemes     TEXT NOT NULL,
    pairs       TEXT NOT NULL,
    chunks      TEXT,
    text        TEXT NOT NULL
);
CREATE INDEX _sentence_by_place ON _sentence (document_id, position, key);

-- The count tables have no foreign keys, which would slow bulk loads; `check` verifies them.
CREATE TABLE _unigram (
    corpus_id INTEGER NOT NULL,
    w1        INTEGER NOT NULL,
    count     INTEGER NOT NULL,
    PRIMARY KEY (corpus_id, w1)
) WITHOUT ROWID;

CREATE TABLE _bigram (
    corpus_id INTEGER NOT NULL,
    w1        INTEGER NOT NULL,
    w2        INTEGER NOT NULL,
    count     INTEGER NOT NULL,
    PRIMARY KEY (corpus_id, w1, w2)
) WITHOUT ROWID;

CREATE TABLE _trigram (
    corpus_id INTEGER NOT NULL,
    w1        INTEGER NOT NULL,
    w2        INTEGER NOT NULL,
    w3        INTEGER NOT NULL,
    count     INTEGER NOT NULL,
    PRIMARY KEY (corpus_id, w1, w2, w3)
) WITHOUT ROWID;

CREATE TABLE _frame (
    corpus_id INTEGER NOT NULL,
    case_id   INTEGER NOT NULL,
    noun_id   INTEGER NOT NULL,
    verb_id   INTEGER NOT NULL,
    count     INTEGER NOT NULL,
    PRIMARY KEY (corpus_id, case_id, noun_id, verb_id)
) WITHOUT ROWID;

CREATE TABLE _vocabulary_word (
    vocabulary_id INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    rank          INTEGER NOT NULL,
    word          TEXT NOT NULL,
    count         REAL NOT NULL,
    PRIMARY KEY (vocabulary_id, rank)
) WITHOUT ROWID;

-- `topics` and `likelihoods` are JSON arrays, by topic and by iteration.
CREATE TABLE _plsa_case (
    model_id    INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    case_id     INTEGER NOT NULL REFERENCES _case,
    topics      TEXT NOT NULL,
    likelihoods TEXT NOT NULL,
    PRIMARY KEY (model_id, case_id)
);

-- `topics` is a JSON array of [topic, probability].
CREATE TABLE _plsa_term (
    model_id         INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    case_id          INTEGER NOT NULL,
    role             TEXT NOT NULL,
    word             TEXT NOT NULL,
    offered          INTEGER NOT NULL,
    subclass         TEXT NOT NULL,
    topics           TEXT NOT NULL,
    PRIMARY KEY (model_id, case_id, role, word)
);

-- A source sentence that a corpus of edits has seen. It is copied, so that the corpus stays whole
-- between the removal of the sentence and the next `update`. For substitutions, `slots` is a JSON
-- array of [word index, character index, slot].
CREATE TABLE _origin (
    corpus_id INTEGER NOT NULL REFERENCES _corpus ON DELETE CASCADE,
    source_id INTEGER NOT NULL,
    digest    INTEGER NOT NULL,
    words     TEXT NOT NULL,
    text      TEXT NOT NULL,
    slots     TEXT,
    PRIMARY KEY (corpus_id, source_id)
);

-- A generated sentence, as a change to a span of its origin's words and of its characters.
CREATE TABLE _variant (
    corpus_id    INTEGER NOT NULL,
    source_id    INTEGER NOT NULL,
    rank         INTEGER NOT NULL,
    word_start   INTEGER NOT NULL,
    word_end     INTEGER NOT NULL,
    words        TEXT NOT NULL,
    pseudo_count INTEGER NOT NULL,
    text_start   INTEGER NOT NULL,
    text_end     INTEGER NOT NULL,
    text         TEXT NOT NULL,
    original     TEXT NOT NULL,
    replacement  TEXT NOT NULL,
    role         TEXT NOT NULL,
    case_id      INTEGER NOT NULL,
    topic        INTEGER NOT NULL,
    confidence   REAL NOT NULL,
    PRIMARY KEY (corpus_id, source_id, rank),
    FOREIGN KEY (corpus_id, source_id) REFERENCES _origin ON DELETE CASCADE
) WITHOUT ROWID;

-- The replacements for one word in one kind of context, shared by `uses` places. `choices` is a JSON
-- array of [weight, cosine in thousandths, replacement, [new words], words replaced, characters replaced].
CREATE TABLE _slot (
    id        INTEGER PRIMARY KEY,
    corpus_id INTEGER NOT NULL REFERENCES _corpus ON DELETE CASCADE,
    digest    INTEGER NOT NULL,
    uses      INTEGER NOT NULL,
    original  TEXT NOT NULL,
    case_id   INTEGER,
    choices   TEXT NOT NULL,
    UNIQUE (corpus_id, digest)
);

-- `neighbours` is a JSON array of [number, cosine in thousandths], and `frames` one of [hash, count].
CREATE TABLE _neighbour_term (
    model_id         INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    number           INTEGER NOT NULL,
    class            TEXT NOT NULL,
    word             TEXT NOT NULL,
    conjugation_type TEXT NOT NULL,
    count            INTEGER NOT NULL,
    neighbours       TEXT NOT NULL,
    frames           TEXT NOT NULL,
    PRIMARY KEY (model_id, number)
);

-- The numbers of filler models and unit trees, and the candidates of topic adaptation.
CREATE TABLE _parameter (
    object_id INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    part      TEXT NOT NULL,
    context   TEXT NOT NULL,
    outcome   TEXT NOT NULL,
    value     REAL NOT NULL,
    PRIMARY KEY (object_id, part, context, outcome)
) WITHOUT ROWID;

-- The n-grams of an imported model, packed. Its words are in _vocabulary_word.
CREATE TABLE _listed (
    model_id INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    n        INTEGER NOT NULL,
    part     INTEGER NOT NULL,
    entries  BLOB NOT NULL,
    PRIMARY KEY (model_id, n, part)
);

-- A log: rows name their model and text, and outlive both.
CREATE TABLE _evaluation (
    id                INTEGER PRIMARY KEY,
    run_id            INTEGER NOT NULL REFERENCES _run,
    model             TEXT NOT NULL,
    model_fingerprint INTEGER NOT NULL,
    test_corpus       TEXT NOT NULL,
    test_fingerprint  INTEGER NOT NULL,
    result            TEXT NOT NULL
);

-- A finished part of an experiment, or the trials of `lm auto`.
-- `inputs` is a JSON object from object id to fingerprint, and
-- `rows` a JSON array of result rows.
CREATE TABLE _step (
    experiment_id INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    name          TEXT NOT NULL,
    position      INTEGER NOT NULL,
    inputs        TEXT NOT NULL,
    rows          TEXT NOT NULL,
    PRIMARY KEY (experiment_id, name)
);
