//! `CREATE MAPPING`, written from the types of a map's keys and values.

use std::any::type_name;

use super::ColumnType;
use crate::error::{Error, Result};
use crate::serialization::{CompactField, FieldKind, SchemaField, ValueForm};

/// With this class members read the fields of any object, and refuse to write one.
const READ_ONLY: &str = "java.lang.Object";

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Key,
    Value,
}

impl Side {
    /// The column, and the start of the path to a field.
    fn column(self) -> &'static str {
        if self == Self::Key { "__key" } else { "this" }
    }

    fn name(self) -> &'static str {
        if self == Self::Key { "key" } else { "value" }
    }
}

/// The columns and the options for the keys, or for the values.
struct Part {
    side: Side,
    /// The field of each column, which is `None` for the whole key or value.
    columns: Vec<(Option<&'static str>, ColumnType)>,
    options: String,
}

pub(super) fn statement<K: CompactField, V: CompactField>(map: &str) -> Result<String> {
    if map.is_empty() {
        return Err(Error::invalid_argument("a mapping's name must not be empty"));
    }
    let (key, value) = (Part::of::<K>(Side::Key)?, Part::of::<V>(Side::Value)?);
    let is_in_value = |name| value.columns.iter().any(|(field, _)| *field == Some(name));
    let mut columns = Vec::new();
    for Part { side, columns: own, .. } in [&key, &value] {
        let whole = side.column();
        columns.extend(own.iter().map(|&(field, column_type)| {
            let Some(field) = field else { return format!("{whole} {column_type}") };
            let is_taken = *side == Side::Key && is_in_value(field);
            let name =
                identifier(&if is_taken { format!("{whole}_{field}") } else { field.into() });
            format!(
                "{name} {column_type} EXTERNAL NAME {}",
                identifier(&format!("{whole}.{field}"))
            )
        }));
    }
    Ok(format!(
        "CREATE OR REPLACE MAPPING {} ({}) TYPE IMap OPTIONS ({}, {})",
        identifier(map),
        columns.join(", "),
        key.options,
        value.options
    ))
}

impl Part {
    fn of<T: CompactField>(side: Side) -> Result<Self> {
        let name = side.name();
        let class = |class| format!("'{name}Format' = 'java', '{name}JavaClass' = '{class}'");
        let whole =
            |column_type, options| Self { side, columns: vec![(None, column_type)], options };
        Ok(match T::VALUE_FORM {
            ValueForm::Scalar(kind) => {
                let column_type = column_type(kind).unwrap_or(ColumnType::Object);
                let format = column_type.to_string().to_lowercase();
                whole(column_type, format!("'{name}Format' = '{format}'"))
            }
            ValueForm::Class(java) => whole(class_column::<T>(java, side)?, class(java)),
            ValueForm::Other => whole(ColumnType::Object, class(READ_ONLY)),
            ValueForm::Compact { type_name, fields, has_partition_key } => {
                let column =
                    |field: &SchemaField| Some((Some(field.name), column_type(field.kind)?));
                if side == Side::Key {
                    check_key::<T>(fields, has_partition_key)?;
                }
                // SQL writes nullable kinds, which a value reads but a key does not equal.
                let is_writable = fields.iter().all(|field| match side {
                    Side::Key => field.kind == field.kind.nullable(),
                    Side::Value => is_scalar(field),
                });
                let options = if is_writable {
                    let type_name = type_name.replace('\'', "''");
                    format!("'{name}Format' = 'compact', '{name}CompactTypeName' = '{type_name}'")
                } else {
                    class(READ_ONLY)
                };
                Self { side, columns: fields.iter().filter_map(column).collect(), options }
            }
        })
    }
}

fn class_column<T: CompactField>(class: &str, side: Side) -> Result<ColumnType> {
    let instead = match class {
        "java.lang.Character" if T::KIND.nullable() == FieldKind::NullableInt32 => "u32",
        "java.lang.Character" => "String",
        "java.util.Date" => "SystemTime",
        "com.hazelcast.core.HazelcastJsonValue" => return Ok(ColumnType::Json),
        _ => return Ok(ColumnType::Object),
    };
    let reason =
        format!("it is a `{class}`, and SQL writes and looks up another class; use `{instead}`");
    Err(unsuitable::<T>(side, &reason))
}

/// To update or delete an entry, SQL reads its key and writes it anew: with the fields in the order
/// of their names, and no partition key. Were the bytes to change, it would miss in silence.
fn check_key<T>(fields: &[SchemaField], has_partition_key: bool) -> Result<()> {
    let varying = fields.iter().filter(|field| field.kind == field.kind.nullable());
    let reason = if has_partition_key {
        "it has a partition key"
    } else if !fields.iter().all(is_scalar) {
        "it has a field that is no scalar"
    } else if !varying.is_sorted_by(|a, b| a.name.encode_utf16().le(b.name.encode_utf16())) {
        "it lacks `#[compact(sql_layout)]`"
    } else {
        return Ok(());
    };
    Err(unsuitable::<T>(Side::Key, &format!("{reason}, so `UPDATE` and `DELETE` could miss it")))
}

fn unsuitable<T>(side: Side, reason: &str) -> Error {
    let (name, role) = (type_name::<T>(), side.name());
    Error::invalid_argument(format_args!("`{name}` cannot be a mapping's {role}: {reason}"))
}

/// `None` for an array, which no column can stand for.
fn column_type(kind: FieldKind) -> Option<ColumnType> {
    Some(match kind.nullable() {
        FieldKind::NullableBoolean => ColumnType::Boolean,
        FieldKind::NullableInt8 => ColumnType::TinyInt,
        FieldKind::NullableInt16 => ColumnType::SmallInt,
        FieldKind::NullableInt32 => ColumnType::Integer,
        FieldKind::NullableInt64 => ColumnType::BigInt,
        FieldKind::NullableFloat32 => ColumnType::Real,
        FieldKind::NullableFloat64 => ColumnType::Double,
        FieldKind::String => ColumnType::Varchar,
        FieldKind::Decimal => ColumnType::Decimal,
        FieldKind::Time => ColumnType::Time,
        FieldKind::Date => ColumnType::Date,
        FieldKind::Timestamp => ColumnType::Timestamp,
        FieldKind::TimestampWithTimezone => ColumnType::TimestampWithTimezone,
        FieldKind::Compact => ColumnType::Object,
        _ => return None,
    })
}

fn is_scalar(field: &SchemaField) -> bool {
    column_type(field.kind).is_some_and(|column_type| column_type != ColumnType::Object)
}

fn identifier(name: &str) -> String {
    let name = name.replace('"', "\"\"");
    if !name.contains(['\n', '\r']) {
        return format!("\"{name}\"");
    }
    // Only the Unicode form can hold a line break.
    format!("U&\"{}\"", name.replace('\\', r"\\").replace('\n', r"\000A").replace('\r', r"\000D"))
}
