//! The description of an index, and the normal form in which members expect it.

use super::canonical;
use crate::error::{Error, Result};
use crate::protocol::codec::types::{
    BTreeIndexConfig, BitmapIndexOptions, Capacity, IndexConfig, MemoryTierConfig,
};

const MAX_ATTRIBUTES: usize = 255;

/// Java's defaults, which only tiered storage looks at: 256 MB in memory, and pages of 16 KB.
pub(crate) const MEMORY_TIER: MemoryTierConfig =
    MemoryTierConfig { capacity: Capacity { value: 256, unit: 2 } };
const B_TREE: BTreeIndexConfig = BTreeIndexConfig {
    page_size: Capacity { value: 16, unit: 1 },
    memory_tier_config: MEMORY_TIER,
};

/// An index for [`Map::add_index`](crate::Map::add_index) or a map's config. Attributes are paths as for
/// [`attr`](crate::predicate::attr).
///
/// ```no_run
/// async fn index(staff: &hazelcast::Map<i64, hazelcast::Value>) -> hazelcast::Result<()> {
///     staff.add_index(hazelcast::map::Index::sorted(["age"])).await
/// }
/// ```
#[doc(alias = "IndexConfig")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Index {
    kind: Kind,
    attributes: Vec<String>,
    name: String,
    unique_key: Option<(String, UniqueKeyForm)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Sorted = 0,
    Hash = 1,
    Bitmap = 2,
}

/// How a bitmap index turns an entry's unique key into a bit's position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UniqueKeyForm {
    /// The key is any object, and the index numbers the keys itself.
    Object = 0,
    /// The key is a whole number, and the index numbers the keys itself.
    Long = 1,
    /// The key is a whole number that is not negative, and is the position.
    Raw = 2,
}

impl Index {
    /// Serves ranges and equality, on one attribute or on several in this order.
    pub fn sorted(attributes: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::new(Kind::Sorted, attributes)
    }

    /// Serves equality, on one attribute or on several together.
    pub fn hash(attributes: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::new(Kind::Hash, attributes)
    }

    /// Serves equality in little memory, for an attribute with few different values.
    pub fn bitmap(attribute: impl Into<String>) -> Self {
        Self::new(Kind::Bitmap, [attribute])
    }

    /// Names the index. The default is Java's, such as `staff_sorted_age`.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// For a bitmap index, the attribute that tells entries apart. The default is `__key` as an
    /// [`Object`](UniqueKeyForm::Object).
    pub fn unique_key(mut self, attribute: impl Into<String>, form: UniqueKeyForm) -> Self {
        self.unique_key = Some((attribute.into(), form));
        self
    }

    fn new(kind: Kind, attributes: impl IntoIterator<Item: Into<String>>) -> Self {
        let attributes = attributes.into_iter().map(Into::into).collect();
        Self { kind, attributes, name: String::new(), unique_key: None }
    }

    /// As Java has it in a map's config: checked, but spelled as it was given. Members name it for
    /// each map that the config matches.
    #[cfg(feature = "cluster_config")]
    pub(crate) fn as_configured(&self) -> Result<IndexConfig> {
        let name = Some(self.name.clone()).filter(|name| !name.is_empty());
        Ok(IndexConfig { name, attributes: self.attributes.clone(), ..self.normalized("")? })
    }

    /// Members check none of this, and take two spellings of one index for two indexes.
    pub(crate) fn normalized(&self, map: &str) -> Result<IndexConfig> {
        let count = self.attributes.len();
        if !(1..=MAX_ATTRIBUTES).contains(&count) {
            return Err(Error::invalid_argument(format_args!(
                "an index needs 1 to {MAX_ATTRIBUTES} attributes, not {count}"
            )));
        }
        let mut attributes = Vec::with_capacity(count);
        for attribute in &self.attributes {
            let attribute = checked(attribute)?;
            if attributes.contains(&attribute) {
                let twice = format_args!("the index has the attribute `{attribute}` twice");
                return Err(Error::invalid_argument(twice));
            }
            attributes.push(attribute);
        }
        let (unique_key, form) = match &self.unique_key {
            None => ("__key".to_owned(), UniqueKeyForm::Object),
            Some((attribute, form)) if self.kind == Kind::Bitmap => (checked(attribute)?, *form),
            Some(_) => return Err(Error::invalid_argument("only a bitmap index has a unique key")),
        };
        let kind = match self.kind {
            Kind::Sorted => "sorted",
            Kind::Hash => "hash",
            Kind::Bitmap => "bitmap",
        };
        let name = match self.name.trim() {
            "" => format!("{map}_{kind}_{}", attributes.join("_")),
            _ => self.name.clone(),
        };
        let bitmap = BitmapIndexOptions { unique_key, unique_key_transformation: form as i32 };
        Ok(IndexConfig {
            name: Some(name),
            r#type: self.kind as i32,
            attributes,
            bitmap_index_options: Some(bitmap),
            b_tree_index_config: Some(B_TREE),
        })
    }
}

fn checked(attribute: &str) -> Result<String> {
    let path = attribute.trim();
    if path.is_empty() || path.ends_with('.') {
        return Err(Error::invalid_argument(format_args!(
            "the index attribute `{attribute}` is empty or ends with a dot"
        )));
    }
    Ok(canonical(path).to_owned())
}
