//! The settings that change Java's bytes or partitions, in code and in a config file.

use hazelcast::executor::Runnable;
use hazelcast::serialization::{ByteOrder, PartitioningStrategy, SerializationConfig, Serializer};
use hazelcast::{Client, ClientBuilder, Compact, ConfigFile, ErrorKind, Identified, Result};
use hazelcast_testkit::json;

use crate::release::older_than;
use crate::{MEMBER, call, from_hex, to_hex};

const TEXTS: [&str; 7] = ["plain", "order@ada", "a@b@c", "a@", "@b", "é@😀", "@"];

#[derive(Compact)]
#[compact(type_name = "peer.serialized.Strategies$Key")]
struct Key {
    #[compact(partition_key)]
    customer: String,
}

/// A `Runnable` of the Java peer's.
#[derive(Identified)]
#[identified(factory_id = 710, class_id = 3)]
struct Tick(#[identified(partition_key)] String);

fn configured(text: &str, variables: &[(&str, &str)]) -> Result<ClientBuilder> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let config = ConfigFile::new(file.path()).environment(false);
    let config =
        variables.iter().fold(config, |config, (name, value)| config.variable(*name, *value));
    Client::builder().config_file(config)
}

fn xml(body: &str) -> String {
    let namespace = "http://www.hazelcast.com/schema/client-config";
    format!(
        "<hazelcast-client xmlns='{namespace}'><serialization>{body}</serialization></hazelcast-client>"
    )
}

#[track_caller]
fn assert_sets(found: Result<ClientBuilder>, expected: SerializationConfig) {
    let expected = Client::builder().serialization(expected);
    assert_eq!(format!("{:?}", found.unwrap()), format!("{expected:?}"));
}

#[time_limit::test]
async fn keys_queues_and_tasks_go_where_the_java_client_puts_them() {
    if older_than("5.4", "Java takes no strategy from its config") {
        return;
    }
    for (strategy, name) in [
        (PartitioningStrategy::Default, "DefaultPartitioningStrategy"),
        (PartitioningStrategy::String, "StringPartitioningStrategy"),
        (
            PartitioningStrategy::StringAndPartitionAware,
            "StringAndPartitionAwarePartitioningStrategy",
        ),
    ] {
        let in_java: Vec<([String; 3], i64)> =
            call("Strategies.fill", json!([MEMBER.address(), name, TEXTS]));
        let in_code = SerializationConfig::default().partitioning_strategy(strategy);
        let text = format!(
            "properties: {{hazelcast.partitioning.strategy.class: com.hazelcast.partition.strategy.{name}}}"
        );
        assert_sets(configured(&text, &[]), in_code.clone());
        let builder = configured(&text, &[]).unwrap().serialization(SerializationConfig::default());
        let client = builder.address(MEMBER.address()).connect().await.unwrap();
        let by_text = client.map::<String, String>(name).await.unwrap();
        let by_key = client.map::<Key, String>(name).await.unwrap();
        let executor = client.durable_executor(name).await.unwrap();
        let serializer = Serializer::new(in_code).unwrap();

        for (text, (bytes, partition)) in TEXTS.into_iter().zip(in_java) {
            let key = Key { customer: text.into() };
            let ours = [
                serializer.serialize(text),
                serializer.serialize(&key),
                serializer.serialize(&[text.to_owned()]),
            ];
            assert_eq!(ours.map(|data| to_hex(&data.unwrap())), bytes, "{name}, {text}");
            let expected = Some(text.to_owned());
            assert_eq!(by_text.get(text).await.unwrap(), expected, "{name}");
            assert_eq!(by_key.get(&key).await.unwrap(), expected, "{name}");
            let queue = client.queue::<String>(&format!("{name}{text}")).await.unwrap();
            assert_eq!(queue.peek().await.unwrap(), expected, "{name}");
            let task = executor.submit(&Runnable(Tick(text.into()))).await.unwrap();
            assert_eq!(i64::from(task) >> 32, partition, "{name}, {text}");
        }
        assert_eq!(by_text.get_all(TEXTS).await.unwrap().len(), TEXTS.len(), "{name}");

        // As in Java, bytes that are already serialized stay where they are.
        let raw = from_hex(&to_hex(&Serializer::default().serialize("a@b").unwrap()));
        assert_eq!(to_hex(&serializer.serialize(&raw).unwrap()), to_hex(&raw));
    }
}

#[time_limit::test]
fn whatever_may_override_a_built_in_serializer_is_refused() {
    const OFF: (&str, &str) = ("HZCLIENT_SERIALIZATION_ALLOWOVERRIDEDEFAULTSERIALIZERS", "false");
    let on = "allow-override-default-serializers";
    let yaml = |rest: &str| format!("serialization: {{{on}: true, {rest}}}");
    let xml = |rest: &str| xml(&format!("<{on}>true</{on}>{rest}"));
    let compact = |inner| xml(&format!("<compact-serialization>{inner}</compact-serialization>"));
    for text in [
        yaml("serializers: [{type-class: java.util.UUID, class-name: A}]"),
        yaml("compact-serialization: {serializers: [{serializer: A}]}"),
        yaml("compact-serialization: {classes: [{class: my.A}, {class: java.util.UUID}]}"),
        yaml("compact-serialization: {classes: [{class: '${unset}'}]}"),
        xml("<serializers><serializer type-class='java.util.UUID' class-name='A'/></serializers>"),
        compact("<serializers><serializer>A</serializer></serializers>"),
        compact("<classes><class> java.util.UUID </class></classes>"),
    ] {
        let error = configured(&text, &[]).expect_err(&text);
        assert_eq!(error.kind(), ErrorKind::Config);
        assert!(
            error.to_string().contains(on) && error.to_string().contains("other bytes"),
            "{error}"
        );
        assert_sets(configured(&text, &[OFF]), SerializationConfig::default());
    }
    for text in [
        yaml("serializers: []"),
        yaml(
            "compact-serialization: {classes: [{class: my.A}], zero-config-filter: {whitelist: {class: [java.A]}}}",
        ),
        yaml("enable-compression: true, enable-shared-object: false"),
    ] {
        assert_sets(configured(&text, &[]), SerializationConfig::default());
    }
}

#[time_limit::test]
fn the_system_property_for_the_byte_order_wins_over_the_file() {
    let (text, name) =
        ("serialization: {byte-order: BIG_ENDIAN}", "hazelcast.serialization.byteOrder");
    let little = SerializationConfig::default().byte_order(ByteOrder::LittleEndian);
    assert_sets(configured(text, &[(name, "LITTLE_ENDIAN")]), little);
    assert!(configured(text, &[(name, "little")]).unwrap_err().to_string().contains(name));
    let in_file = format!("properties: {{{name}: LITTLE_ENDIAN}}");
    assert_sets(configured(&in_file, &[]), SerializationConfig::default());
}
