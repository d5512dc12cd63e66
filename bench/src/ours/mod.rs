//! This client with its default settings, and one task for each call in flight.

mod compact;
mod cp;
mod map;
mod rounds;
mod sql;

use anyhow::Result;
use hazelcast::{ClientBuilder, NearCache};
use tokio::runtime::Runtime;

pub(crate) use self::compact::{Employee, ada};
use self::rounds::repeat;
use crate::workload::{Operation, Workload};

pub(crate) fn serve(runtime: &Runtime, builder: ClientBuilder, workload: &Workload) -> Result<()> {
    let builder = builder.near_cache("near-cache-*", NearCache::default());
    let client = runtime.block_on(builder.connect())?;
    match workload.operation {
        Operation::CompactEncode => compact::encode(workload),
        Operation::CompactDecode => compact::decode(workload),
        Operation::CpIncrement => cp::increment(runtime, &client, workload),
        Operation::CpLock => cp::lock(runtime, &client, workload),
        Operation::SqlRows => sql::rows(runtime, &client, workload),
        _ if workload.compact => map::serve(runtime, &client, workload, ada(7)),
        _ => map::serve(runtime, &client, workload, workload.value()),
    }
}
