//! Matches the items of two versions of the protocol.

use crate::model::{ErrorCode, Field, Method, Record, Service};

#[derive(Clone, Copy)]
pub(crate) enum Pair<T> {
    Removed(T),
    Added(T),
    Kept(T, T),
}

/// An event or a field, and its position on the wire, from 1.
pub(crate) type Positioned<'a, T> = (usize, &'a T);

pub(crate) fn services<'a>(old: &'a [Service], new: &'a [Service]) -> Vec<Pair<&'a Service>> {
    pair_up([old, new].map(Vec::from_iter), |service| &service.name, |a, b| a.id == b.id)
}

pub(crate) fn methods<'a>(old: &'a [Method], new: &'a [Method]) -> Vec<Pair<&'a Method>> {
    pair_up([old, new].map(Vec::from_iter), |method| &method.name, |a, b| a.id == b.id)
}

pub(crate) fn types<'a>(old: &'a [Record], new: &'a [Record]) -> Vec<Pair<&'a Record>> {
    pair_up([old, new].map(Vec::from_iter), |record| &record.name, |_, _| false)
}

/// An official folder has no error codes, so they are compared only if both versions have some.
pub(crate) fn errors<'a>(old: &'a [ErrorCode], new: &'a [ErrorCode]) -> Vec<Pair<&'a ErrorCode>> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    pair_up([old, new].map(Vec::from_iter), |error| &error.name, |a, b| a.code == b.code)
}

pub(crate) fn events<'a>(old: &'a Method, new: &'a Method) -> Vec<Pair<Positioned<'a, Record>>> {
    let events = [old, new].map(|method| (1..).zip(&method.events).collect());
    pair_up(events, |(_, event)| &event.name, |a, b| a.0 == b.0)
}

/// Fixed-size fields and the others are laid out apart, so each kind has its own positions.
pub(crate) fn fields<'a>(old: &'a Record, new: &'a Record) -> Vec<Pair<Positioned<'a, Field>>> {
    let fields = [old, new].map(|record| {
        let mut counts = [0, 0];
        let positioned = record.fields.iter().map(|field| {
            let count = &mut counts[usize::from(field.offset.is_some())];
            *count += 1;
            (*count, field)
        });
        positioned.collect()
    });
    pair_up(fields, |(_, field)| &field.name, |a, b| a.0 == b.0 && a.1.ty == b.1.ty)
}

/// Matches items by name. Of those left, two with the same id or position count as a rename.
/// Gives the old items in their order, then the added ones.
fn pair_up<'a, T: Copy>(
    [old, new]: [Vec<T>; 2],
    name: impl Fn(T) -> &'a String,
    same_position: impl Fn(T, T) -> bool,
) -> Vec<Pair<T>> {
    let same_name_in = |item, list: &[T]| list.iter().copied().find(|&it| name(it) == name(item));
    let mut added = new.clone();
    added.retain(|&item| same_name_in(item, &old).is_none());
    let mut pairs = Vec::new();
    for item in old {
        let counterpart = same_name_in(item, &new).or_else(|| {
            let index = added.iter().position(|&other| same_position(item, other))?;
            Some(added.remove(index))
        });
        pairs.push(counterpart.map_or(Pair::Removed(item), |other| Pair::Kept(item, other)));
    }
    pairs.extend(added.into_iter().map(Pair::Added));
    pairs
}
