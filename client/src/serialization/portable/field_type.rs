//! The types of Portable fields.

use std::fmt;

macro_rules! field_types {
    ($($type:ident = $id:literal, $array:ident = $array_id:literal, $name:literal;)*) => {
        /// The type of a Portable field. It prints as Java's `FieldType` does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum FieldType {$(
            #[doc = concat!("Java's `", $name, "`.")]
            $type = $id,
            #[doc = concat!("Java's `", $name, "_ARRAY`.")]
            $array = $array_id,
        )*}

        impl FieldType {
            pub(super) fn from_id(id: u8) -> Option<Self> {
                match id {
                    $($id => Some(Self::$type), $array_id => Some(Self::$array),)*
                    _ => None,
                }
            }

            fn name(self) -> &'static str {
                match self {
                    $(Self::$type => $name, Self::$array => concat!($name, "_ARRAY"),)*
                }
            }
        }
    };
}

field_types! {
    Portable = 0, PortableArray = 10, "PORTABLE";
    Byte = 1, ByteArray = 11, "BYTE";
    Boolean = 2, BooleanArray = 12, "BOOLEAN";
    Char = 3, CharArray = 13, "CHAR";
    Short = 4, ShortArray = 14, "SHORT";
    Int = 5, IntArray = 15, "INT";
    Long = 6, LongArray = 16, "LONG";
    Float = 7, FloatArray = 17, "FLOAT";
    Double = 8, DoubleArray = 18, "DOUBLE";
    Utf = 9, UtfArray = 19, "UTF";
    Decimal = 20, DecimalArray = 21, "DECIMAL";
    Time = 22, TimeArray = 23, "TIME";
    Date = 24, DateArray = 25, "DATE";
    Timestamp = 26, TimestampArray = 27, "TIMESTAMP";
    TimestampWithTimezone = 28, TimestampWithTimezoneArray = 29, "TIMESTAMP_WITH_TIMEZONE";
}

impl fmt::Display for FieldType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
