//! Every kind of difference gives the edit that a person would make, and changes nothing else.

use serde_yaml::Value;

use super::{OURS, official, replaced, updated, updated_text};

const A: &str = "        # About a.\n        - {name: a, type: int} # after a\n";
const B: &str = "        - {name: b, type: int, doc: 'It''s \"b\", # ours'}\n";
const UP: &str =
    "      # About Up.\n      - name: Up\n        params:\n          - {name: at, type: long}\n";
const DOWN: &str = "      - name: Down\n        # Inside Down.\n";
const PUT: &str = "  - id: 4
    name: put
    since: \"2.10\"
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: key, type: Data}
        - {name: \"on\", type: Point, nullable: true, since: \"2.11\"}
    response:
      params:
        - {name: response, type: boolean}
    events:
      - name: Stored
        params:
          - {name: key, type: Data}

";

/// What `diff` reports, and our text before and after. Each case is also run backwards.
#[rustfmt::skip]
fn cases() -> Vec<(&'static str, String)> {
    let (swapped_fields, swapped_events) = ([B, A].concat(), [DOWN, UP].concat());
    let cases = [
        ("the service: name", "name: Demo", "name: Other"),
        ("the service: id", "id: 1\nname", "id: 9\nname"),
        ("added put", "  - id: 5\n", &format!("{PUT}  - id: 5\n")),
        ("added last", "\ncustomTypes", "\n  - id: 6\n    name: last\n\ncustomTypes"),
        ("pong: name", "name: ping", "name: pong"),
        ("ping: id", "id: 3", "id: 2"),
        ("ping: since", "name: ping\n", "name: ping\n    since: \"2.0.1\"\n"),
        ("clear: since", "\"2.2\"", "\"2.10\""),
        ("clear: since", "    since: \"2.2\"\n    request:\n      params:\n        - {name: name, type: String}",
            "    request:\n      params:\n        - {name: name, type: String, since: \"2.2\"}"),
        ("get: retryable", "      retryable: true\n", ""),
        ("ping: retryable", "name: ping\n", "name: ping\n    request:\n      retryable: true\n"),
        ("get: partitionIdentifier", "      partitionIdentifier: key\n", ""),
        ("get: partitionIdentifier", "Identifier: key", "Identifier: random"),
        ("request, id: name", ": key", ": id"),
        ("request: added first", "        - {name: key", "        - {name: first, type: String}\n        - {name: key"),
        ("request: added last", "ours'}\n", "ours'}\n        - {name: last, type: int, since: \"2.10\"}\n"),
        ("response: added done", "name: ping\n", "name: ping\n    response:\n      params:\n        - {name: done, type: boolean}\n"),
        ("a: position", &[A, B].concat(), &swapped_fields),
        ("b: type", "b, type: int", "b, type: long"),
        ("value: type", "Set_UUID", "List_UUID"),
        ("value: nullable", ", nullable: true", ""),
        ("count: since", "\"2.1\"", "\"2.3\""),
        ("count: since", ", since: \"2.1\"", ""),
        ("added get event Left", "Down.\n", "Down.\n      - name: Left\n        since: \"2.4\"\n"),
        ("added ping event Pong", "name: ping\n", "name: ping\n    events:\n      - name: Pong\n"),
        ("event Gone: name", "name: Down", "name: Gone"),
        ("event Up: position", &[UP, DOWN].concat(), &swapped_events),
        ("event Up: since", "name: Up\n", "name: Up\n        since: \"2.4\"\n"),
        ("event Up, at: type", "at, type: long", "at, type: UUID"),
        ("added Address", "customTypes:\n", "customTypes:\n  - name: Address\n    params:\n      - {name: to, type: Point}\n\n"),
        ("added Line", "  - name: Point", "  - name: Line\n    since: \"2.5\"\n\n  - name: Point"),
        ("Point: since", "name: Point\n", "name: Point\n    since: \"2.5\"\n"),
        ("Point: added z", "x, type: int}\n", "x, type: int}\n      - {name: z, type: int, since: \"2.5\"}\n"),
        ("added BUSY", "  - {code: 9", "  - {code: 8, name: BUSY, retry: ifRetryable}\n  - {code: 9"),
        ("GONE: name", "MOVED", "GONE"),
        ("MOVED: code", "code: 7", "code: 6"),
        ("LATE: kind", " kind: Timeout,", ""),
        ("LATE: retry", ", retry: always", ""),
    ];
    cases.into_iter().map(|(reported, from, to)| (reported, replaced(OURS, from, to))).collect()
}

#[time_limit::test]
fn each_difference_is_applied_in_both_directions() {
    for (reported, new) in cases() {
        let (text, report) = updated(OURS, &new);
        assert!(report.contains(reported) && report.ends_with("updated Demo.yaml\n"), "{report}");
        assert_eq!(String::from_utf8(text).unwrap(), new, "{reported}");
        assert_eq!(updated_text(&new, OURS), OURS, "{reported}, backwards");
    }
}

#[time_limit::test]
fn each_difference_is_applied_to_other_yaml_styles() {
    fn flow(value: &Value, gap: &str) -> String {
        let join = |parts: Vec<String>| gap.to_owned() + &parts.join(&format!(",{gap}")) + gap;
        match value {
            Value::Mapping(entries) => {
                let entry = |(key, value)| format!("{}: {}", flow(key, gap), flow(value, gap));
                format!("{{{}}}", join(entries.iter().map(entry).collect()))
            }
            Value::Sequence(items) => {
                format!("[{}]", join(items.iter().map(|item| flow(item, gap)).collect()))
            }
            Value::String(text) => format!("{text:?}"),
            scalar => serde_yaml::to_string(scalar).unwrap().trim().to_owned(),
        }
    }
    let styles: [fn(&str) -> String; 3] = [
        official,
        |text| flow(&serde_yaml::from_str(text).unwrap(), ""),
        |text| flow(&serde_yaml::from_str(text).unwrap(), " # note\n  "),
    ];
    for (reported, new) in cases() {
        for style in styles {
            assert!(updated(style(OURS), &new).1.contains(reported));
            assert!(updated(style(&new), OURS).1.ends_with("updated Demo.yaml\n"));
        }
    }
}

#[time_limit::test]
fn line_endings_and_encodings_are_kept() {
    let new = replaced(OURS, "  - id: 5\n", &format!("{PUT}  - id: 5\n"))
        .replace(&[A, B].concat(), &[B, A].concat())
        .replace("    since: \"2.2\"\n", "");
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        format!("\u{feff}{text}").replace('\n', "\r\n").encode_utf16().flat_map(bytes).collect()
    }
    let forms: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace("café.\n", "café.\r\n").into(),
        |text| text.trim_end().into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    for (index, form) in forms.into_iter().enumerate() {
        assert_eq!(updated(form(OURS), &new).0, form(&new), "form {index}");
    }
}

