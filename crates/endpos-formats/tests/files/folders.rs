use std::fs;
use std::path::Path;

use endpos_formats::{Input, Reader};
use tempfile::TempDir;

use crate::samples::*;

pub(crate) fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

#[test]
fn a_folder_is_its_visible_files_in_order() {
    let packed = packed("xz", b"3");
    let folder = folder_with(&[
        ("b/z.txt.xz", &packed),
        ("c.jsonl", b"{\"text\": \"4\"}"),
        ("b/a", b"2"),
        ("a", b"1"),
        (".git/config", b"x"),
        ("b/.DS_Store", b"x"),
    ]);
    let corpus = Reader::new().read([Input::file(folder.path())]).unwrap();
    assert_eq!(numbers(corpus.text()), [[49], [50], [51], [52]]);
    let second = documents(corpus.text())[1].0.clone().unwrap();
    assert_eq!(Path::new(&second), folder.path().join("b/a"));
    assert!(matches!(&notes(&corpus)[..], [note] if note.contains(".git (and 1 more): skipped")));

    let empty = Reader::new().read([Input::file(folder_with(&[]).path())]).unwrap();
    assert!(numbers(empty.text()).is_empty() && notes(&empty)[0].contains("no files"));
}

#[test]
fn an_error_names_the_file_in_the_folder() {
    for (name, cause) in [("b.u16", "holds u16 tokens"), ("b.endpos", "is a saved index")] {
        let folder = folder_with(&[("a", b""), (name, b"")]);
        let error = Reader::new().read([Input::file(folder.path())]).unwrap_err();
        assert!(error.to_string().contains(&format!("{name}: {cause}")), "{error}");
    }
}

#[test]
#[cfg(unix)]
fn links_are_followed_but_not_in_circles() {
    use std::os::unix::fs::symlink;

    let folder = folder_with(&[("in/a", b"1"), ("elsewhere/b", b"2")]);
    let read = || Reader::new().read([Input::file(folder.path().join("in"))]);
    symlink("../elsewhere", folder.path().join("in/link")).unwrap();
    symlink("nowhere", folder.path().join("in/.#lock")).unwrap();
    assert_eq!(numbers(read().unwrap().text()), [[49], [50]]);
    symlink(".", folder.path().join("in/self")).unwrap();
    assert!(read().unwrap_err().to_string().ends_with("self: links to a folder that contains it"));
}

#[test]
fn globs_choose_the_files() {
    let folder = tempfile::tempdir().unwrap();
    for path in ["README.md", "data/deep/c.txt", "data/test.txt", "data/train.txt", "z.txt"] {
        std::fs::create_dir_all(folder.path().join(path).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(path), path).unwrap();
    }
    let chosen = |reader: Reader| {
        let corpus = reader.read([Input::file(folder.path())]).unwrap();
        let paths = numbers(corpus.text())
            .into_iter()
            .map(|own| own.into_iter().flat_map(char::from_u32).collect());
        paths.chain(notes(&corpus)).collect::<Vec<String>>().join(" ")
    };
    let new = Reader::new;
    assert_eq!(
        chosen(new().include("*.txt").exclude("deep/").exclude("test*")),
        "data/train.txt z.txt"
    );
    assert_eq!(
        chosen(new().include("./data/*.txt").include("*.md")),
        "README.md data/test.txt data/train.txt"
    );
    assert_eq!(chosen(new().include("**/deep/**")), "data/deep/c.txt");
    assert_eq!(chosen(new().include("data").exclude("t*.txt")), "data/deep/c.txt");
    assert!(
        chosen(new().exclude("*.txt").exclude("*.tx"))
            .starts_with("README.md `exclude` has no effect, because `*.tx`")
    );
    let named = new().exclude("*").read([Input::file(folder.path().join("z.txt"))]).unwrap();
    assert_eq!(numbers(named.text()).len(), 1);
    assert!(
        new()
            .include("[a")
            .read([Input::file(folder.path())])
            .unwrap_err()
            .to_string()
            .contains("[a")
    );
}
