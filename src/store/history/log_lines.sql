INSERT INTO _past_line
SELECT NULL, ?1, experiment, training_set, condition, top_n, smoothing, test_corpus, perplexity, hit_rate, reduction_percent
FROM perplexity_report WHERE experiment = ?2 AND (?3 OR NOT stale)
