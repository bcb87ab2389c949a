-- The sentences that match the pattern ?3, in corpus ?4 or, if that is empty, in all.
SELECT o.name AS corpus, s.id, s.text
FROM _object o CROSS JOIN _file f ON f.corpus_id = o.id CROSS JOIN _document d ON d.file_id = f.id
CROSS JOIN _sentence s ON s.document_id = d.id
WHERE o.kind = 'corpus' AND ?4 IN ('', o.name) AND s.text REGEXP ?3
LIMIT ?1 OFFSET ?2
