//! Streams over a map.

mod drain;
mod journal;
mod scan;

use futures_util::{FutureExt, Stream, StreamExt, TryStreamExt};
use hazelcast::ErrorKind;
use hazelcast::map::Conversion;

use super::queries::{assert_refused, filled, numbers, sorted};
use crate::support::*;

async fn all<T: Ord>(stream: impl Stream<Item = hazelcast::Result<T>>) -> Vec<T> {
    sorted(stream.try_collect::<Vec<_>>().await.unwrap())
}

/// The next item, after many a `next()` that was dropped.
async fn impatiently<S: Stream + Unpin>(stream: &mut S) -> Option<S::Item> {
    loop {
        match stream.next().now_or_never() {
            Some(item) => return item,
            None => tokio::task::yield_now().await,
        }
    }
}

#[time_limit::test]
async fn a_view_converts_what_it_goes_through() {
    let stored = [("1", "10"), ("2", "20")].map(|(key, value)| (key.to_owned(), value.to_owned()));
    let map = filled(&connect(&ONE).await, "view", stored).await;
    let digits = Conversion::new(|text: String| Ok(text.parse::<u8>()?), |n| Ok(n.to_string()));
    let view = map.converted(digits.clone(), digits);
    let (keys, values, entries) = ([1, 2], [10, 20], [(1, 10), (2, 20)]);
    assert_eq!(sorted(view.keys().await.unwrap()), keys);
    assert_eq!(sorted(view.values().await.unwrap()), values);
    assert_eq!(sorted(view.entries().await.unwrap()), entries);
    assert_eq!(all(view.stream_keys()).await, keys);
    assert_eq!(all(view.stream_values()).await, values);
    assert_eq!(all(view.stream_entries()).await, entries);

    map.set("3", "many").await.unwrap();
    assert_eq!(view.values().await.unwrap_err().kind(), ErrorKind::Serialization);
    let drained = view.drain().map_err(|error| error.to_string()).collect::<Vec<_>>().await;
    let unparsed = Err("cannot parse a u8: invalid digit found in string".to_owned());
    assert_eq!(sorted(drained), [Ok((1, 10)), Ok((2, 20)), unparsed]);
    assert_eq!(map.keys().await.unwrap(), ["3"]);
}

#[time_limit::test]
fn blocking_forms_are_iterators() -> hazelcast::Result<()> {
    use hazelcast::predicate::{PagingPredicate, this};

    let client = hazelcast::blocking::Client::connect(ONE.address())?;
    let map = client.map::<i64, i64>(&unique("journaled"))?;
    (0..5).try_for_each(|number| map.set(&number, &number))?;
    assert_eq!(sorted(map.values_where(this().gt(2))?), [3, 4]);
    assert_eq!(map.aggregate(hazelcast::aggregator::long_sum("this"))?, 10);
    assert_eq!(map.keys_page(&PagingPredicate::new(2))?, [0, 1]);

    let mut scan = map.stream_keys().batch_size(2);
    let first = scan.next().unwrap();
    let keys = map.stream_keys().resume(&scan.cursor()).chain([first]);
    assert_eq!(sorted(keys.collect::<Result<Vec<_>, _>>()?), [0, 1, 2, 3, 4]);

    let journal = map.journal_with(|call| call.start_at_oldest())?;
    assert_eq!(journal.take(5).map(|event| *event.unwrap().key()).sum::<i64>(), 10);
    assert_eq!((map.drain().collect::<Result<Vec<_>, _>>()?.len(), map.size()?), (5, 0));
    Ok(())
}
