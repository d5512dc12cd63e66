//! The values that Hazelcast's own compatibility tests serialized, in both byte orders.

use std::fmt::Debug;

use bytes::{Buf, Bytes};
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::serialization::jiff::ZonedDateTime;
use hazelcast::serialization::jiff::civil::{Date, DateTime, Time};
use hazelcast::serialization::uuid::Uuid;
use hazelcast::serialization::{
    ByteArraySerializer, ByteOrder, Object, ObjectDataInput, ObjectDataOutput, Readable,
    SerializationConfig, Serializer, StreamSerializer, Writable,
};
use hazelcast::{Data, Error, FromData, Result, ToData, Value};

const FILE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/vectors/1.serialization.compatibility.binary");

type Write = Box<dyn Fn(&mut ObjectDataOutput<'_>) -> Result<()> + Send + Sync>;

/// An identified object, read field by field from a list of their types.
struct Scripted {
    ids: (i32, i32),
    fields: Vec<(String, Write)>,
}

fn field<T: Readable + Writable + Debug + Send + Sync + 'static>(
    input: &mut ObjectDataInput<'_>,
) -> Result<(String, Write)> {
    let value: T = input.read()?;
    Ok((format!("{value:?}"), Box::new(move |out| out.write(&value))))
}

impl Scripted {
    fn read(ids: (i32, i32), input: &mut ObjectDataInput<'_>) -> Result<Object> {
        const ARRAYS: &str = "[Z [B [C [D [S [F [I [J [T";
        let everything = format!("Z B C D S F I J T {ARRAYS} {ARRAYS} loose O O O O data");
        let layout = match ids {
            (1, 1) => &everything,
            (-20, 13 | 14) | (-30, 2) => "",
            (-20, 0 | 8) | (-30, 0) => "T",
            (-20, 1 | 11) => "[O",
            (-20, 2) | (-29, 17 | 18) => "T O O",
            (-20, 3 | 9) | (-29, 1 | 14 | 15) => "T O",
            (-20, 4) => "T O Z Z",
            (-20, 5 | 6 | 12) => "T T",
            (-20, 7) | (-29, 5) => "T [O",
            (-29, 4 | 8 | 11 | 13) => "T J",
            (-29, 7 | 9) => "T D",
            (-29, 10 | 12) => "T J J",
            (-29, 6 | 16) => "T D J",
            (-30, 1) => "[T",
            _ => return Err(Error::serialization(format!("no layout for {ids:?}"))),
        };
        let fields = layout
            .split_whitespace()
            .map(|code| Self::read_field(code, input))
            .collect::<Result<_>>()?;
        Ok(Object::new(Self { ids, fields }))
    }

    /// The codes are the JVM's, with `T` for text and `O` for an object.
    fn read_field(code: &str, input: &mut ObjectDataInput<'_>) -> Result<(String, Write)> {
        let read = match code {
            "Z" => field::<bool>,
            "B" => field::<i8>,
            "C" => field::<char>,
            "D" => field::<f64>,
            "S" => field::<i16>,
            "F" => field::<f32>,
            "I" => field::<i32>,
            "J" => field::<i64>,
            "T" => field::<Option<String>>,
            "[Z" => field::<Option<Vec<bool>>>,
            "[B" => field::<Option<Vec<u8>>>,
            "[C" => field::<Option<Vec<char>>>,
            "[D" => field::<Option<Vec<f64>>>,
            "[S" => field::<Option<Vec<i16>>>,
            "[F" => field::<Option<Vec<f32>>>,
            "[I" => field::<Option<Vec<i32>>>,
            "[J" => field::<Option<Vec<i64>>>,
            "[T" => field::<Option<Vec<String>>>,
            "[O" => field::<Vec<Value>>,
            "data" => field::<Option<Data>>,
            "loose" => Self::read_loose,
            _ => Self::read_object,
        };
        read(input)
    }

    fn read_object(input: &mut ObjectDataInput<'_>) -> Result<(String, Write)> {
        let value: Value = input.read_object()?;
        Ok((value.to_string(), Box::new(move |out| out.write_object(&value))))
    }

    /// Bytes and chars with no length of their own, then an unsigned byte and an unsigned short.
    fn read_loose(input: &mut ObjectDataInput<'_>) -> Result<(String, Write)> {
        let size: u8 = input.read()?;
        let bytes = input.read_bytes(usize::from(size) + 2)?.to_vec();
        let length: i32 = input.read()?;
        let text = (0..length).map(|_| input.read::<char>()).collect::<Result<String>>()?;
        input.skip(length as usize)?;
        let (byte, short) = (input.read::<u8>()?, input.read::<u16>()?);
        let shown = format!("{bytes:?} {text:?} {byte} {short}");
        let write = move |out: &mut ObjectDataOutput<'_>| {
            out.write(&size)?;
            out.write_bytes(&bytes);
            out.write(&length)?;
            out.write_chars(&text);
            out.write_bytes(&text.encode_utf16().map(|unit| unit as u8).collect::<Vec<_>>());
            out.write(&byte)?;
            out.write(&short)
        };
        Ok((shown, Box::new(write)))
    }
}

impl ToData for Scripted {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let type_id = out.write_identified_header(self.ids.0, self.ids.1);
        self.fields.iter().try_for_each(|(_, write)| write(out)).map(|()| type_id)
    }
}

impl Debug for Scripted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.fields.iter().try_for_each(|(shown, _)| write!(f, "{shown};"))
    }
}

struct Stream;

impl StreamSerializer for Stream {
    type Object = (i32, f32);
    const TYPE_ID: i32 = 1;

