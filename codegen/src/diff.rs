//! Compares two versions of the protocol.

use std::fmt::{self, Display};

use crate::model::{ErrorCode, Field, Method, Protocol, Record, Service};

/// What changed from one version of the protocol to another. Prints as a report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diff {
    /// The changes, with those of a section together.
    pub changes: Vec<Change>,
}

/// One difference.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// The name of the service, `Custom types` or `Error codes`.
    pub section: String,
    /// What was added, removed or changed.
    pub description: String,
    /// Whether a client of the old version would fail against a member of the new one.
    pub breaks_wire: bool,
}

/// Compares every fact but the docs and the `proxy:` blocks; error codes only if both have them.
pub fn diff(old: &Protocol, new: &Protocol) -> Diff {
    let mut changes = Vec::new();
    for pair in pair_up(&old.services, &new.services, |s| &s.name, |a, b| a.id == b.id) {
        let (Pair::Removed(service) | Pair::Added(service) | Pair::Kept(_, service)) = pair;
        Section { name: &service.name, changes: &mut changes }.service(pair);
    }
    let mut section = Section { name: "Custom types", changes: &mut changes };
    for pair in pair_up(&old.types, &new.types, |ty| &ty.name, |_, _| false) {
        if let Some((old, new)) = section.kept(pair, |ty| ty.name.clone()) {
            section.record(&new.name, old, new, Sender::Both);
        }
    }
    if !old.errors.is_empty() && !new.errors.is_empty() {
        let mut section = Section { name: "Error codes", changes: &mut changes };
        for pair in pair_up(&old.errors, &new.errors, |e| &e.name, |a, b| a.code == b.code) {
            section.error(pair);
        }
    }
    Diff { changes }
}

impl Diff {
    /// Whether any change breaks the wire.
    pub fn breaks_wire(&self) -> bool {
        self.changes.iter().any(|change| change.breaks_wire)
    }
}

impl Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.changes.is_empty() {
            return f.write_str("no differences");
        }
        for section in self.changes.chunk_by(|a, b| a.section == b.section) {
            writeln!(f, "{}", section[0].section)?;
            for change in section {
                let mark = if change.breaks_wire { " [wire break]" } else { "" };
                writeln!(f, "  {}{mark}", change.description)?;
            }
        }
        let breaks = self.changes.iter().filter(|change| change.breaks_wire).count();
        write!(f, "differences: {}, wire breaks: {breaks}", self.changes.len())
    }
}

#[derive(Clone, Copy)]
enum Pair<T> {
    Removed(T),
    Added(T),
    Kept(T, T),
}

/// Matches items by name. Of those left, two in the same place are one that was renamed.
fn pair_up<'a, T>(
    old: &'a [T],
    new: &'a [T],
    name: impl Fn(&T) -> &String,
    same_place: impl Fn(&T, &T) -> bool,
) -> Vec<Pair<&'a T>> {
    let namesake = |item: &T, list: &'a [T]| list.iter().find(|other| name(other) == name(item));
    let mut added: Vec<_> = new.iter().filter(|item| namesake(item, old).is_none()).collect();
    let mut pairs = Vec::new();
    for item in old {
        let successor = namesake(item, new).or_else(|| {
            let index = added.iter().position(|other| same_place(item, other))?;
            Some(added.remove(index))
        });
        pairs.push(successor.map_or(Pair::Removed(item), |successor| Pair::Kept(item, successor)));
    }
    pairs.extend(added.into_iter().map(Pair::Added));
    pairs
}

#[derive(Clone, Copy, PartialEq)]
enum Sender {
    Client,
    Member,
    Both,
}

/// A field, and its position among those that are laid out with it.
struct Slot<'a> {
    field: &'a Field,
    position: usize,
}

impl<'a> Slot<'a> {
    fn all(record: &'a Record) -> Vec<Self> {
        let mut counts = [0, 0];
        let slots = record.fields.iter().map(|field| {
            let count = &mut counts[usize::from(field.offset.is_some())];
            *count += 1;
            Self { field, position: *count }
        });
        slots.collect()
    }

    fn same_place(&self, other: &Self) -> bool {
        self.position == other.position && self.field.ty == other.field.ty
    }
}

struct Section<'a> {
    name: &'a str,
    changes: &'a mut Vec<Change>,
}

