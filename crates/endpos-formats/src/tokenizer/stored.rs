//! A tokenizer as the stored notation holds it. `docs/tokenizers.md` specifies the keys.

use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stored {
    /// Of the JSON. It tells tokenizers apart without unpacking them, whatever zstd has packed them.
    pub(super) hash: String,
    /// The token that stands for any text which the vocabulary lacks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) unknown: Option<u32>,
    /// The JSON, packed by zstd, in base64. Each shard has a copy, which opening reads.
    pub(super) data: String,
}
