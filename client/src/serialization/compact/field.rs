//! The trait of Compact fields, and `Option`.

use super::schema::Slot;
use super::{CompactReader, CompactWriter, FieldKind, SchemaField, array};
use crate::Result;
use crate::serialization::{ObjectDataInput, ObjectDataOutput};

/// A type that a field of a [`Compact`](trait@super::Compact) object can have.
///
/// | Rust | Kind |
/// | --- | --- |
/// | `bool`, `i8`, `i16`, `i32`, `i64`, `f32`, `f64` | `BOOLEAN`, `INT8`... `FLOAT64` |
/// | `u8`, `u16`, `u32` | `INT16`, `INT32`, `INT64` |
/// | `u64`, `usize`, `isize` | `INT64`; a value past `i64::MAX` is an error |
/// | `char` | `INT16` |
/// | `Option` of those | `NULLABLE_BOOLEAN`, `NULLABLE_INT8`... |
/// | `String`, `Box<str>`, `Arc<str>`, `Cow<str>`, `Uuid`, `IpAddr`, `Json<T>`, an enum of unit variants | `STRING` |
/// | `BigDecimal`, `i128`, `u128`; `Duration` and `SignedDuration`, as seconds | `DECIMAL` |
/// | jiff's `Time`, `Date`, `DateTime`, `ZonedDateTime` | `TIME`, `DATE`, `TIMESTAMP`, `TIMESTAMP_WITH_TIMEZONE` |
/// | `LocalDate`, `LocalDateTime`, `OffsetDateTime` | the last three, in Java's whole range |
/// | jiff's `Timestamp`, `SystemTime` | `TIMESTAMP_WITH_TIMEZONE`, in UTC |
/// | a `Compact` type, also in a `Box` or an `Arc`; `GenericRecord` | `COMPACT` |
/// | `Vec<T>`, `[T; N]` and other sequences | the array of `T`'s kind; for `u8`, `ARRAY_OF_INT8` |
/// | `HashSet<T>`, `BTreeSet<T>`, `ArrayList<T>` | the array of `Option<T>`'s kind |
/// | `HashMap<K, V>`, `BTreeMap<K, V>` | two such arrays, `name!keys` and `name!values` |
///
/// The features `chrono`, `time` and `rust_decimal` add the types of those crates. An `Option` of a
/// kind that has no fixed size keeps the kind. A fixed-size kind and its nullable counterpart read
/// as each other, as long as no null meets a type that cannot hold it.
///
/// Do not implement this trait by hand: [`StoredAs`](crate::serialization::StoredAs) and the
/// [derive](macro@crate::Compact) make other types into fields.
///
/// ```compile_fail,E0277
/// #[derive(hazelcast::Compact)]
/// struct Upload {
///     file: std::path::PathBuf,
/// }
/// ```
///
/// A field has only one null, so it cannot be an `Option` of an `Option`:
///
/// ```compile_fail,E0080
/// #[derive(hazelcast::Compact)]
/// struct Patch {
///     age: Option<Option<i32>>,
/// }
/// hazelcast::Value::of(&Patch { age: None });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a Compact object",
    label = "no Compact kind holds this type",
    note = "for a type of your own, derive `Compact`, with `#[compact(transparent)]` on a newtype, \
            or implement `hazelcast::serialization::StoredAs`",
    note = "for any type, mark the field `#[compact(with = \"module\")]` to convert it, \
            `#[compact(json)]` to store it through serde, or `#[compact(skip)]` to leave it out",
    note = "the types of `chrono`, `time` and `rust_decimal` need hazelcast's feature of that name"
)]
pub trait CompactField: Sized + 'static {
    /// The kind of a field of this type. For a map, that of its keys.
    const KIND: FieldKind = Self::FIELD_SHAPE.kind;

    #[doc(hidden)]
    const FIELD_SHAPE: Shape;

    #[doc(hidden)]
    const VALUE_FORM: ValueForm = ValueForm::Other;

    /// `slot` is of this type's kind, or of the nullable counterpart.
    #[doc(hidden)]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()>;

    /// `None` if the field is null.
    #[doc(hidden)]
    fn read_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>>;

    /// What null reads as, if this type can hold it.
    #[doc(hidden)]
    #[inline]
    fn read_null_field() -> Result<Option<Self>> {
        Ok(None)
    }

    /// Writes an item of an array that has offsets. Null writes nothing.
    #[doc(hidden)]
    fn write_array_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    #[doc(hidden)]
    fn read_array_item(input: &mut ObjectDataInput<'_>) -> Result<Self>;

    /// Writes the content of a field of the kind [`Shape::array`].
    #[doc(hidden)]
    fn write_array_field<'a>(
        items: impl ExactSizeIterator<Item = &'a Self>,
        out: &mut ObjectDataOutput<'_>,
    ) -> Result<()> {
        array::write_items(out, items)
    }

    /// Reads an array, whether or not its kind allows null items. `None` if the field is null.
    #[doc(hidden)]
    fn read_array_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Vec<Self>>> {
        array::read_items(reader, slot)
    }

    // Derived code names a field's type only as `<T as CompactField>`. The errors for a type that
    // lacks the trait are then all alike, and the compiler prints one.

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_next_field(&self, writer: &mut CompactWriter<'_>) -> Result<()> {
        writer.write_next(self)
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field_at(reader: &CompactReader<'_>, index: usize, name: &str) -> Result<Self> {
        reader.read_at(index, name)
    }
}

