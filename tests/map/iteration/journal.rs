//! The event journal. QueryCode.java gives these maps room for ten events in each partition.

use hazelcast::map::{EventKind, Journal, JournalCursor};
use hazelcast::{Client, Map};

use super::*;

async fn journaled(client: &Client) -> Map<i64, i64> {
    client.map(&unique("journaled")).await.unwrap()
}

async fn values(journal: &mut Journal<i64, i64>, count: usize) -> Vec<i64> {
    let mut values = Vec::new();
    for _ in 0..count {
        values.push(*next(journal).await.value().unwrap());
    }
    values
}

#[time_limit::test]
async fn changes_come_in_order_from_now_or_from_the_oldest() {
    let map = journaled(&connect(&ONE).await).await;
    map.set(&1, &10).await.unwrap();
    let mut from_now = map.journal().await.unwrap();
    map.set(&1, &11).await.unwrap();
    map.remove(&1).await.unwrap();
    map.set(&1, &12).await.unwrap();
    map.evict(&1).await.unwrap();

    let changes = [
        (EventKind::Added, (1, Some(10), None)),
        (EventKind::Updated, (1, Some(11), Some(10))),
        (EventKind::Removed, (1, None, Some(11))),
        (EventKind::Added, (1, Some(12), None)),
        (EventKind::Evicted, (1, None, Some(12))),
    ];
    let mut replayed = map.journal().start_at_oldest().batch_size(2).await.unwrap();
    for (journal, changes) in [(&mut from_now, &changes[1..]), (&mut replayed, &changes[..])] {
        for change in changes {
            let event = impatiently(journal).await.unwrap().unwrap();
            assert_eq!(event.old_value(), change.1.2.as_ref());
            assert_eq!((event.kind(), event.into_parts()), *change);
        }
    }
}

#[time_limit::test]
async fn a_cursor_resumes_after_the_last_event_yielded() {
    let map = filled(&connect(&ONE).await, "journaled", (0..300i64).map(|n| (n, n))).await;
    let mut journal = map.journal().start_at_oldest().await.unwrap();
    let before = values(&mut journal, 133).await;
    let cursor: JournalCursor = journal.cursor().to_string().parse().unwrap();
    let after = values(&mut map.journal().resume(&cursor).await.unwrap(), 167).await;
    assert_eq!(sorted([before, after].concat()), Vec::from_iter(0..300));
}

#[time_limit::test]
async fn overwritten_events_are_counted() {
    let map = journaled(&connect(&ONE).await).await;
    let mut journal = map.journal().await.unwrap();
    for value in 0..25 {
        map.set(&1, &value).await.unwrap();
    }
    let error = journal.next().await.unwrap().unwrap_err();
    assert_eq!((error.kind(), error.missed_events()), (ErrorKind::EventsMissed, Some(15)));
    assert_eq!(values(&mut journal, 10).await, Vec::from_iter(15..25));

    // A journal that is younger than the cursor is read from its start.
    let younger = journaled(&connect(&ONE).await).await;
    younger.set(&1, &7).await.unwrap();
    let mut journal = younger.journal().resume(&journal.cursor()).await.unwrap();
    let error = journal.next().await.unwrap().unwrap_err();
    assert_eq!((error.kind(), error.missed_events()), (ErrorKind::EventsMissed, None));
    assert_eq!(values(&mut journal, 1).await, [7]);
}

#[time_limit::test]
async fn long_polls_starve_nothing_and_outlive_their_connection() {
    const JOURNAL_READ: i32 = 0x01_42_00;
    let (proxy, builder) = through_proxy(&ONE);
    let map = journaled(&builder.max_calls_in_flight(8).connect().await.unwrap()).await;
    let reads = proxy.requests().of_type(JOURNAL_READ);
    let mut journal = map.journal().await.unwrap();
    let reading = tokio::spawn(async move { values(&mut journal, 200).await });
    eventually("all reads are parked", async || reads.count() == 271).await;

    map.lock(&1).await.unwrap().unlock().await.unwrap();
    proxy.cut_all();
    eventually("all are parked again", async || reads.count() == 2 * 271).await;
    for number in 0..200 {
        map.set(&number, &number).await.unwrap();
    }
    assert_eq!(sorted(reading.await.unwrap()), Vec::from_iter(0..200));
}

#[time_limit::test]
async fn refusals_and_shutdown_are_clear() {
    let client = connect(&ONE).await;
    let error = numbers(&client, 0).await.journal().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert_mentions(&error, &["not configured"]);

    let map = journaled(&client).await;
    assert_refused(map.journal().batch_size(0).await, "batch");
    let of_three = "journal.1.0_12_9000000000.fa160dd6".parse().unwrap();
    assert_refused(map.journal().resume(&of_three).await, "3 partitions");

    let mut journal = map.journal().await.unwrap();
    let (item, ()) = tokio::join!(journal.next(), client.shutdown());
    assert_eq!(item.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert!(journal.next().await.is_none());
}
