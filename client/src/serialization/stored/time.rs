//! The `time` crate's dates and times.

use bigdecimal::BigDecimal;
use jiff::civil;
use jiff::tz::Offset;
use time::{Date, Duration, Month, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

use super::decimal::{from_seconds, to_seconds};
use super::instant::Instant;
use super::{out_of_range, stored_as};
use crate::serialization::{LocalDate, LocalDateTime, OffsetDateTime};
use crate::{Error, Result};

fn local_date(date: Date) -> Result<LocalDate> {
    LocalDate::new(date.year(), date.month() as i8, date.day().cast_signed())
}

fn local_time(time: Time) -> Result<civil::Time> {
    let [hour, minute, second] = <[u8; 3]>::from(time.as_hms()).map(u8::cast_signed);
    civil::Time::new(hour, minute, second, time.nanosecond().cast_signed())
        .map_err(Error::serialization)
}

fn local_date_time(date: Date, time: Time) -> Result<LocalDateTime> {
    Ok(LocalDateTime::new(local_date(date)?, local_time(time)?))
}

fn instant(time: time::OffsetDateTime) -> Result<Instant> {
    let offset =
        Offset::from_seconds(time.offset().whole_seconds()).map_err(Error::serialization)?;
    OffsetDateTime::new(local_date_time(time.date(), time.time())?, offset).map(Instant)
}

stored_as!(Date => LocalDate, |date| local_date(*date), |date| {
    Month::try_from(date.month().cast_unsigned())
        .and_then(|month| Self::from_calendar_date(date.year(), month, date.day().cast_unsigned()))
        .map_err(|_| out_of_range::<Self>(date))
});
stored_as!(Time => civil::Time, |time| local_time(*time), |time| {
    let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(i8::cast_unsigned);
    Self::from_hms_nano(hour, minute, second, time.subsec_nanosecond().cast_unsigned())
        .map_err(|_| out_of_range::<Self>(time))
});
stored_as!(
    PrimitiveDateTime => LocalDateTime,
    |local| local_date_time(local.date(), local.time()),
    |local| Ok(Self::new(Date::restore(local.date())?, Time::restore(local.time())?))
);
stored_as!(time::OffsetDateTime => Instant, |time| instant(*time), |stored| {
    let offset = UtcOffset::from_whole_seconds(stored.0.offset().seconds());
    let offset = offset.map_err(|_| out_of_range::<Self>(stored.0))?;
    Ok(PrimitiveDateTime::restore(stored.0.local())?.assume_offset(offset))
});
stored_as!(UtcDateTime => Instant, |time| instant((*time).into()), |stored| {
    let time = time::OffsetDateTime::restore(Instant(stored.0))?;
    time.checked_to_utc().ok_or_else(|| out_of_range::<Self>(stored.0))
});
stored_as!(
    Duration => BigDecimal,
    |time| Ok(to_seconds(time.whole_seconds(), time.subsec_nanoseconds())),
    |stored| from_seconds::<Self, _, _>(&stored).map(|(seconds, nanos)| Self::new(seconds, nanos))
);
