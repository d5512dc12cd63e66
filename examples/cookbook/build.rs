//! Writes the code under each heading of docs/cookbook.md to a file, which a test includes.

use std::path::Path;
use std::{env, fs};

const PAGE: &str = "../../docs/cookbook.md";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={PAGE}");
    let out = env::var("OUT_DIR")?;
    for section in fs::read_to_string(PAGE)?.replace('\r', "").split("\n## ").skip(1) {
        let heading = section.lines().next().unwrap_or_default();
        let code = section.split("```rust\n").nth(1).and_then(|rest| rest.split("```").next());
        let code = code.ok_or_else(|| format!("the section {heading:?} has no Rust code"))?;
        fs::write(Path::new(&out).join(format!("{heading}.rs")), code)?;
    }
    Ok(())
}
