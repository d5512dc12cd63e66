//! Files that are wrong, too large, or ask for what this client lacks.

use hazelcast::Client;

use super::{Files, XML, YAML, read_with, refused, xml};
use crate::support::assert_mentions;

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, words: &str) {
    assert_mentions(&refused(read_with(content, &[])), &["client.conf", words]);
}

#[time_limit::test]
fn an_error_names_the_file_the_line_and_the_key() {
    let misspelt = "network.redo-operaton is not a known key; did you mean redo-operation?";
    assert_refused(YAML.replace("redo-operation", "redo-operaton"), &format!(":16: {misspelt}"));
    assert_refused(XML.replace("redo-operation", "redo-operaton"), &format!(":21: {misspelt}"));
    assert_refused(YAML.replace("1500", "1.5s"), ":17: network.connection-timeout must be a whole");
}

#[time_limit::test]
fn a_bad_key_or_value_is_refused() {
    for (text, words) in [
        ("", "is empty"),
        ("hazelcast: {cluster-name: a}", "the top level must be hazelcast-client"),
        ("hazelcast-client:\nnetwork: {}", "network is outside"),
        ("cluster-name: a\n---\ncluster-name: b", "more than one YAML document"),
        ("cluster-name: a\ncluster-name: b", "cluster-name is given twice"),
        ("cluster-name:", "cluster-name has no value"),
        ("cluster-name: [a]", "cluster-name must be a single value"),
        ("cluster-name: ${NONE}", "cluster-name needs the variable NONE"),
        ("cluster-name: 'a", "not valid YAML"),
        ("cluster-name:\u{a0}a\ninstance-name: b", "line 1 has a no-break space"),
        ("network: {ssl: {properties: {protocol: TLS}}}", "network.ssl.enabled must be given"),
        ("network: {kubernetes: {namespace: a}}", "kubernetes.enabled must be given"),
        ("network: yes", "network must hold keys"),
        ("network: {redo-operation: yes}", "redo-operation must be true or false"),
        ("network: {connection-timeout: -1}", "connection-timeout must be a number from 0"),
        ("network: {cluster-members: a}", "cluster-members must be a list"),
        ("network: {cluster-members: ['a:b']}", "cluster-members must be host"),
        ("network: {cluster-routing: {mode: ALL}}", "must be one of ALL_MEMBERS"),
        ("network: {cluster-routing: {mode: ALL_MEMBERS}, smart-routing: true}", "cannot go with"),
        ("network: {ssl: {enable: true}}", "did you mean enabled?"),
        ("network: {aws: {enable: true}}", "did you mean enabled?"),
        ("native-memory: {pagesize: 1}", "did you mean page-size?"),
        ("near-cache: {a: {eviction: {size: 0}}}", "near-cache.a.eviction.size must be"),
        ("connection-strategy: {connection-retry: {jitter: NaN}}", "jitter must be a number"),
        ("properties: {hazelcast.client.heartbeat.timout: 1}", "did you mean"),
        ("properties: {hazelcast.client.heartbeat.timeout: 1}", "above its interval"),
        ("security: {username-password: {username: a}}", "give a username and a password"),
        ("security: {token: {encoding: base64, value: '?'}}", "token.value is not Base64"),
        ("<hazelcast/>", "the top level must be hazelcast-client"),
        ("<hazelcast-client><network>", "ends inside an element"),
        ("<hazelcast-client></network>", "does not match"),
        ("<hazelcast-client id='a' id='b'/>", "id is given twice"),
    ] {
        assert_refused(text, words);
    }
    assert_refused(b"cluster-name: caf\xe9", ":1: this is not UTF-8 text");
    let error = refused(read_with(YAML, &[("HZCLIENT_NETWORK_SSL_ENABLE", "true")]));
    assert_mentions(&error, &["HZCLIENT_NETWORK_SSL_ENABLE", "did you mean enabled?"]);
    assert_mentions(&refused(Client::builder().config_file("none.yaml")), &["none.yaml"]);
    assert_mentions(&refused(Client::builder().config_file("tests")), &["not a regular file"]);
}

