SELECT s.id, s.lexemes, s.chunks,
       EXISTS (SELECT 1 FROM _document d CROSS JOIN _file f ON f.id = d.file_id CROSS JOIN _corpus c ON c.id = f.corpus_id
               WHERE d.id = s.document_id AND c.method = 'tokens')
FROM _sentence s WHERE s.id > ? AND s.bunsetsu IS NULL ORDER BY s.id LIMIT ?
