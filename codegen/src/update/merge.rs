//! Turns each difference between two versions into an edit of the old version's text.
//!
//! A path finds a list item by its name, so an item's own keys are edited after its children.
//! Items are added before others are removed, so that a list keeps its place and its style.

use anyhow::{Context, Result};

use super::dense::{self, Key};
use super::folder::Folder;
use super::yaml::{Document, Value, child};
use crate::diff::pairing::{self, Pair};
use crate::model::{Field, Method, Protocol, Record, Service, Version};

const TYPES: &str = "customTypes";
const ERRORS: &str = "errors";

pub(super) fn protocol(folder: &mut Folder, old: &Protocol, new: &Protocol) -> Result<()> {
    for pair in in_edit_order(pairing::types(&old.types, &new.types)) {
        let (Pair::Removed(item) | Pair::Added(item) | Pair::Kept(item, _)) = pair;
        let path = [TYPES, &item.name];
        folder.edit_list_item(path, "types", |document| match pair {
            Pair::Added(new) => {
                let precedes = |name: &str| name.to_lowercase() < new.name.to_lowercase();
                insert(document, &[TYPES], dense::record(new, Version::FIRST), precedes)
            }
            Pair::Kept(old, new) => record(document, &path, [old, new], [Version::FIRST; 2]),
            Pair::Removed(_) => document.remove(&path),
        })?;
    }
    for pair in in_edit_order(pairing::errors(&old.errors, &new.errors)) {
        let (Pair::Removed(item) | Pair::Added(item) | Pair::Kept(item, _)) = pair;
        let path = [ERRORS, &item.name];
        let precedes = |name: &str| new.errors.iter().any(|e| e.name == name && e.code < item.code);
        folder.edit_list_item(path, "errors", |document| match pair {
            Pair::Added(new) => insert(document, &[ERRORS], dense::error(new), precedes),
            Pair::Kept(old, new) => keys(document, &path, [old, new].map(dense::error_keys)),
            Pair::Removed(_) => document.remove(&path),
        })?;
    }
    for pair in pairing::services(&old.services, &new.services) {
        match pair {
            Pair::Added(new) => folder.create(&new.name, &dense::service(new)).map(drop)?,
            Pair::Kept(old, new) => {
                folder.edit(&old.file, |document| service(document, old, new))?
            }
            Pair::Removed(old) => folder.edit(&old.file, |document| {
                let keys = ["proxy", "methods", "name", "id"];
                keys.into_iter().try_for_each(|key| document.remove(&[key]))
            })?,
        }
    }
    Ok(())
}

fn service(document: &mut Document, old: &Service, new: &Service) -> Result<()> {
    for pair in in_edit_order(pairing::methods(&old.methods, &new.methods)) {
        let (Pair::Removed(item) | Pair::Added(item) | Pair::Kept(item, _)) = pair;
        let path = ["methods", &item.name];
        let precedes = |name: &str| new.methods.iter().any(|m| m.name == name && m.id < item.id);
        let edited = match pair {
            Pair::Added(new) => insert(document, &["methods"], dense::method(new), precedes),
            Pair::Kept(old, new) => method(document, &path, old, new),
            Pair::Removed(_) => document.remove(&path),
        };
        edited.with_context(|| format!("method `{}`", item.name))?;
    }
    if new.methods.is_empty() && !old.methods.is_empty() {
        document.set(&["methods"], Value::List(Vec::new()))?;
    }
    keys(document, &[], [old, new].map(dense::service_keys))
}

fn method(document: &mut Document, path: &[&str], old: &Method, new: &Method) -> Result<()> {
    let request = child(path, "request");
    keys(document, &request, [old, new].map(dense::request_keys))?;
    fields(document, &request, &old.request, &new.request)?;
    fields(document, &child(path, "response"), &old.response, &new.response)?;

    let (events, since) = (child(path, "events"), [old, new].map(|method| method.request.since));
    let order: Vec<_> = new.events.iter().map(|event| event.name.as_str()).collect();
    for pair in in_edit_order(pairing::events(old, new)) {
        match pair {
            Pair::Added((_, new)) => {
                insert(document, &events, dense::record(new, since[1]), before(&order, &new.name))?;
            }
            Pair::Kept((_, old), (_, new)) => {
                record(document, &child(&events, &old.name), [old, new], since)?;
            }
            Pair::Removed((_, old)) => document.remove(&child(&events, &old.name))?,
        }
    }
    document.reorder(&events, &order)?;
    keys(document, path, [old, new].map(dense::method_keys))
}

