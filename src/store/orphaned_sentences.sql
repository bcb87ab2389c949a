SELECT count(*)
FROM (SELECT source_id FROM _origin WHERE corpus_id = ?1
      UNION ALL
      SELECT s.source_id FROM _file f CROSS JOIN _document d ON d.file_id = f.id CROSS JOIN _sentence s ON s.document_id = d.id
      WHERE f.corpus_id = ?1 AND s.source_id IS NOT NULL) made
WHERE NOT EXISTS (SELECT 1 FROM _sentence WHERE id = made.source_id)
