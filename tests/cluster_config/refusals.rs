//! Conflicts, and settings that are out of range.

use hazelcast::cluster_config::*;
use hazelcast::map::Index;
use hazelcast::{ErrorKind, Result};

use crate::support::*;
use crate::{MEMBER, seconds};

#[time_limit::test]
async fn a_conflict_names_the_settings_that_differ() -> Result<()> {
    let config = connect(&MEMBER).await.cluster_config();
    config.add(MapConfig::new("taken").time_to_live(seconds(60))).await?;
    let error = config.add(MapConfig::new("taken")).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Config);
    assert_eq!(
        error.to_string(),
        "cannot add the MapConfig `taken`: the cluster has a different config of that name, \
         with [timeToLiveSeconds=60] where this one has [timeToLiveSeconds=0]"
    );
    let indexed = MapConfig::new("taken").time_to_live(seconds(60)).index(Index::hash(["age"]));
    assert_mentions(&config.add(indexed).await.unwrap_err(), &["attributes=[age]"]);
    Ok(())
}

#[time_limit::test]
async fn no_error_log_or_debug_output_holds_a_stores_properties() -> Result<()> {
    let log = Log::capture(tracing::Level::TRACE);
    let config = connect(&MEMBER).await.cluster_config();
    let stored = |name: &str, password: &str| -> [StructureConfig; 3] {
        let password = &format!("x}}, initialLoadMode=LAZY, {password}-secret");
        let map = MapStoreConfig::new("a.Store").property("password", password);
        assert!(!format!("{map:?}").contains("secret"));
        let queue = QueueStoreConfig::new("a.Store").property("password", password);
        let ring = RingbufferStoreConfig::new("a.Store").property("password", password);
        [
            MapConfig::new(name).map_store(map).into(),
            QueueConfig::new(name).queue_store(queue).into(),
            RingbufferConfig::new(name).ringbuffer_store(ring).into(),
        ]
    };
    for (first, second) in stored("stored", "first").into_iter().zip(stored("stored", "second")) {
        config.add(first).await?;
        let error = config.add(second).await.unwrap_err();
        assert_mentions(&error, &["a store's properties"]);
        assert!(!format!("{error:?}").contains("secret"), "{error:?}");
    }
    let [map, ..] = stored("static", "our");
    let error = config.add(map).await.unwrap_err();
    assert_mentions(&error, &["[backupCount=3] where this one has [backupCount=1]"]);
    assert!(!format!("{error:?}").contains("secret"), "{error:?}");
    assert_eq!(log.lines_with(&["secret"]), 0);
    Ok(())
}

#[time_limit::test]
async fn a_bad_setting_is_named_and_leaves_no_config() -> Result<()> {
    let config = connect(&MEMBER).await.cluster_config();
    let map = || MapConfig::new("bad");
    let topic = TopicConfig::new("bad").global_ordering_enabled(true);
    let cases: [(StructureConfig, _); 9] = [
        (MapConfig::new(" ").into(), "`name` must not be empty"),
        (map().backup_count(7).into(), "`backup_count` must be from 0 to 6, not 7"),
        (map().backup_count(4).async_backup_count(4).into(), "sum of backup-count"),
        (map().map_store(MapStoreConfig::new("")).into(), "`class_name`"),
        (map().event_journal(EventJournalConfig::new().capacity(0)).into(), "`capacity`"),
        (map().index(Index::hash(["a", "a"])).into(), "twice"),
        (QueueConfig::new("bad").max_size(usize::MAX).into(), "`max_size`"),
        (FlakeIdGeneratorConfig::new("bad").bits_node_id(58).into(), "from 0 to 57"),
        (topic.multi_threading_enabled(true).into(), "ordering"),
    ];
    for (bad, cause) in cases {
        let error = config.add(bad).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument, "{error}");
        assert_mentions(&error, &[cause]);
    }
    config.add(map()).await
}
