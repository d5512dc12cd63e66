//! The same files through the official parser, and the examples in its jar.

use std::time::Duration;

use hazelcast::serialization::{ByteOrder, SerializationConfig};
use hazelcast::{Backoff, Client, ClientBuilder, Credentials, NearCache, Reconnect, Routing};
use hazelcast_testkit::json;
use serde_json::Value;
use tracing::Level;

use super::{Files, XML, YAML, assert_same, read, read_with, refused, xml};
use crate::release::older_than;
use crate::support::{Log, ONE, ONE_PEER, assert_mentions};

fn as_java_reads(
    files: &Files,
    name: &str,
    text: &str,
    variables: &[(&str, &str)],
) -> ClientBuilder {
    let mut all = json!({"cluster.name": "prod"});
    variables.iter().for_each(|(name, value)| all[name] = json!(value));
    let java = ONE_PEER.call("ConfigFiles.read", json!([files.write(name, text), all])).unwrap();

    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let texts = |key: &str| java[key].as_array().unwrap().iter().map(text);
    let seconds = |value: &Value| Duration::from_secs(value.as_u64().unwrap());
    let millis = |key: &str| seconds(&java[key]) / 1000;
    let backoff = Backoff::default()
        .initial(millis("initialBackoff"))
        .max(millis("maxBackoff"))
        .multiplier(java["multiplier"].as_f64().unwrap())
        .jitter(java["jitter"].as_f64().unwrap());
    let serialization = SerializationConfig::default()
        .portable_version(java["portableVersion"].as_i64().unwrap() as i32)
        .byte_order(match java["byteOrder"] == "BIG_ENDIAN" {
            true => ByteOrder::BigEndian,
            false => ByteOrder::LittleEndian,
        });
    let mut builder = (texts("labels").fold(Client::builder(), ClientBuilder::label))
        .addresses(texts("addresses"))
        .cluster_name(text(&java["clusterName"]))
        .client_name(text(&java["clientName"]))
        .routing(if java["allMembers"] == true {
            Routing::AllMembers
        } else {
            Routing::SingleMember
        })
        .redo(java["redo"] == true)
        .attempt_timeout(millis("attemptTimeout"))
        .connect_timeout(millis("connectTimeout"))
        .reconnect_timeout(millis("connectTimeout"))
        .call_timeout(millis("callTimeout"))
        .heartbeat_interval(millis("heartbeatInterval"))
        .heartbeat_timeout(millis("heartbeatTimeout"))
        .lazy_start(java["lazyStart"] == true)
        .reconnect(match &*text(&java["reconnect"]) {
            "ON" => Reconnect::Wait,
            "ASYNC" => Reconnect::FailFast,
            _ => Reconnect::Off,
        })
        .backoff(backoff)
        .credentials(Credentials::password(text(&java["username"]), ""))
        .serialization(serialization);
    if java["metrics"] == true {
        builder = builder.statistics_interval(seconds(&java["metricsSeconds"]));
    }
    for (name, cache) in java["nearCaches"].as_object().unwrap() {
        let settings = NearCache::default()
            .max_entries(cache["size"].as_u64().unwrap() as usize)
            .ttl(seconds(&cache["ttl"]))
            .max_idle(seconds(&cache["maxIdle"]))
            .invalidate_on_change(cache["invalidate"] == true);
        builder =
            builder.near_cache(name, settings.clone()).replicated_map_near_cache(name, settings);
    }
    builder
}

#[time_limit::test]
fn a_file_gives_the_settings_that_java_reads_from_it() {
    if older_than("5.5", "Java does not know `cluster-routing`") {
        return;
    }
    let overrides = [
        ("HZCLIENT_CLUSTERNAME", "other"),
        ("HZCLIENT_CONNECTIONSTRATEGY_RECONNECTMODE", "off"),
        ("HZCLIENT_CONNECTIONSTRATEGY_ASYNCSTART", "false"),
        ("HZCLIENT_METRICS_ENABLED", "false"),
    ];
    let padded = [("cluster.name", " a$b ")];
    for (name, text) in [("client.yaml", YAML), ("client.xml", XML)] {
        for variables in [&[][..], &overrides, &padded] {
            let expected = as_java_reads(&Files::new(), name, text, variables);
            assert_same(&read_with(text, variables).unwrap(), &expected);
        }
    }
}

