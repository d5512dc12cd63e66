//! `coverage`: which messages count as generated, hand-written or unused.

use std::fs;

use tempfile::TempDir;

use crate::{folder, run, service};

fn coverage(definition: &str, source: &str) -> (i32, String) {
    let (definitions, sources) = (folder(definition), TempDir::new().unwrap());
    fs::create_dir(sources.path().join("nested")).unwrap();
    fs::write(sources.path().join("nested/demo.rs"), source).unwrap();
    run(&[&"coverage", &definitions.path(), &"--sources", &sources.path()])
}

#[time_limit::test]
fn the_report_lists_each_kind_with_totals() {
    let definition = include_str!("fixtures/proxy_options.yaml").to_owned()
        + "  - {id: 3, name: get}\n  - {id: 4, name: getAll}\n";
    let report = "\
Demo: 2 generated, 1 hand-written, 1 unused
  generated: add, addWithMaxIdle
  hand-written: get
  unused: getAll
total: 2 generated, 1 hand-written, 1 unused
";
    assert_eq!(coverage(&definition, "use codec::demo::{Add, Get};"), (0, report.to_owned()));
}

#[time_limit::test]
fn a_request_is_found_however_the_source_names_it() {
    let definition = service("{id: 1, name: get}, {id: 2, name: put}, {id: 3, name: size}");
    let generic = "macro_rules! call { ($service:ident, $request:ident) => {
        use $crate::codec::$service::{$request, Put}; Size::new();
    } }";
    let nested = "macro_rules! outer { ($service:ident) => { call!($service, Size); outer!(); } }";
    for (source, expected) in [
        ("fn f() { crate::codec::demo::Get { put: Put } }", "get"),
        ("use crate::{codec::{demo::{Get as G, Put,}, other::Size}};", "get, put"),
        ("use codec::demo; fn f() { demo::Put; other::Get; }", "put"),
        ("use codec::demo::{self, Get}; fn f() { demo::Size::OPERATION; }", "get, size"),
        ("use codec::demo as codec; fn f() { codec::Size }", "size"),
        ("use codec::demo::*; fn f() { Put }", "put"),
        (&format!("{generic} call!(demo, Get); call!(other, Size);"), "get, put"),
        (&format!("{generic} {nested} outer!(demo);"), "put, size"),
        (
            "use codec::demo as codec; macro_rules! m { ($r:ident) => { codec::$r } } m!(Get);",
            "get",
        ),
        (generic, ""),
        ("// codec::demo::Get\n/// codec::demo::Put\nconst S: &str = \"codec::demo::Size\";", ""),
        ("use codec::demo::GetResponse; fn f() { println!(demo, Put); }", ""),
    ] {
        let (status, report) = coverage(&definition, source);
        let found = report.lines().find_map(|line| line.strip_prefix("  hand-written: "));
        assert_eq!((status, found.unwrap_or_default()), (0, expected), "{source}");
    }
}

#[time_limit::test]
fn sources_that_cannot_be_read_are_an_error() {
    let (status, text) = coverage(&service(""), "fn f() {");
    assert!(status == 2 && text.contains("demo.rs is not valid Rust"), "{text}");

    let definitions = folder(service(""));
    for (sources, cause) in [("", "holds no .rs files"), ("missing", "cannot read")] {
        let sources = definitions.path().join(sources);
        let (status, text) = run(&[&"coverage", &definitions.path(), &"--sources", &sources]);
        assert!(status == 2 && text.contains(cause), "{text}");
    }
}

#[time_limit::test]
fn without_arguments_it_covers_the_client() {
    let (status, report) = run(&[&"coverage"]);
    assert_eq!(status, 0, "{report}");
    assert!(report.contains("FlakeIdGenerator: 0 generated, 1 hand-written, 0 unused"), "{report}");
    assert!(report.contains("\nMC: 0 generated, 0 hand-written, "), "{report}");
    assert!(report.lines().all(|line| line.len() <= 100), "{report}");
    let counts =
        report.lines().last().unwrap().split(' ').filter_map(|word| word.parse::<u32>().ok());
    assert_eq!(counts.sum::<u32>(), 474);
}
