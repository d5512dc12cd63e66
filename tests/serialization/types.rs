//! The Rust counterparts of the classes in the Java peer's `formats` package.

use std::any::Any;
use std::net::Ipv4Addr;
use std::time::Duration;

use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::ZonedDateTime;
use hazelcast::serialization::jiff::civil::{Date, DateTime, Time};
use hazelcast::serialization::{
    ByteArraySerializer, ByteOrder, ClassField, GlobalSerializer, ObjectDataInput,
    ObjectDataOutput, PortableReader, PortableWriter, SerializationConfig, StreamSerializer,
    serialize_as,
};
use hazelcast::{Compact, Error, Identified, Portable, Result, Value};

pub(super) const BYTE_ORDERS: [ByteOrder; 2] = [ByteOrder::BigEndian, ByteOrder::LittleEndian];

pub(super) fn config(order: ByteOrder) -> SerializationConfig {
    SerializationConfig::default()
        .byte_order(order)
        .identified::<Raise<Value>>()
        .stream_serializer(Seconds)
        .byte_array_serializer(Octets)
        .global_serializer(Words)
}

#[derive(Compact, Clone, Debug, Default, PartialEq)]
#[compact(type_name = "employee")]
pub(super) struct Employee {
    pub(super) id: i64,
    pub(super) name: String,
    pub(super) email: String,
    pub(super) age: i32,
    pub(super) salary: f64,
    pub(super) active: bool,
    pub(super) level: i16,
    pub(super) rating: f32,
    pub(super) hired: i64,
    #[compact(rename = "deskId")]
    pub(super) desk: Option<i64>,
}

#[derive(Compact, Clone, Copy, Debug, PartialEq)]
#[compact(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Mood {
    Calm,
    VeryBusy,
}

#[derive(Compact, Clone, Debug, Default, PartialEq)]
#[compact(type_name = "peer.formats.Compacts$Node")]
pub(super) struct Node {
    pub(super) id: i32,
    pub(super) next: Option<Box<Node>>,
    pub(super) children: Vec<Node>,
}

/// Declares a struct, and a function that gives its sample.
macro_rules! with_sample {
    ($(#[$attribute:meta])* $name:ident { $($field:ident: $type:ty = $value:expr),* $(,)? }) => {
        $(#[$attribute])*
        #[derive(Debug, PartialEq)]
        pub(super) struct $name {
            $(pub(super) $field: $type),*
        }

        impl $name {
            pub(super) fn sample() -> Self {
                Self { $($field: $value),* }
            }
        }
    };
}

pub(super) const TIME: Time = Time::constant(23, 59, 58, 123_456_789);
pub(super) const DATE: Date = Date::constant(2024, 2, 29);
pub(super) const LOCAL: DateTime = DateTime::from_parts(DATE, TIME);

pub(super) fn decimal() -> BigDecimal {
    "-12.500".parse().unwrap()
}

pub(super) fn moment() -> ZonedDateTime {
    format!("{LOCAL}[-03:30]").parse().unwrap()
}

with_sample!(
    #[derive(Compact)]
    #[compact(type_name = "peer.formats.Compacts$Plain")]
    Plain {
        flag: bool = true,
        tiny: i8 = -1,
        small: i16 = -2,
        medium: i32 = -3,
        large: i64 = -4,
        single: f32 = 0.5,
        twice: f64 = -f64::NAN,
        letter: char = '\u{ffee}',
        text: String = "té".into(),
        decimal: BigDecimal = decimal(),
        time: Time = TIME,
        date: Date = DATE,
        local: DateTime = LOCAL,
        moment: ZonedDateTime = moment(),
        mood: Mood = Mood::VeryBusy,
        node: Node = {
            let leaf = Node { id: 2, ..Node::default() };
            Node { id: 1, next: Some(leaf.clone().into()), children: vec![leaf; 2] }
        },
    }
);

with_sample!(
    #[derive(Compact, Default)]
    #[compact(type_name = "peer.formats.Compacts$Nullable")]
    Nullable {
        flag: Option<bool> = Some(true),
        tiny: Option<i8> = Some(1),
        small: Option<i16> = Some(2),
        medium: Option<i32> = Some(3),
        large: Option<i64> = Some(4),
        single: Option<f32> = Some(5.0),
        twice: Option<f64> = Some(6.0),
        text: Option<String> = Some(String::new()),
        numbers: Option<Vec<i32>> = Some(Vec::new()),
    }
);

with_sample!(
    #[derive(Compact)]
    #[compact(type_name = "peer.formats.Compacts$Packed")]
    Packed {
        flags: Vec<bool> = vec![true, false, false, true, true, false, false, false, true],
        bytes: Vec<u8> = vec![255, 1],
        shorts: Vec<i16> = vec![2],
        ints: Vec<i32> = vec![3],
        longs: Vec<i64> = vec![4],
        floats: Vec<f32> = vec![5.0],
        doubles: Vec<f64> = vec![6.0],
    }
);

with_sample!(
    #[derive(Compact)]
    #[compact(type_name = "peer.formats.Compacts$Sparse")]
    Sparse {
        flags: Vec<Option<bool>> = vec![Some(true), None],
        bytes: Vec<Option<i8>> = vec![Some(1), None],
        shorts: Vec<Option<i16>> = vec![Some(2), None],
        ints: Vec<Option<i32>> = vec![Some(3), None],
        longs: Vec<Option<i64>> = vec![Some(4), None],
        floats: Vec<Option<f32>> = vec![Some(5.0), None],
        doubles: Vec<Option<f64>> = vec![Some(6.0), None],
        texts: Vec<Option<String>> = vec![Some("a".into()), None],
        decimals: Vec<Option<BigDecimal>> = vec![Some(decimal()), None],
        times: Vec<Option<Time>> = vec![Some(TIME), None],
        dates: Vec<Option<Date>> = vec![Some(DATE), None],
        locals: Vec<Option<DateTime>> = vec![Some(LOCAL), None],
        moments: Vec<Option<ZonedDateTime>> = vec![Some(moment()), None],
        moods: Vec<Option<Mood>> = vec![Some(Mood::Calm), None],
    }
);

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "peer.formats.Compacts$OrderKey")]
pub(super) struct OrderKey {
    pub(super) order: i64,
    #[compact(partition_key)]
    pub(super) customer: String,
}

