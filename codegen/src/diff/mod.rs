//! Compares two versions of the protocol.

pub(crate) mod pairing;

use std::fmt::{self, Display};

use self::pairing::{Pair, Positioned};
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
    for pair in pairing::services(&old.services, &new.services) {
        let (Pair::Removed(service) | Pair::Added(service) | Pair::Kept(_, service)) = pair;
        Section { name: &service.name, changes: &mut changes }.service(pair);
    }
    let mut section = Section { name: "Custom types", changes: &mut changes };
    for pair in pairing::types(&old.types, &new.types) {
        if let Some((old, new)) = section.record_added_or_removed(pair, |ty| ty.name.clone()) {
            section.record(&new.name, old, new, Sender::Both);
        }
    }
    let mut section = Section { name: "Error codes", changes: &mut changes };
    for pair in pairing::errors(&old.errors, &new.errors) {
        section.error(pair);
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

/// Who writes a record.
#[derive(Clone, Copy, PartialEq)]
enum Sender {
    Client,
    Member,
    Both,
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
        for pair in pairing::methods(old, new) {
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

        let label = |(_, event): Positioned<'_, Record>| format!("{name} event {}", event.name);
        for pair in pairing::events(old, new) {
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
        for pair in pairing::fields(old, new) {
            match pair {
                Pair::Removed((_, field)) => {
                    self.record_change(format!("changed {label}: removed {}", field.name), true);
                }
                Pair::Added((_, field)) => {
                    let Field { name, type_name, since, .. } = field;
                    let added = format!("added {name} ({type_name}, since {since})");
                    self.record_change(format!("changed {label}: {added}"), !field.newer);
                }
                Pair::Kept(old, new) => {
                    self.field(&format!("{label}, {}", new.1.name), old, new, sender);
                }
            }
        }
    }

    fn field(
        &mut self,
        label: &str,
        old: Positioned<'_, Field>,
        new: Positioned<'_, Field>,
        sender: Sender,
    ) {
        self.compare(label, "position", old.0, new.0, true);
        let (old, new) = (old.1, new.1);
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
