//! The engine for a `tokenizer.json`, by the `tokenizers` crate, and the form in which one is stored.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};
use tokenizers::decoders::{Decode, Decoder};
use tokenizers::pipeline::{Model, Normalize};
use tokenizers::{EncodeOptions, Token};
use unicode_segmentation::UnicodeSegmentation;

use super::engine::{Engine, Spellings};
use super::stored::Stored;

/// The largest `tokenizer.json`, ten times the largest in use. It stops an endless file.
pub(super) const MOST_BYTES: u64 = 1 << 29;

/// A JSON object whose values are left as they are written. Parsing a Unigram model's scores and
/// writing them again could move their last bits, and so change a tie.
type Object<'j> = BTreeMap<String, &'j RawValue>;

pub(super) struct HuggingFace {
    tokenizer: tokenizers::Tokenizer,
    /// The tokens that are matched in the text before the model sees it, as they are written there.
    added: HashMap<u32, String>,
    greatest_id: u32,
}

/// Reads a user's `tokenizer.json`, of either version.
pub(super) fn prepare(json: &str) -> Result<(Stored, HuggingFace), String> {
    let (json, unknown) = reduce(json).map_err(|error| error.to_string())?;
    let engine = HuggingFace::new(&json)?;
    let packed = zstd::encode_all(json.as_bytes(), 0).map_err(|error| error.to_string())?;
    let stored = Stored {
        hash: format!("{:032x}", xxhash_rust::xxh3::xxh3_128(json.as_bytes())),
        unknown: match unknown {
            Value::String(token) => engine.tokenizer.token_to_id(&token),
            id => serde_json::from_value(id).ok(),
        },
        data: BASE64_STANDARD.encode(packed),
    };
    Ok((stored, engine))
}

/// The engine of a tokenizer that [`prepare`] has stored.
pub(super) fn load(stored: &Stored) -> Result<HuggingFace, String> {
    let packed = BASE64_STANDARD.decode(&stored.data).map_err(|error| error.to_string())?;
    let mut json = String::new();
    zstd::Decoder::new(&packed[..])
        .and_then(|unpacked| unpacked.take(MOST_BYTES).read_to_string(&mut json))
        .map_err(|error| error.to_string())?;
    HuggingFace::new(&json)
}

/// The file in the canonical version, and without what only prepares a model's input. Two files that
/// differ only in their layout or in those settings then come out the same. With it comes the token
/// or the id that stands for unknown text, or null.
fn reduce(json: &str) -> tokenizers::Result<(String, Value)> {
    let mut file: Object<'_> = serde_json::from_str(json)?;
    for key in ["truncation", "padding", "post_processor"] {
        file.remove(key);
    }
    let canonical = tokenizers::canonicalize_str(&serde_json::to_string(&file)?)?;
    let mut file: Object<'_> = serde_json::from_str(&canonical)?;
    let mut model: Object<'_> = serde_json::from_str(file.get("model").map_or("", |m| m.get()))?;
    // Dropout tokenizes at random, for training.
    model.remove("dropout");
    let unknown = field(&model, "unk_token").or(field(&model, "unk_id")).unwrap_or_default();

    let decoder = to_raw_value(&implied_decoder(&file, &model))?;
    if field::<Value>(&file, "decoder").is_none() {
        file.insert("decoder".into(), &decoder);
    }
    let model = to_raw_value(&model)?;
    file.insert("model".into(), &model);
    Ok((serde_json::to_string(&file)?, unknown))
}

/// A value that is there, is not null, and is a `T`.
fn field<T: DeserializeOwned>(object: &Object<'_>, key: &str) -> Option<T> {
    serde_json::from_str::<Option<T>>(object.get(key)?.get()).ok()?
}

/// The decoder that undoes a tokenizer's marks, for a file that names none, as one straight from
/// training does. Without it, "playing" would be shown as `play ##ing`.
fn implied_decoder(file: &Object<'_>, model: &Object<'_>) -> Value {
    let affix = |key| field::<String>(model, key).filter(|affix| !affix.is_empty());
    let piece_normalizer = field::<Value>(file, "piece_normalizer").unwrap_or_default();
    if let Some(mark) = piece_normalizer.get("replacement") {
        json!({"type": "Metaspace", "replacement": mark, "prepend_scheme": piece_normalizer["prepend"]})
    } else if let Some(suffix) = affix("end_of_word_suffix") {
        json!({"type": "BPEDecoder", "suffix": suffix})
    } else if let Some(prefix) = affix("continuing_subword_prefix") {
        json!({"type": "WordPiece", "prefix": prefix, "cleanup": false})
    } else if field::<Value>(file, "pre_tokenizer").is_none() {
        // Nothing has taken the spaces out.
        json!({"type": "Fuse"})
    } else {
        Value::Null
    }
}

impl HuggingFace {
    fn new(canonical: &str) -> Result<Self, String> {
        let tokenizer = tokenizers::from_json(canonical).map_err(|error| error.to_string())?;
        let added = tokenizer.get_added_vocabulary().get_added_tokens_decoder();
        let added: HashMap<_, _> = added.map(|(id, token)| (id, token.content)).collect();
        let ids = tokenizer.get_vocab(false).map(|(_, id)| id).chain(added.keys().copied());
        let greatest_id = ids.max().ok_or("it has no tokens")?;
        Ok(Self { tokenizer, added, greatest_id })
    }

