//! What Queue, List and Set have in common, and what List and Set add.

use hazelcast::ErrorKind;
use hazelcast::collection::ItemEventKind::{Added, Removed};
use hazelcast_testkit::json;

use super::{java, open, sorted};
use crate::support::*;

macro_rules! common {
    ($($kind:ident),*) => {$(
        mod $kind {
            use super::*;

            #[time_limit::test]
            async fn items_are_added_found_and_removed() {
                let items = open!($kind::<i32>, "items");
                assert!(items.is_empty().await.unwrap());
                assert!(items.add_all([1, 2, 3, 4, 5]).await.unwrap());
                items.add_all([0; 0]).await.unwrap();
                assert_eq!((items.size().await.unwrap(), items.is_empty().await.unwrap()), (5, false));
                assert!(items.contains(&1).await.unwrap() && !items.contains(&6).await.unwrap());
                assert!(items.contains_all([1, 5]).await.unwrap());
                assert!(!items.contains_all([1, 6]).await.unwrap());
                assert!(items.remove(&1).await.unwrap() && !items.remove(&1).await.unwrap());
                assert!(items.remove_all([2, 9]).await.unwrap());
                assert!(items.retain_all([3, 5, 9]).await.unwrap());
                assert_eq!(sorted(items.get_all().await.unwrap()), [3, 5]);
                items.clear().await.unwrap();
                assert_eq!(items.size().await.unwrap(), 0);
                items.add_all([1]).await.unwrap();
                items.destroy().await.unwrap();
                assert_eq!(items.size().await.unwrap(), 0);
            }

            #[time_limit::test]
            async fn events_come_with_or_without_their_item() {
                let client = connect(&THREE).await;
                let items = client.$kind::<i32>(&unique("events")).await.unwrap();
                let mut full = items.subscribe().with_values().await.unwrap();
                let mut bare = items.subscribe().buffer(10).await.unwrap();
                items.add_all([7]).await.unwrap();
                items.remove(&7).await.unwrap();
                for kind in [Added, Removed] {
                    let (full, bare) = (next(&mut full).await, next(&mut bare).await);
                    assert!(client.members().iter().any(|member| member.id() == full.member_id()));
                    assert_eq!((full.kind(), full.into_item()), (kind, Some(7)));
                    assert_eq!((bare.kind(), bare.item()), (kind, None));
                }
            }

            /// A name that Java placed in another partition would be another collection.
            #[time_limit::test]
            async fn java_shares_it_whatever_its_name() {
                let (client, kind) = (connect(&ONE).await, stringify!($kind));
                for (suffix, key) in [("@eu", "eu"), ("@a@b", "a@b"), ("@", ""), ("@żółw", "żółw")] {
                    let name = unique("shared") + suffix;
                    let items = client.$kind::<String>(&name).await.unwrap();
                    assert_eq!((items.name(), items.partition_key()), (&*name, key));
                    assert_eq!(items.service_name(), format!("hz:impl:{kind}Service"));
                    items.add_all(["rust"]).await.unwrap();
                    assert_eq!(java!("items", kind, name), json!(["rust"]));
                    java!("add", kind, name, "java");
                    assert_eq!(sorted(items.get_all().await.unwrap()), ["java", "rust"]);
                }
            }
        }
    )*};
}
common!(queue, list, set);

#[time_limit::test]
async fn a_list_works_by_index() {
    let list = open!(list::<String>, "indexed");
    assert!(list.add("a").await.unwrap() && list.add("d").await.unwrap());
    assert!(list.add_at(1, "a").await.unwrap());
    assert!(list.add_all_at(2, ["b", "c"]).await.unwrap());
    assert_eq!(list.get_all().await.unwrap(), ["a", "a", "b", "c", "d"]);
    assert_eq!(list.index_of("a").await.unwrap(), Some(0));
    assert_eq!(list.last_index_of("a").await.unwrap(), Some(1));
    assert_eq!(list.index_of("z").await.unwrap(), None);
    assert_eq!(list.set_at(2, "B").await.unwrap(), "b");
    assert_eq!(list.remove_at(0).await.unwrap(), "a");
    assert_eq!(list.get(1).await.unwrap().as_deref(), Some("B"));
    assert_eq!(list.sub_list(1, 3).await.unwrap(), ["B", "c"]);
    assert_eq!(list.get_from(2).await.unwrap(), ["c", "d"]);
    assert!(list.get_from(4).await.unwrap().is_empty());
}

#[time_limit::test]
async fn an_index_past_the_end_is_an_error_and_changes_nothing() {
    let list = open!(list::<i32>, "short");
    list.add(&1).await.unwrap();
    for index in [2, 1 << 31, usize::MAX] {
        assert_eq!(list.get(index).await.unwrap(), None);
        let errors = [
            list.set_at(index, &0).await.err(),
            list.remove_at(index).await.err(),
            list.add_at(index, &0).await.err(),
            list.sub_list(0, index).await.err(),
            list.get_from(index).await.err(),
        ];
        assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::IndexOutOfRange; 5]);
    }
    assert_eq!(list.sub_list(1, 0).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(list.get_all().await.unwrap(), [1]);
}

#[time_limit::test]
async fn a_refused_item_gives_false() {
    let (list, set) = (open!(list::<i32>, "bounded"), open!(set::<i32>, "bounded"));
    list.add_all([1, 2]).await.unwrap();
    assert!(!list.add(&3).await.unwrap() && !list.add_at(0, &3).await.unwrap());
    let mut added = Vec::new();
    for item in [1, 1, 2, 3] {
        added.push(set.add(&item).await.unwrap());
    }
    assert_eq!(added, [true, false, true, false]);
}
