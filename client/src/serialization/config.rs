//! The settings of serialization.

use std::any::TypeId;
use std::fmt::{self, Debug};
use std::sync::Arc;

use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::custom::{ByteArray, Codec, Global, Stream};
use super::{
    ByteArraySerializer, FromData, GlobalSerializer, Identified, Object, ObjectDataInput,
    PartitioningStrategy, Portable, StreamSerializer, ToData, type_id,
};
use crate::{Error, ErrorKind, Result};

/// The order of the bytes of each number in a payload. It must be the members' order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// The most significant byte first, which is Hazelcast's default.
    #[default]
    BigEndian,
    /// The least significant byte first.
    LittleEndian,
}

impl ByteOrder {
    /// Turns a number's big-endian bytes into this order, or back.
    #[inline]
    pub(super) fn arrange<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        // Through an integer, as `reverse` compiles to a shuffle of single bytes.
        let mut wide = [0; 8];
        wide[..N].copy_from_slice(&bytes);
        let number = u64::from_le_bytes(wide);
        let arranged = match self {
            Self::BigEndian => number,
            Self::LittleEndian => number.swap_bytes() >> (64 - 8 * N),
        };
        bytes.copy_from_slice(&arranged.to_le_bytes()[..N]);
        bytes
    }
}

/// The ids under which a reader is registered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ids {
    Custom { type_id: i32 },
    Factory { factory_id: i32 },
    Identified { factory_id: i32, class_id: i32 },
    Portable { factory_id: i32, class_id: i32 },
}

