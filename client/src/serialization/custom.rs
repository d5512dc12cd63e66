//! Serializers that are registered with the client, and the objects that they make.

use std::any::{Any, TypeId, type_name};
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::sync::Arc;

use super::{FromData, ObjectDataInput, ObjectDataOutput, Serializer, ToData, mismatch, type_id};
use crate::{Error, Result};

/// Writes and reads one type under a type id, like Java's `StreamSerializer`.
///
/// It serves types of other crates, through [`Custom`]. A type of your own can implement
/// [`ToData`] and [`FromData`] instead, and needs no registration then.
pub trait StreamSerializer: Send + Sync + 'static {
    /// The type that it serializes.
    type Object: Debug + Send + Sync + 'static;

    /// The positive id that Java's serializer of this type has too.
    const TYPE_ID: i32;

    /// Writes the payload. An error fails the call.
    fn write(&self, object: &Self::Object, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    /// Reads the whole payload. An error fails the call.
    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Self::Object>;
}

/// Turns one type into bytes and back, like Java's `ByteArraySerializer`. See [`Custom`].
pub trait ByteArraySerializer: Send + Sync + 'static {
    /// The type that it serializes.
    type Object: Debug + Send + Sync + 'static;

    /// The positive id that Java's serializer of this type has too.
    const TYPE_ID: i32;

    /// The object's bytes. An error fails the call.
    fn write(&self, object: &Self::Object) -> Result<Vec<u8>>;

    /// The object that has these bytes. An error fails the call.
    fn read(&self, bytes: &[u8]) -> Result<Self::Object>;
}

/// Writes and reads every [`Custom`] type that has no serializer of its own.
pub trait GlobalSerializer: Send + Sync + 'static {
    /// The positive id that Java's global serializer has too.
    const TYPE_ID: i32;

    /// Writes the payload, which must tell [`read`](Self::read) the type. An error fails the call.
    fn write(&self, object: &dyn Any, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    /// Reads the whole payload. An error fails the call.
    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Box<dyn Any + Send + Sync>>;
}

/// A value that goes through the serializer registered for `T`, or else through the global one.
///
/// ```
/// use std::net::Ipv4Addr;
///
/// use hazelcast::serialization::{ByteArraySerializer, Custom, SerializationConfig, Serializer};
/// use hazelcast::{Error, Result};
///
/// struct Octets;
///
/// impl ByteArraySerializer for Octets {
///     type Object = Ipv4Addr;
///     const TYPE_ID: i32 = 20;
///
///     fn write(&self, address: &Ipv4Addr) -> Result<Vec<u8>> {
///         Ok(address.octets().into())
///     }
///
///     fn read(&self, bytes: &[u8]) -> Result<Ipv4Addr> {
///         <[u8; 4]>::try_from(bytes).map(Ipv4Addr::from).map_err(Error::serialization)
///     }
/// }
///
/// let serializer = Serializer::new(SerializationConfig::default().byte_array_serializer(Octets))?;
/// assert_eq!(serializer.serialize(&Custom(Ipv4Addr::LOCALHOST))?.type_id(), 20);
/// # Result::<()>::Ok(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Custom<T>(pub T);

fn codec_of<T: 'static>(serializer: &Serializer) -> Result<&dyn Codec> {
    let config = serializer.config();
    let codec = config.custom.get(&TypeId::of::<T>()).or(config.global.as_ref());
    codec.map(Arc::as_ref).ok_or_else(|| {
        Error::serialization(format_args!(
            "{} has no serializer; add one, or a global one, to the `SerializationConfig`",
            type_name::<T>()
        ))
    })
}

impl<T: 'static> ToData for Custom<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        codec_of::<T>(out.serializer)?.write(&self.0, out)
    }
}

impl<T: 'static> FromData for Custom<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let codec = codec_of::<T>(input.source.serializer)?;
        if type_id != codec.wire_id() {
            let expected = format!("{} ({})", type_name::<T>(), type_id::name(codec.wire_id()));
            return Err(input.wrong_type(expected, type_id));
        }
        let object = codec.read(input)?.downcast();
        object
            .map(|object| Self(*object))
            .map_err(|_| mismatch(type_name::<T>(), "another type from the global serializer"))
    }
}