impl Section<'_> {
    fn note(&mut self, description: String, breaks_wire: bool) {
        self.changes.push(Change { section: self.name.to_owned(), description, breaks_wire });
    }

    /// Notes an item that came or went, and gives both versions of one that stayed.
    fn kept<T>(&mut self, pair: Pair<T>, label: impl Fn(T) -> String) -> Option<(T, T)> {
        match pair {
            Pair::Removed(old) => self.note(format!("removed {}", label(old)), true),
            Pair::Added(new) => self.note(format!("added {}", label(new)), false),
            Pair::Kept(old, new) => return Some((old, new)),
        }
        None
    }

    fn fact<T: PartialEq + Display>(&mut self, of: &str, fact: &str, old: T, new: T, breaks: bool) {
        if old != new {
            self.note(format!("changed {of}: {fact} {old} -> {new}"), breaks);
        }
    }

    fn service(&mut self, pair: Pair<&Service>) {
        let (old, new): (&[Method], &[Method]) = match pair {
            Pair::Removed(old) => (&old.methods, &[]),
            Pair::Added(new) => (&[], &new.methods),
            Pair::Kept(old, new) => (&old.methods, &new.methods),
        };
        if let Some((old, new)) = self.kept(pair, |_| "the service".to_owned()) {
            self.fact("the service", "name", &old.name, &new.name, false);
            self.fact("the service", "id", old.id, new.id, true);
        }
        for pair in pair_up(old, new, |method| &method.name, |a, b| a.id == b.id) {
            if let Some((old, new)) = self.kept(pair, |method| method.name.clone()) {
                self.method(old, new);
            }
        }
    }

    fn method(&mut self, old: &Method, new: &Method) {
        let name = &new.name;
        self.fact(name, "name", &old.name, name, false);
        self.fact(name, "id", old.id, new.id, true);
        self.fact(name, "since", old.request.since, new.request.since, false);
        self.fact(name, "retryable", old.retryable, new.retryable, false);
        let [(old_route, old_index), (new_route, new_index)] = [old, new].map(|method| {
            let route = method.partition_identifier.as_deref().unwrap_or("none");
            (route, method.request.fields.iter().position(|field| field.name == route))
        });
        let is_rename = old_index.is_some() && old_index == new_index;
        self.fact(name, "partitionIdentifier", old_route, new_route, !is_rename);
        self.fields(&format!("{name} request"), &old.request, &new.request, Sender::Client);
        self.fields(&format!("{name} response"), &old.response, &new.response, Sender::Member);

        let [old, new] = [old, new].map(|method| (1..).zip(&method.events).collect::<Vec<_>>());
        let label = |(_, event): &(u32, &Record)| format!("{name} event {}", event.name);
        for pair in pair_up(&old, &new, |(_, event)| &event.name, |a, b| a.0 == b.0) {
            if let Some((old, new)) = self.kept(pair, label) {
                self.fact(&label(new), "position", old.0, new.0, true);
                self.record(&label(new), old.1, new.1, Sender::Member);
            }
        }
    }

    fn record(&mut self, place: &str, old: &Record, new: &Record, sender: Sender) {
        self.fact(place, "name", &old.name, &new.name, false);
        self.fact(place, "since", old.since, new.since, false);
        self.fields(place, old, new, sender);
    }

    fn fields(&mut self, place: &str, old: &Record, new: &Record, sender: Sender) {
        let (old, new) = (Slot::all(old), Slot::all(new));
        for pair in pair_up(&old, &new, |slot| &slot.field.name, Slot::same_place) {
            match pair {
                Pair::Removed(Slot { field, .. }) => {
                    self.note(format!("changed {place}: removed {}", field.name), true);
                }
                Pair::Added(Slot { field, .. }) => {
                    let Field { name, type_name, since, .. } = field;
                    let added = format!("added {name} ({type_name}, since {since})");
                    self.note(format!("changed {place}: {added}"), !field.newer);
                }
                Pair::Kept(old, new) => {
                    self.field(&format!("{place}, {}", new.field.name), old, new, sender);
                }
            }
        }
    }

    fn field(&mut self, place: &str, old: &Slot<'_>, new: &Slot<'_>, sender: Sender) {
        self.fact(place, "position", old.position, new.position, true);
        let (old, new) = (old.field, new.field);
        self.fact(place, "name", &old.name, &new.name, false);
        self.fact(place, "type", &old.type_name, &new.type_name, old.ty != new.ty);
        self.fact(place, "since", old.since, new.since, old.newer && !new.newer);
        // A member may come to accept a null, or cease to send one.
        let harmless_for = if new.nullable { Sender::Client } else { Sender::Member };
        self.fact(place, "nullable", old.nullable, new.nullable, sender != harmless_for);
    }

    fn error(&mut self, pair: Pair<&ErrorCode>) {
        if let Some((old, new)) = self.kept(pair, |error| error.name.clone()) {
            let [old_retry, new_retry] = [old, new].map(|error| format!("{:?}", error.retry));
            self.fact(&new.name, "name", &old.name, &new.name, false);
            self.fact(&new.name, "code", old.code, new.code, true);
            self.fact(&new.name, "kind", &old.kind, &new.kind, false);
            self.fact(&new.name, "retry", old_retry, new_retry, false);
        }
    }
}
