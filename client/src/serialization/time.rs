//! Dates and times. jiff's years end at 9999 and Java's at 999,999,999, so each type with a year
//! has a counterpart here that holds whatever Java wrote.

use std::fmt;

use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime, civil};

use super::encoding::{Decode, Encode, encoding};
use super::{ObjectDataInput, ObjectDataOutput};
use crate::{Error, Result};

const MAX_YEAR: i32 = 999_999_999;
const MAX_OFFSET_SECONDS: i32 = 18 * 60 * 60;
/// The calendar repeats after so many years, which have so many days.
const CYCLE_YEARS: i32 = 400;
const CYCLE_DAYS: i64 = 146_097;

/// A date in the whole range of Java's `LocalDate`. For years up to 9999 use jiff's `Date`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalDate {
    year: i32,
    month: i8,
    day: i8,
}

/// A date and a time in the whole range of Java's `LocalDateTime`. For years up to 9999 use jiff's
/// `DateTime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalDateTime {
    date: LocalDate,
    time: civil::Time,
}

/// Java's `OffsetDateTime` in its whole range. For years up to 9999 use jiff's `ZonedDateTime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OffsetDateTime {
    local: LocalDateTime,
    offset: Offset,
}

impl LocalDate {
    /// Months and days count from 1.
    ///
    /// # Errors
    /// If there is no such day, or the year has more than nine digits.
    pub fn new(year: i32, month: i8, day: i8) -> Result<Self> {
        let date = Self { year, month, day };
        if (-MAX_YEAR..=MAX_YEAR).contains(&year) && date.in_first_cycle().is_some() {
            return Ok(date);
        }
        Err(Error::serialization(format_args!("{date} is not a date in Java's range")))
    }

    /// The year, where 0 is 1 BC.
    pub fn year(self) -> i32 {
        self.year
    }

    /// The month, from 1.
    pub fn month(self) -> i8 {
        self.month
    }

    /// The day of the month, from 1.
    pub fn day(self) -> i8 {
        self.day
    }

    fn in_first_cycle(self) -> Option<civil::Date> {
        civil::Date::new(self.year.rem_euclid(CYCLE_YEARS) as i16, self.month, self.day).ok()
    }
}

impl LocalDateTime {
    /// The given time on the given day.
    pub fn new(date: LocalDate, time: civil::Time) -> Self {
        Self { date, time }
    }

    /// The day.
    pub fn date(self) -> LocalDate {
        self.date
    }

    /// The time of day.
    pub fn time(self) -> civil::Time {
        self.time
    }
}

impl OffsetDateTime {
    /// What a clock at `offset` from UTC shows.
    ///
    /// # Errors
    /// If the offset is more than 18 hours, which is Java's limit.
    pub fn new(local: LocalDateTime, offset: Offset) -> Result<Self> {
        if offset.seconds().abs() > MAX_OFFSET_SECONDS {
            return Err(Error::serialization(format_args!(
                "the offset {offset} is outside Java's range of 18 hours"
            )));
        }
        Ok(Self { local, offset })
    }

    /// What the clock shows.
    pub fn local(self) -> LocalDateTime {
        self.local
    }

    /// How far the clock is ahead of UTC.
    pub fn offset(self) -> Offset {
        self.offset
    }

    /// Orders as Java does: by the instant, then by the clock.
    pub(super) fn sort_key(self) -> (i64, i32, LocalDateTime) {
        let LocalDateTime { date, time } = self.local;
        let cycles = i64::from(date.year.div_euclid(CYCLE_YEARS));
        let within_cycle = date.in_first_cycle().unwrap_or_default().to_datetime(time);
        let seconds = within_cycle.duration_since(civil::DateTime::default()).as_secs();
        let instant = cycles * CYCLE_DAYS * 86_400 + seconds - i64::from(self.offset.seconds());
        (instant, time.subsec_nanosecond(), self.local)
    }
}

impl From<civil::Date> for LocalDate {
    fn from(date: civil::Date) -> Self {
        Self { year: date.year().into(), month: date.month(), day: date.day() }
    }
}

impl From<civil::DateTime> for LocalDateTime {
    fn from(local: civil::DateTime) -> Self {
        Self::new(local.date().into(), local.time())
    }
}

/// Keeps the offset, and drops the name of the time zone.
impl TryFrom<&ZonedDateTime> for OffsetDateTime {
    type Error = Error;

    fn try_from(zoned: &ZonedDateTime) -> Result<Self> {
        Self::new(zoned.datetime().into(), zoned.offset())
    }
}

impl TryFrom<LocalDate> for civil::Date {
    type Error = Error;

    fn try_from(date: LocalDate) -> Result<Self> {
        let narrow = |year| Self::new(year, date.month, date.day).ok();
        date.year.try_into().ok().and_then(narrow).ok_or_else(|| out_of_jiff_range(date))
    }
}

impl TryFrom<LocalDateTime> for civil::DateTime {
    type Error = Error;