/// What a registered factory, class or serializer made of a payload. Cheap to clone.
///
/// Two are equal when they serialize to the same bytes.
#[derive(Clone)]
pub struct Object {
    value: Arc<dyn Any + Send + Sync>,
    writer: Arc<dyn Writer>,
}

impl Object {
    /// Hides the type of `value`, for a factory to return it.
    pub fn new<T: ToData + Debug + Send + Sync + 'static>(value: T) -> Self {
        Self { value: Arc::new(value), writer: Arc::new(ToDataWriter::<T>(PhantomData)) }
    }

    /// The object, if it is a `T`.
    pub fn downcast_ref<T: 'static>(&self) -> Option<&T> {
        self.value.downcast_ref()
    }

    pub(super) fn read(codec: &Arc<dyn Codec>, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        Ok(Self { value: codec.read(input)?.into(), writer: Arc::clone(codec) as Arc<dyn Writer> })
    }
}

impl ToData for Object {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.writer.write(&*self.value, out)
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        let bytes = |object| Serializer::shared().serialize::<Self>(object).ok();
        Arc::ptr_eq(&self.value, &other.value)
            || bytes(self).is_some_and(|own| Some(own) == bytes(other))
    }
}

impl Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.writer.debug(&*self.value) {
            Some(value) => value.fmt(f),
            None => f.write_str("<an object of the global serializer>"),
        }
    }
}

/// Writes objects whose type is erased.
pub(super) trait Writer: Send + Sync {
    fn write(&self, object: &dyn Any, out: &mut ObjectDataOutput<'_>) -> Result<i32>;

    fn debug<'a>(&self, _object: &'a dyn Any) -> Option<&'a dyn Debug> {
        None
    }
}

/// A serializer whose type is erased.
pub(super) trait Codec: Writer {
    fn wire_id(&self) -> i32;
    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Box<dyn Any + Send + Sync>>;
}

struct ToDataWriter<T>(PhantomData<T>);
pub(super) struct Stream<S>(pub(super) S);
pub(super) struct ByteArray<S>(pub(super) S);
pub(super) struct Global<S>(pub(super) S);

fn downcast<T: 'static>(object: &dyn Any) -> Result<&T> {
    object.downcast_ref().ok_or_else(|| mismatch(type_name::<T>(), "another type"))
}

impl<T: ToData + Debug + Send + Sync + 'static> Writer for ToDataWriter<T> {
    fn write(&self, object: &dyn Any, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        downcast::<T>(object)?.write_payload(out)
    }

    fn debug<'a>(&self, object: &'a dyn Any) -> Option<&'a dyn Debug> {
        Some(object.downcast_ref::<T>()?)
    }
}

impl<S: StreamSerializer> Writer for Stream<S> {
    fn write(&self, object: &dyn Any, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.0.write(downcast(object)?, out).map(|()| self.wire_id())
    }

    fn debug<'a>(&self, object: &'a dyn Any) -> Option<&'a dyn Debug> {
        Some(object.downcast_ref::<S::Object>()?)
    }
}

impl<S: StreamSerializer> Codec for Stream<S> {
    fn wire_id(&self) -> i32 {
        S::TYPE_ID
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Box<dyn Any + Send + Sync>> {
        Ok(Box::new(self.0.read(input)?))
    }
}

impl<S: ByteArraySerializer> StreamSerializer for ByteArray<S> {
    type Object = S::Object;

    const TYPE_ID: i32 = S::TYPE_ID;

    fn write(&self, object: &S::Object, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(&self.0.write(object)?)
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<S::Object> {
        let length = input.read_count(1)?;
        self.0.read(input.read_bytes(length)?)
    }
}

impl<S: GlobalSerializer> Writer for Global<S> {
    fn write(&self, object: &dyn Any, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.0.write(object, out).map(|()| self.wire_id())
    }
}

impl<S: GlobalSerializer> Codec for Global<S> {
    fn wire_id(&self) -> i32 {
        S::TYPE_ID
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Box<dyn Any + Send + Sync>> {
        self.0.read(input)
    }
}
