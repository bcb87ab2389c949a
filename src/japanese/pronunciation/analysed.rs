//! How a morpheme is said, from what its analyser gives. Sudachi, JUMAN and ChaSen give only how it is spelled in kana.

use crate::japanese::analyzer::Worker;
use crate::japanese::kana::to_katakana;
use crate::japanese::morpheme::Morpheme;
use crate::japanese::numerals::Number;
use crate::japanese::word_class::WordClass;

/// Katakana, or `None` where the word's spelling is the better guide.
pub fn analysed_sound(morpheme: &Morpheme, worker: &mut Worker) -> Option<String> {
    let surface = morpheme.surface();
    let fields = morpheme.fields();
    // Sudachi reads every symbol キゴウ, and it and UniDic read 25 digit by digit.
    let is_numeral = fields.pos_detail == "数詞" && surface.chars().count() > 1 && Number::parse(surface).is_some();
    let is_symbol = morpheme.class().is_symbol() && fields.reading == "キゴウ";
    if is_numeral || is_symbol {
        return None;
    }
    let kana = |sound: &str| to_katakana(sound).filter(|kana| !kana.is_empty());
    if let Some(pronunciation) = kana(fields.pronunciation) {
        return Some(pronunciation);
    }
    let reading = kana(fields.reading)?;
    if matches!(morpheme.class(), WordClass::Particle(_)) {
        return Some(reading.replace('ハ', "ワ").replace('ヘ', "エ"));
    }
    // The dictionary knows where ウ only lengthens a vowel, and that the は of こんにちは is a particle.
    let same_word = worker
        .entries(surface)
        .into_iter()
        .find(|entry| entry.fields().reading == reading && !matches!(entry.class(), WordClass::Particle(_)));
    same_word.and_then(|entry| kana(entry.fields().pronunciation)).or(Some(reading))
}
