//! Bounds, bad input, and the config file.

use std::hash::{Hash, Hasher};

use hazelcast::predicate::{always, sql};
use hazelcast::{ErrorKind, Json};
use hazelcast_testkit::json;

use crate::support::*;
use crate::*;

const SOON: Duration = Duration::from_millis(500);

#[time_limit::test]
async fn too_many_entries_are_an_error_at_first_and_later() {
    let map = filled(&connect(&MEMBER).await, "full", 10).await;
    let error = map.query_cache(positive()).max_entries(9).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::CacheFull);
    assert_mentions(&error, &[map.name(), "max_entries of 9"]);
    let held = || MEMBER.call(0, "QueryCaches.held", json!([map.name()])).unwrap();
    eventually("the member holds nothing", async || held() == json!([0, 0])).await;

    let call = map.query_cache(positive()).max_entries(10).reload_interval(NEVER);
    let cache = call.reconciliation_interval(SOON).await.unwrap();
    map.set(&11, &11).await.unwrap();
    eventually("it is incomplete", async || cache.state() == QueryCacheState::Incomplete).await;
    assert_eq!(cache.wait_until_in_sync().await.unwrap_err().kind(), ErrorKind::CacheFull);
    assert_eq!(cache.len(), 10);
    map.delete(&1).await.unwrap();
    converges(&cache, &map, "there is room").await;
    assert!(cache.contains_key(&11) && cache.error().is_none());
}

#[time_limit::test]
async fn an_unreadable_value_is_left_out_and_reported() {
    let map = filled(&connect(&MEMBER).await, "unreadable", 2).await;
    let call = map.query_cache(always()).reload_interval(NEVER);
    let cache = call.reconciliation_interval(SOON).await.unwrap();
    map.cast::<i64, String>().set(&1, "one").await.unwrap();
    eventually("it is incomplete", async || cache.state() == QueryCacheState::Incomplete).await;
    assert_eq!(cache.error().unwrap().kind(), ErrorKind::Serialization);
    assert_eq!(contents(&cache), [(2, 2)].into());
    assert_eq!(map.query_cache(always()).await.unwrap_err().kind(), ErrorKind::Serialization);
    map.set(&1, &1).await.unwrap();
    converges(&cache, &map, "the value was mended").await;
}

#[time_limit::test]
async fn the_log_does_not_quote_an_unreadable_value() {
    let log = Log::capture(tracing::Level::DEBUG);
    let map = connect(&MEMBER).await.map::<i64, Json<i64>>(&unique("quoted")).await.unwrap();
    let cache = map.query_cache(always()).await.unwrap();
    map.cast::<i64, Json<&str>>().set(&1, &Json("s3cret")).await.unwrap();
    eventually("it is incomplete", async || cache.state() == QueryCacheState::Incomplete).await;
    assert_mentions(&cache.error().unwrap(), &["s3cret"]);
    assert_eq!((log.lines_with(&["leaves entries out"]), log.lines_with(&["s3cret"])), (1, 0));
}

#[time_limit::test]
async fn a_panic_in_the_users_code_closes_the_cache_and_says_so() {
    #[derive(Clone, Debug, PartialEq, Eq, hazelcast::Compact)]
    #[compact(transparent)]
    struct Key(i64);
    impl Hash for Key {
        fn hash<H: Hasher>(&self, state: &mut H) {
            assert_ne!(self.0, 13, "a bug");
            self.0.hash(state);
        }
    }
    let map = filled(&connect(&MEMBER).await, "panicking", 1).await;
    let cache = map.cast::<Key, i64>().query_cache(always()).await.unwrap();
    let mut changes = cache.changes();
    map.set(&13, &13).await.unwrap();
    assert_mentions(&changes.next().await.unwrap().unwrap_err(), &["panicked"]);
    assert!(changes.next().await.is_none());
    assert_eq!((cache.state(), cache.len()), (QueryCacheState::Closed, 1));
    assert_mentions(&cache.error().unwrap(), &["panicked"]);
}

#[time_limit::test]
async fn bad_arguments_are_refused() {
    let map = filled(&connect(&MEMBER).await, "refused", 1).await;
    let call = || map.query_cache(positive());
    for (call, word) in [
        (call().max_entries(0), "max_entries"),
        (call().replay_buffer(0), "replay_buffer"),
        (call().replay_buffer(usize::MAX), "replay_buffer"),
        (call().reconciliation_interval(Duration::ZERO), "reconciliation_interval"),
        (call().reload_interval(Duration::ZERO), "reload_interval"),
        (map.query_cache(positive().in_partition(1_i64)), "partition predicate"),
    ] {
        let error = call.await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        assert_mentions(&error, &[word]);
    }
    assert_eq!(map.query_cache(sql("this >")).await.unwrap_err().kind(), ErrorKind::Serialization);
}

#[time_limit::test]
async fn a_config_file_defines_caches() {
    let yaml = "hazelcast-client: {query-caches: {
        high: {map-name: 'defined-*', predicate: {sql: 'this > 3'}, buffer-size: 4},
        small: {map-name: 'defined-*', predicate: {sql: 'this > 0'}, eviction: {size: 2}},
        other: {map-name: other, predicate: {sql: 'this > 0'}},
        class: {map-name: 'defined-*', predicate: {class-name: com.example.Open}}}}";
    let xml = r#"<hazelcast-client><query-caches>
        <query-cache name="high" mapName="defined-*">
            <predicate type="sql">this > 3</predicate><buffer-size>4</buffer-size></query-cache>
        <query-cache name="small" mapName="defined-*">
            <predicate type="sql">this > 0</predicate><eviction size="2"/></query-cache>
        <query-cache name="other" mapName="other"><predicate type="sql">this > 0</predicate></query-cache>
        <query-cache name="class" mapName="defined-*">
            <predicate type="class-name">com.example.Open</predicate></query-cache>
        </query-caches></hazelcast-client>"#;
    let folder = tempfile::tempdir().unwrap();
    let mut read = Vec::new();
    for (file, text) in [("client.yaml", yaml), ("client.xml", xml)] {
        let path = folder.path().join(file);
        std::fs::write(&path, text).unwrap();
        let builder = Client::builder().config_file(&path).unwrap().address(MEMBER.address());
        read.push(format!("{builder:?}"));
        let client = builder.connect_timeout(TEST_TIMEOUT).connect().await.unwrap();
        let map = filled(&client, "defined", 5).await;
        assert_eq!(
            contents(&map.query_cache_named("high").await.unwrap()),
            [(4, 4), (5, 5)].into()
        );
        assert_eq!(map.query_cache_named("small").await.unwrap_err().kind(), ErrorKind::CacheFull);
        for (name, word) in [("other", map.name()), ("none", "none"), ("class", "SQL")] {
            let error = map.query_cache_named(name).await.unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Config);
            assert_mentions(&error, &[word]);
        }
    }
    assert_eq!(read[0], read[1]);
}
