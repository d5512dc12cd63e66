//! Serialized Compact values that go from one cluster to another.

use hazelcast::serialization::ArrayList;
use hazelcast::{Compact, Data, ErrorKind, Result};
use hazelcast_testkit::{Cluster, Scalar, json};

use crate::support::*;

/// Java writes them, so that no Rust client of the process has their schemas.
fn put_record(cluster: &Cluster, map: &str, key: i32, type_name: &str) {
    cluster.call(0, "Maps.putNestedRecord", json!([map, key, type_name])).unwrap();
}

fn shown(cluster: &Cluster, map: &str, key: i32) -> String {
    let value = cluster.call(0, "Maps.show", json!([map, Scalar::from(key)])).unwrap();
    value.as_str().unwrap().replace([' ', '"'], "")
}

#[derive(Compact, Debug, PartialEq)]
struct Traveller {
    id: i32,
}

#[time_limit::test]
async fn schemas_travel_with_raw_values() -> Result<()> {
    let name = &unique("copied");
    let (from, to) = (connect(&ONE).await, connect(&THREE).await);
    let (source, target) = (from.map::<i32, Data>(name).await?, to.map::<i32, Data>(name).await?);
    for (key, type_name) in [(1, "Single"), (2, "Batched"), (3, "Queued")] {
        put_record(&ONE, name, key, type_name);
    }
    source.cast::<i32, ArrayList<Traveller>>().set(&4, &vec![Traveller { id: 4 }].into()).await?;

    target.set(&1, &source.get(&1).await?.unwrap()).await?;
    target.put_all(source.get_all([2, 4]).await?).await?;
    for key in [1, 2, 4] {
        assert_eq!(shown(&THREE, name, key), shown(&ONE, name, key));
    }
    assert_eq!(shown(&THREE, name, 1), "{Single:{inner:{SingleInner:{id:1}}}}");

    let queue = to.queue::<Data>(name).await?;
    queue.put(&source.get(&3).await?.unwrap()).await?;
    from.shutdown().await;
    let taken = connect(&THREE).await.queue::<hazelcast::Value>(name).await?.take().await?;
    assert_eq!(taken.to_string(), "Queued {inner: QueuedInner {id: 3}}");
    Ok(())
}

#[time_limit::test]
async fn a_value_whose_schema_is_gone_is_refused() -> Result<()> {
    let (cluster, name) = (Cluster::start().unwrap(), &unique("orphaned"));
    put_record(&cluster, name, 1, "Orphan");
    let client = connect(&cluster).await;
    let value = client.map::<i32, Data>(name).await?.get(&1).await?.unwrap();
    client.shutdown().await;

    let target = connect(&ONE).await.map::<i32, Data>(name).await?;
    let in_a_list = target.cast::<i32, ArrayList<Data>>().set(&1, &vec![value.clone()].into());
    for error in [target.set(&1, &value).await, target.put_all([(1, value)]).await, in_a_list.await]
    {
        let error = error.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Serialization);
        assert_mentions(&error, &["schema", "not in the cluster"]);
    }
    assert_eq!(target.size().await?, 0);

    // The number that starts a Compact object is no reason to refuse other bytes.
    let lookalike = target.cast::<i32, ArrayList<i32>>();
    lookalike.set(&1, &vec![-55, 1, 2].into()).await?;
    target.set(&2, &target.get(&1).await?.unwrap()).await
}
