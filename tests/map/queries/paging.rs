//! Paging predicates.

use hazelcast::Call;
use hazelcast::predicate::{self, PagingPredicate, this};
use hazelcast_testkit::json;

use super::*;

async fn pages<T: 'static>(
    mut paging: PagingPredicate,
    fetch: impl Fn(&PagingPredicate) -> Call<Vec<T>>,
) -> Vec<Vec<T>> {
    let mut pages = Vec::new();
    loop {
        let page = fetch(&paging).await.unwrap();
        if page.is_empty() {
            return pages;
        }
        pages.push(page);
        paging.next_page();
    }
}

#[time_limit::test]
async fn tied_values_come_once_each_and_as_in_java() {
    let map = filled(&connect(&THREE).await, "tied", (0..103i64).map(|id| (id, id % 4))).await;
    let values = pages(PagingPredicate::new(10), |paging| map.values_page(paging)).await;
    assert_eq!(values.concat(), sorted((0..103).map(|id| id % 4)));
    assert_eq!(json!(values), THREE_PEER.call("Queries.pages", json!([map.name(), 10])).unwrap());

    let keys = pages(PagingPredicate::new(10), |paging| map.keys_page(paging)).await;
    assert_eq!((keys.len(), keys.concat()), (11, Vec::from_iter(0..103)));
}

#[time_limit::test]
async fn a_comparator_orders_tied_entries_once_each() {
    let map = numbers(&connect(&ONE).await, 103).await;
    let paging = PagingPredicate::new(10).comparator(Descending { tie_width: 25 });
    let entries = pages(paging, |paging| map.entries_page(paging)).await.concat();
    assert!(entries.is_sorted_by_key(|(_, value)| -(value / 25)));
    assert_eq!(sorted(entries), Vec::from_iter((0..103).map(|id| (id, id))));
}

#[time_limit::test]
async fn pages_are_jumped_to_and_hold_their_place() {
    let map = numbers(&connect(&ONE).await, 40).await;
    let mut paging = PagingPredicate::new(3).filter(this().ge(10));
    paging.previous_page();
    assert_eq!((paging.page(), paging.page_size()), (0, 3));
    paging.set_page(4);
    assert_eq!(map.values_page(&paging).await.unwrap(), [22, 23, 24]);
    paging.previous_page();
    assert_eq!(map.values_page(&paging).await.unwrap(), [19, 20, 21]);

    map.delete(&10).await.unwrap();
    assert_eq!(map.values_page(&paging).await.unwrap(), [19, 20, 21]);
    paging.set_page(1_000_000);
    assert_eq!(map.values_page(&paging).await.unwrap(), [0; 0]);
    paging.reset();
    paging.set_page(3);
    assert_eq!(map.values_page(&paging).await.unwrap(), [20, 21, 22]);
}

#[time_limit::test]
async fn anchors_serve_only_their_own_map_and_order() {
    let client = connect(&ONE).await;
    let reversed = filled(&client, "reversed", (0..10i64).map(|id| (id, -id))).await;
    let mut paging = PagingPredicate::new(2);
    paging.next_page();
    assert_eq!(reversed.values_page(&paging).await.unwrap(), [-7, -6]);
    assert_eq!(numbers(&client, 10).await.values_page(&paging).await.unwrap(), [2, 3]);
    assert_eq!(reversed.values_page(&paging).await.unwrap(), [-7, -6]);
    assert_eq!(reversed.keys_page(&paging).await.unwrap(), [2, 3]);
}

#[time_limit::test]
async fn pages_keep_to_partitions_and_refuse_bad_sizes() {
    let map = numbers(&connect(&ONE).await, 10).await;
    let paging = PagingPredicate::new(2).filter(predicate::always().in_partitions([8i64, 2, 5]));
    assert_refused(map.values_page(&paging).await, "comparator");
    assert_eq!(pages(paging, |paging| map.keys_page(paging)).await, [&[2, 5][..], &[8]]);

    assert_refused(map.keys_page(&PagingPredicate::new(0)).await, "size");
    let mut paging = PagingPredicate::new(1);
    paging.set_page(usize::MAX);
    assert_refused(map.keys_page(&paging).await, "number");
}
