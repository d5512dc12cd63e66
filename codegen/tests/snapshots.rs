//! The generated code: one fixture per feature of the templates, and two real services.

use std::fs;

use hazelcast_codegen::{Generator, Protocol};

use crate::{DEFINITIONS, TEMPLATES, folder, generate, generate_with_origins, load};

macro_rules! fixtures {
    ($($name:ident => $module:literal,)*) => {$(
        #[time_limit::test]
        fn $name() {
            let path = concat!("tests/fixtures/", stringify!($name), ".yaml");
            let code = generate(&load(fs::read(path).unwrap()).unwrap(), $module);
            insta::assert_snapshot!(stringify!($name), code);
        }
    )*};
}

fixtures! {
    collections => "codec/demo",
    custom_types => "codec/types",
    docs_and_keywords => "codec/demo",
    empty_messages => "codec/demo",
    error_codes => "codec/errors",
    events => "codec/demo",
    fixed_fields => "codec/demo",
    newer_fields => "codec/demo",
    proxy_cache => "proxy/demo",
    proxy_expressions => "proxy/demo",
    proxy_listeners => "proxy/demo",
    proxy_near_cache => "proxy/demo",
    proxy_near_cache_given => "proxy/demo",
    proxy_numbers => "proxy/demo",
    proxy_on_member => "proxy/demo",
    proxy_options => "proxy/demo",
    proxy_positions => "proxy/demo",
    proxy_values => "proxy/demo",
    routing_by_key => "codec/demo",
    structure_key_guard => "proxy/demo",
    structure_kinds => "proxy/demo",
    structure_plain => "proxy/demo",
}

#[time_limit::test]
fn index() {
    let definitions = folder(include_str!("fixtures/structure_kinds.yaml"));
    let guard = include_str!("fixtures/structure_key_guard.yaml");
    let guard = guard.replace("id: 1\nname: Demo", "id: 2\nname: Table");
    fs::write(definitions.path().join("Table.yaml"), guard).unwrap();
    let protocol = Protocol::load(definitions).unwrap();
    let modules = ["proxy/mod", "index/exports", "index/openers", "index/blocking"];
    insta::assert_snapshot!(modules.map(|module| generate(&protocol, module)).join("\n"));
}

#[time_limit::test]
fn proxy_origins() {
    let protocol = load(include_str!("fixtures/proxy_near_cache.yaml")).unwrap();
    insta::assert_snapshot!(generate_with_origins(&protocol, "proxy/demo"));
}

fn real(service: &str) -> Protocol {
    Protocol::load(DEFINITIONS).unwrap().select(&[service]).unwrap()
}

#[time_limit::test]
fn atomic_long() {
    insta::assert_snapshot!(generate(&real("AtomicLong"), "codec/atomic_long"));
}

#[time_limit::test]
fn atomic_long_methods() {
    insta::assert_snapshot!(generate(&real("AtomicLong"), "proxy/atomic_long"));
}

#[time_limit::test]
fn map() {
    insta::assert_snapshot!(generate(&real("Map"), "codec/map"));
}

#[time_limit::test]
fn map_methods() {
    insta::assert_snapshot!(generate(&real("Map"), "proxy/map"));
}

#[time_limit::test]
fn only_the_types_that_a_service_uses_are_generated() {
    let protocol = real("AtomicLong");
    let types: Vec<_> = protocol.types.iter().map(|record| &record.name).collect();
    assert_eq!(types, ["ErrorHolder", "RaftGroupId", "StackTraceElement"]);
    insta::assert_snapshot!("modules", generate(&protocol, "codec/mod"));
}

#[time_limit::test]
fn a_type_cannot_gain_its_first_fixed_field() {
    let protocol = load("customTypes: [{name: A, params: [{name: b, type: int, since: 2.1}]}]");
    let error = Generator::new(TEMPLATES).unwrap().generate(&protocol.unwrap()).unwrap_err();
    assert!(error.to_string().starts_with("type `A`: all its fixed-size fields"), "{error}");
}
