//! Sorted results, a page at a time.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

use super::{Operand, Predicate};
use crate::cluster::{Cluster, Outgoing, Target};
use crate::error::{Error, Result};
use crate::protocol::codec::types::{AnchorDataListHolder, PagingPredicateHolder};
use crate::proxy::arguments::in_range;
use crate::serialization::ToData;

/// A page of a sorted result, for [`Map::values_page`](crate::Map::values_page) and its siblings.
///
/// It remembers the last entry of each page that it has reached, so that the members can go on from
/// there, and entries that come or go on earlier pages do not shift later ones. Clones share that
/// memory. Ties are ordered by the Java hash codes of their keys.
///
/// ```no_run
/// # async fn run(scores: hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
/// use hazelcast::predicate::{PagingPredicate, this};
///
/// let mut paging = PagingPredicate::new(20).filter(this().gt(0));
/// let lowest = scores.values_page(&paging).await?;
/// paging.next_page();
/// let next = scores.values_page(&paging).await?;
/// # Ok(()) }
/// ```
#[derive(Clone)]
#[must_use]
pub struct PagingPredicate {
    predicate: Option<Predicate>,
    comparator: Option<Operand>,
    page_size: usize,
    page: usize,
    anchors: Arc<Mutex<Option<Anchors>>>,
}

/// What a call asks for, which without a comparator also decides the order.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IterationType {
    Keys = 0,
    Values = 1,
    Entries = 2,
}

/// The last entry of each page that was reached. They hold for one map and one iteration type.
struct Anchors {
    map: Arc<str>,
    iteration_type: IterationType,
    list: AnchorDataListHolder,
}

impl PagingPredicate {
    /// The first page of `page_size` entries, which must be at least one.
    pub fn new(page_size: usize) -> Self {
        Self { predicate: None, comparator: None, page_size, page: 0, anchors: Arc::default() }
    }

    /// Keeps to entries that match `predicate`.
    pub fn filter(self, predicate: impl Borrow<Predicate>) -> Self {
        Self { predicate: Some(predicate.borrow().clone()), anchors: Arc::default(), ..self }
    }

    /// Sorts by a `Comparator<Map.Entry>` class of yours on the members.
    pub fn comparator(self, comparator: impl ToData + Send + Sync + 'static) -> Self {
        Self { comparator: Some(Operand::new(comparator)), anchors: Arc::default(), ..self }
    }

    /// How many entries a full page has.
    pub fn page_size(&self) -> usize {
        self.page_size
    }

    /// The current page, counted from 0.
    pub fn page(&self) -> usize {
        self.page
    }

    /// Goes to any page. One past the end is empty.
    pub fn set_page(&mut self, page: usize) {
        self.page = page;
    }

    /// Goes one page on.
    pub fn next_page(&mut self) {
        self.page = self.page.saturating_add(1);
    }

    /// Goes one page back, unless this is the first.
    pub fn previous_page(&mut self) {
        self.page = self.page.saturating_sub(1);
    }

    /// Goes to the first page, and forgets where pages end.
    pub fn reset(&mut self) {
        (self.page, self.anchors) = (0, Arc::default());
    }

    pub(crate) fn holder(
        &self,
        out: &Outgoing<'_>,
        map: &str,
        iteration_type: IterationType,
    ) -> Result<PagingPredicateHolder> {
        let (keys, predicate) = self.predicate.as_ref().map(Predicate::split).unzip();
        let keys = keys.filter(|keys| !keys.is_empty()).map(|keys| out.list(keys)).transpose()?;
        // Within partitions, members would pick by key and then sort by value.
        if keys.is_some() && iteration_type == IterationType::Values && self.comparator.is_none() {
            return Err(Error::invalid_argument(
                "pages of values within partitions need a comparator",
            ));
        }
        let anchors = match &*self.anchors.lock() {
            Some(known) if *known.map == *map && known.iteration_type == iteration_type => {
                known.list.clone()
            }
            _ => AnchorDataListHolder { anchor_page_list: vec![], anchor_data_list: vec![] },
        };
        Ok(PagingPredicateHolder {
            anchor_data_list_holder: anchors,
            predicate_data: predicate.map(|predicate| out.to_data(predicate)).transpose()?,
            comparator_data: self.comparator.as_ref().map(|by| out.to_data(by)).transpose()?,
            page_size: in_range("a page's size", self.page_size, 1)?,
            page: in_range("a page's number", self.page, 0)?,
            iteration_type_id: iteration_type as i8,
            partition_key_data: keys.as_ref().and_then(|keys| keys.first().cloned()),
            partition_keys_data: keys,
        })
    }

    pub(crate) fn target(&self, cluster: &Cluster) -> Target {
        self.predicate.as_ref().map_or(Target::Any, |predicate| predicate.target(cluster))
    }

    /// Takes the anchors of a reply, which are those of its request and any new ones.
    pub(crate) fn anchor_updater(
        &self,
        map: Arc<str>,
        iteration_type: IterationType,
    ) -> impl FnOnce(AnchorDataListHolder) + use<> {
        let anchors = Arc::clone(&self.anchors);
        move |list| *anchors.lock() = Some(Anchors { map, iteration_type, list })
    }
}

impl fmt::Debug for PagingPredicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PagingPredicate")
            .field("predicate", &self.predicate)
            .field("comparator", &self.comparator)
            .field("page_size", &self.page_size)
            .field("page", &self.page)
            .finish_non_exhaustive()
    }
}
