//! The files that lie beside a dataset's Parquet, Arrow or Megatron files, and are not its data.

use std::fs;
use std::path::Path;

use serde_json::{Map, Value};

use crate::context::Context;
use crate::format::Format;
use crate::note::Remark;

const INFO: &str = "dataset_info.json";

/// What Hugging Face's `save_to_disk` writes, and `load_from_disk` needs.
pub(crate) const SAVED: [&str; 3] = [INFO, "state.json", "dataset_dict.json"];

/// Which of a folder's files, each given with its format, are read. If some are a dataset, what only
/// describes it is not.
pub(crate) fn are_data(files: &[(&Path, Format)], context: &Context) -> Vec<bool> {
    let has_dataset = files.iter().any(|(_, format)| format.is_dataset());
    let has_uncached =
        files.iter().any(|&(path, format)| format == Format::Arrow && !is_cache(path));
    let is_data = |&(path, format): &(&Path, Format)| {
        let (remark, is_data) = match format {
            _ if !has_dataset => return true,
            _ if is_bookkeeping(path) => return false,
            _ if is_for_people(path) => (Remark::Description, false),
            _ if has_uncached && is_cache(path) => (Remark::Cache, false),
            Format::Raw => (Remark::BesideDataset, true),
            _ => return true,
        };
        context.note(path.display(), remark);
        is_data
    };
    files.iter().map(is_data).collect()
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// What Hugging Face, Spark and Dask write for themselves. Nobody takes it for data, so it gets no
/// note.
fn is_bookkeeping(path: &Path) -> bool {
    let name = name(path);
    let others = ["dataset_infos.json", "_success", "_metadata", "_common_metadata"];
    SAVED.iter().chain(&others).any(|own| *own == name)
        || ["_started_", "_committed_"].iter().any(|start| name.starts_with(start))
        || [".lock", ".crc"].iter().any(|end| name.ends_with(end))
}

fn is_for_people(path: &Path) -> bool {
    let name = name(path);
    let (stem, extension) = name.split_once('.').unwrap_or((&name, ""));
    ["readme", "license", "licence", "notice", "citation"].contains(&stem)
        && ["", "md", "txt", "rst", "cff"].contains(&extension)
}

/// Hugging Face keeps the result of each `map` or `filter` beside the rows that it came from.
fn is_cache(path: &Path) -> bool {
    let name = name(path);
    name.starts_with("cache-") && name.ends_with(".arrow") && path.with_file_name(INFO).is_file()
}

/// One of the [`SAVED`] files as it should be for a cleaned copy of its folder, if it exists and is
/// valid. `is_written` tells whether the copy has a file or a folder of that name beside it.
pub(crate) fn for_copy(path: &Path, is_written: impl Fn(&str) -> bool) -> Option<Vec<u8>> {
    let json = path.is_file().then(|| fs::read(path).ok())??;
    let mut description: Map<String, Value> = serde_json::from_slice(&json).ok()?;
    if path.ends_with(INFO) {
        // The sizes are out of date, and the features are in each file's schema as well.
        for key in ["features", "splits", "dataset_size", "size_in_bytes"] {
            description.remove(key);
        }
    }
    // Under the same fingerprint, results that were cached for the old rows would be used again.
    if let Some(fingerprint) = description.get_mut("_fingerprint") {
        *fingerprint = Value::Null;
    }
    for key in ["_data_files", "splits"] {
        if let Some(Value::Array(parts)) = description.get_mut(key) {
            parts.retain(|part| {
                part.get("filename").unwrap_or(part).as_str().is_some_and(&is_written)
            });
        }
    }
    serde_json::to_vec_pretty(&description).ok()
}
