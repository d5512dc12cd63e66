//! The client's private names that blocks of the first release use, and that have changed since.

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
