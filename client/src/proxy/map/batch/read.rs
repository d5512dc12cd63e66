//! Reads many keys: from the Near Cache what it has, and the rest in chunks.

use std::collections::{HashMap, HashSet};

use futures_util::stream::{FuturesUnordered, StreamExt};

use super::rows::{Batch, Buffer, Row, chunks};
use super::{CHUNKS_IN_FLIGHT, Map};
use crate::cluster::{Partition, Target};
use crate::error::{Error, Result};
use crate::protocol::Data;
use crate::protocol::codec::map::GetAll;
use crate::proxy::near_cache::Reservation;
use crate::serialization::FromData;

/// Fewer than in a write, as nothing tells how large the values in the reply will be.
const KEYS_PER_CHUNK: usize = 200;

pub(super) async fn get_all<K: FromData, V: FromData>(
    map: Map<Data, Data>,
    batch: Result<Batch>,
) -> Result<Vec<(K, V)>> {
    let (buffer, mut groups) = batch?.by_partition().await?;
    if map.object.cluster.is_closing() {
        return Err(Error::closed());
    }
    let mut seen = HashSet::new();
    for (_, rows) in &mut groups {
        seen.clear();
        rows.retain(|row| seen.insert(buffer.key_identity(row)));
    }
    let (mut running, mut found) = (FuturesUnordered::new(), Vec::new());
    for (partition, rows) in &groups {
        for chunk in chunks(rows, KEYS_PER_CHUNK) {
            if running.len() == CHUNKS_IN_FLIGHT {
                found.extend(running.next().await.transpose()?.into_iter().flatten());
            }
            running.push(get_chunk(&map, &buffer, *partition, chunk));
        }
    }
    while let Some(entries) = running.next().await {
        found.extend(entries?);
    }
    Ok(found)
}

async fn get_chunk<K: FromData, V: FromData>(
    map: &Map<Data, Data>,
    buffer: &Buffer,
    partition: Partition,
    rows: &[Row],
) -> Result<Vec<(K, V)>> {
    let (cluster, cache) = (&map.object.cluster, map.cache.as_ref());
    let (mut entries, mut keys) = (Vec::new(), Vec::with_capacity(rows.len()));
    let mut reserved: HashMap<Data, Reservation<'_>> = HashMap::new();
    for row in rows {
        let key = buffer.key(row)?;
        if let Some(value) = cache.and_then(|cache| cache.store.read(&key)) {
            entries.extend(value.map(|value| (key, value)));
            continue;
        }
        let reservation = cache.and_then(|cache| cache.store.reserve(&key));
        reserved.extend(reservation.map(|reservation| (key.clone(), reservation)));
        keys.push(key);
    }
    if !keys.is_empty() {
        cache.inspect(|cache| cache.start(cluster));
        let call = cluster.invoke(&GetAll { name: map.name(), keys: &keys });
        let fetched = call
            .to(Target::Partition(partition))
            .repeatable(true)
            .batch_of(keys.len())
            .await?
            .response;
        // The keys that are left out are not cached as absent: unlike a get, this read passes an
        // absent key by the map's interceptors.
        for (key, value) in fetched.iter().filter(|_| cache.is_some()) {
            reserved.remove(key).map_or(Ok(()), |reservation| reservation.fill(Some(value)))?;
        }
        entries.extend(fetched);
    }
    cluster.read(|values| values.entries(&entries)).await
}
