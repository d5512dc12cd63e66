//! The JDK's values as the matching Rust types.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::serialization::jiff::tz::{self, TimeZone};
use hazelcast::serialization::jiff::{Timestamp, ZonedDateTime, civil};
use hazelcast::serialization::{ArrayList, SerializationConfig, Serializer};
use hazelcast::{Client, Java, JavaObject, Value};
use hazelcast_testkit::json;

use crate::{MEMBER, WRITERS, assert_reads, assert_refused, printed, read};

fn texts<C: FromIterator<String>>(texts: &[&str]) -> C {
    texts.iter().copied().map(String::from).collect()
}

fn abc<C: FromIterator<String>>() -> C {
    texts(&["a", "b", "c"])
}

pub(crate) fn at() -> Timestamp {
    "2024-02-29T10:15:30.123456789Z".parse().unwrap()
}

#[time_limit::test]
async fn a_map_that_the_java_client_filled_is_read() {
    let peer = MEMBER.peer().unwrap();
    peer.call("peer.serialized.Values.put", json!(["filled", "enum", "list"])).unwrap();
    let client = Client::builder().address(MEMBER.address()).connect().await.unwrap();

    let by_name = client.map::<String, Vec<String>>("filled").await.unwrap();
    assert_eq!(by_name.keys().await.unwrap(), ["PAID"]);
    // Members compare keys as bytes, which only the object has.
    assert_eq!(by_name.get("PAID").await.unwrap(), None);
    let by_object = client.map::<JavaObject, Vec<String>>("filled").await.unwrap();
    let key = by_object.keys().await.unwrap().remove(0);
    assert_eq!(by_object.get(&key).await.unwrap(), Some(abc()));
}

#[time_limit::test]
fn every_list_set_and_map_is_read() {
    for name in ["list", "array list"] {
        assert_reads(name, abc::<Vec<_>>());
        assert_reads(name, Some(Box::new(abc::<VecDeque<_>>())));
        assert_reads(name, abc::<HashSet<_>>());
        assert_reads(name, Vec::from(["a", "b", "c"].map(Value::from)));
    }
    assert_reads("lists", ArrayList(vec![abc::<Vec<_>>(); 25]));
    assert_reads("sets", ArrayList(vec![abc::<BTreeSet<_>>(); 12]));
    let pairs = HashMap::from([("a".to_owned(), 1), ("b".to_owned(), 2)]);
    assert_reads("maps", ArrayList(vec![pairs.clone(); 13]));
    assert_reads("maps", Java(vec![pairs; 13]));
    assert_reads("empty lists", ArrayList(vec![Vec::<i32>::new(); 7]));
    assert_reads("empty maps", ArrayList(vec![BTreeMap::<i32, i32>::new(); 5]));
    assert_reads("singletons", ArrayList(vec![texts::<Vec<_>>(&["a"]); 3]));
    assert_reads("singleton map", HashMap::from([("a".to_owned(), None::<i32>)]));
    assert_reads("copies", vec![7_i64; 3]);
    assert_reads("with null", vec![Some("a".to_owned()), None]);
    assert_reads("entry", (("a".to_owned(), 1),));
    assert_reads("enum set", texts::<Vec<_>>(&["OPEN", "PAID"]));
    assert_reads("enum map", HashMap::from([("PAID".to_owned(), 1)]));
    assert_reads("integers", vec![1, 2]);
    assert_reads("grid", ArrayList(vec![vec![1], vec![2, 3]]));
    let inner = BTreeMap::from([(1, texts::<HashSet<_>>(&["OPEN"]))]);
    assert_reads("nested", HashMap::from([("k".to_owned(), ArrayList(vec![inner]))]));
    assert_reads("tags", abc::<Vec<_>>());
}

#[time_limit::test]
fn a_number_is_read_as_a_float_only_if_that_is_exact() {
    fn read_as<T: serde::de::DeserializeOwned>(number: impl Into<Value>) -> hazelcast::Result<T> {
        let serializer = Serializer::default();
        serializer.deserialize(&serializer.serialize(&number.into())?).map(|Java(read)| read)
    }
    assert_eq!((read_as::<f32>(0.25).unwrap(), read_as::<f64>(4_i64).unwrap()), (0.25, 4.0));
    assert_refused(read_as::<f32>(0.1), &["rounded"]);
    assert_refused(read_as::<f32>(16_777_217), &["rounded"]);
    assert_refused(read_as::<f64>(i64::MAX), &["rounded"]);
}

