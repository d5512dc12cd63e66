//! What a method invalidates in the Near Cache, and what it takes to override that.

use std::fs;

use hazelcast_codegen::{Protocol, Result};

use crate::{copy_of_definitions, generate, load};

const BY_KEY: &str = "partitionIdentifier: key, params: [{name: key, type: Data}]";
const RESULT: &str = "response: {params: [{name: response, type: boolean}]}";

fn definition(near_cache: &str, message: &str, block: &str) -> Result<Protocol> {
    let args = if message.contains("name: key") { "args: {key: K}," } else { "" };
    load(format!(
        "id: 1
name: Demo
proxy: {{handles: [{{type: Store<K>}}], nearCache: {{{near_cache}}}}}
methods: [{{id: 1, name: run, proxy: {{doc: d, {args} {block}}}, {message}}}]"
    ))
}

#[time_limit::test]
fn invalidation_follows_from_the_message_unless_the_block_states_it() {
    let (write, read) = (format!("request: {{{BY_KEY}}}"), format!("retryable: true, {BY_KEY}"));
    let newer_result = "response: {params: [{name: response, type: int, since: 2.1}]}";
    for (message, block, expected) in [
        (write.clone(), "", Some("self.one(key, call)")),
        (format!("{write}, {RESULT}"), "", Some("self.one(key, call)")),
        (String::new(), "", Some("self.every(call)")),
        (format!("request: {{{read}}}, {RESULT}"), "", None),
        (format!("request: {{{read}}}"), "", Some("self.one(key, call)")),
        (format!("request: {{{read}}}, {newer_result}"), "", Some("self.one(key, call)")),
        (format!("request: {{{read}}}, {RESULT}"), "invalidates: key", Some("self.one(key, call)")),
        (write.clone(), "invalidates: none", None),
        (write.clone(), "invalidates: all", Some("self.every(call)")),
        (write.clone(), "hook: one", Some("self.one(key, call)")),
        (write.clone(), "hook: every", Some("self.every(call)")),
        (write.clone(), "hook: logged", Some("self.logged(key, self.one(key, call))")),
    ] {
        let protocol = definition("key: one, all: every", &message, block).unwrap();
        let code = generate(&protocol, "proxy/demo");
        let mut statements = code.lines().map(str::trim);
        assert_eq!(
            statements
                .find(|line| line.starts_with("self."))
                .and_then(|line| line.strip_suffix(".into()")),
            expected,
            "{message} {block}"
        );
    }
}

#[time_limit::test]
fn an_invalidation_that_cannot_be_generated_is_an_error() {
    let write = format!("request: {{{BY_KEY}}}");
    for (near_cache, message, block, cause) in [
        ("key: one", "", "", "has no `all`; if it changes no entry, add `invalidates: none`"),
        ("all: every", &write, "", "has no `key`"),
        ("key: one", "", "invalidates: key", "no key to invalidate"),
        ("key: one", &write, "invalidates: some", "unknown variant `some`"),
        ("key: one", &write, "invalidates: none, hook: one", "disagree"),
        ("given: {owner: 1}", &write, "", "`owner`, which the request lacks"),
        ("key: one", &write, "aliases: ['a\"]']", "`aliases` must hold names"),
        ("key: 'a(); b'", &write, "", "is not a Rust name"),
    ] {
        let error = format!("{:#}", definition(near_cache, message, block).unwrap_err());
        assert!(error.contains("Demo.yaml: method `run`") && error.contains(cause), "{error}");
    }
}

#[time_limit::test]
fn a_new_write_to_a_map_invalidates_without_saying_so() {
    for (service, module, routing, expected) in [
        ("Map", "proxy/map", "partitionIdentifier: key", "self.invalidating(key, call)"),
        ("TransactionalMap", "proxy/transactional_map", "", "self.owner_for_write(key)"),
    ] {
        let definitions = copy_of_definitions();
        let path = definitions.path().join(service).with_extension("yaml");
        let count = || {
            let protocol = Protocol::load(&definitions).unwrap().select(&[service]).unwrap();
            generate(&protocol, module).matches(expected).count()
        };
        let before = count();
        let method = format!(
            "  - id: 200
    name: touch
    request: {{params: [{{name: key, type: Data}}, {{name: threadId, type: long}}], {routing}}}
    proxy: {{doc: d, args: {{key: K}}}}"
        );
        fs::write(&path, fs::read_to_string(&path).unwrap() + &method).unwrap();
        assert_eq!(count(), before + 1, "{service}");
    }
}

#[time_limit::test]
fn a_cached_read_a_last_option_and_a_batch_of_events_are_checked() {
    for (good, bad, expected) in [
        ("{contains: contains_cached}", "{has: cached}", "`has`, which is no message"),
        ("{contains: contains_cached}", "{touch: cached}", "must be a read"),
        ("{policy: None}", "{policy: Some(&NEVER)}", "must default to `None`"),
        ("{name: flags, type: int}", "{name: flags, type: String}", "the long `policy`"),
        ("read: \"Touch::all(values, &keys)\"", "doc: d", "`batched` needs `read`"),
    ] {
        let definition = include_str!("fixtures/proxy_cache.yaml").replace(good, bad);
        let generator = hazelcast_codegen::Generator::new(crate::TEMPLATES).unwrap();
        let error =
            load(definition).and_then(|protocol| generator.generate(&protocol)).unwrap_err();
        assert!(format!("{error:#}").contains(expected), "{error:#}");
    }
}
