//! `Value`, and the built-in types at the edges of their ranges.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use bytes::Bytes;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::civil::Date;
use hazelcast::serialization::jiff::{Timestamp, ZonedDateTime, tz};
use hazelcast::serialization::uuid::Uuid;
use hazelcast::serialization::{ArrayList, LocalDate, LocalDateTime, OffsetDateTime};
use hazelcast::{Data, Json, Value};

use super::types::{LOCAL, Order, TIME, decimal, moment, raise};
use super::{assert_refused, convert, serialize};

#[time_limit::test]
fn values_print_readably() {
    let scalars =
        (None::<i32>, 1.0, "a\"\n", 'é', 0xd83d_u16, decimal(), moment(), Timestamp::UNIX_EPOCH);
    assert_eq!(
        Value::of(&scalars).unwrap().to_string(),
        r#"[null, 1.0, "a\"\n", 'é', '\u{d83d}', -12.500, 2024-02-29T23:59:58.123456789-03:30, 1970-01-01T00:00:00Z]"#
    );
    let others =
        (b"a\xff", [1, 2], HashMap::from([("k", Json([true]))]), Order { id: 1, note: "n".into() });
    assert_eq!(
        Value::of(&others).unwrap().to_string(),
        r#"[b"a\xff", [1, 2], {"k": [true]}, Portable(1, 1) {id: 1} + 5 raw bytes]"#
    );
    assert_eq!(
        Value::BigDecimal(BigDecimal::new(1.into(), i32::MIN.into())).to_string(),
        "1e+2147483648"
    );
}

#[time_limit::test]
fn what_has_no_reader_stays_opaque_with_all_around_it() {
    for data in [serialize(&raise(1)), serialize(&ArrayList(vec![raise(1), raise(2)]))] {
        assert_eq!(convert::<Value>(&data).unwrap(), Value::Opaque(data));
    }
    assert_eq!(Value::of(&raise(1)).unwrap().to_string(), "<DataSerializable, 29 bytes>");
    assert_refused(
        convert::<(Value,)>(&(raise(1),)),
        &["Identified class 1 of factory 3", "register"],
    );
}

#[time_limit::test]
fn values_compare_as_in_java() {
    let at = |year, hours| {
        let local = LocalDateTime::new(LocalDate::new(year, 1, 1).unwrap(), TIME);
        Value::from(OffsetDateTime::new(local, tz::offset(hours)).unwrap())
    };
    let ascending: [[Value; 2]; 7] = [
        ["😀".into(), "\u{ffee}".into()],
        [(-0.0).into(), 0.0.into()],
        [f32::INFINITY.into(), (-f32::NAN).into()],
        [Uuid::max().into(), Uuid::nil().into()],
        [at(2000, 5), at(2000, -5)],
        [at(-401, -18), at(399, 18)],
        [decimal().into(), BigDecimal::new(1.into(), i32::MIN.into()).into()],
    ];
    for [low, high] in ascending {
        assert!(
            low.compare(&high).unwrap().is_lt() && high.compare(&low).unwrap().is_gt(),
            "{low} < {high}"
        );
    }
    assert_eq!(Value::I32(1).compare(&Value::I64(1)), None);
}

#[time_limit::test]
fn what_is_out_of_range_is_refused() {
    assert_refused(convert::<Data>(&vec!['😀']), &["U+FFFF"]);
    assert_refused(convert::<Data>(&BigDecimal::new(1.into(), 1 << 31)), &["scale 2147483648"]);
    let far_east = LOCAL.to_zoned_datetime(tz::TimeZone::fixed(tz::offset(19))).unwrap();
    assert_refused(convert::<Data>(&far_east), &["18 hours"]);

    // The low 16 bits of this year are 2024.
    let far = LocalDate::new(67_560, 1, 1).unwrap();
    assert_refused(convert::<Date>(&far), &["+67560-01-01 is outside jiff's range"]);
    let far = OffsetDateTime::new(LocalDateTime::new(far, TIME), tz::Offset::UTC).unwrap();
    assert_refused(convert::<ZonedDateTime>(&far), &["outside jiff's range"]);
    assert_refused(convert::<Timestamp>(&Value::Date(i64::MAX)), &["outside jiff's range"]);
    assert_refused(LocalDate::new(1_000_000_000, 1, 1), &["not a date"]);
    assert_refused(LocalDate::new(100_100, 2, 29), &["not a date"]);
    assert_eq!(Value::of(&Timestamp::from_nanosecond(-1).unwrap()).unwrap(), Value::Date(-1));
}

#[time_limit::test]
fn the_wrong_type_is_named() {
    assert_refused(convert::<i64>(&1), &["expected Long, found Integer"]);
    assert_refused(convert::<String>(&Value::Null), &["expected String, found null"]);
    assert_eq!(convert::<Vec<i32>>(&ArrayList(vec![1])).unwrap(), [1]);
    assert_refused(convert::<(i32, i32)>(&(1,)), &["expected 2 items, found 1"]);
    assert_refused(convert::<HashMap<i32, i32>>(&(1,)), &["expected a map, found Object[]"]);
    let wrong_age = Json(serde_json::json!({"ada": {"age": "old"}}));
    assert_refused(
        convert::<Json<HashMap<String, HashMap<String, i32>>>>(&wrong_age),
        &["`ada.age`", "expected i32"],
    );
}

#[time_limit::test]
fn wrappers_and_other_collections_read_the_same_bytes() {
    assert_eq!(&*convert::<Arc<str>>(&Box::<str>::from("a")).unwrap(), "a");
    assert_eq!(convert::<Bytes>(&[1_u8, 2][..]).unwrap(), [1, 2][..]);
    assert_eq!(convert::<BTreeSet<i32>>(&ArrayList(vec![2, 1])).unwrap(), BTreeSet::from([1, 2]));
}

#[time_limit::test]
fn equal_hash_maps_have_equal_bytes() {
    let map = || (0..200).map(|key| ((key, "tuple"), key)).collect::<HashMap<_, _>>();
    assert_eq!(serialize(&map()), serialize(&map()));
}
