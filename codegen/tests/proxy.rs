//! `proxy:` blocks: the errors for bad ones, and how options are bound.

use crate::{generate, load};

fn definition(block: &str) -> String {
    format!(
        "id: 1
name: Demo
proxy: {{handles: [{{type: Shelf<K>}}], calls: {{TryCall: {{timeout: 0}}}}}}
methods:
  - id: 1
    name: get
    request: {{params: [{{name: key, type: Data}}]}}
    response: {{params: [{{name: response, type: int}}]}}
    proxy: {block}"
    )
}

#[time_limit::test]
fn a_bad_block_is_named_with_its_file_method_and_cause() {
    assert!(load(definition("{doc: d, args: {key: K}, returns: usize}")).is_ok());
    for (block, cause) in [
        ("{args: {key: K}}", "missing field `doc`"),
        ("{doc: d, args: {key: K}, retruns: usize}", "unknown field `retruns`"),
        ("{doc: d}", "nothing fills `key`"),
        ("{doc: d, args: {value: K}}", "`value`, which the request lacks"),
        ("{doc: d, args: {key: K}, given: {ttl: 1}}", "`ttl`, which the request lacks"),
        ("{doc: d, args: {key: K, key as again: K}}", "twice"),
        ("{doc: d, args: {key: bool}}", "`bool` cannot fill `key`, which is Data"),
        ("{doc: d, args: {key: Duration}}", "`Duration` cannot fill `key`"),
        ("{doc: d, args: {key: K}, returns: Option<K>}", "cannot be read from `response`"),
        ("{doc: d, args: {key: K}, also: [Guard]}", "no handle `Guard`"),
        ("{doc: d, args: {key: K}, call: WriteCall}", "lack `WriteCall`"),
        ("{doc: d, args: {key: K}, call: TryCall}", "has the long `timeout`"),
        ("{doc: d, args: {key: K}, invalidates: key}", "needs `nearCache`"),
        ("{doc: d, args: {key: K}, waits: key}", "`waits` must be"),
        ("{doc: d, args: {key: K}, waits: forever, longPoll: true}", "excludes `waits`"),
        ("{doc: d, args: {key: K}, onMember: {message: put, id: x}}", "no message `put`"),
        ("{doc: d, args: {key: K}, onMember: {message: get, id: x}}", "with `memberUuid` added"),
        ("[{doc: d, args: {key: K}}, {doc: e, args: {key: K}}]", "two methods `get`"),
        ("{doc: d, args: {key: K}, name: 'x() {} fn y'}", "is not a Rust name"),
        ("{doc: d, given: {key: '1 }; exit(); { 2'}}", "is not a Rust expression"),
    ] {
        let error = format!("{:#}", load(definition(block)).unwrap_err());
        for word in ["Demo.yaml", "method `get`", cause] {
            assert!(error.contains(word), "{error} should mention {word}");
        }
    }
}

#[time_limit::test]
fn the_order_of_options_has_no_effect() {
    let definition = include_str!("fixtures/proxy_options.yaml");
    let swapped = definition.replace("{ttl: -1, maxIdle: -1}", "{maxIdle: -1, ttl: -1}");
    assert_ne!(swapped, definition);
    let [original, swapped] =
        [definition, &swapped].map(|text| generate(&load(text).unwrap(), "proxy/demo"));
    assert_eq!(swapped, original);
}
