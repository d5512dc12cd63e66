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

/// Compares everything but the docs and the `proxy:` blocks; error codes only if both have them.
pub fn diff(old: &Protocol, new: &Protocol) -> Diff {
    let mut changes = Vec::new();
    for pair in pair_up(&old.services, &new.services, |s| &s.name, |a, b| a.id == b.id) {
        let (Pair::Removed(service) | Pair::Added(service) | Pair::Kept(_, service)) = pair;
        Section { name: &service.name, changes: &mut changes }.service(pair);
    }
    let mut section = Section { name: "Custom types", changes: &mut changes };
    for pair in pair_up(&old.types, &new.types, |ty| &ty.name, |_, _| false) {
        if let Some((old, new)) = section.record_added_or_removed(pair, |ty| ty.name.clone()) {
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

/// Matches items by name. Of those left, two with the same id or position count as a rename.
fn pair_up<'a, T>(
    old: &'a [T],
    new: &'a [T],
    name: impl Fn(&T) -> &String,
    same_position: impl Fn(&T, &T) -> bool,
) -> Vec<Pair<&'a T>> {
    let same_name_in =
        |item: &T, list: &'a [T]| list.iter().find(|other| name(other) == name(item));
    let mut added: Vec<_> = new.iter().filter(|item| same_name_in(item, old).is_none()).collect();
    let mut pairs = Vec::new();
    for item in old {
        let counterpart = same_name_in(item, new).or_else(|| {
            let index = added.iter().position(|other| same_position(item, other))?;
            Some(added.remove(index))
        });
        pairs.push(
            counterpart.map_or(Pair::Removed(item), |counterpart| Pair::Kept(item, counterpart)),
        );
    }
    pairs.extend(added.into_iter().map(Pair::Added));
    pairs
}

/// Who writes a record.
#[derive(Clone, Copy, PartialEq)]
enum Sender {
    Client,
    Member,
    Both,
}

/// A field, and its position among those that are laid out with it.
struct PositionedField<'a> {
    field: &'a Field,
    position: usize,
}

impl<'a> PositionedField<'a> {
    fn all(record: &'a Record) -> Vec<Self> {
        let mut counts = [0, 0];
        let positioned = record.fields.iter().map(|field| {
            let count = &mut counts[usize::from(field.offset.is_some())];
            *count += 1;
            Self { field, position: *count }
        });
        positioned.collect()
    }

    fn same_position(&self, other: &Self) -> bool {
        self.position == other.position && self.field.ty == other.field.ty
    }
}

/// Collects the changes under one heading of the report.
struct Section<'a> {
    name: &'a str,
    changes: &'a mut Vec<Change>,
}

