-- The sentences with readings that corpus ?1 has, or that its own were made from.
WITH RECURSIVE behind (id) AS (
    SELECT s.id FROM _file f CROSS JOIN _document d ON d.file_id = f.id CROSS JOIN _sentence s ON s.document_id = d.id
    WHERE f.corpus_id = ?1
    UNION
    SELECT s.source_id FROM behind CROSS JOIN _sentence s ON s.id = behind.id WHERE s.source_id IS NOT NULL
)
SELECT s.id FROM behind CROSS JOIN _sentence s ON s.id = behind.id WHERE s.given GLOB '{"transcribed":*' ORDER BY s.digest
