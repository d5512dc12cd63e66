//! Builders: their code, and the errors for bad ones.

use std::fs;

use hazelcast_codegen::{Protocol, Result};

use crate::{folder, generate};

const BUILDERS: &str = include_str!("fixtures/builders.yaml");
const TYPES: &str = "
customTypes:
  - name: StoreHolder
    params:
      - {name: path, type: String}
      - {name: delay, type: long}
      - {name: order, type: byte}
      - {name: properties, type: Map_String_String, nullable: true}
      - {name: sync, type: boolean, since: 2.1}
";

fn load(definition: &str) -> Result<Protocol> {
    let definitions = folder(definition);
    fs::write(definitions.path().join("types.yaml"), TYPES).unwrap();
    Protocol::load(definitions)
}

#[time_limit::test]
fn code() {
    insta::assert_snapshot!(generate(&load(BUILDERS).unwrap(), "builders/demo"));
}

#[time_limit::test]
fn a_bad_builder_is_named_with_its_file_and_cause() {
    for (good, bad, cause) in [
        (
            "message: addStackConfig",
            "message: add",
            "builder `StackConfig`: the service has no message `add`",
        ),
        ("record: StoreHolder", "record: Store", "`StoreConfig` of `store` cannot fill"),
        ("message: addStackConfig", "record: Stack", "there is no type `Stack`"),
        ("message: addStackConfig", "", "either `message` or `record`"),
        ("type: StoreConfig\n", "type: Order\n", "the type `Order` comes twice"),
        ("type: StackConfig", "type: 'A; fn b() {}'", "is not a Rust name"),
        ("shared: [name]", "shared: [name, size]", "`sharedSettings` lacks `size`"),
        ("shared: [name]", "", "needs the required setting `name`"),
        ("as time_to_live", "as depth", "the setting `depth` comes twice"),
        ("owner: {", "user: {", "the setting `user` fills no param"),
        (
            "type: String, nullable: true}\n        - {name: store",
            "type: String}\n        - {name: store",
            "cannot fill `owner`",
        ),
        (
            "namespace, type: String, nullable: true",
            "namespace, type: String",
            "nothing fills `namespace`",
        ),
        ("given: {tags:", "given: {labels:", "has no param `labels`"),
        ("&params::tags(&self.tag)", "self.tag }", "is not a Rust expression"),
        ("type: seconds", "type: millis", "cannot fill `ttlSeconds`, a `int`"),
        ("default: 8", "default: 65", "setting `depth`: its `default` is not a valid `count`"),
        ("default: LAST_IN", "default: ANY", "not a valid `Order`"),
        ("default: 8", "default: 8, required: true", "exclude each other"),
        ("default: 8", "standard: 8", "unknown field `standard`"),
        ("default: 50", "default: 50, min: 1", "only a `count`"),
        (", doc: Who owns it.", "", "needs a `doc`"),
        ("FIRST_IN: The", "'A\"': The", "enum `Order`"),
    ] {
        assert!(BUILDERS.contains(good), "{good}");
        let error = format!("{:#}", load(&BUILDERS.replace(good, bad)).expect_err(cause));
        assert!(error.contains("Demo.yaml") && error.contains(cause), "{error} should say {cause}");
    }
}