#[time_limit::test]
fn unsupported_settings_are_refused() {
    for plugin in ["aws", "azure", "eureka", "gcp", "auto-detection"] {
        let words = format!("network.{plugin}.enabled asks for discovery");
        assert_refused(format!("network: {{{plugin}: {{enabled: true}}}}"), &words);
        assert_refused(xml(&format!("<network><{plugin} enabled='true'/></network>")), &words);
    }
    let ssl = |rest| format!("network: {{ssl: {{enabled: true, {rest}}}}}");
    for (text, words) in [
        (&*ssl("properties: {keyStoreType: PKCS11}"), "keyStoreType cannot be honoured"),
        (&ssl("properties: {keyStorePassword: a}"), "is given without its store"),
        (&ssl("properties: {keyStore: a, keyFile: b, keyCertChainFile: c}"), "cannot go with"),
        (&ssl("properties: {protocol: TLSv1}"), "protocol must be"),
        (&ssl("properties: {keyFile: a.pem}"), "keyCertChainFile and keyFile"),
        (&ssl("factory-class-name: my.Factory"), "factory-class-name needs Java"),
        ("security: {kerberos: {realm: A}}", "security.kerberos needs Java"),
        (
            "network: {discovery-strategies: {discovery-strategies: [{enabled: true, class: A}]}}",
            "asks for discovery",
        ),
        ("properties: {hazelcast.partitioning.strategy.class: A}", "other partitions"),
        (
            "serialization: {allow-override-default-serializers: true, serializers: [{class-name: A}]}",
            "other bytes",
        ),
        (
            "config-replacers: {replacers: [{class-name: A}]}\ncluster-name: $ENC{a:1:b}",
            "needs a Java config replacer",
        ),
    ] {
        assert_refused(text, words);
    }
}

#[time_limit::test]
fn size_depth_and_expansion_are_bounded() {
    assert_refused("#".repeat(1024 * 1024 + 1), "larger than 1 MiB");
    assert_refused("- ".repeat(100_000), "nested more than 32 deep");
    assert_refused("<a>".repeat(100_000), "nested more than 32 deep");
    let level = |n: usize| format!("k{n}: &k{n} [{}]\n", format!("*k{},", n - 1).repeat(9));
    let aliases: String = (1..20).map(level).collect();
    assert_refused(format!("k0: &k0 []\n{aliases}"), "aliases expanded");
    assert_refused("a: &a [*a]", "inside its anchor");

    let (text, large) = (format!("cluster-name: {}", "${A}".repeat(100_000)), "a".repeat(100_000));
    assert_mentions(&refused(read_with(text, &[("A", &large)])), &["past 4 MiB"]);
}

#[time_limit::test]
fn xml_entities_are_not_expanded() {
    let files = Files::new();
    let other = files.write("other.txt", "a");
    let body = xml("<cluster-name>&other;</cluster-name>");
    assert_refused(format!("<!DOCTYPE a [<!ENTITY other SYSTEM {other:?}>]>{body}"), "DOCTYPE");
    assert_refused(body, "predefined entity");
}

#[time_limit::test]
fn bad_imports_are_refused() {
    let files = Files::new();
    files.write("back.yaml", "import: [client.yaml]");
    files.write("named.yaml", "cluster-name: b");
    for level in 0..20 {
        files.write(&format!("{level}.yaml"), format!("import: [{}.yaml]", level + 1));
    }
    for (text, words) in [
        ("import: [back.yaml]", "client.yaml is a cycle"),
        ("import: [0.yaml]", "past 16 levels"),
        ("import: [none.yaml]", "none.yaml, which does not exist"),
        ("import: ['unknown://client.yaml']", "must name a local file"),
        ("{import: [named.yaml], cluster-name: a}", "named.yaml:1: cluster-name has another value"),
    ] {
        let outcome = Client::builder().config_file(files.config("client.yaml", text));
        assert_mentions(&refused(outcome), &[words]);
    }
}

#[time_limit::test]
fn no_error_quotes_a_secret() {
    let password = |value| format!("security:\n  username-password:\n    username: a\n    {value}");
    let attribute =
        |value| xml(&format!("<security><username-password username='a' {value}/></security>"));
    for text in [
        password("password:hunter2"),
        password("pasword: hunter2"),
        password("password: [hunter2]"),
        password("password: {hunter2}"),
        password("password: *hunter2"),
        password("password: &hunter2"),
        password("password: !hunter2"),
        password("password: @hunter2"),
        password("password: \"\\hunter2\""),
        password("password: a: hunter2"),
        password("password: ${hunter2!}"),
        "security: {username-password: {username: a, password: a,hunter2}}".to_owned(),
        "security: {token: {encoding: base64, value: hunter2!}}".to_owned(),
        "security: {token: {encoding: hunter2}}".to_owned(),
        "network: {cluster-members: ['ada:hunter2@host']}".to_owned(),
        "network: {ssl: {enabled: true, properties: {keyPassword: hunter2}}}".to_owned(),
        "network: {ssl: {enabled: true, properties: {keyPassword:hunter2}}}".to_owned(),
        "network: {ssl: {enabled: true, properties: {keyFile: a,hunter2}}}".to_owned(),
        attribute("password='a&hunter2;'"),
        attribute("password=hunter2"),
        attribute("password='a' hunter2='b'"),
        xml("<security><token>a<hunter2</token></security>"),
        xml("<security><token>a<hunter2/></token></security>"),
    ] {
        let error = refused(read_with(&text, &[]));
        assert!(!format!("{error:?}").contains("hunter2"), "{text} gave {error:?}");
    }
}
