//! What the sections for flake ids, reliable topics and SQL do to their structures.

use hazelcast::sql::ResubmissionMode;
use hazelcast::{Client, ClientBuilder, ErrorKind};
use tracing::Level;

use super::{Files, assert_same, read, xml};
use crate::support::{Log, ONE, assert_mentions, next, through_proxy, unique};

const NEW_ID_BATCH: i32 = 0x1C_01_00;
const READ_MANY: i32 = 0x17_09_00;

async fn connect_with(builder: ClientBuilder, text: &str) -> Client {
    builder.config_file(Files::new().config("client", text)).unwrap().connect().await.unwrap()
}

#[time_limit::test]
async fn flake_ids_are_prefetched_as_the_best_pattern_says() {
    let (proxy, builder) = through_proxy(&ONE);
    let text = "flake-id-generator:
      default: {prefetch-count: 3}
      pairs-*: {prefetch-count: 2, prefetch-validity-millis: 0}
      pairs-exact: {prefetch-count: 1}
      brief: {prefetch-validity-millis: 1}
      tie*: {}
      '*tie': {}";
    let client = connect_with(builder, text).await;
    let batches = || proxy.requests().of_type(NEW_ID_BATCH).count();
    for (name, expected) in [("other", 2), ("pairs-1", 3), ("pairs-exact@eu", 6), ("brief", 6)] {
        let (ids, before) = (client.flake_id_generator(name).await.unwrap(), batches());
        for _ in 0..6 {
            ids.new_id().await.unwrap();
            tokio::time::sleep(std::time::Duration::from_millis(2)).await;
        }
        assert_eq!(batches() - before, expected, "{name}");
    }
    assert_mentions(&client.flake_id_generator("tie").await.unwrap_err(), &["tie*", "*tie"]);
}

#[time_limit::test]
async fn a_reliable_topic_takes_its_overload_policy_and_batch_size() {
    let (proxy, builder) = through_proxy(&ONE);
    let text = xml("<reliable-topic name='lasting*'><read-batch-size>2</read-batch-size>\
        <topic-overload-policy>ERROR</topic-overload-policy></reliable-topic>");
    let client = connect_with(builder, &text).await;
    let topic = client.reliable_topic::<i32>(&unique("lasting")).await.unwrap();
    topic.publish_all([0, 1, 2, 3]).await.unwrap();
    assert_eq!(topic.publish(&4).await.unwrap_err().kind(), ErrorKind::Overloaded);

    let mut messages = topic.subscribe().start_at_oldest().await.unwrap();
    for expected in 0..4 {
        assert_eq!(next(&mut messages).await.into_value(), expected);
    }
    assert_eq!(proxy.replies().of_type(READ_MANY).count(), 2);
}

#[time_limit::test]
fn each_resubmission_mode_is_read() {
    for (word, mode) in [
        ("NEVER", ResubmissionMode::Never),
        ("retry_selects", ResubmissionMode::RetrySelects),
        ("RETRY_SELECTS_ALLOW_DUPLICATES", ResubmissionMode::RetrySelectsAllowDuplicates),
        ("RETRY_ALL", ResubmissionMode::RetryAll),
    ] {
        let expected = Client::builder().sql_resubmission(mode);
        assert_same(&read(format!("sql: {{resubmission-mode: {word}}}")), &expected);
        let text = xml(&format!("<sql><resubmission-mode>{word}</resubmission-mode></sql>"));
        assert_same(&read(text), &expected);
    }
}

#[time_limit::test]
fn a_value_out_of_range_is_named_and_the_file_still_opens() {
    let log = Log::capture(Level::WARN);
    let bad = "flake-id-generator: {a: {prefetch-count: 0}}\n\
               reliable-topic: {b: {read-batch-size: 1001}}";
    assert_same(&read(bad), &read("flake-id-generator: {a: {}}\nreliable-topic: {b: {}}"));
    assert_eq!(log.lines_with(&["flake-id-generator.a.prefetch-count", "1 to 100000"]), 1);
    assert_eq!(log.lines_with(&["reliable-topic.b.read-batch-size", "1 to 1000"]), 1);
    assert_eq!(log.lines_with(&[]), 2);
}
