//! Reading and writing a [`Value`].

use super::{Collection, Entries, Value};
use crate::serialization::collections::{Header, write_entries, write_items};
use crate::serialization::config::{Ids, Reader};
use crate::serialization::identified::IdentifiedClass;
use crate::serialization::{FromData, ObjectDataInput, ObjectDataOutput, ToData, java, type_id};
use crate::{Data, Error, Result};

type Read = fn(i32, &mut ObjectDataInput<'_>) -> Result<Value>;

/// `typed` variants hold a type that knows its own id; `plain` ones hold a string or a number.
macro_rules! variants {
    (typed: $($typed:ident = $typed_id:ident),*; plain: $($plain:ident = $plain_id:ident),*;) => {
        impl ToData for Value {
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                let inner: &dyn ToData = match self {
                    $(Self::$typed(value) => value,)*
                    $(Self::$plain(value) => return out.write(value).map(|()| type_id::$plain_id),)*
                    Self::Null => return Ok(type_id::NULL),
                    Self::Collection(collection) => collection,
                    Self::Map(entries) => entries,
                    Self::Object(object) => object,
                    Self::Opaque(data) => data,
                };
                inner.write_payload(out)
            }
        }

        /// Each arm is a function of its own, so that a level of nesting costs little stack.
        fn built_in_reader(type_id: i32) -> Option<Read> {
            Some(match type_id {
                $(type_id::$typed_id => |id, input| FromData::read_payload(id, input).map(Value::$typed),)*
                $(type_id::$plain_id => |_, input| input.read().map(Value::$plain),)*
                type_id::NULL => |_, _| Ok(Value::Null),
                _ if type_id::is_collection(type_id) => {
                    |id, input| Collection::read_payload(id, input).map(Value::Collection)
                }
                _ if type_id::is_map(type_id) => {
                    |id, input| Entries::read_payload(id, input).map(Value::Map)
                }
                _ => return None,
            })
        }
    };
}
variants! {
    typed: Bool = BOOLEAN, I8 = BYTE, I16 = SHORT, I32 = INT, I64 = LONG, F32 = FLOAT, F64 = DOUBLE,
        Char = CHAR, String = STRING, Uuid = UUID, BigInteger = BIG_INTEGER,
        BigDecimal = BIG_DECIMAL, LocalDate = LOCAL_DATE, LocalTime = LOCAL_TIME,
        LocalDateTime = LOCAL_DATE_TIME, OffsetDateTime = OFFSET_DATE_TIME, Bytes = BYTE_ARRAY,
        BoolArray = BOOLEAN_ARRAY, CharArray = CHAR_ARRAY, I16Array = SHORT_ARRAY,
        I32Array = INT_ARRAY, I64Array = LONG_ARRAY, F32Array = FLOAT_ARRAY,
        F64Array = DOUBLE_ARRAY, StringArray = STRING_ARRAY, Array = OBJECT_ARRAY,
        Compact = COMPACT, Portable = PORTABLE;
    plain: Date = DATE, Json = JSON, Class = CLASS;
}

impl FromData for Value {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let is_top_level = input.is_outermost() && input.position() == Data::HEADER_SIZE;
        let value = match (registered_reader(type_id, input), built_in_reader(type_id)) {
            (Some(read), _) => read(input).map(Self::Object),
            (None, Some(read)) => read(type_id, input),
            (None, None) if is_top_level => return Ok(Self::Opaque(input.source.data.clone())),
            (None, None) => read_nested_opaque(type_id, input),
        };
        match value {
            Err(_) if is_top_level && input.source.found_opaque.get() => {
                Ok(Self::Opaque(input.source.data.clone()))
            }
            value => value,
        }
    }
}

fn registered_reader<'a>(type_id: i32, input: &ObjectDataInput<'a>) -> Option<&'a Reader> {
    let readers = &input.source.serializer.config().readers;
    match type_id {
        type_id::PORTABLE => {
            let class = input.clone().read_portable_class().ok()?;
            readers.get(&Ids::Portable { factory_id: class.factory_id, class_id: class.class_id })
        }
        type_id::IDENTIFIED => match input.clone().read_identified_class().ok()? {
            IdentifiedClass::Ids { factory_id, class_id } => readers
                .get(&Ids::Identified { factory_id, class_id })
                .or_else(|| readers.get(&Ids::Factory { factory_id })),
            IdentifiedClass::Name(_) => None,
        },
        1.. => readers.get(&Ids::Custom { type_id }),
        _ => None,
    }
}

fn read_nested_opaque(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Value> {
    if java::is_java(type_id) {
        // An `Externalizable` may be taken to end in the wrong place, which fails a later read.
        let data = input.read_java_data(type_id);
        if data.is_err() || type_id == type_id::EXTERNALIZABLE {
            input.source.found_opaque.set(true);
        }
        return data.map(Value::Opaque);
    }
    if type_id != type_id::BYTE_BUFFER {
        input.source.found_opaque.set(true);
        let found = input.wrong_type("an object whose end can be found", type_id);
        return Err(Error::serialization(format_args!("{found}; register a reader for it")));
    }
    let length = size_of::<i32>() + input.clone().read_count(1)?;
    input.claim(length)?;
    let bytes = [&[0; 4], &type_id.to_be_bytes(), input.read_bytes(length)?].concat();
    Data::from_bytes(bytes).map(Value::Opaque)
}

impl ToData for Collection {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        write_items(out, self.type_id, self.comparator.as_deref(), self.items.iter())
    }
}

impl FromData for Collection {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let header = Header::of_collection(type_id, input)?;
        Ok(Self { items: header.items(input)?, type_id, comparator: header.comparator })
    }
}

impl ToData for Entries {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let entries = self.entries.iter().map(|(key, value)| (key, value));
        write_entries(out, self.type_id, self.comparator.as_deref(), entries)
    }
}

impl FromData for Entries {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let header = Header::of_map(type_id, input)?;
        Ok(Self { entries: header.entries(input)?, type_id, comparator: header.comparator })
    }
}
