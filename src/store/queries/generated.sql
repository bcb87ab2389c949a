-- The sentences of corpus ?3, filtered by word ?4, case ?5 and least confidence ?6.
SELECT source_text, text, case_marker, confidence, pseudo_count, corpus, source_sentence_id, rank, role, topic
FROM generated_sentences
WHERE corpus = ?3 AND (?4 IN ('', original, replacement) OR (original IS NULL AND instr(text, ?4)))
  AND ?5 IN ('', case_marker) AND coalesce(confidence, 1) >= ?6
LIMIT ?1 OFFSET ?2
