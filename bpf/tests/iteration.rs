//! Keys, values, entries and draining.

use hazelcast_bpf::ErrorKind::{Interrupted, KeyNotFound, Serialization, Unsupported, WrongSize};
use hazelcast_bpf::{KernelMap, MapType};

use crate::support::*;

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn the_iterators_agree_and_start_after_any_key() {
    for map_type in TYPES {
        let map = filled(map_type, 50);
        let entries = all(map.entries());
        assert_eq!(sorted(entries.clone()), Vec::from_iter(tens(50)));
        let (keys, values): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
        assert_eq!((all(map.keys()), all(map.values())), (keys.clone(), values.clone()));
        assert_eq!(*all(map.stored().keys())[0], keys[0].to_ne_bytes());

        for (start, rest) in keys.iter().zip(1..) {
            assert_eq!(all(map.keys().start_after(start)), keys[rest..]);
            assert_eq!(all(map.values().start_after(start)), values[rest..]);
            assert_eq!(all(map.entries().start_after(start)), entries[rest..]);
        }
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_bad_start_key_is_the_only_item() {
    let maps = TYPES.map(|map_type| filled(map_type, 5));
    for map in maps.iter().chain([&empty(MapType::Hash, 1)]) {
        let mut keys = map.keys().start_after(&5);
        fails(keys.next().unwrap(), KeyNotFound, "start key");
        assert!(keys.next().is_none());
        fails(map.stored().keys().start_after(&[0]).next().unwrap(), WrongSize, "4 bytes, not 1");
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn deleting_or_setting_the_current_key_repeats_and_skips_nothing() {
    for map_type in HASHES {
        let map = filled(map_type, 1000);
        let change = |key: &u32| match key % 3 {
            0 => assert!(map.delete(key).unwrap()),
            1 => map.set(key, &1).unwrap(),
            _ => {}
        };
        let seen = map.keys().map(Result::unwrap).inspect(change).collect();
        assert_eq!(sorted(seen), Vec::from_iter(0..1000));
        assert_eq!(contents(&map).len(), 666);
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn an_entry_that_is_gone_before_its_turn_is_passed_over() {
    let map = filled(MapType::Hash, 2);
    let mut entries = map.entries();
    entries.next().unwrap().unwrap();
    map.clear().unwrap();
    assert!(entries.next().is_none());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn an_iteration_that_keeps_starting_over_ends() {
    let map = filled(MapType::Hash, 10);
    let mut keys = map.keys();
    // Whichever key the iterator is about to go on from is gone.
    let failure = (0..1000).find_map(|step| {
        let item = keys.next().unwrap();
        map.clear().unwrap();
        map.set_batch((1..=10).map(|key| (step * 10 + key + 10, 0))).unwrap();
        item.err()
    });
    assert_eq!(failure.unwrap().kind(), Interrupted);
    assert!(keys.next().is_none());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn drain_takes_just_what_it_yields() {
    for map_type in HASHES {
        let map = filled(map_type, 100);
        let entries = all(map.entries());
        assert_eq!(all(map.drain().start_after(&entries[59].0)), entries[60..]);
        assert_eq!(all(map.drain().take(10)), entries[..10]);
        assert_eq!(all(map.entries()), entries[10..60]);
        assert_eq!(all(map.stored().drain()).len(), 50);
        assert!(map.keys().next().is_none());
    }
    let array = filled(MapType::Array, 3);
    let mut drain = array.drain();
    fails(drain.next().unwrap(), Unsupported, "cannot be deleted");
    assert!(drain.next().is_none());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn an_entry_that_cannot_be_parsed_is_reported_and_stays() {
    let map = filled(MapType::Hash, 10);
    let picky = without_thirty(&map);
    for items in [picky.entries(), picky.drain()] {
        let (good, mut bad): (Vec<_>, Vec<_>) = items.partition(Result::is_ok);
        assert_eq!((good.len(), bad.len()), (9, 1));
        fails(bad.remove(0), Serialization, "thirty");
    }
    assert_eq!(contents(&map), [(3, 30)].into());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn clearing_after_a_key_keeps_it_and_those_before() {
    for map_type in TYPES {
        for kept in [1, 40, 100] {
            let map = filled(map_type, 100);
            let order = all(map.keys());
            fails(map.clear_after(&100), KeyNotFound, "start key");
            assert_eq!(contents(&map), tens(100));

            map.clear_after(&order[kept - 1]).unwrap();
            let cleared = (map_type == MapType::Array).then_some(0);
            for (position, key) in order.iter().enumerate() {
                let expected = if position < kept { Some(u64::from(*key) * 10) } else { cleared };
                assert_eq!(map.get(key).unwrap(), expected);
            }
        }
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn clearing_after_a_key_spares_earlier_ones_while_another_deletes() {
    for _ in 0..20 {
        let map = filled(MapType::Hash, 2000);
        let order = all(map.keys());
        let (earlier, later) = order.split_at(100);
        std::thread::scope(|scope| {
            // It meets the iteration head-on, which makes the kernel start over.
            scope.spawn(|| later.iter().rev().for_each(|key| drop(map.delete(key))));
            if let Err(error) = map.clear_after(&earlier[99]) {
                assert_eq!(error.kind(), Interrupted);
            }
        });
        assert_eq!(all(map.keys()), earlier);
    }
}
