//! Conditions on a map's entries, which the members evaluate.
//!
//! ```
//! use hazelcast::predicate::{attr, key, sql};
//!
//! let seniors = attr("age").ge(40) & !attr("name").like("A%");
//! let chosen = key().is_in([1i64, 2, 3]).or(sql("active AND age < 20"));
//! ```

mod attribute;
mod paging;

use std::ops::{BitAnd, BitOr, Not};

pub use self::attribute::{Attribute, attr, key, this};
pub(crate) use self::paging::IterationType;
pub use self::paging::PagingPredicate;
pub use super::operand::Operand;
use super::operand::{Builtin, Field, write_objects};
use crate::cluster::{Cluster, Target};
use crate::error::{Error, Result};
use crate::serialization::{AsHashSet, ObjectDataOutput, ToData};

const FACTORY: i32 = -20;

/// The class ids of the members' predicates.
mod class {
    pub(super) const SQL: i32 = 0;
    pub(super) const AND: i32 = 1;
    pub(super) const BETWEEN: i32 = 2;
    pub(super) const EQUAL: i32 = 3;
    pub(super) const GREATER_LESS: i32 = 4;
    pub(super) const LIKE: i32 = 5;
    pub(super) const ILIKE: i32 = 6;
    pub(super) const IN: i32 = 7;
    pub(super) const INSTANCE_OF: i32 = 8;
    pub(super) const NOT_EQUAL: i32 = 9;
    pub(super) const NOT: i32 = 10;
    pub(super) const OR: i32 = 11;
    pub(super) const REGEX: i32 = 12;
    pub(super) const FALSE: i32 = 13;
    pub(super) const TRUE: i32 = 14;
    pub(super) const PARTITION: i32 = 16;
    pub(super) const MULTI_PARTITION: i32 = 21;
}

/// Bounds every recursion over a predicate, here and on the members.
const MAX_DEPTH: u8 = 100;

/// A condition on entries. Combine predicates with `&`, `|` and `!`.
///
/// A chain of one operator may have any length; different ones nest up to 100 levels deep.
/// Building never fails: the call that is given a faulty predicate fails with
/// [`ErrorKind::InvalidArgument`](crate::ErrorKind::InvalidArgument), and sends nothing.
///
/// ```
/// use hazelcast::predicate::attr;
///
/// let senior = attr("age").ge(60) & !attr("team").is_in(["sales", "legal"]);
/// ```
#[doc(alias = "Predicates")]
#[derive(Clone, Debug)]
#[must_use]
pub struct Predicate {
    node: Node,
    depth: u8,
}

#[derive(Clone, Debug)]
enum Node {
    Builtin(Builtin),
    Custom(Operand),
    /// `AND` or `OR`.
    Junction(i32, Vec<Predicate>),
    Not(Box<Predicate>),
    Partitions(Vec<Operand>, Box<Predicate>),
}

/// Matches every entry.
pub fn always() -> Predicate {
    Predicate::builtin(class::TRUE, [])
}

/// Matches no entry.
pub fn never() -> Predicate {
    Predicate::builtin(class::FALSE, [])
}

/// A condition in the members' SQL-like syntax, such as `active AND age BETWEEN 20 AND 30`.
///
/// It has no parameters. Put text that you do not control in [`attr`]'s predicates, never in here.
pub fn sql(condition: impl Into<String>) -> Predicate {
    Predicate::builtin(class::SQL, [Field::text(condition)])
}

/// Matches values of the Java class with this full name, or of a subclass.
pub fn instance_of(class_name: impl Into<String>) -> Predicate {
    Predicate::builtin(class::INSTANCE_OF, [Field::text(class_name)])
}

/// A `Predicate` class of yours on the members, in any form that they can deserialize.
pub fn custom(predicate: impl ToData + Send + Sync + 'static) -> Predicate {
    Predicate { node: Node::Custom(Operand::new(predicate)), depth: 0 }
}

/// Matches what all of `predicates` match; with none, every entry.
pub fn all(predicates: impl IntoIterator<Item = Predicate>) -> Predicate {
    predicates.into_iter().reduce(Predicate::and).unwrap_or_else(always)
}

/// Matches what any of `predicates` matches; with none, no entry.
pub fn any(predicates: impl IntoIterator<Item = Predicate>) -> Predicate {
    predicates.into_iter().reduce(Predicate::or).unwrap_or_else(never)
}

impl Predicate {
    /// Matches what both match. The same as `&`.
    pub fn and(self, other: Self) -> Self {
        self.join(class::AND, other)
    }

    /// Matches what either matches. The same as `|`.
    pub fn or(self, other: Self) -> Self {
        self.join(class::OR, other)
    }

    /// Searches only the partition that `key` belongs to, on its owner alone. Other keys of that
    /// partition match too. This must come last: the result cannot be combined further.
    pub fn in_partition(self, key: impl Into<Operand>) -> Self {
        self.in_partitions([key])
    }

