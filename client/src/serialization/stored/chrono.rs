//! chrono's dates and times.

use bigdecimal::BigDecimal;
use chrono::{
    DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike, Utc,
};
use jiff::civil;
use jiff::tz::Offset;

use super::decimal::{from_seconds, to_seconds};
use super::instant::Instant;
use super::{out_of_range, stored_as};
use crate::serialization::{LocalDate, LocalDateTime, OffsetDateTime};
use crate::{Error, Result};

fn local_date(date: NaiveDate) -> Result<LocalDate> {
    LocalDate::new(date.year(), date.month() as i8, date.day() as i8)
}

fn local_time(time: NaiveTime) -> Result<civil::Time> {
    let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|part| part as i8);
    civil::Time::new(hour, minute, second, time.nanosecond().cast_signed()).map_err(|_| {
        Error::serialization(format_args!("{time} is in a leap second, which Java cannot hold"))
    })
}

fn local_date_time(local: NaiveDateTime) -> Result<LocalDateTime> {
    Ok(LocalDateTime::new(local_date(local.date())?, local_time(local.time())?))
}

fn instant(time: DateTime<FixedOffset>) -> Result<Instant> {
    let local = time.naive_utc().checked_add_offset(*time.offset());
    let local = local.ok_or_else(|| out_of_range::<NaiveDateTime>(format_args!("{time:?}")))?;
    let offset = Offset::from_seconds(time.offset().local_minus_utc());
    OffsetDateTime::new(local_date_time(local)?, offset.map_err(Error::serialization)?).map(Instant)
}

stored_as!(NaiveDate => LocalDate, |date| local_date(*date), |date| {
    Self::from_ymd_opt(date.year(), date.month() as u32, date.day() as u32)
        .ok_or_else(|| out_of_range::<Self>(date))
});
stored_as!(NaiveTime => civil::Time, |time| local_time(*time), |time| {
    let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|part| part as u32);
    Self::from_hms_nano_opt(hour, minute, second, time.subsec_nanosecond().cast_unsigned())
        .ok_or_else(|| out_of_range::<Self>(time))
});
stored_as!(NaiveDateTime => LocalDateTime, |local| local_date_time(*local), |local| {
    Ok(Self::new(NaiveDate::restore(local.date())?, NaiveTime::restore(local.time())?))
});
stored_as!(DateTime<FixedOffset> => Instant, |time| instant(*time), |stored| {
    let local = NaiveDateTime::restore(stored.0.local())?;
    FixedOffset::east_opt(stored.0.offset().seconds())
        .and_then(|offset| local.and_local_timezone(offset).single())
        .ok_or_else(|| out_of_range::<Self>(stored.0))
});
stored_as!(DateTime<Utc> => Instant, |time| instant(time.fixed_offset()), |stored| {
    DateTime::<FixedOffset>::restore(stored).map(|time| time.to_utc())
});
stored_as!(
    TimeDelta => BigDecimal,
    |time| Ok(to_seconds(time.num_seconds(), time.subsec_nanos())),
    |stored| {
        let (seconds, nanos) = from_seconds::<Self, _, _>(&stored)?;
        Self::try_seconds(seconds)
            .and_then(|seconds| seconds.checked_add(&Self::nanoseconds(nanos)))
            .ok_or_else(|| out_of_range::<Self>(format_args!("{stored} s")))
    }
);
