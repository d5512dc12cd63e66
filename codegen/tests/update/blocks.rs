//! An update keeps every `proxy:` block as it is, and names those that it has broken.

use super::{official, replaced, update, updated};
use crate::{folder, run};

const OURS: &str = "id: 1
name: Demo
proxy:
  handles:
    - type: Store<K>
  nearCache: {key: invalidating}
methods:
  - id: 1
    name: put
    request:
      partitionIdentifier: key
      params:
        - {name: key, type: Data}
    response:
      params:
        - {name: count, type: int}
    proxy:
      doc: Ours.
      args: {key: K}
      returns: usize

  - id: 2
    name: touch
    request:
      params:
        - {name: hard, type: boolean}
    proxy:
      - {name: poke, doc: Ours., given: {hard: false}, invalidates: none}
      - {name: hit, doc: Ours., args: {hard: bool}, invalidates: none}
";

fn broken(report: &str) -> Vec<&str> {
    let lines = report.lines().skip_while(|line| !line.starts_with("broken proxy blocks: "));
    lines.skip(1).map(|line| line.strip_prefix("  Demo.yaml: method ").unwrap()).collect()
}

#[time_limit::test]
#[rustfmt::skip]
fn the_blocks_stay_and_the_broken_ones_are_named() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("name: touch", "name: tap", &[]),
        ("name: count", "name: total", &[]),
        ("int}\n", "int}\n        - {name: more, type: int, since: \"2.1\"}\n", &[]),
        ("Data}\n", "Data}\n        - {name: ttl, type: long, since: \"2.1\"}\n",
            &["`put`: proxy: nothing fills `ttl`: put it in `args` or `given`"]),
        ("type: int", "type: UUID",
            &["`put`: proxy: a result of type `usize` cannot be read from `count`, which is UUID"]),
        ("name: hard", "name: firm", &[
            "`touch`: proxy: `given` names `hard`, which the request lacks",
            "`touch`: proxy: `args` names `hard`, which the request lacks",
        ]),
        ("name: put", "name: store",
            &["`store`: proxy: `put` is now called `store`; add `name: put` to keep it"]),
        ("      partitionId", "      retryable: true\n      partitionId",
            &["`put`: proxy: `put` now invalidates `none` in the Near Cache, not `key`"]),
        ("        - {name: count", "        - {name: age, type: int}\n        - {name: count",
            &["`put`: proxy: `put` now returns the field `age`"]),
    ];
    for (from, to, expected) in cases {
        let new = replaced(OURS, from, to);
        let (text, report) = updated(OURS, &new);
        assert_eq!(String::from_utf8(text).unwrap(), new);
        assert_eq!(broken(&report), *expected, "{report}");
    }
}

#[time_limit::test]
fn every_broken_block_is_named_and_check_fails_until_they_are_fixed() {
    let (ours, new) =
        (folder(OURS), OURS.replace("type: Data", "type: String").replace("boolean", "int"));
    let report = update(ours.path(), folder(official(&new)).path());
    assert!(report.contains("\nbroken proxy blocks: 2\n"), "{report}");
    let (status, text) = run(&[&"check", &ours.path()]);
    assert!(status == 2 && text.contains(broken(&report)[0]), "{text}");
}

#[time_limit::test]
fn a_block_that_goes_with_its_message_is_named() {
    let (_, report) = updated(OURS, OURS.split("\n  - id: 2").next().unwrap());
    assert_eq!(broken(&report), ["`touch`: proxy: removed with its message"]);

    let report = update(folder(OURS).path(), folder("{id: 2, name: Other, methods: []}").path());
    let expected =
        ["put", "touch"].map(|name| format!("`{name}`: proxy: removed with its message"));
    assert_eq!(broken(&report), expected);
}