fn record(
    document: &mut Document,
    path: &[&str],
    [old, new]: [&Record; 2],
    [old_parent, new_parent]: [Version; 2],
) -> Result<()> {
    fields(document, path, old, new)?;
    keys(document, path, [dense::record_keys(old, old_parent), dense::record_keys(new, new_parent)])
}

fn fields(document: &mut Document, path: &[&str], old: &Record, new: &Record) -> Result<()> {
    let params = child(path, "params");
    let order = field_order(old, new);
    for pair in in_edit_order(pairing::fields(old, new)) {
        match pair {
            Pair::Added((_, field)) => {
                let value = dense::field(field, new.since);
                insert(document, &params, value, before(&order, &field.name))?;
            }
            Pair::Kept((_, was), (_, field)) => {
                let both = [dense::field_keys(was, old.since), dense::field_keys(field, new.since)];
                keys(document, &child(&params, &was.name), both)?;
            }
            Pair::Removed((_, field)) => document.remove(&child(&params, &field.name))?,
        }
    }
    document.reorder(&params, &order)
}

/// The new order, unless ours only interleaves fixed-size fields and the others differently. That
/// has no effect on the wire, so it stays.
fn field_order<'a>(old: &'a Record, new: &'a Record) -> Vec<&'a str> {
    let ours = pairing::fields(old, new).into_iter().filter_map(|pair| match pair {
        Pair::Kept(_, (_, field)) | Pair::Added((_, field)) => Some(field),
        Pair::Removed(_) => None,
    });
    let (ours, theirs): (Vec<_>, Vec<_>) = (ours.collect(), new.fields.iter().collect());
    let names = |fields: &[&'a Field], keep: &dyn Fn(&Field) -> bool| -> Vec<&'a str> {
        fields.iter().filter(|field| keep(field)).map(|field| field.name.as_str()).collect()
    };
    let agree = |keep: &dyn Fn(&Field) -> bool| names(&ours, keep) == names(&theirs, keep);
    let keeps_ours = !agree(&|field| old.field(&field.name).is_some())
        && agree(&|field| field.offset.is_some())
        && agree(&|field| field.offset.is_none())
        && ours.is_sorted_by_key(|field| field.since);
    names(if keeps_ours { &ours } else { &theirs }, &|_| true)
}

/// Edits the keys whose values have changed, and adds or removes those whose default has changed
/// with their parent. A default that was spelled out stays while it is right.
fn keys(document: &mut Document, path: &[&str], [old, new]: [Vec<Key>; 2]) -> Result<()> {
    let mut keys: Vec<_> = old.into_iter().zip(new).collect();
    keys.sort_by_key(|(key, _)| key.name == "name");
    for (old, new) in keys {
        let path = child(path, new.name);
        let is_written = document.scalar(&path).is_some();
        match (is_written, new.is_default) {
            (true, _) if old.value == new.value && (old.is_default || !new.is_default) => {}
            (true, true) => document.remove(&path)?,
            (false, true) => {}
            (_, false) => document.set(&path, new.value)?,
        }
    }
    Ok(())
}

/// Puts `item` after the last one in `list` that precedes it.
fn insert(
    document: &mut Document,
    list: &[&str],
    item: Value,
    precedes: impl Fn(&str) -> bool,
) -> Result<()> {
    let last = document.names(list).into_iter().rposition(precedes);
    document.insert(list, last.map_or(0, |index| index + 1), item)
}

fn before(order: &[&str], name: &str) -> impl Fn(&str) -> bool {
    move |other| order.iter().take_while(|&&it| it != name).any(|&it| it == other)
}

/// Renames come first, as an added item is placed by the new names of the others.
fn in_edit_order<T>(mut pairs: Vec<Pair<T>>) -> Vec<Pair<T>> {
    pairs.sort_by_key(|pair| match pair {
        Pair::Kept(..) => 0,
        Pair::Added(_) => 1,
        Pair::Removed(_) => 2,
    });
    pairs
}
