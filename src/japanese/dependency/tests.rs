use super::*;
use crate::japanese::analyzer::{Analyzer, Token};
use crate::japanese::fields::Mark;

/// Analyses text in which `<えー>` is a filler.
fn tokens(text: &str) -> Vec<Token> {
    let mut worker = Analyzer::new().worker();
    let parts: Vec<&str> = text.split(['<', '>']).collect();
    let mut fluent = worker.cut(&parts.iter().copied().step_by(2).collect::<String>()).into_iter();
    let mut tokens = Vec::new();
    for pair in parts.chunks(2) {
        let mut missing = pair[0].chars().count();
        while missing > 0 {
            let token = fluent.next().unwrap();
            missing -= token.surface().chars().count();
            tokens.push(token);
        }
        tokens.extend(pair.get(1).map(|filler| Token::Owned(worker.marked(filler, Mark::Filler))));
    }
    tokens
}

/// The chunks, each with `→n` if its head is chunk n (from 0) and not the next.
fn parsed(text: &str) -> String {
    let tokens = tokens(text);
    let words: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
    let show = |(index, chunk): (usize, Bunsetsu)| {
        let text: String = words[chunk.span].iter().map(|word| word.surface()).collect();
        chunk.head.filter(|&head| head != index + 1).map_or(text.clone(), |head| format!("{text}→{head}"))
    };
    parse(&words).into_iter().enumerate().map(show).collect::<Vec<_>>().join(" ")
}

fn assert_well_formed(words: &[&Morpheme]) {
    let chunks = parse(words);
    let mut end = 0;
    for (index, chunk) in chunks.iter().enumerate() {
        assert!(chunk.span.start == end && !chunk.span.is_empty());
        end = chunk.span.end;
        match chunk.head {
            Some(head) => assert!(index < head && head < chunks.len()),
            None => assert_eq!(index + 1, chunks.len()),
        }
    }
    assert_eq!(end, words.len());
}

#[test]
fn function_words_stay_with_their_content_word() {
    assert_eq!(parsed("妹が手紙を書いていました。"), "妹が→2 手紙を 書いていました。");
    assert_eq!(parsed("音声認識を研究することができる。"), "音声認識を 研究することができる。");
    assert_eq!(parsed("今日学校へ行く。"), "今日→2 学校へ 行く。");
}

#[test]
fn a_case_goes_to_the_nearest_verb_and_a_topic_to_the_last() {
    assert_eq!(parsed("私は母が作った料理を食べた。"), "私は→4 母が 作った 料理を 食べた。");
    assert_eq!(parsed("弟に新しい靴を買った。"), "弟に→3 新しい 靴を 買った。");
}

#[test]
fn a_topic_stops_where_the_next_one_begins() {
    assert_eq!(parsed("兄は本を読み、弟は絵を描く。"), "兄は→2 本を 読み、→5 弟は→5 絵を 描く。");
}

#[test]
fn no_can_mark_the_subject_of_a_relative_clause() {
    assert_eq!(parsed("背の高い人が来た。"), "背の 高い 人が 来た。");
    assert_eq!(parsed("姉の赤い傘を借りた。"), "姉の→2 赤い 傘を 借りた。");
}

#[test]
fn to_is_and_between_like_nouns_and_with_after_a_person() {
    assert_eq!(parsed("町の小学校と村の中学校を訪ねた。"), "町の 小学校と→3 村の 中学校を 訪ねた。");
    assert_eq!(parsed("友達と映画を見た。"), "友達と→2 映画を 見た。");
}

#[test]
fn a_range_is_one_phrase() {
    assert_eq!(parsed("朝から晩まで働く。"), "朝から 晩まで 働く。");
}

#[test]
fn no_arc_enters_a_quotation() {
    assert_eq!(parsed("父が「雨が降る」と言った。"), "父が→3 「雨が 降る」と 言った。");
}

#[test]
fn a_kana_spelling_that_the_dictionary_lacks_is_one_chunk() {
    assert_eq!(parsed("ちゅうしゃじょう"), "ちゅうしゃじょう");
}

#[test]
fn fillers_change_no_decision() {
    assert_eq!(parsed("<えー>音声<あの>を<ま>研究<えー>します"), "えー 音声あのを→3 ま 研究えーします");
}

#[test]
fn speech_needs_no_punctuation() {
    assert_eq!(
        parsed("私は京都に住んでいます仕事は大阪でしています"),
        "私は→2 京都に 住んでいます→5 仕事は→5 大阪で しています"
    );
    assert_eq!(parsed("駅は遠いけどバスで行けます"), "駅は 遠いけど→3 バスで 行けます");
    assert_eq!(parsed("資料をですね皆さんに配ります"), "資料をですね→2 皆さんに 配ります");
}

#[test]
fn a_topic_belongs_to_the_thought_unless_it_is_the_thinker() {
    assert_eq!(parsed("店は駅前にあると思います"), "店は→2 駅前に あると 思います");
    assert_eq!(parsed("私は駅前にあると思います"), "私は→3 駅前に あると 思います");
}

#[test]
fn any_short_sequence_of_words_gives_a_tree() {
    let tokens = tokens("「お茶を」<えー>、飲んでも高いと本の3・しかしですね。");
    let kinds: Vec<&Morpheme> = tokens.iter().map(|token| &**token).collect();
    for length in 0..=4 {
        for number in 0..kinds.len().pow(length) {
            let digit = |place| kinds[number / kinds.len().pow(place) % kinds.len()];
            assert_well_formed(&(0..length).map(digit).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_very_long_sentence_gives_a_tree() {
    for text in ["猫の", "猫は", "猫、", "「猫が", "猫", "見て、"] {
        let tokens = tokens(text);
        assert_well_formed(&tokens.iter().map(|token| &**token).cycle().take(100_000).collect::<Vec<_>>());
    }
}
