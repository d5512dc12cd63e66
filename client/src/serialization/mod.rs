//! Turning values into the bytes that Java makes of them, and back.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::{Data, Error, Result};

/// A type that can be a key, a value or an argument.
pub trait ToData {
    /// Appends the type id and the payload.
    fn to_data(&self, out: &mut Vec<u8>) -> Result<()>;
}

/// A type that can be read from the cluster.
pub trait FromData: Sized {
    /// Reads a whole value.
    fn from_data(data: &Data) -> Result<Self>;
}

fn payload(data: &Data, id: i32) -> Result<&[u8]> {
    if data.type_id() == id {
        return Ok(data.payload());
    }
    Err(Error::serialization(format_args!("expected type {id}, found {}", data.type_id())))
}

macro_rules! numbers {
    ($($type:ty = $id:literal),*) => {$(
        impl ToData for $type {
            fn to_data(&self, out: &mut Vec<u8>) -> Result<()> {
                out.extend(i32::to_be_bytes($id).into_iter().chain(self.to_be_bytes()));
                Ok(())
            }
        }
        impl FromData for $type {
            fn from_data(data: &Data) -> Result<Self> {
                Ok(Self::from_be_bytes(payload(data, $id)?.try_into().map_err(Error::serialization)?))
            }
        }
    )*};
}
numbers!(i8 = -3, i16 = -6, i32 = -7, i64 = -8, f32 = -9, f64 = -10);

impl ToData for bool {
    fn to_data(&self, out: &mut Vec<u8>) -> Result<()> {
        out.extend(i32::to_be_bytes(-4).into_iter().chain([u8::from(*self)]));
        Ok(())
    }
}

impl FromData for bool {
    fn from_data(data: &Data) -> Result<Self> {
        Ok(payload(data, -4)? != [0])
    }
}

macro_rules! sequences {
    ($($slice:ty, $owned:ty = $id:literal, $convert:expr;)*) => {$(
        impl ToData for $slice {
            fn to_data(&self, out: &mut Vec<u8>) -> Result<()> {
                out.extend(i32::to_be_bytes($id));
                out.extend(i32::try_from(self.len()).map_err(Error::serialization)?.to_be_bytes());
                out.extend_from_slice(self.as_ref());
                Ok(())
            }
        }
        impl ToData for $owned {
            fn to_data(&self, out: &mut Vec<u8>) -> Result<()> {
                (**self).to_data(out)
            }
        }
        impl FromData for $owned {
            fn from_data(data: &Data) -> Result<Self> {
                let bytes = payload(data, $id)?.get(4..).ok_or_else(|| Error::serialization("truncated"))?;
                $convert(bytes.to_vec())
            }
        }
    )*};
}
sequences! {
    str, String = -11, |bytes| String::from_utf8(bytes).map_err(Error::serialization);
    [u8], Vec<u8> = -12, Ok;
}

impl<T: ToData + ?Sized> ToData for &T {
    fn to_data(&self, out: &mut Vec<u8>) -> Result<()> {
        (**self).to_data(out)
    }
}

impl ToData for Data {
    fn to_data(&self, out: &mut Vec<u8>) -> Result<()> {
        out.extend_from_slice(&self.as_bytes()[4..]);
        Ok(())
    }
}

impl FromData for Data {
    fn from_data(data: &Data) -> Result<Self> {
        Ok(data.clone())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {}

#[derive(Debug)]
pub(crate) struct Serializer {
    known: Mutex<Vec<Arc<Schema>>>,
}

impl Serializer {
    pub(crate) fn new(_settings: Settings) -> Result<Self> {
        Ok(Self { known: Mutex::default() })
    }

    pub(crate) fn write(
        &self,
        value: &dyn ToData,
        out: &mut Vec<u8>,
        _unsent: &mut Vec<Arc<Schema>>,
    ) -> Result<()> {
        out.extend([0; 4]);
        value.to_data(out)
    }

    pub(crate) fn read<T: FromData>(&self, data: &Data) -> Result<T> {
        T::from_data(data)
    }

    pub(crate) fn learn(&self, schema: Arc<Schema>) {
        self.known.lock().push(schema);
    }

    pub(crate) fn known_schemas(&self) -> Vec<Arc<Schema>> {
        self.known.lock().clone()
    }
}

#[derive(Debug)]
pub(crate) struct Schema {
    type_name: String,
    fields: Vec<(String, i32)>,
}

impl Schema {
    pub(crate) fn from_wire(type_name: String, mut fields: Vec<(String, i32)>) -> Result<Self> {
        fields.sort_by(|a, b| a.0.encode_utf16().cmp(b.0.encode_utf16()));
        Ok(Self { type_name, fields })
    }

    pub(crate) fn id(&self) -> i64 {
        const INIT: u64 = 0xc15d_213a_a4d7_a795;
        let text = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
        let mut bytes = text(&self.type_name);
        bytes.extend((self.fields.len() as u32).to_le_bytes());
        for (name, kind) in self.fields() {
            bytes.extend(text(name).into_iter().chain(kind.to_le_bytes()));
        }
        let step = |hash: u64, _| (hash >> 1) ^ (INIT & (hash & 1).wrapping_neg());
        bytes
            .iter()
            .fold(INIT, |hash, &byte| (0..8).fold(hash ^ u64::from(byte), step))
            .cast_signed()
    }

    pub(crate) fn type_name(&self) -> &str {
        &self.type_name
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (&str, i32)> {
        self.fields.iter().map(|(name, kind)| (name.as_str(), *kind))
    }
}
