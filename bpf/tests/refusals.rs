//! The causes that the kernel reports alike, and sizes that never reach it.

use std::error::Error as _;
use std::os::unix::fs::PermissionsExt;

use aya_obj::generated::{BPF_F_RDONLY, BPF_F_WRONLY};
use hazelcast_bpf::ErrorKind::{AccessMode, Frozen, PermissionDenied, WrongSize};
use hazelcast_bpf::conversion::native_endian;
use hazelcast_bpf::{Definition, KernelMap, MapType, RawMap, Result};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};

use crate::opening::Pins;
use crate::support::*;

fn reads(map: &Numbers) -> [Result<()>; 4] {
    [
        map.get(&0).map(drop),
        map.contains_key(&0).map(drop),
        map.keys().next().transpose().map(drop),
        map.get_batch(1).next().transpose().map(drop),
    ]
}

fn writes(map: &Numbers) -> [Result<()>; 5] {
    [
        map.set(&0, &1),
        map.delete(&0).map(drop),
        map.get_delete(&0).map(drop),
        map.set_batch(tens(2)),
        map.delete_batch([0]),
    ]
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_frozen_map_can_only_be_read() {
    for map_type in TYPES {
        let map = filled(map_type, 3);
        map.freeze().unwrap();
        map.freeze().unwrap();
        for result in writes(&map).into_iter().chain([map.clear()]) {
            assert!(matches!(fails(result, Frozen, "it is frozen").entries_done(), None | Some(0)));
        }
        assert!(reads(&map).iter().all(Result::is_ok));
        assert_eq!(contents(&map), tens(3));
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_one_way_descriptor_is_named() {
    let create = |flags| {
        numbers(
            &RawMap::create(&Definition::new(MapType::Hash, 4, 8, 2).with_flags(flags)).unwrap(),
        )
    };
    let (read_only, write_only) = (create(BPF_F_RDONLY), create(BPF_F_WRONLY));
    for result in writes(&read_only).into_iter().chain([read_only.freeze()]) {
        fails(result, AccessMode, "read-only");
    }
    write_only.set(&0, &1).unwrap();
    for result in reads(&write_only).into_iter().chain([write_only.get_delete(&0).map(drop)]) {
        assert!(matches!(fails(result, AccessMode, "write-only").entries_done(), None | Some(0)));
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn missing_privilege_is_named() {
    let (pins, frozen) = (Pins::mount(), filled(MapType::Hash, 1));
    frozen.freeze().unwrap();
    frozen.stored().pin(pins.path("map")).unwrap();
    std::fs::set_permissions(pins.path("map"), PermissionsExt::from_mode(0o000)).unwrap();

    // Capabilities belong to a thread, so only this one loses them.
    let without_privilege = move || {
        let none = CapabilitySet::empty();
        set_capabilities(
            None,
            CapabilitySets { effective: none, permitted: none, inheritable: none },
        )
        .unwrap();
        // This type needs the privilege even where the system lets anyone create a plain hash.
        let created = RawMap::create(&Definition::new(MapType::LruHash, 4, 4, 1));
        let error = fails(created, PermissionDenied, "CAP_BPF");
        let cause: &std::io::Error = error.source().unwrap().downcast_ref().unwrap();
        assert_eq!(cause.raw_os_error(), Some(libc::EPERM));
        fails(RawMap::from_id(frozen.stored().id()), PermissionDenied, "CAP_SYS_ADMIN");
        fails(RawMap::from_pin(pins.path("map")), PermissionDenied, "access to the file");
        fails(frozen.set(&0, &1), Frozen, "frozen");
        pins
    };
    std::thread::spawn(without_privilege).join().unwrap();
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_wrong_size_is_refused_before_the_system_call() {
    for map_type in TYPES {
        // The kernel would refuse any write as frozen.
        let map = filled(map_type, 1);
        map.freeze().unwrap();
        let raw = map.stored();
        for key in [&[][..], &[0; 3], &[0; 5]] {
            let words = format!("has 4 bytes, not {}", key.len());
            fails(raw.get(key), WrongSize, &words);
            fails(raw.contains_key(key), WrongSize, &words);
            fails(raw.set(key, &[0; 8]), WrongSize, &words);
            fails(raw.delete(key), WrongSize, &words);
            fails(raw.get_delete(key), WrongSize, &words);
        }
        assert!(fails(raw.set(&[0; 4], &[0; 9]), WrongSize, "8 bytes, not 9").source().is_none());
        fails(
            raw.converted(native_endian(), native_endian()).set(&0_u32, &0_u16),
            WrongSize,
            "a value",
        );
    }
}
