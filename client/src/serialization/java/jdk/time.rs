//! `java.time`, `java.util.Date` and its subclasses in `java.sql`.

use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};

use super::{Cursor, Form, Instance, Value};
use crate::serialization::{LocalDate, LocalDateTime, OffsetDateTime};

const NANOS_PER_SECOND: i32 = 1_000_000_000;
const QUARTER_HOUR: i32 = 15 * 60;

/// What the proxy `java.time.Ser` holds, by its first byte, from 1.
const CLASSES: [&str; 14] = [
    "java.time.Duration",
    "java.time.Instant",
    "java.time.LocalDate",
    "java.time.LocalTime",
    "java.time.LocalDateTime",
    "java.time.ZonedDateTime",
    "java.time.ZoneId",
    "java.time.ZoneOffset",
    "java.time.OffsetTime",
    "java.time.OffsetDateTime",
    "java.time.Year",
    "java.time.YearMonth",
    "java.time.MonthDay",
    "java.time.Period",
];

pub(super) fn class_name(data: Cursor<'_>) -> Option<&'static str> {
    Reader(data).class()
}

pub(super) fn form(class: &str, object: Instance<'_>) -> Option<Form> {
    let millis = || Some(i64::from_be_bytes(object.cursor()?.array().ok()?));
    let moment = || Timestamp::from_millisecond(millis()?).ok();
    let local = |at: Timestamp| Some(object.interpreter.time_zone?.to_datetime(at));
    match class {
        "java.time.Ser" => Reader(object.cursor()?).value(),
        "java.util.Date" => Some(Form::Builtin(Value::Date(millis()?))),
        "java.util.Calendar" => {
            instant(Timestamp::from_millisecond(object.long("time")?).ok()?, None)
        }
        "java.sql.Timestamp" => {
            let at = timestamp(millis()?.div_euclid(1000), object.int("nanos")?)?;
            instant(at, local(at).and_then(is_gregorian).map(Value::from))
        }
        "java.sql.Date" => {
            let day = local(moment()?).or_else(|| midnight(moment()?)).and_then(is_gregorian);
            with_local_text(moment()?, day.map(|day| day.date().into()))
        }
        "java.sql.Time" => with_local_text(moment()?, local(moment()?).map(|at| at.time().into())),
        _ => None,
    }
}

/// The midnight that `at` is, if all time zones in which it is one agree on the day.
fn midnight(at: Timestamp) -> Option<civil::DateTime> {
    let offsets =
        (-12 * 4..=14 * 4).flat_map(|quarters| Offset::from_seconds(quarters * QUARTER_HOUR));
    let locals = offsets.map(|offset| offset.to_datetime(at));
    let mut midnights = locals.filter(|local| local.time() == civil::Time::midnight());
    midnights.next().filter(|_| midnights.next().is_none())
}

/// `java.sql` counts earlier days by the Julian calendar, and by other offsets than jiff's.
fn is_gregorian(local: civil::DateTime) -> Option<civil::DateTime> {
    Some(local).filter(|local| local.year() > 1582)
}

fn timestamp(seconds: i64, nanos: i32) -> Option<Timestamp> {
    let nanos = Some(nanos).filter(|nanos| (0..NANOS_PER_SECOND).contains(nanos))?;
    let whole = Timestamp::from_second(seconds).ok()?;
    whole.checked_add(SignedDuration::new(0, nanos)).ok()
}

/// An instant, which may also read as what a clock showed at it.
fn instant(at: Timestamp, local: Option<Value>) -> Option<Form> {
    let in_utc = OffsetDateTime::new(TimeZone::UTC.to_datetime(at).into(), Offset::UTC).ok()?;
    let is_whole = at.subsec_nanosecond() % 1_000_000 == 0;
    let date = is_whole.then(|| Value::Date(at.as_millisecond()));
    let values = [Some(in_utc.into()), date, local].into_iter().flatten().collect();
    Some(Form::Convertible { values, text: at.to_string() })
}

/// An instant that is meant as its `local` value.
fn with_local_text(at: Timestamp, local: Option<Value>) -> Option<Form> {
    let text = local.as_ref().map_or_else(|| at.to_string(), Value::to_string);
    match instant(at, local)? {
        Form::Convertible { values, .. } => Some(Form::Convertible { values, text }),
        _ => None,
    }
}

struct Reader<'a>(Cursor<'a>);