    fn is_byte_level(&self) -> bool {
        matches!(self.tokenizer.get_model(), Model::BPE(model) if model.is_byte_level())
    }

    /// The bytes of a token that stands for bytes. The library's decoders give only strings, in
    /// which a part of a character is lost.
    fn bytes_of(&self, id: u32, token: &str) -> Option<Vec<u8>> {
        if !self.is_byte_level() {
            let digits = token.strip_prefix("<0x")?.strip_suffix('>')?;
            return u8::from_str_radix(digits, 16).ok().map(|byte| vec![byte]);
        }
        if let Some(content) = self.added.get(&id) {
            return Some(content.clone().into_bytes());
        }
        // A few byte-level vocabularies also mark the ends of words.
        let (token, space) = match self.tokenizer.get_decoder() {
            Some(Decoder::BPE(decoder)) if token.ends_with(&decoder.suffix) => {
                (&token[..token.len() - decoder.suffix.len()], Some(b' '))
            }
            _ => (token, None),
        };
        token.chars().map(byte_of).chain(space.map(Some)).collect()
    }

    fn decode(&self, tokens: &[&str]) -> Option<String> {
        let Some(decoder) = self.tokenizer.get_decoder() else { return Some(tokens.join(" ")) };
        decoder.decode(tokens.iter().map(|&token| token.to_owned()).collect()).ok()
    }

    /// What a plain token `b` adds to a text.
    ///
    /// Decoders treat a text's first and last token apart. So a token is decoded between the plain
    /// tokens `a` and `b`, whose shares are then taken off. For WordPiece, `[a, b]` gives `a b`,
    /// `[a, cat, b]` gives `a cat b`, and `[a, ##s, b]` gives `as b`: the spellings are ` cat` and `s`.
    fn plain_ending(&self) -> String {
        let both = self.decode(&["a", "b"]).unwrap_or_default();
        both.strip_prefix('a').unwrap_or_default().to_owned()
    }
}

impl Engine for HuggingFace {
    fn encode(&self, text: &str) -> Result<Vec<u32>, String> {
        let mut tokens = Vec::new();
        let encoded = self.tokenizer.encode_into(text, &EncodeOptions::no_specials(), &mut tokens);
        encoded.map_err(|error| error.to_string())?;
        Ok(tokens.into_iter().map(Token::id).collect())
    }

    fn greatest_id(&self) -> u32 {
        self.greatest_id
    }

    fn is_added(&self, id: u32) -> bool {
        self.added.contains_key(&id)
    }

    fn spellings(&self) -> Spellings {
        let ending = self.plain_ending();
        let spell = |id: u32, token: &str| {
            let decoded = || {
                let text = self.decode(&["a", token, "b"])?;
                Some(text.strip_prefix('a')?.strip_suffix(&ending)?.into())
            };
            self.bytes_of(id, token).or_else(decoded).unwrap_or_else(|| token.into())
        };
        let added = self.added.iter().map(|(&id, content)| (content.clone(), id));
        let tokens = self.tokenizer.get_vocab(false).chain(added);
        let marks_ends = matches!(self.tokenizer.get_decoder(), Some(Decoder::BPE(_)));
        Spellings {
            by_id: tokens.map(|(token, id)| (id, spell(id, &token).into())).collect(),
            has_added_spaces: marks_ends || (ending.starts_with(' ') && !self.is_byte_level()),
        }
    }

    fn spell_first(&self, id: u32) -> Option<Vec<u8>> {
        let token = self.added.get(&id).cloned().or_else(|| self.tokenizer.id_to_token(id))?;
        self.bytes_of(id, &token).or_else(|| {
            let text = self.decode(&[&token, "b"])?;
            Some(text.strip_suffix(&self.plain_ending())?.into())
        })
    }

    fn normalize<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let mut text = Cow::Borrowed(text);
        for normalizer in self.tokenizer.get_normalizers() {
            if let Ok(normal) = normalizer.normalize(&text)
                && normal != text
            {
                text = Cow::Owned(normal.into_owned());
            }
        }
        // SentencePiece's mark for a space, which the spellings have as a space.
        if !self.is_byte_level() && text.contains('▁') {
            text.replace('▁', " ").into()
        } else {
            text
        }
    }

    fn cluster_len(&self, text: &str) -> usize {
        text.graphemes(true).next().map_or(0, str::len)
    }
}

/// The byte that a letter of a byte-level vocabulary stands for. A printable byte of Latin-1 is its
/// own letter, and the 68 others are the letters from U+0100 on, in order.
fn byte_of(letter: char) -> Option<u8> {
    match u32::from(letter) {
        own @ (0x21..=0x7E | 0xA1..=0xAC | 0xAE..=0xFF) => Some(own as u8),
        moved => {
            (0..=0x20).chain(0x7F..=0xA0).chain([0xAD]).nth(moved.checked_sub(0x100)? as usize)
        }
    }
}