impl Section<'_> {
    fn record_change(&mut self, description: String, breaks_wire: bool) {
        self.changes.push(Change { section: self.name.to_owned(), description, breaks_wire });
    }

    /// Records an added or removed item. Returns both versions of an item that was kept.
    fn record_added_or_removed<T>(
        &mut self,
        pair: Pair<T>,
        label: impl Fn(T) -> String,
    ) -> Option<(T, T)> {
        match pair {
            Pair::Removed(old) => self.record_change(format!("removed {}", label(old)), true),
            Pair::Added(new) => self.record_change(format!("added {}", label(new)), false),
            Pair::Kept(old, new) => return Some((old, new)),
        }
        None
    }

    fn compare<T: PartialEq + Display>(
        &mut self,
        item: &str,
        key: &str,
        old: T,
        new: T,
        breaks: bool,
    ) {
        if old != new {
            self.record_change(format!("changed {item}: {key} {old} -> {new}"), breaks);
        }
    }

    fn service(&mut self, pair: Pair<&Service>) {
        let (old, new): (&[Method], &[Method]) = match pair {
            Pair::Removed(old) => (&old.methods, &[]),
            Pair::Added(new) => (&[], &new.methods),
            Pair::Kept(old, new) => (&old.methods, &new.methods),
        };
        if let Some((old, new)) = self.record_added_or_removed(pair, |_| "the service".to_owned()) {
            self.compare("the service", "name", &old.name, &new.name, false);
            self.compare("the service", "id", old.id, new.id, true);
        }
        for pair in pair_up(old, new, |method| &method.name, |a, b| a.id == b.id) {
            if let Some((old, new)) =
                self.record_added_or_removed(pair, |method| method.name.clone())
            {
                self.method(old, new);
            }
        }
    }

    fn method(&mut self, old: &Method, new: &Method) {
        let name = &new.name;
        self.compare(name, "name", &old.name, name, false);
        self.compare(name, "id", old.id, new.id, true);
        self.compare(name, "since", old.request.since, new.request.since, false);
        self.compare(name, "retryable", old.retryable, new.retryable, false);
        let [(old_route, old_index), (new_route, new_index)] = [old, new].map(|method| {
            let route = method.partition_identifier.as_deref().unwrap_or("none");
            (route, method.request.fields.iter().position(|field| field.name == route))
        });
        let is_rename = old_index.is_some() && old_index == new_index;
        self.compare(name, "partitionIdentifier", old_route, new_route, !is_rename);
        self.fields(&format!("{name} request"), &old.request, &new.request, Sender::Client);
        self.fields(&format!("{name} response"), &old.response, &new.response, Sender::Member);

        let [old, new] = [old, new].map(|method| (1..).zip(&method.events).collect::<Vec<_>>());
        let label = |(_, event): &(u32, &Record)| format!("{name} event {}", event.name);
        for pair in pair_up(&old, &new, |(_, event)| &event.name, |a, b| a.0 == b.0) {
            if let Some((old, new)) = self.record_added_or_removed(pair, label) {
                self.compare(&label(new), "position", old.0, new.0, true);
                self.record(&label(new), old.1, new.1, Sender::Member);
            }
        }
    }

    fn record(&mut self, label: &str, old: &Record, new: &Record, sender: Sender) {
        self.compare(label, "name", &old.name, &new.name, false);
        self.compare(label, "since", old.since, new.since, false);
        self.fields(label, old, new, sender);
    }

    fn fields(&mut self, label: &str, old: &Record, new: &Record, sender: Sender) {
        let (old, new) = (PositionedField::all(old), PositionedField::all(new));
        for pair in pair_up(&old, &new, |item| &item.field.name, PositionedField::same_position) {
            match pair {
                Pair::Removed(PositionedField { field, .. }) => {
                    self.record_change(format!("changed {label}: removed {}", field.name), true);
                }
                Pair::Added(PositionedField { field, .. }) => {
                    let Field { name, type_name, since, .. } = field;
                    let added = format!("added {name} ({type_name}, since {since})");
                    self.record_change(format!("changed {label}: {added}"), !field.newer);
                }
                Pair::Kept(old, new) => {
                    self.field(&format!("{label}, {}", new.field.name), old, new, sender);
                }
            }
        }
    }

    fn field(
        &mut self,
        label: &str,
        old: &PositionedField<'_>,
        new: &PositionedField<'_>,
        sender: Sender,
    ) {
        self.compare(label, "position", old.position, new.position, true);
        let (old, new) = (old.field, new.field);
        self.compare(label, "name", &old.name, &new.name, false);
        self.compare(label, "type", &old.type_name, &new.type_name, old.ty != new.ty);
        self.compare(label, "since", old.since, new.since, old.newer && !new.newer);
        // It is compatible for a member to start accepting a null, or to stop sending one.
        let compatible_for = if new.nullable { Sender::Client } else { Sender::Member };
        self.compare(label, "nullable", old.nullable, new.nullable, sender != compatible_for);
    }

    fn error(&mut self, pair: Pair<&ErrorCode>) {
        if let Some((old, new)) = self.record_added_or_removed(pair, |error| error.name.clone()) {
            let [old_retry, new_retry] = [old, new].map(|error| format!("{:?}", error.retry));
            self.compare(&new.name, "name", &old.name, &new.name, false);
            self.compare(&new.name, "code", old.code, new.code, true);
            self.compare(&new.name, "kind", &old.kind, &new.kind, false);
            self.compare(&new.name, "retry", old_retry, new_retry, false);
        }
    }
}
