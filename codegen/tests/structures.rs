//! Handles and listeners that are generated whole: the errors for bad ones.

use std::fs;

use hazelcast_codegen::Protocol;

use crate::{folder, load};

const PLAIN: &str = include_str!("fixtures/structure_plain.yaml");
const KINDS: &str = include_str!("fixtures/structure_kinds.yaml");
const GUARD: &str = include_str!("fixtures/structure_key_guard.yaml");
const LISTENERS: &str = include_str!("fixtures/proxy_listeners.yaml");

#[time_limit::test]
fn a_bad_structure_or_listener_is_named_with_its_file_and_cause() {
    for (definition, good, bad, cause) in [
        (PLAIN, "hz:impl:stackService", "a b", "`service` must be a name"),
        (PLAIN, "doc: Items", "dock: Items", "unknown field `dock`"),
        (PLAIN, "{counts:", "{object:", "the field `object` is built in"),
        (PLAIN, "Arc<Counts>", "'u8, evil: u8'", "is not a Rust type"),
        (PLAIN, "[std::sync::Arc]", "['a; fn b() {}']", "is not a path to import"),
        (PLAIN, "stack-v2", "a/b", "`feature` must be the name of a cargo feature"),
        (PLAIN, "TOP: 0", "TOP: high", "`TOP` must be an int"),
        (PLAIN, "name: push", "name: destroy", "has a built-in method `destroy`"),
        (KINDS, "kind: cp", "kind: raft", "unknown variant `raft`"),
        (KINDS, "returns: usize", "returns: usize, hook: logged", "takes no `hook`"),
        (GUARD, "name: unlock", "name: release", "needs the message `unlock`"),
        (GUARD, "Table<K, V>", "Table<K>", "a plain `structure` of `<K, V>`"),
        (GUARD, ", also: [RowGuard]", "", "`handWritten` needs `also`"),
        (LISTENERS, "name: removeListener", "name: drop", "no message `removeListener`"),
        (LISTENERS, "name: registrationId", "name: id", "just the params `name` and"),
        (LISTENERS, "given: {level: 1}", "given: {}", "nothing fills `level`"),
        (LISTENERS, "given: {level: 1}", "given: {level: 1, name: x}", "cannot give `name`"),
        (LISTENERS, "given: {level: 1}", "returns: bool", "only `name`, `doc` and `given`"),
        (LISTENERS, "reason: {type: String", "why: {type: String", "which the event lacks"),
        (LISTENERS, "type: Option<V>", "type: V", "`V` cannot be read from `value`"),
        (LISTENERS, "ItemEvent<V>", "ItemEvent<T>", "a type parameter that the handle lacks"),
        (LISTENERS, "name: oldValue", "name: old", "lacks `oldValue`"),
        (LISTENERS, "[addEntryListenerToKey]", "[]", "`filtered` needs one message for a key"),
        (
            LISTENERS,
            "listener: {event: ItemEvent<V>, remove: removeListener}",
            "",
            "needs `listener`",
        ),
    ] {
        assert!(definition.contains(good), "{good}");
        let error = format!("{:#}", load(definition.replace(good, bad)).expect_err(cause));
        assert!(error.contains("Demo.yaml") && error.contains(cause), "{error} should say {cause}");
    }
}

#[time_limit::test]
fn two_files_cannot_generate_one_type_or_one_opener() {
    let other = PLAIN.replace("id: 1\nname: Demo", "id: 2\nname: Other");
    let renamed =
        other.replace("Stack<T>", "Pile<T>").replace("fields:", "opener: stack\n        fields:");
    for (other, item) in [(other, "the type `Stack`"), (renamed, "the method `Client::stack`")] {
        let definitions = folder(PLAIN);
        fs::write(definitions.path().join("Other.yaml"), other).unwrap();
        let error = format!("{:#}", Protocol::load(&definitions).unwrap_err());
        for word in ["Other.yaml", item, "already generated from", "Demo.yaml"] {
            assert!(error.contains(word), "{error} should mention {word}");
        }
    }
}
