//! Request encoding that the reference messages do not cover: allocations, key hashes and nulls.

use crate::error::ErrorKind;
use crate::protocol::codec::{cache, map, types};
use crate::protocol::{Data, DataSource, Request};
use crate::reference::ReferenceFile;
use crate::wire::request_bytes;

/// A serialized string of `length` letters.
fn string(length: u32) -> Data {
    let header = [0, -11, length.cast_signed()].map(i32::to_be_bytes).concat();
    Data::from_bytes([header, vec![b'a'; length as usize]].concat()).unwrap()
}

fn set<'a>(key: &'a Data, value: &'a Data) -> map::Set<'a> {
    map::Set { name: "staff", key, value, thread_id: 1, ttl: -1 }
}

#[time_limit::test]
fn a_get_and_a_small_set_allocate_once() {
    let (key, value) = (string(20), string(100));
    let get = map::Get { name: "staff", key: &key, thread_id: 1 };
    assert_eq!(allocation_counter::measure(|| drop(get.encode())).count_total, 1);
    assert_eq!(allocation_counter::measure(|| drop(set(&key, &value).encode())).count_total, 1);
}

#[time_limit::test]
fn only_a_data_key_gives_a_partition_hash() {
    let (key, value) = (string(3), string(4));
    assert_eq!(set(&key, &value).encode().unwrap().key_hash(), Some(key.partition_hash()));
    assert_eq!(map::Size { name: "staff" }.encode().unwrap().key_hash(), None);
}

#[time_limit::test]
fn a_serialized_null_is_refused_or_sent_as_a_null_frame() {
    let (null, value) = (Data::from_bytes(vec![0; 8]).unwrap(), string(1));
    for request in [set(&null, &value), set(&value, &null)] {
        assert_eq!(request.encode().unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    let read = |predicate: Option<&dyn DataSource>| {
        let request = map::EventJournalRead {
            name: "staff",
            start_sequence: 0,
            min_size: 0,
            max_size: 1,
            predicate,
            projection: Some(&value),
        };
        request_bytes(&mut request.encode().unwrap())
    };
    assert_eq!(read(Some(&null)), read(None));
}

#[time_limit::test]
fn a_newer_field_that_cannot_be_null_must_be_set() {
    let config = types::MerkleTreeConfig { enabled_set: None, ..ReferenceFile::LATEST.value() };
    let holder = types::CacheConfigHolder {
        merkle_tree_config: Some(config),
        ..ReferenceFile::LATEST.value()
    };
    let request = cache::CreateConfig { cache_config: &holder, create_also_on_others: true };
    let error = request.encode().unwrap_err();
    assert_eq!(error.to_string(), "MerkleTreeConfig.enabled_set must be set");
}

#[time_limit::test]
fn adding_max_idle_to_set_encodes_as_set_with_max_idle() {
    // The larger value is one that is shared with the socket once it has been sent.
    for value in [string(10), string(100_000)] {
        let key = string(1);
        let mut request = set(&key, &value).encode().unwrap();
        request_bytes(&mut request);
        request.set_long(8, 60_000);
        request.widen(map::SetWithMaxIdle::OPERATION, 24);
        request.set_long(16, 5_000);

        let sibling = map::SetWithMaxIdle {
            name: "staff",
            key: &key,
            value: &value,
            thread_id: 1,
            ttl: 60_000,
            max_idle: 5_000,
        };
        assert_eq!(request_bytes(&mut request), request_bytes(&mut sibling.encode().unwrap()));
        assert_eq!(request.operation().name, "Map.setWithMaxIdle");
        assert_eq!(request.key_hash(), Some(key.partition_hash()));
    }
}