    fn try_from(local: LocalDateTime) -> Result<Self> {
        Ok(Self::from_parts(local.date.try_into()?, local.time))
    }
}

impl TryFrom<OffsetDateTime> for ZonedDateTime {
    type Error = Error;

    fn try_from(date_time: OffsetDateTime) -> Result<Self> {
        let local = civil::DateTime::try_from(date_time.local)?;
        local
            .to_zoned_datetime(TimeZone::fixed(date_time.offset))
            .map_err(|_| out_of_jiff_range(date_time))
    }
}

fn out_of_jiff_range(what: impl fmt::Display) -> Error {
    Error::serialization(format_args!("{what} is outside jiff's range; read it as a `Value`"))
}

impl fmt::Display for LocalDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.year {
            0..=9999 => write!(f, "{:04}", self.year),
            _ => write!(f, "{:+05}", self.year),
        }?;
        write!(f, "-{:02}-{:02}", self.month, self.day)
    }
}

impl fmt::Display for LocalDateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date, self.time)
    }
}

impl fmt::Display for OffsetDateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let minutes = if self.offset.seconds() % 3600 == 0 { ":00" } else { "" };
        write!(f, "{}{}{minutes}", self.local, self.offset)
    }
}

/// How wide a year is written. Portable alone writes 16 bits.
#[derive(Clone, Copy)]
pub(super) enum YearWidth {
    Int,
    Short,
}

pub(super) trait Temporal: Sized {
    fn write(&self, out: &mut ObjectDataOutput<'_>, width: YearWidth) -> Result<()>;
    fn read(input: &mut ObjectDataInput<'_>, width: YearWidth) -> Result<Self>;
}

macro_rules! temporal {
    ($type:ty, |$value:ident, $out:ident, $width:tt| $write:expr, |$input:ident| $read:expr) => {
        impl Temporal for $type {
            fn write(&self, $out: &mut ObjectDataOutput<'_>, $width: YearWidth) -> Result<()> {
                let $value = self;
                $write
            }

            fn read($input: &mut ObjectDataInput<'_>, $width: YearWidth) -> Result<Self> {
                $read
            }
        }

        encoding!($type, |value, out| value.write(out, YearWidth::Int), |input| {
            Self::read(input, YearWidth::Int)
        });
    };
}

temporal!(
    LocalDate,
    |date, out, width| {
        match width {
            YearWidth::Int => date.year.encode(out),
            YearWidth::Short => i16::try_from(date.year)
                .map_err(|_| {
                    Error::serialization(format_args!("{date} is outside Portable's range"))
                })?
                .encode(out),
        }?;
        date.month.encode(out).and_then(|()| date.day.encode(out))
    },
    |input| {
        let year = match width {
            YearWidth::Int => i32::decode(input)?,
            YearWidth::Short => i16::decode(input)?.into(),
        };
        Self::new(year, input.read()?, input.read()?)
    }
);
temporal!(
    civil::Time,
    |time, out, _| {
        out.write_bytes(&[time.hour(), time.minute(), time.second()].map(i8::cast_unsigned));
        time.subsec_nanosecond().encode(out)
    },
    |input| Self::new(input.read()?, input.read()?, input.read()?, input.read()?)
        .map_err(|error| Error::serialization(format_args!("a time is corrupt: {error}")))
);
temporal!(
    LocalDateTime,
    |local, out, width| local.date.write(out, width).and_then(|()| local.time.encode(out)),
    |input| Ok(Self::new(LocalDate::read(input, width)?, civil::Time::decode(input)?))
);
temporal!(
    OffsetDateTime,
    |date_time, out, width| {
        date_time.local.write(out, width)?;
        date_time.offset.seconds().encode(out)
    },
    |input| {
        let local = LocalDateTime::read(input, width)?;
        let offset = Offset::from_seconds(input.read()?)
            .map_err(|error| Error::serialization(format_args!("an offset is corrupt: {error}")))?;
        Self::new(local, offset)
    }
);
temporal!(civil::Date, |date, out, width| LocalDate::from(*date).write(out, width), |input| {
    LocalDate::read(input, width)?.try_into()
});
temporal!(
    civil::DateTime,
    |local, out, width| LocalDateTime::from(*local).write(out, width),
    |input| LocalDateTime::read(input, width)?.try_into()
);
temporal!(
    ZonedDateTime,
    |zoned, out, width| OffsetDateTime::try_from(zoned)?.write(out, width),
    |input| OffsetDateTime::read(input, width)?.try_into()
);

// Java's `Date.from` also rounds down to a millisecond.
encoding!(
    Timestamp,
    |instant, out| (instant.as_nanosecond().div_euclid(1_000_000) as i64).encode(out),
    |input| {
        let millis = input.read()?;
        Self::from_millisecond(millis)
            .map_err(|_| out_of_jiff_range(format_args!("{millis} ms from 1970")))
    }
);
