//! Our whole folder as it would have been before protocol 2.6, brought up to date.

use std::fs;
use std::path::Path;

use hazelcast_codegen::internals::Version;

use super::{files_of, update};
use crate::{DEFINITIONS, copy_of_definitions, run};

fn is_since_2_6(line: &str) -> bool {
    let version = line.split_once("since: \"").and_then(|(_, rest)| rest.split('"').next());
    version.is_some_and(|version| version.parse::<Version>().unwrap() >= "2.6".parse().unwrap())
}

fn indent(line: &str) -> usize {
    line.find(|c| c != ' ').unwrap_or(usize::MAX)
}

/// Takes out every list item that is since 2.6 or later, and the keys that this leaves empty.
fn without_newer_items(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    let end_of = |lines: &[&str], start: usize| {
        let is_outside = |&at: &usize| indent(lines[at]) <= indent(lines[start]);
        (start + 1..lines.len()).find(is_outside).unwrap_or(lines.len())
    };
    while let Some(at) = lines.iter().position(|line| is_since_2_6(line)) {
        let start = lines[..=at].iter().rposition(|line| line.trim().starts_with("- ")).unwrap();
        let mut end = end_of(&lines, start);
        // The blank line after a method is not part of its last parameter.
        end -= usize::from(indent(lines[start]) > 2 && lines[end - 1].is_empty());
        lines.drain(start..end);
    }
    for at in (0..lines.len()).rev() {
        if lines[at].ends_with(':') && lines[at + 1..end_of(&lines, at)].concat().is_empty() {
            lines.remove(at);
        }
    }
    lines.join("\n").trim_end().to_owned() + "\n"
}

/// Without what no update can bring back: the docs and the blocks of the items taken out.
fn without_docs_and_blocks(text: &str) -> String {
    let mut skipped = usize::MAX;
    let lines = text.lines().zip(text.lines().skip(1).chain([""])).filter(|&(line, next)| {
        if line.is_empty() {
            // One between the paragraphs of a doc goes with it.
            return indent(next) <= skipped;
        }
        if indent(line) <= skipped {
            let is_ours = ["proxy:", "doc:"].iter().any(|key| line.trim().starts_with(key));
            skipped = if is_ours { indent(line) } else { usize::MAX };
        }
        skipped == usize::MAX
    });
    lines.map(|(line, _)| line).collect::<Vec<_>>().join("\n")
}

fn assert_restored_from(official: &Path) {
    let (ours, original) = (copy_of_definitions(), files_of(DEFINITIONS));
    for (name, text) in &original {
        let (path, older) = (ours.path().join(name), without_newer_items(text));
        if text.contains("\nmethods:") && !older.contains("\nmethods:") {
            fs::remove_file(path).unwrap();
        } else {
            fs::write(path, older).unwrap();
        }
    }
    let older = files_of(&ours);

    let report = update(ours.path(), official);
    for part in ["created VectorCollection.yaml", "updated types.yaml", ", wire breaks: 0\n"] {
        assert!(report.contains(part), "{report}");
    }
    assert!(!report.contains("broken"), "{report}");
    assert_eq!(run(&[&"check", &ours.path()]), run(&[&"check", &DEFINITIONS]));

    let updated = files_of(&ours);
    assert!(updated.keys().eq(original.keys()));
    for (name, text) in &updated {
        assert_eq!(
            without_docs_and_blocks(text),
            without_docs_and_blocks(&original[name]),
            "{name}"
        );
        // So no doc has come in, and none of our lines has changed.
        match older.get(name) {
            Some(older) => assert_eq!(without_newer_items(text), *older, "{name}"),
            None => assert!(!text.contains("proxy:"), "{name}"),
        }
        let docs = |text: &str| text.matches("doc:").count();
        assert_eq!(docs(text), older.get(name).map_or(0, |older| docs(older)), "{name}");
    }
}

#[time_limit::test]
fn our_own_folder_restores_it() {
    assert_restored_from(DEFINITIONS.as_ref());
}

#[time_limit::test]
#[ignore = "reads ../shared"]
fn shared_official_folder_restores_it() {
    let official = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/official-protocol");
    assert_restored_from(official.as_ref());
}
