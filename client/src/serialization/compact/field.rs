//! The Rust types of Compact fields: an element or an array of them, in an `Option` or not.

use super::schema::Slot;
use super::{CompactReader, CompactWriter, Element, FieldKind, array};
use crate::Result;
use crate::serialization::{
    ObjectDataInput, ObjectDataOutput, mismatch, missing_field, unexpected_null,
};

/// A type that a field of a [`Compact`](trait@super::Compact) object can have.
///
/// | Rust | Kind |
/// | --- | --- |
/// | `bool`, `i8`, `i16`, `i32`, `i64`, `f32`, `f64` | `BOOLEAN`, `INT8`... `FLOAT64` |
/// | `char` | `INT16` |
/// | `Option` of those | `NULLABLE_BOOLEAN`, `NULLABLE_INT8`... |
/// | `String`, an enum that derives `Compact` | `STRING` |
/// | `BigDecimal` | `DECIMAL` |
/// | jiff's `Time`, `Date`, `DateTime`, `ZonedDateTime` | `TIME`, `DATE`, `TIMESTAMP`, `TIMESTAMP_WITH_TIMEZONE` |
/// | `LocalDate`, `LocalDateTime`, `OffsetDateTime` | the last three, in Java's whole range |
/// | a `Compact` type, also in a `Box` or an `Arc`; `GenericRecord` | `COMPACT` |
/// | `Vec<T>` and `Vec<Option<T>>` of the above | the array of that kind |
/// | `Vec<u8>` | `ARRAY_OF_INT8` |
///
/// An `Option` of any other than the first two rows keeps the kind. A fixed-size kind and its
/// nullable counterpart read as each other, as long as no null meets a type that cannot hold it.
///
/// The trait is sealed. Java has no unsigned integers, so no field has one:
///
/// ```compile_fail,E0277
/// #[derive(hazelcast::Compact)]
/// struct Stock {
///     count: u64,
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a Compact object",
    label = "no Compact kind holds this type",
    note = "use bool, i8 to i64, f32, f64, String, BigDecimal, a jiff date or time, or a type that \
            derives `Compact`; alone, in a `Vec` or in an `Option`",
    note = "`#[compact(skip)]` leaves a field out"
)]
pub trait CompactField: Sized {
    /// The kind of a field of this type.
    const KIND: FieldKind;

    #[doc(hidden)]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()>;

    /// `slot` is `None` if the writer did not have the field.
    #[doc(hidden)]
    fn read_field(reader: &CompactReader<'_>, slot: Option<&Slot>) -> Result<Self>;
}

/// What a field holds when it is not null.
pub trait Content: Sized {
    const KIND: FieldKind;

    /// Writes it where sizes vary.
    fn append(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    /// Writes it as a field of kind [`KIND`](Self::KIND).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        self.append(writer.begin_variable(slot))
    }

    fn load(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>>;
}

#[diagnostic::do_not_recommend]
impl<C: Content> CompactField for C {
    const KIND: FieldKind = C::KIND;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        self.store(writer, slot)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field(reader: &CompactReader<'_>, slot: Option<&Slot>) -> Result<Self> {
        C::load(reader, slot.ok_or_else(missing_field)?)?.ok_or_else(unexpected_null)
    }
}

#[diagnostic::do_not_recommend]
impl<C: Content> CompactField for Option<C> {
    const KIND: FieldKind = C::KIND.nullable();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        let Some(content) = self else { return Ok(()) };
        content.append(writer.begin_variable(slot))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field(reader: &CompactReader<'_>, slot: Option<&Slot>) -> Result<Self> {
        let Some(slot) = slot else { return Ok(None) };
        C::load(reader, slot)
    }
}

impl<E: Element> Content for E {
    const KIND: FieldKind = E::KIND;

    #[inline]
    fn append(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        self.put(out)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        if const { E::KIND.is_fixed() } {
            writer.put_fixed(self, slot)
        } else {
            self.put(writer.begin_variable(slot))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        if const { E::KIND.is_fixed() } && slot.kind == E::KIND {
            E::get_fixed(&mut reader.fixed(slot)?, slot.bit).map(Some)
        } else if slot.kind == const { E::KIND.nullable() } {
            let Some(mut input) = reader.variable(slot)? else { return Ok(None) };
            Ok(Some(E::get(&mut input)?))
        } else {
            Err(mismatch(E::KIND, slot.kind))
        }
    }
}

/// Reads an array of `E`, whether or not its kind allows null items.
#[inline]
fn load_array<E: Element, C: Content>(
    reader: &CompactReader<'_>,
    slot: &Slot,
    read: impl FnOnce(&mut ObjectDataInput<'_>) -> Result<C>,
) -> Result<Option<C>> {
    if slot.kind != const { E::KIND.array() } && slot.kind != const { E::KIND.nullable().array() } {
        return Err(mismatch(C::KIND, slot.kind));
    }
    reader.variable(slot)?.as_mut().map(read).transpose()
}

impl<E: Element> Content for Vec<E> {
    const KIND: FieldKind = E::KIND.array();

    #[inline]
    fn append(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        if const { E::KIND.is_fixed() } {
            E::put_packed(self, out)
        } else {
            array::write(out, E::KIND, self.iter().map(Some), E::put)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        load_array::<E, _>(reader, slot, |input| match is_packed::<E>(slot) {
            true => E::get_packed(input),
            false => array::read(input, |item| item.ok_or_else(unexpected_null)),
        })
    }
}

impl<E: Element> Content for Vec<Option<E>> {
    const KIND: FieldKind = E::KIND.nullable().array();

    fn append(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        array::write(out, E::KIND, self.iter().map(Option::as_ref), E::put)
    }

    fn load(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        load_array::<E, _>(reader, slot, |input| match is_packed::<E>(slot) {
            true => Ok(E::get_packed(input)?.into_iter().map(Some).collect()),
            false => array::read(input, Ok),
        })
    }
}

impl Content for Vec<u8> {
    const KIND: FieldKind = FieldKind::ArrayOfInt8;

    #[inline]
    fn append(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        let signed = Vec::<i8>::load(reader, slot)?;
        Ok(signed.map(|bytes| bytes.into_iter().map(i8::cast_unsigned).collect()))
    }
}

#[inline]
fn is_packed<E: Element>(slot: &Slot) -> bool {
    (const { E::KIND.is_fixed() }) && slot.kind == E::KIND.array()
}
