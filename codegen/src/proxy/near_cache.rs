//! What a method invalidates in the Near Cache. It follows from the message, so that a block that
//! says nothing invalidates too much rather than too little.

use std::fmt::{self, Display};

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::schema::{MethodBlock, NearCache};
use crate::model::{Field, Method, Type};

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Invalidates {
    #[default]
    None,
    Key,
    All,
}

impl Invalidates {
    pub(super) fn new(
        near_cache: Option<&NearCache>,
        method: &Method,
        block: &MethodBlock,
    ) -> Result<Self> {
        let Some(near_cache) = near_cache else {
            ensure!(
                block.invalidates.is_none(),
                "`invalidates` needs `nearCache` in the service's block"
            );
            return Ok(Self::None);
        };
        let by_hook = [Self::Key, Self::All]
            .into_iter()
            .find(|&scope| block.hook.is_some() && near_cache.hook(scope) == block.hook.as_deref());
        ensure!(
            by_hook.zip(block.invalidates).is_none_or(|(by_hook, stated)| by_hook == stated),
            "`hook` and `invalidates` disagree; remove the hook"
        );
        let scope = block.invalidates.or(by_hook).unwrap_or_else(|| Self::derive(method));
        let is_supported = match scope {
            Self::None => true,
            Self::Key => {
                ensure!(key_param(method).is_some(), "the request has no key to invalidate");
                near_cache.key.is_some() || !near_cache.given.is_empty()
            }
            Self::All => near_cache.all.is_some(),
        };
        ensure!(
            is_supported,
            "it counts as a write, but the service's `nearCache` has no `{scope}`; \
             if it changes no entry, add `invalidates: none`"
        );
        Ok(scope)
    }

    /// `retryable` alone does not mark a read: an idempotent write has it too, but no result.
    fn derive(method: &Method) -> Self {
        let has_result = method.response.fields.iter().any(|field| !field.newer);
        match key_param(method) {
            _ if method.retryable && has_result => Self::None,
            Some(_) => Self::Key,
            None => Self::All,
        }
    }
}

impl Display for Invalidates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::None => "none",
            Self::Key => "key",
            Self::All => "all",
        })
    }
}

impl NearCache {
    /// The handle's method that wraps a write.
    pub(super) fn hook(&self, scope: Invalidates) -> Option<&str> {
        match scope {
            Invalidates::None => None,
            Invalidates::Key => self.key.as_deref(),
            Invalidates::All => self.all.as_deref(),
        }
    }
}

/// The key of the entry that a request is about. In a transaction, that does not route it.
pub(super) fn key_param(method: &Method) -> Option<&Field> {
    let named_key = method.request.field("key");
    method.key().or(named_key.filter(|field| field.ty == Type::Data && !field.nullable))
}
