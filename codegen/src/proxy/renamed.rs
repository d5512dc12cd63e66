//! The client's private names that blocks of the first release use, and that have changed since.

use super::schema::{NearCache, OrderedMap, ServiceBlock};

/// Each `hook` or `around` of the first release, with today's.
const HOOKS: &[(&str, &str)] = &[
    ("changing", "invalidating"),
    ("changing_any", "invalidating_all"),
    ("in_turn", "in_transaction"),
];

/// The same for the paths in a `given`. They are whole, so that a new field may have an old name.
const PATHS: &[(&str, &str)] = &[
    ("self.cp.site.", "self.cp.object_id."),
    ("self.part.session.", "self.txn.session."),
    ("self.writer_of(", "self.owner_for_write("),
];

pub(super) fn update_hook(hook: &mut String) {
    if let Some((_, new)) = HOOKS.iter().find(|(old, _)| old == hook) {
        (*new).clone_into(hook);
    }
}

pub(super) fn update_expression(expression: &mut String) {
    for (old, new) in PATHS {
        *expression = expression.replace(old, new);
    }
}

/// ReplicatedMap had no Near Cache then. Without these hooks, its writes would leave one stale.
pub(super) fn update_near_cache(service: &str, mut block: ServiceBlock) -> ServiceBlock {
    if service == "ReplicatedMap" {
        block.near_cache.get_or_insert_with(|| NearCache {
            key: Some("invalidating".into()),
            all: Some("invalidating_all".into()),
            reads: OrderedMap(vec![("get".into(), "get_cached".into())]),
            given: OrderedMap::default(),
        });
    }
    block
}