impl Reader<'_> {
    fn class(&mut self) -> Option<&'static str> {
        CLASSES.get(usize::try_from(self.byte()?).ok()?.checked_sub(1)?).copied()
    }

    fn value(&mut self) -> Option<Form> {
        let text = match self.class()?.strip_prefix("java.time.")? {
            "Duration" => {
                let seconds = SignedDuration::from_secs(self.long()?);
                let nanos = SignedDuration::from_nanos(self.int()?.into());
                return seconds.checked_add(nanos).map(Form::Duration);
            }
            "Instant" => return instant(timestamp(self.long()?, self.int()?)?, None),
            "LocalDate" => return Some(Form::Builtin(self.date()?.into())),
            "LocalTime" => return Some(Form::Builtin(self.time()?.into())),
            "LocalDateTime" => return Some(Form::Builtin(self.date_time()?.into())),
            "OffsetDateTime" => return Some(Form::Builtin(self.offset_date_time()?.into())),
            "ZonedDateTime" => {
                let at = self.offset_date_time()?;
                let zone = match self.class()? {
                    "java.time.ZoneId" => self.0.utf().ok()?,
                    _ => offset_text(self.offset()?).replace('Z', "UTC"),
                };
                let text = format!("{at}[{zone}]");
                let values = vec![at.into(), Value::String(text.clone())];
                return Some(Form::Convertible { values, text });
            }
            "ZoneId" => self.0.utf().ok()?,
            "ZoneOffset" => offset_text(self.offset()?),
            "OffsetTime" => format!("{}{}", self.time()?, offset_text(self.offset()?)),
            "Year" => return Some(Form::Builtin(self.int()?.into())),
            "YearMonth" => {
                let first = LocalDate::new(self.int()?, self.byte()?, 1).ok()?;
                first.to_string().strip_suffix("-01")?.to_owned()
            }
            "MonthDay" => format!("--{:02}-{:02}", self.byte()?, self.byte()?),
            _ => period_text([self.int()?, self.int()?, self.int()?]),
        };
        Some(Form::text(text))
    }

    fn date(&mut self) -> Option<LocalDate> {
        LocalDate::new(self.int()?, self.byte()?, self.byte()?).ok()
    }

    /// The last part that is not zero is written as its complement, and ends the time.
    fn time(&mut self) -> Option<civil::Time> {
        let mut parts = [0; 3];
        for index in 0..parts.len() {
            parts[index] = self.byte()?;
            if parts[index] < 0 {
                parts[index] = !parts[index];
                return civil::Time::new(parts[0], parts[1], parts[2], 0).ok();
            }
        }
        civil::Time::new(parts[0], parts[1], parts[2], self.int()?).ok()
    }

    fn date_time(&mut self) -> Option<LocalDateTime> {
        Some(LocalDateTime::new(self.date()?, self.time()?))
    }

    fn offset_date_time(&mut self) -> Option<OffsetDateTime> {
        OffsetDateTime::new(self.date_time()?, self.offset()?).ok()
    }

    fn offset(&mut self) -> Option<Offset> {
        let seconds = match self.byte()? {
            i8::MAX => self.int()?,
            quarters => i32::from(quarters) * QUARTER_HOUR,
        };
        Offset::from_seconds(seconds).ok()
    }

    fn byte(&mut self) -> Option<i8> {
        self.0.array().ok().map(i8::from_be_bytes)
    }

    fn int(&mut self) -> Option<i32> {
        self.0.array().ok().map(i32::from_be_bytes)
    }

    fn long(&mut self) -> Option<i64> {
        self.0.array().ok().map(i64::from_be_bytes)
    }
}

fn offset_text(offset: Offset) -> String {
    match offset.seconds() {
        0 => "Z".to_owned(),
        seconds if seconds % 3600 == 0 => format!("{offset}:00"),
        _ => offset.to_string(),
    }
}

/// As Java prints it, but with the sign in front if all parts share it, which is how jiff parses it.
fn period_text(amounts: [i32; 3]) -> String {
    if amounts == [0; 3] {
        return "P0D".to_owned();
    }
    let (start, sign) =
        if amounts.iter().all(|&amount| amount <= 0) { ("-P", -1) } else { ("P", 1) };
    let parts = amounts.into_iter().zip(['Y', 'M', 'D']).filter(|&(amount, _)| amount != 0);
    parts.fold(start.to_owned(), |text, (amount, unit)| {
        format!("{text}{}{unit}", i64::from(amount) * sign)
    })
}