#[time_limit::test]
fn imports_merge_as_in_java() {
    if older_than("5.5", "Java does not know `cluster-routing`") {
        return;
    }
    let files = Files::new();
    let (yaml, base_xml) = (files.write("base.yaml", YAML), files.write("base.xml", XML));
    let importers = [
        (
            "client.yaml",
            format!(
                "hazelcast-client: {{import: [{yaml:?}], near-cache: {{more: {{}}}}, \
                 network: {{redo-operation: true, cluster-members: [127.0.0.1:5800]}}}}"
            ),
        ),
        ("client.xml", xml(&format!("<import resource={base_xml:?}/><near-cache name='more'/>"))),
    ];
    for (name, text) in importers {
        assert_same(&read(&text), &as_java_reads(&files, name, &text, &[]));
    }
}

fn resource(name: &str) -> String {
    ONE_PEER.call("ConfigFiles.resource", json!([name])).unwrap().as_str().unwrap().to_owned()
}

#[time_limit::test]
fn every_key_of_the_full_examples_is_known() {
    let read_example = |extension: &str| {
        let files = Files::new();
        files.write(
            &format!("your-client-configuration-{}-file", extension.to_uppercase()),
            xml(""),
        );
        let example = resource(&format!("hazelcast-client-full-example.{extension}"));
        let file = files.config("example", example);
        let error = refused(Client::builder().config_file(file.clone()));
        assert_mentions(&error, &["network.socket-interceptor.enabled"]);

        let file = file.variable("HZCLIENT_NETWORK_SOCKETINTERCEPTOR_ENABLED", "false");
        let error = refused(Client::builder().config_file(file.clone()));
        assert_mentions(&error, &["security.credentials-factory"]);

        let log = Log::capture(Level::WARN);
        let set_in_code = Client::builder().address("a").credentials(Credentials::token("t"));
        let builder = set_in_code.config_file(file).unwrap();
        assert_eq!(log.lines_with(&[]), 1);
        assert_eq!(log.lines_with(&["listeners", "user-code-deployment", "event.thread.count"]), 1);
        for key in ["cluster-name", "heartbeat", "network.aws", "native-memory", "secret.123456"] {
            assert_eq!(log.lines_with(&[key]), 0, "{key}");
        }
        builder
    };
    assert_same(&read_example("yaml"), &read_example("xml"));
}

#[time_limit::test]
fn the_default_files_are_read() {
    for name in ["default.yaml", "default.xml", "default-assembly.yaml", "default-assembly.xml"] {
        let settings = format!("{:?}", read(resource(&format!("hazelcast-client-{name}"))));
        assert!(settings.contains("cluster_name: \"dev\""), "{settings}");
    }
}

#[time_limit::test]
fn every_name_in_the_xsd_is_in_the_schema() {
    let schema = include_str!("../../client/src/config/file/schema.rs");
    let known: Vec<_> = schema.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
    let (minor, _patch) = ONE.version().rsplit_once('.').unwrap();
    let xsd = resource(&format!("hazelcast-client-config-{minor}.xsd"));
    let declarations = xsd
        .split("<xs:")
        .filter(|tag| tag.starts_with("element ") || tag.starts_with("attribute "));
    let names = declarations.filter_map(|tag| tag.split_once(" name=\"")?.1.split('"').next());
    let mut missing: Vec<_> = names.filter(|name| !known.contains(name)).collect();
    missing.sort_unstable();
    // A plugin's key, the root, and the items of `properties` need no entry.
    assert_eq!(missing, ["connection-timeout-seconds", "hazelcast-client", "property"]);
}
