//! The generated code: one fixture per feature of the templates, and two real services.

use std::fs;
use std::path::Path;

use hazelcast_codegen::{Generator, Protocol};

use crate::{DEFINITIONS, TEMPLATES, load};

fn generate(protocol: &Protocol, module: &str) -> String {
    let files = Generator::new(TEMPLATES).unwrap().generate(protocol).unwrap();
    let path = Path::new("codec").join(module).with_extension("rs");
    files.into_iter().find(|file| file.path == path).unwrap().text
}

macro_rules! fixtures {
    ($($name:ident => $module:literal,)*) => {$(
        #[test]
        fn $name() {
            let path = concat!("tests/fixtures/", stringify!($name), ".yaml");
            let code = generate(&load(fs::read(path).unwrap()).unwrap(), $module);
            insta::assert_snapshot!(stringify!($name), code);
        }
    )*};
}

fixtures! {
    collections => "demo",
    custom_types => "types",
    docs_and_keywords => "demo",
    empty_messages => "demo",
    error_codes => "errors",
    events => "demo",
    fixed_fields => "demo",
    newer_fields => "demo",
    routing_by_key => "demo",
}

fn real(service: &str) -> Protocol {
    Protocol::load(DEFINITIONS).unwrap().select(&[service]).unwrap()
}

#[test]
fn atomic_long() {
    insta::assert_snapshot!(generate(&real("AtomicLong"), "atomic_long"));
}

#[test]
fn map() {
    insta::assert_snapshot!(generate(&real("Map"), "map"));
}

#[test]
fn only_what_a_service_reaches_is_generated() {
    let protocol = real("AtomicLong");
    let types: Vec<_> = protocol.types.iter().map(|record| &record.name).collect();
    assert_eq!(types, ["ErrorHolder", "RaftGroupId", "StackTraceElement"]);
    insta::assert_snapshot!("modules", generate(&protocol, "mod"));
}

#[test]
fn a_type_cannot_gain_its_first_fixed_field() {
    let protocol = load("customTypes: [{name: A, params: [{name: b, type: int, since: 2.1}]}]");
    let error = Generator::new(TEMPLATES).unwrap().generate(&protocol.unwrap()).unwrap_err();
    assert!(error.to_string().starts_with("type `A`: all its fixed-size fields"), "{error}");
}
