//! One row, and reading its cells as Rust types.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;
use jiff::civil;
use jiff::tz::Offset;

use super::Column;
use crate::cluster::Cluster;
use crate::error::{Error, Result};
use crate::protocol::codec::sql_page::{self as wire, Cells, SqlPage};
use crate::serialization::{
    FromData, LocalDate, LocalDateTime, OffsetDateTime, ToData, Value, convert,
};

/// What the rows of one fetch share.
pub(super) struct Page {
    pub(super) columns: Arc<[Column]>,
    cells: SqlPage,
    pub(super) cluster: Cluster,
}

impl Page {
    /// Fetches the Compact schemas of its objects, so that reading a cell never has to wait.
    pub(super) async fn new(
        cluster: &Cluster,
        columns: Arc<[Column]>,
        cells: SqlPage,
    ) -> Result<Self> {
        if cells.columns.len() != columns.len() {
            return Err(Error::protocol("a page of rows has other columns than its query"));
        }
        for column in &cells.columns {
            let wire::Column::Object(objects) = column else { continue };
            for object in objects.values() {
                // Any other fault is for whoever reads the cell.
                let read = cluster.read(|values| match values.value::<Value>(object) {
                    Err(error) if error.missing_schema().is_some() => Err(error),
                    _ => Ok(()),
                });
                read.await?;
            }
        }
        Ok(Self { columns, cells, cluster: cluster.detached() })
    }

    pub(super) fn row(self: &Arc<Self>, index: usize) -> Option<Row> {
        (index < self.cells.row_count).then(|| Row { page: Arc::clone(self), index })
    }
}

/// One row of a query. Cheap to clone, but it keeps its whole page in memory.
#[doc(alias = "SqlRow")]
#[derive(Clone)]
pub struct Row {
    page: Arc<Page>,
    index: usize,
}

impl Row {
    /// Reads the column with this name, or at this position from 0.
    ///
    /// [`ColumnType`](super::ColumnType) gives the Rust type for each column. An `Option` of it
    /// reads `NULL` too, and [`Value`] reads anything.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if there is no such column, and
    /// [`Serialization`](crate::ErrorKind::Serialization) if its value is not a `T`.
    pub fn get<T: FromData + 'static>(&self, column: impl ColumnIndex) -> Result<T> {
        let columns = self.columns();
        let Some(position) = column.position(columns) else {
            let names: Vec<_> = columns.iter().map(Column::name).collect();
            return Err(Error::invalid_argument(format_args!(
                "the row has no column {column:?}; its columns are {names:?}"
            )));
        };
        self.read(&self.page.cells.columns[position]).map_err(|error| {
            let column = &columns[position];
            error.context(format_args!("column `{}` ({})", column.name(), column.column_type()))
        })
    }

    /// Reads the whole row: a struct by the names of its fields, or a tuple by position.
    ///
    /// # Errors
    /// As for [`get`](Self::get).
    pub fn to<T: FromRow>(&self) -> Result<T> {
        T::from_row(self)
    }

    /// Its columns, in order.
    pub fn columns(&self) -> &[Column] {
        &self.page.columns
    }

    fn read<T: FromData + 'static>(&self, column: &wire::Column) -> Result<T> {
        use wire::Column as C;
        match column {
            C::Varchar(cells) | C::Row(cells) => self.copied(cells),
            C::Boolean(cells) => self.copied(cells),
            C::TinyInt(cells) => self.copied(cells),
            C::SmallInt(cells) => self.copied(cells),
            C::Integer(cells) => self.copied(cells),
            C::BigInt(cells) => self.copied(cells),
            C::Real(cells) => self.copied(cells),
            C::Double(cells) => self.copied(cells),
            C::Decimal(cells) => self.cell(cells, |number| {
                let unscaled = BigInt::from_signed_bytes_be(&number.unscaled);
                Ok(BigDecimal::new(unscaled, number.scale.into()))
            }),
            C::Date(cells) => self.cell(cells, date),
            C::Time(cells) => self.cell(cells, time),
            C::Timestamp(cells) => self.cell(cells, timestamp),
            C::TimestampWithTimeZone(cells) => self.cell(cells, |(local, offset)| {
                let offset = Offset::from_seconds(*offset).map_err(Error::serialization)?;
                OffsetDateTime::new(timestamp(local)?, offset)
            }),
            C::Json(cells) => self.cell(cells, |json| Ok(Value::Json(json.0.clone()))),
            C::Object(cells) => match cells.get(self.index) {
                Some(object) => self.page.cluster.incoming().value(object),
                None => convert(&Value::Null),
            },
            C::Null => convert(&Value::Null),
        }
    }

    /// As [`Self::cell`], but a cell that is asked for as its own type is only copied.
    fn copied<C: Clone + ToData + 'static, T: FromData + 'static>(
        &self,
        cells: &Cells<C>,
    ) -> Result<T> {
        let (cell, mut copy) = (cells.get(self.index), None::<T>);
        let slot: &mut dyn Any = &mut copy;
        if let Some(slot) = slot.downcast_mut::<Option<C>>() {
            *slot = cell.cloned();
        } else if let Some(slot) = slot.downcast_mut::<Option<Option<C>>>() {
            *slot = Some(cell.cloned());
        }
        copy.map_or_else(|| self.cell(cells, Ok), Ok)
    }

    /// Goes through the serialized form, so a cell reads exactly as that value in a map would.
    fn cell<'a, C, V: ToData, T: FromData>(
        &self,
        cells: &'a Cells<C>,
        value: impl FnOnce(&'a C) -> Result<V>,
    ) -> Result<T> {
        convert(&cells.get(self.index).map(value).transpose()?)
    }
}

