//! Inputs, outputs, Identified and custom serializers without a cluster.

use std::time::Duration;

use hazelcast::serialization::{
    ByteOrder, Custom, Object, ObjectDataInput, ObjectDataOutput, SerializationConfig, Serializer,
    StreamSerializer,
};
use hazelcast::{Data, ErrorKind, FromData, Identified, Result, ToData, Value};

use super::types::{BYTE_ORDERS, Raise, Seconds, Word, config, raise};
use super::{assert_refused, convert, serialize};
use crate::support::assert_mentions;

/// A length that is filled in afterwards, then text that a reader can skip.
#[derive(Debug)]
struct Framed;

impl ToData for Framed {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let start = out.position();
        out.write(&0_i16)?;
        out.write_chars("a😀");
        out.write_at(start, &((out.position() - start) as i16))?;
        assert_refused(out.write_at(out.position() - 1, &0_i16), &["position"]);
        assert_refused(out.write_at(0, &0_i16), &["position 0"]);
        out.write(&200_u8).map(|()| 9)
    }
}

impl FromData for Framed {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(9, type_id)?;
        assert_eq!((input.position(), input.read::<i16>()?), (8, 8));
        input.skip(6)?;
        assert_eq!((input.read::<u8>()?, input.remaining()), (200, 0));
        assert_refused(input.skip(1), &["truncated"]);
        assert_refused(input.set_position(18), &["position 18"]);
        input.set_position(10)?;
        assert_eq!(input.read::<char>()?, 'a');
        assert_refused(input.read::<char>(), &["0xd83d", "surrogate"]);
        Ok(Self)
    }
}

#[time_limit::test]
fn positions_skips_and_patches_work_in_both_byte_orders() {
    for order in BYTE_ORDERS {
        let serializer = Serializer::new(config(order)).unwrap();
        let mut buffer = b"an earlier message".to_vec();
        serializer.serialize_into(&Framed, &mut buffer).unwrap();
        let data = Data::from_bytes(buffer.split_off(18)).unwrap();
        let expected =
            if order == ByteOrder::BigEndian { [0, 8, 0, b'a'] } else { [8, 0, b'a', 0] };
        assert_eq!(data.payload()[..4], expected);
        serializer.deserialize::<Framed>(&data).unwrap();

        assert_refused(serializer.serialize_into(&(1, '😀'), &mut buffer), &["U+FFFF"]);
        assert_eq!(buffer, b"an earlier message");
    }
}

const FACTORY: i32 = 3;

#[derive(Identified, Debug, PartialEq)]
#[identified(factory_id = FACTORY, class_id = 2)]
struct Pair(#[identified(partition_key)] i64, #[identified(skip)] u64, Option<Data>);

#[time_limit::test]
fn classes_and_factories_read_by_id() {
    let factory = |class_id, input: &mut ObjectDataInput<'_>| {
        assert_eq!(class_id, 2);
        Pair::read_data(input).map(Object::new)
    };
    let settings = SerializationConfig::default()
        .identified::<Raise<Value>>()
        .identified_factory(FACTORY, factory);
    let pair = Pair(1, 0, Some(serialize("inner")));
    let data = serialize(&pair);
    assert_ne!(data.as_bytes()[..4], [0; 4]);

    let serializer = Serializer::new(settings).unwrap();
    let data = serialize(&raise(Value::Object(Object::new(pair))));
    let value: Value = serializer.deserialize(&data).unwrap();
    let Value::Object(outer) = &value else { panic!("{value}") };
    let Value::Object(inner) = &outer.downcast_ref::<Raise<Value>>().unwrap().detail else {
        panic!("{value}")
    };
    assert_eq!(inner.downcast_ref(), Some(&Pair(1, 0, Some(serialize("inner")))));
    assert_eq!((serialize(&value), serializer.deserialize::<Value>(&data).unwrap()), (data, value));
}

#[time_limit::test]
fn the_wrong_class_or_field_is_named() {
    assert_refused(
        convert::<Pair>(&raise(1)),
        &["class 2 of factory 3, found Identified class 1 of factory 3"],
    );
    assert_refused(
        convert::<Raise<i64>>(&raise(1)),
        &["field `detail` of `Raise`: expected Long, found Integer"],
    );
}

#[time_limit::test]
fn a_custom_type_needs_its_serializer() {
    assert_refused(convert::<Data>(&Custom(Duration::ZERO)), &["Duration has no serializer"]);
    let serializer = Serializer::new(config(ByteOrder::BigEndian)).unwrap();
    let word = serializer.serialize(&Custom(Word("a".into()))).unwrap();
    assert_refused(
        serializer.deserialize::<Custom<Duration>>(&word),
        &["Duration (type id 10), found type id 12"],
    );
    assert_refused(
        serializer.deserialize::<Custom<u64>>(&word),
        &["expected u64", "global serializer"],
    );
}

struct WithId<const ID: i32>;

impl<const ID: i32> StreamSerializer for WithId<ID> {
    type Object = bool;
    const TYPE_ID: i32 = ID;

    fn write(&self, flag: &bool, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(flag)
    }

    fn read(&self, input: &mut ObjectDataInput<'_>) -> Result<bool> {
        input.read()
    }
}

#[time_limit::test]
fn bad_settings_are_refused() {
    let base = || config(ByteOrder::BigEndian);
    for (settings, problem) in [
        (base().portable_version(-1), "version -1 is negative"),
        (base().stream_serializer(WithId::<0>), "0, is not positive"),
        (base().stream_serializer(WithId::<10>), "type_id: 10 } is registered twice"),
        (base().stream_serializer(Seconds), "Duration has two serializers"),
        (base().identified::<Raise<i32>>(), "registered twice"),
    ] {
        let error = Serializer::new(settings).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Config);
        assert_mentions(&error, &[problem]);
    }
}
