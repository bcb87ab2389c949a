//! The fixed queries of the demo, the reports and the pages. They run under the same guards as
//! users' own. Where a query is paged, `?1` is the most rows and `?2` how many to skip.

macro_rules! queries {
    ($($name:ident = $file:literal;)*) => { $(pub const $name: &str = include_str!($file);)* };
}

queries! {
    CONCORDANCE = "concordance.sql";
    CONFUSIONS = "confusions.sql";
    CORPUS_CHANGES = "corpus_changes.sql";
    DOCUMENTS = "documents.sql";
    FRAMES_OF_WORD = "frames_of_word.sql";
    GENERATED = "generated.sql";
    HITS_OF_TEXT = "hits_of_text.sql";
    PERPLEXITY_OVER_TIME = "perplexity_over_time.sql";
    PLACES_OF_WORD = "places_of_word.sql";
    REPLACEMENT = "replacement.sql";
    REPLACEMENTS_OF_SENTENCE = "replacements_of_sentence.sql";
    REPLACEMENT_EXAMPLES = "replacement_examples.sql";
    SCHEMA = "schema.sql";
    SENTENCE = "sentence.sql";
    SENTENCES_AROUND = "sentences_around.sql";
    SENTENCES_OF_DOCUMENT = "sentences_of_document.sql";
    SUBSTITUTED = "substituted.sql";
    TOPICS_OF_WORD = "topics_of_word.sql";
    WORST_UTTERANCES = "worst_utterances.sql";
}

/// The corpora that hold anything but the demo's own documents.
pub const CORPORA_OF_USERS: &str = "SELECT DISTINCT corpus FROM documents WHERE path NOT LIKE 'demo/%'";

/// How many rows [`PLACES_OF_WORD`] has in all.
pub const HITS_OF_WORD: &str =
    "SELECT count(*) FROM occurrences WHERE ?1 IN ('', lemma) AND ?2 IN ('', pos) AND ?3 IN ('', corpus)";

pub const OBJECTS: &str = "SELECT name, kind FROM _object";

pub const USERS_OF_OBJECT: &str = "SELECT DISTINCT u.kind, u.name FROM _object o JOIN _input i ON i.input_id = o.id
                                   JOIN _object u ON u.id = i.object_id WHERE o.kind = ?1 AND o.name = ?2";

pub const PARTS_OF_SPEECH: &str = "SELECT DISTINCT pos FROM _lexeme WHERE pos <> '' ORDER BY pos";

pub const DOCUMENT: &str = "SELECT analyzer, metadata, sentences FROM documents WHERE corpus = ?1 AND document = ?2";

pub const MORPHEMES_OF_SENTENCE: &str =
    "SELECT position, surface, lemma, pos, pos_detail, conjugation_form, reading, mark
                                         FROM morphemes WHERE sentence_id = ?1";

pub const BUNSETSU_OF_SENTENCE: &str = "SELECT position, text, head, head_text FROM bunsetsu WHERE sentence_id = ?1";

pub const PAIRS_OF_SENTENCE: &str =
    "SELECT noun, case_marker, verb FROM dependency_pairs WHERE sentence_id = ?1 AND corpus = ?2";

pub const REMOVAL_OF_SENTENCE: &str = "SELECT run_id AS run, text FROM _removed_sentence WHERE id = ?1";

/// Takes a model, a case, a topic, a role and a word.
pub const PROBABILITY_IN_TOPIC: &str = "SELECT probability FROM plsa_words
                                        WHERE (model, case_marker, topic, role, word) = (?1, ?2, ?3, ?4, ?5)";

pub const PROBABILITY_OF_TOPIC: &str =
    "SELECT probability FROM plsa_topics WHERE (model, case_marker, topic) = (?1, ?2, ?3)";

/// Takes a model, a case, a topic and a role.
pub const WORDS_OF_TOPIC: &str = "SELECT word, probability FROM plsa_words
                                  WHERE (model, case_marker, topic, role) = (?1, ?2, ?3, ?4) ORDER BY 2 DESC, 1 LIMIT 30";

pub const TOPICS_OF_MODEL: &str = "SELECT model, case_marker, topic, probability FROM plsa_topics WHERE model = ?3 ORDER BY 4 DESC LIMIT ?1 OFFSET ?2";

pub const NEIGHBOURS_OF_WORD: &str = "SELECT class, rank, neighbour, similarity FROM neighbours
                                      WHERE model = ?3 AND word = ?4 ORDER BY class, rank LIMIT ?1 OFFSET ?2";

pub const SUBSTITUTIONS_OF_WORD: &str = "SELECT case_marker, places, rank, replacement, similarity, pseudo_count
                                         FROM substitutions WHERE corpus = ?3 AND original = ?4 LIMIT ?1 OFFSET ?2";

pub const EVALUATIONS_OF_MODEL: &str = "SELECT run, test_corpus, perplexity, oov_rate, hit_rate, stale FROM evaluations
                                        WHERE model = ?3 ORDER BY run DESC LIMIT ?1 OFFSET ?2";

pub const EVALUATIONS_OF_RUN: &str =
    "SELECT model, test_corpus, perplexity, oov_rate, hit_rate FROM evaluations WHERE run = ?1";

pub const LINES_OF_RUN: &str =
    "SELECT experiment, training_set, condition, top_n, test_corpus, perplexity, reduction_percent
                                FROM perplexity_history WHERE run = ?1";

pub const CORPORA_OF_RUN: &str =
    "SELECT corpus, sentences_added, sentences_removed, sentences, words FROM corpus_history WHERE run = ?1";

pub const SENTENCES_OF_RUN: &str =
    "SELECT change, corpus, sentence_id, text FROM sentence_changes WHERE run = ?3 LIMIT ?1 OFFSET ?2";

pub const FILLER_EXAMPLES: &str = "SELECT source_text AS stripped, text AS restored FROM generated_sentences
                                   WHERE corpus = ? AND text <> source_text AND length(text) < 24 LIMIT 3";

pub const UNIT_EXAMPLES: &str =
    "SELECT group_concat(surface, ' ') AS units FROM morphemes WHERE corpus = ? GROUP BY sentence_id LIMIT 3";

/// Queries to start from, each with what it shows.
pub const STARTERS: [(&str, &str); 4] = [
    ("Perplexity by training set", "SELECT * FROM perplexity_by_set WHERE top_n = 5 OR top_n IS NULL"),
    (
        "Common case frames",
        "SELECT corpus, noun, verb, count FROM case_frames WHERE case_marker = 'を' ORDER BY count DESC LIMIT 10",
    ),
    ("Generated sentences", "SELECT text, original, replacement, pseudo_count FROM generated_sentences LIMIT 10"),
    ("The latest runs", "SELECT id, command, status, seconds FROM runs ORDER BY id DESC LIMIT 10"),
];

/// One experiment's rows in a view that iikae itself names.
pub fn findings(view: &str) -> String {
    format!("SELECT * FROM \"{}\" WHERE experiment = ?", view.replace('"', ""))
}
