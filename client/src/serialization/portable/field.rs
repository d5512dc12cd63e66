//! The Rust types of Portable fields, and the layout of each.

use bigdecimal::BigDecimal;
use jiff::{ZonedDateTime, civil};

use super::{Class, FieldType, Portable};
use crate::Result;
use crate::serialization::encoding::{Decode, Encode, repeat};
use crate::serialization::input::Ascending;
use crate::serialization::time::{Temporal, YearWidth};
use crate::serialization::{
    LocalDate, LocalDateTime, ObjectDataInput, ObjectDataOutput, OffsetDateTime, mismatch,
    missing_field, unexpected_null,
};

/// A type that a field of a [`Portable`](trait@Portable) can have.
///
/// | Rust | Type |
/// | --- | --- |
/// | `bool`, `i8`, `i16`, `i32`, `i64`, `f32`, `f64` | `BOOLEAN`, `BYTE`... `DOUBLE` |
/// | `char`, `u16` | `CHAR` |
/// | `String` | `UTF` |
/// | `BigDecimal` | `DECIMAL` |
/// | jiff's `Time`, `Date`, `DateTime`, `ZonedDateTime` | `TIME`, `DATE`, `TIMESTAMP`, `TIMESTAMP_WITH_TIMEZONE` |
/// | `LocalDate`, `LocalDateTime`, `OffsetDateTime` | the last three, for years up to 32,767 |
/// | a `Portable` type, also in a `Box` | `PORTABLE` |
/// | `Vec<T>` of the above, `Vec<u8>`, `Vec<Option<String>>` | the array of that type |
///
/// All can be null, in an `Option`, but for the primitives:
///
/// ```compile_fail,E0277
/// #[derive(hazelcast::Portable)]
/// #[portable(factory_id = 1, class_id = 1)]
/// struct Stock {
///     count: Option<i32>,
/// }
/// ```
///
/// The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a Portable",
    label = "no Portable field type holds this type",
    note = "use bool, i8 to i64, f32, f64, char, String, BigDecimal, a jiff date or time, or a type \
            that derives `Portable`; alone or in a `Vec`. A primitive cannot be in an `Option`",
    note = "`#[portable(skip)]` leaves a field out"
)]
pub trait PortableField: Sized {
    /// The type of a field that holds this.
    const TYPE: FieldType;

