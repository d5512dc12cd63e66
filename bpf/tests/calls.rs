//! Single calls on each type of map.

use std::net::Ipv4Addr;
use std::os::fd::{FromRawFd, OwnedFd};

use aya_obj::generated::bpf_cmd::{BPF_BTF_LOAD, BPF_MAP_CREATE};
use hazelcast_bpf::ErrorKind::{
    Full, IndexOutOfRange, InvalidArgument, Serialization, Unsupported, WrongSize,
};
use hazelcast_bpf::conversion::{ipv4, native_endian, prefix};
use hazelcast_bpf::{Definition, Flags, KernelMap, MapType, RawMap};

use crate::bare::{bpf, pair};
use crate::support::*;

/// The life of one entry, through nothing but the trait.
fn live<M: KernelMap>(map: &M, key: &M::BorrowedKey, [first, second]: [&M::BorrowedValue; 2])
where
    M::BorrowedValue: PartialEq,
{
    let is = |found: Option<M::Value>, value| std::borrow::Borrow::borrow(&found.unwrap()) == value;
    assert!(map.get(key).unwrap().is_none() && !map.contains_key(key).unwrap());
    assert!(!map.set_with(key, first, Flags::IF_PRESENT).unwrap());
    assert!(!map.delete(key).unwrap() && map.get_delete(key).unwrap().is_none());

    assert!(map.set_with(key, first, Flags::IF_ABSENT).unwrap());
    assert!(!map.set_with(key, second, Flags::IF_ABSENT).unwrap());
    assert!(is(map.get(key).unwrap(), first) && map.contains_key(key).unwrap());
    assert!(map.set_with(key, second, Flags::IF_PRESENT).unwrap());
    assert!(is(map.get_delete(key).unwrap(), second) && !map.contains_key(key).unwrap());

    map.set(key, first).unwrap();
    map.set(key, second).unwrap();
    assert!(is(map.get_with(key, Flags::NONE).unwrap(), second));
    assert!(map.delete(key).unwrap() && !map.contains_key(key).unwrap());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn hash_maps_take_every_call_raw_and_typed() {
    for map_type in HASHES {
        let map = empty(map_type, roomy(map_type, 1));
        live(&map, &1, [&10, &20]);
        live(map.stored(), b"four", [b"12345678", b"abcdefgh"]);
        let long =
            RawMap::create(&Definition::new(map_type, 33, 1000, roomy(map_type, 1))).unwrap();
        live(&long, &[1; 33], [&[2; 1000], &[3; 1000]]);
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn an_array_always_has_its_indexes_and_no_others() {
    let array = empty(MapType::Array, 3);
    assert_eq!((array.get(&2).unwrap(), array.get(&3).unwrap()), (Some(0), None));
    assert!(array.contains_key(&2).unwrap() && !array.contains_key(&3).unwrap());
    assert!(!array.set_with(&2, &5, Flags::IF_ABSENT).unwrap());
    assert!(array.set_with(&2, &6, Flags::IF_PRESENT).unwrap());
    fails(array.set(&3, &1), IndexOutOfRange, "past its end");
    fails(array.delete(&2), Unsupported, "cannot be deleted");
    fails(array.get_delete(&2), Unsupported, "cannot be deleted");
    assert_eq!(array.get(&2).unwrap(), Some(6));
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn clear_empties_a_hash_and_zeroes_an_array() {
    for map_type in TYPES {
        let map = filled(map_type, 500);
        map.clear().unwrap();
        let left = if map_type == MapType::Array { 500 } else { 0 };
        assert_eq!(all(map.values()), vec![0; left]);
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_full_hash_refuses_new_keys_and_an_lru_hash_evicts() {
    let hash = filled(MapType::Hash, 4);
    fails(hash.set(&4, &1), Full, "(max_entries 4): it is full");
    hash.set(&3, &1).unwrap();

    let lru = empty(MapType::LruHash, 1000);
    (0..5000).for_each(|key| lru.set(&key, &1).unwrap());
    assert!(contents(&lru).len() <= 1000 && lru.contains_key(&4999).unwrap());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn each_entry_goes_to_one_of_those_who_take_it() {
    let map = filled(MapType::Hash, 20_000);
    let take = || (0..20_000).filter_map(|key| map.get_delete(&key).unwrap()).collect::<Vec<_>>();
    let taken = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(take)).map(|taker| taker.join().unwrap())
    });
    assert!(sorted(taken.concat()).into_iter().eq(tens(20_000).into_values()));
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_trie_finds_the_longest_prefix() {
    let raw = RawMap::create(&Definition::new(MapType::LpmTrie, 8, 4, 2)).unwrap();
    let routes = raw.converted(prefix(ipv4()), native_endian::<u32>());
    let route = |second, bits| (Ipv4Addr::new(10, second, 0, 0), bits);
    routes.set_batch([(route(0, 8), 1), (route(1, 16), 2)]).unwrap();
    assert_eq!([1, 2].map(|second| routes.get(&route(second, 32)).unwrap()), [Some(2), Some(1)]);
    assert_eq!(contents(&routes), [(route(0, 8), 1), (route(1, 16), 2)].into());

    fails(routes.set(&route(2, 16), &3), Full, "it is full");
    fails(routes.get_delete(&route(0, 8)), Unsupported, "lacks the operation");
    fails(raw.set(&[0xff; 8], &[0; 4]), InvalidArgument, "prefix is longer");
    assert!(!routes.delete(&route(1, 32)).unwrap());
    routes.clear().unwrap();
    assert!(contents(&routes).is_empty());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_per_cpu_value_has_a_padded_part_for_each_cpu() {
    let cpus = aya::util::nr_cpus().unwrap();
    for map_type in [MapType::PerCpuHash, MapType::PerCpuLruHash, MapType::PerCpuArray] {
        let entries = if map_type == MapType::PerCpuArray { 1 } else { 1000 };
        let map = RawMap::create(&Definition::new(map_type, 4, 4, entries)).unwrap();
        assert_eq!((map.definition().value_size, map.value_len()), (4, 8 * cpus));
        fails(map.set(&[0; 4], &[1; 4]), WrongSize, "value for all CPUs");

        let value: Vec<u8> = (1..=cpus).flat_map(|cpu| [cpu as u8, 0, 0, 9, 0, 0, 0, 0]).collect();
        map.set_batch([([0; 4], &*value)]).unwrap();
        assert_eq!(*map.get(&[0; 4]).unwrap().unwrap(), value);
        assert_eq!(all(map.get_batch(10)), [[([0; 4].into(), value.into())]]);
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_failed_conversion_takes_the_place_of_the_result() {
    let map = filled(MapType::Hash, 5);
    let picky = without_thirty(&map);
    fails(picky.set(&1, &30), Serialization, "cannot format a u64: thirty is unlucky");
    fails(picky.get(&3), Serialization, "cannot parse a u64");
    assert!(picky.contains_key(&3).unwrap());
    assert_eq!(contents(&map), tens(5));
}

/// An array of one `struct limit { struct bpf_spin_lock lock; int count; }`.
#[allow(unsafe_code)]
pub(crate) fn array_with_spin_lock() -> RawMap {
    const INT: u32 = 1 << 24;
    const STRUCT: u32 = 4 << 24;
    let names = b"\0int\0bpf_spin_lock\0val\0limit\0lock\0count\0";
    let types: [&[u32]; 3] = [
        &[1, INT, 4, 32],
        &[5, STRUCT | 1, 4, 19, 1, 0],
        &[23, STRUCT | 2, 8, 29, 2, 0, 34, 1, 32],
    ];
    let types = types.concat();
    let types_len = 4 * types.len() as u32;
    let mut btf = [0xeb9f_u16.to_ne_bytes(), [1, 0]].concat();
    let header = [24, 0, types_len, types_len, names.len() as u32];
    btf.extend(header.iter().chain(&types).flat_map(|word| word.to_ne_bytes()).chain(*names));

    let owned = |fd| {
        assert!(fd >= 0, "{}", std::io::Error::last_os_error());
        // SAFETY: both commands return a new descriptor.
        unsafe { OwnedFd::from_raw_fd(fd) }
    };
    // SAFETY: the one address comes with its length.
    let btf_fd = unsafe { bpf(BPF_BTF_LOAD, [btf.as_ptr() as u64, 0, pair(btf.len() as u32, 0)]) };
    let _btf = owned(btf_fd);
    let attr = [pair(2, 4), pair(8, 1), 0, 0, 0, 0, pair(btf_fd.cast_unsigned(), 1), pair(3, 0)];
    // SAFETY: there is no address.
    RawMap::from_fd(owned(unsafe { bpf(BPF_MAP_CREATE, attr) })).unwrap()
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn flags_work_where_they_apply_and_are_refused_elsewhere() {
    let (locked, value) = (array_with_spin_lock(), [0, 0, 0, 0, 1, 2, 3, 4]);
    assert!(locked.set_with(&[0; 4], &value, Flags::LOCK | Flags::IF_PRESENT).unwrap());
    assert_eq!(locked.get_with(&[0; 4], Flags::LOCK).unwrap(), Some(value.into()));

    for map_type in TYPES {
        let map = filled(map_type, 1);
        fails(map.get_with(&0, Flags::LOCK), Unsupported, "no spin lock");
        fails(map.set_with(&0, &1, Flags::LOCK), Unsupported, "no spin lock");
        fails(map.get_with(&0, Flags::IF_PRESENT), InvalidArgument, "only for writes");
        fails(
            map.set_with(&0, &1, Flags::IF_ABSENT | Flags::IF_PRESENT),
            InvalidArgument,
            "exclude",
        );
    }
}
