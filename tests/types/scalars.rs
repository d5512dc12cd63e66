//! Nothing wraps or rounds in silence, on the way in or on the way out.

use std::net::IpAddr;
use std::time::{Duration, SystemTime};

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveTime, TimeDelta, Utc};
use hazelcast::Value;
use hazelcast::serialization::LocalDate;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::{as_field, assert_field, assert_refused, convert};

fn decimal(text: &str) -> BigDecimal {
    text.parse().unwrap()
}

#[time_limit::test]
fn unsigned_numbers_take_the_next_wider_kind() {
    assert_field(u8::MAX, "held INT16");
    assert_field(u16::MAX, "held INT32");
    assert_field(u32::MAX, "held INT64");
    assert_field(i64::MAX as u64, "held INT64");
    assert_field(7_usize, "held INT64");
    assert_field(u128::MAX, "held DECIMAL");
    assert_field(i128::MIN, "held DECIMAL");
    assert_field(Some(u8::MAX), "held NULLABLE_INT16");
    assert_field(None::<u32>, "held NULLABLE_INT64");
    assert_field(vec![u16::MAX], "held ARRAY_OF_INT32");
    assert_field(vec![Some(u8::MAX), None], "held ARRAY_OF_NULLABLE_INT16");
    assert_eq!(Value::of(&u8::MAX).unwrap(), Value::I16(255));
    assert_eq!(Value::of(&u32::MAX).unwrap(), Value::I64(4_294_967_295));
}

#[time_limit::test]
fn a_number_out_of_range_is_an_error_that_names_its_field() {
    let field = "field `held` of Compact `Holder`";
    assert_refused(as_field::<u64>(1_u64 << 63), &[field, "9223372036854775808", "`i64`"]);
    assert_refused(as_field::<usize>(usize::MAX), &[field, "`i64`"]);
    assert_refused(as_field::<Vec<u64>>(vec![0, u64::MAX]), &[field, "item 1"]);
    assert_refused(as_field::<Vec<u64>>(vec![None, Some(u64::MAX)]), &[field, "item 1"]);
    assert_refused(as_field::<u64>(-1_i64), &[field, "-1 is outside the range of `u64`"]);
    assert_refused(as_field::<u32>(1_i64 << 32), &[field, "`u32`"]);
    assert_refused(as_field::<u16>(65_536), &[field, "`u16`"]);
    assert_refused(as_field::<u8>(256_i16), &[field, "`u8`"]);
    assert_refused(as_field::<Vec<u32>>(vec![0, -1_i64]), &[field, "item 1", "`u32`"]);
    assert_refused(as_field::<u128>(-1_i128), &[field, "`u128`"]);
    assert_refused(as_field::<i128>(decimal("0.5")), &[field, "0.5"]);
    assert_refused(Value::of(&u64::MAX), &["18446744073709551615"]);
    assert_refused(convert::<u64>(&-1_i64), &["-1"]);
    assert_refused(convert::<u16>(&-1), &["-1"]);
}

#[time_limit::test]
fn a_decimal_keeps_its_scale_and_loses_only_zeros() {
    for extreme in [Decimal::MAX, Decimal::MIN, Decimal::new(-1, 28), Decimal::ZERO] {
        assert_field(extreme, "held DECIMAL");
    }
    let read = |text| as_field::<Decimal>(decimal(text)).map(|read| read.to_string());
    assert_eq!(read("1.50").unwrap(), "1.50");
    assert_eq!(read("1e3").unwrap(), "1000");
    assert_eq!(
        read("10.000000000000000000000000000000").unwrap(),
        "10.000000000000000000000000000"
    );
    for inexact in ["1e-29", "79228162514264337593543950336", "1e2000000000", "1e-2000000000"] {
        assert_refused(read(inexact), &["field `held`", "Decimal` cannot hold"]);
    }
}

