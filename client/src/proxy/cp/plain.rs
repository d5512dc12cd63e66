//! The structures whose every operation is one request.

use std::marker::PhantomData;

use hazelcast_derive::blocking_api;

use super::Cp;
use super::object::{CpObject, cp_handle};
use crate::cluster::Call;

#[allow(unused_imports)]
mod atomic_long {
    use super::AtomicLong;

    /// Which value a function call gives back.
    const OLD: i32 = 0;
    const NEW: i32 = 1;

    include!(concat!(env!("OUT_DIR"), "/proxy/atomic_long.rs"));
}

#[allow(unused_imports)]
mod atomic_ref {
    use super::AtomicReference;

    /// Which value a function call gives back.
    const NEITHER: i32 = 0;
    const OLD: i32 = 1;
    const NEW: i32 = 2;

    include!(concat!(env!("OUT_DIR"), "/proxy/atomic_ref.rs"));
}

#[allow(unused_imports)]
mod cp_map {
    use super::CpMap;

    include!(concat!(env!("OUT_DIR"), "/proxy/cp_map.rs"));
}

/// A linearizable `i64` that starts at zero and wraps on overflow. Cheap to clone.
///
/// A write whose reply is lost fails with [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown).
/// Members may apply a write twice when a leader fails, unless their config has
/// `fail-on-indeterminate-operation-state`.
///
/// A `function` is a value that members read as an instance of Java's `IFunction`.
#[derive(Clone)]
pub struct AtomicLong {
    cp: CpObject,
}

/// A linearizable value that starts as none. Cheap to clone.
///
/// Values are compared in serialized form. A write whose reply is lost fails with
/// [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown). A `function` is a value that members read
/// as an instance of Java's `IFunction`.
pub struct AtomicReference<T> {
    cp: CpObject,
    types: PhantomData<fn() -> T>,
}

/// A linearizable map, which every member of its group holds whole. Cheap to clone.
///
/// Only Hazelcast Enterprise has it: on any free member its calls fail with
/// [`Unsupported`](crate::ErrorKind::Unsupported).
pub struct CpMap<K, V> {
    cp: CpObject,
    types: PhantomData<fn() -> (K, V)>,
}

cp_handle!(AtomicLong);
cp_handle!(AtomicReference<T>);
cp_handle!(CpMap<K, V>);

#[blocking_api]
impl Cp {
    /// The counter called `name`.
    #[blocking_api(wrap)]
    pub fn atomic_long(&self, name: &str) -> Call<AtomicLong> {
        CpObject::open(self, "hz:raft:atomicLongService", name).and_then(|cp| Ok(AtomicLong { cp }))
    }

    /// The reference called `name`.
    #[blocking_api(wrap)]
    pub fn atomic_reference<T: Send + 'static>(&self, name: &str) -> Call<AtomicReference<T>> {
        CpObject::open(self, "hz:raft:atomicRefService", name)
            .and_then(|cp| Ok(AtomicReference { cp, types: PhantomData }))
    }

    /// The CP map called `name`.
    #[blocking_api(wrap)]
    pub fn map<K: Send + 'static, V: Send + 'static>(&self, name: &str) -> Call<CpMap<K, V>> {
        CpObject::open(self, "hz:raft:mapService", name)
            .and_then(|cp| Ok(CpMap { cp, types: PhantomData }))
    }
}

impl<T> Clone for AtomicReference<T> {
    fn clone(&self) -> Self {
        Self { cp: self.cp.clone(), types: PhantomData }
    }
}

impl<K, V> Clone for CpMap<K, V> {
    fn clone(&self) -> Self {
        Self { cp: self.cp.clone(), types: PhantomData }
    }
}