#[derive(Portable, Clone, Debug, PartialEq)]
#[portable(factory_id = 2, class_id = 1)]
pub(super) struct Tag {
    pub(super) label: String,
}

pub(super) fn tag(label: &str) -> Tag {
    Tag { label: label.into() }
}

with_sample!(
    #[derive(Portable)]
    #[portable(factory_id = 2, class_id = 2, rename_all = "camelCase")]
    EveryType {
        flag: bool = true,
        tiny: i8 = -1,
        letter: char = 'é',
        small: i16 = -2,
        medium: i32 = -3,
        large: i64 = -4,
        single: f32 = 0.5,
        twice: f64 = 0.25,
        text: String = "té".into(),
        decimal: BigDecimal = decimal(),
        time: Time = TIME,
        date: Date = DATE,
        local: DateTime = LOCAL,
        moment: ZonedDateTime = moment(),
        tag: Tag = tag("a"),
        flags: Vec<bool> = vec![true, false],
        bytes: Vec<u8> = vec![255, 1],
        letters: Vec<char> = vec!['a'],
        shorts: Vec<i16> = vec![2],
        ints: Vec<i32> = vec![3],
        longs: Vec<i64> = vec![4],
        floats: Vec<f32> = vec![5.0],
        doubles: Vec<f64> = Vec::new(),
        texts: Vec<Option<String>> = vec![Some("a".into()), None],
        decimals: Vec<BigDecimal> = vec![decimal(); 2],
        times: Vec<Time> = vec![TIME],
        dates: Vec<Date> = vec![DATE],
        locals: Vec<DateTime> = vec![LOCAL],
        moments: Vec<ZonedDateTime> = vec![moment()],
        tags: Vec<Tag> = vec![tag("b"), tag("c")],
        no_tag: Option<Tag> = None,
        no_text: Option<String> = None,
        no_date: Option<Date> = None,
        no_ints: Option<Vec<i32>> = None,
        no_times: Option<Vec<Time>> = None,
    }
);

#[derive(Debug, PartialEq)]
pub(super) struct Order {
    pub(super) id: i64,
    pub(super) note: String,
}

impl Portable for Order {
    const FACTORY_ID: i32 = 1;
    const CLASS_ID: i32 = 1;
    const VERSION: Option<i32> = Some(2);
    const FIELDS: &[ClassField] = &[ClassField::of::<i64>("id")];

    fn write_portable(&self, writer: &mut PortableWriter<'_>) -> Result<()> {
        writer.write("id", &self.id)?;
        writer.raw_data().write(&self.note)
    }

    fn read_portable(reader: &PortableReader<'_>) -> Result<Self> {
        Ok(Self { id: reader.read("id")?, note: reader.raw_data()?.read()? })
    }
}

serialize_as!(Order: Portable);

#[derive(Identified, Debug, PartialEq)]
#[identified(factory_id = 3, class_id = 1)]
pub(super) struct Raise<T> {
    pub(super) percent: i32,
    pub(super) reason: Option<String>,
    pub(super) staff: Option<Vec<i64>>,
    #[identified(object)]
    pub(super) detail: T,
}

pub(super) fn raise<T>(detail: T) -> Raise<T> {
    Raise { percent: 3, reason: None, staff: None, detail }
}

pub(super) struct Seconds;

impl StreamSerializer for Seconds {
    type Object = Duration;
    const TYPE_ID: i32 = 10;

    fn write(&self, duration: &Duration, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(&i64::try_from(duration.as_secs()).map_err(Error::serialization)?)
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Duration> {
        input.read::<i64>()?.try_into().map(Duration::from_secs).map_err(Error::serialization)
    }
}

struct Octets;

impl ByteArraySerializer for Octets {
    type Object = Ipv4Addr;
    const TYPE_ID: i32 = 11;

    fn write(&self, address: &Ipv4Addr) -> Result<Vec<u8>> {
        Ok(address.octets().into())
    }

    fn read(&self, bytes: &[u8]) -> Result<Ipv4Addr> {
        <[u8; 4]>::try_from(bytes).map(Ipv4Addr::from).map_err(Error::serialization)
    }
}

#[derive(Debug, PartialEq)]
pub(super) struct Word(pub(super) String);

struct Words;

impl GlobalSerializer for Words {
    const TYPE_ID: i32 = 12;

    fn write(&self, object: &dyn Any, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(
            &object.downcast_ref::<Word>().ok_or_else(|| Error::serialization("not a word"))?.0,
        )
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<Box<dyn Any + Send + Sync>> {
        Ok(Box::new(Word(input.read()?)))
    }
}
