//! `destroy`, for the structures whose own tests do not use it.

use crate::support::*;

#[time_limit::test]
async fn a_destroyed_structure_is_gone_with_its_contents() -> hazelcast::Result<()> {
    let (client, name) = (connect(&ONE).await, &unique("destroyed"));
    let multi = client.multi_map::<i32, i32>(name).await?;
    let replicated = client.replicated_map::<i32, i32>(name).await?;
    let estimator = client.cardinality_estimator::<i32>(name).await?;
    let counter = client.pn_counter(name).await?;
    let (topic, ids) = (client.topic::<i32>(name).await?, client.flake_id_generator(name).await?);
    tokio::try_join!(
        multi.put(&1, &1),
        replicated.put(&1, &1),
        estimator.add(&1),
        counter.add_and_get(1)
    )?;
    let listed = async || {
        let objects = client.distributed_objects().await.unwrap();
        objects.iter().filter(|object| object.name() == name).count()
    };
    assert_eq!(listed().await, 6);

    tokio::try_join!(multi.destroy(), replicated.destroy(), estimator.destroy())?;
    tokio::try_join!(counter.destroy(), topic.destroy(), ids.destroy())?;
    assert_eq!(listed().await, 0);
    assert_eq!(tokio::try_join!(multi.size(), replicated.size(), estimator.estimate())?, (0, 0, 0));
    assert_eq!(client.pn_counter(name).await?.get().await?, 0);
    Ok(())
}
