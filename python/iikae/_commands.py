# This file is the output of `iikae reference --python`; a test fails when the two part.
"""A method for each command. Its docstring is the command's help, and it returns what `--json` prints."""

from __future__ import annotations

from typing import Any, Literal

from ._arguments import Many, Path


class Commands:
    def _perform(self, command: str, positional: list[object], options: dict[str, object]) -> Any:
        raise NotImplementedError

    def demo(
        self,
    ) -> Any:
        """Run the whole job on small built-in data, in iikae-demo.db unless --db is given
        """
        return self._perform("demo", [], {})

    def analyze(
        self,
        file: Path | None = None,
        *,
        format: Literal["text", "lines", "tokens", "csj", "mecab", "chasen", "cabocha", "knp", "conllu", "jsonl", "csv", "tsv", "srt", "vtt", "sbv", "ass", "sudachi", "json", "xml", "elan", "textgrid", "html", "docx", "xlsx", "chat", "line-chat"] | None = None,
        encoding: str | None = None,
        documents: Literal["file", "paragraph"] | None = None,
        field: str | None = None,
        reanalyze: bool = False,
        skip_bad_lines: bool = False,
        conventions: str | float | None = None,
        strip: Many[str] | None = None,
        tier: Many[str] | None = None,
        header: Literal["y", "yes", "t", "true", "on", "1", "n", "no", "f", "false", "off", "0"] | None = None,
        user_dict: Path | None = None,
    ) -> Any:
        """Print morphemes and dependencies in CaboCha's lattice format. Needs no database

        file: The file; plain text is taken as one sentence a line [default: standard input]
        format: The files' format [default: detected]
        encoding: The files' encoding, such as shift_jis [default: detected]
        documents: What counts as one document in text, lines, tokens and csj
        field: What holds the text: a JSON field such as segments.text, an XML element, or a column, which may be given by number [default: found when unambiguous]
        reanalyze: Cut the raw text with the built-in analyser, whatever words the files give
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        conventions: What to take out besides speech: auto, none, or a list from wrappers, aozora, headers, meetings, wraps, times, rolling, ids, readings, word-tags, csj, speakers, spaces, ruby, events, loops. auto,ruby adds one to those detected, and no-ruby leaves one in [default: auto; none with --format lines or tokens]
        strip: Remove what this matches from each line; a named group becomes metadata. May be repeated
        tier: Read only this tier of ELAN and TextGrid files. May be repeated [default: those with speech]
        header: Whether a table's first row names its columns [default: detected]
        user_dict: Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary
        """
        return self._perform("analyze", [file], {"format": format, "encoding": encoding, "documents": documents, "field": field, "reanalyze": reanalyze, "skip-bad-lines": skip_bad_lines, "conventions": conventions, "strip": strip, "tier": tier, "header": header, "user-dict": user_dict})

    def corpus_add(
        self,
        name: str,
        paths: Many[Path],
        *,
        format: Literal["text", "lines", "tokens", "csj", "mecab", "chasen", "cabocha", "knp", "conllu", "jsonl", "csv", "tsv", "srt", "vtt", "sbv", "ass", "sudachi", "json", "xml", "elan", "textgrid", "html", "docx", "xlsx", "chat", "line-chat"] | None = None,
        encoding: str | None = None,
        documents: Literal["file", "paragraph"] | None = None,
        field: str | None = None,
        reanalyze: bool = False,
        skip_bad_lines: bool = False,
        conventions: str | float | None = None,
        strip: Many[str] | None = None,
        tier: Many[str] | None = None,
        header: Literal["y", "yes", "t", "true", "on", "1", "n", "no", "f", "false", "off", "0"] | None = None,
        user_dict: Path | None = None,
        sync: bool = False,
        detect: bool = False,
        dry_run: bool = False,
    ) -> Any:
        """Add files to a corpus, creating it if need be.

        A file is known again after it is renamed or the project is moved, and is read as it was before. Adding it again changes only the sentences that differ.

        name: The corpus
        paths: Files, folders or archives, or - for standard input
        format: The files' format [default: detected]
        encoding: The files' encoding, such as shift_jis [default: detected]
        documents: What counts as one document in text, lines, tokens and csj
        field: What holds the text: a JSON field such as segments.text, an XML element, or a column, which may be given by number [default: found when unambiguous]
        reanalyze: Cut the raw text with the built-in analyser, whatever words the files give
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        conventions: What to take out besides speech: auto, none, or a list from wrappers, aozora, headers, meetings, wraps, times, rolling, ids, readings, word-tags, csj, speakers, spaces, ruby, events, loops. auto,ruby adds one to those detected, and no-ruby leaves one in [default: auto; none with --format lines or tokens]
        strip: Remove what this matches from each line; a named group becomes metadata. May be repeated
        tier: Read only this tier of ELAN and TextGrid files. May be repeated [default: those with speech]
        header: Whether a table's first row names its columns [default: detected]
        user_dict: Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary. The corpus remembers it for later files, and reads it again if it has been edited
        sync: Also remove the files that are no longer in the given folders
        detect: Forget the options that these files were read with before
        dry_run: Store nothing; show the first sentences as they would be stored, and the commonest words
        """
        return self._perform("corpus add", [name, paths], {"format": format, "encoding": encoding, "documents": documents, "field": field, "reanalyze": reanalyze, "skip-bad-lines": skip_bad_lines, "conventions": conventions, "strip": strip, "tier": tier, "header": header, "user-dict": user_dict, "sync": sync, "detect": detect, "dry-run": dry_run})

    def corpus_split(
        self,
        name: str,
        *,
        dev: float | None = None,
        test: float | None = None,
        prefix: str | None = None,
        seed: int | None = None,
        by: Literal["name", "content"] | None = None,
        drop_repeats: bool = False,
    ) -> Any:
        """Deal a corpus's documents at random into NAME-train, NAME-dev and NAME-test.

        The parts are copies, which `update` keeps in step with the corpus.

        name: The corpus
        dev: The percentage of documents for NAME-dev; 0 makes no such part
        test: The percentage of documents for NAME-test; 0 makes no such part
        prefix: Begin the parts' names with this instead of NAME
        seed: The seed of the shuffle
        by: What decides a document's part [default: name, or what the parts were dealt by before]
        drop_repeats: Leave out of NAME-dev the sentences that NAME-train has too, and out of NAME-test those that either has
        """
        return self._perform("corpus split", [name], {"dev": dev, "test": test, "prefix": prefix, "seed": seed, "by": by, "drop-repeats": drop_repeats})

    def corpus_index(
        self,
        name: str,
        *,
        drop: bool = False,
    ) -> Any:
        """Index a corpus's words, so that SQL and the search page find their places at once.

        The index serves the views `occurrences` and `dependency_pairs`, and follows every change to the corpus.

        name: The corpus
        drop: Remove the index instead
        """
        return self._perform("corpus index", [name], {"drop": drop})

    def corpus_export(
        self,
        name: str,
        *,
        as_: Literal["tokens", "text", "cabocha", "conllu", "jsonl"] | None = None,
        pseudo_counts: bool = False,
        output: Path | None = None,
    ) -> Any:
        """Write a corpus out, one sentence after another

        name: The corpus; NAME@RUN is the corpus as it was after that run
        as_: The form to write
        pseudo_counts: Begin each line of tokens or text with its pseudo-count and a tab, as SRILM's -text-has-weights expects
        output: The file to write, compressed if it ends in .gz [default: standard output]
        """
        return self._perform("corpus export", [name], {"as": as_, "pseudo-counts": pseudo_counts, "output": output})

    def corpus_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("corpus list", [], {})

    def corpus_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("corpus show", [name], {})

    def corpus_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
        document: Many[Path] | None = None,
    ) -> Any:
        """Remove a corpus, or some of its documents

        name: Its name
        cascade: Also remove everything that was made from it
        document: Remove only these files, folders, or documents such as talk.txt#3
        """
        return self._perform("corpus remove", [name], {"cascade": cascade, "document": document})

    def terms_add(
        self,
        name: str,
        files: Many[Path],
        *,
        replace: bool = False,
    ) -> Any:
        """Store names and other words of your own, with their readings, for `--terms` on `lm auto` and `lm build`.

        A file has a word and its reading on each row, as CSV, tab-separated text or an Excel workbook. Optional columns are `kind` (surname, given name, person, place, organisation or noun), `like` (a word that it is used like) and `weight`. Adding a file again replaces its terms, and keeps those of the list's other files.

        name: The list
        files: The files, or - for standard input
        replace: Drop the terms of the files that were added before
        """
        return self._perform("terms add", [name, files], {"replace": replace})

    def terms_suggest(
        self,
        *,
        from_: Many[str] | None = None,
        background: Many[str] | None = None,
        errors: str | None = None,
        top: int | None = None,
        prompt: bool = False,
        output: Path | None = None,
    ) -> Any:
        """List the key words and compounds of a task, or the words that a recogniser misses most.

        The list is one that `terms add` reads. Its readings are the analyser's, so look them over.

        from_: The corpora of the task
        background: General text to compare the task with [default: the dictionary's idea of what is rare]
        errors: The errors that `score --keep` has kept
        top: The most words to list
        prompt: Write a prompt for Whisper instead, with as many of the words as its 223 tokens hold
        output: The file to write: CSV, or with tabs if it ends in .tsv [default: standard output]
        """
        return self._perform("terms suggest", [], {"from": from_, "background": background, "errors": errors, "top": top, "prompt": prompt, "output": output})

    def terms_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("terms list", [], {})

    def terms_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("terms show", [name], {})

    def terms_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("terms remove", [name], {"cascade": cascade})

    def vocab_build(
        self,
        name: str,
        *,
        from_: Many[str | float] | None = None,
        size: int | None = None,
        min_count: float | None = None,
        coverage: float | None = None,
        words: Path | None = None,
        base: str | None = None,
        speakable: bool = False,
        at_most: int | None = None,
    ) -> Any:
        """Choose the words of a model. The vocabulary then stays fixed until `update --retrain`.

        Corpora without a limit of their own are pooled under the shared limit. The vocabulary is the union of that choice, of each limited corpus's choice, and of the word list.

        name: The vocabulary
        from_: Corpora, each with an optional limit of its own: NAME:size=N, NAME:min-count=K, NAME:coverage=PERCENT or NAME:all
        size: Keep the N most frequent words
        min_count: Keep the words that occur at least K times
        coverage: Keep the fewest words that cover this percentage of the text
        words: Add the words of a list, one a line
        base: Add the words of this vocabulary. The new one then follows it and the corpora at every `update`
        speakable: Choose only among the corpora's words that can be said
        at_most: Keep the whole vocabulary within N words, by leaving out the shared choice's rarest first
        """
        return self._perform("vocab build", [name], {"from": from_, "size": size, "min-count": min_count, "coverage": coverage, "words": words, "base": base, "speakable": speakable, "at-most": at_most})

    def vocab_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("vocab list", [], {})

    def vocab_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("vocab show", [name], {})

    def vocab_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("vocab remove", [name], {"cascade": cascade})

    def plsa_train(
        self,
        name: str,
        *,
        from_: Many[str],
        topics: int | None = None,
        iterations: int | None = None,
        seed: int | None = None,
    ) -> Any:
        """Fit a topic model of noun-verb pairs for each case

        name: The model
        from_: The corpora whose case frames it learns from
        topics: Topics for each case
        iterations: Stop after this many iterations if EM has not converged
        seed: The seed of the starting point
        """
        return self._perform("plsa train", [name], {"from": from_, "topics": topics, "iterations": iterations, "seed": seed})

    def plsa_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("plsa list", [], {})

    def plsa_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("plsa show", [name], {})

    def plsa_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("plsa remove", [name], {"cascade": cascade})

    def similar(
        self,
        noun: str,
        *,
        case: str | float,
        verb: str,
        plsa: str,
        target: Literal["noun", "verb", "both"] | None = None,
        top: int | None = None,
    ) -> Any:
        """List the words that could replace a noun, or its verb, in one case pair

        noun: The noun
        case: Its particle: が, を, に, から, へ, と, より, まで or で
        verb: The verb, in base form
        plsa: The model
        target: Which word of the pair to replace
        top: How many words to list
        """
        return self._perform("similar", [noun], {"case": case, "verb": verb, "plsa": plsa, "target": target, "top": top})

    def neighbours_train(
        self,
        name: str,
        *,
        from_: Many[str],
        vocab: str | None = None,
        seed: int | None = None,
    ) -> Any:
        """Find, for each content word of a large corpus, the words that are used most like it.

        `generate neighbours --learn-from` does this by itself; a model of its own can serve many corpora.

        name: The model
        from_: The corpora to learn from
        vocab: Offer only words of this vocabulary
        seed: The seed of the SVD's starting point
        """
        return self._perform("neighbours train", [name], {"from": from_, "vocab": vocab, "seed": seed})

    def neighbours_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("neighbours list", [], {})

    def neighbours_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("neighbours show", [name], {})

    def neighbours_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("neighbours remove", [name], {"cascade": cascade})

    def network_train(
        self,
        name: str,
        *,
        from_: Many[str],
        base: str | None = None,
        vocab: str | None = None,
        passes: int | None = None,
        seed: int | None = None,
    ) -> Any:
        """Train a small neural network that predicts a word from the two before it.

        It is a language model: `lm eval`, `lm mix` and `lm rescore` take it, and `lm convert` turns it into n-grams. It stays as it was trained until `update --retrain`.

        name: The network
        from_: The corpora to learn from
        base: Start from a copy of this network, and tune it gently; one background serves many tasks
        vocab: Words outside this vocabulary become `<unk>` [default: every word of the corpora and of the base]
        passes: How many times to read the text [default: once for a large text, and up to four times]
        seed: The seed of the first weights and of the draws
        """
        return self._perform("network train", [name], {"from": from_, "base": base, "vocab": vocab, "passes": passes, "seed": seed})

    def network_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("network list", [], {})

    def network_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("network show", [name], {})

    def network_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("network remove", [name], {"cascade": cascade})

    def fillers_train(
        self,
        name: str,
        *,
        from_: Many[str],
        insertion: Literal["crf", "word", "pos", "unigram"] | None = None,
        selection: Literal["word", "pos", "mora", "unigram"] | None = None,
        omit_text: Literal["none", "nouns", "content"] | None = None,
        variance: float | None = None,
        no_grouping: bool = False,
    ) -> Any:
        """Learn where fillers occur, and which, from verbatim transcripts

        name: The model
        from_: Transcripts in which fillers are marked
        insertion: How the places of fillers are predicted
        selection: How the filler for a place is chosen
        omit_text: Which words the CRF sees only as a part of speech
        variance: The variance of the CRF's Gaussian prior
        no_grouping: Treat えーと and えっと as unrelated, instead of choosing their group and then the spelling
        """
        return self._perform("fillers train", [name], {"from": from_, "insertion": insertion, "selection": selection, "omit-text": omit_text, "variance": variance, "no-grouping": no_grouping})

    def fillers_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("fillers list", [], {})

    def fillers_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("fillers show", [name], {})

    def fillers_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("fillers remove", [name], {"cascade": cascade})

    def units_train(
        self,
        name: str,
        *,
        from_: Many[str],
        min_count: int | None = None,
    ) -> Any:
        """Learn where people cut text into words, from text that they cut with spaces

        name: The model
        from_: Corpora that were added as tokens
        min_count: Keep the nodes of the back-off tree that were seen at least this often
        """
        return self._perform("units train", [name], {"from": from_, "min-count": min_count})

    def units_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("units list", [], {})

    def units_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("units show", [name], {})

    def units_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("units remove", [name], {"cascade": cascade})

    def spellings_train(
        self,
        name: str,
        *,
        from_: str,
        like: Many[str],
    ) -> Any:
        """Learn which words of a corpus a task spells otherwise, such as ご覧 and 御覧.

        `generate spoken --spell-like` and `lm auto --spoken` learn such a table and apply it. This shows it beforehand.

        name: The table
        from_: The corpus to respell
        like: The corpora of the task
        """
        return self._perform("spellings train", [name], {"from": from_, "like": like})

    def spellings_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("spellings list", [], {})

    def spellings_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("spellings show", [name], {})

    def spellings_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("spellings remove", [name], {"cascade": cascade})

    def counts_import(
        self,
        name: str,
        paths: Many[Path],
        *,
        vocab: str | None = None,
        encoding: str | None = None,
        skip_bad_lines: bool = False,
        replace: bool = False,
        allow_unfinished: bool = False,
    ) -> Any:
        """Import `w1 w2 w3<TAB>count` files, in any order and of any size, as a corpus of counts.

        It can be a source of `lm build`, and the outside table of `generate topic`. With case frames, it also serves `plsa train`, `neighbours train` and `--frames`.

        name: The new corpus
        paths: Files, or folders as Google's Web N-gram, Spark and Hadoop lay them out
        vocab: Keep only n-grams of this vocabulary's words; the totals still count all
        encoding: The files' encoding, such as euc-jp [default: detected]
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        replace: Replace what was imported under this name from other files
        allow_unfinished: Take a job's parts even though it left no `_SUCCESS`
        """
        return self._perform("counts import", [name, paths], {"vocab": vocab, "encoding": encoding, "skip-bad-lines": skip_bad_lines, "replace": replace, "allow-unfinished": allow_unfinished})

    def counts_add(
        self,
        name: str,
        paths: Many[Path],
        *,
        encoding: str | None = None,
        skip_bad_lines: bool = False,
        allow_unfinished: bool = False,
    ) -> Any:
        """Add a batch of counts to an imported table, through the vocabulary that it was imported with

        name: The table, which `counts import` made
        paths: Files or folders, as `counts import` takes them
        encoding: The files' encoding, such as euc-jp [default: detected]
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        allow_unfinished: Take a job's parts even though it left no `_SUCCESS`
        """
        return self._perform("counts add", [name, paths], {"encoding": encoding, "skip-bad-lines": skip_bad_lines, "allow-unfinished": allow_unfinished})

    def counts_subtract(
        self,
        name: str,
        paths: Many[Path],
        *,
        encoding: str | None = None,
        skip_bad_lines: bool = False,
        allow_unfinished: bool = False,
    ) -> Any:
        """Take a batch of counts from an imported table. No count may fall below zero

        name: The table, which `counts import` made
        paths: Files or folders, as `counts import` takes them
        encoding: The files' encoding, such as euc-jp [default: detected]
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        allow_unfinished: Take a job's parts even though it left no `_SUCCESS`
        """
        return self._perform("counts subtract", [name, paths], {"encoding": encoding, "skip-bad-lines": skip_bad_lines, "allow-unfinished": allow_unfinished})

    def counts_export(
        self,
        name: str,
        *,
        output: Path,
        lines_per_file: int | None = None,
        frames: bool = False,
    ) -> Any:
        """Write a corpus's counts up to order 3 in the layout of Google's Web N-gram.

        The folder 1gms has vocab.gz, vocab_cs.gz and total. 2gms and 3gms have sorted files such as 3gm-0000.gz, and an index such as 3gm.idx that gives the first n-gram of each.

        name: The corpus
        output: The folder to write into
        lines_per_file: Begin a new file after this many n-grams; Google's have 10,000,000 [default: one file for each order]
        frames: Also write the case frames, as frames/frames.gz
        """
        return self._perform("counts export", [name], {"output": output, "lines-per-file": lines_per_file, "frames": frames})

    def counts_extract(
        self,
        file: Path | None = None,
        *,
        format: Literal["text", "lines", "tokens", "csj", "mecab", "chasen", "cabocha", "knp", "conllu", "jsonl", "csv", "tsv", "srt", "vtt", "sbv", "ass", "sudachi", "json", "xml", "elan", "textgrid", "html", "docx", "xlsx", "chat", "line-chat"] | None = None,
        encoding: str | None = None,
        documents: Literal["file", "paragraph"] | None = None,
        field: str | None = None,
        reanalyze: bool = False,
        skip_bad_lines: bool = False,
        conventions: str | float | None = None,
        strip: Many[str] | None = None,
        tier: Many[str] | None = None,
        header: Literal["y", "yes", "t", "true", "on", "1", "n", "no", "f", "false", "off", "0"] | None = None,
        user_dict: Path | None = None,
    ) -> Any:
        """Print the counts of n-grams and case frames that `corpus add` would store, for `counts import`. Needs no database

        file: The file [default: standard input]
        format: The files' format [default: detected]
        encoding: The files' encoding, such as shift_jis [default: detected]
        documents: What counts as one document in text, lines, tokens and csj
        field: What holds the text: a JSON field such as segments.text, an XML element, or a column, which may be given by number [default: found when unambiguous]
        reanalyze: Cut the raw text with the built-in analyser, whatever words the files give
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        conventions: What to take out besides speech: auto, none, or a list from wrappers, aozora, headers, meetings, wraps, times, rolling, ids, readings, word-tags, csj, speakers, spaces, ruby, events, loops. auto,ruby adds one to those detected, and no-ruby leaves one in [default: auto; none with --format lines or tokens]
        strip: Remove what this matches from each line; a named group becomes metadata. May be repeated
        tier: Read only this tier of ELAN and TextGrid files. May be repeated [default: those with speech]
        header: Whether a table's first row names its columns [default: detected]
        user_dict: Extra words: `word,reading,part of speech` lines, or a MeCab CSV dictionary
        """
        return self._perform("counts extract", [file], {"format": format, "encoding": encoding, "documents": documents, "field": field, "reanalyze": reanalyze, "skip-bad-lines": skip_bad_lines, "conventions": conventions, "strip": strip, "tier": tier, "header": header, "user-dict": user_dict})

    def counts_spark_job(
        self,
    ) -> Any:
        """Print the job that counts text on Spark, for `spark-submit`
        """
        return self._perform("counts spark-job", [], {})

    def counts_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("counts list", [], {})

    def counts_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("counts show", [name], {})

    def counts_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("counts remove", [name], {"cascade": cascade})

    def generate_replace(
        self,
        name: str,
        *,
        from_: str,
        plsa: str,
        vocab: str | None = None,
        target: Literal["noun", "verb", "both"] | None = None,
        top: int | None = None,
        measure: Literal["plsa", "random"] | None = None,
        seed: int | None = None,
    ) -> Any:
        """Generate sentences that each differ from a source sentence in one noun or verb.

        The new corpus holds only the generated sentences; train on it together with its source.

        name: The new corpus
        from_: The source corpus
        plsa: The model of case frames
        vocab: Offer only words of this vocabulary
        target: Which words to replace
        top: How many sentences to keep for each source sentence; their pseudo-counts sum to 1
        measure: How to choose replacements
        seed: The seed of --measure random
        """
        return self._perform("generate replace", [name], {"from": from_, "plsa": plsa, "vocab": vocab, "target": target, "top": top, "measure": measure, "seed": seed})

    def generate_neighbours(
        self,
        name: str,
        *,
        from_: str,
        learn_from: Many[str] | None = None,
        model: str | None = None,
        vocab: str | None = None,
        breadth: int | None = None,
        mass: float | None = None,
        minor_words: bool = False,
        seed: int | None = None,
    ) -> Any:
        """Replace every content word by the words that are used most like it in a large corpus.

        The new corpus holds only the substitutions; train on it together with its source, with Kneser-Ney smoothing.

        name: The new corpus
        from_: The source corpus
        learn_from: Learn the neighbours from these corpora, as the model NEW.neighbours
        model: Use a model from `neighbours train` instead
        vocab: Offer only words of this vocabulary
        breadth: The most replacements for one word
        mass: What the pseudo-counts of one word's replacements sum to, up to 1
        minor_words: Also replace suffixes, pronouns, conjunctions and the like, each within its own class
        seed: The seed for learning the neighbours
        """
        return self._perform("generate neighbours", [name], {"from": from_, "learn-from": learn_from, "model": model, "vocab": vocab, "breadth": breadth, "mass": mass, "minor-words": minor_words, "seed": seed})

    def generate_strip_fillers(
        self,
        name: str,
        *,
        from_: str,
    ) -> Any:
        """Copy a corpus without its fillers. Sentences of nothing else are left out

        name: The new corpus
        from_: The source corpus
        """
        return self._perform("generate strip-fillers", [name], {"from": from_})

    def generate_fillers(
        self,
        name: str,
        *,
        from_: str,
        model: str,
        samples: int | None = None,
        standalone: bool = False,
        seed: int | None = None,
    ) -> Any:
        """Copy a corpus with fillers inserted where a model draws them

        name: The new corpus
        from_: The source corpus; fillers that it already has are kept
        model: A model from `fillers train`
        samples: Draw each sentence K times, each with the weight 1/K
        standalone: Also add utterances of fillers alone, such as a lone うん, as often as the model saw them
        seed: The seed of the draws
        """
        return self._perform("generate fillers", [name], {"from": from_, "model": model, "samples": samples, "standalone": standalone, "seed": seed})

    def generate_units(
        self,
        name: str,
        *,
        from_: str,
        model: str,
        most_likely: bool = False,
        seed: int | None = None,
    ) -> Any:
        """Copy a corpus, cut into the units that people take for words

        name: The new corpus
        from_: The source corpus
        model: A model from `units train`
        most_likely: Cut wherever a cut is more likely than not, instead of drawing
        seed: The seed of the draws
        """
        return self._perform("generate units", [name], {"from": from_, "model": model, "most-likely": most_likely, "seed": seed})

    def generate_topic(
        self,
        name: str,
        *,
        from_: str,
        topic: str | None = None,
        words: Path | None = None,
        counts: str,
        candidates: int | None = None,
        keep_all: bool = False,
        vocab: str | None = None,
        least_count: float | None = None,
        lower_orders: bool = False,
    ) -> Any:
        """Take from a table of counts the trigrams that the base text lacks and a topic needs.

        The new corpus holds only those counts; train on it together with the base. The view `topic_words` lists the candidates.

        name: The new corpus
        from_: The base text
        topic: A text on the topic
        words: A list of the topic's words instead, all of which are admitted
        counts: The outside table: imported counts, or any large corpus
        candidates: How many words of the topic text, by TF-IDF, are candidates
        keep_all: Admit every candidate, not only those whose trigrams lower the topic text's perplexity
        vocab: Work within this vocabulary [default: the words of the base and of the topic]
        least_count: Take the trigrams whose scaled count is at least this; below 1 takes many more
        lower_orders: Also count the bigram and the word that end each trigram
        """
        return self._perform("generate topic", [name], {"from": from_, "topic": topic, "words": words, "counts": counts, "candidates": candidates, "keep-all": keep_all, "vocab": vocab, "least-count": least_count, "lower-orders": lower_orders})

    def generate_terms(
        self,
        name: str,
        *,
        from_: str,
        terms: str,
    ) -> Any:
        """Put each term of a list in the places of its example, or of the words of its kind, with pseudo-counts.

        The new corpus holds only the substitutions; train on it together with its source. `--terms` on `lm auto` and `lm build` does this by itself.

        name: The new corpus
        from_: The source corpus
        terms: The list from `terms add`
        """
        return self._perform("generate terms", [name], {"from": from_, "terms": terms})

    def generate_cut_terms(
        self,
        name: str,
        *,
        from_: str,
        terms: str,
    ) -> Any:
        """Copy a corpus, with each term of a list as one word.

        `--terms` on `lm auto` and `lm build` does this by itself.

        name: The new corpus
        from_: The source corpus
        terms: The list from `terms add`
        """
        return self._perform("generate cut-terms", [name], {"from": from_, "terms": terms})

    def generate_spoken(
        self,
        name: str,
        *,
        from_: str,
        numbers: Literal["kanji", "minutes", "digits", "unchanged"] | None = None,
        spell_like: Many[str] | None = None,
    ) -> Any:
        """Copy a corpus without the symbols that nobody says, and with its numbers as they are said.

        Pauses become 、 and 。, and sentences of nothing but symbols are left out.

        name: The new corpus
        from_: The source corpus
        numbers: How to write numbers
        spell_like: Spell words as these corpora do; `spellings show NEW.spellings` lists what is changed
        """
        return self._perform("generate spoken", [name], {"from": from_, "numbers": numbers, "spell-like": spell_like})

    def generate_tokens(
        self,
        name: str,
        *,
        from_: str,
        sentencepiece: Path | None = None,
        token_list: Path | None = None,
        tokenizer: Path | None = None,
        like: str | None = None,
    ) -> Any:
        """Copy a corpus, cut into characters or into a recogniser's own tokens.

        Tokens are spelled as the recogniser spells them, with nothing folded. A generated corpus keeps its pseudo-counts. The recogniser's file is kept in the database.

        name: The new corpus
        from_: The source corpus
        sentencepiece: Cut by this SentencePiece model, which may be icefall's byte-level BPE [default: into characters]
        token_list: The recogniser's list of characters, such as tokens.txt or vocab.json, whose widths the text takes
        tokenizer: Cut by the byte-level BPE in this tokenizer.json, such as Whisper's
        like: Cut as this corpus of tokens was cut, without naming its file again
        """
        return self._perform("generate tokens", [name], {"from": from_, "sentencepiece": sentencepiece, "token-list": token_list, "tokenizer": tokenizer, "like": like})

    def generate_closest(
        self,
        name: str,
        *,
        from_: str,
        to: Many[str],
        percent: float | None = None,
    ) -> Any:
        """Copy the sentences of a large corpus that are most like a task's

        name: The new corpus
        from_: The large corpus
        to: The corpus of the task; repeat the flag for several
        percent: The percentage of the large corpus's words to keep
        """
        return self._perform("generate closest", [name], {"from": from_, "to": to, "percent": percent})

    def lm_build(
        self,
        name: str,
        *,
        from_: Many[str | float],
        vocab: str | None = None,
        terms: str | None = None,
        order: int | None = None,
        smoothing: Literal["witten-bell", "katz", "kneser-ney"] | None = None,
        cutoff: Many[float] | None = None,
        extra_discount: float | None = None,
        prune_to: int | None = None,
        generated: Literal["changed", "whole"] | None = None,
    ) -> Any:
        """Define an n-gram model. It follows its corpora: text added to them counts at once

        name: The model
        from_: The corpora, each with an optional weight for its counts
        vocab: Words outside this vocabulary become `<unk>` [default: every word of the corpora]
        terms: Put the words of this list from `terms add` in the model, with their readings, where words like them are
        order: The longest n-gram, from 1 to 10; above 5, the vocabulary must be small
        smoothing: The smoothing method
        cutoff: For each order, leave out n-grams with at most this weighted count: 0,0,1 drops single trigrams. The last value also serves higher orders
        extra_discount: Raise each Kneser-Ney discount this share of the way to its whole count, from 0 to below 1; it helps when the test text is from another task
        prune_to: Prune by entropy to at most this many n-grams in all; words always stay
        generated: Which n-grams of sentences with replaced words to count
        """
        return self._perform("lm build", [name], {"from": from_, "vocab": vocab, "terms": terms, "order": order, "smoothing": smoothing, "cutoff,": cutoff, "extra-discount": extra_discount, "prune-to": prune_to, "generated": generated})

    def lm_mix(
        self,
        name: str,
        *,
        of: Many[str],
        tune_on: str | None = None,
        weights: Many[float] | None = None,
        by_context: bool = False,
        prune_to: int | None = None,
    ) -> Any:
        """Interpolate models into one back-off model, with weights learned on held-out text.

        The mixture follows its models' corpora; the weights stay fixed until `update --retrain`. With a network among the models, it scores text exactly, and `lm convert` makes the back-off model.

        name: The new model
        of: The models to mix
        tune_on: The held-out corpus to learn the weights on
        weights: Use these weights instead, one for each model
        by_context: Let the weights follow how well each model knows the context
        prune_to: Prune by entropy to at most this many n-grams in all
        """
        return self._perform("lm mix", [name], {"of": of, "tune-on": tune_on, "weights,": weights, "by-context": by_context, "prune-to": prune_to})

    def lm_convert(
        self,
        name: str,
        *,
        from_: str,
        ngrams: int | None = None,
        tune_on: str | None = None,
    ) -> Any:
        """Turn a network, or a mixture with one in it, into a back-off model that any decoder reads.

        It lists the n-grams that gain most, whether a corpus has them or the network supplies them. The result is stored, and `update` converts it again when its parts change.

        name: The new model
        from_: The network or the mixture
        ngrams: List at most this many n-grams in all; words always stay [default: 300 for each word, up to 14 million]
        tune_on: The held-out corpus to learn the weights on, for each order and by context [default: the mixture's]
        """
        return self._perform("lm convert", [name], {"from": from_, "ngrams": ngrams, "tune-on": tune_on})

    def lm_auto(
        self,
        name: str | None = None,
        *,
        from_: Many[str],
        background: Many[str] | None = None,
        tune_on: str | None = None,
        vocab: str | None = None,
        terms: str | None = None,
        order: int | None = None,
        plsa: str | None = None,
        neighbours: str | None = None,
        spoken: bool = False,
        keep_spelling: bool = False,
        no_closest: bool = False,
        network: bool = False,
        base_network: str | None = None,
        ngrams: int | None = None,
        seed: int | None = None,
    ) -> Any:
        """Find the model with the lowest perplexity on held-out text.

        Tries smoothing, mixing, generation and on request a network in turn, and keeps a step only if it helps. The view `lm_trials` lists every trial. Without --tune-on, part of the task is held out for the search, and the model is then trained on all of it.

        name: The model
        from_: The corpora of the task
        background: Large corpora to learn neighbours from and to mix with
        tune_on: The held-out corpus that decides each step [default: part of the task]
        vocab: The vocabulary [default: the task's words and the background's 50,000 most frequent]
        terms: Put the words of this list from `terms add` in the model, with their readings, where words like them are
        order: The longest n-gram, from 1 to 10; above 5, the vocabulary must be small
        plsa: Also try `generate replace`, with this model
        neighbours: Use this model of neighbours instead of learning one
        spoken: Make a model for a recogniser: take the background's unspoken symbols out, spell its words and numbers as the task does, and keep to words that can be said and that Julius has room for
        keep_spelling: With --spoken, leave the background's words other than numbers as they are spelled
        no_closest: Do not try the part of the background that is closest to the task
        network: Also try a network: trained on the background, tuned on the task, and converted to n-grams
        base_network: Tune this network instead of training one on the background; implies --network
        ngrams: With a network, list at most this many n-grams [default: 300 for each word, up to 14 million]
        seed: The seed for holding sentences out, and for learning the neighbours and the network
        """
        return self._perform("lm auto", [name], {"from": from_, "background": background, "tune-on": tune_on, "vocab": vocab, "terms": terms, "order": order, "plsa": plsa, "neighbours": neighbours, "spoken": spoken, "keep-spelling": keep_spelling, "no-closest": no_closest, "network": network, "base-network": base_network, "ngrams": ngrams, "seed": seed})

    def lm_eval(
        self,
        name: str,
        *,
        on: str,
        per_sentence: bool = False,
        per_word: bool = False,
    ) -> Any:
        """Measure a model's perplexity on a corpus, and log it in the view `evaluations`

        name: The model; NAME@RUN is the model as it was after that run
        on: The test corpus, or NAME@RUN
        per_sentence: Also report each sentence's score
        per_word: Also report each sentence's score and each word's
        """
        return self._perform("lm eval", [name], {"on": on, "per-sentence": per_sentence, "per-word": per_word})

    def lm_compare(
        self,
        first: str,
        second: str,
        *,
        on: str,
        top: int | None = None,
        keep: str | None = None,
    ) -> Any:
        """Compare two models' perplexities, with a bootstrap interval, and list what gained and lost most

        first: The model to compare with; NAME@RUN is a model as it was after that run
        second: The model whose gains are shown
        on: The test corpus, or NAME@RUN
        top: How many words and trigrams to list at each end
        keep: Keep the comparison as an experiment of this name, in the views `lm_comparisons` and `token_scores`
        """
        return self._perform("lm compare", [first, second], {"on": on, "top": top, "keep": keep})

    def lm_import(
        self,
        name: str,
        file: Path,
        *,
        encoding: str | None = None,
        replace: bool = False,
        exact: bool = False,
    ) -> Any:
        """Copy an ARPA file into the database, to evaluate or to mix

        name: The model
        file: The ARPA file, plain or compressed
        encoding: The file's encoding, such as euc-jp [default: detected]
        replace: Replace what was imported under this name from other files
        exact: Keep each word as it is written, as a recogniser's tokens must be, instead of folding widths
        """
        return self._perform("lm import", [name, file], {"encoding": encoding, "replace": replace, "exact": exact})

    def lm_store(
        self,
        name: str,
        *,
        drop: bool = False,
    ) -> Any:
        """Store a model's n-grams and probabilities for the view `lm_ngrams`.

        They become stale when the model changes, and `update` stores them again.

        name: The model
        drop: Remove the stored n-grams instead; the model stays
        """
        return self._perform("lm store", [name], {"drop": drop})

    def lm_bundle(
        self,
        name: str,
        *,
        for_: Literal["julius", "kaldi", "whisper"],
        output: Path,
        pronunciations: Path | None = None,
        phones: Path | None = None,
        large_vocabulary: bool = False,
        tokenizer: Path | None = None,
        background: Many[str] | None = None,
    ) -> Any:
        """Write a folder with all that a decoder needs besides its acoustic model.

        For Julius and Kaldi, the view `pronunciations` then shows the dictionary, with the source of each line.

        name: The model
        for_: The decoder
        output: The folder to write
        pronunciations: Your own pronunciations, which replace a word's others: a word and its kana or phones on each line
        phones: Fit pronunciations to an acoustic model's list of phones or triphones [default: to the usual Japanese models]
        large_vocabulary: Allow more than 65,535 words, for a Julius that was built with --enable-words-int
        tokenizer: For Whisper, its tokenizer.json
        background: For Whisper, large corpora of general text, whose likelihood is subtracted [default: the model's background]
        """
        return self._perform("lm bundle", [name], {"for": for_, "output": output, "pronunciations": pronunciations, "phones": phones, "large-vocabulary": large_vocabulary, "tokenizer": tokenizer, "background": background})

    def lm_export(
        self,
        name: str,
        *,
        output: Path,
        reverse: bool = False,
        dictionary: Path | None = None,
        pronunciations: Path | None = None,
        phones: Path | None = None,
        nemo: bool = False,
        taught: Path | None = None,
    ) -> Any:
        """Write a model as an ARPA file, and warn of what Julius, Kaldi or KenLM would refuse

        name: The model; NAME@RUN is the model as it was after that run
        output: The file to write, compressed if it ends in .gz; - is standard output
        reverse: Write the backward model, for Julius's second pass
        dictionary: Also write Julius's pronunciation dictionary. Words with no known pronunciation are listed in FILE.missing
        pronunciations: Your own pronunciations for the dictionary: a word and its kana or phones on each line
        phones: Fit the dictionary to an acoustic model's list of phones or triphones
        nemo: Write the pieces of a SentencePiece model as NeMo does: each as the character of its id plus 100
        taught: Also list the n-grams that a network supplied, each with its log probability after a tab
        """
        return self._perform("lm export", [name], {"output": output, "reverse": reverse, "dictionary": dictionary, "pronunciations": pronunciations, "phones": phones, "nemo": nemo, "taught": taught})

    def lm_compile(
        self,
        name: str,
        *,
        output: Path,
        corrector: str | None = None,
    ) -> Any:
        """Write a model as one file that opens at once and scores raw text, with no database.

        `lm score`, `lm rescore`, the library and the Python package all read it. For other programs, use `lm export`.

        name: The model; NAME@RUN is the model as it was after that run
        output: The file to write, such as talks.iikae
        corrector: Also put this corrector of the model in the file, which then holds sentences of the task's text
        """
        return self._perform("lm compile", [name], {"output": output, "corrector": corrector})

    def lm_score(
        self,
        model: str,
        file: Path | None = None,
        *,
        tokens: bool = False,
        per_word: bool = False,
        summary: bool = False,
        exact: bool = False,
        encoding: str | None = None,
    ) -> Any:
        """Score each line of a text with a model, a compiled file or an ARPA file.

        It prints a table separated by tabs, and logs nothing. `lm eval` scores a stored corpus and logs the result, `lm rescore` ranks a recogniser's hypotheses, and `score` counts a recogniser's errors.

        model: The name of a model, or a file from `lm compile` or `lm export`, which needs no database
        file: The text; blank lines are passed over [default: standard input]
        tokens: Take each line as one sentence that is already cut into the model's words by spaces
        per_word: Give a row to each word
        summary: Give only the totals
        exact: Keep an ARPA file's words as they are written, as a recogniser's tokens must be, instead of folding widths
        encoding: The text's encoding, such as shift_jis [default: detected]
        """
        return self._perform("lm score", [model, file], {"tokens": tokens, "per-word": per_word, "summary": summary, "exact": exact, "encoding": encoding})

    def lm_rescore(
        self,
        name: str,
        lists: Path,
        *,
        output: Path,
        tune_on: Path | None = None,
        reference: Path | None = None,
        lm_weight: float | None = None,
        length_bonus: float | None = None,
        tokens: bool = False,
        unit: Literal["word", "character", "mora"] | None = None,
        ignore_punctuation: bool = False,
        ignore_fillers: bool = False,
        ignore_number_spelling: bool = False,
    ) -> Any:
        """Rank each N-best list by the recogniser's score plus the model's, weighted.

        A line is {"id": "u1", "hypotheses": [{"text": "…", "score": -1.5}, …]}, with a "reference" if there is one. The output has the same shape, with the best hypothesis as "text", and `score` reads it.

        name: The name of a model, or a file from `lm compile` or `lm export`, which needs no database
        lists: The N-best lists, as JSON Lines
        output: The file to write; - is standard output
        tune_on: Choose the weights that make the fewest errors on these lists, which have references
        reference: References by id, in any file or folder that `score` reads, for lists that lack their own
        lm_weight: Use this weight instead, for the natural logarithm of the model's probability
        length_bonus: What each of the model's tokens then adds
        tokens: Take the hypotheses as already cut into the model's words by spaces
        unit: What to count errors in
        ignore_punctuation: Leave out punctuation and other symbols that are not said
        ignore_fillers: Leave out fillers, so that missing one is no error
        ignore_number_spelling: Write all numbers alike first, so that 3月 for 三月 and 10% for 十パーセント are no errors
        """
        return self._perform("lm rescore", [name, lists], {"output": output, "tune-on": tune_on, "reference": reference, "lm-weight": lm_weight, "length-bonus": length_bonus, "tokens": tokens, "unit": unit, "ignore-punctuation": ignore_punctuation, "ignore-fillers": ignore_fillers, "ignore-number-spelling": ignore_number_spelling})

    def lm_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("lm list", [], {})

    def lm_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("lm show", [name], {})

    def lm_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("lm remove", [name], {"cascade": cascade})

    def scores_store(
        self,
        name: str,
        *,
        lm: str,
        on: str,
    ) -> Any:
        """Score each sentence of a corpus with a model, for the view `sentence_scores`.

        Any corpus will do, generated sentences too. A replaced sentence also gets its gain over its source, so the lowest gains are the sentences that the model takes for nonsense.

        name: The name to keep them under
        lm: The model
        on: The corpus
        """
        return self._perform("scores store", [name], {"lm": lm, "on": on})

    def scores_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("scores list", [], {})

    def scores_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("scores show", [name], {})

    def scores_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("scores remove", [name], {"cascade": cascade})

    def experiment_replacement(
        self,
        name: str,
        *,
        frames: str,
        sets: Many[str],
        test: str,
        closed: str | None = None,
        tune_on: str | None = None,
        network: bool = False,
        top: Many[int] | None = None,
        vocab: str | None = None,
        vocab_size: int | None = None,
        plsa: str | None = None,
        topics: int | None = None,
        iterations: int | None = None,
        generated: Literal["changed", "whole"] | None = None,
        seed: int | None = None,
    ) -> Any:
        """Compare trigrams trained with and without replaced words, on each training set.

        Fills the views `perplexity_report`, `perplexity_by_set` and `random_margins`. It also keeps NAME.vocab, NAME.plsa and NAME.neighbours, and for each set the corpora and models NAME.SET.both and NAME.SET.neighbours.

        name: The experiment
        frames: The large written corpus, or its counts, that gives the case frames and the vocabulary
        sets: The small spoken corpora to train on
        test: The corpus to measure perplexity on
        closed: Training text from the test's own task, which shows the best that can be hoped for
        tune_on: Held-out text for `lm auto --no-closest`, which adds the line `auto`
        network: Also add the line `network`, for `lm auto --network`
        top: How many generated sentences to keep for each source sentence
        vocab: Use this vocabulary instead of building one
        vocab_size: The size of the vocabulary to build
        plsa: Use this PLSA model instead of training one
        topics: Topics for each case
        iterations: The most iterations of EM
        generated: Which n-grams of generated sentences to count
        seed: The seed of PLSA and of the random control
        """
        return self._perform("experiment replacement", [name], {"frames": frames, "sets": sets, "test": test, "closed": closed, "tune-on": tune_on, "network": network, "top,": top, "vocab": vocab, "vocab-size": vocab_size, "plsa": plsa, "topics": topics, "iterations": iterations, "generated": generated, "seed": seed})

    def experiment_vocabulary(
        self,
        name: str,
        *,
        from_: str,
        test: str,
        sizes: Many[float] | None = None,
        vocab_sizes: Many[int] | None = None,
        smoothing: Literal["witten-bell", "katz", "kneser-ney"] | None = None,
        seed: int | None = None,
    ) -> Any:
        """Sweep training size, vocabulary size and four cut-offs.

        Fills the view `vocabulary_report`. Compare by adjusted perplexity: the plain one rewards small vocabularies.

        name: The experiment
        from_: The training corpus
        test: The corpus to measure perplexity on
        sizes: Training sizes, as percentages of the sentences
        vocab_sizes: Vocabulary sizes; those beyond the training text's words count as all of them
        smoothing: The smoothing method
        seed: The seed of the samples
        """
        return self._perform("experiment vocabulary", [name], {"from": from_, "test": test, "sizes,": sizes, "vocab-sizes,": vocab_sizes, "smoothing": smoothing, "seed": seed})

    def experiment_adaptation(
        self,
        name: str,
        *,
        general: str,
        task: Many[str],
        tune_on: str,
        test: str,
        weights: Many[float] | None = None,
        sizes: Many[float] | None = None,
        vocab_limits: Many[str] | None = None,
        vocab: str | None = None,
        smoothing: Literal["witten-bell", "katz", "kneser-ney"] | None = None,
        seed: int | None = None,
    ) -> Any:
        """Sweep weight, vocabulary limit, general-corpus size and adaptation text.

        Fills the view `adaptation_report`. The best weighted model is chosen by adjusted perplexity on the held-out text, never on the test text.

        name: The experiment
        general: The large general corpus
        task: The small in-task texts, each tried by itself
        tune_on: The held-out corpus that chooses the weights
        test: The corpus to measure perplexity on
        weights: Weights for the in-task counts
        sizes: Sizes of the general corpus, as percentages of its sentences
        vocab_limits: Limits on the general corpus's words: min-count=K, size=N, coverage=PERCENT or all. Every in-task word is kept
        vocab: Use this one vocabulary instead
        smoothing: The smoothing of the weighted counts; the mixture is always of Kneser-Ney models
        seed: The seed of the samples
        """
        return self._perform("experiment adaptation", [name], {"general": general, "task": task, "tune-on": tune_on, "test": test, "weights,": weights, "sizes,": sizes, "vocab-limits,": vocab_limits, "vocab": vocab, "smoothing": smoothing, "seed": seed})

    def experiment_fillers(
        self,
        name: str,
        *,
        train: str,
        restore: str,
        test: str,
        trials: int | None = None,
        samples: int | None = None,
        sizes: Many[float] | None = None,
        no_grouping: bool = False,
        seed: int | None = None,
    ) -> Any:
        """Strip a transcript's fillers, restore them with each model, and compare trigrams trained on the results with one trained on the true transcript.

        Fills the views `filler_report`, `filler_accuracy` and `filler_curve`.

        name: The experiment
        train: The transcripts to train the filler models on
        restore: The transcripts to strip and restore
        test: The transcripts to measure perplexity on
        trials: How many times each restoration is drawn, for the mean and the deviation
        samples: The number of weighted samples in the one line that has several
        sizes: Training sizes for the learning curve, as percentages of the sentences
        no_grouping: Measure with えーと and えっと as different words, instead of as one group
        seed: The seed of the first trial
        """
        return self._perform("experiment fillers", [name], {"train": train, "restore": restore, "test": test, "trials": trials, "samples": samples, "sizes,": sizes, "no-grouping": no_grouping, "seed": seed})

    def experiment_units(
        self,
        name: str,
        *,
        train: str,
        test: str,
        corpus: str | None = None,
        min_count: int | None = None,
        coverage: float | None = None,
        as_cut: bool = False,
        number_words: bool = False,
        seed: int | None = None,
    ) -> Any:
        """Compare morphemes with learned word units.

        Fills the views `unit_report`, `unit_coverage` and `unit_levels`, and keeps the model NAME.units.

        name: The experiment
        train: Text that people cut, to learn from
        test: Text that people cut, to measure on
        corpus: A large corpus to cut and to train the language models on [default: the training text]
        min_count: Keep the nodes of the back-off tree that were seen at least this often
        coverage: The percentage of the corpus that each vocabulary covers, numbers and personal names aside
        as_cut: Score the units' models on the test text as people cut it, and not as the tree cuts it
        number_words: Add the numerals of one or two characters to each vocabulary, such as 一 and 二百
        seed: The seed of the draws
        """
        return self._perform("experiment units", [name], {"train": train, "test": test, "corpus": corpus, "min-count": min_count, "coverage": coverage, "as-cut": as_cut, "number-words": number_words, "seed": seed})

    def experiment_topic(
        self,
        name: str,
        *,
        from_: str,
        topic: str,
        counts: str,
        test: str,
        candidates: int | None = None,
        vocab: str | None = None,
        least_count: float | None = None,
        lower_orders: bool = False,
    ) -> Any:
        """Compare the base text alone, with every candidate's trigrams, with the selected words', and the topic text alone, under one vocabulary.

        Fills the view `topic_report`, and keeps the corpus and the model NAME.selected.

        name: The experiment
        from_: The base text
        topic: A text on the topic
        counts: The outside table: imported counts, or any large corpus
        test: The corpus to measure perplexity on
        candidates: How many words of the topic text, by TF-IDF, are candidates
        vocab: The vocabulary [default: the words of the base and of the topic text]
        least_count: Take the trigrams whose scaled count is at least this; below 1 takes many more
        lower_orders: Also count the bigram and the word that end each trigram
        """
        return self._perform("experiment topic", [name], {"from": from_, "topic": topic, "counts": counts, "test": test, "candidates": candidates, "vocab": vocab, "least-count": least_count, "lower-orders": lower_orders})

    def experiment_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("experiment list", [], {})

    def experiment_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("experiment show", [name], {})

    def experiment_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("experiment remove", [name], {"cascade": cascade})

    def corrector_train(
        self,
        name: str,
        *,
        lm: str,
        reference: Path | None = None,
        hypothesis: Path | None = None,
        ids: bool = False,
        join: bool = False,
        format: Literal["text", "lines", "tokens", "csj", "mecab", "chasen", "cabocha", "knp", "conllu", "jsonl", "csv", "tsv", "srt", "vtt", "sbv", "ass", "sudachi", "json", "xml", "elan", "textgrid", "html", "docx", "xlsx", "chat", "line-chat"] | None = None,
        encoding: str | None = None,
        field: str | None = None,
        reference_field: str | None = None,
        conventions: str | float | None = None,
        strip: Many[str] | None = None,
        tier: Many[str] | None = None,
        header: Literal["y", "yes", "t", "true", "on", "1", "n", "no", "f", "false", "off", "0"] | None = None,
        skip_bad_lines: bool = False,
    ) -> Any:
        """Learn to correct a recogniser's transcripts with a model of the task's words.

        With --reference and --hypothesis it also learns what this recogniser confuses and when a change is right, and reports the gain by cross-validation. Without them it changes only what is clearly wrong.

        name: The corrector
        lm: The language model, of words
        reference: What was said in some recordings, in any file or folder that `score` reads. It should not be in the model's text
        hypothesis: What the recogniser made of them
        ids: Take the first word of each plain line for its id, even if it does not look like one
        join: Pair whole recordings, for two sides that cut them differently
        format: The files' format [default: detected]
        encoding: The files' encoding, such as shift_jis [default: detected]
        field: The field or column that holds the recogniser's text [default: found when unambiguous]
        reference_field: The field or column that holds the reference [default: found when unambiguous]
        conventions: What to take out besides speech, as for `corpus add` [default: auto]
        strip: Take what this matches for no speech; a group named utterance is the id. May be repeated
        tier: Read only this tier of ELAN and TextGrid files. May be repeated [default: those with speech]
        header: Whether a table's first row names its columns [default: detected]
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        """
        return self._perform("corrector train", [name], {"lm": lm, "reference": reference, "hypothesis": hypothesis, "ids": ids, "join": join, "format": format, "encoding": encoding, "field": field, "reference-field": reference_field, "conventions": conventions, "strip": strip, "tier": tier, "header": header, "skip-bad-lines": skip_bad_lines})

    def corrector_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("corrector list", [], {})

    def corrector_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("corrector show", [name], {})

    def corrector_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("corrector remove", [name], {"cascade": cascade})

    def correct(
        self,
        name: str,
        files: Many[Path],
        *,
        output: Path | None = None,
        min_confidence: float | None = None,
        dry_run: bool = False,
        keep: str | None = None,
        ids: bool = False,
        format: Literal["text", "lines", "tokens", "csj", "mecab", "chasen", "cabocha", "knp", "conllu", "jsonl", "csv", "tsv", "srt", "vtt", "sbv", "ass", "sudachi", "json", "xml", "elan", "textgrid", "html", "docx", "xlsx", "chat", "line-chat"] | None = None,
        encoding: str | None = None,
        field: str | None = None,
        conventions: str | float | None = None,
        strip: Many[str] | None = None,
        tier: Many[str] | None = None,
        header: Literal["y", "yes", "t", "true", "on", "1", "n", "no", "f", "false", "off", "0"] | None = None,
        skip_bad_lines: bool = False,
    ) -> Any:
        """Correct a recogniser's transcripts with a corrector, and keep their form.

        A transcript may be plain text, lines with ids, subtitles, a table or a recogniser's JSON. Ids, times, speakers, punctuation and every other byte outside an edit stay as they were. No number's value is changed, and no negation.

        name: The name of a corrector, or a file from `lm compile --corrector`, which needs no database
        files: The transcripts: files or folders; - is standard input
        output: The file to write, or the folder for several; - is standard output
        min_confidence: Make only the edits with at least this confidence, from 0 to 1 [default: the corrector's, usually 0.5]
        dry_run: List the edits, and write no transcript
        keep: Log the edits under this name, in the view `corrections`
        ids: Take the first word of each plain line for its id, even if it does not look like one
        format: The files' format [default: detected]
        encoding: The files' encoding, such as shift_jis [default: detected]
        field: The field or column that holds the recogniser's text [default: found when unambiguous]
        conventions: What to take out besides speech, as for `corpus add` [default: auto]
        strip: Take what this matches for no speech; a group named utterance is the id. May be repeated
        tier: Read only this tier of ELAN and TextGrid files. May be repeated [default: those with speech]
        header: Whether a table's first row names its columns [default: detected]
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        """
        return self._perform("correct", [name, files], {"output": output, "min-confidence": min_confidence, "dry-run": dry_run, "keep": keep, "ids": ids, "format": format, "encoding": encoding, "field": field, "conventions": conventions, "strip": strip, "tier": tier, "header": header, "skip-bad-lines": skip_bad_lines})

    def corrections_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("corrections list", [], {})

    def corrections_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("corrections show", [name], {})

    def corrections_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("corrections remove", [name], {"cascade": cascade})

    def score(
        self,
        *,
        reference: Path,
        hypothesis: Many[Path],
        ids: bool = False,
        join: bool = False,
        reanalyze: bool = False,
        user_dict: Path | None = None,
        unit: Literal["word", "character", "mora"] | None = None,
        ignore_punctuation: bool = False,
        ignore_fillers: bool = False,
        ignore_number_spelling: bool = False,
        terms: Path | None = None,
        confusions: int | None = None,
        alignments: bool = False,
        keep: str | None = None,
        model: Many[str] | None = None,
        on: str | None = None,
        format: Literal["text", "lines", "tokens", "csj", "mecab", "chasen", "cabocha", "knp", "conllu", "jsonl", "csv", "tsv", "srt", "vtt", "sbv", "ass", "sudachi", "json", "xml", "elan", "textgrid", "html", "docx", "xlsx", "chat", "line-chat"] | None = None,
        encoding: str | None = None,
        field: str | None = None,
        reference_field: str | None = None,
        conventions: str | float | None = None,
        strip: Many[str] | None = None,
        tier: Many[str] | None = None,
        header: Literal["y", "yes", "t", "true", "on", "1", "n", "no", "f", "false", "off", "0"] | None = None,
        skip_bad_lines: bool = False,
    ) -> Any:
        """Measure a recogniser's errors, with 95% intervals, and show what it confuses.

        Each side is a file in any format that `corpus add` reads, or Julius's log, or sclite's trn or ctm, or a folder of such files. Utterances are paired by id, by file name, or in order. A filler is written (F えー) or えー+フィラー. Needs no database unless --keep or --model is given.

        reference: What was said: a file or a folder
        hypothesis: What was recognised; a second file is compared with the first
        ids: Take the first word of each plain line for its id, even if it does not look like one
        join: Score each recording as one utterance, for two sides that cut it differently
        reanalyze: Cut the files with the built-in analyser even if they have spaces
        user_dict: Extra words for the analyser [default: those of the model's corpora]
        unit: What to count errors in
        ignore_punctuation: Leave out punctuation and other symbols that are not said
        ignore_fillers: Leave out fillers, so that missing one is no error
        ignore_number_spelling: Write all numbers alike first, so that 3月 for 三月 and 10% for 十パーセント are no errors
        terms: Also give recall and precision on these words, one a line
        confusions: How many of the commonest confusions to print [default: 10]
        alignments: Print each utterance that has errors, with its differences marked
        keep: Keep the alignment under this name, in the views `utterance_errors` and `confusions`
        model: Log the errors in the view `recognition_errors` against these models, one for each hypothesis
        on: The corpus that the utterances are from, whose perplexity the view then shows
        format: The files' format [default: detected]
        encoding: The files' encoding, such as shift_jis [default: detected]
        field: The field or column that holds the recogniser's text [default: found when unambiguous]
        reference_field: The field or column that holds the reference [default: found when unambiguous]
        conventions: What to take out besides speech, as for `corpus add` [default: auto]
        strip: Take what this matches for no speech; a group named utterance is the id. May be repeated
        tier: Read only this tier of ELAN and TextGrid files. May be repeated [default: those with speech]
        header: Whether a table's first row names its columns [default: detected]
        skip_bad_lines: Count and pass over lines that cannot be read, instead of stopping
        """
        return self._perform("score", [], {"reference": reference, "hypothesis": hypothesis, "ids": ids, "join": join, "reanalyze": reanalyze, "user-dict": user_dict, "unit": unit, "ignore-punctuation": ignore_punctuation, "ignore-fillers": ignore_fillers, "ignore-number-spelling": ignore_number_spelling, "terms": terms, "confusions": confusions, "alignments": alignments, "keep": keep, "model": model, "on": on, "format": format, "encoding": encoding, "field": field, "reference-field": reference_field, "conventions": conventions, "strip": strip, "tier": tier, "header": header, "skip-bad-lines": skip_bad_lines})

    def alignment_list(
        self,
    ) -> Any:
        """List them all
        """
        return self._perform("alignment list", [], {})

    def alignment_show(
        self,
        name: str,
    ) -> Any:
        """Show one, with its recipe and inputs

        name: Its name
        """
        return self._perform("alignment show", [name], {})

    def alignment_remove(
        self,
        name: str,
        *,
        cascade: bool = False,
    ) -> Any:
        """Remove one

        name: Its name
        cascade: Also remove everything that was made from it
        """
        return self._perform("alignment remove", [name], {"cascade": cascade})

    def project_export(
        self,
        *,
        output: Path | None = None,
        replace: bool = False,
    ) -> Any:
        """Write the present recipes as a file to edit, to keep under version control, and to hand over.

        It has relative paths, the options that differ from the defaults, and the seeds and editions that decide the results.

        output: The file to write; - is standard output
        replace: Write over the file if it exists and differs, which loses its comments and any edits that are not yet built
        """
        return self._perform("project export", [], {"output": output, "replace": replace})

    def project_build(
        self,
        file: Path | None = None,
        *,
        dry_run: bool = False,
        retrain: bool = False,
    ) -> Any:
        """Make the database match a project file, doing only what has changed.

        Each step that is due is a run of its own, and `update` then follows new text. Nothing is removed; what the database has beyond the file is listed.

        file: The project file
        dry_run: Change nothing; show what would be done, and why
        retrain: Also train again whatever learned from text that has changed, as `update --retrain` does
        """
        return self._perform("project build", [file], {"dry-run": dry_run, "retrain": retrain})

    def status(
        self,
    ) -> Any:
        """Show what is stale, and why
        """
        return self._perform("status", [], {})

    def update(
        self,
        *,
        retrain: bool = False,
    ) -> Any:
        """Generate from new sentences, drop what came from removed ones, and evaluate again.

        Trained models and vocabularies stay fixed unless --retrain is given. What cannot be updated does not hold up the rest, but makes the exit status 1.

        retrain: Also train again whatever learned from data that have changed; PLSA continues from its present values
        """
        return self._perform("update", [], {"retrain": retrain})

    def check(
        self,
    ) -> Any:
        """Verify the file, and recompute every derived count; exit 1 on any difference
        """
        return self._perform("check", [], {})

    def log(
        self,
        *,
        limit: int | None = None,
    ) -> Any:
        """Show each run with its command line and its main result

        limit: Show only the latest N runs
        """
        return self._perform("log", [], {"limit": limit})

    def tag(
        self,
        name: str,
        *,
        run: int | None = None,
        remove: bool = False,
    ) -> Any:
        """Give a run a name, which then stands for its number, as in `best@2026-11`

        name: The tag
        run: The run's number in the log [default: the latest]
        remove: Take the tag away instead
        """
        return self._perform("tag", [name], {"run": run, "remove": remove})

    def replay(
        self,
        run: int | str,
        *,
        original_inputs: bool = False,
    ) -> Any:
        """Compute a logged run again and compare; exit 1 if an input or a result differs

        run: The run's number in the log, or its tag
        original_inputs: Use the inputs as they were then, from the database's history; no file is needed
        """
        return self._perform("replay", [run], {"original-inputs": original_inputs})

    def diff(
        self,
        first: int | str,
        second: int | str,
    ) -> Any:
        """Show what differs between two logged runs in arguments, inputs and figures

        first: One run's number in the log, or its tag
        second: The other's
        """
        return self._perform("diff", [first, second], {})

    def restore(
        self,
        run: int | str,
        *,
        output: Path,
    ) -> Any:
        """Write the database as it stood after a run, as a new file

        run: The run's number in the log, or its tag
        output: The new file
        """
        return self._perform("restore", [run], {"output": output})

    def compact(
        self,
        *,
        forget: bool = False,
        verify: Many[str] | None = None,
        redact_log: bool = False,
    ) -> Any:
        """Write the database anew without its free space

        forget: Also drop all history, for good, so that removed text and its words are no longer in the file. This runs `update`, and trains again whatever learned from removed text
        verify: Then search the whole database for these words, and fail if any is left. They are not logged
        redact_log: Replace those words by 〓 in the log's notes, arguments and file names
        """
        return self._perform("compact", [], {"forget": forget, "verify": verify, "redact-log": redact_log})

    def backup(
        self,
        file: Path,
    ) -> Any:
        """Write a consistent copy of the database, even while it is in use

        file: The new file
        """
        return self._perform("backup", [file], {})

    def report(
        self,
        experiment: str | None = None,
        *,
        output: Path,
        plots: Path | None = None,
        tables: Path | None = None,
        table_format: Literal["csv", "markdown", "latex"] | None = None,
    ) -> Any:
        """Write experiments' tables and plots as one self-contained HTML file

        experiment: The experiment [default: all]
        output: The HTML file to write
        plots: Also save each plot as an SVG file in this folder
        tables: Also save each table in this folder
        table_format: The format of those tables
        """
        return self._perform("report", [experiment], {"output": output, "plots": plots, "tables": tables, "table-format": table_format})

    def licenses(
        self,
    ) -> Any:
        """Print the licences of iikae and of the dictionary within it
        """
        return self._perform("licenses", [], {})
