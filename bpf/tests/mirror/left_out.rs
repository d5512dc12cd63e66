//! Entries that do not fit or convert.

use std::net::Ipv4Addr;

use hazelcast_bpf::ErrorKind::{self, Full, KeyCollision, Serialization, WrongSize};
use hazelcast_bpf::conversion::{bridge, ipv4, prefix};
use hazelcast_bpf::{Conversion, Definition, RawMap};

use super::*;

async fn reasons(pair: &Pair, mirror: &Mirror) -> BTreeMap<Option<i32>, ErrorKind> {
    let mut reasons = BTreeMap::new();
    for entry in mirror.left_out() {
        reasons.insert(pair.client.deserialize(&entry.key).await.ok(), entry.error.kind());
    }
    reasons
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn an_entry_that_does_not_convert_is_reported_until_it_does() {
    let pair = Pair::new(MapType::Hash, 10).await;
    let values = Conversion::new(
        |_| Err("unused".into()),
        |&value: &i64| match value {
            -1 => Err("it is negative".into()),
            -2 => Ok([0].into()),
            _ => Ok(value.to_ne_bytes().into()),
        },
    );
    pair.source.set_all([(0, 1), (1, -1), (2, -2)]).await.unwrap();
    pair.source.cast::<i32, String>().set(&3, "text").await.unwrap();
    pair.source.cast::<String, i64>().set("text", &1).await.unwrap();
    let picky = pair.kernel.stored().converted(native_endian::<i32>(), values);
    let mirror = Mirror::builder(&pair.client, pair.source.name(), &picky).start().unwrap();
    let status = synced(&mirror).await;
    assert_eq!((status.state, status.entries, status.left_out), (State::Incomplete, 1, 4));
    let expected = [
        (None, Serialization),
        (Some(1), Serialization),
        (Some(2), WrongSize),
        (Some(3), Serialization),
    ];
    assert_eq!(reasons(&pair, &mirror).await, expected.into());

    // The value before is no longer the cluster's either.
    pair.source.set(&0, &-1).await.unwrap();
    pair.shows(0, None).await;
    pair.source.set(&0, &1).await.unwrap();
    pair.shows(0, Some(1)).await;
    pair.source.set(&0, &-2).await.unwrap();
    pair.shows(0, None).await;
    pair.source.set_all(entries(0..4, 5)).await.unwrap();
    pair.source.cast::<String, i64>().delete("text").await.unwrap();
    pair.converges(&mirror).await;
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn the_key_of_an_entry_that_is_left_out_finds_it_in_the_cluster() {
    #[derive(hazelcast::Compact)]
    #[compact(type_name = "order")]
    struct Order {
        id: i32,
        #[compact(partition_key)]
        customer: i32,
    }

    let pair = Pair::new(MapType::Hash, 3).await;
    pair.source.cast::<Order, i64>().set(&Order { id: 1, customer: 2 }, &3).await.unwrap();
    let left_out = pair.mirror().await.left_out();
    assert!(pair.source.raw().remove(&left_out[0].key).await.unwrap().is_some());
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn an_entry_that_does_not_fit_gets_the_next_free_place() {
    let pair = Pair::new(MapType::Hash, 3).await;
    pair.source.set_all(entries(0..3, 1)).await.unwrap();
    let mirror = pair.mirror().await;
    pair.source.set(&3, &1).await.unwrap();
    reaches(&mirror, State::Incomplete, 3).await;
    assert_eq!(reasons(&pair, &mirror).await, [(Some(3), Full)].into());

    pair.source.set(&3, &2).await.unwrap();
    pair.source.delete(&0).await.unwrap();
    pair.converges(&mirror).await;
    assert_eq!(mirror.status().loads, 1);
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn a_map_that_is_full_of_old_entries_takes_all_the_new_ones() {
    // The larger one is more than the mirror lists.
    for count in [100, 12_000] {
        let pair = Pair::new(MapType::Hash, count as usize).await;
        pair.kernel.set_batch(entries(-count..0, 1)).unwrap();
        pair.source.set_all(entries(0..count, 2)).await.unwrap();
        assert_eq!(pair.mirror().await.status().state, State::InSync);
        assert_eq!(contents(&pair.kernel), entries(0..count, 2));
    }
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn the_list_is_bounded_and_the_rest_is_not_lost() {
    let pair = Pair::new(MapType::Hash, 10).await;
    pair.source.set_all(entries(0..10_110, 1)).await.unwrap();
    let mirror = pair.mirror().await;
    assert_eq!((mirror.status().left_out, mirror.left_out().len()), (10_100, 10_000));

    let listed = reasons(&pair, &mirror).await.into_keys().flatten();
    let known: Vec<_> = listed.chain(contents(&pair.kernel).into_keys()).collect();
    pair.source.delete_all(&known).await.unwrap();
    eventually("the others are listed", || {
        (mirror.status().left_out, mirror.left_out().len()) == (90, 90)
    })
    .await;
    assert_eq!(contents(&pair.kernel).len(), 10);
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn what_an_lru_map_evicts_is_reported() {
    let pair = Pair::new(MapType::LruHash, 1000).await;
    pair.source.set_all(entries(0..3000, 1)).await.unwrap();
    let mirror = pair.mirror().await;
    let is_accounted_for = || {
        let (status, kept) = (mirror.status(), contents(&pair.kernel).len());
        (status.state, status.entries, status.left_out) == (State::Incomplete, kept, 3000 - kept)
    };
    assert!(is_accounted_for());
    assert!(mirror.left_out().iter().all(|entry| entry.error.kind() == Full));

    // This stands for an eviction that the next write causes.
    let kept = Vec::from_iter(contents(&pair.kernel).into_keys());
    pair.kernel.delete(&kept[0]).unwrap();
    pair.source.set(&kept[1], &2).await.unwrap();
    eventually("the eviction is reported", is_accounted_for).await;

    pair.source.delete_all(10..3000).await.unwrap();
    pair.converges(&mirror).await;
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn of_two_keys_with_the_same_bytes_one_waits_for_the_other() {
    let pair = Pair::new(MapType::Hash, 10).await;
    let unsigned =
        Conversion::new(|_| Err("unused".into()), |key: &i32| Ok(key.abs().to_ne_bytes().into()));
    let merging = pair.kernel.stored().converted(unsigned, native_endian::<i64>());
    pair.source.set(&1, &10).await.unwrap();
    let mirror = Mirror::builder(&pair.client, pair.source.name(), &merging).start().unwrap();
    synced(&mirror).await;

    for (leaving, left) in [(-1, 10), (1, 20)] {
        pair.source.set(&-1, &20).await.unwrap();
        reaches(&mirror, State::Incomplete, 1).await;
        assert_eq!(reasons(&pair, &mirror).await, [(Some(-1), KeyCollision)].into());
        assert_eq!(pair.kernel.get(&1).unwrap(), Some(10));
        pair.source.delete(&leaving).await.unwrap();
        reaches(&mirror, State::InSync, 1).await;
        assert_eq!(pair.kernel.get(&1).unwrap(), Some(left));
    }
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn prefixes_that_differ_only_in_host_bits_are_one_route() {
    let client = connect(&ONE).await;
    let source = client.map::<String, i32>("routes").await.unwrap();
    source.set_all([("10.1.2.3/12", 1), ("10.2.0.0/12", 1), ("10.1.0.0/16", 2)]).await.unwrap();
    let text = Conversion::new(
        |text: String| {
            let (address, bits) = text.split_once('/').ok_or("it has no length")?;
            Ok((address.parse()?, bits.parse()?))
        },
        |(address, bits): &(Ipv4Addr, u32)| Ok(format!("{address}/{bits}")),
    );
    let trie = RawMap::create(&Definition::new(MapType::LpmTrie, 8, 4, 10)).unwrap();
    let trie = trie.converted(bridge(text, prefix(ipv4())), native_endian::<i32>());
    trie.set_batch([("10.3.3.3/12".to_owned(), 9), ("192.0.2.9/24".to_owned(), 9)]).unwrap();

    let mirror = Mirror::builder(&client, "routes", &trie).start().unwrap();
    assert_eq!(synced(&mirror).await.left_out, 1);
    assert_eq!(contents(&trie), [("10.0.0.0/12".into(), 1), ("10.1.0.0/16".into(), 2)].into());
}
