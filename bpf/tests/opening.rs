//! Creating, opening and closing.

use std::fs::File;
use std::os::fd::{AsFd, AsRawFd};
use std::path::PathBuf;

use aya::maps::{HashMap, IterableMap, MapData};
use aya_obj::generated::{BPF_F_NO_PREALLOC, bpf_map_type};
use hazelcast_bpf::ErrorKind::{InvalidArgument, MapNotFound, Unsupported};
use hazelcast_bpf::{Definition, KernelMap, MapType, RawMap};
use rustix::mount::{MountFlags, UnmountFlags, mount, unmount};

use crate::support::*;

/// A bpf file system of the test's own.
pub(crate) struct Pins(tempfile::TempDir);

impl Pins {
    pub(crate) fn mount() -> Self {
        let directory = tempfile::tempdir().unwrap();
        mount("bpf", directory.path(), "bpf", MountFlags::empty(), None)
            .expect("this test mounts a bpf file system, which needs CAP_SYS_ADMIN");
        Self(directory)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}

impl Drop for Pins {
    fn drop(&mut self) {
        unmount(self.0.path(), UnmountFlags::DETACH).unwrap();
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn every_way_of_opening_gives_the_same_map_and_definition() {
    let pins = Pins::mount();
    for (map_type, flags) in TYPES.into_iter().zip([BPF_F_NO_PREALLOC, 0, 0]) {
        let definition =
            Definition::new(map_type, 4, 8, 1000).with_flags(flags).with_name("fifteen.letters");
        let (map, path) =
            (RawMap::create(&definition).unwrap(), pins.path(&format!("{map_type:?}")));
        map.pin(&path).unwrap();
        let fd = map.as_fd().try_clone_to_owned().unwrap();
        let opened = [RawMap::from_fd(fd), RawMap::from_id(map.id()), RawMap::from_pin(&path)];
        for (other, value) in opened.map(Result::unwrap).iter().zip(1..) {
            assert_eq!((other.id(), other.definition()), (map.id(), &definition));
            numbers(other).set(&1, &value).unwrap();
            assert_eq!(numbers(&map).get(&1).unwrap(), Some(value));
        }
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_map_that_aya_made_works() {
    let pins = Pins::mount();
    let mut theirs = HashMap::<MapData, u32, u64>::create(10, 0).unwrap();
    theirs.insert(1, 10, 0).unwrap();
    theirs.map().pin(pins.path("theirs")).unwrap();

    let ours = numbers(&RawMap::from_pin(pins.path("theirs")).unwrap());
    assert_eq!(contents(&ours), [(1, 10)].into());
    ours.set(&2, &20).unwrap();
    assert_eq!(theirs.get(&2, 0).unwrap(), 20);
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn the_descriptor_closes_with_the_last_handle() {
    let view = empty(MapType::Hash, 1);
    let map = view.stored().clone();
    let (facts, id) = (
        format!("/proc/self/fdinfo/{}", map.as_fd().as_raw_fd()),
        format!("map_id:\t{}\n", map.id()),
    );
    let is_open = || std::fs::read_to_string(&facts).is_ok_and(|facts| facts.contains(&id));
    drop(map);
    assert!(is_open());
    drop(view);
    assert!(!is_open());
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn what_is_no_usable_map_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fails(RawMap::from_fd(File::open(&file).unwrap().into()), InvalidArgument, "not an eBPF map");
    fails(RawMap::from_pin(&file), InvalidArgument, "not in a bpf file system");
    // Ids start at 1.
    fails(RawMap::from_id(0), MapNotFound, "id 0");

    let queue = aya_obj::Map::new_from_params(bpf_map_type::BPF_MAP_TYPE_QUEUE as u32, 0, 4, 1, 0);
    let fd = MapData::create(queue, "queue", None).unwrap().fd().as_fd().try_clone_to_owned();
    fails(RawMap::from_fd(fd.unwrap()), Unsupported, "BPF_MAP_TYPE_QUEUE");
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_bad_path_is_named() {
    let (pins, elsewhere, map) =
        (Pins::mount(), tempfile::tempdir().unwrap(), empty(MapType::Hash, 1));
    let map = map.stored();
    fails(RawMap::from_pin(pins.path("map")), MapNotFound, "nothing is pinned");
    map.pin(pins.path("map")).unwrap();
    fails(map.pin(pins.path("map")), InvalidArgument, "taken");
    fails(map.pin(pins.path("no/map")), InvalidArgument, "does not exist");
    fails(map.pin(pins.path("a.map")), InvalidArgument, "no dot");
    fails(map.pin(elsewhere.path().join("map")), InvalidArgument, "not in a bpf file system");
    fails(map.pin(pins.path("a\0map")), InvalidArgument, "NUL");
}

#[time_limit::test]
fn a_bad_definition_is_refused_by_its_field() {
    let hash = |key_size, value_size, entries| {
        Definition::new(MapType::Hash, key_size, value_size, entries)
    };
    for (definition, words) in [
        (hash(0, 1, 1), "key_size must be from 1"),
        (hash(1, 0, 1), "value_size must be from 1"),
        (hash(1, 1, 0), "max_entries must be from 1"),
        (hash(1, 1, 1).with_name("sixteen_letters_"), "up to 15"),
        (hash(1, 1, 1).with_name("a-b"), "\"a-b\""),
        (Definition::new(MapType::Array, 8, 1, 1), "must be 4, not 8"),
    ] {
        fails(RawMap::create(&definition), InvalidArgument, words);
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn a_definition_that_the_kernel_refuses_is_shown() {
    let sparse_array = Definition::new(MapType::Array, 4, 1, 1).with_flags(BPF_F_NO_PREALLOC);
    fails(RawMap::create(&sparse_array), InvalidArgument, "sizes or flags");
    fails(
        RawMap::create(&Definition::new(MapType::Hash, 4, 1 << 30, 1)),
        InvalidArgument,
        "too large",
    );
}
