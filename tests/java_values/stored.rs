//! The JDK's values as the types that are stored as another: enums, durations and other crates'.

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::{Duration, SystemTime};

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use hazelcast::serialization::ArrayList;
use hazelcast::serialization::jiff::{SignedDuration, Timestamp};
use hazelcast::{Compact, Java, JavaObject};

use crate::jdk::at;
use crate::{assert_reads, assert_refused, read};

#[derive(Compact, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[compact(rename = "OPEN")]
    Open,
    #[compact(rename = "PAID")]
    Paid,
}

#[time_limit::test]
fn an_enum_reads_as_a_derived_one() {
    #[derive(Compact)]
    enum Other {
        Unknown,
    }
    assert_reads("enum", Status::Paid);
    assert_reads("enum set", BTreeSet::from([Status::Open, Status::Paid]));
    assert_reads("enum map", BTreeMap::from([(Status::Paid, 1)]));
    assert_refused(read::<Other>("enum"), &["Model$Status", "PAID"]);
}

#[time_limit::test]
fn instants_keep_every_nanosecond() {
    let nanos = at().as_nanosecond();
    for name in ["instant", "sql timestamp", "zoned"] {
        assert_reads(name, at());
        assert_reads(name, SystemTime::try_from(at()).unwrap());
        assert_reads(name, DateTime::from_timestamp_nanos(nanos as i64));
        assert_reads(name, time::OffsetDateTime::from_unix_timestamp_nanos(nanos).unwrap());
        assert_reads(name, time::UtcDateTime::from_unix_timestamp_nanos(nanos).unwrap());
    }
    assert_reads("whole instant", SystemTime::UNIX_EPOCH - Duration::from_millis(1500));
    assert_reads("sql date in Paris", NaiveDate::from_ymd_opt(2024, 2, 29).unwrap());
    let day = time::Date::from_calendar_date(2024, time::Month::February, 29).unwrap();
    assert_reads("sql date in Paris", day);
}

#[time_limit::test]
fn java_time_reads_as_the_types_of_chrono() {
    let zoned: DateTime<FixedOffset> = read("zoned").unwrap();
    assert_eq!(zoned.offset().local_minus_utc(), 3600);
    let (local, ten) = (zoned.naive_local(), NaiveTime::from_hms_opt(10, 0, 0).unwrap());
    let early = DateTime::from_timestamp_millis(-1_500).unwrap();
    let times = (local.date(), ten, local, zoned, early);
    assert_reads::<(NaiveDate, _, NaiveDateTime, _, DateTime<Utc>)>("times", times);
}

#[time_limit::test]
fn durations_keep_their_sign_or_are_refused() {
    assert_reads("duration", Duration::from_millis(1500));
    assert_reads("negative duration", SignedDuration::from_millis(-1500));
    assert_reads("negative duration", TimeDelta::milliseconds(-1500));
    assert_reads("negative duration", time::Duration::milliseconds(-1500));
    assert_refused(
        read::<Duration>("negative duration"),
        &["java.time.Duration", "SignedDuration"],
    );
}

#[time_limit::test]
fn newtypes_unsigned_numbers_decimals_and_addresses_are_read() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(transparent)]
    struct Id(u64);

    assert_reads("copies", ArrayList(vec![Id(7), Id(7), Id(7)]));
    assert_reads("atomics", (true, 1_u16, 2_u64, 3_u32));
    assert_reads("integers", [1, 2]);
    let addresses = vec![IpAddr::from(Ipv4Addr::LOCALHOST), Ipv6Addr::LOCALHOST.into()];
    assert_reads("addresses", ArrayList(addresses));
    let total: rust_decimal::Decimal = read::<JavaObject>("order").unwrap().get("total").unwrap();
    assert_eq!(total.to_string(), "12.50");
}

/// Those types deserialize by parsing a string.
#[time_limit::test]
fn serde_gets_texts_that_the_matching_types_parse() {
    let text = |name| read::<Java<String>>(name).unwrap().0;
    for name in ["instant", "sql timestamp", "zoned"] {
        assert_eq!(text(name).parse::<Timestamp>().unwrap(), at());
    }
    assert_eq!(text("negative duration").parse::<SignedDuration>().unwrap().as_millis(), -1500);
    assert!(text("sql date in Paris").parse::<NaiveDate>().is_ok());
    let Java([day, time, local, with_offset, date]): Java<[String; 5]> = read("times").unwrap();
    assert!(day.parse::<NaiveDate>().is_ok() && time.parse::<NaiveTime>().is_ok());
    assert!(local.parse::<NaiveDateTime>().is_ok());
    for text in [text("instant"), with_offset, date] {
        assert!(text.parse::<DateTime<Utc>>().is_ok(), "{text}");
    }
}
