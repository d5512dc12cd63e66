//! A cluster, and the data that a workload finds in it.

use anyhow::Result;
use hazelcast::Client;
use hazelcast::map::Index;
use hazelcast_testkit::Cluster;
use tokio::runtime::{Builder, Runtime};

use crate::ours::{Employee, ada};
use crate::workload::{Operation, Topology, Workload};

pub(crate) struct Fixture {
    pub(crate) cluster: Cluster,
    runtime: Runtime,
}

impl Fixture {
    pub(crate) fn start(topology: Topology) -> Result<Self> {
        eprintln!("starting a cluster: {topology:?}");
        let builder = Cluster::builder().full_jit();
        let builder = match topology {
            Topology::OneMember => builder,
            Topology::ThreeMembers => builder.members(3),
            Topology::Raft => builder.cp(),
            Topology::Sql => builder.sql(),
        };
        Ok(Self {
            cluster: builder.start()?,
            runtime: Builder::new_current_thread().enable_all().build()?,
        })
    }

    /// Fills the workload's map for `run`, so that no contender's memory shows the filling.
    pub(crate) fn with_data<T>(
        &self,
        workload: &Workload,
        run: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.with_client(async |client| {
            let map = client.map::<i64, String>(&workload.name).await?;
            if workload.compact {
                map.cast::<i64, Employee>()
                    .set_all((0..workload.keys).map(|id| (id, ada(id))))
                    .await?;
            } else {
                let value = workload.value();
                map.set_all((0..workload.keys).map(|key| (key, &value))).await?;
            }
            if workload.operation == Operation::Query {
                map.add_index(Index::sorted(["id"])).await?;
            }
            Ok(())
        })?;
        let result = run()?;
        self.with_client(async |client| {
            client.map::<i64, String>(&workload.name).await?.destroy().await
        })?;
        Ok(result)
    }

    fn with_client(&self, work: impl AsyncFnOnce(&Client) -> hazelcast::Result<()>) -> Result<()> {
        self.runtime.block_on(async {
            let client = Client::connect(self.cluster.address()).await?;
            work(&client).await?;
            client.shutdown().await;
            Ok(())
        })
    }
}