    fn write(&self, pair: &(i32, f32), out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(&pair.0).and_then(|()| out.write(&pair.1))
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<(i32, f32)> {
        Ok((input.read()?, input.read()?))
    }
}

struct Padded;

impl ByteArraySerializer for Padded {
    type Object = (f32, i32);
    const TYPE_ID: i32 = 2;

    fn write(&self, pair: &(f32, i32)) -> Result<Vec<u8>> {
        Ok([&pair.1.to_be_bytes()[..], &pair.0.to_be_bytes(), &[0; 2]].concat())
    }

    fn read(&self, mut bytes: &[u8]) -> Result<(f32, i32)> {
        let number = bytes.get_i32();
        Ok((bytes.get_f32(), number))
    }
}

fn serializer(order: ByteOrder) -> Serializer {
    let config = SerializationConfig::default()
        .byte_order(order)
        .stream_serializer(Stream)
        .byte_array_serializer(Padded);
    let with_factory = |config: SerializationConfig, factory| {
        config.identified_factory(factory, move |class, input| {
            Scripted::read((factory, class), input)
        })
    };
    Serializer::new([1, -20, -29, -30].into_iter().fold(config, with_factory)).unwrap()
}

type RoundTrip = fn(&Serializer, &Data) -> Result<Data>;

fn round_trip_as<T: FromData + ToData>(serializer: &Serializer, data: &Data) -> Result<Data> {
    serializer.serialize(&serializer.deserialize::<T>(data)?)
}

/// The Rust type of a record that has one, and how the record prints where that is short.
fn expectation(name: &str) -> (RoundTrip, Option<&'static str>) {
    match name {
        "NULL" => (round_trip_as::<Option<i32>>, Some("null")),
        "Boolean" => (round_trip_as::<bool>, Some("true")),
        "Byte" => (round_trip_as::<i8>, Some("113")),
        "Character" => (round_trip_as::<char>, Some("'x'")),
        "Double" => (round_trip_as::<f64>, Some("-897543.3678909")),
        "Short" => (round_trip_as::<i16>, Some("-500")),
        "Float" => (round_trip_as::<f32>, Some("900.5678")),
        "Integer" => (round_trip_as::<i32>, Some("56789")),
        "Long" => (round_trip_as::<i64>, Some("-50992225")),
        "String" => (round_trip_as::<String>, None),
        "UUID" => (round_trip_as::<Uuid>, Some("ffffffff-fcf5-eb9f-0000-00000000ddd5")),
        "boolean[]" => (round_trip_as::<Vec<bool>>, Some("[true, false, true]")),
        "byte[]" => (round_trip_as::<Vec<i8>>, None),
        "char[]" => (round_trip_as::<Vec<char>>, Some("['a', 'b', 'c']")),
        "double[]" => (round_trip_as::<Vec<f64>>, None),
        "short[]" => (round_trip_as::<Vec<i16>>, Some("[-500, 2, 3]")),
        "float[]" => (round_trip_as::<Vec<f32>>, Some("[900.5678, 1.0, 2.1, 3.4]")),
        "int[]" => (round_trip_as::<Vec<i32>>, Some("[56789, 2, 3]")),
        "long[]" => (round_trip_as::<Vec<i64>>, None),
        "String[]" => (round_trip_as::<Vec<String>>, None),
        "LocalDate" => (round_trip_as::<Date>, Some("2021-06-28")),
        "LocalTime" => (round_trip_as::<Time>, Some("11:22:41.123456")),
        "LocalDateTime" => (round_trip_as::<DateTime>, Some("2021-06-28T11:22:41.123456")),
        "OffsetDateTime" => {
            (round_trip_as::<ZonedDateTime>, Some("2021-06-28T11:22:41.123456+18:00"))
        }
        "BigInteger" => (round_trip_as::<BigInt>, Some("1314432323232411")),
        "BigDecimal" => (round_trip_as::<BigDecimal>, Some("31231.12331")),
        "Class" => (round_trip_as::<Value>, Some("class java.math.BigDecimal")),
        "AnInnerPortable" => {
            (round_trip_as::<Value>, Some("Portable(1, 2) {i: 56789, f: 900.5678}"))
        }
        "CustomStreamSerializable" => (round_trip_as::<Value>, Some("(56789, 900.5678)")),
        "CustomByteArraySerializable" => (round_trip_as::<Value>, Some("(900.5678, 56789)")),
        _ => (round_trip_as::<Value>, None),
    }
}

#[time_limit::test]
#[ignore = "needs ../shared"]
fn shared_vectors_decode_and_encode_to_the_same_bytes() {
    let mut file = Bytes::from(std::fs::read(FILE).unwrap());
    let mut records = 0;
    while file.has_remaining() {
        let length = file.get_u16().into();
        let key = String::from_utf8(file.split_to(length).into()).unwrap();
        let length = file.get_i32().max(0) as usize;
        let data = Data::from_bytes(file.split_to(length)).unwrap();
        let (name, order) = key.strip_prefix("1-").unwrap().rsplit_once('-').unwrap();
        let serializer = serializer(if order == "BIG_ENDIAN" {
            ByteOrder::BigEndian
        } else {
            ByteOrder::LittleEndian
        });

        let value: Value = serializer.deserialize(&data).expect(&key);
        assert!(!matches!(value, Value::Opaque(_)), "{key} was not decoded");
        assert_eq!(serializer.serialize(&value).expect(&key).as_bytes(), data.as_bytes(), "{key}");
        let (typed, printed) = expectation(name);
        assert_eq!(typed(&serializer, &data).expect(&key).as_bytes(), data.as_bytes(), "{key}");
        if let Some(printed) = printed {
            assert_eq!(value.to_string(), printed, "{key}");
        }
        records += 1;
    }
    assert_eq!(records, 134);
}
