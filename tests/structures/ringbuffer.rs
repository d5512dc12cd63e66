//! Ringbuffer.

use hazelcast::{ErrorKind, Identified};

use super::{java, next_error, open};
use crate::support::*;

#[derive(Identified)]
#[identified(factory_id = 730, class_id = 1)]
struct StartsWith {
    prefix: String,
}

#[time_limit::test]
async fn new_items_overwrite_the_oldest() {
    let ring = open!(ringbuffer::<i32>, "small");
    assert_eq!((ring.head_sequence().await.unwrap(), ring.tail_sequence().await.unwrap()), (0, -1));
    assert_eq!(ring.add(&10).await.unwrap(), 0);
    assert_eq!(ring.add_all([11, 12, 13, 14, 15]).await.unwrap(), 5);
    assert_eq!((ring.head_sequence().await.unwrap(), ring.tail_sequence().await.unwrap()), (2, 5));
    assert_eq!((ring.size().await.unwrap(), ring.capacity().await.unwrap()), (4, 4));
    assert_eq!(ring.read_one(2).await.unwrap(), 12);
    assert_eq!(ring.read_one(1).await.unwrap_err().kind(), ErrorKind::StaleSequence);
    assert_eq!(ring.read_one(7).await.unwrap_err().kind(), ErrorKind::InvalidArgument);

    let batch = ring.read_many(0, 3).await.unwrap();
    assert_eq!((batch.missed(), batch.next_sequence()), (2, 5));
    assert_eq!(batch.into_items(), [(2, 12), (3, 13), (4, 14)]);
    let none = ring.read_many(6, 3).await.unwrap();
    assert_eq!((none.items().len(), none.missed(), none.next_sequence()), (0, 0, 6));

    let (one, two) =
        (tokio::spawn(ring.read_one(6)), tokio::spawn(ring.read_many(6, 9).at_least(2)));
    ring.add(&16).await.unwrap();
    assert_eq!(one.await.unwrap().unwrap(), 16);
    ring.add(&17).await.unwrap();
    assert_eq!(two.await.unwrap().unwrap().items(), [(6, 16), (7, 17)]);
}

#[time_limit::test]
async fn try_add_overwrites_no_item_before_its_ttl() {
    let ring = open!(ringbuffer::<i32>, "lasting");
    assert_eq!(ring.try_add_all([0, 1, 2]).await.unwrap(), Some(2));
    assert_eq!(ring.remaining_capacity().await.unwrap(), 1);
    assert_eq!(ring.try_add_all([3, 4]).await.unwrap(), None);
    assert_eq!((ring.try_add(&3).await.unwrap(), ring.try_add(&4).await.unwrap()), (Some(3), None));
    assert_eq!(ring.add(&4).await.unwrap(), 4);
}

#[time_limit::test]
async fn bad_bounds_are_refused() {
    let ring = open!(ringbuffer::<i32>, "bounds");
    for (start, min, max) in [(-1, 0, 1), (0, 0, 0), (0, 2, 1), (0, 0, 1001), (0, 0, usize::MAX)] {
        let error = ring.read_many(start, max).at_least(min).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    }
    for error in
        [ring.add_all([0; 0]).await.unwrap_err(), ring.try_add_all([0; 0]).await.unwrap_err()]
    {
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        assert_mentions(&error, &["`items`", "empty"]);
    }
    assert_mentions(&ring.subscribe().batch_size(0).await.unwrap_err(), &["1 to 1000"]);
    assert_mentions(&ring.subscribe().start_at(-2).await.unwrap_err(), &["-2"]);
}

#[time_limit::test]
async fn members_filter_reads_and_streams() {
    let (ring, filter) =
        (open!(ringbuffer::<String>, "filtered"), StartsWith { prefix: "a".into() });
    let mut stream = ring.subscribe().filter(&filter).await.unwrap();
    ring.add_all(["b", "a1", "c", "a2", "d"]).await.unwrap();
    let expected = [(1, "a1".to_owned()), (3, "a2".to_owned())];
    let batch = ring.read_many(0, 10).filter(&filter).await.unwrap();
    assert_eq!((batch.items(), batch.missed(), batch.next_sequence()), (&expected[..], 0, 5));
    assert_eq!([next(&mut stream).await, next(&mut stream).await], expected);
}

#[time_limit::test]
async fn a_stream_reports_what_it_missed_and_goes_on() {
    let client = connect(&ONE).await;
    let ring = client.ringbuffer::<i32>(&unique("small")).await.unwrap();
    let mut stream = ring.subscribe().batch_size(1).await.unwrap();
    ring.add_all([0, 1, 2, 3, 4, 5]).await.unwrap();
    let missed = next_error(&mut stream).await;
    assert_eq!((missed.kind(), missed.missed_events()), (ErrorKind::EventsMissed, Some(2)));
    assert_eq!(next(&mut stream).await, (2, 2));
    assert_eq!(next(&mut ring.subscribe().start_at_oldest().await.unwrap()).await, (2, 2));

    let words = client.ringbuffer::<String>(ring.name()).await.unwrap();
    let mut mixed = words.subscribe().start_at(5).await.unwrap();
    words.add("six").await.unwrap();
    assert_eq!(next_error(&mut mixed).await.kind(), ErrorKind::Serialization);
    assert_eq!(next(&mut mixed).await, (6, "six".to_owned()));

    client.shutdown().await;
    assert_eq!(next_error(&mut mixed).await.kind(), ErrorKind::Closed);
    assert!(futures_util::StreamExt::next(&mut mixed).await.is_none());
}

#[time_limit::test]
async fn a_stream_past_the_tail_starts_over() {
    let ring = open!(ringbuffer::<i32>, "renewed");
    ring.add(&7).await.unwrap();
    let mut stream = ring.subscribe().start_at(100).await.unwrap();
    let missed = next_error(&mut stream).await;
    assert_eq!((missed.kind(), missed.missed_events()), (ErrorKind::EventsMissed, None));
    assert_eq!(next(&mut stream).await, (0, 7));
}

#[time_limit::test]
async fn a_stream_outlasts_the_destruction_of_its_ringbuffer() {
    let ring = open!(ringbuffer::<i32>, "destroyed");
    ring.add_all([0; 20_000]).await.unwrap();
    let mut stream = ring.subscribe().await.unwrap();
    ring.destroy().await.unwrap();
    let reader =
        tokio::spawn(async move { (next_error(&mut stream).await, next(&mut stream).await) });
    eventually("it noticed", async || ring.add(&7).await.is_ok() && reader.is_finished()).await;
    let (notice, first) = reader.await.unwrap();
    assert_eq!((notice.kind(), first), (ErrorKind::Destroyed, (0, 7)));
}

#[time_limit::test]
async fn java_shares_it() {
    let ring = connect(&ONE).await.ringbuffer::<String>(&(unique("shared") + "@eu")).await.unwrap();
    ring.add("rust").await.unwrap();
    assert_eq!(java!("ringRead", ring.name(), 0), "rust");
    assert_eq!(java!("ringAdd", ring.name(), "java"), 1);
    assert_eq!(ring.read_one(1).await.unwrap(), "java");
}
