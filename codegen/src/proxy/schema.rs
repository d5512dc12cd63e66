//! The keys of a `proxy:` block. docs/proxy-blocks.md describes them.

use anyhow::{Result, ensure};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_yaml::{Mapping, Value};

use super::builder::{Builder, Enum};
use super::listener::Listener;
use super::near_cache::Invalidates;
use super::renamed;
use super::structure::{KeyGuard, Kind, Structure};
use crate::model::Method;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ServiceBlock {
    /// The cargo feature without which nothing of the service is generated.
    pub(super) feature: Option<String>,
    #[serde(default)]
    pub(super) handles: Vec<Handle>,
    /// `use` paths for the hand-written names in the service's blocks.
    #[serde(default)]
    pub(super) imports: Vec<String>,
    /// Names for `int` values, for use in `given`.
    #[serde(default)]
    pub(super) constants: OrderedMap,
    #[serde(default)]
    pub(super) calls: std::collections::BTreeMap<String, OrderedMap>,
    #[serde(rename = "nearCache")]
    pub(super) near_cache: Option<NearCache>,
    #[serde(default)]
    pub(super) builders: Vec<Builder>,
    #[serde(default)]
    pub(super) enums: Vec<Enum>,
    /// The settings that several builders have.
    #[serde(default, rename = "sharedSettings")]
    pub(super) shared_settings: Mapping,
}

/// How the writes of a service invalidate the Near Cache.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NearCache {
    /// The handle's method that wraps a write to one key.
    pub(super) key: Option<String>,
    /// The handle's method that wraps any other write.
    pub(super) all: Option<String>,
    /// For a message that reads a key, the handle's method that may give a call in its place.
    #[serde(default)]
    pub(super) reads: OrderedMap,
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
    pub(super) structure: Option<Structure>,
    #[serde(rename = "keyGuard")]
    pub(super) key_guard: Option<KeyGuard>,
}

impl Handle {
    /// `None` if its type is hand-written.
    pub(super) fn kind(&self) -> Option<Kind> {
        self.structure.as_ref().map(|structure| structure.kind)
    }

    /// The params that every request of a generated handle fills in the same way.
    fn default_given(&self) -> &'static [(&'static str, &'static str)] {
        match (self.kind(), &self.key_guard) {
            (Some(kind), _) => kind.given(),
            (None, Some(_)) => {
                &[("name", "self.map.name()"), ("key", "self.key()"), ("threadId", "self.owner()")]
            }
            (None, None) => &[],
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MethodBlock {
    pub(super) name: Option<String>,
    pub(super) doc: String,
    #[serde(default)]
    pub(super) aliases: Vec<String>,
    #[serde(default)]
    pub(super) args: OrderedMap,
    #[serde(default)]
    pub(super) given: OrderedMap,
    /// For a param in `args`, the expression that makes it from its argument.
    #[serde(default)]
    pub(super) convert: OrderedMap,
    pub(super) returns: Option<String>,
    /// The expression that makes the result from `response` and `values`.
    pub(super) read: Option<String>,
    /// The expression that makes the method's call from `call`.
    pub(super) then: Option<String>,
    pub(super) listener: Option<Listener>,
    /// Whether the method does without `Send + 'static` on the handle's type parameters.
    #[serde(default)]
    pub(super) unbounded: bool,
    /// Whether the first handle's method is hand-written, so that only those in `also` get one.
    #[serde(default, rename = "handWritten")]
    pub(super) hand_written: bool,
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
    /// Whether the member holds the call until it has a result, however many such calls there are.
    #[serde(default, rename = "longPoll")]
    pub(super) long_poll: bool,
    #[serde(rename = "onMember")]
    pub(super) on_member: Option<OnMember>,
}

/// The message that is sent instead if the call is about one member.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OnMember {
    pub(super) message: String,
    /// The expression for the member's id, as an `Option`.
    pub(super) id: String,
}

impl ServiceBlock {
    pub(super) fn parse(block: &Value) -> Result<Self> {
        let mut block = Self::deserialize(block)?;
        if let Some(feature) = &block.feature {
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
            let is_name = !feature.is_empty() && feature.chars().all(is_allowed);
            ensure!(is_name, "`feature` must be the name of a cargo feature, not {feature:?}");
        }
        ensure!(
            block.handles.first().map_or(block.feature.is_some(), |first| first.over.is_none()),
            "`handles` must start with one that is not a view"
        );
        if let Some(near_cache) = &mut block.near_cache {
            near_cache.given.update_names();
        }
        for handle in &mut block.handles {
            handle.given.update_names();
            // The first match counts, so the handle's own `given` overrides these.
            let defaults = handle.default_given().iter();
            handle.given.0.extend(defaults.map(|&(param, value)| (param.into(), value.into())));
        }
        Ok(block)
    }

    pub(super) fn has_key_guard(&self) -> bool {
        self.handles.iter().any(|handle| handle.key_guard.is_some())
    }
}

impl MethodBlock {
    /// One message may give several methods.
    pub(super) fn all_of(method: &Method) -> Result<Vec<Self>> {
        let mut blocks: Vec<Self> = match &method.proxy {
            None => Vec::new(),
            Some(list) if list.is_sequence() => Vec::deserialize(list)?,
            Some(block) => vec![Self::deserialize(block)?],
        };
        for block in &mut blocks {
            ensure!(!(block.hand_written && block.also.is_empty()), "`handWritten` needs `also`");
            block.hook.iter_mut().chain(&mut block.around).for_each(renamed::update_hook);
            block.given.update_names();
        }
        Ok(blocks)
    }

    /// Whether it has a key that only a method with a single request can use.
    pub(super) fn has_request_keys(&self) -> bool {
        let Self { returns, read, then, call, sibling, hook, around, to, waits, .. } = self;
        [returns, read, then, call, sibling, hook, around, to, waits]
            .iter()
            .any(|key| key.is_some())
            || !(self.args.is_empty() && self.convert.is_empty() && self.also.is_empty())
            || self.invalidates.is_some()
            || self.on_member.is_some()
            || self.long_poll
            || self.unbounded
    }
}

/// A mapping of scalars, in the order in which it is written.
#[derive(Clone, Default)]
pub(super) struct OrderedMap(pub(super) Vec<(String, String)>);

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

    fn update_names(&mut self) {
        self.0.iter_mut().for_each(|(_, expression)| renamed::update_expression(expression));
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