    /// As [`in_partition`](Self::in_partition), for the partitions of one or more keys. Several
    /// keys need members of version 5.3.
    pub fn in_partitions(self, keys: impl IntoIterator<Item: Into<Operand>>) -> Self {
        let keys: Vec<Operand> = keys.into_iter().map(Into::into).collect();
        if keys.is_empty() || keys.iter().any(Operand::is_null) {
            return Self::refused("a partition predicate needs at least one key, and none null");
        }
        let target = self.into_part();
        Self { depth: target.depth + 1, node: Node::Partitions(keys, Box::new(target)) }
    }

    /// The keys whose partitions it is limited to, if any, and the condition within them.
    pub(crate) fn split(&self) -> (&[Operand], &Self) {
        match &self.node {
            Node::Partitions(keys, target) => (keys, target),
            _ => (&[], self),
        }
    }

    /// Where a request with this predicate goes. A key that cannot be serialized fails that request.
    pub(crate) fn target(&self, cluster: &Cluster) -> Target {
        let key = self.split().0.first().and_then(|key| cluster.serialize(key).ok());
        key.map_or(Target::Any, |key| Target::Key(key.data().partition_hash()))
    }

    /// For uses that test single entries, which members cannot do with a partition predicate.
    pub(crate) fn unpartitioned(&self) -> Result<&Self> {
        match self.node {
            Node::Partitions(..) => {
                Err(Error::invalid_argument("a partition predicate cannot filter events"))
            }
            _ => Ok(self),
        }
    }

    /// This predicate, made to hold also for an entry without a value. That is what members test
    /// when they lack the old value: for `delete`, and for an entry processor on objects.
    pub(crate) fn or_without_value(&self) -> Self {
        // The test deserializes the value, for which the members may have no class.
        match self.may_read_value() {
            true => self.clone() | !instance_of("java.lang.Object"),
            false => self.clone(),
        }
    }

    pub(crate) fn is_always(&self) -> bool {
        matches!(self.node, Node::Builtin(Builtin { class: class::TRUE, .. }))
    }

    pub(crate) fn may_read_value(&self) -> bool {
        match &self.node {
            Node::Builtin(Builtin { class, fields, .. }) => match (*class, fields.first()) {
                (class::TRUE | class::FALSE, _) => false,
                (class::SQL | class::INSTANCE_OF, _) => true,
                (_, Some(Field::Text(Some(path)))) => {
                    path != "__key" && !path.starts_with("__key.")
                }
                _ => true,
            },
            Node::Custom(_) => true,
            Node::Junction(_, parts) => parts.iter().any(Self::may_read_value),
            Node::Not(inner) | Node::Partitions(_, inner) => inner.may_read_value(),
        }
    }

    fn builtin(class: i32, fields: impl Into<Vec<Field>>) -> Self {
        let builtin = Builtin { factory: FACTORY, class, fields: fields.into() };
        Self { node: Node::Builtin(builtin), depth: 0 }
    }

    fn refused(reason: &'static str) -> Self {
        Self { node: Node::Custom(Operand::invalid(reason)), depth: 0 }
    }

    /// This predicate, if it may lie inside another.
    fn into_part(self) -> Self {
        match self.node {
            Node::Partitions(..) => {
                Self::refused("a partition predicate cannot be part of another; limit the whole")
            }
            _ if self.depth >= MAX_DEPTH => {
                Self::refused("predicates are nested more than 100 levels deep")
            }
            _ => self,
        }
    }

    fn join(self, class: i32, other: Self) -> Self {
        let parts_of = |side: Self| match side.node {
            Node::Junction(found, parts) if found == class => (parts, side.depth),
            _ => {
                let part = side.into_part();
                let depth = part.depth + 1;
                (vec![part], depth)
            }
        };
        let ((mut parts, left), (more, right)) = (parts_of(self), parts_of(other));
        parts.extend(more);
        Self { node: Node::Junction(class, parts), depth: left.max(right) }
    }
}

impl BitAnd for Predicate {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.and(other)
    }
}

impl BitOr for Predicate {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.or(other)
    }
}

impl Not for Predicate {
    type Output = Self;

    fn not(self) -> Self {
        let part = self.into_part();
        Self { depth: part.depth + 1, node: Node::Not(Box::new(part)) }
    }
}

impl ToData for Predicate {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        match &self.node {
            Node::Builtin(builtin) => builtin.write_payload(out),
            Node::Custom(custom) => custom.write_payload(out),
            Node::Junction(class, parts) => {
                let type_id = out.write_identified_header(FACTORY, *class);
                write_objects(out, parts).map(|()| type_id)
            }
            Node::Not(part) => {
                let type_id = out.write_identified_header(FACTORY, class::NOT);
                out.write_object(part).map(|()| type_id)
            }
            Node::Partitions(keys, target) => {
                let class = if keys.len() == 1 { class::PARTITION } else { class::MULTI_PARTITION };
                let type_id = out.write_identified_header(FACTORY, class);
                match keys.as_slice() {
                    [key] => out.write_object(key),
                    _ => out.write_object(&AsHashSet(keys)),
                }?;
                out.write_object(target).map(|()| type_id)
            }
        }
    }
}
