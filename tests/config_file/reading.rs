//! The settings that result from a file, its variables and builder calls.

use std::time::Duration;

use hazelcast::serialization::{ByteOrder, SerializationConfig};
use hazelcast::{Client, ConfigFile, NearCache, Routing};

use super::{Files, XML, YAML, assert_same, read, read_with, xml};
use crate::support::{Log, ONE, TEST_TIMEOUT, unique};

#[time_limit::test]
async fn a_client_connects_by_a_file() {
    let files = Files::new();
    let file = files.config("client.yaml", "network: {cluster-members: ['${MEMBER}']}");
    let builder = Client::builder().config_file(file.variable("MEMBER", ONE.address())).unwrap();
    let client = builder.connect_timeout(TEST_TIMEOUT).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("file")).await.unwrap();
    map.set(&1, &2).await.unwrap();
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
}

#[time_limit::test]
fn the_blocking_builder_takes_a_plain_path() {
    let files = Files::new();
    let path = files.write("client.xml", xml("<instance-name>till</instance-name>"));
    let builder = hazelcast::blocking::Client::builder().config_file(path).unwrap();
    assert!(format!("{builder:?}").contains("till"));
}

#[time_limit::test]
fn a_file_reads_the_same_however_it_was_saved() {
    let expected = read(YAML);
    for text in [YAML, XML] {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{text}");
        for saved in [
            text.into(),
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace("true", "TRUE").replace("false", "False").replace("ASYNC", "async").into(),
        ] {
            assert_same(&read(saved), &expected);
        }
    }
    let latin1: Vec<_> = XML.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
    assert_same(&read(latin1), &expected);
}

#[time_limit::test]
fn keys_give_their_settings() {
    let new = Client::builder;
    let second = Duration::from_secs(1);
    let native =
        if cfg!(target_endian = "little") { ByteOrder::LittleEndian } else { ByteOrder::BigEndian };
    for (text, expected) in [
        ("hazelcast-client:", new()),
        ("cluster-name: ' a\u{a0} '", new().cluster_name("a\u{a0}")),
        ("cluster-name: 007", new().cluster_name("007")),
        ("cluster-name: &n a\ninstance-name: *n", new().cluster_name("a").client_name("a")),
        ("spring: {a: b}\nhazelcast-client: {cluster-name: a}", new().cluster_name("a")),
        ("network: {smart-routing: false}", new().routing(Routing::SingleMember)),
        ("network: {cluster-routing: {mode: MULTI_MEMBER}}", new()),
        (
            "network: {kubernetes: {enabled: true, service-dns: hz.test}}",
            new().address("hz.test:5701"),
        ),
        ("network: {auto-detection: {enabled: true}, cluster-members: [a]}", new().address("a")),
        ("properties: {hazelcast.discovery.public.ip.enabled: true}", new().public_addresses(true)),
        (
            "properties: {hazelcast.client.max.concurrent.invocations: 9}",
            new().max_calls_in_flight(9),
        ),
        (
            "properties: {hazelcast.client.statistics.enabled: true}",
            new().statistics_interval(5 * second),
        ),
        (
            "serialization: {use-native-byte-order: true, byte-order: BIG_ENDIAN}",
            new().serialization(SerializationConfig::default().byte_order(native)),
        ),
        (
            "near-cache: {a: {eviction: {max-size-policy: USED_NATIVE_MEMORY_SIZE, size: 5}}}\n\
             properties: {hazelcast.invalidation.reconciliation.interval.seconds: 1}",
            new()
                .near_cache("a", NearCache::default().reconciliation_interval(second))
                .replicated_map_near_cache(
                    "a",
                    NearCache::default().reconciliation_interval(second),
                ),
        ),
        (
            "config-replacers: {fail-if-value-missing: false}\ncluster-name: ${none}",
            new().cluster_name("${none}"),
        ),
    ] {
        assert_same(&read(text), &expected);
    }
}

