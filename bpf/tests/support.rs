//! Small maps, and checks of errors.

use std::collections::BTreeMap;
use std::fmt::Debug;

use hazelcast_bpf::conversion::native_endian;
use hazelcast_bpf::{
    ConvMap, Conversion, Definition, Error, ErrorKind, KernelMap, MapType, RawBytes, RawMap, Result,
};

pub(crate) const HASHES: [MapType; 2] = [MapType::Hash, MapType::LruHash];
pub(crate) const TYPES: [MapType; 3] = [MapType::Hash, MapType::LruHash, MapType::Array];

pub(crate) type Numbers = ConvMap<u32, u64>;

pub(crate) fn numbers(map: &RawMap) -> Numbers {
    map.converted(native_endian(), native_endian())
}

pub(crate) fn empty(map_type: MapType, max_entries: usize) -> Numbers {
    numbers(&RawMap::create(&Definition::new(map_type, 4, 8, max_entries)).unwrap())
}

/// An LRU map evicts early, as each CPU keeps some of its room.
pub(crate) fn roomy(map_type: MapType, entries: usize) -> usize {
    let cpus = aya::util::nr_cpus().unwrap();
    if map_type == MapType::LruHash { entries + 256 * cpus } else { entries }
}

/// The keys below `count`, each with ten times itself.
pub(crate) fn tens(count: u32) -> BTreeMap<u32, u64> {
    (0..count).map(|key| (key, u64::from(key) * 10)).collect()
}

/// A map that holds [`tens`].
pub(crate) fn filled(map_type: MapType, count: u32) -> Numbers {
    let map = empty(map_type, roomy(map_type, count as usize));
    tens(count).iter().for_each(|(key, value)| map.set(key, value).unwrap());
    map
}

/// A view that can neither read nor write the value 30.
pub(crate) fn without_thirty(map: &Numbers) -> Numbers {
    let checked = |number| if number == 30 { Err("thirty is unlucky") } else { Ok(number) };
    let values = Conversion::new(
        move |bytes: RawBytes| Ok(checked(u64::from_ne_bytes((*bytes).try_into()?))?),
        move |&number| Ok(checked(number)?.to_ne_bytes().into()),
    );
    map.stored().converted(native_endian(), values)
}

pub(crate) fn all<T>(items: impl Iterator<Item = Result<T>>) -> Vec<T> {
    items.map(Result::unwrap).collect()
}

pub(crate) fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

pub(crate) fn contents<K: Ord, V>(map: &ConvMap<K, V>) -> BTreeMap<K, V> {
    map.get_batch(1000).flat_map(Result::unwrap).collect()
}

#[track_caller]
pub(crate) fn fails<T: Debug>(result: Result<T>, kind: ErrorKind, words: &str) -> Error {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?} should be {kind:?}, with {words:?}"
    );
    error
}
