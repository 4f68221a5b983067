//! The Rust in these pages runs as doctests. `tests/links.rs` fails if one is missing.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    course_trie: "docs/course/01-trie.md",
    course_end_positions: "docs/course/02-end-positions.md",
    course_links: "docs/course/03-links.md",
    course_construction: "docs/course/04-construction.md",
    course_bounds: "docs/course/05-bounds.md",
    course_suffix_tree: "docs/course/06-suffix-tree.md",
    course_cdawg: "docs/course/07-cdawg.md",
    course_suffix_array: "docs/course/08-suffix-array.md",
    course_documents: "docs/course/09-documents.md",
    course_windows: "docs/course/10-windows.md",
    course_succinct: "docs/course/11-succinct.md",
    drafting: "docs/drafting.md",
    dynamic: "docs/dynamic.md",
    embedding: "docs/embedding.md",
    formats: "docs/formats.md",
    genomes: "docs/genomes.md",
    index_files: "docs/index-files.md",
    pictures: "docs/pictures.md",
    shards: "docs/shards.md",
    recipes: "docs/recipes.md",
    windows: "docs/windows.md",
}