#[time_limit::test]
async fn a_client_connects_with_javas_values_for_no_limit() {
    let text = "network: {connection-timeout: 0}\n\
                connection-strategy: {connection-retry: {cluster-connect-timeout-millis: -1}}";
    let client = read(text).address(ONE.address()).connect().await.unwrap();
    assert_eq!(client.map::<i32, i32>(&unique("file")).await.unwrap().get(&1).await.unwrap(), None);
}

#[time_limit::test]
fn variables_override_single_keys_and_whole_lists() {
    let variables = [
        ("HZCLIENT_NETWORK_CLUSTERMEMBERS", "a:1, b:2"),
        ("HZCLIENT_NETWORK_REDOOPERATION", "false"),
        ("HZCLIENT_PROPERTIES_HAZELCAST_CLIENT_HEARTBEAT_TIMEOUT", "70000"),
        ("HAZELCAST_CLIENT_MAX_CONCURRENT_INVOCATIONS", "8"),
        // The file's own property wins over these.
        ("hazelcast.client.heartbeat.interval", "1"),
        ("HZCLIENT_SERVICE_HOST", "c"),
    ];
    let expected = read(YAML)
        .addresses(["a:1", "b:2"])
        .redo(false)
        .heartbeat_timeout(Duration::from_secs(70))
        .max_calls_in_flight(8);
    let log = Log::capture(tracing::Level::WARN);
    assert_same(&read_with(YAML, &variables).unwrap(), &expected);
    assert_eq!(log.lines_with(&["HZCLIENT_SERVICE_HOST"]), 1);
}

#[time_limit::test]
fn the_process_environment_is_read_unless_turned_off() {
    let files = Files::new();
    let file = ConfigFile::new(files.write("client.yaml", "instance-name: ${cargo.pkg.name}"));
    let name = |file| Client::builder().config_file(file).map(|builder| format!("{builder:?}"));
    assert!(name(file.clone()).unwrap().contains("Some(\"hazelcast\")"));
    assert!(
        name(file.clone().variable("CARGO_PKG_NAME", "own")).unwrap().contains("Some(\"own\")")
    );
    assert!(name(file.environment(false)).is_err());
}

#[time_limit::test]
fn a_later_call_wins_and_keeps_what_it_does_not_set() {
    let files = Files::new();
    let text = "{cluster-name: file, instance-name: file, network: {cluster-members: [file]}, \
                serialization: {byte-order: LITTLE_ENDIAN, portable-version: 2}}";
    let builder = Client::builder().client_name("early").address("early").redo(true);
    let builder = (builder.config_file(files.config("client.yaml", text)).unwrap())
        .cluster_name("late")
        .addresses(["a", "b"])
        .serialization(SerializationConfig::default().portable_version(4));
    let serialization =
        SerializationConfig::default().byte_order(ByteOrder::LittleEndian).portable_version(4);
    let expected = Client::builder().cluster_name("late").client_name("file").addresses(["a", "b"]);
    assert_same(&builder, &expected.redo(true).serialization(serialization));
}

#[time_limit::test]
fn an_earlier_address_replaces_discovery() {
    let files = Files::new();
    let file = files.config("client.yaml", "network: {aws: {enabled: true, secret-key: '${KEY}'}}");
    let builder = Client::builder().address("a");
    assert_same(&builder.clone().config_file(file).unwrap(), &builder);
}

#[time_limit::test]
fn imports_nest_and_are_found_beside_their_importer() {
    let files = Files::new();
    files.write("label.xml", xml("<client-labels><label>x</label></client-labels>"));
    files.write("prod.yaml", "{import: ['classpath:label.xml'], cluster-name: a}");
    let file = files.config("client.yaml", "import: ['${stage}.yaml', label.xml]");
    let builder = Client::builder().config_file(file.variable("STAGE", "prod")).unwrap();
    assert_same(&builder, &Client::builder().cluster_name("a").label("x"));
}