fn date(date: &wire::Date) -> Result<LocalDate> {
    LocalDate::new(date.year, date.month, date.day)
}

fn time(time: &wire::Time) -> Result<civil::Time> {
    civil::Time::new(time.hour, time.minute, time.second, time.nanosecond)
        .map_err(Error::serialization)
}

fn timestamp((day, clock): &(wire::Date, wire::Time)) -> Result<LocalDateTime> {
    Ok(LocalDateTime::new(date(day)?, time(clock)?))
}

impl fmt::Debug for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cells = f.debug_map();
        for (position, column) in self.columns().iter().enumerate() {
            match self.get::<Value>(position) {
                Ok(value) => cells.entry(&column.name(), &format_args!("{value}")),
                Err(error) => cells.entry(&column.name(), &error),
            };
        }
        cells.finish()
    }
}

/// What picks a column: its name as a `&str`, or its position as a `usize`.
pub trait ColumnIndex: sealed::Position {}

mod sealed {
    pub trait Position: std::fmt::Debug {
        fn position(&self, columns: &[super::Column]) -> Option<usize>;
    }
}

impl ColumnIndex for usize {}

impl sealed::Position for usize {
    fn position(&self, columns: &[Column]) -> Option<usize> {
        (*self < columns.len()).then_some(*self)
    }
}

impl ColumnIndex for &str {}

impl sealed::Position for &str {
    fn position(&self, columns: &[Column]) -> Option<usize> {
        columns.iter().position(|column| column.name() == *self)
    }
}

/// A type that a whole [`Row`] can be read as. Derive it for a struct.
///
/// ```
/// #[derive(hazelcast::sql::FromRow)]
/// struct Employee {
///     name: String,
///     #[row(rename = "deskId")]
///     desk: Option<i64>,
/// }
/// ```
pub trait FromRow: Sized {
    /// Reads the columns that the type needs, and ignores the others.
    ///
    /// # Errors
    /// As for [`Row::get`].
    fn from_row(row: &Row) -> Result<Self>;
}

impl FromRow for Row {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(row.clone())
    }
}

macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($position:literal $type:ident)*] $next_position:literal $next:ident $($rest:tt)*) => {
        impl<$($type: FromData + 'static,)* $next: FromData + 'static> FromRow for ($($type,)* $next,) {
            fn from_row(row: &Row) -> Result<Self> {
                Ok(($(row.get($position)?,)* row.get($next_position)?,))
            }
        }
        tuples!([$($position $type)* $next_position $next] $($rest)*);
    };
}
tuples!([] 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L);
