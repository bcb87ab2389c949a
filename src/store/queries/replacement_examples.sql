-- The best variant of each of a corpus's shortest sentences, nouns and verbs in turn, and no word twice.
SELECT source_text, text, case_marker, confidence, pseudo_count, corpus, source_sentence_id, rank, role, topic
FROM (SELECT *, min(length(source_text)) AS size FROM generated_sentences
      WHERE corpus = ? AND rank = 1 AND length(source_text) >= 12 GROUP BY original)
ORDER BY row_number() OVER (PARTITION BY role ORDER BY size, source_text), role
LIMIT 8
