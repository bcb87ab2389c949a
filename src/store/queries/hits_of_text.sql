-- How often the pattern ?1 occurs in corpus ?2 or in all, and in how many sentences.
SELECT coalesce(sum(_matches(?1, s.text)), 0), count(*)
FROM _object o CROSS JOIN _file f ON f.corpus_id = o.id CROSS JOIN _document d ON d.file_id = f.id
CROSS JOIN _sentence s ON s.document_id = d.id
WHERE o.kind = 'corpus' AND ?2 IN ('', o.name) AND s.text REGEXP ?1
