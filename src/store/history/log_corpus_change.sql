INSERT INTO _corpus_change
SELECT ?1, o.name, ?2, ?3, ?4, ?5, c.sentences, c.words FROM _corpus c JOIN _object o ON o.id = c.id WHERE c.id = ?6
ON CONFLICT DO UPDATE SET
    sentences_added = sentences_added + ?2, sentences_removed = sentences_removed + ?3,
    words_added = words_added + ?4, words_removed = words_removed + ?5,
    sentences = excluded.sentences, words = excluded.words
