//! The JDK's values as the Rust types that are stored as another type.

use std::collections::BTreeSet;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::{Duration, SystemTime};

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use hazelcast::Compact;
use hazelcast::serialization::jiff::Timestamp;

use crate::{assert_reads, assert_refused, read};

#[derive(Compact, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[compact(rename_all = "UPPERCASE")]
enum Status {
    Open,
    Paid,
}

#[time_limit::test]
fn enums_numbers_and_addresses_read_as_their_rust_types() {
    assert_reads("enum", Status::Paid);
    assert_reads("enum set", BTreeSet::from([Status::Open, Status::Paid]));
    assert_reads("atomics", (true, 1_u16, 2_u64, 3_u32));
    assert_reads("addresses", (Ipv4Addr::LOCALHOST, IpAddr::from(Ipv6Addr::LOCALHOST)));
}

#[time_limit::test]
fn java_time_reads_as_the_types_of_std_chrono_and_time() {
    let nanoseconds = read::<Timestamp>("instant").unwrap().as_nanosecond();
    assert_ne!(nanoseconds % 1_000_000, 0);
    let instant = DateTime::from_timestamp_nanos(nanoseconds.try_into().unwrap());
    assert_reads("instant", instant);
    assert_reads("sql timestamp", instant);
    assert_reads("instant", time::UtcDateTime::from_unix_timestamp_nanos(nanoseconds).unwrap());
    assert_reads("whole instant", SystemTime::UNIX_EPOCH - Duration::from_millis(1_500));

    let zoned: DateTime<FixedOffset> = read("zoned").unwrap();
    assert_eq!(zoned, instant);
    assert_ne!(zoned.offset().local_minus_utc(), 0);
    let (local, ten) = (zoned.naive_local(), NaiveTime::from_hms_opt(10, 0, 0).unwrap());
    let early = DateTime::from_timestamp_millis(-1_500).unwrap();
    let times = (local.date(), ten, local, zoned, early);
    assert_reads::<(NaiveDate, _, NaiveDateTime, _, DateTime<Utc>)>("times", times);

    assert_reads("duration", Duration::from_millis(1_500));
    assert_reads("negative duration", TimeDelta::milliseconds(-1_500));
    assert_reads("negative duration", time::Duration::milliseconds(-1_500));
    assert_refused(read::<Duration>("negative duration"), &["outside the range"]);
}
