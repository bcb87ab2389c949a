SELECT ?1 - 1,
       (SELECT coalesce(max(id), 0) FROM _object), (SELECT coalesce(max(id), 0) FROM _file),
       (SELECT coalesce(max(id), 0) FROM _document), (SELECT coalesce(max(id), 0) FROM _sentence),
       (SELECT coalesce(max(id), 0) FROM _lexeme), (SELECT max(id) FROM _word)
