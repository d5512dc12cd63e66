//! Which services the two build functions generate.

use std::process::Command;
use std::{env, fs};

use hazelcast_codegen::{build, build_used};
use tempfile::TempDir;

use crate::{TEMPLATES, folder};

/// Set in the process that stands in for a build script, as only there can `OUT_DIR` be set.
const FOLDER: &str = "CODEGEN_TEST_FOLDER";

#[time_limit::test]
fn only_the_named_or_used_services_are_generated() {
    if let Some(folder) = env::var_os(FOLDER) {
        let result = match fs::exists(std::path::Path::new(&folder).join("lib.rs")).unwrap() {
            true => build_used(&folder, TEMPLATES, &folder),
            false => build(&folder, TEMPLATES, &["Unused"]),
        };
        return result.unwrap();
    }
    for (source, expected) in [
        (None, "types unused"),
        (Some("// codec::unused"), "demo types"),
        (Some("use crate::codec::by_hand::Ping;"), "by_hand demo types"),
        (Some("fn syntax_error("), "by_hand demo types unused"),
    ] {
        let (input, out) =
            (folder(include_str!("fixtures/proxy_values.yaml")), TempDir::new().unwrap());
        for (id, name) in [(2, "ByHand"), (3, "Unused")] {
            let definition =
                format!("{{id: {id}, name: {name}, methods: [{{id: 1, name: ping}}]}}");
            fs::write(input.path().join(name).with_extension("yaml"), definition).unwrap();
        }
        if let Some(source) = source {
            fs::write(input.path().join("lib.rs"), source).unwrap();
        }
        let mut script = Command::new(env::current_exe().unwrap());
        script.args(["only_the_named_or_used_services_are_generated", "--nocapture"]);
        let output = script.env(FOLDER, input.path()).env("OUT_DIR", out.path()).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let watched = String::from_utf8(output.stdout).unwrap().matches("rerun-if-changed").count();
        assert_eq!(watched, 2 + usize::from(source.is_some()));

        let root = fs::read_to_string(out.path().join("codec/mod.rs")).unwrap();
        let modules = root.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
        assert_eq!(modules.collect::<Vec<_>>().join(" "), expected, "{source:?}");
    }
}
