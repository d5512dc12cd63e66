//! The kinds of Compact fields.

use std::fmt;

macro_rules! kinds {
    ($($kind:ident = $id:literal, $array:ident, $name:literal;)*) => {
        /// The kind of a Compact field. It prints as Java's `FieldKind` does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum FieldKind {$(
            #[doc = concat!("Java's `", $name, "`.")]
            $kind = $id,
            #[doc = concat!("Java's `ARRAY_OF_", $name, "`.")]
            $array = $id + 1,
        )*}

        impl FieldKind {
            pub(super) fn from_id(id: i32) -> Option<Self> {
                [$(Self::$kind, Self::$array),*].into_iter().find(|&kind| kind as i32 == id)
            }

            /// The kind of an array of this kind, which is not an array itself.
            pub(super) const fn array(self) -> Self {
                match self {
                    $(Self::$kind | Self::$array => Self::$array,)*
                }
            }

            /// The kind of an item, if this is an array.
            pub(super) const fn item(self) -> Option<Self> {
                match self {
                    $(Self::$array => Some(Self::$kind),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for FieldKind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {$(
                    Self::$kind => $name,
                    Self::$array => concat!("ARRAY_OF_", $name),
                )*})
            }
        }
    };
}

kinds! {
    Boolean = 1, ArrayOfBoolean, "BOOLEAN";
    Int8 = 3, ArrayOfInt8, "INT8";
    Int16 = 7, ArrayOfInt16, "INT16";
    Int32 = 9, ArrayOfInt32, "INT32";
    Int64 = 11, ArrayOfInt64, "INT64";
    Float32 = 13, ArrayOfFloat32, "FLOAT32";
    Float64 = 15, ArrayOfFloat64, "FLOAT64";
    String = 17, ArrayOfString, "STRING";
    Decimal = 19, ArrayOfDecimal, "DECIMAL";
    Time = 21, ArrayOfTime, "TIME";
    Date = 23, ArrayOfDate, "DATE";
    Timestamp = 25, ArrayOfTimestamp, "TIMESTAMP";
    TimestampWithTimezone = 27, ArrayOfTimestampWithTimezone, "TIMESTAMP_WITH_TIMEZONE";
    Compact = 29, ArrayOfCompact, "COMPACT";
    NullableBoolean = 33, ArrayOfNullableBoolean, "NULLABLE_BOOLEAN";
    NullableInt8 = 35, ArrayOfNullableInt8, "NULLABLE_INT8";
    NullableInt16 = 37, ArrayOfNullableInt16, "NULLABLE_INT16";
    NullableInt32 = 39, ArrayOfNullableInt32, "NULLABLE_INT32";
    NullableInt64 = 41, ArrayOfNullableInt64, "NULLABLE_INT64";
    NullableFloat32 = 43, ArrayOfNullableFloat32, "NULLABLE_FLOAT32";
    NullableFloat64 = 45, ArrayOfNullableFloat64, "NULLABLE_FLOAT64";
}

impl FieldKind {
    pub(super) const ID_LIMIT: usize = Self::ArrayOfNullableFloat64 as usize + 1;

    /// The kind that holds the same values and null.
    pub(crate) const fn nullable(self) -> Self {
        match self {
            Self::Boolean => Self::NullableBoolean,
            Self::Int8 => Self::NullableInt8,
            Self::Int16 => Self::NullableInt16,
            Self::Int32 => Self::NullableInt32,
            Self::Int64 => Self::NullableInt64,
            Self::Float32 => Self::NullableFloat32,
            Self::Float64 => Self::NullableFloat64,
            _ => self,
        }
    }

    /// The bytes that a field of a fixed size takes. Booleans take none: they share bytes.
    pub(super) const fn fixed_size(self) -> Option<usize> {
        match self {
            Self::Boolean => Some(0),
            Self::Int8 => Some(1),
            Self::Int16 => Some(2),
            Self::Int32 | Self::Float32 => Some(4),
            Self::Int64 | Self::Float64 => Some(8),
            _ => None,
        }
    }

    pub(super) const fn is_fixed(self) -> bool {
        self.fixed_size().is_some()
    }
}
