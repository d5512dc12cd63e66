//! Reading what aggregators and projections give.

use crate::cluster::Incoming;
use crate::error::{Error, Result};
use crate::protocol::Data;
use crate::serialization::{FromData, ObjectDataInput};

pub(crate) const MAP_FACTORY: i32 = -4;
const MAP_ENTRY: i32 = 120;

pub(crate) type Read<R> = fn(&Data, Incoming<'_>) -> Result<R>;

pub(crate) fn plain<R: FromData>(data: &Data, values: Incoming<'_>) -> Result<R> {
    values.value(data)
}

/// Members leave a null result out of the message; types read it in serialized form.
pub(crate) fn or_null(result: Option<Data>) -> Result<Data> {
    result.map_or_else(|| Data::from_bytes(&[0; Data::HEADER_SIZE][..]), Ok)
}

/// Reads the header of an object of one of the members' own classes.
pub(crate) fn expect_class(
    input: &mut ObjectDataInput<'_>,
    type_id: i32,
    expected: (i32, i32),
    what: &str,
) -> Result<()> {
    match input.read_identified_header(type_id)? {
        found if found == expected => Ok(()),
        (factory, class) => Err(Error::serialization(format_args!(
            "expected {what}, found Identified class {class} of factory {factory}"
        ))),
    }
}

/// The form in which queries give a whole entry.
pub(crate) struct Entry<K, V>(pub(crate) (K, V));

impl<K: FromData, V: FromData> FromData for Entry<K, V> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        expect_class(input, type_id, (MAP_FACTORY, MAP_ENTRY), "a map entry")?;
        Ok(Self((input.read_object()?, input.read_object()?)))
    }
}

/// Declares a public type for member-side code whose result is read as an `R`.
macro_rules! typed_by_result {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[must_use]
        pub struct $name<R> {
            object: $crate::proxy::query::predicate::Operand,
            pub(crate) read: $crate::proxy::query::result::Read<R>,
        }

        impl<R> Clone for $name<R> {
            fn clone(&self) -> Self {
                Self { object: self.object.clone(), read: self.read }
            }
        }

        impl<R> std::fmt::Debug for $name<R> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.object).finish()
            }
        }

        impl<R> $crate::ToData for $name<R> {
            fn write_payload(
                &self,
                out: &mut $crate::serialization::ObjectDataOutput<'_>,
            ) -> $crate::Result<i32> {
                self.object.write_payload(out)
            }
        }
    };
}
pub(super) use typed_by_result;
