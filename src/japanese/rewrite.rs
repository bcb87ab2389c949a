//! Reduces a rewrite to what it changes.

use super::conjugation::Rewrite;
use super::morpheme::Morpheme;

impl Rewrite {
    /// Leaves out the words at either end that stay as they were, such as the し when 心配し
    /// becomes 安心し, but keeps a word on each side. `None` if nothing changes.
    pub fn trimmed(mut self, source: &[&Morpheme]) -> Option<Rewrite> {
        let stays = |word: Option<&String>, at: usize| word.is_some_and(|word| word == source[at].surface());
        while self.words.len().min(self.span.len()) > 1 && stays(self.words.last(), self.span.end - 1) {
            self.words.pop();
            self.span.end -= 1;
        }
        while self.words.len().min(self.span.len()) > 1 && stays(self.words.first(), self.span.start) {
            self.words.remove(0);
            self.span.start += 1;
        }
        let unchanged = self.words.len() == 1 && self.span.len() == 1 && stays(self.words.first(), self.span.start);
        (!unchanged).then_some(self)
    }
}
