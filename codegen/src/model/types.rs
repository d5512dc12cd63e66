//! The types of fields, and the grammar of their names.

use anyhow::{Context, Result, ensure};

/// Bounds the recursion over a type.
const MAX_WORDS: usize = 16;

/// The type of a field. Names that differ but mean the same bytes, as `Set_UUID` and `List_UUID`
/// do, give the same type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `boolean`
    Boolean,
    /// `byte`
    Byte,
    /// `int`, or `Integer` as an item.
    Int,
    /// `long`, or `Long` as an item.
    Long,
    /// `float`
    Float,
    /// `UUID`
    Uuid,
    /// `String`
    String,
    /// A serialized key or value.
    Data,
    /// `byteArray`
    ByteArray,
    /// A page of SQL results.
    SqlPage,
    /// A custom type, by name.
    Custom(String),
    /// `List_T`, `Set_T`, `longArray` or `floatArray`.
    List(Box<Type>),
    /// `ListCN_T`, whose items may be null.
    NullableList(Box<Type>),
    /// `EntryList_K_V` or `Map_K_V`.
    Entries(Box<Type>, Box<Type>),
    /// `EntryList_K_Data` in a custom type, where the values may be null.
    NullableEntries(Box<Type>, Box<Type>),
}

impl Type {
    /// Reads a name such as `EntryList_UUID_List_Integer`. A word that is not built in is taken
    /// for a custom type.
    pub(crate) fn parse(name: &str) -> Result<Self> {
        ensure!(name.split('_').count() <= MAX_WORDS, "the type `{name}` nests too deeply");
        let mut words = name.trim().split('_');
        let parsed = Self::parse_words(&mut words).filter(|_| words.next().is_none());
        parsed.with_context(|| format!("unknown type `{name}`"))
    }

    fn parse_words<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        let word = words.next()?;
        let variable = |item: &Self| item.fixed_size().is_none();
        let packable = |item: &Self| matches!(item, Self::Int | Self::Long | Self::Uuid);
        let mut item = || {
            Self::parse_words(words).filter(|item| variable(item) || packable(item)).map(Box::new)
        };
        Some(match word {
            "boolean" => Self::Boolean,
            "byte" => Self::Byte,
            "int" | "Integer" => Self::Int,
            "long" | "Long" => Self::Long,
            "float" => Self::Float,
            "UUID" => Self::Uuid,
            "String" => Self::String,
            "Data" => Self::Data,
            "byteArray" => Self::ByteArray,
            "SqlPage" => Self::SqlPage,
            "longArray" => Self::List(Box::new(Self::Long)),
            "floatArray" => Self::List(Box::new(Self::Float)),
            "List" | "Set" => Self::List(item()?),
            "ListCN" => Self::NullableList(item().filter(|item| variable(item))?),
            "Map" | "EntryList" => {
                let (key, value) = (item()?, item()?);
                let has_layout = if variable(&key) { variable(&value) } else { word != "Map" };
                has_layout.then_some(Self::Entries(key, value))?
            }
            custom => Self::Custom(custom.to_owned()),
        })
    }

    /// Its size in bytes, if that is always the same.
    pub fn fixed_size(&self) -> Option<usize> {
        match self {
            Self::Boolean | Self::Byte => Some(1),
            Self::Int | Self::Float => Some(4),
            Self::Long => Some(8),
            Self::Uuid => Some(17),
            _ => None,
        }
    }

    /// The types in it that are not collections.
    pub(crate) fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::List(item) | Self::NullableList(item) => item.leaves(),
            Self::Entries(key, value) | Self::NullableEntries(key, value) => {
                [key.leaves(), value.leaves()].concat()
            }
            leaf => vec![leaf],
        }
    }
}
