//! Joins words into text.

pub fn join_words<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let mut text = String::new();
    for word in words {
        append_word(&mut text, word);
    }
    text
}

/// Japanese has no spaces, but two Latin words still need one.
pub fn append_word(text: &mut String, word: &str) {
    let latin = |c: char| c.is_ascii_alphabetic();
    if text.ends_with(latin) && word.starts_with(latin) {
        text.push(' ');
    }
    text.push_str(word);
}