#[time_limit::test]
fn a_duration_is_seconds_with_nine_places() {
    assert_eq!(Value::of(&Duration::from_millis(1_500)).unwrap().to_string(), "1.500000000");
    assert_field(Duration::MAX, "held DECIMAL");
    assert_field([SignedDuration::MIN, SignedDuration::MAX], "held ARRAY_OF_DECIMAL");
    assert_field(
        [TimeDelta::MIN, TimeDelta::MAX, TimeDelta::nanoseconds(-1)],
        "held ARRAY_OF_DECIMAL",
    );
    assert_field([time::Duration::MIN, time::Duration::MAX], "held ARRAY_OF_DECIMAL");
    assert_eq!(as_field::<Duration>(decimal("2.5")).unwrap(), Duration::from_millis(2_500));
    assert_refused(as_field::<Duration>(decimal("1e-10")), &["field `held`", "cannot hold"]);
    assert_refused(as_field::<Duration>(SignedDuration::from_nanos(-1)), &["outside the range"]);
    assert_refused(as_field::<SignedDuration>(Duration::MAX), &["outside the range"]);
    assert_refused(as_field::<TimeDelta>(SignedDuration::MAX), &["outside the range"]);
}

#[time_limit::test]
fn the_crates_read_the_same_instant_to_the_nanosecond() {
    let ahead = FixedOffset::east_opt(19_800).unwrap();
    let written = DateTime::from_timestamp(-2, 999_999_999).unwrap().with_timezone(&ahead);
    let nanoseconds = -1_000_000_001;
    assert_eq!(as_field::<Timestamp>(written).unwrap().as_nanosecond(), nanoseconds);
    assert_eq!(as_field::<DateTime<Utc>>(written).unwrap(), written);
    assert_eq!(as_field::<DateTime<FixedOffset>>(written).unwrap().offset(), &ahead);
    assert_eq!(as_field::<time::UtcDateTime>(written).unwrap().unix_timestamp_nanos(), nanoseconds);
    let time = as_field::<time::OffsetDateTime>(written).unwrap();
    assert_eq!((time.unix_timestamp_nanos(), time.offset().whole_seconds()), (nanoseconds, 19_800));
    let before_epoch = SystemTime::UNIX_EPOCH - Duration::new(1, 1);
    assert_eq!(as_field::<SystemTime>(written).unwrap(), before_epoch);
    assert_eq!(convert::<DateTime<Utc>>(&Value::Date(-5)).unwrap().timestamp_millis(), -5);
}

#[time_limit::test]
fn a_time_that_a_type_cannot_hold_is_an_error() {
    let kind = "held ARRAY_OF_TIMESTAMP_WITH_TIMEZONE";
    assert_field([Timestamp::MIN, Timestamp::MAX], kind);
    assert_field([DateTime::<Utc>::MIN_UTC, DateTime::<Utc>::MAX_UTC], kind);
    assert_field([time::UtcDateTime::MIN, time::UtcDateTime::MAX], kind);

    let far = LocalDate::new(999_999_999, 1, 1).unwrap();
    assert_refused(as_field::<NaiveDate>(far), &["field `held`", "+999999999-01-01", "NaiveDate"]);
    assert_refused(as_field::<time::Date>(far), &["outside the range"]);
    assert_refused(as_field::<Timestamp>(DateTime::<Utc>::MAX_UTC), &["outside the range"]);
    let leap = NaiveTime::from_hms_milli_opt(23, 59, 59, 1_500).unwrap();
    assert_refused(as_field::<NaiveTime>(leap), &["field `held`", "leap second"]);
    let offset = |hours: i32| FixedOffset::east_opt(hours * 3_600).unwrap();
    assert_refused(Value::of(&DateTime::UNIX_EPOCH.with_timezone(&offset(19))), &["18 hours"]);
    let past_the_end = DateTime::<Utc>::MAX_UTC.with_timezone(&offset(1));
    assert_refused(Value::of(&past_the_end), &["outside the range"]);
}

#[time_limit::test]
fn text_that_does_not_parse_is_an_error() {
    assert_refused(as_field::<Uuid>("tea".to_owned()), &["field `held`", "not a UUID"]);
    assert_refused(as_field::<IpAddr>("tea".to_owned()), &["field `held`", "not an IP address"]);
    assert_refused(convert::<char>(&"tea"), &["expected one character, found 3"]);
}
