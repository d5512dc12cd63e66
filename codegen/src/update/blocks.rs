//! Finds the `proxy:` blocks that an update has broken: those that are invalid or gone, and those
//! that are still valid but give another method.

use crate::diff::pairing::{self, Pair};
use crate::model::{Method, Protocol, Service};
use crate::proxy::{BuildersView, ProxyView};

/// One line for each, with its file, its method and the cause.
pub(super) fn broken(old: &Protocol, new: &Protocol) -> Vec<String> {
    let mut lines = Vec::new();
    for pair in pairing::services(&old.services, &new.services) {
        let (service, causes) = match pair {
            Pair::Added(_) => continue,
            Pair::Removed(old) => (old, old.methods.iter().filter_map(removed).collect()),
            Pair::Kept(old, kept) => {
                let mut causes = in_service(old, kept);
                // An invalid service block is reported already.
                let builders = BuildersView::new(new, kept).err().map(|error| format!("{error:#}"));
                causes.extend(
                    builders.filter(|error| !causes.iter().any(|cause| cause.ends_with(error))),
                );
                (kept, causes)
            }
        };
        lines.extend(causes.iter().map(|cause| format!("{}: {cause}", service.file.display())));
    }
    lines
}

fn in_service(old: &Service, new: &Service) -> Vec<String> {
    let ((old_view, _), (new_view, errors)) =
        (ProxyView::with_errors(old), ProxyView::with_errors(new));
    let mut causes: Vec<_> = errors.iter().map(|error| format!("{error:#}")).collect();
    causes.dedup();
    for pair in pairing::methods(&old.methods, &new.methods) {
        match (pair, &old_view, &new_view) {
            (Pair::Removed(old), ..) => causes.extend(removed(old)),
            (Pair::Kept(old, new), Some(old_view), Some(new_view)) => {
                let changes = changes((old, old_view), (new, new_view)).into_iter();
                causes
                    .extend(changes.map(|cause| format!("method `{}`: proxy: {cause}", new.name)));
            }
            _ => {}
        }
    }
    causes
}

fn removed(method: &Method) -> Option<String> {
    method
        .proxy
        .as_ref()
        .map(|_| format!("method `{}`: proxy: removed with its message", method.name))
}

fn changes(
    (old, old_view): (&Method, &ProxyView),
    (new, new_view): (&Method, &ProxyView),
) -> Vec<String> {
    let (before, after) = (old_view.methods_of(old), new_view.methods_of(new));
    let mut changes = Vec::new();
    // Otherwise a block has an error, which is reported already.
    if before.len() != after.len() {
        return changes;
    }
    // A block's result is the first field of the response.
    let first_field = pairing::fields(&old.response, &new.response).first().copied();
    let other_result = new.response.fields.first().filter(
        |first| !matches!(first_field, Some(Pair::Kept(_, (_, same))) if same.name == first.name),
    );
    for (before, after) in before.into_iter().zip(after) {
        let (was, name) = (&before.name, &after.name);
        if was != name {
            changes.push(format!("`{was}` is now called `{name}`; add `name: {was}` to keep it"));
        }
        if before.invalidates != after.invalidates {
            let (was, now) = (before.invalidates, after.invalidates);
            changes
                .push(format!("`{name}` now invalidates `{now}` in the Near Cache, not `{was}`"));
        }
        if let Some(field) = other_result.filter(|_| after.has_result()) {
            changes.push(format!("`{name}` now returns the field `{}`", field.name));
        }
    }
    changes
}
