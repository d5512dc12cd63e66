//! What a query says about its columns.

use std::fmt;

use crate::error::{Error, Result};
use crate::protocol::codec::types::SqlColumnMetadata;

/// A column of a query's rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    name: String,
    column_type: ColumnType,
    is_nullable: bool,
}

impl Column {
    pub(super) fn new(metadata: SqlColumnMetadata) -> Result<Self> {
        let SqlColumnMetadata { name, r#type: id, nullable } = metadata;
        let unknown = || Error::protocol(format_args!("column `{name}` has the unknown type {id}"));
        let column_type = ColumnType::from_id(id).ok_or_else(unknown)?;
        Ok(Self { name, column_type, is_nullable: nullable.unwrap_or(true) })
    }

    /// Its name or alias in the query.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of its values.
    pub fn column_type(&self) -> ColumnType {
        self.column_type
    }

    /// Whether it may hold `NULL`.
    pub fn is_nullable(&self) -> bool {
        self.is_nullable
    }
}

macro_rules! column_types {
    ($($id:literal $variant:ident $name:literal $read:literal,)*) => {
        /// The SQL type of a column. `{}` prints its name in SQL.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ColumnType {
            $(#[doc = concat!("`", $name, "`, read as ", $read, ".")] $variant,)*
        }

        impl ColumnType {
            #[inline]
            fn from_id(id: i32) -> Option<Self> {
                match id {
                    $($id => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for ColumnType {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name,)*
                })
            }
        }
    };
}

column_types! {
    0 Varchar "VARCHAR" "`String`",
    1 Boolean "BOOLEAN" "`bool`",
    2 TinyInt "TINYINT" "`i8`",
    3 SmallInt "SMALLINT" "`i16`",
    4 Integer "INTEGER" "`i32`",
    5 BigInt "BIGINT" "`i64`",
    6 Decimal "DECIMAL" "`BigDecimal`",
    7 Real "REAL" "`f32`",
    8 Double "DOUBLE" "`f64`",
    9 Date "DATE" "jiff's `Date`, or `LocalDate`",
    10 Time "TIME" "jiff's `Time`",
    11 Timestamp "TIMESTAMP" "jiff's `DateTime`, or `LocalDateTime`",
    12 TimestampWithTimezone "TIMESTAMP WITH TIME ZONE" "jiff's `ZonedDateTime`, or `OffsetDateTime`",
    13 Object "OBJECT" "the type of the object",
    14 Null "NULL" "any `Option`",
    15 Json "JSON" "`Json<T>`",
    16 Row "ROW" "a `String` that lists its fields",
}
