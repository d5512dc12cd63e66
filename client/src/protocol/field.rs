//! The built-in fields of variable size. The Rust type of a field decides its form on the wire.

use bytes::Bytes;
use uuid::Uuid;

use super::fixed::Fixed;
use super::reader::{Reader, malformed};
use super::writer::Writer;
use super::{Data, DataSource, frame};
use crate::error::{Error, Result};

/// The room to reserve for a field whose size shows only once it is written.
const UNKNOWN_SIZE: usize = 128;

/// A field that takes one frame or more of a request.
pub(super) trait Encode {
    fn encode(&self, writer: &mut Writer) -> Result<()>;

    /// Encodes the value where a null is allowed.
    fn encode_nullable(&self, writer: &mut Writer) -> Result<()> {
        self.encode(writer)
    }

    /// The bytes to reserve, frame headers included.
    fn size_hint(&self) -> usize {
        UNKNOWN_SIZE
    }
}

/// A field that takes one frame or more of a response or an event.
pub(super) trait Decode: Sized {
    fn decode(reader: &mut Reader<'_>) -> Result<Self>;

    /// Decodes a value that is not a null frame, where a null is allowed.
    fn decode_nullable(reader: &mut Reader<'_>) -> Result<Option<Self>> {
        Self::decode(reader).map(Some)
    }
}

/// Encodes a type as the one that it points to.
macro_rules! encode_as {
    ($([$($generics:tt)*] $pointer:ty => $target:ty;)*) => {$(
        impl<$($generics)*> Encode for $pointer where $target: Encode {
            fn encode(&self, writer: &mut Writer) -> Result<()> {
                <$target>::encode(self, writer)
            }

            fn encode_nullable(&self, writer: &mut Writer) -> Result<()> {
                <$target>::encode_nullable(self, writer)
            }

            fn size_hint(&self) -> usize {
                <$target>::size_hint(self)
            }
        }
    )*};
}

encode_as! {
    [T: ?Sized] &T => T;
    [T] Vec<T> => [T];
    [] String => str;
    [] Bytes => [u8];
}

impl Encode for [u8] {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        writer.frame().extend_from_slice(self);
        Ok(())
    }

    fn size_hint(&self) -> usize {
        frame::HEADER_SIZE + self.len()
    }
}

impl Decode for Bytes {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        reader.content().map(|content| reader.share(content))
    }
}

impl Encode for str {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        self.as_bytes().encode(writer)
    }

    fn size_hint(&self) -> usize {
        self.as_bytes().size_hint()
    }
}

impl Decode for String {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(Self::from_utf8_lossy(reader.content()?).into_owned())
    }
}

impl Encode for dyn DataSource + '_ {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        self.write_to(writer.frame())?;
        if is_null(writer.content()) { Err(unexpected_null()) } else { Ok(()) }
    }

    fn encode_nullable(&self, writer: &mut Writer) -> Result<()> {
        self.write_to(writer.frame())?;
        if is_null(writer.content()) {
            writer.nullify();
        }
        Ok(())
    }
}

impl Encode for Data {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        <dyn DataSource>::encode(self, writer)
    }

    fn encode_nullable(&self, writer: &mut Writer) -> Result<()> {
        <dyn DataSource>::encode_nullable(self, writer)
    }

    fn size_hint(&self) -> usize {
        self.as_bytes().size_hint()
    }
}

impl Decode for Data {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        Self::decode_nullable(reader)?.ok_or_else(unexpected_null)
    }

    fn decode_nullable(reader: &mut Reader<'_>) -> Result<Option<Self>> {
        let data = Self::from_bytes(Bytes::decode(reader)?).map_err(malformed)?;
        Ok((data.type_id() != 0).then_some(data))
    }
}

/// Whether a serialized value has no type id but that of null.
fn is_null(data: &[u8]) -> bool {
    matches!(data.get(4..8), None | Some([0, 0, 0, 0]))
}

fn unexpected_null() -> Error {
    Error::invalid_argument("a key or value is null where the protocol allows none")
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        match self {
            Some(value) => value.encode_nullable(writer)?,
            None => writer.null(),
        }
        Ok(())
    }

    fn size_hint(&self) -> usize {
        self.as_ref().map_or(frame::HEADER_SIZE, T::size_hint)
    }
}

impl<T: Decode> Decode for Option<T> {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        if reader.skip_null()? { Ok(None) } else { T::decode_nullable(reader) }
    }
}

impl<K: Encode, V: Encode> Encode for (K, V) {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        self.0.encode(writer)?;
        self.1.encode(writer)
    }

    fn size_hint(&self) -> usize {
        self.0.size_hint() + self.1.size_hint()
    }
}

impl<K: Decode, V: Decode> Decode for (K, V) {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        Ok((reader.read()?, reader.read()?))
    }
}

impl<T: Encode> Encode for [T] {
    fn encode(&self, writer: &mut Writer) -> Result<()> {
        encode_list(self.iter(), writer)
    }

    fn size_hint(&self) -> usize {
        2 * frame::HEADER_SIZE + self.iter().map(T::size_hint).sum::<usize>()
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        reader.begin()?;
        let mut items = Self::new();
        while !reader.skip_end()? {
            items.push(reader.read()?);
        }
        Ok(items)
    }
}

fn encode_list<'a, T: Encode + 'a>(
    mut items: impl Iterator<Item = &'a T>,
    writer: &mut Writer,
) -> Result<()> {
    writer.begin();
    items.try_for_each(|item| item.encode(writer))?;
    writer.end();
    Ok(())
}

fn encode_packed(items: impl Iterator<Item = impl Fixed>, writer: &mut Writer) {
    let out = writer.frame();
    items.for_each(|item| item.write(out));
}

/// Lists of fixed-size items take one frame.
macro_rules! packed_lists {
    ($($item:ty),*) => {$(
        impl Encode for [$item] {
            fn encode(&self, writer: &mut Writer) -> Result<()> {
                encode_packed(self.iter().copied(), writer);
                Ok(())
            }

            fn size_hint(&self) -> usize {
                frame::HEADER_SIZE + self.len() * <$item>::SIZE
            }
        }

        impl Decode for Vec<$item> {
            fn decode(reader: &mut Reader<'_>) -> Result<Self> {
                let items = reader.content()?.chunks(<$item>::SIZE).map(Fixed::read);
                items.collect::<Option<_>>().ok_or_else(|| malformed("a list ends inside an item"))
            }
        }
    )*};
}

/// Entries with a fixed-size key are packed if their values are fixed-size too. Otherwise the list
/// of values comes first, then the packed keys.
macro_rules! lists_with_keys {
    ($($key:ty),*) => {$(
        packed_lists!($key, ($key, i32), ($key, i64), ($key, Uuid));

        impl<V: Encode> Encode for [($key, V)] {
            fn encode(&self, writer: &mut Writer) -> Result<()> {
                encode_list(self.iter().map(|(_, value)| value), writer)?;
                encode_packed(self.iter().map(|&(key, _)| key), writer);
                Ok(())
            }
        }

        impl<V: Decode> Decode for Vec<($key, V)> {
            fn decode(reader: &mut Reader<'_>) -> Result<Self> {
                let (values, keys): (Vec<V>, Vec<$key>) = reader.read()?;
                if keys.len() != values.len() {
                    return Err(malformed("the keys and values of a list differ in number"));
                }
                Ok(keys.into_iter().zip(values).collect())
            }
        }
    )*};
}

packed_lists!(f32);
lists_with_keys!(i32, i64, Uuid);
