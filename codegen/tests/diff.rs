//! Which changes are reported, and which of them break the wire.

use hazelcast_codegen::diff;

use crate::load;

const OLD: &str = "
id: 1
name: Demo
methods:
  - id: 1
    name: get
    request:
      partitionIdentifier: key
      params: [{name: key, type: Data}, {name: a, type: int}, {name: b, type: int}]
    response:
      params: [{name: value, type: Set_UUID, nullable: true}, {name: n, type: long, since: 2.1}]
    events: [{name: Up}, {name: Down}]
  - {id: 2, name: ping}
customTypes:
  - {name: ErrorHolder, params: [{name: text, type: String}]}
errors:
  - {code: 7, name: MOVED}
";

fn report(from: &str, to: &str) -> (String, bool) {
    assert!(OLD.contains(from), "{from}");
    let diff = diff(&load(OLD).unwrap(), &load(OLD.replace(from, to)).unwrap());
    (diff.to_string(), diff.breaks_wire())
}

#[track_caller]
fn assert_reported(breaks_wire: bool, cases: &[(&str, &str, &str)]) {
    for (from, to, expected) in cases {
        let (report, breaks) = report(from, to);
        assert!(report.contains(expected) && breaks == breaks_wire, "{expected:?}:\n{report}");
    }
}

#[time_limit::test]
fn docs_and_spelled_out_defaults_are_no_differences() {
    let spelled_out = "name: ping, doc: Hi, since: 2.0, request: {partitionIdentifier: -1}";
    assert_eq!(report("name: ping", spelled_out), ("no differences".to_owned(), false));
    assert_eq!(report("errors:\n  - {code: 7, name: MOVED}", "").0, "no differences");
}

#[time_limit::test]
#[rustfmt::skip]
fn compatible_changes_are_listed() {
    assert_reported(false, &[
        ("name: ping}", "name: ping}\n  - {id: 3, name: put}", "Demo\n  added put"),
        ("name: ping", "name: pong", "changed pong: name ping -> pong"),
        ("name: ping", "name: ping, since: 2.1", "since 2.0 -> 2.1"),
        ("name: ping", "name: ping, request: {retryable: true}", "retryable false -> true"),
        ("key", "id", "partitionIdentifier key -> id"),
        ("2.1}", "2.1}, {name: m, type: int, since: 2.10}", "added m (int, since 2.10)"),
        ("Set_UUID", "List_UUID", "type Set_UUID -> List_UUID"),
        (", nullable: true", "", "get response, value: nullable true -> false"),
        ("type: Data", "type: Data, nullable: true", "get request, key: nullable false -> true"),
        ("Down}", "Down}, {name: Left}", "added get event Left"),
        ("MOVED}", "MOVED, retry: always}", "Error codes\n  changed MOVED: retry Never -> Always"),
    ]);
}

#[time_limit::test]
#[rustfmt::skip]
fn wire_breaks_are_marked() {
    assert_reported(true, &[
        ("id: 1\nname", "id: 9\nname", "changed the service: id 1 -> 9 [wire break]"),
        ("id: 1\nname: Demo", "id: 9\nname: Other", "Demo\n  removed the service"),
        ("  - {id: 2, name: ping}\n", "", "removed ping"),
        ("id: 2", "id: 3", "changed ping: id 2 -> 3"),
        ("partitionIdentifier: key", "partitionIdentifier: -1", "key -> none"),
        ("b, type: int", "b, type: long", "type int -> long"),
        (", {name: b, type: int}", "", "get request: removed b"),
        ("b, type: int}", "b, type: int}, {name: c, type: int}", "added c"),
        ("a, type: int}, {name: b", "b, type: int}, {name: a", "a: position 1 -> 2"),
        (", since: 2.1", "", "n: since 2.1 -> 2.0"),
        ("Up}, {name: Down", "Down}, {name: Up", "get event Up: position 1 -> 2"),
        ("String", "String, nullable: true", "Custom types\n  changed ErrorHolder, text: nullable"),
        ("code: 7", "code: 8", "code 7 -> 8"),
    ]);
}