#[time_limit::test]
fn numbers_and_texts_are_read() {
    assert_reads("boxes", (true, -1_i8, 'é', 2_i16, 3, 4_i64, 0.5_f32, 0.25));
    assert_reads("big", (-(BigInt::from(1) << 64_u8), "-1.50".parse::<BigDecimal>().unwrap()));
    assert_reads("atomics", (true, 1, 2_i64, 3_i64));
    assert_reads("enum", "PAID".to_owned());
    assert_reads("strings", texts::<Vec<_>>(&["", "é\0😀", &"x".repeat(70_000)]));
    assert_reads("addresses", texts::<Vec<_>>(&["127.0.0.1", "::1"]));
    let expected = "a😀 b c http://localhost/a?b#c http://localhost:1/a?b#c EUR sr-Latn-RS und \
                    Asia/Tokyo Europe/Paris +02:00 2024-02 --02-29 P1Y3D -P2D 01:02:03+05:30";
    assert_reads("texts", expected.split(' ').map(String::from).collect::<Vec<_>>());

    assert_refused(read::<Vec<String>>("half a pair"), &["java.util.List", "surrogate"]);
    assert_eq!(printed("half a pair").chars().take(4).collect::<String>(), "[\"a\u{fffd}");
}

#[time_limit::test]
fn dates_and_times_are_read() {
    let (early, paris) =
        (Timestamp::from_millisecond(-1500).unwrap(), TimeZone::fixed(tz::offset(1)));
    let zoned: ZonedDateTime = at().to_zoned_datetime(paris);
    assert_reads("instant", at().to_zoned_datetime(TimeZone::UTC));
    assert_reads("instant", Java(at().to_string()));
    assert_reads("whole instant", early);
    assert_reads("early sql timestamp", early);
    assert_reads("sql timestamp", at().to_zoned_datetime(TimeZone::UTC));
    assert_reads("calendar", Timestamp::from_millisecond(at().as_millisecond()).unwrap());
    assert_reads("zoned", zoned.clone());
    assert_reads("zoned", "2024-02-29T11:15:30.123456789+01:00[Europe/Paris]".to_owned());
    assert_reads("year", 2024);
    let times = (zoned.date(), civil::time(10, 0, 0, 0), zoned.datetime(), zoned, early);
    assert_reads("times", times);
    assert_refused(read::<Timestamp>("last instant"), &["java.time.Instant", "JavaObject"]);
}

#[time_limit::test]
fn sql_dates_are_local_only_where_the_zone_is_known() {
    let leap_day = civil::date(2024, 2, 29);
    assert_reads("sql date in Paris", leap_day);
    // That instant is also the midnight of the next day in Kiribati.
    assert_refused(read::<civil::Date>("sql date in Hawaii"), &["java.sql.Date", "java_time_zone"]);
    assert_refused(read::<civil::Time>("sql time in Paris"), &["java.sql.Time", "java_time_zone"]);
    assert_refused(read::<civil::DateTime>("sql timestamp"), &["java_time_zone"]);

    let in_zone = |hours| {
        let zone = TimeZone::fixed(tz::offset(hours));
        Serializer::new(SerializationConfig::default().java_time_zone(zone)).unwrap()
    };
    let samples = &WRITERS[0].samples;
    let day: civil::Date = in_zone(-10).deserialize(&samples["sql date in Hawaii"]).unwrap();
    let time: civil::Time = in_zone(1).deserialize(&samples["sql time in Paris"]).unwrap();
    let local: civil::DateTime = in_zone(1).deserialize(&samples["sql timestamp"]).unwrap();
    assert_eq!((day, time), (leap_day, civil::time(10, 15, 30, 0)));
    assert_eq!(local, leap_day.at(11, 15, 30, 123_456_789));
}

#[time_limit::test]
fn a_failed_read_names_the_class_and_what_to_do() {
    assert_refused(
        read::<String>("order"),
        &["`peer.serialized.Model$Order`", "Java<T>", "JavaObject"],
    );
    assert_refused(read::<String>("external"), &["Model$External", "JavaObject"]);
    assert_refused(read::<i32>("list"), &["`java.util.List` as `i32`", "a list"]);
    assert_refused(read::<Vec<i32>>("list"), &["java.util.List", "expected Integer, found String"]);
    assert_refused(read::<Vec<String>>("with null"), &["java.util.List", "null"]);
    assert_refused(read::<i64>("instant"), &["java.time.Instant", "OffsetDateTime"]);
    assert_refused(read::<i32>("enum"), &["Model$Status", "String"]);
    for name in ["lines", "array list of lines"] {
        assert_refused(read::<Vec<String>>(name), &["Model$Line", "Java<T>"]);
    }
    assert_refused(read::<JavaObject>("array list"), &["found ArrayList"]);
}