#[time_limit::test]
#[rustfmt::skip]
fn comments_and_other_layouts_survive_an_edit_beside_them() {
    for (before, after) in [
        // A comment outlives the key at its side, and the item below it.
        ("- id: 1\n  name: a\n  since: 2.1 # why\n", "- id: 1\n  name: a\n  # why\n"),
        ("# Group.\n- id: 1\n  name: a # gone\n- id: 2\n  name: b\n", "# Group.\n- id: 2\n  name: b\n"),
        ("- since: 2.1\n  id: 1\n  name: a\n", "- id: 1\n  name: a\n"),
        ("- id: 1\n  name: a\n- id: 2\n  name: b", "- id: 1\n  name: a\n- id: 2\n  name: b\n- id: 3\n  name: c"),
        ("    -   id: 1\n        name: a\n", "    -   id: 1\n        name: a\n        since: \"2.1\"\n"),
        ("- id: 1\n  name: a\n  request: # none\n", "- id: 1\n  name: a\n  request: # none\n    retryable: true\n"),
        ("- id: 1\n  name: a\n  events: [] # none\n", "- id: 1\n  name: a\n  events: # none\n    - name: E\n"),
        ("- id: 1\n  name: a\n  request: ~\n", "- id: 1\n  name: a\n  request:\n    retryable: true\n"),
        ("- {id: 1, name: a, request: {}}\n", "- {id: 1, name: a, request: {retryable: true}}\n"),
        ("- {id: 1, name: a, request: {retryable: false}}\n", "- {id: 2, name: a, request: {retryable: false}}\n"),
        ("  [\n   {id: 1, name: a} # a\n  ]\n", "  [\n   {id: 1, name: a}, # a\n   {id: 2, name: b}\n  ]\n"),
        ("- id: 1\n  name: a\n  doc: >\n    é\n    # x\n\n# End.\n", "- id: 1\n  name: a\n  doc: >\n    é\n    # x\n  events:\n    - name: E\n\n# End.\n"),
    ] {
        let [before, after] = [before, after].map(|methods| format!("---\nid: 1\nname: Demo\nmethods:\n{methods}"));
        assert_eq!(updated_text(&before, &after), after);
    }
}

#[time_limit::test]
fn a_service_may_lose_all_its_methods_and_gain_its_first() {
    let none = "id: 1\nname: Demo\nmethods: []\n";
    let one = "id: 1\nname: Demo\nmethods:\n  - id: 1\n    name: a\n";
    assert_eq!(updated_text(one, none), none);
    assert_eq!(updated_text(none, one), one);
}

#[time_limit::test]
fn an_order_that_has_no_effect_on_the_wire_is_kept() {
    let key = "        - {name: key, type: Data}\n";
    let theirs = replaced(OURS, &[key, A].concat(), &[A, key].concat()).replace("ping", "pong");
    assert_eq!(updated_text(OURS, &theirs), OURS.replace("ping", "pong"));
}
