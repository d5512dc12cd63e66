//! Writes the code under each heading of the pages to a file, which a test includes.

use std::path::Path;
use std::{env, fs};

const PAGES: [&str; 2] = ["../../docs/cookbook.md", "../../docs/getting-started.md"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = env::var("OUT_DIR")?;
    for page in PAGES {
        println!("cargo::rerun-if-changed={page}");
        for section in fs::read_to_string(page)?.replace('\r', "").split("\n## ").skip(1) {
            let heading = section.lines().next().unwrap_or_default();
            let code = section.split("```rust\n").nth(1).and_then(|rest| rest.split("```").next());
            if let Some(code) = code {
                fs::write(Path::new(&out).join(format!("{heading}.rs")), code)?;
            }
        }
    }
    Ok(())
}
