//! Which services the two build functions generate.

use std::path::Path;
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
        let result = match fs::exists(Path::new(&folder).join("lib.rs")).unwrap() {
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
        let output = build_script(&input, &out).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let watched = String::from_utf8(output.stdout).unwrap().matches("rerun-if-changed").count();
        assert_eq!(watched, 2 + usize::from(source.is_some()));
        assert_eq!(codecs(&out), expected, "{source:?}");
    }
}

#[time_limit::test]
fn a_service_is_left_out_while_its_feature_is_off() {
    let input = folder(include_str!("fixtures/structure_plain.yaml"));
    let by_hand = "{id: 2, name: Jobs, proxy: {feature: jobs}, methods: [{id: 1, name: ping}]}";
    fs::write(input.path().join("Jobs.yaml"), by_hand).unwrap();
    fs::write(input.path().join("lib.rs"), "use crate::codec::jobs::Ping;").unwrap();
    let manifest = input.path().join("Cargo.toml");
    let build = |features: &str, variable: &str| {
        fs::write(&manifest, format!("[features]\n{features}\n[other]\njobs = 1")).unwrap();
        let out = TempDir::new().unwrap();
        let mut script = build_script(&input, &out);
        (script.env("CARGO_MANIFEST_PATH", &manifest).env(variable, "1").output().unwrap(), out)
    };
    for (variable, expected) in [
        ("CARGO_FEATURE_OTHER", "types"),
        ("CARGO_FEATURE_JOBS", "jobs types"),
        ("CARGO_FEATURE_STACK_V2", "demo types"),
    ] {
        let (output, out) = build("stack-v2 = []\njobs = []", variable);
        assert!(output.status.success(), "{output:?}");
        assert_eq!(codecs(&out), expected);
        assert_eq!(out.path().join("index/openers.rs").exists(), expected.contains("demo"));
    }
    let error = String::from_utf8(build("stack-v2 = []", "UNUSED").0.stderr).unwrap();
    assert!(error.contains("Jobs.yaml: proxy: the feature `jobs` is not under"), "{error}");
}

#[time_limit::test]
fn a_builder_is_left_out_while_its_feature_is_off() {
    let builder = |ty| format!("type: {ty}, message: add{ty}, doc: d, shared: [name]");
    let message = |id, ty| {
        format!("{{id: {id}, name: add{ty}, request: {{params: [{{name: name, type: String}}]}}}}")
    };
    let input = folder(format!(
        "id: 1
name: Demo
proxy:
  feature: base
  sharedSettings: {{name: {{type: str, required: true}}}}
  builders: [{{{}, feature: more}}, {{{}}}]
methods: [{}, {}]",
        builder("Extra"),
        builder("Plain"),
        message(1, "Extra"),
        message(2, "Plain"),
    ));
    let manifest = input.path().join("Cargo.toml");
    fs::write(&manifest, "[features]\nbase = []\nmore = []").unwrap();
    fs::write(input.path().join("lib.rs"), "").unwrap();
    for (variable, expected) in [("UNUSED", false), ("CARGO_FEATURE_MORE", true)] {
        let out = TempDir::new().unwrap();
        let mut script = build_script(&input, &out);
        script.env("CARGO_MANIFEST_PATH", &manifest).env("CARGO_FEATURE_BASE", "1");
        let output = script.env(variable, "1").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        for file in ["builders/demo.rs", "codec/demo.rs"] {
            let code = fs::read_to_string(out.path().join(file)).unwrap();
            assert_eq!((code.contains("Plain"), code.contains("Extra")), (true, expected));
        }
    }
}

fn build_script(input: &TempDir, out: &TempDir) -> Command {
    let mut script = Command::new(env::current_exe().unwrap());
    script.args(["only_the_named_or_used_services_are_generated", "--nocapture"]);
    script.env(FOLDER, input.path()).env("OUT_DIR", out.path());
    script
}

/// The names of the generated codec modules.
fn codecs(out: &TempDir) -> String {
    let root = fs::read_to_string(out.path().join("codec/mod.rs")).unwrap();
    let modules = root.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
    modules.collect::<Vec<_>>().join(" ")
}
