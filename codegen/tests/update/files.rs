//! Which files an update creates, deletes and leaves, and that a failure changes none.

use std::fs;

use tempfile::TempDir;

use super::{OURS, files_of, official, replaced, update};
use crate::{folder, run};

const QUEUE: &str = "id: 2
name: Queue
methods:
  - id: 1
    name: offer
    request:
      params:
        - {name: at, type: Point}

  - id: 2
    name: poll
";
const TYPES: &str = "customTypes:\n  - name: Point\n    params:\n      - {name: x, type: int}\n";
const DEMO: &str = "id: 1\nname: Demo\nmethods:\n  - id: 1\n    name: ping\n";

fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[time_limit::test]
fn files_are_created_and_deleted_with_their_definitions() {
    let checkout = folder_of(&[
        ("protocol-definitions/Demo.yaml", &official(DEMO)),
        ("protocol-definitions/Queue.yaml", &official(QUEUE)),
        ("protocol-definitions/custom/Custom.yaml", &official(TYPES)),
    ]);
    for ending in ["\n", "\r\n"] {
        let [demo, queue, types] = [DEMO, QUEUE, TYPES].map(|text| text.replace('\n', ending));
        let ours = folder(&demo);
        let report = update(ours.path(), checkout.path());
        assert!(report.ends_with("created types.yaml\ncreated Queue.yaml\n"), "{report}");
        let all = [("Demo.yaml", &*demo), ("Queue.yaml", &queue), ("types.yaml", &types)];
        assert_eq!(files_of(&ours), files_of(folder_of(&all)));

        let report = update(ours.path(), folder(DEMO).path());
        assert!(report.ends_with("deleted Queue.yaml\ndeleted types.yaml\n"), "{report}");
        assert_eq!(files_of(&ours), files_of(folder(&demo)));
    }
}

#[time_limit::test]
fn a_file_that_holds_more_than_a_removed_service_stays() {
    let ours = folder_of(&[("Queue.yaml", &format!("# Ours.\n{DEMO}{TYPES}"))]);
    update(ours.path(), folder(format!("{QUEUE}{TYPES}")).path());
    let expected = [("Queue.yaml", &*format!("# Ours.\n{TYPES}")), ("Queue2.yaml", QUEUE)];
    assert_eq!(files_of(&ours), files_of(folder_of(&expected)));
}

#[time_limit::test]
fn without_differences_nothing_is_written() {
    let ours = folder(OURS);
    let without_errors = official(OURS.split("errors:").next().unwrap());
    assert_eq!(update(ours.path(), folder(without_errors).path()), "no differences\n");
    assert_eq!(files_of(&ours)["Demo.yaml"], OURS);
}

#[track_caller]
fn assert_fails_unchanged(ours: &TempDir, theirs: &TempDir, cause: &str) {
    let before = files_of(ours);
    let (status, text) = run(&[&"update", &ours.path(), &theirs.path()]);
    assert!(status == 2 && text.contains(cause), "{text}");
    assert_eq!(files_of(ours), before);
}

#[time_limit::test]
fn a_failure_changes_no_file() {
    let renamed = replaced(OURS, "ping", "pong");
    let with_alias = "id: 2
name: Queue
methods:
  - {id: 1, name: offer, request: &same {params: [{name: a, type: int}]}}
  - {id: 2, name: poll, request: *same}
";
    let ours = folder_of(&[("Demo.yaml", OURS), ("Queue.yaml", with_alias)]);
    let theirs = |demo: &str, queue: &str| folder_of(&[("Demo.yaml", demo), ("Queue.yaml", queue)]);
    let alias = "Queue.yaml: method `offer`: line 4: `request` is a YAML anchor or alias";
    assert_fails_unchanged(&ours, &theirs(&renamed, &with_alias.replace("int", "long")), alias);
    assert_fails_unchanged(&ours, &theirs(&renamed, "id: ["), "Queue.yaml");
    assert_fails_unchanged(&ours, &TempDir::new().unwrap(), "holds no .yaml definitions");
    assert_fails_unchanged(&ours, &theirs(DEMO, with_alias), "not the custom type ErrorHolder");

    let lenient = folder(format!("{DEMO}    doc: \"one\n    two\"\n"));
    assert_fails_unchanged(&lenient, &ours, "Demo.yaml: an update needs strict YAML 1.2: line 6");

    let both = theirs(&renamed, &with_alias.replace("poll", "take"));
    let path = ours.path().join("Queue.yaml");
    let writable = fs::metadata(&path).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(&path, read_only).unwrap();
    assert_fails_unchanged(&ours, &both, "Queue.yaml: it is read-only");

    fs::set_permissions(&path, writable).unwrap();
    update(ours.path(), both.path());
    assert_eq!(files_of(&ours)["Queue.yaml"], with_alias.replace("poll", "take"));
}

#[cfg(unix)]
#[time_limit::test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (elsewhere, ours) = (folder(DEMO), TempDir::new().unwrap());
    let (target, link) = (elsewhere.path().join("Demo.yaml"), ours.path().join("Demo.yaml"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    update(ours.path(), folder(DEMO.replace("ping", "pong")).path());
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}
