//! Compiles the bridge to sdsl, where that is installed.

fn main() {
    println!("cargo::rerun-if-changed=src/sdsl.cpp");
    println!("cargo::rustc-check-cfg=cfg(has_sdsl)");
    let mut build = cc::Build::new();
    build.cpp(true).file("src/sdsl.cpp").define("NDEBUG", None).warnings(false);
    if build.flag_if_supported("-msse4.2").try_compile("bridge").is_ok() {
        println!("cargo::rustc-cfg=has_sdsl");
        for library in ["sdsl", "divsufsort", "divsufsort64"] {
            println!("cargo::rustc-link-lib={library}");
        }
    }
}
