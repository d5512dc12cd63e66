//! Points in time, which are stored as Java's `OffsetDateTime` with every nanosecond.

use std::time::SystemTime;

use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use super::{out_of_range, stored_as};
use crate::serialization::{
    FromData, ObjectDataInput, ObjectDataOutput, OffsetDateTime, ToData, ValueForm, type_id,
};
use crate::{Result, serialize_as};

fn in_utc(instant: Timestamp) -> Result<OffsetDateTime> {
    OffsetDateTime::new(Offset::UTC.to_datetime(instant).into(), Offset::UTC)
}

// As a whole key or value it is Java's `Date`.
stored_as!(@convert Timestamp => OffsetDateTime, |instant| in_utc(*instant), |stored| {
    let local = civil::DateTime::try_from(stored.local()).ok();
    let instant = local.and_then(|local| stored.offset().to_timestamp(local).ok());
    instant.ok_or_else(|| out_of_range::<Self>(stored))
});
serialize_as!(@field [] Timestamp => OffsetDateTime, [], ValueForm::Class("java.util.Date"));

/// An `OffsetDateTime` that also reads, in UTC, whatever a [`Timestamp`] reads.
pub(super) struct Instant(pub(super) OffsetDateTime);

stored_as!(@convert Instant => OffsetDateTime, |instant| Ok(instant.0), |stored| Ok(Self(stored)));
serialize_as!(@field [] Instant => OffsetDateTime, []);

impl ToData for Instant {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.0.write_payload(out)
    }
}

impl FromData for Instant {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        match type_id {
            type_id::DATE => in_utc(Timestamp::read_payload(type_id, input)?),
            _ => OffsetDateTime::read_payload(type_id, input),
        }
        .map(Self)
    }
}

stored_as!(
    SystemTime => Instant,
    |time| match Timestamp::try_from(*time) {
        Ok(instant) => in_utc(instant).map(Instant),
        Err(_) => Err(out_of_range::<Timestamp>(format_args!("{time:?}"))),
    },
    |stored| {
        let since_epoch = Timestamp::restore(stored.0)?.as_duration();
        match since_epoch.is_negative() {
            true => Self::UNIX_EPOCH.checked_sub(since_epoch.unsigned_abs()),
            false => Self::UNIX_EPOCH.checked_add(since_epoch.unsigned_abs()),
        }
        .ok_or_else(|| out_of_range::<Self>(stored.0))
    }
);