/// The kinds that a type has in each place.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// As a field. For a map, the kind of the field of its keys.
    pub(super) kind: FieldKind,
    /// For a map, the kind of the field of its values.
    pub(super) values: Option<FieldKind>,
    /// As an item of an array that has offsets.
    pub(super) item: FieldKind,
    /// The kind of a `Vec` of the type.
    pub(super) array: FieldKind,
    is_option: bool,
}

impl Shape {
    pub(super) const fn element(kind: FieldKind) -> Self {
        Self { kind, values: None, item: kind.nullable(), array: kind.array(), is_option: false }
    }

    /// Compact has no arrays of arrays, so as an item a collection is wrapped in an object.
    pub(super) const fn collection(kind: FieldKind, values: Option<FieldKind>) -> Self {
        Self { kind, values, ..Self::element(FieldKind::Compact) }
    }

    pub(super) const fn with_array(self, array: FieldKind) -> Self {
        Self { array, ..self }
    }

    const fn in_option(self) -> Self {
        assert!(!self.is_option, "a Compact field cannot tell `None` from `Some(None)`");
        Self { kind: self.kind.nullable(), array: self.item.array(), is_option: true, ..self }
    }
}

/// What a type is as a whole key or value, which is what an SQL mapping must declare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueForm {
    /// The Java class that a field of this kind holds.
    Scalar(FieldKind),
    /// A class that no field holds, by its full name.
    Class(&'static str),
    /// A Compact object.
    Compact {
        /// Its name on the wire.
        type_name: &'static str,
        /// In the order in which they are written.
        fields: &'static [SchemaField],
        /// Whether a field chooses its partition.
        has_partition_key: bool,
    },
    /// A collection, or an object whose fields are known only at run time.
    Other,
}

impl<T: CompactField> CompactField for Option<T> {
    const FIELD_SHAPE: Shape = T::FIELD_SHAPE.in_option();
    const VALUE_FORM: ValueForm = T::VALUE_FORM;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        let Some(value) = self else { return Ok(()) };
        value.write_field(writer, &Slot { kind: Self::KIND, ..*slot })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        T::read_field(reader, slot).map(Some)
    }

    #[inline]
    fn read_null_field() -> Result<Option<Self>> {
        Ok(Some(None))
    }

    fn write_array_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        self.as_ref().map_or(Ok(()), |item| item.write_array_item(out))
    }

    fn read_array_item(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        T::read_array_item(input).map(Some)
    }

    fn read_array_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Vec<Self>>> {
        if slot.kind == Self::FIELD_SHAPE.array || slot.kind != T::FIELD_SHAPE.array {
            return array::read_items(reader, slot);
        }
        let packed = T::read_array_field(reader, slot)?;
        Ok(packed.map(|items| items.into_iter().map(Some).collect()))
    }
}
