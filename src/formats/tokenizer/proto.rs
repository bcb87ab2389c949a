//! The fields of a SentencePiece model file that decide how text is cut.

#[derive(Clone, Copy, Debug, PartialEq, Eq, prost::Enumeration)]
pub enum PieceType {
    Normal = 1,
    Unknown = 2,
    Control = 3,
    UserDefined = 4,
    Unused = 5,
    Byte = 6,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, prost::Enumeration)]
pub enum ModelType {
    Unigram = 1,
    Bpe = 2,
    Word = 3,
    Char = 4,
}

#[derive(prost::Message)]
pub struct ModelProto {
    #[prost(message, repeated, tag = "1")]
    pub pieces: Vec<PieceProto>,
    #[prost(message, required, tag = "2")]
    pub trainer: TrainerSpec,
    #[prost(message, required, tag = "3")]
    pub normalizer: NormalizerSpec,
}

#[derive(prost::Message)]
pub struct PieceProto {
    #[prost(string, required, tag = "1")]
    pub text: String,
    #[prost(float, required, tag = "2")]
    pub score: f32,
    #[prost(enumeration = "PieceType", optional, tag = "3", default = "Normal")]
    pub kind: Option<i32>,
}

#[derive(prost::Message)]
pub struct TrainerSpec {
    #[prost(enumeration = "ModelType", optional, tag = "3", default = "Unigram")]
    pub model_type: Option<i32>,
    #[prost(bool, optional, tag = "24")]
    pub treat_whitespace_as_suffix: Option<bool>,
    #[prost(bool, optional, tag = "35")]
    pub byte_fallback: Option<bool>,
}

#[derive(prost::Message)]
pub struct NormalizerSpec {
    #[prost(bytes = "vec", required, tag = "2")]
    pub precompiled_charsmap: Vec<u8>,
    #[prost(bool, optional, tag = "3", default = true)]
    pub add_dummy_prefix: Option<bool>,
    #[prost(bool, optional, tag = "4", default = true)]
    pub remove_extra_whitespaces: Option<bool>,
    #[prost(bool, optional, tag = "5", default = true)]
    pub escape_whitespaces: Option<bool>,
}
