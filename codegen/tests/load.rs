//! Reading definitions: defaults, encodings, and the errors for bad ones.

use std::fs;

use hazelcast_codegen::Protocol;

use crate::{folder, load, service, with_params};

#[track_caller]
fn assert_rejected(content: impl AsRef<[u8]>, parts: &[&str]) {
    let message = format!("{:#}", load(content).unwrap_err());
    for part in ["Demo.yaml"].iter().chain(parts) {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

#[time_limit::test]
fn a_bad_parameter_is_named_with_its_file_method_and_cause() {
    let deep = format!("{{name: a, type: {}Data}}", "List_".repeat(100_000));
    for (params, cause) in [
        ("{name: a, type: Strin}", "parameter `a`: unknown type `Strin`"),
        ("{name: a, type: List_Nope}", "unknown type `Nope`"),
        ("{name: a, type: List_}", "unknown type"),
        ("{name: a, type: List_boolean}", "unknown type `List_boolean`"),
        ("{name: a, type: Map_String_Long}", "unknown type `Map_String_Long`"),
        (&deep, "nests too deeply"),
        ("{name: a, type: int, nulable: true}", "unknown field `nulable`"),
        ("{name: a}", "missing field `type`"),
        ("{name: a, type: int, nullable: true}", "`int` cannot be nullable"),
        ("{name: a, type: int, since: two}", "`two` is not a version"),
        ("{name: a, type: int, since: 1.9}", "older than its parent"),
        ("{name: a, type: int, since: 2.1}, {name: b, type: int}", "`a` (since 2.1) is inserted"),
        ("{name: aB, type: int}, {name: a_b, type: int}", "duplicate name a_b"),
        ("{name: 'a: u8, b', type: int}", "must be an ASCII letter"),
        ("{name: a, type: SqlPage}", "only responses and events"),
    ] {
        assert_rejected(with_params("request", params), &["method `get`", "request", cause]);
    }
}

#[time_limit::test]
fn a_bad_method_is_named_with_its_file_and_cause() {
    for (methods, cause) in [
        ("{id: 1, name: put}, {id: 1, name: get}", "duplicate id 1: `put` has it too"),
        ("{id: 1, name: get}, {id: 2, name: get}", "duplicate name Get"),
        ("{id: 0, name: get}", "start at 1"),
        ("{id: 256, name: get}", "256"),
        ("{id: 1, name: get, reqest: {}}", "unknown field `reqest`"),
        ("{id: 1, id: 2, name: get}", "duplicate field `id`"),
        ("{id: 1, name: get, request: {partitionIdentifier: kye}}", "`kye` is not a parameter"),
        ("{id: 1, name: get, events: [{name: A}, {name: A}]}", "event `A`: duplicate name"),
        ("{id: 1, name: getEvent}, {id: 2, name: get, events: [{name: A}]}", "name GetEvent"),
    ] {
        assert_rejected(service(methods), &["method `get`", cause]);
    }
    assert_rejected(service("{id: 1, name: result}"), &["needs the name Result"]);
}

#[time_limit::test]
fn a_bad_file_is_named_with_the_cause() {
    let cycle = "customTypes:
      - {name: A, params: [{name: b, type: B}]}
      - {name: B, params: [{name: a, type: List_A}]}";
    for (content, cause) in [
        ("", "needs an `id`"),
        ("id: 1\nname: Demo", "needs `methods`"),
        ("id: 1\nname: Types\nmethods: []", "needs the name Types"),
        ("id: [", "line 1"),
        ("# é\nmethods:\n\t- id: 1", "'\\t', and YAML is indented with spaces"),
        ("```yaml\nid: 1", "the character is '`'"),
        ("- 1", "expected a mapping"),
        (cycle, "type `B`: it contains itself"),
        ("customTypes: [{name: UUID}]", "built-in type"),
        ("errors: [{code: 1, name: A}, {code: 1, name: B}]", "error `B`: duplicate error code 1"),
        ("errors: [{code: 1, name: A, retry: often}]", "unknown variant `often`"),
    ] {
        assert_rejected(content, &[cause]);
    }
    assert_rejected(b"id: 1\nname: Caf\xe9", &["line 2 is not UTF-8"]);
}

#[time_limit::test]
fn two_services_cannot_share_an_id() {
    let folder = folder(service(""));
    fs::write(folder.path().join("Other.yaml"), service("").replace("Demo", "Other")).unwrap();
    let message = format!("{:#}", Protocol::load(folder).unwrap_err());
    assert!(
        message.ends_with("Other.yaml: duplicate service id 1: `Demo` has it too"),
        "{message}"
    );
}

#[time_limit::test]
fn encodings_and_line_endings_do_not_change_what_is_loaded() {
    let text = "id: 1\nname: Demo\nmethods:\n  - id: 1\n    name: get\n    doc: |\n      Café\n";
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect();
    for content in [windows.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
    {
        let protocol = load(content).unwrap();
        assert_eq!(protocol.services[0].methods[0].request.doc.as_deref(), Some("Café\n"));
    }
}

#[time_limit::test]
fn versions_and_offsets_are_filled_in() {
    let params = "{name: a, type: UUID}, {name: b, type: Data, since: 2.9}, \
                  {name: c, type: long, since: 2.10}";
    let protocol = load(with_params("response", params)).unwrap();
    let fields = protocol.services[0].methods[0].response.fields.iter();
    let facts: Vec<_> = fields.map(|f| format!("{} {} {:?}", f.since, f.newer, f.offset)).collect();
    assert_eq!(facts, ["2.0 false Some(0)", "2.9 true None", "2.10 true Some(17)"]);
}
