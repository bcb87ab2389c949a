SELECT s.text, p.corpus, p.document, s.position, s.source_id AS source_sentence_id, p.metadata, p.analyzer
FROM _sentence s JOIN _place p ON p.document_id = s.document_id WHERE s.id = ?1
