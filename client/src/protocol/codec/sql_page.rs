//! A page of SQL results: the one built-in field that the definitions cannot describe.

use bytes::Bytes;

use crate::error::Result;
use crate::protocol::Data;
use crate::protocol::field::Decode;
use crate::protocol::fixed::Fixed;
use crate::protocol::reader::{FixedFields, Reader, malformed};

// How a column of fixed-size values tells which are null.
const ALL_NULL: i8 = 1;
const NONE_NULL: i8 = 2;
const SOME_NULL: i8 = 3;

/// Some rows of a result, column by column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SqlPage {
    pub(crate) is_last: bool,
    /// The length of every column.
    pub(crate) row_count: usize,
    pub(crate) columns: Vec<Column>,
}

/// The values of one column, by its SQL type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Column {
    Varchar(Cells<String>),
    Boolean(Cells<bool>),
    TinyInt(Cells<i8>),
    SmallInt(Cells<i16>),
    Integer(Cells<i32>),
    BigInt(Cells<i64>),
    Decimal(Cells<Decimal>),
    Real(Cells<f32>),
    Double(Cells<f64>),
    Date(Cells<Date>),
    Time(Cells<Time>),
    Timestamp(Cells<(Date, Time)>),
    /// With the offset from UTC in seconds.
    TimestampWithTimeZone(Cells<((Date, Time), i32)>),
    Object(Cells<Data>),
    Null,
    Json(Cells<Json>),
    /// Members send a nested row as text.
    Row(Cells<String>),
}

/// The values of a column, less the nulls at its end: members send a column of nulls as a bare
/// count, which must not decide how much memory the client takes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cells<T>(Vec<Option<T>>);

impl<T> Cells<T> {
    /// The value in a row, or `None` for SQL's NULL.
    pub(crate) fn get(&self, row: usize) -> Option<&T> {
        self.0.get(row)?.as_ref()
    }

    /// The values that are not NULL.
    pub(crate) fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten()
    }
}

impl<T> FromIterator<Option<T>> for Cells<T> {
    fn from_iter<I: IntoIterator<Item = Option<T>>>(cells: I) -> Self {
        let mut cells = Vec::from_iter(cells);
        cells.truncate(cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        Self(cells)
    }
}

/// The number `unscaled / 10^scale`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Decimal {
    /// Big-endian two's complement.
    pub(crate) unscaled: Bytes,
    pub(crate) scale: i32,
}

/// A date as the member sent it, not checked against the calendar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Date {
    pub(crate) year: i32,
    pub(crate) month: i8,
    pub(crate) day: i8,
}

/// A time of day as the member sent it, not checked against the clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Time {
    pub(crate) hour: i8,
    pub(crate) minute: i8,
    pub(crate) second: i8,
    pub(crate) nanosecond: i32,
}

/// The text of a JSON document.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Json(pub(crate) String);

impl Decode for SqlPage {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        reader.begin()?;
        let is_last = reader.fixed()?.read()?;
        let mut page = Self { is_last, row_count: 0, columns: Vec::new() };
        for type_id in reader.read::<Vec<i32>>()? {
            let (column, length) = column(type_id, reader)?;
            if !page.columns.is_empty() && length != page.row_count {
                return Err(malformed("the columns of an SQL page differ in length"));
            }
            page.row_count = length;
            page.columns.push(column);
        }
        reader.end()?;
        Ok(page)
    }
}

/// Reads a column and its length.
fn column(type_id: i32, reader: &mut Reader<'_>) -> Result<(Column, usize)> {
    match type_id {
        0 => listed(reader, Column::Varchar),
        1 => packed(reader, Column::Boolean),
        2 => packed(reader, Column::TinyInt),
        3 => packed(reader, Column::SmallInt),
        4 => packed(reader, Column::Integer),
        5 => packed(reader, Column::BigInt),
        6 => listed(reader, Column::Decimal),
        7 => packed(reader, Column::Real),
        8 => packed(reader, Column::Double),
        9 => packed(reader, Column::Date),
        10 => packed(reader, Column::Time),
        11 => packed(reader, Column::Timestamp),
        12 => packed(reader, Column::TimestampWithTimeZone),
        13 => listed(reader, Column::Object),
        14 => Ok((Column::Null, count(&mut reader.fixed()?)?)),
        15 => listed(reader, Column::Json),
        16 => listed(reader, Column::Row),
        _ => Err(malformed(format_args!("the SQL column type {type_id} is unknown"))),
    }
}

fn listed<T: Decode>(
    reader: &mut Reader<'_>,
    column: fn(Cells<T>) -> Column,
) -> Result<(Column, usize)> {
    let cells: Vec<_> = reader.read()?;
    let length = cells.len();
    Ok((column(Cells::from_iter(cells)), length))
}

fn packed<T: Fixed>(
    reader: &mut Reader<'_>,
    column: fn(Cells<T>) -> Column,
) -> Result<(Column, usize)> {
    let mut frame = reader.fixed()?;
    let layout: i8 = frame.read()?;
    let length = count(&mut frame)?;
    let mut cells = Vec::with_capacity(length.min(frame.0.len() / T::SIZE));
    match layout {
        ALL_NULL => {}
        NONE_NULL | SOME_NULL => {
            // With nulls, each eight rows follow a byte with a set bit for each row with a value.
            let mut present = !0_i8;
            for row in 0..length {
                if layout == SOME_NULL && row % 8 == 0 {
                    present = frame.read()?;
                }
                cells.push((present >> (row % 8) & 1 == 1).then(|| frame.read()).transpose()?);
            }
        }
        _ => return Err(malformed(format_args!("the SQL column layout {layout} is unknown"))),
    }
    Ok((column(Cells::from_iter(cells)), length))
}

fn count(frame: &mut FixedFields<'_>) -> Result<usize> {
    usize::try_from(frame.read::<i32>()?).map_err(|_| malformed("a count is negative"))
}

impl Decode for Decimal {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let mut frame = reader.fixed()?;
        let length = count(&mut frame)?;
        Ok(Self { unscaled: reader.share(frame.take(length)?), scale: frame.read()? })
    }
}

impl Decode for Json {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        reader.begin()?;
        let text = reader.read()?;
        reader.end()?;
        Ok(Self(text))
    }
}

impl Fixed for Date {
    const SIZE: usize = 6;

    fn read(bytes: &[u8]) -> Option<Self> {
        let (year, (month, day)) = Fixed::read(bytes)?;
        Some(Self { year, month, day })
    }

    fn write(self, out: &mut Vec<u8>) {
        (self.year, (self.month, self.day)).write(out);
    }
}

impl Fixed for Time {
    const SIZE: usize = 7;

    fn read(bytes: &[u8]) -> Option<Self> {
        let ((hour, minute), (second, nanosecond)) = Fixed::read(bytes)?;
        Some(Self { hour, minute, second, nanosecond })
    }

    fn write(self, out: &mut Vec<u8>) {
        ((self.hour, self.minute), (self.second, self.nanosecond)).write(out);
    }
}
