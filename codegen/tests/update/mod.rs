//! `update`: the text that it leaves, the blocks that it names, and what a failure leaves.

mod blocks;
mod edits;
mod files;
mod since_2_6;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_yaml::Value;

use crate::{folder, run};

const OURS: &str = include_str!("../fixtures/update.yaml");

/// `text` as an official file has it: in block style, with a doc on everything and no proxy block.
fn official(text: &str) -> String {
    fn convert(value: &mut Value) {
        if let Some(mapping) = value.as_mapping_mut() {
            mapping.remove("proxy");
            if ["methods", "code"].iter().all(|key| !mapping.contains_key(key))
                && mapping.contains_key("name")
            {
                mapping.insert("doc".into(), "Official text.".into());
            }
            mapping.values_mut().for_each(convert);
        }
        value.as_sequence_mut().into_iter().flatten().for_each(convert);
    }
    let mut value = serde_yaml::from_str(text).unwrap();
    convert(&mut value);
    serde_yaml::to_string(&value).unwrap()
}

/// Updates `ours`, checks that no difference is left, and gives the report.
#[track_caller]
fn update(ours: &Path, official: &Path) -> String {
    let (status, report) = run(&[&"update", &ours, &official]);
    assert_eq!(status, 0, "{report}");
    assert_eq!(run(&[&"diff", &ours, &official]), (0, "no differences\n".to_owned()));
    report.replace(&format!("{}{}", ours.display(), std::path::MAIN_SEPARATOR), "")
}

/// The file `ours` after an update to the definitions in `new`, and the report.
#[track_caller]
fn updated(ours: impl AsRef<[u8]>, new: &str) -> (Vec<u8>, String) {
    let ours = folder(ours);
    let report = update(ours.path(), folder(official(new)).path());
    (fs::read(ours.path().join("Demo.yaml")).unwrap(), report)
}

#[track_caller]
fn updated_text(ours: &str, new: &str) -> String {
    String::from_utf8(updated(ours, new).0).unwrap()
}

/// The text of each file by name.
fn files_of(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let entries = fs::read_dir(&folder).unwrap().map(Result::unwrap);
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    entries.map(read).collect()
}

#[track_caller]
fn replaced(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from:?} is not in the text");
    text.replace(from, to)
}