    #[doc(hidden)]
    fn write_field(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    #[doc(hidden)]
    fn read_field(field: Found<'_>) -> Result<Self>;
}

/// What a reader finds under a name.
#[derive(Debug)]
pub struct Found<'a> {
    /// The field's type and its value, if the writer had it.
    pub(super) field: Option<(FieldType, ObjectDataInput<'a>)>,
    /// Whether the writer had another version, so that a number may be missing or narrower.
    pub(super) other_version: bool,
}

macro_rules! primitives {
    ($($type:ty: $field_type:ident $(, from $narrow_type:ident: $narrow:ty)*;)*) => {$(
        impl PortableField for $type {
            const TYPE: FieldType = FieldType::$field_type;

            #[inline]
            fn write_field(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
                self.encode(out)
            }

            #[inline]
            fn read_field(found: Found<'_>) -> Result<Self> {
                match found.field {
                    Some((FieldType::$field_type, mut input)) => input.read(),
                    $(Some((FieldType::$narrow_type, mut input)) if found.other_version => {
                        input.read().map(|number: $narrow| number as Self)
                    })*
                    Some((other, _)) => Err(mismatch(FieldType::$field_type, other)),
                    None if found.other_version => Ok(Self::default()),
                    None => Err(missing_field()),
                }
            }
        }
    )*};
}
primitives! {
    bool: Boolean;
    char: Char;
    u16: Char;
    i8: Byte;
    i16: Short, from Byte: i8;
    i32: Int, from Byte: i8, from Char: u16, from Short: i16;
    i64: Long, from Byte: i8, from Char: u16, from Short: i16, from Int: i32;
    f32: Float, from Byte: i8, from Char: u16, from Short: i16, from Int: i32;
    f64: Double, from Byte: i8, from Char: u16, from Short: i16, from Int: i32, from Long: i64,
        from Float: f32;
}

/// What a field holds that may also be null.
pub trait Nullable: Sized {
    const TYPE: FieldType;

    fn put(value: Option<&Self>, out: &mut ObjectDataOutput<'_>) -> Result<()>;
    fn get(input: &mut ObjectDataInput<'_>) -> Result<Option<Self>>;
}

#[diagnostic::do_not_recommend]
impl<N: Nullable> PortableField for N {
    const TYPE: FieldType = N::TYPE;

    fn write_field(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        N::put(Some(self), out)
    }

    fn read_field(found: Found<'_>) -> Result<Self> {
        let absence = if found.field.is_none() { missing_field } else { unexpected_null };
        Option::read_field(found)?.ok_or_else(absence)
    }
}

#[diagnostic::do_not_recommend]
impl<N: Nullable> PortableField for Option<N> {
    const TYPE: FieldType = N::TYPE;

    fn write_field(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        N::put(self.as_ref(), out)
    }

    fn read_field(found: Found<'_>) -> Result<Self> {
        match found.field {
            Some((field_type, mut input)) if field_type == N::TYPE => N::get(&mut input),
            Some((other, _)) => Err(mismatch(N::TYPE, other)),
            None => Ok(None),
        }
    }
}

/// Implements [`Nullable`] from two expressions.
macro_rules! nullable {
    (
        $([$($generics:tt)*])? $type:path = $field_type:ident,
        |$value:ident, $out:ident| $put:expr,
        |$input:ident| $get:expr
    ) => {
        impl<$($($generics)*)?> Nullable for $type {
            const TYPE: FieldType = FieldType::$field_type;

            #[inline]
            fn put($value: Option<&Self>, $out: &mut ObjectDataOutput<'_>) -> Result<()> {
                $put
            }

            #[inline]
            fn get($input: &mut ObjectDataInput<'_>) -> Result<Option<Self>> {
                $get
            }
        }
    };
}

macro_rules! length_prefixed {
    ($($type:path = $field_type:ident),* $(,)?) => {$(
        nullable!($type = $field_type, |value, out| value.encode(out), |input| input.read());
    )*};
}
length_prefixed! {
    String = Utf,
    Vec<u8> = ByteArray,
    Vec<i8> = ByteArray,
    Vec<bool> = BooleanArray,
    Vec<char> = CharArray,
    Vec<u16> = CharArray,
    Vec<i16> = ShortArray,
    Vec<i32> = IntArray,
    Vec<i64> = LongArray,
    Vec<f32> = FloatArray,
    Vec<f64> = DoubleArray,
    Vec<String> = UtfArray,
    Vec<Option<String>> = UtfArray,
}

/// A decimal, a date or a time: alone it follows a flag for null, and in an array a table.
pub(super) trait NullFlagged: Sized {
    fn put_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;
    fn get_item(input: &mut ObjectDataInput<'_>) -> Result<Self>;
}

impl NullFlagged for BigDecimal {
    fn put_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        self.encode(out)
    }

    fn get_item(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        Self::decode(input)
    }
}

impl<T: Temporal> NullFlagged for T {
    fn put_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        self.write(out, YearWidth::Short)
    }

    fn get_item(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        Self::read(input, YearWidth::Short)
    }
}

macro_rules! flagged {
    ($($type:path = $field_type:ident, $array_type:ident;)*) => {$(
        nullable!(
            $type = $field_type,
            |value, out| {
                out.write(&value.is_none())?;
                value.map_or(Ok(()), |value| value.put_item(out))
            },
            |input| if input.read()? { Ok(None) } else { Self::get_item(input).map(Some) }
        );
        nullable!(
            Vec<$type> = $array_type,
            |items, out| put_array(out, None, items.map(Vec::as_slice), NullFlagged::put_item),
            |input| {
                let count = get_count(input)?;
                get_items(input, count, NullFlagged::get_item)
            }
        );
    )*};
}
flagged! {
    BigDecimal = Decimal, DecimalArray;
    civil::Time = Time, TimeArray;
    civil::Date = Date, DateArray;
    LocalDate = Date, DateArray;
    civil::DateTime = Timestamp, TimestampArray;
    LocalDateTime = Timestamp, TimestampArray;
    ZonedDateTime = TimestampWithTimezone, TimestampWithTimezoneArray;
    OffsetDateTime = TimestampWithTimezone, TimestampWithTimezoneArray;
}

nullable!(
    [P: Portable] P = Portable,
    |value, out| {
        out.write(&value.is_none())?;
        Class::of::<P>().write(out)?;
        value.map_or(Ok(()), |value| out.write_portable(value))
    },
    |input| {
        if input.read()? {
            return Ok(None);
        }
        input.expect_portable::<P>()?;
        input.read_portable().map(Some)
    }
);
nullable!(
    [P: Portable] Vec<P> = PortableArray,
    |items, out| {
        let items = items.map(Vec::as_slice);
        put_array(out, Some(Class::of::<P>()), items, |item, out| out.write_portable(item))
    },
    |input| {
        let count = get_count(input)?;
        if count.is_some() {
            input.expect_portable::<P>()?;
        }
        get_items(input, count, |input| input.read_portable())
    }
);

/// Writes a count, the class of the items if they are Portables, their positions, then the items.
pub(super) fn put_array<T>(
    out: &mut ObjectDataOutput<'_>,
    class: Option<Class>,
    items: Option<&[T]>,
    put: impl Fn(&T, &mut ObjectDataOutput<'_>) -> Result<()>,
) -> Result<()> {
    match items {
        Some(items) => out.put_size(items.len()),
        None => out.write(&-1),
    }?;
    class.map_or(Ok(()), |class| class.write(out))?;
    let items = items.unwrap_or_default();
    let table = out.reserve(items.len() * size_of::<i32>());
    for (index, item) in items.iter().enumerate() {
        out.put_size_at(table + index * size_of::<i32>(), out.position());
        put(item, out)?;
    }
    Ok(())
}

pub(super) fn get_count(input: &mut ObjectDataInput<'_>) -> Result<Option<usize>> {
    if input.skip_null() { Ok(None) } else { input.read_count(size_of::<i32>()).map(Some) }
}

pub(super) fn get_items<T>(
    table: &mut ObjectDataInput<'_>,
    count: Option<usize>,
    get: impl Fn(&mut ObjectDataInput<'_>) -> Result<T>,
) -> Result<Option<Vec<T>>> {
    let Some(count) = count else { return Ok(None) };
    let order = Ascending::default();
    repeat(count, |_| {
        table.read_size().and_then(|position| get(&mut table.at(order.check(position)?)?))
    })
    .map(Some)
}
