//! Each structure's blocking form.

use hazelcast::blocking::Client;
use hazelcast::topic::Overload;

use crate::support::*;

#[time_limit::test]
fn every_structure_has_a_blocking_form() -> hazelcast::Result<()> {
    let client =
        Client::builder().address(ONE.address()).connect_timeout(TEST_TIMEOUT).connect()?;
    let name = &unique("blocking");

    let queue = client.queue::<i32>(name)?;
    let mut events = queue.subscribe_with(|call| call.with_values())?;
    assert!(queue.offer(&1)?);
    assert_eq!(queue.poll_with(|call| call.wait(TEST_TIMEOUT))?, Some(1));
    assert_eq!(events.next().unwrap()?.item(), Some(&1));
    let (list, set) = (client.list::<i32>(name)?, client.set::<i32>(name)?);
    assert!(list.add(&2)? && set.add(&3)?);
    assert_eq!((list.get(0)?, set.get_all()?), (Some(2), vec![3]));

    let multi = client.multi_map::<i32, i32>(name)?;
    assert!(multi.lock(&1)?.put(&4)?);
    assert_eq!(multi.get(&1)?, [4]);
    let replicated = client.replicated_map::<i32, i32>(name)?;
    replicated.put_with(&1, &5, |call| call.ttl(TEST_TIMEOUT))?;
    assert_eq!(replicated.get(&1)?, Some(5));

    let topic = client.topic::<i32>(name)?;
    let reliable = client.reliable_topic::<i32>(name)?.with_overload(Overload::Fail);
    let streams = [topic.subscribe()?, reliable.subscribe()?];
    topic.publish(&6)?;
    reliable.publish(&6)?;
    for mut messages in streams {
        assert_eq!(messages.next().unwrap()?.value(), &6);
    }
    let ring = client.ringbuffer::<i32>(name)?;
    ring.add(&7)?;
    assert_eq!(ring.read_many_with(0, 5, |call| call.at_least(1))?.items(), [(0, 7)]);

    let ids = client.flake_id_generator(name)?;
    assert!(ids.new_id()? < ids.new_id()?);
    assert_eq!(client.pn_counter(name)?.add_and_get(8)?, 8);
    let estimator = client.cardinality_estimator::<i32>(name)?;
    estimator.add(&9)?;
    assert_eq!(estimator.estimate()?, 1);
    Ok(())
}
