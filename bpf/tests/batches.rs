//! Many entries in one system call.

use hazelcast_bpf::ErrorKind::{
    Full, IndexOutOfRange, InvalidArgument, KeyNotFound, Serialization, Unsupported, WrongSize,
};
use hazelcast_bpf::{Definition, Flags, KernelMap, MapType, RawMap};

use crate::calls::array_with_spin_lock;
use crate::support::*;

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn every_entry_comes_once_whatever_the_size() {
    for map_type in TYPES {
        let map = empty(map_type, roomy(map_type, 1000));
        map.set_batch(&tens(1000)).unwrap();
        // Sizes of 1 and 2 are smaller than some buckets.
        for size in [1, 2, 7, 500, 999, 1000, 1001, usize::MAX] {
            let batches = all(map.get_batch(size));
            assert!(batches.iter().all(|batch| (1..=size).contains(&batch.len())));
            assert!(size < 1000 || batches.len() == 1);
            assert_eq!(sorted(batches.concat()), Vec::from_iter(tens(1000)));
        }
        fails(map.get_batch(0).next().unwrap(), InvalidArgument, "at least one");
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn keys_may_be_shorter_than_the_position_in_a_hash() {
    let map = RawMap::create(&Definition::new(MapType::Hash, 1, 1, 100_000)).unwrap();
    map.set_batch((0..=255).map(|key| ([key], [key]))).unwrap();
    let keys = all(map.get_batch(3)).concat().iter().map(|(key, _)| key[0]).collect();
    assert_eq!(sorted(keys), Vec::from_iter(0..=255));
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn empty_batches_do_nothing() {
    let map = empty(MapType::Hash, 1);
    map.set_batch(tens(0)).unwrap();
    map.delete_batch(0..0).unwrap();
    assert!(map.get_batch(1).next().is_none());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn deleting_each_batch_disturbs_no_other() {
    for map_type in HASHES {
        let (map, mut seen) = (filled(map_type, 1000), 0);
        for batch in map.get_batch(64).map(Result::unwrap) {
            seen += batch.len();
            map.delete_batch(batch.iter().map(|(key, _)| key)).unwrap();
        }
        assert_eq!((seen, contents(&map).len()), (1000, 0));
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_partial_batch_comes_before_an_error() {
    let picky = without_thirty(&filled(MapType::Array, 6));
    let mut batches = picky.get_batch(10);
    assert_eq!(batches.next().unwrap().unwrap(), [(0, 0), (1, 10), (2, 20)]);
    assert_eq!(fails(batches.next().unwrap(), Serialization, "thirty").entries_done(), Some(3));
    assert_eq!(all(batches), [[(4, 40), (5, 50)]]);
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_write_stops_where_the_map_ends() {
    for (map_type, kind) in [(MapType::Hash, Full), (MapType::Array, IndexOutOfRange)] {
        let map = empty(map_type, 4);
        assert_eq!(fails(map.set_batch(tens(9)), kind, "entry 4 of").entries_done(), Some(4));
        assert_eq!(contents(&map), tens(4));
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_delete_stops_at_a_missing_key() {
    for map_type in HASHES {
        let map = filled(map_type, 5);
        for (keys, done) in [(&[4, 3, 9, 2][..], 2), (&[9], 0), (&[2, 2], 1)] {
            let error = fails(map.delete_batch(keys), KeyNotFound, "a key is missing");
            assert_eq!(error.entries_done(), Some(done));
        }
        assert_eq!(contents(&map), tens(2));
    }
    let refusal = filled(MapType::Array, 2).delete_batch([0, 1]);
    assert_eq!(fails(refusal, Unsupported, "cannot be deleted").entries_done(), Some(0));
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_bad_entry_fails_the_batch_before_anything_is_written() {
    let map = filled(MapType::Hash, 1);
    let (key, value) = (&[0_u8; 4][..], &[1_u8; 8][..]);
    let errors = [
        fails(without_thirty(&map).set_batch([(0, 1), (0, 30)]), Serialization, "entry 1 of"),
        fails(map.stored().set_batch([(key, value), (key, key)]), WrongSize, "entry 1 of"),
        fails(map.stored().delete_batch([key, value]), WrongSize, "entry 1 of"),
    ];
    assert_eq!(errors.map(|error| error.entries_done()), [Some(0); 3]);
    assert_eq!(contents(&map), tens(1));
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn batches_take_the_spin_lock_where_there_is_one() {
    let (locked, value) = (array_with_spin_lock(), [0, 0, 0, 0, 1, 2, 3, 4]);
    assert_eq!(locked.set_batch_with([([0; 4], value)], Flags::LOCK).unwrap(), 1);
    assert_eq!(all(locked.get_batch_with(5, Flags::LOCK)), [[([0; 4].into(), value.into())]]);

    for map_type in TYPES {
        let map = filled(map_type, 2);
        let errors = [
            fails(map.get_batch_with(1, Flags::LOCK).next().unwrap(), Unsupported, "no spin lock"),
            fails(map.set_batch_with([(0, 7)], Flags::LOCK), Unsupported, "no spin lock"),
            fails(
                map.set_batch_with([(0, 7)], Flags::LOCK | Flags::IF_PRESENT),
                Unsupported,
                "no spin lock",
            ),
            fails(
                map.get_batch_with(1, Flags::IF_ABSENT).next().unwrap(),
                InvalidArgument,
                "for writes",
            ),
            fails(
                map.set_batch_with(tens(0), Flags::IF_ABSENT | Flags::IF_PRESENT),
                InvalidArgument,
                "exclude",
            ),
        ];
        assert_eq!(errors.map(|error| error.entries_done()), [Some(0); 5]);
        assert_eq!(contents(&map), tens(2));
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_conditional_batch_skips_what_does_not_meet_it() {
    let map = empty(MapType::Hash, 3);
    assert_eq!(map.set_batch_with(tens(2), Flags::NONE).unwrap(), 2);
    assert_eq!(map.set_batch_with([(5, 1), (1, 1), (6, 1)], Flags::IF_PRESENT).unwrap(), 1);
    assert_eq!(map.set_batch_with([(0, 2), (5, 2), (5, 3)], Flags::IF_ABSENT).unwrap(), 1);
    let full = map.set_batch_with([(0, 4), (1, 4), (6, 4)], Flags::IF_ABSENT);
    assert_eq!(fails(full, Full, "entry 2 of").entries_done(), Some(2));
    assert_eq!(contents(&map), [(0, 0), (1, 1), (5, 2)].into());
}
