SELECT document, sentences, analyzer, metadata FROM documents WHERE corpus = ?3 LIMIT ?1 OFFSET ?2
