//! The keys of a `proxy:` block. docs/proxy-blocks.md describes them.

use anyhow::{Result, ensure};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_yaml::{Mapping, Value};

use super::near_cache::Invalidates;
use crate::model::Method;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ServiceBlock {
    pub(super) handles: Vec<Handle>,
    #[serde(default)]
    pub(super) calls: std::collections::BTreeMap<String, OrderedMap>,
    #[serde(rename = "nearCache")]
    pub(super) near_cache: Option<NearCache>,
}

/// How the writes of a service invalidate the Near Cache.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NearCache {
    /// The handle's method that wraps a write to one key.
    pub(super) key: Option<String>,
    /// The handle's method that wraps any other write.
    pub(super) all: Option<String>,
    /// Expressions for params of a write to one key, which replace the handle's.
    #[serde(default)]
    pub(super) given: OrderedMap,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Handle {
    #[serde(rename = "type")]
    pub(super) ty: String,
    #[serde(default)]
    pub(super) doc: String,
    #[serde(default)]
    pub(super) given: OrderedMap,
    #[serde(default)]
    pub(super) urgent: bool,
    pub(super) over: Option<String>,
    #[serde(default)]
    pub(super) converts: OrderedMap,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MethodBlock {
    pub(super) name: Option<String>,
    pub(super) doc: String,
    #[serde(default)]
    pub(super) args: OrderedMap,
    #[serde(default)]
    pub(super) given: OrderedMap,
    pub(super) returns: Option<String>,
    #[serde(default)]
    pub(super) also: Vec<String>,
    pub(super) call: Option<String>,
    pub(super) sibling: Option<String>,
    pub(super) invalidates: Option<Invalidates>,
    pub(super) hook: Option<String>,
    /// As `hook`, once the call's options are set.
    pub(super) around: Option<String>,
    /// The argument whose `target` method routes the request.
    pub(super) to: Option<String>,
    /// How long the call may block on the member: `forever`, or an argument's name.
    pub(super) waits: Option<String>,
}

impl ServiceBlock {
    pub(super) fn parse(block: &Value) -> Result<Self> {
        let block = Self::deserialize(block)?;
        ensure!(
            block.handles.first().is_some_and(|first| first.over.is_none()),
            "`handles` must start with one that is not a view"
        );
        Ok(block)
    }
}

impl MethodBlock {
    /// One message may give several methods.
    pub(super) fn of(method: &Method) -> Result<Vec<Self>> {
        Ok(match &method.proxy {
            None => Vec::new(),
            Some(list) if list.is_sequence() => Vec::deserialize(list)?,
            Some(block) => vec![Self::deserialize(block)?],
        })
    }
}

/// A mapping of scalars, in the order in which it is written.
#[derive(Clone, Default)]
pub(super) struct OrderedMap(Vec<(String, String)>);

impl OrderedMap {
    pub(super) fn empty() -> &'static Self {
        static EMPTY: OrderedMap = OrderedMap(Vec::new());
        &EMPTY
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    pub(super) fn get(&self, wanted: &str) -> Option<&str> {
        self.iter().find_map(|(key, value)| (key == wanted).then_some(value))
    }
}

impl<'de> Deserialize<'de> for OrderedMap {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = |value| match value {
            Value::String(text) => Ok(text),
            Value::Number(number) => Ok(number.to_string()),
            Value::Bool(flag) => Ok(flag.to_string()),
            _ => Err(D::Error::custom("expected a word, a number or a boolean")),
        };
        let pairs = Mapping::deserialize(deserializer)?
            .into_iter()
            .map(|(key, value)| Ok((text(key)?, text(value)?)));
        pairs.collect::<Result<_, _>>().map(Self)
    }
}
