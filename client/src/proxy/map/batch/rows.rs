//! The serialized items of a batch, and their way into chunks of one partition each.

use std::ops::Range;

use bytes::Bytes;
use futures_util::future::BoxFuture;
use rustc_hash::FxHashMap;

use crate::cluster::{Cluster, Outgoing, Partition};
use crate::error::{Error, Result};
use crate::protocol::{Data, DataSource, partition_hash};
use crate::proxy::items::sealed::{Entry, Item};
use crate::proxy::items::{BatchEntry, BatchItem};
use crate::serialization::ToData;

/// A chunk ends before the row that would take it past this, so that it holds up neither its
/// connection nor a member's partition thread for long.
const CHUNK_BYTES: usize = 256 * 1024;

/// Where a key, and then its value if it has one, lie in the batch's buffer.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    hash: i32,
    start: usize,
    key_end: usize,
    end: usize,
}

pub(super) struct RowWriter<'a> {
    out: Outgoing<'a>,
    bytes: Vec<u8>,
    rows: Vec<Row>,
}

impl RowWriter<'_> {
    pub(super) fn push(&mut self, key: &dyn ToData, value: Option<&dyn ToData>) -> Result<()> {
        let Range { start, end: key_end } = self.write(key)?;
        let end = value.map_or(Ok(key_end), |value| self.write(value).map(|value| value.end))?;
        let hash = partition_hash(&self.bytes[start..key_end]);
        self.rows.push(Row { hash, start, key_end, end });
        Ok(())
    }

    fn write(&mut self, value: &dyn ToData) -> Result<Range<usize>> {
        let start = self.bytes.len();
        self.out.data(value).write_to(&mut self.bytes)?;
        if Data::identity(&self.bytes[start..]).starts_with(&[0; 4]) {
            return Err(Error::invalid_argument("a key or value is null"));
        }
        Ok(start..self.bytes.len())
    }
}

/// A whole batch in one buffer. A bad item fails it before anything is sent.
pub(crate) struct Batch {
    bytes: Buffer,
    rows: Vec<Row>,
    /// Sends the schemas that the rows need, and gives the number of partitions.
    ready: BoxFuture<'static, Result<i32>>,
}

impl Batch {
    pub(super) fn new<I>(
        cluster: &Cluster,
        items: impl IntoIterator<Item = I>,
        write: impl Fn(&mut RowWriter<'_>, I) -> Result<()>,
    ) -> Result<Self> {
        let mut writer = RowWriter { out: cluster.outgoing(), bytes: Vec::new(), rows: Vec::new() };
        for (index, item) in items.into_iter().enumerate() {
            write(&mut writer, item)
                .map_err(|error| error.context(format_args!("item {index} of the batch")))?;
        }
        let (schemas, cluster) = (writer.out.send_schemas(), cluster.clone());
        let ready = async move {
            schemas.await?;
            cluster.partition_count().await
        };
        Ok(Self { bytes: Buffer(writer.bytes.into()), rows: writer.rows, ready: Box::pin(ready) })
    }

    pub(crate) fn of_keys<K: ToData>(
        cluster: &Cluster,
        keys: impl IntoIterator<Item: BatchItem<K>>,
    ) -> Result<Self> {
        Self::new(cluster, keys, |rows, key| rows.push(key.as_data(), None))
    }

    pub(crate) fn of_entries<K: ToData, V: ToData>(
        cluster: &Cluster,
        entries: impl IntoIterator<Item: BatchEntry<K, V>>,
    ) -> Result<Self> {
        Self::new(cluster, entries, |rows, entry| {
            let (key, value) = entry.parts();
            rows.push(key.as_data(), Some(value.as_data()))
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The rows of each partition that has any, in the order in which they were given.
    pub(crate) async fn by_partition(self) -> Result<(Buffer, Vec<(Partition, Vec<Row>)>)> {
        let count = self.ready.await?;
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for row in self.rows {
            groups.entry(Partition::of(row.hash, count)).or_default().push(row);
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_unstable_by_key(|(partition, _)| partition.id);
        Ok((self.bytes, groups))
    }
}

pub(crate) struct Buffer(Bytes);

impl Buffer {
    pub(crate) fn key(&self, row: &Row) -> Result<Data> {
        Data::from_bytes(self.0.slice(row.start..row.key_end))
    }

    pub(super) fn key_identity(&self, row: &Row) -> &[u8] {
        Data::identity(&self.0[row.start..row.key_end])
    }

    pub(crate) fn entry(&self, row: &Row) -> Result<(Data, Data)> {
        Ok((self.key(row)?, Data::from_bytes(self.0.slice(row.key_end..row.end))?))
    }
}

/// Splits `rows` into runs of at most `limit` rows and [`CHUNK_BYTES`]. A larger row goes alone.
pub(crate) fn chunks(mut rows: &[Row], limit: usize) -> Vec<&[Row]> {
    let mut chunks = Vec::new();
    while !rows.is_empty() {
        let mut bytes = 0;
        let fits = |row: &&Row| {
            bytes += row.end - row.start;
            bytes <= CHUNK_BYTES
        };
        let length = rows.iter().take(limit).take_while(fits).count().max(1);
        chunks.extend(rows.split_off(..length));
    }
    chunks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn chunks_are_bounded_in_rows_and_bytes() {
        let sizes = [1, 1, 1, 1, CHUNK_BYTES - 1, 1, CHUNK_BYTES + 1, 1];
        let rows = sizes.map(|end| Row { hash: 0, start: 0, key_end: 0, end });
        let lengths: Vec<_> = chunks(&rows, 3).iter().map(|chunk| chunk.len()).collect();
        assert_eq!(lengths, [3, 2, 1, 1, 1]);
    }
}
