//! The schema of each Rust type, computed once.

use std::any::TypeId;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;

use super::schema::{KEYS, Slot, VALUES};
use super::{Compact, Schema, SchemaField};
use crate::{Error, Result};

const BUCKETS: usize = 256;

/// A `static` in a generic function is shared by all its types, so one table serves every type.
/// Its chains only grow, which lets them be read without a lock.
static LAYOUTS: [Link; BUCKETS] = [const { OnceLock::new() }; BUCKETS];

type Link = OnceLock<Box<Entry>>;

struct Entry {
    rust_type: TypeId,
    layout: Result<Layout>,
    next: Link,
}

pub(super) struct Layout {
    pub(super) schema: Arc<Schema>,
    /// In the order of [`Compact::FIELDS`].
    pub(super) slots: Vec<Slot>,
}

impl Layout {
    #[inline]
    pub(super) fn of<T: Compact>() -> Result<&'static Self> {
        let rust_type = TypeId::of::<T>();
        let mut link = &LAYOUTS[FxBuildHasher.hash_one(rust_type) as usize % BUCKETS];
        loop {
            let entry = link.get_or_init(|| {
                let layout = Self::new(T::TYPE_NAME, T::FIELDS);
                Box::new(Entry { rust_type, layout, next: OnceLock::new() })
            });
            if entry.rust_type == rust_type {
                return entry.layout.as_ref().map_err(Error::clone);
            }
            link = &entry.next;
        }
    }

    fn new(type_name: &str, fields: &[SchemaField]) -> Result<Self> {
        let kinds = fields.iter().flat_map(|&SchemaField { name, kind, values }| match values {
            Some(values) => {
                vec![(format!("{name}{KEYS}"), kind), (format!("{name}{VALUES}"), values)]
            }
            None => vec![(name.to_owned(), kind)],
        });
        let schema = Schema::new(type_name.to_owned(), kinds)?;
        let slot = |field: &SchemaField| match field.values {
            Some(_) => schema.keys_of(field.name).copied(),
            None => schema.slot(field.name).copied(),
        };
        let slots = fields.iter().filter_map(slot).collect();
        Ok(Self { schema: Arc::new(schema), slots })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(crate::Compact)]
    struct Tree<T> {
        leaf: T,
        children: Vec<Tree<T>>,
    }

    #[time_limit::test]
    fn each_type_has_one_layout() {
        let ints = Layout::of::<Tree<i32>>().unwrap();
        assert!(std::ptr::eq(ints, Layout::of::<Tree<i32>>().unwrap()));
        assert_ne!(ints.schema.id(), Layout::of::<Tree<String>>().unwrap().schema.id());
    }
}
