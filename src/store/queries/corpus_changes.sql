-- Newest first.
SELECT run, replace(substr(started_at, 1, 19), 'T', ' ') AS started_utc, command, corpus,
       sentences_added, sentences_removed, sentences, words
FROM corpus_history ORDER BY run DESC, corpus LIMIT ?1 OFFSET ?2
