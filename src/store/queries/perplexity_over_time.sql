-- Of the lines that sweep N, only the N nearest to 5, the best in *Replacement*, in each run.
SELECT experiment || ': ' || training_set || ' on ' || test_corpus AS plot,
       condition || coalesce(', N = ' || top_n, '') AS series, run, perplexity
FROM (SELECT *, rank() OVER (PARTITION BY run, experiment, training_set, condition ORDER BY abs(top_n - 5), top_n) AS nearness,
             row_number() OVER () AS place
      FROM perplexity_history ORDER BY place)
WHERE nearness = 1
UNION ALL
SELECT 'Models on ' || test_corpus, model, run, perplexity FROM evaluations