/// Reads a payload from its start.
pub(super) type Reader = Arc<dyn Fn(&mut ObjectDataInput<'_>) -> Result<Object> + Send + Sync>;

/// The settings of serialization.
///
/// Reading or writing a type by its name needs none of them. Factories and classes are for reading
/// a [`Value`](super::Value), where only the ids on the wire tell what comes; serializers are for
/// that and for [`Custom`](super::Custom).
#[derive(Clone, Default)]
#[must_use]
pub struct SerializationConfig {
    pub(super) byte_order: ByteOrder,
    pub(super) portable_version: i32,
    pub(super) partitioning_strategy: PartitioningStrategy,
    pub(super) java_time_zone: Option<TimeZone>,
    pub(super) readers: FxHashMap<Ids, Reader>,
    pub(super) custom: FxHashMap<TypeId, Arc<dyn Codec>>,
    pub(super) global: Option<Arc<dyn Codec>>,
    sets_byte_order: bool,
    sets_portable_version: bool,
    sets_partitioning_strategy: bool,
    /// The first invalid setting, which is reported when a serializer is made.
    problem: Option<String>,
}

impl SerializationConfig {
    /// Sets the byte order. The default is big-endian.
    pub fn byte_order(mut self, order: ByteOrder) -> Self {
        (self.byte_order, self.sets_byte_order) = (order, true);
        self
    }

    /// Sets the version of the Portable classes that state none. The default is 0.
    pub fn portable_version(mut self, version: i32) -> Self {
        (self.portable_version, self.sets_portable_version) = (version, true);
        self.require(version >= 0, || format!("the Portable version {version} is negative"))
    }

    /// Sets which part of a key decides its partition. It must be the members' strategy.
    pub fn partitioning_strategy(mut self, strategy: PartitioningStrategy) -> Self {
        (self.partitioning_strategy, self.sets_partitioning_strategy) = (strategy, true);
        self
    }

    /// Sets the default time zone of the JVMs that write `java.sql` dates, times and timestamps.
    ///
    /// Java stores only their instant, so reading one as a local date or time needs the zone.
    pub fn java_time_zone(mut self, zone: TimeZone) -> Self {
        self.java_time_zone = Some(zone);
        self
    }

    /// Reads `T`'s factory id and class id as a `T`, inside a [`Value::Object`](super::Value).
    pub fn identified<T>(self) -> Self
    where
        T: Identified + ToData + FromData + Debug + Send + Sync + 'static,
    {
        let ids = Ids::Identified { factory_id: T::FACTORY_ID, class_id: T::CLASS_ID };
        self.reader(ids, |input| T::read_payload(type_id::IDENTIFIED, input).map(Object::new))
    }

    /// Reads the classes of a factory that [`identified`](Self::identified) does not cover.
    /// `factory` gets the class id, and the input at the first field.
    pub fn identified_factory(
        self,
        factory_id: i32,
        factory: impl Fn(i32, &mut ObjectDataInput<'_>) -> Result<Object> + Send + Sync + 'static,
    ) -> Self {
        self.reader(Ids::Factory { factory_id }, move |input| {
            let (_, class_id) = input.read_identified_header(type_id::IDENTIFIED)?;
            factory(class_id, input)
        })
    }

    /// Reads `T`'s factory id and class id as a `T`, inside a [`Value::Object`](super::Value).
    /// Other Portable classes read as [`PortableRecord`](super::PortableRecord)s.
    pub fn portable<T>(self) -> Self
    where
        T: Portable + ToData + FromData + Debug + Send + Sync + 'static,
    {
        let ids = Ids::Portable { factory_id: T::FACTORY_ID, class_id: T::CLASS_ID };
        self.reader(ids, |input| T::read_payload(type_id::PORTABLE, input).map(Object::new))
    }

    /// Adds the serializer of a [`Custom`](super::Custom) type.
    pub fn stream_serializer<S: StreamSerializer>(mut self, serializer: S) -> Self {
        let codec: Arc<dyn Codec> = Arc::new(Stream(serializer));
        let first = self.custom.insert(TypeId::of::<S::Object>(), Arc::clone(&codec)).is_none();
        let name = std::any::type_name::<S::Object>();
        self.require(first, || format!("{name} has two serializers")).codec(codec)
    }

    /// Adds the serializer of a [`Custom`](super::Custom) type that turns into a byte array.
    pub fn byte_array_serializer(self, serializer: impl ByteArraySerializer) -> Self {
        self.stream_serializer(ByteArray(serializer))
    }

    /// Sets the serializer of every [`Custom`](super::Custom) type that has none of its own.
    pub fn global_serializer(mut self, serializer: impl GlobalSerializer) -> Self {
        let codec: Arc<dyn Codec> = Arc::new(Global(serializer));
        let first = self.global.replace(Arc::clone(&codec)).is_none();
        self.require(first, || "there are two global serializers".into()).codec(codec)
    }

    /// Takes from `earlier` the settings that change the bytes, unless they are set here.
    pub(crate) fn or(mut self, earlier: &Self) -> Self {
        if !self.sets_partitioning_strategy {
            self = self.partitioning_strategy(earlier.partitioning_strategy);
        }
        if !self.sets_byte_order {
            self = self.byte_order(earlier.byte_order);
        }
        if !self.sets_portable_version {
            self = self.portable_version(earlier.portable_version);
        }
        self
    }

    fn codec(self, codec: Arc<dyn Codec>) -> Self {
        let type_id = codec.wire_id();
        self.require(type_id > 0, || format!("a serializer's type id, {type_id}, is not positive"))
            .reader(Ids::Custom { type_id }, move |input| Object::read(&codec, input))
    }

    fn reader(
        mut self,
        ids: Ids,
        reader: impl Fn(&mut ObjectDataInput<'_>) -> Result<Object> + Send + Sync + 'static,
    ) -> Self {
        let first = self.readers.insert(ids, Arc::new(reader)).is_none();
        self.require(first, || format!("{ids:?} is registered twice"))
    }

    fn require(mut self, holds: bool, problem: impl FnOnce() -> String) -> Self {
        if !holds {
            self.problem.get_or_insert_with(problem);
        }
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        self.problem.as_ref().map_or(Ok(()), |problem| Err(Error::new(ErrorKind::Config, problem)))
    }
}

impl Debug for SerializationConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SerializationConfig")
            .field("byte_order", &self.byte_order)
            .field("portable_version", &self.portable_version)
            .field("partitioning_strategy", &self.partitioning_strategy)
            .field("java_time_zone", &self.java_time_zone)
            .field("registered", &self.readers.keys())
            .finish()
    }
}
